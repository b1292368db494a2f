//! Types a statement, binds it, and reports it in the form that was asked for.

use super::state::{Driver, Results};
use crate::render::derivation::derivation;
use crate::render::listing::{View, listing};
use crate::render::{json, report};
use crate::session::{Query, Typed};
use crate::syntax::diagnostic::{ErrorKind, Fallible, Problem};
use crate::syntax::names::Name;
use crate::syntax::reader::{Grammar, Unreadable};
use crate::syntax::term::{Form, Statement};

impl Driver<'_> {
    pub(super) fn statement(&mut self, statement: Result<Statement, Unreadable>) {
        match statement {
            Ok(statement) => {
                let verdict = self.timed(|timings| &mut timings.infer, |driver| driver.infer(&statement));
                self.timed(
                    |timings| &mut timings.print,
                    |driver| driver.conclude(&statement, verdict, driver.settings.eval),
                );
            }
            Err(unreadable) => self.reject(unreadable.problem, &unreadable.names),
        }
    }

    /// Makes a statement the last query and types it, with a trace or derivation if those are on.
    pub(super) fn infer(&mut self, statement: &Statement) -> Fallible<Typed> {
        let query = self.ask(statement);
        match self.results {
            _ if query.grammar == Grammar::Assumption => {}
            Results::Text if self.settings.trace => return self.print_trace(query, self.settings.view),
            Results::Text | Results::Json | Results::Verdicts(_) => {}
            Results::Recordings(_) => {
                let (recording, verdict) = self.engine.trace(query)?;
                if let Results::Recordings(recordings) = &mut self.results {
                    recordings.push(recording);
                }
                return verdict;
            }
            Results::Derivation => self.print_derivation(query)?,
            Results::Derivations(ref mut derivations) => derivations.push(self.engine.derive(query)?),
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
                    self.reject(problem, &[]);
                }
            }
            Err(problem) => {
                let names: Vec<Name> = match &statement.form {
                    Form::Let(group) => statement.tree.defined(group).map(|(_, name)| name).collect(),
                    Form::Assume(name, _) => vec![*name],
                    Form::Term(_) => Vec::new(),
                };
                self.reject(problem, &names);
            }
        }
    }

    pub(super) fn print_results(&mut self, typed: &Typed, values: &[String]) {
        if let Results::Verdicts(verdicts) = &mut self.results {
            return verdicts.push(Ok(typed.clone()));
        }
        let mut outcomes = self.engine.outcomes(typed);
        match self.results {
            Results::Text | Results::Derivation => {
                outcomes.iter().enumerate().for_each(|(index, outcome)| {
                    self.console.result(
                        outcome.name.as_deref().unwrap_or("-"),
                        &outcome.ty,
                        values.get(index),
                    )
                });
            }
            Results::Json => {
                let style = self.console.style;
                outcomes
                    .iter_mut()
                    .filter(|_| style.ascii)
                    .for_each(|outcome| outcome.ty = style.spell(&outcome.ty).into());
                self.console.print(&json::success(&outcomes, typed.tainted));
            }
            Results::Recordings(_) | Results::Derivations(_) | Results::Verdicts(_) => {}
        }
    }

    /// Reports a problem. `names` are those that the failed statement would have defined.
    pub(super) fn reject(&mut self, problem: Box<Problem>, names: &[Name]) {
        self.failed = true;
        let is_its_own = |query: &Query| {
            query.place.source == problem.place.source && query.place.span.contains(problem.place.span)
        };
        self.last_error = self
            .last
            .filter(|query| problem.kind == ErrorKind::Type && is_its_own(query))
            .or(self.last_error);
        if !self.reading.is_empty() {
            self.engine.commit_failure(names.iter().copied(), problem.place);
        }
        let reader = &self.engine.reader;
        match &mut self.results {
            Results::Verdicts(verdicts) => verdicts.push(Err(problem)),
            Results::Json => {
                let name = names.first().map(|&name| reader.names.of_name(name));
                self.console.print(&json::failure(name, &problem, &reader.sources));
            }
            _ => self.console.warn(&report::report(&problem, &reader.sources, self.console.error_style)),
        }
    }

    pub(super) fn print_trace(&mut self, query: Query, view: View) -> Fallible<Typed> {
        let (recording, verdict) = self.engine.trace(query)?;
        self.console.print(&listing(&recording, view, self.console.style));
        verdict
    }

    pub(super) fn print_derivation(&mut self, query: Query) -> Fallible<()> {
        let tree = self.engine.derive(query)?;
        self.console.print(&derivation(&tree, self.settings.view.fold, self.console.style));
        Ok(())
    }
}
