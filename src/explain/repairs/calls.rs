//! Repairs for a call whose arguments are all there, but are grouped or ordered wrongly.

use super::arity::Functions;
use super::{Call, Repair, Repairer};
use crate::syntax::operator::Operator;
use crate::syntax::source::Span;
use crate::syntax::term::{Term, TermId};

impl Repairer<'_> {
    /// `f Some 1`, `f g x` and `f n - 1`, for `f (Some 1)`, `f (g x)` and `f (n - 1)`.
    pub(super) fn add_parentheses(&self, call: &Call, functions: &Functions<'_>, repairs: &mut Vec<Repair>) {
        let tree = self.tree();
        let mut enclose = |lead: &str, shown, span: Span| {
            repairs.push(self.repair(lead, shown, span, format!("({})", self.source.slice(span))))
        };
        // Parentheses make several arguments one, and the call must be left with enough.
        let spare = call.arguments.len().checked_sub(self.arity(call.callee, functions).unwrap_or(0));
        for (index, &first) in call.arguments.iter().enumerate() {
            let (lead, most) = match tree.term(first) {
                Term::Tag(_, None) => ("a tag with a payload needs parentheses", 1),
                Term::Name(..) if let Some(arity) = self.arity(first, functions) => {
                    ("as an argument, a call needs parentheses", arity)
                }
                _ => continue,
            };
            for &last in call.arguments[index + 1..].iter().take(most.min(spare.unwrap_or(0))) {
                enclose(lead, call.id, self.outer(first).to(self.outer(last)));
            }
        }
        let Some(&last) =
            call.arguments.last().filter(|_| spare.is_some() && self.outer(call.id) == self.span(call.id))
        else {
            return;
        };
        for id in tree.terms.ids() {
            if let Term::Binary(_, left, right) | Term::Cons(left, right) | Term::Infix(_, left, right) =
                *tree.term(id)
                && left == call.id
            {
                let lead = "a call binds tighter than an operator, so this argument needs parentheses";
                enclose(lead, id, self.outer(last).to(self.outer(right)));
            }
        }
    }

    /// `f -1` for `f (-1)`. `story` has the places of the error's story.
    pub(super) fn enclose_negative(&self, story: &[Span], repairs: &mut Vec<Repair>) {
        for id in self.tree().terms.ids().filter(|&id| story.iter().any(|&span| self.span(id).contains(span)))
        {
            if let Term::Binary(Operator::Subtract, _, right) = *self.tree().term(id)
                && self.source.text()[..self.outer(right).start as usize].ends_with(" -")
            {
                let span = Span { start: self.outer(right).start - 1, ..self.outer(right) };
                let replacement = format!("({})", self.source.slice(span));
                repairs.push(self.repair("a negative argument needs parentheses", id, span, replacement));
            }
        }
    }

    /// `f (a, b)` for `f a b`, and the reverse; `Rect a b` for `Rect (a, b)`; `List.map Some` for a function.
    pub(super) fn regroup(&self, call: &Call, functions: &Functions<'_>, repairs: &mut Vec<Repair>) {
        // A call with too few arguments has a type almost whatever they are, so it is no repair.
        let (tree, arity) = (self.tree(), self.arity(call.callee, functions).unwrap_or(0));
        for &argument in &call.arguments {
            let (lead, replacement) = match tree.term(argument) {
                Term::Tuple(parts) if parts.len() > 1 && call.arguments.len() + parts.len() > arity => {
                    let parts: Vec<String> = parts.iter().map(|&part| self.as_argument(part)).collect();
                    (
                        "pass the arguments one by one",
                        [self.space_before(argument), &parts.join(" ")].concat(),
                    )
                }
                Term::Tag(_, None) => {
                    ("a constructor is not a function", format!("(fun x -> {} x)", self.text(argument)))
                }
                _ => continue,
            };
            repairs.push(self.repair(lead, call.id, self.outer(argument), replacement));
        }
        let (lead, payload) = match *tree.term(call.callee) {
            Term::Tag(_, payload) => ("a constructor takes its values as one tuple", payload),
            _ => ("pass the arguments as one tuple", None),
        };
        let parts: Vec<TermId> = payload.into_iter().chain(call.arguments.iter().copied()).collect();
        if let [first, .., last] = parts[..]
            && arity <= 1
        {
            let parts: Vec<&str> = parts.iter().map(|&part| self.as_item(part)).collect();
            let span = self.outer(first).to(self.outer(last));
            repairs.push(self.repair(lead, call.id, span, format!("({})", parts.join(", "))));
        }
    }

    /// What must go before the text that replaces an argument. `f(a, b)` has no space of its own.
    fn space_before(&self, argument: TermId) -> &str {
        if self.source.text()[..self.outer(argument).start as usize].ends_with(char::is_whitespace) {
            ""
        } else {
            " "
        }
    }

    /// A term's text, without the parentheses that a part of a tuple does not need.
    fn as_item(&self, id: TermId) -> &str {
        match self.tree().term(id) {
            Term::App(..) | Term::Tag(..) | Term::Binary(..) | Term::Cons(..) => {
                self.source.slice(self.span(id))
            }
            _ => self.text(id),
        }
    }

    pub(super) fn swap_arguments(&self, call: &Call, repairs: &mut Vec<Repair>) {
        for (index, &second) in call.arguments.iter().enumerate() {
            for &first in &call.arguments[..index] {
                let (left, right) = (self.outer(first), self.outer(second));
                let between = Some(self.source.slice(Span { start: left.end, end: right.start }))
                    .filter(|own| !own.is_empty());
                let replacement =
                    [self.space_before(first), self.text(second), between.unwrap_or(" "), self.text(first)]
                        .concat();
                repairs.push(self.repair(
                    "are the arguments swapped? This has a type",
                    call.id,
                    left.to(right),
                    replacement,
                ));
            }
        }
    }
}
