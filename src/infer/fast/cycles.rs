//! Collapses cycles of variables.
//!
//! If `α ≤ β ≤ γ ≤ α`, the three are equal. So α, the *leader*, takes the bounds of all three, and becomes
//! the only lower and upper bound of β and of γ. Code that reads β or γ later follows that bound to α, and
//! needs no special case.
//!
//! The idea is from Fähndrich, Foster, Su and Aiken, *Partial online cycle elimination*. Here one search
//! covers all the variables of a kind. The next search waits until the solver has done as much work as the
//! last search did, so searches take at most a fixed share of the time.

use crate::base::union_find::UnionFind;
use crate::infer::Solver;
use crate::infer::kinds::Solve;
use crate::infer::observer::Observer;
use crate::types::Polarity;
use crate::types::cycles::Cycles;
use crate::types::variable::Var;

#[derive(Debug, Default)]
pub struct Collapsed {
    /// The variables of a cycle are one set, whose first variable is its leader.
    equal: UnionFind,
    /// How low the fuel must be before the next search.
    due: Option<u64>,
}

impl Collapsed {
    pub fn has_searched(&self) -> bool {
        self.due.is_some()
    }
}

impl<O: Observer> Solver<'_, O> {
    pub(super) fn collapse_cycles<K: Solve>(&mut self) {
        let rounds = &mut K::memo(self.memos).rounds;
        let (Collapsed { equal, due }, variables) = (&mut rounds.collapsed, K::variables(self.store));
        if due.is_some_and(|due| self.fuel.left() > due) {
            return;
        }
        let cycles = Cycles::find(self.store, 0, rounds.waiting.values().flatten().copied());
        *due = Some(self.fuel.left().saturating_sub(cycles.work as u64));
        equal.grow(variables.len());
        let mut replaced = Vec::new();
        for var in variables.ids() {
            let (own, other) = (equal.find(var.index()), equal.find(cycles.leader(var).index()));
            // A leader that has been expanded since is no longer a variable, and can neither give nor take bounds.
            let is_variable = |index| variables[Var::<K>::new(index)].this.as_var(self.store).is_some();
            if own != other && is_variable(own) && is_variable(other) {
                replaced.push(Var::<K>::new(own.max(other)));
                equal.union(own, other);
            }
        }
        for var in replaced {
            let this = self.store[var].this;
            let leader = self.leader(this);
            for polarity in Polarity::BOTH {
                for bound in self.store[var].take_bounds(polarity) {
                    let (lhs, rhs) = polarity.order(bound, this);
                    self.wait(lhs, rhs);
                }
                self.store[var].push_bound(polarity, leader);
            }
        }
    }

    /// The leader that has replaced a variable. Anything else is returned as it is.
    pub(super) fn leader<K: Solve>(&mut self, side: K) -> K {
        let equal = &mut K::memo(self.memos).rounds.collapsed.equal;
        let Some(var) = side.as_var(self.store).filter(|var| var.index() < equal.len()) else { return side };
        self.store[Var::<K>::new(equal.find(var.index()))].this
    }
}
