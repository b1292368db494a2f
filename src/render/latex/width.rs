//! The width of a figure, as the user gives it: `240pt`, `8.5cm`, `column` or `page`.

use std::fmt;
use std::str::FromStr;

use crate::syntax::diagnostic::quote;

/// In TeX's points, of which an inch has 72.27.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Width(pub(super) f32);

#[derive(Debug, thiserror::Error)]
pub enum BadWidth {
    #[error("{} is not a width; write a length such as 395pt, 12cm, 120mm or 5in, or `column` or `page`", quote(.0))]
    Unreadable(String),
    #[error("a width must be from {NARROWEST}pt to {WIDEST}pt, and {} is not; a number with no unit is in points", quote(.0))]
    OutOfRange(String),
}

/// A narrower line has no room for a deeply indented step, or for a judgement beside its rule's name.
const NARROWEST: f32 = 180.0;
/// About a poster's width. TeX's own limit is 16,383 pt, and its macros add lengths up.
const WIDEST: f32 = 3000.0;

impl Width {
    /// One of the two columns of an ACM or IEEE paper.
    pub const COLUMN: Self = Self(240.0);
    /// The text of LaTeX's `article` class. Most journals' pages are a little wider.
    pub const PAGE: Self = Self(345.0);
}

impl FromStr for Width {
    type Err = BadWidth;

    fn from_str(text: &str) -> Result<Self, BadWidth> {
        let number = text.trim().trim_end_matches(char::is_alphabetic);
        let length = |unit: f32| number.trim().parse::<f32>().ok().map(|count| count * unit);
        let points = match (number, text.trim()[number.len()..].to_ascii_lowercase().as_str()) {
            ("", "column") => Some(Self::COLUMN.0),
            ("", "page") => Some(Self::PAGE.0),
            (_, "" | "pt") => length(1.0),
            (_, "mm") => length(72.27 / 25.4),
            (_, "cm") => length(72.27 / 2.54),
            (_, "in") => length(72.27),
            _ => None,
        };
        match points {
            Some(points) if (NARROWEST..=WIDEST).contains(&points) => Ok(Self(points)),
            Some(_) => Err(BadWidth::OutOfRange(text.into())),
            None => Err(BadWidth::Unreadable(text.into())),
        }
    }
}

impl fmt::Display for Width {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}pt", (self.0 * 100.0).round() / 100.0)
    }
}
