//! The solver's store of variables and bounds, and the polar type schemes that outlive it.

pub mod any;
pub mod cycles;
pub mod declared;
pub mod display;
pub mod environment;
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

/// Whether a type describes a value that is given (an output) or one that is asked for (an input).
///
/// A variable's lower bounds are its positive ones: they are what it gives.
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

    /// The polarity of one child of a constructor that has this one.
    #[inline]
    pub fn of_child(self, head: Head, child: usize) -> Self {
        match head.variance(child) {
            Variance::Covariant => self,
            Variance::Contravariant => self.flip(),
        }
    }

    /// `(bound, owner)` for a positive bound and `(owner, bound)` for a negative one: subtype first.
    pub fn order<T>(self, bound: T, owner: T) -> (T, T) {
        match self {
            Self::Positive => (bound, owner),
            Self::Negative => (owner, bound),
        }
    }

    /// The presence of a join (if positive) or a meet of two fields: `int ∨ none` is `maybe int`, and `int ∧ maybe int` is `int`.
    pub fn combine(self, a: Presence, b: Presence) -> Presence {
        match self {
            Self::Positive => a.max(b),
            Self::Negative => a.min(b),
        }
    }

    /// Whether `Abs` swallows whatever it meets here: in a record that is given, or a variant that is
    /// asked for. On the other side `Abs` is neutral. This is all that tells the two shapes apart.
    pub fn abs_absorbs(self, shape: Shape) -> bool {
        (self == Self::Positive) == (shape == Shape::Record)
    }
}

/// How many `let`s' right sides a variable was made inside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub u32);

impl Level {
    pub fn deeper(self) -> Self {
        Self(self.0 + 1)
    }
}
