//! Repairs for one branch of an `if` or a `match` that gives another kind of value than the rest.

use super::{Repair, Repairer};
use crate::syntax::labels::word;
use crate::syntax::names::Label;
use crate::syntax::source::Span;
use crate::syntax::term::{Term, TermId};

/// Each constructor is tried on each branch, so only the likeliest are.
const MOST_CONSTRUCTORS: usize = 2;

impl Repairer<'_> {
    /// `Some x` or `[x]` for `x`, and the reverse for `Some`. `story` has the places of an error's story, if there is one.
    pub(super) fn wrap_branches(&self, story: Option<&[Span]>, repairs: &mut Vec<Repair>) {
        let (tree, constructors) = (self.tree(), self.unbuilt_constructors());
        let is_near =
            |id| story.is_none_or(|story| story.iter().any(|&span| span.start == self.span(id).start));
        for id in self.branches().into_iter().filter(|&id| is_near(id)).take(self.room()) {
            let (span, argument) = (self.outer(id), self.as_argument(id));
            match *tree.term(id) {
                Term::Tag(tag, Some(payload)) if matches!(tree.term(payload), Term::App(..)) => {
                    let lead =
                        format!("is this `{}` one too many? This has a type", word(tag.label, self.names));
                    repairs.push(self.repair(
                        &lead,
                        id,
                        self.span(id),
                        self.source.slice(self.span(payload)).into(),
                    ));
                }
                Term::Tag(..) => {}
                _ => repairs.extend(constructors.iter().map(|&tag| {
                    let tag = word(tag, self.names);
                    self.repair(
                        &format!("is `{tag}` missing in this branch? This has a type"),
                        id,
                        span,
                        format!("{tag} {argument}"),
                    )
                })),
            }
            // Brackets make any two branches agree if one is `[]`, so without an error they are no evidence.
            if story.is_some() {
                let lead = "this branch gives one item, where a list is needed";
                repairs.push(self.repair(lead, id, span, format!("[{}]", self.text(id))));
            }
        }
    }

    /// The terms that give the value of an `if` or a `match`, and do not branch again.
    fn branches(&self) -> Vec<TermId> {
        let (tree, mut branches) = (self.tree(), Vec::new());
        for term in tree.terms.iter() {
            match &term.node {
                Term::If(_, yes, no) => branches.extend([*yes, *no]),
                Term::Match(_, arms) | Term::Cases(arms) if arms.len() > 1 => {
                    branches.extend(arms.iter().map(|arm| arm.body))
                }
                _ => {}
            }
        }
        for branch in &mut branches {
            while let Term::Let(_, body) = tree.term(*branch) {
                *branch = *body;
            }
        }
        branches.retain(|&id| !matches!(tree.term(id), Term::If(..) | Term::Match(..)));
        branches
    }

    /// The constructors with a payload that are declared beside one that the statement builds, and that it never builds
    /// itself. In a function that gives `None` and never `Some`, that is `Some`.
    fn unbuilt_constructors(&self) -> Vec<Label> {
        let built = self
            .tree()
            .terms
            .iter()
            .filter_map(|own| if let Term::Tag(tag, _) = own.node { Some(tag.label) } else { None });
        let built: Vec<Label> = built.take(self.room()).collect();
        let mut found = Vec::new();
        for (row, _) in
            built.iter().filter_map(|&label| self.environment.rows_with(label, self.moment).next())
        {
            let unbuilt =
                row.entries.iter().filter(|own| !row.is_constant(own) && !built.contains(&own.label));
            // With several to choose from, any would do, and none would be evidence.
            if let [only] = unbuilt.take(2).collect::<Vec<_>>()[..]
                && !found.contains(&only.label)
            {
                found.push(only.label);
            }
        }
        found.truncate(MOST_CONSTRUCTORS);
        found
    }
}
