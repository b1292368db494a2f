//! Looks for the mistake behind an error or a warning.
//!
//! [`crate::explain::causes`] finds where a change could help, and [`crate::explain::trials`] which repairs satisfy ML.
//! ML is only asked for its opinion, so a repair is reported only once rowsub's own rules have accepted it too.

use super::{Engine, solve};
use crate::explain::blame::Blame;
use crate::explain::causes::Search;
use crate::explain::diagnosis::Diagnosis;
use crate::explain::program::{Member, Program};
use crate::explain::repairs::{Repair, siblings};
use crate::explain::trials::{Candidate, candidates, edited};
use crate::explain::{Explanation, Lead};
use crate::infer::observer::Silent;
use crate::infer::typer::{Context, Inlined};
use crate::syntax::term::Statement;
use crate::types::environment::Moment;

/// How many of the repairs that satisfy ML are typed by rowsub's rules. Nearly always the first passes.
const MOST_CONFIRMED: usize = 4;
/// The solver steps that one such typing may take, and those that it may take for each term of the program.
const TRIAL_STEPS: u64 = 40_000;
const TRIAL_STEPS_PER_TERM: u64 = 100;

impl Engine {
    /// Adds the likely mistake to an error, if one is found in its statement or in a definition that this rests on.
    pub(super) fn with_cause(
        &mut self,
        mut error: Explanation,
        statement: &Statement,
        moment: Moment,
    ) -> Explanation {
        let hint = match std::mem::take(&mut error.lead) {
            Lead::Complete => return error,
            Lead::Hint(edit) => error.problem.help.clone().map(|help| Repair::from_edit(edit, help)),
            Lead::None => None,
        };
        let program = self.program_around(statement, moment);
        if let Some(diagnosis) = self.diagnose(&program, hint) {
            error.problem = diagnosis.explain(error.problem, statement.place(), &self.reader.sources);
        }
        error
    }

    pub(super) fn program_around(&mut self, statement: &Statement, moment: Moment) -> Program {
        let program = Program::around(statement, moment, &self.environment, &mut self.reader);
        program.members[program.troubled..].iter().for_each(|later| self.prepare(&later.statement, moment));
        program
    }

    /// What has most likely gone wrong in a program. `hint` is a repair that the error's story suggests.
    pub(super) fn diagnose(&mut self, program: &Program, hint: Option<Repair>) -> Option<Diagnosis> {
        // The prelude cannot be loaded during the search, so what the repairs may bring in is loaded now.
        for name in program.members.iter().flat_map(|own| own.statement.tree.free_names()) {
            for own in siblings(self.reader.names.of_name(name)) {
                self.find(own);
            }
        }
        self.find("(@)");
        let Self { environment, reader, .. } = self;
        let mut search = Search::new(program, environment, &reader.names);
        let blame = Blame::of(&mut search, program, environment, reader);
        let mut rest = candidates(hint, &mut search, program, environment, reader).into_iter();
        let Some(first) = rest.by_ref().take(MOST_CONFIRMED).find(|own| self.confirms(program, own)) else {
            return blame.map(Diagnosis::Blame);
        };
        // The same edit often works all along a value's way. Its far end is the likelier rival.
        let rival = rest.filter(|own| own.rivals(&first)).min_by_key(|own| own.member);
        let second = rival.filter(|own| self.confirms(program, own));
        Some(Diagnosis::Repair(first.repair, second.map(|own| Box::new(own.repair))))
    }

    /// Whether a repaired statement has a type and no warning, and so do those that rest on it.
    fn confirms(&mut self, program: &Program, candidate: &Candidate) -> bool {
        let member = &program.members[candidate.member];
        let Some(repaired) = edited(member, &candidate.repair.trial, &self.environment, &mut self.reader)
        else {
            return false;
        };
        let terms: usize = program.members.iter().map(|own| own.statement.tree.terms.len()).sum();
        let usual = std::mem::replace(&mut self.steps, TRIAL_STEPS + TRIAL_STEPS_PER_TERM * terms as u64);
        let is_mended = self.is_clean(&repaired, member.moment, &Inlined::default())
            && (candidate.member == program.troubled
                || self.mends_the_rest(program, candidate.member, &repaired));
        self.steps = usual;
        is_mended
    }

    /// Whether the members that rest on an earlier one are clean once it is replaced, up to the troubled one. Their schemes
    /// are then out of date, so their texts are typed in their place.
    fn mends_the_rest(&mut self, program: &Program, replaced: usize, repaired: &Statement) -> bool {
        let mut inlined = Inlined::default();
        program.reached_from(replaced).into_iter().take_while(|&own| own <= program.troubled).all(|index| {
            let Member { statement, moment, is_needed, .. } = &program.members[index];
            let statement = if index == replaced { repaired } else { statement };
            // One that the troubled member rests on is typed as a part of that.
            let is_clean =
                (*is_needed && index != program.troubled) || self.is_clean(statement, *moment, &inlined);
            let bindings =
                self.environment.since(*moment).take_while(|&id| self.environment[id].moment == *moment);
            inlined.globals.extend(bindings.map(|id| (id, statement.clone())));
            is_clean
        })
    }

    /// Whether a statement has a type, and none of the warnings that a repair should mend.
    fn is_clean(&mut self, statement: &Statement, moment: Moment, inlined: &Inlined) -> bool {
        self.prepare(statement, moment);
        let (mut solver, context) = self.solver(self.shortcuts.for_story(), moment, Silent);
        let solved = solve(&mut solver, statement, Context { inlined: Some(inlined), ..context });
        solved.is_ok_and(|own| !self.doubts(statement, moment, &own.typed, &own.terms).has_warnings())
    }
}
