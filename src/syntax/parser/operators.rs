//! Recognises operators among the tokens.
//!
//! OCaml takes a whole run of symbols as one operator, while the lexer gives the run as several tokens. That lets
//! `x<-1` and `a*-1` keep their meaning as an operator and a negative number, unless the user has defined the run.

use super::builder::Builder;
use crate::syntax::names::Name;
use crate::syntax::operator::{Fixity, Operator, is_symbol, name_of};
use crate::syntax::source::Span;
use crate::syntax::token::{Token, TokenSet};

#[derive(Clone, Copy)]
pub enum Infix {
    Cons,
    Builtin(Operator),
    /// A function of the prelude or of the user's, with the operator's place.
    Named(Name, Span),
}

/// The most tokens in one operator. It is far more than any needs, and keeps a long run of symbols linear.
const LONGEST: usize = 64;
/// The tokens that an operator can start with.
const SYMBOLIC: TokenSet = {
    use Token::*;
    TokenSet::of(&[Operator, Minus, MinusDot, Star, LessEq, EqEq, Equals, Bar, Wedge, Arrow, Stray])
};

/// Each of these gives an operator, and the index of the token after it.
impl<'a> Builder<'a> {
    /// The infix operator at a token.
    #[inline]
    pub fn infix(&mut self, at: usize) -> Option<(Infix, Fixity, usize)> {
        let (symbols, end) = match self.continuation(at) {
            Token::Cons => return Some((Infix::Cons, Fixity::CONS, at + 1)),
            Token::InfixWord => (self.spelling(at), at + 1),
            token if SYMBOLIC.contains(token) => self.symbols(at),
            _ => return None,
        };
        let is_defined = self.notes.has_operators && self.is_bound(&name_of(symbols));
        let first = self.spelling(at);
        let (spelling, end) = match symbols.strip_prefix(first)? {
            rest if !is_defined && matches!(rest, "" | "-" | "-." | "--") => (first, at + 1),
            _ => (symbols, end),
        };
        match Operator::spelled(spelling) {
            Some(own) if !is_defined => Some((Infix::Builtin(own), Fixity::of(own.spelling()), end)),
            _ if matches!(spelling, "|" | "->")
                || (spelling != "!=" && spelling.starts_with(['!', '~', '?'])) =>
            {
                None
            }
            _ => Some((
                Infix::Named(self.names.name(&name_of(spelling)), self.span(at..end)),
                Fixity::of(spelling),
                end,
            )),
        }
    }

    /// The prefix operator at a token, such as `~-` or `!!`.
    #[inline]
    pub fn prefix(&self, at: usize) -> Option<(&'a str, usize)> {
        let (symbols, end) = (self.token(at) == Token::Stray).then(|| self.symbols(at))?;
        (symbols.starts_with('!') || (symbols.starts_with(['~', '?']) && symbols.len() > 1))
            .then_some((symbols, end))
    }

    /// The binding operator at a token, such as `let*` or `and+`.
    #[inline]
    pub fn binding_operator(&self, at: usize) -> Option<(&'a str, usize)> {
        if !matches!(self.token(at), Token::Let | Token::And) || !self.is_glued(at + 1) {
            return None;
        }
        let (symbols, end) = self.symbols(at + 1);
        let is_negative_pattern = symbols == "-" && self.is_glued(end) && self.token(end) == Token::Int;
        (symbols.starts_with(|c| "$&*+-/=>@^|<".contains(c)) && !is_negative_pattern)
            .then(|| (&self.text[self.span(at..end).range()], end))
    }

    /// The name of the operator in parentheses at a token, such as `(+)`, `(mod)` or `( let* )`.
    pub fn operator_name(&mut self, open: usize) -> Option<(Name, usize)> {
        let (spelling, end) = match self.in_term(open + 1) {
            _ if self.token(open) != Token::LParen => return None,
            Token::InfixWord => (self.spelling(open + 1), open + 2),
            token if SYMBOLIC.contains(token) => self.symbols(open + 1),
            _ => self.binding_operator(open + 1)?,
        };
        let is_operator = !matches!(spelling, "" | "|" | "~" | "?" | "->");
        (is_operator && self.ahead(end) == Token::RParen)
            .then(|| (self.names.name(&name_of(spelling)), end + 1))
    }

    /// The run of symbols that starts at a token.
    #[inline]
    fn symbols(&self, at: usize) -> (&'a str, usize) {
        let is_in_run = |index| {
            (if index == at { at < self.lexemes.len() } else { self.is_glued(index) })
                && self.spelling(index).chars().all(is_symbol)
        };
        let end = (at..at + LONGEST).find(|&index| !is_in_run(index)).unwrap_or(at + LONGEST);
        (&self.text[self.span(at..end).range()], end)
    }
}
