//! Likely repairs of a statement, as edits of its text.
//!
//! With subtyping, a clash can surface far from the slip that caused it. In
//!
//! ```text
//! let rec count p = function [] -> 0 | h :: t -> (if p h then 1 else 0) + count t
//! ```
//!
//! the list `t` arrives in `p`, and the solver complains that `p h` calls a list. But the text `count p t` has a type, and
//! that is good evidence of what went wrong. This module only proposes such edits, at the [sites](super::causes) where a
//! change can help. [`super::trials`] tries and ranks them.

mod arity;
mod calls;
mod lists;
mod parameters;
mod parentheses;
mod values;

use self::arity::Functions;
pub use self::calls::siblings;
use super::causes::Site;
use super::program::{Member, Program};
use crate::syntax::diagnostic::{Advice, Edit, ErrorKind, Mark, MarkRole, Problem, clip};
use crate::syntax::lexer::continues_name;
use crate::syntax::names::Names;
use crate::syntax::part::Part;
use crate::syntax::pattern::Pattern;
use crate::syntax::reader::Reader;
use crate::syntax::source::{Place, Source, Span};
use crate::syntax::term::{Statement, Term, TermId, Tree};
use crate::types::environment::Environment;
use crate::unify::Classes;

/// The arguments of a longer call, or the parts of a longer tuple, can be swapped in too many ways.
const MOST_ARGUMENTS: usize = 6;

pub struct Repair {
    /// The change that is tried.
    pub trial: Edit,
    pub evidence: Evidence,
    /// What is said if the trial succeeds. It has no edit if the trial has a placeholder in it.
    pub advice: Advice,
    /// The term that is changed.
    pub shown: Place,
    /// A report to show in place of the solver's story, if that is clearer.
    retelling: Option<Retelling>,
}

/// If a repair gives the program a type, how likely it is to have found the real mistake. The likeliest is
/// first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// The edit mends a well-known slip, and seldom helps by chance, as when `[h :: t]` becomes `(h :: t)`.
    Strong,
    /// The opposite edit at the other end of the story would work as well. For example, two arguments can be
    /// swapped in the call or in the definition.
    Fair,
    /// The edit turns almost any value into what is expected, as when `x` becomes `[x]`.
    Weak,
}

struct Retelling {
    message: String,
    /// The last is the mistake itself.
    marks: Vec<Mark>,
}

impl Repair {
    /// A repair whose help has been written already, as that of a [hint](super::hints) has.
    pub fn from_edit(edit: Edit, help: String) -> Self {
        let (shown, advice) = (edit.place, Advice { help, edits: vec![edit.clone()] });
        Self { trial: edit, evidence: Evidence::Strong, advice, shown, retelling: None }
    }

    pub fn has_retelling(&self) -> bool {
        self.retelling.is_some()
    }

    /// The report to show in place of the solver's story, if this repair has one.
    pub fn retold(&self, kind: ErrorKind) -> Option<Box<Problem>> {
        let Retelling { message, marks } = self.retelling.as_ref()?;
        let problem = Problem { marks: marks.clone(), ..*Problem::new(kind, marks.last()?.place, message) };
        Some(Box::new(problem).advise(self.advice.clone()))
    }

    fn with_evidence(self, evidence: Evidence) -> Self {
        Self { evidence, ..self }
    }
}

/// A statement and its surroundings.
pub struct Repairer<'a> {
    tree: &'a Tree,
    functions: Functions<'a>,
    source: &'a Source,
    names: &'a Names,
    environment: &'a Environment,
    program: &'a Program,
    member: &'a Member,
}

/// A function with all the arguments that it is given in one place.
struct Call {
    id: TermId,
    callee: TermId,
    arguments: Vec<TermId>,
}

impl<'a> Repairer<'a> {
    /// `statement` is member number `member` of the program, or an edited version of it.
    pub fn new(
        statement: &'a Statement,
        member: usize,
        program: &'a Program,
        environment: &'a Environment,
        reader: &'a Reader,
    ) -> Self {
        let (tree, functions) = (&statement.tree, Functions::of(statement));
        Self {
            tree,
            functions,
            source: &reader.sources[tree.source],
            names: &reader.names,
            environment,
            program,
            member: &program.members[member],
        }
    }

    /// The repairs at one site. `classes` has the site's types.
    pub fn repairs(&self, site: &Site, classes: &Classes<'_>) -> Vec<Repair> {
        let (part, mut repairs) = (site.typing.part, Vec::new());
        // A term that was built in Rust has no text to edit.
        if self.source.text().is_empty() {
            return repairs;
        }
        self.mend_list(part, &mut repairs);
        self.add_parentheses(part, &mut repairs);
        if let Part::Term(id) = part {
            if let Some(call) = self.call(id) {
                self.add_arguments(&call, &mut repairs);
                self.regroup(&call, &mut repairs);
                self.swap_arguments(&call, &mut repairs);
                self.flip_function(&call, &mut repairs);
                self.change_function(&call, &mut repairs);
                self.select_from_result(&call, &mut repairs);
                self.drop_argument(&call, &mut repairs);
            }
            self.convert(id, site, classes, &mut repairs);
            self.match_parameter(id, &mut repairs);
            self.mend_parameters(id, &mut repairs);
        }
        self.add_constructor(site.typing, classes, &mut repairs);
        self.swap_parts(part, &mut repairs);
        repairs
    }

    fn call(&self, id: TermId) -> Option<Call> {
        let (callee, arguments) = self.tree.spine(id);
        let is_call = matches!(self.tree.term(id), Term::App(..)) && arguments.len() <= MOST_ARGUMENTS;
        is_call.then_some(Call { id, callee, arguments })
    }

    fn span(&self, part: impl Into<Part>) -> Span {
        part.into().span(self.tree)
    }

    fn place(&self, span: Span) -> Place {
        span.of(self.tree.source)
    }

    /// A part's span with the parentheses that stand around it.
    fn outer(&self, part: impl Into<Part>) -> Span {
        self.source.with_parentheses(self.span(part))
    }

    fn text(&self, part: impl Into<Part>) -> &str {
        self.source.slice(self.outer(part))
    }

    /// A part's text, in a form that can be an argument.
    fn as_argument(&self, part: impl Into<Part>) -> String {
        let part = part.into();
        let is_atom = match part {
            Part::Term(id) => matches!(
                self.tree.term(id),
                Term::Literal(_)
                    | Term::Name(..)
                    | Term::Select(..)
                    | Term::Record(..)
                    | Term::List(_)
                    | Term::Tag(_, None)
            ),
            Part::Pattern(id) => matches!(
                self.tree.pattern(id),
                Pattern::Literal(_) | Pattern::Record(..) | Pattern::List(_) | Pattern::Tag(_, None)
            ),
        };
        let text = self.text(part);
        if (is_atom && !text.starts_with('-')) || self.outer(part) != self.span(part) {
            text.into()
        } else {
            format!("({text})")
        }
    }

    /// A repair that replaces the text at `span`. Its help is `lead`, followed by the larger text at `shown`
    /// as it would read after the edit.
    fn repair(&self, lead: &str, shown: Span, span: Span, replacement: String) -> Repair {
        let [before, after] = [Span { end: span.start, ..shown }, Span { start: span.end, ..shown }];
        let text = [self.source.slice(before), &replacement, self.source.slice(after)].concat();
        let text = clip(&text.split_whitespace().collect::<Vec<_>>().join(" "), 70);
        let advice = Advice::new(format!("{lead}: `{text}`")).edit(self.place(span), &*replacement);
        let (trial, shown) = (Edit { place: self.place(span), replacement }, self.place(shown));
        Repair { trial, evidence: Evidence::Strong, advice, shown, retelling: None }
    }

    fn mark(&self, role: MarkRole, span: Span, message: &str) -> Mark {
        Mark { place: self.place(span), message: message.into(), role }
    }

    /// One repair for each way to swap two of `parts`, which must be in the order of the text.
    fn swaps(&self, lead: &str, shown: Span, parts: &[Span]) -> Vec<Repair> {
        let (text, mut repairs) = (|span| self.source.slice(span), Vec::new());
        for (index, &right) in parts.iter().enumerate().filter(|_| parts.len() <= MOST_ARGUMENTS) {
            for &left in &parts[..index] {
                let between =
                    Some(text(Span { start: left.end, end: right.start })).filter(|own| !own.is_empty());
                let replacement =
                    [self.space_before(left), text(right), between.unwrap_or(" "), text(left)].concat();
                repairs.push(
                    self.repair(lead, shown, left.to(right), replacement).with_evidence(Evidence::Fair),
                );
            }
        }
        repairs
    }

    /// The space that must go before a replacement, so that changing `f(a, b)` does not give `fa b`.
    fn space_before(&self, span: Span) -> &str {
        if self.source.text()[..span.start as usize].ends_with(continues_name) { " " } else { "" }
    }
}
