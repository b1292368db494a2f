//! A text in an editor: checked as `rowsub check` would, and after an edit only from the changed statement on.
//!
//! The language server and the playground both stand on it. Offsets are in the source's normal form.

mod completion;
mod questions;
#[cfg_attr(not(feature = "playground"), allow(dead_code))]
pub mod results;
pub mod tokens;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use self::completion::Candidate;
use self::results::Listing;
use crate::driver::console::Console;
use crate::driver::host::{FileError, Files, Transcript};
use crate::driver::script::Input;
use crate::driver::state::{Commands, Driver, Results};
use crate::explain::program::MOST_BYTES as LOOKAHEAD;
use crate::session::{Checkpoint, Engine, Query, Typed};
use crate::syntax::diagnostic::Problem;
use crate::syntax::reader::{Cursor, Layout};
use crate::syntax::source::{Place, Source, SourceId, Span};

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
            let has_run = driver.in_file(&self.path, |driver| driver.run_one(&mut self.cursor, Input::Whole));
            let query = driver.last.filter(|query| query.place.source == start.source);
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
            let item = Item { start, before, query, listing, problems, read: files.1 };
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

    fn queries(&self, within: Span) -> Vec<Query> {
        let overlaps =
            |query: &Query| query.place.span.start <= within.end && within.start <= query.place.span.end;
        self.items.iter().filter_map(|item| item.query).filter(overlaps).collect()
    }
}
