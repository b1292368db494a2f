//! The lines of `rowsub check --format json`. Keys may be added, never changed.

use serde::Serialize;

use crate::syntax::diagnostic::{MarkRole, Problem};
use crate::syntax::lexer::is_unprintable;
use crate::syntax::source::{Position, Sources};
use crate::trace::recording::Outcome;

#[derive(Serialize)]
struct Line<'a> {
    name: Option<&'a str>,
    #[serde(rename = "type")]
    ty: Option<&'a str>,
    error: Option<Error<'a>>,
    /// Only for a statement that defines several names.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    bindings: &'a [Outcome],
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    shortened: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    provisional: bool,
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
}

#[derive(Serialize)]
struct Label<'a> {
    role: &'static str,
    message: &'a str,
    file: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

pub fn success(outcomes: &[Outcome], provisional: bool) -> String {
    let first = outcomes.first();
    write(&Line {
        name: first.and_then(|first| first.name.as_deref()),
        ty: first.map(|first| first.ty.as_str()),
        error: None,
        bindings: if outcomes.len() > 1 { outcomes } else { &[] },
        shortened: outcomes.iter().any(|outcome| outcome.shortened),
        provisional,
    })
}

pub fn failure(name: Option<&str>, problem: &Problem, sources: &Sources) -> String {
    let labels = problem.marks.iter().map(|mark| {
        let source = &sources[mark.place.source];
        let (Position { line, column }, end) =
            (source.position(mark.place.span.start), source.position(mark.place.span.end));
        let role = match mark.role {
            MarkRole::Origin => "origin",
            MarkRole::Flow => "flow",
            MarkRole::Fault => "fault",
        };
        Label {
            role,
            message: &mark.message,
            file: &source.name,
            line,
            column,
            end_line: end.line,
            end_column: end.column,
        }
    });
    let source = &sources[problem.place.source];
    let Position { line, column } = source.position(problem.place.span.start);
    let (kind, message, help) = (problem.kind.as_str(), &problem.message, problem.help.as_deref());
    let error = Error { kind, message, line, column, file: &source.name, labels: labels.collect(), help };
    write(&Line { name, ty: None, error: Some(error), bindings: &[], shortened: false, provisional: false })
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
