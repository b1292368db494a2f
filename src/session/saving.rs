//! A session as plain source. `docs/formats.md` describes it; this is version 1.

use super::Engine;
use crate::syntax::lexer::Lexer;
use crate::types::environment::{Health, Moment, Origin};

/// Whether a text is a saved session that nobody has edited since.
pub fn is_as_saved(text: &str) -> bool {
    text.split_once('\n').is_some_and(|(first, body)| first == header(body))
}

/// The checksum is FNV-1a, which unlike the standard hashers is the same in every release.
fn header(body: &str) -> String {
    let checksum =
        body.bytes().fold(0x811c_9dc5_u32, |sum, byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("// rowsub session, version 1, checksum {checksum:08x}")
}

impl Engine {
    /// The text of a saved session.
    pub fn to_source(&self) -> String {
        let body = self.statements_since(self.start, true);
        format!("{}\n{body}", header(&body))
    }

    /// When the user's bindings begin. `:reset` moves it on.
    #[cfg(feature = "playground")]
    pub fn start(&self) -> Moment {
        self.start
    }

    /// Every definition, declaration and assumption from `moment` on, shadowed or not, and each bare term that a
    /// later statement uses as `it`. With `wants_it`, also the term that is `it` now.
    pub fn statements_since(&self, moment: Moment, mut wants_it: bool) -> String {
        let (mut statements, mut last) = (Vec::new(), None);
        for binding in self.environment.since(moment).rev().map(|id| &self.environment[id]) {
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
        statements.into_iter().rev().collect()
    }
}
