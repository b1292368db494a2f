//! Completes the label in `r.`, `r.?`, `r without` and `r with {`, by the type of `r`.

use super::{Around, Candidate, Completion, PLACEHOLDER, any_term, plain};
use crate::document::Document;
use crate::session::prelude;
use crate::simplify::write_out;
use crate::syntax::lexer::{Lexer, continues_name};
use crate::syntax::qualified::without_stdlib;
use crate::syntax::source::Spanned;
use crate::syntax::term::{Form, Term, TermId};
use crate::syntax::written::Entry;
use crate::types::environment::Moment;
use crate::types::scheme::Scheme;

impl Document {
    /// The fields that can stand at the cursor. Returns `None` if no field belongs there, or the statement has no type.
    pub(super) fn fields(&mut self, around: &Around<'_>) -> Option<Vec<Completion>> {
        let moment = around.moment;
        let (schemes, mut whole) = self.finished(around, |document, mut statement| {
            let (tree, placeholder) =
                (&mut statement.tree, document.engine.reader.names.find_label(PLACEHOLDER)?);
            let (user, record) = tree.terms.ids().find_map(|id| match *tree.term(id) {
                Term::Select(record, label)
                | Term::Restrict(record, label)
                | Term::Optional(record, Entry { label, .. })
                | Term::Extend(record, Entry { label, .. }, _) => {
                    (label == placeholder).then_some((id, record))
                }
                _ => None,
            })?;
            // `r.at_the_cursor` becomes `(assert false) r`, which asks nothing of `r`, and fits wherever it stands.
            let anything = Spanned { node: any_term(tree, user), span: tree.terms[user].span };
            tree.terms[user].node = Term::App(tree.terms.push(anything), record);
            // A polymorphic record should show the general types of its fields, and not those at a use that calls none.
            // So a local name is read where it is bound, and a path from a top-level name is typed alone.
            let inner =
                |&id: &TermId| if let Term::Select(inner, _) = *tree.term(id) { Some(inner) } else { None };
            let root = std::iter::successors(Some(record), inner).last().unwrap_or(record);
            let part = if let Term::Name(_, Some(binder)) = *tree.term(record) {
                binder.into()
            } else {
                record.into()
            };
            if let Term::Name(_, None) = tree.term(root) {
                statement.form = Form::Term(record);
            }
            document.engine.as_of(moment, |engine| engine.types_of_parts(moment, &statement, &[part]))
        })?;
        let (scheme, mut found) = (write_out(&schemes[0], &self.engine.environment), Vec::new());
        for &node in scheme.operands(&Scheme::ROOT) {
            for label in scheme.readable(node) {
                let content =
                    scheme.slot(node, label, &self.engine.reader.names).and_then(|slot| slot.content);
                let content = content.map(|content| scheme.part(content, |node| node.index()));
                let ty = content.map(|own| {
                    self.engine.as_of(moment, |engine| engine.part_text(&own, &mut whole.letters).text)
                });
                found.push(Completion {
                    ty,
                    ..plain(self.engine.reader.names.of_label(label), Candidate::Field)
                });
            }
        }
        Some(found)
    }

    /// What can follow the `List` or the `name.a.b` before the cursor's dot, if [`Self::fields`] finds nothing.
    /// `record` is the text up to that dot.
    pub(super) fn members(&mut self, record: &str, moment: Moment) -> Vec<Completion> {
        let (before, path) =
            record.split_at(record.trim_end_matches(|c| continues_name(c) || c == '.').len());
        let qualifier = format!("{path}.");
        let in_module = prelude::names().filter_map(|name| name.strip_prefix(without_stdlib(&qualifier)));
        let in_module =
            in_module.filter(|name| !qualifier.starts_with('.') && name.chars().all(continues_name));
        let in_module =
            in_module.map(|name| Completion { qualifier: qualifier.clone(), ..plain(name, Candidate::Name) });
        // The path is typed alone, as a top-level name. That would be wrong if the statement has bound the name.
        let name = path.split('.').next();
        let may_be_local = Lexer::new(before, 0).any(|lexeme| {
            Some(&before[lexeme.span.range()]) == name && !before[lexeme.span.end as usize..].starts_with('.')
        });
        let alone = (!may_be_local).then(|| self.fields(&Around { before: &qualifier, after: "", moment }));
        alone.flatten().unwrap_or_else(|| in_module.collect())
    }
}
