//! Row against row, for records and variants alike.
//!
//! ```text
//! constrain {x: int} ≤ {y: θ; ρ}
//!   expand ρ ⟶ x: θ1; ρ1                     the right lacks x, and its tail is a variable
//!   constrain {x: int} ≤ {x: θ1, y: θ; ρ1}
//!     constrain int ≤ θ1
//!     constrain abs ≤ θ                      the left lacks y, and its tail is closed
//!     constrain abs ≤ ρ1
//! ```

use smallvec::SmallVec;

use super::observer::{Event, Observer, Reason};
use super::{Solved, Solver};
use crate::syntax::names::Label;
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::store::Row;
use crate::types::variable::Var;

type Labels = SmallVec<[Label; 8]>;

impl<O: Observer> Solver<'_, O> {
    pub(super) fn rows(&mut self, lhs: Row, rhs: Row) -> Solved {
        let (left_tail, right_tail) = (self.store.parts_of(lhs).1, self.store.parts_of(rhs).1);
        // Nothing can fail against the top row, nor from the bottom row, so only its own labels matter.
        if matches!(right_tail, Row::Closed(Shape::Record) | Row::Full(Shape::Variant)) {
            return self.members(&self.labels(rhs), lhs, rhs);
        }
        if matches!(left_tail, Row::Closed(Shape::Variant) | Row::Full(Shape::Record)) {
            return self.members(&self.labels(lhs), lhs, rhs);
        }
        // An addition to the paper: two exact records with no labels, `#{} ≤ #{}`.
        if (lhs, rhs) == (Row::Exact, Row::Exact) {
            return Ok(());
        }
        if self.store.is_tail(lhs) && self.store.is_tail(rhs) {
            return self.bound(lhs, rhs);
        }
        if self.store.is_flat(lhs) && self.store.is_flat(rhs) {
            let labels = self.union(lhs, rhs);
            if !self.expand_to(rhs, &labels)? && !self.expand_to(lhs, &labels)? {
                self.members(&labels, lhs, rhs)?;
                return self.constrain(left_tail, right_tail, Reason::Member(None));
            }
        }
        // Replaying bounds may have expanded the other side too, so both are read afresh.
        let (lhs, rhs) = (self.read(lhs)?, self.read(rhs)?);
        self.constrain(lhs, rhs, Reason::Reread)
    }

    fn members(&mut self, labels: &[Label], lhs: Row, rhs: Row) -> Solved {
        while self.expand_to(rhs, labels)? || self.expand_to(lhs, labels)? {}
        for &label in labels {
            let field = |row| self.store.field(row, label, self.names);
            if let (Ok(lhs), Ok(rhs)) = (field(lhs), field(rhs)) {
                self.constrain(lhs, rhs, Reason::Member(Some(label)))?;
            }
        }
        Ok(())
    }

    /// Expands a row's tail variable by those of `labels` that the row lacks, and tells whether it did.
    pub(super) fn expand_to(&mut self, row: Row, labels: &[Label]) -> Solved<bool> {
        let mut tail = None;
        let lacks = |label: &Label| {
            self.store.field(row, *label, self.names).inspect_err(|&var| tail = Some(var)).is_err()
        };
        let missing: Labels = labels.iter().copied().filter(lacks).collect();
        tail.map_or(Ok(false), |var| self.expand(var, &missing).map(|()| true))
    }

    /// `ρ ⟶ l₁: θ₁, …; ρ'`, at ρ's own level. What bounded ρ now bounds the expansion.
    fn expand(&mut self, var: Var<Row>, labels: &[Label]) -> Solved {
        self.fuel.burn(4 * labels.len())?;
        let expansion = self.store.expand(var, labels);
        self.report(Event::Expand(var));
        Polarity::BOTH.into_iter().try_for_each(|polarity| self.replay(var, polarity, expansion))?;
        self.report(Event::Done);
        Ok(())
    }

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
        labels.sort_by(|&a, &b| self.names.compare(a, b));
        labels.dedup();
        labels
    }
}
