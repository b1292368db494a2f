//! Variables of all three kinds: type variables (α), field variables (θ) and row variables (ρ).
//!
//! A variable is never bound to one type, as it is in ML. It collects lower bounds, which flow into it, and
//! upper bounds, which its uses ask for. In `(fun x -> succ x) 1`, the variable of `x` gets the upper bound
//! `int` from `succ`, and the lower bound `int` from the argument.
//!
//! The trait [`Sort`] lets the solver be written once for the three kinds.

use std::hash::Hash;

use smallvec::SmallVec;

use super::any::Any;
use super::store::{Field, Row, Store, Type, TypeTerm};
use super::{Level, Polarity};
use crate::base::arena::{Arena, Id};
use crate::syntax::written::Kind;

/// A variable that stands for a `K`.
pub type Var<K> = Id<Variable<K>>;

#[derive(Clone, Debug)]
pub struct Variable<K> {
    /// The type, field or row that consists of just this variable.
    pub this: K,
    pub level: Level,
    lower: SmallVec<[K; 2]>,
    upper: SmallVec<[K; 2]>,
}

impl<K> Variable<K> {
    pub fn new(this: K, level: Level) -> Self {
        Self { this, level, lower: SmallVec::new(), upper: SmallVec::new() }
    }

    /// The lower bounds for `Positive`, the upper bounds for `Negative`.
    pub fn bounds(&self, polarity: Polarity) -> &[K] {
        match polarity {
            Polarity::Positive => &self.lower,
            Polarity::Negative => &self.upper,
        }
    }

    pub fn push_bound(&mut self, polarity: Polarity, bound: K) {
        match polarity {
            Polarity::Positive => self.lower.push(bound),
            Polarity::Negative => self.upper.push(bound),
        }
    }

    pub fn take_bounds(&mut self, polarity: Polarity) -> SmallVec<[K; 2]> {
        std::mem::take(if polarity == Polarity::Positive { &mut self.lower } else { &mut self.upper })
    }
}

/// Implemented by [`Type`], [`Field`] and [`Row`].
pub trait Sort: Copy + Eq + Hash {
    const KIND: Kind;
    fn variables(store: &Store) -> &Arena<Variable<Self>>;
    fn variables_mut(store: &mut Store) -> &mut Arena<Variable<Self>>;
    fn fresh(store: &mut Store, level: Level) -> Var<Self>;
    /// The variable, if `self` is one. An expanded row variable does not count, since it now stands for its
    /// expansion.
    fn as_var(self, store: &Store) -> Option<Var<Self>>;
    /// The deepest level of any variable inside.
    fn level(self, store: &Store) -> Level;
    fn any(self) -> Any;
    fn of(any: Any) -> Option<Self>;
}

impl Sort for Type {
    const KIND: Kind = Kind::Type;

    fn variables(store: &Store) -> &Arena<Variable<Self>> {
        &store.type_vars
    }

    fn variables_mut(store: &mut Store) -> &mut Arena<Variable<Self>> {
        &mut store.type_vars
    }

    fn fresh(store: &mut Store, level: Level) -> Var<Self> {
        let this = store.node(TypeTerm::Var(Id::new(store.type_vars.len())), level);
        store.type_vars.push(Variable::new(this, level))
    }

    fn as_var(self, store: &Store) -> Option<Var<Self>> {
        if let TypeTerm::Var(var) = store[self] { Some(var) } else { None }
    }

    fn level(self, store: &Store) -> Level {
        store.types[self].level
    }

    fn any(self) -> Any {
        Any::Type(self)
    }

    fn of(any: Any) -> Option<Self> {
        any.as_type()
    }
}

impl Sort for Field {
    const KIND: Kind = Kind::Field;

    fn variables(store: &Store) -> &Arena<Variable<Self>> {
        &store.field_vars
    }

    fn variables_mut(store: &mut Store) -> &mut Arena<Variable<Self>> {
        &mut store.field_vars
    }

    fn fresh(store: &mut Store, level: Level) -> Var<Self> {
        store.field_vars.push(Variable::new(Self::Var(Id::new(store.field_vars.len())), level))
    }

    fn as_var(self, _: &Store) -> Option<Var<Self>> {
        if let Self::Var(var) = self { Some(var) } else { None }
    }

    fn level(self, store: &Store) -> Level {
        match self {
            Self::Abs(_) => Level::default(),
            Self::Pre(content) | Self::Maybe(content) => content.level(store),
            Self::Var(var) => store[var].level,
        }
    }

    fn any(self) -> Any {
        Any::Field(self)
    }

    fn of(any: Any) -> Option<Self> {
        if let Any::Field(field) = any { Some(field) } else { None }
    }
}

impl Sort for Row {
    const KIND: Kind = Kind::Row;

    fn variables(store: &Store) -> &Arena<Variable<Self>> {
        &store.row_vars
    }

    fn variables_mut(store: &mut Store) -> &mut Arena<Variable<Self>> {
        &mut store.row_vars
    }

    fn fresh(store: &mut Store, level: Level) -> Var<Self> {
        store.fresh_row(level)
    }

    fn as_var(self, store: &Store) -> Option<Var<Self>> {
        match self {
            Self::Var(var) if store.expansion(var).is_none() => Some(var),
            _ => None,
        }
    }

    fn level(self, store: &Store) -> Level {
        match self {
            Self::Closed(_) | Self::Full(_) | Self::Exact => Level::default(),
            Self::Var(var) => store[var].level,
            Self::Fields(node) => store.rows[node].level,
        }
    }

    fn any(self) -> Any {
        Any::Row(self)
    }

    fn of(any: Any) -> Option<Self> {
        if let Any::Row(row) = any { Some(row) } else { None }
    }
}

impl<K: Sort> std::ops::Index<Var<K>> for Store {
    type Output = Variable<K>;
    fn index(&self, var: Var<K>) -> &Variable<K> {
        &K::variables(self)[var]
    }
}

impl<K: Sort> std::ops::IndexMut<Var<K>> for Store {
    fn index_mut(&mut self, var: Var<K>) -> &mut Variable<K> {
        &mut K::variables_mut(self)[var]
    }
}
