//! Solves a principal type as ML would, and gives its records and variants their declared names.

use crate::syntax::constructor::Payloads;
use crate::types::environment::Environment;
use crate::types::scheme::{NodeId, Scheme};
use crate::types::unfold::Graph;
use crate::unify::{ClassId, Classes};

/// The type is the first that its classes read, so each node has the class with its own number.
pub fn class_of(node: NodeId) -> ClassId {
    ClassId::new(node.index())
}

/// Nothing if that takes more work than the size of the type warrants.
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
