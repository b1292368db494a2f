//! What follows a command's name, and how it is read.

use crate::session::Engine;
use crate::syntax::lexer::Lexer;
use crate::syntax::reader::{Comparison, Cursor, Grammar, Unreadable};
use crate::syntax::term::Statement;
use crate::syntax::token::Token;

#[derive(Clone, Copy)]
pub enum Takes {
    Line,
    /// A line in which only a comment after a space, and outside quotes, is one.
    Path,
    /// A statement, or `NAME in NAME`.
    StatementOrLocal,
    /// Some words, then perhaps a statement. `is_word` is given the words so far, the next, and
    /// whether it ends the line.
    Statement {
        is_word: fn(&[String], &str, bool) -> bool,
    },
    Assumption,
    Comparison(Token),
}

#[derive(Default)]
pub struct Argument {
    /// For a command that takes a line, the line; else the words before the statement.
    pub words: Vec<String>,
    pub statement: Option<Statement>,
    pub comparison: Option<Comparison>,
}

/// A word with its quotes dropped, or with each `\ ` as a space.
pub fn unquoted(word: &str) -> String {
    let inner = ['"', '\''].into_iter().find_map(|quote| word.strip_prefix(quote)?.strip_suffix(quote));
    inner.map_or_else(|| word.replace("\\ ", " "), str::to_owned)
}

fn without_comment(line: &str) -> &str {
    let first = line.strip_prefix("--force ").unwrap_or(line);
    let closer = ['"', '\''].into_iter().find_map(|quote| first.strip_prefix(quote)?.find(quote));
    let quoted = closer.map_or(0, |at| line.len() - first.len() + at + 2);
    let starts = [" //", "\t//", " (*", " /*"]
        .into_iter()
        .filter_map(|opener| Some(quoted + line[quoted..].find(opener)?));
    line[..starts.min().unwrap_or(line.len())].trim_end().trim_end_matches(";;").trim_end()
}

fn names_a_local(line: &str) -> bool {
    matches!(without_comment(line).split_whitespace().collect::<Vec<_>>()[..], [_, "in", _])
}

pub fn read(engine: &mut Engine, takes: Takes, cursor: &mut Cursor) -> Result<Argument, Unreadable> {
    let (reader, mut argument) = (&engine.reader, Argument::default());
    if let Takes::Statement { is_word } = takes {
        while let Some((word, after)) = reader.next_word(*cursor).filter(|(word, after)| {
            is_word(&argument.words, word, reader.rest_of_line(&mut { *after }).is_empty())
        }) {
            argument.words.push(word.into());
            *cursor = after;
        }
    }
    let mut after_line = *cursor;
    let line = reader.rest_of_line(&mut after_line);
    match takes {
        _ if Lexer::new(line, 0).significant().token == Token::End && !matches!(takes, Takes::Path) => {
            *cursor = after_line
        }
        _ if matches!(takes, Takes::Line | Takes::Path)
            || (matches!(takes, Takes::StatementOrLocal) && names_a_local(line)) =>
        {
            let line = without_comment(line);
            argument.words.extend((!line.is_empty()).then(|| line.to_owned()));
            *cursor = after_line;
        }
        Takes::Line | Takes::Path | Takes::StatementOrLocal | Takes::Statement { .. } => {
            argument.statement = Some(engine.read(cursor, Grammar::Program)?)
        }
        Takes::Assumption => argument.statement = Some(engine.read(cursor, Grammar::Assumption)?),
        Takes::Comparison(between) => argument.comparison = Some(engine.reader.comparison(cursor, between)?),
    }
    Ok(argument)
}
