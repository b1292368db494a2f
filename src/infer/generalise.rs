//! From a solved type to its scheme.
//!
//! Schemes are stored simplified, at nested `let`s too. Copying raw bounds instead makes a chain of
//! definitions that each use the last one twice take exponential time.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bindings::Defined;
use super::observer::{Event, Observer};
use super::{Rules, Solved, Solver};
use crate::base::limits::{Fuel, Limit, TYPE_NODES};
use crate::simplify::automaton::Automaton;
use crate::simplify::{Obstacle, Outer, Simplifier, Stage, Subject, raw, reduce};
use crate::syntax::names::Name;
use crate::types::Level;
use crate::types::scheme::Scheme;
use crate::types::store::{Row, Type};

type Schemes = SmallVec<[(Option<Name>, Arc<Scheme>); 1]>;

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

    /// The schemes of all that a top-level statement defines. A large group is reduced as a whole first, and its
    /// members with equal types then share one scheme.
    pub fn generalise_all(&mut self, defined: &Defined) -> Solved<Schemes> {
        let one = |solver: &mut Self, name, ty| solver.generalise(name, ty, None).map(Arc::new);
        if defined.len() < self.thresholds.group || self.rules == Rules::Paper {
            return defined.iter().map(|&(name, ty)| Ok((name, one(self, name, ty)?))).collect();
        }
        let roots: Vec<Type> = defined.iter().map(|entry| entry.1).collect();
        let (roots, mut known) =
            (reduce(&roots, Outer::Nothing, self.store, self.names, &mut self.fuel)?, FxHashMap::default());
        let schemes = defined.iter().zip(roots).map(|(&(name, _), ty)| {
            let scheme = known.get(&ty).cloned().map_or_else(|| one(self, name, ty), Ok)?;
            known.insert(ty, Arc::clone(&scheme));
            Ok((name, scheme))
        });
        schemes.collect()
    }

    /// The scheme of `ty` with nothing simplified.
    pub fn raw(&mut self, ty: Type, above: Option<Level>) -> Solved<Scheme> {
        self.line_up_rows(above)?;
        let outer = above.map_or(Outer::Nothing, Outer::Variables);
        let scheme = raw(
            Subject { store: self.store, names: self.names, ty, outer, thresholds: self.thresholds },
            &mut self.fuel,
        )?;
        if scheme.size() > TYPE_NODES { Err(Limit::TypeSize.into()) } else { Ok(scheme) }
    }

    pub fn automaton(&mut self, ty: Type, outer: Outer) -> Solved<Automaton> {
        Ok(self.with_subject(ty, outer, Simplifier::automaton)?.ok_or(Limit::TypeSize)?)
    }

    /// Runs a stage of the simplifier. It reduces the type, and expands outer rows, as that asks. `None`: over budget.
    fn with_subject<T>(
        &mut self,
        ty: Type,
        outer: Outer,
        mut stage: impl FnMut(&mut Simplifier, Subject<'_>, &mut Fuel) -> Result<T, Obstacle>,
    ) -> Solved<Option<T>> {
        let (names, mut thresholds) = (self.names, self.thresholds);
        loop {
            let (simplifier, fuel) = (&mut *self.simplifier, &mut self.fuel);
            let result = match thresholds.state {
                usize::MAX => self.store.briefly(|store| {
                    let ty = reduce(&[ty], outer, store, names, fuel)?.pop().unwrap_or(ty);
                    stage(simplifier, Subject { store, names, ty, outer, thresholds }, fuel)
                }),
                _ => stage(simplifier, Subject { store: self.store, names, ty, outer, thresholds }, fuel),
            };
            match result {
                Ok(result) => return Ok(Some(result)),
                Err(Obstacle::Crowded | Obstacle::TooLarge) if thresholds.state < usize::MAX => {
                    thresholds.state = usize::MAX
                }
                Err(Obstacle::Crowded | Obstacle::TooLarge) => return Ok(None),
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
