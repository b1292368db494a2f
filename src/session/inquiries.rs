//! Questions about a statement beyond its type. None changes the environment.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::{Engine, Query, Solution, Typed, solve};
use crate::base::limits::{Fuel, Limit, SOLVER_STEPS};
use crate::eval::{Budget, Evaluated, World, evaluate};
use crate::explain::Explanation;
use crate::infer::generalise::NamedScheme;
use crate::infer::observer::Silent;
use crate::infer::typer::Typer;
use crate::infer::{Solved, Solver, Stop};
use crate::present::display::{self, Printed};
use crate::present::short::Principal;
use crate::present::{self, Abbreviations, short};
use crate::simplify::subsume::{Refusal, Side, subsume};
use crate::simplify::write_out;
use crate::syntax::diagnostic::{Fallible, Mark, Problem};
use crate::syntax::reader::{Comparison, Grammar};
use crate::syntax::source::Place;
use crate::syntax::term::Statement;
use crate::trace::derivation::derive;
use crate::trace::facts::Facts;
use crate::trace::judgement::Derivation;
use crate::trace::recorder::Recorder;
use crate::trace::recording::{Failure, Outcome, Recording};
use crate::types::resolve::Setting;
use crate::types::scheme::Scheme;
use crate::types::stated::stated;

/// The answer to a comparison of two types: yes, or where it fails.
pub type Verdict = Result<(), String>;

impl Engine {
    pub fn outcomes(&self, typed: &Typed) -> Vec<Outcome> {
        let names = &self.reader.names;
        let outcomes = typed.bindings.iter().map(|NamedScheme { name, scheme }| {
            let Printed { text, shortened } = display::print(&write_out(scheme, &self.environment), names);
            Outcome { name: name.map(|name| names.of_name(name).into()), ty: text, shortened }
        });
        outcomes.collect()
    }

    /// A type as people see it: with equations if that is much shorter, and with declared names if `folds`.
    pub fn display(&mut self, scheme: &Scheme, folds: bool) -> String {
        let names = &self.reader.names;
        let folded = folds.then(|| self.abbreviations.fold(scheme, &self.environment, names)).flatten();
        present::text(&folded.map_or_else(|| write_out(scheme, &self.environment), Cow::Owned), names)
    }

    /// A type's short form, if it has one. `principal` is what [`Self::display`] gives for it.
    pub fn short_form(&mut self, scheme: &Scheme, principal: &str) -> Option<String> {
        let (abbreviations, mut solver) =
            short::may_have_names(scheme, &self.environment).then(|| self.presenter())?;
        abbreviations.short_form(scheme, Principal { at_least: 0, text: &|| principal }, &mut solver)
    }

    /// A type as a listing shows it: its short form with the mark of an instance, or else its principal type.
    pub fn listed(&mut self, scheme: &Scheme) -> String {
        // Making a solver is too much work for every binding of a program that declares nothing.
        if !short::may_have_names(scheme, &self.environment) {
            return self.display(scheme, true);
        }
        let (abbreviations, mut solver) = self.presenter();
        let (names, environment, text) = (solver.names, solver.environment, OnceCell::new());
        let folded = abbreviations
            .fold(scheme, environment, names)
            .map_or_else(|| write_out(scheme, environment), Cow::Owned);
        let write = || present::text(&folded, names);
        let principal =
            Principal { at_least: short::labels_length(&folded, names), text: &|| text.get_or_init(write) };
        let instance = abbreviations.short_form(scheme, principal, &mut solver).map(short::marked);
        instance.or(text.into_inner()).unwrap_or_else(write)
    }

    /// What it takes to find and check a short form.
    pub(super) fn presenter(&mut self) -> (&mut Abbreviations, Solver<'_, Silent>) {
        let (tables, fuel) =
            ((&self.reader.names, &self.environment), Fuel::new(SOLVER_STEPS, &self.interrupt));
        (&mut self.abbreviations, self.workspace.solver(tables, self.shortcuts, fuel, Silent))
    }

    /// Types a query under the paper's rules and records that. If the recording stops at its limit, the
    /// verdict still comes from a run without one.
    pub fn trace(&mut self, query: Query) -> Fallible<(Recording, Fallible<Typed>)> {
        let statement = self.reread(query)?;
        let recorder = Recorder::new(&self.reader.sources[query.place.source], query.place.span);
        let (mut solver, context) = self.solver(self.shortcuts.for_paper(), query.moment, recorder);
        let result = solve(&mut solver, &statement, context);
        let types = result.as_ref().map_or(&[][..], |solution| &solution.defined);
        let mut recording = solver.observer.finish(types, solver.store, solver.names);
        let verdict = match result {
            Ok(Solution { mut typed, terms, .. }) => {
                self.warn(&statement, query.moment, &mut typed, &terms);
                Ok(typed)
            }
            Err(Stop::Limit(Limit::Interrupted)) => {
                return Err(Problem::limit(Limit::Interrupted, query.place));
            }
            Err(Stop::Limit(_)) => {
                recording.truncated = true;
                self.infer_at(&statement, query.moment)
            }
            Err(stop) => Err(self.explain(stop, &statement, query.moment).problem),
        };
        match &verdict {
            Ok(typed) => recording.results = self.outcomes(typed),
            Err(problem) => {
                recording.error =
                    Some(Failure { kind: problem.kind.as_str().into(), message: problem.message.clone() })
            }
        }
        Ok((recording, verdict))
    }

    pub fn derive(&mut self, query: Query) -> Fallible<Derivation> {
        let statement = self.reread(query)?;
        let (solver, context) = self.solver(self.shortcuts.for_paper(), query.moment, Facts::default());
        derive(solver, &statement, context)
            .map_err(|stop| self.explain(stop, &statement, query.moment).problem)
    }

    /// The whole story of a query's type error, if it has one.
    pub fn why(&mut self, query: Query) -> Fallible<Option<Explanation>> {
        let statement = self.reread(query)?;
        Ok(self
            .try_infer(&statement, query.moment)
            .err()
            .map(|stop| self.explain(stop, &statement, query.moment)))
    }

    /// The places that put a label or a constructor, as it is printed, into a statement's type.
    pub fn origins(&mut self, query: Query, word: &str) -> Fallible<Vec<Mark>> {
        let statement = self.reread(query)?;
        let typed = self.infer_at(&statement, query.moment)?;
        let schemes: Vec<Scheme> = typed
            .bindings
            .iter()
            .map(|binding| write_out(&binding.scheme, &self.environment).into_owned())
            .collect();
        Ok(self.retyper().origins(&statement, query.moment, &schemes, word))
    }

    /// A statement's types with no simplification: under the paper's rules, unless those take long.
    pub fn raw(&mut self, statement: &Statement) -> Fallible<Typed> {
        let (moment, interrupt, shortcuts) = (self.environment.now(), self.interrupt.clone(), self.shortcuts);
        self.prepare(statement, moment);
        let mut attempt = |shortcuts, steps| -> Solved<Typed> {
            let (mut solver, context) = self.solver(shortcuts, moment, Silent);
            solver.fuel = Fuel::new(steps, &interrupt);
            let defined = Typer::new(&mut solver, &statement.tree, context).statement(&statement.form)?;
            let bindings = defined
                .iter()
                .map(|own| Ok(NamedScheme { name: own.name, scheme: solver.raw(own.ty, None)?.into() }));
            Ok(Typed { bindings: bindings.collect::<Solved<_>>()?, ..Typed::default() })
        };
        let typed = match attempt(shortcuts.for_paper(), SOLVER_STEPS / 20) {
            Err(Stop::Limit(_)) => attempt(shortcuts, SOLVER_STEPS),
            typed => typed,
        };
        typed.map_err(|stop| self.explain(stop, statement, moment).problem)
    }

    /// Whether the left type is at least as general as the right, and if `both_ways`, the reverse too.
    pub fn compare(&mut self, comparison: &Comparison, both_ways: bool) -> Fallible<Verdict> {
        let Comparison { tree, sides: (left, right) } = comparison;
        let place = tree.types[*left].span.to(tree.types[*right].span).of(tree.source);
        let (environment, names) = (&self.environment, &self.reader.names);
        let setting =
            Setting { environment, moment: environment.now(), names, source: tree.source, shares: true };
        let (left, right) = (stated(setting, &tree.types, *left)?, stated(setting, &tree.types, *right)?);
        self.compare_schemes(&left, &right, both_ways, place)
    }

    /// As [`Self::compare`]. `place` is for the error, if the comparison passes a limit.
    pub fn compare_schemes(
        &mut self,
        left: &Scheme,
        right: &Scheme,
        both_ways: bool,
        place: Place,
    ) -> Fallible<Verdict> {
        let (mut solver, _) = self.solver(self.shortcuts, self.environment.now(), Silent);
        let mut decide = || -> Solved<Verdict> {
            let (mut left, mut right) = (solver.automaton_of(left)?, solver.automaton_of(right)?);
            for is_reverse in [false].into_iter().chain(both_ways.then_some(true)) {
                let sides = (
                    Side { automaton: &mut left, name: "the left type" },
                    Side { automaton: &mut right, name: "the right type" },
                );
                let (general, specific) = if is_reverse { (sides.1, sides.0) } else { sides };
                match subsume(general, specific, solver.names, solver.environment, &mut solver.fuel) {
                    Ok(_) => {}
                    Err(Refusal::Because(reason)) => return Ok(Err(reason)),
                    Err(Refusal::Limit(limit)) => return Err(limit.into()),
                }
            }
            Ok(Ok(()))
        };
        decide().map_err(|stop| {
            Problem::limit(if let Stop::Limit(limit) = stop { limit } else { Limit::TypeSize }, place)
        })
    }

    /// The printed values of a well-typed query.
    pub fn evaluate(&mut self, query: Query, budget: Budget) -> Fallible<Evaluated> {
        let world =
            World { reader: &mut self.reader, environment: &self.environment, interrupt: &self.interrupt };
        evaluate(&mut self.runtime, world, query.place, query.moment, budget)
    }

    /// Lets go of the value of a query that is not to be bound.
    pub fn forget(&mut self, query: Query) {
        self.runtime.forget(query.place);
    }

    /// Types a text that is still being typed in, within a small budget, and keeps nothing of it.
    pub fn peek(&mut self, text: &str, steps: u64) -> Option<Typed> {
        let mut cursor = self.reader.draft(text);
        let statement = self.read(&mut cursor, Grammar::Program).ok().filter(|_| self.reader.ran_to_end())?;
        self.steps = steps;
        let typed = self.try_infer(&statement, self.environment.now());
        self.steps = SOLVER_STEPS;
        typed.ok()
    }
}
