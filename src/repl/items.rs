//! Reads the next thing to do from a source, without doing it.

use super::Repl;
use super::commands::{self, Command, Takes};
use crate::syntax::diagnostic::{ErrorKind, Problem};
use crate::syntax::lexer::Lexer;
use crate::syntax::reader::{Comparison, Cursor, Next, Unreadable};
use crate::syntax::source::Span;
use crate::syntax::term::Statement;
use crate::syntax::token::Token;

pub enum Item {
    Statement(Result<Statement, Unreadable>),
    Command(&'static Command, Result<Argument, Unreadable>),
    Unknown(Box<Problem>),
    /// A line for the stepper.
    Step(String),
}

/// What follows a command's name.
#[derive(Default)]
pub struct Argument {
    /// For a command that takes a line, the line; else the words before the statement.
    pub words: Vec<String>,
    pub statement: Option<Statement>,
    pub comparison: Option<Comparison>,
}

impl Item {
    pub fn is_incomplete(&self) -> bool {
        matches!(self, Self::Statement(Err(unreadable)) | Self::Command(_, Err(unreadable)) if unreadable.incomplete)
    }
}

impl Repl {
    /// The next item, and whether more text could still change it.
    pub(super) fn read(&mut self, cursor: &mut Cursor) -> Option<(Item, bool)> {
        if self.stepper.is_some() {
            let line = self.engine.reader.next_line(cursor)?;
            if !super::stepper::leaves_for_command(line) {
                let line = line.to_owned();
                self.engine.reader.skip_line(cursor);
                return Some((Item::Step(line), false));
            }
            self.stepper = None;
        }
        let name = match self.engine.reader.advance(cursor) {
            Next::End => return None,
            Next::Statement => {
                return Some((
                    Item::Statement(self.engine.reader.statement(cursor)),
                    self.engine.reader.ran_to_end(),
                ));
            }
            Next::Command(name) => name,
        };
        match commands::find(self.engine.reader.text(name.of(cursor.source))) {
            Ok(command) => {
                let argument = self.argument(command.takes, cursor);
                let has_source = argument
                    .as_ref()
                    .map_or(true, |argument| argument.statement.is_some() || argument.comparison.is_some());
                Some((Item::Command(command, argument), has_source && self.engine.reader.ran_to_end()))
            }
            Err((message, help)) => {
                self.engine.reader.rest_of_line(cursor);
                let place = Span { start: name.start - 1, ..name }.of(cursor.source);
                Some((
                    Item::Unknown(
                        Problem::new(ErrorKind::Syntax, place, message).fault("this command").help(help),
                    ),
                    false,
                ))
            }
        }
    }

    fn argument(&mut self, takes: Takes, cursor: &mut Cursor) -> Result<Argument, Unreadable> {
        let (reader, mut argument) = (&mut self.engine.reader, Argument::default());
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
            Takes::Line | Takes::Path => {
                let line = if matches!(takes, Takes::Line) {
                    line.split(" //").next().unwrap_or_default().trim_end()
                } else {
                    line
                };
                argument.words.extend((!line.is_empty()).then(|| line.to_owned()));
                *cursor = after_line;
            }
            Takes::Statement { .. } => argument.statement = Some(reader.statement(cursor)?),
            Takes::Assumption => argument.statement = Some(reader.assumption(cursor)?),
            Takes::Comparison(between) => argument.comparison = Some(reader.comparison(cursor, between)?),
        }
        Ok(argument)
    }
}
