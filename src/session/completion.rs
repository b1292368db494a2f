//! What a word that is being typed could become.

use super::{Engine, prelude};
use crate::simplify::write_out;
use crate::syntax::lexer::continues_name;
use crate::syntax::token::KEYWORDS;
use crate::types::environment::{Moment, Origin};
use crate::types::scheme::Scheme;

/// The solver steps that finding a record's fields may take.
const STEPS: u64 = 1_000_000;

/// The text before the `.` or `.?` that a text ends in.
pub fn before_dot(text: &str) -> Option<&str> {
    text.strip_suffix('?').unwrap_or(text).strip_suffix('.')
}

impl Engine {
    /// The keywords, and the names in scope at `moment`, that start with `prefix`. Each comes with whether it is
    /// a keyword. A name may be there several times.
    pub fn names_from(&self, prefix: &str, moment: Moment) -> Vec<(String, bool)> {
        let bindings = self.environment.before(moment).map(|id| &self.environment[id]);
        let bound = bindings
            .filter(|own| own.origin != Origin::Declared)
            .map(|own| self.reader.names.of_name(own.name));
        let built_in = prelude::names()
            .filter(|name| !name.starts_with('('))
            .map(|name| &name[..name.find('.').map_or(name.len(), |dot| dot + 1)]);
        let all =
            bound.chain(built_in).map(|name| (name, false)).chain(KEYWORDS.iter().map(|&word| (word, true)));
        all.filter(|(name, _)| name.starts_with(prefix))
            .map(|(name, is_keyword)| (name.to_owned(), is_keyword))
            .collect()
    }

    /// The fields of the `name.a.b` that `text` ends in, if that is a record. Optional ones count.
    pub fn members(&mut self, text: &str) -> Option<Vec<String>> {
        let path = &text[text.trim_end_matches(|c| continues_name(c) || c == '.').len()..];
        let members: Vec<String> = prelude::names()
            .filter_map(|name| name.strip_prefix(path)?.strip_prefix('.'))
            .map(str::to_owned)
            .collect();
        if !members.is_empty() && self.find(path).is_none() {
            return Some(members);
        }
        let typed = self.peek(path, STEPS)?;
        let scheme = write_out(&typed.bindings.first()?.scheme, &self.environment);
        Some(scheme.readable(Scheme::ROOT).map(|label| self.reader.names.of_label(label).into()).collect())
    }
}
