//! The texts that a session has read, and places in them.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use super::decode::normalise;
use super::given::Given;
use super::lexer::Lexer;
use crate::base::arena::{Arena, Id};

pub type SourceId = Id<Arc<Source>>;

/// Every input that a binding or a diagnostic may still point into.
pub type Sources = Arena<Arc<Source>>;

/// A file or an input. Spans refer to its normal form, in which line ends are `\n` and accents are composed.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    /// No other source of this process has the same.
    pub serial: u64,
    text: Cow<'static, str>,
    /// The text as it was given, if that differs.
    given: Option<Given>,
    /// For a term that was built in Rust, which has no text: the caller's span for each start of one of ours.
    built: Vec<Range<usize>>,
    line_starts: OnceLock<Vec<u32>>,
}

/// A range of bytes in one source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Spanned<T> {
    pub node: T,
    pub span: Span,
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
    pub fn new(name: impl Into<String>, text: String) -> Arc<Self> {
        let (text, given) = match normalise(&text) {
            normal if normal.len() == text.len() && normal == text => (text, None),
            normal => (normal.into_owned(), Some(Given::new(&text))),
        };
        Arc::new(Self { given, ..Self::normal(name, text.into()) })
    }

    /// A source whose text is in normal form already.
    pub fn normal(name: impl Into<String>, text: Cow<'static, str>) -> Self {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        Self { name: name.into(), serial, text, given: None, built: Vec::new(), line_starts: OnceLock::new() }
    }

    pub fn built(name: String, spans: Vec<Range<usize>>) -> Self {
        Self { built: spans, ..Self::normal(name, "".into()) }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Adds the lines that have arrived on a pipe.
    pub fn append(&mut self, given: &str) {
        let more = &*normalise(given);
        if self.given.is_some() || more != given {
            self.given.get_or_insert_with(|| Given::new(&self.text)).append(given);
        }
        if let Some(starts) = self.line_starts.get_mut() {
            starts.extend(starts_after_newlines(more, self.text.len()));
        }
        self.text.to_mut().push_str(more);
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// Where an operator stands in the span between its operands, which may also hold brackets and comments.
    pub fn find_operator(&self, operator: &str, between: Span) -> Option<Span> {
        let text = &self.text[..between.end as usize];
        let mut starts = Lexer::new(text, between.start as usize).map(|lexeme| lexeme.span.start as usize);
        starts
            .find(|&start| text[start..].starts_with(operator))
            .map(|start| Span::new(start..start + operator.len()))
    }

    /// A span together with the pairs of parentheses that stand directly around it.
    pub fn with_parentheses(&self, mut span: Span) -> Span {
        while let Some(before) = self.text[..span.start as usize].trim_end().strip_suffix('(')
            && let Some(after) = self.text[span.end as usize..].trim_start().strip_prefix(')')
        {
            span = Span::new(before.len()..self.text.len() - after.len());
        }
        span
    }

    /// Where an offset stands in the text as it was given.
    pub fn position(&self, offset: u32) -> Position {
        let (line, _, before) = self.locate(offset);
        Position { line, column: before.chars().count() + 1 }
    }

    /// The bytes in the text as it was given.
    pub fn given_span(&self, span: Span) -> Range<usize> {
        let [start, end] = [span.start, span.end]
            .map(|offset| self.locate(offset))
            .map(|(_, start, before)| start + before.len());
        self.built.get(span.start as usize).cloned().unwrap_or(start..end)
    }

    /// An offset's line; and in the text as it was given, where that starts and what stands before the offset.
    pub fn locate(&self, offset: u32) -> (usize, usize, &str) {
        let line = self.line_of(offset);
        let start = self.line_span(line).start;
        let before = self.slice(Span { start, end: offset });
        let (start, before) =
            self.given.as_ref().map_or((start as usize, before), |given| given.prefix(line, before));
        (line, start, before)
    }

    /// The offset that has `column` units before it on a line of the text as it was given.
    pub fn offset(&self, line: usize, column: usize, units: impl Fn(&str) -> usize) -> u32 {
        let span = self.line_span(line.max(1));
        let boundaries: Vec<u32> =
            self.slice(span).char_indices().map(|(at, _)| span.start + at as u32).collect();
        boundaries
            .get(boundaries.partition_point(|&at| units(self.locate(at).2) < column))
            .copied()
            .unwrap_or(span.end)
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

impl Place {
    /// The empty place just before it, where an edit can insert text.
    pub fn start(self) -> Self {
        Span { end: self.span.start, ..self.span }.of(self.source)
    }

    pub fn contains(self, inner: Self) -> bool {
        self.source == inner.source && self.span.contains(inner.span)
    }
}

impl Span {
    pub fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    /// The empty span at an offset.
    pub fn at(offset: u32) -> Self {
        Self { start: offset, end: offset }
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
