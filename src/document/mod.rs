//! A text in an editor: checked as `rowsub check` would, and after an edit only from the changed statement on.
//!
//! The language server and the playground both stand on it. Offsets are in the source's normal form.

pub mod annotation;
mod arms;
mod completion;
mod hover;
pub mod mentions;
#[cfg_attr(not(feature = "playground"), allow(dead_code))]
pub mod results;
pub mod symbols;
pub mod tokens;
pub mod words;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use self::completion::Candidate;
#[cfg(feature = "playground")]
pub use self::completion::Completion;
use self::results::Listing;
use crate::base::limits::Interrupt;
use crate::driver::console::Console;
use crate::driver::host::{FileError, Files, Transcript};
use crate::driver::script::Input;
use crate::driver::state::{Commands, Driver, Passage, Results};
use crate::explain::program::MOST_BYTES as LOOKAHEAD;
use crate::session::{Checkpoint, Engine, Query, Typed};
use crate::syntax::diagnostic::Problem;
use crate::syntax::lexer::Lexer;
use crate::syntax::reader::{Cursor, Grammar, Layout, Next};
use crate::syntax::source::{Place, Source, SourceId, Span};
use crate::syntax::term::Statement;
use crate::syntax::token::Token;
use crate::types::environment::{Moment, Past};

/// A text to put in the place of a span.
pub type Change = (Span, String);

pub struct Document {
    pub engine: Engine,
    path: PathBuf,
    keeps_listings: bool,
    items: Vec<Item>,
    /// Where checking goes on.
    cursor: Cursor,
    is_checked: bool,
}

/// A statement or a command that has been checked.
struct Item {
    start: Cursor,
    before: Checkpoint,
    query: Option<Query>,
    /// Its own text, or for a `:load` the statements of the file.
    passages: Vec<Passage>,
    listing: Option<Box<Listing>>,
    problems: Vec<Problem>,
    /// Each file that it read, with the text that this had.
    read: Vec<(PathBuf, Option<String>)>,
}

/// Notes what is read through it.
struct Noting<'a>(&'a mut dyn Files, Vec<(PathBuf, Option<String>)>);

impl Files for Noting<'_> {
    fn read(&mut self, path: &Path) -> Result<String, FileError> {
        let text = self.0.read(path);
        self.1.push((path.into(), text.as_ref().ok().cloned()));
        text
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.0.identity(path)
    }

    fn home(&self) -> Option<PathBuf> {
        self.0.home()
    }
}

impl Document {
    pub fn new(path: PathBuf) -> Self {
        let mut engine = Engine::default();
        let source = engine.reader.sources.push(Source::new(path.display().to_string(), String::new()));
        Self {
            engine,
            path,
            keeps_listings: false,
            items: Vec::new(),
            cursor: Cursor::new(source, Layout::File),
            is_checked: false,
        }
    }

    /// A document that is checked once, to ask it something.
    pub fn checked(path: PathBuf, text: String, files: &mut dyn Files, interrupt: &Interrupt) -> Self {
        let mut document = Self::new(path);
        document.engine.interrupt = interrupt.clone();
        document.set_text(text);
        document.check(files);
        document
    }

    pub fn id(&self) -> SourceId {
        self.cursor.source
    }

    pub fn source(&self) -> &Source {
        &self.engine.reader.sources[self.id()]
    }

    pub fn set_text(&mut self, text: String) {
        let (id, mut source) = (self.id(), Source::new(self.source().name.clone(), text));
        let (old, new) = (self.source().text().as_bytes(), source.text().as_bytes());
        let blocks =
            old.chunks_exact(256).zip(new.chunks_exact(256)).take_while(|(a, b)| a == b).count() * 256;
        let same = blocks + old[blocks..].iter().zip(&new[blocks..]).take_while(|(a, b)| a == b).count();
        if same < old.len().max(new.len()) {
            // Where a statement ends depends on how the next one starts; after a syntax error, on all that follows.
            let changed = self.items.partition_point(|item| item.start.at <= same).saturating_sub(2);
            // The help for an error or a warning also depends on the statements after it.
            let may_change = |item: &Item| {
                !item.problems.is_empty()
                    && item.query.is_none_or(|own| same <= own.place.span.end as usize + LOOKAHEAD)
            };
            self.undo_from(self.items[..changed].iter().position(may_change).unwrap_or(changed));
        }
        // The checkpoints that are left hold for the new text too.
        Arc::make_mut(&mut source).serial = self.source().serial;
        self.engine.reader.sources[id] = source;
    }

    fn undo_from(&mut self, index: usize) {
        if let Some(first) = self.items.drain(index..).next() {
            self.engine.roll_back(first.before);
            self.cursor = first.start;
        }
        self.is_checked = false;
    }

    /// Whether there is checking to do, as the text or a file that it loads has changed.
    pub fn is_stale(&mut self, files: &mut dyn Files) -> bool {
        let changed = self
            .items
            .iter()
            .position(|item| item.read.iter().any(|(path, text)| files.read(path).ok() != *text));
        changed.inspect(|&index| self.undo_from(index));
        !self.is_checked
    }

    /// Checks what is left to check, and tells whether it got to the end. If it is interrupted, it can go on later.
    pub fn check(&mut self, files: &mut dyn Files) -> bool {
        while !self.is_checked {
            let (start, before, mut files, mut output) =
                (self.cursor, self.engine.checkpoint(), Noting(files, Vec::new()), Transcript::default());
            let mut driver = Driver::new(&mut self.engine, &mut files, Console::plain(&mut output));
            driver.commands = if self.keeps_listings { Commands::Comparisons } else { Commands::Batch };
            driver.results = Results::Verdicts(Vec::new());
            driver.passages = Some(Vec::with_capacity(1));
            let has_run = driver.in_file(&self.path, |driver| driver.run_one(&mut self.cursor, Input::Whole));
            let query = driver.last.filter(|query| query.place.source == start.source);
            let passages = driver.passages.take().unwrap_or_default();
            let (mut typed, mut problems) = (Typed::default(), Vec::new());
            for verdict in driver.take_verdicts() {
                problems.extend(verdict.warnings);
                match verdict.result {
                    Ok(own) => typed = own,
                    Err(error) => problems.push(*error),
                }
            }
            let listing =
                self.keeps_listings.then(|| Listing::new(&mut self.engine, query, &typed, output.0).into());
            let item = Item { start, before, query, passages, listing, problems, read: files.1 };
            if has_run {
                self.items.push(item);
            }
            if self.engine.interrupt.is_raised() {
                self.undo_from(self.items.len() - usize::from(has_run));
                return false;
            }
            self.is_checked = !has_run;
        }
        true
    }

    /// Each error and warning, with its place in this text. That of one in a loaded file is the `:load`.
    pub fn problems(&self) -> impl Iterator<Item = (Place, &Problem)> {
        self.items.iter().flat_map(|item| item.problems.iter().map(move |problem| (item, problem))).map(
            |(item, problem)| {
                let mut cursor = item.start;
                if problem.place.source == cursor.source {
                    return (problem.place, problem);
                }
                self.engine.reader.advance(&mut cursor);
                (self.source().line_span(self.source().line_of(cursor.at as u32)).of(cursor.source), problem)
            },
        )
    }

    /// The item that an offset is in, or is just after.
    fn item_at(&self, offset: u32) -> Option<&Item> {
        let starts = |item: &Item| item.query.map_or(item.start.at, |query| query.place.span.start as usize);
        self.items[..self.items.partition_point(|item| starts(item) <= offset as usize)]
            .last()
            .or(self.items.first())
    }

    pub fn query_at(&self, offset: u32) -> Option<Query> {
        self.item_at(offset)?.query
    }

    /// As [`Self::query_at`], but it also finds the statement of a command that checking skips, such as `:eval f 1`.
    fn statement_at(&self, offset: u32) -> Option<Query> {
        let cursor = Span::at(offset).of(self.id());
        self.item_at(offset)?.passages.iter().find(|passage| passage.place.contains(cursor))?.query()
    }

    /// Parses a text that is no part of the document, with the names that were bound at `moment`. Of its statements,
    /// this is the first that reaches the offset `until`. It lasts until the next draft.
    fn draft(&mut self, text: &str, until: usize, moment: Moment) -> Option<Statement> {
        let Engine { reader, environment, .. } = &mut self.engine;
        let mut cursor = reader.draft(text);
        loop {
            let grammar = match reader.advance(&mut cursor) {
                Next::End => return None,
                Next::Command(name) if &text[name.range()] == "assume" => Grammar::Assumption,
                Next::Command(_) | Next::Statement => Grammar::Program,
            };
            match reader.read(&mut cursor, grammar, &Past(environment, moment)) {
                Ok(statement) if statement.span.end as usize >= until => return Some(statement),
                Err(_) if cursor.at >= until => return None,
                _ => {}
            }
        }
    }

    /// A statement of the document as some changes would leave it, if it is then still one statement.
    fn changed(&mut self, query: Query, changes: &[Change]) -> Option<Statement> {
        let whole = changes
            .iter()
            .fold(query.place.span, |whole, own| Span { end: whole.end.max(own.0.end), ..whole });
        let text = apply(self.source(), whole, changes);
        let last = Lexer::new(&text, 0).filter(|own| own.token != Token::Comment).last()?;
        self.draft(&text, last.span.end as usize, query.moment).filter(|statement| statement.span.start == 0)
    }
}

/// The text of a span, after some changes inside it. They must be in order, and must not overlap.
pub fn apply(source: &Source, span: Span, changes: &[Change]) -> String {
    let (mut text, mut start) = (String::new(), span.start);
    for (changed, replacement) in changes {
        text.extend([source.slice(Span { start, end: changed.start }), replacement]);
        start = changed.end;
    }
    text + source.slice(Span { start, ..span })
}
