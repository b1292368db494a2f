//! Prints rowsub's tree of a term in the notation that `tree.ml` uses for OCaml's.
//!
//! OCaml's parser removes some sugar, so this does the same: an operator becomes a call, `[a]` becomes
//! `a :: []`, and the sign of a number becomes part of the literal.

use crate::syntax::constructor::Head;
use crate::syntax::literal::Literal;
use crate::syntax::names::Names;
use crate::syntax::operator::{INDEX, in_name};
use crate::syntax::pattern::{Pattern, PatternId, Tag};
use crate::syntax::term::{Arm, Term, TermId, Tree};
use crate::syntax::written::Entry;

pub struct Printer<'a>(pub &'a Tree, pub &'a Names);

fn node(head: &str, parts: impl IntoIterator<Item = String>) -> String {
    format!("({head}{})", parts.into_iter().map(|part| format!(" {part}")).collect::<String>())
}

fn call(callee: String, arguments: impl IntoIterator<Item = String>) -> String {
    arguments.into_iter().fold(callee, |callee, argument| node("call", [callee, argument]))
}

fn cons(head: String, tail: String) -> String {
    node("::", [node("tuple", [head, tail])])
}

fn list(items: impl DoubleEndedIterator<Item = String>) -> String {
    items.rfold(node("[]", []), |tail, head| cons(head, tail))
}

fn literal(literal: &Literal) -> String {
    let code = |c: char| u32::from(c).to_string();
    match literal {
        Literal::Int(value) => node("int", [value.to_string()]),
        Literal::Float(bits) => node("float", [format!("{bits:x}")]),
        Literal::Bool(value) => node(&value.to_string(), []),
        Literal::Char(c) => node("char", [code(*c)]),
        Literal::Str(text) => node("string", text.chars().map(code)),
    }
}

fn name(text: &str) -> String {
    if text == INDEX { "String.get" } else { in_name(text).unwrap_or(text) }.into()
}

impl Printer<'_> {
    pub fn term(&self, id: TermId) -> String {
        let t = |id: &TermId| self.term(*id);
        let field = |entry: &Entry<TermId>| node(self.1.of_label(entry.label), [t(&entry.value)]);
        match self.0.term(id) {
            _ if let Some(number) = self.number(id) => literal(&number),
            Term::Literal(own) => literal(own),
            Term::Name(own, _) => name(self.1.of_name(*own)),
            Term::Fun(parameter, body) => node("fun", [self.pattern(*parameter), t(body)]),
            Term::App(callee, argument) => call(t(callee), [t(argument)]),
            Term::Let(group, body) => {
                let definitions =
                    group.definitions.iter().map(|(p, own)| node("=", [self.pattern(*p), t(own)]));
                node(if group.recursive { "letrec" } else { "let" }, definitions.chain([t(body)]))
            }
            Term::If(test, yes, no) => node("if", [test, yes, no].map(t)),
            Term::Record(entries, _) => node("record", entries.iter().map(field)),
            Term::Select(record, label) => node("select", [t(record), self.1.of_label(*label).into()]),
            Term::Extend(record, entry, _) => node("with", [t(record), field(entry)]),
            Term::Restrict(record, _) | Term::Optional(record, _) | Term::ExtendInside(record, ..) => {
                node("not OCaml", [t(record)])
            }
            Term::Tag(tag, payload) => self.tag(*tag, payload.as_ref().map(t)),
            Term::Match(matched, arms) => node("match", [t(matched)].into_iter().chain(self.arms(arms))),
            Term::Cases(arms) => node("function", self.arms(arms)),
            Term::Tuple(parts) => node(if parts.is_empty() { "()" } else { "tuple" }, parts.iter().map(t)),
            Term::List(items) => list(items.iter().map(t)),
            Term::Cons(head, tail) => cons(t(head), t(tail)),
            Term::Binary(operator, lhs, rhs) => call(operator.spelling().into(), [lhs, rhs].map(t)),
            Term::Infix(operator, lhs, rhs) => call(t(operator), [lhs, rhs].map(t)),
            Term::Negate(head, inner) => {
                call(if *head == Head::Int { "~-" } else { "~-." }.into(), [t(inner)])
            }
            Term::Assert(claim) => node("assert", [t(claim)]),
            Term::Annotate(inner, ..) => node("typed", [t(inner)]),
        }
    }

    /// The value of a number, with any signs before it.
    fn number(&self, id: TermId) -> Option<Literal> {
        match self.0.term(id) {
            Term::Literal(own @ (Literal::Int(_) | Literal::Float(_))) => Some(own.clone()),
            Term::Negate(head, inner) => self.number(*inner).filter(|own| own.head() == *head)?.negated(),
            _ => None,
        }
    }

    fn tag(&self, tag: Tag, payload: Option<String>) -> String {
        node(&self.1.of_label(tag.label)[1..], payload)
    }

    fn arms(&self, arms: &[Arm]) -> Vec<String> {
        let terms = |arm: &Arm| arm.guard.into_iter().chain([arm.body]).map(|term| self.term(term));
        arms.iter()
            .map(|arm| node("arm", [self.pattern(arm.pattern)].into_iter().chain(terms(arm))))
            .collect()
    }

    fn pattern(&self, id: PatternId) -> String {
        let p = |id: &PatternId| self.pattern(*id);
        match self.0.pattern(id) {
            Pattern::Any => "_".into(),
            // With no declaration in sight, a capitalised word may be a name; the trees agree otherwise.
            Pattern::Name(binder) if binder.name.is_capitalised() => node(self.1.of_name(binder.name), []),
            Pattern::Name(binder) => name(self.1.of_name(binder.name)),
            Pattern::Literal(own) => literal(own),
            Pattern::Range(first, last) => {
                node("range", [first, last].map(|end| literal(&Literal::Char(*end))))
            }
            Pattern::Tag(tag, payload) => self.tag(*tag, payload.as_ref().map(p)),
            Pattern::Tuple(parts) => node(if parts.is_empty() { "()" } else { "tuple" }, parts.iter().map(p)),
            Pattern::List(items) => list(items.iter().map(p)),
            Pattern::Cons(head, tail) => cons(p(head), p(tail)),
            Pattern::Record(entries, _) => node(
                "record",
                entries.iter().map(|entry| node(self.1.of_label(entry.label), [p(&entry.value)])),
            ),
            Pattern::Or(sides) => {
                sides.iter().map(p).reduce(|left, right| node("or", [left, right])).unwrap()
            }
            Pattern::Default(inner, _) => node("not OCaml", [p(inner)]),
            Pattern::As(inner, own) => node("as", [inner, own].map(p)),
            Pattern::Annotate(inner, _) => node("typed", [p(inner)]),
        }
    }
}
