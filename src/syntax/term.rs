//! Terms and statements.

use smallvec::SmallVec;

use super::names::{Label, Name};
use super::source::{Place, SourceId, Span};
use super::written::{WrittenId, WrittenTypes};
use crate::base::arena::{Arena, Id};

pub type TermId = Id<Spanned<Term>>;
pub type PatternId = Id<Spanned<Pattern>>;

#[derive(Clone, Debug, PartialEq)]
pub struct Spanned<T> {
    pub node: T,
    pub span: Span,
}

/// One parsed statement, with the arenas that its parts live in.
#[derive(Debug)]
pub struct Statement {
    pub form: Form,
    pub span: Span,
    pub tree: Tree,
}

#[derive(Debug)]
pub enum Form {
    Let(Group),
    Term(TermId),
    /// `:assume name : type`
    Assume(Name, WrittenId),
}

#[derive(Debug)]
pub struct Tree {
    pub source: SourceId,
    pub terms: Arena<Spanned<Term>>,
    pub patterns: Arena<Spanned<Pattern>>,
    pub types: WrittenTypes,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Int(i64),
    Bool(bool),
    Str(Box<str>),
    /// A name with the pattern that binds it, if that is inside the statement.
    Name(Name, Option<PatternId>),
    Fun(PatternId, TermId),
    App(TermId, TermId),
    Let(Box<Group>, TermId),
    If(TermId, TermId, TermId),
    Record(Vec<Entry<TermId>>),
    Select(TermId, Label),
    Extend(TermId, Entry<TermId>),
    Restrict(TermId, Label),
    Tag(Label, Option<TermId>),
    Match(TermId, Vec<Arm>),
    Binary(Operator, TermId, TermId),
    Negate(TermId),
    Annotate(TermId, WrittenId),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    /// `depth` counts the names in scope outside this one.
    Name {
        name: Name,
        depth: u32,
    },
    Record(Vec<Entry<PatternId>>),
}

/// `label = value`, `label: value`. The span is the label's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry<T> {
    pub label: Label,
    pub span: Span,
    pub value: T,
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

/// An arm with no tag is the catch-all. The span is what stands before the arrow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arm {
    pub tag: Option<Label>,
    pub pattern: Option<PatternId>,
    pub span: Span,
    pub body: TermId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Concat,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operator {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Or => "||",
            Self::And => "&&",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
            Self::Concat => "^",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        }
    }

    /// Higher binds tighter. Every operator associates to the left.
    pub fn precedence(self) -> u16 {
        match self {
            Self::Or => 1,
            Self::And => 2,
            Self::Equal
            | Self::NotEqual
            | Self::Less
            | Self::LessEqual
            | Self::Greater
            | Self::GreaterEqual => 3,
            Self::Concat => 4,
            Self::Add | Self::Subtract => 5,
            Self::Multiply | Self::Divide | Self::Remainder => 6,
        }
    }
}

impl Tree {
    pub fn term(&self, id: TermId) -> &Term {
        &self.terms[id].node
    }

    pub fn pattern(&self, id: PatternId) -> &Pattern {
        &self.patterns[id].node
    }

    pub fn place(&self, id: TermId) -> Place {
        self.terms[id].span.of(self.source)
    }

    /// The chain of `with` and `without` that a term ends in, last link first.
    pub fn updates(&self, id: TermId) -> impl Iterator<Item = Update> {
        let link = |id| match *self.term(id) {
            Term::Extend(record, Entry { label, value, .. }) => {
                Some(Update { record, label, value: Some(value) })
            }
            Term::Restrict(record, label) => Some(Update { record, label, value: None }),
            _ => None,
        };
        std::iter::successors(link(id), move |update| link(update.record))
    }

    /// The names that a pattern binds, left to right.
    pub fn binders(&self, pattern: PatternId) -> impl Iterator<Item = (PatternId, Name)> {
        let mut pending: SmallVec<[PatternId; 4]> = smallvec::smallvec![pattern];
        std::iter::from_fn(move || {
            loop {
                let id = pending.pop()?;
                match self.pattern(id) {
                    Pattern::Name { name, .. } => return Some((id, *name)),
                    Pattern::Record(entries) => pending.extend(entries.iter().rev().map(|entry| entry.value)),
                }
            }
        })
    }

    /// The names that a group defines, left to right.
    pub fn defined<'a>(&'a self, group: &'a Group) -> impl Iterator<Item = (PatternId, Name)> {
        group.definitions.iter().flat_map(|&(pattern, _)| self.binders(pattern))
    }
}

impl Statement {
    pub fn place(&self) -> Place {
        self.span.of(self.tree.source)
    }
}
