//! Text to tokens. It never fails: what is no token comes out as `Stray`, `OpenStr` or `OpenComment`.

use unicode_normalization::char::is_combining_mark;

use super::source::Span;
use super::token::{KEYWORDS, Lexeme, Token};

/// The tokens of a text from some offset on, comments included.
#[derive(Clone, Debug)]
pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at }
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
            '0'..='9' => self.rest_of_word(Token::Int),
            _ if starts_name(first) => {
                self.skip_while(continues_name);
                let word = &self.text.as_bytes()[start..self.at];
                let keyword = KEYWORDS.iter().find(|(keyword, _)| keyword.as_bytes() == word);
                keyword.map_or(Token::Name, |&(_, token)| token)
            }
            '`' if self.at_word() => self.rest_of_word(Token::Tag),
            '\'' if self.at_word() => self.rest_of_word(Token::TypeVar),
            '?' if self.at_word() => self.rest_of_word(Token::FieldVar),
            '"' => self.string(),
            '/' if self.eat("/") => {
                self.skip_while(|c| c != '\n');
                Token::Comment
            }
            '/' if self.eat("*") => self.comment("/*", "*/"),
            '(' if self.eat("*") => self.comment("(*", "*)"),
            '-' if self.eat(">") => Token::Arrow,
            ';' if self.eat(";") => Token::SemiSemi,
            '=' if self.eat("=") => Token::EqEq,
            '!' if self.eat("=") => Token::NotEq,
            '<' if self.eat(">") => Token::NotEq,
            '<' if self.eat("=") => Token::LessEq,
            '>' if self.eat("=") => Token::GreaterEq,
            '&' if self.eat("&") => Token::AndAnd,
            '|' if self.eat("|") => Token::OrOr,
            '+' if self.eat("+") => Token::Caret,
            _ => single(first),
        }
    }

    fn at_word(&self) -> bool {
        self.peek().is_some_and(|c| c.is_alphabetic() || c == '_')
    }

    fn rest_of_word(&mut self, token: Token) -> Token {
        self.skip_while(continues_name);
        token
    }

    /// A string ends on its line, so a missing quote spoils one statement only.
    fn string(&mut self) -> Token {
        loop {
            self.skip_while(|c| !matches!(c, '"' | '\\' | '\n'));
            if self.eat("\"") {
                return Token::Str;
            }
            if !self.eat("\\") || self.peek() == Some('\n') {
                return Token::OpenStr;
            }
            self.bump();
        }
    }

    /// Block comments nest, as in OCaml and in Simple-sub.
    fn comment(&mut self, open: &str, close: &str) -> Token {
        let mut depth = 1usize;
        while depth > 0 {
            if self.eat(close) {
                depth -= 1;
            } else if self.eat(open) {
                depth += 1;
            } else if self.bump().is_none() {
                return Token::OpenComment;
            }
        }
        Token::Comment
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
        '+' => Token::Plus,
        '-' => Token::Minus,
        '*' => Token::Star,
        '/' => Token::Slash,
        '%' => Token::Percent,
        '^' => Token::Caret,
        '<' => Token::Less,
        '≤' => Token::LessEq,
        '>' => Token::Greater,
        '≥' => Token::GreaterEq,
        '≠' => Token::NotEq,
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

/// The value of a string token, or the span, within the token, of its first bad escape.
pub fn unescape(token: &str) -> Result<String, Span> {
    let mut value = String::new();
    let mut rest = &token[1..token.len() - 1];
    while let Some((plain, escape)) = rest.split_once('\\') {
        value.push_str(plain);
        let first = escape.chars().next().unwrap_or('\\');
        let start = token.len() - 2 - escape.len();
        let (c, length) = match first {
            'n' => Some(('\n', 1)),
            't' => Some(('\t', 1)),
            'r' => Some(('\r', 1)),
            '0' => Some(('\0', 1)),
            '"' | '\'' | '\\' => Some((first, 1)),
            _ => code_point(escape),
        }
        .ok_or(Span::new(start..start + 1 + first.len_utf8()))?;
        value.push(c);
        rest = escape.get(length..).unwrap_or_default();
    }
    Ok(value + rest)
}

fn code_point(escape: &str) -> Option<(char, usize)> {
    let (digits, _) = escape.strip_prefix("u{")?.split_once('}')?;
    let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    Some((char::from_u32(code)?, digits.len() + 3))
}

/// Writes a string as the token that means it.
pub fn escape(value: &str, out: &mut String) {
    out.push('"');
    for c in value.chars() {
        match c {
            '"' | '\\' | '\n' | '\t' | '\r' => out.extend(c.escape_default()),
            _ if is_unprintable(c) => out.extend(c.escape_unicode()),
            _ => out.push(c),
        }
    }
    out.push('"');
}

/// Characters that would steer a terminal, break a line or reorder it, if they were echoed.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
