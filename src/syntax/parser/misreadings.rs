//! Warnings for text that rowsub reads in one way and OCaml in another.
//!
//! rowsub keeps its reading in these cases, because programs written for it depend on that. Each warning says how
//! to write what was meant.

use super::builder::Builder;
use crate::syntax::diagnostic::{Advice, ErrorKind, Problem, clip, quote};
use crate::syntax::left_out::LeftOut;
use crate::syntax::lexer::Lexer;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::source::Span;
use crate::syntax::term::{Group, Term, TermId};
use crate::syntax::token::Token;
use crate::syntax::window::{after_blank_line, in_column_one};

impl Builder<'_> {
    fn warn(&mut self, kind: ErrorKind, span: Span, message: &str, in_ocaml: &str, advice: Advice) {
        let problem = Problem::new(kind, span.of(self.tree.source), message);
        self.notes.warnings.push(*problem.fault(format!("OCaml would {in_ocaml}")).advise(advice));
    }

    /// Help that proposes to put some text in the place of a span.
    fn advice(&self, help: impl Into<String>, span: Span, replacement: impl Into<String>) -> Advice {
        Advice::new(help).edit(span.of(self.tree.source), replacement)
    }

    /// Help that proposes parentheses around a span.
    pub fn enclosing(&self, help: impl Into<String>, span: Span) -> Advice {
        self.advice(help, span, format!("({})", &self.text[span.range()]))
    }

    /// `let Some x = …` and `let x as y = …` define functions. `start` is the token of the defined name.
    pub fn check_defined_name(&mut self, start: usize, defined: PatternId, parameters: &[PatternId]) {
        let is_capitalised = self.is_capitalised(start) && !self.is_prelude;
        let is_pattern_in_ocaml = match parameters {
            [] => return self.check_capital(defined),
            [_] => is_capitalised,
            [.., word, _] if &self.text[self.tree.patterns[*word].span.range()] == "as" => true,
            _ => is_capitalised && self.is_capitalised(start + 1),
        };
        if is_pattern_in_ocaml {
            let span = self.tree.patterns[defined]
                .span
                .to(self.tree.patterns[parameters[parameters.len() - 1]].span);
            let message = format!("this defines a function named {}", quote(self.spelling(start)));
            let help =
                format!("to take a value apart, write `let ({}) = …`", clip(&self.text[span.range()], 60));
            self.warn(ErrorKind::Name, span, &message, "read a pattern here", self.enclosing(help, span));
        }
    }

    /// In `fun None -> …`, `None` is a name. OCaml accepts such text only if the word is a declared constructor.
    pub fn check_capital(&mut self, pattern: PatternId) {
        let Pattern::Name(binder) = *self.tree.pattern(pattern) else { return };
        if binder.name.is_capitalised()
            && !self.is_prelude
            && self.globals.declarer(self.names.tag(binder.name)).is_some()
        {
            let word = self.names.of_name(binder.name);
            let message = format!("{} is a name here, not a constructor, so it takes any value", quote(word));
            let help = format!("write `{word} for the constructor, or `_` for any value");
            let place = self.tree.pattern_place(pattern);
            let advice = Advice::new(help).edit(place, format!("`{word}")).edit(place, "_");
            self.warn(ErrorKind::Name, place.span, &message, "read a constructor here", advice);
        }
    }

    /// In `p.Lexing.line`, `Lexing` is a field. `label` is the token after a dot.
    pub fn check_label(&mut self, label: usize) {
        if self.is_qualifier(label) {
            let message = format!("{} is a field here, not a module", quote(self.spelling(label)));
            let help = "modules are left out of rowsub, and a field needs none before it";
            self.warn(
                ErrorKind::Name,
                self.span(label..label + 1),
                &message,
                "read a module's name here",
                self.advice(help, self.span(label..label + 2), ""),
            );
        }
    }

    /// `<-` is `<` and a sign, as in `x<-1`. But `r.n <- 5`, with a space after the arrow, is plainly an assignment.
    pub fn check_assignment(&mut self, left: TermId, at: usize) {
        if self.spelling(at) != "<" || !self.is_glued(at + 1) || self.token(at + 1) != Token::Minus {
            return;
        }
        let is_place = matches!(self.tree.term(left), Term::Select(..) | Term::Infix(..));
        let (span, is_sign) = (self.span(at..at + 2), self.is_glued(at + 2));
        if is_place && !is_sign {
            self.leave_out(LeftOut::Mutation, span);
        } else if is_place || !is_sign {
            let help = "mutation is left out of rowsub; to compare with a negative number, write `< -`";
            self.warn(
                ErrorKind::Layout,
                span,
                "this is `<` and a minus sign",
                "read an assignment here",
                self.advice(help, span, "< -"),
            );
        }
    }

    /// `[fun x -> x; succ]` has two items. `at` is the token after the item.
    pub fn check_item(&mut self, item: TermId, at: usize) {
        if self.notes.open_end == at && self.token(at) == Token::Semi && self.token(at + 1) != Token::RBracket
        {
            let in_ocaml = "take the rest of the list into the `fun`, `let` or `match` before it";
            let help = "put the item before it in parentheses";
            self.warn(
                ErrorKind::Layout,
                self.span(at..at + 1),
                "this `;` ends an item of the list",
                in_ocaml,
                self.enclosing(help, self.tree.terms[item].span),
            );
        }
    }

    /// `{x = 1, y}` has two fields, and `{x = 1, 2}` is refused. `comma` is the token after a field's value.
    pub fn check_field(&mut self, comma: usize) {
        if self.token(comma) != Token::Comma
            || matches!(self.ahead(comma + 1), Token::RBrace | Token::Dot | Token::End)
        {
            return;
        }
        let mut last = comma;
        while self.token(last + 1).is_name() && self.ahead(last + 2) == Token::Comma {
            last += 2;
        }
        let (span, help) =
            (self.span(comma..comma + 1), "put a tuple in parentheses, and write `;` between fields");
        let message = "inside braces, a comma separates fields";
        match (self.ahead(last + 1), self.ahead(last + 2)) {
            (Token::RBrace, _)
            | (_, Token::Equals | Token::Colon | Token::Question | Token::Dot | Token::End) => {}
            (word, Token::Semi | Token::RBrace) if word.is_name() => {
                self.warn(ErrorKind::Layout, span, message, "read a tuple here", Advice::new(help))
            }
            _ => self.reject(self.problem(span, message).fault("but no field follows").help(help.to_owned())),
        }
    }

    /// A definition ends before a line that starts in column 1, where OCaml would read on. That is how rowsub's own
    /// scripts are written, so there is a warning only on a sign that the line was meant to go on:
    ///
    /// - It starts with `-`.
    /// - It looks like an argument, does not use the defined name, and the definition turns out to be a function that
    ///   is not written as one, as in `let total = List.length⏎[1; 2]`.
    ///
    /// `next` is the token after the definition.
    pub fn check_next_line(&mut self, group: &Group, next: usize) {
        let Some(&lexeme) = self.lexemes.get(next).filter(|&&own| in_column_one(self.text, own)) else {
            return;
        };
        let is_minus = matches!(lexeme.token, Token::Minus | Token::MinusDot);
        if !(is_minus || self.in_term(next).is_argument())
            || after_blank_line(self.text, self.lexemes[next - 1], lexeme)
        {
            return;
        }
        let Some(&(pattern, term)) = group.definitions.last() else { return };
        let line = self.text[lexeme.span.start as usize..].lines().next().unwrap_or_default();
        let mut words = Lexer::new(line, 0).map(|word| &line[word.span.range()]);
        let is_argument = matches!(self.tree.term(term), Term::Name(..) | Term::Select(..) | Term::App(..))
            && (lexeme.token != Token::Name
                || self.text[..self.tree.terms[term].span.start as usize].ends_with('\n')
                || words.clone().count() == 1)
            && words.all(|word| word != &self.text[self.tree.patterns[pattern].span.range()]);
        if is_minus || is_argument {
            let help = "indent this line to go on with the definition, or end the definition with `;;`";
            let message = "the definition ends before this line, which starts in column 1";
            let (start, end) = (lexeme.span.of(self.tree.source).start(), self.lexemes[next - 1].span.end);
            let advice =
                Advice::new(help).edit(start, "  ").edit(Span { start: end, end }.of(self.tree.source), ";;");
            self.warn(ErrorKind::Layout, lexeme.span, message, "read this as part of the definition", advice);
            self.notes.if_function = self.notes.warnings.pop_if(|_| !is_minus);
        }
    }
}
