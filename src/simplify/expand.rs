//! Writes the declared types of a scheme out in full, for those who need a type that stands alone.

use std::borrow::Cow;

use super::minimise::{Equality, minimise};
use crate::base::limits::TYPE_NODES;
use crate::syntax::constructor::Head;
use crate::types::environment::Environment;
use crate::types::scheme::{NodeId, Polar, Scheme};
use crate::types::unfold::{Graph, Unfolder};

/// The same type with no declared type in it. Past the limit on the size of a type, a name stays as a base type.
pub fn expand<'a>(scheme: &'a Scheme, environment: &Environment) -> Cow<'a, Scheme> {
    if !scheme.has_declared() {
        return Cow::Borrowed(scheme);
    }
    let (mut whole, mut unfolder, mut next) =
        (Scheme { recursive: true, ..scheme.clone() }, Unfolder::default(), 0);
    while next < whole.nodes.len() {
        let node = NodeId::new(next);
        if let Some((head, arguments)) = whole.declared(node) {
            whole.nodes[node].term = match environment.name_of(head).filter(|_| whole.size() > TYPE_NODES) {
                Some(name) => Polar::Con(Head::Base(name), whole.parts.extend(arguments)),
                None => {
                    let body = unfolder.unfold_node(&mut whole, node, environment);
                    whole.nodes[body].term
                }
            };
        }
        next += 1;
    }
    Cow::Owned(minimise(&whole, Equality::Meaning))
}
