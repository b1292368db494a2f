//! The help for a mismatch that has a well-known cause. For `1.5 + 2.5` it says that floats have their own
//! operators, and proposes `+.`.
//!
//! A hint looks only at the two ends of the story: the term that makes the value, and the term that asks for
//! something else. Either may be in an earlier definition, and the hint may be wrong. So its edit is offered
//! only if it passes the same trial as a [repair](super::repairs).

use super::report::{Report, extra_argument};
use super::story::How;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{Advice, quote};
use crate::syntax::labels;
use crate::syntax::operator::Operator;
use crate::syntax::source::{Place, Span};
use crate::syntax::term::{Term, TermId, Tree};
use crate::syntax::written::Shape;
use crate::types::store::TypeTerm;

const FLOAT_OPERATORS: &str = "floats have operators of their own: `+.`, `-.`, `*.` and `/.`";
const TO_FLOAT: &str = "write a float with a point, `2.`, or convert with `float_of_int`";

impl Report<'_, '_> {
    pub fn hint(&self) -> Option<Advice> {
        let [maker, asker] =
            [self.story.made, self.story.wanted].map(|ty| self.term(self.witness.origin(ty)));
        let of_asker = || asker.and_then(|(tree, id)| self.of_asker(tree, id));
        let of_maker = || maker.and_then(|(tree, id)| self.of_maker(tree, id));
        // In `1. + 2.` the operator is wrong, and in `x +. 2` the literal.
        let is_operator_wrong = asker.is_some_and(|(tree, id)| {
            matches!(tree.term(id), Term::Binary(operator, ..) if operator.on_floats().is_some())
        });
        if is_operator_wrong { of_asker().or_else(of_maker) } else { of_maker().or_else(of_asker) }
    }

    /// The hints about how the value is written.
    fn of_maker(&self, tree: &Tree, id: TermId) -> Option<Advice> {
        let names = self.solver.names;
        let wanted =
            if let TypeTerm::Con(head, _) = self.solver.store[self.story.wanted] { Some(head) } else { None };
        match tree.term(id) {
            Term::Literal(literal) => literal.respelt(wanted?, tree.place(id)),
            Term::Binary(operator, ..) if wanted == Some(Head::Float) => Some(
                Advice::new(FLOAT_OPERATORS).edit(self.operator(tree, id), operator.on_floats()?.spelling()),
            ),
            Term::Tag(tag, None) if wanted == Some(Head::Bool) => {
                let word = ["true", "false"]
                    .into_iter()
                    .find(|own| own.eq_ignore_ascii_case(labels::word(tag.label, names)))?;
                Some(
                    Advice::new(format!("with a capital it is a tag; the boolean is `{word}`"))
                        .edit(tree.place(id), word),
                )
            }
            _ => None,
        }
    }

    /// The hints about the term that asks for another type.
    fn of_asker(&self, tree: &Tree, asker: TermId) -> Option<Advice> {
        let made = self.solver.store[self.story.made];
        let instead = |help: &str, operator: Option<&str>| {
            Some(
                Advice::new(help)
                    .edit(operator.and(self.operator(tree, asker)), operator.unwrap_or_default()),
            )
        };
        let help = match (tree.term(asker), made) {
            _ if extra_argument(tree, asker).is_some() => {
                "is there one argument too many? `f g x` means `(f g) x`"
            }
            (Term::Binary(Operator::Add, ..), TypeTerm::Con(Head::Str, _)) => {
                return instead("join strings with `^`", Some("^"));
            }
            (Term::Binary(operator @ (Operator::Same | Operator::NotSame), ..), _) => {
                let structural = if *operator == Operator::Same { "=" } else { "<>" };
                return instead(
                    "`==` and `!=` take integers; `=` and `<>` take any values",
                    Some(structural),
                );
            }
            (Term::Binary(Operator::Subtract, ..), TypeTerm::Con(Head::Function, _)) => {
                "is an argument missing? A negative argument needs parentheses: `f (-1)`"
            }
            (Term::Binary(operator, ..), _) if operator.is_order() => self.of_order(),
            (Term::Binary(operator, ..), TypeTerm::Con(Head::Float, _))
                if operator.signature().0 == Some(Head::Int) =>
            {
                return instead(FLOAT_OPERATORS, operator.on_floats().map(Operator::spelling));
            }
            (Term::Binary(operator, ..), TypeTerm::Con(Head::Int, _))
                if operator.signature().0 == Some(Head::Float) =>
            {
                TO_FLOAT
            }
            (Term::Binary(Operator::Concat, ..), TypeTerm::Con(Head::Int, _)) => {
                "convert it with `string_of_int`"
            }
            (Term::Binary(Operator::Concat, ..), TypeTerm::Con(Head::Char, _)) => {
                "a string takes double quotes; `String.make 1 c` converts"
            }
            (Term::Binary(Operator::Concat | Operator::Add, left, right), TypeTerm::Con(Head::List, _))
                if [left, right].iter().any(|&&own| matches!(tree.term(own), Term::List(_))) =>
            {
                return instead("join lists with `@`", Some("@"));
            }
            (Term::Binary(Operator::Or | Operator::And, ..), TypeTerm::Row(Shape::Variant, _)) => {
                "each side of `||` and `&&` must be a whole test, as in `x = A || x = B`"
            }
            (Term::Binary(..), TypeTerm::Row(Shape::Variant, _)) if !self.is_constant_tag() => {
                "take the payload out with `match` first"
            }
            (_, TypeTerm::Con(Head::Function, _)) => return self.short_call(),
            _ => return None,
        };
        Some(Advice::new(help))
    }

    /// The hint for a function that came out of a call. Most often that call lacks an argument.
    fn short_call(&self) -> Option<Advice> {
        let (tree, call) = self
            .term(self.story.stops.iter().find(|stop| stop.how == How::Result && stop.depth == 0)?.visit)?;
        Some(Advice::new(match self.sources[tree.source].slice(tree.terms[call].span).lines().next() {
            Some(text) => format!("is an argument missing in {}?", quote(text)),
            None => "is an argument missing?".into(),
        }))
    }

    fn is_constant_tag(&self) -> bool {
        let maker = self.term(self.witness.origin(self.story.made));
        maker.is_some_and(|(tree, id)| matches!(tree.term(id), Term::Tag(_, None)))
    }

    fn of_order(&self) -> &'static str {
        match (self.solver.store[self.story.made], self.solver.store[self.story.wanted]) {
            (TypeTerm::Con(Head::Int, _), TypeTerm::Con(Head::Float, _)) => TO_FLOAT,
            (TypeTerm::Con(Head::Float | Head::Char | Head::Str, _), TypeTerm::Con(Head::Int, _)) => {
                Operator::ORDER_HELP
            }
            (TypeTerm::Con(Head::Function, _), _) => "is an argument missing?",
            _ => {
                "`<`, `<=`, `>` and `>=` take two integers, floats, characters or strings; for others write `compare a b < 0`"
            }
        }
    }

    /// Where the operator of a term stands between its operands.
    fn operator(&self, tree: &Tree, id: TermId) -> Option<Place> {
        let Term::Binary(operator, left, right) = *tree.term(id) else { return None };
        let between = Span { start: tree.terms[left].span.end, end: tree.terms[right].span.start };
        Some(self.sources[tree.source].find_operator(operator.spelling(), between)?.of(tree.source))
    }
}
