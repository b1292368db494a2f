//! Converts between the editor's offsets and the engine's.
//!
//! The editor counts UTF-16 units of the text as it was typed. The engine counts bytes of its normal form.

use crate::syntax::source::{Source, Span};

/// Two of the editor's offsets.
pub type Range = [u32; 2];

/// For each byte of the editor's text, and for its end, how many units stand before it.
pub struct Offsets(Vec<u32>);

impl Offsets {
    pub fn of(text: &str) -> Self {
        let (mut units, mut count) = (Vec::with_capacity(text.len() + 1), 0);
        for c in text.chars() {
            units.extend(std::iter::repeat_n(count, c.len_utf8()));
            count += c.len_utf16() as u32;
        }
        units.push(count);
        Self(units)
    }

    pub fn range(&self, source: &Source, span: Span) -> Range {
        let bytes = source.given_span(span);
        [bytes.start, bytes.end].map(|at| self.0[at.min(self.0.len() - 1)])
    }

    /// The editor's offset for one of the engine's.
    pub fn units(&self, source: &Source, offset: u32) -> u32 {
        self.range(source, Span { start: offset, end: offset })[0]
    }

    /// The engine's offset for one of the editor's.
    pub fn offset(&self, source: &Source, units: u32) -> u32 {
        let boundaries: Vec<u32> = source.text().char_indices().map(|(at, _)| at as u32).collect();
        let index = boundaries.partition_point(|&at| self.units(source, at) < units);
        boundaries.get(index).copied().unwrap_or(source.text().len() as u32)
    }
}
