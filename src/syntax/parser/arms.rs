//! The arms of a `match`, and the two warnings that their spelling can give.

use chumsky::prelude::*;

use super::builder::Builder;
use super::combinators::*;
use super::patterns;
use crate::syntax::diagnostic::{Advice, ErrorKind, MarkRole, Problem, quote};
use crate::syntax::pattern::{Pattern, PatternId, Tag};
use crate::syntax::source::Span;
use crate::syntax::term::{Arm, TermId};
use crate::syntax::token::Token;

/// The most tokens in a first pattern that starts with a brace. It keeps nested matches linear.
const LONGEST_LOOK: usize = 10_000;

/// `| pattern when guard -> body | …`. `keyword` is the token that starts their `match` or `function`.
pub fn arms<'a>(
    input: &mut In<'a, '_>,
    keyword: usize,
    term: fn(&mut In<'a, '_>) -> Parsed<TermId>,
) -> Parsed<Vec<Arm>> {
    let (mut arms, mut capitals, mut has_backquote) = (Vec::new(), Vec::new(), false);
    here(input).0.notes.arms.push(None);
    while input.parse(just(Token::Bar).or_not())?.is_some() || arms.is_empty() {
        let (builder, start) = here(input);
        let outside = builder.notes.taken_over.len();
        builder.notes.capitals.clear();
        builder.notes.has_backquote = false;
        let pattern = input.parse(enclosed(patterns::pattern))?;
        let builder = here(input).0;
        capitals.append(&mut builder.notes.capitals);
        has_backquote |= builder.notes.has_backquote;
        builder.check_layout(keyword, start, pattern, arms.is_empty());
        let guard = just(Token::When).ignore_then(enclosed(term)).or_not();
        let (guard, body) = input.parse(guard.then(just(Token::Arrow).ignore_then(rule(term))))?;
        here(input).0.notes.taken_over.truncate(outside);
        arms.push(Arm { pattern, guard, body });
    }
    let builder = here(input).0;
    builder.notes.arms.pop();
    for capital in capitals {
        builder.settle(capital, has_backquote, matches!(arms[..], [only] if only.pattern == capital));
    }
    Ok(arms)
}

/// Whether the `{` after a `with` starts the first arm of a `match`, and not the fields of an extension.
pub fn follow(builder: &mut Builder<'_>, brace: usize) -> bool {
    let mut depth = 0usize;
    for at in brace..brace + if builder.context.is_matched { LONGEST_LOOK } else { 0 } {
        match builder.ahead(at) {
            Token::Arrow | Token::When if depth == 0 => return true,
            Token::True | Token::False => {}
            token if token.is_keyword() && depth == 0 => break,
            token if token.closer().is_some() => depth += 1,
            token if token.is_closer() && depth > 0 => depth -= 1,
            token if token.is_closer() || token == Token::End => break,
            _ => {}
        }
    }
    false
}

impl Builder<'_> {
    /// A capitalised word with no payload is a tag, unless it is the only arm or the match spells tags with backquotes.
    fn settle(&mut self, capital: PatternId, has_backquote: bool, is_only_arm: bool) {
        let Pattern::Name(binder) = *self.tree.pattern(capital) else { return };
        let label = self.names.tag(binder.name);
        if !has_backquote && !is_only_arm {
            self.tree.patterns[capital].node = Pattern::Tag(Tag { label, is_bare: true }, None);
            return;
        }
        let message = format!(
            "{} is a name here, not a tag, so it takes any value",
            quote(self.names.of_name(binder.name))
        );
        let why =
            if has_backquote { "this match spells its tags with backquotes" } else { "this is the only arm" };
        let help = format!("write {} for the tag, or `_` for a catch-all", self.names.of_label(label));
        let place = self.tree.pattern_place(capital);
        let advice = Advice::new(help).edit(place, self.names.of_label(label)).edit(place, "_");
        self.notes.warnings.push(*Problem::new(ErrorKind::Name, place, message).fault(why).advise(advice));
    }

    /// Warns of an arm that lines up with those of an outer `match`, and not with those of its own.
    fn check_layout(&mut self, keyword: usize, start: usize, pattern: PatternId, is_first: bool) {
        let span: Span = self.tree.patterns[pattern].span;
        let lead = start - usize::from(self.token(start - 1) == Token::Bar);
        let gap =
            &self.text[self.lexemes[lead - 1].span.end as usize..self.lexemes[start].span.start as usize];
        let Some((_, indentation)) = gap.rsplit_once('\n') else { return };
        let column = indentation.chars().count();
        let Some((own, outer)) = self.notes.arms[self.context.outer_matches as usize..].split_last_mut()
        else {
            return;
        };
        let moved = own.replace((column, span)).is_none_or(|(before, _)| before != column);
        let Some(&(_, aligned)) =
            outer.iter().rev().take(8).flatten().find(|arm| arm.0 == column && moved && !is_first)
        else {
            return;
        };
        let (source, inner) = (self.tree.source, self.span(keyword..lead));
        let problem = Problem::new(
            ErrorKind::Layout,
            span.of(source),
            "this arm belongs to the inner `match`, though it lines up with the outer one",
        )
        .mark(MarkRole::Origin, aligned.of(source), "this is an arm of the outer `match`")
        .fault("but the inner `match` takes this one")
        .advise(self.enclosing("put the inner `match` in parentheses", inner));
        self.notes.warnings.push(*problem);
    }
}
