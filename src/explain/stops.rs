//! The marks between the two ends of a report: words each [`Stop`] of the story, and chooses which to show.
//!
//! A report keeps the few stops with the most [`Weight`]. In `(if b then {x = 1} else {}).x`, the branch that
//! lacks `x` is the cause. That a value "arrives in the parameter `r`" is trivial, and only `:why` shows it.

use super::focus::{called, ordinal};
use super::report::Report;
use super::story::{Fault, How, Overwrite, Stop};
use crate::base::sorting::StableSort;
use crate::infer::observer::Role;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{Mark, MarkRole, quote};
use crate::syntax::names::Label;
use crate::syntax::pattern::Pattern;
use crate::syntax::source::Place;
use crate::syntax::term::{Term, TermId, Tree};
use crate::syntax::written::Shape;
use crate::types::store::{Type, TypeTerm};
use crate::types::variable::Sort;

/// A report marks at most this many important stops. More would bury the two ends, and `:why` shows every
/// stop.
const MOST_MAJOR_STOPS: usize = 3;
/// It marks at most this many stops in all, counting minor ones.
const MOST_STOPS: usize = 4;

/// A mark that the report may show, if there is room.
pub struct Candidate {
    pub weight: Weight,
    pub mark: Mark,
}

/// How much a stop matters to the reader, from most to least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    /// It probably explains the error, as a branch that lacks the field does.
    Cause,
    /// The value is changed here, as by `with`.
    Change,
    /// It is passed as an argument, stored, or taken out.
    Passing,
    /// It is returned, or only something that contains it is passed on.
    Minor,
    /// The value only gets another name.
    Trivial,
}

impl Report<'_, '_> {
    /// Chooses the stops to mark, in their order. These are the one at `place`, where the error is reported,
    /// and the most important others.
    ///
    /// The two `ends` are usually enough to explain a missing label. But a value of the wrong shape may have
    /// gone astray anywhere between them. So for a mismatch, any room that is left goes to minor stops: first
    /// one in each definition that has no mark yet, and then one on each line that has none.
    pub fn choose_stops(&self, stops: &[Candidate], place: Place, ends: [Place; 2]) -> Vec<Mark> {
        let line = |place: Place| (place.source, self.sources[place.source].line_of(place.span.start));
        let statement = |place: Place| self.statements.iter().position(|own| own.place().contains(place));
        let mut ranked: Vec<usize> = (0..stops.len()).collect();
        ranked.stable_sort_by_key(|&index| (stops[index].mark.place != place, stops[index].weight));
        let mut chosen: Vec<usize> = Vec::new();
        let mut choose = |most: usize, least: Weight, is_same: &dyn Fn(Place, Place) -> bool| {
            for &index in &ranked {
                let Candidate { weight, mark: Mark { place: own, .. } } = stops[index];
                let mut shown = chosen.iter().map(|&other| stops[other].mark.place).chain(ends);
                if chosen.len() < most
                    && (weight <= least || own == place)
                    && !shown.any(|other| is_same(own, other))
                {
                    chosen.push(index);
                }
            }
        };
        let is_minor_at_place = ranked
            .first()
            .is_some_and(|&own| stops[own].mark.place == place && stops[own].weight > Weight::Passing);
        let weighty = MOST_MAJOR_STOPS + usize::from(is_minor_at_place);
        if self.story.fault == Fault::Mismatch {
            choose(weighty, Weight::Passing, &|a, b| line(a) == line(b) && a != place);
        }
        choose(weighty, Weight::Passing, &|a, b| a == b);
        if self.story.fault == Fault::Mismatch {
            choose(MOST_STOPS, Weight::Minor, &|a, b| statement(a) == statement(b));
            choose(MOST_STOPS, Weight::Minor, &|a, b| line(a) == line(b));
        }
        chosen.sort_unstable();
        chosen.into_iter().map(|index| stops[index].mark.clone()).collect()
    }

    /// If `with` stored the value over an earlier field: a mark for the earlier value, and one for the
    /// `with`.
    pub fn overwritten(&mut self) -> Vec<Candidate> {
        let Some(Overwrite { visit, label, earlier }) = self.story.overwritten else { return Vec::new() };
        let (label, was) = (self.label(label), self.show(earlier));
        let mark = |visit, message| Mark { place: self.focus(visit), message, role: MarkRole::Flow };
        let before = earlier
            .as_var(self.solver.store)
            .is_none()
            .then(|| mark(self.witness.origin(earlier), format!("{label} was {was} at first")));
        let overwrite = mark(visit, format!("{label} is overwritten here"));
        before.into_iter().chain([overwrite]).map(|mark| Candidate { weight: Weight::Cause, mark }).collect()
    }

    /// The mark for one stop, and its weight. Returns `None` for a stop that is not worth a mark.
    pub fn candidate(&self, stop: &Stop) -> Option<Candidate> {
        let Some((tree, id)) = self.term(stop.visit) else { return self.taken_by_pattern(stop) };
        let is_the_value = stop.depth == 0;
        let subject = if is_the_value { self.subject() } else { "what holds it".into() };
        let (weight, place, message) = match (stop.how, tree.term(id)) {
            (How::Used(Role::Branch, branch), _) => match self.story.fault {
                Fault::Missing(Shape::Record, Some(label)) if is_the_value => (
                    Weight::Cause,
                    self.compact(tree, branch),
                    format!("this branch has no {}", self.label(label)),
                ),
                _ => (
                    Weight::Passing,
                    self.compact(tree, branch),
                    format!("{subject} comes out of this branch"),
                ),
            },
            (How::Argument(asked), Term::App(..) | Term::Infix(..)) => {
                let (argument, message) = self.passing(tree, id, Some(asked), &subject)?;
                (Weight::Passing, self.compact(tree, argument), message)
            }
            (How::Parameter, Term::Fun(parameter, _)) => {
                let name = if let Pattern::Name(binder) = tree.pattern(*parameter) {
                    Some(self.solver.names.of_name(binder.name))
                } else {
                    None
                };
                let name =
                    name.map_or("this parameter".into(), |name| format!("the parameter {}", quote(name)));
                (Weight::Trivial, tree.pattern_place(*parameter), format!("{subject} arrives in {name}"))
            }
            (How::Used(Role::Default, default), _) => {
                (Weight::Passing, self.compact(tree, default), format!("{subject} is the default here"))
            }
            (How::Used(Role::Item, item), _) if is_the_value => {
                (Weight::Passing, self.compact(tree, item), format!("{subject} goes into a list here"))
            }
            (How::Holder(..), Term::Tuple(_)) if stop.depth == 1 => {
                (Weight::Minor, self.compact(tree, id), format!("{} goes into this tuple", self.subject()))
            }
            (How::Parameter | How::Returned, Term::Name(..)) => (
                Weight::Trivial,
                tree.place(id),
                format!("{subject} passes through {}", called(tree, id, self.solver.names)?),
            ),
            (How::Returned, Term::Fun(_, body)) => {
                (Weight::Minor, self.compact(tree, *body), format!("{subject} is returned here"))
            }
            (How::Result, Term::App(..) | Term::Infix(..)) => {
                let callee = called(tree, tree.spine(id).0, self.solver.names);
                (
                    Weight::Minor,
                    self.compact(tree, id),
                    format!("{subject} comes out of {}", callee.unwrap_or("this call".into())),
                )
            }
            (How::Used(Role::Updated, _), Term::Extend(_, entry, _)) if is_the_value => (
                Weight::Change,
                self.compact(tree, id),
                format!("{subject} is extended with {} here", self.label(entry.label)),
            ),
            (How::Used(Role::Updated, _), Term::Restrict(_, label)) if is_the_value => (
                Weight::Change,
                self.compact(tree, id),
                format!("{subject} loses {} here", self.label(*label)),
            ),
            (How::Used(Role::Matched, _), _) if is_the_value && self.story.fault != Fault::Mismatch => {
                (Weight::Change, self.compact(tree, id), format!("this `match` passes {subject} on"))
            }
            (
                How::Holder(_, Some(label)),
                Term::Record(..) | Term::Extend(..) | Term::ExtendInside(..) | Term::Tag(..),
            ) if stop.depth == 1 && holds(tree, id, label) => (
                Weight::Passing,
                self.compact(tree, id),
                format!("{} is stored under {} here", self.subject(), self.label(label)),
            ),
            (
                How::Taker(_, Some(label)),
                Term::Select(..) | Term::Optional(..) | Term::Match(..) | Term::Cases(_),
            ) if stop.depth == 1 => (
                Weight::Passing,
                self.compact(tree, id),
                format!("{} is taken out of {} here", self.subject(), self.label(label)),
            ),
            _ => return None,
        };
        let is_about_holder = !is_the_value && matches!(stop.how, How::Argument(_) | How::Used(..));
        Some(Candidate {
            weight: if is_about_holder { Weight::Minor } else { weight },
            mark: Mark { place, message, role: MarkRole::Flow },
        })
    }

    /// The mark for a pattern that takes the value out of a tuple. It is shown because the pattern may have
    /// its parts in the wrong order.
    fn taken_by_pattern(&self, stop: &Stop) -> Option<Candidate> {
        let (How::Taker(taker, _), 1) = (stop.how, stop.depth) else { return None };
        let TypeTerm::Con(Head::Tuple(_), _) = self.solver.store[taker] else { return None };
        let message = format!("{} is taken out of a tuple here", self.subject());
        let mark = Mark { place: self.witness.visits[stop.visit].place, message, role: MarkRole::Flow };
        (self.story.fault == Fault::Mismatch).then_some(Candidate { weight: Weight::Passing, mark })
    }

    /// What the value at fault is called on its way.
    fn subject(&self) -> String {
        let (store, names) = (&*self.solver.store, self.solver.names);
        match (self.story.fault, store[self.story.made]) {
            (Fault::Missing(Shape::Variant, Some(tag)), _) => format!("the {}", names.of_label(tag)),
            (_, TypeTerm::Con(head, children)) if children.is_empty() => format!("the {}", head.noun(names)),
            (_, TypeTerm::Con(head, _)) => format!("the {}", head.name(names)),
            (_, TypeTerm::Row(Shape::Record, _)) => "the record".into(),
            (_, TypeTerm::Row(Shape::Variant, _)) => "the tag".into(),
            _ => "the value".into(),
        }
    }

    /// The argument that `call` passes, and the words "… is passed to `f`". For an infix operator, `asked`
    /// tells which operand is meant.
    pub fn passing(
        &self,
        tree: &Tree,
        call: TermId,
        asked: Option<Type>,
        subject: &str,
    ) -> Option<(TermId, String)> {
        let ((callee, arguments), store) = (tree.spine(call), &*self.solver.store);
        let is_curried = |asked| matches!(store[asked], TypeTerm::Con(_, parts) if matches!(store[store.parts[parts][1]], TypeTerm::Con(Head::Function, _)));
        let is_infix = matches!(tree.term(call), Term::Infix(..));
        let number = if is_infix && asked.is_some_and(is_curried) { 1 } else { arguments.len() };
        let argument = *arguments.get(number.checked_sub(1)?)?;
        let callee = called(tree, callee, self.solver.names).unwrap_or("this function".into());
        let role = if number > 1 && !is_infix {
            format!(" as its {} argument", ordinal(number))
        } else {
            String::new()
        };
        Some((argument, format!("{subject} is passed to {callee}{role}")))
    }
}

/// Whether a term itself gives the label, as opposed to passing it on.
fn holds(tree: &Tree, id: TermId, label: Label) -> bool {
    !matches!(tree.term(id), Term::Extend(..)) || tree.updates(id).any(|update| update.label == label)
}
