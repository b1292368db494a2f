//! The lines of `--format json`. Keys may be added, never changed.

use serde::Serialize;

use crate::syntax::diagnostic::{ErrorKind, MarkRole, Problem};
use crate::syntax::lexer::is_unprintable;
use crate::syntax::source::{Place, Position, Sources};

/// What is said of one statement.
#[derive(Default)]
pub struct Statement<'a> {
    /// The name that it was meant to define, if it failed.
    pub intended: Option<&'a str>,
    pub bindings: Vec<Binding>,
    pub declares: Vec<&'a str>,
    pub provisional: bool,
    pub error: Option<&'a Problem>,
    pub warnings: &'a [Problem],
}

#[derive(Serialize)]
pub struct Binding {
    pub name: Option<String>,
    #[serde(rename = "type")]
    pub ty: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub shortened: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unsimplified: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub display: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instance: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
}

#[derive(Serialize)]
struct Line<'a> {
    name: Option<&'a str>,
    #[serde(rename = "type")]
    ty: Option<&'a str>,
    error: Option<Error<'a>>,
    /// Only for a statement that defines several names.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    bindings: &'a [Binding],
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    shortened: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unsimplified: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    provisional: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    display: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    instance: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<&'a str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    declares: &'a [&'a str],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<Error<'a>>,
}

#[derive(Serialize)]
struct Error<'a> {
    kind: &'static str,
    message: &'a str,
    line: usize,
    column: usize,
    file: &'a str,
    labels: Vec<Label<'a>>,
    help: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Label<'a> {
    role: &'static str,
    message: &'a str,
    #[serde(flatten)]
    range: Range<'a>,
}

#[derive(Serialize)]
struct Edit<'a> {
    replacement: &'a str,
    #[serde(flatten)]
    range: Range<'a>,
}

#[derive(Serialize)]
struct Range<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

pub fn line(statement: &Statement<'_>, sources: &Sources) -> String {
    let (bindings, first) = (&statement.bindings[..], statement.bindings.first());
    write(&Line {
        name: first.map_or(statement.intended, |first| first.name.as_deref()),
        ty: first.map(|first| first.ty.as_str()),
        error: statement.error.map(|problem| error(problem, sources)),
        bindings: if bindings.len() > 1 { bindings } else { &[] },
        shortened: bindings.iter().any(|binding| binding.shortened),
        unsimplified: bindings.iter().any(|binding| binding.unsimplified),
        provisional: statement.provisional,
        display: first.and_then(|first| first.display.as_deref()),
        instance: first.and_then(|first| first.instance.as_deref()),
        value: first.and_then(|first| first.value.as_deref()),
        declares: &statement.declares,
        warnings: statement.warnings.iter().map(|warning| error(warning, sources)).collect(),
    })
}

fn error<'a>(problem: &'a Problem, sources: &'a Sources) -> Error<'a> {
    let labels = problem.marks.iter().map(|mark| {
        let role = match mark.role {
            MarkRole::Origin => "origin",
            MarkRole::Flow => "flow",
            MarkRole::Fault => "fault",
        };
        Label { role, message: &mark.message, range: range(mark.place, sources) }
    });
    let edits = problem
        .edits
        .iter()
        .map(|edit| Edit { replacement: &edit.replacement, range: range(edit.place, sources) });
    let Range { file, line, column, .. } = range(problem.place, sources);
    let kind = if problem.kind == ErrorKind::Runtime { "run" } else { problem.kind.as_str() };
    let (message, help) = (&problem.message, problem.help.as_deref());
    Error { kind, message, line, column, file, labels: labels.collect(), help, edits: edits.collect() }
}

fn range(place: Place, sources: &Sources) -> Range<'_> {
    let source = &sources[place.source];
    let (Position { line, column }, end) =
        (source.position(place.span.start), source.position(place.span.end));
    Range { file: &source.name, line, column, end_line: end.line, end_column: end.column }
}

/// One line of JSON that is also safe to show: serde leaves the C1 controls and bidirectional marks raw.
pub fn write(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).unwrap_or_default();
    escape_where(json, |c| c > '~' && is_unprintable(c)) + "\n"
}

/// Respells characters of the Basic Multilingual Plane as `\uXXXX`.
pub fn escape_where(json: String, wanted: impl Fn(char) -> bool) -> String {
    if !json.contains(&wanted) {
        return json;
    }
    let mut escaped = String::with_capacity(json.len());
    json.chars().for_each(|c| {
        if wanted(c) { escaped += &format!("\\u{:04x}", u32::from(c)) } else { escaped.push(c) }
    });
    escaped
}
