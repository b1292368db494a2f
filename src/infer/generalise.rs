//! Generalisation turns a solved type into a scheme, at a `let` or at the end of a statement.
//!
//! ```repl
//! > :trace let twice f x = f (f x) in twice
//! typeTerm let twice = λf. λx. f (f x) in twice
//! │ typeTerm λf. λx. f (f x)                            // level 1, f : α, α fresh
//! │ │ typeTerm λx. f (f x)                                // x : β, β fresh
//! │ │ │ typeTerm f (f x)
//! │ │ │ │ typeTerm f x
//! │ │ │ │ │ constrain α ≤ β -> γ                          // γ fresh
//! │ │ │ │ = γ
//! │ │ │ │ constrain α ≤ γ -> δ                            // δ fresh
//! │ │ │ = δ
//! │ │ = β -> δ
//! │ = α -> β -> δ
//! │ generalise twice : α -> β -> δ = ('a ∨ 'b -> 'a) -> 'b -> 'a  // above level 0
//! │ typeTerm twice
//! │ │ instantiate twice : ('a ∨ 'b -> 'a) -> 'b -> 'a     // ε, ζ fresh
//! │ = (ε ∨ ζ -> ε) -> ζ -> ε
//! = (ε ∨ ζ -> ε) -> ζ -> ε
//! - : ('a ∨ 'b -> 'a) -> 'b -> 'a
//! ```
//!
//! The line `generalise` shows the type in the store, and then its scheme. The work is done by
//! [`crate::simplify`]; this module calls it, and handles the cases in which it cannot finish.
//!
//! The scheme of a nested `let` is simplified too. Simple-sub copies the raw bounds at each use instead,
//! which takes exponential time on a chain of definitions that each use the previous one twice.

use std::sync::Arc;

use smallvec::SmallVec;

use super::bindings::{Defined, NamedType};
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

pub type Schemes = SmallVec<[NamedScheme; 1]>;

/// A name that a statement defines, with its final type.
#[derive(Clone, Debug)]
pub struct NamedScheme {
    /// `None` for a bare term.
    pub name: Option<Name>,
    pub scheme: Arc<Scheme>,
}

impl<O: Observer> Solver<'_, O> {
    /// The scheme of `ty`, in which the variables deeper than `above` are generalised. At the top level
    /// `above` is `None`, and all variables are generalised.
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
        let generalise = |&NamedType { name, ty }| {
            Ok(NamedScheme { name, scheme: Arc::new(self.generalise(name, ty, None)?) })
        };
        defined.iter().map(generalise).collect()
    }

    /// The simplified scheme of `ty`, or `None` if finding it would take too long.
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

    /// Expands each row variable that is deeper than `outer` until it lists every label that its bounds list.
    /// After that a row variable's bounds are plain tails, which a raw type can show as a join or a meet.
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

    /// The deterministic automaton of a type, for a subsumption check.
    pub fn automaton(&mut self, ty: Type, outer: Outer) -> Solved<Automaton> {
        Ok(self.with_subject(ty, outer, Simplifier::automaton)?.ok_or(Limit::TypeSize)?)
    }

    /// Runs `stage` of the simplifier on `ty`, and tries again after each [`Obstacle`] that can be removed.
    /// If the type is too large, it is first made smaller by [`reduce`]. If the stage needs row variables of
    /// the enclosing term to be expanded, they are. Returns `None` if the type is still too large.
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
