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

use super::observer::{Event, Observer, Reason, check_room};
use super::{Memo, Memos, Rules, Solved, Solver, Stop};
use crate::base::limits::{Limit, SOLVER_DEPTH, deep};
use crate::syntax::written::Shape;
use crate::types::store::{Field, Row, Type, TypeTerm};
use crate::types::variable::{Sort, Var};
use crate::types::{Level, Polarity};

/// What differs between the three kinds; the rest of the solver is written once.
pub(super) trait Solve: Sort {
    fn memo(memos: &mut Memos) -> &mut Memo<Self>;
    fn solve<O: Observer>(solver: &mut Solver<'_, O>, lhs: Self, rhs: Self) -> Solved;
    /// Extrudes what is not a variable.
    fn extrude_parts<O: Observer>(
        self,
        solver: &mut Solver<'_, O>,
        polarity: Polarity,
        level: Level,
    ) -> Solved<Self>;
}

impl<O: Observer> Solver<'_, O> {
    pub(super) fn constrain<K: Solve>(&mut self, lhs: K, rhs: K, reason: Reason) -> Solved {
        let (lhs, rhs) = (self.current(lhs), self.current(rhs));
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

    fn types(&mut self, lhs: Type, rhs: Type) -> Solved {
        use TypeTerm::*;
        match (self.store[lhs], self.store[rhs]) {
            (_, Top) | (Bottom, _) => Ok(()),
            (Con(head, left), Con(other, right)) if head == other => (0..left.len()).try_for_each(|index| {
                let parts = &self.store.parts;
                let (lhs, rhs) = head.variance(index).order(parts[left][index], parts[right][index]);
                self.constrain(lhs, rhs, Reason::Child(head, index as u32))
            }),
            (Row(shape, lhs), Row(other, rhs)) if shape == other => self.rows(lhs, rhs),
            (Var(_), _) | (_, Var(_)) => match (self.reread(lhs)?, self.reread(rhs)?) {
                read if read != (lhs, rhs) => self.constrain(read.0, read.1, Reason::Reread),
                _ => self.bound(lhs, rhs),
            },
            (Join(parts), _) => {
                parts.ids().try_for_each(|p| self.constrain(self.store.parts[p], rhs, Reason::Operand))
            }
            (_, Meet(parts)) => {
                parts.ids().try_for_each(|p| self.constrain(lhs, self.store.parts[p], Reason::Operand))
            }
            _ => self.clash(lhs, rhs),
        }
    }

    fn fields(&mut self, lhs: Field, rhs: Field) -> Solved {
        match (lhs, rhs) {
            (_, Field::Abs(Shape::Record)) | (Field::Abs(Shape::Variant), _) => Ok(()),
            // `Pre` goes unwritten, so the step is reported once, not again for the contents.
            (Field::Pre(lhs), Field::Pre(rhs)) => self.types(lhs, rhs),
            _ => self.bound(lhs, rhs),
        }
    }

    /// Records `lhs ≤ rhs` on whichever side is a variable; if neither is, they clash.
    pub(super) fn bound<K: Solve>(&mut self, lhs: K, rhs: K) -> Solved {
        match (lhs.as_var(self.store), rhs.as_var(self.store)) {
            (Some(lower), Some(upper)) if self.right_holds(lower, upper) => {
                self.add_bound(upper, Polarity::Positive, lhs)
            }
            (Some(lower), _) => self.add_bound(lower, Polarity::Negative, rhs),
            (_, Some(upper)) => self.add_bound(upper, Polarity::Positive, lhs),
            (None, None) => self.clash(lhs, rhs),
        }
    }

    /// Between two variables the deeper holds the bound. At one level either may: the left does, as in
    /// the paper, unless it has many more bounds to replay. A long chain of joins is then linear.
    fn right_holds<K: Solve>(&mut self, lower: Var<K>, upper: Var<K>) -> bool {
        let (left, right) = (&self.store[lower], &self.store[upper]);
        let crowded = left.bounds(Polarity::Positive).len() > 4 + right.bounds(Polarity::Negative).len();
        left.level < right.level || (left.level == right.level && crowded && self.may_be_bound(lower))
    }

    fn add_bound<K: Solve>(&mut self, var: Var<K>, polarity: Polarity, bound: K) -> Solved {
        let (this, level) = (self.store[var].this, self.store[var].level);
        if self.divert(var, polarity, bound)? {
            return Ok(());
        } else if bound.level(self.store) > level {
            let (lhs, rhs) = polarity.order(self.extrude(bound, polarity, level)?, this);
            return self.constrain(lhs, rhs, Reason::Extruded);
        }
        self.record(var, polarity, bound)
    }

    pub(super) fn record<K: Solve>(&mut self, var: Var<K>, polarity: Polarity, bound: K) -> Solved {
        let this = self.store[var].this;
        // Its cycle may have been collapsed since the call began.
        if self.current(this) != this {
            return self.feed(this, polarity, bound);
        }
        self.push_bound(var, polarity, bound);
        self.replay(var, polarity.flip(), bound)
    }

    /// Constrains `other` against each bound of `polarity` that `var` has now. Any that it gains
    /// meanwhile meet `other` when they are added.
    pub(super) fn replay<K: Solve>(&mut self, var: Var<K>, polarity: Polarity, other: K) -> Solved {
        let reason = Reason::Replay(self.store[var].this.any(), polarity);
        smallvec::SmallVec::<[K; 4]>::from_slice(self.store[var].bounds(polarity)).iter().try_for_each(
            |&bound| {
                let (lhs, rhs) = polarity.order(bound, other);
                self.constrain(lhs, rhs, reason)
            },
        )
    }

    /// The paper reads a record through its expansions before it becomes a bound. Nothing depends on that.
    fn reread(&mut self, ty: Type) -> Solved<Type> {
        if self.rules == Rules::Shortcuts {
            return Ok(ty);
        }
        let last = self.memos.reread.get(&ty).copied().unwrap_or(ty);
        let TypeTerm::Row(shape, row) = self.store[last] else { return Ok(last) };
        if self.store.is_flat(row) {
            return Ok(last);
        }
        let row = self.read(row)?;
        let read = self.store.make(TypeTerm::Row(shape, row));
        self.memos.reread.insert(ty, read);
        Ok(read)
    }

    fn clash<K: Sort>(&mut self, lhs: K, rhs: K) -> Solved {
        self.report(Event::Clash(lhs.any(), rhs.any()));
        Err(Stop::Clash)
    }

    /// One level of the solver's recursion.
    #[inline]
    pub(super) fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Solved<T>) -> Solved<T> {
        if self.depth >= SOLVER_DEPTH {
            return Err(Limit::SolverDepth.into());
        }
        self.depth += 1;
        let result = if self.depth % 16 == 1 { deep(|| inner(self)) } else { inner(self) };
        self.depth -= 1;
        result
    }
}

macro_rules! solve {
    ($kind:ty, $name:ident, $extrude:ident) => {
        impl Solve for $kind {
            fn memo(memos: &mut Memos) -> &mut Memo<Self> {
                &mut memos.$name
            }

            fn solve<O: Observer>(solver: &mut Solver<'_, O>, lhs: Self, rhs: Self) -> Solved {
                solver.$name(lhs, rhs)
            }

            fn extrude_parts<O: Observer>(
                self,
                solver: &mut Solver<'_, O>,
                polarity: Polarity,
                level: Level,
            ) -> Solved<Self> {
                solver.$extrude(self, polarity, level)
            }
        }
    };
}

solve!(Type, types, extrude_type);
solve!(Field, fields, extrude_field);
solve!(Row, rows, extrude_row);
