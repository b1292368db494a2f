//! Chooses the operands that a join or a meet is printed with.
//!
//! Usually they are just its operands, with nested joins flattened. But if some of them together form a
//! recursive join elsewhere in the scheme, that one node is printed in their place.
//!
//! ```repl
//! > fun a b -> let rec f x = if true then a else {n = f x} in if true then b else f 1
//! - : 'a -> 'b -> 'b ∨ ('a ∨ {n: 'c}) as 'c
//! ```
//!
//! The result is `b` or the recursive join, since `as` binds tighter than `∨`. With the operands flattened,
//! it would be the longer `'a ∨ 'b ∨ {n: 'a ∨ 'c} as 'c`.

use rustc_hash::FxHashSet;

use super::scheme::{NodeId, Polar, Scheme};

/// The search for a recursive operand takes quadratic time, so it is skipped in a scheme with more nodes than
/// this. A type of this size already fills a screen, where one operand more hardly matters.
const MOST_NODES: usize = 300;

/// The operands to print for the join or meet `several`.
pub fn operands(scheme: &Scheme, several: NodeId) -> Vec<NodeId> {
    let mut leaves = leaves(scheme, several);
    if !scheme.recursive || scheme.nodes.len() > MOST_NODES {
        return leaves;
    }
    let inner = scheme.nodes.ids().filter_map(|node| {
        let Polar::Several(parts) = scheme.nodes[node].term else { return None };
        let parts = &scheme.parts[parts];
        let is_inside = scheme.nodes[node].polarity == scheme.nodes[several].polarity
            && (2..leaves.len()).contains(&parts.len())
            && parts.iter().all(|part| leaves.contains(part));
        (is_inside && reaches_itself(scheme, node)).then_some((node, parts))
    });
    if let Some((node, parts)) = inner.max_by_key(|(_, parts)| parts.len()) {
        leaves.retain(|leaf| !parts.contains(leaf));
        leaves.push(node);
    }
    leaves
}

/// Flattens nested joins or meets. An unsimplified scheme has them, and they may even form cycles.
pub fn leaves(scheme: &Scheme, several: NodeId) -> Vec<NodeId> {
    let (mut leaves, mut pending, mut seen) = (Vec::new(), vec![several], FxHashSet::default());
    while let Some(node) = pending.pop() {
        match scheme.nodes[node].term {
            _ if !seen.insert(node) => {}
            Polar::Several(parts) if scheme.nodes[node].polarity == scheme.nodes[several].polarity => {
                pending.extend(scheme.parts[parts].iter().rev())
            }
            _ => leaves.push(node),
        }
    }
    leaves
}

fn reaches_itself(scheme: &Scheme, start: NodeId) -> bool {
    let (mut pending, mut seen) = (vec![start], FxHashSet::default());
    while let Some(node) = pending.pop() {
        scheme.children(node, |child| pending.extend(seen.insert(child).then_some(child)));
    }
    seen.contains(&start)
}
