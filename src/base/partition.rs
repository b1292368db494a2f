//! Finds the nodes of a graph that unfold to the same tree, by partition refinement.
//!
//! Nodes start in classes, and a class is split whenever its members have children in different classes. As in
//! Hopcroft's algorithm only the smaller half of a split is looked at again, so each edge is looked at O(log n) times. Several
//! children may share one place, as the operands of a join do. They then count as a set, which takes the counters of
//! Paige and Tarjan.

use std::ops::Range;

use smallvec::SmallVec;

/// From a node to one of its children.
#[derive(Clone, Copy)]
pub struct Edge {
    pub parent: u32,
    /// Which of the parent's children this is.
    pub place: u32,
    pub child: u32,
}

/// Splits `classes`, which numbers each node densely from 0, until two nodes share a class only if they have children in
/// the same classes at each place. The edges of one parent and place must be next to each other.
pub fn refine(classes: Vec<u32>, edges: &[Edge]) -> Vec<u32> {
    // The edges of one parent and place share a counter for as long as their children have not been told apart.
    let (mut counts, mut counter_of) = (Vec::<u32>::new(), Vec::with_capacity(edges.len()));
    for set in edges.chunk_by(|a, b| (a.parent, a.place) == (b.parent, b.place)) {
        counter_of.extend(set.iter().map(|_| counts.len() as u32));
        counts.push(set.len() as u32);
    }
    let (by_child, starts) = grouped(edges.iter().map(|edge| edge.child), classes.len());
    let (mut partition, mut next) = (Partition::new(classes), 0);
    let (mut incoming, mut parents, mut exclusive) = (Vec::new(), Vec::new(), Vec::new());

    // A split appends its smaller half, so walking the blocks in order is Hopcroft's work list.
    while let Some(block) = partition.blocks.get(next) {
        let into =
            |&node: &u32| &by_child[starts[node as usize] as usize..starts[node as usize + 1] as usize];
        let ids = partition.nodes[block.range.clone()].iter().flat_map(into);
        // A parent that is alone in its class has nothing left to be told from.
        incoming.extend(
            ids.filter(|&&id| !partition.is_alone(edges[id as usize].parent))
                .map(|&id| (edges[id as usize].place, id)),
        );
        incoming.sort_unstable();
        for at_place in incoming.chunk_by(|a, b| a.0 == b.0) {
            for set in at_place.chunk_by(|a, b| edges[a.1 as usize].parent == edges[b.1 as usize].parent) {
                let (parent, counter) =
                    (edges[set[0].1 as usize].parent, counter_of[set[0].1 as usize] as usize);
                parents.push(parent);
                if counts[counter] as usize == set.len() {
                    exclusive.push(parent);
                } else {
                    counts[counter] -= set.len() as u32;
                    set.iter().for_each(|&(_, id)| counter_of[id as usize] = counts.len() as u32);
                    counts.push(set.len() as u32);
                }
            }
            // Those with a child in the block part from those with none, and then from those that also have others.
            partition.split_off(&parents);
            if exclusive.len() < parents.len() {
                partition.split_off(&exclusive);
            }
            parents.clear();
            exclusive.clear();
        }
        incoming.clear();
        next += 1;
    }
    partition.block
}

/// The indices of some keys, sorted by key, and where those of each key start. The keys are less than `count`.
fn grouped(keys: impl Iterator<Item = u32> + Clone, count: usize) -> (Vec<u32>, Vec<u32>) {
    let mut starts = vec![0; count + 1];
    keys.clone().for_each(|key| starts[key as usize + 1] += 1);
    (0..count).for_each(|key| starts[key + 1] += starts[key]);
    let (mut indices, mut ends) = (vec![0; starts[count] as usize], starts.clone());
    for (key, index) in keys.zip(0..) {
        indices[ends[key as usize] as usize] = index;
        ends[key as usize] += 1;
    }
    (indices, starts)
}

struct Partition {
    /// Grouped by block; a block's marked nodes come first.
    nodes: Vec<u32>,
    /// Where each node is in `nodes`.
    index: Vec<u32>,
    block: Vec<u32>,
    blocks: Vec<Block>,
}

struct Block {
    range: Range<usize>,
    marked: usize,
}

impl Partition {
    fn new(block: Vec<u32>) -> Self {
        let (nodes, starts) =
            grouped(block.iter().copied(), block.iter().max().map_or(0, |&last| last as usize + 1));
        let mut index = vec![0; nodes.len()];
        nodes.iter().zip(0..).for_each(|(&node, at)| index[node as usize] = at);
        let blocks =
            starts.windows(2).map(|ends| Block { range: ends[0] as usize..ends[1] as usize, marked: 0 });
        Self { nodes, index, block, blocks: blocks.collect() }
    }

    fn is_alone(&self, node: u32) -> bool {
        self.blocks[self.block[node as usize] as usize].range.len() == 1
    }

    /// Parts `chosen`, which holds no node twice, from the other nodes of their blocks.
    fn split_off(&mut self, chosen: &[u32]) {
        let mut touched: SmallVec<[usize; 8]> = SmallVec::new();
        for &node in chosen {
            let (number, from) = (self.block[node as usize] as usize, self.index[node as usize] as usize);
            let block = &mut self.blocks[number];
            touched.extend((block.marked == 0).then_some(number));
            let to = block.range.start + block.marked;
            block.marked += 1;
            self.index.swap(node as usize, self.nodes[to] as usize);
            self.nodes.swap(from, to);
        }
        for number in touched {
            let Range { start, end } = self.blocks[number].range;
            let middle = start + std::mem::take(&mut self.blocks[number].marked);
            if middle < end {
                let (front, back) = (start..middle, middle..end);
                let (small, large) = if front.len() <= back.len() { (front, back) } else { (back, front) };
                self.nodes[small.clone()]
                    .iter()
                    .for_each(|&node| self.block[node as usize] = self.blocks.len() as u32);
                self.blocks[number].range = large;
                self.blocks.push(Block { range: small, marked: 0 });
            }
        }
    }
}
