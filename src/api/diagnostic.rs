//! Errors and warnings, as the library gives them.

use std::fmt;
use std::ops::Range;

use crate::render::report::report;
use crate::render::style::Style;
use crate::syntax::diagnostic::{ErrorKind, MarkRole, Problem};
use crate::syntax::reader::Reader;

/// An error or a warning in one statement. `Display` gives its message.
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
    /// Boxed, so that a `Result` with a diagnostic stays small.
    more: Box<More>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct More {
    report: String,
    source: String,
    span: Range<usize>,
    edits: Vec<Edit>,
}

/// A change to a text that a diagnostic's help proposes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// Which text, as [`Label::source`] names them. It may be an earlier one than the diagnostic's own.
    pub source: String,
    /// The bytes to replace, in the text as that was given. An empty range is an insertion.
    pub span: Range<usize>,
    /// What to put there.
    pub replacement: String,
}

/// A remark about one place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// What happens there.
    pub message: String,
    /// Which text or term: `<input 1>` is the first that the session was given.
    pub source: String,
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1 and in characters.
    pub column: usize,
    /// The line of its end.
    pub end_line: usize,
    /// The column just past its end.
    pub end_column: usize,
    /// Its bytes in the text as that was given. For a built term this is the span that the caller gave, and
    /// lines and columns mean nothing.
    pub span: Range<usize>,
    /// Its part in the story.
    pub role: Role,
}

/// The part that a place plays in an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Where the value was made, or the first of two places that disagree.
    Origin,
    /// A place on the value's way.
    Flow,
    /// Where it goes wrong.
    Fault,
}

impl Diagnostic {
    pub(super) fn new(problem: &Problem, reader: &Reader) -> Self {
        let sources = &reader.sources;
        let labels = problem.marks.iter().map(|mark| {
            let (source, span) = (&sources[mark.place.source], mark.place.span);
            let (start, end) = (source.position(span.start), source.position(span.end));
            let role = match mark.role {
                MarkRole::Origin => Role::Origin,
                MarkRole::Flow => Role::Flow,
                MarkRole::Fault => Role::Fault,
            };
            let (line, column, end_line, end_column) = (start.line, start.column, end.line, end.column);
            Label {
                message: mark.message.clone(),
                source: source.name.clone(),
                line,
                column,
                end_line,
                end_column,
                span: source.given_span(span),
                role,
            }
        });
        // A term that was built in Rust has no text to edit.
        let edits = problem.edits.iter().map(|edit| (edit, &sources[edit.place.source]));
        let edits = edits.filter(|(_, source)| !source.text().is_empty()).map(|(edit, source)| Edit {
            source: source.name.clone(),
            span: source.given_span(edit.place.span),
            replacement: edit.replacement.clone(),
        });
        let source = &sources[problem.place.source];
        let (position, span) =
            (source.position(problem.place.span.start), source.given_span(problem.place.span));
        Self {
            kind: problem.kind,
            message: problem.message.clone(),
            line: position.line,
            column: position.column,
            labels: labels.collect(),
            help: problem.help.clone(),
            more: Box::new(More {
                report: report(problem, problem.kind.is_warning(), sources, Style::default()),
                source: source.name.clone(),
                span,
                edits: edits.collect(),
            }),
        }
    }

    /// The report that the prompt would draw, with its source lines and without colour.
    pub fn report(&self) -> &str {
        &self.more.report
    }

    /// What [`Self::help`] proposes, if that is an edit. Several are alternatives: make only one of them.
    pub fn edits(&self) -> &[Edit] {
        &self.more.edits
    }

    /// The text or term that holds its statement, as [`Label::source`] names them.
    pub fn source_name(&self) -> &str {
        &self.more.source
    }

    /// Its main place, which is inside its statement, as [`Label::span`] gives them.
    pub fn span(&self) -> Range<usize> {
        self.more.span.clone()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.message)
    }
}

impl std::error::Error for Diagnostic {}
