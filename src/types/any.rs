//! [`Any`] is a type, a field or a row. It serves code that walks the store and treats the three kinds alike,
//! such as the tracer.
//!
//! For example, the parts of the type `{x: int; ρ}` are one row. The parts of that row are the field
//! `Pre int` and the row ρ.

use rustc_hash::FxHashSet;

use super::store::{Field, Row, Store, Type, TypeTerm};
use super::variable::Sort;
use super::{Level, Polarity};
use crate::syntax::written::Kind;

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

    /// The direct parts, each with its polarity. An expanded row variable has its expansion as a part. Bounds
    /// are not parts.
    pub fn parts(self, polarity: Polarity, store: &Store) -> Vec<(Self, Polarity)> {
        let same = |any| (any, polarity);
        match self {
            Self::Type(ty) => match store[ty] {
                TypeTerm::Con(head, children) => {
                    let children = store.parts[children].iter().enumerate();
                    children.map(|(index, child)| (child.any(), polarity.of_child(head, index))).collect()
                }
                TypeTerm::Row(_, row) => vec![same(row.any())],
                TypeTerm::Join(parts) | TypeTerm::Meet(parts) => {
                    store.parts[parts].iter().map(|part| same(part.any())).collect()
                }
                TypeTerm::Var(_) | TypeTerm::Top | TypeTerm::Bottom => Vec::new(),
            },
            Self::Field(Field::Pre(content) | Field::Maybe(content)) => vec![same(content.any())],
            Self::Row(Row::Var(var)) => store.expansion(var).map(|row| same(row.any())).into_iter().collect(),
            Self::Row(Row::Fields(node)) => {
                let fields = store.fields[store.rows[node].fields].iter().map(|field| field.1.any());
                fields.chain([store.rows[node].rest.any()]).map(same).collect()
            }
            Self::Field(Field::Abs(_) | Field::Var(_))
            | Self::Row(Row::Closed(_) | Row::Full(_) | Row::Exact) => Vec::new(),
        }
    }
}

/// All that the types `roots`, read as outputs, depend on, in breadth-first order. The search goes into
/// constructors, into the lower bounds of positive variables, and into the upper bounds of negative ones. It
/// skips anything whose level is at most `outer`.
pub fn reachable(roots: &[Type], outer: Option<Level>, store: &Store) -> Vec<(Any, Polarity)> {
    let mut seen = FxHashSet::default();
    let mut is_new = |item: &(Any, Polarity)| Some(item.0.level(store)) > outer && seen.insert(*item);
    let mut found: Vec<_> =
        roots.iter().map(|root| (root.any(), Polarity::Positive)).filter(&mut is_new).collect();
    let mut next = 0;
    while let Some(&(any, polarity)) = found.get(next) {
        next += 1;
        let bounds = any.bounds(polarity, store).into_iter().map(|bound| (bound, polarity));
        found.extend(any.parts(polarity, store).into_iter().chain(bounds).filter(&mut is_new));
    }
    found
}
