//! Gathers the lines typed at a prompt into entries, so that any layout of a file can be typed.
//!
//! An entry runs as soon as it is complete, unless more arms are likely. If the parser would read the next line as
//! part of it after all, it is undone and runs again with that line.

use super::items::Item;
use super::script::Input;
use super::state::Driver;
use crate::session::Checkpoint;
use crate::syntax::decode::normalise;
use crate::syntax::lexer::Lexer;
use crate::syntax::reader::Layout;
use crate::syntax::term::{Form, Statement, Term};
use crate::syntax::token::Token;

#[derive(Default)]
pub struct Entries {
    /// The lines that have not run yet.
    pending: String,
    /// Whether `:{` is open.
    in_block: bool,
    /// The last item that ran, and the state before it.
    previous: Option<(String, Checkpoint)>,
    /// The state to return to before the pending lines run.
    replaces: Option<Checkpoint>,
    count: usize,
}

impl Entries {
    pub fn is_waiting(&self) -> bool {
        self.in_block || !self.pending.is_empty()
    }

    pub fn prompt(&self, driver: &Driver<'_>) -> &'static str {
        if driver.stepper.is_some() {
            "(step) "
        } else if self.is_waiting() {
            ". "
        } else {
            "> "
        }
    }

    pub fn drop_pending(&mut self) {
        *self = Self { count: self.count, ..Self::default() };
    }

    /// Adds a line, or several, and tells whether the entry should now run.
    pub fn add(&mut self, driver: &mut Driver<'_>, line: &str) -> bool {
        let (line, is_blank) =
            (format!("{}\n", normalise(line).trim_end_matches('\n')), line.trim().is_empty());
        if driver.stepper.is_some() {
            self.pending = line;
            return true;
        }
        if !self.is_waiting()
            && let Some((text, before)) = &mut self.previous
        {
            if Lexer::new(&line, 0).significant().token == Token::End {
                text.push_str(&line);
                return false;
            } else if continues(driver, text, &line) {
                (self.pending, self.replaces) = (std::mem::take(text), Some(*before));
            }
        }
        self.pending += &line;
        let bracket = line.lines().map(str::trim).rfind(|line| [":{", ":}"].contains(line));
        self.in_block = bracket.map_or(self.in_block, |bracket| bracket == ":{");
        let mut cursor = driver.engine.reader.draft(&self.pending);
        let waits = std::iter::from_fn(|| driver.read(&mut cursor)).any(|(item, is_open)| {
            let statement = match &item {
                Item::Statement(statement) => statement.as_ref().ok(),
                Item::Command(.., Ok(argument)) => argument.statement.as_ref(),
                _ => None,
            };
            item.is_incomplete()
                || (is_open && statement.is_some_and(|statement| ends_in_arm(statement, &self.pending)))
        });
        !self.in_block && (is_blank || !waits)
    }

    /// The entry as history should have it.
    pub fn text(&self) -> &str {
        self.pending.trim_end()
    }

    pub fn run(&mut self, driver: &mut Driver<'_>) {
        let (text, replaces) = (std::mem::take(&mut self.pending), self.replaces.take());
        (self.previous, self.in_block) = (None, false);
        replaces.map(|before| driver.engine.roll_back(before));
        self.count += usize::from(driver.stepper.is_none() && !text.trim().is_empty() && replaces.is_none());
        let mut cursor = match driver.engine.open(format!("<input {}>", self.count), text, Layout::File) {
            Ok(cursor) => cursor,
            Err(problem) => return driver.refuse(problem.into()),
        };
        let mut last = None;
        while let before = (cursor.at, driver.engine.checkpoint(), driver.stepper.is_none())
            && driver.run_one(&mut cursor, Input::Whole)
        {
            last = Some(before).filter(|before| before.2);
        }
        self.previous = last.map(|(at, before, _)| {
            (driver.engine.reader.sources[cursor.source].text()[at..].to_owned(), before)
        });
    }
}

/// Whether a file would read `line` as part of the item `text`. One stray space before a new entry is forgiven.
fn continues(driver: &mut Driver<'_>, text: &str, line: &str) -> bool {
    let first = Lexer::new(line, 0).significant();
    if first.token.may_begin_statement() && first.span.start <= u32::from(!text.trim().contains('\n')) {
        return false;
    }
    let mut cursor = driver.engine.reader.draft(&format!("{text}{line}"));
    first.token != Token::SemiSemi
        && driver.read(&mut cursor).is_some()
        && cursor.at > text.len() + first.span.start as usize
}

/// Whether a statement of several lines ends in an arm of a match, or in a constructor of a declaration.
fn ends_in_arm(statement: &Statement, text: &str) -> bool {
    let own = text.get(statement.span.range()).unwrap_or_default();
    let is_last_match = |term: &crate::syntax::source::Spanned<Term>| {
        let is_bare = text.get(term.span.range()).is_some_and(|text| text.starts_with(['m', 'f']));
        matches!(term.node, Term::Match(..) | Term::Cases(_))
            && term.span.end == statement.span.end
            && is_bare
    };
    let is_declaration = matches!(statement.form, Form::Declare(_));
    own.rsplit_once('\n').is_some_and(|(_, last)| {
        statement.tree.terms.iter().any(is_last_match)
            || (is_declaration && last.trim_start().starts_with('|'))
    })
}
