//! A session as plain source. `docs/formats.md` describes it; this is version 1.

use super::Engine;
use crate::syntax::lexer::Lexer;
use crate::types::environment::{Health, Origin};

/// How a saved session starts.
pub const SAVED_HEADER: &str = "// rowsub session";

impl Engine {
    /// The statements that rebuild the environment: every definition and assumption, shadowed or not,
    /// and each bare term that is `it` now or that a later one uses as `it`.
    pub fn to_source(&self) -> String {
        let (mut statements, mut wants_it, mut last) = (Vec::new(), true, None);
        for binding in self.environment.since(self.start).rev().map(|id| &self.environment[id]) {
            let is_unused = binding.origin == Origin::Term && !wants_it;
            if binding.health != Health::Sound
                || is_unused
                || last.replace(binding.statement) == Some(binding.statement)
            {
                continue;
            }
            let text = self.reader.text(binding.statement);
            wants_it = (wants_it && binding.origin != Origin::Term)
                || Lexer::new(text, 0).any(|word| &text[word.span.range()] == "it");
            statements
                .push(format!("{}{text}\n", if binding.origin == Origin::Assumed { ":assume " } else { "" }));
        }
        statements.push(format!("{SAVED_HEADER}, version 1\n"));
        statements.into_iter().rev().collect()
    }
}
