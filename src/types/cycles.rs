//! Finds cycles of variables, which are the strongly connected components of the graph of bounds.
//!
//! If `α ≤ β ≤ γ ≤ α`, the three variables are equal, and one of them, the *leader*, can replace the others.

use super::Polarity;
use super::store::Store;
use super::variable::{Sort, Var};
use crate::base::components::components;

/// The cycles among the variables of one kind whose index is at least `first`.
pub struct Cycles {
    first: usize,
    leaders: Vec<u32>,
    /// How many variables and bounds the search looked at.
    pub work: usize,
}

impl Cycles {
    /// Follows the bounds between variables of equal level, and also the constraints in `unsolved`.
    pub fn find<K: Sort>(store: &Store, first: usize, unsolved: impl Iterator<Item = (K, K)>) -> Self {
        let variables = K::variables(store).since(first);
        let recorded = K::variables(store)[variables].iter().flat_map(|own| {
            let side = move |polarity: Polarity| {
                own.bounds(polarity).iter().map(move |&bound| polarity.order(bound, own.this))
            };
            Polarity::BOTH.into_iter().flat_map(side)
        });
        let (mut edges, mut work) = (Vec::new(), variables.len());
        for (lhs, rhs) in recorded.chain(unsolved) {
            work += 1;
            if let Some((lower, upper)) = lhs.as_var(store).zip(rhs.as_var(store))
                && lower.index().min(upper.index()) >= first
                && store[lower].level == store[upper].level
            {
                edges.push(((lower.index() - first) as u32, (upper.index() - first) as u32));
            }
        }
        edges.sort_unstable_by_key(|edge| edge.0);
        Self { first, leaders: components(variables.len(), &edges), work }
    }

    /// The leader of a variable's cycle. A variable that is in no cycle is its own leader.
    pub fn leader<K>(&self, var: Var<K>) -> Var<K> {
        Var::new(self.first + self.leaders[var.index() - self.first] as usize)
    }
}
