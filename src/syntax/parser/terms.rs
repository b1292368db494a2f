//! The grammar of terms. From loosest to tightest: `let`, `fun` and `match`; commas; `if`; operators;
//! negation; `with` and `without`; application; selection.

use chumsky::prelude::*;
use smallvec::SmallVec;

use super::builder::Builder;
use super::combinators::*;
use super::{arms, patterns, types};
use crate::syntax::constructor::Head;
use crate::syntax::literal::Literal;
use crate::syntax::names::Name;
use crate::syntax::operator::{Fixity, INDEX, Operator, name_of};
use crate::syntax::pattern::{Pattern, PatternId, Tag};
use crate::syntax::source::Span;
use crate::syntax::term::{Braces, Group, Term, TermId};
use crate::syntax::token::{Token, TokenSet};
use crate::syntax::written::Entry;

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

#[derive(Clone, Copy)]
enum Infix {
    Cons,
    Builtin(Operator),
    Named(Name, Span),
}

/// Operands with operators between them. Precedence is settled on a stack, so a long chain needs no recursion.
fn operation(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let mut waiting: SmallVec<[Waiting; 2]> = SmallVec::new();
    loop {
        let (mut start, mut right) = (here(input).1, required(input, operand)?);
        let (builder, end) = here(input);
        builder.notes.term_end = end;
        let next = builder.infix(end);
        while let Some(&(infix, fixity, left, left_start)) = waiting.last()
            && next.is_none_or(|(_, later, _)| fixity.wins_over(later))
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

fn operand(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (builder, start) = here(input);
    let (token, outside) = (builder.in_term(start), builder.notes.taken_over.len());
    let term = match token {
        Token::Let => {
            builder.notes.open_lets.push(start);
            let group = input.parse(enclosed(group).then_ignore(just(Token::In)))?;
            here(input).0.notes.open_lets.pop();
            Term::Let(Box::new(group), term(input)?)
        }
        Token::Fun | Token::Lambda => {
            let arrow = token_that(Token::Arrow, |builder, at| {
                matches!(builder.token(at), Token::Arrow | Token::Dot)
            });
            let head = any()
                .ignore_then(rule(patterns::parameter))
                .then(rule(patterns::parameters))
                .then_ignore(arrow);
            let ((first, others), body) = input.parse(head.then(rule(term)))?;
            let (builder, span) = since(input, start);
            Term::Fun(first, builder.curried(&others, body, span))
        }
        Token::If => input.parse(
            any()
                .ignore_then(enclosed(term))
                .then(just(Token::Then).ignore_then(enclosed(term)))
                .then(just(Token::Else).ignore_then(rule(operation)))
                .map(|((test, yes), no)| Term::If(test, yes, no)),
        )?,
        Token::Match => input.parse(
            any()
                .ignore_then(within(|context| context.is_matched = true, term))
                .then(just(Token::With).ignore_then(rule(|input| arms::arms(input, term))))
                .map(|(matched, arms)| Term::Match(matched, arms)),
        )?,
        Token::Function => {
            input.parse(any().ignore_then(rule(|input| arms::arms(input, term))).map(Term::Cases))?
        }
        Token::Minus | Token::MinusDot => {
            input.skip();
            let negated = required(input, operand)?;
            let is_float = matches!(here(input).0.tree.term(negated), Term::Literal(Literal::Float(_)));
            Term::Negate(if is_float || token == Token::MinusDot { Head::Float } else { Head::Int }, negated)
        }
        _ => return update(input),
    };
    here(input).0.notes.taken_over.truncate(outside);
    Ok(finish(input, start, term))
}

/// An application, then any number of `with {…}` and `without l`.
fn update(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (start, mut record) = (here(input).1, application(input)?);
    loop {
        let (builder, at) = here(input);
        record = match builder.token(at) {
            Token::Without => {
                let (label, _) = input.parse(any().ignore_then(label()))?;
                finish(input, start, Term::Restrict(record, label))
            }
            Token::With if builder.ahead(at + 1) == Token::LBrace && !arms::follow(builder, at + 1) => {
                let entries =
                    input.parse(any().ignore_then(fields().delimited_by(any(), just(Token::RBrace))))?;
                extended(input, start, record, entries, Braces::Fields)
            }
            _ => return Ok(record),
        };
    }
}

fn application(input: &mut In<'_, '_>) -> Parsed<TermId> {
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

/// An atom, then any number of `.l` and `.[i]`.
fn selection(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (start, mut record) = (here(input).1, atom(input)?);
    while input.peek() == Some(Token::Dot) {
        let (builder, dot) = here(input);
        let term = if builder.token(dot + 1) == Token::LBracket {
            let (name, span) = (builder.names.name(INDEX), builder.span(dot..dot + 2));
            let name = builder.term(Term::Name(name, None), span);
            let index =
                input.parse(any().ignore_then(enclosed(term).delimited_by(any(), just(Token::RBracket))))?;
            Term::Infix(name, record, index)
        } else {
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
        Token::Name => Term::Name(builder.names.name(builder.spelling(start)), None),
        Token::Tag => {
            Term::Tag(Tag { label: builder.names.label(builder.spelling(start)), is_bare: false }, None)
        }
        token if token.is_literal() => Term::Literal(builder.literal(start)),
        _ => return bracketed(input),
    };
    input.skip();
    Ok(finish(input, start, term))
}

fn bracketed(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (builder, start) = here(input);
    let (term, end) = match (builder.in_term(start), builder.in_term(start + 1)) {
        (Token::LParen, Token::RParen) | (Token::Begin, Token::EndWord) => {
            (Term::Tuple(Vec::new()), start + 2)
        }
        (Token::LParen, Token::InfixWord) if builder.ahead(start + 2) == Token::RParen => {
            (Term::Name(builder.names.name(&name_of(builder.spelling(start + 1))), None), start + 3)
        }
        (Token::LParen, _) if let Some((name, end)) = builder.operator_name(start) => {
            (Term::Name(name, None), end)
        }
        (Token::LParen, _) => {
            let annotation = just(Token::Colon).ignore_then(enclosed(types::written)).or_not();
            let (inner, written) =
                input.parse(enclosed(term).then(annotation).delimited_by(any(), just(Token::RParen)))?;
            return Ok(written.map_or(inner, |written| finish(input, start, Term::Annotate(inner, written))));
        }
        (Token::Begin, _) => return input.parse(enclosed(term).delimited_by(any(), just(Token::EndWord))),
        (Token::LBracket, _) => {
            let item = just(Token::RBracket).not().ignore_then(enclosed(term));
            let items = item.separated_by(just(Token::Semi)).allow_trailing().collect();
            (Term::List(input.parse(items.delimited_by(any(), just(Token::RBracket)))?), start)
        }
        (Token::LBrace, _) if builder.starts_extension(start + 1) => {
            let inside = enclosed(application).then(just(Token::With).ignore_then(fields()));
            let (record, entries) =
                required(input, |input| input.parse(inside.delimited_by(any(), just(Token::RBrace))))?;
            return Ok(extended(input, start, record, entries, Braces::Whole));
        }
        (Token::LBrace, _) => {
            (Term::Record(input.parse(fields().delimited_by(any(), just(Token::RBrace)))?), start)
        }
        _ => return expected(start, Token::AnyTerm),
    };
    skip_to(input, end);
    Ok(finish(input, start, term))
}

/// `l = value; l; …`
fn fields<'a>() -> impl Rule<'a, Vec<Entry<TermId>>> {
    patterns::entries(within(|context| context.in_braces = true, term), |builder, at| {
        let name = builder.names.name(builder.spelling(at));
        builder.term(Term::Name(name, None), builder.span(at..at + 1))
    })
}

fn extended(
    input: &mut In<'_, '_>,
    start: usize,
    record: TermId,
    entries: Vec<Entry<TermId>>,
    braces: Braces,
) -> TermId {
    let (builder, span) = since(input, start);
    if entries.is_empty() {
        let problem = builder.problem(span, "an extension needs at least one field");
        builder.reject(problem.fault("write `with {label = value}`"));
    }
    entries.into_iter().fold(record, |record, entry| builder.term(Term::Extend(record, entry, braces), span))
}

/// `let [rec] f x : type = t and …`. It leaves its names in scope.
pub fn group(input: &mut In<'_, '_>) -> Parsed<Group> {
    let is_statement = here(input).1 == 0;
    let recursive = input.parse(any().ignore_then(just(Token::Rec).or_not()))?.is_some();
    if recursive {
        let (builder, at) = here(input);
        builder.foresee_group(at);
    }
    let (mut definitions, mut defined) = (SmallVec::new(), Vec::new());
    loop {
        let (builder, start) = here(input);
        let before = builder.notes.taken_over.len();
        let pattern = patterns::defined(input)?;
        let builder = here(input).0;
        builder.notes.defined.extend(is_statement.then_some(pattern));
        if !recursive {
            defined.extend(builder.notes.taken_over.drain(before..));
        }
        let (outside, is_name) =
            (builder.notes.taken_over.len(), matches!(builder.tree.pattern(pattern), Pattern::Name(_)));
        let parameters = if is_name { patterns::parameters(input)? } else { SmallVec::new() };
        let annotation = just(Token::Colon).ignore_then(enclosed(types::written)).or_not();
        let (written, mut body) =
            input.parse(annotation.then(just(Token::Equals).ignore_then(rule(term))))?;
        let (builder, span) = since(input, start);
        if let Some(written) = written {
            body = builder.term(Term::Annotate(body, written), builder.tree.types[written].span.to(span));
        }
        definitions.push((pattern, builder.curried(&parameters, body, span)));
        builder.notes.taken_over.truncate(outside);
        if input.peek() != Some(Token::And) {
            here(input).0.notes.taken_over.append(&mut defined);
            return Ok(Group { recursive, definitions });
        }
        input.skip();
    }
}

#[inline]
fn finish(input: &mut In<'_, '_>, start: usize, term: Term) -> TermId {
    let (builder, span) = since(input, start);
    builder.term(term, span)
}

impl Builder<'_> {
    /// One function for each parameter, each reaching to the end of `whole`.
    fn curried(&mut self, parameters: &[PatternId], body: TermId, whole: Span) -> TermId {
        parameters.iter().rev().fold(body, |body, &parameter| {
            self.term(Term::Fun(parameter, body), self.tree.patterns[parameter].span.to(whole))
        })
    }

    #[inline]
    fn starts_argument(&self, at: usize) -> bool {
        use Token::*;
        let token = self.continuation(at);
        const { TokenSet::of(&[Name, Tag, LParen, LBrace, LBracket, Begin]) }.contains(token)
            || token.is_literal()
    }

    /// Whether what follows a `{` is the record of `{r with x = 1}`, and not a field.
    fn starts_extension(&mut self, at: usize) -> bool {
        use Token::*;
        match self.token(at) {
            LParen | LBrace => true,
            token => {
                token.is_name() && !matches!(self.ahead(at + 1), Equals | Semi | Comma | RBrace | Colon | End)
            }
        }
    }

    /// The operator at a token, and the index of the token after it.
    #[inline]
    fn infix(&mut self, at: usize) -> Option<(Infix, Fixity, usize)> {
        use Token::*;
        let token = self.continuation(at);
        if self.notes.has_operators
            && token != End
            && let (symbols, end) = self.symbols(at)
            && end > at
            && self.is_bound(&name_of(symbols))
        {
            let name = self.names.name(&name_of(symbols));
            return Some((Infix::Named(name, self.span(at..end)), Fixity::of(symbols), end));
        }
        if !const { TokenSet::of(&[Operator, Minus, MinusDot, Star, LessEq, EqEq, Equals, InfixWord, Cons]) }
            .contains(token)
        {
            return None;
        }
        let spelling = self.spelling(at);
        Some(match self::Operator::spelled(spelling) {
            Some(operator) => (Infix::Builtin(operator), Fixity::of(operator.spelling()), at + 1),
            None if token == Cons => (Infix::Cons, Fixity::CONS, at + 1),
            None => (
                Infix::Named(self.names.name(&name_of(spelling)), self.span(at..at + 1)),
                Fixity::of(spelling),
                at + 1,
            ),
        })
    }

    /// The later names of a `let rec` are in scope in its first definition, and may be soft keywords.
    fn foresee_group(&mut self, start: usize) {
        let mut lets = 0usize;
        for at in start..self.lexemes.len().min(start + 1000) {
            match self.token(at) {
                Token::Let => lets += 1,
                Token::In if lets == 0 => break,
                Token::In => lets -= 1,
                Token::And if lets == 0 && self.token(at + 1).is_soft() => {
                    let name = self.names.name(self.spelling(at + 1));
                    self.notes.taken_over.push(name);
                }
                _ => {}
            }
        }
    }
}
