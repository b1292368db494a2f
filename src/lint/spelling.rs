//! The `spelling` warning: a label that no declaration has, and that is nearly one that a declaration has.

use rustc_hash::FxHashMap;

use super::Lint;
use crate::syntax::diagnostic::{Advice, ErrorKind, MarkRole, Problem, quote};
use crate::syntax::globals::Declarer;
use crate::syntax::labels::{LabelUse, Spelling, word};
use crate::syntax::names::Label;
use crate::syntax::source::Place;
use crate::syntax::term::Term;
use crate::types::labels::DeclaredRow;

/// Only this many of the latest declared labels are searched, so that a statement costs no more in a long program.
const CANDIDATES: usize = 2_000;

/// The most bytes in the stretch where two words differ. That is enough for `Rectnagle` and for `Recantgle`.
const WIDEST_SLIP: usize = 3;

/// The constructors that OCaml's own library declares, besides those of the prelude.
const BUILT_IN: [&str; 8] = [
    "Not_found",
    "Failure",
    "Invalid_argument",
    "Exit",
    "Division_by_zero",
    "Match_failure",
    "Left",
    "Right",
];

/// A declared label that was probably meant.
#[derive(Clone, Copy)]
struct Meant<'a> {
    label: Label,
    place: Place,
    row: DeclaredRow<'a>,
}

impl<'a> Lint<'a> {
    /// These need no types, so a statement that has none gets them too.
    pub fn misspellings(self) -> Vec<Problem> {
        if !self.environment.has_declarations() {
            return Vec::new();
        }
        let (mut undeclared, mut meant) = (Vec::new(), FxHashMap::default());
        self.tree.label_uses(|own| {
            if own.spelling != Spelling::QuotedTag && !self.environment.declares(own.label, self.moment) {
                undeclared.push(own);
                meant.entry(own.label).or_insert_with(|| self.meant(own));
            }
        });
        let near = undeclared.iter().filter_map(|&own| Some((own, meant[&own.label]?)));
        let mut is_slip = FxHashMap::default();
        near.filter(|&(own, near)| {
            *is_slip.entry(own.label).or_insert_with(|| {
                let has_unrelated_labels = undeclared
                    .iter()
                    .any(|other| other.shape() == own.shape() && meant[&other.label].is_none());
                !self.is_deliberate(own.label, near, has_unrelated_labels)
            })
        })
        .map(|(own, near)| self.warning(own, near))
        .collect()
    }

    fn meant(self, own: LabelUse) -> Option<Meant<'a>> {
        let names = &self.reader.names;
        let written =
            Some(names.of_label(own.label)).filter(|_| !BUILT_IN.contains(&word(own.label, names)))?;
        let mut near = self.environment.declared_labels().take(CANDIDATES).filter(|&label| {
            is_near_miss(written, names.of_label(label)) && !self.are_in_one_record([own.label, label])
        });
        let (row, entry) = near.find_map(|label| self.environment.rows_with(label, self.moment).next())?;
        Some(Meant { label: entry.label, place: entry.span.of(row.source), row })
    }

    /// Whether the statement shows that a label is meant as it stands. `has_unrelated_labels` tells whether it has other labels
    /// that are like no declared one.
    fn is_deliberate(self, label: Label, near: Meant<'_>, has_unrelated_labels: bool) -> bool {
        let mut uses_declaration = false;
        self.tree.label_uses(|own| {
            uses_declaration |=
                self.environment.rows_with(own.label, self.moment).any(|(row, _)| row.is(near.row))
        });
        // `Tape` shows that `Glue | Tape` is a type of its own, and not `Blue`. The prelude's `None` is near to so many
        // words, such as `Node` and `Done`, that it needs `Some` beside it.
        let is_other_type = if near.row.declarer == Declarer::Prelude {
            has_unrelated_labels || !uses_declaration
        } else {
            has_unrelated_labels && !uses_declaration
        };
        is_other_type || self.is_known(label)
    }

    /// A record cannot have a label twice, so neither of two such labels is a slip for the other.
    fn are_in_one_record(self, labels: [Label; 2]) -> bool {
        self.tree.terms.iter().any(|term| match &term.node {
            Term::Record(entries, _) => {
                labels.iter().all(|&own| entries.iter().any(|entry| entry.label == own))
            }
            _ => false,
        })
    }

    fn warning(self, own: LabelUse, near: Meant<'_>) -> Problem {
        let (names, source) = (&self.reader.names, self.tree.source);
        let place = own.span(&self.reader.sources[source], names).of(source);
        let [written, meant] = [own.label, near.label].map(|label| quote(word(label, names)));
        let message = format!("no declared type has the {} {written}", own.shape().declared_member());
        let mut problem = Problem::new(ErrorKind::Spelling, place, message);
        if near.row.declarer == Declarer::User {
            let message = format!("{} has {meant}", quote(names.of_name(near.row.name)));
            problem = problem.mark(MarkRole::Origin, near.place, message);
        }
        *problem
            .fault(format!("this is {written}"))
            .advise(Advice::new(format!("did you mean {meant}?")).edit(place, own.respelt(near.label, names)))
    }
}

/// Whether one label is another with a slip of the finger. A warning must be surer of that than a suggestion after an error.
///
/// `nmae` is a near miss of `name`, and `aeg` of `age`. `z` is none of `x`, `And` none of `Add`, and `arg2` none of `arg1`.
pub fn is_near_miss(written: &str, declared: &str) -> bool {
    let (written, declared) = match (written.strip_prefix('`'), declared.strip_prefix('`')) {
        (Some(written), Some(declared)) => (written, declared),
        (None, None) => (written, declared),
        _ => return false,
    };
    if written.len().abs_diff(declared.len()) > 2 {
        return false;
    }
    // The slip lies between a common start and a common end. Most pairs are ruled out here, without measuring a distance.
    let (bytes, same) =
        ([written, declared].map(str::as_bytes), |(a, b): &(&u8, &u8)| a.eq_ignore_ascii_case(b));
    let start = bytes[0].iter().zip(bytes[1]).take_while(same).count();
    let end = bytes[0][start..].iter().rev().zip(bytes[1][start..].iter().rev()).take_while(same).count();
    if written.len().max(declared.len()) - start - end > WIDEST_SLIP {
        return false;
    }
    let stem = |word: &'_ str| word.chars().filter(|&c| !c.is_ascii_digit() && c != '\'').collect::<String>();
    let lengths = [written, declared].map(|word| word.chars().count());
    let (shorter, longer) = (lengths[0].min(lengths[1]), lengths[0].max(lengths[1]));
    let is_swap = || {
        lengths[0] == lengths[1] && written.chars().zip(declared.chars()).filter(|(a, b)| a != b).count() == 2
    };
    let is_near = match strsim::osa_distance(&written.to_lowercase(), &declared.to_lowercase()) {
        0 => shorter > 1,
        1 => longer > 3 || (shorter == 3 && is_swap()),
        2 => shorter >= 8,
        _ => false,
    };
    is_near && stem(written) != stem(declared)
}
