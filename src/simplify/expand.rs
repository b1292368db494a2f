//! Between declared types and their structure. [`expand`] writes them out, for those who need a type that stands
//! alone, and [`recognise`] finds them in a type that was inferred.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::minimise::{Equality, classes, minimise};
use crate::base::arena::List;
use crate::base::limits::{Fuel, Limit, TYPE_NODES};
use crate::syntax::constructor::{Head, Payloads};
use crate::types::Polarity;
use crate::types::environment::Environment;
use crate::types::scheme::{NodeId, Polar, Scheme};
use crate::types::unfold::{Graph, Unfolder};

/// The same type with no declared type in it. Past the limit on the size of a type, a name stays as a base type.
pub fn expand<'a>(scheme: &'a Scheme, environment: &Environment) -> Cow<'a, Scheme> {
    if !scheme.has_declared() {
        return Cow::Borrowed(scheme);
    }
    let mut whole = Scheme { recursive: true, ..scheme.clone() };
    unfold_all(&mut whole, environment);
    Cow::Owned(minimise(&whole, Equality::Meaning))
}

/// Makes one node of each part of a scheme that is exactly a declared record or variant with no parameters.
///
/// A pass over 500 sorts of tree that contain one another has 500 types, and each of them reaches all the sorts. With
/// their declarations recognised, each is three nodes long.
pub fn recognise(scheme: &mut Scheme, environment: &Environment, fuel: &mut Fuel) -> Result<(), Limit> {
    let first_label = |scheme: &Scheme, node: NodeId| match scheme.nodes[node].term {
        Polar::Row(_, entries, rest) if rest.is_abs() => scheme.entries[entries].first().map(|entry| entry.0),
        _ => None,
    };
    let labels: FxHashSet<_> = scheme.nodes.ids().filter_map(|node| first_label(scheme, node)).collect();
    let declared = environment.all_declared().iter().filter_map(|(_, family, index)| family.shared(*index));
    let mut both = scheme.clone();
    for shared in declared.filter(|own| {
        own.uses.is_empty()
            && first_label(&own.body, Scheme::ROOT).is_some_and(|label| labels.contains(&label))
    }) {
        both.push(Polarity::Negative, Polar::Con(shared.head, List::EMPTY));
        for payloads in [Payloads::Unit, Payloads::Any] {
            both.push(Polarity::Positive, Polar::Con(shared.head.with(payloads), List::EMPTY));
        }
    }
    // Equal parts fall into one class, whether they were inferred or declared. The latest declaration wins.
    let candidates: Vec<_> =
        both.nodes.since(scheme.nodes.len()).ids().map(|node| (node, both.nodes[node].term)).collect();
    if candidates.is_empty() {
        return Ok(());
    }
    unfold_all(&mut both, environment);
    fuel.burn(both.size())?;
    let classes = classes(&both, Equality::Meaning);
    let names: FxHashMap<u32, Polar> =
        candidates.into_iter().map(|(node, name)| (classes[node.index()], name)).collect();
    for (node, class) in
        scheme.nodes.iter_mut().zip(&classes).filter(|own| matches!(own.0.term, Polar::Row(..)))
    {
        node.term = names.get(class).copied().unwrap_or(node.term);
    }
    Ok(())
}

/// Each node keeps its id and its meaning.
fn unfold_all(scheme: &mut Scheme, environment: &Environment) {
    let (mut unfolder, mut next) = (Unfolder::default(), 0);
    while next < scheme.nodes.len() {
        let node = NodeId::new(next);
        if let Some((head, arguments)) = scheme.declared(node) {
            scheme.nodes[node].term = match environment.name_of(head).filter(|_| scheme.size() > TYPE_NODES) {
                Some(name) => Polar::Con(Head::Base(name), scheme.parts.extend(arguments)),
                None => {
                    let body = unfolder.unfold_node(scheme, node, environment);
                    scheme.nodes[body].term
                }
            };
        }
        next += 1;
    }
}
