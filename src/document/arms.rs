//! Adds the arms that a match lacks.
//!
//! Two sorts of arm can be missing. `function [] -> 0` can fail, and has a warning. `function Circle r -> r` has no
//! warning, since it just takes fewer tags. But after `type shape = Circle of int | Dot`, its author probably wants an
//! arm for `Dot` too.
//!
//! [`crate::coverage`] finds one missing value at a time. So each arm is added to a draft, which is then asked again.

use super::{Change, Document};
use crate::base::limits::{Fuel, SOLVER_STEPS};
use crate::base::sorting::StableSort;
use crate::coverage::{self, Case, Possible};
use crate::session::Query;
use crate::syntax::labels::word;
use crate::syntax::lexer::Lexer;
use crate::syntax::pattern::Pattern;
use crate::syntax::source::{Span, Spanned};
use crate::syntax::term::{Arm, Term, Tree};
use crate::syntax::token::Token;
use crate::types::environment::Moment;

/// Each arm costs a parse of the statement. This many fill a screen, and the action can be used again.
const MOST_ARMS: usize = 64;

impl Document {
    /// The changes that complete the innermost match at an offset that lacks an arm.
    pub fn missing_arms(&mut self, offset: u32) -> Option<Vec<Change>> {
        let query = self.query_at(offset)?;
        let tree = self.engine.reread(query).ok()?.tree;
        let around = tree.terms.iter().filter(|term| term.span.contains(Span::at(offset)));
        let (span, arms, first) = around
            .filter_map(|term| Some((term.span, arms(&term.node)?)))
            .find_map(|(span, arms)| Some((span, arms, self.missing_pattern(&tree, arms, query.moment)?)))?;
        // If the last arm ends in a match of its own, it would take the new arms, and must be put in parentheses.
        let last = self.source().with_parentheses(tree.terms[arms.last()?.body].span);
        let parentheses = vec![
            (Span { end: last.start, ..last }, "(".into()),
            (Span { start: span.end, ..span }, ")".into()),
        ];
        let (place, separator) = self.place_for_arms(span, tree.patterns[arms.last()?.pattern].span);
        let is_rebound = self.engine.reader.names.find("failwith").is_some_and(|name| {
            let binds =
                |own: &Spanned<Pattern>| matches!(own.node, Pattern::Name(binder) if binder.name == name);
            self.engine.environment.binds(name, query.moment) || tree.patterns.iter().any(binds)
        });
        let failwith = if is_rebound { "Stdlib.failwith" } else { "failwith" };
        [Vec::new(), parentheses].into_iter().find_map(|mut changes| {
            let (mut text, mut next, mut count) = (String::new(), Some(first.clone()), 0);
            while let Some(pattern) = next.take().filter(|_| count < MOST_ARMS) {
                text += &format!("{separator}| {pattern} -> {failwith} \"todo\"");
                count += 1;
                let drafted = [&changes[..], &[(place, text.clone())]].concat();
                next = self.next_pattern(query, &drafted, span.start, arms.len() + count)?;
            }
            // Two insertions at one place are made as one.
            let closer = changes.pop_if(|last| last.0 == place).map_or(String::new(), |last| last.1);
            changes.push((place, closer + &text));
            Some(changes)
        })
    }

    /// Where new arms go, and what stands before each. They get lines of their own if the last arm has one.
    fn place_for_arms(&self, whole: Span, last_pattern: Span) -> (Span, String) {
        let source = self.source();
        let line = source.line_span(source.line_of(last_pattern.start));
        let lead = source.slice(Span { end: last_pattern.start, ..line });
        if !lead.chars().all(|c| c.is_whitespace() || c == '|' || c == '(') {
            return (Span::at(whole.end), " ".into());
        }
        // A comment after the last arm stays with it.
        let rest = Span { start: whole.end, ..source.line_span(source.line_of(whole.end)) };
        let is_comment = Lexer::new(source.slice(rest), 0).all(|own| own.token == Token::Comment);
        let indentation = &lead[..lead.len() - lead.trim_start().len()];
        (Span::at(if is_comment { rest.end } else { whole.end }), format!("\n{indentation}"))
    }

    /// What the match that starts at `start` still lacks after some changes. Returns `None` if those do not give it
    /// `count` arms.
    fn next_pattern(
        &mut self,
        query: Query,
        changes: &[Change],
        start: u32,
        count: usize,
    ) -> Option<Option<String>> {
        let tree = self.changed(query, changes)?.tree;
        let same = tree.terms.iter().filter(|term| term.span.start == start - query.place.span.start);
        let arms = same.filter_map(|term| arms(&term.node)).find(|arms| arms.len() == count)?;
        Some(self.missing_pattern(&tree, arms, query.moment))
    }

    fn missing_pattern(&self, tree: &Tree, arms: &[Arm], moment: Moment) -> Option<String> {
        let (environment, names) = (&self.engine.environment, &self.engine.reader.names);
        // All the arms together may take the steps of one statement.
        let fuel = &mut Fuel::new(SOLVER_STEPS / MOST_ARMS as u64, &self.engine.interrupt);
        let cases: Vec<_> =
            arms.iter().map(|arm| Case { pattern: arm.pattern, is_guarded: arm.guard.is_some() }).collect();
        let mut positions = coverage::analyse(&cases, tree, names, fuel).ok()?.positions;

        // Where the arms' tags are all of one declaration, a value may have any constructor of it.
        let (mut possible, mut spellings) = (Possible::default(), Vec::new());
        let has_backquotes =
            tree.patterns.iter().any(|own| matches!(own.node, Pattern::Tag(tag, _) if !tag.is_bare));
        for id in positions.all.ids() {
            let tags: Vec<_> = positions.all[id].tags().map(|tag| tag.0).collect();
            let mut rows = tags.first().into_iter().flat_map(|&first| environment.rows_with(first, moment));
            let has_all = |row: &_| {
                tags.iter().all(|&tag| environment.rows_with(tag, moment).any(|own| own.0.is(*row)))
            };
            let Some((row, _)) = rows.find(|own| has_all(&own.0)) else { continue };
            for entry in row.entries.iter().filter(|entry| !tags.contains(&entry.label)) {
                let tag = if has_backquotes { names.of_label(entry.label) } else { word(entry.label, names) };
                spellings.push((names.of_label(entry.label), tag, !row.is_constant(entry)));
            }
            let mut declared: Vec<_> = row.entries.iter().map(|entry| entry.label).collect();
            declared.stable_sort_by(|&a, &b| names.compare(a, b));
            possible.insert(id, declared);
            positions.all[id].is_open = true;
        }
        let example = coverage::missing(&cases, &positions, &possible, tree, names, fuel).ok()??.example;
        let is_written = |text: &str| {
            tree.patterns.iter().any(
                |pattern| matches!(pattern.node, Pattern::Tag(tag, _) if names.of_label(tag.label) == text),
            )
        };
        Some(as_pattern(&example, &spellings, is_written))
    }
}

fn arms(term: &Term) -> Option<&[Arm]> {
    if let Term::Match(_, arms) | Term::Cases(arms) = term { Some(arms) } else { None }
}

/// Turns an example of a missing value into a pattern for all such values. A literal or a tag that only stands for "any
/// other" becomes `_`. `spellings` has each declared tag that no arm names, its text, and whether it has a payload.
fn as_pattern(example: &str, spellings: &[(&str, &str, bool)], is_written: impl Fn(&str) -> bool) -> String {
    let (mut pattern, mut at) = (String::new(), 0);
    for lexeme in Lexer::new(example, 0) {
        let text = &example[lexeme.span.range()];
        pattern += &example[at..lexeme.span.start as usize];
        at = lexeme.span.end as usize;
        match (lexeme.token, spellings.iter().find(|own| own.0 == text)) {
            (_, Some(&(_, tag, false))) => pattern += tag,
            (_, Some((_, tag, true))) if pattern.trim_end().ends_with(char::is_alphanumeric) => {
                pattern += &format!("({tag} _)")
            }
            (_, Some((_, tag, true))) => pattern += &format!("{tag} _"),
            (Token::Int | Token::Float | Token::Char | Token::Str | Token::Stray, _) => pattern.push('_'),
            (Token::Minus, _) => {}
            _ if text.trim_end_matches('\'') == "`Other" && !is_written(text) => pattern.push('_'),
            _ => pattern += text,
        }
    }
    pattern
}
