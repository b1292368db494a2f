//! Patterns.

use smallvec::SmallVec;

use super::literal::Literal;
use super::names::{Label, Name};
use super::source::Spanned;
use super::term::TermId;
use super::written::{Entry, WrittenId};
use crate::base::arena::{Arena, Id};

pub type PatternId = Id<Spanned<Pattern>>;
pub type Patterns = Arena<Spanned<Pattern>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Name(Binder),
    /// A `_` that binds nothing. Alone, or inside records and one tag, `_` is an ordinary name.
    Any,
    Literal(Literal),
    /// `'a'..'z'`
    Range(char, char),
    Tag(Tag, Option<PatternId>),
    /// `()` has no parts.
    Tuple(Vec<PatternId>),
    List(Vec<PatternId>),
    Cons(PatternId, PatternId),
    /// With the name after `..`, which gets the other fields.
    Record(Vec<Entry<PatternId>>, Option<PatternId>),
    /// A name for an optional field, and its default: `{port ? 80}`. It stands only as an entry of a record.
    Default(PatternId, TermId),
    Or(Vec<PatternId>),
    /// The second is a name.
    As(PatternId, PatternId),
    Annotate(PatternId, WrittenId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Binder {
    pub name: Name,
    /// In a later alternative of an or-pattern: the leftmost binder of the same name, which its uses refer to.
    pub first: Option<PatternId>,
    /// Whether something in its statement refers to it.
    pub is_used: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tag {
    pub label: Label,
    /// Whether it was written without its backquote.
    pub is_bare: bool,
}

impl Pattern {
    pub fn name(name: Name) -> Self {
        Self::Name(Binder { name, first: None, is_used: false })
    }

    /// The patterns directly inside it, left to right.
    pub fn parts(&self) -> SmallVec<[PatternId; 4]> {
        match self {
            Self::Name(_) | Self::Any | Self::Literal(_) | Self::Range(..) | Self::Tag(_, None) => {
                SmallVec::new()
            }
            Self::Tag(_, Some(inner)) | Self::Annotate(inner, _) | Self::Default(inner, _) => {
                smallvec::smallvec![*inner]
            }
            Self::Cons(first, second) | Self::As(first, second) => smallvec::smallvec![*first, *second],
            Self::Tuple(parts) | Self::List(parts) | Self::Or(parts) => parts[..].into(),
            Self::Record(entries, rest) => entries.iter().map(|entry| entry.value).chain(*rest).collect(),
        }
    }
}

/// A pattern and all inside it, outermost and leftmost first.
pub fn walk(patterns: &Patterns, root: PatternId) -> impl Iterator<Item = PatternId> {
    let (mut next, mut pending) = (Some(root), Vec::new());
    std::iter::from_fn(move || {
        let id = next.take().or_else(|| pending.pop())?;
        if !matches!(patterns[id].node, Pattern::Name(_)) {
            pending.extend(patterns[id].node.parts().into_iter().rev());
        }
        Some(id)
    })
}
