//! Lists the names, types and constructors that one statement writes, and links each to its binder where the
//! statement itself has that. [`super::mentions`] looks the others up.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::labels::Spelling;
use crate::syntax::lexer::Lexer;
use crate::syntax::names::{Label, Name, Names};
use crate::syntax::pattern::Pattern;
use crate::syntax::source::{Place, Source, Span, Spanned};
use crate::syntax::term::{Form, Statement, Term};
use crate::syntax::token::Token;
use crate::syntax::written::{Shape, Written};

/// What a word refers to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    /// A name that is bound inside the statement, with the place that binds it.
    Local(Name, Place),
    /// A top-level name, with the place that defines it if that is known. A name of the prelude has none.
    Global(Name, Option<Place>),
    /// A type, likewise.
    Type(Name, Option<Place>),
    /// Types are structural, so all the constructors and tags with one spelling are the same.
    Tag(Label),
}

/// A *pun* is a word that is short for `x = x`, as in `{x}` and `let* x in`. A rename must spell it out, and change
/// only one side.
#[derive(Clone, Copy, PartialEq)]
pub enum PunSide {
    /// The name that `let* x in` binds.
    Left,
    /// The name in `{x}`, or the name that `let* x in` uses.
    Right,
}

#[derive(Clone, Copy)]
pub struct Word {
    /// It leaves out a tag's backquote.
    pub span: Span,
    pub subject: Subject,
    /// Whether the subject is defined or declared here.
    pub defines: bool,
    pub pun: Option<PunSide>,
}

impl Word {
    fn new(span: Span, subject: Subject, defines: bool) -> Self {
        Self { span, subject, defines, pun: None }
    }
}

pub fn words(statement: &Statement, source: &Source, names: &Names) -> Vec<Word> {
    [tags, values, types].into_iter().flat_map(|find| find(statement, source, names)).collect()
}

/// The names or the types that a statement defines, each with its span.
pub fn defined(statement: &Statement) -> Vec<(Name, Span)> {
    let tree = &statement.tree;
    match &statement.form {
        Form::Let(group) => {
            tree.defined(group).map(|(binder, name)| (name, tree.patterns[binder].span)).collect()
        }
        // The name is the tree's only pattern.
        Form::Assume(name, _) => tree.patterns.iter().map(|pattern| (*name, pattern.span)).collect(),
        Form::Declare(declarations) => {
            declarations.iter().map(|declared| (declared.name, declared.span)).collect()
        }
        Form::Term(_) => Vec::new(),
    }
}

pub fn without_backquote(span: Span, source: &Source) -> Span {
    Span { start: span.start + u32::from(source.slice(span).starts_with('`')), ..span }
}

fn tags(statement: &Statement, source: &Source, names: &Names) -> Vec<Word> {
    let (mut found, is_declaration) = (Vec::new(), matches!(statement.form, Form::Declare(_)));
    statement.tree.label_uses(|used| {
        if used.shape() == Shape::Variant {
            found.push(Word::new(used.span(source, names), Subject::Tag(used.label), false));
        }
    });
    for written in statement.tree.types.iter() {
        if let Written::Row(Shape::Variant, entries, _) = &written.node {
            let spans = entries.iter().map(|entry| (without_backquote(entry.span, source), entry.label));
            found.extend(spans.map(|(span, label)| Word::new(span, Subject::Tag(label), is_declaration)));
        }
    }
    // An `exception` leaves no constructor in the tree.
    let lexemes = Lexer::new(&source.text()[..statement.span.end as usize], statement.span.start as usize);
    let lexemes: Vec<_> = lexemes.filter(|lexeme| lexeme.token != Token::Comment).collect();
    for span in lexemes.windows(2).filter(|pair| pair[0].token == Token::Exception).map(|pair| pair[1].span) {
        let label = names.find_label(&format!("`{}", source.slice(span)));
        found.extend(label.map(|label| Word::new(span, Subject::Tag(label), true)));
    }
    found
}

fn values(statement: &Statement, source: &Source, names: &Names) -> Vec<Word> {
    let (tree, top_level) = (&statement.tree, defined(statement));
    let top_spans: FxHashSet<Span> = top_level.iter().map(|&(_, span)| span).collect();
    let bound_at = |name, span: Span| match span.of(tree.source) {
        place if top_spans.contains(&span) => Subject::Global(name, Some(place)),
        place => Subject::Local(name, place),
    };
    let mut found = Vec::new();
    for pattern in tree.patterns.iter() {
        if let Pattern::Name(binder) = pattern.node
            && names.of_name(binder.name) != "_"
        {
            let first = binder.first.map_or(pattern.span, |first| tree.patterns[first].span);
            found.push(Word::new(pattern.span, bound_at(binder.name, first), true));
        }
    }
    // The tree keeps a name for the `Some` of `Some 1` and for the `List` of `List.map`. Each is followed by the
    // tag or the longer name that has replaced it, which starts at the same place.
    let is_word = |term: &&Spanned<Term>| matches!(term.node, Term::Name(..) | Term::Tag(..));
    let last_at: FxHashMap<u32, &Spanned<Term>> =
        tree.terms.iter().filter(is_word).map(|term| (term.span.start, term)).collect();
    for term in tree.terms.iter() {
        if let Term::Name(name, binder) = term.node
            && std::ptr::eq(last_at[&term.span.start], term)
        {
            let subject =
                binder.map_or(Subject::Global(name, None), |id| bound_at(name, tree.patterns[id].span));
            found.push(Word::new(term.span, subject, false));
        }
    }

    // A pun shows as a span that is also a label's, or that both binds and uses a name.
    let (mut labels, mut counts) = (FxHashSet::default(), FxHashMap::<Span, usize>::default());
    tree.label_uses(|used| labels.extend((used.spelling == Spelling::Pun).then(|| used.span(source, names))));
    found.iter().for_each(|word| *counts.entry(word.span).or_default() += 1);
    for word in &mut found {
        word.pun = match counts[&word.span] {
            1 => labels.contains(&word.span).then_some(PunSide::Right),
            _ => Some(if word.defines { PunSide::Left } else { PunSide::Right }),
        };
    }
    found
}

fn types(statement: &Statement, source: &Source, names: &Names) -> Vec<Word> {
    let tree = &statement.tree;
    let declarations =
        if let Form::Declare(declarations) = &statement.form { &declarations[..] } else { &[] };
    let places: FxHashMap<Name, Place> =
        declarations.iter().map(|declared| (declared.name, declared.span.of(tree.source))).collect();
    let word =
        |span, name, defines| Word::new(span, Subject::Type(name, places.get(&name).copied()), defines);
    let mut found: Vec<_> =
        declarations.iter().map(|declared| word(declared.span, declared.name, true)).collect();

    // A name that a `where` binds is no declared type, within the span of that `where`.
    let mut equations = Vec::new();
    for written in tree.types.iter() {
        if let Written::Where(_, bound) = &written.node {
            equations.extend(bound.iter().map(|&(name, _)| (name, written.span)));
        }
    }
    for written in tree.types.iter() {
        // A type's name comes after its arguments. `String.t` has the name `string`, and is passed over.
        if let Written::Named(name, _) = written.node
            && let Some(before) = source.slice(written.span).strip_suffix(names.of_name(name))
            && !equations.iter().any(|&(bound, scope)| bound == name && scope.contains(written.span))
        {
            found.push(word(
                Span { start: written.span.start + before.len() as u32, ..written.span },
                name,
                false,
            ));
        }
    }
    found
}
