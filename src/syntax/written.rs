//! Types as they are written: what the parser reads and the printer writes.
//!
//! Types, fields and tails share one grammar. Kinds and polarity are checked later, where the
//! message can say more than "unexpected token".

use smallvec::SmallVec;

use super::constructor::{Head, Variance};
use super::source::{Span, Spanned};
use crate::base::arena::{Arena, Id};
use crate::syntax::names::{Label, Name};

pub type WrittenId = Id<Spanned<Written>>;
pub type WrittenTypes = Arena<Spanned<Written>>;
pub type Children = SmallVec<[WrittenId; 2]>;

#[derive(Clone, Debug, PartialEq)]
pub enum Written {
    Con(Head, Children),
    /// A built-in type, a declared one or an equation's, with its arguments.
    Named(Name, Children),
    /// `_`, a part to infer.
    Hole,
    /// `body where t1 = … and t2 = …`
    Where(WrittenId, Vec<(Name, WrittenId)>),
    /// The name of a printed equation: `t1`, `t2` …
    Equation(u32),
    Top,
    Bottom,
    Abs,
    /// `maybe τ`. With `⊥` inside it is written `none`.
    Maybe(WrittenId),
    Var(Variable),
    Join(Vec<WrittenId>),
    Meet(Vec<WrittenId>),
    /// `body as 'a`
    Rec(WrittenId, Variable),
    Row(Shape, Vec<Entry<WrittenId>>, Option<WrittenId>),
    /// What a shortened type leaves out.
    Elided,
}

/// `label = value`, `label: value`. The span is the label's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry<T> {
    pub label: Label,
    pub span: Span,
    pub value: T,
}

/// `('a, 'b) name = body`. With no body it is an abstract type.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Name,
    pub span: Span,
    pub parameters: Vec<Parameter>,
    pub body: Option<WrittenId>,
}

/// A parameter of a declaration: `'a`, `+'a` or `-'a`.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: Name,
    /// That of the name, without any sign.
    pub span: Span,
    /// Only an abstract type needs it. Any other declaration is an abbreviation, whose variance follows from its body.
    pub variance: Option<Variance>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    /// As the user spelled it, with its `'` or `?`.
    Named(Name),
    /// To be printed `'a`, `'b` … in order of appearance.
    Quoted(u32),
    /// To be printed `?a`, `?b` …, from the same run of letters.
    Field(u32),
    /// A variable of the solver: α, θ1, ρ2.
    Solver(Kind, u32),
}

/// Which of the two mirror images a row describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Shape {
    Record,
    Variant,
}

/// Whether a record is sure to have a field: `{x: int}` is, and `{x: maybe int}` is not. The order is that of subtyping.
///
/// A tag of a variant always counts as `Sure`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Presence {
    Sure,
    Maybe,
}

/// What a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Type,
    Field,
    Row,
}

impl Declaration {
    /// Its head, if it has no body. Returns `None` if it has too many parameters, or one with no variance.
    pub fn abstract_head(&self) -> Option<Head> {
        Head::abstract_type(
            self.name,
            &self.parameters.iter().map(|own| own.variance).collect::<Option<Vec<_>>>()?,
        )
    }
}

impl Written {
    /// The types directly inside it, left to right.
    pub fn parts(&self) -> Children {
        match self {
            Self::Con(_, parts) | Self::Named(_, parts) => parts.clone(),
            Self::Join(parts) | Self::Meet(parts) => parts[..].into(),
            Self::Rec(body, _) | Self::Maybe(body) => smallvec::smallvec![*body],
            Self::Where(body, equations) => {
                [*body].into_iter().chain(equations.iter().map(|own| own.1)).collect()
            }
            Self::Row(_, entries, tail) => entries.iter().map(|entry| entry.value).chain(*tail).collect(),
            Self::Hole
            | Self::Equation(_)
            | Self::Top
            | Self::Bottom
            | Self::Abs
            | Self::Var(_)
            | Self::Elided => Children::new(),
        }
    }
}

impl Shape {
    pub const BOTH: [Self; 2] = [Self::Record, Self::Variant];

    pub fn noun(self) -> &'static str {
        match self {
            Self::Record => "record",
            Self::Variant => "variant",
        }
    }

    /// What a declaration calls one of its labels.
    pub fn declared_member(self) -> &'static str {
        if self == Self::Variant { "constructor" } else { self.member() }
    }

    /// What one of its labels is called.
    pub fn member(self) -> &'static str {
        match self {
            Self::Record => "field",
            Self::Variant => "tag",
        }
    }
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Type => "type",
            Self::Field => "field",
            Self::Row => "row",
        }
    }
}
