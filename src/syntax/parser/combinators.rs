//! The pieces that the rules are made of.
//!
//! The grammar needs no backtracking: a rule looks at the next token, and hands over to the combinators for
//! that form. Rules refer to one another as functions, so no parser is built or boxed for a statement. The
//! first failure of a [`required`] part is final. Errors are a token index and a bit set, and so are cheap.

use chumsky::DefaultExpected;
use chumsky::input::{InputRef, MapExtra};
use chumsky::inspector::SimpleState;
use chumsky::label::LabelError;
use chumsky::prelude::*;
use chumsky::util::MaybeRef;

use super::builder::{Builder, Context, Failure, Unexpected};
use crate::base::limits::{Limit, NESTING, deep};
use crate::syntax::diagnostic::Problem;
use crate::syntax::names::Label;
use crate::syntax::source::Span;
use crate::syntax::token::{Token, TokenSet};
use crate::syntax::window::in_column_one;

pub type Tokens<'a> = &'a [Token];
pub type Extra<'a> = extra::Full<Unexpected, SimpleState<Builder<'a>>, ()>;
pub type Matched<'a, 'b> = MapExtra<'a, 'b, Tokens<'a>, Extra<'a>>;
pub type In<'a, 'p> = InputRef<'a, 'p, Tokens<'a>, Extra<'a>>;
pub type Parsed<T> = Result<T, Unexpected>;

pub trait Rule<'a, T>: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone {}
impl<'a, T, P: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone> Rule<'a, T> for P {}

#[inline]
pub fn rule<'a, T>(parse: impl Fn(&mut In<'a, '_>) -> Parsed<T> + Clone) -> impl Rule<'a, T> {
    custom(parse)
}

/// The builder, and the index of the next token.
#[inline]
pub fn here<'a, 'i>(input: &'i mut In<'a, '_>) -> (&'i mut Builder<'a>, usize) {
    let at = *input.cursor().inner();
    (&mut input.state().0, at)
}

/// The builder, and the bytes from the token at `start` up to the next one.
#[inline]
pub fn since<'a, 'i>(input: &'i mut In<'a, '_>, start: usize) -> (&'i mut Builder<'a>, Span) {
    let (builder, at) = here(input);
    let span = builder.span(start..at);
    (builder, span)
}

/// The builder, and the bytes of what has just matched.
#[inline]
pub fn built<'a, 'm>(matched: &'m mut Matched<'a, '_>) -> (&'m mut Builder<'a>, Span) {
    let tokens = matched.span();
    let builder = &mut matched.state().0;
    let span = builder.span(tokens.into_range());
    (builder, span)
}

pub fn skip_to(input: &mut In<'_, '_>, index: usize) {
    (here(input).1..index).for_each(|_| input.skip());
}

pub fn expected<T>(at: usize, token: Token) -> Parsed<T> {
    Err(Unexpected { at, expected: TokenSet::one(token) })
}

/// A part that must be there. Every recursion of the grammar passes through here, so it also
/// enforces the limit on nesting.
#[inline]
pub fn required<'a, T>(input: &mut In<'a, '_>, part: impl FnOnce(&mut In<'a, '_>) -> Parsed<T>) -> Parsed<T> {
    let (builder, at) = here(input);
    if builder.depth >= NESTING {
        let span = builder.span(at.saturating_sub(1)..at);
        builder.reject(Problem::limit(Limit::Nesting, span.of(builder.tree.source)));
    }
    if builder.notes.failure.is_some() {
        return expected(at, Token::End);
    }
    builder.depth += 1;
    let result = if builder.depth % 4 == 1 { deep(|| part(input)) } else { part(input) };
    let builder = here(input).0;
    builder.depth -= 1;
    if let Err(unexpected) = result {
        builder.notes.failure.get_or_insert(Failure::Unexpected(unexpected));
    }
    result
}

/// A part that is read in another context.
#[inline]
pub fn within<'a, T>(
    change: impl Fn(&mut Context) + Clone,
    part: impl Fn(&mut In<'a, '_>) -> Parsed<T> + Clone,
) -> impl Rule<'a, T> {
    rule(move |input| {
        let builder = here(input).0;
        let outside = builder.context;
        builder.context =
            Context { is_open: true, outer_matches: builder.notes.arms.len() as u32, ..Context::default() };
        change(&mut builder.context);
        let result = part(input);
        here(input).0.context = outside;
        result
    })
}

/// A part that some token must follow.
#[inline]
pub fn enclosed<'a, T>(part: impl Fn(&mut In<'a, '_>) -> Parsed<T> + Clone) -> impl Rule<'a, T> {
    within(|_| {}, part)
}

/// One token that passes a test, as its index. `what` is said to be expected otherwise.
#[inline]
pub fn token_that<'a>(
    what: Token,
    fits: impl Fn(&mut Builder<'a>, usize) -> bool + Clone,
) -> impl Rule<'a, usize> {
    rule(move |input| {
        let (builder, at) = here(input);
        if !fits(builder, at) {
            return expected(at, what);
        }
        input.skip();
        Ok(at)
    })
}

/// `;` or `,`
pub fn separator<'a>() -> impl Rule<'a, usize> {
    token_that(Token::Semi, |builder, at| matches!(builder.token(at), Token::Semi | Token::Comma))
}

/// Any word is a label, but for a `let` that plainly starts the next definition.
pub fn label<'a>() -> impl Rule<'a, (Label, Span)> {
    let is_label = |builder: &mut Builder<'a>, at| match builder.token(at) {
        Token::Let if in_column_one(builder.text, builder.lexemes[at]) => {
            builder.ahead(at + 1) == Token::Equals
        }
        token => token.is_word(),
    };
    token_that(Token::AnyLabel, is_label).map_with(|at, matched| {
        let (builder, span) = built(matched);
        (builder.names.label(builder.spelling(at)), span)
    })
}

impl<'a> chumsky::error::Error<'a, Tokens<'a>> for Unexpected {
    #[inline]
    fn merge(self, other: Self) -> Self {
        match self.at.cmp(&other.at) {
            std::cmp::Ordering::Equal => Self { at: self.at, expected: self.expected.union(other.expected) },
            std::cmp::Ordering::Greater => self,
            std::cmp::Ordering::Less => other,
        }
    }
}

impl<'a> LabelError<'a, Tokens<'a>, DefaultExpected<'a, Token>> for Unexpected {
    #[inline]
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'a, Token>>>(
        expected: E,
        _found: Option<MaybeRef<'a, Token>>,
        span: SimpleSpan,
    ) -> Self {
        let expected = expected.into_iter().fold(TokenSet::default(), |set, one| match one {
            DefaultExpected::Token(token) => set.union(TokenSet::one(*token)),
            DefaultExpected::EndOfInput => set.union(TokenSet::one(Token::End)),
            _ => set,
        });
        Self { at: span.start, expected }
    }
}
