//! Types a statement, binds it, and reports it in the form that was asked for.

use std::time::{Duration, Instant};

use super::Repl;
use crate::render::{json, report};
use crate::session::{Query, Typed};
use crate::syntax::diagnostic::{ErrorKind, Fallible, Problem, listed, quote};
use crate::syntax::names::Name;
use crate::syntax::reader::{Grammar, Unreadable};
use crate::syntax::term::{Form, Statement};
use crate::trace::judgement::Derivation;
use crate::trace::recording::Recording;
use crate::types::environment::Moment;

/// What becomes of each statement's result.
#[derive(Debug)]
pub enum Output {
    Text,
    Json,
    /// Its derivation is printed before it.
    Derivation,
    /// Nothing is printed; these are gathered for one document.
    Recordings(Vec<Recording>),
    Derivations(Vec<Derivation>),
}

/// The time spent in each phase, for `--timings`.
#[derive(Debug, Default)]
pub struct Timings {
    pub parse: Duration,
    pub infer: Duration,
    pub print: Duration,
}

impl Repl {
    pub(super) fn timed<T>(
        &mut self,
        phase: fn(&mut Timings) -> &mut Duration,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let start = self.timings.is_some().then(Instant::now);
        let result = work(self);
        if let Some((timings, start)) = self.timings.as_mut().zip(start) {
            *phase(timings) += start.elapsed();
        }
        result
    }

    pub(super) fn statement(&mut self, statement: Result<Statement, Unreadable>) {
        match statement {
            Ok(statement) => {
                let verdict = self.timed(|timings| &mut timings.infer, |repl| repl.infer(&statement));
                self.timed(
                    |timings| &mut timings.print,
                    |repl| repl.conclude(&statement, verdict, repl.settings.eval),
                );
            }
            Err(unreadable) => self.reject(&unreadable.problem, &unreadable.names),
        }
    }

    /// Makes a statement the last query and types it, with a trace or derivation if those are on.
    pub(super) fn infer(&mut self, statement: &Statement) -> Fallible<Typed> {
        let query = self.ask(statement);
        match self.output {
            _ if query.grammar == Grammar::Assumption => {}
            Output::Text if self.settings.trace => return self.print_trace(query, self.settings.view),
            Output::Text | Output::Json => {}
            Output::Recordings(_) => {
                let (recording, verdict) = self.engine.trace(query)?;
                if let Output::Recordings(recordings) = &mut self.output {
                    recordings.push(recording);
                }
                return verdict;
            }
            Output::Derivation => self.print_derivation(query)?,
            Output::Derivations(ref mut derivations) => derivations.push(self.engine.derive(query)?),
        }
        self.engine.infer(statement)
    }

    pub(super) fn ask(&mut self, statement: &Statement) -> Query {
        *self.last.insert(self.engine.query(statement))
    }

    /// Binds and prints a statement that has a type, and reports one that has none.
    pub(super) fn conclude(&mut self, statement: &Statement, verdict: Fallible<Typed>, evaluate: bool) {
        let query = self.engine.query(statement);
        match verdict {
            Ok(typed) => {
                let values = (evaluate && !typed.tainted && query.grammar == Grammar::Program)
                    .then(|| self.engine.evaluate(query, self.settings.budget));
                // A definition is lazy, so it stands even if its value cannot be printed.
                if !matches!((&values, &statement.form), (Some(Err(_)), Form::Term(_))) {
                    self.engine.commit(statement, &typed);
                }
                self.print_results(
                    &typed,
                    values.as_ref().and_then(|values| values.as_deref().ok()).unwrap_or_default(),
                );
                if let Some(Err(problem)) = values {
                    self.reject(&problem, &[]);
                }
            }
            Err(problem) => {
                let names: Vec<Name> = match &statement.form {
                    Form::Let(group) => statement.tree.defined(group).map(|(_, name)| name).collect(),
                    Form::Assume(name, _) => vec![*name],
                    Form::Term(_) => Vec::new(),
                };
                self.reject(&problem, &names);
            }
        }
    }

    pub(super) fn print_results(&mut self, typed: &Typed, values: &[String]) {
        let mut outcomes = self.engine.outcomes(typed);
        match self.output {
            Output::Text | Output::Derivation => {
                outcomes
                    .iter()
                    .enumerate()
                    .for_each(|(index, outcome)| self.console.result(outcome, values.get(index)));
            }
            Output::Json => {
                let style = self.console.style;
                outcomes
                    .iter_mut()
                    .filter(|_| style.ascii)
                    .for_each(|outcome| outcome.ty = style.spell(&outcome.ty).into());
                self.console.print(&json::success(&outcomes, typed.tainted));
            }
            Output::Recordings(_) | Output::Derivations(_) => {}
        }
    }

    /// Reports a problem. `names` are those that the failed statement would have defined.
    pub(super) fn reject(&mut self, problem: &Problem, names: &[Name]) {
        self.failed = true;
        let is_its_own = |query: &Query| {
            query.place.source == problem.place.source && query.place.span.contains(problem.place.span)
        };
        self.last_error = self
            .last
            .filter(|query| problem.kind == ErrorKind::Type && is_its_own(query))
            .or(self.last_error);
        let reader = &self.engine.reader;
        if matches!(self.output, Output::Json) {
            self.console.print(&json::failure(
                names.first().map(|&name| reader.names.of_name(name)),
                problem,
                &reader.sources,
            ));
        } else {
            self.console.warn(&report::report(problem, &reader.sources, self.console.error_style));
        }
        if !self.reading.is_empty() {
            self.engine.commit_failure(names.iter().copied(), problem.place);
        }
    }

    pub(super) fn withdraw_failures(&mut self, moment: Moment) {
        let dependents = self.engine.withdraw_failures(moment);
        let names: Vec<String> =
            dependents.into_iter().map(|name| quote(self.engine.reader.names.of_name(name))).collect();
        if !names.is_empty() {
            self.console.note(&format!(
                "not kept, for resting on a definition that failed: {}",
                listed(&names, "and")
            ));
        }
    }
}
