//! The forms that recordings can be written in, at the prompt and on the command line alike.

use super::host::{Done, Refused};
use crate::render::latex::{Rules, Width};
use crate::render::listing::{View, listing};
use crate::render::style::Style;
use crate::render::{dot, html, json, latex};
use crate::session::{Engine, Query};
use crate::syntax::diagnostic::{listed, quote};
use crate::trace::recording::{EventKind, Recording, stored};
use crate::trace::slice::{essential, slice};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceFormat {
    Text,
    Json,
    Latex,
    Html,
    Dot,
}

/// What `:export` can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Trace(TraceFormat),
    /// The derivation, as LaTeX.
    Derivation(Rules),
}

/// What an export shows, and how.
#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    /// The subject of a slice.
    pub only: Option<&'a str>,
    pub view: View,
    pub width: Option<Width>,
    pub style: Style,
}

impl Format {
    pub fn all() -> impl Iterator<Item = (Self, &'static str)> {
        let derivations = [(Rules::Plain, "derivation"), (Rules::Mathpartir, "mathpartir")];
        let traces = TraceFormat::ALL.into_iter().map(|(format, name, _)| (Self::Trace(format), name));
        traces.chain(derivations.map(|(rules, name)| (Self::Derivation(rules), name)))
    }

    pub fn named(name: &str) -> Result<Self, Refused> {
        Self::all().find(|entry| entry.1.eq_ignore_ascii_case(name)).map(|entry| entry.0).ok_or_else(|| {
            let names: Vec<String> = Self::all().map(|entry| entry.1.into()).collect();
            Refused::Message(format!("no format {}; there are {}", quote(name), listed(&names, "and")))
        })
    }

    /// The trace or the derivation of a statement, as the text of a file.
    pub fn write(self, engine: &mut Engine, query: Query, options: Options<'_>) -> Result<String, Refused> {
        check_width(options.width, matches!(self, Self::Trace(TraceFormat::Latex) | Self::Derivation(_)))?;
        Ok(match self {
            Self::Trace(format) => {
                document(&sliced(vec![engine.trace(query)?.0], options.only, format)?, format, options)
            }
            Self::Derivation(rules) => latex::derivations(&[engine.derive(query)?], rules, options.width),
        })
    }

    /// Whether a file starts as those of this format that rowsub writes.
    pub fn is_ours(self, text: &str) -> bool {
        text.starts_with(match self {
            Self::Trace(TraceFormat::Text) => {
                let first = text.trim_start_matches(['▶', '>', ' ']).split_once(' ');
                return first.is_some_and(|(word, rest)| {
                    word == EventKind::Term.word()
                        || (word == EventKind::Generalise.word() && rest.contains(" : "))
                });
            }
            Self::Trace(TraceFormat::Json) => r#"{"format":"rowsub-trace""#,
            Self::Trace(TraceFormat::Latex) | Self::Derivation(_) => latex::HEADER,
            Self::Trace(TraceFormat::Html) => html::HEADER,
            Self::Trace(TraceFormat::Dot) => dot::HEADER,
        })
    }
}

/// Refuses a width that would have no effect.
pub fn check_width(width: Option<Width>, is_latex: bool) -> Done {
    if width.is_some() && !is_latex {
        return Err(Refused::Message("`--width` is only for the formats that give LaTeX".into()));
    }
    Ok(())
}

impl TraceFormat {
    /// Each with its name and its meaning.
    pub const ALL: [(Self, &str, &str); 5] = [
        (Self::Text, "text", "The indented listing"),
        (Self::Json, "json", "The recording itself, for `rowsub replay`"),
        (Self::Latex, "latex", "A document for pdflatex"),
        (Self::Html, "html", "One page to step through in a browser"),
        (Self::Dot, "dot", "The final bounds, for Graphviz"),
    ];
}

/// The slice for `only`, of those recordings that have such a thing. Without `only` they stay whole, except that a
/// large graph for Graphviz is cut down to what its result depends on.
pub fn sliced(
    recordings: Vec<Recording>,
    only: Option<&str>,
    format: TraceFormat,
) -> Result<Vec<Recording>, Refused> {
    let Some(only) = only else {
        return Ok(if format == TraceFormat::Dot {
            recordings.iter().map(essential).collect()
        } else {
            recordings
        });
    };
    let slices: Vec<Recording> = recordings.iter().filter_map(|recording| slice(recording, only)).collect();
    if slices.is_empty() {
        return Err(Refused::Message(format!(
            "{} is no variable, label, subterm or clash of this trace",
            quote(only)
        )));
    }
    Ok(slices)
}

/// Recordings as the text of a file.
pub fn document(recordings: &[Recording], format: TraceFormat, options: Options<'_>) -> String {
    let Options { view, width, style, .. } = options;
    match format {
        TraceFormat::Text => recordings
            .iter()
            .map(|recording| listing(recording, view, style) + &verdict(recording, style))
            .collect(),
        TraceFormat::Json => json::write(&stored(recordings)),
        TraceFormat::Latex => latex::trace(recordings, view, width),
        TraceFormat::Html => html::html(recordings, view.detail),
        TraceFormat::Dot => dot::dot(recordings, usize::MAX, style),
    }
}

/// The types or the error that a recording ends with.
pub fn verdict(recording: &Recording, style: Style) -> String {
    recording.verdict().map(|line| format!("{}\n", style.spell(&line))).collect()
}
