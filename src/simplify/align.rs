//! The second stage of simplification: gives the same labels to all rows that share a row variable.
//!
//! In the output `{a: int; ρ} ∨ {b: int; ρ1}`, the field `b` is the join of `int` and of whatever ρ has at
//! `b`. To say that, ρ must be split into a field variable for `b` and a new tail. Every other row that ends
//! in ρ must then list `b` too, as the first parameter does here:
//!
//! ```repl
//! > fun r s -> if true then r with {a = 1} else s with {b = 2}
//! - : {a: abs, b: ?a; 'b} -> {a: ?c, b: abs; 'b} -> {a: ?c ∨ int, b: ?a ∨ int; 'b}
//! ```
//!
//! This is the solver's expansion, but it is done only in the automaton, and leaves the store as it is. Until
//! this stage the tails' slots have no variables: `determinise` only lists which row variables each row ends
//! in.
//!
//! Row variables that occur in exactly the same rows are treated as one *class*. So joining n extensions of
//! one record takes n field variables, and not n².

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::automaton::{Automaton, RowId, Slot, SlotId, Variable};
use super::read_rows::Tails;
use super::{Budget, Obstacle, Subject};
use crate::base::arena::List;
use crate::base::limits::TYPE_NODES;
use crate::base::sorting::StableSort;
use crate::base::union_find::UnionFind;
use crate::syntax::names::Label;
use crate::syntax::written::Presence;

/// Row variables that occur in the same rows.
struct Class {
    rows: SmallVec<[RowId; 2]>,
    /// The labels that come before every variable of the class. The class has no field at those.
    lacks: FxHashSet<Label>,
}

pub fn align(
    subject: &Subject<'_>,
    automaton: &mut Automaton,
    tails: &Tails,
    budget: &mut Budget<'_>,
) -> Result<(), Obstacle> {
    automaton.slots.iter_mut().for_each(|slot| *slot = slot.with_abs_for_maybe_top(&automaton.states));
    if tails.inner.len() > 1 {
        let classes = classes(subject, automaton, tails, budget)?;
        spread(subject, automaton, &classes, budget)?;
    }
    check_outer(subject, automaton, tails, budget)?;
    move_into_contents(automaton);
    Ok(())
}

/// Groups into classes the row variables that occur both in an input and in an output. Any other row variable
/// carries no flow, and is dropped.
fn classes(
    subject: &Subject<'_>,
    automaton: &Automaton,
    tails: &Tails,
    budget: &mut Budget<'_>,
) -> Result<Vec<Class>, Obstacle> {
    let mut occurrences = tails.inner.clone();
    occurrences.stable_sort_by_key(|tail| tail.var);
    let (mut classes, mut by_rows) = (Vec::<Class>::new(), FxHashMap::default());
    let mut counted = FxHashSet::default();
    for group in occurrences.chunk_by(|a, b| a.var == b.var) {
        let polarity = automaton.rows[group[0].row].polarity;
        if group.iter().all(|tail| automaton.rows[tail.row].polarity == polarity) {
            continue;
        }
        let rows: SmallVec<[RowId; 2]> = group.iter().map(|tail| tail.row).collect();
        let class = *by_rows.entry(rows.clone()).or_insert(classes.len());
        if !counted.insert((class, group[0].path)) {
            continue;
        }
        let mut lacks: FxHashSet<Label> = tails.labels(group[0].path, subject.store).collect();
        budget.spend(lacks.len())?;
        match classes.get_mut(class) {
            Some(known) => {
                lacks.retain(|label| known.lacks.contains(label));
                known.lacks = lacks;
            }
            None => classes.push(Class { rows, lacks }),
        }
    }
    Ok(classes)
}

/// Expands the classes. Rows that are connected through classes all get the same labels, unless their tail
/// has been absorbed, as ρ is by the closed tail in the output `{a: int; ρ} ∨ {b: int}`. Then each class gets
/// one variable for each label, and one for the tail, and those are added to the slots of its rows.
fn spread(
    subject: &Subject<'_>,
    automaton: &mut Automaton,
    classes: &[Class],
    budget: &mut Budget<'_>,
) -> Result<(), Obstacle> {
    let mut members: Vec<(RowId, usize)> = classes
        .iter()
        .enumerate()
        .flat_map(|(class, known)| known.rows.iter().map(move |&row| (row, class)))
        .collect();
    members.sort_unstable();
    let rows = || members.chunk_by(|a, b| a.0 == b.0);

    let mut components = UnionFind::new(classes.len());
    for group in rows().filter(|group| tail_can_flow(automaton, group[0].0)) {
        group.iter().for_each(|&(_, class)| components.union(group[0].1, class));
    }
    let mut labels = vec![Vec::new(); classes.len()];
    for group in rows() {
        let own = own_labels(automaton, group[0].0);
        for &(_, class) in if tail_can_flow(automaton, group[0].0) { &group[..1] } else { group } {
            budget.spend(own.len())?;
            labels[components.find(class)].extend_from_slice(&own);
        }
    }
    for labels in &mut labels {
        labels.stable_sort_by(|&a, &b| subject.names.compare(a, b));
        labels.dedup();
    }

    let mut numbers = FxHashMap::default();
    let mut variable = |class: usize, label: Option<Label>| {
        let next = Variable::of_row(numbers.len());
        *numbers.entry((class, label)).or_insert(next)
    };
    let mut variables = Vec::new();
    for group in rows() {
        let row = group[0].0;
        if tail_can_flow(automaton, row) {
            widen(automaton, row, &labels[components.find(group[0].1)]);
        }
        let entries = automaton.rows[row].entries;
        budget.spend(entries.len() * group.len())?;
        for entry in entries.ids().map(Some).chain([None]) {
            let (label, slot) = entry.map_or((None, automaton.rows[row].rest), |entry| {
                (Some(automaton.entries[entry].0), automaton.entries[entry].1)
            });
            if !is_absorbed(automaton, row, slot) {
                let covering = group
                    .iter()
                    .filter(|(_, class)| label.is_none_or(|l| !classes[*class].lacks.contains(&l)));
                variables.extend(covering.map(|&(_, class)| variable(class, label)));
                variables.extend_from_slice(&automaton.variables[automaton.slots[slot].variables]);
                automaton.slots[slot].variables = automaton.variable_set(&mut variables);
            }
        }
    }
    Ok(())
}

/// Makes a row list `labels`, which must include those that it lists already. Each new field starts as a copy
/// of the tail.
fn widen(automaton: &mut Automaton, row: RowId, labels: &[Label]) {
    let (old, start) = (automaton.rows[row], automaton.entries.len());
    let mut own = old.entries.ids().peekable();
    for &label in labels {
        let slot = match own.next_if(|&entry| automaton.entries[entry].0 == label) {
            Some(entry) => automaton.entries[entry].1,
            None => automaton.slots.push(Slot { outer: List::EMPTY, ..automaton.slots[old.rest] }),
        };
        automaton.entries.push((label, slot));
    }
    automaton.rows[row].entries = automaton.entries.since(start);
}

/// Asks the solver to expand the row variables of the enclosing term that lack labels. They cannot be
/// expanded in the automaton alone, because the enclosing term must see the new field variables too.
fn check_outer(
    subject: &Subject<'_>,
    automaton: &Automaton,
    tails: &Tails,
    budget: &mut Budget<'_>,
) -> Result<(), Obstacle> {
    let mut wanted = Vec::new();
    for tail in &tails.outer {
        let lacks: FxHashSet<Label> = tails.labels(tail.path, subject.store).collect();
        let mut missing = own_labels(automaton, tail.row);
        budget.spend(missing.len())?;
        missing.retain(|label| !lacks.contains(label));
        wanted.extend((!missing.is_empty()).then_some((tail.var, missing)));
    }
    // The solver's expansions cannot be undone, so give up if they would make the type too large.
    match wanted.iter().map(|(_, missing)| missing.len()).sum::<usize>() {
        0 => Ok(()),
        fields if fields > TYPE_NODES / 4 => Err(Obstacle::TooLarge),
        _ => Err(Obstacle::Expand(wanted)),
    }
}

/// Turns a field variable into a type variable where the field is known to be present.
///
/// The input `{x: ?a ∧ int}` needs `x` to be present, so all that `?a` still tells is the field's content. It
/// becomes `{x: 'a ∧ int}`, and each output that has `?a` gets `'a` in its content. The first pass does the
/// inputs, and the second the outputs. For variants the two are the other way round.
fn move_into_contents(automaton: &mut Automaton) {
    let mut moved: Vec<Variable> = Vec::new();
    let mut variables = Vec::new();
    for abs_absorbs in [false, true] {
        for row in automaton.rows.ids() {
            if automaton.rows[row].abs_absorbs() != abs_absorbs || (abs_absorbs && moved.is_empty()) {
                continue;
            }
            for entry in automaton.rows[row].entries.ids() {
                let id = automaton.entries[entry].1;
                let Slot { content: Some(content), presence, variables: own, .. } = automaton.slots[id]
                else {
                    continue;
                };
                if !abs_absorbs && presence == Presence::Maybe {
                    continue;
                }
                variables.extend(
                    automaton.variables[own]
                        .iter()
                        .filter(|variable| !abs_absorbs || moved.binary_search(variable).is_ok()),
                );
                if !abs_absorbs {
                    moved.extend_from_slice(&variables);
                    automaton.slots[id].variables = List::EMPTY;
                }
                automaton.add_to_content(id, automaton.states[content], &mut variables);
            }
        }
        moved.sort_unstable();
    }
}

/// The labels by which a row's tail variables must be expanded. Usually these are all its labels. But in the
/// output `{a: int; ρ} ∨ {b: int}`, the second record has `abs` at `a`, and that absorbs whatever else is
/// there. So only `b` needs a field of ρ.
fn own_labels(automaton: &Automaton, row: RowId) -> Vec<Label> {
    let can_flow = tail_can_flow(automaton, row);
    let entries = automaton.entries[automaton.rows[row].entries].iter();
    entries
        .filter(|&&(_, slot)| can_flow || !is_absorbed(automaton, row, slot))
        .map(|entry| entry.0)
        .collect()
}

/// Whether a row's tail can carry a flow, because no constant tail has absorbed it.
fn tail_can_flow(automaton: &Automaton, row: RowId) -> bool {
    !is_absorbed(automaton, row, automaton.rows[row].rest)
}

/// Whether a slot is the one that absorbs all others, such as `abs` in an output record.
fn is_absorbed(automaton: &Automaton, row: RowId, slot: SlotId) -> bool {
    let Slot { content, presence, .. } = automaton.slots[slot];
    if automaton.rows[row].abs_absorbs() {
        content.is_none()
    } else {
        presence == Presence::Sure && content.is_some_and(|content| automaton.states[content].extreme)
    }
}
