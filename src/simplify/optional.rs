//! Simplifies the flows of optional fields. A type with no `maybe` or `none` is not changed.
//!
//! A field variable carries two things from an input to an output: whether the field is present, and what it
//! holds.
//!
//! - An optional output promises nothing about presence, so only the content needs to flow into it.
//!   `{x: ?a} -> {y: ?a ∨ none}` becomes `{x: maybe 'a} -> {y: maybe 'a}`.
//! - If a field variable remains, it carries the content, and a type variable for the same content is
//!   dropped. `{x: ?a ∧ maybe 'b} -> {y: ?a ∨ 'b}` becomes `{x: ?a} -> {y: ?a}`.
//!
//! [`super::contract`] runs before this step, because it needs the field variables to see that a field
//! behaves like the tail. It runs again afterwards, because this step can make a field equal to the tail.

use rustc_hash::FxHashSet;

use super::automaton::{Automaton, SlotId, State};
use super::flow::{Flows, Port};
use super::{Budget, Obstacle, Subject};
use crate::base::arena::List;
use crate::syntax::written::{Presence, Shape};
use crate::types::Polarity;

/// Makes both changes, and finds the flow edges again. Returns `false`, and does nothing, if no edge touches
/// an optional field.
pub fn simplify_flows(
    automaton: &mut Automaton,
    flows: &mut Flows,
    subject: &Subject<'_>,
    budget: &mut Budget<'_>,
) -> Result<bool, Obstacle> {
    let is_optional = |slot: SlotId| automaton.slots[slot].presence == Presence::Maybe;
    if !slot_edges(flows).any(|(from, to)| is_optional(from) || is_optional(to)) {
        return Ok(false);
    }
    for row in flows.rows.iter().map(|&row| automaton.rows[row]).collect::<Vec<_>>() {
        if row.shape == Shape::Record {
            row.entries.ids().for_each(|entry| split(automaton.entries[entry].1, row.polarity, automaton));
        }
    }
    flows.find(automaton, subject, budget)?;

    // Each of these contents belongs to its slot alone, since `split` has copied it.
    let content = |slot: SlotId| automaton.slots[slot].content;
    let carried: FxHashSet<_> =
        slot_edges(flows).filter_map(|(from, to)| content(from).zip(content(to))).collect();
    let Flows { edges, ports, .. } = flows;
    edges.retain(|&(from, to)| match (ports[from], ports[to]) {
        (Port::State(from), Port::State(to)) => !carried.contains(&(from, to)),
        _ => true,
    });
    Ok(true)
}

fn slot_edges(flows: &Flows) -> impl Iterator<Item = (SlotId, SlotId)> {
    flows.edges.iter().filter_map(|&(from, to)| match (flows.ports[from], flows.ports[to]) {
        (Port::Slot(from), Port::Slot(to)) => Some((from, to)),
        _ => None,
    })
}

/// Copies a field's variables into its content. In an optional output they are then removed from the field
/// itself.
fn split(id: SlotId, polarity: Polarity, automaton: &mut Automaton) {
    let slot = automaton.slots[id];
    if slot.variables.is_empty() {
        return;
    }
    let content = slot.content.map_or(State::blank(polarity), |state| automaton.states[state]);
    automaton.add_to_content(id, content, &mut automaton.variables[slot.variables].to_vec());
    match polarity {
        // `?a` alone is `?a ∧ maybe ⊤`.
        Polarity::Negative => automaton.slots[id].presence = Presence::Maybe,
        Polarity::Positive if slot.presence == Presence::Maybe => automaton.slots[id].variables = List::EMPTY,
        Polarity::Positive => {}
    }
}
