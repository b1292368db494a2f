//! The library's interface. All of it is a promise, so it is kept small.

mod build;
mod compare;
pub mod diagnostic;
mod nested;
pub mod pattern;
pub mod term;
pub mod ty;
pub mod typing;

use std::error::Error;
use std::path::Path;

use self::diagnostic::Diagnostic;
use self::term::Term;
use self::ty::Type;
use self::typing::Typing;
use crate::base::limits::{Interrupt, Limit};
use crate::driver::console::Console;
use crate::driver::host::{FileError, Files, Nothing};
use crate::driver::state::{Commands, Driver, Results, Verdict};
use crate::eval::Budget;
use crate::infer::generalise::NamedScheme;
use crate::render::json;
use crate::session::{self, Engine, Typed};
use crate::syntax::diagnostic::{ErrorKind, Fallible, Problem};
use crate::syntax::reader::{Cursor, Grammar, Layout, Next};
use crate::syntax::source::{SourceId, Span};
use crate::syntax::term::{Form, Statement};
use crate::syntax::token::Token;
use crate::trace::recording::stored;

/// An environment of top-level bindings, and the texts that made it. A clone shares those texts and the types.
#[derive(Clone, Debug, Default)]
pub struct Session {
    engine: Engine,
    inputs: usize,
}

/// What a statement defines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// `None` for a bare term.
    pub name: Option<String>,
    /// Its principal type.
    pub ty: Type,
}

/// What [`Session::check`] says of one statement.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checked {
    /// What it defines, or its error.
    pub result: Result<Vec<Binding>, Diagnostic>,
    /// In the order of their places.
    pub warnings: Vec<Diagnostic>,
}

/// A state that [`Session::roll_back`] can return to.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint(session::Checkpoint, usize);

/// A checkpoint is another session's, or an earlier rollback has gone past it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the checkpoint does not lie in this session's past")]
#[non_exhaustive]
pub struct StaleCheckpoint;

/// Stops a session's work from another thread.
#[derive(Clone, Debug)]
pub struct Canceller(Interrupt);

impl Canceller {
    /// The call that is running, or else the next one, ends soon with an error of kind `Limit`.
    pub fn cancel(&self) {
        self.0.raise();
    }
}

impl Session {
    /// A session with only the prelude.
    pub fn new() -> Self {
        Self::default()
    }

    /// Types each statement of `text` and binds what it defines, with one result a statement.
    ///
    /// A statement that fails changes nothing, and the rest still run. Of the prompt's commands only
    /// `:assume` is read.
    pub fn run(&mut self, text: &str) -> Vec<Result<Vec<Binding>, Diagnostic>> {
        let name = self.next_name();
        let checked = self.drive(&mut Nothing, Commands::Assume, |driver| {
            driver.run_text(&name, text.into(), Layout::File)
        });
        checked.into_iter().map(|checked| checked.result).collect()
    }

    /// Types a file as `rowsub check` does. A failed definition stays bound to `⊥`, so that it causes no other
    /// errors, and `:assume`, `:reset` and `:load` are run. `load` is asked for the text of each file to load.
    pub fn check(
        &mut self,
        path: &str,
        text: &str,
        load: impl FnMut(&Path) -> Result<String, Box<dyn Error>>,
    ) -> Vec<Checked> {
        self.drive(&mut Loader(load), Commands::Batch, |driver| {
            driver.run_as_file(Path::new(path), path, text.into())
        })
    }

    /// The principal type of one term. Nothing is bound.
    pub fn type_of(&mut self, term: &str) -> Result<Type, Diagnostic> {
        self.ask(term, |session, statement| {
            session.engine.infer(statement).map(|typed| session.only_type(&typed))
        })
    }

    /// The type of one term before simplification.
    pub fn raw_type_of(&mut self, term: &str) -> Result<Type, Diagnostic> {
        self.ask(term, |session, statement| {
            session.engine.raw(statement).map(|typed| session.only_type(&typed))
        })
    }

    /// The principal type of a term that was built in Rust. Nothing is bound.
    pub fn infer(&mut self, term: &Term) -> Result<Type, Diagnostic> {
        self.briefly(|session| session.built(None, term).map(|(_, typed)| session.only_type(&typed)))
    }

    /// The type of every subterm and bound name of a term that was built in Rust. Nothing is bound.
    pub fn infer_parts(&mut self, term: &Term) -> Result<Typing, Diagnostic> {
        self.briefly(|session| {
            session.built(None, term).and_then(|own| Typing::new(&own.0, &mut session.engine))
        })
    }

    /// As [`Self::infer_parts`], for one term in source text. Each span is a range of its bytes.
    pub fn parts_of(&mut self, term: &str) -> Result<Typing, Diagnostic> {
        self.ask(term, |Self { engine, .. }, statement| {
            engine.infer(statement).and_then(|_| Typing::new(statement, engine))
        })
    }

    /// As [`Self::infer`], but it also binds the term to a name, polymorphically.
    pub fn define(&mut self, name: &str, term: &Term) -> Result<Type, Diagnostic> {
        let typed = self.built(Some(name), term).map(|(statement, typed)| {
            self.engine.commit(&statement, &typed);
            self.only_type(&typed)
        });
        self.answer(typed)
    }

    /// The names that are in scope, oldest first, each with its type. Those of the prelude are left out.
    pub fn bindings(&mut self) -> Vec<Binding> {
        let visible = self.engine.environment.visible();
        let visible: Vec<_> =
            visible.map(|own| NamedScheme { name: Some(own.name), scheme: own.scheme.clone() }).collect();
        self.listed(&visible)
    }

    /// The value of one term, printed to a bounded depth. Evaluation stops after `steps` steps.
    pub fn eval(&mut self, term: &str, steps: u64) -> Result<String, Diagnostic> {
        self.ask(term, |Self { engine, .. }, statement| {
            let query = engine.query(statement);
            let value = engine
                .infer(statement)
                .and_then(|_| engine.evaluate(query, Budget { steps, ..Budget::default() }));
            engine.forget(query);
            Ok(value?.values.concat())
        })
    }

    /// The JSON trace of one term, as `rowsub replay` reads it. A term with no type has a trace too.
    pub fn trace_json(&mut self, term: &str) -> Result<String, Diagnostic> {
        self.ask(term, |Self { engine, .. }, statement| {
            Ok(json::write(&stored(&[engine.trace(engine.query(statement))?.0])))
        })
    }

    /// Whether the type `general` is at least as general as the type `specific`. Both are source text; to compare two
    /// [`Type`]s, use [`Type::subsumes`].
    pub fn subsumes(&mut self, general: &str, specific: &str) -> Result<bool, Diagnostic> {
        self.briefly(|session| {
            let mut cursor = session.open(format!("{general}\n<= {specific}"))?;
            let comparison = session
                .engine
                .reader
                .comparison(&mut cursor, Token::LessEq)
                .map_err(|unreadable| unreadable.problem)?;
            session.expect_end(&mut cursor)?;
            Ok(session.engine.compare(&comparison, false)?.is_ok())
        })
    }

    /// The present state. It takes no time and holds no memory.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.engine.checkpoint(), self.inputs)
    }

    /// Undoes all since a checkpoint and frees the texts given since, in time that depends only on what is undone.
    pub fn roll_back(&mut self, checkpoint: Checkpoint) -> Result<(), StaleCheckpoint> {
        self.engine.roll_back(checkpoint.0).then(|| self.inputs = checkpoint.1).ok_or(StaleCheckpoint)
    }

    /// A handle that stops this session's work, and not that of its clones.
    pub fn canceller(&self) -> Canceller {
        Canceller(self.engine.interrupt.clone())
    }

    fn drive(
        &mut self,
        files: &mut dyn Files,
        commands: Commands,
        work: impl FnOnce(&mut Driver<'_>),
    ) -> Vec<Checked> {
        let (source, mut output) = (SourceId::new(self.engine.reader.sources.len()), Nothing);
        let mut driver = Driver::new(&mut self.engine, files, Console::plain(&mut output));
        (driver.commands, driver.results) = (commands, Results::Verdicts(Vec::new()));
        work(&mut driver);
        let mut verdicts = driver.take_verdicts();
        let has_stopped = verdicts
            .last()
            .is_some_and(|last| last.result.as_ref().is_err_and(|error| error.kind == ErrorKind::Limit));
        if self.engine.interrupt.is_raised() && !has_stopped {
            verdicts.push(Verdict {
                result: Err(Problem::limit(Limit::Interrupted, Span::default().of(source))),
                warnings: Vec::new(),
            });
        }
        self.engine.interrupt.lower();
        let checked = verdicts.into_iter().map(|Verdict { result, warnings }| Checked {
            result: result
                .map(|typed| self.listed(&typed.bindings))
                .map_err(|problem| Diagnostic::new(&problem, &self.engine.reader)),
            warnings: warnings.iter().map(|warning| Diagnostic::new(warning, &self.engine.reader)).collect(),
        });
        checked.collect()
    }

    fn next_name(&mut self) -> String {
        self.inputs += 1;
        format!("<input {}>", self.inputs)
    }

    fn open(&mut self, text: String) -> Fallible<Cursor> {
        let name = self.next_name();
        self.engine.open(name, text, Layout::File)
    }

    fn built(&mut self, name: Option<&str>, term: &Term) -> Fallible<(Statement, Typed)> {
        let source = self.next_name();
        let statement = build::statement(name, term, source, &mut self.engine)?;
        self.engine.infer(&statement).map(|typed| (statement, typed))
    }

    fn expect_end(&mut self, cursor: &mut Cursor) -> Fallible<()> {
        match self.engine.reader.advance(cursor) {
            Next::End => Ok(()),
            _ => Err(syntax_error(Span::new(cursor.at..cursor.at), *cursor, "expected the end of the text")),
        }
    }

    fn ask<T>(
        &mut self,
        term: &str,
        question: impl FnOnce(&mut Self, &Statement) -> Fallible<T>,
    ) -> Result<T, Diagnostic> {
        self.briefly(|session| {
            let mut cursor = session.open(term.into())?;
            let statement = session
                .engine
                .read(&mut cursor, Grammar::Program)
                .map_err(|unreadable| unreadable.problem)?;
            if !matches!(statement.form, Form::Term(_)) {
                return Err(syntax_error(
                    statement.span,
                    cursor,
                    "expected a term, found a definition; `Session::run` takes those",
                ));
            }
            session.expect_end(&mut cursor)?;
            question(session, &statement)
        })
    }

    /// Work that binds nothing, so that its text can be freed at once.
    fn briefly<T>(&mut self, work: impl FnOnce(&mut Self) -> Fallible<T>) -> Result<T, Diagnostic> {
        let (sources, result) = (self.engine.reader.sources.len(), work(self));
        let answer = self.answer(result);
        self.engine.reader.keep_sources(sources);
        answer
    }

    fn answer<T>(&self, result: Fallible<T>) -> Result<T, Diagnostic> {
        if result.is_err() {
            self.engine.interrupt.lower();
        }
        result.map_err(|problem| Diagnostic::new(&problem, &self.engine.reader))
    }

    fn listed(&mut self, schemes: &[NamedScheme]) -> Vec<Binding> {
        let binding = |NamedScheme { name, scheme }: &NamedScheme| Binding {
            name: name.map(|name| self.engine.reader.names.of_name(name).into()),
            ty: Type::new(scheme, &mut self.engine),
        };
        schemes.iter().map(binding).collect()
    }

    fn only_type(&mut self, typed: &Typed) -> Type {
        Type::new(
            typed.bindings.last().map_or(&crate::types::scheme::Scheme::bottom(), |binding| &binding.scheme),
            &mut self.engine,
        )
    }
}

struct Loader<F>(F);

impl<F: FnMut(&Path) -> Result<String, Box<dyn Error>>> Files for Loader<F> {
    fn read(&mut self, path: &Path) -> Result<String, FileError> {
        self.0(path).map_err(|error| FileError::Read(path.into(), error.to_string()))
    }
}

fn syntax_error(span: Span, cursor: Cursor, message: &str) -> Box<Problem> {
    Problem::new(ErrorKind::Syntax, span.of(cursor.source), message).fault("here")
}
