//! The forms that recordings can be written in, at the prompt and on the command line alike.

use crate::render::listing::{View, listing};
use crate::render::style::Style;
use crate::render::{dot, html, json, latex};
use crate::trace::bounds::bounds_after;
use crate::trace::recording::{Recording, stored};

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
    /// How a file of this format starts, if rowsub wrote it.
    pub fn header(self) -> &'static str {
        match self {
            Self::Text => "typeTerm ",
            Self::Json => r#"{"format":"rowsub-trace""#,
            Self::Latex => latex::HEADER,
            Self::Html => html::HEADER,
            Self::Dot => dot::HEADER,
        }
    }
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
        TraceFormat::Dot => {
            recordings.iter().map(|recording| dot::dot(&bounds_after(recording, usize::MAX), style)).collect()
        }
    }
}

/// The types or the error that a recording ends with.
pub fn verdict(recording: &Recording, style: Style) -> String {
    recording.verdict().map(|line| format!("{}\n", style.spell(&line))).collect()
}
