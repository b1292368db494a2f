//! Adds the result of the search for a [cause](super::causes) to a report.
//!
//! The result is a repair if one was found. For `List.length 1`, the help then proposes `List.length [1]`.
//! Otherwise it is the place that ML would [blame](super::blame).

use super::blame::Blame;
use super::repairs::Repair;
use crate::syntax::diagnostic::{Advice, ErrorKind, Mark, MarkRole, Problem};
use crate::syntax::source::{Place, Sources};

pub(super) const PROBABLY: &str = "the mistake is probably here";

pub enum Diagnosis {
    /// The likeliest repair, and perhaps another one that is as likely.
    Repair(Repair, Option<Box<Repair>>),
    Blame(Blame),
}

impl Diagnosis {
    /// Adds the diagnosis to the problem of a statement.
    pub fn explain(self, mut problem: Box<Problem>, statement: Place, sources: &Sources) -> Box<Problem> {
        if let Some(own) = self.retold(problem.kind, statement) {
            return own;
        }
        let line = |place: Place| (place.source, sources[place.source].position(place.span.start).line);
        match self {
            Self::Repair(only, None) => {
                // An edit needs no mark of its own if it is in the statement, on a line that the report shows anyway.
                let is_shown = problem.marks.iter().any(|mark| line(mark.place) == line(only.shown));
                if !is_shown || !statement.contains(only.shown) {
                    add_words(&mut problem, only.shown, PROBABLY);
                }
                problem.advise(only.advice)
            }
            Self::Repair(first, Some(second)) => {
                // At the prompt each input has a line 1, so line numbers tell the two apart only within one source.
                let has_lines =
                    first.shown.source == second.shown.source && line(first.shown) != line(second.shown);
                let [one, other] = [&first, &*second].map(|Repair { shown, advice, .. }| {
                    add_words(&mut problem, *shown, "the mistake may be here");
                    if has_lines {
                        format!("in line {}, {}", line(*shown).1, advice.help)
                    } else {
                        advice.help.clone()
                    }
                });
                let edits = [first.advice.edits, second.advice.edits].concat();
                problem.advise(Advice { help: format!("{one}. Or else, {other}"), edits })
            }
            Self::Blame(blame) => {
                blame.add_to(&mut problem, statement, sources);
                problem
            }
        }
    }

    /// A replacement for the whole report, if the mistake is inside the statement and is clearer without the
    /// solver's story. "`count` takes 2 arguments, and this call gives 1" is one.
    pub fn retold(&self, kind: ErrorKind, statement: Place) -> Option<Box<Problem>> {
        let Self::Repair(repair, _) = self else { return None };
        repair.retold(kind).filter(|own| statement.contains(own.place))
    }
}

/// Appends words to the longest mark inside `place`. If there is no mark there, it adds one.
fn add_words(problem: &mut Problem, place: Place, words: &str) {
    let within = problem.marks.iter_mut().filter(|mark| place.contains(mark.place));
    match within.max_by_key(|mark| mark.place.span.range().len()) {
        Some(mark) => mark.message += &format!("; {words}"),
        None => problem.marks.push(Mark { place, message: words.into(), role: MarkRole::Flow }),
    }
}
