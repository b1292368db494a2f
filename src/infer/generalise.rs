//! From a solved type to its scheme.
//!
//! Schemes are stored simplified, at nested `let`s too. Copying raw bounds instead makes a chain of
//! definitions that each use the last one twice take exponential time.

use std::sync::Arc;

use smallvec::SmallVec;

use super::bindings::Defined;
use super::observer::{Event, Observer};
use super::{Solved, Solver};
use crate::base::limits::{Fuel, Limit, TYPE_NODES};
use crate::base::shortcuts::Shortcut;
use crate::simplify::automaton::Automaton;
use crate::simplify::{Obstacle, Outer, Simplifier, Stage, Subject, raw, reduce};
use crate::syntax::names::Name;
use crate::types::scheme::Scheme;
use crate::types::store::{Row, Type};
use crate::types::variable::Sort;
use crate::types::{Level, Polarity};

pub type Schemes = SmallVec<[(Option<Name>, Arc<Scheme>); 1]>;

impl<O: Observer> Solver<'_, O> {
    /// Binds the variables of `ty` that are deeper than `above`; at the top level, all of them.
    pub fn generalise(&mut self, name: Option<Name>, ty: Type, above: Option<Level>) -> Solved<Scheme> {
        self.report(Event::Generalise { name, ty, above });
        let mut stages = Vec::new();
        let simplified =
            self.simplify(ty, above.map_or(Outer::Nothing, Outer::Types), O::STAGES.then_some(&mut stages))?;
        let scheme = match simplified {
            Some(scheme) if scheme.size() > TYPE_NODES => return Err(Limit::TypeSize.into()),
            Some(scheme) => scheme,
            None => {
                stages.push(Stage::Fallback);
                Scheme { unsimplified: true, ..self.raw(ty, above)? }
            }
        };
        stages.iter().for_each(|stage| self.report(Event::Stage(stage)));
        self.report(Event::Generalised(&scheme));
        Ok(scheme)
    }

    /// The schemes of all that a top-level statement defines.
    pub fn generalise_all(&mut self, defined: &Defined) -> Solved<Schemes> {
        if self.shortcuts.take(Shortcut::Group, defined.len()) {
            return self.generalise_group(defined);
        }
        defined.iter().map(|&(name, ty)| Ok((name, Arc::new(self.generalise(name, ty, None)?)))).collect()
    }

    /// Nothing if that would take too long.
    pub(super) fn simplify(
        &mut self,
        ty: Type,
        outer: Outer,
        mut stages: Option<&mut Vec<Stage>>,
    ) -> Solved<Option<Scheme>> {
        self.with_subject(ty, outer, |simplifier, subject, fuel| {
            simplifier.simplify(subject, fuel, stages.as_deref_mut())
        })
    }

    /// The scheme of `ty` with nothing simplified.
    pub fn raw(&mut self, ty: Type, above: Option<Level>) -> Solved<Scheme> {
        self.line_up_rows(above)?;
        let outer = above.map_or(Outer::Nothing, Outer::Variables);
        let scheme = raw(
            &Subject {
                store: self.store,
                environment: self.environment,
                names: self.names,
                ty,
                outer,
                shortcuts: &self.shortcuts,
            },
            &mut self.fuel,
        )?;
        if scheme.size() > TYPE_NODES { Err(Limit::TypeSize.into()) } else { Ok(scheme) }
    }

    /// Expands each row variable above `outer` until none of its bounds has a label that it lacks.
    pub fn line_up_rows(&mut self, outer: Option<Level>) -> Solved {
        let (mut changed, mut fields) = (true, Vec::new());
        while std::mem::take(&mut changed) {
            self.settle(outer)?;
            for var in self.store.row_vars.ids().rev() {
                let variable = &self.store[var];
                if variable.this.as_var(self.store).is_none() || Some(variable.level) <= outer {
                    continue;
                }
                for &bound in Polarity::BOTH.iter().flat_map(|&polarity| variable.bounds(polarity)) {
                    self.store.gather(bound, &mut fields);
                }
                self.fuel.burn(1 + fields.len())?;
                let labels = self.sorted(fields.drain(..).map(|field| field.0).collect());
                changed |= self.expand_to(Row::Var(var), &labels)?;
            }
        }
        Ok(())
    }

    pub fn automaton(&mut self, ty: Type, outer: Outer) -> Solved<Automaton> {
        Ok(self.with_subject(ty, outer, Simplifier::automaton)?.ok_or(Limit::TypeSize)?)
    }

    /// Runs a stage of the simplifier. It reduces the type, and expands outer rows, as that asks. `None`: over budget.
    fn with_subject<T>(
        &mut self,
        ty: Type,
        outer: Outer,
        mut stage: impl FnMut(&mut Simplifier, &mut Subject<'_>, &mut Fuel) -> Result<T, Obstacle>,
    ) -> Solved<Option<T>> {
        let (names, environment, mut is_reduced) = (self.names, self.environment, false);
        loop {
            self.settle(outer.level())?;
            let (simplifier, fuel) = (&mut *self.simplifier, &mut self.fuel);
            let result = if is_reduced {
                let shortcuts = &self.shortcuts.without(&[Shortcut::Reduce]);
                self.store.briefly(|store| {
                    let ty = reduce(ty, outer, store, names, fuel)?;
                    stage(simplifier, &mut Subject { store, environment, names, ty, outer, shortcuts }, fuel)
                })
            } else {
                stage(
                    simplifier,
                    &mut Subject {
                        store: self.store,
                        environment,
                        names,
                        ty,
                        outer,
                        shortcuts: &self.shortcuts,
                    },
                    fuel,
                )
            };
            match result {
                Ok(result) => return Ok(Some(result)),
                Err(Obstacle::ManyVariables | Obstacle::TooLarge)
                    if !is_reduced && self.shortcuts.has(Shortcut::Reduce) =>
                {
                    is_reduced = true
                }
                Err(Obstacle::ManyVariables | Obstacle::TooLarge) => return Ok(None),
                Err(Obstacle::Limit(limit)) => return Err(limit.into()),
                Err(Obstacle::Expand(wanted)) => {
                    wanted
                        .into_iter()
                        .try_for_each(|(var, labels)| self.expand_to(Row::Var(var), &labels).map(drop))?;
                }
            }
        }
    }
}
