//! What the reader does with a statement that it cannot read: it moves past it, and says what is wrong.

use super::{Cursor, Phrase, Reader, attempt};
use crate::base::limits::Limit;
use crate::syntax::diagnostic::{ErrorKind, MarkRole, Problem};
use crate::syntax::globals::Globals;
use crate::syntax::hints::Slip;
use crate::syntax::left_out::LeftOut;
use crate::syntax::names::{Name, Names};
use crate::syntax::parser::Failure;
use crate::syntax::recovery::Recovery;
use crate::syntax::source::{Place, Span};
use crate::syntax::term::{Statement, Term, Tree};
use crate::syntax::token::Token;

/// A statement that could not be read.
#[derive(Debug)]
pub struct Unreadable {
    pub problem: Box<Problem>,
    /// Whether more text could have completed it.
    pub incomplete: bool,
    /// The names that it was meant to define, and the types that it was meant to declare.
    pub names: Vec<Name>,
    pub types: Vec<Name>,
    /// All of its text.
    pub place: Place,
}

impl Reader {
    /// Refuses a statement that has one of OCaml's left-out keywords. `module M = struct` and `while a do b done` are
    /// well-formed calls, so these show only as unbound names.
    pub(super) fn refuse_keywords(
        &mut self,
        statement: Statement,
        cursor: &mut Cursor,
        globals: Globals<'_>,
    ) -> Result<Statement, Unreadable> {
        let start = statement.span.start as usize;
        let keyword = statement.tree.terms.iter().find_map(|term| {
            let Term::Name(name, None) = term.node else { return None };
            Some((LeftOut::of_keyword(self.names.of_name(name)).filter(|_| !globals.binds(name))?, term.span))
        });
        let Some((what, span)) = keyword else { return Ok(statement) };
        let (recovery, problem) = (
            self.recover(cursor, start, span.start + 1, globals),
            what.problem(ErrorKind::Syntax, span.of(cursor.source)),
        );
        Err(self.unreadable(problem, false, &statement.tree, &recovery))
    }

    /// Moves past a statement that the parser has failed on, and says what is wrong with it.
    pub(super) fn failed<T>(
        &mut self,
        cursor: &mut Cursor,
        mut tree: Tree,
        globals: Globals<'_>,
        grammar: impl Phrase<T>,
    ) -> Unreadable {
        let (source, start, window) = (cursor.source, cursor.at, &self.window);
        let error = self.notes.failure.as_ref().map_or(0, Failure::at);
        let incomplete = !matches!(self.notes.failure, Some(Failure::Invalid(..)))
            && match window.tokens.get(error) {
                None => self.ran_to_end(),
                Some(token) => matches!(token, Token::OpenComment | Token::OpenStr),
            };
        let offset =
            window.lexemes.get(error).copied().or(window.wall).map_or(u32::MAX, |own| own.span.start);
        let recovery = self.recover(cursor, start, offset, globals);
        let Self { sources, names, window, notes, .. } = self;
        let (text, original) = (cursor.text(sources), notes.failure.take());
        // The error may be in the next statement, which this one swallowed. Its own fault is then that it stops short.
        if window.tokens.len() <= error {
            tree = attempt(text, source, window, names, notes, globals, &grammar).1;
        }
        let mut problem = match notes.failure.take().or(original) {
            Some(Failure::Unexpected(failure)) => {
                let (lexemes, is_bound) = (&window.lexemes, &is_bound(names, globals));
                let after_term = notes.term_end == failure.at && failure.at > 0;
                Slip { text, source, lexemes, start: start as u32, failure, after_term, is_bound }.problem()
            }
            Some(Failure::Invalid(_, problem)) => problem,
            None => Problem::limit(Limit::StatementSize, Span::new(start..start).of(source)),
        };
        let mut recent = window.lexemes.iter().take(error).rev().take(4);
        if let Some(string) = recent
            .find(|own| text[own.span.range()].starts_with('"') && text[own.span.range()].contains('\n'))
        {
            let quote = Span { end: string.span.start + 1, ..string.span }.of(source);
            problem = problem.mark(
                MarkRole::Origin,
                quote,
                "this string runs over several lines; is a `\"` missing?",
            );
        }
        self.unreadable(problem, incomplete, &tree, &recovery)
    }

    /// Moves the cursor past the broken statement at `start`, whose error is at the offset `error`.
    fn recover(&mut self, cursor: &mut Cursor, start: usize, error: u32, globals: Globals<'_>) -> Recovery {
        let is_bound = is_bound(&self.names, globals);
        let text = cursor.text(&self.sources);
        let recovery = self.window.recover(text, start, error, cursor.layout(), &is_bound);
        (cursor.at, cursor.rescanned) = (self.window.next_start(text), cursor.rescanned + recovery.rescanned);
        recovery
    }

    pub(super) fn unreadable(
        &mut self,
        problem: Box<Problem>,
        incomplete: bool,
        tree: &Tree,
        recovery: &Recovery,
    ) -> Unreadable {
        if incomplete || recovery.reached_end {
            self.window.wall = None;
        }
        let lexemes = self.window.lexemes.first().zip(self.window.lexemes.last());
        let place = lexemes.map_or(problem.place, |(first, last)| first.span.to(last.span).of(tree.source));
        let mut intern = |&span: &Span| self.names.name(self.sources[tree.source].slice(span));
        let (types, later): (_, Vec<Name>) =
            (recovery.types.iter().map(&mut intern).collect(), recovery.names.iter().map(intern).collect());
        let read = self.notes.defined.iter().flat_map(|&pattern| tree.binders(pattern)).map(|(_, name)| name);
        // `let open List in …` was read as a definition of `open`.
        let names = read.chain(later).filter(|&name| LeftOut::of_keyword(self.names.of_name(name)).is_none());
        Unreadable {
            problem,
            incomplete: incomplete || recovery.is_unclosed,
            names: names.collect(),
            types,
            place,
        }
    }
}

/// Tells whether the user has bound a word at the top level.
fn is_bound(names: &Names, globals: Globals<'_>) -> impl Fn(&str) -> bool {
    move |word| names.find(word).is_some_and(|name| globals.binds(name))
}
