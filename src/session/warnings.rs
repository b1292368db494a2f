//! What is said of a statement besides its type or its error: the warnings that need types, and repairs.

use super::{Engine, Typed};
use crate::explain::repairs::{Repair, Repairer};
use crate::explain::{Explanation, Suspect, is_endless, suspects};
use crate::lint::Lint;
use crate::syntax::diagnostic::{Edit, ErrorKind, Problem};
use crate::syntax::lexer::{Lexer, continues_name};
use crate::syntax::reader::Grammar;
use crate::syntax::source::{Place, Span};
use crate::syntax::term::{Form, Statement};
use crate::syntax::token::Token;
use crate::types::environment::{Moment, Past};
use crate::types::labels::KnownWords;
use crate::types::store::Type;

/// The solver steps that the trial of one repair may take, and those that it may take for each term of the statement.
/// A statement that needs more is one for which dozens of trials would take too long.
const TRIAL_STEPS: u64 = 40_000;
const TRIAL_STEPS_PER_TERM: u64 = 100;

/// The signs that a statement which has a type is a mistake all the same.
struct Doubts {
    misfits: Vec<Problem>,
    suspects: Vec<Suspect>,
    is_endless: bool,
}

impl Doubts {
    fn is_empty(&self) -> bool {
        self.misfits.is_empty() && self.suspects.is_empty() && !self.is_endless
    }
}

impl Engine {
    /// Adds the warnings of a statement that has just been solved. `types` has the type of each of its terms.
    pub(super) fn warn(&mut self, statement: &Statement, moment: Moment, typed: &mut Typed, types: &[Type]) {
        let doubts = self.doubts(statement, moment, typed, types);
        let repair = if doubts.is_empty() { None } else { self.repair(statement, moment, None) };
        if let Some(warning) = repair.and_then(|repair| repair.report(ErrorKind::Unusable)) {
            // One mistake has caused all the doubts, so it is told once.
            typed.warnings.push(*warning);
        } else {
            typed.warnings.extend(doubts.misfits);
            if !doubts.suspects.is_empty() {
                typed.warnings.extend(self.retyper().warn(statement, moment, &doubts.suspects));
            }
        }
        typed.warnings.extend(self.lint(statement, moment).misspellings());
        typed.warnings.sort_by_key(|warning| warning.place.span.start);
    }

    /// The warnings of a statement that has an error. A misspelling may be its cause, so it is reported too, unless the error
    /// proposes the same edit.
    pub fn warnings_beside(&self, error: &Problem, statement: &Statement) -> Vec<Problem> {
        let mut warnings = self.lint(statement, self.environment.now()).misspellings();
        warnings.retain(|warning| warning.edits != error.edits);
        warnings.extend_from_slice(&statement.warnings);
        warnings.sort_by_key(|warning| warning.place.span.start);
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

    fn doubts(&self, statement: &Statement, moment: Moment, typed: &Typed, types: &[Type]) -> Doubts {
        let is_inferred = !typed.tainted && !matches!(statement.form, Form::Assume(..));
        let schemes = || {
            typed.bindings.iter().filter(|_| is_inferred).map(|(name, scheme)| (name.is_some(), &**scheme))
        };
        Doubts {
            misfits: self.lint(statement, moment).misfits(types, self.workspace.store()),
            suspects: suspects(schemes(), &self.environment),
            is_endless: schemes().any(|(_, scheme)| is_endless(scheme)),
        }
    }

    /// The first likely repair after which a statement has a type and gives no cause for doubt.
    pub(super) fn repair(
        &mut self,
        statement: &Statement,
        moment: Moment,
        error: Option<&Explanation>,
    ) -> Option<Repair> {
        let (source, names) = (&self.reader.sources[statement.tree.source], &self.reader.names);
        let repairs =
            Repairer { statement, source, names, environment: &self.environment, moment }.repairs(error);
        let steps = TRIAL_STEPS + TRIAL_STEPS_PER_TERM * statement.tree.terms.len() as u64;
        let usual = std::mem::replace(&mut self.steps, steps);
        let found = repairs.into_iter().find(|repair| self.is_mended_by(&repair.trial, statement, moment));
        self.steps = usual;
        found
    }

    fn is_mended_by(
        &mut self,
        Edit { place, replacement }: &Edit,
        statement: &Statement,
        moment: Moment,
    ) -> bool {
        let around = [
            Span { end: place.span.start, ..statement.span },
            Span { start: place.span.end, ..statement.span },
        ];
        let [before, after] = around.map(|span| self.reader.text(span.of(place.source)));
        let mut cursor = self.reader.draft(&[before, replacement, after].concat());
        let read = self.reader.read(&mut cursor, Grammar::Program, &Past(&self.environment, moment));
        read.ok().filter(|_| self.reader.ran_to_end()).is_some_and(|repaired| {
            let solved = self.solve(&repaired, moment);
            solved.is_ok_and(|solved| self.doubts(&repaired, moment, &solved.typed, &solved.terms).is_empty())
        })
    }
}
