//! Terms that are built in Rust.

use std::ops::Range;

use super::nested::Nested;
use super::pattern::Pattern;
use crate::syntax::literal::Literal;
use crate::syntax::term::Others;

/// A term for [`Session::infer`](crate::Session::infer). Any string will do as a name, a label or a tag.
#[derive(Clone, Debug)]
pub struct Term {
    pub(super) kind: Kind,
    pub(super) patterns: Nested<Pattern>,
    pub(super) parts: Nested<Term>,
    pub(super) span: Option<Range<usize>>,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Literal(Literal),
    Name(String),
    Function,
    Call,
    Let {
        recursive: bool,
    },
    If,
    Record(Vec<String>, Others),
    Select(String),
    Optional(String),
    /// With the path to the field.
    Extend(Vec<String>),
    Restrict(String),
    Tag(String),
    /// The first part is the matched term. Each other is the body for one pattern.
    Match,
    Tuple,
    List,
    Annotated(String),
}

impl Term {
    fn new(kind: Kind, parts: impl IntoIterator<Item = Self>) -> Self {
        Self::binding(kind, [], parts)
    }

    fn binding(
        kind: Kind,
        patterns: impl IntoIterator<Item = Pattern>,
        parts: impl IntoIterator<Item = Self>,
    ) -> Self {
        Self {
            kind,
            patterns: patterns.into_iter().collect(),
            parts: parts.into_iter().collect(),
            span: None,
        }
    }

    /// Gives the term a span, which diagnostics and [`Typing`](crate::Typing) hand back. A term with none has that of the term around it.
    #[must_use]
    pub fn at(mut self, span: Range<usize>) -> Self {
        self.span = Some(span);
        self
    }

    /// An `int`.
    pub fn int(value: i64) -> Self {
        Self::new(Kind::Literal(Literal::Int(value)), [])
    }

    /// A `float`.
    pub fn float(value: f64) -> Self {
        Self::new(Kind::Literal(Literal::Float(value.to_bits())), [])
    }

    /// A `char`.
    pub fn char(value: char) -> Self {
        Self::new(Kind::Literal(Literal::Char(value)), [])
    }

    /// `()`
    pub fn unit() -> Self {
        Self::tuple([])
    }

    /// A `bool`.
    pub fn bool(value: bool) -> Self {
        Self::new(Kind::Literal(Literal::Bool(value)), [])
    }

    /// A `string`.
    pub fn string(value: &str) -> Self {
        Self::new(Kind::Literal(Literal::Str(value.into())), [])
    }

    /// A name of the term itself, of the session or of the prelude, such as `(+)` or `List.map`.
    pub fn name(name: &str) -> Self {
        Self::new(Kind::Name(name.into()), [])
    }

    /// `fun parameter -> body`
    pub fn function(parameter: &str, body: Self) -> Self {
        Self::function_pattern(Pattern::name(parameter), body)
    }

    /// `fun pattern -> body`
    pub fn function_pattern(pattern: Pattern, body: Self) -> Self {
        Self::binding(Kind::Function, [pattern], [body])
    }

    /// `self argument`
    pub fn call(self, argument: Self) -> Self {
        Self::new(Kind::Call, [self, argument])
    }

    /// `let name = value in body`
    pub fn let_in(name: &str, value: Self, body: Self) -> Self {
        Self::let_pattern(Pattern::name(name), value, body)
    }

    /// `let pattern = value in body`
    pub fn let_pattern(pattern: Pattern, value: Self, body: Self) -> Self {
        Self::binding(Kind::Let { recursive: false }, [pattern], [value, body])
    }

    /// `let rec name = value in body`
    pub fn let_rec(name: &str, value: Self, body: Self) -> Self {
        Self::let_rec_pattern(Pattern::name(name), value, body)
    }

    /// `let rec name = value in body`, where the name has a span. The pattern must be just a name.
    pub fn let_rec_pattern(name: Pattern, value: Self, body: Self) -> Self {
        Self::binding(Kind::Let { recursive: true }, [name], [value, body])
    }

    /// `if test then yes else no`
    pub fn if_else(test: Self, yes: Self, no: Self) -> Self {
        Self::new(Kind::If, [test, yes, no])
    }

    /// `{label = value; …}`
    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::literal(fields, Others::Unknown)
    }

    /// `#{label = value; …}`, which is known to have no other field.
    pub fn exact_record<'a>(fields: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::literal(fields, Others::Missing)
    }

    fn literal<'a>(fields: impl IntoIterator<Item = (&'a str, Self)>, others: Others) -> Self {
        let (labels, values): (_, Vec<_>) =
            fields.into_iter().map(|(label, value)| (label.to_owned(), value)).unzip();
        Self::new(Kind::Record(labels, others), values)
    }

    /// `self.label`
    pub fn select(self, label: &str) -> Self {
        Self::new(Kind::Select(label.into()), [self])
    }

    /// `self.label ? default`
    pub fn select_or(self, label: &str, default: Self) -> Self {
        Self::new(Kind::Optional(label.into()), [self, default])
    }

    /// `self.?label`
    pub fn select_option(self, label: &str) -> Self {
        Self::new(Kind::Optional(label.into()), [self])
    }

    /// `self with {label = value}`
    pub fn with(self, label: &str, value: Self) -> Self {
        self.with_path([label], value)
    }

    /// `self with {a.b = value}`, which updates a field of an inner record.
    pub fn with_path<'a>(self, path: impl IntoIterator<Item = &'a str>, value: Self) -> Self {
        Self::new(Kind::Extend(path.into_iter().map(str::to_owned).collect()), [self, value])
    }

    /// `self without label`
    pub fn without(self, label: &str) -> Self {
        Self::new(Kind::Restrict(label.into()), [self])
    }

    /// `Tag payload`. The tag has no backquote.
    pub fn tag(tag: &str, payload: Self) -> Self {
        Self::new(Kind::Tag(tag.into()), [payload])
    }

    /// `match self with Tag name -> body | …`. An arm with no tag is a catch-all.
    pub fn matching<'a>(self, arms: impl IntoIterator<Item = (Option<&'a str>, &'a str, Self)>) -> Self {
        self.match_patterns(arms.into_iter().map(|(tag, name, body)| {
            let pattern = tag.into_iter().fold(Pattern::name(name), |name, tag| Pattern::tag(tag, name));
            (Pattern { span: body.span.clone(), ..pattern }, body)
        }))
    }

    /// `match self with pattern -> body | …`
    pub fn match_patterns(self, arms: impl IntoIterator<Item = (Pattern, Self)>) -> Self {
        let (patterns, bodies): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
        Self::binding(Kind::Match, patterns, [self].into_iter().chain(bodies))
    }

    /// `(a, b, …)`. With no parts it is `()`, and with one it is that part.
    pub fn tuple(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut tuple = Self::new(Kind::Tuple, parts);
        let is_single = tuple.parts.len() == 1;
        tuple.parts.0.pop_if(|_| is_single).unwrap_or(tuple)
    }

    /// `[a; b; …]`
    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Kind::List, items)
    }

    /// `(self : ty)`, where `ty` is a type in rowsub's notation, such as `'a list -> int`. Its variables mean "for
    /// every type". An error in it has the span of the annotated term.
    pub fn annotated(self, ty: &str) -> Self {
        Self::new(Kind::Annotated(ty.into()), [self])
    }
}
