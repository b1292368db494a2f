//! The driver behind every way of running rowsub: it reads statements and commands from a source,
//! runs them and prints what comes of it.

mod actions;
mod commands;
mod completion;
pub mod console;
mod editor;
pub mod export;
pub mod files;
mod helper;
mod items;
pub mod pipe;
mod settings;
mod statements;
mod stepper;
mod tracing;

use std::path::{Path, PathBuf};

use self::console::Console;
pub use self::editor::prompt;
use self::items::Item;
pub use self::settings::Settings;
pub use self::statements::{Output, Timings};
use self::stepper::Stepper;
use crate::session::{Engine, Query};
use crate::syntax::diagnostic::Problem;
use crate::syntax::reader::{Cursor, Layout};
use crate::trace::recording::Recording;

pub struct Repl {
    pub engine: Engine,
    pub console: Console,
    pub settings: Settings,
    pub output: Output,
    pub timings: Option<Timings>,
    /// Whether some input was in error.
    pub failed: bool,
    /// Whether only the commands that change the environment are run, as in `rowsub check`.
    pub is_batch: bool,
    is_interactive: bool,
    has_quit: bool,
    last: Option<Query>,
    /// What `:why` explains.
    last_error: Option<Query>,
    stepper: Option<Stepper>,
    /// What `:reload` loads.
    loaded: Vec<PathBuf>,
    /// The files being read, outermost first.
    reading: Vec<PathBuf>,
}

/// Why a command did nothing.
#[derive(Debug, thiserror::Error)]
pub enum Refused {
    #[error("{}", .0.message)]
    Problem(Box<Problem>),
    #[error(transparent)]
    File(#[from] files::FileError),
    #[error("{0}")]
    Message(String),
    #[error("wrong use")]
    Usage,
}

impl From<Box<Problem>> for Refused {
    fn from(problem: Box<Problem>) -> Self {
        Self::Problem(problem)
    }
}

/// Whether a source may still grow, so that its last statement has to wait.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Input {
    Whole,
    Growing,
}

impl Repl {
    pub fn new(console: Console, settings: Settings) -> Self {
        let (engine, timings, failed, is_batch, is_interactive, has_quit, last, stepper, loaded, reading) =
            Default::default();
        let (output, last_error) = (Output::Text, None);
        Self {
            engine,
            console,
            settings,
            output,
            timings,
            failed,
            is_batch,
            is_interactive,
            has_quit,
            last,
            last_error,
            stepper,
            loaded,
            reading,
        }
    }

    pub fn is_done(&self) -> bool {
        self.has_quit || self.console.is_closed()
    }

    /// Runs a whole text as if it had been piped in.
    pub fn run_text(&mut self, name: &str, text: &str, layout: Layout) {
        match self.engine.open(name, crate::syntax::decode::normalise(text).into_owned(), layout) {
            Ok(mut cursor) => self.run(&mut cursor, Input::Whole),
            Err(problem) => self.reject(&problem, &[]),
        }
    }

    /// Runs a text as a file: a failed definition stays bound to `⊥`, so that it causes no other errors.
    pub fn run_as_file(&mut self, path: &Path, name: &str, text: String) {
        self.reading.push(path.into());
        match self.engine.open(name, text, Layout::File) {
            Ok(mut cursor) => self.run(&mut cursor, Input::Whole),
            Err(problem) => self.reject(&problem, &[]),
        }
        self.reading.pop();
        self.stepper = None;
    }

    /// Loads files into the session. What failed in them, or rests on what failed, is not kept.
    pub fn load(&mut self, paths: &[PathBuf]) -> Result<(), Refused> {
        let (moment, is_outermost) = (self.engine.environment.now(), self.reading.is_empty());
        let texts = paths.iter().map(|path| files::read_source(path)).collect::<Result<Vec<_>, _>>()?;
        for (path, text) in paths.iter().zip(texts) {
            let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
            if self.reading.iter().any(|open| open.canonicalize().is_ok_and(|open| open == identity)) {
                return Err(Refused::Message(format!("{} loads itself", path.display())));
            }
            self.run_as_file(path, &path.display().to_string(), text);
        }
        if is_outermost {
            self.loaded = paths.into();
            self.withdraw_failures(moment);
        }
        Ok(())
    }

    pub fn start_stepping(&mut self, recordings: Vec<Recording>) {
        let stepper = Stepper::new(recordings);
        self.console.print(&stepper.welcome(self.console.style));
        self.stepper = Some(stepper);
    }

    pub fn refuse(&mut self, refusal: &Refused) {
        match refusal {
            Refused::Problem(problem) => self.reject(problem, &[]),
            other => self.console.error(&other.to_string()),
        }
        self.failed = true;
    }

    fn run(&mut self, cursor: &mut Cursor, input: Input) {
        while !self.is_done() && !self.engine.interrupt.is_raised() {
            let (before, length) = (*cursor, self.engine.reader.sources[cursor.source].text().len());
            if self.is_batch {
                self.console.progress(&self.engine.reader.sources[cursor.source].name, cursor.at, length);
            }
            let Some((item, may_go_on)) = self.timed(|timings| &mut timings.parse, |repl| repl.read(cursor))
            else {
                *cursor = before;
                return;
            };
            if may_go_on && input == Input::Growing {
                *cursor = before;
                return;
            }
            match item {
                Item::Statement(statement) => self.statement(statement),
                Item::Command(command, argument) => self.command(command, argument),
                Item::Step(line) => self.step(&line),
                Item::Unknown(problem) => self.reject(&problem, &[]),
            }
        }
    }
}
