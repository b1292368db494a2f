//! The library's interface. All of it is a promise, so it is kept small.

use std::fmt;

use crate::eval::Budget;
use crate::render::style::Style;
use crate::render::{json, report};
use crate::session::{Engine, Typed};
use crate::syntax::decode::normalise;
use crate::syntax::diagnostic::{ErrorKind, Fallible, Problem};
use crate::syntax::reader::{Cursor, Layout, Next, Unreadable};
use crate::syntax::source::Span;
use crate::syntax::term::{Form, Statement};
use crate::syntax::token::Token;
use crate::trace::recording::stored;

/// An environment of top-level bindings, and the texts that made it.
#[derive(Debug, Default)]
pub struct Session {
    engine: Engine,
    inputs: usize,
}

/// A type. `Display` gives it in the notation that rowsub reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    text: String,
    shortened: bool,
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

/// An error in one statement. `Display` gives its message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Its class.
    pub kind: ErrorKind,
    /// One sentence. The wording may improve between releases.
    pub message: String,
    /// The line in the text that was given, from 1.
    pub line: usize,
    /// The column, from 1 and in characters.
    pub column: usize,
    /// The places that tell its story, in order. They may lie in earlier texts.
    pub labels: Box<[Label]>,
    /// A suggestion, if there is one.
    pub help: Option<String>,
    report: Box<str>,
}

/// A remark about one place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// What happens there.
    pub message: String,
    /// Which text: `<input 1>` is the first that the session was given.
    pub source: String,
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1 and in characters.
    pub column: usize,
}

impl Session {
    /// A session with only the built-in names.
    pub fn new() -> Self {
        Self::default()
    }

    /// Types each statement of `text` and binds what it defines, with one result a statement.
    ///
    /// A statement that fails changes nothing, and the rest still run. Of the prompt's commands only
    /// `:assume` is read.
    pub fn run(&mut self, text: &str) -> Vec<Result<Vec<Binding>, Diagnostic>> {
        let mut cursor = match self.open(text) {
            Ok(cursor) => cursor,
            Err(problem) => return vec![Err(self.diagnostic(&problem))],
        };
        let mut results = Vec::new();
        while let Some(statement) = self.next(&mut cursor) {
            results.push(self.attempt(|session| {
                let statement = statement?;
                let typed = session.engine.infer(&statement)?;
                session.engine.commit(&statement, &typed);
                Ok(session.bindings(&typed))
            }));
        }
        results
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

    /// The value of one term, printed to a bounded depth. Evaluation stops after `steps` steps.
    pub fn eval(&mut self, term: &str, steps: u64) -> Result<String, Diagnostic> {
        self.ask(term, |Self { engine, .. }, statement| {
            engine.infer(statement)?;
            Ok(engine.evaluate(engine.query(statement), Budget { steps, ..Budget::default() })?.concat())
        })
    }

    /// The JSON trace of one term, as `rowsub replay` reads it. A term with no type has a trace too.
    pub fn trace_json(&mut self, term: &str) -> Result<String, Diagnostic> {
        self.ask(term, |Self { engine, .. }, statement| {
            Ok(json::write(&stored(&[engine.trace(engine.query(statement))?.0])))
        })
    }

    /// Whether the type `general` is at least as general as the type `specific`.
    pub fn subsumes(&mut self, general: &str, specific: &str) -> Result<bool, Diagnostic> {
        self.attempt(|session| {
            let mut cursor = session.open(&format!("{general}\n<= {specific}"))?;
            let comparison = session
                .engine
                .reader
                .comparison(&mut cursor, Token::LessEq)
                .map_err(|unreadable| unreadable.problem)?;
            session.expect_end(&mut cursor)?;
            Ok(session.engine.compare(&comparison, false)?.is_ok())
        })
    }

    fn open(&mut self, text: &str) -> Fallible<Cursor> {
        self.inputs += 1;
        self.engine.open(format!("<input {}>", self.inputs), normalise(text).into_owned(), Layout::File)
    }

    fn next(&mut self, cursor: &mut Cursor) -> Option<Fallible<Statement>> {
        let reader = &mut self.engine.reader;
        let read = match reader.advance(cursor) {
            Next::End => return None,
            Next::Statement => reader.statement(cursor),
            Next::Command(name) if reader.text(name.of(cursor.source)) == "assume" => {
                reader.assumption(cursor)
            }
            Next::Command(name) => {
                reader.rest_of_line(cursor);
                return Some(Err(syntax_error(
                    name,
                    *cursor,
                    "the only command that the library reads is `:assume`",
                )));
            }
        };
        Some(read.map_err(|Unreadable { problem, .. }| problem))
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
        self.attempt(|session| {
            let mut cursor = session.open(term)?;
            let statement =
                session.engine.reader.statement(&mut cursor).map_err(|unreadable| unreadable.problem)?;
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

    fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Fallible<T>) -> Result<T, Diagnostic> {
        work(self).map_err(|problem| self.diagnostic(&problem))
    }

    fn bindings(&self, typed: &Typed) -> Vec<Binding> {
        let outcomes = self.engine.outcomes(typed).into_iter();
        outcomes
            .map(|outcome| Binding {
                name: outcome.name,
                ty: Type { text: outcome.ty, shortened: outcome.shortened },
            })
            .collect()
    }

    fn only_type(&self, typed: &Typed) -> Type {
        self.bindings(typed).pop().map_or(Type { text: "⊤".into(), shortened: false }, |binding| binding.ty)
    }

    fn diagnostic(&self, problem: &Problem) -> Diagnostic {
        let sources = &self.engine.reader.sources;
        let labels = problem.marks.iter().map(|mark| {
            let source = &sources[mark.place.source];
            let position = source.position(mark.place.span.start);
            Label {
                message: mark.message.clone(),
                source: source.name.clone(),
                line: position.line,
                column: position.column,
            }
        });
        let position = sources[problem.place.source].position(problem.place.span.start);
        Diagnostic {
            kind: problem.kind,
            message: problem.message.clone(),
            line: position.line,
            column: position.column,
            labels: labels.collect(),
            help: problem.help.clone(),
            report: report::report(problem, sources, Style::default()).into(),
        }
    }
}

fn syntax_error(span: Span, cursor: Cursor, message: &str) -> Box<Problem> {
    Problem::new(ErrorKind::Syntax, span.of(cursor.source), message).fault("here")
}

impl Type {
    /// Whether the type is too large to print, so that its text has `…` for some parts.
    pub fn is_shortened(&self) -> bool {
        self.shortened
    }
}

impl Diagnostic {
    /// The report that the prompt would draw, with its source lines and without colour.
    pub fn report(&self) -> &str {
        &self.report
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.message)
    }
}

impl std::error::Error for Diagnostic {}
