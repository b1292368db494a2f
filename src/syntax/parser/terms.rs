//! The grammar of terms. From loosest to tightest: `let`, `fun`, `if` and `match`; operators;
//! negation; `with` and `without`; application; selection.

use chumsky::pratt::{infix, left};
use chumsky::prelude::*;
use smallvec::SmallVec;

use super::{Builder, Matched, Rule, among, built, label, name, required, tag, types};
use crate::syntax::diagnostic::quote;
use crate::syntax::lexer::unescape;
use crate::syntax::names::Label;
use crate::syntax::source::Span;
use crate::syntax::term::{Arm, Entry, Form, Group, Operator, Pattern, PatternId, Spanned, Term, TermId};
use crate::syntax::token::{Token, TokenSet};
use crate::syntax::written::WrittenId;

pub fn statement<'a>() -> impl Rule<'a, Form> {
    let (pattern, written) = (pattern(), types::written());
    let term = term(pattern.clone(), written.clone());
    let binding = group(term.clone(), pattern, written)
        .then(just(Token::In).ignore_then(term.clone()).or_not())
        .map_with(|(group, body), matched| match body {
            Some(body) => Form::Term(node(Term::Let(Box::new(group), body), matched)),
            None => Form::Let(group),
        });
    binding.or(just(Token::Let).not().ignore_then(term).map(Form::Term))
}

fn term<'a>(pattern: impl Rule<'a, PatternId>, written: impl Rule<'a, WrittenId>) -> impl Rule<'a, TermId> {
    recursive(|term| {
        let binding = group(term.clone(), pattern.clone(), written.clone())
            .then_ignore(just(Token::In))
            .then(term.clone())
            .map_with(|(group, body), matched| node(Term::Let(Box::new(group), body), matched));

        let function = among(const { TokenSet::of(&[Token::Fun, Token::Lambda]) })
            .ignore_then(pattern.clone().repeated().at_least(1).collect::<Vec<_>>())
            .then_ignore(among(const { TokenSet::of(&[Token::Arrow, Token::Dot]) }))
            .then(term.clone())
            .map_with(|(parameters, body), matched| {
                let (builder, span) = built(matched);
                let function = builder.curried(&parameters, body, span);
                builder.tree.terms[function].span = span;
                function
            });

        let condition = just(Token::If)
            .ignore_then(term.clone())
            .then(just(Token::Then).ignore_then(term.clone()))
            .then(just(Token::Else).ignore_then(term.clone()))
            .map_with(|((test, yes), no), matched| node(Term::If(test, yes, no), matched));

        let operand =
            choice((update(term.clone(), written), function, binding, condition, matching(term, pattern)));
        let operand = just(Token::Minus)
            .repeated()
            .foldr_with(operand, |_, operand, matched| node(Term::Negate(operand), matched));
        operators(required(operand))
    })
}

fn operators<'a>(operand: impl Rule<'a, TermId>) -> impl Rule<'a, TermId> {
    const OPERATORS: [(Token, Operator); 14] = [
        (Token::OrOr, Operator::Or),
        (Token::AndAnd, Operator::And),
        (Token::EqEq, Operator::Equal),
        (Token::NotEq, Operator::NotEqual),
        (Token::Less, Operator::Less),
        (Token::LessEq, Operator::LessEqual),
        (Token::Greater, Operator::Greater),
        (Token::GreaterEq, Operator::GreaterEqual),
        (Token::Caret, Operator::Concat),
        (Token::Plus, Operator::Add),
        (Token::Minus, Operator::Subtract),
        (Token::Star, Operator::Multiply),
        (Token::Slash, Operator::Divide),
        (Token::Percent, Operator::Remainder),
    ];
    let level = |precedence: u16| {
        let members = OPERATORS.iter().filter(|(_, operator)| operator.precedence() == precedence);
        let tokens = members.fold(TokenSet::default(), |set, &(token, _)| set.union(TokenSet::of(&[token])));
        infix(left(precedence), among(tokens), |lhs, token, rhs, matched: &mut Matched<'a, '_>| {
            let operator =
                OPERATORS.iter().find(|entry| entry.0 == token).map_or(Operator::Add, |entry| entry.1);
            node(Term::Binary(operator, lhs, rhs), matched)
        })
    };
    operand.pratt((level(1), level(2), level(3), level(4), level(5), level(6)))
}

/// An application, then any number of `with {…}` and `without l`.
fn update<'a>(term: impl Rule<'a, TermId>, written: impl Rule<'a, WrittenId>) -> impl Rule<'a, TermId> {
    enum Update {
        With(Vec<Entry<TermId>>),
        Without(Label),
    }
    let fields = entries(term.clone(), Builder::punned_term);
    let argument = selection(term, fields.clone(), written).boxed();
    let tagged = tag()
        .then(argument.clone().or_not())
        .map_with(|((tag, _), payload), matched| node(Term::Tag(tag, payload), matched));
    let application =
        tagged.or(argument.clone()).foldl_with(argument.repeated(), |function, argument, matched| {
            node(Term::App(function, argument), matched)
        });

    let with = just(Token::With).ignore_then(fields).map(Update::With);
    let without = just(Token::Without).ignore_then(label()).map(|(label, _)| Update::Without(label));
    application.foldl_with(with.or(without).repeated(), |record, update, matched| match update {
        Update::Without(label) => node(Term::Restrict(record, label), matched),
        Update::With(entries) => {
            let (builder, span) = built(matched);
            if entries.is_empty() {
                let problem = builder.problem(span, "an extension needs at least one field".into());
                builder.reject(problem.fault("write `with {label = value}`"));
            }
            entries.into_iter().fold(record, |record, entry| builder.term(Term::Extend(record, entry), span))
        }
    })
}

/// An atom, then any number of `.l`.
fn selection<'a>(
    term: impl Rule<'a, TermId>,
    fields: impl Rule<'a, Vec<Entry<TermId>>>,
    written: impl Rule<'a, WrittenId>,
) -> impl Rule<'a, TermId> {
    use Token::{Colon, Dot, False, Int, LParen, Name, RParen, Str, Tag, True};
    let simple =
        among(const { TokenSet::of(&[Name, Int, Str, True, False, Tag]) }).map_with(|token, matched| {
            let (builder, span) = built(matched);
            let term = builder.one_token(token, span);
            builder.term(term, span)
        });
    let parenthesised = term
        .then(just(Colon).ignore_then(written).or_not())
        .delimited_by(just(LParen), just(RParen))
        .map_with(|(term, written), matched| {
            written.map_or(term, |ty| node(Term::Annotate(term, ty), matched))
        });
    let record = fields.map_with(|entries, matched| node(Term::Record(entries), matched));
    choice((simple, parenthesised, record))
        .foldl_with(just(Dot).ignore_then(label()).repeated(), |record, (label, _), matched| {
            node(Term::Select(record, label), matched)
        })
}

fn matching<'a>(term: impl Rule<'a, TermId>, pattern: impl Rule<'a, PatternId>) -> impl Rule<'a, TermId> {
    let case = tag().then(pattern.or_not()).map(|((tag, _), payload)| (Some(tag), payload));
    let arm = case
        .or(binder().map(|name| (None, Some(name))))
        .map_with(|head, matched| (head, built(matched).1))
        .then(just(Token::Arrow).ignore_then(term.clone()))
        .map(|(((tag, pattern), span), body)| Arm { tag, pattern, span, body });
    just(Token::Match)
        .ignore_then(term)
        .then_ignore(just(Token::With))
        .then(arm.separated_by(just(Token::Bar)).allow_leading().at_least(1).collect())
        .map_with(|(scrutinee, arms), matched| node(Term::Match(scrutinee, arms), matched))
}

/// `let [rec] f x : type = t and …`
fn group<'a>(
    term: impl Rule<'a, TermId>,
    pattern: impl Rule<'a, PatternId>,
    written: impl Rule<'a, WrittenId>,
) -> impl Rule<'a, Group> {
    let head =
        binder().then(pattern.clone().repeated().collect::<Vec<_>>()).or(pattern.map(|p| (p, Vec::new())));
    let definition = head
        .then(just(Token::Colon).ignore_then(written).or_not())
        .then(just(Token::Equals).ignore_then(term))
        .map_with(|(((defined, parameters), written), mut body), matched| {
            let (builder, span) = built(matched);
            if let Some(written) = written {
                body = builder.term(Term::Annotate(body, written), builder.tree.types[written].span.to(span));
            }
            (defined, builder.curried(&parameters, body, span))
        });
    just(Token::Let)
        .ignore_then(just(Token::Rec).or_not())
        .then(definition.separated_by(just(Token::And)).at_least(1).collect::<Vec<_>>())
        .map(|(rec, definitions)| Group {
            recursive: rec.is_some(),
            definitions: SmallVec::from_slice(&definitions),
        })
}

fn pattern<'a>() -> impl Rule<'a, PatternId> {
    recursive(|pattern| {
        let inner = required(pattern);
        let record = entries(inner.clone(), Builder::punned_pattern).map_with(|entries, matched| {
            let (builder, span) = built(matched);
            builder.tree.patterns.push(Spanned { node: Pattern::Record(entries), span })
        });
        choice((binder(), record, inner.delimited_by(just(Token::LParen), just(Token::RParen))))
    })
}

fn binder<'a>() -> impl Rule<'a, PatternId> {
    name().map_with(|name, matched| {
        let (builder, span) = built(matched);
        builder.tree.patterns.push(Spanned { node: Pattern::Name { name, depth: 0 }, span })
    })
}

/// `{l = value; l; …}`, where `pun` makes the value of a label that stands alone.
fn entries<'a, T: 'a>(
    value: impl Rule<'a, T>,
    pun: fn(&mut Builder<'a>, Span) -> T,
) -> impl Rule<'a, Vec<Entry<T>>> {
    let given = label().then(just(Token::Equals).ignore_then(value));
    let punned = just(Token::Name).map_with(move |_, matched| {
        let (builder, span) = built(matched);
        ((builder.names.label(builder.text(span)), span), pun(builder, span))
    });
    given
        .or(punned)
        .map(|((label, span), value)| Entry { label, span, value })
        .separated_by(among(const { TokenSet::of(&[Token::Semi, Token::Comma]) }))
        .allow_trailing()
        .collect()
        .delimited_by(just(Token::LBrace), just(Token::RBrace))
}

fn node(term: Term, matched: &mut Matched<'_, '_>) -> TermId {
    let (builder, span) = built(matched);
    builder.term(term, span)
}

impl Builder<'_> {
    fn term(&mut self, node: Term, span: Span) -> TermId {
        self.tree.terms.push(Spanned { node, span })
    }

    /// One function for each parameter, each reaching to the end of `whole`.
    fn curried(&mut self, parameters: &[PatternId], body: TermId, whole: Span) -> TermId {
        parameters.iter().rev().fold(body, |body, &parameter| {
            self.term(Term::Fun(parameter, body), self.tree.patterns[parameter].span.to(whole))
        })
    }

    fn punned_term(&mut self, span: Span) -> TermId {
        let term = self.one_token(Token::Name, span);
        self.term(term, span)
    }

    fn punned_pattern(&mut self, span: Span) -> PatternId {
        let name = self.names.name(self.text(span));
        self.tree.patterns.push(Spanned { node: Pattern::Name { name, depth: 0 }, span })
    }

    fn one_token(&mut self, token: Token, span: Span) -> Term {
        let text = self.text(span);
        match token {
            Token::True | Token::False => Term::Bool(token == Token::True),
            Token::Tag => Term::Tag(self.names.label(text), None),
            Token::Int => Term::Int(text.parse().unwrap_or_else(|_| {
                let problem = if text.bytes().all(|byte| byte.is_ascii_digit()) {
                    self.problem(span, "this integer is too large".into())
                        .fault(format!("the largest is {}", i64::MAX))
                } else {
                    let problem = self.problem(span, format!("{} is not a number", quote(text)));
                    problem.fault("numbers are decimal digits, and a name cannot start with one")
                };
                self.reject(problem);
                0
            })),
            Token::Str => Term::Str(unescape(text).map(Box::from).unwrap_or_else(|within| {
                let escape = Span { start: span.start + within.start, end: span.start + within.end };
                let problem = self.problem(escape, format!("unknown escape {}", quote(self.text(escape))));
                self.reject(problem.fault(r#"the escapes are \n \t \r \0 \" \' \\ and \u{3bb}"#));
                Box::default()
            })),
            _ => Term::Name(self.names.name(text), None),
        }
    }
}
