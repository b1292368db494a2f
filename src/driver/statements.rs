//! Types a statement, binds it, and reports it in the form that was asked for.

use smallvec::SmallVec;

use super::state::{Driver, Results, Verdict, Warnings};
use crate::eval::Evaluated;
use crate::present::short::{self, TypeForm};
use crate::render::derivation::derivation;
use crate::render::listing::{View, listing};
use crate::render::{json, report};
use crate::session::{Engine, Query, Typed};
use crate::syntax::diagnostic::{ErrorKind, Fallible, Problem};
use crate::syntax::names::Name;
use crate::syntax::reader::{Grammar, Unreadable};
use crate::syntax::source::Place;
use crate::syntax::term::{Form, Statement};
use crate::types::environment::Origin;
use crate::types::scheme::Scheme;

/// All that is said of one statement. It has both a type and an error if its evaluation failed.
#[derive(Default)]
struct Outcome<'a> {
    typed: Option<&'a Typed>,
    values: &'a [String],
    error: Option<Box<Problem>>,
    /// If it failed: the names that it would have defined, and the types that it would have declared.
    intended: &'a [Name],
    intended_types: &'a [Name],
    /// Its place, if it failed and may have declared labels.
    may_declare: Option<Place>,
    warnings: &'a [Problem],
    form: TypeForm,
}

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
            Err(Unreadable { problem, names, types, place, .. }) => self.report(Outcome {
                error: Some(problem),
                intended: &names,
                intended_types: &types,
                may_declare: Some(place).filter(|_| names.is_empty()),
                ..Outcome::default()
            }),
        }
    }

    /// Makes a statement the last query and types it, with a trace or derivation if those are on.
    pub(super) fn infer(&mut self, statement: &Statement) -> Fallible<Typed> {
        let query = self.ask(statement);
        match self.results {
            _ if matches!(statement.form, Form::Assume(..) | Form::Declare(_)) => {}
            Results::Text if self.settings.trace => return self.print_trace(query, self.settings.view),
            Results::Text | Results::Json | Results::Verdicts(_) => {}
            Results::Recordings(ref mut recordings) => {
                let (recording, verdict) = self.engine.trace(query)?;
                recordings.push(recording);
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
        let mut typed = match verdict {
            Ok(typed) => typed,
            Err(problem) => {
                let (intended, intended_types): (Vec<_>, Vec<_>) = match &statement.form {
                    Form::Let(group) => {
                        (statement.tree.defined(group).map(|(_, name)| name).collect(), Vec::new())
                    }
                    Form::Assume(name, _) => (vec![*name], Vec::new()),
                    Form::Declare(declarations) => {
                        (Vec::new(), declarations.iter().map(|own| own.name).collect())
                    }
                    Form::Term(_) => Default::default(),
                };
                let warnings = self.engine.warnings_beside(&problem, statement);
                return self.report(Outcome {
                    error: Some(problem),
                    intended: &intended,
                    intended_types: &intended_types,
                    may_declare: Some(statement.place()).filter(|_| !intended_types.is_empty()),
                    warnings: &warnings,
                    ..Outcome::default()
                });
            }
        };
        let query = self.engine.query(statement);
        let evaluated = if evaluate && !typed.tainted && query.grammar == Grammar::Program {
            self.console.output.flush();
            self.engine.evaluate(query, self.settings.budget)
        } else {
            Ok(Evaluated::default())
        };
        let (Evaluated { values, warning }, error) =
            evaluated.map_or_else(|error| (Evaluated::default(), Some(error)), |evaluated| (evaluated, None));
        typed.warnings.extend(warning);
        // A definition is lazy, so it stands even if its value cannot be printed.
        if error.is_none() || !matches!(statement.form, Form::Term(_)) {
            self.engine.commit(statement, &typed);
        }
        self.report(Outcome {
            typed: Some(&typed),
            values: &values,
            error,
            warnings: &typed.warnings,
            ..Outcome::default()
        });
    }

    pub(super) fn print_results(&mut self, typed: &Typed, form: TypeForm) {
        self.report(Outcome { typed: Some(typed), warnings: &typed.warnings, form, ..Outcome::default() });
    }

    pub(super) fn reject(&mut self, problem: Box<Problem>) {
        self.report(Outcome { error: Some(problem), ..Outcome::default() });
    }

    fn report(&mut self, mut outcome: Outcome<'_>) {
        let is_denied = self.settings.warnings == Warnings::Deny && !outcome.warnings.is_empty();
        if self.settings.warnings == Warnings::Off {
            outcome.warnings = &[];
        }
        self.failed |= is_denied || outcome.error.is_some();
        if let Some(problem) = &outcome.error {
            let is_its_own = |query: &Query| {
                query.place.source == problem.place.source && query.place.span.contains(problem.place.span)
            };
            self.last_error = self
                .last
                .filter(|query| problem.kind == ErrorKind::Type && is_its_own(query))
                .or(self.last_error);
            if !self.reading.is_empty() {
                outcome.may_declare.inspect(|&place| self.engine.note_words(place));
                self.engine.commit_failure(outcome.intended, Origin::Let, problem.place);
                self.engine.commit_failure(outcome.intended_types, Origin::Declared, problem.place);
            }
        }
        match &mut self.results {
            Results::Verdicts(verdicts) => {
                let result =
                    outcome.error.map_or_else(|| Ok(outcome.typed.cloned().unwrap_or_default()), Err);
                verdicts.push(Verdict { result, warnings: outcome.warnings.into() });
            }
            Results::Json => self.print_json(&outcome, is_denied),
            Results::Text | Results::Derivation | Results::Recordings(_) | Results::Derivations(_) => {
                outcome.warnings.iter().for_each(|warning| self.draw(warning, !is_denied));
                let is_listing = matches!(self.results, Results::Text | Results::Derivation);
                outcome.typed.filter(|_| is_listing).inspect(|typed| self.print_text(typed, &outcome));
                outcome.error.inspect(|problem| self.draw(problem, false));
            }
        }
    }

    fn draw(&mut self, problem: &Problem, is_warning: bool) {
        self.console.warn(&report::report(
            problem,
            is_warning,
            &self.engine.reader.sources,
            self.console.error_style,
        ));
    }

    /// What `show` makes of each binding's type. It is told whether a short form is to be shown.
    fn texts<T: Clone>(
        &mut self,
        typed: &Typed,
        form: TypeForm,
        show: impl Fn(&mut Engine, &Scheme, bool) -> T,
    ) -> SmallVec<[T; 1]> {
        let is_short = form == TypeForm::Short && self.settings.names && self.settings.short;
        let mut texts = SmallVec::<[T; 1]>::new();
        for (index, scheme) in typed.bindings.iter().map(|binding| &binding.scheme).enumerate() {
            // The members of a large group often have one type.
            let is_repeated = index > 0 && typed.bindings[index - 1].scheme == *scheme;
            texts.push(if is_repeated {
                texts[index - 1].clone()
            } else {
                show(self.engine, scheme, is_short)
            });
        }
        texts
    }

    fn print_text(&mut self, typed: &Typed, outcome: &Outcome<'_>) {
        let folds = self.settings.names;
        let texts = self.texts(typed, outcome.form, |engine, scheme, is_short| {
            if is_short { engine.listed(scheme) } else { engine.display(scheme, folds) }
        });
        for (index, text) in texts.into_iter().enumerate() {
            let name = typed.bindings[index].name.map(|name| self.engine.reader.names.of_name(name));
            self.console.result(name.unwrap_or("-"), &text, outcome.values.get(index));
            if short::is_marked(&text)
                && self.is_interactive
                && !std::mem::replace(&mut self.has_explained_instances, true)
            {
                let name = name.unwrap_or("it");
                self.console.note(&format!(
                    "an instance is shorter and less general; `:type {name}` prints the principal type"
                ));
            }
        }
        typed.declarations(&self.engine.reader.names).for_each(|text| self.console.declaration(&text));
    }

    fn print_json(&mut self, outcome: &Outcome<'_>, is_denied: bool) {
        let (style, typed) = (self.console.style, outcome.typed.cloned().unwrap_or_default());
        let spell = |text: String| if style.ascii { style.spell(&text).into_owned() } else { text };
        let folds = self.settings.names;
        let texts = self.texts(&typed, outcome.form, |engine, scheme, is_short| {
            let principal = engine.display(scheme, folds);
            let instance = is_short.then(|| engine.short_form(scheme, &principal)).flatten();
            (principal, instance)
        });
        let bindings = self.engine.outcomes(&typed).into_iter().zip(texts).enumerate().map(
            |(index, (own, (display, instance)))| {
                let display = Some(display).filter(|display| *display != own.ty).map(spell);
                let (value, unsimplified) = (
                    outcome.values.get(index).cloned().map(spell),
                    typed.bindings[index].scheme.unsimplified,
                );
                json::Binding {
                    name: own.name,
                    ty: spell(own.ty),
                    shortened: own.shortened,
                    unsimplified,
                    display,
                    instance: instance.map(spell),
                    value,
                }
            },
        );
        let (bindings, reader) = (bindings.collect(), &self.engine.reader);
        let declarations = typed.declared.iter().flat_map(|family| family.declarations.iter());
        let statement = json::Statement {
            intended: outcome.intended.first().map(|&name| reader.names.of_name(name)),
            bindings,
            declares: declarations.map(|own| reader.names.of_name(own.name)).collect(),
            provisional: typed.tainted,
            error: outcome.error.as_deref().or(outcome.warnings.first().filter(|_| is_denied)),
            warnings: outcome.warnings,
        };
        self.console.print(&json::line(&statement, &reader.sources));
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
