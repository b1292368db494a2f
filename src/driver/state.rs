//! All that the driver keeps between one item and the next.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::argument::unquoted;
use super::console::Console;
use super::host::Files;
use super::stepper::Stepper;
use crate::base::bugs::{self, Bug};
use crate::eval::Budget;
use crate::render::listing::View;
use crate::session::{Engine, Query, Typed};
use crate::syntax::diagnostic::{Fallible, Problem};
use crate::syntax::reader::Grammar;
use crate::syntax::source::Place;
use crate::trace::judgement::Derivation;
use crate::trace::recording::Recording;
use crate::types::environment::Moment;

pub struct Driver<'a> {
    pub engine: &'a mut Engine,
    pub files: &'a mut dyn Files,
    pub console: Console<'a>,
    pub settings: Settings,
    pub results: Results,
    pub commands: Commands,
    pub timings: Option<Timings>,
    /// Whether some input was in error.
    pub failed: bool,
    pub is_interactive: bool,
    pub stepper: Option<Stepper>,
    pub has_quit: bool,
    pub last: Option<Query>,
    /// If this is set, it gathers all the source that is read, for an editor to find names in.
    pub passages: Option<Vec<Passage>>,
    /// What `:why` explains.
    pub(super) last_error: Option<Query>,
    /// What `:reload` loads.
    pub(super) loaded: Vec<PathBuf>,
    /// When their loading began and ended.
    pub(super) loaded_between: [Moment; 2],
    /// The checksums of what `:export` has written, which it may write over.
    pub(super) exported: Vec<u64>,
    /// Whether the user has been told what the mark on a short form means.
    pub(super) has_explained_instances: bool,
    /// The number of the tour's step that was shown last, or 0.
    pub(super) tour_step: usize,
    /// The files being read, outermost first.
    pub(super) reading: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub eval: bool,
    pub trace: bool,
    pub hints: bool,
    pub pager: bool,
    /// Whether types are printed with declared names.
    pub names: bool,
    /// Whether a listing shows a long type by its short form.
    pub short: bool,
    pub warnings: Warnings,
    pub view: View,
    pub budget: Budget,
}

/// What becomes of each statement's result.
#[derive(Debug)]
pub enum Results {
    Text,
    Json,
    /// Its derivation is printed before it.
    Derivation,
    /// Nothing is printed; these are gathered for one document.
    Recordings(Vec<Recording>),
    Derivations(Vec<Derivation>),
    /// Nothing is printed, not even an error.
    Verdicts(Vec<Verdict>),
}

/// A statement, or a command's argument that may have names in it.
pub struct Passage {
    pub place: Place,
    /// When it was read.
    pub moment: Moment,
    /// How to parse it again. It is `None` if it has a syntax error, or is no statement.
    pub grammar: Option<Grammar>,
}

impl Passage {
    pub fn query(&self) -> Option<Query> {
        Some(Query { place: self.place, moment: self.moment, grammar: self.grammar? })
    }
}

#[derive(Debug)]
pub struct Verdict {
    pub result: Fallible<Typed>,
    pub warnings: Vec<Problem>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Warnings {
    On,
    Off,
    /// They are reported as errors, though their statements stay in force.
    Deny,
}

/// Which commands are run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Commands {
    All,
    /// Those that change the environment, as in `rowsub check`. The others are skipped.
    Batch,
    /// Those of `Batch`, and `:sub` and `:equiv`, whose answers the playground shows beside the program.
    Comparisons,
    /// Any other is an error.
    Assume,
}

/// The time spent in each phase, for `--timings`.
#[derive(Debug, Default)]
pub struct Timings {
    pub parse: Duration,
    pub infer: Duration,
    pub print: Duration,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            eval: false,
            trace: false,
            hints: true,
            pager: true,
            names: true,
            short: true,
            warnings: Warnings::On,
            view: View::default(),
            budget: Budget::default(),
        }
    }
}

impl<'a> Driver<'a> {
    pub fn new(engine: &'a mut Engine, files: &'a mut dyn Files, console: Console<'a>) -> Self {
        Self {
            engine,
            files,
            console,
            settings: Settings::default(),
            results: Results::Text,
            commands: Commands::All,
            timings: None,
            failed: false,
            is_interactive: false,
            stepper: None,
            has_quit: false,
            last: None,
            passages: None,
            last_error: None,
            loaded: Vec::new(),
            loaded_between: Default::default(),
            exported: Vec::new(),
            has_explained_instances: false,
            tour_step: 0,
            reading: Vec::new(),
        }
    }

    pub fn is_done(&self) -> bool {
        // A check goes on when nobody reads its output, as its exit status is still wanted.
        let is_check = self.commands == Commands::Batch && !self.settings.eval && !self.settings.trace;
        self.has_quit || (self.console.output.is_closed() && !is_check)
    }

    /// Runs some work. If a bug in rowsub makes it panic, the driver is left fit to go on.
    pub fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Result<T, Bug> {
        let open_files = self.reading.len();
        bugs::catch(|| work(self)).inspect_err(|_| {
            self.engine.recover();
            self.reading.truncate(open_files);
            self.console.output.set_paging(false);
            self.forget_queries();
        })
    }

    pub fn forget_queries(&mut self) {
        (self.last, self.last_error, self.stepper) = (None, None, None);
    }

    pub fn take_verdicts(&mut self) -> Vec<Verdict> {
        if let Results::Verdicts(verdicts) = &mut self.results {
            std::mem::take(verdicts)
        } else {
            Vec::new()
        }
    }

    pub fn start_stepping(&mut self, recordings: Vec<Recording>) {
        let stepper = Stepper::new(recordings);
        self.console.print(&stepper.welcome(self.console.style));
        self.stepper = Some(stepper);
    }

    /// A path as typed after a command: quotes are dropped, `\ ` is a space, and `~` is the home folder.
    /// Inside a file it is relative to that file.
    pub(super) fn path(&self, typed: &str) -> PathBuf {
        let text = unquoted(typed);
        let home = text.strip_prefix("~/").and_then(|rest| Some(self.files.home()?.join(rest)));
        let folder = self.reading.last().and_then(|file| file.parent()).unwrap_or(Path::new(""));
        home.unwrap_or_else(|| folder.join(if text == "-" { "./-" } else { &text }))
    }

    pub(super) fn timed<T>(
        &mut self,
        phase: fn(&mut Timings) -> &mut Duration,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let start = self.timings.is_some().then(Instant::now);
        let result = work(self);
        if let Some((timings, start)) = self.timings.as_mut().zip(start) {
            *phase(timings) += start.elapsed();
        }
        result
    }
}
