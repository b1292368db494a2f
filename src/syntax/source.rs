//! The texts that a session has read, and places in them.

use std::cell::OnceCell;
use std::ops::Range;

use crate::base::arena::{Arena, Id};

pub type SourceId = Id<Source>;

/// Every input so far. They are all kept, as diagnostics point into earlier ones.
pub type Sources = Arena<Source>;

/// A file or an input, already normalised: line ends are `\n` and accents are composed.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    text: String,
    line_starts: OnceCell<Vec<u32>>,
}

/// A range of bytes in one source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

/// A span together with its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub source: SourceId,
    pub span: Span,
}

/// A line and a column, both from 1, the column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Source {
    pub fn new(name: impl Into<String>, text: String) -> Self {
        Self { name: name.into(), text, line_starts: OnceCell::new() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Adds what has arrived on a pipe.
    pub fn append(&mut self, more: &str) {
        if let Some(starts) = self.line_starts.get_mut() {
            starts.extend(starts_after_newlines(more, self.text.len()));
        }
        self.text.push_str(more);
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_of(offset);
        let before = Span { start: self.line_span(line).start, end: offset };
        Position { line, column: self.slice(before).chars().count() + 1 }
    }

    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The span of a line, without its line end. A line past the last is empty.
    pub fn line_span(&self, line: usize) -> Span {
        let (starts, len) = (self.line_starts(), self.text.len() as u32);
        let start = starts.get(line - 1).copied().unwrap_or(len);
        Span { start, end: starts.get(line).map_or(len, |next| next - 1) }
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| [0].into_iter().chain(starts_after_newlines(&self.text, 0)).collect())
    }
}

fn starts_after_newlines(text: &str, base: usize) -> impl Iterator<Item = u32> {
    text.match_indices('\n').map(move |(at, _)| (base + at + 1) as u32)
}

impl Span {
    pub fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub fn contains(self, inner: Self) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    pub fn of(self, source: SourceId) -> Place {
        Place { source, span: self }
    }
}
