//! The grammar of optional fields: `t.l ? default` and `t.?l`, and in patterns `{l ? default; ..rest}`.

use chumsky::prelude::*;

use super::builder::Builder;
use super::combinators::*;
use super::patterns;
use super::records::field_value;
use super::terms::{application, finish, operand};
use crate::syntax::diagnostic::Advice;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::source::Span;
use crate::syntax::term::{Term, TermId};
use crate::syntax::token::Token;
use crate::syntax::written::Entry;

/// An application, or `t.l ? default`. The `?` groups to the right, so `a.x ? b.x ? 0` tries `a`, and then `b`.
#[inline]
pub fn defaulted(input: &mut In<'_, '_>) -> Parsed<TermId> {
    let (start, left) = (here(input).1, application(input)?);
    if input.peek() != Some(Token::Question) {
        return Ok(left);
    }
    let (builder, mark) = here(input);
    let Term::Select(record, label) = *builder.tree.term(left) else {
        builder.refuse_default(left, mark);
        return expected(mark, Token::End);
    };
    let end = builder.tree.terms[left].span.end;
    let span = Span { start: end - builder.names.of_label(label).len() as u32, end };
    // The selection was the last term to be made, and is no term of its own after all.
    builder.tree.terms.truncate(left.index());
    // As after any operator, `fun`, `if` and a sign need no parentheses.
    let part = if builder.in_term(mark + 1).is_argument() { defaulted } else { operand };
    input.skip();
    let default = required(input, part)?;
    Ok(finish(input, start, Term::Optional(record, Entry { label, span, value: Some(default) })))
}

/// The `.?l` after a record. The lexer has taken `?l` for one token.
pub fn as_option(input: &mut In<'_, '_>, record: TermId) -> Term {
    let (builder, dot) = here(input);
    let (label, word) =
        (builder.names.label(&builder.spelling(dot + 1)[1..]), builder.span(dot + 1..dot + 2));
    skip_to(input, dot + 2);
    Term::Optional(record, Entry { label, span: Span { start: word.start + 1, ..word }, value: None })
}

/// The `? default` after a field's pattern. `start` is the token of the field's label.
pub fn with_default(input: &mut In<'_, '_>, start: usize, name: PatternId) -> Parsed<PatternId> {
    let builder = here(input).0;
    if !matches!(builder.tree.pattern(name), Pattern::Name(_)) || builder.notes.capitals.contains(&name) {
        let problem = builder
            .problem(builder.tree.patterns[name].span, "a field with a default takes a name, not a pattern");
        builder.reject(problem.fault("write a name here, and match on it afterwards"));
    }
    // The default may have patterns of its own, which would overwrite what is noted of this one.
    let noted = (std::mem::take(&mut builder.notes.capitals), builder.notes.has_backquote);
    let default = required(input, |input| input.parse(any().ignore_then(field_value())))?;
    let (builder, end) = here(input);
    (builder.notes.capitals, builder.notes.has_backquote) = noted;
    builder.check_field(end);
    Ok(patterns::finish(input, start, Pattern::Default(name, default)))
}

/// The `..rest` that may end a record pattern.
pub fn rest(input: &mut In<'_, '_>) -> Parsed<Option<PatternId>> {
    let (builder, at) = here(input);
    let follows_entry = !matches!(builder.token(at - 1), Token::LBrace | Token::Semi | Token::Comma);
    if builder.token(at) != Token::Dot || builder.ahead(at + 1) != Token::Dot || follows_entry {
        return Ok(None);
    }
    skip_to(input, at + 2);
    let (_, name) = required(input, patterns::binder)?;
    input.parse(separator().or_not()).map(|_| Some(name))
}

impl Builder<'_> {
    /// Refuses a `#{` where only `{` has a meaning.
    #[inline]
    pub fn refuse_exact(&mut self, brace: usize, message: &str) {
        if self.opens_exact(brace) {
            let span = self.span(brace..brace + 1);
            let advice = Advice::new("remove the `#`").edit(span.of(self.tree.source), "{");
            self.reject(self.problem(span, message).fault("this opens an exact record").advise(advice));
        }
    }

    /// Refuses a `?` that follows no selection. `mark` is its token.
    fn refuse_default(&mut self, left: TermId, mark: usize) {
        let help = match *self.tree.term(left) {
            Term::App(_, last) | Term::Tag(_, Some(last))
                if matches!(self.tree.term(last), Term::Select(..)) =>
            {
                "a call binds tighter than `?`, so an argument with a default needs parentheses: `f (r.x ? 0)`"
            }
            Term::Optional(_, Entry { value: None, .. }) => {
                "`r.?x` is an option, and takes no default; write `r.x ? 0`"
            }
            Term::Optional(..) => {
                "this has a default already. To try two records in turn, write `a.x ? b.x ? 0`"
            }
            _ => {
                "`r.x ? 0` is the field `x` of `r`, or 0 if there is none. A condition is written `if a then b else c`"
            }
        };
        let problem = self.problem(self.span(mark..mark + 1), "`?` must follow the selection of a field");
        self.reject(problem.fault("what stands before this is no `record.field`").help(help.to_owned()));
    }
}
