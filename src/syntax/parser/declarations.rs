//! The grammar of `type` and `exception`.

use std::sync::Arc;

use chumsky::prelude::*;

use super::combinators::*;
use super::types::{case, finish, name, variable, written};
use crate::syntax::token::Token;
use crate::syntax::written::{Declaration, Shape, Written, WrittenId};

/// `type ('a, 'b) name = body and …`
pub fn types(input: &mut In<'_, '_>) -> Parsed<Arc<[Declaration]>> {
    let several = variable().separated_by(just(Token::Comma)).at_least(1).collect::<Vec<_>>();
    let parameters =
        several.delimited_by(just(Token::LParen), just(Token::RParen)).or(variable().map(|only| vec![only]));
    let declaration = parameters
        .or_not()
        .then(name().map_with(|name, matched| (name, built(matched).1)))
        .then(just(Token::Equals).ignore_then(rule(|input| required(input, body))).or_not())
        .map(|((parameters, (name, span)), body)| Declaration {
            name,
            span,
            parameters: parameters.unwrap_or_default(),
            body,
        });
    let declaration = rule(|input| required(input, |input| input.parse(&declaration)));
    input
        .parse(any().ignore_then(declaration.separated_by(just(Token::And)).at_least(1).collect::<Vec<_>>()))
        .map(Arc::from)
}

/// Constructors, which make a closed variant, or any type.
fn body(input: &mut In<'_, '_>) -> Parsed<WrittenId> {
    let (builder, start) = here(input);
    if !builder.is_capitalised(start) && !matches!(builder.token(start), Token::Bar | Token::Tag) {
        return written(input);
    }
    let cases = rule(|input| required(input, case))
        .separated_by(just(Token::Bar))
        .allow_leading()
        .at_least(1)
        .collect();
    let cases = input.parse(cases)?;
    Ok(finish(input, start, Written::Row(Shape::Variant, cases, None)))
}

pub fn exception(input: &mut In<'_, '_>) -> Parsed<()> {
    input.parse(any().ignore_then(rule(case)).ignored())
}
