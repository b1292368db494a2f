//! Shrinks a large type in the store before it is determinised, without changing its meaning.
//!
//! The subset construction makes separate states for sets of types that are equivalent but not identical, so
//! a type with many variables can blow up. This pass removes most such variables first:
//!
//! - Variables in a cycle of bounds, such as `α ≤ β ≤ α`, are equal, and become one.
//! - A variable that occurs in only one polarity stands for its bounds. If it has one bound it is replaced by
//!   that, so the output β with `int ≤ β` becomes `int`.
//! - Parts that stand for the same tree become one part. So do members of a `let rec` that have the same
//!   type.
//!
//! For example, take the output `α ∨ β`, with `{x: γ} ≤ α`, `{x: δ} ≤ β`, `int ≤ γ` and `int ≤ δ`. The four
//! variables are only outputs, so it becomes `{x: int} ∨ {x: int}`, and then `{x: int}`.
//!
//! The result is a copy in the same store.

use rustc_hash::FxHashMap;

use super::Outer;
use crate::base::arena::{Arena, List};
use crate::base::limits::{Fuel, Limit};
use crate::base::partition::{Edge, refine};
use crate::base::sorting::StableSort;
use crate::syntax::constructor::Head;
use crate::syntax::names::{Label, Names};
use crate::syntax::written::{Presence, Shape};
use crate::types::any::Any;
use crate::types::cycles::Cycles;
use crate::types::store::{Field, Row, Store, Type, TypeTerm};
use crate::types::variable::Sort;
use crate::types::{Level, Polarity};

/// A node without its children. Nodes that differ in this are never merged.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Outline {
    /// A constant, or a part of the enclosing term.
    Kept(Any),
    /// A variable that occurs in both polarities, named by the leader of its cycle.
    Shared(Any),
    /// A join or a meet of its children, which is also what a variable of one polarity amounts to.
    Set {
        /// Whether it is a type, a field or a row.
        kind: u8,
        /// For a row: a hash of the labels that come before it. Two tails that come after different labels
        /// stand for different fields, so they must not be merged.
        behind: u64,
    },
    Con(Head),
    Row(Shape),
    /// The fields of a row, with an index into `Graph::labels`. The last child is the tail.
    Fields(u32),
    Field(Presence),
}

/// A type, field or row of the store, at one polarity.
#[derive(Clone, Copy)]
struct Vertex {
    any: Any,
    polarity: Polarity,
    outline: Outline,
    children: List<u32>,
}

/// A vertex that is a variable, by its index, and the leader of its cycle of bounds.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct InCycle {
    leader: Any,
    polarity: Polarity,
    index: usize,
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Vertex>,
    children: Arena<u32>,
    labels: Vec<Vec<Label>>,
}

/// The reduced copy of a type.
pub fn reduce(
    ty: Type,
    outer: Outer,
    store: &mut Store,
    names: &Names,
    fuel: &mut Fuel,
) -> Result<Type, Limit> {
    let mut graph = Graph::read(ty, outer, store, names, fuel)?;
    let root = graph.collapse(store, fuel)?[0];
    let class = graph.classes(root, fuel)?;
    let level = outer.level().map_or(Level::default(), Level::deeper);
    let mut copier = Copier {
        graph: &graph,
        class,
        store,
        level,
        copies: FxHashMap::default(),
        shared: FxHashMap::default(),
        pending: Vec::new(),
    };
    let copy = copier.copy(root);
    while let Some((node, variable)) = copier.pending.pop() {
        copier.fill(node, variable);
    }
    Ok(copy.as_type().unwrap_or(ty))
}

/// A hash of one label. A set of labels is identified by the sum of its hashes, so two different sets collide
/// with a chance of one in 2⁶⁴.
fn digest(label: Label) -> u64 {
    std::hash::BuildHasher::hash_one(&std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::new(), label)
}

impl Graph {
    /// The root is the first node.
    fn read(root: Type, outer: Outer, store: &Store, names: &Names, fuel: &mut Fuel) -> Result<Self, Limit> {
        let (mut graph, mut known, mut lists) = (Self::default(), FxHashMap::default(), FxHashMap::default());
        let mut number = |nodes: &mut Vec<Vertex>, any: Any, polarity: Polarity, behind: u64| {
            *known.entry((any, polarity)).or_insert_with(|| {
                let kind = any.variable(store).map_or(0, |variable| variable.0 as u8);
                nodes.push(Vertex {
                    any,
                    polarity,
                    outline: Outline::Set { kind, behind },
                    children: List::EMPTY,
                });
                nodes.len() as u32 - 1
            })
        };
        number(&mut graph.nodes, root.any(), Polarity::Positive, 0);
        let (mut next, mut fields, mut digests) = (0, Vec::new(), Vec::new());
        while let Some(&Vertex { any, polarity, outline: set, .. }) = graph.nodes.get(next) {
            let (start, behind) =
                (graph.children.len(), if let Outline::Set { behind, .. } = set { behind } else { 0 });
            let mut child = |any, polarity, behind| {
                graph.children.push(number(&mut graph.nodes, any, polarity, behind));
            };
            let outline = match any {
                Any::Field(Field::Abs(_)) | Any::Row(Row::Closed(_) | Row::Full(_) | Row::Exact) => {
                    Outline::Kept(any)
                }
                _ if outer.holds(any.level(store)) => Outline::Kept(any),
                Any::Row(row) if !store.is_tail(row) => {
                    let tail = store.gather(row, &mut fields);
                    fields.stable_sort_by(|a, b| names.compare(a.0, b.0));
                    fields.iter().for_each(|field| child(field.1.any(), polarity, 0));
                    let labels: Vec<Label> = fields.drain(..).map(|field| field.0).collect();
                    let list = *lists.entry(labels).or_insert_with_key(|labels| {
                        digests.push(labels.iter().map(|&label| digest(label)).fold(0, u64::wrapping_add));
                        graph.labels.push(labels.clone());
                        graph.labels.len() as u32 - 1
                    });
                    child(tail.any(), polarity, behind.wrapping_add(digests[list as usize]));
                    Outline::Fields(list)
                }
                Any::Field(field) if let Some((presence, content)) = field.content() => {
                    child(content.any(), polarity, 0);
                    Outline::Field(presence)
                }
                Any::Type(ty) if ty.as_var(store).is_none() => {
                    any.parts(polarity, store)
                        .into_iter()
                        .for_each(|(part, polarity)| child(part, polarity, 0));
                    match store[ty] {
                        TypeTerm::Con(head, _) => Outline::Con(head),
                        TypeTerm::Row(shape, _) => Outline::Row(shape),
                        TypeTerm::Top | TypeTerm::Bottom => Outline::Kept(any),
                        TypeTerm::Var(_) | TypeTerm::Join(_) | TypeTerm::Meet(_) => set,
                    }
                }
                _ => {
                    (
                        any.bounds(polarity, store)
                            .into_iter()
                            .for_each(|bound| child(bound, polarity, behind)),
                        set,
                    )
                        .1
                }
            };
            let children = graph.children.since(start);
            (graph.nodes[next].outline, graph.nodes[next].children) = (outline, children);
            fuel.burn(children.len() / 4)?;
            next += 1;
        }
        Ok(graph)
    }

    /// Merges each cycle of variables into one node, and replaces each variable that has one polarity and one
    /// bound by that bound. Returns the node that each node has become.
    fn collapse(&mut self, store: &Store, fuel: &mut Fuel) -> Result<Vec<u32>, Limit> {
        let mut keyed = Vec::new();
        let work = self.by_cycle::<Type>(store, &mut keyed)
            + self.by_cycle::<Field>(store, &mut keyed)
            + self.by_cycle::<Row>(store, &mut keyed);
        fuel.burn(work / 8)?;
        keyed.sort_unstable();
        let mut target: Vec<u32> = (0..self.nodes.len() as u32).collect();
        let sides = || keyed.chunk_by(|a, b| (a.leader, a.polarity) == (b.leader, b.polarity));
        sides().for_each(|side| side.iter().for_each(|member| target[member.index] = side[0].index as u32));
        for group in keyed
            .chunk_by(|a, b| a.leader == b.leader)
            .filter(|group| group[0].polarity != group[group.len() - 1].polarity)
        {
            group.iter().for_each(|member| self.nodes[member.index].outline = Outline::Shared(member.leader));
        }
        let mut skipped = Vec::new();
        for side in sides() {
            let (own, bounds) = (
                side[0].index,
                side.iter().flat_map(|member| &self.children[self.nodes[member.index].children]),
            );
            let mut bounds: Vec<u32> =
                bounds.map(|&bound| target[bound as usize]).filter(|&bound| bound as usize != own).collect();
            bounds.sort_unstable();
            bounds.dedup();
            if let (&[only], Outline::Set { .. }) = (&bounds[..], self.nodes[own].outline) {
                skipped.push((own, only));
            }
            self.nodes[own].children = self.children.extend(bounds);
        }
        skipped.into_iter().for_each(|(own, only)| target[own] = only);
        // With the cycles gone, every chain of skips ends.
        let mut chain = Vec::new();
        for mut node in 0..target.len() {
            while target[node] as usize != node {
                chain.push(node);
                node = target[node] as usize;
            }
            chain.drain(..).for_each(|link| target[link] = node as u32);
        }
        self.children.iter_mut().for_each(|child| *child = target[*child as usize]);
        Ok(target)
    }

    /// Adds the variables of one kind to `keyed`, each with the leader of its cycle. Returns how much work
    /// that took.
    fn by_cycle<K: Sort>(&self, store: &Store, keyed: &mut Vec<InCycle>) -> usize {
        let variable = |node: &Vertex| {
            K::of(node.any)?.as_var(store).filter(|_| matches!(node.outline, Outline::Set { .. }))
        };
        let Some(first) = self.nodes.iter().filter_map(variable).min() else { return 0 };
        let cycles = Cycles::find::<K>(store, first.index(), std::iter::empty());
        for (index, node) in self.nodes.iter().enumerate() {
            keyed.extend(variable(node).map(|var| InCycle {
                leader: store[cycles.leader(var)].this.any(),
                polarity: node.polarity,
                index,
            }));
        }
        cycles.work
    }

    /// Numbers the nodes that the root reaches, so that two have the same number if and only if they stand
    /// for the same tree.
    fn classes(&self, root: u32, fuel: &mut Fuel) -> Result<Vec<u32>, Limit> {
        let (mut by_outline, mut outlines) = (vec![0; self.nodes.len()], FxHashMap::default());
        let (mut edges, mut pending) = (Vec::new(), vec![root]);
        while let Some(parent) = pending.pop() {
            // Class 0 is for the nodes that are not reached.
            let (node, next) = (self.nodes[parent as usize], outlines.len() as u32 + 1);
            if by_outline[parent as usize] == 0 {
                by_outline[parent as usize] = *outlines.entry((node.outline, node.polarity)).or_insert(next);
                let (children, is_set) = (
                    &self.children[node.children],
                    matches!(node.outline, Outline::Set { .. } | Outline::Shared(_)),
                );
                edges.extend(children.iter().zip(0..).map(|(&child, place)| Edge {
                    parent,
                    place: if is_set { 0 } else { place },
                    child,
                }));
                pending.extend(children);
            }
        }
        fuel.burn(edges.len() / 4)?;
        Ok(refine(by_outline, &edges))
    }
}

/// Writes one node of each class back into the store. The store has no cycles except through bounds, so each
/// constructed type becomes a variable with that type as its bound.
struct Copier<'a> {
    graph: &'a Graph,
    class: Vec<u32>,
    store: &'a mut Store,
    level: Level,
    copies: FxHashMap<u32, Any>,
    shared: FxHashMap<Any, Any>,
    /// The variables that have yet to get their bounds.
    pending: Vec<(Vertex, Any)>,
}

impl Copier<'_> {
    fn copy(&mut self, index: u32) -> Any {
        let (node, class) = (self.graph.nodes[index as usize], self.class[index as usize]);
        if let Some(&copy) = self.copies.get(&class) {
            return copy;
        }
        let copy = match node.outline {
            Outline::Kept(any) => any,
            Outline::Field(_) | Outline::Fields(_) => crate::base::limits::deep(|| self.constructor(node)),
            Outline::Con(_) if node.children.is_empty() => node.any,
            outline => {
                let mut fresh = || match node.any {
                    Any::Type(_) => Any::Type(self.store.fresh(self.level)),
                    Any::Field(_) => Any::Field(self.store.fresh(self.level)),
                    Any::Row(_) => Any::Row(self.store.fresh(self.level)),
                };
                let variable = if let Outline::Shared(leader) = outline {
                    *self.shared.entry(leader).or_insert_with(fresh)
                } else {
                    fresh()
                };
                self.pending.push((node, variable));
                variable
            }
        };
        self.copies.insert(class, copy);
        copy
    }

    fn children(&mut self, node: Vertex) -> Vec<Any> {
        self.graph.children[node.children].iter().map(|&child| self.copy(child)).collect()
    }

    /// Copies a constructor. The copy is given a level deeper than the enclosing term. Otherwise a scheme
    /// could keep it as an outer part, though it is freed after simplification.
    fn constructor(&mut self, node: Vertex) -> Any {
        match (node.outline, &self.children(node)[..]) {
            (Outline::Field(presence), &[Any::Type(content)]) => Field::holding(presence, content).any(),
            (Outline::Row(shape), &[Any::Row(row)]) => {
                self.store.node(TypeTerm::Row(shape, row), self.level).any()
            }
            (Outline::Fields(list), &[ref fields @ .., Any::Row(tail)]) => {
                let fields = fields.iter().filter_map(|&field| Field::of(field));
                self.store
                    .row(
                        &self.graph.labels[list as usize].iter().copied().zip(fields).collect::<Vec<_>>(),
                        tail,
                    )
                    .any()
            }
            (Outline::Con(head), children) => {
                let children = self.store.parts.extend(children.iter().filter_map(|child| child.as_type()));
                self.store.node(TypeTerm::Con(head, children), self.level).any()
            }
            _ => node.any,
        }
    }

    fn fill(&mut self, node: Vertex, variable: Any) {
        fn push<K: Sort>(store: &mut Store, variable: K, polarity: Polarity, bound: K) {
            variable.as_var(store).into_iter().for_each(|var| store[var].push_bound(polarity, bound));
        }
        let mut bounds = if matches!(node.outline, Outline::Con(_) | Outline::Row(_)) {
            vec![self.constructor(node)]
        } else {
            self.children(node)
        };
        bounds.sort_unstable();
        bounds.dedup();
        for bound in bounds {
            match (variable, bound) {
                (Any::Type(variable), Any::Type(bound)) => push(self.store, variable, node.polarity, bound),
                (Any::Field(variable), Any::Field(bound)) => push(self.store, variable, node.polarity, bound),
                (Any::Row(variable), Any::Row(bound)) => push(self.store, variable, node.polarity, bound),
                _ => {}
            }
        }
    }
}
