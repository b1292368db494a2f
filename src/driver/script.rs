//! The loop over a source's statements and commands, and the loading of files.

use std::path::{Path, PathBuf};

use super::argument::{Argument, Takes};
use super::commands::{Action, Command};
use super::host::{Done, FileError, Refused};
use super::items::Item;
use super::state::{Commands, Driver, Results};
use super::{stepper, topics};
use crate::syntax::diagnostic::{ErrorKind, Problem, listed, quote};
use crate::syntax::reader::{Cursor, Layout, Unreadable};
use crate::syntax::source::Place;

/// How many files may be loading one another at once.
const MOST_OPEN_FILES: usize = 64;

/// Whether a source may still grow, so that its last statement has to wait.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    Whole,
    Growing,
}

impl Driver<'_> {
    /// Runs a whole text as if it had been piped in.
    pub fn run_text(&mut self, name: &str, text: String, layout: Layout) {
        match self.engine.open(name, text, layout) {
            Ok(mut cursor) => self.run(&mut cursor, Input::Whole),
            Err(problem) => self.reject(problem),
        }
    }

    /// Runs a text as a file: a failed definition stays bound to `⊥`, so that it causes no other errors.
    pub fn run_as_file(&mut self, path: &Path, name: &str, text: String) {
        self.in_file(path, |driver| driver.run_text(name, text, Layout::File));
    }

    pub fn in_file<T>(&mut self, path: &Path, work: impl FnOnce(&mut Self) -> T) -> T {
        self.reading.push(path.into());
        let result = work(self);
        self.reading.pop();
        self.stepper = None;
        result
    }

    /// Loads files into the session. What failed in them, or rests on what failed, is not kept.
    pub fn load(&mut self, paths: &[PathBuf]) -> Done {
        let (moment, is_outermost) = (self.engine.environment.now(), self.reading.is_empty());
        let texts = paths.iter().map(|path| self.files.read(path)).collect::<Result<Vec<_>, _>>()?;
        for (path, text) in paths.iter().zip(texts) {
            let identity = self.files.identity(path);
            if self.reading.len() >= MOST_OPEN_FILES
                || self.reading.iter().any(|open| self.files.identity(open) == identity)
            {
                return Err(FileError::Cycle(path.clone()).into());
            }
            self.run_as_file(path, &path.display().to_string(), text);
        }
        if is_outermost {
            (self.loaded, self.loaded_between) = (paths.into(), [moment, self.engine.environment.now()]);
            let dependents = self.engine.withdraw_failures(moment).into_iter();
            let names: Vec<String> =
                dependents.map(|name| quote(self.engine.reader.names.of_name(name))).collect();
            if !names.is_empty() {
                self.console.note(&format!(
                    "not kept, for resting on a definition that failed: {}",
                    listed(&names, "and")
                ));
            }
        }
        Ok(())
    }

    pub fn run(&mut self, cursor: &mut Cursor, input: Input) {
        while self.run_one(cursor, input) {}
    }

    /// Runs the next item, and tells whether there was one.
    pub fn run_one(&mut self, cursor: &mut Cursor, input: Input) -> bool {
        if self.is_done() || self.engine.interrupt.is_raised() {
            return false;
        }
        let mut start = *cursor;
        self.guarded(|driver| driver.run_item(cursor, input)).unwrap_or_else(|bug| {
            let reader = &self.engine.reader;
            reader.advance(&mut start);
            // If the panic came while the item was being read, its end is not known, and one line is passed over.
            if cursor.at <= start.at {
                *cursor = start;
                reader.skip_line(cursor);
            }
            let source = &reader.sources[start.source];
            let place = source.line_span(source.line_of(start.at as u32)).of(start.source);
            self.reject(
                Problem::new(ErrorKind::Stuck, place, bug.to_string()).fault("while working on this"),
            );
            true
        })
    }

    fn run_item(&mut self, cursor: &mut Cursor, input: Input) -> bool {
        let (before, source) = (*cursor, &self.engine.reader.sources[cursor.source]);
        if self.commands == Commands::Batch {
            self.console.output.progress(&source.name, cursor.at, source.text().len());
        }
        match self.timed(|timings| &mut timings.parse, |driver| driver.read(cursor)) {
            Some((_, true)) if input == Input::Growing => *cursor = before,
            None => *cursor = before,
            Some((item, _)) => {
                if let Some(passages) = &mut self.passages {
                    passages.extend(item.passage(self.engine, cursor.at));
                }
                match item {
                    Item::Statement(statement) => self.statement(statement),
                    Item::Command(command, place, argument) => self.command(command, place, argument),
                    Item::Bracket => {}
                    Item::Step(line) => self.step(&line),
                    Item::Unknown(problem) => self.reject(problem),
                }
                return true;
            }
        }
        false
    }

    pub fn refuse(&mut self, refusal: Refused) {
        match refusal {
            Refused::Problem(problem) => self.reject(problem),
            other => self.console.error(&other.to_string()),
        }
        self.failed = true;
    }

    fn command(&mut self, command: &Command, place: Place, argument: Result<Argument, Unreadable>) {
        let is_skipped = match self.commands {
            Commands::Comparisons if matches!(command.takes, Takes::Comparison(_)) => false,
            Commands::Batch | Commands::Comparisons => !command.changes_environment(),
            Commands::All | Commands::Assume => false,
        };
        let result = match argument {
            _ if is_skipped => {
                return self
                    .console
                    .note(&format!("skipped `:{}`, which is a command for the prompt", command.name));
            }
            Err(unreadable) if matches!(command.takes, Takes::Assumption) => {
                return self.statement(Err(unreadable));
            }
            Err(unreadable) => Err(Refused::Problem(unreadable.problem)),
            Ok(argument) if command.arguments.is_empty() && !argument.words.is_empty() => Err(Refused::Usage),
            Ok(argument) => match command.action {
                Action::Run(run) => {
                    self.console
                        .output
                        .set_paging(self.is_interactive && self.settings.pager && self.reading.is_empty());
                    let result = run(self, argument);
                    self.console.output.set_paging(false);
                    result
                }
                Action::Load(choose) => choose(self, argument).and_then(|paths| self.load(&paths)),
            },
        };
        let refusal = match result {
            Ok(()) => return,
            Err(Refused::Usage) => {
                Refused::Message(format!("usage: `{}`, as in `{}`", command.usage(), command.example))
            }
            Err(refusal) => refusal,
        };
        // A verdict always has a place.
        let placed = |kind, message: String| Problem::new(kind, place, message).fault("this command").into();
        self.refuse(match (refusal, &self.results) {
            (Refused::File(error), Results::Verdicts(_)) => placed(ErrorKind::File, error.to_string()),
            (Refused::Message(message), Results::Verdicts(_)) => placed(ErrorKind::Syntax, message),
            (refusal, _) => refusal,
        });
    }

    fn step(&mut self, line: &str) {
        // `:help WORD` explains a word as usual. So does `help WORD`, unless the word is one of the stepper's
        // commands: `help where` lists those, as a bare `help` does.
        let is_command = |word: &str| stepper::WORDS.iter().any(|own| own.names.contains(&word.trim()));
        let without_colon = line.trim().strip_prefix("help ").filter(|word| !is_command(word));
        let word = line.trim().strip_prefix(":help ").or(without_colon);
        if let Some(text) = word.and_then(|word| topics::explain(word, self.console.style)) {
            return self.console.print(&text);
        }
        match self.stepper.as_mut().map(|stepper| stepper.obey(line, self.console.style)) {
            Some(Ok(Some(text))) => self.console.print(&text),
            Some(Err(refusal)) => self.refuse(refusal),
            Some(Ok(None)) | None => self.stepper = None,
        }
    }
}
