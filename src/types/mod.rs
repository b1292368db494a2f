//! How types are represented, while they are inferred and afterwards.
//!
//! A type takes three forms. Take `fun x -> succ x`:
//!
//! | Form | Example | Module |
//! | --- | --- | --- |
//! | In the solver's *store*: variables, each with bounds | `α -> β`, where `α ≤ int` and `int ≤ β` | [`store`] |
//! | A *scheme*: the simplified result, with no bounds | the graph of `int -> int` | [`scheme`] |
//! | A *written type*: a syntax tree, parsed or to be printed | the tree of `int -> int` | [`crate::syntax::written`] |
//!
//! [`resolve`] and [`stated`] turn a written type into a scheme, and [`crate::present`] goes the other way.
//! The [`environment`] keeps the schemes of top-level names.

pub mod any;
pub mod cycles;
pub mod declared;
pub mod environment;
pub mod family;
pub mod labels;
pub mod operands;
pub mod resolve;
pub mod scheme;
pub mod stated;
pub mod store;
pub mod unfold;
pub mod variable;

use crate::syntax::constructor::{Head, Variance};
use crate::syntax::written::{Presence, Shape};

/// Whether a part of a type is an output (positive) or an input (negative).
///
/// In `(int -> bool) -> string`, `string` is an output and the parameter is an input. Each step into a
/// function's parameter flips the polarity, so `int` is an output: it is a value that the whole function
/// passes to its callback.
///
/// Reading from a variable gives the values of its lower bounds, so those are called its positive bounds. Its
/// upper bounds are its negative bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Polarity {
    Negative,
    Positive,
}

impl Polarity {
    pub const BOTH: [Self; 2] = [Self::Positive, Self::Negative];

    pub fn flip(self) -> Self {
        match self {
            Self::Positive => Self::Negative,
            Self::Negative => Self::Positive,
        }
    }

    /// The polarity of a constructor's child, given that the constructor has the polarity `self`.
    #[inline]
    pub fn of_child(self, head: Head, child: usize) -> Self {
        match head.variance(child) {
            Variance::Covariant => self,
            Variance::Contravariant => self.flip(),
        }
    }

    /// The two sides of the constraint that a bound stands for, subtype first. A positive bound gives
    /// `(bound, owner)`, for `bound ≤ owner`, and a negative bound gives `(owner, bound)`.
    pub fn order<T>(self, bound: T, owner: T) -> (T, T) {
        match self {
            Self::Positive => (bound, owner),
            Self::Negative => (owner, bound),
        }
    }

    /// Whether the join (if positive) or the meet of two fields is sure to be present. For example,
    /// `int ∨ none` is `maybe int`, and `int ∧ maybe int` is `int`.
    pub fn combine(self, a: Presence, b: Presence) -> Presence {
        match self {
            Self::Positive => a.max(b),
            Self::Negative => a.min(b),
        }
    }

    /// Whether combining `abs` with any field gives `abs`.
    ///
    /// In a record `abs` is the greatest field, so `int ∨ abs` is `abs`, while `int ∧ abs` is `int`. In a
    /// variant `abs` is the least field, so it absorbs in a meet and is neutral in a join. This is the only
    /// difference between the simplification of records and that of variants.
    pub fn abs_absorbs(self, shape: Shape) -> bool {
        (self == Self::Positive) == (shape == Shape::Record)
    }
}

/// How deeply nested the place is where a variable was made. A statement starts at level 0. The right side of
/// a local `let` is one level deeper, and so is a term whose annotation has a rigid variable, a join or a
/// meet.
///
/// In `fun k -> let f = fun x -> k x in f`, the variable of `k` has level 0 and that of `x` has level 1. A
/// `let` generalises the variables whose level is greater ("deeper") than the level of the `let` itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub u32);

impl Level {
    pub fn deeper(self) -> Self {
        Self(self.0 + 1)
    }
}
