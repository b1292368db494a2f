//! The messages for a failed subsumption check, which say where it fails and why.
//!
//! ```repl
//! > :sub {} -> {x: int} <= {} -> {x: bool}
//! no: at field `x` of the result, the left type gives `int`, which the right type does not allow
//! ```

use super::{Hop, Path, Refusal, Walk};
use crate::simplify::automaton::RowId;
use crate::syntax::diagnostic::quote;
use crate::syntax::names::Label;
use crate::syntax::written::{Presence, Shape};
use crate::types::Polarity;

impl Walk<'_> {
    pub(super) fn unmatched(&self, path: Path, polarity: Polarity, what: &str) -> Refusal {
        let (at, general, specific) = (self.describe(path), self.general_name, self.specific_name);
        Refusal::Because(match polarity {
            Polarity::Positive => format!("at {at}, {general} gives {what}, which {specific} does not allow"),
            Polarity::Negative => {
                format!("at {at}, {general} needs {what}, which {specific} does not promise")
            }
        })
    }

    pub(super) fn member(&self, shape: Shape, label: Option<Label>) -> String {
        match label {
            Some(label) => format!("the {} {}", shape.member(), quote(self.names.of_label(label))),
            None => format!("every other {}", shape.member()),
        }
    }

    /// The general type gives `abs` where the specific one says `maybe τ` or `none`.
    pub(super) fn hidden(&self, path: Path, label: Option<Label>) -> Refusal {
        let (at, general, specific) = (self.describe(path), self.general_name, self.specific_name);
        let what = label
            .map_or("other fields".into(), |label| format!("a field {}", quote(self.names.of_label(label))));
        Refusal::Because(format!(
            "at {at}, {general} may hide {what} of any type, which {specific} does not allow"
        ))
    }

    pub(super) fn absent(&self, path: Path, own_row: RowId, label: Option<Label>) -> Refusal {
        let row = self.general.rows[own_row];
        let what = self.member(row.shape, label);
        if !row.abs_absorbs() {
            return self.unmatched(path, row.polarity, &what);
        }
        let (at, general, specific) = (self.describe(path), self.general_name, self.specific_name);
        let slot = label.map_or(row.rest, |label| self.general.slot_at(own_row, label, self.names));
        let lacks =
            if self.general.slots[slot].presence == Presence::Maybe { "may lack" } else { "does not have" };
        Refusal::Because(match row.shape {
            Shape::Record => format!("at {at}, {specific} promises {what}, which {general} {lacks}"),
            Shape::Variant => format!("at {at}, {specific} accepts {what}, which {general} does not handle"),
        })
    }

    /// Describes a place from the inside out, as in "field `x` of the argument".
    pub(super) fn describe(&self, path: Path) -> String {
        const MOST: usize = 8;
        let steps = std::iter::successors(path, |&index| self.paths[index].1).map(|index| {
            match self.paths[index].0 {
                Hop::Child(head, index) => head.child_noun(index),
                Hop::Member(shape, Some(label)) => {
                    format!("{} {}", shape.member(), quote(self.names.of_label(label)))
                }
                Hop::Member(shape, None) => format!("the other {}s", shape.member()),
            }
        });
        let mut steps: Vec<String> = steps.take(MOST + 1).collect();
        if let Some(beyond) = steps.get_mut(MOST) {
            *beyond = "…".into();
        }
        if steps.is_empty() { "the top".into() } else { steps.join(" of ") }
    }
}
