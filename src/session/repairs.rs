//! Tries the repairs that [`crate::explain::repairs`] proposes, by reading and typing the edited text.

use super::{Engine, Query};
use crate::explain::Explanation;
use crate::explain::repairs::{Repair, Repairer};
use crate::infer::observer::Silent;
use crate::infer::typer::{Context, Typer, Unfolded};
use crate::syntax::diagnostic::Edit;
use crate::syntax::reader::Grammar;
use crate::syntax::source::Span;
use crate::syntax::term::Statement;
use crate::types::environment::{BindingId, Moment, Past};

/// The solver steps that the trial of one repair may take, and those that it may take for each term of the statement.
/// A statement that needs more is one for which dozens of trials would take too long.
const TRIAL_STEPS: u64 = 40_000;
const TRIAL_STEPS_PER_TERM: u64 = 100;
/// How many earlier definitions are searched for the cause of one error. A story seldom goes through more.
const MOST_DEFINITIONS: usize = 6;

impl Engine {
    /// Adds a repair to an error, if one is found in its statement or else in a definition on its story.
    pub(super) fn with_repair(
        &mut self,
        mut error: Explanation,
        statement: &Statement,
        moment: Moment,
    ) -> Explanation {
        // An error that has edits already is a misspelling.
        if !error.problem.edits.is_empty() {
            return error;
        } else if let Some(repair) = self.repair(statement, moment, Some(&error), |_, _| true) {
            error.problem = repair.explain(error.problem);
            return error;
        }
        let mut unfolded = std::mem::take(&mut error.unfolded);
        let mut earlier: Vec<BindingId> = unfolded.globals.keys().copied().collect();
        earlier.sort_unstable_by(|a, b| b.cmp(a));
        for id in earlier.into_iter().take(MOST_DEFINITIONS) {
            let (original, query) = (unfolded.globals[&id].clone(), Query::of(&self.environment[id]));
            let repair = self.repair(&original, query.moment, Some(&error), |engine, repaired| {
                unfolded.globals.insert(id, repaired);
                engine.has_type_with(&unfolded, statement, moment)
            });
            if let Some(repair) = repair {
                error.problem = repair.explain_from_afar(error.problem);
                break;
            }
            unfolded.globals.insert(id, original);
        }
        error
    }

    /// The first likely repair after which a statement has a type, gives no cause for doubt, and passes `is_enough`.
    pub(super) fn repair(
        &mut self,
        statement: &Statement,
        moment: Moment,
        error: Option<&Explanation>,
        mut is_enough: impl FnMut(&mut Self, Statement) -> bool,
    ) -> Option<Repair> {
        let (source, names) = (&self.reader.sources[statement.tree.source], &self.reader.names);
        let repairs =
            Repairer { statement, source, names, environment: &self.environment, moment }.repairs(error);
        let steps = TRIAL_STEPS + TRIAL_STEPS_PER_TERM * statement.tree.terms.len() as u64;
        let usual = std::mem::replace(&mut self.steps, steps);
        let found = repairs.into_iter().find(|repair| {
            self.mended(statement, &repair.trial, moment).is_some_and(|repaired| is_enough(self, repaired))
        });
        self.steps = usual;
        found
    }

    /// A statement after an edit, if it then has a type and gives no cause for doubt.
    fn mended(
        &mut self,
        statement: &Statement,
        Edit { place, replacement }: &Edit,
        moment: Moment,
    ) -> Option<Statement> {
        let around = [
            Span { end: place.span.start, ..statement.span },
            Span { start: place.span.end, ..statement.span },
        ];
        let [before, after] = around.map(|span| self.reader.text(span.of(place.source)));
        let mut cursor = self.reader.draft(&[before, replacement, after].concat());
        let read = self.reader.read(&mut cursor, Grammar::Program, &Past(&self.environment, moment));
        let repaired = read.ok().filter(|_| self.reader.ran_to_end())?;
        let solved = self.solve(&repaired, moment).ok()?;
        self.doubts(&repaired, moment, &solved.typed, &solved.terms).is_empty().then_some(repaired)
    }

    /// Whether a statement has a type when some definitions are typed from these texts, and not by their schemes.
    fn has_type_with(&mut self, unfolded: &Unfolded, statement: &Statement, moment: Moment) -> bool {
        let (mut solver, context) = self.solver(self.shortcuts.for_story(), moment, Silent);
        let context = Context { unfolded: Some(unfolded), ..context };
        Typer::new(&mut solver, &statement.tree, context).statement(&statement.form).is_ok()
    }
}
