//! Merges the nodes of a scheme that unfold to the same tree, by Hopcroft's partition refinement.
//!
//! This shares equal parts, and rolls `{n: {n: 'a}} as 'a` up to `{n: 'a} as 'a`.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::arena::List;
use crate::syntax::constructor::Head;
use crate::syntax::names::Label;
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::scheme::{Atom, NodeId, Polar, Scheme, Slot};
use crate::types::store::Type;

/// Which nodes count as equal.
#[derive(Clone, Copy, PartialEq)]
pub enum Equality {
    /// They have one polarity and one meaning.
    Meaning,
    /// They are written alike, though one may be an input and the other an output. This is for printing only.
    Spelling,
}

pub fn minimise(scheme: &Scheme, equality: Equality) -> Scheme {
    quotient(scheme, &classes(scheme, equality))
}

/// For each node a number, less than the count of nodes, that just the equal nodes share.
pub fn classes(scheme: &Scheme, equality: Equality) -> Vec<usize> {
    let mut partition = Partition::by_heads(scheme, equality);
    // Each edge as (child, its place among the parent's children, parent).
    let mut edges = Vec::new();
    for parent in scheme.nodes.ids() {
        let start = edges.len();
        scheme.children(parent, |child| edges.push((child, (edges.len() - start) as u32, parent)));
    }
    edges.sort_unstable();
    let mut starts = vec![0; scheme.nodes.len() + 1];
    edges.iter().for_each(|edge| starts[edge.0.index() + 1] += 1);
    (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);

    // A split appends its smaller half, so walking the blocks in order is Hopcroft's work list.
    let (mut splitter, mut incoming) = (0, Vec::new());
    while let Some(block) = partition.blocks.get(splitter) {
        let into = |node: &NodeId| &edges[starts[node.index()]..starts[node.index() + 1]];
        incoming
            .extend(partition.nodes[block.range.clone()].iter().flat_map(into).map(|edge| (edge.1, edge.2)));
        incoming.sort_unstable();
        for parents in incoming.chunk_by(|a, b| a.0 == b.0) {
            partition.split_off(parents.iter().map(|entry| entry.1));
        }
        incoming.clear();
        splitter += 1;
    }
    partition.block
}

/// All that tells nodes apart, short of looking at their children.
#[derive(PartialEq, Eq, Hash)]
enum Top<'a> {
    Var(u32),
    Outer(Type),
    Greatest,
    Least,
    Con(Head),
    Row(Shape, Vec<(Option<Label>, &'a [Atom], bool)>),
    Several(usize),
}

fn head(scheme: &Scheme, node: NodeId, equality: Equality) -> (Option<Polarity>, Top<'_>) {
    let slot = |label, slot: Slot| (label, &scheme.atoms[slot.atoms], slot.content.is_some());
    let head = match scheme.nodes[node].term {
        Polar::Var(index) => Top::Var(index),
        Polar::Outer(ty) => Top::Outer(ty),
        Polar::Top => Top::Greatest,
        Polar::Bottom => Top::Least,
        Polar::Con(head, _) => Top::Con(head),
        Polar::Several(parts) => Top::Several(parts.len()),
        Polar::Row(shape, entries, rest) => {
            let entries = scheme.entries[entries].iter().map(|entry| slot(Some(entry.0), entry.1));
            Top::Row(shape, entries.chain([slot(None, rest)]).collect())
        }
    };
    let has_connective = match &head {
        Top::Row(_, slots) => {
            slots.iter().any(|(_, atoms, has_content)| atoms.len() + usize::from(*has_content) > 1)
        }
        other => matches!(other, Top::Several(_)),
    };
    (Some(scheme.nodes[node].polarity).filter(|_| equality == Equality::Meaning || has_connective), head)
}

struct Partition {
    /// Grouped by block; a block's marked nodes come first.
    nodes: Vec<NodeId>,
    place: Vec<usize>,
    block: Vec<usize>,
    blocks: Vec<Block>,
}

struct Block {
    range: Range<usize>,
    marked: usize,
}

impl Partition {
    fn by_heads(scheme: &Scheme, equality: Equality) -> Self {
        let mut numbers = FxHashMap::default();
        let number = |node| {
            let next = numbers.len();
            *numbers.entry(head(scheme, node, equality)).or_insert(next)
        };
        let block: Vec<usize> = scheme.nodes.ids().map(number).collect();
        let mut nodes: Vec<NodeId> = scheme.nodes.ids().collect();
        nodes.sort_by_key(|node| block[node.index()]);
        let (mut place, mut blocks, mut start) = (vec![0; nodes.len()], Vec::new(), 0);
        nodes.iter().enumerate().for_each(|(index, node)| place[node.index()] = index);
        for group in nodes.chunk_by(|a, b| block[a.index()] == block[b.index()]) {
            blocks.push(Block { range: start..start + group.len(), marked: 0 });
            start += group.len();
        }
        Self { nodes, place, block, blocks }
    }

    /// Parts `chosen`, which holds no node twice, from the other nodes of their blocks.
    fn split_off(&mut self, chosen: impl Iterator<Item = NodeId>) {
        let mut touched: SmallVec<[usize; 8]> = SmallVec::new();
        for node in chosen {
            let (index, from) = (self.block[node.index()], self.place[node.index()]);
            let block = &mut self.blocks[index];
            touched.extend((block.marked == 0).then_some(index));
            let to = block.range.start + block.marked;
            block.marked += 1;
            self.place.swap(node.index(), self.nodes[to].index());
            self.nodes.swap(from, to);
        }
        for index in touched {
            let Range { start, end } = self.blocks[index].range;
            let middle = start + std::mem::take(&mut self.blocks[index].marked);
            if middle < end {
                let (front, back) = (start..middle, middle..end);
                let (small, large) = if front.len() <= back.len() { (front, back) } else { (back, front) };
                self.nodes[small.clone()]
                    .iter()
                    .for_each(|node| self.block[node.index()] = self.blocks.len());
                self.blocks[index].range = large;
                self.blocks.push(Block { range: small, marked: 0 });
            }
        }
    }
}

/// One node for each block, numbered by first member so that the root stays first.
fn quotient(scheme: &Scheme, classes: &[usize]) -> Scheme {
    let (mut number, mut kept) = (vec![None; classes.len()], Vec::new());
    let renumber = |node: NodeId| {
        *number[classes[node.index()]].get_or_insert_with(|| {
            kept.push(node);
            NodeId::new(kept.len() - 1)
        })
    };
    let renamed: Vec<NodeId> = scheme.nodes.ids().map(renumber).collect();
    let new = |node: NodeId| renamed[node.index()];
    let mut small = Scheme {
        quantified: scheme.quantified,
        recursive: scheme.recursive,
        unsimplified: scheme.unsimplified,
        ..Scheme::default()
    };
    for node in kept {
        let mut slot = |slot: Slot| -> Slot {
            let atoms: List<Atom> = small.atoms.extend(scheme.atoms[slot.atoms].iter().copied());
            Slot { atoms, content: slot.content.map(new) }
        };
        let term = match scheme.nodes[node].term {
            Polar::Con(head, children) => {
                Polar::Con(head, small.parts.extend(scheme.parts[children].iter().copied().map(new)))
            }
            Polar::Several(parts) => {
                Polar::Several(small.parts.extend(scheme.parts[parts].iter().copied().map(new)))
            }
            Polar::Row(shape, entries, rest) => {
                let rest = slot(rest);
                Polar::Row(
                    shape,
                    small.entries.extend(scheme.entries[entries].iter().map(|e| (e.0, slot(e.1)))),
                    rest,
                )
            }
            leaf @ (Polar::Var(_) | Polar::Outer(_) | Polar::Top | Polar::Bottom) => leaf,
        };
        small.push(scheme.nodes[node].polarity, term);
    }
    small
}
