//! Fitting text to the terminal.

use pretty::{Arena, DocAllocator, DocBuilder};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::syntax::lexer::Lexer;
use crate::syntax::token::Token;

/// Brackets nested deeper than this get no layout of their own.
const DEEPEST: usize = 24;

/// Breaks a type or a value at its outermost arrows and separators first.
pub fn wrap_nested(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.into();
    }
    let arena = Arena::new();
    let (mut outer, mut parts, mut done, mut depth) = (Vec::new(), Vec::new(), 0, 0usize);
    let mut is_first_colon = true;
    for lexeme in Lexer::new(text, 0) {
        let (gap, word) = (&text[done..lexeme.span.start as usize], &text[lexeme.span.range()]);
        let after_separator = text[..done].ends_with([',', ';']);
        let may_break = after_separator
            || matches!(lexeme.token, Token::Arrow | Token::Vee | Token::Wedge | Token::Bar | Token::Comment);
        // The type and the value are laid out apart.
        let starts_part = depth == 0
            && (lexeme.token == Token::Equals
                || (text[..done].ends_with(':') && std::mem::take(&mut is_first_colon)));
        if starts_part {
            outer.push(std::mem::take(&mut parts));
        } else if !gap.is_empty() {
            parts.push(match lexeme.token {
                _ if !may_break => arena.text(gap),
                Token::Arrow if depth <= DEEPEST => arena.line(),
                _ => arena.softline(),
            });
        }
        depth += usize::from(lexeme.token.closer().is_some());
        if lexeme.token.closer().is_some() && depth <= DEEPEST {
            outer.push(std::mem::take(&mut parts));
        }
        parts.push(arena.text(word));
        if lexeme.token.is_closer() && (1..=DEEPEST).contains(&depth) {
            let inner = std::mem::replace(&mut parts, outer.pop().unwrap_or_default());
            parts.push(concat(&arena, inner).nest(2).group());
        }
        depth = depth.saturating_sub(usize::from(lexeme.token.is_closer()));
        done = lexeme.span.end as usize;
    }
    let pieces = outer.into_iter().chain([parts]).map(|parts| concat(&arena, parts).group());
    let mut pieces = pieces.collect::<Vec<_>>().into_iter();
    let head = pieces.next().unwrap_or_else(|| arena.nil());
    pieces
        .fold(head, |whole, piece| whole.append(arena.line().append(piece).group().nest(2)))
        .pretty(width)
        .to_string()
}

/// Balanced, as the layout's own recursion is as deep as the document.
fn concat<'a>(arena: &'a Arena<'a>, mut parts: Vec<DocBuilder<'a, Arena<'a>>>) -> DocBuilder<'a, Arena<'a>> {
    if parts.len() <= 8 {
        return arena.concat(parts);
    }
    let back = parts.split_off(parts.len() / 2);
    concat(arena, parts).append(concat(arena, back))
}

/// Breaks text at spaces into lines of at most `width` columns; a longer word is cut.
pub fn wrap_words(text: &str, width: usize) -> Vec<String> {
    let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0);
    for word in text.split(' ') {
        if used > 0 && used + 1 + word.width() > width {
            lines.push(std::mem::take(&mut line));
            used = 0;
        }
        for c in (used > 0).then_some(' ').into_iter().chain(word.chars()) {
            let columns = c.width().unwrap_or(0);
            if used + columns > width.max(2) {
                lines.push(std::mem::take(&mut line));
                used = 0;
            }
            line.push(c);
            used += columns;
        }
    }
    lines.push(line);
    lines
}

/// `text` and then spaces, to `width` columns.
pub fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}
