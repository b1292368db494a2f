//! The grammar of record terms: `{x = 1}`, `#{x = 1}`, `r with {a.b = 1}` and `{r with x = 1}`.

use chumsky::prelude::*;

use super::builder::Builder;
use super::combinators::*;
use super::optional::defaulted;
use super::patterns::{after_equals, entries, entry};
use super::terms::{finish, term};
use crate::base::limits::{Limit, NESTING};
use crate::syntax::diagnostic::Problem;
use crate::syntax::term::{Braces, Others, Term, TermId};
use crate::syntax::token::Token;
use crate::syntax::written::Entry;

const EXACT_UPDATE: &str = "`with` takes plain braces, and keeps a record exact if it was";

/// One entry after `with`.
enum Change {
    Field(Entry<TermId>),
    /// `a.b = value`
    Inside(Vec<Entry<()>>, TermId),
}

/// A term that starts with `{` or `#{`.
pub fn braces(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (builder, start) = here(input);
    if builder.starts_extension(start + 1) {
        let inside = enclosed(defaulted).then(just(Token::With).ignore_then(entries(rule(change))));
        let (record, changes) =
            required(input, |input| input.parse(inside.delimited_by(any(), just(Token::RBrace))))?;
        here(input).0.refuse_exact(start, EXACT_UPDATE);
        return Ok(extended(input, start, record, changes, Braces::Whole));
    }
    let others = if builder.opens_exact(start) { Others::Missing } else { Others::Unknown };
    let fields = input.parse(entries(field()).delimited_by(any(), just(Token::RBrace)))?;
    Ok(finish(input, start, Term::Record(fields, others)))
}

/// The `with {…}` after a record that began at the token `start`.
pub fn extension(input: &mut In<'_, '_>, start: usize, record: TermId) -> Parsed<TermId> {
    let (builder, with) = here(input);
    builder.refuse_exact(with + 1, EXACT_UPDATE);
    let changes =
        input.parse(any().ignore_then(entries(rule(change)).delimited_by(any(), just(Token::RBrace))))?;
    Ok(extended(input, start, record, changes, Braces::Fields))
}

pub fn field_value<'a>() -> impl Rule<'a, TermId> {
    within(|context| context.in_braces = true, term)
}

fn field<'a>() -> impl Rule<'a, Entry<TermId>> {
    entry(field_value(), |builder, at| builder.name(builder.spelling(at), at..at + 1))
}

fn change(input: &mut In<'_, '_>) -> Parsed<Change> {
    let (builder, start) = here(input);
    // In `{r with M.x = 1}` OCaml reads a module's name, so that is no path.
    if builder.token(start + 1) != Token::Dot || builder.is_capitalised(start) {
        return input.parse(field()).map(Change::Field);
    }
    let step = label().map(|(label, span)| Entry { label, span, value: () });
    let path: Vec<_> = input.parse(step.separated_by(just(Token::Dot)).at_least(2).collect())?;
    let (builder, end) = here(input);
    (start + 2..end).step_by(2).for_each(|label| builder.check_label(label));
    if path.len() > NESTING {
        builder.reject(Problem::limit(Limit::Nesting, builder.span(start..end).of(builder.tree.source)));
    }
    after_equals(input, field_value()).map(|value| Change::Inside(path, value))
}

fn extended(
    input: &mut In<'_, '_>,
    start: usize,
    record: TermId,
    changes: Vec<Change>,
    braces: Braces,
) -> TermId {
    let (builder, span) = since(input, start);
    if changes.is_empty() {
        let problem = builder.problem(span, "an extension needs at least one field");
        builder.reject(problem.fault("write `with {label = value}`"));
    }
    changes.into_iter().fold(record, |record, change| {
        let term = match change {
            Change::Field(entry) => Term::Extend(record, entry, braces),
            Change::Inside(path, value) => Term::ExtendInside(record, path, value),
        };
        builder.term(term, span)
    })
}

impl Builder<'_> {
    /// Whether what follows a `{` is the record of `{r with x = 1}`, and not a field.
    fn starts_extension(&mut self, at: usize) -> bool {
        use Token::*;
        match self.token(at) {
            LParen | LBrace => true,
            token => {
                token.is_name()
                    && !matches!(self.ahead(at + 1), Equals | Semi | Comma | RBrace | Colon | Question | End)
            }
        }
    }
}
