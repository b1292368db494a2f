//! Recordings of the solver, and what is read from them: bounds at any step, and typing derivations.

pub mod bounds;
pub mod derivation;
pub mod recorder;
pub mod recording;
pub mod rule;
mod solution;

use rustc_hash::FxHashSet;

use crate::types::Polarity;
use crate::types::store::Store;
use crate::types::variable::Any;

/// Everything that `roots` reach through constructors and through bounds of the right polarity, in
/// the order found.
fn reachable(roots: impl IntoIterator<Item = Any>, store: &Store) -> Vec<(Any, Polarity)> {
    let mut seen = FxHashSet::default();
    let mut found: Vec<_> =
        roots.into_iter().map(|root| (root, Polarity::Positive)).filter(|&root| seen.insert(root)).collect();
    let mut next = 0;
    while let Some(&(any, polarity)) = found.get(next) {
        next += 1;
        let bounds = any.bounds(polarity, store).into_iter().map(|bound| (bound, polarity));
        found.extend(any.parts(polarity, store).into_iter().chain(bounds).filter(|&item| seen.insert(item)));
    }
    found
}
