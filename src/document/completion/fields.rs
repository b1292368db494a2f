//! Completes the label in `r.`, `r.?`, `r without` and `r with {`, by the type of `r`.

use super::{Around, Candidate, Completion, PLACEHOLDER, any_term, plain};
use crate::document::Document;
use crate::simplify::write_out;
use crate::syntax::lexer::continues_name;
use crate::syntax::source::Spanned;
use crate::syntax::term::Term;
use crate::syntax::written::Entry;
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
            document
                .engine
                .as_of(moment, |engine| engine.types_of_parts(moment, &statement, &[record.into()]))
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

    /// What follows the `List` or the `name.a.b` that a text ends in, in a statement that has no type.
    pub(super) fn members(&mut self, text: &str) -> Vec<Completion> {
        let path = &text[text.trim_end_matches(|c| continues_name(c) || c == '.').len()..];
        let kind = if path.starts_with(char::is_uppercase) { Candidate::Name } else { Candidate::Field };
        let members = self.engine.members(text).into_iter().flatten();
        members.map(|member| Completion { qualifier: format!("{path}."), ..plain(&member, kind) }).collect()
    }
}
