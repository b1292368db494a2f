//! Finds the short form of a type: an instance of it in declared names, which is usually the type that ML
//! would infer.
//!
//! With `type nat = Zero | Succ of nat`, addition has the principal type
//!
//! ```text
//! [`Succ: 'a, `Zero: ⊤] as 'a -> 'b -> ('b ∨ [`Succ: 'c]) as 'c
//! ```
//!
//! 1. [`equate`] unifies the operands of each join and meet, so `'b` is ``[`Succ: 'c]``. Then it unifies each
//!    variant and record with a declaration that has its labels. Both variants become `nat`.
//! 2. [`write`] replaces each part by what it was unified with, which gives `nat -> nat -> nat`.
//! 3. The subsumption check confirms that the principal type is at least as general as that.
//!
//! The first two steps are only a guess. The last is what makes a short form a valid annotation of its term.

mod equate;
mod write;

use rustc_hash::FxHashSet;

use crate::infer::Solver;
use crate::infer::observer::Observer;
use crate::present::display::brief;
use crate::simplify::minimise::{Equality, minimise};
use crate::simplify::write_out;
use crate::syntax::names::{Label, Names};
use crate::types::Level;
use crate::types::environment::Environment;
use crate::types::scheme::{Polar, Scheme, Slot};
use crate::unify::unshare;

use super::Abbreviations;

/// How a long type is to be shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TypeForm {
    /// By its short form, if it has one.
    #[default]
    Short,
    Principal,
}

/// The text of the principal type, which a short form must beat. A long text is costly to make, so it comes
/// as a function, with a lower bound on its length that is often enough to decide.
#[derive(Clone, Copy)]
pub struct Principal<'a> {
    pub at_least: usize,
    pub text: &'a dyn Fn() -> &'a str,
}

/// A type that has at most this many characters when its names are written out gets no short form. It fits
/// half a line.
const SHORT: usize = 40;

/// What follows a short form. It is a comment, so the whole can still be pasted as an annotation.
const MARK: &str = " (* instance *)";

pub fn marked(instance: String) -> String {
    instance + MARK
}

/// A short form without its mark, or `None` if the text is no short form.
pub fn unmarked(text: &str) -> Option<&str> {
    text.strip_suffix(MARK)
}

pub fn is_marked(text: &str) -> bool {
    text.ends_with(MARK)
}

/// Cuts a type's text to at most `most` characters. A short form keeps its mark.
#[cfg(feature = "lsp")]
pub fn clip_type(text: &str, most: usize) -> String {
    use crate::syntax::diagnostic::clip;
    unmarked(text).map_or_else(|| clip(text, most), |instance| marked(clip(instance, most)))
}

/// An instance says less than the principal type, so it must save a third of the characters.
pub fn is_much_shorter(instance: usize, principal: usize) -> bool {
    3 * instance <= 2 * principal
}

/// Whether a type is long enough to get a short form. `principal` is its text.
///
/// Declared names can make a complex type look short, as in ``nat -> 'a -> ('a ∨ [`Succ: 'b]) as 'b``, so the
/// type is also measured with its names written out. That is skipped for a text of only names, variables and
/// arrows, since a short form could not improve on it.
pub fn is_long(scheme: &Scheme, principal: &str, environment: &Environment, names: &Names) -> bool {
    let is_over = |text: &str| text.chars().nth(SHORT).is_some();
    is_over(principal)
        || (principal.contains(['∨', '∧', '[', '{'])
            && is_over(&brief(&write_out(scheme, environment), None, names)))
}

/// Whether a short form could have a declared name in it. This test saves programs that declare nothing from
/// the cost of the search.
pub fn may_have_names(scheme: &Scheme, environment: &Environment) -> bool {
    environment.has_declarations()
        || scheme.has_declared()
        || scheme.entries.iter().any(|entry| environment.declares(entry.0, environment.viewpoint()))
}

/// A lower bound on the length of any short form. Each label that no declaration has must be printed, as
/// `label: τ, `.
fn least_length(scheme: &Scheme, environment: &Environment, names: &Names) -> usize {
    let labels = scheme.entries.iter().map(|entry| entry.0);
    let undeclared: FxHashSet<Label> =
        labels.filter(|&label| !environment.declares(label, environment.viewpoint())).collect();
    undeclared.into_iter().map(|label| names.of_label(label).chars().count() + ": τ, ".chars().count()).sum()
}

/// A lower bound on the length of a type's text: that of its labels.
pub fn labels_length(scheme: &Scheme, names: &Names) -> usize {
    let (mut pending, mut seen) = (vec![Scheme::ROOT], vec![false; scheme.nodes.len()]);
    let mut labels = FxHashSet::default();
    while let Some(node) = pending.pop() {
        if let Polar::Row(_, entries, _) = scheme.nodes[node].term {
            labels.extend(scheme.entries[entries].iter().map(|entry| entry.0));
        }
        scheme.children(node, |child| {
            pending.extend((!std::mem::replace(&mut seen[child.index()], true)).then_some(child))
        });
    }
    labels.into_iter().map(|label| names.of_label(label).chars().count()).sum()
}

/// Whether an instance leaves each field as optional, or as required, as it was. `{port: int} -> int` is an instance of
/// `{port: maybe int} -> int`, but it would mislead, and so would a result that seems to lack a field that it is sure to have.
fn keeps_presence(principal: &Scheme, instance: &Scheme, environment: &Environment) -> bool {
    let fields = |scheme: &Scheme| -> FxHashSet<_> {
        let scheme = write_out(scheme, environment);
        let field = |&(label, slot): &(Label, Slot)| {
            Some((label, scheme.nodes[slot.content?].polarity, slot.presence))
        };
        scheme.entries.iter().filter_map(field).collect()
    };
    fields(principal).is_subset(&fields(instance))
}

impl Abbreviations {
    /// The text of a type's short form, if it has one.
    pub fn short_form<O: Observer>(
        &mut self,
        scheme: &Scheme,
        principal: Principal<'_>,
        solver: &mut Solver<'_, O>,
    ) -> Option<String> {
        let (names, environment) = (solver.names, solver.environment);
        let saves_a_third = |length: usize| {
            is_much_shorter(length, principal.at_least)
                || is_much_shorter(length, (principal.text)().chars().count())
        };
        if !saves_a_third(least_length(scheme, environment, names))
            || (principal.at_least <= SHORT && !is_long(scheme, (principal.text)(), environment, names))
        {
            return None;
        }
        self.instance(scheme, solver, |instance| {
            Some(super::text(instance, names)).filter(|text| saves_a_third(text.chars().count()))
        })
    }

    /// Finds an instance that has a declared name in it, and returns what `show` makes of its
    /// [folded](Self::fold) form. `show` runs before the costly subsumption check, and can reject the
    /// instance by returning `None`.
    pub fn instance<O: Observer, T>(
        &mut self,
        scheme: &Scheme,
        solver: &mut Solver<'_, O>,
        show: impl FnOnce(&Scheme) -> Option<T>,
    ) -> Option<T> {
        let (names, environment) = (solver.names, solver.environment);
        if !may_have_names(scheme, environment) {
            return None;
        }
        let apart = unshare(scheme);
        let write::Rewritten { scheme: mut instance, needs_simplifying } =
            write::write(&apart, &equate::equate(&apart, environment)?, names);
        if needs_simplifying {
            let ty = solver.instantiate(&instance, Level::default()).ok()?.ty;
            instance = solver.generalise(None, ty, None).ok()?;
        }
        let instance = minimise(&instance, Equality::Meaning);
        let is_name = |term| matches!(term, Polar::Con(head, _) if head.given_name().is_some());
        let folded = self.fold(&instance, environment, names)?;
        let shown = if folded.nodes.iter().any(|node| is_name(node.term)) { show(&folded) } else { None }?;
        let is_misleading =
            (self.has_optional || scheme.has_optional()) && !keeps_presence(scheme, &instance, environment);
        (!is_misleading && solver.subsumes(scheme, &instance)).then_some(shown)
    }
}
