//! The operands that a join or meet is printed with.

use rustc_hash::FxHashSet;

use super::scheme::{NodeId, Polar, Scheme};

/// The search for a recursive operand is quadratic, and nobody reads a larger type closely.
const MOST_NODES: usize = 300;

/// The leaves of a join or meet. Where some of them make up a recursive one, that stands in for them:
/// `'b ∨ ('a ∨ {n: 'c}) as 'c` is rolled tighter than `'a ∨ 'b ∨ {n: 'a ∨ 'c} as 'c`.
pub fn operands(scheme: &Scheme, several: NodeId) -> Vec<NodeId> {
    let mut leaves = leaves(scheme, several);
    if !scheme.recursive || scheme.nodes.len() > MOST_NODES {
        return leaves;
    }
    let inner = scheme.nodes.ids().filter_map(|node| {
        let Polar::Several(parts) = scheme.nodes[node].term else { return None };
        let parts = &scheme.parts[parts];
        let is_inside =
            (2..leaves.len()).contains(&parts.len()) && parts.iter().all(|part| leaves.contains(part));
        (is_inside && reaches_itself(scheme, node)).then_some((node, parts))
    });
    if let Some((node, parts)) = inner.max_by_key(|(_, parts)| parts.len()) {
        leaves.retain(|leaf| !parts.contains(leaf));
        leaves.push(node);
    }
    leaves
}

/// In an unsimplified scheme joins nest, even in cycles.
fn leaves(scheme: &Scheme, several: NodeId) -> Vec<NodeId> {
    let (mut leaves, mut pending, mut seen) = (Vec::new(), vec![several], FxHashSet::default());
    while let Some(node) = pending.pop() {
        match scheme.nodes[node].term {
            _ if !seen.insert(node) => {}
            Polar::Several(parts) => pending.extend(scheme.parts[parts].iter().rev()),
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
