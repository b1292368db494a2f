//! Chooses the places that a report points at.

use super::Explanation;
use super::story::{Fault, How, Stop, Story};
use super::witness::{SiteId, Witness};
use crate::infer::Solver;
use crate::infer::observer::{Reason, Role};
use crate::syntax::diagnostic::{ErrorKind, Mark, MarkRole, Problem, quote};
use crate::syntax::names::Label;
use crate::syntax::source::{Place, Sources, Span};
use crate::syntax::term::{Statement, Term, TermId, Tree};
use crate::syntax::written::Shape;
use crate::types::display;
use crate::types::store::Type;
use crate::types::variable::Sort;

/// How many of the places on the way a report shows. `:why` shows them all.
const FLOWS_SHOWN: usize = 3;

pub struct Report<'a, 's> {
    pub witness: &'a Witness,
    pub story: &'a Story,
    /// The failed statement and the unfolded ones.
    pub statements: Vec<&'a Statement>,
    pub sources: &'a Sources,
    pub solver: Solver<'s, Witness>,
}

/// How much a stop matters to the reader.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    Cause,
    Change,
    Passing,
    Minor,
}

impl<'a> Report<'a, '_> {
    pub fn write(mut self, statement: Place) -> Explanation {
        let mut wording = match self.story.fault {
            Fault::Mismatch => self.mismatch(),
            Fault::Missing(shape, label) => self.missing(shape, label),
        };
        let (made, wanted) = (self.focus(self.witness.origin(self.story.made)), self.requirement());
        let mut flows: Vec<(Weight, Mark)> =
            self.story.stops.iter().filter_map(|stop| self.flow(stop)).collect();
        flows.splice(0..0, self.overwritten());
        if let Some((_, cause)) =
            flows.iter().find(|(weight, mark)| *weight == Weight::Cause && mark.place == made)
        {
            wording.origin.clone_from(&cause.message);
        }
        flows.retain(|(_, mark)| mark.place != made && mark.place != wanted);
        flows.dedup_by_key(|flow| flow.1.place);

        let origin = Mark { place: made, message: wording.origin, role: MarkRole::Origin };
        let fault = Mark { place: wanted, message: wording.fault, role: MarkRole::Fault };
        let between = |flows: Vec<Mark>| {
            [origin.clone()].into_iter().chain(flows).chain([fault.clone()]).collect::<Vec<_>>()
        };
        let inside = |place: Place| place.source == statement.source && statement.span.contains(place.span);
        let place =
            [wanted, self.rule_place(), made].into_iter().find(|&place| inside(place)).unwrap_or(statement);
        let mut problem = Problem::new(ErrorKind::Type, place, wording.message).help(wording.help);
        problem.marks = between(few(&flows, place));
        if problem.marks.iter().all(|mark| !inside(mark.place)) {
            let here = Mark { place, message: "all this is reached from here".into(), role: MarkRole::Flow };
            problem.marks.insert(problem.marks.len() - 1, here);
        }
        Explanation { problem, path: between(flows.into_iter().map(|flow| flow.1).collect()) }
    }

    /// If the value was put in place of an earlier one by `with`: that one, and the overwriting.
    fn overwritten(&mut self) -> Vec<(Weight, Mark)> {
        let Some((site, label, earlier)) = self.story.overwritten else { return Vec::new() };
        let (label, was) = (self.label(label), self.show(earlier));
        let mark = |site, message| Mark { place: self.focus(site), message, role: MarkRole::Flow };
        let before = earlier
            .as_var(self.solver.store)
            .is_none()
            .then(|| mark(self.witness.origin(earlier), format!("{label} was {was} at first")));
        let overwrite = mark(site, format!("{label} is overwritten here"));
        before.into_iter().chain([overwrite]).map(|mark| (Weight::Cause, mark)).collect()
    }

    fn flow(&self, stop: &Stop) -> Option<(Weight, Mark)> {
        let (tree, id) = self.term(stop.site)?;
        let own = stop.depth == 0;
        let subject = if own { "it" } else { "what holds it" };
        let (weight, place, message) = match (stop.how, tree.term(id)) {
            (How::Used(Role::Branch, branch), _) => match self.story.fault {
                Fault::Missing(Shape::Record, Some(label)) if own => (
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
            (How::Argument, Term::App(_, argument)) => {
                (Weight::Passing, self.compact(tree, *argument), format!("{subject} is passed here"))
            }
            (How::Parameter, Term::Fun(parameter, _)) => (
                Weight::Minor,
                tree.patterns[*parameter].span.of(tree.source),
                format!("{subject} arrives in this parameter"),
            ),
            (How::Parameter | How::Returned, Term::Name(..)) => {
                (Weight::Minor, tree.place(id), format!("{subject} passes through this"))
            }
            (How::Returned, Term::Fun(_, body)) => {
                (Weight::Minor, self.compact(tree, *body), format!("{subject} is returned here"))
            }
            (How::Result, Term::App(..)) => {
                (Weight::Minor, self.compact(tree, id), format!("{subject} comes out of this call"))
            }
            (How::Used(Role::Updated, _), Term::Extend(_, entry)) if own => (
                Weight::Change,
                self.compact(tree, id),
                format!("it is extended with {} here", self.label(entry.label)),
            ),
            (How::Used(Role::Updated, _), Term::Restrict(_, label)) if own => {
                (Weight::Change, self.compact(tree, id), format!("it loses {} here", self.label(*label)))
            }
            (How::Used(Role::Matched, _), _) if own => {
                (Weight::Change, self.compact(tree, id), "this `match` passes it on".into())
            }
            (How::Holder(_, Some(label)), Term::Record(_) | Term::Extend(..) | Term::Tag(..))
                if stop.depth == 1 && holds(tree, id, label) =>
            {
                (
                    Weight::Passing,
                    self.compact(tree, id),
                    format!("it is stored under {} here", self.label(label)),
                )
            }
            (How::Taker(..), Term::Select(..) | Term::Match(..)) if stop.depth == 1 => {
                (Weight::Passing, self.compact(tree, id), "it is taken out here".into())
            }
            _ => return None,
        };
        let is_about_holder = !own && matches!(stop.how, How::Argument | How::Used(..));
        Some((
            if is_about_holder { Weight::Minor } else { weight },
            Mark { place, message, role: MarkRole::Flow },
        ))
    }

    /// Where the value is asked to be something else.
    fn requirement(&self) -> Place {
        let site = self.witness.origin(self.story.wanted);
        let used =
            self.story.stops.iter().rfind(|stop| stop.site == site && stop.depth == 0).map(|stop| stop.how);
        match (used, self.term(site)) {
            (Some(How::Used(Role::Condition | Role::Operand, operand)), Some((tree, id))) => {
                let place = self.compact(tree, operand);
                if place == self.focus(self.witness.origin(self.story.made)) {
                    self.compact(tree, id)
                } else {
                    place
                }
            }
            (_, Some((tree, id))) if let Some(extra) = extra_argument(tree, id) => self.compact(tree, extra),
            _ => self.focus(site),
        }
    }

    /// Where the rule that failed was applied; for a call, its argument.
    fn rule_place(&self) -> Place {
        match (self.story.rule.reason, self.term(self.story.rule.site)) {
            (_, Some((tree, id))) if let Term::App(_, argument) = tree.term(id) => {
                self.compact(tree, *argument)
            }
            (Reason::Rule(_, term), Some((tree, _))) => self.compact(tree, term),
            _ => self.focus(self.story.rule.site),
        }
    }

    pub fn term(&self, site: SiteId) -> Option<(&'a Tree, TermId)> {
        let site = self.witness.sites[site];
        let id = site.term?;
        let holds = |statement: &&&Statement| {
            statement.tree.source == site.place.source && statement.span.contains(site.place.span)
        };
        self.statements.iter().find(holds).map(|statement| (&statement.tree, id))
    }

    fn focus(&self, site: SiteId) -> Place {
        self.term(site).map_or(self.witness.sites[site].place, |(tree, id)| self.compact(tree, id))
    }

    /// A short span that stands for a term: all of it, or its telling part, and never more than a line.
    fn compact(&self, tree: &Tree, id: TermId) -> Place {
        let (whole, source) = (tree.terms[id].span, &self.sources[tree.source]);
        let is_long = whole.end - whole.start > 40 || source.slice(whole).contains('\n');
        let span = match tree.term(id) {
            Term::Select(record, label)
                if is_long || !matches!(tree.term(*record), Term::Name(..) | Term::Select(..)) =>
            {
                let start = whole.end - self.solver.names.of_label(*label).len() as u32;
                Span {
                    start: start - u32::from(source.text().as_bytes()[start as usize - 1] == b'.'),
                    ..whole
                }
            }
            Term::Extend(_, entry) if is_long => entry.span.to(tree.terms[entry.value].span),
            Term::Match(head, _) | Term::If(head, ..) => whole.to(tree.terms[*head].span),
            Term::Fun(parameter, _) if is_long => whole.to(tree.patterns[*parameter].span),
            Term::Annotate(_, written) => tree.types[*written].span,
            _ => whole,
        };
        let line_end = source.line_span(source.line_of(span.start)).end;
        Span { end: span.end.min(line_end), ..span }.of(tree.source)
    }

    pub fn label(&self, label: Label) -> String {
        quote(self.solver.names.of_label(label))
    }

    pub fn show(&mut self, ty: Type) -> String {
        let scheme = self.solver.generalise(None, ty, None).ok();
        format!("`{}`", scheme.map_or("…".into(), |scheme| display::brief(&scheme, None, self.solver.names)))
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

/// The stops that matter most, in their order. One at `place`, the report's own, comes first.
fn few(flows: &[(Weight, Mark)], place: Place) -> Vec<Mark> {
    let mut ranked: Vec<usize> = (0..flows.len()).filter(|&index| flows[index].0 < Weight::Minor).collect();
    ranked.sort_by_key(|&index| (flows[index].1.place != place, flows[index].0));
    let mut chosen: Vec<usize> = Vec::new();
    for index in ranked {
        let is_new = chosen.iter().all(|&other| flows[other].1.place != flows[index].1.place);
        chosen.extend((is_new && chosen.len() < FLOWS_SHOWN).then_some(index));
    }
    chosen.sort_unstable();
    chosen.into_iter().map(|index| flows[index].1.clone()).collect()
}
