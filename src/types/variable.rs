//! What types, fields and rows have in common: variables with a level and bounds.

use std::hash::Hash;

use smallvec::SmallVec;

use super::store::{Field, Row, Store, Type, TypeTerm};
use super::{Level, Polarity};
use crate::base::arena::{Arena, Id};
use crate::syntax::written::Kind;

/// A variable that stands for a `K`.
pub type Var<K> = Id<Variable<K>>;

#[derive(Clone, Debug)]
pub struct Variable<K> {
    /// The variable itself, as a `K`.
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
}

/// A type, a field or a row, for those who watch the solver and need not tell them apart statically.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Any {
    Type(Type),
    Field(Field),
    Row(Row),
}

impl Any {
    /// The kind and number of the variable that this is, expanded or not.
    pub fn variable(self, store: &Store) -> Option<(Kind, usize)> {
        match self {
            Self::Type(ty) => ty.as_var(store).map(|var| (Kind::Type, var.index())),
            Self::Field(Field::Var(var)) => Some((Kind::Field, var.index())),
            Self::Row(Row::Var(var)) => Some((Kind::Row, var.index())),
            _ => None,
        }
    }

    pub fn level(self, store: &Store) -> Level {
        match self {
            Self::Type(ty) => ty.level(store),
            Self::Field(field) => field.level(store),
            Self::Row(row) => row.level(store),
        }
    }

    /// The type that this is, or that it holds as a present field.
    pub fn as_type(self) -> Option<Type> {
        match self {
            Self::Type(ty) | Self::Field(Field::Pre(ty)) => Some(ty),
            _ => None,
        }
    }

    /// Its bounds, if it is a variable that is not expanded.
    pub fn bounds(self, polarity: Polarity, store: &Store) -> Vec<Self> {
        fn of<K: Sort>(this: K, polarity: Polarity, store: &Store) -> Vec<Any> {
            this.as_var(store)
                .iter()
                .flat_map(|&var| store[var].bounds(polarity))
                .map(|bound| bound.any())
                .collect()
        }
        match self {
            Self::Type(ty) => of(ty, polarity, store),
            Self::Field(field) => of(field, polarity, store),
            Self::Row(row) => of(row, polarity, store),
        }
    }

    /// What stands directly inside it, each with its polarity. An expansion counts; bounds do not.
    pub fn parts(self, polarity: Polarity, store: &Store) -> Vec<(Self, Polarity)> {
        let same = |any| (any, polarity);
        match self {
            Self::Type(ty) => match store[ty] {
                TypeTerm::Fun(argument, result) => {
                    vec![(argument.any(), polarity.flip()), same(result.any())]
                }
                TypeTerm::Row(_, row) => vec![same(row.any())],
                TypeTerm::Join(parts) | TypeTerm::Meet(parts) => {
                    store.parts[parts].iter().map(|part| same(part.any())).collect()
                }
                _ => Vec::new(),
            },
            Self::Field(Field::Pre(content)) => vec![same(content.any())],
            Self::Row(Row::Var(var)) => store.expansion(var).map(|row| same(row.any())).into_iter().collect(),
            Self::Row(Row::Fields(node)) => {
                let fields = store.fields[store.rows[node].fields].iter().map(|field| field.1.any());
                fields.chain([store.rows[node].rest.any()]).map(same).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// One of the three kinds.
pub trait Sort: Copy + Eq + Hash {
    const KIND: Kind;
    fn variables(store: &Store) -> &Arena<Variable<Self>>;
    fn variables_mut(store: &mut Store) -> &mut Arena<Variable<Self>>;
    fn fresh(store: &mut Store, level: Level) -> Var<Self>;
    /// The variable that this is. An expanded row variable is none: it stands for its expansion.
    fn as_var(self, store: &Store) -> Option<Var<Self>>;
    /// The deepest level of any variable inside.
    fn level(self, store: &Store) -> Level;
    fn any(self) -> Any;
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
            Self::Pre(content) => content.level(store),
            Self::Var(var) => store[var].level,
        }
    }

    fn any(self) -> Any {
        Any::Field(self)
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
            Self::Closed(_) | Self::Full(_) => Level::default(),
            Self::Var(var) => store[var].level,
            Self::Fields(node) => store.rows[node].level,
        }
    }

    fn any(self) -> Any {
        Any::Row(self)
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
