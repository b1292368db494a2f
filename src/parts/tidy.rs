//! Simplifies the joins and meets of a graph that need not be polar.
//!
//! | Rule | Before | After |
//! | --- | --- | --- |
//! | Equal constructors are merged | `int list ∨ ⊥ list` | `int list` |
//! | So are rows | `{x: int, y: int} ∨ {x: int}` | `{x: int}` |
//! | An operand that another covers is dropped | `('a ∧ int) ∨ int` | `int` |
//!
//! As in [`crate::simplify`], each node of the result stands for a set of nodes of the graph, so recursive types come
//! to an end. But here variables are fixed, and a meet inside a join stays one operand.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::limits::{Fuel, Limit, TYPE_NODES, deep};
use crate::base::sorting::StableSort;
use crate::simplify::minimise::{Equality, classes};
use crate::syntax::constructor::Head;
use crate::syntax::names::{Label, Names};
use crate::syntax::written::{Presence, Shape};
use crate::types::Polarity;
use crate::types::environment::Environment;
use crate::types::operands::leaves;
use crate::types::scheme::{NodeId, Polar, PolarNode, Scheme, Slot};
use crate::types::unfold::{Graph, Unfolder};

/// The join (positive) or meet of some nodes of the graph, in order and without repeats. With no nodes, a join is `⊥` and a
/// meet is `⊤`.
type Set = (Polarity, Vec<NodeId>);

/// Operands with the same key are merged. The order is the one in which they are printed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Variable(u32),
    Constant(Head),
    Row(Shape),
    Constructor(Head),
    Alone(NodeId),
}

const TOP: Set = (Polarity::Negative, Vec::new());

struct Tidier<'a> {
    graph: Scheme,
    result: Scheme,
    made: FxHashMap<Set, NodeId>,
    unfolder: Unfolder<NodeId>,
    environment: &'a Environment,
    names: &'a Names,
    fuel: &'a mut Fuel,
}

/// A scheme for each root. Roots that are printed alike share one.
pub fn tidy(
    graph: Scheme,
    roots: &[NodeId],
    environment: &Environment,
    names: &Names,
    fuel: &mut Fuel,
) -> Result<Vec<Rc<Scheme>>, Limit> {
    let (result, made, unfolder) = (
        Scheme { quantified: graph.quantified, ..Scheme::default() },
        Default::default(),
        Default::default(),
    );
    let mut tidier = Tidier { graph, result, made, unfolder, environment, names, fuel };
    let roots =
        roots.iter().map(|&root| tidier.node(Polarity::Positive, &[root])).collect::<Result<Vec<_>, _>>()?;
    let Tidier { mut result, fuel, .. } = tidier;
    while absorb(&mut result, fuel)? {}

    let (classes, mut schemes) = (classes(&result, Equality::Spelling), FxHashMap::default());
    let scheme = |root: NodeId| {
        let mut size = 0;
        let scheme = schemes.entry(classes[root.index()]).or_insert_with(|| {
            let scheme = result.part(root, |node| classes[node.index()] as usize);
            size = scheme.size();
            Rc::new(scheme)
        });
        // The caller goes on to write each new scheme out, fold it, and print it twice.
        fuel.burn(4 * size).map(|()| Rc::clone(scheme))
    };
    roots.into_iter().map(scheme).collect()
}

impl Tidier<'_> {
    /// The node of the result for a join or a meet.
    fn node(&mut self, polarity: Polarity, nodes: &[NodeId]) -> Result<NodeId, Limit> {
        let set = self.flatten(polarity, nodes)?;
        if let Some(&made) = self.made.get(&set) {
            return Ok(made);
        } else if self.result.nodes.len() > TYPE_NODES {
            return Err(Limit::Parts);
        }
        let id = self.result.reserve(set.0);
        self.made.insert(set.clone(), id);
        self.result.nodes[id] = deep(|| self.merge(set))?;
        Ok(id)
    }

    /// Takes the operands out of nested joins, or nested meets. A set of one node gets that node's polarity.
    fn flatten(&mut self, polarity: Polarity, nodes: &[NodeId]) -> Result<Set, Limit> {
        let (mut pending, mut flat) = (nodes.to_vec(), Vec::new());
        while let Some(id) = pending.pop() {
            self.fuel.burn(1)?;
            match self.graph.nodes[id] {
                PolarNode { term, .. } if term == Polar::neutral(polarity) => {}
                // The other extreme absorbs all the operands, as `⊤` does in a join.
                PolarNode { term: Polar::Top | Polar::Bottom, .. } => {
                    return Ok((polarity.flip(), Vec::new()));
                }
                PolarNode { term: Polar::Several(parts), polarity: own } if own == polarity => {
                    pending.extend(&self.graph.parts[parts])
                }
                PolarNode { term: Polar::Several(_), polarity: own } => match deep(|| {
                    self.flatten(own, &[id])
                })? {
                    (inner, operands) if inner == polarity || operands.len() == 1 => pending.extend(operands),
                    (_, operands) if operands.is_empty() => return Ok((own, operands)),
                    _ => flat.push(id),
                },
                _ => flat.push(id),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [only] if let Polar::Several(_) = self.graph.nodes[only].term => {
                self.flatten(polarity.flip(), &[only])
            }
            [only] => Ok((self.graph.nodes[only].polarity, flat)),
            _ => Ok((polarity, flat)),
        }
    }

    fn merge(&mut self, (polarity, mut nodes): Set) -> Result<PolarNode, Limit> {
        self.unfold(&mut nodes);
        let mut keyed: Vec<_> = nodes.iter().map(|&node| (self.key(node, &nodes), node)).collect();
        keyed.sort_unstable();
        let mut operands = Vec::new();
        for group in keyed.chunk_by(|a, b| a.0 == b.0) {
            let (nodes, first): (Vec<_>, _) =
                (group.iter().map(|own| own.1).collect(), self.graph.nodes[group[0].1]);
            let own = if nodes.len() == 1 { first.polarity } else { polarity };
            let term = match first.term {
                Polar::Con(head, children) => self.constructor(own, head, children.len(), &nodes)?,
                Polar::Row(shape, ..) => self.row(own, shape, &nodes)?,
                Polar::Several(_) => {
                    operands.push(self.node(own, &nodes)?);
                    continue;
                }
                leaf => leaf,
            };
            if group.len() == keyed.len() {
                return Ok(PolarNode { polarity: own, term });
            }
            operands.push(self.result.push(own, term));
        }
        let term = if operands.is_empty() {
            Polar::neutral(polarity)
        } else {
            Polar::Several(self.result.parts.extend(operands))
        };
        Ok(PolarNode { polarity, term })
    }

    /// Unfolds the declared types of a set, if it also has another constructor or a row to merge them with.
    fn unfold(&mut self, nodes: &mut [NodeId]) {
        let mut heads = nodes.iter().filter_map(|&node| match self.graph.nodes[node].term {
            Polar::Con(head, _) => Some(Some(head)),
            Polar::Row(..) => Some(None),
            _ => None,
        });
        if heads.next().is_some_and(|first| heads.any(|other| other != first)) {
            for node in nodes {
                while self.graph.declared(*node).is_some() {
                    *node = self.unfolder.unfold_node(&mut self.graph, *node, self.environment);
                }
            }
        }
    }

    fn key(&self, node: NodeId, set: &[NodeId]) -> Key {
        let graph = &self.graph;
        match graph.nodes[node].term {
            Polar::Var(number) => Key::Variable(number),
            Polar::Con(head, children) if children.is_empty() => Key::Constant(head),
            Polar::Con(head, _) => Key::Constructor(head),
            // A row variable cannot be split, so its row must list every label of the rows that it is merged with.
            Polar::Row(shape, entries, rest) => {
                let lists = |label: &Label| graph.entries[entries].iter().any(|entry| entry.0 == *label);
                let can_merge = rest.atoms.is_empty() || self.labels(shape, set).iter().all(lists);
                if can_merge { Key::Row(shape) } else { Key::Alone(node) }
            }
            _ => Key::Alone(node),
        }
    }

    /// The labels of the rows of one shape among some nodes, in order.
    fn labels(&self, shape: Shape, nodes: &[NodeId]) -> Vec<Label> {
        let mut labels = Vec::new();
        for &node in nodes {
            if let Polar::Row(own, entries, _) = self.graph.nodes[node].term
                && own == shape
            {
                labels.extend(self.graph.entries[entries].iter().map(|entry| entry.0));
            }
        }
        labels.stable_sort_by(|&a, &b| self.names.compare(a, b));
        labels.dedup();
        labels
    }

    fn constructor(
        &mut self,
        polarity: Polarity,
        head: Head,
        arity: usize,
        nodes: &[NodeId],
    ) -> Result<Polar, Limit> {
        let mut all = Vec::new();
        nodes.iter().for_each(|&node| self.graph.children(node, |child| all.push(child)));
        let children = (0..arity).map(|index| {
            let operands: Vec<_> = all.iter().copied().skip(index).step_by(arity).collect();
            self.node(polarity.of_child(head, index), &operands)
        });
        let children = children.collect::<Result<Vec<_>, _>>()?;
        Ok(Polar::Con(head, self.result.parts.extend(children)))
    }

    fn row(&mut self, polarity: Polarity, shape: Shape, nodes: &[NodeId]) -> Result<Polar, Limit> {
        let rows = nodes.iter().filter_map(|&node| match self.graph.nodes[node].term {
            Polar::Row(_, entries, rest) => {
                Some((self.graph.entries[entries].iter().copied().collect(), rest))
            }
            _ => None,
        });
        let rows: Vec<(FxHashMap<Label, Slot>, Slot)> = rows.collect();
        let rest = self.slot(polarity, shape, rows.iter().map(|row| row.1).collect())?;
        let mut entries = Vec::new();
        for label in self.labels(shape, nodes) {
            let slots = rows.iter().map(|(entries, rest)| entries.get(&label).copied().unwrap_or(*rest));
            let slot = self.slot(polarity, shape, slots.collect())?;
            // A field that says what the tail says need not be listed.
            entries.extend((slot != rest || !rest.atoms.is_empty()).then_some((label, slot)));
        }
        Ok(Polar::Row(shape, self.result.entries.extend(entries), rest))
    }

    /// Merges slots that have one operand each.
    fn slot(&mut self, polarity: Polarity, shape: Shape, slots: Vec<Slot>) -> Result<Slot, Limit> {
        self.fuel.burn(slots.len())?;
        if polarity.abs_absorbs(shape) && slots.iter().any(|slot| slot.is_abs()) {
            return Ok(Slot::ABS);
        }
        let mut atoms: Vec<_> =
            slots.iter().flat_map(|slot| &self.graph.atoms[slot.atoms]).copied().collect();
        atoms.sort_unstable();
        atoms.dedup();
        let contents: Vec<_> = slots.iter().filter_map(|slot| slot.content).collect();
        let presences = slots.iter().filter(|slot| slot.content.is_some()).map(|slot| slot.presence);
        let presence = presences.reduce(|a, b| polarity.combine(a, b));
        // In a record, `maybe ⊤` is `abs`.
        let is_abs = presence == Some(Presence::Maybe) && self.flatten(polarity, &contents)? == TOP;
        let content = match presence {
            _ if is_abs && polarity.abs_absorbs(shape) => return Ok(Slot::ABS),
            Some(presence) if !is_abs => Some((presence, self.node(polarity, &contents)?)),
            _ => None,
        };
        let slot = Slot::holding(content);
        Ok(if atoms.is_empty() { slot } else { Slot { atoms: self.result.atoms.extend(atoms), ..slot } })
    }
}

/// Drops each operand that another covers, and tells whether there was one. In a join, `A` covers `A` and `A ∧ B`.
fn absorb(scheme: &mut Scheme, fuel: &mut Fuel) -> Result<bool, Limit> {
    fuel.burn(scheme.size())?;
    let (classes, mut has_changed) = (classes(scheme, Equality::Spelling), false);
    for id in scheme.nodes.ids() {
        let Polar::Several(before) = scheme.nodes[id].term else { continue };
        // An earlier change may have left a join directly inside a join.
        let operands = leaves(scheme, id);
        fuel.burn(operands.len() * operands.len())?;
        let inside = |operand: &NodeId| -> FxHashSet<u32> {
            scheme.operands(operand).iter().map(|inner| classes[inner.index()]).collect()
        };
        let sets: Vec<_> = operands.iter().map(inside).collect();
        let is_covered = |index: usize| {
            let covers = |(other, set): (usize, &FxHashSet<u32>)| {
                set.is_subset(&sets[index]) && (other < index || set.len() < sets[index].len())
            };
            sets.iter().enumerate().any(covers)
        };
        let kept: Vec<_> =
            (0..operands.len()).filter(|&index| !is_covered(index)).map(|index| operands[index]).collect();
        match kept[..] {
            [only] => scheme.nodes[id] = scheme.nodes[only],
            _ if kept != scheme.parts[before] => {
                scheme.nodes[id].term = Polar::Several(scheme.parts.extend(kept))
            }
            _ => continue,
        }
        has_changed = true;
    }
    Ok(has_changed)
}
