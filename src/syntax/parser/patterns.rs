//! The grammar of patterns. From loosest to tightest: `as`, `|`, commas, `::`, a tag with its payload.

use chumsky::prelude::*;
use smallvec::SmallVec;

use super::builder::Builder;
use super::combinators::*;
use super::{optional, types};
use crate::syntax::left_out::LeftOut;
use crate::syntax::literal::Literal;
use crate::syntax::names::Name;
use crate::syntax::pattern::{Pattern, PatternId, Tag};
use crate::syntax::qualified::has_constructors;
use crate::syntax::token::Token;
use crate::syntax::written::Entry;

pub fn pattern(input: &mut In<'_, '_>) -> Parsed<PatternId> {
    let (builder, start) = here(input);
    let has_tuples = !builder.context.in_braces;
    let mut whole = cons(input)?;
    // As in OCaml, `p as x` is an operand again: `a as x, b` is a pair.
    loop {
        let pattern = match input.peek() {
            Some(Token::As) => Pattern::As(whole, input.parse(any().ignore_then(rule(binder)))?.1),
            Some(Token::Cons) => Pattern::Cons(whole, input.parse(any().ignore_then(rule(cons)))?),
            Some(Token::Comma) if has_tuples => Pattern::Tuple(more(input, whole, Token::Comma, cons)?),
            Some(Token::Bar) => {
                Pattern::Or(more(input, whole, Token::Bar, if has_tuples { tuple } else { cons })?)
            }
            _ => return Ok(whole),
        };
        whole = finish(input, start, pattern);
    }
}

fn tuple(input: &mut In<'_, '_>) -> Parsed<PatternId> {
    let (start, first) = (here(input).1, cons(input)?);
    if input.peek() != Some(Token::Comma) {
        return Ok(first);
    }
    more(input, first, Token::Comma, cons).map(|parts| finish(input, start, Pattern::Tuple(parts)))
}

fn more<'a>(
    input: &mut In<'a, '_>,
    first: PatternId,
    separator: Token,
    part: fn(&mut In<'a, '_>) -> Parsed<PatternId>,
) -> Parsed<Vec<PatternId>> {
    let others: Vec<PatternId> =
        input.parse(just(separator).ignore_then(rule(part)).repeated().at_least(1).collect())?;
    Ok([first].into_iter().chain(others).collect())
}

fn cons(input: &mut In<'_, '_>) -> Parsed<PatternId> {
    required(input, |input| {
        let (start, head) = (here(input).1, tagged(input)?);
        if input.peek() != Some(Token::Cons) {
            return Ok(head);
        }
        let tail = input.parse(any().ignore_then(rule(cons)))?;
        Ok(finish(input, start, Pattern::Cons(head, tail)))
    })
}

fn tagged(input: &mut In<'_, '_>) -> Parsed<PatternId> {
    let (builder, start) = here(input);
    let word = builder.after_qualifiers(start);
    let is_bare = builder.is_capitalised(word);
    let has_payload = (is_bare || builder.token(word) == Token::Tag)
        && match builder.token(word + 1) {
            Token::When | Token::As => builder.ahead(word + 2) == Token::Arrow,
            token => starts_atom(token) || builder.is_sign(word + 1),
        };
    if !has_payload {
        return atom(input);
    }
    let tag = builder.tag(word);
    skip_to(input, word + 1);
    let payload = required(input, tagged)?;
    Ok(finish(input, start, Pattern::Tag(tag, Some(payload))))
}

pub fn starts_atom(token: Token) -> bool {
    token.is_name() || token.is_literal() || token.closer().is_some() || token == Token::Tag
}

fn atom(input: &mut In<'_, '_>) -> Parsed<PatternId> {
    let (builder, start) = here(input);
    let (pattern, end) = match (builder.token(start), builder.token(start + 1)) {
        (token, _)
            if let word = builder.after_qualifiers(start)
                && (token == Token::Tag || word > start) =>
        {
            (Pattern::Tag(builder.tag(word), None), word + 1)
        }
        (token, _) if token.is_name() || builder.binds_operator(start).is_some() => {
            let is_capitalised = builder.is_capitalised(start);
            let (_, name) = binder(input)?;
            here(input).0.notes.capitals.extend(is_capitalised.then_some(name));
            return Ok(name);
        }
        (Token::Char, Token::Dot)
            if builder.token(start + 2) == Token::Dot && builder.ahead(start + 3) == Token::Char =>
        {
            let [Literal::Char(a), Literal::Char(b)] = [start, start + 3].map(|at| builder.literal(at))
            else {
                return expected(start, Token::AnyPattern);
            };
            (Pattern::Range(a.min(b), a.max(b)), start + 4)
        }
        (token, _) if token.is_literal() => (Pattern::Literal(builder.literal(start)), start + 1),
        (sign, _) if builder.is_sign(start) => {
            let number = builder.literal(start + 1);
            let number = if sign == Token::Minus { number.negated() } else { Some(number) };
            (number.map_or(Pattern::Any, Pattern::Literal), start + 2)
        }
        (Token::LParen, Token::RParen) => (Pattern::Tuple(Vec::new()), start + 2),
        (Token::LParen, _) => {
            // What a `let` defines is polymorphic anyway, but a parameter cannot be.
            let is_defined = start > 0 && matches!(builder.token(start - 1), Token::Let | Token::And);
            let written = if is_defined { types::scheme } else { types::written };
            let annotation = just(Token::Colon).ignore_then(enclosed(written)).or_not();
            let (inner, written) =
                input.parse(enclosed(pattern).then(annotation).delimited_by(any(), just(Token::RParen)))?;
            let Some(written) = written else { return Ok(inner) };
            (Pattern::Annotate(inner, written), start)
        }
        (Token::LBracket, _) => {
            let item = just(Token::RBracket).not().ignore_then(enclosed(pattern));
            let items = item.separated_by(just(Token::Semi)).allow_trailing().collect();
            (Pattern::List(input.parse(items.delimited_by(any(), just(Token::RBracket)))?), start)
        }
        (Token::LBrace, _) => {
            builder.refuse_exact(start, "a pattern cannot test that a record is exact");
            let entries = entries(rule(field));
            let inside = entries.then(rule(optional::rest));
            let (mut entries, rest) = input.parse(inside.delimited_by(any(), just(Token::RBrace)))?;
            // After other fields, a last `_` stands for the rest.
            let builder = here(input).0;
            let is_rest = |last: &Entry<PatternId>| {
                builder.names.of_label(last.label) == "_"
                    && builder.tree.patterns[last.value].span == last.span
            };
            if entries.len() > 1 {
                entries.pop_if(|last| is_rest(last));
            }
            (Pattern::Record(entries, rest), start)
        }
        _ => return expected(start, Token::AnyPattern),
    };
    skip_to(input, end);
    Ok(finish(input, start, pattern))
}

/// A pattern that is no arm, so that a capitalised word with no payload is a name in it.
#[inline]
pub fn outside_arms<'a>(
    input: &mut In<'a, '_>,
    pattern: fn(&mut In<'a, '_>) -> Parsed<PatternId>,
) -> Parsed<PatternId> {
    here(input).0.notes.capitals.clear();
    let (pattern, builder) = (required(input, pattern)?, here(input).0);
    while let Some(capital) = builder.notes.capitals.pop() {
        builder.check_capital(capital);
    }
    Ok(pattern)
}

pub fn parameter(input: &mut In<'_, '_>) -> Parsed<PatternId> {
    outside_arms(input, atom)
}

pub fn parameters(input: &mut In<'_, '_>) -> Parsed<SmallVec<[PatternId; 4]>> {
    let mut parameters = SmallVec::new();
    while let (builder, at) = here(input)
        && (starts_atom(builder.token(at)) || builder.is_sign(at))
    {
        parameters.push(parameter(input)?);
    }
    Ok(parameters)
}

pub fn defined_name(input: &mut In<'_, '_>) -> Parsed<(Name, PatternId)> {
    let (builder, start) = here(input);
    // Only the prelude can define `List.map` and `(.[])`.
    let end = start
        + match [0, 1].map(|offset| builder.token(start + offset)) {
            [Token::Name, Token::Dot] if builder.is_prelude => 3,
            [Token::LParen, Token::Dot] if builder.is_prelude => 5,
            _ => return binder(input),
        };
    let name = builder.names.name(&builder.text[builder.span(start..end).range()]);
    skip_to(input, end);
    Ok((name, finish(input, start, Pattern::name(name))))
}

/// A name, or an operator in parentheses.
pub fn binder(input: &mut In<'_, '_>) -> Parsed<(Name, PatternId)> {
    let (builder, start) = here(input);
    let (name, end) = match builder.token(start) {
        Token::LParen if let Some((name, end)) = builder.binds_operator(start) => {
            builder.notes.has_operators |= !builder.is_prelude;
            builder.notes.taken_over.push(name);
            (name, end)
        }
        token if token.is_name() => (builder.bound_name(start), start + 1),
        _ => return expected(start, Token::Name),
    };
    skip_to(input, end);
    Ok((name, finish(input, start, Pattern::name(name))))
}

/// One entry of a record pattern.
fn field(input: &mut In<'_, '_>) -> Parsed<Entry<PatternId>> {
    let (start, entry) = (
        here(input).1,
        input.parse(entry(within(|context| context.in_braces = true, pattern), Builder::bind))?,
    );
    if input.peek() != Some(Token::Question) {
        return Ok(entry);
    }
    Ok(Entry { value: optional::with_default(input, start, entry.value)?, ..entry })
}

/// What stands between braces.
pub fn entries<'a, T>(entry: impl Rule<'a, T>) -> impl Rule<'a, Vec<T>> {
    entry.separated_by(separator()).allow_trailing().collect()
}

/// `l = value`, or a label alone, whose value `pun` makes.
pub fn entry<'a, T>(
    value: impl Rule<'a, T>,
    pun: fn(&mut Builder<'a>, usize) -> T,
) -> impl Rule<'a, Entry<T>> {
    rule(move |input| {
        let (start, (label, span)) = (here(input).1, input.parse(label())?);
        let value = if input.peek() != Some(Token::Equals) && here(input).0.token(start).is_name() {
            pun(here(input).0, start)
        } else {
            after_equals(input, &value)?
        };
        Ok(Entry { label, span, value })
    })
}

/// The `= value` of an entry.
pub fn after_equals<'a, T>(input: &mut In<'a, '_>, value: impl Rule<'a, T>) -> Parsed<T> {
    let value = required(input, |input| input.parse(just(Token::Equals).ignore_then(value)))?;
    let (builder, at) = here(input);
    builder.check_field(at);
    Ok(value)
}

pub fn finish(input: &mut In<'_, '_>, start: usize, pattern: Pattern) -> PatternId {
    let (builder, span) = since(input, start);
    builder.pattern(pattern, span)
}

impl Builder<'_> {
    /// The tag at a token, with or without its backquote.
    fn tag(&mut self, at: usize) -> Tag {
        let is_bare = self.token(at) != Token::Tag;
        self.notes.has_backquote |= !is_bare;
        Tag {
            label: self.names.label(&[if is_bare { "`" } else { "" }, self.spelling(at)].concat()),
            is_bare,
        }
    }

    /// The token of the constructor in `Either.Left`; `at` itself if no such qualifier stands there.
    #[inline]
    fn after_qualifiers(&self, mut at: usize) -> usize {
        while self.is_qualifier(at) && has_constructors(self.spelling(at)) && self.is_capitalised(at + 2) {
            at += 2;
        }
        at
    }

    /// Whether a token is the sign of a number.
    #[inline]
    pub fn is_sign(&mut self, at: usize) -> bool {
        (self.token(at) == Token::Minus || (self.token(at) == Token::Operator && self.spelling(at) == "+"))
            && matches!(self.ahead(at + 1), Token::Int | Token::Float)
    }

    /// The operator that the pattern at a token binds. `let (mod) a b = …` defines an operator, but
    /// `fun (mod) -> …` binds the plain name `mod`.
    fn binds_operator(&mut self, open: usize) -> Option<(Name, usize)> {
        let (name, end) = self.operator_name(open)?;
        let is_word = self.token(open + 1) == Token::InfixWord;
        let is_defined = open > 0 && matches!(self.token(open - 1), Token::Let | Token::Rec | Token::And);
        (!is_word || is_defined).then_some((name, end))
    }

    fn bound_name(&mut self, at: usize) -> Name {
        let name = self.names.name(self.spelling(at));
        if self.token(at).is_soft() || LeftOut::starts_item(self.spelling(at)) {
            self.notes.taken_over.push(name);
        }
        name
    }

    fn bind(&mut self, at: usize) -> PatternId {
        let name = self.bound_name(at);
        self.pattern(Pattern::name(name), self.span(at..at + 1))
    }
}
