//! What the prompt does as you type: colours, matching brackets and the type hint.

use std::borrow::Cow;
use std::cell::RefCell;

use rustyline::Context;
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;
use unicode_width::UnicodeWidthStr;

use crate::driver::state::Driver;
use crate::present::display::brief;
use crate::render::style::Tone;
use crate::syntax::decode::normalise;
use crate::syntax::diagnostic::clip;
use crate::syntax::lexer::{Lexer, is_unprintable};

/// The solver steps, and the bytes of input, that a hint may cost: about a millisecond.
const HINT_STEPS: u64 = 20_000;
const HINT_BYTES: usize = 4_000;

pub struct Helper<'a, 'r> {
    driver: &'a RefCell<&'a mut Driver<'r>>,
    /// Whether the line is being drawn for the last time, with no bracket marked.
    is_final: std::cell::Cell<bool>,
    /// Whether the line goes on from earlier ones, so that it has no type of its own.
    pub is_continuation: bool,
}

/// A hint that the right arrow does not insert.
pub struct TypeHint(String);

impl<'a, 'r> Helper<'a, 'r> {
    pub fn new(driver: &'a RefCell<&'a mut Driver<'r>>) -> Self {
        Self { driver, is_final: false.into(), is_continuation: false }
    }
}

impl rustyline::Helper for Helper<'_, '_> {}

impl Validator for Helper<'_, '_> {}

impl Hinter for Helper<'_, '_> {
    type Hint = TypeHint;

    fn hint(&self, line: &str, position: usize, _: &Context<'_>) -> Option<TypeHint> {
        let mut driver = self.driver.borrow_mut();
        let style = driver.console.style;
        if !(driver.settings.hints
            && style.color
            && !self.is_continuation
            && driver.stepper.is_none()
            && position == line.len()
            && line.len() <= HINT_BYTES)
        {
            return None;
        }
        // A bug would show itself again at every key, so it ends the hints.
        let typed = driver.guarded(|driver| driver.engine.peek(&normalise(line), HINT_STEPS));
        driver.settings.hints = typed.is_ok();
        let typed = typed.ok()??;
        let used = 2 + line.rsplit('\n').next()?.width();
        let room = style.width.unwrap_or(80).checked_sub(used + 9).filter(|&room| room >= 3)?;
        let ty = brief(&typed.bindings.first()?.scheme, None, &driver.engine.reader.names);
        Some(TypeHint(format!("  : {}", style.spell(&clip(&style.spell(&ty), room)))))
    }
}

impl Hint for TypeHint {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Highlighter for Helper<'_, '_> {
    fn highlight<'l>(&self, line: &'l str, position: usize) -> Cow<'l, str> {
        let style = self.driver.borrow().console.style;
        if line.contains(|c| is_unprintable(c) && c != '\n' && c != '\t') {
            return line.chars().map(|c| if c == '\n' { c } else { style.printable(c) }).collect();
        }
        let name =
            if line.starts_with(':') { line.find(char::is_whitespace).unwrap_or(line.len()) } else { 0 };
        let (command, rest) = line.split_at(name);
        let pair = matching_brackets(rest, position.saturating_sub(name)).filter(|_| !self.is_final.get());
        let rest = style.highlight_marking(rest, pair.as_ref().map_or(&[], |pair| &pair[..]));
        format!("{}{rest}", style.paint(Tone::Action, command)).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        self.driver.borrow().console.style.paint(Tone::Faint, hint)
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        line.len() <= HINT_BYTES
    }
}

impl Completer for Helper<'_, '_> {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let completed =
            self.driver.borrow_mut().guarded(|driver| super::completion::complete(driver, line, position));
        completed.unwrap_or(Ok((position, Vec::new())))
    }
}

/// The offsets of the bracket at or just before the cursor, and of its partner.
fn matching_brackets(text: &str, cursor: usize) -> Option<[usize; 2]> {
    let mut open = Vec::new();
    Lexer::new(text, 0).find_map(|lexeme| {
        let at = lexeme.span.start as usize;
        open.extend(lexeme.token.closer().map(|closer| (closer, at)));
        let (_, start) = open.pop_if(|(closer, _)| *closer == lexeme.token)?;
        [start, at].iter().any(|&end| end == cursor || end + 1 == cursor).then_some([start, at])
    })
}
