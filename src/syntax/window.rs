//! The tokens that the parser is shown: enough for one statement, and seldom more.
//!
//! Only the parser knows where a statement ends. A window stops just past the first place where one might;
//! if the parser gets that far, the window is doubled and it tries again.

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

#[derive(Clone, Debug, Default)]
pub struct Window {
    pub lexemes: Vec<Lexeme>,
    pub tokens: Vec<Token>,
    /// The token after the window, if no statement can go on past it.
    pub wall: Option<Lexeme>,
    at: usize,
}

impl Window {
    pub fn open(&mut self, text: &str, start: usize, layout: Layout) {
        self.lexemes.clear();
        self.tokens.clear();
        (self.wall, self.at) = (None, start);
        self.grow(text, layout);
    }

    pub fn is_too_long(&self) -> bool {
        self.tokens.len() > STATEMENT_TOKENS
    }

    pub fn grow(&mut self, text: &str, layout: Layout) {
        let (least, mut lexer) = (2 * self.tokens.len(), Lexer::new(text, self.at));
        while self.wall.is_none() && !self.is_too_long() {
            let (last, next) = (self.lexemes.last().copied(), lexer.significant());
            let starts_line = last.is_some() && in_column_one(text, next);
            if matches!(next.token, Token::End | Token::SemiSemi)
                || (starts_line && last.is_some_and(|last| is_wall(text, last, next, layout)))
            {
                self.wall = Some(next);
                break;
            }
            self.lexemes.push(next);
            self.tokens.push(next.token);
            self.at = next.span.end as usize;
            let declares = matches!(next.token, Token::Let | Token::Type | Token::Exception)
                && last.is_some_and(|last| last.token.ends_phrase() || last.token.is_soft());
            if self.tokens.len() > least && (declares || (starts_line && next.token.may_begin_statement())) {
                break;
            }
        }
    }

    /// The offset at which reading goes on after the window.
    pub fn next_start(&self, text: &str) -> usize {
        match self.wall {
            Some(Lexeme { token: Token::SemiSemi, span }) => span.end as usize,
            wall => wall.map_or(text.len(), |wall| wall.span.start as usize),
        }
    }

    pub fn cut(&mut self, length: usize) {
        self.wall = self.lexemes.get(length).copied().or(self.wall);
        self.lexemes.truncate(length);
        self.tokens.truncate(length);
    }

    /// Passes over a statement that is too long to read, up to a line that may start another.
    pub fn skip(&mut self, text: &str) {
        let mut lexer = Lexer::new(text, self.at);
        self.wall = std::iter::repeat_with(|| lexer.significant()).find(|&next| {
            matches!(next.token, Token::End | Token::SemiSemi)
                || (in_column_one(text, next)
                    && (next.token.may_begin_statement() || next.token == Token::Colon))
        });
    }
}

/// Whether a token in column 1 starts something new, whatever stands before it.
fn is_wall(text: &str, last: Lexeme, next: Lexeme, layout: Layout) -> bool {
    match next.token {
        Token::Colon => is_command(text, next),
        Token::Let if last.token.ends_phrase() => true,
        token => {
            token.may_begin_statement()
                && (layout == Layout::Eager
                    || (layout == Layout::Prompt && after_blank_line(text, last, next)))
        }
    }
}

/// Whether the line before that of `next` is blank.
pub fn after_blank_line(text: &str, last: Lexeme, next: Lexeme) -> bool {
    let mut between = text[last.span.end as usize..next.span.start as usize].split('\n');
    between.next_back();
    between.skip(1).last().is_some_and(|line| line.trim().is_empty())
}

/// A command's name follows its colon at once; the colon of an annotation may start a line too.
pub fn is_command(text: &str, colon: Lexeme) -> bool {
    colon.token == Token::Colon
        && text[colon.span.end as usize..].starts_with(|c: char| c.is_alphabetic() || "?{}".contains(c))
}

#[inline]
pub fn in_column_one(text: &str, lexeme: Lexeme) -> bool {
    lexeme.span.start == 0 || text.as_bytes()[lexeme.span.start as usize - 1] == b'\n'
}
