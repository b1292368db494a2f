//! The forms that recordings can be written in, at the prompt and on the command line alike.

use super::host::Refused;
use crate::render::listing::{View, listing};
use crate::render::style::Style;
use crate::render::{dot, html, json, latex};
use crate::syntax::diagnostic::quote;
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

/// The one format of `:export` that is no [`TraceFormat`].
pub const DERIVATION: &str = "derivation";

/// What `:export` takes as a format.
pub fn format_names() -> Vec<String> {
    TraceFormat::ALL.iter().map(|entry| entry.1).chain([DERIVATION]).map(str::to_owned).collect()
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

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|entry| entry.1.eq_ignore_ascii_case(name)).map(|entry| entry.0)
    }
    /// Whether a file starts as those of this format that rowsub writes.
    pub fn is_ours(self, text: &str) -> bool {
        text.starts_with(match self {
            Self::Text => {
                let first = text.trim_start_matches(['▶', '>', ' ']).split_once(' ');
                return first.is_some_and(|(word, rest)| {
                    word == EventKind::Term.word()
                        || (word == EventKind::Generalise.word() && rest.contains(" : "))
                });
            }
            Self::Json => r#"{"format":"rowsub-trace""#,
            Self::Latex => latex::HEADER,
            Self::Html => html::HEADER,
            Self::Dot => dot::HEADER,
        })
    }
}

/// What `only` depends on, in those recordings that have it. With no choice, a graph shows what is essential.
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

pub fn document(recordings: &[Recording], format: TraceFormat, view: View, style: Style) -> String {
    match format {
        TraceFormat::Text => recordings
            .iter()
            .map(|recording| listing(recording, view, style) + &verdict(recording, style))
            .collect(),
        TraceFormat::Json => json::write(&stored(recordings)),
        TraceFormat::Latex => latex::trace(recordings, view),
        TraceFormat::Html => html::html(recordings, view.detail),
        TraceFormat::Dot => dot::dot(recordings, usize::MAX, style),
    }
}

/// The types or the error that a recording ends with.
pub fn verdict(recording: &Recording, style: Style) -> String {
    recording.verdict().map(|line| format!("{}\n", style.spell(&line))).collect()
}
