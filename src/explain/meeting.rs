//! Follows an `unusable` or `unsatisfiable` warning into the earlier definitions that it may be the fault of.
//!
//! ```text
//! let rec find k = function [] -> None | (key, v) :: rest -> if k = key then v else find k rest
//! let n = find "a" [("a", 1)]
//! ```
//!
//! `find` lacks a `Some`, and has a type all the same. Only `n`, which may be `None` or `int`, gets a warning. To show the
//! cause, the statement is typed again with `find` unfolded, and the branches `None` and `v` are marked.

use super::Retyper;
use super::focus::compact;
use super::suspects::{Suspect, constructors, noun};
use super::witness::{Unfoldable, Witness};
use crate::base::limits::Fuel;
use crate::infer::observer::{Reason, Role};
use crate::infer::typer::{Context, Typer, Unfolded};
use crate::syntax::diagnostic::{Mark, MarkRole};
use crate::syntax::source::Place;
use crate::syntax::term::{Statement, TermId};
use crate::types::Polarity;
use crate::types::any::Any;
use crate::types::environment::Moment;
use crate::types::store::{Store, Type};

/// How many definitions deep a warning is followed, and the steps that each retyping may take. Every statement of a file
/// may have a warning, so this is less than an error gets.
const DEPTH: usize = 3;
const STEPS: u64 = 50_000;
/// Each branch that is looked at costs a walk over its bounds.
const MOST_BRANCHES: usize = 200;

impl Retyper<'_> {
    /// The places outside a statement where the two sides of a suspect part come from. `definitions` are those that
    /// the two sides come out of.
    pub(super) fn earlier_marks(
        &mut self,
        statement: &Statement,
        moment: Moment,
        suspect: &Suspect,
        mut definitions: Vec<Unfoldable>,
    ) -> Vec<Mark> {
        let (mut unfolded, mut marks) = (Unfolded::default(), Vec::new());
        for _ in 0..DEPTH {
            if !self.unfold_all(&definitions, &mut unfolded) {
                break;
            }
            let (names, sources, witness) =
                (&self.reader.names, &self.reader.sources, Witness::new(statement.place()));
            let fuel = Fuel::new(STEPS, self.interrupt);
            let mut solver =
                self.workspace.solver((names, self.environment), self.shortcuts.for_story(), fuel, witness);
            let context = Context { environment: self.environment, moment, unfolded: Some(&unfolded) };
            let defined = Typer::new(&mut solver, &statement.tree, context).statement(&statement.form);
            let Some(pair) =
                defined.ok().and_then(|own| suspect.disagreeing(&own, solver.store, self.environment))
            else {
                break;
            };
            let (witness, store) = (&solver.observer, &*solver.store);
            let sites = pair.map(|ty| witness.sites[witness.origin(store.as_written(ty))]);
            definitions = sites.iter().filter_map(|site| site.definition).collect();
            marks.clear();
            for (side, made) in sites.into_iter().enumerate() {
                let branch = (suspect.polarity == Polarity::Positive)
                    .then(|| branch(pair[side], pair[1 - side], witness, store));
                let (place, term, words) = match (branch.flatten(), suspect.polarity) {
                    (Some((place, term)), _) => (place, Some(term), "this branch gives"),
                    (None, Polarity::Positive) => (made.place, made.term, "this gives"),
                    (None, Polarity::Negative) => (made.place, made.term, "this needs"),
                };
                if let Some(owner) = unfolded.globals.values().find(|own| own.place().contains(place)) {
                    let place = term.map_or(place, |term| compact(&owner.tree, term, sources, names));
                    let message = format!("{words} {}", noun(pair[side], store, names));
                    marks.push(Mark { place, message, role: MarkRole::Flow });
                }
            }
        }
        marks
    }
}

/// The first branch of an `if` or a `match` that gives `own` and not `other`, where another branch gives `other`.
pub(super) fn branch(own: Type, other: Type, witness: &Witness, store: &Store) -> Option<(Place, TermId)> {
    let gives = |any: Any| constructors(vec![any], None, Polarity::Positive, store);
    let branches = witness.calls.iter().filter_map(|call| match call.reason {
        Reason::Rule(Role::Branch, term) => Some((call, term)),
        _ => None,
    });
    branches.take(MOST_BRANCHES).find_map(|(call, term)| {
        let given = gives(call.lhs);
        let is_it = given.contains(&own) && !given.contains(&other) && gives(call.rhs).contains(&other);
        is_it.then(|| (witness.sites[call.site].place, term))
    })
}
