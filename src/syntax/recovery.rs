//! Finds the end of a statement that has a syntax error, so that it gets one error and checking goes on after it.
//!
//! The parser has given up, so this only follows what is open: brackets, `begin … end`, `struct … end`,
//! `do … done` and `let … in`. The statement ends where the next one can start with nothing open. If something is
//! never closed, the statement ends at the first line that looks like a new statement.

use super::left_out::LeftOut;
use super::lexer::Lexer;
use super::source::Span;
use super::token::{Lexeme, Token};
use super::window::{Layout, Window, after_blank_line, in_column_one, is_command};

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
    /// The types that it declares.
    pub types: Vec<Span>,
    /// How many tokens were read past its end, and so will be read again.
    pub rescanned: usize,
    /// Whether the search reached the end of the text, so that more text could move the statement's end.
    pub reached_end: bool,
    /// Whether the text ends inside `struct`, `begin` or the like.
    pub is_unclosed: bool,
}

/// OCaml's keywords that something must follow, besides those that start an item. The lexer gives them as names.
const EXPECT_MORE: [&str; 8] = ["functor", "try", "while", "for", "to", "downto", "do", "lazy"];
/// What an item's keyword can follow inside another item, as in `module type`, `with type` and `| exception`.
const BEFORE_INNER_KEYWORD: [&str; 9] = ["module", "class", "include", "with", "and", "let", "|", "(", ":"];
/// How many open things a closer looks past for its partner. The limit keeps a long run of stray closers linear.
const MOST_UNCLOSED: usize = 64;

fn starts_item(keyword: &str) -> bool {
    matches!(keyword, "let" | "type" | "exception") || LeftOut::starts_item(keyword)
}

/// The walk over one broken statement.
struct Scan<'a> {
    text: &'a str,
    layout: Layout,
    /// The offset of the error.
    error: u32,
    lexemes: Vec<Lexeme>,
    open: Vec<Open>,
    /// How many of `open` are blocks.
    blocks: usize,
    /// Whether the statement could end after the last token.
    may_end: bool,
    /// The index of the first line after the error that looks like another statement.
    first_line: Option<usize>,
    found: Recovery,
}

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
        let (lexemes, open, blocks, may_end, first_line, found) = Default::default();
        let mut scan = Scan { text, layout, error, lexemes, open, blocks, may_end, first_line, found };
        let mut lexer = Lexer::new(text, start);
        let mut next = lexer.significant();
        loop {
            let after = lexer.significant();
            // A word is no keyword where the user has bound it, or where it is a label, as in `r.end` or `{do = 1}`.
            let is_label = !in_column_one(text, next) && scan.last_spelling() == ".";
            let word = &text[next.span.range()];
            let is_keyword = next.token.is_word()
                && !is_label
                && (after.token != Token::Equals || word == "end")
                && !is_bound(word);
            let keyword = if is_keyword { word } else { "" };
            if scan.ends_before(next, keyword) {
                break;
            }
            scan.note_definition(next);
            scan.take(next, keyword);
            scan.may_end |= is_label;
            next = after;
        }
        let (length, Scan { lexemes, open, mut found, .. }) = (scan.length(), scan);
        found.rescanned = lexemes.len() - length;
        found.reached_end = next.token == Token::End;
        found.is_unclosed =
            found.reached_end && open.iter().any(|own| matches!(own, Open::Group | Open::Block));
        let end = lexemes.get(length).unwrap_or(&next).span.start;
        [&mut found.names, &mut found.types]
            .into_iter()
            .for_each(|names| names.retain(|name| name.start < end));
        (self.tokens, self.wall) = (lexemes.iter().map(|lexeme| lexeme.token).collect(), Some(next));
        self.lexemes = lexemes;
        self.cut(length);
        found
    }
}

impl Scan<'_> {
    fn last_spelling(&self) -> &str {
        self.lexemes.last().map_or("", |last| &self.text[last.span.range()])
    }

    fn first_spelling(&self) -> &str {
        self.lexemes.first().map_or("", |first| &self.text[first.span.range()])
    }

    /// Whether a token is in column 1 and could start a statement.
    fn starts_line(&self, next: Lexeme, keyword: &str) -> bool {
        in_column_one(self.text, next)
            && next.token.may_begin_statement()
            && !matches!(keyword, "end" | "do" | "done" | "to" | "downto")
    }

    /// Whether a token comes after the error. In `let a = (⏎type t = int` the parser fails at `type` itself, which
    /// counts too.
    fn is_past_error(&self, next: Lexeme, keyword: &str) -> bool {
        next.span.start > self.error || (next.span.start == self.error && starts_item(keyword))
    }

    fn ends_before(&self, next: Lexeme, keyword: &str) -> bool {
        let Some(&last) = self.lexemes.last() else {
            return matches!(next.token, Token::End | Token::SemiSemi);
        };
        let (starts_line, is_past_error) =
            (self.starts_line(next, keyword), self.is_past_error(next, keyword));
        match next.token {
            Token::End => true,
            Token::Colon => in_column_one(self.text, next) && is_command(self.text, next),
            _ if starts_line && self.layout == Layout::Eager => true,
            _ if self.blocks > 0 => false,
            Token::SemiSemi => true,
            // In `(⏎let a = 1)` the `let` was the next definition, and the bracket was never closed.
            token if token.is_closer() => self.open.last().is_some_and(|&own| self.definition(own).is_some()),
            _ if starts_line && self.layout == Layout::Prompt && after_blank_line(self.text, last, next) => {
                true
            }
            // A `type`, `exception` or `external` item cannot contain `let`.
            Token::Let if matches!(self.first_spelling(), "type" | "exception" | "external") => true,
            _ if !is_past_error => false,
            // `f x let y = …`. If something is open and the `let` is indented, an `in` or a `;` is more likely missing.
            Token::Let => self.may_end && (starts_line || self.open.is_empty()),
            // `f x open List`, or `f x;⏎type t = …`
            _ if starts_item(keyword) => {
                self.may_end || (starts_line && !BEFORE_INNER_KEYWORD.contains(&self.last_spelling()))
            }
            // `f x⏎g y`
            _ => self.may_end && starts_line && self.open.is_empty(),
        }
    }

    /// Notes the name after `and` or `external`, and that of a type before its `=`.
    fn note_definition(&mut self, next: Lexeme) {
        let Some(&last) = self.lexemes.last().filter(|_| self.open.is_empty()) else { return };
        match (self.first_spelling(), self.last_spelling(), next.token) {
            ("let", "and", Token::Name) | ("external", "external", Token::Name) => {
                self.found.names.push(next.span)
            }
            ("type", _, Token::Equals) if last.token == Token::Name => self.found.types.push(last.span),
            _ => {}
        }
    }

    fn take(&mut self, next: Lexeme, keyword: &str) {
        let index = self.lexemes.len();
        if index > 0
            && self.starts_line(next, keyword)
            && self.is_past_error(next, keyword)
            && self.last_spelling() != "in"
        {
            self.first_line.get_or_insert(index);
        }
        match keyword {
            _ if next.token.is_closer() => self.close(|own| own == Open::Bracket(next.token)),
            _ if let Some(closer) = next.token.closer() => self.open.push(Open::Bracket(closer)),
            // `[%name let x = 1]` may hold definitions, as a block does.
            _ if self.last_spelling() == "[" && &self.text[next.span.range()] == "%" => {
                self.open.push(Open::Block);
                self.blocks += 1;
            }
            "end" | "done" => self.close(|own| matches!(own, Open::Group | Open::Block)),
            "begin" | "do" => self.open.push(Open::Group),
            "struct" | "sig" | "object" => {
                self.open.push(Open::Block);
                self.blocks += 1;
            }
            // Inside a block a `let` may be a definition, with no `in`. The block's `end` is enough there.
            "let" if index > 0 && self.blocks == 0 => self.open.push(Open::Let(index)),
            "in" => drop(self.open.pop_if(|own| matches!(own, Open::Let(_)))),
            _ => {}
        }
        self.may_end = !EXPECT_MORE.contains(&keyword)
            && !starts_item(keyword)
            && (next.token.ends_phrase()
                || matches!(next.token, Token::EndWord | Token::Stray | Token::OpenStr));
        self.lexemes.push(next);
    }

    /// Closes the nearest open thing of a kind, and all that was opened after it.
    fn close(&mut self, is_partner: impl Fn(Open) -> bool) {
        if let Some(depth) = self.open.iter().rev().take(MOST_UNCLOSED).position(|&own| is_partner(own)) {
            self.blocks -=
                self.open.drain(self.open.len() - 1 - depth..).filter(|&own| own == Open::Block).count();
        }
    }

    /// The index of a `let` in column 1 that is still waiting for its `in`.
    fn definition(&self, open: Open) -> Option<usize> {
        if let Open::Let(index) = open {
            in_column_one(self.text, self.lexemes[index]).then_some(index)
        } else {
            None
        }
    }

    /// How many of the tokens are the statement's. A `let` in column 1 that never got its `in` was the next definition.
    fn length(&self) -> usize {
        let definition = self.open.iter().find_map(|&own| self.definition(own));
        definition.or(self.first_line.filter(|_| !self.open.is_empty())).unwrap_or(self.lexemes.len())
    }
}
