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
use crate::simplify::write_out;
use crate::syntax::constructor::Head;
use crate::types::Level;
use crate::types::display::brief;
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

/// A type of no more characters than this, with no declared name in it, is shown as it is.
const SHORT: usize = 40;

/// What follows a short form. It is a comment, so the whole can still be pasted as an annotation.
const MARK: &str = " (* instance *)";

pub fn marked(instance: String) -> String {
    instance + MARK
}

/// At most so many characters of a type. A short form keeps its mark.
#[cfg(feature = "lsp")]
pub fn clip_type(text: &str, most: usize) -> String {
    use crate::syntax::diagnostic::clip;
    text.strip_suffix(MARK).map_or_else(|| clip(text, most), |instance| marked(clip(instance, most)))
}

pub fn is_long(text: &str) -> bool {
    text.chars().nth(SHORT).is_some()
}

/// An instance says less than the principal type, so it must save a third of the length.
pub fn is_much_shorter(instance: &str, principal: &str) -> bool {
    3 * instance.chars().count() <= 2 * principal.chars().count()
}

/// A quick test that rules out most types which have no short form. `principal` is the type's text.
///
/// Declared names can make a long type look short, as in ``nat -> 'a -> ('a ∨ [`Succ: 'b]) as 'b``. Then it has a short form
/// only if there is more to its text than names, variables and arrows.
pub fn may_have_one(scheme: &Scheme, principal: &str, environment: &Environment) -> bool {
    let is_declared = |label| environment.rows_with(label, environment.now()).next().is_some();
    (environment.has_declarations()
        || scheme.has_declared()
        || scheme.entries.iter().any(|entry| is_declared(entry.0)))
        && (is_long(principal) || principal.contains(['∨', '∧', '[', '{']))
}

impl Abbreviations {
    /// The text of a type's short form, if it has one. `principal` is the text that would be shown otherwise.
    pub fn short_form<O: Observer>(
        &mut self,
        scheme: &Scheme,
        principal: &str,
        solver: &mut Solver<'_, O>,
    ) -> Option<String> {
        let (names, environment) = (solver.names, solver.environment);
        let show = |instance: &Scheme| {
            let text = Some(super::text(instance, names)).filter(|text| is_much_shorter(text, principal))?;
            (is_long(principal) || is_long(&brief(&write_out(scheme, environment), None, names)))
                .then_some(text)
        };
        may_have_one(scheme, principal, environment).then(|| self.instance(scheme, solver, show))?
    }

    /// What `show` makes of an instance that has some declared name. The instance is [folded](Self::fold).
    pub fn instance<O: Observer, T>(
        &mut self,
        scheme: &Scheme,
        solver: &mut Solver<'_, O>,
        show: impl FnOnce(&Scheme) -> Option<T>,
    ) -> Option<T> {
        let (names, environment) = (solver.names, solver.environment);
        let apart = equate::unshare(scheme);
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
