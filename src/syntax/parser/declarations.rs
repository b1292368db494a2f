//! The grammar of `type` and `exception`.

use std::sync::Arc;

use chumsky::prelude::*;

use super::builder::Builder;
use super::combinators::*;
use super::types::{case, finish, name, variable, written};
use crate::syntax::constructor::{Head, Variance};
use crate::syntax::left_out::LeftOut;
use crate::syntax::names::Name;
use crate::syntax::token::Token;
use crate::syntax::written::{Declaration, Entry, Parameter, Shape, Written, WrittenId};

/// `type ('a, 'b) name = body and …`
pub fn types(input: &mut In<'_, '_>) -> Parsed<Arc<[Declaration]>> {
    let parameter = rule(parameter);
    let several = parameter.clone().separated_by(just(Token::Comma)).at_least(1).collect::<Vec<_>>();
    let parameters =
        several.delimited_by(just(Token::LParen), just(Token::RParen)).or(parameter.map(|only| vec![only]));
    // In `type t = u = A | B`, the constructors repeat those of `u`.
    let bodies = just(Token::Equals).ignore_then(rule(|input| required(input, body))).repeated().at_most(2);
    let declaration = parameters
        .or_not()
        .then(name().map_with(|name, matched| (name, built(matched).1)))
        .then(bodies.collect::<Vec<_>>())
        .map_with(|((parameters, (name, span)), bodies), matched| {
            let body = bodies.last().copied();
            body.inspect(|&body| built(matched).0.refuse_gadt(name, body));
            Declaration { name, span, parameters: parameters.unwrap_or_default(), body }
        });
    let declaration = rule(|input| required(input, |input| input.parse(&declaration)));
    input
        .parse(any().ignore_then(declaration.separated_by(just(Token::And)).at_least(1).collect::<Vec<_>>()))
        .map(Arc::from)
}

/// `'a`, `+'a`, `-'a` or `+_`. OCaml's `!`, for an injective parameter, may stand among the signs, and is ignored.
fn parameter(input: &mut In<'_, '_>) -> Parsed<Parameter> {
    let sign = token_that(Token::TypeVar, |builder, at| matches!(builder.spelling(at), "+" | "-" | "!"));
    let signs: Vec<_> = input.parse(sign.repeated().collect())?;
    let (builder, at) = here(input);
    let is_unnamed = !signs.is_empty() && builder.spelling(at) == "_";
    let name = if is_unnamed { input.parse(name()) } else { input.parse(variable()) }?;
    let (builder, end) = here(input);
    let has = |sign| signs.iter().any(|&at| builder.spelling(at) == sign);
    let variance = match (has("+"), has("-")) {
        (true, false) => Some(Variance::Covariant),
        (false, true) => Some(Variance::Contravariant),
        _ => None,
    };
    Ok(Parameter { name, span: builder.span(end - 1..end), variance })
}

/// Constructors, which make a closed variant, or any type.
fn body(input: &mut In<'_, '_>) -> Parsed<WrittenId> {
    let (builder, start) = here(input);
    let is_constructor = |builder: &Builder<'_>, at| {
        builder.token(at) == Token::Tag || (builder.is_capitalised(at) && !builder.is_qualifier(at))
    };
    if builder.token(start) == Token::Bar
        && (builder.ahead(start + 1) == Token::End
            || matches!(builder.token(start + 1), Token::And | Token::Let | Token::Type)
            || (builder.continuation(start + 1) == Token::End && !is_constructor(builder, start + 1)))
    {
        // `type void = |` has no constructors.
        input.skip();
        return Ok(finish(input, start, Written::Row(Shape::Variant, Vec::new(), None)));
    } else if builder.token(start) != Token::Bar && !is_constructor(builder, start) {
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

/// `exception E of type`, or `exception E = F`. Neither declares anything, as a tag needs no declaring.
pub fn exception(input: &mut In<'_, '_>) -> Parsed<()> {
    let same = just(Token::Equals).then(name().separated_by(just(Token::Dot)).at_least(1));
    input.parse(any().then(rule(case)).then(same.or_not()).ignored())
}

impl Builder<'_> {
    /// Whether the `let` at a token starts `let exception E in`.
    pub fn is_local_exception(&self, at: usize) -> bool {
        self.token(at + 1) == Token::Exception
            && self.is_capitalised(at + 2)
            && matches!(self.token(at + 3), Token::In | Token::Of)
    }

    /// In `type t = A : int -> t`, the type after the colon is that of the constructor, not that of its payload.
    fn refuse_gadt(&mut self, declared: Name, body: WrittenId) {
        let types = &self.tree.types;
        let Written::Row(Shape::Variant, cases, _) = &types[body].node else { return };
        let is_gadt = |case: &&Entry<WrittenId>| {
            let after = &self.text[case.span.end as usize..];
            let result = match &types[case.value].node {
                Written::Con(Head::Function, parts) => parts[1],
                _ => case.value,
            };
            after.trim_start().starts_with(':')
                && !self.text[case.span.range()].starts_with('`')
                && matches!(types[result].node, Written::Named(name, _) if name == declared)
        };
        if let Some(case) = cases.iter().find(is_gadt) {
            self.leave_out(LeftOut::Gadts, case.span);
        }
    }
}
