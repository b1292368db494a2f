//! The type that an editor shows beside a completion.

use super::{Candidate, Completion};
use crate::document::Document;
use crate::syntax::constructor::Head;
use crate::syntax::print_type::{print_declaration, print_type};
use crate::syntax::source::Spanned;
use crate::syntax::written::{Variable, Written};
use crate::types::environment::Health;

impl Document {
    /// The type of a completion at an offset, or the declaration if it is a type.
    pub fn detail(&mut self, offset: u32, completion: &Completion) -> Option<String> {
        let (moment, label) = (self.moment_at(offset), &completion.label);
        let (environment, names) = (&self.engine.environment, &self.engine.reader.names);
        match completion.kind {
            Candidate::Field | Candidate::Local | Candidate::Keyword => completion.ty.clone(),
            Candidate::Name => {
                let id = self.engine.find_at(&format!("{}{label}", completion.qualifier), moment)?;
                let binding =
                    Some(self.engine.environment[id].clone()).filter(|own| own.health != Health::Failed)?;
                Some(self.engine.as_of(moment, |engine| engine.listed(&binding.scheme)))
            }
            Candidate::Type => {
                let declared = environment.find_type(names.find(label)?, moment)?;
                Some(print_declaration(
                    &declared.family.types,
                    &declared.family.declarations[declared.index],
                    true,
                    names,
                ))
            }
            Candidate::Constructor => {
                let (row, entry) =
                    environment.rows_with(names.find_label(&format!("`{label}"))?, moment).next()?;
                let mut types = row.types.clone();
                let mut push = |node| types.push(Spanned { node, span: entry.span });
                let parameters = row
                    .parameters
                    .iter()
                    .map(|parameter| push(Written::Var(Variable::Named(parameter.name))))
                    .collect();
                let result = push(Written::Named(row.name, parameters));
                let function = push(Written::Con(Head::Function, [entry.value, result].into()));
                Some(print_type(&types, if row.is_constant(entry) { result } else { function }, names))
            }
        }
    }
}
