//! Converts between a declared type's name and its structure.
//!
//! After `type nat = Zero | Succ of nat`, [`write_out`] turns the one node `nat` into
//! ``[`Succ: 'a, `Zero: ⊤] as 'a``, for code that needs a type with no names in it. [`recognise`] does the
//! reverse, to make an inferred type smaller.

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

/// The same type with every declared type written out, for showing. If that would pass the limit on the size
/// of a type, the remaining names are left in it as base types.
pub fn write_out<'a>(scheme: &'a Scheme, environment: &Environment) -> Cow<'a, Scheme> {
    written_out(scheme, environment).scheme
}

/// Like [`write_out`], but it fails at the limit. Use it for inference, where a base type would mean
/// something else.
pub fn try_write_out<'a>(scheme: &'a Scheme, environment: &Environment) -> Result<Cow<'a, Scheme>, Limit> {
    let WrittenOut { scheme, is_whole } = written_out(scheme, environment);
    if is_whole { Ok(scheme) } else { Err(Limit::TypeSize) }
}

struct WrittenOut<'a> {
    scheme: Cow<'a, Scheme>,
    /// False if some names are left, because of the limit.
    is_whole: bool,
}

fn written_out<'a>(scheme: &'a Scheme, environment: &Environment) -> WrittenOut<'a> {
    if !scheme.has_declared() {
        return WrittenOut { scheme: Cow::Borrowed(scheme), is_whole: true };
    }
    let mut unfolded = Scheme { recursive: true, ..scheme.clone() };
    let is_whole = unfold_all(&mut unfolded, environment);
    WrittenOut { scheme: Cow::Owned(minimise(&unfolded, Equality::Meaning)), is_whole }
}

/// Replaces each part of a scheme that is exactly a declared record or variant by the name of that
/// declaration. Only declarations with no parameters are tried.
///
/// Take a compiler pass over 500 mutually recursive tree types. It has 500 functions, and the type of each
/// reaches all 500 trees. With the trees recognised, each of those types is three nodes long.
pub fn recognise(scheme: &mut Scheme, environment: &Environment, fuel: &mut Fuel) -> Result<(), Limit> {
    // Only a declaration whose first label occurs is worth unfolding.
    let first_label = |scheme: &Scheme, node: NodeId| match scheme.nodes[node].term {
        Polar::Row(_, entries, rest) if rest.is_abs() => scheme.entries[entries].first().map(|entry| entry.0),
        _ => None,
    };
    let labels: FxHashSet<_> = scheme.nodes.ids().filter_map(|node| first_label(scheme, node)).collect();
    let declared = environment.all_declared().iter().filter_map(|own| own.family.shared(own.index));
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
    if candidates.is_empty() || !unfold_all(&mut both, environment) {
        return Ok(());
    }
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

/// Unfolds every declared type in place, so that each node keeps its id. Returns `false` if it passed the
/// limit on size.
fn unfold_all(scheme: &mut Scheme, environment: &Environment) -> bool {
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
    scheme.size() <= TYPE_NODES
}
