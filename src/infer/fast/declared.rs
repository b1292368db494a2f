//! Solves a constraint between a [declared type](crate::types::declared) and a different constructor, by
//! unfolding.
//!
//! After `type t = A | B of int`, the constraint ``[`B: int] ≤ t`` is restated as
//! ``[`B: int] ≤ [`A: ⊤, `B: int]``.

use crate::infer::kinds::Solve;
use crate::infer::observer::{Observer, Reason};
use crate::infer::{Solved, Solver};
use crate::syntax::constructor::Payloads;
use crate::types::any::Any;
use crate::types::store::TypeTerm;

impl<O: Observer> Solver<'_, O> {
    /// If either side is a declared type, unfolds it and solves the constraint. Returns whether it did.
    pub(super) fn unfold<K: Solve>(&mut self, lhs: K, rhs: K) -> Solved<bool> {
        let (Any::Type(left), Any::Type(right)) = (lhs.any(), rhs.any()) else { return Ok(false) };
        let before = self.store.size();
        let restated = match (self.store[left], self.store[right]) {
            // Both sides are the same declaration, but the left one's constant constructors carry `{}` and
            // the right one's `⊤`. Since `{} ≤ ⊤`, only the type arguments need to be compared.
            (TypeTerm::Con(own, children), TypeTerm::Con(head, _)) if own.with(Payloads::Any) == head => {
                [self.store.make(TypeTerm::Con(head, children)), right]
            }
            _ => [left, right].map(|ty| self.store.unfold(ty, self.environment)),
        };
        self.fuel.burn(self.store.size() - before)?;
        if restated == [left, right] {
            return Ok(false);
        }
        self.constrain(restated[0], restated[1], Reason::Restated).map(|()| true)
    }
}
