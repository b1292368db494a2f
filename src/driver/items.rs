//! Reads the next thing to do from a source, without doing it.

use super::argument::{self, Argument, Takes};
use super::commands::{self, Command, NoCommand};
use super::state::{Commands, Driver, Passage};
use crate::session::Engine;
use crate::syntax::diagnostic::{Advice, ErrorKind, Problem};
use crate::syntax::reader::{Cursor, Grammar, Next, Unreadable};
use crate::syntax::source::{Place, Span};
use crate::syntax::term::Statement;

pub enum Item {
    Statement(Result<Statement, Unreadable>),
    /// With the place of its name.
    Command(&'static Command, Place, Result<Argument, Unreadable>),
    Unknown(Box<Problem>),
    /// `:{` or `:}`
    Bracket,
    /// A line for the stepper.
    Step(String),
}

impl Item {
    /// The source in it that may have names. `end` is where the item ends.
    pub fn passage(&self, engine: &Engine, end: usize) -> Option<Passage> {
        let (place, grammar) = match self {
            Self::Statement(Ok(statement))
            | Self::Command(.., Ok(Argument { statement: Some(statement), .. })) => {
                (statement.place(), Some(engine.query(statement).grammar))
            }
            Self::Statement(Err(unreadable)) | Self::Command(.., Err(unreadable)) => (unreadable.place, None),
            Self::Command(command, name, _)
                if !matches!(command.takes, Takes::Path) && !["set", "help"].contains(&command.name) =>
            {
                (Span { start: name.span.end, end: end as u32 }.of(name.source), None)
            }
            _ => return None,
        };
        Some(Passage { place, moment: engine.environment.now(), grammar })
    }

    pub fn is_incomplete(&self) -> bool {
        matches!(self, Self::Statement(Err(unreadable)) | Self::Command(.., Err(unreadable)) if unreadable.incomplete)
    }
}

/// Any `:command` but `:bounds` and `:help` ends the stepping, and is then run as usual.
fn leaves_the_stepper(line: &str) -> bool {
    let name = line.trim().strip_prefix(':').map(|rest| rest.split(' ').next().unwrap_or_default());
    name.is_some_and(|name| {
        commands::find(name).is_ok_and(|command| !matches!(command.name, "bounds" | "help"))
    })
}

impl Driver<'_> {
    /// The next item, and whether more text could still change it.
    pub fn read(&mut self, cursor: &mut Cursor) -> Option<(Item, bool)> {
        if self.stepper.is_some() {
            let line = self.engine.reader.next_line(cursor)?;
            if !leaves_the_stepper(line) {
                let line = line.to_owned();
                self.engine.reader.skip_line(cursor);
                return Some((Item::Step(line), false));
            }
            self.stepper = None;
        }
        let name = match self.engine.reader.advance(cursor) {
            Next::End => return None,
            Next::Statement => {
                let statement = self.engine.read(cursor, Grammar::Program);
                return Some((Item::Statement(statement), self.engine.reader.ran_to_end()));
            }
            Next::Command(name) => name.of(cursor.source),
        };
        let whole = Span { start: name.span.start - 1, ..name.span }.of(cursor.source);
        let unknown = |place, message| Problem::new(ErrorKind::Syntax, place, message).fault("this command");
        // These only matter while lines are being typed.
        if ["{", "}"].contains(&self.engine.reader.text(name)) {
            return Some((Item::Bracket, false));
        }
        let problem = match commands::find(self.engine.reader.text(name)) {
            _ if self.commands == Commands::Assume && self.engine.reader.text(name) != "assume" => {
                unknown(name, "the only command that `Session::run` reads is `:assume`".to_owned())
            }
            Ok(command) => {
                let argument = argument::read(self.engine, command.takes, cursor);
                let has_source = argument
                    .as_ref()
                    .map_or(true, |argument| argument.statement.is_some() || argument.comparison.is_some());
                return Some((
                    Item::Command(command, whole, argument),
                    has_source && self.engine.reader.ran_to_end(),
                ));
            }
            Err(NoCommand { message, help, near }) => unknown(whole, message)
                .advise(near.into_iter().fold(Advice::new(help), |advice, near| advice.edit(name, near))),
        };
        self.engine.reader.rest_of_line(cursor);
        Some((Item::Unknown(problem), false))
    }
}
