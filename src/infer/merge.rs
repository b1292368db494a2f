//! A shortcut for large programs: many bounds of one form become a single bound, a *hub*.
//!
//! `α ≤ τ₁ list, …, α ≤ τₙ list` says the same as `α ≤ β list` with `β ≤ τ₁, …, β ≤ τₙ`. Then m lower bounds
//! cost m + n steps and not m × n, and a cycle of variables passes one bound round, not all of them.
//! Traces and error stories do without it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::constrain::Solve;
use super::observer::{Observer, Reason};
use super::{Rules, Solved, Solver};
use crate::syntax::constructor::Head;
use crate::syntax::names::Label;
use crate::syntax::written::Shape;
use crate::types::any::Any;
use crate::types::store::{Field, Row, Store, TypeTerm};
use crate::types::variable::{Sort, Var};
use crate::types::{Level, Polarity};

/// How many bounds of one `let` may go to a hub in place of being extruded.
const MOST_VIEWS: usize = 8;

/// What bounds must share to be merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Form {
    Con(Head, usize),
    Row(Shape),
    Pre,
}

#[derive(Debug)]
pub struct Hubs<K> {
    pub by_form: FxHashMap<(Var<K>, Polarity, Form), K>,
    /// How many bounds each side had left after its last merge.
    pub left: FxHashMap<(Var<K>, Polarity), usize>,
}

fn form(bound: Any, store: &Store) -> Option<Form> {
    match bound {
        Any::Type(ty) => match store[ty] {
            TypeTerm::Con(head, children) if !children.is_empty() => Some(Form::Con(head, children.len())),
            TypeTerm::Row(shape, _) => Some(Form::Row(shape)),
            _ => None,
        },
        Any::Field(Field::Pre(_)) => Some(Form::Pre),
        _ => None,
    }
}

/// Comparing two of these costs as much as both are wide, and expands each by the labels of the other.
fn is_open_row(bound: Any, store: &Store) -> bool {
    matches!(bound.as_type().map(|ty| store[ty]), Some(TypeTerm::Row(_, row)) if matches!(store.parts_of(row).1, Row::Var(_)))
}

impl Form {
    fn fresh(self, labels: &[Label], store: &mut Store, level: Level) -> Any {
        match self {
            Self::Con(head, count) => {
                let children: SmallVec<[_; 4]> = (0..count).map(|_| store.fresh(level)).collect();
                store.construct(head, &children).any()
            }
            Self::Row(shape) => {
                let (fields, tail): (Vec<_>, _) =
                    (labels.iter().map(|&label| (label, store.fresh(level))).collect(), store.fresh(level));
                let row = store.row(&fields, tail);
                store.make(TypeTerm::Row(shape, row)).any()
            }
            Self::Pre => Field::Pre(store.fresh(level)).any(),
        }
    }
}

impl<O: Observer> Solver<'_, O> {
    pub(super) fn merges(&self) -> bool {
        self.rules == Rules::Shortcuts && !O::ORIGINS
    }

    /// Sends a new bound to its hub, if it should have one, and tells whether it did.
    #[inline]
    pub(super) fn divert<K: Solve>(&mut self, var: Var<K>, polarity: Polarity, bound: K) -> Solved<bool> {
        let (own, other) =
            (self.store[var].bounds(polarity).len(), self.store[var].bounds(polarity.flip()).len());
        let is_deeper = bound.level(self.store) > self.store[var].level;
        let is_plain = own.max(other) <= self.thresholds.bounds
            && !is_deeper
            && K::memo(self.memos).hubs.by_form.is_empty();
        if is_plain || !self.merges() {
            return Ok(false);
        }
        let is_open = is_open_row(bound.any(), self.store);
        if other >= 2 || is_open {
            if is_open || own > self.thresholds.bounds {
                self.merge(var, polarity.flip())?;
            }
            if other >= 2 {
                self.merge(var, polarity)?;
            }
        }
        let Some(form) = form(bound.any(), self.store) else { return Ok(false) };
        // Extruding would give the variable one more row for each `let` that extends it. But if one `let` extends it
        // many times, a hub would make each of those rows as wide as all.
        let is_view = is_open && is_deeper && polarity == Polarity::Negative && self.views < MOST_VIEWS;
        self.views += usize::from(is_view);
        let hub = match K::memo(self.memos).hubs.by_form.get(&(var, polarity, form)) {
            Some(&hub) if is_view || other > 0 => Some(hub),
            None if is_view => self.hub(var, polarity, form, &[])?,
            _ => None,
        };
        hub.map_or(Ok(false), |hub| self.feed(hub, polarity, bound).map(|()| true))
    }

    fn merge<K: Solve>(&mut self, var: Var<K>, polarity: Polarity) -> Solved {
        let (bounds, left) = (self.store[var].bounds(polarity), &mut K::memo(self.memos).hubs.left);
        if bounds.len() <= self.thresholds.bounds
            || left.get(&(var, polarity)).is_some_and(|left| bounds.len() <= 2 * left)
        {
            return Ok(());
        }
        left.insert((var, polarity), bounds.len());
        let mut formed: Vec<(Form, K)> =
            bounds.iter().filter_map(|&bound| Some((form(bound.any(), self.store)?, bound))).collect();
        formed.sort_by_key(|entry| entry.0);
        for group in formed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
            self.hub(var, polarity, group[0].0, &group.iter().map(|entry| entry.1).collect::<Vec<_>>())?;
        }
        K::memo(self.memos).hubs.left.insert((var, polarity), self.store[var].bounds(polarity).len());
        Ok(())
    }

    /// Puts a new hub in the place of some bounds. A recursive type could ask for hubs inside hubs for ever, so
    /// each constraint of the typer's allows only a few.
    fn hub<K: Solve>(
        &mut self,
        var: Var<K>,
        polarity: Polarity,
        form: Form,
        bounds: &[K],
    ) -> Solved<Option<K>> {
        if self.hubs_allowed == 0 || K::memo(self.memos).hubs.by_form.contains_key(&(var, polarity, form)) {
            return Ok(None);
        }
        let level = self.store[var].level;
        // To start with all the labels is much cheaper than to be expanded by each.
        let row = |bound: &K| {
            if let TypeTerm::Row(_, row) = self.store[bound.any().as_type()?] { Some(row) } else { None }
        };
        let labels = self.sorted(bounds.iter().filter_map(row).flat_map(|row| self.labels(row)).collect());
        self.fuel.burn(4 * labels.len())?;
        let Some(hub) = K::of(form.fresh(&labels, self.store, level)) else { return Ok(None) };
        self.hubs_allowed -= 1;
        K::memo(self.memos).hubs.by_form.insert((var, polarity, form), hub);
        let merged: rustc_hash::FxHashSet<&K> = bounds.iter().collect();
        self.store[var].retain_bounds(polarity, |bound| !merged.contains(bound));
        bounds.iter().try_for_each(|&bound| self.feed(hub, polarity, bound))?;
        self.push_bound(var, polarity, hub);
        self.replay(var, polarity.flip(), hub).map(|()| Some(hub))
    }

    fn feed<K: Solve>(&mut self, hub: K, polarity: Polarity, bound: K) -> Solved {
        let (lhs, rhs) = polarity.order(bound, hub);
        self.constrain(lhs, rhs, Reason::Operand)
    }
}
