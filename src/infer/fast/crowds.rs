//! Chooses where a bound is recorded, so that m lower bounds and n upper bounds cost m + n steps and not m ×
//! n.
//!
//! A variable is *crowded* once it has two lower bounds. While bounds are added in [rounds](super::rounds),
//! two rules apply to a crowded variable α.
//!
//! - **Its lower bounds are not copied onward.** The paper solves `α ≤ β` by copying each lower bound of α to
//!   β. Here α itself is recorded as one lower bound of β, and the upper bounds of β come back to α.
//! - **Its upper bounds of one form are merged.** `α ≤ τ₁ list` and `α ≤ τ₂ list` say the same as
//!   `α ≤ β list`, `β ≤ τ₁` and `β ≤ τ₂`, for a fresh β. The type `β list` is called the *hub* of α for
//!   lists. Each lower bound is then compared with the hub, and with at most one list that α had before the
//!   hub was made.
//!
//! The variables of a hub may become crowded in turn, and on a recursive type that could go on for ever. So a
//! statement may make only about one hub for each of its terms. After that, bounds are added as in the paper,
//! which terminates.

use smallvec::SmallVec;

use crate::base::shortcuts::Shortcut;
use crate::infer::kinds::Solve;
use crate::infer::observer::{Event, Observer, Reason};
use crate::infer::{Solved, Solver};
use crate::syntax::constructor::Head;
use crate::syntax::written::{Presence, Shape};
use crate::types::any::Any;
use crate::types::store::{Field, Row, Store, TypeTerm};
use crate::types::variable::{Sort, Var};
use crate::types::{Level, Polarity};

/// How many lower bounds make a variable crowded. Two is the least number at which copying them costs more
/// than recording the variable itself.
const CROWD: usize = 2;

/// How many extensions after the start of a `let` may share a row (see `shares_row`). Sharing makes each of
/// them list the labels of all. That pays for the few extensions in a usual `let`, but would be quadratic in
/// a `let` with thousands.
const SHARED_ROWS: usize = 8;

/// What upper bounds must have in common to share a hub.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Form {
    /// With its number of children.
    Con(Head, u32),
    Row(Shape),
    Field(Presence),
}

impl Form {
    pub(super) fn of(bound: Any, store: &Store) -> Option<Self> {
        match bound {
            Any::Type(ty) => match store[ty] {
                TypeTerm::Con(head, children) => Some(Self::Con(head, children.len() as u32)),
                TypeTerm::Row(shape, _) => Some(Self::Row(shape)),
                _ => None,
            },
            Any::Field(field) => field.content().map(|(presence, _)| Self::Field(presence)),
            Any::Row(_) => None,
        }
    }

    /// This form, with a fresh variable for each part.
    fn fresh(self, store: &mut Store, level: Level) -> Any {
        match self {
            Self::Con(head, count) => {
                let children: SmallVec<[_; 4]> = (0..count).map(|_| store.fresh(level)).collect();
                store.construct(head, &children).any()
            }
            Self::Row(shape) => {
                let row = store.fresh(level);
                store.make(TypeTerm::Row(shape, row)).any()
            }
            Self::Field(presence) => Field::holding(presence, store.fresh(level)).any(),
        }
    }
}

/// The row of a record or a variant.
fn row_of(bound: Any, store: &Store) -> Option<Row> {
    let Any::Type(ty) = bound else { return None };
    if let TypeTerm::Row(_, row) = store[ty] { Some(row) } else { None }
}

impl<O: Observer> Solver<'_, O> {
    /// Adds `lhs ≤ rhs` as a bound, by the two rules above. `alike` is the number of constraints in this
    /// round that give the same variable a similar bound. If `α ≤ σ list` and `α ≤ τ list` are both waiting,
    /// it is 2 for each, so the first one already makes a hub.
    #[inline]
    pub(super) fn place<K: Solve>(&mut self, lhs: K, rhs: K, alike: usize) -> Solved {
        let is_held_above = |lower: Var<K>, upper: Var<K>| {
            let (own, other) = (self.store[lower].level, self.store[upper].level);
            own < other || (own == other && self.is_crowded(lower, 0))
        };
        match (lhs.as_var(self.store), rhs.as_var(self.store)) {
            (lower, Some(upper)) if lower.is_none_or(|lower| is_held_above(lower, upper)) => {
                // The variable is about to become crowded. Put its upper bounds back among the waiting
                // constraints, so that the next round merges them into hubs.
                if self.is_crowded(upper, alike) && !self.is_crowded(upper, 0) {
                    self.store[upper]
                        .take_bounds(Polarity::Negative)
                        .into_iter()
                        .for_each(|bound| self.wait(rhs, bound));
                }
                self.add_bound(upper, Polarity::Positive, lhs)
            }
            (Some(lower), _) => match self.hub(lower, rhs, alike)? {
                Some(hub) if hub != rhs => self.constrain(hub, rhs, Reason::Restated),
                _ => self.add_bound(lower, Polarity::Negative, rhs),
            },
            (None, _) => K::solve(self, lhs, rhs),
        }
    }

    /// Whether a variable will be crowded after it has gained `more` lower bounds.
    #[inline]
    fn is_crowded<K: Solve>(&self, var: Var<K>, more: usize) -> bool {
        self.fast.is_in_rounds && self.store[var].bounds(Polarity::Positive).len() + more >= CROWD
    }

    /// The hub that a new upper bound of `var` must go through, which is made if needed. Returns `None` if
    /// the bound should be recorded directly.
    #[inline]
    fn hub<K: Solve>(&mut self, var: Var<K>, bound: K, alike: usize) -> Solved<Option<K>> {
        let shares_row = self.shares_row(var, bound);
        let form = (shares_row || self.is_crowded(var, 0)).then(|| Form::of(bound.any(), self.store));
        let Some(form) = form.flatten() else { return Ok(None) };
        if let Some(&hub) = K::memo(self.memos).rounds.hubs.get(&(var, form)) {
            return Ok(Some(hub));
        }
        // The hub of a field variable does not count towards the limit. It is `Pre β` or `maybe β`, with no
        // field variable inside, so such hubs alone cannot go on for ever.
        let is_counted = !matches!(form, Form::Field(_));
        let mut uppers = self.store[var].bounds(Polarity::Negative).iter();
        if (is_counted && self.fast.hubs >= self.fast.most_hubs())
            || !(shares_row
                || alike > 1
                || uppers.any(|other| Form::of(other.any(), self.store) == Some(form)))
        {
            return Ok(None);
        }
        self.fast.hubs += usize::from(is_counted);
        self.add_hub(var, form, bound)
    }

    /// Makes the hub of `var` for `form`. `first` is the upper bound that calls for it.
    fn add_hub<K: Solve>(&mut self, var: Var<K>, form: Form, first: K) -> Solved<Option<K>> {
        let (this, level) = (self.store[var].this, self.store[var].level);
        let Some(hub) = K::of(form.fresh(self.store, level)) else { return Ok(None) };
        K::memo(self.memos).rounds.hubs.insert((var, form), hub);
        K::memo(self.memos).constrained.insert((this, hub));
        self.report(Event::Copy { original: first.any(), copy: hub.any() });
        self.report(Event::Constrain { lhs: this.any(), rhs: hub.any(), reason: Reason::Hub });
        if let Some(row) = row_of(hub.any(), self.store) {
            // Give the hub the labels of all the lower bounds at once. That is much cheaper than one
            // expansion for each.
            let (store, mut fields) = (&*self.store, Vec::new());
            let lowers = store[var].bounds(Polarity::Positive).iter().map(|lower| lower.any());
            for lower in lowers
                .filter(|&lower| Form::of(lower, store) == Some(form))
                .filter_map(|lower| row_of(lower, store))
            {
                store.gather(lower, &mut fields);
            }
            self.fuel.burn(fields.len())?;
            self.expand_to(row, &self.sorted(fields.iter().map(|field| field.0).collect()))?;
        }
        self.add_bound(var, Polarity::Negative, hub)?;
        self.report(Event::Done);
        Ok(Some(hub))
    }

    /// Whether a bound should go through a hub even if its variable is not crowded.
    ///
    /// In `let a = r with {x = 1} in let b = r with {y = 2} in …`, extrusion would give the outer `r` a new
    /// row variable for each `let`. Every later scheme would then list each label for each of those
    /// variables. With a hub there is only one row variable.
    #[inline]
    fn shares_row<K: Solve>(&mut self, var: Var<K>, bound: K) -> bool {
        let is_open = |row| matches!(self.store.parts_of(row).1, Row::Var(_));
        let shares = self.fast.shared_rows > 0
            && bound.level(self.store) > self.store[var].level
            && row_of(bound.any(), self.store).is_some_and(is_open);
        self.fast.shared_rows -= usize::from(shares);
        shares
    }

    pub(super) fn begin_let(&mut self) {
        if self.shortcuts.take(Shortcut::SharedRow, self.fast.terms) {
            self.fast.shared_rows = SHARED_ROWS;
        }
    }
}
