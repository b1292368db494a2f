//! Finds where a name, a type or a constructor is written, and what each of those places refers to. Definitions,
//! references, highlights and renaming all rest on this.
//!
//! No index is kept. A question parses again just those statements that have the word in their text, so an edit costs
//! nothing for it.

use rustc_hash::FxHashMap;

use super::Document;
use super::words::{PunSide, Subject, Word, defined, without_backquote, words};
use crate::driver::state::Passage;
use crate::session::Query;
use crate::syntax::labels::word;
use crate::syntax::lexer::Lexer;
use crate::syntax::names::Name;
use crate::syntax::source::{Place, Span};
use crate::types::environment::{BindingId, Moment};

/// One place where a name, a type or a constructor is written.
#[derive(Clone, Copy)]
pub struct Mention {
    /// It leaves out a tag's backquote.
    pub place: Place,
    pub subject: Subject,
    /// Whether the subject is defined or declared here.
    pub defines: bool,
    pub pun: Option<PunSide>,
    /// When its statement was read.
    pub moment: Moment,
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
        let cursor = Span::at(offset).of(self.id());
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
        let is_wanted = |word: &str, _| words.contains(&word);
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

    /// Where a mention's word is defined. For a constructor, that is its latest declaration, or else its `exception`.
    pub fn definition(&mut self, mention: Mention) -> Option<Place> {
        let label = match mention.subject {
            Subject::Local(_, place) => return Some(place),
            Subject::Global(_, place) | Subject::Type(_, place) => return place,
            Subject::Tag(_) if mention.defines => return Some(mention.place),
            Subject::Tag(label) => label,
        };
        if let Some((row, entry)) = self.engine.environment.rows_with(label, mention.moment).next() {
            return Some(
                without_backquote(entry.span, &self.engine.reader.sources[row.source]).of(row.source),
            );
        }
        let word = self.word(mention.subject).to_owned();
        let mut same = self.mentions(&[&word]).into_iter().filter(|other| other.subject == mention.subject);
        same.find(|other| other.defines).map(|other| other.place)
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
        for Word { span, subject, defines, pun } in
            words(&statement, &self.engine.reader.sources[source], &self.engine.reader.names)
        {
            if !wanted(self.word(subject), span) {
                continue;
            }
            let environment = &self.engine.environment;
            let subject = match subject {
                Subject::Global(name, None) => {
                    Subject::Global(name, self.defined_at(environment.find(name, moment), known))
                }
                Subject::Type(name, place) => {
                    let binding = environment.type_binding(name, moment);
                    let place = place.or_else(|| self.defined_at(binding, known));
                    Subject::Type(name, place.map(|place| self.first_declaration(name, place)))
                }
                known => known,
            };
            found.push(Mention { place: span.of(source), subject, defines, pun, moment });
        }
    }

    /// Declaring `type date` again makes no new type. So an abstract type is known by the first declaration that has
    /// its name and its variances. For any other type, this is just `place`.
    fn first_declaration(&self, name: Name, place: Place) -> Place {
        let environment = &self.engine.environment;
        let abstract_types = environment.all_declared().iter().filter_map(|declared| {
            let declaration = &declared.family.declarations[declared.index];
            let head = (declaration.name == name && declaration.body.is_none())
                .then(|| declaration.abstract_head())?;
            Some((head, declaration.span.of(environment[declared.binding].statement.source)))
        });
        let head = abstract_types.clone().find(|&(_, declared)| declared == place).map(|(head, _)| head);
        abstract_types.clone().find(|&(other, _)| Some(other) == head).map_or(place, |(_, first)| first)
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
            let all = defined(&statement);
            let span = all.into_iter().find(|own| own.0 == binding.name).map_or(statement.span, |own| own.1);
            Some(span.of(query.place.source))
        })
    }
}
