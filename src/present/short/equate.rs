//! The first step towards a short form: unifies the parts of a principal type as ML would, and names its
//! records and variants.
//!
//! In ``'a -> 'a ∨ [`Succ: nat]``, the join puts `'a` and the variant into one *class* of equal types. The
//! declaration `nat` has the tag `Succ`, so the class is then unified with `nat`.

use crate::syntax::constructor::Payloads;
use crate::types::environment::Environment;
use crate::types::scheme::{NodeId, Scheme};
use crate::types::unfold::Graph;
use crate::unify::{ClassId, Classes};

/// The class of a node. The scheme is the first thing that [`Classes`] reads, so the two have the same
/// number.
pub fn class_of(node: NodeId) -> ClassId {
    ClassId::new(node.index())
}

/// Returns `None` if unification takes more steps than are allowed for a type of this size.
pub fn equate<'a>(scheme: &Scheme, environment: &'a Environment) -> Option<Classes<'a>> {
    let mut classes = Classes::new(environment, 200_000 + 32 * scheme.size());
    classes.read(scheme);
    let is_named = |head| {
        let mut declared = scheme.nodes.ids().filter_map(|node| scheme.declared(node));
        declared.any(|own| own.0.with(Payloads::Any) == head)
    };
    // A row that only one declaration fits goes first, since naming it may tell more about the others.
    for must_be_unique in [true, false] {
        for id in scheme.nodes.ids().map(class_of) {
            let mut candidates = classes.candidates(id);
            if candidates.len() > 1 {
                if must_be_unique {
                    continue;
                }
                // A declaration that the type names already is preferred to a later one.
                classes.spend(candidates.len() * scheme.nodes.len() / 16);
                candidates.sort_by_cached_key(|shared| !is_named(shared.head));
            }
            classes.name(id, &candidates);
        }
    }
    (classes.room > 0).then_some(classes)
}
