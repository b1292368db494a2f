//! The grammar of what follows `let`, and of binding operators such as `let*`.

use chumsky::prelude::*;
use smallvec::SmallVec;

use super::builder::Builder;
use super::combinators::*;
use super::terms::term;
use super::{patterns, types};
use crate::syntax::globals::Declarer;
use crate::syntax::left_out::LeftOut;
use crate::syntax::operator::name_of;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::qualified::has_constructors;
use crate::syntax::source::Span;
use crate::syntax::term::{Group, Term, TermId, Variables};
use crate::syntax::token::Token;
use crate::syntax::written::WrittenId;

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
        let pattern = left_side(input, recursive)?;
        let builder = here(input).0;
        builder.notes.defined.extend(is_statement.then_some(pattern));
        // A soft keyword that is defined without `rec` becomes a name only after the whole group.
        if !recursive {
            defined.extend(builder.notes.taken_over.drain(before..));
        }
        let term = right_side(input, start, pattern, recursive)?;
        let (builder, span) = since(input, start);
        // `let rec` defines only names, so the annotation of `let rec (f : t) = …` goes to the body.
        definitions.push(match *builder.tree.pattern(pattern) {
            Pattern::Annotate(name, written) if recursive => {
                (name, builder.annotated(term, Some(written), Variables::Inferred, span))
            }
            _ => (pattern, term),
        });
        if input.peek() != Some(Token::And) {
            here(input).0.notes.taken_over.append(&mut defined);
            return Ok(Group { recursive, definitions });
        }
        input.skip();
    }
}

/// `let* x = a and* y = b in body` is `( let* ) (( and* ) a b) (fun (x, y) -> body)`.
pub fn with_binding_operators(input: &mut In<'_, '_>) -> Parsed<Term> {
    let start = here(input).1;
    let (operator, mut pattern, mut value) = input.parse(enclosed(operator_binding))?;
    while input.peek() == Some(Token::And) {
        let (and, next_pattern, next_value) = input.parse(enclosed(operator_binding))?;
        let (builder, span) = since(input, start);
        pattern = builder.pattern(Pattern::Tuple(vec![pattern, next_pattern]), span);
        let partial = builder.term(Term::App(and, value), span);
        value = builder.term(Term::App(partial, next_value), span);
    }
    let (builder, head) = since(input, start);
    let partial = builder.term(Term::App(operator, value), head);
    let body = input.parse(just(Token::In).ignore_then(rule(term)))?;
    let (builder, span) = since(input, start);
    Ok(Term::App(partial, builder.curried(&[pattern], body, span)))
}

/// `let* p = t` or `and* p = t`: the operator's name, `p` and `t`. `let* x` alone is short for `let* x = x`.
fn operator_binding(input: &mut In<'_, '_>) -> Parsed<(TermId, PatternId, TermId)> {
    let (builder, at) = here(input);
    let Some((spelling, start)) = builder.binding_operator(at) else { return expected(at, Token::In) };
    let operator = builder.name(&name_of(spelling), at..start);
    skip_to(input, start);
    let builder = here(input).0;
    let pattern = if builder.is_capitalised(start) || builder.token(start + 1) == Token::As {
        patterns::pattern(input)?
    } else {
        left_side(input, false)?
    };
    let (builder, at) = here(input);
    let value = match *builder.tree.pattern(pattern) {
        Pattern::Name(binder) if matches!(builder.token(at), Token::In | Token::And) => {
            builder.term(Term::Name(binder.name, None), builder.span(start..at))
        }
        _ => right_side(input, start, pattern, false)?,
    };
    Ok((operator, pattern, value))
}

/// The name or the pattern that a definition starts with.
fn left_side(input: &mut In<'_, '_>, recursive: bool) -> Parsed<PatternId> {
    let (builder, at) = here(input);
    let is_pattern = match builder.token(at + 1) {
        // The prelude's `let List.map` and `let rec List.map` define names.
        _ if builder.is_prelude && at <= 2 => false,
        _ if builder.token(at).is_name() && builder.pattern_goes_on(at + 1) => true,
        Token::As if builder.spelling(at) == "_" => builder.ahead(at + 2).is_name(),
        _ if builder.is_capitalised(at) && !recursive => builder.starts_with_constructor(at),
        _ => !builder.token(at).is_name(),
    };
    if is_pattern {
        input.parse(enclosed(|input| patterns::outside_arms(input, patterns::pattern)))
    } else {
        patterns::defined_name(input).map(|own| own.1)
    }
}

/// The parameters, the annotation and the body of a definition that starts at the token `start`.
fn right_side(input: &mut In<'_, '_>, start: usize, defined: PatternId, recursive: bool) -> Parsed<TermId> {
    let builder = here(input).0;
    let (outside, is_name) =
        (builder.notes.taken_over.len(), matches!(builder.tree.pattern(defined), Pattern::Name(_)));
    let parameters = if is_name { patterns::parameters(input)? } else { SmallVec::new() };
    let (builder, colon) = here(input);
    if is_name && !recursive {
        builder.check_defined_name(start, defined, &parameters);
    }
    let is_result_type = !parameters.is_empty() && builder.after_quantifier(colon + 1).is_none();
    let variables = if is_result_type { Variables::Inferred } else { Variables::Rigid };
    let annotation = just(Token::Colon).ignore_then(enclosed(types::scheme)).or_not();
    let (written, body) = input.parse(annotation.then(just(Token::Equals).ignore_then(rule(term))))?;
    let (builder, span) = since(input, start);
    builder.notes.taken_over.truncate(outside);
    let body = builder.annotated(body, written, variables, span);
    Ok(builder.curried(&parameters, body, span))
}

impl Builder<'_> {
    /// One function for each parameter, each reaching to the end of `whole`.
    pub fn curried(&mut self, parameters: &[PatternId], body: TermId, whole: Span) -> TermId {
        parameters.iter().rev().fold(body, |body, &parameter| {
            self.term(Term::Fun(parameter, body), self.tree.patterns[parameter].span.to(whole))
        })
    }

    /// A body, under the annotation that stands before it if there is one.
    pub fn annotated(
        &mut self,
        body: TermId,
        written: Option<WrittenId>,
        variables: Variables,
        whole: Span,
    ) -> TermId {
        written.map_or(body, |written| {
            self.term(Term::Annotate(body, written, variables), self.tree.types[written].span.to(whole))
        })
    }

    /// Whether the capitalised word after `let` starts a pattern, and does not name a function. `let Box n = …` is a
    /// pattern if the user has declared `Box`; `let Some a, b = …` can be nothing else.
    fn starts_with_constructor(&mut self, at: usize) -> bool {
        if self.is_qualifier(at) {
            return has_constructors(self.spelling(at));
        }
        // What follows is counted as if it were parameters.
        let (mut end, mut depth, mut count, mut has_as) = (at + 1, 0usize, 0, false);
        while let token = self.ahead(end)
            && (patterns::starts_atom(token) || self.is_sign(end) || (depth > 0 && token != Token::End))
        {
            count += usize::from(depth == 0 && !self.is_sign(end));
            has_as |= depth == 0 && token == Token::As;
            depth = (depth + usize::from(token.closer().is_some())).saturating_sub(token.is_closer().into());
            end += 1;
        }
        let is_payload = count == 1 || has_as || self.is_capitalised(at + 1);
        self.pattern_goes_on(end) || (is_payload && self.declarer(at) == Some(Declarer::User))
    }

    /// Whether a `,`, `::` or `|` follows, perhaps after `as x`. No list of parameters has one.
    #[inline]
    fn pattern_goes_on(&mut self, mut at: usize) -> bool {
        while self.token(at) == Token::As && self.ahead(at + 1).is_name() {
            at += 2;
        }
        matches!(self.ahead(at), Token::Comma | Token::Cons | Token::Bar)
    }

    /// Who has declared the capitalised word at a token as a constructor.
    pub fn declarer(&mut self, at: usize) -> Option<Declarer> {
        let word = self.names.name(self.spelling(at));
        self.globals.declarer(self.names.tag(word))
    }

    /// The later names of a `let rec` are in scope in its first definition, and may be soft keywords. Looking only
    /// 1,000 tokens ahead for them keeps nested groups linear.
    fn foresee_group(&mut self, start: usize) {
        let mut lets = 0usize;
        for at in start..self.lexemes.len().min(start + 1000) {
            match self.token(at) {
                Token::Let => lets += 1,
                Token::In if lets == 0 => break,
                Token::In => lets -= 1,
                Token::And
                    if lets == 0
                        && (self.token(at + 1).is_soft() || LeftOut::starts_item(self.spelling(at + 1))) =>
                {
                    let name = self.names.name(self.spelling(at + 1));
                    self.notes.taken_over.push(name);
                }
                _ => {}
            }
        }
    }
}
