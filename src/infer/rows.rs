//! Solves a constraint between two rows, for records and variants alike.
//!
//! Rows are compared label by label, so both sides must first list the same labels. A side that ends in a
//! closed tail has `abs` at any label that it does not list. A side that ends in a row variable is
//! *expanded*: the variable is replaced, everywhere and permanently, by fresh field variables for the missing
//! labels and a fresh tail.
//!
//! ```repl
//! > :trace (fun r -> r with {y = 2}) {x = 1}
//! typeTerm (λr. r with {y = 2}) {x = 1}
//! │ typeTerm λr. r with {y = 2}                                // r : α, α fresh
//! │ │ typeTerm r with {y = 2}
//! │ │ │ constrain α ≤ {y: θ; ρ}                                // θ, ρ fresh
//! │ │ = {y: int; ρ}
//! │ = α -> {y: int; ρ}
//! │ typeTerm {x = 1} = {x: int}
//! │ constrain α -> {y: int; ρ} ≤ {x: int} -> β                 // β fresh
//! │ │ constrain {x: int} ≤ α
//! │ │ │ constrain {x: int} ≤ {y: θ; ρ}                         // α's upper bounds
//! │ │ │ │ expand ρ ⟶ x: θ1; ρ1                                 // x missing
//! │ │ │ │ constrain {x: int} ≤ {x: θ1, y: θ; ρ1}
//! │ │ │ │ │ constrain int ≤ θ1
//! │ │ │ │ │ constrain abs ≤ θ
//! │ │ │ │ │ constrain abs ≤ ρ1
//! │ │ constrain {y: int; ρ} ≤ β
//! │ │ │ constrain {x: θ1, y: int; ρ1} ≤ β                      // ρ was expanded
//! = β
//! bounds: {x: θ1, y: int; ρ1} ≤ β, int ≤ θ1, abs ≤ ρ1
//! - : {x: int, y: int}
//! ```
//!
//! In `{x: int} ≤ {y: θ; ρ}` the right side lacks `x`, so ρ is expanded. The left does not list `y`, but its
//! tail is closed, which gives `abs ≤ θ`. A closed tail is itself printed as `abs`, so `abs ≤ ρ1` is between
//! two tails. The function's result `{y: int; ρ}` ends in the same ρ, so it gains the field `x` too.

use smallvec::SmallVec;

use super::observer::{Event, Observer, Reason};
use super::{Solved, Solver};
use crate::base::sorting::StableSort;
use crate::syntax::names::Label;
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::store::Row;
use crate::types::variable::Var;

type Labels = SmallVec<[Label; 8]>;

impl<O: Observer> Solver<'_, O> {
    pub(super) fn rows(&mut self, lhs: Row, rhs: Row) -> Solved {
        let (left_tail, right_tail) = (self.store.parts_of(lhs).1, self.store.parts_of(rhs).1);
        // If the right tail is the greatest row, as in `… ≤ {x: int}`, any field fits at a label that the
        // right side does not list. So only its listed labels are checked. The same goes for a left tail that
        // is the least row.
        if matches!(right_tail, Row::Closed(Shape::Record) | Row::Full(Shape::Variant)) {
            return self.constrain_fields(&self.labels(rhs), lhs, rhs);
        }
        if matches!(left_tail, Row::Closed(Shape::Variant) | Row::Full(Shape::Record)) {
            return self.constrain_fields(&self.labels(lhs), lhs, rhs);
        }
        // An addition to the paper: two exact records with no labels, `#{} ≤ #{}`.
        if (lhs, rhs) == (Row::Exact, Row::Exact) {
            return Ok(());
        }
        // Neither side lists a field. This is a bound on a row variable, or a clash of two tails.
        if self.store.is_tail(lhs) && self.store.is_tail(rhs) {
            return self.bound(lhs, rhs);
        }
        // The general case. Expand a side that lacks labels. If neither does, compare the fields and then the
        // tails.
        if self.store.is_flat(lhs) && self.store.is_flat(rhs) {
            let labels = self.union(lhs, rhs);
            if !self.expand_to(rhs, &labels)? && !self.expand_to(lhs, &labels)? {
                self.constrain_fields(&labels, lhs, rhs)?;
                return self.constrain(left_tail, right_tail, Reason::Member(None));
            }
        }
        // A side has been expanded, just now or earlier. Start again with the expansions written in. Both
        // sides are read again, since replaying the bounds of one tail may have expanded the other.
        let (lhs, rhs) = (self.read(lhs)?, self.read(rhs)?);
        self.constrain(lhs, rhs, Reason::Reread)
    }

    /// Constrains the two rows' fields at each of `labels`, after expanding either row as needed.
    fn constrain_fields(&mut self, labels: &[Label], lhs: Row, rhs: Row) -> Solved {
        // An expansion replays bounds, which may expand the other row. Once neither lacks a label, `field` below
        // cannot fail.
        while self.expand_to(rhs, labels)? || self.expand_to(lhs, labels)? {}
        for &label in labels {
            let field = |row| self.store.field(row, label, self.names);
            if let (Ok(lhs), Ok(rhs)) = (field(lhs), field(rhs)) {
                self.constrain(lhs, rhs, Reason::Member(Some(label)))?;
            }
        }
        Ok(())
    }

    /// Expands a row's tail variable by those of `labels` that the row lacks. Returns whether there were any.
    /// A row with a closed tail lacks no label, since the tail gives it a field at each.
    pub(super) fn expand_to(&mut self, row: Row, labels: &[Label]) -> Solved<bool> {
        let mut tail = None;
        let lacks = |label: &Label| {
            self.store.field(row, *label, self.names).inspect_err(|&var| tail = Some(var)).is_err()
        };
        let missing: Labels = labels.iter().copied().filter(lacks).collect();
        tail.map_or(Ok(false), |var| self.expand(var, &missing).map(|()| true))
    }

    /// Expands `ρ ⟶ l₁: θ₁, …; ρ'`. The bounds of ρ must now hold of the expansion, so they are replayed
    /// against it. For example, the lower bound `abs ≤ ρ` becomes `abs ≤ θ₁` and `abs ≤ ρ'`.
    fn expand(&mut self, var: Var<Row>, labels: &[Label]) -> Solved {
        self.fuel.burn(4 * labels.len())?;
        let expansion = self.store.expand(var, labels);
        self.report(Event::Expand(var));
        Polarity::BOTH.into_iter().try_for_each(|polarity| self.replay(var, polarity, expansion))?;
        self.report(Event::Done);
        Ok(())
    }

    /// The same row with its expansions written in.
    pub(super) fn read(&mut self, row: Row) -> Solved<Row> {
        let read = self.store.read(row, self.names);
        self.fuel.burn(self.store.parts_of(read).0.len())?;
        Ok(read)
    }

    fn labels(&self, row: Row) -> Labels {
        self.store.fields[self.store.parts_of(row).0].iter().map(|field| field.0).collect()
    }

    fn union(&self, lhs: Row, rhs: Row) -> Labels {
        let mut labels = self.labels(lhs);
        labels.extend(self.labels(rhs));
        self.sorted(labels)
    }

    pub(super) fn sorted(&self, mut labels: Labels) -> Labels {
        labels.stable_sort_by(|&a, &b| self.names.compare(a, b));
        labels.dedup();
        labels
    }
}
