//! Slices a recording for `--only`: keeps just the steps that a variable, a label, a subterm or the clash
//! depends on.
//!
//! A step depends on the calls that are open around it. A step that replays a bound also depends on the step
//! that recorded the bound. So in `(fun x -> (not x, succ 2)) 1`, the slice for the clash `int ≤ bool` keeps
//! the step that recorded `α ≤ bool`, and drops the typing of `succ 2`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::variable_name;
use super::recording::{EventKind, Recording, Relation, Step, Variable};
use super::table::is_label;

/// The word for the step that fails, and the word for every step.
pub const CLASH: &str = "clash";
pub const ALL: &str = "all";

/// An exported graph of the bounds is easy to read if it has at most this many variables. A recording with
/// more is cut down by [`essential`] first.
const FEW_VARIABLES: usize = 16;

/// The slice for `subject`, which is a variable, a label, the text of a subterm, or `clash`. Returns `None`
/// if the recording has no such thing.
pub fn slice(recording: &Recording, subject: &str) -> Option<Recording> {
    let steps = |wanted: &dyn Fn(&Step) -> bool| {
        (0..recording.steps.len()).filter(|&index| wanted(&recording.steps[index])).collect::<Vec<_>>()
    };
    let variable = variable_name(subject)
        .and_then(|name| recording.variables.iter().find(|variable| variable.name == name));
    let seeds = match (subject, variable) {
        (ALL, _) => return Some(recording.clone()),
        (CLASH, _) => recording.failure().into_iter().collect(),
        (_, Some(Variable { name, step, .. })) => [
            vec![*step],
            steps(&|step| step.changes.iter().any(|change| change.variable == *name || change.to == *name)),
        ]
        .concat(),
        _ => {
            let has_label = recording.types.with_label(subject);
            let is_about = |step: &Step| {
                let is_its_field = step.label.as_ref().is_some_and(|label| is_label(label, subject));
                is_its_field
                    || (step.event != EventKind::Term
                        && !step.changes.is_empty()
                        && step.all_types().any(|ty| has_label(&ty)))
            };
            let (labelled, length) = (steps(&is_about), subject.chars().count());
            let starts =
                recording.source.match_indices(subject).map(|(at, _)| recording.source[..at].chars().count());
            let spans: Vec<_> = starts.take(1000).map(|start| (start, start + length)).collect();
            if labelled.is_empty() {
                steps(&|step| spans.iter().any(|span| span.0 <= step.span.0 && step.span.1 <= span.1))
            } else {
                labelled
            }
        }
    };
    (!seeds.is_empty()).then(|| keep(recording, seeds))
}

/// The slice that an exported graph of the bounds shows: what the clash or the result depends on. A recording
/// that is small, or has been sliced already, is kept whole.
pub fn essential(recording: &Recording) -> Recording {
    let records = |step: &Step| step.changes.iter().any(|change| recording.bounds.contains(&change.text()));
    let seeds = (0..recording.steps.len()).filter(|&index| records(&recording.steps[index]));
    let seeds: Vec<usize> = seeds.chain(recording.failure()).collect();
    if recording.variables.len() <= FEW_VARIABLES || recording.hidden > 0 || seeds.is_empty() {
        recording.clone()
    } else {
        keep(recording, seeds)
    }
}

/// The recording with only the steps in `pending`, and those that they depend on.
fn keep(recording: &Recording, mut pending: Vec<usize>) -> Recording {
    let (steps, mut recorded) = (&recording.steps, FxHashMap::default());
    // Each step's caller; for a result, the call that it ends.
    let (mut callers, mut open) = (Vec::new(), Vec::new());
    for (index, step) in steps.iter().enumerate() {
        let ended = open.get(step.depth).copied().filter(|_| step.event == EventKind::Result);
        open.truncate(step.depth);
        callers.push(ended.or(open.last().copied()));
        open.push(index);
        for change in &step.changes {
            recorded.entry((&change.variable[..], change.relation, change.ty)).or_insert(index);
        }
    }
    let mut is_kept = vec![false; steps.len()];
    while let Some(index) = pending.pop() {
        if is_kept.get_mut(index).is_none_or(|kept| std::mem::replace(kept, true)) {
            continue;
        }
        pending.extend(callers[index]);
        let (&[lower, upper], Some(caller)) = (&steps[index].types[..], callers[index]) else {
            continue;
        };
        for variable in steps[caller].changes.iter().map(|change| &change.variable[..]) {
            let older = [(variable, Relation::Lower, Some(lower)), (variable, Relation::Upper, Some(upper))];
            pending.extend(older.iter().filter_map(|key| recorded.get(key)));
        }
    }
    for index in (0..steps.len()).filter(|&index| steps[index].event == EventKind::Result) {
        is_kept[index] = callers[index].is_some_and(|call| is_kept[call]);
    }

    let kept: Vec<usize> = (0..steps.len()).filter(|&index| is_kept[index]).collect();
    let kept_steps = || kept.iter().map(|&index| &steps[index]);
    let changed = kept_steps().flat_map(|step| &step.changes).map(|change| &change.variable[..]);
    let named: FxHashSet<&str> =
        changed.chain(recording.types.variables(kept_steps().flat_map(Step::all_types))).collect();
    let variables = recording.variables.iter().filter(|variable| named.contains(&variable.name[..]));
    Recording {
        steps: kept_steps().cloned().collect(),
        variables: variables
            .map(|variable| Variable {
                step: kept.partition_point(|&index| index < variable.step),
                ..variable.clone()
            })
            .collect(),
        hidden: recording.hidden.saturating_add(steps.len() - kept.len()),
        ..recording.clone()
    }
}
