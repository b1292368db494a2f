//! Likely repairs of a statement, as edits of its text.
//!
//! With subtyping, a clash can surface far from the slip that caused it. In
//!
//! ```text
//! let rec count p = function [] -> 0 | h :: t -> (if p h then 1 else 0) + count t
//! ```
//!
//! the list `t` arrives in `p`, and the solver complains that `p h` calls a list. But the text `count p t` has a type, and
//! that is good evidence of what went wrong. This module only proposes such edits, likeliest first. The session tries
//! each on the statement's text, and reports the first one after which nothing is left to complain of.

mod arity;
mod branches;
mod calls;
mod lists;

use rustc_hash::FxHashSet;

use self::arity::Functions;
use super::Explanation;
use super::focus::spine;
use crate::syntax::diagnostic::{Advice, Edit, ErrorKind, Mark, MarkRole, Problem, clip};
use crate::syntax::literal::Literal;
use crate::syntax::names::Names;
use crate::syntax::source::{Place, Source, Span};
use crate::syntax::term::{Statement, Term, TermId, Tree};
use crate::types::environment::{Environment, Moment};

/// Each repair costs one more reading and typing of the statement. So the repairs that are proposed are this many at most,
/// and no more than make so many bytes in all. A definition of usual size gets them all, in a few milliseconds.
const MOST_REPAIRS: usize = 64;
const MOST_BYTES: usize = 100_000;
/// The arguments of a longer call can be swapped in too many ways.
const MOST_ARGUMENTS: usize = 6;

pub struct Repair {
    /// The change that is tried.
    pub trial: Edit,
    /// What is said if the trial succeeds. It has no edit if the trial has a placeholder in it.
    advice: Advice,
    /// The term that is changed.
    shown: Place,
    /// If the mistake is better told without the solver's story: how.
    cause: Option<Cause>,
}

struct Cause {
    message: String,
    /// The last is the mistake itself.
    marks: Vec<Mark>,
}

impl Repair {
    /// Turns the report of an error's symptom into one of the mistake.
    pub fn explain(self, error: Box<Problem>) -> Box<Problem> {
        self.report(error.kind).unwrap_or_else(|| error.advise(self.advice))
    }

    /// The same for a repair of an earlier definition. The story stays, and says where on its way the mistake is.
    pub fn explain_from_afar(self, mut error: Box<Problem>) -> Box<Problem> {
        const REMARK: &str = "the mistake is probably here";
        match error.marks.iter_mut().find(|mark| self.shown.contains(mark.place)) {
            Some(mark) => mark.message += &format!("; {REMARK}"),
            None => {
                error.marks.push(Mark { place: self.shown, message: REMARK.into(), role: MarkRole::Flow })
            }
        }
        error.advise(self.advice)
    }

    /// The mistake as a problem of its own, if it can be told without the solver's story.
    pub fn report(&self, kind: ErrorKind) -> Option<Box<Problem>> {
        let Cause { message, marks } = self.cause.as_ref()?;
        let problem = Problem { marks: marks.clone(), ..*Problem::new(kind, marks.last()?.place, message) };
        Some(Box::new(problem).advise(self.advice.clone()))
    }
}

/// A statement and its surroundings.
pub struct Repairer<'a> {
    pub statement: &'a Statement,
    pub source: &'a Source,
    pub names: &'a Names,
    pub environment: &'a Environment,
    pub moment: Moment,
}

/// A function with all the arguments that it is given in one place.
struct Call {
    id: TermId,
    callee: TermId,
    arguments: Vec<TermId>,
}

impl Repairer<'_> {
    /// The repairs for a statement that has this error or is on its story, or else that has a type which looks like a mistake.
    pub fn repairs(&self, error: Option<&Explanation>) -> Vec<Repair> {
        if self.room() == 0 || self.source.text().is_empty() {
            return Vec::new();
        }
        let (calls, functions) = (self.calls(), Functions::of(self.statement));
        let mut repairs = Vec::new();
        let is_failed = error.is_some_and(|error| self.statement.place().contains(error.problem.place));
        // The edit of a hint goes first. If it works, the hint stays, and gains its edit.
        if let Some(Explanation { guess: Some(edit), problem, .. }) = error
            && is_failed
            && self.statement.place().contains(edit.place)
        {
            let advice = Advice { help: problem.help.clone().unwrap_or_default(), edits: vec![edit.clone()] };
            repairs.push(Repair { trial: edit.clone(), shown: edit.place, advice, cause: None });
        }
        for call in calls.iter().filter(|call| functions.is_recursive(call)) {
            if repairs.len() < self.room() {
                self.add_arguments(call, &functions, &mut repairs);
            }
        }
        self.drop_brackets(&mut repairs);
        self.separate_items(&mut repairs);
        let Some(error) = error else {
            self.join_lists(&functions, None, &mut repairs);
            self.wrap_branches(None, &mut repairs);
            for call in calls.iter().filter(|call| !functions.is_recursive(call)) {
                if repairs.len() < self.room() {
                    self.add_arguments(call, &functions, &mut repairs);
                }
            }
            repairs.truncate(self.room());
            return repairs;
        };
        // The call whose rule failed comes first, and then the calls that the value at fault goes into or comes out of.
        let failed = error.call.filter(|_| is_failed).map(|id| self.tree().terms[id].span);
        let marks =
            error.path.iter().filter(|mark| self.statement.place().contains(mark.place)).take(self.room());
        let story: Vec<Span> = failed.into_iter().chain(marks.map(|mark| mark.place.span)).collect();
        let (mut seen, mut near) = (FxHashSet::default(), Vec::new());
        for &span in &story {
            let around = calls.iter().filter(|call| self.span(call.id).contains(span));
            near.extend(
                around
                    .min_by_key(|call| self.span(call.id).range().len())
                    .filter(|call| seen.insert(call.id)),
            );
        }
        self.enclose_negative(&story, &mut repairs);
        near.iter().for_each(|call| self.add_parentheses(call, &functions, &mut repairs));
        self.wrap_branches(Some(&story), &mut repairs);
        self.join_lists(&functions, Some(&story), &mut repairs);
        for call in &near {
            self.regroup(call, &functions, &mut repairs);
            if !functions.is_recursive(call) {
                self.add_arguments(call, &functions, &mut repairs);
            }
        }
        near.iter().for_each(|call| self.swap_arguments(call, &mut repairs));
        near.iter().for_each(|call| self.drop_argument(call, &functions, &mut repairs));
        repairs.truncate(self.room());
        repairs
    }

    /// How many repairs may be proposed.
    fn room(&self) -> usize {
        (MOST_BYTES / self.statement.span.range().len().max(1)).min(MOST_REPAIRS)
    }

    fn tree(&self) -> &Tree {
        &self.statement.tree
    }

    fn calls(&self) -> Vec<Call> {
        let (tree, callee) =
            (
                self.tree(),
                |id| if let Term::App(callee, _) = *self.tree().term(id) { Some(callee) } else { None },
            );
        let inner: FxHashSet<TermId> = tree.terms.ids().filter_map(callee).collect();
        let outermost = tree.terms.ids().filter(|&id| callee(id).is_some() && !inner.contains(&id));
        let calls = outermost.map(|id| {
            let (callee, arguments) = spine(tree, id);
            Call { id, callee, arguments }
        });
        calls.filter(|call| call.arguments.len() <= MOST_ARGUMENTS).collect()
    }

    fn span(&self, id: TermId) -> Span {
        self.tree().terms[id].span
    }

    fn place(&self, span: Span) -> Place {
        span.of(self.tree().source)
    }

    /// A term's span with the parentheses that stand around it.
    fn outer(&self, id: TermId) -> Span {
        self.source.with_parentheses(self.span(id))
    }

    fn text(&self, id: TermId) -> &str {
        self.source.slice(self.outer(id))
    }

    /// A term's text, in a form that can be an argument.
    fn as_argument(&self, id: TermId) -> String {
        let is_atom = match self.tree().term(id) {
            Term::Literal(Literal::Int(_) | Literal::Float(_)) => !self.text(id).starts_with('-'),
            Term::Literal(_) | Term::Name(..) | Term::Select(..) | Term::Record(_) | Term::List(_) => true,
            Term::Tag(_, payload) => payload.is_none(),
            _ => false,
        };
        if is_atom || self.outer(id) != self.span(id) {
            self.text(id).into()
        } else {
            format!("({})", self.text(id))
        }
    }

    /// A repair that replaces `span`. Its help is `lead`, and then the term `shown` as it would read.
    fn repair(&self, lead: &str, shown: TermId, span: Span, replacement: String) -> Repair {
        let whole = self.span(shown);
        let [before, after] = [Span { end: span.start, ..whole }, Span { start: span.end, ..whole }];
        let text = [self.source.slice(before), &replacement, self.source.slice(after)].concat();
        let text = clip(&text.split_whitespace().collect::<Vec<_>>().join(" "), 70);
        let advice = Advice::new(format!("{lead}: `{text}`")).edit(self.place(span), &*replacement);
        Repair {
            trial: Edit { place: self.place(span), replacement },
            shown: self.place(whole),
            advice,
            cause: None,
        }
    }
}
