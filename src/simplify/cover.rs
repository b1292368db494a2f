//! The fifth stage of simplification: chooses variables that express the flow edges.
//!
//! One variable makes every input that has it flow to every output that has it. So it can stand for a
//! *biclique*: a set of inputs and a set of outputs with an edge between each pair. This stage covers all the
//! edges with bicliques.
//!
//! In `fun a b -> (a, if true then a else b)`, `a` flows to both parts of the result, and `b` only to the
//! second. One variable for all would add a false edge from `b` to the first part. So it takes two:
//! `'a -> 'b -> 'a * ('a ∨ 'b)`.
//!
//! The aim is the fewest occurrences of variables. That is NP-hard, so [`super::bicliques`] tries a few
//! greedy covers and keeps the best.

use rustc_hash::FxHashMap;

use super::admissible::Admissible;
use super::automaton::{Automaton, Variable};
use super::bicliques::SmallGraph;
use super::flow::{Flows, Port, PortId};
use super::{Budget, Obstacle, Subject};
use crate::base::arena::List;
use crate::base::shortcuts::{Shortcut, Shortcuts};
use crate::base::sorting::StableSort;
use crate::base::union_find::UnionFind;

type Edge = (PortId, PortId);

/// Ports of one polarity that have exactly the same neighbours. They can be treated as one vertex.
struct Twins {
    ports: Vec<PortId>,
    neighbours: Vec<PortId>,
}

/// Replaces the variables of every port by the chosen ones, and returns how many were chosen.
pub fn name_variables(
    automaton: &mut Automaton,
    flows: &mut Flows,
    subject: &Subject<'_>,
    budget: &mut Budget<'_>,
) -> Result<u32, Obstacle> {
    let mut components = UnionFind::new(flows.ports.len());
    flows.edges.iter().for_each(|&(from, to)| components.union(from.index(), to.index()));
    let roots: smallvec::SmallVec<[u32; 16]> =
        flows.ports.ids().map(|port| components.find(port.index()) as u32).collect();
    flows.edges.stable_sort_by_key(|edge| roots[edge.0.index()]);

    let mut chosen = std::mem::take(&mut flows.chosen);
    chosen.clear();
    let mut count = 0;
    let mut name = |ports: &mut dyn Iterator<Item = PortId>| {
        chosen.extend(ports.map(|port| (port, Variable(count))));
        count += 1;
    };
    let mut admissible = Admissible::new(automaton, subject.names, subject.environment);
    for edges in flows.edges.chunk_by(|a, b| roots[a.0.index()] == roots[b.0.index()]) {
        // Usually a connected component is one biclique, in which every input has the same outputs.
        let mut stars = edges.chunk_by(|a, b| a.0 == b.0);
        let first = stars.next().unwrap_or_default();
        if stars.all(|star| star.iter().map(|edge| edge.1).eq(first.iter().map(|edge| edge.1))) {
            name(
                &mut edges
                    .iter()
                    .step_by(first.len())
                    .map(|edge| edge.0)
                    .chain(first.iter().map(|edge| edge.1)),
            );
        } else {
            for biclique in cover(edges, flows, subject.shortcuts, &mut admissible, budget)? {
                name(&mut biclique.into_iter());
            }
        }
    }

    chosen.sort_unstable();
    flows.ports.iter().for_each(|port| *port.variables(automaton) = List::EMPTY);
    for group in chosen.chunk_by(|a, b| a.0 == b.0) {
        let list = automaton.variables.extend(group.iter().map(|entry| entry.1));
        *flows.ports[group[0].0].variables(automaton) = list;
    }
    flows.chosen = chosen;
    Ok(count)
}

/// The solver's own variables at each port.
fn variables_of_port<'a>(flows: &'a Flows, automaton: &'a Automaton) -> impl Fn(PortId) -> &'a [Variable] {
    |port| match flows.ports[port] {
        Port::State(state) => &automaton.variables[automaton.states[state].variables],
        Port::Slot(slot) => &automaton.variables[automaton.slots[slot].variables],
    }
}

/// Covers a connected component that is not a biclique. Returns the ports of each variable.
fn cover(
    edges: &[Edge],
    flows: &Flows,
    shortcuts: &Shortcuts,
    admissible: &mut Admissible<'_>,
    budget: &mut Budget<'_>,
) -> Result<Vec<Vec<PortId>>, Obstacle> {
    let mut reversed: Vec<Edge> = edges.iter().map(|&(from, to)| (to, from)).collect();
    reversed.sort_unstable();
    let (negative, positive) = (twins(edges), twins(&reversed));
    let widest = negative.len().max(positive.len());
    if widest > SmallGraph::MOST || shortcuts.take(Shortcut::QuickCover, widest) {
        // The graph is too large to search. Take the best of one variable for each input, one for each
        // output, and the solver's own variables.
        let stars = |side: &[Twins]| {
            side.iter().map(|twins| [&twins.ports[..], &twins.neighbours].concat()).collect()
        };
        let own = variables_of_port(flows, admissible.automaton);
        let covers = [stars(&negative), stars(&positive), solvers_cover(edges, &reversed, own)];
        return Ok(covers
            .into_iter()
            .min_by_key(|cover| cover.iter().map(Vec::len).sum::<usize>())
            .unwrap_or_default());
    }

    // An edge that the constructors imply may be added without changing the type. That can let one variable
    // do the work of two.
    let mut graph = SmallGraph::default();
    for from in &negative {
        let (mut required, mut allowed) = (0, 0);
        for (index, to) in positive.iter().enumerate() {
            let needed = from.neighbours.binary_search(&to.ports[0]).is_ok();
            let mut pairs = from.ports.iter().flat_map(|&a| to.ports.iter().map(move |&b| (a, b)));
            let free = pairs.try_fold(!needed, |free, (a, b)| match (flows.ports[a], flows.ports[b]) {
                (Port::State(a), Port::State(b)) if free => {
                    admissible.states(a, b, budget.fuel).map_err(Some)
                }
                _ => Err(None),
            });
            let free = free.or_else(|limit| limit.map_or(Ok(false), Err))?;
            required |= u32::from(needed) << index;
            allowed |= u32::from(needed || free) << index;
        }
        graph.push(required, allowed);
    }
    budget.spend(negative.len() * positive.len())?;
    let ports = |side: &[Twins], set: u32| -> Vec<PortId> {
        side.iter()
            .enumerate()
            .filter(|(index, _)| set >> index & 1 == 1)
            .flat_map(|(_, t)| t.ports.clone())
            .collect()
    };
    Ok(graph
        .cover()
        .into_iter()
        .map(|biclique| [ports(&negative, biclique.left), ports(&positive, biclique.right)].concat())
        .collect())
}

fn twins(edges: &[Edge]) -> Vec<Twins> {
    let (mut classes, mut by_neighbours) = (Vec::<Twins>::new(), FxHashMap::default());
    for star in edges.chunk_by(|a, b| a.0 == b.0) {
        let neighbours: Vec<PortId> = star.iter().map(|edge| edge.1).collect();
        let class = *by_neighbours.entry(neighbours).or_insert_with_key(|neighbours| {
            classes.push(Twins { ports: Vec::new(), neighbours: neighbours.clone() });
            classes.len() - 1
        });
        classes[class].ports.push(star[0].0);
    }
    classes
}

/// The cover that the solver's own variables give. Only ports that still have edges count, and variables with
/// the same ports count once.
fn solvers_cover<'a>(
    edges: &[Edge],
    reversed: &[Edge],
    own: impl Fn(PortId) -> &'a [Variable],
) -> Vec<Vec<PortId>> {
    let mut sides: FxHashMap<Variable, [Vec<PortId>; 2]> = FxHashMap::default();
    for (side, edges) in [edges, reversed].into_iter().enumerate() {
        for star in edges.chunk_by(|a, b| a.0 == b.0) {
            own(star[0].0)
                .iter()
                .for_each(|&variable| sides.entry(variable).or_default()[side].push(star[0].0));
        }
    }
    let mut cover: Vec<_> = sides
        .values()
        .filter(|both| both.iter().all(|side| !side.is_empty()))
        .map(|both| both.concat())
        .collect();
    cover.sort_unstable();
    cover.dedup();
    cover
}
