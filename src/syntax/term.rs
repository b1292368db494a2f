//! Terms and statements.

use std::sync::Arc;

use smallvec::SmallVec;

use super::constructor::Head;
use super::diagnostic::Problem;
use super::literal::Literal;
use super::names::{Label, Name};
use super::operator::Operator;
use super::pattern::{Binder, Pattern, PatternId, Patterns, Tag, walk};
use super::source::{Place, SourceId, Span, Spanned};
use super::written::{Declaration, Entry, WrittenId, WrittenTypes};
use crate::base::arena::{Arena, Id};

pub type TermId = Id<Spanned<Term>>;

/// One parsed statement, with the arenas that its parts live in.
#[derive(Clone, Debug)]
pub struct Statement {
    pub form: Form,
    pub span: Span,
    pub tree: Tree,
    /// What its spelling and layout give cause for.
    pub warnings: Vec<Problem>,
    /// A warning that holds only if its last definition turns out to have a function's type.
    pub if_function: Option<Problem>,
}

#[derive(Clone, Debug)]
pub enum Form {
    Let(Group),
    Term(TermId),
    /// `:assume name : type`
    Assume(Name, WrittenId),
    /// `type … and …`. An `exception` declares nothing, as tags need no declaring.
    Declare(Arc<[Declaration]>),
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub source: SourceId,
    pub terms: Arena<Spanned<Term>>,
    pub patterns: Patterns,
    pub types: WrittenTypes,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// With the pattern that binds it, if that is inside the statement.
    Name(Name, Option<PatternId>),
    Literal(Literal),
    Fun(PatternId, TermId),
    App(TermId, TermId),
    Let(Box<Group>, TermId),
    If(TermId, TermId, TermId),
    Record(Vec<Entry<TermId>>, Others),
    Select(TermId, Label),
    /// `t.l ? default`, or with no default `t.?l`.
    Optional(TermId, Entry<Option<TermId>>),
    Extend(TermId, Entry<TermId>, Braces),
    /// `t with {a.b = u}`. The path has two labels or more.
    ExtendInside(TermId, Vec<Entry<()>>, TermId),
    Restrict(TermId, Label),
    Tag(Tag, Option<TermId>),
    Match(TermId, Vec<Arm>),
    /// `function p -> t | …`
    Cases(Vec<Arm>),
    /// `()` has no parts.
    Tuple(Vec<TermId>),
    List(Vec<TermId>),
    Cons(TermId, TermId),
    Binary(Operator, TermId, TermId),
    /// A call of a function that is written between its two arguments. The first is its name.
    Infix(TermId, TermId, TermId),
    /// Of an `int` or a `float`.
    Negate(Head, TermId),
    Assert(TermId),
    Annotate(TermId, WrittenId, Variables),
}

/// What the type variables of an annotation mean, unless an enclosing annotation has made them inferred already.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variables {
    /// "For every type", as in `let id : 'a -> 'a = …`.
    Rigid,
    /// "For some type", as in the result type of `let wrap x : 'a list = …`.
    Inferred,
}

/// What the type of a record literal says of the fields that it does not list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Others {
    /// Nothing, as in the paper: `{x = 1}`.
    Unknown,
    /// That there are none: `#{x = 1}`.
    Missing,
}

/// Where the braces of an extension stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Braces {
    /// `r with {x = 1}`
    Fields,
    /// `{r with x = 1}`
    Whole,
}

/// One link of a chain of `with` and `without`. A `without` has no value.
#[derive(Clone, Copy, Debug)]
pub struct Update {
    pub record: TermId,
    pub label: Label,
    pub value: Option<TermId>,
}

/// `let [rec] p = t and …`. An annotated definition has an `Annotate` as its term.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub recursive: bool,
    pub definitions: SmallVec<[(PatternId, TermId); 1]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arm {
    pub pattern: PatternId,
    pub guard: Option<TermId>,
    pub body: TermId,
}

impl Tree {
    pub fn new(source: SourceId) -> Self {
        Self { source, terms: Arena::default(), patterns: Arena::default(), types: Arena::default() }
    }

    pub fn term(&self, id: TermId) -> &Term {
        &self.terms[id].node
    }

    pub fn pattern(&self, id: PatternId) -> &Pattern {
        &self.patterns[id].node
    }

    pub fn place(&self, id: TermId) -> Place {
        self.terms[id].span.of(self.source)
    }

    pub fn pattern_place(&self, id: PatternId) -> Place {
        self.patterns[id].span.of(self.source)
    }

    /// Whether a term is written with `fun` or `function`, or with parameters.
    pub fn is_function(&self, id: TermId) -> bool {
        matches!(self.term(id), Term::Fun(..) | Term::Cases(_))
    }

    /// What a call calls, and its arguments so far.
    pub fn spine(&self, mut id: TermId) -> (TermId, Vec<TermId>) {
        if let Term::Infix(name, lhs, rhs) = *self.term(id) {
            return (name, vec![lhs, rhs]);
        }
        let mut arguments = Vec::new();
        while let Term::App(callee, argument) = *self.term(id) {
            arguments.push(argument);
            id = callee;
        }
        arguments.reverse();
        (id, arguments)
    }

    /// The chain of `with` and `without` that a term ends in, last link first.
    pub fn updates(&self, id: TermId) -> impl Iterator<Item = Update> {
        let link = |id| match *self.term(id) {
            Term::Extend(record, Entry { label, value, .. }, _) => {
                Some(Update { record, label, value: Some(value) })
            }
            Term::Restrict(record, label) => Some(Update { record, label, value: None }),
            _ => None,
        };
        std::iter::successors(link(id), move |update| link(update.record))
    }

    /// The names that a pattern binds, left to right.
    pub fn binders(&self, pattern: PatternId) -> impl Iterator<Item = (PatternId, Name)> {
        walk(&self.patterns, pattern).filter_map(|id| match self.pattern(id) {
            Pattern::Name(Binder { name, first: None, .. }) => Some((id, *name)),
            _ => None,
        })
    }

    /// The defaults of a pattern's optional fields, left to right.
    pub fn defaults(&self, pattern: PatternId) -> impl Iterator<Item = TermId> {
        walk(&self.patterns, pattern).filter_map(|id| {
            if let Pattern::Default(_, default) = *self.pattern(id) { Some(default) } else { None }
        })
    }

    /// The entries of a record pattern whose fields must be there: those with no default.
    pub fn required<'a>(
        &'a self,
        entries: &'a [Entry<PatternId>],
    ) -> impl Iterator<Item = &'a Entry<PatternId>> {
        entries.iter().filter(|entry| !matches!(self.pattern(entry.value), Pattern::Default(..)))
    }

    /// The names that a group defines, left to right.
    pub fn defined<'a>(&'a self, group: &'a Group) -> impl Iterator<Item = (PatternId, Name)> {
        group.definitions.iter().flat_map(|&(pattern, _)| self.binders(pattern))
    }

    /// The names that it uses and does not bind.
    pub fn free_names(&self) -> impl Iterator<Item = Name> {
        self.terms
            .iter()
            .filter_map(|term| if let Term::Name(name, None) = term.node { Some(name) } else { None })
    }
}

impl Statement {
    /// The top-level name that is all there is to it.
    pub fn bare_name(&self) -> Option<Name> {
        let Form::Term(term) = self.form else { return None };
        if let Term::Name(name, None) = self.tree.term(term) { Some(*name) } else { None }
    }

    /// Each `let` in it: its own, if it is one, and then the nested ones.
    pub fn groups(&self) -> impl Iterator<Item = &Group> {
        let nested = self
            .tree
            .terms
            .iter()
            .filter_map(|term| if let Term::Let(group, _) = &term.node { Some(&**group) } else { None });
        (if let Form::Let(group) = &self.form { Some(group) } else { None }).into_iter().chain(nested)
    }

    pub fn place(&self) -> Place {
        self.span.of(self.tree.source)
    }
}
