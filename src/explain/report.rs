//! Turns a [`Story`] into a report: chooses which of its stops to mark, and words each mark.
//!
//! A report always marks the two ends of the story, where the value is made and where it is needed. Of the
//! stops between them, it keeps the few with the most [`Weight`]. In `(if b then {x = 1} else {}).x`, the
//! branch that lacks `x` is the cause. That a value "arrives in the parameter `r`" is trivial, and only
//! `:why` shows it.

use super::focus::{called, compact, ordinal};
use super::story::{Fault, How, Overwrite, Stop, Story};
use super::witness::{VisitId, Witness};
use super::{Explanation, Lead};
use crate::infer::Solver;
use crate::infer::observer::{Reason, Role};
use crate::present::{self, Abbreviations};
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{ErrorKind, Mark, MarkRole, Problem, quote};
use crate::syntax::names::Label;
use crate::syntax::pattern::Pattern;
use crate::syntax::source::{Place, Sources};
use crate::syntax::term::{Statement, Term, TermId, Tree};
use crate::syntax::written::Shape;
use crate::types::environment::Environment;
use crate::types::store::{Type, TypeTerm};
use crate::types::variable::Sort;

/// A report marks at most this many important stops. More would bury the two ends, and `:why` shows every
/// stop.
const MOST_MAJOR_STOPS: usize = 3;
/// It marks at most this many stops in all, counting minor ones.
const MOST_STOPS: usize = 4;

pub struct Report<'a, 's> {
    pub witness: &'a Witness,
    pub story: &'a Story,
    /// The failed statement and the inlined ones.
    pub statements: Vec<&'a Statement>,
    pub sources: &'a Sources,
    pub environment: &'a Environment,
    pub abbreviations: &'a mut Abbreviations,
    pub solver: Solver<'s, Witness>,
}

/// A mark that the report may show, if there is room.
struct Candidate {
    weight: Weight,
    mark: Mark,
}

/// How much a stop matters to the reader, from most to least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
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

impl<'a> Report<'a, '_> {
    pub fn write(mut self, statement: Place) -> Explanation {
        let mut wording = match self.story.fault {
            Fault::Mismatch => self.mismatch(),
            Fault::Missing(shape, label) => self.missing(shape, label),
            Fault::Optional(label) => self.optional(label),
            Fault::Hidden(label) => self.hidden(label),
            Fault::Unknown(label) => self.unknown(label),
        };
        let (made, wanted) = (self.focus(self.witness.origin(self.story.made)), self.requirement());
        let mut stops: Vec<Candidate> =
            self.story.stops.iter().filter_map(|stop| self.candidate(stop)).collect();
        stops.splice(0..0, self.overwritten());
        if let Some(Candidate { mark: cause, .. }) =
            stops.iter().find(|stop| stop.weight == Weight::Cause && stop.mark.place == made)
        {
            wording.origin.clone_from(&cause.message);
        }
        stops.retain(|Candidate { mark, .. }| mark.place != made && mark.place != wanted);
        stops.dedup_by_key(|stop| stop.mark.place);

        let origin = Mark { place: made, message: wording.origin, role: MarkRole::Origin };
        let fault = Mark { place: wanted, message: wording.fault, role: MarkRole::Fault };
        let between = |stops: Vec<Mark>| {
            [origin.clone()].into_iter().chain(stops).chain([fault.clone()]).collect::<Vec<_>>()
        };
        let inside = |place: Place| statement.contains(place);
        // If a value inside an annotated term does not fit the annotation, the error is placed at that value.
        let is_stated =
            self.term(self.witness.origin(self.story.wanted)).is_some_and(|(tree, id)| {
                match *tree.term(id) {
                    Term::Annotate(inner, ..) => {
                        made.source == tree.source && tree.terms[inner].span.contains(made.span)
                    }
                    _ => false,
                }
            });
        let candidates =
            [wording.misspelt, is_stated.then_some(made), Some(wanted), Some(self.rule_place()), Some(made)];
        let place = candidates.into_iter().flatten().find(|&place| inside(place)).unwrap_or(statement);
        let mut problem = Problem::new(ErrorKind::Type, place, wording.message).advise(wording.advice);
        problem.marks = between(self.choose_stops(&stops, place, [made, wanted]));
        let lead = match self.story.fault {
            Fault::Mismatch => problem.edits.pop().map_or(Lead::None, Lead::Hint),
            Fault::Missing(..) if problem.edits.is_empty() => Lead::None,
            Fault::Missing(..) | Fault::Optional(_) | Fault::Hidden(_) | Fault::Unknown(_) => Lead::Complete,
        };
        if let Some(place) = wording.misspelt {
            mark_misspelling(&mut problem, place, &quote(self.sources[place.source].slice(place.span)));
        }
        if problem.marks.iter().all(|mark| mark.place != problem.place) {
            let message =
                self.term(self.story.rule.visit).and_then(|(tree, id)| self.passing(tree, id, None, "this"));
            let here = Mark {
                place,
                message: message.map_or("this brings the two together".into(), |own| own.1),
                role: MarkRole::Flow,
            };
            problem.marks.insert(problem.marks.len() - 1, here);
        }
        Explanation { path: between(stops.into_iter().map(|stop| stop.mark).collect()), lead, problem }
    }

    /// Chooses the stops to mark, in their order. These are the one at `place`, where the error is reported,
    /// and the most important others.
    ///
    /// The two `ends` are usually enough to explain a missing label. But a value of the wrong shape may have
    /// gone astray anywhere between them. So for a mismatch, any room that is left goes to minor stops: first
    /// one in each definition that has no mark yet, and then one on each line that has none.
    fn choose_stops(&self, stops: &[Candidate], place: Place, ends: [Place; 2]) -> Vec<Mark> {
        let line = |place: Place| (place.source, self.sources[place.source].line_of(place.span.start));
        let statement = |place: Place| self.statements.iter().position(|own| own.place().contains(place));
        let mut ranked: Vec<usize> = (0..stops.len()).collect();
        ranked.sort_by_key(|&index| (stops[index].mark.place != place, stops[index].weight));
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
    fn overwritten(&mut self) -> Vec<Candidate> {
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
    fn candidate(&self, stop: &Stop) -> Option<Candidate> {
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
    fn passing(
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

    /// Where the value is asked to be something else.
    fn requirement(&self) -> Place {
        let visit = self.witness.origin(self.story.wanted);
        let used =
            self.story.stops.iter().rfind(|stop| stop.visit == visit && stop.depth == 0).map(|stop| stop.how);
        match (used, self.term(visit)) {
            (Some(How::Used(Role::Condition | Role::Operand, operand)), Some((tree, id))) => {
                let place = self.compact(tree, operand);
                if place == self.focus(self.witness.origin(self.story.made)) {
                    self.compact(tree, id)
                } else {
                    place
                }
            }
            (_, Some((tree, id))) if let Some(extra) = extra_argument(tree, id) => self.compact(tree, extra),
            _ => self.focus(visit),
        }
    }

    /// Where the rule that failed was applied; for a call, its argument.
    fn rule_place(&self) -> Place {
        match (self.story.rule.reason, self.term(self.story.rule.visit)) {
            (_, Some((tree, id))) if let Term::App(_, argument) = tree.term(id) => {
                self.compact(tree, *argument)
            }
            (Reason::Rule(_, term), Some((tree, _))) => self.compact(tree, term),
            _ => self.focus(self.story.rule.visit),
        }
    }

    pub fn term(&self, visit: VisitId) -> Option<(&'a Tree, TermId)> {
        let visit = self.witness.visits[visit];
        let id = visit.term?;
        self.statements
            .iter()
            .find(|own| own.place().contains(visit.place))
            .map(|statement| (&statement.tree, id))
    }

    fn focus(&self, visit: VisitId) -> Place {
        self.term(visit).map_or(self.witness.visits[visit].place, |(tree, id)| self.compact(tree, id))
    }

    fn compact(&self, tree: &Tree, id: TermId) -> Place {
        compact(tree, id, self.sources, self.solver.names)
    }

    pub fn label(&self, label: Label) -> String {
        quote(self.solver.names.of_label(label))
    }

    /// A type for a message. If it is long, or has a `⊥` because a part is not known yet, it is only named,
    /// as in "a function".
    pub fn show(&mut self, ty: Type) -> String {
        const LONGEST: usize = 61;
        // If the type is the body of a declared one, it goes by the name that was written.
        let written = Some(self.solver.store.as_written(ty))
            .filter(|&own| self.solver.store.unfold(own, self.environment) == ty);
        let (names, scheme) =
            (self.solver.names, self.solver.generalise(None, written.unwrap_or(ty), None).ok());
        let text = scheme.map(|scheme| present::in_message(&scheme, self.abbreviations, &mut self.solver));
        match (text, self.solver.store[ty]) {
            (Some(text), _)
                if text.rsplit_once('`').is_some_and(|(ty, _)| ty.chars().count() <= LONGEST)
                    && !text.contains('⊥') =>
            {
                text
            }
            (_, TypeTerm::Con(head, _)) => head.noun(names),
            (_, TypeTerm::Row(shape, _)) => format!("a {}", shape.noun()),
            _ => "`⊤`".into(),
        }
    }
}

/// Adds "is `nmae` misspelt?" to the mark that starts or ends at the label, as the mark on `p.nmae` does. If
/// there is no such mark, it adds one.
fn mark_misspelling(problem: &mut Problem, label: Place, word: &str) {
    let is_about = |mark: &&mut Mark| {
        let Place { source, span } = mark.place;
        source == label.source
            && span.contains(label.span)
            && (span.end == label.span.end || span.start + 1 >= label.span.start)
    };
    if let Some(mark) = problem.marks.iter_mut().find(is_about) {
        mark.message += &format!("; is {word} misspelt?");
        if problem.place == label {
            problem.place = mark.place;
        }
    } else {
        let mark = Mark { place: label, message: format!("is {word} misspelt?"), role: MarkRole::Flow };
        problem.marks.insert(problem.marks.len() - 1, mark);
    }
}

/// The last argument of a call that has several.
pub fn extra_argument(tree: &Tree, id: TermId) -> Option<TermId> {
    let Term::App(callee, argument) = *tree.term(id) else { return None };
    matches!(tree.term(callee), Term::App(..)).then_some(argument)
}

/// Whether a term itself gives the label, as opposed to passing it on.
fn holds(tree: &Tree, id: TermId, label: Label) -> bool {
    !matches!(tree.term(id), Term::Extend(..)) || tree.updates(id).any(|update| update.label == label)
}
