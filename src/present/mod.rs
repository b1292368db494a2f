//! Turns types into text. Nothing here changes a binding's type.
//!
//! [`display`] prints a type just as it is. Before that, three things can make a scheme easier to read:
//!
//! | Module | Without it | With it |
//! | --- | --- | --- |
//! | [`abbreviations`] uses declared names | ``[`None: {}, `Some: int]`` | `int option` |
//! | [`equations`] writes a large shared part once | `{a: int, …} * {a: int, …}` | `t1 * t1 where t1 = {a: int, …}` |
//! | [`short`] finds a simpler instance | ``nat -> 'a -> ('a ∨ [`Succ: 'b]) as 'b`` | `nat -> nat -> nat` |
//!
//! The punctuation comes from [`crate::syntax::print_type`], which also prints annotations. "Printing a type" in
//! `docs/architecture.md` says why.

mod abbreviations;
pub mod display;
mod equations;
mod matcher;
pub mod short;

pub use self::abbreviations::Abbreviations;
use self::display::{Writer, brief};
use crate::infer::Solver;
use crate::infer::observer::Observer;
use crate::syntax::names::Names;
use crate::types::scheme::Scheme;

/// A type of at most this many nodes fits a line or two, so equations are not tried for it.
const SMALL: usize = 40;

/// The text of a scheme, with equations if they help.
pub fn text(scheme: &Scheme, names: &Names) -> String {
    let text = plain(scheme, SMALL, names).unwrap_or_else(|| {
        let shared = equations::text(scheme, names);
        // Equations cost the reader some effort, so they must save a third of the text, or replace three or
        // more `as`.
        let is_tangle = |plain: &str| plain.matches(" as ").count() > 2 && plain.len() > shared.len();
        // Each node takes at least one character, so a plain text with more nodes than this has already lost.
        plain(scheme, 2 * shared.len(), names)
            .filter(|plain| 2 * plain.len() < 3 * shared.len() && !is_tangle(plain))
            .unwrap_or(shared)
    });
    if scheme.unsimplified { text + " (* not simplified: that would take too long *)" } else { text }
}

/// A type for a message: in backquotes, cut off if it is large, and by its short form if it has one.
pub fn in_message<O: Observer>(
    scheme: &Scheme,
    abbreviations: &mut Abbreviations,
    solver: &mut Solver<'_, O>,
) -> String {
    let folded = abbreviations.fold(scheme, solver.environment, solver.names);
    let principal = brief(folded.as_ref().unwrap_or(scheme), None, solver.names);
    let instance =
        abbreviations.short_form(scheme, short::Principal { at_least: 0, text: &|| &principal }, solver);
    instance.map_or_else(|| format!("`{principal}`"), |instance| format!("`{instance}` (an instance)"))
}

/// The text with no equations, or `None` if it has more than `room` nodes.
fn plain(scheme: &Scheme, room: usize, names: &Names) -> Option<String> {
    let mut writer = Writer::new(None, room);
    writer.is_acyclic = !scheme.recursive && scheme.nodes.len() <= room;
    let root = writer.scheme(scheme, Scheme::ROOT);
    (!writer.elided).then(|| writer.text(root, names))
}
