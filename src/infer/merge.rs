//! A shortcut for large programs: many bounds of one form become a single bound, a *hub*.
//!
//! `α ≤ τ₁ list, …, α ≤ τₙ list` says the same as `α ≤ β list` with `β ≤ τ₁, …, β ≤ τₙ`. Then m lower bounds
//! cost m + n steps and not m × n, and a cycle of variables passes one bound round, not all of them.
//! Traces and error stories do without it.

use rustc_hash::{FxHashMap, FxHashSet};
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
/// How often a crowded variable may stand as a bound itself. In a chain of joins each does so a few times.
const MOST_STANDINGS: usize = 12;

/// What bounds must share to be merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Form {
    Con(Head, usize),
    Row(Shape),
    Pre,
}

/// Which rows are worth merging. A hub makes each as wide as all together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rows {
    Any,
    /// Only those that have most of their labels in common.
    Alike,
}

#[derive(Debug)]
pub struct Hubs<K> {
    pub by_form: FxHashMap<(Var<K>, Polarity, Form), K>,
    /// How many bounds each side had left after its last merge.
    pub left: FxHashMap<(Var<K>, Polarity, Rows), usize>,
    /// How often each variable has stood as a bound itself.
    pub stood_in: FxHashMap<Var<K>, usize>,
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
    fn merges(&self) -> bool {
        self.rules == Rules::Shortcuts && !O::ORIGINS
    }

    /// Whether a crowded variable may once more be a lower bound itself, in place of passing its own on. Variables
    /// cannot be merged, so one that did so without end would be copied all round a cycle.
    pub(super) fn may_be_bound<K: Solve>(&mut self, var: Var<K>) -> bool {
        let count = K::memo(self.memos).hubs.stood_in.entry(var).or_default();
        *count += 1;
        *count <= MOST_STANDINGS || !self.merges()
    }

    /// Sends a new bound to its hub, if it should have one, and tells whether it did.
    #[inline]
    pub(super) fn divert<K: Solve>(&mut self, var: Var<K>, polarity: Polarity, bound: K) -> Solved<bool> {
        let (own, others) = (self.store[var].bounds(polarity).len(), self.store[var].bounds(polarity.flip()));
        let (other, most) = (others.len(), self.thresholds.bounds);
        let may_view = self.views_allowed > 0 && bound.level(self.store) > self.store[var].level;
        if (own.max(other) <= most && !may_view && K::memo(self.memos).hubs.by_form.is_empty())
            || !self.merges()
        {
            return Ok(false);
        }
        let is_open = is_open_row(bound.any(), self.store);
        let passes_on =
            other > 1 || (own > 2 * most && others.iter().any(|only| only.as_var(self.store).is_some()));
        if own > most {
            self.collapse_cycles::<K>()?;
        }
        if is_open || own > most {
            self.merge(var, polarity.flip(), Rows::Any)?;
        }
        if passes_on {
            self.merge(var, polarity, if other > most { Rows::Any } else { Rows::Alike })?;
        }
        let Some(form) = form(bound.any(), self.store) else { return Ok(false) };
        // Extruding would give the variable one more row for each `let` that extends it.
        let is_view = may_view && is_open && polarity == Polarity::Negative;
        self.views_allowed = self.views_allowed.saturating_sub(usize::from(is_view));
        let is_wanted =
            is_view || (other > 0 && K::memo(self.memos).hubs.by_form.contains_key(&(var, polarity, form)));
        Ok(is_wanted && self.gather(var, polarity, form, &[bound])?)
    }

    /// Before a `let`. If one `let` extended a variable many times, a hub would make each row as wide as all.
    pub(super) fn allow_views(&mut self, terms: usize) {
        self.views_allowed = if terms > self.thresholds.terms { MOST_VIEWS } else { 0 };
    }

    fn merge<K: Solve>(&mut self, var: Var<K>, polarity: Polarity, rows: Rows) -> Solved {
        let (bounds, left) = (self.store[var].bounds(polarity), &mut K::memo(self.memos).hubs.left);
        if bounds.len() <= self.thresholds.bounds
            || left.get(&(var, polarity, rows)).is_some_and(|left| bounds.len() <= 2 * left)
        {
            return Ok(());
        }
        left.insert((var, polarity, rows), bounds.len());
        let mut formed: Vec<(Form, K)> =
            bounds.iter().filter_map(|&bound| Some((form(bound.any(), self.store)?, bound))).collect();
        formed.sort_by_key(|entry| entry.0);
        for group in formed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
            let (form, bounds) = (group[0].0, group.iter().map(|entry| entry.1).collect::<Vec<_>>());
            let labels = self.labels_of(&bounds);
            if rows == Rows::Any || self.sorted(labels.clone()).len() * bounds.len() <= 4 * labels.len() {
                self.gather(var, polarity, form, &bounds)?;
            }
        }
        K::memo(self.memos).hubs.left.insert((var, polarity, rows), self.store[var].bounds(polarity).len());
        Ok(())
    }

    fn labels_of<K: Solve>(&self, bounds: &[K]) -> SmallVec<[Label; 8]> {
        let row = |bound: &K| {
            if let TypeTerm::Row(_, row) = self.store[bound.any().as_type()?] { Some(row) } else { None }
        };
        bounds.iter().filter_map(row).flat_map(|row| self.labels(row)).collect()
    }

    /// Puts a hub in the place of some bounds, and tells whether it could. A recursive type could ask for hubs inside
    /// hubs for ever, so each constraint of the typer's allows only a few.
    fn gather<K: Solve>(
        &mut self,
        var: Var<K>,
        polarity: Polarity,
        form: Form,
        bounds: &[K],
    ) -> Solved<bool> {
        let known = K::memo(self.memos).hubs.by_form.get(&(var, polarity, form)).copied();
        let hub = match known {
            None if self.hubs_allowed > 0 => {
                // To start with all the labels is much cheaper than to be expanded by each.
                let (labels, level) = (self.sorted(self.labels_of(bounds)), self.store[var].level);
                self.fuel.burn(4 * labels.len())?;
                self.hubs_allowed -= 1;
                K::of(form.fresh(&labels, self.store, level))
            }
            known => known,
        };
        let Some(hub) = hub else { return Ok(false) };
        K::memo(self.memos).hubs.by_form.insert((var, polarity, form), hub);
        if bounds.len() > 1 {
            let merged: FxHashSet<&K> = bounds.iter().filter(|&&bound| bound != hub).collect();
            self.store[var].retain_bounds(polarity, |bound| !merged.contains(bound));
        }
        bounds.iter().try_for_each(|&bound| self.feed(hub, polarity, bound))?;
        if known.is_none() {
            self.record(var, polarity, hub)?;
        }
        Ok(true)
    }

    pub(super) fn feed<K: Solve>(&mut self, hub: K, polarity: Polarity, bound: K) -> Solved {
        let (lhs, rhs) = polarity.order(bound, hub);
        self.constrain(lhs, rhs, Reason::Operand)
    }
}
