//! The grammar of types. From loosest to tightest: `where`, `->`, `∨`, `∧`, `*`, then `list` and `as`, and `maybe`.

use chumsky::prelude::*;

use super::builder::Builder;
use super::combinators::*;
use crate::syntax::constructor::Head;
use crate::syntax::names::{Label, Name};
use crate::syntax::qualified;
use crate::syntax::source::Span;
use crate::syntax::token::Token;
use crate::syntax::written::{Children, Entry, Shape, Variable, Written, WrittenId};

/// A type that may start with OCaml's `'a 'b.`, which says what its variables mean there anyway.
pub fn scheme(input: &mut In<'_, '_>) -> Parsed<WrittenId> {
    let (builder, start) = here(input);
    let body = builder.after_quantifier(start).unwrap_or(start);
    skip_to(input, body);
    written(input)
}

pub fn written(input: &mut In<'_, '_>) -> Parsed<WrittenId> {
    let (first, start, body) = (here(input).0.tree.types.len(), here(input).1, arrow(input)?);
    let (builder, at) = here(input);
    if builder.token(at) != Token::Name || builder.spelling(at) != "where" || !builder.is_equation(at + 1) {
        return Ok(body);
    }
    let equation = name().then_ignore(just(Token::Equals)).then(rule(arrow));
    let equations: Vec<_> =
        input.parse(any().ignore_then(equation.separated_by(just(Token::And)).at_least(1).collect()))?;
    let builder = here(input).0;
    if let Some(&(maybe, _)) = equations.iter().find(|own| builder.names.of_name(own.0) == "maybe") {
        builder.read_maybe_as_name(first, maybe);
    }
    Ok(finish(input, start, Written::Where(body, equations)))
}

pub fn arrow(input: &mut In<'_, '_>) -> Parsed<WrittenId> {
    required(input, |input| {
        let is_join = |builder: &Builder<'_>, token| {
            token == Token::Vee || (token == Token::Bar && !builder.context.in_constructor)
        };
        let (start, argument) = (here(input).1, several(input, meet, is_join, Written::Join)?);
        let result = input.parse(just(Token::Arrow).ignore_then(rule(arrow)).or_not())?;
        Ok(result.map_or(argument, |result| {
            finish(input, start, Written::Con(Head::Function, [argument, result].into()))
        }))
    })
}

fn meet(input: &mut In<'_, '_>) -> Parsed<WrittenId> {
    several(input, tuple, |_, token| token == Token::Wedge, Written::Meet)
}

fn tuple(input: &mut In<'_, '_>) -> Parsed<WrittenId> {
    several(
        input,
        applied,
        |_, token| token == Token::Star,
        |parts| Written::Con(Head::Tuple(parts.len() as u32), parts.into()),
    )
}

fn several<'a>(
    input: &mut In<'a, '_>,
    part: fn(&mut In<'a, '_>) -> Parsed<WrittenId>,
    separates: fn(&Builder<'_>, Token) -> bool,
    combine: fn(Vec<WrittenId>) -> Written,
) -> Parsed<WrittenId> {
    let (start, mut parts) = (here(input).1, vec![part(input)?]);
    while let Some(token) = input.peek()
        && separates(here(input).0, token)
    {
        input.skip();
        parts.push(part(input)?);
    }
    Ok(if let [only] = parts[..] { only } else { finish(input, start, combine(parts)) })
}

/// An atom, then any number of names that take it as their argument, and of `as 'a`.
pub fn applied(input: &mut In<'_, '_>) -> Parsed<WrittenId> {
    let (start, mut ty) = (here(input).1, atom(input)?);
    loop {
        let (builder, at) = here(input);
        let written = match builder.token(at) {
            _ if builder.continuation(at) == Token::End => return Ok(ty),
            Token::As => Written::Rec(ty, Variable::Named(input.parse(any().ignore_then(variable()))?)),
            Token::Name if builder.spelling(at) != "where" => {
                Written::Named(qualified_name(input)?, smallvec::smallvec![ty])
            }
            _ => return Ok(ty),
        };
        ty = finish(input, start, written);
    }
}

fn atom(input: &mut In<'_, '_>) -> Parsed<WrittenId> {
    let (builder, start) = here(input);
    let written = match (builder.token(start), builder.spelling(start)) {
        (Token::Top, _) | (_, "top") => Written::Top,
        (Token::Bottom, _) | (_, "bot") => Written::Bottom,
        (_, "abs") => Written::Abs,
        (_, "_") => Written::Hole,
        (_, "maybe") if builder.starts_type_atom(start + 1) => {
            input.skip();
            Written::Maybe(required(input, atom)?)
        }
        (Token::Name, _) => Written::Named(qualified_name(input)?, Children::new()),
        (token, text) if token == Token::FieldVar || builder.is_variable(start) => {
            Written::Var(Variable::Named(builder.names.name(text)))
        }
        (Token::LParen, _) => {
            let inside = enclosed(written).separated_by(just(Token::Comma)).at_least(1).collect::<Vec<_>>();
            let arguments = input.parse(inside.delimited_by(any(), just(Token::RParen)))?;
            if let [only] = arguments[..] {
                return Ok(only);
            }
            Written::Named(qualified_name(input)?, arguments.into())
        }
        (Token::LBrace, _) if builder.opens_exact(start) => exact_record(input)?,
        (Token::LBrace, _) => input.parse(enclosed(record).delimited_by(any(), just(Token::RBrace)))?,
        (Token::LBracket, _) => input.parse(enclosed(variant).delimited_by(any(), just(Token::RBracket)))?,
        _ => return expected(start, Token::AnyType),
    };
    skip_to(input, start + 1);
    Ok(finish(input, start, written))
}

/// `l: field, …; tail`. Entries may also be parted by `;`, as in terms.
fn record(input: &mut In<'_, '_>) -> Parsed<Written> {
    let entry = label().then(just(Token::Colon).ignore_then(rule(arrow)));
    let entries =
        entry.map(|((label, span), value)| Entry { label, span, value }).separated_by(separator()).collect();
    input.parse(entries.then(rule(tail)).map(|(entries, tail)| Written::Row(Shape::Record, entries, tail)))
}

/// `#{l: field, …}`, which is short for `{l: field, …; none}`.
fn exact_record(input: &mut In<'_, '_>) -> Parsed<Written> {
    let start = here(input).1;
    let mut row = input.parse(enclosed(record).delimited_by(any(), just(Token::RBrace)))?;
    let (builder, span) = since(input, start);
    if let Written::Row(_, _, tail) = &mut row {
        let bottom = builder.written(Written::Bottom, span);
        if let Some(own) = tail.replace(builder.written(Written::Maybe(bottom), span)) {
            let problem =
                builder.problem(builder.tree.types[own].span, "an exact record has no other fields");
            builder.reject(problem.fault("remove this tail, or the `#`"));
        }
    }
    Ok(row)
}

/// As for a record; and as in OCaml, `` `A of int | `B ``.
fn variant(input: &mut In<'_, '_>) -> Parsed<Written> {
    let entries = rule(case).separated_by(separator().ignored().or(just(Token::Bar).ignored())).collect();
    let row = just(Token::Bar).or_not().ignore_then(entries).then(rule(tail));
    input.parse(row.map(|(entries, tail)| Written::Row(Shape::Variant, entries, tail)))
}

fn tail(input: &mut In<'_, '_>) -> Parsed<Option<WrittenId>> {
    let has_tail = input.peek() == Some(Token::Semi);
    input.parse(separator().or_not())?;
    if has_tail && !input.peek().is_some_and(Token::is_closer) { arrow(input).map(Some) } else { Ok(None) }
}

/// A tag, and its payload after `:` or `of`. With none it carries `⊤`.
pub fn case(input: &mut In<'_, '_>) -> Parsed<Entry<WrittenId>> {
    let ((label, span), (builder, at)) = (input.parse(tag())?, here(input));
    let value = match builder.token(at) {
        Token::Colon if builder.token(at - 1) == Token::Tag || builder.context.is_open => {
            input.parse(any().ignore_then(rule(arrow)))?
        }
        Token::Of | Token::Colon => {
            let outside = std::mem::replace(&mut builder.context.in_constructor, true);
            let payload = input.parse(any().ignore_then(rule(arrow)));
            here(input).0.context.in_constructor = outside;
            payload?
        }
        _ => builder.written(Written::Top, span),
    };
    Ok(Entry { label, span, value })
}

fn tag<'a>() -> impl Rule<'a, (Label, Span)> {
    token_that(Token::Tag, |builder, at| builder.token(at) == Token::Tag || builder.is_capitalised(at))
        .map_with(|at, matched| {
            let (builder, span) = built(matched);
            (builder.names.label(&format!("`{}", builder.spelling(at).trim_start_matches('`'))), span)
        })
}

/// A type's name, perhaps after those of modules.
fn qualified_name(input: &mut In<'_, '_>) -> Parsed<Name> {
    let (builder, start) = here(input);
    let mut last = start;
    while builder.is_qualifier(last) && builder.token(last + 2) == Token::Name {
        last += 2;
    }
    if builder.token(last) != Token::Name {
        return expected(last, Token::Name);
    }
    let name = builder.names.name(qualified::type_name(&builder.text[builder.span(start..last + 1).range()]));
    skip_to(input, last + 1);
    Ok(name)
}

pub fn name<'a>() -> impl Rule<'a, Name> {
    spelled(token_that(Token::Name, |builder, at| builder.token(at) == Token::Name))
}

pub fn variable<'a>() -> impl Rule<'a, Name> {
    spelled(token_that(Token::TypeVar, |builder, at| builder.is_variable(at)))
}

fn spelled<'a>(token: impl Rule<'a, usize>) -> impl Rule<'a, Name> {
    token.map_with(|at, matched| {
        let builder = built(matched).0;
        builder.names.name(builder.spelling(at))
    })
}

pub fn finish(input: &mut In<'_, '_>, start: usize, written: Written) -> WrittenId {
    let (builder, span) = since(input, start);
    builder.written(written, span)
}

impl Builder<'_> {
    /// The token after `'a 'b.`, if such a quantifier starts at `at`.
    pub fn after_quantifier(&self, at: usize) -> Option<usize> {
        let dot = (at..).find(|&at| self.token(at) != Token::TypeVar)?;
        (dot > at && self.token(dot) == Token::Dot).then_some(dot + 1)
    }

    /// In `maybe list where maybe = int`, the word turns out to be a name. `first` is the type's first node.
    fn read_maybe_as_name(&mut self, first: usize, maybe: Name) {
        for id in (first..self.tree.types.len()).map(WrittenId::new) {
            if let Written::Maybe(content) = self.tree.types[id].node
                && let Written::Named(applied, ref arguments) = self.tree.types[content].node
                && arguments.is_empty()
            {
                self.tree.types[content].node = Written::Named(maybe, Children::new());
                self.tree.types[id].node = Written::Named(applied, smallvec::smallvec![content]);
            }
        }
    }

    /// Without such a token after it, `maybe` is the name of a type.
    fn starts_type_atom(&self, at: usize) -> bool {
        use Token::*;
        match self.token(at) {
            _ if self.continuation(at) == End => false,
            Name => self.spelling(at) != "where",
            token => {
                matches!(token, Top | Bottom | FieldVar | LParen | LBrace | LBracket) || self.is_variable(at)
            }
        }
    }

    /// `'a'` is a character in a term, and a variable in a type.
    fn is_variable(&self, at: usize) -> bool {
        let is_word = || self.spelling(at)[1..].starts_with(|c: char| c.is_alphabetic() || c == '_');
        self.token(at) == Token::TypeVar || (self.token(at) == Token::Char && is_word())
    }

    /// After a `where` that could start the next statement, only `name =` is an equation.
    fn is_equation(&mut self, at: usize) -> bool {
        self.continuation(at - 1) != Token::End
            || (self.ahead(at) == Token::Name && self.ahead(at + 1) == Token::Equals)
    }
}
