//! Tells which left-out feature of OCaml a statement with a syntax error is written in, if any.
//!
//! The grammar has no rules for these features. They are recognised by their signs: a word anywhere in the
//! statement, or the tokens round the place where parsing failed.

use super::diagnostic::{ErrorKind, Problem};
use super::hints::Slip;
use super::left_out::LeftOut;
use super::token::Token::*;

impl Slip<'_> {
    /// A word up to the failure is the best sign, then the failure itself, and then a later keyword.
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
        let after_parenthesis = self.text[first.span.end as usize..].trim_start_matches(' ');
        let operator = after_parenthesis.split([')', ' ', '\n']).next().filter(|_| first.token == LParen);
        if operator.is_some_and(|own| {
            own.chars().all(super::operator::is_symbol) && (own.contains("//") || own.contains("/*"))
        }) && after_parenthesis[operator?.len()..].trim_start_matches(' ').starts_with(')')
        {
            return Some(LeftOut::CommentOperators.problem(ErrorKind::Syntax, first.span.of(self.source)));
        }
        let is_label = matches!(self.token(offset - 1), Dot | Lambda)
            || matches!(self.token(offset + 1), Equals | Colon);
        if first.token != Name || is_label || (self.is_bound)(word) {
            return None;
        }
        let is_module = word.starts_with(char::is_uppercase) && self.token(offset + 1) == Dot;
        let member = self.lexeme(offset + 2).filter(|member| is_module && member.token.is_name());
        let span = first.span.to(member.unwrap_or(first).span);
        let name = &self.text[span.range()];
        Some(LeftOut::of_name(name)?.problem_with(name, ErrorKind::Syntax, span.of(self.source)))
    }

    fn sign_at_failure(&self) -> Option<LeftOut> {
        let wants = |token| self.failure.expected.contains(token);
        let is_near = |token| (-2..=0).find(|&offset| self.token(offset) == token);
        let is_declaration = self.lexemes.first().is_some_and(|first| first.token == Type);
        let in_variant_type = self.open_bracket().is_some_and(|open| open.token == LBracket)
            && self.lexemes.iter().any(|own| own.token == Colon || own.token == Type)
            && !self.after_term
            && !wants(AnyTerm);
        let in_code = self.after_term || wants(AnyTerm) || wants(Equals) || wants(Arrow) || wants(AnyPattern);
        Some(match (self.token(-1), self.spelling(0), self.token(1)) {
            (End, "#", Name) => LeftOut::Directives,
            (_, "#", Name) if wants(AnyPattern) => LeftOut::VariantBounds,
            (_, "#", _) if self.after_term => LeftOut::Objects,
            (LBrace, "<" | "<>", _) => LeftOut::Objects,
            (_, "<" | "<>" | "#", _) if wants(AnyType) => LeftOut::Objects,
            (_, "%", _)
                if !self.after_term && (self.token(-1).is_word() || self.token(-1).closer().is_some()) =>
            {
                LeftOut::Extensions
            }
            (_, ":", Equals) | (Colon, "=", _) if !is_declaration => LeftOut::Mutation,
            (LBracket, "|" | "||", _) if wants(AnyTerm) || wants(AnyPattern) => LeftOut::Arrays,
            (Dot, "(" | "{", _) if self.spelling(-2).starts_with(char::is_uppercase) => LeftOut::Modules,
            (Dot, "(" | "{" | "%" | "!" | "@" | "$" | "?", _) => LeftOut::Arrays,
            (_, "~", _) | (_, "?", LParen) => LeftOut::Labels,
            _ if self.token(0) == FieldVar && in_code => LeftOut::Labels,
            (Name | FieldVar, ":", _)
                if !self.after_term && matches!(self.token(-2), Colon | Arrow | Equals | LParen | Of) =>
            {
                LeftOut::Labels
            }
            (TypeVar, ".", _) | (TypeVar, _, Dot | TypeVar) if self.token(0) != Name => {
                LeftOut::PolymorphicParameters
            }
            (Arrow, ".", _) => LeftOut::Gadts,
            (Type | And, "_", _) | (LParen | Comma, "_", _) if is_declaration => LeftOut::Gadts,
            _ if is_declaration && self.spelling(-1) == "_" => LeftOut::Gadts,
            _ if is_near(Type).is_some_and(|at| matches!(self.token(at - 1), LParen | Colon)) => {
                LeftOut::Gadts
            }
            _ if is_near(Exception).is_some_and(|at| matches!(self.token(at - 1), Bar | With | LParen)) => {
                LeftOut::Handlers
            }
            (_, "+", Equals) | (_, ".", Dot) if is_declaration => LeftOut::ExtensibleVariants,
            (LParen, "::", RParen) | (Bar, "[", RBracket) if is_declaration || self.token(0) == Cons => {
                LeftOut::ListConstructors
            }
            (_, "<" | ">" | "<>", _) if in_variant_type => LeftOut::VariantBounds,
            (LBracket | Bar, ..) if in_variant_type && matches!(self.token(0), Name | TypeVar) => {
                LeftOut::VariantBounds
            }
            _ if wants(Else)
                && (matches!(self.token(0), End | Semi | In | Bar | Let | And | With | Type | EndWord)
                    || self.token(0).is_closer()) =>
            {
                LeftOut::MissingElse
            }
            (_, ";", next) if self.after_term && next != End && !wants(RBrace) && !wants(RBracket) => {
                LeftOut::Sequences
            }
            _ => return None,
        })
    }
}
