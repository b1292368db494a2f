//! What a report says of each kind of fault: its message, its two ends, and a suggestion.

use super::focus::called;
use super::report::{Report, extra_argument};
use super::story::How;
use crate::infer::observer::Role;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{listed, quote};
use crate::syntax::names::{Label, nearest};
use crate::syntax::operator::Operator;
use crate::syntax::term::{Term, TermId, Tree};
use crate::syntax::written::Shape;
use crate::types::display;
use crate::types::scheme::Scheme;
use crate::types::store::{Field, TypeTerm};

/// The parts of a report that depend on the kind of fault.
pub struct Wording {
    pub message: String,
    pub origin: String,
    pub fault: String,
    pub help: Option<String>,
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
            Some(Term::Extend(..)) => (cannot("extend"), "but `with` needs a record".into()),
            Some(Term::Restrict(..)) => {
                (cannot("remove a field from"), "but `without` needs a record".into())
            }
            Some(Term::Match(..) | Term::Cases(_))
                if matches!(store[self.story.wanted], TypeTerm::Row(..)) =>
            {
                (format!("expected a tag, found {found}"), "but the arms of this match take tags".into())
            }
            Some(Term::Select(_, label)) => (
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
        Wording { message, origin, fault, help: asker.and_then(|(tree, id)| self.slip(tree, id)) }
    }

    fn slip(&self, tree: &Tree, asker: TermId) -> Option<String> {
        let hint = match (tree.term(asker), self.solver.store[self.story.made]) {
            _ if extra_argument(tree, asker).is_some() => {
                "is there one argument too many? `f g x` means `(f g) x`"
            }
            (Term::Binary(Operator::Add, ..), TypeTerm::Con(Head::Str, _)) => "join strings with `^`",
            (Term::Binary(Operator::Same | Operator::NotSame, ..), _) => {
                "`==` and `!=` take integers; `=` and `<>` take any values"
            }
            (Term::Binary(Operator::Subtract, ..), TypeTerm::Con(Head::Function, _)) => {
                "is an argument missing? A negative argument needs parentheses: `f (-1)`"
            }
            (Term::Binary(operator, ..), own) if operator.is_order() => {
                match (own, self.solver.store[self.story.wanted]) {
                    (TypeTerm::Con(Head::Int, _), TypeTerm::Con(Head::Float, _)) => {
                        "write a float with a point, `2.`, or convert with `float_of_int`"
                    }
                    (TypeTerm::Con(Head::Float | Head::Char | Head::Str, _), TypeTerm::Con(Head::Int, _)) => {
                        "`<` and its kin take integers unless an operand is known to be a float, a character or a string; \
                     annotate one, or write `compare a b < 0`"
                    }
                    (TypeTerm::Con(Head::Function, _), _) => "is an argument missing?",
                    _ => {
                        "`<` and its kin take two integers, floats, characters or strings; for others write `compare a b < 0`"
                    }
                }
            }
            (Term::Binary(operator, ..), TypeTerm::Con(Head::Float, _))
                if operator.signature().0 == Some(Head::Int) =>
            {
                "floats have operators of their own: `+.`, `-.`, `*.` and `/.`"
            }
            (Term::Binary(operator, ..), TypeTerm::Con(Head::Int, _))
                if operator.signature().0 == Some(Head::Float) =>
            {
                "write a float with a point, `2.`, or convert with `float_of_int`"
            }
            (Term::Binary(Operator::Concat, ..), TypeTerm::Con(Head::Int, _)) => {
                "convert it with `string_of_int`"
            }
            (Term::Binary(Operator::Concat, ..), TypeTerm::Con(Head::Char, _)) => {
                "a string takes double quotes; `String.make 1 c` converts"
            }
            (Term::Binary(Operator::Concat | Operator::Add, ..), TypeTerm::Con(Head::List, _)) => {
                "join lists with `@`"
            }
            (Term::Binary(..), TypeTerm::Row(Shape::Variant, _)) => "take the payload out with `match` first",
            (Term::Cons(..), _) => {
                "`::` puts one item before a list; to put one after, write `list @ [item]`"
            }
            (Term::Name(name, _), _) if self.solver.names.of_name(*name) == "(@)" => {
                "`@` joins two lists; write `[item]`, or `item :: list`"
            }
            (_, TypeTerm::Con(Head::Function, _))
                if self.story.stops.iter().any(|stop| stop.how == How::Result) =>
            {
                "is an argument missing?"
            }
            _ => return None,
        };
        Some(hint.into())
    }

    pub fn missing(&mut self, shape: Shape, label: Option<Label>) -> Wording {
        let made = self.solver.generalise(None, self.story.made, None).unwrap_or_else(|_| Scheme::bottom());
        let (known, names) = (self.known_labels(shape, &made), self.solver.names);
        // A record that a caller supplies may have any fields, so nothing can be said of them.
        let is_empty = known.is_empty() && display::brief(&made, None, names) == "{}";
        let spelled = label.map_or_else(|| "of some other name".into(), |label| self.label(label));
        let near = label.and_then(|label| {
            nearest(names.of_label(label), known.iter().map(|&known| names.of_label(known)))
        });
        let help = near.map(|near| format!("did you mean {}?", quote(near)));
        let known = listed(&known.into_iter().map(|label| self.label(label)).collect::<Vec<_>>(), "and");
        let term = |ty| self.term(self.witness.origin(ty)).map(|(tree, id)| (tree, id, tree.term(id)));
        if shape == Shape::Variant {
            let known = if known.is_empty() { "no tag is".into() } else { format!("only {known} can be") };
            let is_match = matches!(term(self.story.wanted), Some((.., Term::Match(..) | Term::Cases(_))));
            return Wording {
                message: format!("unhandled tag {spelled}; {known} handled"),
                origin: format!("the tag {spelled} is made here"),
                fault: if is_match {
                    format!("but this `match` has no arm for {spelled}")
                } else if matches!(term(self.story.wanted), Some((.., Term::Annotate(..)))) {
                    format!("but the annotation does not allow {spelled}")
                } else {
                    format!("but this does not accept {spelled}")
                },
                help: help
                    .or_else(|| is_match.then(|| "add an arm for it, or a catch-all: `| other -> …`".into())),
            };
        }
        let removes = |tree: &Tree, id| tree.updates(id).any(|update| Some(update.label) == label);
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
                Some((tree, id, _)) if removes(tree, id) => format!("{spelled} is removed here"),
                Some((.., Term::Annotate(..))) => format!("this annotation does not promise {spelled}"),
                Some((.., Term::Name(..))) => format!("a record without {spelled} comes from here"),
                _ => format!("this record is made without {spelled}"),
            },
            fault: match term(self.story.wanted) {
                Some((.., Term::Annotate(..))) => format!("but the annotation promises {spelled}"),
                _ => format!("but {spelled} is needed here"),
            },
            help: help.or_else(|| {
                branches.then(|| {
                    "after `if` or `match`, a record has only the fields that every branch gives".into()
                })
            }),
        }
    }

    /// The fields that the record has gained on its way, or the tags that the matches on the way handle.
    fn known_labels(&self, shape: Shape, made: &Scheme) -> Vec<Label> {
        let (store, mut known) = (
            &*self.solver.store,
            made.fields(crate::types::scheme::Scheme::ROOT).collect::<rustc_hash::FxHashSet<_>>(),
        );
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
                    Field::Abs(_) => known.remove(&label),
                    Field::Var(_) => false,
                };
            }
        }
        let mut known: Vec<Label> = known.into_iter().collect();
        known.sort_by(|&a, &b| self.solver.names.compare(a, b));
        known
    }
}
