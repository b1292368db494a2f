//! The type constructors. Records and variants aside, every type is a [`Head`] and its children.
//!
//! The solver and the simplifier know only this much: equal heads are compared child by child, each by its
//! [`Variance`], and different heads clash, unless one is a declared type that can be unfolded.

use super::names::{Name, Names};

/// The order is the one in which a join or a meet is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Head {
    Bool,
    Char,
    Float,
    Int,
    Str,
    /// A type that is known only by its name, such as `date` after `type date`. Printing also uses it for a
    /// declared name and its arguments, and an annotation's error uses it for a rigid variable.
    Base(Name),
    /// A type that is known only by its name and the variances of its parameters, such as `seq` after
    /// `type +'a seq`. `contravariant` has a bit for each child.
    Abstract {
        name: Name,
        arity: u8,
        contravariant: u16,
    },
    List,
    /// With its length.
    Tuple(u32),
    Function,
    /// A declared type that has not been unfolded, by its place among all declarations. It is never printed.
    /// `contravariant` has a bit for each child.
    Declared {
        number: u32,
        contravariant: u16,
        payloads: Payloads,
    },
    /// A covariant stand-in for another head, by its number. `parts::mirror` makes it for the simplifier, and
    /// `parts::substitute` puts the other head back. It is never printed.
    Mirror(u32),
}

/// What the constant constructors of a declared type carry, in the parts of it that a value gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Payloads {
    /// `⊤`, as declared: `type t = Leaf | …` means ``[`Leaf: ⊤, …]``.
    Any,
    /// `{}`, which is what the term `Leaf` carries. This is the subtype that inference finds for a value that is built.
    Unit,
}

/// How the order of a constructor's argument carries over to the whole type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Variance {
    /// `+`: if `a ≤ b`, then `a t ≤ b t`.
    Covariant,
    /// `-`: if `a ≤ b`, then `b t ≤ a t`.
    Contravariant,
}

impl Head {
    /// The built-in heads that have no children.
    pub const PRIMITIVES: [Self; 5] = [Self::Bool, Self::Char, Self::Float, Self::Int, Self::Str];

    /// The most children that a head can give a variance to.
    pub const MOST_VARIANCES: usize = u16::BITS as usize;

    /// The head of a type that is declared with no definition. Returns `None` if it has too many parameters.
    pub fn abstract_type(name: Name, variances: &[Variance]) -> Option<Self> {
        let bits = variances.iter().rev().map(|&own| u16::from(own == Variance::Contravariant));
        let contravariant = bits.fold(0, |bits, bit| bits << 1 | bit);
        match variances.len() {
            0 => Some(Self::Base(name)),
            arity @ ..=Self::MOST_VARIANCES => {
                Some(Self::Abstract { name, arity: arity as u8, contravariant })
            }
            _ => None,
        }
    }

    /// The name that a declaration gave it, if it is printed by that name.
    pub fn given_name(self) -> Option<Name> {
        if let Self::Base(name) | Self::Abstract { name, .. } = self { Some(name) } else { None }
    }

    #[inline]
    pub fn variance(self, child: usize) -> Variance {
        match self {
            Self::Function if child == 0 => Variance::Contravariant,
            Self::Declared { contravariant, .. } | Self::Abstract { contravariant, .. }
                if contravariant >> child & 1 == 1 =>
            {
                Variance::Contravariant
            }
            _ => Variance::Covariant,
        }
    }

    /// The same declared type with other payloads. Any other head stays as it is.
    pub fn with(self, payloads: Payloads) -> Self {
        match self {
            Self::Declared { number, contravariant, .. } => {
                Self::Declared { number, contravariant, payloads }
            }
            _ => self,
        }
    }

    pub fn name(self, names: &Names) -> &str {
        match self {
            Self::Bool => "bool",
            Self::Char => "char",
            Self::Float => "float",
            Self::Int => "int",
            Self::Str => "string",
            Self::Base(name) | Self::Abstract { name, .. } => names.of_name(name),
            Self::List => "list",
            Self::Tuple(_) => "tuple",
            Self::Function => "function",
            Self::Mirror(_) => "mirror",
            Self::Declared { .. } => "declared type",
        }
    }

    /// What a message calls a value with this head.
    pub fn noun(self, names: &Names) -> String {
        match self {
            Self::Tuple(2) => "a pair".into(),
            Self::Tuple(length) => format!("a tuple of {length}"),
            Self::List | Self::Function => format!("a {}", self.name(names)),
            Self::Abstract { arity: 1, .. } => format!("`_ {}`", self.name(names)),
            Self::Abstract { arity, .. } => {
                format!("`({}) {}`", vec!["_"; arity.into()].join(", "), self.name(names))
            }
            _ => format!("`{}`", self.name(names)),
        }
    }

    /// What a message calls one of its children.
    pub fn child_noun(self, child: usize) -> String {
        match (self, child) {
            (Self::Function, 0) => "the argument".into(),
            (Self::Function, _) => "the result".into(),
            (Self::Abstract { .. }, _) => format!("type argument {}", child + 1),
            (Self::List, _) => "the items".into(),
            _ => format!("part {}", child + 1),
        }
    }
}

impl Variance {
    pub(crate) fn sign(self) -> &'static str {
        match self {
            Self::Covariant => "+",
            Self::Contravariant => "-",
        }
    }

    /// A child of a subtype and the same child of its supertype, with the lesser first.
    #[inline]
    pub(crate) fn order<T>(self, of_subtype: T, of_supertype: T) -> (T, T) {
        match self {
            Self::Covariant => (of_subtype, of_supertype),
            Self::Contravariant => (of_supertype, of_subtype),
        }
    }
}
