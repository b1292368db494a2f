//! Types as people see them: with declared names, with each shared part written once, and in a short form.

mod abbreviations;
mod equations;
mod matcher;
pub mod short;

pub use self::abbreviations::Abbreviations;
use crate::infer::Solver;
use crate::infer::observer::Observer;
use crate::syntax::names::Names;
use crate::types::display::{Writer, brief};
use crate::types::scheme::Scheme;

/// A type of no more nodes than this is small, and is written out as it stands.
const SMALL: usize = 40;

pub fn text(scheme: &Scheme, names: &Names) -> String {
    let text = plain(scheme, SMALL, names).unwrap_or_else(|| {
        let shared = equations::text(scheme, names);
        // Equations must save a third to be worth the reader's trouble, unless they stand for a tangle of `as`.
        let is_tangle = |plain: &str| plain.matches(" as ").count() > 2 && plain.len() > shared.len();
        // Every node takes a character or more.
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

fn plain(scheme: &Scheme, room: usize, names: &Names) -> Option<String> {
    let mut writer = Writer::new(None, room);
    writer.is_acyclic = !scheme.recursive && scheme.nodes.len() <= room;
    let root = writer.scheme(scheme, Scheme::ROOT);
    (!writer.elided).then(|| writer.text(root, names))
}
