//! Breaks long types and values over lines: outermost first, and with indentation that shows the nesting.

use pretty::{Arena, DocAllocator, DocBuilder};
use unicode_width::UnicodeWidthStr;

use crate::syntax::lexer::Lexer;
use crate::syntax::token::Token;

/// Brackets nested deeper than this get no layout of their own.
const DEEPEST: usize = 24;
/// Items no wider than this fill a line, where wider ones get a line each.
const SHORT_ITEM: usize = 14;

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// A token, or a pair of brackets with what they hold.
struct Piece<'a> {
    token: Token,
    start: usize,
    end: usize,
    inside: Option<Vec<Piece<'a>>>,
    whole: &'a str,
}

/// `name : type`, or `name : type = value`.
pub fn binding(name: &str, ty: &str, value: Option<&str>, width: usize) -> String {
    if name.width() + 3 + ty.width() + value.map_or(0, |value| 3 + value.width()) <= width {
        return [name, " : ", ty, value.map_or("", |_| " = "), value.unwrap_or_default()].concat();
    }
    let (arena, pieces) = (Arena::new(), pieces(ty));
    let is_keyword =
        |piece: &Piece<'_>| matches!(piece.text(), "where" | "and") || piece.token == Token::Comment;
    let mut clauses = split_before(&pieces, is_keyword).into_iter();
    let head = arena
        .text(name)
        .append(" :")
        .append(arena.line().append(phrase(&arena, clauses.next().unwrap_or_default())).nest(2))
        .group();
    let clauses = clauses.map(|clause| arena.line().append(equation(&arena, clause)).nest(2));
    let value = value
        .map(|value| arena.line().append("= ").append(phrase(&arena, &self::pieces(value)).nest(2)).nest(2));
    head.append(concat(&arena, clauses.chain(value).collect())).group().pretty(width).to_string()
}

/// `type name = body`
pub fn declaration(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.into();
    }
    equation(&Arena::new(), &pieces(text)).pretty(width).to_string()
}

impl<'a> Piece<'a> {
    fn text(&self) -> &'a str {
        &self.whole[self.start..self.end]
    }
}

fn pieces(whole: &str) -> Vec<Piece<'_>> {
    let (mut outer, mut pieces, mut too_deep) = (Vec::<Vec<Piece<'_>>>::new(), Vec::new(), 0usize);
    for lexeme in Lexer::new(whole, 0) {
        let (token, range) = (lexeme.token, lexeme.span.range());
        if token.is_closer()
            && too_deep == 0
            && let Some(around) = outer.pop()
        {
            let inside = std::mem::replace(&mut pieces, around);
            if let Some(opener) = pieces.last_mut() {
                (opener.inside, opener.end) = (Some(inside), range.end);
            }
            continue;
        }
        pieces.push(Piece { token, start: range.start, end: range.end, inside: None, whole });
        too_deep -= usize::from(token.is_closer() && too_deep > 0);
        match token.closer() {
            Some(_) if outer.len() < DEEPEST => outer.push(std::mem::take(&mut pieces)),
            Some(_) => too_deep += 1,
            None => {}
        }
    }
    outer.into_iter().flatten().chain(pieces).collect()
}

fn split_before<'p, 'a>(
    pieces: &'p [Piece<'a>],
    starts: impl Fn(&Piece<'a>) -> bool,
) -> Vec<&'p [Piece<'a>]> {
    pieces.chunk_by(|_, next| !starts(next)).collect()
}

/// `head = body`, with the body indented under the head if it does not fit beside it.
fn equation<'a>(arena: &'a Arena<'a>, pieces: &[Piece<'a>]) -> Doc<'a> {
    let Some(sign) = pieces.iter().position(|piece| matches!(piece.token, Token::Equals | Token::Colon))
    else {
        return phrase(arena, pieces);
    };
    let (head, body) = (run(arena, &pieces[..=sign]), &pieces[sign + 1..]);
    // A bracket opens on the head's line, and indents what it holds itself.
    let is_bracket = body.last().is_some_and(|last| last.inside.is_some()) && body.len() <= 2;
    let body = phrase(arena, body);
    if is_bracket {
        head.append(" ").append(body)
    } else {
        head.append(arena.line().append(body).nest(2)).group()
    }
}

/// Breaks before each arrow, or else before each of the next loosest operator that there is.
fn phrase<'a>(arena: &'a Arena<'a>, pieces: &[Piece<'a>]) -> Doc<'a> {
    const OPERATORS: [&[Token]; 4] =
        [&[Token::Arrow], &[Token::Vee, Token::Bar], &[Token::Wedge], &[Token::Star]];
    let found =
        OPERATORS.into_iter().find(|tokens| pieces.iter().skip(1).any(|piece| tokens.contains(&piece.token)));
    let Some(tokens) = found else { return run(arena, pieces) };
    let operands = split_before(pieces, |piece| tokens.contains(&piece.token));
    let gap = if tokens[0] != Token::Arrow && operands.iter().all(|operand| is_short(operand)) {
        arena.softline()
    } else {
        arena.line()
    };
    let operands = operands.into_iter().enumerate().map(|(index, operand)| match operand {
        [operator, rest @ ..] if index > 0 => {
            gap.clone().append(operator.text()).append(" ").append(phrase(arena, rest).nest(2))
        }
        _ => phrase(arena, operand),
    });
    concat(arena, operands.collect()).group()
}

/// Pieces with no operator between them. Past the deepest bracket a line may break after any separator.
fn run<'a>(arena: &'a Arena<'a>, pieces: &[Piece<'a>]) -> Doc<'a> {
    let spaced = pieces.iter().enumerate().map(|(index, piece)| {
        let gap = match index.checked_sub(1).map(|before| &pieces[before]) {
            Some(before) if matches!(before.token, Token::Comma | Token::Semi) => arena.softline(),
            Some(before) if before.end < piece.start => arena.text(" "),
            _ => arena.nil(),
        };
        gap.append(bracket(arena, piece))
    });
    concat(arena, spaced.collect())
}

fn bracket<'a>(arena: &'a Arena<'a>, piece: &Piece<'a>) -> Doc<'a> {
    let text = piece.text();
    let Some(inside) = piece.inside.as_ref().filter(|inside| !inside.is_empty()) else {
        return arena.text(text);
    };
    let items: Vec<&[Piece<'a>]> =
        inside.split_inclusive(|piece| matches!(piece.token, Token::Comma | Token::Semi)).collect();
    let gap = if items.iter().all(|item| is_short(item)) { arena.softline() } else { arena.line() };
    let items = items.iter().enumerate().map(|(index, item)| {
        let (item, separator) = match item {
            [item @ .., last] if matches!(last.token, Token::Comma | Token::Semi) => (item, last.text()),
            _ => (*item, ""),
        };
        (if index == 0 { arena.nil() } else { gap.clone() }).append(equation(arena, item)).append(separator)
    });
    let inside = arena.line_().append(concat(arena, items.collect())).nest(2);
    let opener = &text[..if text.starts_with('#') { 2 } else { 1 }];
    arena.text(opener).append(inside).append(arena.line_()).append(&text[text.len() - 1..]).group()
}

fn is_short(pieces: &[Piece<'_>]) -> bool {
    pieces.first().zip(pieces.last()).is_none_or(|(first, last)| last.end - first.start <= SHORT_ITEM)
}

/// Balanced, as the layout's own recursion is as deep as the document.
fn concat<'a>(arena: &'a Arena<'a>, mut parts: Vec<Doc<'a>>) -> Doc<'a> {
    if parts.len() <= 8 {
        return arena.concat(parts);
    }
    let back = parts.split_off(parts.len() / 2);
    concat(arena, parts).append(concat(arena, back))
}
