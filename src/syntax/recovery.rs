//! Finds the end of a statement that has a syntax error, so that it gets one error and checking goes on after it.
//!
//! The parser has given up, so this only follows what is open: brackets, `begin … end`, `struct … end`,
//! `do … done` and `let … in`. The statement ends where the next one can start with nothing open. If something is
//! never closed, it ends at the first line that looks like the start of another.

use super::lexer::Lexer;
use super::source::Span;
use super::token::{Lexeme, Token};
use super::window::{Layout, Window, in_column_one, is_command, is_wall};

#[derive(Clone, Copy, PartialEq)]
enum Open {
    /// With the token that closes it.
    Bracket(Token),
    /// `begin` or `do`.
    Group,
    /// `struct`, `sig` or `object`. Definitions and `;;` may stand inside.
    Block,
    /// A `let` that is waiting for its `in`, with its index.
    Let(usize),
}

/// What was found besides the statement's end.
#[derive(Default)]
pub struct Recovery {
    /// The names that it defines after `and` or `external`.
    pub names: Vec<Span>,
    /// How many tokens were read past its end, and so will be read again.
    pub rescanned: usize,
    /// Whether the search reached the end of the text, so that more text could move the statement's end.
    pub reached_end: bool,
    /// Whether the text ends inside `struct`, `begin` or the like.
    pub is_unclosed: bool,
}

/// OCaml's keywords that something must follow. The lexer gives them as names.
const EXPECT_MORE: [&str; 14] = [
    "module", "open", "include", "external", "class", "val", "functor", "try", "while", "for", "to",
    "downto", "do", "lazy",
];

impl Window {
    /// Makes the window hold just the statement at `start`, whose error is at the offset `error`.
    pub fn recover(
        &mut self,
        text: &str,
        start: usize,
        error: u32,
        layout: Layout,
        is_bound: &dyn Fn(&str) -> bool,
    ) -> Recovery {
        let (mut lexer, mut recovery) = (Lexer::new(text, start), Recovery::default());
        let (mut open, mut blocks, mut first_line) = (Vec::new(), 0, None);
        let (mut lexemes, mut may_end, mut has_terms): (Vec<Lexeme>, _, _) = (Vec::new(), false, true);
        let wall = loop {
            let (next, last) = (lexer.significant(), lexemes.last().copied());
            let is_label = last.is_some_and(|last| last.token == Token::Dot);
            let word = Some(&text[next.span.range()])
                .filter(|word| next.token.is_word() && !is_label && !is_bound(word));
            let (word, is_later) = (word.unwrap_or_default(), last.is_some() && next.span.start >= error);
            let starts_line = last.is_some()
                && in_column_one(text, next)
                && next.token.may_begin_statement()
                && !matches!(word, "end" | "do" | "done" | "to" | "downto");
            let starts_item = matches!(
                word,
                "let" | "type" | "exception" | "module" | "open" | "include" | "external" | "class" | "val"
            );
            let is_other_line = starts_line && (next.span.start > error || (is_later && starts_item));
            if next.token == Token::End
                || (last.is_some() && in_column_one(text, next) && is_command(text, next))
                || (starts_line && layout == Layout::Eager)
                || (blocks == 0 && next.token == Token::SemiSemi)
                || (blocks == 0 && starts_line && last.is_some_and(|last| is_wall(text, last, next, layout)))
                || (blocks == 0 && is_later && starts_item && (may_end || (word == "let" && !has_terms)))
                || (open.is_empty() && is_other_line && may_end)
            {
                break next;
            }
            if is_other_line && last.is_some_and(|last| last.token != Token::In) {
                first_line.get_or_insert(lexemes.len());
            }
            let mut close = |is_it: &dyn Fn(Open) -> bool| {
                // Only what is near is searched, so that a long run of stray closers takes linear time.
                let index = open
                    .iter()
                    .rev()
                    .take(64)
                    .position(|&own| is_it(own))
                    .map(|depth| open.len() - 1 - depth);
                index.inspect(|&index| {
                    blocks -= open.drain(index..).filter(|&own| own == Open::Block).count()
                });
            };
            match word {
                _ if next.token.is_closer() => close(&|own| own == Open::Bracket(next.token)),
                _ if let Some(closer) = next.token.closer() => open.push(Open::Bracket(closer)),
                "end" | "done" => close(&|own| matches!(own, Open::Group | Open::Block)),
                "begin" | "do" => open.push(Open::Group),
                "struct" | "sig" | "object" if lexer.clone().significant().token != Token::Equals => {
                    open.push(Open::Block);
                    blocks += 1;
                }
                // Inside a block, a `let` may be a definition, with no `in`; the block's `end` is enough there.
                "let" if last.is_some() && blocks == 0 => open.push(Open::Let(lexemes.len())),
                "in" => drop(open.pop_if(|own| matches!(own, Open::Let(_)))),
                "type" | "exception" | "external" if last.is_none() => has_terms = false,
                _ => {}
            }
            let follows = |wanted| last.is_some_and(|last| &text[last.span.range()] == wanted);
            let is_defined = if has_terms {
                follows("and") && lexemes[0].token == Token::Let
            } else {
                follows("external")
            };
            recovery
                .names
                .extend((is_defined && open.is_empty() && next.token == Token::Name).then_some(next.span));
            may_end = !EXPECT_MORE.contains(&word)
                && (next.token.ends_phrase()
                    || is_label
                    || matches!(next.token, Token::EndWord | Token::Stray | Token::OpenStr));
            lexemes.push(next);
        };
        // A `let` in column 1 that never got its `in` was the next definition.
        let definition = open.iter().find_map(|&own| match own {
            Open::Let(index) if in_column_one(text, lexemes[index]) => Some(index),
            _ => None,
        });
        let length = definition.or(first_line.filter(|_| !open.is_empty())).unwrap_or(lexemes.len());
        recovery.rescanned = lexemes.len() - length;
        recovery.reached_end = wall.token == Token::End;
        recovery.is_unclosed =
            recovery.reached_end && open.iter().any(|own| matches!(own, Open::Group | Open::Block));
        (self.tokens, self.wall) = (lexemes.iter().map(|lexeme| lexeme.token).collect(), Some(wall));
        self.lexemes = lexemes;
        self.cut(length);
        recovery.names.retain(|name| self.wall.is_none_or(|wall| name.start < wall.span.start));
        recovery
    }
}
