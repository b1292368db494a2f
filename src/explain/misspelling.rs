//! The "did you mean" help, for an error between two labels that are spelt nearly alike.
//!
//! In `greet {nmae = "x"}`, `greet` needs `name` and the record has `nmae`. The clash does not say which of
//! the two is misspelt. So a spelling is taken as right if a declaration has it, or else if an annotation has
//! it, or else if the program uses it at least twice as often. If none of these decides, the help names both.

use super::report::Report;
use crate::syntax::diagnostic::{Advice, quote};
use crate::syntax::labels::{LabelUse, count_uses};
use crate::syntax::names::{Label, nearest};
use crate::syntax::source::Place;
use crate::types::environment::Moment;

/// Only this many of the latest bindings are counted, so that an error costs no more in a long session.
const BINDINGS: usize = 500;

pub struct Misspelling {
    pub advice: Advice,
    /// Where the wrong spelling stands, if it is known which that is.
    pub wrong: Option<Place>,
}

impl Report<'_, '_> {
    /// `missing` is the label that one side lacks, and `known` are those that this side has.
    pub fn misspelling(&self, missing: Label, known: &[Label]) -> Option<Misspelling> {
        let names = self.solver.names;
        let near = nearest(names.of_label(missing), known.iter().map(|&own| names.of_label(own)))?;
        let pair = [missing, known.iter().copied().find(|&own| names.of_label(own) == near)?];
        let uses = pair.map(|label| self.use_of(label));
        let declared = pair.map(|label| self.environment.declares(label, self.environment.now()));
        // If both are declared, neither is a misspelling.
        if declared == [true; 2] {
            return None;
        }
        // A label that appears in no term or pattern comes from `:assume` or from the prelude, which counts
        // as an annotation.
        let stated = [0, 1].map(|side| uses[side].is_none() || self.is_annotated(pair[side]));
        // One more use than the other spelling is not enough, as a misspelling may have been copied.
        let by_use = || {
            let [first, second] = pair.map(|label| self.count(label));
            [first >= 2 * second, second >= 2 * first]
        };
        let decide = |sides: [bool; 2]| (sides[0] != sides[1]).then_some(usize::from(sides[1]));
        let right = decide(declared).or(decide(stated)).or_else(|| decide(by_use()));

        let [missing, near] = pair.map(|label| quote(names.of_label(label)));
        let mut advice = Advice::new(match right {
            Some(0) => format!("did you mean {missing}?"),
            Some(_) => format!("did you mean {near}?"),
            None => {
                format!("did you mean the same label by {missing} and {near}? One of them may be misspelt")
            }
        });
        for side in (0..2).filter(|&side| right != Some(side)) {
            if let Some((place, own)) = uses[side] {
                advice = advice.edit(place, own.respelt(pair[1 - side], names));
            }
        }
        Some(Misspelling { advice, wrong: right.and_then(|right| uses[1 - right]).map(|own| own.0) })
    }

    /// Where a label is written: in the smallest term of the story that has it, or else anywhere in those statements.
    fn use_of(&self, label: Label) -> Option<(Place, LabelUse)> {
        let mut uses = Vec::new();
        for tree in self.statements.iter().map(|statement| &statement.tree) {
            tree.label_uses(|own| {
                let place = || own.span(&self.sources[tree.source], self.solver.names).of(tree.source);
                uses.extend((own.label == label).then(|| (place(), own)));
            });
        }
        let ends = [self.story.made, self.story.wanted].map(|ty| self.witness.origin(ty));
        let visits = || ends.into_iter().chain(self.story.stops.iter().map(|stop| stop.visit));
        uses.into_iter().min_by_key(|&(place, _)| {
            let around = visits().map(|visit| self.witness.visits[visit].place);
            let around = around.filter(|own| own.contains(place));
            (
                around.map(|own| own.span.range().len()).min().unwrap_or(usize::MAX),
                place.source,
                place.span.start,
            )
        })
    }

    fn is_annotated(&self, label: Label) -> bool {
        self.statements.iter().any(|statement| statement.tree.stated_labels().any(|own| own == label))
    }

    /// How often the failed statement and the definitions before it use a label. An entry that failed at the prompt
    /// does not count, so trying a slip again does not make it right.
    fn count(&self, label: Label) -> usize {
        let bindings = self.environment.since(Moment::START).rev().take(BINDINGS);
        let mut places: Vec<Place> = bindings.map(|id| self.environment[id].statement).collect();
        places
            .extend(self.statements.last().map(|failed| failed.place()).filter(|own| !places.contains(own)));
        places.dedup();
        places
            .iter()
            .map(|place| count_uses(label, self.sources[place.source].slice(place.span), self.solver.names))
            .sum()
    }
}
