//! The solver's main loop. `constrain(a, b)` makes `a ≤ b` hold, or fails.
//!
//! There are three cases:
//!
//! 1. Two equal constructors are split into constraints on their children. A function's parameter is
//!    contravariant, so its constraint runs the other way.
//! 2. If one side is a variable, the other side is recorded as its bound. The variable's opposite bounds are
//!    then *replayed*: each is constrained against the new bound. So `int ≤ α` and `α ≤ β` lead to `int ≤ β`.
//! 3. Two different constructors *clash*, which is a type error.
//!
//! ```repl
//! > :trace (fun x -> x) 1
//! typeTerm (λx. x) 1
//! │ typeTerm λx. x = α -> α                                    // x : α, α fresh
//! │ constrain α -> α ≤ int -> β                                // β fresh
//! │ │ constrain int ≤ α
//! │ │ constrain α ≤ β
//! │ │ │ constrain int ≤ β                                      // α's lower bounds
//! = β
//! bounds: int ≤ β
//! - : int
//! ```
//!
//! The `bounds:` line of a trace lists only the bounds that the result depends on, so it leaves out
//! `int ≤ α`.
//!
//! Two invariants hold whenever the outermost call returns. (In a very large statement, the first holds only
//! once the [rounds](super::fast::rounds) have finished.)
//!
//! - Each lower bound of a variable has been constrained against each of its upper bounds. So if there has
//!   been no clash, the constraints have a solution.
//! - No bound mentions a variable of a deeper level than the variable that it bounds. [`super::extrude`]
//!   explains why.
//!
//! [`Solver::constrain`] takes two types, two fields or two rows. It checks the cache, reports the step, and
//! calls [`Solver::types`], [`Solver::fields`] or [`Solver::rows`], according to their kind. Those call it
//! again for the parts. Only the row of a record or a variant, and the content of a present field, are solved
//! directly, since a trace would show the same line twice.

use smallvec::SmallVec;

use super::kinds::Solve;
use super::observer::{Event, Observer, Reason, check_room};
use super::{Solved, Solver, Stop};
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::store::{Field, Type, TypeTerm};
use crate::types::variable::Var;

impl<O: Observer> Solver<'_, O> {
    /// Makes `lhs ≤ rhs` hold. `reason` is only for the observer.
    pub(super) fn constrain<K: Solve>(&mut self, lhs: K, rhs: K, reason: Reason) -> Solved {
        self.fuel.burn(1)?;
        check_room(&self.observer)?;
        // If this pair was seen before, it is solved, or an enclosing call is solving it. Assuming that it
        // holds is what makes the solver stop on recursive types.
        if lhs != rhs && !K::memo(self.memos).constrained.insert((lhs, rhs)) {
            self.report(Event::Cached { lhs: lhs.any(), rhs: rhs.any(), reason });
            return Ok(());
        }
        // Charging for the new cache entry makes the limit on steps a limit on memory too.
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
            // Two different constructors, so `bound` reports the clash.
            _ => self.bound(lhs, rhs),
        }
    }

    pub(super) fn fields(&mut self, lhs: Field, rhs: Field) -> Solved {
        match (lhs, rhs) {
            (_, Field::Abs(Shape::Record)) | (Field::Abs(Shape::Variant), _) => Ok(()),
            // Traces do not print `Pre`, so calling `constrain` on the contents would show the same line
            // twice.
            (Field::Pre(lhs), Field::Pre(rhs)) => self.types(lhs, rhs),
            // An addition to the paper: optional fields. `Abs` acts as `maybe ⊤`. The case `maybe τ ≤ Pre σ`
            // falls through to `bound`, where it is a clash.
            (Field::Pre(lhs) | Field::Maybe(lhs), Field::Maybe(rhs)) => {
                self.constrain(lhs, rhs, Reason::Content)
            }
            (Field::Abs(_), Field::Maybe(rhs)) => self.constrain(Type::TOP, rhs, Reason::Content),
            _ => self.bound(lhs, rhs),
        }
    }

    /// Records `lhs ≤ rhs` as a bound of whichever side is a variable. If neither is, they clash. (A declared
    /// type such as `int tree` is not a real constructor, and `fast_path` replaces it by its definition
    /// first.)
    ///
    /// If both are variables, only one of them records the bound. That is the one with the deeper level, so
    /// that no extrusion is needed. At equal levels it is the left one, as in Simple-sub.
    pub(super) fn bound<K: Solve>(&mut self, lhs: K, rhs: K) -> Solved {
        if self.fast_path(lhs, rhs)? {
            return Ok(());
        }
        match (lhs.as_var(self.store), rhs.as_var(self.store)) {
            (None, None) => {
                self.report(Event::Clash(lhs.any(), rhs.any()));
                Err(Stop::Clash)
            }
            // This arm only makes a trace look like the paper's figure.
            _ if let Some((lhs, rhs)) = self.reread(lhs, rhs)? => self.constrain(lhs, rhs, Reason::Reread),
            (Some(lower), Some(upper)) if self.store[lower].level < self.store[upper].level => {
                self.add_bound(upper, Polarity::Positive, lhs)
            }
            (Some(lower), _) => self.add_bound(lower, Polarity::Negative, rhs),
            (_, Some(upper)) => self.add_bound(upper, Polarity::Positive, lhs),
        }
    }

    /// Gives `var` a lower bound (if `polarity` is positive) or an upper bound, and replays its opposite
    /// bounds. A bound that is too deep for `var` is extruded first.
    pub(super) fn add_bound<K: Solve>(&mut self, var: Var<K>, polarity: Polarity, bound: K) -> Solved {
        let (this, level) = (self.store[var].this, self.store[var].level);
        if bound.level(self.store) > level {
            let (lhs, rhs) = polarity.order(self.extrude(bound, polarity, level)?, this);
            return self.constrain(lhs, rhs, Reason::Extruded);
        }
        self.push_bound(var, polarity, bound);
        self.replay(var, polarity.flip(), bound)
    }

    /// Constrains `other` against the lower bounds of `var` (if `polarity` is positive) or its upper bounds.
    ///
    /// It goes through a copy of the list. A bound that `var` gains during the loop is not missed, because
    /// adding that bound does a replay too.
    pub(super) fn replay<K: Solve>(&mut self, var: Var<K>, polarity: Polarity, other: K) -> Solved {
        let reason = Reason::Replay(self.store[var].this.any(), polarity);
        SmallVec::<[K; 4]>::from_slice(self.store[var].bounds(polarity)).iter().try_for_each(|&bound| {
            let (lhs, rhs) = polarity.order(bound, other);
            self.constrain(lhs, rhs, reason)
        })
    }
}
