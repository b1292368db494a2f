//! Terms and patterns to text, on one line, spelled as in the paper: `(λr. r with {y = 2}) {x = 1}`.

use super::constructor::Head;
use super::diagnostic::clip;
use super::literal::Literal;
use super::names::Names;
use super::operator::{self, Fixity};
use super::pattern::{Pattern, PatternId, Tag};
use super::print_type::print_type;
use super::term::{Arm, Braces, Group, Others, Term, TermId, Tree};
use super::written::{Entry, WrittenId};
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
const NEGATION: u16 = Fixity::TIGHTEST + 2;
const UPDATE: u16 = NEGATION + 1;
const DEFAULT: u16 = NEGATION + 2;
const APPLICATION: u16 = NEGATION + 3;
const ATOM: u16 = NEGATION + 4;

impl<'a> TermPrinter<'a> {
    pub fn new(tree: &'a Tree, names: &'a Names, room: usize) -> Self {
        Self { tree, names, room, depth: 0, out: String::new() }
    }

    pub fn term(mut self, term: TermId) -> String {
        self.print(term, OPEN);
        clip(&self.out, self.room)
    }

    fn text(&mut self, text: &str) {
        self.out.push_str(text);
    }

    /// How an operator is spelled, with its operands; none for any other term.
    fn operation(&self, term: &Term) -> Option<(&'a str, TermId, TermId)> {
        match *term {
            Term::Binary(operator, lhs, rhs) => Some((operator.spelling(), lhs, rhs)),
            Term::Cons(lhs, rhs) => Some(("::", lhs, rhs)),
            Term::Infix(name, lhs, rhs) if let Term::Name(name, _) = *self.tree.term(name) => {
                Some((operator::in_name(self.names.of_name(name)).filter(|&own| own != ".[]")?, lhs, rhs))
            }
            _ => None,
        }
    }

    fn print(&mut self, id: TermId, context: u16) {
        let term = self.tree.term(id);
        let own = match term {
            _ if let Some((spelling, ..)) = self.operation(term) => Fixity::of(spelling).level,
            Term::Fun(..) | Term::Let(..) | Term::If(..) | Term::Match(..) | Term::Cases(_) => OPEN,
            Term::Negate(..) => NEGATION,
            Term::Extend(.., Braces::Fields) | Term::ExtendInside(..) | Term::Restrict(..) => UPDATE,
            Term::Optional(_, Entry { value: Some(_), .. }) => DEFAULT,
            Term::App(..) | Term::Tag(_, Some(_)) | Term::Assert(_) => APPLICATION,
            _ => ATOM,
        };
        self.nested(own < context, |printer| printer.bare(id));
    }

    fn nested(&mut self, parenthesised: bool, inner: impl FnOnce(&mut Self)) {
        if self.out.len() / 2 > self.room || self.depth > self.room / 4 {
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

    fn bare(&mut self, id: TermId) {
        let (tree, names) = (self.tree, self.names);
        match tree.term(id) {
            term if let Some((spelling, lhs, rhs)) = self.operation(term) => {
                let Fixity { level, right } = Fixity::of(spelling);
                let (left_level, right_level) = (level + u16::from(right), level + u16::from(!right));
                self.parts(&[("", lhs, left_level), (&format!(" {spelling} "), rhs, right_level)]);
            }
            Term::Infix(_, string, index) | Term::Binary(_, string, index) | Term::Cons(string, index) => {
                self.head(*string, ATOM);
                self.parts(&[(".[", *index, OPEN)]);
                self.text("]");
            }
            Term::Literal(literal) => self.text(&literal.text(self.room)),
            Term::Name(name, _) => self.text(names.of_name(*name)),
            Term::Fun(parameter, body) => {
                self.text("λ");
                self.nested(matches!(tree.pattern(*parameter), Pattern::Literal(_)), |printer| {
                    printer.pattern(*parameter, ATOM)
                });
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
            Term::Record(entries, others) => {
                let open = if *others == Others::Missing { "#{" } else { "{" };
                self.entries(open, entries, |printer, value| printer.print(value, OPEN))
            }
            Term::Optional(record, Entry { label, value: default, .. }) => {
                self.head(*record, ATOM);
                self.out.extend([if default.is_some() { "." } else { ".?" }, names.of_label(*label)]);
                default.inspect(|&default| self.parts(&[(" ? ", default, DEFAULT)]));
            }
            Term::Select(record, label) => {
                self.head(*record, ATOM);
                self.out.extend([".", names.of_label(*label)]);
            }
            Term::Extend(record, entry, Braces::Fields) => {
                self.print(*record, UPDATE);
                self.entries(" with {", &[*entry], |printer, value| printer.print(value, OPEN));
            }
            Term::Extend(record, entry, Braces::Whole) => {
                let (mut record, mut entries) = (*record, vec![*entry]);
                while let Term::Extend(inner, entry, _) = tree.term(record)
                    && tree.terms[record].span == tree.terms[id].span
                    && entries.len() < self.room
                {
                    record = *inner;
                    entries.insert(0, *entry);
                }
                let is_plain = matches!(tree.term(record), Term::Name(..) | Term::Record(..));
                self.parts(&[("{", record, if is_plain { ATOM } else { ATOM + 1 })]);
                self.entries(" with ", &entries, |printer, value| printer.print(value, OPEN));
            }
            Term::ExtendInside(record, path, value) => {
                self.print(*record, UPDATE);
                self.list([" with {", ".", " = "], path, |printer, step| {
                    printer.text(names.of_label(step.label))
                });
                self.print(*value, OPEN);
                self.text("}");
            }
            Term::Restrict(record, label) => {
                self.print(*record, UPDATE);
                self.out.extend([" without ", names.of_label(*label)]);
            }
            Term::Tag(tag, payload) => {
                self.tag(*tag);
                payload.inspect(|&payload| self.parts(&[(" ", payload, ATOM)]));
            }
            Term::Match(matched, arms) => {
                self.parts(&[("match ", *matched, OPEN + 1)]);
                self.arms(" with", arms);
            }
            Term::Cases(arms) => self.arms("function", arms),
            Term::Tuple(parts) => {
                self.list(["(", ", ", ")"], parts, |printer, part| printer.print(part, OPEN + 1))
            }
            Term::List(items) => {
                self.list(["[", "; ", "]"], items, |printer, item| printer.print(item, OPEN))
            }
            Term::Negate(head, operand) => {
                let is_plain =
                    *head == Head::Int || matches!(tree.term(*operand), Term::Literal(Literal::Float(_)));
                self.parts(&[(if is_plain { "-" } else { "-. " }, *operand, UPDATE)])
            }
            Term::Assert(claim) => self.parts(&[("assert ", *claim, ATOM)]),
            Term::Annotate(inner, written, _) => {
                self.parts(&[("(", *inner, OPEN)]);
                self.annotation(*written);
            }
        }
    }

    /// A tag that something follows would take that as its payload, and a number would take a dot.
    fn head(&mut self, id: TermId, context: u16) {
        let is_greedy = match self.tree.term(id) {
            Term::Literal(literal) => context == ATOM && literal.negated().is_some(),
            term => matches!(term, Term::Tag(_, None)),
        };
        self.print(id, if is_greedy { ATOM + 1 } else { context });
    }

    fn tag(&mut self, tag: Tag) {
        self.text(&self.names.of_label(tag.label)[usize::from(tag.is_bare)..]);
    }

    fn annotation(&mut self, written: WrittenId) {
        self.out.extend([" : ", &clip(&print_type(&self.tree.types, written, self.names), self.room), ")"]);
    }

    fn arms(&mut self, before: &str, arms: &[Arm]) {
        self.text(before);
        for (index, arm) in arms.iter().enumerate().take(self.room) {
            self.text(" | ");
            self.pattern(arm.pattern, OPEN);
            arm.guard.inspect(|&guard| self.parts(&[(" when ", guard, OPEN + 1)]));
            // An open term could end in a `match`, which would take the arms after it.
            self.parts(&[(" -> ", arm.body, if index + 1 == arms.len() { OPEN } else { OPEN + 1 })]);
        }
    }

    fn definitions(&mut self, group: &Group) {
        self.text(if group.recursive { "let rec " } else { "let " });
        for (index, &(pattern, term)) in group.definitions.iter().enumerate().take(self.room) {
            self.text(if index == 0 { "" } else { " and " });
            self.pattern(pattern, ATOM);
            self.parts(&[(" = ", term, OPEN)]);
        }
    }

    fn pattern(&mut self, id: PatternId, context: u16) {
        let (pattern, cons) = (self.tree.pattern(id), Fixity::CONS.level);
        let own = match pattern {
            Pattern::As(..) | Pattern::Or(_) => OPEN,
            Pattern::Cons(..) => cons,
            Pattern::Tag(_, Some(_)) | Pattern::Range(..) => APPLICATION,
            Pattern::Literal(literal) if literal.text(0).starts_with('-') => APPLICATION,
            _ => ATOM,
        };
        self.nested(own < context, |printer| match pattern {
            Pattern::Name(binder) => printer.text(printer.names.of_name(binder.name)),
            Pattern::Any => printer.text("_"),
            Pattern::Literal(literal) => printer.text(&literal.text(printer.room)),
            Pattern::Range(first, last) => {
                printer.text(&[first, last].map(|&end| Literal::Char(end).text(1)).join(".."))
            }
            Pattern::Tag(tag, payload) => {
                printer.tag(*tag);
                printer.list(
                    [if payload.is_some() { " " } else { "" }, "", ""],
                    payload.as_slice(),
                    |printer, payload| printer.pattern(payload, ATOM),
                );
            }
            Pattern::Tuple(parts) => {
                printer.list(["(", ", ", ")"], parts, |printer, part| printer.pattern(part, OPEN + 1))
            }
            Pattern::List(items) => {
                printer.list(["[", "; ", "]"], items, |printer, item| printer.pattern(item, OPEN))
            }
            Pattern::Or(parts) => {
                printer.list(["", " | ", ""], parts, |printer, part| printer.pattern(part, OPEN + 1))
            }
            Pattern::As(inner, name) => {
                printer.list(["", " as ", ""], &[*inner, *name], |printer, part| printer.pattern(part, OPEN))
            }
            Pattern::Cons(head, tail) => {
                printer.pattern(*head, cons + 1);
                printer.text(" :: ");
                printer.pattern(*tail, cons);
            }
            Pattern::Record(entries, rest) => {
                printer.entries("{", entries, |printer, value| printer.pattern(value, OPEN));
                if let Some(rest) = rest {
                    // The rest goes before the closing brace.
                    printer.out.pop();
                    printer.list(
                        [if entries.is_empty() { ".." } else { "; .." }, "", "}"],
                        &[*rest],
                        |printer, rest| printer.pattern(rest, ATOM),
                    );
                }
            }
            Pattern::Default(name, default) => {
                printer.pattern(*name, ATOM);
                printer.parts(&[(" ? ", *default, OPEN)]);
            }
            Pattern::Annotate(inner, written) => {
                printer.text("(");
                printer.pattern(*inner, OPEN);
                printer.annotation(*written);
            }
        });
    }

    fn list<T: Copy>(
        &mut self,
        [open, separator, close]: [&str; 3],
        items: &[T],
        print: impl Fn(&mut Self, T),
    ) {
        self.text(open);
        for (index, &item) in items.iter().enumerate().take(self.room) {
            self.text(if index == 0 { "" } else { separator });
            print(self, item);
        }
        self.text(close);
    }

    fn entries<T: Copy>(&mut self, open: &str, entries: &[Entry<T>], value: fn(&mut Self, T)) {
        self.list([open, "; ", "}"], entries, |printer, entry| {
            printer.out.extend([printer.names.of_label(entry.label), " = "]);
            value(printer, entry.value);
        });
    }
}
