//! Patterns that are built in Rust.

use std::ops::Range;

use super::nested::Nested;
use super::term::Term;

/// What a function, a `let` or an arm of a match binds. Unlike a plain `&str`, it can have a span and an annotation.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub(super) kind: PatternKind,
    pub(super) parts: Nested<Pattern>,
    /// It holds one term if the kind is `Default`, and otherwise none.
    pub(super) default: Nested<Term>,
    pub(super) span: Option<Range<usize>>,
}

#[derive(Clone, Debug)]
pub(super) enum PatternKind {
    Name(String),
    Tag(String),
    Tuple,
    /// There is a part for each label, and perhaps one more for the rest.
    Record(Vec<String>),
    Default,
    Annotated(String),
}

impl Pattern {
    fn new(kind: PatternKind, parts: impl IntoIterator<Item = Self>) -> Self {
        Self { kind, parts: parts.into_iter().collect(), default: Nested::default(), span: None }
    }

    /// Gives the pattern a span. One with none has the span of the pattern or term around it.
    #[must_use]
    pub fn at(mut self, span: Range<usize>) -> Self {
        self.span = Some(span);
        self
    }

    /// A name, which takes any value.
    pub fn name(name: &str) -> Self {
        Self::new(PatternKind::Name(name.into()), [])
    }

    /// `Tag payload`. The tag has no backquote.
    pub fn tag(tag: &str, payload: Self) -> Self {
        Self::new(PatternKind::Tag(tag.into()), [payload])
    }

    /// `(a, b, …)`. With no parts it is `()`, and with one it is that part.
    pub fn tuple(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut tuple = Self::new(PatternKind::Tuple, parts);
        let is_single = tuple.parts.len() == 1;
        tuple.parts.0.pop_if(|_| is_single).unwrap_or(tuple)
    }

    /// `{label = pattern; …; ..rest}`. If there is a `rest`, it must be a name, and gets the other fields.
    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Self)>, rest: Option<Self>) -> Self {
        let (labels, parts): (_, Vec<_>) =
            fields.into_iter().map(|(label, part)| (label.to_owned(), part)).unzip();
        Self::new(PatternKind::Record(labels), parts.into_iter().chain(rest))
    }

    /// `name ? default`, for an optional field. `self` must be a name, and the result a field of [`Self::record`].
    pub fn or_default(self, default: Term) -> Self {
        Self { default: Nested(vec![default]), ..Self::new(PatternKind::Default, [self]) }
    }

    /// `(self : ty)`, where `ty` is a type in rowsub's notation. Its variables are inferred.
    pub fn annotated(self, ty: &str) -> Self {
        Self::new(PatternKind::Annotated(ty.into()), [self])
    }
}
