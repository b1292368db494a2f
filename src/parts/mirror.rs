//! Copies a type so that every place in it is an output.
//!
//! In `(fun x -> x) 1` the function has the type `α -> α`, with `int ≤ α`. The simplifier would take the first α for
//! an input, which a caller may still give anything to, and print `'a -> 'a ∨ int`. But this function has no other
//! caller, and its type here is `int -> int`.
//!
//! So the copy has a head [`Head::Mirror`] in place of `->`, and both children of that head are covariant. The copy
//! of α is a new variable α′, with `α ≤ α′` and with a copy of each lower bound of α. Whatever reaches α from an input
//! of the definition then reaches α′ too, and nothing flows back.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::limits::{Limit, deep};
use crate::base::sorting::StableSort;
use crate::infer::Solver;
use crate::syntax::constructor::{Head, Variance};
use crate::trace::facts::Facts;
use crate::types::any::Any;
use crate::types::store::{Field, Row, Type, TypeTerm};
use crate::types::variable::{Sort, Var};
use crate::types::{Level, Polarity};

pub struct Mirror<'m, 's> {
    solver: &'m mut Solver<'s, Facts>,
    /// Only this level is copied. A shallower type is left as it is, for the enclosing level to copy.
    level: Level,
    /// The head that each `Head::Mirror` stands for, by its number.
    heads: &'m mut Vec<Head>,
    copies: FxHashMap<Any, Any>,
}

impl<'m, 's> Mirror<'m, 's> {
    pub fn new(solver: &'m mut Solver<'s, Facts>, level: Level, heads: &'m mut Vec<Head>) -> Self {
        Self { solver, level, heads, copies: FxHashMap::default() }
    }

    pub fn ty(&mut self, ty: Type) -> Result<Type, Limit> {
        if let Some(copy) = self.known(ty) {
            return Ok(copy);
        }
        let copy = deep(|| self.term(ty))?;
        self.copies.insert(ty.any(), copy.any());
        Ok(copy)
    }

    fn known<K: Sort>(&self, original: K) -> Option<K> {
        if original.level(self.solver.store) < self.level {
            return Some(original);
        }
        self.copies.get(&original.any()).copied().and_then(K::of)
    }

    fn term(&mut self, ty: Type) -> Result<Type, Limit> {
        self.solver.fuel.burn(2)?;
        Ok(match self.solver.store[ty] {
            TypeTerm::Var(var) => self.variable(var, Self::ty)?,
            // The shortcuts for parts leave no meet in the store.
            TypeTerm::Top | TypeTerm::Bottom | TypeTerm::Meet(_) => ty,
            TypeTerm::Con(_, children) if children.is_empty() => ty,
            TypeTerm::Con(head, children) => {
                let children = self.each(self.solver.store.parts[children].into())?;
                let head = self.covariant(head, children.len());
                self.solver.store.construct(head, &children)
            }
            TypeTerm::Join(operands) => {
                let operands = self.each(self.solver.store.parts[operands].into())?;
                let operands = self.solver.store.parts.extend(operands);
                self.solver.store.make(TypeTerm::Join(operands))
            }
            TypeTerm::Row(shape, row) => {
                let row = self.row(row)?;
                self.solver.store.make(TypeTerm::Row(shape, row))
            }
        })
    }

    fn each(&mut self, types: SmallVec<[Type; 4]>) -> Result<SmallVec<[Type; 4]>, Limit> {
        types.into_iter().map(|ty| self.ty(ty)).collect()
    }

    /// Each mirrored function gets a head of its own. With one head for all, the simplifier would merge a join of two
    /// functions by joining their parameters, where it must meet them.
    fn covariant(&mut self, head: Head, children: usize) -> Head {
        if (0..children).all(|child| head.variance(child) == Variance::Covariant) {
            return head;
        }
        self.heads.push(head);
        Head::Mirror(self.heads.len() as u32 - 1)
    }

    fn field(&mut self, field: Field) -> Result<Field, Limit> {
        match (field, field.content()) {
            _ if let Some(copy) = self.known(field) => Ok(copy),
            (Field::Var(var), _) => self.variable(var, Self::field),
            (_, Some((presence, content))) => Ok(Field::holding(presence, self.ty(content)?)),
            (_, None) => Ok(field),
        }
    }

    fn row(&mut self, row: Row) -> Result<Row, Limit> {
        let mut fields = Vec::new();
        let tail = match self.solver.store.gather(row, &mut fields) {
            tail if let Some(copy) = self.known(tail) => copy,
            Row::Var(var) => self.variable(var, Self::row)?,
            tail => tail,
        };
        self.solver.fuel.burn(fields.len())?;
        fields.stable_sort_by(|a, b| self.solver.names.compare(a.0, b.0));
        for (_, field) in &mut fields {
            *field = self.field(*field)?;
        }
        Ok(self.solver.store.row(&fields, tail))
    }

    fn variable<K: Sort>(
        &mut self,
        var: Var<K>,
        copy_bound: fn(&mut Self, K) -> Result<K, Limit>,
    ) -> Result<K, Limit> {
        let store = &mut *self.solver.store;
        let fresh = K::fresh(store, self.level);
        let (copy, bounds) = (store[fresh].this, store[var].bounds(Polarity::Positive).to_vec());
        store[var].push_bound(Polarity::Negative, copy);
        self.copies.insert(store[var].this.any(), copy.any());
        self.solver.fuel.burn(bounds.len())?;
        for bound in bounds {
            let bound = deep(|| copy_bound(self, bound))?;
            self.solver.store[fresh].push_bound(Polarity::Positive, bound);
        }
        Ok(copy)
    }
}
