//! Finds a small cover of a bipartite graph by bicliques, for [`super::cover`]. Sets of vertices are bit
//! sets.
//!
//! The edges a–x, a–y, b–x, b–y and c–y are covered by {a, b} × {x, y} and {c} × {y}. The *cost* of a cover
//! is the number of vertices that it lists, here 6. A *star* is a biclique with one vertex on one side.

use crate::base::sorting::StableSort;

/// A set of left vertices and a set of right ones.
#[derive(Clone, Copy, Debug, Default)]
pub struct Biclique {
    pub left: u32,
    pub right: u32,
}

/// For each left vertex, the right ones that it must be joined to, and those that it may be.
#[derive(Debug, Default)]
pub struct SmallGraph {
    required: Vec<u32>,
    allowed: Vec<u32>,
}

impl SmallGraph {
    /// The most vertices on a side. A set must fit in 32 bits, and the search grows faster than the square of
    /// this.
    pub const MOST: usize = 24;

    pub fn push(&mut self, required: u32, allowed: u32) {
        self.required.push(required);
        self.allowed.push(allowed);
    }

    /// The cheapest of three covers, each improved: the stars of the left side, the stars of the right side,
    /// and a greedy cover.
    pub fn cover(&self) -> Vec<Biclique> {
        let (left, right) = stars(&self.required);
        let covers = [left, right, self.greedy()].map(|cover| self.improve(cover));
        let cheapest =
            covers.into_iter().min_by_key(|cover| (cover.iter().map(|&b| cost(b)).sum::<u32>(), cover.len()));
        let mut cover = cheapest.unwrap_or_default();
        cover.stable_sort_by_key(|&Biclique { left, right }| {
            std::cmp::Reverse((left.reverse_bits(), right.reverse_bits()))
        });
        cover
    }

    /// Repeatedly takes the biclique that covers the most uncovered edges for its cost.
    fn greedy(&self) -> Vec<Biclique> {
        let (mut open, mut cover) = (self.required.clone(), Vec::new());
        loop {
            let (left, right) = stars(&open);
            let any_open = |set: u32| members(set).fold(0, |rights, vertex| rights | open[vertex]);
            let by_right = left.into_iter().map(|Biclique { right: rights, .. }| {
                let fits =
                    (0..open.len()).filter(|&v| self.allowed[v] & rights == rights && open[v] & rights != 0);
                Biclique { left: fits.fold(0, |set, vertex| set | 1 << vertex), right: rights }
            });
            let by_left = right
                .into_iter()
                .map(|Biclique { left, .. }| Biclique { left, right: self.common(left) & any_open(left) });
            let gain = |Biclique { left, right }| {
                members(left).map(|vertex| (open[vertex] & right).count_ones()).sum::<u32>()
            };
            let Some(best) =
                by_right.chain(by_left).max_by(|&a, &b| (gain(a) * cost(b)).cmp(&(gain(b) * cost(a))))
            else {
                return cover;
            };
            members(best.left).for_each(|vertex| open[vertex] &= !best.right);
            cover.push(best);
        }
    }

    /// Merges pairs of bicliques while that is allowed and lowers the cost.
    fn improve(&self, mut cover: Vec<Biclique>) -> Vec<Biclique> {
        loop {
            self.trim(&mut cover);
            let pairs = (0..cover.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
            let merged = pairs.map(|(i, j)| {
                (
                    i,
                    j,
                    Biclique { left: cover[i].left | cover[j].left, right: cover[i].right | cover[j].right },
                )
            });
            let saving =
                |&(i, j, both): &(usize, usize, Biclique)| cost(cover[i]) + cost(cover[j]) - cost(both);
            let allowed = merged.filter(|&(.., Biclique { left, right })| self.common(left) & right == right);
            let Some((first, second, both)) = allowed.filter(|merge| saving(merge) > 0).max_by_key(saving)
            else {
                return cover;
            };
            cover[first] = both;
            cover.remove(second);
        }
    }

    /// Removes from each biclique the vertices whose required edges are all covered by other bicliques.
    fn trim(&self, cover: &mut Vec<Biclique>) {
        for index in 0..cover.len() {
            let Biclique { left, right } = std::mem::take(&mut cover[index]);
            let mut needed = Biclique::default();
            for vertex in members(left) {
                let others = cover
                    .iter()
                    .filter(|other| other.left >> vertex & 1 == 1)
                    .fold(0, |set, other| set | other.right);
                let only_here = self.required[vertex] & right & !others;
                needed.left |= u32::from(only_here != 0) << vertex;
                needed.right |= only_here;
            }
            cover[index] = needed;
        }
        cover.retain(|biclique| biclique.left != 0);
    }

    /// The right vertices that every one of `left` may be joined to.
    fn common(&self, left: u32) -> u32 {
        members(left).fold(u32::MAX, |set, vertex| set & self.allowed[vertex])
    }
}

/// The star of each left vertex, and the star of each right vertex.
fn stars(edges: &[u32]) -> (Vec<Biclique>, Vec<Biclique>) {
    let lefts = |right: usize| (0..edges.len()).fold(0, |set, left| set | (edges[left] >> right & 1) << left);
    let left = edges
        .iter()
        .enumerate()
        .filter(|(_, rights)| **rights != 0)
        .map(|(left, &rights)| Biclique { left: 1 << left, right: rights });
    let right = members(edges.iter().fold(0, |all, rights| all | rights))
        .map(|right| Biclique { left: lefts(right), right: 1 << right });
    (left.collect(), right.collect())
}

fn cost(Biclique { left, right }: Biclique) -> u32 {
    left.count_ones() + right.count_ones()
}

fn members(set: u32) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
