//! `constrain(a, b)` makes `a ≤ b` hold, or fails.
//!
//! ```text
//! constrain α -> α ≤ int -> β        constructors split
//!   constrain int ≤ α                a variable records the bound
//!   constrain α ≤ β                  and replays its opposite bounds against it
//!     constrain int ≤ β
//! ```
//!
//! Invariants: each lower bound of a variable has been constrained against each upper bound, and no
//! bound holds a variable deeper than its owner.

use smallvec::SmallVec;

use super::kinds::Solve;
use super::observer::{Event, Observer, Reason, check_room};
use super::{Solved, Solver, Stop};
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::store::{Field, Type, TypeTerm};
use crate::types::variable::Var;

impl<O: Observer> Solver<'_, O> {
    pub(super) fn constrain<K: Solve>(&mut self, lhs: K, rhs: K, reason: Reason) -> Solved {
        self.fuel.burn(1)?;
        check_room(&self.observer)?;
        // A pair that comes again is solved or being solved. This is how recursive types arise.
        if lhs != rhs && !K::memo(self.memos).constrained.insert((lhs, rhs)) {
            self.report(Event::Cached { lhs: lhs.any(), rhs: rhs.any(), reason });
            return Ok(());
        }
        // One more step for the cache entry, which is what bounds the memory.
        self.fuel.burn(1)?;
        self.report(Event::Constrain { lhs: lhs.any(), rhs: rhs.any(), reason });
        if lhs != rhs {
            self.nested(|solver| K::solve(solver, lhs, rhs))?;
        }
        self.report(Event::Done);
        Ok(())
    }

    pub(super) fn types(&mut self, lhs: Type, rhs: Type) -> Solved {
        use TypeTerm::*;
        match (self.store[lhs], self.store[rhs]) {
            (_, Top) | (Bottom, _) => Ok(()),
            (Con(head, left), Con(other, right)) if head == other => (0..left.len()).try_for_each(|index| {
                let parts = &self.store.parts;
                let (lhs, rhs) = head.variance(index).order(parts[left][index], parts[right][index]);
                self.constrain(lhs, rhs, Reason::Child(head, index as u32))
            }),
            (Row(shape, lhs), Row(other, rhs)) if shape == other => self.rows(lhs, rhs),
            (Var(_), _) | (_, Var(_)) => self.bound(lhs, rhs),
            (Join(parts), _) => {
                parts.ids().try_for_each(|p| self.constrain(self.store.parts[p], rhs, Reason::Operand))
            }
            (_, Meet(parts)) => {
                parts.ids().try_for_each(|p| self.constrain(lhs, self.store.parts[p], Reason::Operand))
            }
            // Two different constructors, which clash there.
            _ => self.bound(lhs, rhs),
        }
    }

    pub(super) fn fields(&mut self, lhs: Field, rhs: Field) -> Solved {
        match (lhs, rhs) {
            (_, Field::Abs(Shape::Record)) | (Field::Abs(Shape::Variant), _) => Ok(()),
            // `Pre` goes unwritten, so the step is reported once, not again for the contents.
            (Field::Pre(lhs), Field::Pre(rhs)) => self.types(lhs, rhs),
            // An addition to the paper: optional fields. `Abs` is `maybe ⊤`, and `maybe τ ≤ Pre σ` is a clash.
            (Field::Pre(lhs) | Field::Maybe(lhs), Field::Maybe(rhs)) => {
                self.constrain(lhs, rhs, Reason::Content)
            }
            (Field::Abs(_), Field::Maybe(rhs)) => self.constrain(Type::TOP, rhs, Reason::Content),
            _ => self.bound(lhs, rhs),
        }
    }

    /// Records `lhs ≤ rhs` on whichever side is a variable; if neither is, they clash. Of two variables the deeper
    /// holds the bound, and at one level the left does.
    pub(super) fn bound<K: Solve>(&mut self, lhs: K, rhs: K) -> Solved {
        if self.fast_path(lhs, rhs)? {
            return Ok(());
        }
        match (lhs.as_var(self.store), rhs.as_var(self.store)) {
            (None, None) => {
                self.report(Event::Clash(lhs.any(), rhs.any()));
                Err(Stop::Clash)
            }
            _ if let Some((lhs, rhs)) = self.reread(lhs, rhs)? => self.constrain(lhs, rhs, Reason::Reread),
            (Some(lower), Some(upper)) if self.store[lower].level < self.store[upper].level => {
                self.add_bound(upper, Polarity::Positive, lhs)
            }
            (Some(lower), _) => self.add_bound(lower, Polarity::Negative, rhs),
            (_, Some(upper)) => self.add_bound(upper, Polarity::Positive, lhs),
        }
    }

    pub(super) fn add_bound<K: Solve>(&mut self, var: Var<K>, polarity: Polarity, bound: K) -> Solved {
        let (this, level) = (self.store[var].this, self.store[var].level);
        if bound.level(self.store) > level {
            let (lhs, rhs) = polarity.order(self.extrude(bound, polarity, level)?, this);
            return self.constrain(lhs, rhs, Reason::Extruded);
        }
        self.push_bound(var, polarity, bound);
        self.replay(var, polarity.flip(), bound)
    }

    /// Constrains `other` against each bound of `polarity` that `var` has now. Any that it gains
    /// meanwhile meet `other` when they are added.
    pub(super) fn replay<K: Solve>(&mut self, var: Var<K>, polarity: Polarity, other: K) -> Solved {
        let reason = Reason::Replay(self.store[var].this.any(), polarity);
        SmallVec::<[K; 4]>::from_slice(self.store[var].bounds(polarity)).iter().try_for_each(|&bound| {
            let (lhs, rhs) = polarity.order(bound, other);
            self.constrain(lhs, rhs, reason)
        })
    }
}
