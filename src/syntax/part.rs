//! A term or a pattern, for code that treats the two alike.

use super::pattern::PatternId;
use super::source::Span;
use super::term::{TermId, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Term(TermId),
    Pattern(PatternId),
}

impl Part {
    pub fn span(self, tree: &Tree) -> Span {
        match self {
            Self::Term(id) => tree.terms[id].span,
            Self::Pattern(id) => tree.patterns[id].span,
        }
    }
}

impl From<TermId> for Part {
    fn from(id: TermId) -> Self {
        Self::Term(id)
    }
}

impl From<PatternId> for Part {
    fn from(id: PatternId) -> Self {
        Self::Pattern(id)
    }
}
