//! Finds where a name, a type or a constructor is written, and what each of those places refers to. Definitions,
//! references, highlights and renaming all rest on this.
//!
//! No index is kept. A question parses again just those statements that have the word in their text, so an edit costs
//! nothing for it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Document;
use crate::driver::state::Passage;
use crate::session::Query;
use crate::syntax::labels::{Spelling, word};
use crate::syntax::lexer::Lexer;
use crate::syntax::names::{Label, Name};
use crate::syntax::pattern::Pattern;
use crate::syntax::source::{Place, Source, Span};
use crate::syntax::term::{Form, Statement, Term};
use crate::syntax::token::Token;
use crate::syntax::written::{Shape, Written};
use crate::types::environment::{BindingId, Moment};

/// One place where a word is written.
#[derive(Clone, Copy)]
pub struct Mention {
    /// That of the word alone, without any backquote.
    pub place: Place,
    pub subject: Subject,
    /// Whether it defines or declares the word.
    pub defines: bool,
    pub form: Writing,
    /// When its statement was read.
    pub moment: Moment,
}

/// What a mention refers to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    /// A name that is bound inside the statement, by the place that binds it.
    Local(Name, Place),
    /// A top-level name, by the place that defines it. It has none if it is the prelude's, or unbound.
    Global(Name, Option<Place>),
    /// A type, likewise.
    Type(Name, Option<Place>),
    /// Types are structural, so all the constructors and tags with one spelling are the same.
    Tag(Label),
}

/// Whether a word stands for two things at once.
#[derive(Clone, Copy, PartialEq)]
pub enum Writing {
    Plain,
    /// The `x` of `{x}`, which is also a label, or the use in `let* x in`, which also binds. It is short for `x = x`, and
    /// this mention is the right side.
    RightOfPun,
    /// The name that `let* x in` binds.
    LeftOfPun,
}

/// For each binding that has been looked up, the place that defines it.
type Known = FxHashMap<BindingId, Option<Place>>;

impl Document {
    fn passages(&self) -> impl DoubleEndedIterator<Item = &Passage> {
        self.items.iter().flat_map(|item| &item.passages)
    }

    /// A subject's word, as it is written. An operator has no parentheses.
    pub fn word(&self, subject: Subject) -> &str {
        let names = &self.engine.reader.names;
        match subject {
            Subject::Local(name, _) | Subject::Global(name, _) | Subject::Type(name, _) => {
                names.of_name(name).trim_matches(['(', ')', ' '])
            }
            Subject::Tag(label) => word(label, names),
        }
    }

    /// The mention that an offset is in, or is just after.
    pub fn mention_at(&mut self, offset: u32) -> Option<Mention> {
        let cursor = Span { start: offset, end: offset }.of(self.id());
        let around = self.passages().filter(|passage| passage.place.contains(cursor));
        let queries: Vec<_> = around.filter_map(Passage::query).collect();
        let (mut found, is_there) = (Vec::new(), |_: &str, span: Span| span.contains(cursor.span));
        queries
            .into_iter()
            .for_each(|query| self.gather(query, &is_there, &mut Known::default(), &mut found));
        found.into_iter().max_by_key(|mention| (mention.place.span.start, mention.defines))
    }

    /// Every mention of some words, in this text and in the files that it loads.
    pub fn mentions(&mut self, words: &[&str]) -> Vec<Mention> {
        let has_word = |passage: &&Passage| {
            words.iter().any(|word| self.engine.reader.text(passage.place).contains(word))
        };
        let queries: Vec<_> = self.passages().filter(has_word).filter_map(Passage::query).collect();
        let (mut found, mut known) = (Vec::new(), Known::default());
        let is_wanted = |word: &str, _| words.contains(&word.trim_matches(['(', ')', ' ', '`']));
        queries.into_iter().for_each(|query| self.gather(query, &is_wanted, &mut known, &mut found));
        found
    }

    /// A place that has a word, but could not be parsed as a statement. So it is not known what the word means there.
    pub fn unread_mention(&self, word: &str) -> Option<Place> {
        self.passages()
            .filter(|passage| passage.query().is_none())
            .find_map(|own| self.first_word(word, own.place))
    }

    fn first_word(&self, word: &str, within: Place) -> Option<Place> {
        let text = &self.engine.reader.sources[within.source].text()[..within.span.end as usize];
        let mut words = Lexer::new(text, within.span.start as usize).map(|lexeme| lexeme.span);
        words
            .find(|span| text[span.range()].trim_start_matches('`') == word)
            .map(|span| span.of(within.source))
    }

    /// Where a mention's word is defined. For a constructor, that is its latest declaration.
    pub fn definition(&self, mention: Mention) -> Option<Place> {
        match mention.subject {
            Subject::Local(_, place) => Some(place),
            Subject::Global(_, place) | Subject::Type(_, place) => place,
            Subject::Tag(_) if mention.defines => Some(mention.place),
            Subject::Tag(label) => {
                let environment = &self.engine.environment;
                let rows = [mention.moment, environment.now()]
                    .map(|moment| environment.rows_with(label, moment).next());
                let (row, entry) = rows.into_iter().flatten().next()?;
                Some(self.without_backquote(entry.span.of(row.source)))
            }
        }
    }

    fn without_backquote(&self, place: Place) -> Place {
        let start = place.span.start + u32::from(self.engine.reader.text(place).starts_with('`'));
        Span { start, ..place.span }.of(place.source)
    }

    /// Adds those mentions of one statement that are `wanted`, going by their word and their span.
    fn gather(
        &mut self,
        query: Query,
        wanted: &dyn Fn(&str, Span) -> bool,
        known: &mut Known,
        found: &mut Vec<Mention>,
    ) {
        let Ok(statement) = self.engine.reread(query) else { return };
        let (source, moment) = (query.place.source, query.moment);
        for (span, reference, defines, form) in self.references(&statement) {
            let names = &self.engine.reader.names;
            let word = match reference {
                Reference::Known(subject) => self.word(subject),
                Reference::Value(name) | Reference::Type(name) => names.of_name(name),
            };
            if !wanted(word, span) {
                continue;
            }
            let environment = &self.engine.environment;
            let subject = match reference {
                Reference::Known(subject) => subject,
                Reference::Value(name) => {
                    Subject::Global(name, self.defined_at(environment.find(name, moment), known))
                }
                Reference::Type(name) => {
                    Subject::Type(name, self.defined_at(environment.type_binding(name, moment), known))
                }
            };
            found.push(Mention { place: span.of(source), subject, defines, form, moment });
        }
    }

    /// The place that defines a top-level name or a type. A statement with a syntax error is taken to define it where
    /// it first has the word. The `it` of a bare term is written nowhere, and has the place of the term.
    fn defined_at(&mut self, id: Option<BindingId>, known: &mut Known) -> Option<Place> {
        let binding = Some(self.engine.environment[id?].clone()).filter(|own| !own.origin.is_prelude())?;
        *known.entry(id?).or_insert_with(|| {
            // A passage is read before the bindings that it makes, and the next passage after them.
            let passage = self.passages().rfind(|passage| passage.moment <= binding.moment)?;
            let Some(query) = passage.query() else {
                return self.first_word(self.engine.reader.names.of_name(binding.name), passage.place);
            };
            let statement = self.engine.reread(query).ok()?;
            let all = defined(&statement, &self.engine.reader.sources[query.place.source]);
            let span = all.into_iter().find(|own| own.0 == binding.name).map_or(statement.span, |own| own.1);
            Some(span.of(query.place.source))
        })
    }

    /// Each word of a statement that is a name, a type or a constructor, with whether it is defined there.
    fn references(&self, statement: &Statement) -> Vec<(Span, Reference, bool, Writing)> {
        let (tree, names) = (&statement.tree, &self.engine.reader.names);
        let (source, is_declaration) =
            (&self.engine.reader.sources[tree.source], matches!(statement.form, Form::Declare(_)));
        let (mut found, mut puns) = (Vec::new(), FxHashSet::default());
        let mut tag = |span, label, defines| {
            found.push((span, Reference::Known(Subject::Tag(label)), defines, Writing::Plain))
        };
        tree.label_uses(|used| match used.spelling {
            Spelling::Pun => puns.extend([used.span(source, names)]),
            _ if used.shape() == Shape::Variant => tag(used.span(source, names), used.label, false),
            _ => {}
        });
        for written in tree.types.iter() {
            if let Written::Row(Shape::Variant, entries, _) = &written.node {
                for entry in entries {
                    tag(self.without_backquote(entry.span.of(tree.source)).span, entry.label, is_declaration);
                }
            }
        }
        // An `exception` leaves no constructor in the tree.
        let words = Lexer::new(&source.text()[..statement.span.end as usize], statement.span.start as usize);
        let words: Vec<_> = words.filter(|own| own.token != Token::Comment).collect();
        for pair in words.windows(2).filter(|pair| pair[0].token == Token::Exception) {
            let label = names.find_label(&format!("`{}", source.slice(pair[1].span)));
            label.inspect(|&label| tag(pair[1].span, label, true));
        }

        let top: FxHashMap<Span, Name> =
            defined(statement, source).into_iter().map(|(name, span)| (span, name)).collect();
        let bound = |name, span: Span| match top.contains_key(&span) {
            true => Reference::Known(Subject::Global(name, Some(span.of(tree.source)))),
            false => Reference::Known(Subject::Local(name, span.of(tree.source))),
        };
        let (mut binders, mut uses) = (Vec::new(), Vec::new());
        for pattern in tree.patterns.iter() {
            if let Pattern::Name(binder) = pattern.node
                && names.of_name(binder.name) != "_"
            {
                let first = binder.first.map_or(pattern.span, |first| tree.patterns[first].span);
                binders.push((pattern.span, bound(binder.name, first)));
            }
        }
        for term in tree.terms.iter() {
            if let Term::Name(name, binder) = term.node {
                uses.push((
                    term.span,
                    binder.map_or(Reference::Value(name), |id| bound(name, tree.patterns[id].span)),
                ));
            }
        }
        let [binding, using] =
            [&binders, &uses].map(|all| all.iter().map(|own| own.0).collect::<FxHashSet<_>>());
        for (span, reference) in binders {
            let form = if using.contains(&span) { Writing::LeftOfPun } else { Writing::Plain };
            found.push((
                span,
                reference,
                true,
                if puns.contains(&span) { Writing::RightOfPun } else { form },
            ));
        }
        for (span, reference) in uses {
            let is_pun = puns.contains(&span) || binding.contains(&span);
            found.push((span, reference, false, if is_pun { Writing::RightOfPun } else { Writing::Plain }));
        }

        let own_type =
            |name| top.iter().find(|own| is_declaration && *own.1 == name).map(|own| own.0.of(tree.source));
        let declared = |name| Reference::Known(Subject::Type(name, own_type(name)));
        match &statement.form {
            Form::Assume(..) => {
                found.extend(top.iter().map(|(&span, &name)| (span, bound(name, span), true, Writing::Plain)))
            }
            Form::Declare(all) => {
                found.extend(all.iter().map(|own| (own.span, declared(own.name), true, Writing::Plain)))
            }
            Form::Let(_) | Form::Term(_) => {}
        }
        for (name, span) in named_types(statement, |name| names.of_name(name).len()) {
            let reference = if own_type(name).is_some() { declared(name) } else { Reference::Type(name) };
            found.extend((source.slice(span) == names.of_name(name)).then_some((
                span,
                reference,
                false,
                Writing::Plain,
            )));
        }
        found
    }
}

/// What a word refers to, as far as its own statement tells.
#[derive(Clone, Copy)]
enum Reference {
    Known(Subject),
    Value(Name),
    Type(Name),
}

/// The names or the types that a statement defines, each with its span.
pub(super) fn defined(statement: &Statement, source: &Source) -> Vec<(Name, Span)> {
    let tree = &statement.tree;
    match &statement.form {
        Form::Let(group) => {
            tree.defined(group).map(|(binder, name)| (name, tree.patterns[binder].span)).collect()
        }
        Form::Assume(name, _) => {
            let words = Lexer::new(source.text(), statement.span.start as usize);
            let words =
                words.take_while(|own| own.token != Token::Colon).filter(|own| own.token != Token::Comment);
            vec![(*name, words.map(|own| own.span).reduce(Span::to).unwrap_or(statement.span))]
        }
        Form::Declare(declarations) => declarations.iter().map(|own| (own.name, own.span)).collect(),
        Form::Term(_) => Vec::new(),
    }
}

/// The uses of types by name, other than those that a `where` binds. A name comes after its arguments.
fn named_types(statement: &Statement, length: impl Fn(Name) -> usize) -> Vec<(Name, Span)> {
    let types = &statement.tree.types;
    let equations: Vec<(Name, Span)> = (types.iter())
        .flat_map(|own| match &own.node {
            Written::Where(_, equations) => equations.iter().map(|equation| (equation.0, own.span)).collect(),
            _ => Vec::new(),
        })
        .collect();
    let named = types.iter().filter_map(|own| match own.node {
        Written::Named(name, _) => {
            Some((name, Span { start: own.span.end.saturating_sub(length(name) as u32), ..own.span }))
        }
        _ => None,
    });
    named.filter(|&(name, span)| !equations.iter().any(|own| own.0 == name && own.1.contains(span))).collect()
}
