//! The words of a report: its message, the labels at the two ends of its story, and its help.
//!
//! This module has the two common faults, a mismatch of constructors and a missing label. [`super::optional`]
//! has the others.
//!
//! | Example | Message |
//! | --- | --- |
//! | `not 1` | `` expected `bool`, found `int` `` |
//! | `{x = 1}.y` | `` no field `y`; it has `x` `` |

use super::focus::called;
use super::report::{Report, extra_argument};
use super::story::How;
use crate::base::sorting::StableSort;
use crate::infer::observer::Role;
use crate::present::display;
use crate::syntax::diagnostic::{Advice, listed, quote};
use crate::syntax::labels::word;
use crate::syntax::names::Label;
use crate::syntax::pattern::Pattern;
use crate::syntax::source::Place;
use crate::syntax::term::{Others, Term, Tree};
use crate::syntax::written::{Entry, Shape};
use crate::types::labels::DeclaredRow;
use crate::types::scheme::Scheme;
use crate::types::store::{Field, TypeTerm};

/// The parts of a report that depend on the kind of fault.
pub struct Wording {
    pub message: String,
    pub origin: String,
    pub fault: String,
    pub advice: Option<Advice>,
    /// Where a misspelt label stands, if that is the cause.
    pub misspelt: Option<Place>,
}

impl Report<'_, '_> {
    pub fn mismatch(&mut self) -> Wording {
        let (found, store) = (self.show(self.story.made), &*self.solver.store);
        let wanted = match store[self.story.wanted] {
            TypeTerm::Con(head, _) => head.noun(self.solver.names),
            TypeTerm::Row(shape, _) => format!("a {}", shape.noun()),
            _ => "`⊥`".into(),
        };
        let is_type = found.starts_with('`');
        let value = if is_type { format!("a value of type {found}") } else { found.clone() };
        let cannot = |verb: &str| format!("cannot {verb} {value}: it is not {wanted}");
        let asker = self.term(self.witness.origin(self.story.wanted));
        let (message, fault) = match asker.map(|(tree, id)| tree.term(id)) {
            _ if asker.is_some_and(|(tree, id)| extra_argument(tree, id).is_some()) => {
                (cannot("call"), "but it is called with this argument".into())
            }
            Some(Term::App(..)) => (cannot("call"), "but it is called here".into()),
            Some(Term::Extend(..) | Term::ExtendInside(..)) => {
                (cannot("extend"), "but `with` needs a record".into())
            }
            Some(Term::Restrict(..)) => {
                (cannot("remove a field from"), "but `without` needs a record".into())
            }
            Some(Term::Match(..) | Term::Cases(_))
                if matches!(store[self.story.wanted], TypeTerm::Row(..)) =>
            {
                (format!("expected a tag, found {found}"), "but the arms of this match take tags".into())
            }
            Some(Term::Select(_, label) | Term::Optional(_, Entry { label, .. })) => (
                cannot(&format!("select {} from", self.label(*label))),
                "but a field is selected here".into(),
            ),
            other => {
                let fault = match other {
                    Some(Term::Match(..) | Term::Cases(_)) => format!("but a guard must be {wanted}"),
                    Some(Term::Cons(..)) => format!("but what follows `::` must be {wanted}"),
                    Some(Term::Infix(..)) => format!("but this operator needs {wanted}"),
                    Some(Term::If(..) | Term::Assert(_)) => format!("but a condition must be {wanted}"),
                    Some(Term::Binary(operator, ..)) => {
                        format!("but `{}` needs {wanted}", operator.spelling())
                    }
                    Some(Term::Negate(..)) => format!("but `-` needs {wanted}"),
                    _ if let Some(name) =
                        asker.and_then(|(tree, id)| called(tree, id, self.solver.names)) =>
                    {
                        format!("but {name} needs {wanted}")
                    }
                    Some(Term::Annotate(..)) => format!("but the annotation needs {wanted}"),
                    _ => format!("but this pattern needs {wanted}"),
                };
                (format!("expected {wanted}, found {found}"), fault)
            }
        };
        let origin = match self.term(self.witness.origin(self.story.made)).map(|(tree, id)| tree.term(id)) {
            Some(Term::Name(..) | Term::Annotate(..)) | None => format!("{value} comes from here"),
            _ if is_type => format!("this has type {found}"),
            _ => format!("this is {found}"),
        };
        Wording { message, origin, fault, advice: self.redeclared().or_else(|| self.hint()), misspelt: None }
    }

    /// Explains a clash between two types that have one name, of which at least one is abstract.
    fn redeclared(&self) -> Option<Advice> {
        let (store, names) = (&*self.solver.store, self.solver.names);
        let (TypeTerm::Con(made, _), TypeTerm::Con(wanted, _)) =
            (store[self.story.made], store[self.story.wanted])
        else {
            return None;
        };
        made.given_name().or(wanted.given_name()).filter(|_| made.name(names) == wanted.name(names))?;
        Some(Advice::new(format!(
            "two different types are called `{}`, since a declaration has reused the name",
            made.name(names)
        )))
    }

    pub fn missing(&mut self, shape: Shape, label: Option<Label>) -> Wording {
        let made = self.solver.generalise(None, self.story.made, None).unwrap_or_else(|_| Scheme::bottom());
        let (known, names) = (self.known_labels(shape, &made), self.solver.names);
        // Say "it has no fields" only of a record that is known to be `{}`. One that a caller supplies may
        // have any.
        let is_empty = known.is_empty() && matches!(&display::brief(&made, None, names)[..], "{}" | "#{}");
        let (spelled, it) = (self.spelled(label), self.member(shape, label));
        let near = label.and_then(|label| self.misspelling(label, &known));
        let (misspelt, advice) = (near.as_ref().and_then(|near| near.wrong), near.map(|near| near.advice));
        let advice = advice.or_else(|| self.other_declaration(shape, label?, &known));
        let known = listed(&known.into_iter().map(|label| self.label(label)).collect::<Vec<_>>(), "and");
        let term = |ty| self.term(self.witness.origin(ty)).map(|(tree, id)| (tree, id, tree.term(id)));
        if shape == Shape::Variant {
            let known = if known.is_empty() { "no tag is".into() } else { format!("only {known} can be") };
            let is_match = matches!(term(self.story.wanted), Some((.., Term::Match(..) | Term::Cases(_))));
            return Wording {
                message: format!("unhandled tag {spelled}; {known} handled"),
                origin: format!("the tag {spelled} is made here"),
                fault: if is_match {
                    format!("but this `match` has no arm for {it}")
                } else if matches!(term(self.story.wanted), Some((.., Term::Annotate(..)))) {
                    format!("but the annotation does not allow {it}")
                } else {
                    format!("but this does not accept {it}")
                },
                advice: advice.or_else(|| {
                    is_match.then(|| Advice::new("add an arm for it, or a catch-all: `| other -> …`"))
                }),
                misspelt,
            };
        }
        let branches = self
            .story
            .stops
            .iter()
            .any(|stop| stop.depth == 0 && matches!(stop.how, How::Used(Role::Branch, _)));
        Wording {
            message: match &known[..] {
                "" if is_empty => format!("no field {spelled}; it has no fields"),
                "" => format!("no field {spelled}"),
                _ => format!("no field {spelled}; it has {known}"),
            },
            origin: match term(self.story.made) {
                _ if self.is_removed(label) => format!("{spelled} is removed here"),
                Some((.., Term::Annotate(..))) => format!("this annotation does not promise {it}"),
                Some((.., Term::Name(..))) => format!("a record without {it} comes from here"),
                _ => format!("this record is made without {it}"),
            },
            fault: match term(self.story.wanted) {
                Some((.., Term::Annotate(..))) => format!("but the annotation promises {it}"),
                _ => format!("but {it} is needed here"),
            },
            advice: advice.or_else(|| {
                let is_exact = matches!(term(self.story.made), Some((.., Term::Record(_, Others::Missing))));
                branches.then(|| {
                    if is_exact {
                        self.read_with_default(label)
                    } else {
                        Advice::new(
                            "after `if` or `match`, a record has only the fields that every branch gives",
                        )
                    }
                })
            }),
            misspelt,
        }
    }

    /// A label, as it stands after the word "field" or "tag". A clash between two tails has no label.
    pub fn spelled(&self, label: Option<Label>) -> String {
        label.map_or_else(|| "of some other name".into(), |label| self.label(label))
    }

    /// A label as a noun phrase, as in "but `x` is needed here".
    fn member(&self, shape: Shape, label: Option<Label>) -> String {
        label.map_or_else(|| format!("a {} of some other name", shape.member()), |label| self.label(label))
    }

    /// Whether the record at fault is one that a `without` or a `..rest` has taken this label from.
    pub fn is_removed(&self, label: Option<Label>) -> bool {
        let visit = self.witness.origin(self.story.made);
        let is_rest = |tree: &Tree| {
            tree.patterns.iter().any(|own| match &own.node {
                Pattern::Record(entries, Some(rest)) => {
                    tree.pattern_place(*rest) == self.witness.visits[visit].place
                        && entries.iter().any(|entry| Some(entry.label) == label)
                }
                _ => false,
            })
        };
        match self.term(visit) {
            Some((tree, id)) => tree.updates(id).any(|update| Some(update.label) == label),
            None => self.statements.iter().any(|statement| is_rest(&statement.tree)),
        }
    }

    /// The help for a label that belongs to one declared type, where the `known` labels all belong to
    /// another.
    fn other_declaration(&self, shape: Shape, label: Label, known: &[Label]) -> Option<Advice> {
        let (environment, names) = (self.environment, self.solver.names);
        let rows = |label| environment.rows_with(label, environment.now()).map(|own| own.0);
        let has = |row: &DeclaredRow<'_>, label| rows(label).any(|own| own.is(*row));
        let other = rows(*known.first()?).find(|row| known.iter().all(|&own| has(row, own)))?;
        let own = rows(label).next().filter(|_| !has(&other, label) && environment.has_declarations())?;
        let [own, other] = [own, other].map(|row| quote(names.of_name(row.name)));
        let (label, member) = (quote(word(label, names)), shape.declared_member());
        Some(Advice::new(format!("{label} is a {member} of {own}, and {other} has no such {member}")))
    }

    /// The fields that the record has at the end of its route, or the tags that the matches on the route
    /// handle.
    fn known_labels(&self, shape: Shape, made: &Scheme) -> Vec<Label> {
        let (store, mut known) =
            (&*self.solver.store, made.fields(Scheme::ROOT).collect::<rustc_hash::FxHashSet<_>>());
        for stop in self.story.stops.iter().filter(|stop| stop.depth == 0) {
            let ((How::Holder(ty, _), Shape::Record) | (How::Taker(ty, _), Shape::Variant)) =
                (stop.how, shape)
            else {
                continue;
            };
            let TypeTerm::Row(_, row) = store[ty] else { continue };
            for &(label, field) in &store.fields[store.parts_of(row).0] {
                match field {
                    Field::Pre(_) => known.insert(label),
                    Field::Abs(_) | Field::Maybe(_) => known.remove(&label),
                    Field::Var(_) => false,
                };
            }
        }
        let mut known: Vec<Label> = known.into_iter().collect();
        known.stable_sort_by(|&a, &b| self.solver.names.compare(a, b));
        known
    }
}
