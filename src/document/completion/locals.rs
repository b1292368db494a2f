//! Completes the names that are bound inside the statement at the cursor.

use super::{Candidate, Completion, any_term, plain};
use crate::document::Document;
use crate::syntax::part::Part;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::term::{Form, Statement, Term, TermId};
use crate::types::environment::Moment;

impl Document {
    /// The local names in scope at the placeholder, innermost first.
    pub(super) fn locals(
        &mut self,
        mut statement: Statement,
        placeholder: TermId,
        moment: Moment,
    ) -> Vec<Completion> {
        let binders = in_scope(&statement, placeholder);
        statement.tree.terms[placeholder].node = any_term(&mut statement.tree, placeholder);
        let parts: Vec<Part> =
            binders.iter().map(|&binder| binder.into()).chain([placeholder.into()]).collect();
        self.engine.as_of(moment, |engine| {
            let (schemes, mut whole) = engine.types_of_parts(moment, &statement, &parts).unwrap_or_default();
            let completions = binders.iter().enumerate().filter_map(|(index, &id)| {
                let Pattern::Name(binder) = statement.tree.pattern(id) else { return None };
                let ty = schemes.get(index).map(|scheme| engine.part_text(scheme, &mut whole.letters).text);
                Some(Completion { ty, ..plain(engine.reader.names.of_name(binder.name), Candidate::Local) })
            });
            completions.filter(|own| own.label != "_").collect()
        })
    }
}

/// The names that are bound around a term, innermost first.
fn in_scope(statement: &Statement, term: TermId) -> Vec<PatternId> {
    let tree = &statement.tree;
    let holds = |around: &TermId| tree.terms[*around].span.contains(tree.terms[term].span);
    let mut patterns = Vec::new();
    for own in tree.terms.ids().filter(holds) {
        match tree.term(own) {
            Term::Fun(parameter, body) if holds(body) => patterns.push(*parameter),
            Term::Let(group, body) if group.recursive || holds(body) => {
                patterns.extend(group.definitions.iter().map(|own| own.0))
            }
            Term::Match(_, arms) | Term::Cases(arms) => patterns.extend(
                arms.iter()
                    .filter(|arm| arm.guard.iter().chain([&arm.body]).any(holds))
                    .map(|arm| arm.pattern),
            ),
            _ => {}
        }
    }
    if let Form::Let(group) = &statement.form {
        patterns.extend(group.definitions.iter().filter(|_| group.recursive).map(|own| own.0));
    }
    patterns.into_iter().flat_map(|pattern| tree.binders(pattern)).map(|own| own.0).collect()
}
