//! The short form of a type: an instance of it in declared names, which is the type that ML would have inferred.
//!
//! With `type nat = Zero | Succ of nat`, addition has the principal type
//!
//! ```text
//! [`Succ: 'a, `Zero: ⊤] as 'a -> 'b -> ('b ∨ [`Succ: 'c]) as 'c
//! ```
//!
//! 1. [`equate`] makes each join and meet an equation, so `'b` is ``[`Succ: 'c]``. Then it unifies each variant and record
//!    with a declaration that has its labels. Both variants become `nat`.
//! 2. [`write`] puts what was solved in place of each part, which gives `nat -> nat -> nat`.
//! 3. The subsumption check must find the principal type at least as general as that.
//!
//! The first two steps are only a guess. The last is what makes a short form a valid annotation of its term.

mod classes;
mod equate;
mod write;

use crate::infer::Solver;
use crate::infer::observer::Observer;
use crate::simplify::subsume::subsume;
use crate::syntax::constructor::Head;
use crate::syntax::reader::PRELUDE;
use crate::types::Level;
use crate::types::environment::Environment;
use crate::types::scheme::{Polar, Scheme};

use super::Abbreviations;

/// How a long type is to be shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TypeForm {
    /// By its short form, if it has one.
    #[default]
    Short,
    Principal,
}

/// A type of no more characters than this is shown as it is.
const SHORT: usize = 40;

/// A short form as it is shown. The mark is a comment, so the whole can still be pasted as an annotation.
pub fn marked(instance: String) -> String {
    instance + " (* instance *)"
}

pub fn is_long(text: &str) -> bool {
    text.chars().nth(SHORT).is_some()
}

/// An instance says less than the principal type, so it must save a third of the length.
pub fn is_worth_showing(instance: &str, principal: &str) -> bool {
    is_long(principal) && 3 * instance.chars().count() <= 2 * principal.chars().count()
}

impl Abbreviations {
    /// The text of a type's short form, if it has one. `principal` is the text that would be shown otherwise.
    pub fn short_form<O: Observer>(
        &mut self,
        scheme: &Scheme,
        principal: &str,
        solver: &mut Solver<'_, O>,
    ) -> Option<String> {
        let names = solver.names;
        let text = |instance: &Scheme| {
            Some(super::text(instance, names)).filter(|text| is_worth_showing(text, principal))
        };
        self.instance(scheme, solver, text)
    }

    /// What `show` makes of an instance that has some declared name. The instance is [folded](Self::fold).
    pub fn instance<O: Observer, T>(
        &mut self,
        scheme: &Scheme,
        solver: &mut Solver<'_, O>,
        show: impl FnOnce(&Scheme) -> Option<T>,
    ) -> Option<T> {
        let (names, environment) = (solver.names, solver.environment);
        let apart = may_have_names(scheme, environment).then(|| equate::unshare(scheme))?;
        let write::Rewritten { scheme: mut instance, needs_simplifying } =
            write::write(&apart, &equate::equate(&apart, environment)?, names);
        if needs_simplifying {
            let (ty, _) = solver.instantiate(&instance, Level::default()).ok()?;
            instance = solver.generalise(None, ty, None).ok()?;
        }
        let is_name = |term| matches!(term, Polar::Con(Head::Base(_), _));
        let folded = self.fold(&instance, environment, names)?;
        let shown = folded.nodes.iter().any(|node| is_name(node.term)).then(|| show(&folded))??;
        let (mut general, mut specific) =
            (solver.automaton_of(scheme).ok()?, solver.automaton_of(&instance).ok()?);
        subsume((&mut general, ""), (&mut specific, ""), (names, environment), &mut solver.fuel).ok()?;
        Some(shown)
    }
}

/// This quick test keeps the cost of short forms away from programs that declare nothing.
fn may_have_names(scheme: &Scheme, environment: &Environment) -> bool {
    let now = environment.now();
    environment.declared(now).next_back().is_some_and(|latest| latest.0.statement.source != PRELUDE)
        || scheme.has_declared()
        || scheme.entries.iter().any(|entry| environment.rows_with(entry.0, now).next().is_some())
}
