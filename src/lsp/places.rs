//! Between rowsub's places and the protocol's positions.

use lsp_types::{Position, Range};

use crate::syntax::source::{Source, Span};

/// What a position's column counts.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub const ALL: [Self; 3] = [Self::Utf8, Self::Utf16, Self::Utf32];

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn units(self, c: char) -> usize {
        match self {
            Self::Utf8 => c.len_utf8(),
            Self::Utf16 => c.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    fn length(self, text: &str) -> usize {
        text.chars().map(|c| self.units(c)).sum()
    }

    pub fn position(self, source: &Source, offset: u32) -> Position {
        let (line, _, before) = source.locate(offset);
        Position::new(line as u32 - 1, self.length(before) as u32)
    }

    pub fn range(self, source: &Source, span: Span) -> Range {
        Range::new(self.position(source, span.start), self.position(source, span.end))
    }

    pub fn offset(self, source: &Source, position: Position) -> u32 {
        source.offset(position.line as usize + 1, position.character as usize, |before| self.length(before))
    }

    /// The byte of the client's own text that a position stands at.
    pub fn byte(self, text: &str, position: Position) -> usize {
        let bytes = text.as_bytes();
        let mut ends = (0..bytes.len())
            .filter(|&at| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')));
        let start = position
            .line
            .checked_sub(1)
            .map_or(0, |line| ends.nth(line as usize).map_or(text.len(), |end| end + 1));
        let mut column = 0;
        let is_there = |&(_, c): &(usize, char)| {
            column += self.units(c);
            column > position.character as usize || c == '\n' || c == '\r'
        };
        text[start..].char_indices().find(is_there).map_or(text.len(), |(at, _)| start + at)
    }
}
