//! The fourth stage of simplification: drops the fields that say no more than their row's tail. Many of them
//! are left over from expansions.
//!
//! A label is dropped if its field behaves exactly like the tail, in every row that shares that tail. In
//! `{x: abs, z: ?a; 'b} -> {x: int, z: ?a; 'b}`, the field `z` flows from the input to the output, just as
//! all the fields of `'b` do. So the type is the same as `{x: abs; 'b} -> {x: int; 'b}`. Likewise
//! `{x: int, y: abs}` becomes `{x: int}`, since a closed tail is `abs`.

use super::automaton::{Automaton, RowId, Slot, SlotId, StateId};
use super::flow::{Flows, Port, PortId};
use crate::base::arena::List;
use crate::base::union_find::UnionFind;
use crate::syntax::written::Presence;

/// Drops such labels and their edges, and returns how many fields it dropped. A label that goes from two rows
/// counts twice.
pub fn contract(automaton: &mut Automaton, flows: &mut Flows) -> usize {
    if flows.rows.is_empty() {
        return 0;
    }
    let graph = Graph::new(automaton, flows);
    // Rows whose tails are linked by edges will share row variables, so a label must go from all of them or from
    // none. `align` has given such rows the same labels, so a label has the same column in each.
    let mut components = UnionFind::new(automaton.rows.len());
    for &row in &flows.rows {
        graph
            .neighbours(automaton.rows[row].rest)
            .for_each(|other| components.union(row.index(), other.row.index()));
    }
    flows.rows.sort_by_cached_key(|row| components.find(row.index()));

    let (mut dropped, mut needed) = (Vec::new(), Vec::new());
    for rows in flows.rows.chunk_by(|a, b| components.find(a.index()) == components.find(b.index())) {
        let width = automaton.rows[rows[0]].entries.len();
        needed.clear();
        needed.extend(
            (0..width).map(|column| rows.iter().any(|&row| !graph.is_like_rest(automaton, row, column))),
        );
        if !needed.contains(&false) {
            continue;
        }
        for &row in rows {
            let (entries, start) = (automaton.rows[row].entries, automaton.entries.len());
            for (entry, &needed) in entries.ids().zip(&needed) {
                let entry = automaton.entries[entry];
                automaton.entries.extend(needed.then_some(entry));
                dropped.extend((!needed).then_some(entry.1));
            }
            automaton.rows[row].entries = automaton.entries.since(start);
        }
    }
    dropped.sort_unstable();
    let ports = &flows.ports;
    let is_dropped =
        |port: PortId| matches!(ports[port], Port::Slot(slot) if dropped.binary_search(&slot).is_ok());
    flows.edges.retain(|&(from, _)| !is_dropped(from));
    dropped.len()
}

/// Where a slot is: its row, and its index in that row. The tail has the index after the last label.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cell {
    row: RowId,
    column: usize,
}

/// The flow edges, seen from the slots and states that they touch.
struct Graph {
    /// Both directions of each edge between slots, sorted.
    edges: Vec<(SlotId, Cell)>,
    /// The states with an edge, sorted.
    linked: Vec<StateId>,
}

impl Graph {
    fn new(automaton: &Automaton, flows: &Flows) -> Self {
        let (mut pairs, mut linked) = (Vec::new(), Vec::new());
        for &(from, to) in &flows.edges {
            match (flows.ports[from], flows.ports[to]) {
                (Port::Slot(from), Port::Slot(to)) => pairs.extend([(from, to), (to, from)]),
                (Port::State(from), Port::State(to)) => linked.extend([from, to]),
                _ => {}
            }
        }
        let mut cells = vec![
            Cell { row: RowId::new(0), column: 0 };
            if pairs.is_empty() { 0 } else { automaton.slots.len() }
        ];
        for &row in flows.rows.iter().filter(|_| !pairs.is_empty()) {
            automaton
                .slots_of(row)
                .enumerate()
                .for_each(|(column, slot)| cells[slot.index()] = Cell { row, column });
        }
        let mut edges: Vec<_> = pairs.into_iter().map(|(slot, other)| (slot, cells[other.index()])).collect();
        edges.sort_unstable();
        linked.sort_unstable();
        Self { edges, linked }
    }

    fn neighbours(&self, slot: SlotId) -> impl Iterator<Item = Cell> {
        let start = self.edges.partition_point(|edge| edge.0 < slot);
        self.edges[start..].iter().take_while(move |edge| edge.0 == slot).map(|edge| edge.1)
    }

    /// Whether a field behaves like its row's tail. Two things must hold:
    ///
    /// - It holds the same as the tail. Either neither has a content, as with `abs` or a bare field variable.
    ///   Or they have the same presence, and both contents are `⊤` or `⊥` with no edge, as with `x: none` in an
    ///   exact record. Neither has a variable of the enclosing term.
    /// - It has the same flows. If the tail flows to the tails of the rows R and S, then the field `z` flows
    ///   to the `z` of R and of S, and nowhere else.
    fn is_like_rest(&self, automaton: &Automaton, row: RowId, column: usize) -> bool {
        let (id, rest_id) =
            (automaton.entries[automaton.rows[row].entries][column].1, automaton.rows[row].rest);
        let (slot, rest) = (automaton.slots[id], automaton.slots[rest_id]);
        let says_nothing =
            |state: StateId| automaton.states[state].is_bare() && self.linked.binary_search(&state).is_err();
        // The input `maybe ⊤` asks for nothing, so it counts as having no content.
        let content = |slot: Slot| {
            let is_idle = |state| {
                slot.presence == Presence::Maybe && !automaton.rows[row].abs_absorbs() && says_nothing(state)
            };
            slot.content.filter(|&state| !is_idle(state))
        };
        let same_content = match (content(slot), content(rest)) {
            (Some(a), Some(b)) => {
                slot.presence == rest.presence
                    && ((says_nothing(a) && says_nothing(b))
                        || (automaton.states[a].extreme && automaton.states[b].extreme))
            }
            (a, b) => a == b,
        };
        same_content
            && [slot.outer, rest.outer].into_iter().all(List::is_empty)
            && self.neighbours(id).eq(self.neighbours(rest_id).map(|other| Cell { column, ..other }))
    }
}
