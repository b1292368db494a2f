//! Text, reports, JSON, LaTeX, HTML and DOT. Everything here returns strings and does no I/O.

pub mod bounds;
pub mod derivation;
pub mod dot;
pub mod excerpt;
pub mod html;
pub mod json;
pub mod latex;
pub mod layout;
pub mod listing;
pub mod prose;
pub mod report;
mod sheet;
pub mod style;
pub mod wrap;
