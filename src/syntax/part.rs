//! A term or a pattern, for code that treats the two alike.

use super::names::Names;
use super::pattern::{Pattern, PatternId};
use super::source::Span;
use super::term::{Form, Statement, Term, TermId, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Term(TermId),
    Pattern(PatternId),
}

impl Tree {
    /// Its bound names, and then its terms.
    pub fn parts(&self) -> impl Iterator<Item = Part> {
        let binders = self.patterns.ids().filter(|&id| matches!(self.pattern(id), Pattern::Name(_)));
        binders.map(Part::Pattern).chain(self.terms.ids().map(Part::Term))
    }
}

impl Statement {
    /// The names that it defines, or its term if it is a bare one.
    pub fn defined_parts(&self) -> Vec<Part> {
        match &self.form {
            Form::Let(group) => self.tree.defined(group).map(|own| own.0.into()).collect(),
            Form::Term(term) => vec![Part::Term(*term)],
            Form::Assume(..) | Form::Declare(_) => Vec::new(),
        }
    }
}

impl Part {
    /// The smallest subterm or bound name at an offset.
    pub fn at(tree: &Tree, offset: u32) -> Option<Self> {
        let around = || tree.parts().filter(|part| part.span(tree).range().contains(&(offset as usize)));
        let smallest = around().min_by_key(|part| part.span(tree).range().len())?;
        // The tree keeps a term for the `List` of `List.map` and for the `Some` of `Some 1`, but they are no parts.
        let is_whole_word = |part: &Self| {
            matches!(part, &Self::Term(id) if matches!(tree.term(id), Term::Name(..) | Term::Tag(..)))
                && part.span(tree).start == smallest.span(tree).start
                && part.span(tree) != smallest.span(tree)
        };
        around().filter(is_whole_word).last().or(Some(smallest))
    }

    /// The first binder of a name.
    pub fn named(tree: &Tree, name: &str, names: &Names) -> Option<Self> {
        let binds = |&id: &PatternId| matches!(tree.pattern(id), Pattern::Name(binder) if names.of_name(binder.name) == name);
        tree.patterns.ids().filter(binds).min_by_key(|&id| tree.patterns[id].span.start).map(Self::Pattern)
    }

    pub fn span(self, tree: &Tree) -> Span {
        match self {
            Self::Term(id) => tree.terms[id].span,
            Self::Pattern(id) => tree.patterns[id].span,
        }
    }
}

impl From<TermId> for Part {
    fn from(id: TermId) -> Self {
        Self::Term(id)
    }
}

impl From<PatternId> for Part {
    fn from(id: PatternId) -> Self {
        Self::Pattern(id)
    }
}
