//! The third stage of simplification: finds the flow edges, which are all that the variables mean.
//!
//! A *port* is a state or a slot that has variables. There is an edge from a negative port to a positive port
//! if they share a variable. It says that a value given at that input may come out at that output. A variable
//! that occurs only in inputs, or only in outputs, makes no edge, so [`super::cover`] will drop it.
//!
//! An edge is also dropped if the constructors imply it. [`super::admissible`] makes that test.
//!
//! | Term | Before | Edges | After |
//! | --- | --- | --- | --- |
//! | `fun x -> (x + 1, x)` | `α ∧ int -> int * α` | The parameter to the second part. It is kept | `'a ∧ int -> int * 'a` |
//! | `fun x -> if x > 0 then x else 0` | `α ∧ β ∧ int -> β ∨ int` | α is only an input, and makes no edge. The edge of β is implied, since the result allows any `int` | `int -> int` |
//! | `fun r -> r with {y = 1}` | `α ∧ {y: θ; ρ} -> {y: int; ρ}` | One tail's slot to the other's. α and θ are only inputs | `{y: abs; 'a} -> {y: int; 'a}` |

use super::admissible::Admissible;
use super::automaton::{Automaton, RowId, SlotId, StateId, Variable};
use super::determinise::Marks;
use super::{Budget, Obstacle, Subject};
use crate::base::arena::{Arena, Id, List};
use crate::types::Polarity;

pub type PortId = Id<Port>;

/// A state or slot that holds variables.
#[derive(Clone, Copy, Debug)]
pub enum Port {
    State(StateId),
    Slot(SlotId),
}

#[derive(Debug, Default)]
pub struct Flows {
    /// In breadth-first order from the root. That order is the same for every automaton of one type, so
    /// equivalent types get the same variables.
    pub ports: Arena<Port>,
    /// From negative to positive, sorted.
    pub edges: Vec<(PortId, PortId)>,
    /// The rows that the root reaches.
    pub rows: Vec<RowId>,
    /// Each occurrence of a variable, sorted so that a variable's negative ports come just before its
    /// positive ones.
    occurrences: Vec<Occurrence>,
    /// The variables that the cover gives to each port.
    pub chosen: Vec<(PortId, Variable)>,
    queue: Vec<StateId>,
    seen: Marks,
}

/// What occurrences must share to make an edge. `align` and `optional` copy a field variable from a slot into
/// the slot's content, where it stands for the type that the field holds. The copy has the same number, but
/// it is a different variable, and no edge joins a slot to a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    in_slot: bool,
    variable: Variable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Occurrence {
    key: Key,
    polarity: Polarity,
    port: PortId,
}

impl Port {
    pub fn variables(self, automaton: &mut Automaton) -> &mut List<Variable> {
        match self {
            Self::State(state) => &mut automaton.states[state].variables,
            Self::Slot(slot) => &mut automaton.slots[slot].variables,
        }
    }
}

impl Flows {
    /// Finds the edges and drops those that are implied. Returns how many it dropped.
    pub fn find(
        &mut self,
        automaton: &mut Automaton,
        subject: &Subject<'_>,
        budget: &mut Budget<'_>,
    ) -> Result<usize, Obstacle> {
        self.find_ports(automaton);
        self.occurrences.sort_unstable();
        self.edges.clear();
        for group in self.occurrences.chunk_by(|a, b| a.key == b.key) {
            let (negative, positive) =
                group.split_at(group.partition_point(|entry| entry.polarity == Polarity::Negative));
            budget.spend(negative.len() * positive.len())?;
            self.edges
                .extend(negative.iter().flat_map(|from| positive.iter().map(|to| (from.port, to.port))));
        }
        self.edges.sort_unstable();
        self.edges.dedup();

        let (mut admissible, found, mut kept) =
            (Admissible::new(automaton, subject.names, subject.environment), self.edges.len(), 0);
        for index in 0..found {
            let (from, to) = self.edges[index];
            let implied = match (self.ports[from], self.ports[to]) {
                (Port::State(from), Port::State(to)) => admissible.by_constructors(from, to, budget.fuel)?,
                (Port::Slot(from), Port::Slot(to)) => admissible.by_parts(from, to, budget.fuel)?,
                _ => false,
            };
            self.edges[kept] = (from, to);
            kept += usize::from(!implied);
        }
        self.edges.truncate(kept);
        Ok(found - kept)
    }

    fn find_ports(&mut self, automaton: &Automaton) {
        self.ports.clear();
        self.rows.clear();
        self.occurrences.clear();
        self.queue.clear();
        self.seen.clear();
        self.enqueue(Automaton::ROOT);
        let mut next = 0;
        while let Some(&id) = self.queue.get(next) {
            next += 1;
            let state = automaton.states[id];
            self.port(Port::State(id), state.polarity, &automaton.variables[state.variables]);
            for constructor in &automaton.constructors[state.constructors] {
                automaton.children[constructor.children].iter().for_each(|&child| self.enqueue(child));
            }
            for row in state.rows.into_iter().flatten() {
                if !self.seen.insert(automaton.states.len() + row.index()) {
                    continue;
                }
                self.rows.push(row);
                for id in automaton.slots_of(row) {
                    let slot = automaton.slots[id];
                    self.port(Port::Slot(id), state.polarity, &automaton.variables[slot.variables]);
                    slot.content.into_iter().for_each(|content| self.enqueue(content));
                }
            }
        }
    }

    fn enqueue(&mut self, state: StateId) {
        if self.seen.insert(state.index()) {
            self.queue.push(state);
        }
    }

    fn port(&mut self, port: Port, polarity: Polarity, variables: &[Variable]) {
        if !variables.is_empty() {
            let (id, in_slot) = (self.ports.push(port), matches!(port, Port::Slot(_)));
            self.occurrences.extend(variables.iter().map(|&variable| Occurrence {
                key: Key { in_slot, variable },
                polarity,
                port: id,
            }));
        }
    }
}
