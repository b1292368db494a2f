//! The warnings that need a statement's types, or the declarations before it.

use super::{Engine, Typed};
use crate::base::sorting::StableSort;
use crate::explain::diagnosis::Diagnosis;
use crate::explain::program::Program;
use crate::explain::repairs::Evidence;
use crate::explain::{Suspect, has_empty_input, has_mixed_output, suspects};
use crate::lint::Lint;
use crate::syntax::diagnostic::{ErrorKind, Problem};
use crate::syntax::lexer::{Lexer, continues_name};
use crate::syntax::source::Place;
use crate::syntax::term::{Form, Statement};
use crate::syntax::token::Token;
use crate::types::environment::Moment;
use crate::types::labels::KnownWords;
use crate::types::store::Type;

/// The signs that a statement which has a type is a mistake all the same.
pub(super) struct Doubts {
    misfits: Vec<Problem>,
    suspects: Vec<Suspect>,
    has_mixed_output: bool,
    has_empty_input: bool,
}

impl Doubts {
    pub(super) fn has_warnings(&self) -> bool {
        !self.misfits.is_empty() || !self.suspects.is_empty()
    }
}

impl Engine {
    /// Adds the warnings of a statement that has just been solved. `types` has the type of each of its terms.
    pub(super) fn warn(&mut self, statement: &Statement, moment: Moment, typed: &mut Typed, types: &[Type]) {
        let doubts = self.doubts(statement, moment, typed, types);
        typed.warnings.extend(self.lint(statement, moment).misspellings());
        if doubts.has_empty_input {
            typed.warnings.extend(self.retyper().unknown_field(statement, moment));
        }
        if doubts.has_warnings() || doubts.has_mixed_output {
            typed.warnings.extend(self.explain_doubts(doubts, statement, moment));
        }
        // A slip in a pattern also makes its match partial. So a warning that proposes an edit comes before the others.
        typed.warnings.stable_sort_by_key(|warning| (warning.edits.is_empty(), warning.place.span.start));
    }

    fn explain_doubts(&mut self, doubts: Doubts, statement: &Statement, moment: Moment) -> Vec<Problem> {
        let mut warnings = doubts.misfits;
        if !doubts.suspects.is_empty() {
            warnings.extend(self.retyper().warn(statement, moment, &doubts.suspects));
        }
        // A mixed output alone is no mistake, unless a slip in the same statement explains it.
        let program = if warnings.is_empty() {
            Program::alone(statement, moment, &self.environment)
        } else {
            self.program_around(statement, moment)
        };
        let Some(diagnosis) = self.diagnose(&program, None) else { return warnings };
        if let Some(warning) = diagnosis.retold(ErrorKind::Unusable, statement.place()) {
            return vec![*warning];
        }
        match &diagnosis {
            // The declaration may be what is wrong, and a weak repair would bend correct code to fit it.
            Diagnosis::Repair(repair, _)
                if repair.evidence == Evidence::Weak
                    && warnings.iter().any(|own| own.kind == ErrorKind::Declared) =>
            {
                return warnings;
            }
            // One mistake has caused all the doubts, so it is told once.
            Diagnosis::Repair(..) => warnings.truncate(1),
            Diagnosis::Blame(_) => warnings.stable_sort_by_key(|warning| warning.place.span.start),
        }
        if let Some(first) = warnings.first_mut() {
            *first = *diagnosis.explain(Box::new(first.clone()), statement.place(), &self.reader.sources);
        }
        warnings
    }

    /// The warnings of a statement that has an error. A misspelling may be its cause, so it is reported too, unless the error
    /// proposes the same edit.
    pub fn warnings_beside(&self, error: &Problem, statement: &Statement) -> Vec<Problem> {
        let mut warnings = self.lint(statement, self.environment.now()).misspellings();
        warnings.retain(|warning| warning.edits != error.edits);
        warnings.extend_from_slice(&statement.warnings);
        warnings.stable_sort_by_key(|warning| warning.place.span.start);
        warnings
    }

    /// Takes each word of an item as a label that the item may declare.
    pub fn note_words(&mut self, item: Place) {
        let (text, known) = (self.reader.text(item), &mut self.environment.known_words);
        let mut words = Lexer::new(text, 0)
            .filter(|own| own.token != Token::Comment)
            .map(|own| &text[own.span.range()])
            .peekable();
        if matches!(words.peek(), Some(&("open" | "include"))) {
            known.add(KnownWords::ANY);
        }
        words.filter(|word| word.starts_with(continues_name)).for_each(|word| known.add(word));
    }

    fn lint<'a>(&'a self, statement: &'a Statement, moment: Moment) -> Lint<'a> {
        Lint { tree: &statement.tree, environment: &self.environment, moment, reader: &self.reader }
    }

    pub(super) fn doubts(
        &self,
        statement: &Statement,
        moment: Moment,
        typed: &Typed,
        types: &[Type],
    ) -> Doubts {
        let is_inferred = !typed.tainted && !matches!(statement.form, Form::Assume(..));
        let schemes = if is_inferred { &typed.bindings[..] } else { &[] };
        Doubts {
            misfits: self.lint(statement, moment).misfits(types, self.workspace.store()),
            suspects: suspects(schemes, &self.environment),
            has_empty_input: schemes.iter().any(|own| has_empty_input(&own.scheme)),
            has_mixed_output: schemes.iter().any(|own| has_mixed_output(&own.scheme)),
        }
    }
}
