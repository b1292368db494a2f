//! The prelude, which is loaded one name at a time. A program pays only for what it uses.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::Engine;
use crate::base::limits::SOLVER_STEPS;
use crate::syntax::names::Name;
use crate::syntax::qualified::without_stdlib;
use crate::syntax::reader::{Cursor, Grammar, Layout, PRELUDE};
use crate::syntax::source::Span;
use crate::syntax::term::Statement;
use crate::types::environment::{Binding, Health, Moment, Origin};

pub const TEXT: &str = include_str!("prelude.rsub");

/// Each entry's name, where its statement starts, and which kind that is.
fn entries() -> impl Iterator<Item = (&'static str, (usize, Grammar))> + Clone {
    let mut at = 0;
    TEXT.split_inclusive('\n').filter_map(move |line| {
        let start = at;
        at += line.len();
        let (rest, entry) = match line.strip_prefix(":assume ") {
            Some(rest) => (rest, (at - rest.len(), Grammar::Assumption)),
            None => (line.strip_prefix("let ")?.trim_start_matches("rec "), (start, Grammar::Program)),
        };
        Some((&rest[..if rest.starts_with('(') { rest.find(')')? + 1 } else { rest.find(' ')? }], entry))
    })
}

/// The names that are meant for users. One that ends in `_` is a helper.
pub fn names() -> impl Iterator<Item = &'static str> + Clone {
    entries()
        .map(|entry| entry.0)
        .filter(|name| !name.ends_with('_') && *name != crate::syntax::operator::INDEX)
}

impl Engine {
    /// Declares `option` and `result`, which come first.
    pub(super) fn declare_prelude(&mut self) {
        let mut cursor = Cursor::new(PRELUDE, Layout::File);
        for _ in 0..2 {
            if let Ok(statement) = self.read(&mut cursor, Grammar::Program)
                && let Ok(typed) = self.infer(&statement)
            {
                self.commit(&statement, &typed);
            }
        }
    }

    /// Loads what a statement needs of the prelude.
    pub(super) fn prepare(&mut self, statement: &Statement, moment: Moment) {
        statement.tree.free_names().for_each(|name| self.require(name, moment));
    }

    #[inline]
    pub(super) fn require(&mut self, name: Name, moment: Moment) {
        if self.environment.find(name, moment).is_none() {
            self.load(name);
        }
    }

    fn load(&mut self, name: Name) -> Option<()> {
        // The tests need a bug to recover from. A release build has no such name.
        debug_assert!(self.reader.names.of_name(name) != "panic_for_a_test", "a test asked for this");
        static INDEX: OnceLock<FxHashMap<&str, (usize, Grammar)>> = OnceLock::new();
        let &(start, grammar) =
            INDEX.get_or_init(|| entries().collect()).get(without_stdlib(self.reader.names.of_name(name)))?;
        let (place, moment) = (Span::new(start..TEXT.len()).of(PRELUDE), Moment::START);
        let statement = self.environment.reread(&mut self.reader, place, grammar, moment).ok()?;
        let steps = std::mem::replace(&mut self.steps, SOLVER_STEPS);
        let typed = self.try_infer(&statement, moment);
        self.steps = steps;
        let origin = if grammar == Grammar::Assumption { Origin::Primitive } else { Origin::Prelude };
        let scheme = Arc::clone(&typed.ok()?.bindings.first()?.scheme);
        self.environment.bind(Binding::new(name, scheme, origin, statement.place(), moment), Health::Sound);
        Some(())
    }
}
