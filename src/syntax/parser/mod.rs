//! The chumsky grammar, over the tokens of one statement.
//!
//! The grammar needs no backtracking, so the first failure of a required part is final: [`required`]
//! records it and fails every later attempt at once. Errors are a token index and a bit set, which
//! keeps the many failures inside a successful parse cheap.

mod terms;
mod types;

use chumsky::DefaultExpected;
use chumsky::input::MapExtra;
use chumsky::inspector::SimpleState;
use chumsky::label::LabelError;
use chumsky::prelude::*;
use chumsky::util::MaybeRef;

use super::diagnostic::{ErrorKind, Problem};
use super::names::{Label, Name, Names};
use super::source::Span;
use super::term::{Form, Tree};
use super::token::{Lexeme, Token, TokenSet};
use super::written::WrittenId;
use crate::base::limits::{Limit, NESTING};

/// What the parser builds into.
pub struct Builder<'a> {
    text: &'a str,
    lexemes: &'a [Lexeme],
    names: &'a mut Names,
    tree: &'a mut Tree,
    depth: usize,
    failure: Option<Failure>,
}

pub enum Failure {
    Unexpected(Unexpected),
    /// The grammar matched at this token, but what it matched is not allowed.
    Invalid(usize, Box<Problem>),
}

/// The index of the token that does not fit, and the tokens that would have.
#[derive(Clone, Copy, Debug)]
pub struct Unexpected {
    pub at: usize,
    pub expected: TokenSet,
}

type Tokens<'a> = &'a [Token];
type Extra<'a> = extra::Full<Unexpected, SimpleState<Builder<'a>>, ()>;
type Matched<'a, 'b> = MapExtra<'a, 'b, Tokens<'a>, Extra<'a>>;

trait Rule<'a, T>: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a {}
impl<'a, T, P: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a> Rule<'a, T> for P {}

impl<'a> Builder<'a> {
    pub fn new(text: &'a str, lexemes: &'a [Lexeme], names: &'a mut Names, tree: &'a mut Tree) -> Self {
        Self { text, lexemes, names, tree, depth: 0, failure: None }
    }

    /// A `let` or a term.
    pub fn statement(self, tokens: &'a [Token]) -> Result<Form, Failure> {
        self.run(terms::statement(), tokens)
    }

    /// `name : type`
    pub fn assumption(self, tokens: &'a [Token]) -> Result<Form, Failure> {
        let rule = name().then_ignore(just(Token::Colon)).then(types::written());
        self.run(rule.map(|(name, written)| Form::Assume(name, written)), tokens)
    }

    /// Two types with `between` between them.
    pub fn comparison(self, tokens: &'a [Token], between: Token) -> Result<(WrittenId, WrittenId), Failure> {
        self.run(types::written().then_ignore(just(between)).then(types::written()), tokens)
    }

    fn run<T>(self, rule: impl Rule<'a, T>, tokens: &'a [Token]) -> Result<T, Failure> {
        let mut state = SimpleState(self);
        let result = rule.parse_with_state(tokens, &mut state).into_result();
        match (state.0.failure, result) {
            (Some(failure), _) => Err(failure),
            (None, Ok(parsed)) => Ok(parsed),
            (None, Err(errors)) => {
                let at_end = Unexpected { at: tokens.len(), expected: TokenSet::default() };
                Err(Failure::Unexpected(errors.first().copied().unwrap_or(at_end)))
            }
        }
    }

    /// The bytes that a range of tokens covers.
    fn span(&self, tokens: SimpleSpan) -> Span {
        let covered = self.lexemes.get(tokens.into_range()).unwrap_or_default();
        covered
            .first()
            .zip(covered.last())
            .map_or_else(Span::default, |(first, last)| first.span.to(last.span))
    }

    fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    fn problem(&self, span: Span, message: String) -> Box<Problem> {
        Problem::new(ErrorKind::Syntax, span.of(self.tree.source), message)
    }

    fn reject(&mut self, problem: Box<Problem>) {
        let at = self.lexemes.partition_point(|lexeme| lexeme.span.start < problem.place.span.start);
        self.failure.get_or_insert(Failure::Invalid(at, problem));
    }
}

/// The builder, and the bytes of what has just matched.
fn built<'a, 'm>(matched: &'m mut Matched<'a, '_>) -> (&'m mut Builder<'a>, Span) {
    let tokens = matched.span();
    let builder = &mut matched.state().0;
    let span = builder.span(tokens);
    (builder, span)
}

/// A part that must be there. Every recursion of the grammar passes through here, so it also
/// enforces the limit on nesting.
fn required<'a, T: 'a>(rule: impl Rule<'a, T>) -> impl Rule<'a, T> {
    custom::<_, Tokens<'a>, T, Extra<'a>>(move |input| {
        let at = *input.cursor().inner();
        let builder = &mut input.state().0;
        if builder.depth >= NESTING {
            let span = builder.lexemes.get(at.saturating_sub(1)).map_or_else(Span::default, |l| l.span);
            builder.reject(Problem::limit(Limit::Nesting, span.of(builder.tree.source)));
        }
        if builder.failure.is_some() {
            return Err(Unexpected { at, expected: TokenSet::default() });
        }
        builder.depth += 1;
        let result = input.parse(&rule);
        let builder = &mut input.state().0;
        builder.depth -= 1;
        if let Err(unexpected) = result {
            builder.failure.get_or_insert(Failure::Unexpected(unexpected));
        }
        result
    })
}

/// Any one token of a set.
fn among<'a>(set: TokenSet) -> impl Rule<'a, Token> {
    custom::<_, Tokens<'a>, Token, Extra<'a>>(move |input| {
        let at = *input.cursor().inner();
        let token =
            input.peek().filter(|&token| set.contains(token)).ok_or(Unexpected { at, expected: set })?;
        input.skip();
        Ok(token)
    })
}

fn name<'a>() -> impl Rule<'a, Name> {
    just(Token::Name).map_with(|_, matched| {
        let (builder, span) = built(matched);
        builder.names.name(builder.text(span))
    })
}

/// One of `tokens`, read as a label.
fn label_from<'a>(tokens: TokenSet) -> impl Rule<'a, (Label, Span)> {
    among(tokens).map_with(|_, matched| {
        let (builder, span) = built(matched);
        (builder.names.label(builder.text(span)), span)
    })
}

fn label<'a>() -> impl Rule<'a, (Label, Span)> {
    label_from(const { TokenSet::of(&[Token::Name, Token::Word]) })
}

fn tag<'a>() -> impl Rule<'a, (Label, Span)> {
    label_from(const { TokenSet::of(&[Token::Tag]) })
}

impl<'a> chumsky::error::Error<'a, Tokens<'a>> for Unexpected {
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
            DefaultExpected::Token(token) => set.union(TokenSet::of(&[*token])),
            DefaultExpected::EndOfInput => set.union(TokenSet::of(&[Token::End])),
            _ => set,
        });
        Self { at: span.start, expected }
    }
}
