//! A shortcut for large programs: variables in a cycle of bounds are equal, so one takes the bounds of all.
//!
//! The idea is from Fähndrich, Foster, Su and Aiken, *Partial online cycle elimination*. Here all of one kind are searched
//! at once, but only after a variable has become crowded and the solver has done some times the work of the last search.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constrain::Solve;
use super::observer::{Observer, Reason};
use super::{Solved, Solver};
use crate::base::components::components;
use crate::types::Polarity;
use crate::types::variable::Var;

/// How many steps of the solver pay for one of a search.
const PATIENCE: usize = 4;

#[derive(Debug)]
pub struct Cycles<K> {
    /// Each variable whose cycle has been collapsed, with the one that took its place.
    pub replaced: FxHashMap<K, K>,
    /// How low the fuel must be before the next search.
    pub due: u64,
}

impl<K: Copy + Eq + std::hash::Hash> Cycles<K> {
    /// The variable that has taken a variable's place, or else the same thing.
    #[inline]
    pub(super) fn current(&self, mut subject: K) -> K {
        while !self.replaced.is_empty()
            && let Some(&other) = self.replaced.get(&subject)
        {
            subject = other;
        }
        subject
    }
}

impl<O: Observer> Solver<'_, O> {
    #[inline]
    pub(super) fn current<K: Solve>(&mut self, subject: K) -> K {
        K::memo(self.memos).cycles.current(subject)
    }

    pub(super) fn collapse_cycles<K: Solve>(&mut self) -> Solved {
        let (store, cycles) = (&mut *self.store, &mut K::memo(self.memos).cycles);
        if self.fuel.left() > cycles.due {
            return Ok(());
        }
        let (count, mut edges, mut work) = (K::variables(store).len(), Vec::new(), 0);
        for (var, polarity) in
            K::variables(store).ids().flat_map(|var| Polarity::BOTH.map(|polarity| (var, polarity)))
        {
            let own = &store[var];
            if cycles.current(own.this).as_var(store) == Some(var) {
                let peers =
                    own.bounds(polarity).iter().filter_map(|&bound| cycles.current(bound).as_var(store));
                let peers = peers.filter(|&other| store[other].level == own.level);
                edges.extend(peers.map(|other| polarity.order(other.index() as u32, var.index() as u32)));
            }
            work += 1 + own.bounds(polarity).len();
        }
        edges.sort_unstable();
        cycles.due = self.fuel.left().saturating_sub((PATIENCE * work) as u64);

        // A replaced variable has the other as its only bound, so whoever reads it need not know.
        let (mut moved, mut leaders) = (Vec::new(), FxHashSet::default());
        for (index, leader) in components(count, &edges)
            .into_iter()
            .enumerate()
            .filter(|&(index, leader)| index != leader as usize)
        {
            let (var, leader) = (Var::<K>::new(index), Var::<K>::new(leader as usize));
            let new = store[leader].this;
            cycles.replaced.insert(store[var].this, new);
            for polarity in Polarity::BOTH {
                moved.extend(store[var].bounds(polarity).iter().map(|&bound| polarity.order(bound, new)));
                store[var].retain_bounds(polarity, |_| false);
                store[var].push_bound(polarity, new);
            }
            leaders.insert(leader);
        }
        for (leader, polarity) in
            leaders.into_iter().flat_map(|leader| Polarity::BOTH.map(|polarity| (leader, polarity)))
        {
            let this = store[leader].this;
            store[leader].retain_bounds(polarity, |&bound| cycles.current(bound) != this);
        }
        moved.into_iter().try_for_each(|(lhs, rhs)| self.constrain(lhs, rhs, Reason::Operand))
    }
}
