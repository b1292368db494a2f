//! What the solver does when a [declared type](crate::types::declared) meets another constructor.

use crate::infer::kinds::Solve;
use crate::infer::observer::{Observer, Reason};
use crate::infer::{Solved, Solver};
use crate::syntax::constructor::Payloads;
use crate::types::any::Any;
use crate::types::store::TypeTerm;

impl<O: Observer> Solver<'_, O> {
    /// Two different constructors clash, unless one is a declared type.
    pub(super) fn unfold_or_clash<K: Solve>(&mut self, lhs: K, rhs: K) -> Solved {
        let (Any::Type(left), Any::Type(right)) = (lhs.any(), rhs.any()) else { return self.clash(lhs, rhs) };
        let before = self.store.size();
        let restated = match (self.store[left], self.store[right]) {
            // The two differ only in that `{}` stands for `⊤` on the left, which always holds.
            (TypeTerm::Con(own, children), TypeTerm::Con(head, _)) if own.with(Payloads::Any) == head => {
                [self.store.make(TypeTerm::Con(head, children)), right]
            }
            _ => [left, right].map(|ty| self.store.unfold(ty, self.environment)),
        };
        self.fuel.burn(self.store.size() - before)?;
        if restated == [left, right] {
            self.clash(lhs, rhs)
        } else {
            self.constrain(restated[0], restated[1], Reason::Restated)
        }
    }
}
