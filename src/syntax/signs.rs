//! Tells which left-out feature of OCaml a statement with a syntax error is written in, if any.
//!
//! The grammar has no rules for these features. They are recognised by their signs: a word anywhere in the
//! statement, or the tokens round the place where parsing failed.

use super::diagnostic::{ErrorKind, Problem};
use super::hints::Slip;
use super::left_out::LeftOut;
use super::operator::is_symbol;
use super::token::Token::*;

impl Slip<'_> {
    /// Looks first for a left-out name up to the failure, then at the tokens round the failure, and then for a
    /// keyword after it.
    pub fn left_out(&self) -> Option<Box<Problem>> {
        let (before, all) = (self.failure.at as isize, self.lexemes.len() as isize);
        let at_failure =
            || Some(self.sign_at_failure()?.problem(ErrorKind::Syntax, self.span().of(self.source)));
        let mut later =
            (1..all - before).filter(|&offset| LeftOut::of_keyword(self.spelling(offset)).is_some());
        (-before..=0)
            .find_map(|offset| self.word_sign(offset))
            .or_else(at_failure)
            .or_else(|| later.find_map(|offset| self.word_sign(offset)))
    }

    /// The sign at `offset` tokens from the failure, if that is a name such as `while`, `ref` or `Hashtbl.add`.
    fn word_sign(&self, offset: isize) -> Option<Box<Problem>> {
        let (first, word) = (self.lexeme(offset)?, self.spelling(offset));
        let problem = |what: LeftOut| what.problem(ErrorKind::Syntax, first.span.of(self.source));
        if first.token == LParen {
            return is_operator_with_comment(&self.text[first.span.end as usize..])
                .then(|| problem(LeftOut::CommentOperators));
        }
        let is_label = matches!(self.token(offset - 1), Dot | Lambda)
            || matches!(self.token(offset + 1), Equals | Colon);
        if first.token != Name || is_label || (self.is_bound)(word) {
            return None;
        }
        let span = match self
            .lexeme(offset + 2)
            .filter(|_| self.is_capitalised(offset) && self.token(offset + 1) == Dot)
        {
            Some(member) if member.token.is_name() => first.span.to(member.span),
            Some(_) if word != "Stdlib" => return Some(problem(LeftOut::Modules)),
            _ => first.span,
        };
        let name = &self.text[span.range()];
        Some(LeftOut::of_name(name)?.problem_with(name, ErrorKind::Syntax, span.of(self.source)))
    }

    fn is_capitalised(&self, offset: isize) -> bool {
        self.token(offset) == Name && self.spelling(offset).starts_with(char::is_uppercase)
    }

    fn sign_at_failure(&self) -> Option<LeftOut> {
        let is_declaration = self.lexemes.first().is_some_and(|first| first.token == Type);
        is_declaration.then(|| self.sign_in_declaration()).flatten().or_else(|| self.sign_anywhere())
    }

    /// Each row looks at the token before the failure, the text at it, and the token after it.
    fn sign_in_declaration(&self) -> Option<LeftOut> {
        Some(match (self.token(-1), self.spelling(0), self.token(1)) {
            // type (_, _) t
            (_, "_", _) => LeftOut::Gadts,
            // type _ t
            _ if self.spelling(-1) == "_" => LeftOut::Gadts,
            // type t += A, type t = ..
            (_, "+", Equals) | (_, ".", Dot) => LeftOut::ExtensibleVariants,
            // type t = F(M).t
            (_, "(", _) if self.is_capitalised(-1) => LeftOut::Modules,
            // type t = true | () | []
            (_, "true" | "false", _) | (LParen, ")", _) | (Bar, "[" | "(", _) => LeftOut::BuiltInConstructors,
            _ => return None,
        })
    }

    fn sign_anywhere(&self) -> Option<LeftOut> {
        let (wants, found) = (|token| self.failure.expected.contains(token), self.token(0));
        // The token before the nearest one of a kind, which the parser may have taken for a name.
        let before =
            |token| (-2..=0).find(|&offset| self.token(offset) == token).map(|offset| self.token(offset - 1));
        let in_term = self.after_term || wants(AnyTerm) || wants(AnyPattern);
        let in_variant_type = !in_term
            && self.open_bracket().is_some_and(|open| open.token == LBracket)
            && self.lexemes.iter().any(|own| matches!(own.token, Colon | Type));
        let ends_branch = !matches!(found, Stray | Fun | Lambda | If | Match | Function | Dot);
        Some(match (self.token(-1), self.spelling(0), self.token(1)) {
            // #use "a.ml", # 1 "a.ml"
            (End, "#", Name | Int) | (_, "#", Int) => LeftOut::Directives,
            // function #t -> …
            (_, "#", Name) if wants(AnyPattern) => LeftOut::VariantBounds,
            // o#m, {< >}
            (_, "#", Name) | (LBrace, "<" | "<>", _) => LeftOut::Objects,
            // type t = < m : int >
            (_, "<" | "<>", _) if wants(AnyType) => LeftOut::Objects,
            // let%lwt, [%name]
            (opener, "%", _) if !self.after_term && (opener.is_word() || opener.closer().is_some()) => {
                LeftOut::Extensions
            }
            // r := 1
            (_, ":", Equals) | (Colon, "=", _)
                if self.after_term || matches!(self.token(-1), Colon | LParen) =>
            {
                LeftOut::Mutation
            }
            // [| 1 |]
            (LBracket, "|" | "||", _) if in_term => LeftOut::Arrays,
            // a.(0), a.{0}
            (Dot, "(" | "{" | "%" | "!" | "@" | "$", _) | (Dot, "?", LParen | LBrace | LBracket) => {
                LeftOut::Arrays
            }
            // function Float.FP_zero -> …
            (_, ".", _) if self.is_capitalised(-1) => LeftOut::Modules,
            // r.x ?y is `?` with a space missing, more likely than an optional argument.
            _ if self.lacks_space_after_default() => return None,
            // f ~x, fun ?(x = 1) -> …, fun ?x -> …
            (_, "~", _) | (_, "?", LParen) | (FieldVar, ":", _) => LeftOut::Labels,
            _ if found == FieldVar && (in_term || wants(Equals) || wants(Arrow)) => LeftOut::Labels,
            // type t = x:int -> int
            (Name, ":", _)
                if !in_term && matches!(self.token(-2), Colon | Arrow | Equals | LParen | Of | Dot) =>
            {
                LeftOut::Labels
            }
            // (f : 'a. 'a), (f : 'a 'b. 'a)
            (TypeVar, ".", _) => LeftOut::PolymorphicParameters,
            (TypeVar, _, Dot | TypeVar) if found == TypeVar => LeftOut::PolymorphicParameters,
            // function _ -> .
            (Arrow, ".", _) => LeftOut::Gadts,
            // fun (type a) -> …, let f : type a. …
            _ if matches!(before(Type), Some(LParen | Colon)) => LeftOut::Gadts,
            // | exception E -> …
            _ if matches!(before(Exception), Some(Bar | With | LParen | Comma)) => LeftOut::Handlers,
            // (::) (1, [])
            (LParen, "::", RParen) => LeftOut::BuiltInConstructors,
            // [> `A], [t | `B]
            (_, "<" | ">" | "<>", _) if in_variant_type => LeftOut::VariantBounds,
            (LBracket | Bar, ..) if in_variant_type && matches!(found, Name | TypeVar) => {
                LeftOut::VariantBounds
            }
            _ if wants(Else) && ends_branch => LeftOut::MissingElse,
            (_, ";", _) if self.after_term && !wants(Semi) => LeftOut::Sequences,
            _ => return None,
        })
    }
}

/// Whether the text after a `(` is an operator such as `//` and then `)`. The lexer has taken that for a comment.
fn is_operator_with_comment(text: &str) -> bool {
    let text = text.trim_start_matches(' ');
    let (operator, rest) = text.split_at(text.len() - text.trim_start_matches(is_symbol).len());
    (operator.contains("//") || operator.contains("/*")) && rest.trim_start_matches(' ').starts_with(')')
}
