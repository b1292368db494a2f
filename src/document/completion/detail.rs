//! The type that an editor shows beside a completion.

use super::{Candidate, Completion};
use crate::document::Document;
use crate::syntax::print_type::{print_declaration, print_type};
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
                let parameters: Vec<_> = row.parameters.iter().map(|own| names.of_name(own.name)).collect();
                let result = match parameters[..] {
                    [] => names.of_name(row.name).to_owned(),
                    [only] => format!("{only} {}", names.of_name(row.name)),
                    _ => format!("({}) {}", parameters.join(", "), names.of_name(row.name)),
                };
                Some(match print_type(row.types, entry.value, names) {
                    _ if row.is_constant(entry) => result,
                    payload if payload.contains("->") => format!("({payload}) -> {result}"),
                    payload => format!("{payload} -> {result}"),
                })
            }
        }
    }
}
