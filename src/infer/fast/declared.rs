//! What the solver does when a [declared type](crate::types::declared) meets another constructor.

use crate::infer::kinds::Solve;
use crate::infer::observer::{Observer, Reason};
use crate::infer::{Solved, Solver};
use crate::syntax::constructor::Payloads;
use crate::types::any::Any;
use crate::types::store::TypeTerm;

impl<O: Observer> Solver<'_, O> {
    /// Solves a constraint between two different constructors if one is a declared type, and tells whether it did.
    pub(super) fn unfold<K: Solve>(&mut self, lhs: K, rhs: K) -> Solved<bool> {
        let (Any::Type(left), Any::Type(right)) = (lhs.any(), rhs.any()) else { return Ok(false) };
        let before = self.store.size();
        let restated = match (self.store[left], self.store[right]) {
            // One declaration, whose constant tags carry `{}` on the left and `⊤` on the right. Only the arguments can fail.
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
