//! Writes an automaton out as a scheme.
//!
//! Each state becomes a join or a meet of its variables and constructors. A state with just one of them
//! becomes that one. An empty state becomes `⊥` in an output and `⊤` in an input. That is why `fun x -> 0`
//! has the type `⊤ -> int`: the parameter's variable has no flow, and so was dropped.

use smallvec::SmallVec;

use super::automaton::{Automaton, RowId, SlotId, StateId, Variable};
use crate::base::arena::List;
use crate::base::limits::deep;
use crate::syntax::written::Presence;
use crate::types::scheme::{Atom, NodeId, Polar, Scheme, Slot};

/// The scheme of an automaton. If [`super::cover`] has not yet numbered its variables, the scheme can be
/// printed, but not instantiated.
pub fn emit(automaton: &Automaton) -> Scheme {
    Emitter::run(automaton, Automaton::ROOT, true).scheme
}

/// The scheme of one state, with all variables left out. So `'a ∨ int` gives `int`.
pub fn without_variables(automaton: &Automaton, state: StateId) -> Scheme {
    Emitter::run(automaton, state, false).scheme
}

struct Emitter<'a> {
    automaton: &'a Automaton,
    keep_variables: bool,
    scheme: Scheme,
    /// Each state's node, and whether it is finished.
    nodes: SmallVec<[Option<(NodeId, bool)>; 16]>,
    /// A row that several states share is written once.
    rows: SmallVec<[Option<(Polar, bool)>; 4]>,
}

impl<'a> Emitter<'a> {
    fn run(automaton: &'a Automaton, root: StateId, keep_variables: bool) -> Self {
        let (nodes, rows) = (
            smallvec::smallvec![None; automaton.states.len()],
            smallvec::smallvec![None; automaton.rows.len()],
        );
        let mut scheme = Scheme::default();
        scheme.nodes.reserve(automaton.states.len() + 4);
        scheme.entries.reserve(automaton.entries.len());
        scheme.parts.reserve(automaton.children.len() + 4);
        let mut emitter = Self { automaton, keep_variables, scheme, nodes, rows };
        emitter.state(root);
        emitter
    }

    fn variables(&self, variables: List<Variable>) -> &'a [Variable] {
        if self.keep_variables { &self.automaton.variables[variables] } else { &[] }
    }

    fn state(&mut self, id: StateId) -> NodeId {
        if let Some((node, finished)) = self.nodes[id.index()] {
            self.scheme.recursive |= !finished;
            return node;
        }
        let node = self.scheme.reserve(self.automaton.states[id].polarity);
        self.nodes[id.index()] = Some((node, false));
        self.scheme.nodes[node].term = deep(|| self.term(id));
        self.nodes[id.index()] = Some((node, true));
        node
    }

    fn term(&mut self, id: StateId) -> Polar {
        let state = self.automaton.states[id];
        let mut parts: SmallVec<[Polar; 2]> =
            self.variables(state.variables).iter().map(|variable| Polar::Var(variable.0)).collect();
        parts.extend(self.automaton.outer_types[state.outer].iter().map(|&ty| Polar::Outer(ty)));
        let constructors = &self.automaton.constructors[state.constructors];
        let (constants, compound) =
            constructors.split_at(constructors.partition_point(|own| own.children.is_empty()));
        parts.extend(constants.iter().map(|own| Polar::Con(own.head, List::EMPTY)));
        parts.extend(state.rows.into_iter().flatten().map(|row| self.row(row)));
        for own in compound {
            let children: SmallVec<[NodeId; 4]> =
                self.automaton.children[own.children].iter().map(|&child| self.state(child)).collect();
            parts.push(Polar::Con(own.head, self.scheme.parts.extend(children)));
        }
        match parts[..] {
            [] if state.extreme => Polar::neutral(state.polarity.flip()),
            [] => Polar::neutral(state.polarity),
            [only] => only,
            _ => {
                let nodes: SmallVec<[NodeId; 4]> =
                    parts.iter().map(|&part| self.scheme.push(state.polarity, part)).collect();
                Polar::Several(self.scheme.parts.extend(nodes))
            }
        }
    }

    fn row(&mut self, id: RowId) -> Polar {
        if let Some((written, finished)) = self.rows[id.index()] {
            self.scheme.recursive |= !finished;
            return written;
        }
        let (automaton, row) = (self.automaton, self.automaton.rows[id]);
        let entries = self
            .scheme
            .entries
            .extend(automaton.entries[row.entries].iter().map(|entry| (entry.0, Slot::ABS)));
        let written = Polar::Row(row.shape, entries, self.slot(row.rest, row.abs_absorbs()));
        self.rows[id.index()] = Some((written, false));
        for (entry, &(_, slot)) in entries.ids().zip(&automaton.entries[row.entries]) {
            self.scheme.entries[entry].1 = self.slot(slot, row.abs_absorbs());
        }
        self.rows[id.index()] = Some((written, true));
        written
    }

    fn slot(&mut self, id: SlotId, abs_absorbs: bool) -> Slot {
        let slot = self.automaton.slots[id];
        let bound = self.variables(slot.variables).iter().map(|variable| Atom::Quantified(variable.0));
        let atoms =
            self.scheme.atoms.extend(bound.chain(self.automaton.outer_atoms[slot.outer].iter().copied()));
        // Whether an empty content, `⊥` in an output or `⊤` in an input, can be left out.
        let is_neutral = match slot.presence {
            // A record's `?a ∨ Pre ⊥` is `?a`, and so is a variant's `?a ∧ Pre ⊤`.
            Presence::Sure => abs_absorbs && !atoms.is_empty(),
            // In an input, `maybe ⊤` is `Abs`.
            Presence::Maybe => !abs_absorbs,
        };
        let adds = |&content: &StateId| {
            let state = &self.automaton.states[content];
            !(is_neutral && state.is_bare() && self.variables(state.variables).is_empty())
        };
        let content = slot.content.filter(adds).map(|content| (slot.presence, self.state(content)));
        Slot { atoms, ..Slot::holding(content) }
    }
}
