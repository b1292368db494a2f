//! The grammar of terms. From loosest to tightest: `let`, `fun`, `match` and `if`; commas; operators;
//! negation; `with` and `without`; `?`; application; selection; prefix operators such as `~-`.

use chumsky::prelude::*;
use smallvec::SmallVec;

use super::builder::Builder;
use super::combinators::*;
use super::operators::Infix;
use super::{arms, declarations, definitions, optional, patterns, records, types};
use crate::syntax::constructor::Head;
use crate::syntax::lexer::Lexer;
use crate::syntax::literal::Literal;
use crate::syntax::operator::{Fixity, INDEX, name_of};
use crate::syntax::pattern::Tag;
use crate::syntax::term::{Term, TermId, Variables};
use crate::syntax::token::Token;

pub fn term(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (start, first) = (here(input).1, operation(input)?);
    if input.peek() != Some(Token::Comma) || here(input).0.context.in_braces {
        return Ok(first);
    }
    let mut parts: Vec<TermId> =
        input.parse(just(Token::Comma).ignore_then(rule(operation)).repeated().collect())?;
    parts.insert(0, first);
    Ok(finish(input, start, Term::Tuple(parts)))
}

/// An operator that is waiting for its right operand, with its left one and the token where that starts.
type Waiting = (Infix, Fixity, TermId, usize);

/// Operands with operators between them. Precedence is settled on a stack, so a long chain needs no recursion.
fn operation(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let mut waiting: SmallVec<[Waiting; 2]> = SmallVec::new();
    loop {
        let (mut start, mut right) = (here(input).1, required(input, operand)?);
        let (builder, end) = here(input);
        builder.notes.term_end = end;
        let next = builder.infix(end);
        if matches!(next, Some((Infix::Builtin(_), ..))) {
            builder.check_assignment(right, end);
        }
        while let Some(&(infix, fixity, left, left_start)) = waiting.last()
            && next.is_none_or(|(_, later, _)| {
                fixity.wins_over(later)
                    || (fixity.level >= Fixity::CONS.level && builder.follows_attribute(end))
            })
        {
            let term = match infix {
                Infix::Cons => Term::Cons(left, right),
                Infix::Builtin(operator) => Term::Binary(operator, left, right),
                Infix::Named(name, span) => {
                    Term::Infix(builder.term(Term::Name(name, None), span), left, right)
                }
            };
            (start, right) = (left_start, builder.term(term, builder.span(left_start..end)));
            waiting.pop();
        }
        let Some((infix, fixity, after)) = next else { return Ok(right) };
        waiting.push((infix, fixity, right, start));
        skip_to(input, after);
    }
}

pub fn operand(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (builder, start) = here(input);
    let (token, outside) = (builder.in_term(start), builder.notes.taken_over.len());
    let term = match token {
        Token::Let if builder.binding_operator(start).is_some() => {
            definitions::with_binding_operators(input)?
        }
        Token::Let if builder.is_local_exception(start) => {
            return input.parse(
                any().then(enclosed(declarations::exception)).then(just(Token::In)).ignore_then(rule(term)),
            );
        }
        Token::Let => {
            let group = input.parse(enclosed(definitions::group).then_ignore(just(Token::In)))?;
            Term::Let(Box::new(group), term(input)?)
        }
        Token::Fun | Token::Lambda => {
            let arrow = token_that(Token::Arrow, |builder, at| {
                matches!(builder.token(at), Token::Arrow | Token::Dot)
            });
            let parameters = any().ignore_then(rule(patterns::parameter)).then(rule(patterns::parameters));
            let (first, others) = input.parse(parameters)?;
            let is_annotated = input.peek() == Some(Token::Colon);
            let written =
                is_annotated.then(|| input.parse(any().ignore_then(enclosed(types::applied)))).transpose()?;
            let body = input.parse(arrow.ignore_then(rule(term)))?;
            let (builder, span) = since(input, start);
            let body = builder.annotated(body, written, Variables::Inferred, span);
            Term::Fun(first, builder.curried(&others, body, span))
        }
        Token::If => input.parse(
            any()
                .ignore_then(enclosed(term))
                .then(just(Token::Then).ignore_then(enclosed(term)))
                .then(just(Token::Else).ignore_then(rule(term)))
                .map(|((test, yes), no)| Term::If(test, yes, no)),
        )?,
        Token::Match => input.parse(
            any()
                .ignore_then(within(|context| context.is_matched = true, term))
                .then(just(Token::With).ignore_then(rule(|input| arms::arms(input, start, term))))
                .map(|(matched, arms)| Term::Match(matched, arms)),
        )?,
        Token::Function => {
            input.parse(any().ignore_then(rule(|input| arms::arms(input, start, term))).map(Term::Cases))?
        }
        Token::Minus | Token::MinusDot => signed(input)?,
        Token::Operator if matches!(builder.spelling(start), "+" | "+.") => signed(input)?,
        _ => return update(input),
    };
    let (builder, end) = here(input);
    builder.notes.taken_over.truncate(outside);
    if matches!(token, Token::Let | Token::Fun | Token::Match | Token::Function) {
        builder.notes.open_end = end;
    }
    Ok(finish(input, start, term))
}

/// A sign and its operand. As in OCaml, `-1.5` is a float, and `-x` calls `(~-)` if the user has defined that.
fn signed(input: &mut In<'_, '_>) -> Parsed<Term> {
    let start = here(input).1;
    input.skip();
    let (inner, builder) = (required(input, operand)?, here(input).0);
    let number = builder.number(inner, 8);
    let sign = builder.spelling(start);
    let (function, head) = (
        || format!("(~{sign})"),
        if sign.ends_with('.') { Head::Float } else { number.unwrap_or(Head::Int) },
    );
    let is_defined = builder.notes.has_operators && builder.is_bound(&function());
    Ok(match (sign.starts_with('-'), number == Some(head)) {
        (true, is_number) if is_number || !is_defined => Term::Negate(head, inner),
        (false, true) => builder.tree.term(inner).clone(),
        _ => Term::App(builder.name(&function(), start..start + 1), inner),
    })
}

/// An application or a `?`, then any number of `with {…}` and `without l`.
fn update(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (start, mut record) = (here(input).1, optional::defaulted(input)?);
    loop {
        let (builder, at) = here(input);
        record = match builder.token(at) {
            Token::Without => {
                let (label, _) = input.parse(any().ignore_then(label()))?;
                finish(input, start, Term::Restrict(record, label))
            }
            Token::With if builder.ahead(at + 1) == Token::LBrace && !arms::follow(builder, at + 1) => {
                records::extension(input, start, record)?
            }
            _ => return Ok(record),
        };
    }
}

pub fn application(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (builder, start) = here(input);
    let mut function = match builder.in_term(start) {
        Token::Assert => {
            let claim = input.parse(any().ignore_then(rule(selection)))?;
            finish(input, start, Term::Assert(claim))
        }
        Token::Tag if builder.starts_argument(start + 1) => {
            let tag = Tag { label: builder.names.label(builder.spelling(start)), is_bare: false };
            let payload = input.parse(any().ignore_then(rule(selection)))?;
            finish(input, start, Term::Tag(tag, Some(payload)))
        }
        _ => selection(input)?,
    };
    while let (builder, at) = here(input)
        && builder.starts_argument(at)
    {
        let argument = selection(input)?;
        function = finish(input, start, Term::App(function, argument));
    }
    Ok(function)
}

/// An atom, then any number of `.l`, `.?l` and `.[i]`.
fn selection(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (start, mut record) = (here(input).1, atom(input)?);
    while input.peek() == Some(Token::Dot) {
        let (builder, dot) = here(input);
        let term = if builder.token(dot + 1) == Token::LBracket {
            let name = builder.name(INDEX, dot..dot + 2);
            let index =
                input.parse(any().ignore_then(enclosed(term).delimited_by(any(), just(Token::RBracket))))?;
            Term::Infix(name, record, index)
        } else if builder.token(dot + 1) == Token::FieldVar {
            optional::as_option(input, record)
        } else {
            builder.check_label(dot + 1);
            Term::Select(record, input.parse(any().ignore_then(label()))?.0)
        };
        record = finish(input, start, term);
    }
    Ok(record)
}

#[inline]
fn atom(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (builder, start) = here(input);
    let term = match builder.in_term(start) {
        Token::Name if builder.is_qualifier(start) => return path(input),
        Token::Name => Term::Name(builder.names.name(builder.spelling(start)), None),
        Token::Tag => {
            Term::Tag(Tag { label: builder.names.label(builder.spelling(start)), is_bare: false }, None)
        }
        token if token.is_literal() => Term::Literal(builder.literal(start)),
        Token::Stray if let Some((operator, end)) = builder.prefix(start) => {
            let function = builder.name(&name_of(operator), start..end);
            skip_to(input, end);
            return required(input, atom).map(|argument| finish(input, start, Term::App(function, argument)));
        }
        _ => return bracketed(input),
    };
    input.skip();
    Ok(finish(input, start, term))
}

/// `List.map` or `Stdlib.( + )`, as selections. The scope pass makes one name of them, unless the user has bound the
/// first word.
fn path(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (builder, start) = here(input);
    let (mut path, mut end) = (builder.name(builder.spelling(start), start..start + 1), start + 1);
    while builder.is_qualifier(end - 1) {
        let member = match builder.operator_name(end + 1) {
            Some((name, after)) => (builder.names.of_name(name).to_owned(), after),
            None if builder.token(end + 1).is_name() => (builder.spelling(end + 1).to_owned(), end + 2),
            None => break,
        };
        let label = builder.names.label(&member.0);
        (path, end) = (builder.term(Term::Select(path, label), builder.span(start..member.1)), member.1);
    }
    skip_to(input, end);
    Ok(path)
}

fn bracketed(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (builder, start) = here(input);
    let (term, end) = match (builder.in_term(start), builder.in_term(start + 1)) {
        (Token::LParen, Token::RParen) | (Token::Begin, Token::EndWord) => {
            (Term::Tuple(Vec::new()), start + 2)
        }
        (Token::LParen, _) if let Some((name, end)) = builder.operator_name(start) => {
            (Term::Name(name, None), end)
        }
        (Token::LParen, _) => {
            // With subtyping, OCaml's coercion `(t :> type)` is just an annotation.
            let coerces =
                token_that(Token::AnyType, |builder, at| builder.spelling(at) == ">" && builder.is_glued(at));
            let annotation = just(Token::Colon).then(coerces.or_not()).ignore_then(enclosed(types::scheme));
            let inside = enclosed(term).then(annotation.repeated().at_most(2).collect::<Vec<_>>());
            let (inner, stated) = input.parse(inside.delimited_by(any(), just(Token::RParen)))?;
            let annotate =
                |inner, written| finish(input, start, Term::Annotate(inner, written, Variables::Rigid));
            return Ok(stated.into_iter().fold(inner, annotate));
        }
        (Token::Begin, _) => return input.parse(enclosed(term).delimited_by(any(), just(Token::EndWord))),
        (Token::LBracket, _) => {
            let item = just(Token::RBracket).not().ignore_then(enclosed(item));
            let items = item.separated_by(just(Token::Semi)).allow_trailing().collect();
            (Term::List(input.parse(items.delimited_by(any(), just(Token::RBracket)))?), start)
        }
        (Token::LBrace, _) => return records::braces(input),
        _ => return expected(start, Token::AnyTerm),
    };
    skip_to(input, end);
    Ok(finish(input, start, term))
}

fn item(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (item, (builder, at)) = (term(input)?, here(input));
    builder.check_item(item, at);
    Ok(item)
}

#[inline]
pub fn finish(input: &mut In<'_, '_>, start: usize, term: Term) -> TermId {
    let (builder, span) = since(input, start);
    builder.term(term, span)
}

impl Builder<'_> {
    /// A use of a name, which stands at a range of tokens.
    pub fn name(&mut self, spelling: &str, tokens: std::ops::Range<usize>) -> TermId {
        let name = self.names.name(spelling);
        self.term(Term::Name(name, None), self.span(tokens))
    }

    /// Whether an attribute stands just before a token. As in OCaml, `a + b [@x] * c` is `(a + b) * c`.
    fn follows_attribute(&self, at: usize) -> bool {
        let gap = &self.text[self.lexemes[at - 1].span.end as usize..self.lexemes[at].span.start as usize];
        gap.len() > 2 && Lexer::new(gap, 0).any(|own| gap[own.span.range()].starts_with('['))
    }

    /// The type of a term that is a number, with fewer than `signs` minus signs before it.
    fn number(&self, id: TermId, signs: u8) -> Option<Head> {
        match *self.tree.term(id) {
            Term::Literal(ref own @ (Literal::Int(_) | Literal::Float(_))) => Some(own.head()),
            Term::Negate(head, inner) => self.number(inner, signs.checked_sub(1)?).filter(|&own| own == head),
            _ => None,
        }
    }

    #[inline]
    fn starts_argument(&self, at: usize) -> bool {
        let token = self.continuation(at);
        token.is_argument() || (token == Token::Stray && self.prefix(at).is_some())
    }
}
