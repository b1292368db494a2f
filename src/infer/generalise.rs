//! From a solved type to its scheme.
//!
//! Schemes are stored simplified, at nested `let`s too. Copying raw bounds instead makes a chain of
//! definitions that each use the last one twice take exponential time.

use super::observer::{Event, Observer};
use super::{Solved, Solver};
use crate::base::limits::{Fuel, Limit, TYPE_NODES};
use crate::simplify::automaton::Automaton;
use crate::simplify::{Obstacle, Outer, Simplifier, Stage, Subject, raw};
use crate::syntax::names::Name;
use crate::types::Level;
use crate::types::scheme::Scheme;
use crate::types::store::{Row, Type};

impl<O: Observer> Solver<'_, O> {
    /// Binds the variables of `ty` that are deeper than `above`; at the top level, all of them.
    pub fn generalise(&mut self, name: Option<Name>, ty: Type, above: Option<Level>) -> Solved<Scheme> {
        self.report(Event::Generalise { name, ty, above });
        let mut stages = Vec::new();
        let simplified = self.with_subject(
            ty,
            above.map_or(Outer::Nothing, Outer::Types),
            |simplifier, subject, fuel| simplifier.simplify(subject, fuel, O::STAGES.then_some(&mut stages)),
        )?;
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

    /// The scheme of `ty` with nothing simplified.
    pub fn raw(&mut self, ty: Type, above: Option<Level>) -> Solved<Scheme> {
        self.line_up_rows(above)?;
        let outer = above.map_or(Outer::Nothing, Outer::Variables);
        let scheme = raw(Subject { store: self.store, names: self.names, ty, outer }, &mut self.fuel)?;
        if scheme.size() > TYPE_NODES { Err(Limit::TypeSize.into()) } else { Ok(scheme) }
    }

    pub fn automaton(&mut self, ty: Type, outer: Outer) -> Solved<Automaton> {
        Ok(self.with_subject(ty, outer, Simplifier::automaton)?.ok_or(Limit::TypeSize)?)
    }

    /// Runs a stage of the simplifier, expanding the outer rows that it asks for. `None`: over budget.
    fn with_subject<T>(
        &mut self,
        ty: Type,
        outer: Outer,
        mut stage: impl FnMut(&mut Simplifier, Subject<'_>, &mut Fuel) -> Result<T, Obstacle>,
    ) -> Solved<Option<T>> {
        loop {
            match stage(
                self.simplifier,
                Subject { store: self.store, names: self.names, ty, outer },
                &mut self.fuel,
            ) {
                Ok(result) => return Ok(Some(result)),
                Err(Obstacle::TooLarge) => return Ok(None),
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
