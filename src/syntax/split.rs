//! Finds where a statement ends, so that the parser sees one statement at a time.
//!
//! ```text
//! let f = fun x ->      incomplete: goes on
//! x                     complete, and the next line starts in column 1: ends
//! f 1
//!   2                   indented: continues `f 1`
//! ```
//!
//! Whether a statement is complete is read off a stack of the constructs that are still open.

use super::lexer::Lexer;
use super::token::{Lexeme, Token};
use crate::base::limits::STATEMENT_TOKENS;

/// How a line in column 1 is read when the statement before it is incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// It continues the statement.
    File,
    /// It continues the statement, unless a blank line stands between.
    Prompt,
    /// It starts a new statement: for a text so broken that rescanning it would be quadratic.
    Eager,
}

/// The tokens of one statement. The buffers are reused for the next.
#[derive(Debug, Default)]
pub struct Splitter {
    pub lexemes: Vec<Lexeme>,
    pub tokens: Vec<Token>,
    /// The token that ended the statement.
    pub stop: Option<Lexeme>,
    pub too_long: bool,
    open: Vec<(Open, usize)>,
    /// What was still open inside a bracket that has closed.
    abandoned: Vec<(Open, usize)>,
    brackets: usize,
    has_match: bool,
}

/// A construct that has begun, named after the token that it waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Open {
    Closer(Token),
    Equals,
    In,
    Then,
    Else,
    With,
    Arrow,
}

impl Splitter {
    /// Gathers the statement that starts at or after `start`.
    pub fn split(&mut self, text: &str, start: usize, layout: Layout) {
        self.lexemes.clear();
        self.open.clear();
        self.abandoned.clear();
        (self.brackets, self.has_match, self.too_long) = (0, false, false);
        let mut lexer = Lexer::new(text, start);
        let mut next = lexer.significant();
        let mut last = None;
        loop {
            let mut current = next;
            next = lexer.significant();
            let column_one = in_column_one(text, current);
            let new_definition = current.token == Token::Let && column_one && next.token != Token::Equals;
            if current.token.is_keyword() && !new_definition && last.is_some_and(|l| self.wants_label(l)) {
                current.token = Token::Word;
            }
            let ends = match (current.token, last) {
                (Token::End | Token::SemiSemi, _) => true,
                (_, None) => false,
                (Token::Let, Some(last)) if self.is_complete(last) => true,
                (_, Some(last)) => column_one && self.ends_at_line(text, last, current, layout),
            };
            if ends {
                self.stop = Some(current);
                break;
            }
            let ends_head = self.track(current.token, next.token);
            self.too_long |= self.lexemes.len() == STATEMENT_TOKENS;
            if !self.too_long {
                self.lexemes.push(current);
            }
            last = Some(Lexeme { token: if ends_head { Token::Arrow } else { current.token }, ..current });
        }
        self.tokens.clear();
        self.tokens.extend(self.lexemes.iter().map(|lexeme| lexeme.token));
    }

    /// Where to go on after a syntax error at token `error`, if the statement has swallowed others:
    /// at a `let` in column 1 that never gets its `in`, or at a line that no bracket ties to the error.
    pub fn resume(&self, text: &str, error: usize) -> Option<usize> {
        let starts = |index: usize| {
            let lexeme = self.lexemes.get(index).filter(|lexeme| lexeme.token.begins_statement());
            index > 0 && lexeme.is_some_and(|&lexeme| in_column_one(text, lexeme))
        };
        let lets = self
            .open
            .iter()
            .chain(&self.abandoned)
            .filter(|(open, _)| matches!(open, Open::In | Open::Equals));
        let lone_let = lets.map(|&(_, index)| index).filter(|&index| starts(index)).min();
        let mut depth = 0usize;
        let free_line = self.lexemes.iter().enumerate().position(|(index, lexeme)| {
            let untied = index > error && (depth == 0 || self.brackets > 0) && starts(index);
            let found = untied && self.lexemes[index - 1].token != Token::In;
            depth += usize::from(lexeme.token.closer().is_some());
            depth = depth.saturating_sub(usize::from(lexeme.token.is_closer()));
            found
        });
        lone_let.into_iter().chain(free_line).min()
    }

    fn ends_at_line(&self, text: &str, last: Lexeme, current: Lexeme, layout: Layout) -> bool {
        if current.token == Token::Colon {
            return starts_command(text, current);
        }
        let after_blank_line = || {
            let mut between = text[last.span.end as usize..current.span.start as usize].split('\n');
            between.next_back();
            between.skip(1).last().is_some_and(|line| line.trim().is_empty())
        };
        current.token.begins_statement()
            && (self.is_complete(last)
                || (current.token == Token::Let && last.token.can_end())
                || layout == Layout::Eager
                || (layout == Layout::Prompt && after_blank_line()))
    }

    fn is_complete(&self, last: Lexeme) -> bool {
        last.token.can_end() && matches!(self.open[..], [] | [(Open::In, 0)])
    }

    fn wants_label(&self, last: Lexeme) -> bool {
        match last.token {
            Token::Dot | Token::Without | Token::LBrace => true,
            Token::Semi | Token::Comma => self.waits_for(Open::Closer(Token::RBrace)),
            _ => false,
        }
    }

    fn waits_for(&self, open: Open) -> bool {
        self.open.last().is_some_and(|&(top, _)| top == open)
    }

    /// Updates the stack, and tells whether the token ends a function's parameters.
    fn track(&mut self, token: Token, next: Token) -> bool {
        match token {
            Token::LParen | Token::LBrace | Token::LBracket => {
                self.begin(Open::Closer(token.closer().unwrap_or(token)));
            }
            Token::RParen | Token::RBrace | Token::RBracket if self.brackets > 0 => {
                while let Some(inner) = self.open.pop().filter(|(open, _)| !matches!(open, Open::Closer(_))) {
                    self.abandoned.push(inner);
                }
                self.brackets -= 1;
            }
            Token::Let => self.begin(Open::Equals),
            Token::Equals => self.advance(Open::Equals, Some(Open::In)),
            Token::And => self.advance(Open::In, Some(Open::Equals)),
            Token::In => self.advance(Open::In, None),
            Token::If => self.begin(Open::Then),
            Token::Then => self.advance(Open::Then, Some(Open::Else)),
            Token::Else => self.advance(Open::Else, None),
            Token::Fun | Token::Lambda => self.begin(Open::Arrow),
            Token::Match => self.begin(Open::With),
            Token::With if next != Token::LBrace => self.advance(Open::With, Some(Open::Arrow)),
            Token::Bar if self.has_match && !self.waits_for(Open::Arrow) && !self.waits_for(Open::Equals) => {
                self.begin(Open::Arrow);
            }
            Token::Arrow | Token::Dot if self.waits_for(Open::Arrow) => {
                self.open.pop();
                return true;
            }
            _ => {}
        }
        false
    }

    fn begin(&mut self, open: Open) {
        if !self.too_long {
            self.brackets += usize::from(matches!(open, Open::Closer(_)));
            self.has_match |= open == Open::With;
            self.open.push((open, self.lexemes.len()));
        }
    }

    fn advance(&mut self, from: Open, to: Option<Open>) {
        if let Some((_, index)) = self.open.pop_if(|(top, _)| *top == from) {
            self.open.extend(to.map(|to| (to, index)));
        }
    }
}

fn in_column_one(text: &str, lexeme: Lexeme) -> bool {
    lexeme.span.start == 0 || text.as_bytes()[lexeme.span.start as usize - 1] == b'\n'
}

/// A command's name follows its colon at once; the colon of an annotation may start a line too.
fn starts_command(text: &str, colon: Lexeme) -> bool {
    text[colon.span.end as usize..].starts_with(|c: char| c.is_alphabetic() || c == '?')
}
