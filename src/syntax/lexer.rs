//! Text to tokens. It never fails: what is no token comes out as `Stray`, `OpenStr` or `OpenComment`.

use super::delimited;
use super::operator::is_symbol;
use super::source::Span;
use super::token::{Lexeme, Token, word};
use crate::base::unicode::is_combining_mark;

/// The tokens of a text from some offset on, comments included. An attribute such as `[@inline]` is a comment.
#[derive(Clone, Debug)]
pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
    in_attribute: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at, in_attribute: false }
    }

    /// The next token that is no comment; `End` for ever once the text is used up.
    #[inline]
    pub fn significant(&mut self) -> Lexeme {
        let end = Lexeme { token: Token::End, span: Span::new(self.text.len()..self.text.len()) };
        self.find(|lexeme| lexeme.token != Token::Comment).unwrap_or(end)
    }

    #[inline]
    fn peek(&self) -> Option<char> {
        match *self.text.as_bytes().get(self.at)? {
            byte @ 0..0x80 => Some(char::from(byte)),
            _ => self.text.get(self.at..)?.chars().next(),
        }
    }

    #[inline]
    fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    #[inline]
    fn eat(&mut self, expected: &str) -> bool {
        let found = self.text.as_bytes()[self.at..].starts_with(expected.as_bytes());
        self.at += if found { expected.len() } else { 0 };
        found
    }

    #[inline]
    fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        while let Some(c) = self.peek().filter(|&c| wanted(c)) {
            self.at += c.len_utf8();
        }
    }

    #[inline]
    fn token(&mut self, first: char, start: usize) -> Token {
        match first {
            '0'..='9' => self.number(),
            _ if starts_name(first) => {
                self.rest_of_word(Token::Name);
                word(&self.text[start..self.at])
            }
            '\'' if self.character() => Token::Char,
            '`' if self.at_word() => self.rest_of_word(Token::Tag),
            '\'' if self.at_word() => self.rest_of_word(Token::TypeVar),
            '?' if self.at_word() => self.rest_of_word(Token::FieldVar),
            '?' if !self.peek().is_some_and(is_symbol) => Token::Question,
            '"' => self.string(start),
            '{' if delimited::quoted_string_id(&self.text[start..]).is_some() => self.string(start),
            // The `#{` of an exact record is a brace like any other to all but the grammar.
            '#' if self.eat("{") => Token::LBrace,
            '/' if self.eat("/") => {
                self.skip_while(|c| c != '\n');
                Token::Comment
            }
            '/' | '(' if self.eat("*") => {
                let comment = delimited::comment(&self.text[start..]);
                self.at = comment.as_ref().map_or(self.text.len(), |comment| start + comment.length);
                comment.map_or(Token::OpenComment, |_| Token::Comment)
            }
            '[' if !self.in_attribute && self.eat("@") => self.attribute(),
            '-' if self.eat(">") => Token::Arrow,
            ';' if self.eat(";") => Token::SemiSemi,
            '=' if self.eat("=") => Token::EqEq,
            ':' if self.eat(":") => Token::Cons,
            '<' if self.eat("=") => Token::LessEq,
            '-' if self.eat(".") => Token::MinusDot,
            '!' | '>' if self.eat("=") => Token::Operator,
            '<' | '|' if self.eat(">") => Token::Operator,
            '+' | '*' | '/' if self.eat(".") => Token::Operator,
            '&' | '|' | '+' | '*' | '@' if self.eat(first.encode_utf8(&mut [0; 4])) => Token::Operator,
            _ => single(first),
        }
    }

    fn at_word(&self) -> bool {
        self.peek().is_some_and(|c| c.is_alphabetic() || c == '_')
    }

    /// Letters that stick to a number are part of its token, for the parser to reject.
    fn number(&mut self) -> Token {
        let start = self.at - 1;
        self.skip_while(continues_name);
        let is_hexadecimal = matches!(self.text.as_bytes()[start..], [b'0', b'x' | b'X', ..]);
        // `1.x` and `1.?x` are selections.
        let selects = match &self.text.as_bytes()[self.at..] {
            [b'.', b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..] => false,
            [b'.', b'?', next, ..] => next.is_ascii_alphabetic(),
            [b'.', next, ..] => (next.is_ascii_alphabetic() && !is_hexadecimal) || *next == b'.',
            _ => false,
        };
        if !selects && self.eat(".") {
            self.skip_while(continues_name);
        }
        let exponent = if is_hexadecimal { ['p', 'P'] } else { ['e', 'E'] };
        let (so_far, rest) = (&self.text[start..self.at], &self.text.as_bytes()[self.at..]);
        if so_far.ends_with(exponent) && matches!(rest, [b'+' | b'-', b'0'..=b'9', ..]) {
            self.at += 1;
            self.skip_while(continues_name);
        }
        if self.text[start..self.at].contains(['.', exponent[0], exponent[1]]) {
            Token::Float
        } else {
            Token::Int
        }
    }

    /// Takes the rest of a character literal, if that is what the quote opens. `'a'b` is a type variable.
    fn character(&mut self) -> bool {
        let rest = &self.text[self.at..];
        let length = match rest.chars().next() {
            Some('\\') => {
                rest.char_indices().take(12).skip(2).find(|&(_, c)| c == '\'' || c == '\n').map(|(at, _)| at)
            }
            Some('\'') | None => None,
            Some(c) => Some(c.len_utf8()),
        };
        let is_closed = |&length: &usize| {
            rest[length..]
                .strip_prefix('\'')
                .is_some_and(|after| !(self.at_word() && after.starts_with(continues_name)))
        };
        length.filter(is_closed).map(|length| self.at += length + 1).is_some()
    }

    #[inline]
    fn rest_of_word(&mut self, token: Token) -> Token {
        let bytes = self.text.as_bytes();
        while bytes.get(self.at).is_some_and(u8::is_ascii_alphanumeric) {
            self.at += 1;
        }
        self.skip_while(continues_name);
        token
    }

    /// A string that is never closed is taken to end with its line, so that the next line can still be checked.
    fn string(&mut self, start: usize) -> Token {
        let Some(length) = delimited::string(&self.text[start..]) else {
            self.skip_while(|c| c != '\n');
            return Token::OpenStr;
        };
        self.at = start + length;
        Token::Str
    }

    /// The rest of an attribute, up to the bracket that closes it.
    fn attribute(&mut self) -> Token {
        let (mut inside, mut depth) = (Self { in_attribute: true, ..self.clone() }, 1usize);
        let closer = inside.find(|lexeme| {
            depth = depth + usize::from(lexeme.token == Token::LBracket)
                - usize::from(lexeme.token == Token::RBracket);
            depth == 0
        });
        self.at = inside.at;
        closer.map_or(Token::OpenComment, |_| Token::Comment)
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    #[inline]
    fn next(&mut self) -> Option<Lexeme> {
        self.skip_while(is_space);
        let start = self.at;
        let first = self.bump()?;
        let token = self.token(first, start);
        Some(Lexeme { token, span: Span::new(start..self.at) })
    }
}

fn single(c: char) -> Token {
    match c {
        '\\' | 'λ' => Token::Lambda,
        '→' => Token::Arrow,
        '.' => Token::Dot,
        ',' => Token::Comma,
        ';' => Token::Semi,
        ':' => Token::Colon,
        '=' => Token::Equals,
        '|' => Token::Bar,
        '(' => Token::LParen,
        ')' => Token::RParen,
        '{' => Token::LBrace,
        '}' => Token::RBrace,
        '[' => Token::LBracket,
        ']' => Token::RBracket,
        '-' => Token::Minus,
        '*' => Token::Star,
        '≤' => Token::LessEq,
        '+' | '/' | '%' | '^' | '@' | '<' | '>' | '≥' | '≠' => Token::Operator,
        '≡' => Token::EqEq,
        '∨' | '⊔' => Token::Vee,
        '∧' | '⊓' | '&' => Token::Wedge,
        '⊤' => Token::Top,
        '⊥' => Token::Bottom,
        _ => Token::Stray,
    }
}

/// Besides white space: the invisible characters that pasting brings, and DOS's end-of-file mark.
#[inline]
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{1a}')
}

#[inline]
fn starts_name(c: char) -> bool {
    (c.is_alphabetic() && c != 'λ') || c == '_'
}

#[inline]
pub fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\'' || (!c.is_ascii() && is_combining_mark(c))
}

/// Characters that would steer a terminal, break a line or reorder it, if they were echoed.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
