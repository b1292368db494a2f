//! Literals: their values, read from their tokens and written back.

use std::fmt::Write;
use std::num::IntErrorKind;

use super::constructor::Head;
use super::delimited::quoted_string_id;
use super::diagnostic::{Advice, clip, quote};
use super::left_out::LeftOut;
use super::lexer::is_unprintable;
use super::number;
use super::source::{Place, Span};
use super::token::Token;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Int(i64),
    Bool(bool),
    Str(Box<str>),
    /// Its bits.
    Float(u64),
    Char(char),
}

/// What is wrong with a token: where inside it, the message, and a remark.
pub type Malformed = (Span, String, String);

impl Literal {
    pub fn head(&self) -> Head {
        match self {
            Self::Int(_) => Head::Int,
            Self::Bool(_) => Head::Bool,
            Self::Str(_) => Head::Str,
            Self::Float(_) => Head::Float,
            Self::Char(_) => Head::Char,
        }
    }

    /// How to write the same value as a literal of another type, as `2.` for `2`. The literal stands at `place`.
    pub fn respelt(&self, head: Head, place: Place) -> Option<Advice> {
        /// Up to here, a float holds every integer.
        const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
        let (other, rule) = match (self, head) {
            (&Self::Int(number), Head::Float) if number.unsigned_abs() < EXACT => {
                (Self::Float((number as f64).to_bits()), "write a float with a point")
            }
            (&Self::Float(bits), Head::Int)
                if f64::from_bits(bits).fract() == 0. && f64::from_bits(bits).abs() < EXACT as f64 =>
            {
                (Self::Int(f64::from_bits(bits) as i64), "write an integer without a point")
            }
            (Self::Str(text), Head::Char) => {
                (Self::Char(text.parse().ok()?), "a character takes single quotes")
            }
            (Self::Char(only), Head::Str) => {
                (Self::Str(only.to_string().into()), "a string takes double quotes")
            }
            _ => return None,
        };
        let replacement = other.text(usize::MAX);
        Some(Advice::new(format!("{rule}: {}", quote(&replacement))).edit(place, replacement))
    }

    pub fn read(token: Token, text: &str) -> Result<Self, Malformed> {
        let whole = Span::new(0..text.len());
        let not_a_number = || {
            let remark =
                "numbers look like 12, 1_000, 0xff, 1.5 or 1e3, and a name cannot start with a digit";
            (whole, format!("{} is not a number", quote(text)), remark.into())
        };
        match token {
            Token::Int if let Ok(value) = text.parse() => Ok(Self::Int(value)),
            Token::Int
                if text
                    .strip_suffix(['l', 'L', 'n'])
                    .is_some_and(|digits| number::integer(digits) != Err(IntErrorKind::InvalidDigit)) =>
            {
                Err((whole, LeftOut::Widths.message(), LeftOut::Widths.instead().into()))
            }
            Token::Int => number::integer(text).map(Self::Int).map_err(|error| match error {
                IntErrorKind::PosOverflow => {
                    (whole, "this integer is too large".into(), format!("the largest is {}", i64::MAX))
                }
                _ => not_a_number(),
            }),
            Token::Float => {
                number::float(text).map(|value| Self::Float(value.to_bits())).ok_or_else(not_a_number)
            }
            Token::Str => Ok(Self::Str(match quoted_string_id(text) {
                Some(id) => text[id.len() + 2..text.len() - id.len() - 2].into(),
                None => unescape(text)?.into(),
            })),
            Token::Char => match unescape(text)?.chars().collect::<Vec<_>>()[..] {
                [only] => Ok(Self::Char(only)),
                _ => Err((
                    whole,
                    "this is more than one character".into(),
                    "strings take double quotes".into(),
                )),
            },
            _ => Ok(Self::Bool(token == Token::True)),
        }
    }

    /// Its negation, if it is a number.
    pub fn negated(&self) -> Option<Self> {
        match *self {
            Self::Int(value) => value.checked_neg().map(Self::Int),
            Self::Float(bits) => Some(Self::Float((-f64::from_bits(bits)).to_bits())),
            _ => None,
        }
    }

    /// The token that means it, with a string cut to `room` characters.
    pub fn text(&self, room: usize) -> String {
        match self {
            Self::Int(value) => value.to_string(),
            Self::Bool(value) => value.to_string(),
            Self::Str(value) => escape(&clip(value, room), '"'),
            Self::Char(value) => escape(value.encode_utf8(&mut [0; 4]), '\''),
            Self::Float(bits) => match f64::from_bits(*bits) {
                value if value.is_nan() => "nan".into(),
                f64::INFINITY => "infinity".into(),
                f64::NEG_INFINITY => "neg_infinity".into(),
                value => [12, 15, 18]
                    .into_iter()
                    .map(|digits| number::print_float(value, digits))
                    .find(|text| text.parse() == Ok(value))
                    .unwrap_or_default(),
            },
        }
    }
}

fn unescape(token: &str) -> Result<String, Malformed> {
    let mut value = String::new();
    let mut rest = &token[1..token.len() - 1];
    while let Some((plain, escape)) = rest.split_once('\\') {
        value.push_str(plain);
        let first = escape.chars().next().unwrap_or('\\');
        // A backslash at the end of a line skips the line break and the next line's indentation.
        if let Some(next_line) = escape.strip_prefix('\n') {
            rest = next_line.trim_start_matches([' ', '\t']);
            continue;
        }
        let start = token.len() - 2 - escape.len();
        let coded = |digits: Option<&str>, radix, length| {
            let digits = digits.filter(|digits| !digits.starts_with('+'))?;
            Some((char::from_u32(u32::from_str_radix(digits, radix).ok()?)?, length))
        };
        let (c, length) = match first {
            'n' => Some(('\n', 1)),
            't' => Some(('\t', 1)),
            'r' => Some(('\r', 1)),
            'b' => Some(('\x08', 1)),
            '0' => coded(escape.get(..3), 10, 3).or(Some(('\0', 1))),
            '1' | '2' => coded(escape.get(..3), 10, 3),
            'o' => coded(escape.get(1..4), 8, 4),
            'x' => coded(escape.get(1..3), 16, 3),
            '"' | '\'' | '\\' | ' ' => Some((first, 1)),
            _ => escape
                .strip_prefix("u{")
                .and_then(|rest| rest.split_once('}'))
                .and_then(|(digits, _)| coded(Some(digits), 16, digits.len() + 3)),
        }
        .ok_or_else(|| {
            let span = Span::new(start..start + 1 + first.len_utf8());
            let remark = r#"the escapes are \n \t \r \b \0 \" \' \\ \126 \x7e \o176 and \u{3bb}"#;
            (span, format!("unknown escape {}", quote(&token[span.range()])), remark.into())
        })?;
        value.push(c);
        rest = escape.get(length..).unwrap_or_default();
    }
    Ok(value + rest)
}

fn escape(value: &str, quote: char) -> String {
    let mut out = String::from(quote);
    for c in value.chars() {
        // Writing to a string cannot fail.
        let _ = match c {
            _ if c == quote || matches!(c, '\\' | '\n' | '\t' | '\r') => {
                write!(out, "{}", c.escape_default())
            }
            _ if is_unprintable(c) => write!(out, "{}", c.escape_unicode()),
            _ => out.write_char(c),
        };
    }
    out.push(quote);
    out
}
