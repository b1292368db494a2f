//! Skips the variables that only pass a value along.
//!
//! A chain of `n` joins leaves `α1 ≤ α2 ≤ … ≤ αn`, and reading each with all its bounds is quadratic.
//! But a variable that is reached in one polarity only, and has one bound there, just is that bound.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Subject;
use crate::types::Polarity;
use crate::types::any::{Any, reachable};
use crate::types::store::Type;
use crate::types::variable::Sort;

/// For each such variable, the first type along its chain that is not one.
pub type Forwards = FxHashMap<(Type, Polarity), Type>;

/// The forwards of a type, and the work that finding them took.
pub fn forwards(subject: Subject<'_>) -> (Forwards, usize) {
    let (store, reached) = (subject.store, reachable(&[subject.ty], subject.outer.level(), subject.store));
    let is_reached: FxHashSet<_> = reached.iter().collect();
    let next = |ty: Type, polarity: Polarity| match store[ty.as_var(store)?].bounds(polarity) {
        &[only]
            if is_reached.contains(&(ty.any(), polarity))
                && !is_reached.contains(&(ty.any(), polarity.flip())) =>
        {
            Some(only)
        }
        _ => None,
    };
    let (mut forwards, mut chain) = (Forwards::default(), Vec::new());
    for &(any, polarity) in &reached {
        let Any::Type(mut ty) = any else { continue };
        // Each is entered as its own target first, which also ends a cycle.
        while let Some(bound) = next(ty, polarity).filter(|_| !forwards.contains_key(&(ty, polarity))) {
            forwards.insert((ty, polarity), ty);
            chain.push(std::mem::replace(&mut ty, bound));
        }
        let end = forwards.get(&(ty, polarity)).copied().unwrap_or(ty);
        forwards.extend(chain.drain(..).map(|ty| ((ty, polarity), end)));
    }
    (forwards, reached.len())
}
