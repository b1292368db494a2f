//! The last stage of simplification: merges the nodes of a scheme that stand for the same tree.
//!
//! This shares equal parts, and rolls `{n: {n: 'a}} as 'a` up to `{n: 'a} as 'a`. The method is partition
//! refinement, as for a finite automaton. Nodes start in one class if they have the same constructor, and a
//! class is split as long as its nodes have children in different classes.

use rustc_hash::FxHashMap;

use crate::base::partition::{Edge, refine};
use crate::syntax::constructor::Head;
use crate::syntax::names::Label;
use crate::syntax::written::{Presence, Shape};
use crate::types::Polarity;
use crate::types::scheme::{Atom, NodeId, Polar, Scheme, Slot};
use crate::types::store::Type;

/// Which nodes count as equal.
#[derive(Clone, Copy, PartialEq)]
pub enum Equality {
    /// They have the same polarity and stand for the same tree.
    Meaning,
    /// They are printed alike, though one may be an input and the other an output. The result is only good
    /// for printing.
    Spelling,
}

pub fn minimise(scheme: &Scheme, equality: Equality) -> Scheme {
    quotient(scheme, &classes(scheme, equality))
}

/// Gives each node the number of its class, so that two nodes have the same number if and only if they are
/// equal. The numbers are less than the count of nodes.
pub fn classes(scheme: &Scheme, equality: Equality) -> Vec<u32> {
    let (mut numbers, mut by_head, mut edges) = (FxHashMap::default(), Vec::new(), Vec::new());
    for node in scheme.nodes.ids() {
        let (parent, next, start) = (node.index() as u32, numbers.len() as u32, edges.len());
        by_head.push(*numbers.entry(head(scheme, node, equality)).or_insert(next));
        scheme.children(node, |child| {
            edges.push(Edge { parent, place: (edges.len() - start) as u32, child: child.index() as u32 })
        });
    }
    refine(by_head, &edges)
}

/// A node without its children. Nodes that differ in this are never equal.
#[derive(PartialEq, Eq, Hash)]
enum Outline<'a> {
    Var(u32),
    Outer(Type),
    Top,
    Bottom,
    Con(Head),
    Row(Shape, Vec<(Option<Label>, &'a [Atom], Option<Presence>)>),
    Several(usize),
}

fn head(scheme: &Scheme, node: NodeId, equality: Equality) -> (Option<Polarity>, Outline<'_>) {
    let slot = |label, slot: Slot| (label, &scheme.atoms[slot.atoms], slot.content.map(|_| slot.presence));
    let head = match scheme.nodes[node].term {
        Polar::Var(index) => Outline::Var(index),
        Polar::Outer(ty) => Outline::Outer(ty),
        Polar::Top => Outline::Top,
        Polar::Bottom => Outline::Bottom,
        Polar::Con(head, _) => Outline::Con(head),
        Polar::Several(parts) => Outline::Several(parts.len()),
        Polar::Row(shape, entries, rest) => {
            let entries = scheme.entries[entries].iter().map(|entry| slot(Some(entry.0), entry.1));
            Outline::Row(shape, entries.chain([slot(None, rest)]).collect())
        }
    };
    let has_connective = match &head {
        Outline::Row(_, slots) => {
            slots.iter().any(|(_, atoms, presence)| atoms.len() + usize::from(presence.is_some()) > 1)
        }
        other => matches!(other, Outline::Several(_)),
    };
    (Some(scheme.nodes[node].polarity).filter(|_| equality == Equality::Meaning || has_connective), head)
}

/// The scheme with one node for each class. Classes are ordered by their first member, so the root stays
/// first.
fn quotient(scheme: &Scheme, classes: &[u32]) -> Scheme {
    let (mut number, mut kept) = (vec![None; classes.len()], Vec::new());
    let renumber = |node: NodeId| {
        *number[classes[node.index()] as usize].get_or_insert_with(|| {
            kept.push(node);
            NodeId::new(kept.len() - 1)
        })
    };
    let renamed: Vec<NodeId> = scheme.nodes.ids().map(renumber).collect();
    let mut small = Scheme {
        quantified: scheme.quantified,
        recursive: scheme.recursive,
        unsimplified: scheme.unsimplified,
        ..Scheme::default()
    };
    for node in kept {
        let term = scheme.map_children(node, &mut small, |_, child| renamed[child.index()]);
        small.push(scheme.nodes[node].polarity, term);
    }
    small
}
