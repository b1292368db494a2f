//! Turns a [`Story`] into a report: its message, its marks, and the place where the error is reported.
//!
//! A report always marks the two ends of the story, where the value is made and where it is needed. In
//! `not 1`, these are `1` and `not`. [`super::wording`] has the words for the ends, and [`super::stops`] has the
//! marks between them.

use super::focus::compact;
use super::stops::{Candidate, Weight};
use super::story::{Fault, How, Story};
use super::witness::{VisitId, Witness};
use super::{Explanation, Lead};
use crate::infer::Solver;
use crate::infer::observer::{Reason, Role};
use crate::present::{self, Abbreviations};
use crate::syntax::diagnostic::{ErrorKind, Mark, MarkRole, Problem, quote};
use crate::syntax::names::Label;
use crate::syntax::source::{Place, Sources};
use crate::syntax::term::{Statement, Term, TermId, Tree};
use crate::types::environment::Environment;
use crate::types::store::{Type, TypeTerm};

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

    pub fn focus(&self, visit: VisitId) -> Place {
        self.term(visit).map_or(self.witness.visits[visit].place, |(tree, id)| self.compact(tree, id))
    }

    pub fn compact(&self, tree: &Tree, id: TermId) -> Place {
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
