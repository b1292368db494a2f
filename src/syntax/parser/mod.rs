//! The chumsky grammar. It reads one statement from the start of a window of tokens, and says where that ends.

mod arms;
mod builder;
mod combinators;
mod declarations;
mod definitions;
mod misreadings;
mod operators;
mod optional;
mod patterns;
mod records;
mod terms;
mod types;

use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

pub use self::builder::{Builder, Context, Failure, Notes, Unexpected};
use self::combinators::{In, Parsed, built, enclosed, expected, here, required, rule, since, skip_to};
use super::term::{Form, Term};
use super::token::Token;
use super::written::WrittenId;

/// Each gives what it has read and the number of tokens that this took, or leaves a failure in the notes.
impl<'a> Builder<'a> {
    /// A `let`, a declaration or a term.
    pub fn statement(self, tokens: &'a [Token]) -> Option<(Form, usize)> {
        self.run(statement, tokens)
    }

    /// `name : type`
    pub fn assumption(self, tokens: &'a [Token]) -> Option<(Form, usize)> {
        let name = rule(patterns::defined_name).map_with(|(name, pattern), matched| {
            built(matched).0.notes.defined.push(pattern);
            name
        });
        let assumption = name.then_ignore(just(Token::Colon)).then(rule(types::scheme));
        self.run(|input| input.parse(&assumption).map(|(name, written)| Form::Assume(name, written)), tokens)
    }

    /// Two types with `between` between them.
    pub fn comparison(self, tokens: &'a [Token], between: Token) -> Option<((WrittenId, WrittenId), usize)> {
        self.run(
            |input| input.parse(enclosed(types::scheme).then_ignore(just(between)).then(rule(types::scheme))),
            tokens,
        )
    }

    fn run<T>(
        self,
        phrase: impl Fn(&mut In<'a, '_>) -> Parsed<T> + Clone,
        tokens: &'a [Token],
    ) -> Option<(T, usize)> {
        let whole = rule(|input| {
            let parsed = required(input, |input| {
                let (parsed, (builder, at)) = (phrase(input)?, here(input));
                match builder.continuation(at) {
                    Token::End | Token::Let | Token::Type | Token::Exception => Ok((parsed, at)),
                    _ => expected(at, Token::End),
                }
            });
            skip_to(input, tokens.len());
            Ok(parsed.ok())
        });
        let mut state = SimpleState(self);
        whole
            .parse_with_state(tokens, &mut state)
            .into_output()
            .flatten()
            .filter(|_| state.0.notes.failure.is_none())
    }
}

fn statement(input: &mut In<'_, '_>) -> Parsed<Form> {
    let builder = here(input).0;
    match builder.in_term(0) {
        Token::Type => declarations::types(input).map(Form::Declare),
        Token::Exception => declarations::exception(input).map(|()| Form::Declare([].into())),
        Token::Let if builder.binding_operator(0).is_none() && !builder.is_local_exception(0) => {
            let (group, (builder, at)) = (definitions::group(input)?, here(input));
            if builder.token(at) != Token::In {
                builder.check_next_line(&group, at);
                return Ok(Form::Let(group));
            }
            input.skip();
            here(input).0.notes.defined.clear();
            let (body, (builder, span)) = (terms::term(input)?, since(input, 0));
            Ok(Form::Term(builder.term(Term::Let(Box::new(group), body), span)))
        }
        _ => terms::term(input).map(Form::Term),
    }
}
