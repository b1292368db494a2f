//! Terms to text, on one line, spelled as in the paper: `(λr. r with {y = 2}) {x = 1}`.

use super::diagnostic::clip;
use super::lexer::escape;
use super::names::Names;
use super::print_type::print_type;
use super::term::{Arm, Entry, Group, Pattern, PatternId, Term, TermId, Tree};
use crate::base::limits::deep;

/// Prints at most about `room` characters, in time that depends on `room` alone.
pub struct TermPrinter<'a> {
    tree: &'a Tree,
    names: &'a Names,
    room: usize,
    depth: usize,
    out: String,
}

/// Precedences besides those of the operators, which lie between `OPEN` and `NEGATION`.
const OPEN: u16 = 0;
const NEGATION: u16 = 10;
const UPDATE: u16 = 11;
const APPLICATION: u16 = 12;
const ATOM: u16 = 13;

impl<'a> TermPrinter<'a> {
    pub fn new(tree: &'a Tree, names: &'a Names, room: usize) -> Self {
        Self { tree, names, room, depth: 0, out: String::new() }
    }

    pub fn term(mut self, term: TermId) -> String {
        self.print(term, OPEN);
        clip(&self.out, self.room)
    }

    fn is_full(&self) -> bool {
        self.out.len() / 2 > self.room
    }

    fn text(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn print(&mut self, id: TermId, context: u16) {
        let term = self.tree.term(id);
        let own = match term {
            Term::Fun(..) | Term::Let(..) | Term::If(..) | Term::Match(..) => OPEN,
            Term::Binary(operator, ..) => operator.precedence(),
            Term::Negate(_) => NEGATION,
            Term::Extend(..) | Term::Restrict(..) => UPDATE,
            Term::App(..) | Term::Tag(_, Some(_)) => APPLICATION,
            _ => ATOM,
        };
        self.nested(own < context, |printer| printer.bare(term));
    }

    fn nested(&mut self, parenthesised: bool, inner: impl FnOnce(&mut Self)) {
        if self.is_full() || self.depth > self.room / 4 {
            return self.text("…");
        }
        self.depth += 1;
        self.out.extend(parenthesised.then_some('('));
        deep(|| inner(self));
        self.out.extend(parenthesised.then_some(')'));
        self.depth -= 1;
    }

    /// Each part: some text, then a term.
    fn parts(&mut self, parts: &[(&str, TermId, u16)]) {
        for &(text, term, context) in parts {
            self.text(text);
            self.print(term, context);
        }
    }

    fn bare(&mut self, term: &Term) {
        let names = self.names;
        match term {
            Term::Int(value) => self.text(&value.to_string()),
            Term::Bool(value) => self.text(&value.to_string()),
            Term::Str(value) => escape(&clip(value, self.room), &mut self.out),
            Term::Name(name, _) => self.text(names.of_name(*name)),
            Term::Fun(parameter, body) => {
                self.text("λ");
                self.pattern(*parameter);
                self.parts(&[(". ", *body, OPEN)]);
            }
            Term::App(function, argument) => {
                self.head(*function, APPLICATION);
                self.parts(&[(" ", *argument, ATOM)]);
            }
            Term::Let(group, body) => {
                self.definitions(group);
                self.parts(&[(" in ", *body, OPEN)]);
            }
            Term::If(test, yes, no) => {
                self.parts(&[("if ", *test, OPEN), (" then ", *yes, OPEN), (" else ", *no, OPEN)])
            }
            Term::Record(entries) => self.entries(entries, |printer, value| printer.print(value, OPEN)),
            Term::Select(record, label) => {
                self.head(*record, ATOM);
                self.out.extend([".", names.of_label(*label)]);
            }
            Term::Extend(record, entry) => {
                self.print(*record, UPDATE);
                self.text(" with ");
                self.entries(&[*entry], |printer, value| printer.print(value, OPEN));
            }
            Term::Restrict(record, label) => {
                self.print(*record, UPDATE);
                self.out.extend([" without ", names.of_label(*label)]);
            }
            Term::Tag(tag, payload) => {
                self.text(names.of_label(*tag));
                payload.inspect(|&payload| self.parts(&[(" ", payload, ATOM)]));
            }
            Term::Match(scrutinee, arms) => {
                self.parts(&[("match ", *scrutinee, OPEN + 1)]);
                self.text(" with");
                self.arms(arms);
            }
            Term::Binary(operator, lhs, rhs) => {
                self.print(*lhs, operator.precedence());
                self.parts(&[(&format!(" {} ", operator.spelling()), *rhs, operator.precedence() + 1)]);
            }
            Term::Negate(operand) => self.parts(&[("-", *operand, UPDATE)]),
            Term::Annotate(inner, written) => {
                self.parts(&[("(", *inner, OPEN)]);
                self.out.extend([
                    " : ",
                    &clip(&print_type(&self.tree.types, *written, names), self.room),
                    ")",
                ]);
            }
        }
    }

    /// A bare tag that something follows would take that as its payload.
    fn head(&mut self, id: TermId, context: u16) {
        let is_tag = matches!(self.tree.term(id), Term::Tag(_, None));
        self.print(id, if is_tag { ATOM + 1 } else { context });
    }

    fn arms(&mut self, arms: &[Arm]) {
        for (index, arm) in arms.iter().enumerate().take(self.room) {
            self.text(" | ");
            self.text(arm.tag.map_or("", |tag| self.names.of_label(tag)));
            if let Some(pattern) = arm.pattern {
                self.text(if arm.tag.is_some() { " " } else { "" });
                self.pattern(pattern);
            }
            // An open term could end in a `match`, which would take the arms after it.
            self.parts(&[(" -> ", arm.body, if index + 1 == arms.len() { OPEN } else { OPEN + 1 })]);
        }
    }

    fn definitions(&mut self, group: &Group) {
        self.text(if group.recursive { "let rec " } else { "let " });
        for (index, &(pattern, term)) in group.definitions.iter().enumerate().take(self.room) {
            self.text(if index == 0 { "" } else { " and " });
            self.pattern(pattern);
            self.parts(&[(" = ", term, OPEN)]);
        }
    }

    fn pattern(&mut self, id: PatternId) {
        let tree = self.tree;
        self.nested(false, |printer| match tree.pattern(id) {
            Pattern::Name { name, .. } => printer.text(printer.names.of_name(*name)),
            Pattern::Record(entries) => printer.entries(entries, Self::pattern),
        });
    }

    fn entries<T: Copy>(&mut self, entries: &[Entry<T>], value: fn(&mut Self, T)) {
        self.text("{");
        for (index, entry) in entries.iter().enumerate().take(self.room) {
            self.out.extend([if index == 0 { "" } else { "; " }, self.names.of_label(entry.label), " = "]);
            value(self, entry.value);
        }
        self.text("}");
    }
}
