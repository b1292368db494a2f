//! Colour and spelling, decided once and handed to everything that prints.

use std::borrow::Cow;

use owo_colors::OwoColorize;

use crate::syntax::lexer::{Lexer, continues_name, is_unprintable};
use crate::syntax::token::Token;
use crate::trace::bounds::{letters, mentions};

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub color: bool,
    pub ascii: bool,
    /// The terminal's width; none in a pipe, where nothing wraps.
    pub width: Option<usize>,
}

/// What a piece of text is, for colouring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Keyword,
    Literal,
    Variable,
    Tag,
    Strong,
    Faint,
    Action,
    Notice,
    Failure,
    Marked,
}

impl Style {
    pub fn paint(self, tone: Tone, text: &str) -> Cow<'_, str> {
        if !self.color || text.is_empty() {
            return text.into();
        }
        let style = owo_colors::Style::new();
        let style = match tone {
            Tone::Keyword => style.magenta(),
            Tone::Literal => style.green(),
            Tone::Variable => style.cyan(),
            Tone::Tag => style.yellow(),
            Tone::Strong => style.bold(),
            Tone::Faint => style.dimmed(),
            Tone::Action => style.blue(),
            Tone::Notice => style.yellow().bold(),
            Tone::Failure => style.red().bold(),
            Tone::Marked => style.bold().underline(),
        };
        text.style(style).to_string().into()
    }

    /// Colours a term or a type.
    pub fn highlight(self, text: &str) -> Cow<'_, str> {
        self.highlight_marking(text, &[])
    }

    /// Also marks the tokens that start at the given offsets.
    pub fn highlight_marking<'a>(self, text: &'a str, marked: &[usize]) -> Cow<'a, str> {
        if !self.color {
            return text.into();
        }
        let (mut out, mut done) = (String::new(), 0);
        for lexeme in Lexer::new(text, 0) {
            let range = lexeme.span.range();
            let word = &text[range.clone()];
            let tone = match lexeme.token {
                _ if marked.contains(&range.start) => Tone::Marked,
                token if token.is_literal() => Tone::Literal,
                Token::OpenStr | Token::Top | Token::Bottom => Tone::Literal,
                Token::Name
                    if matches!(
                        word,
                        "int" | "bool" | "string" | "float" | "char" | "list" | "abs" | "maybe" | "none"
                    ) =>
                {
                    Tone::Literal
                }
                Token::Name
                    if word.starts_with(|c: char| c.is_ascii_uppercase())
                        && !text[range.end..].starts_with(['.', '-']) =>
                {
                    Tone::Tag
                }
                Token::Name if mentions(word).next().is_some() => Tone::Variable,
                Token::TypeVar | Token::FieldVar => Tone::Variable,
                Token::Tag => Tone::Tag,
                Token::Comment | Token::OpenComment => Tone::Faint,
                token if token.is_keyword() || token.is_soft() || token == Token::Lambda => Tone::Keyword,
                _ => continue,
            };
            out.extend([&text[done..range.start], &self.paint(tone, word)]);
            done = range.end;
        }
        (out + &text[done..]).into()
    }

    /// Makes text safe for a terminal and, under `--ascii`, respells its symbols.
    pub fn spell(self, text: &str) -> Cow<'_, str> {
        if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
            return text.into();
        }
        let (mut out, mut in_string, mut previous) = (String::new(), false, ' ');
        for c in text.chars() {
            in_string ^= c == '"' && previous != '\\';
            match ascii(c).filter(|_| self.ascii && !in_string && !(c == 'λ' && continues_name(previous))) {
                Some(spelling) => out.push_str(spelling),
                None => out.push(self.printable(c)),
            }
            previous = if previous == '\\' && c == '\\' { ' ' } else { c };
        }
        out.into()
    }

    /// As [`Self::spell`], for text that may name the solver's variables: θ1 is `theta1` in ASCII.
    pub fn spell_solver(self, text: &str) -> String {
        let (mut out, mut done) = (String::new(), 0);
        for range in mentions(text).filter(|_| self.ascii) {
            let spelled =
                letters().find_map(|(letter, name)| Some((name, text[range.clone()].strip_prefix(letter)?)));
            out.push_str(&text[done..range.start]);
            out.extend(spelled.into_iter().flat_map(<[&str; 2]>::from));
            done = range.end;
        }
        self.spell(&(out + &text[done..])).into_owned()
    }

    /// The name of the typing context in a derivation.
    pub fn context(self) -> &'static str {
        if self.ascii { "G" } else { "Γ" }
    }

    /// The character itself, or a visible stand-in for one that would steer the terminal.
    pub fn printable(self, c: char) -> char {
        match c {
            '\t' => ' ',
            _ if !is_unprintable(c) => c,
            _ if self.ascii => '?',
            '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(c)).unwrap_or('?'),
            _ => char::REPLACEMENT_CHARACTER,
        }
    }
}

fn ascii(symbol: char) -> Option<&'static str> {
    Some(match symbol {
        '∨' | '│' => "|",
        '∧' => "&",
        '⊤' => "top",
        '⊥' => "bot",
        '≤' => "<=",
        '≰' => "</=",
        '⟶' => "-->",
        '↦' => ":=",
        '…' => "...",
        'λ' => "\\",
        '⊢' => "|-",
        '∀' => "forall ",
        '▶' => ">",
        '├' => "+",
        '└' => "`",
        '─' => "-",
        _ => return None,
    })
}
