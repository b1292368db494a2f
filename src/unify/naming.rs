//! Gives a record or a variant the declared type that ML would give it, going by its labels.

use super::classes::{Class, ClassId, Classes, Row};
use crate::syntax::constructor::Head;
use crate::types::Polarity;
use crate::types::declared::Shared;
use crate::types::unfold::Graph;

/// Only the latest declarations of a label are tried, so that a type costs no more in a long program.
const MOST_DECLARATIONS: usize = 64;

impl<'a> Classes<'a> {
    /// The declarations in scope that a class could be an instance of, latest first. There are none unless it is a row
    /// with no name yet.
    pub fn candidates(&mut self, id: ClassId) -> Vec<&'a Shared> {
        let Class::Row(row @ Row { is_declared: false, .. }) = self.get(id) else { return Vec::new() };
        let (environment, fields) = (self.environment, &self.fields[row.fields]);
        let Some(&(first, _)) = fields.first().filter(|_| self.room > 0) else { return Vec::new() };
        let is_in_scope = |head| match head {
            Head::Declared { number, .. } => environment.is_in_scope(number as usize),
            _ => false,
        };
        let (mut candidates, mut work) = (Vec::new(), 0);
        for (declared, _) in environment.rows_with(first, environment.viewpoint()).take(MOST_DECLARATIONS) {
            let is_listed = |label| fields.binary_search_by_key(&label, |own| own.0).is_ok();
            let fits = (fields.len()..=row.most).contains(&declared.entries.len())
                && declared.entries.iter().filter(|entry| is_listed(entry.label)).count() == fields.len();
            candidates.extend(declared.shared.filter(|shared| fits && is_in_scope(shared.head)));
            work += 1 + declared.entries.len() / 8;
        }
        self.spend(work);
        candidates
    }

    /// Unifies a class with the first of some declarations that fits it, if one does.
    pub fn name(&mut self, id: ClassId, candidates: &[&Shared]) {
        for shared in candidates {
            let parameters = shared.uses.last().map_or(0, |last| last.parameter + 1);
            let first = self.all.len();
            self.all.extend(std::iter::repeat_n(Class::Unknown, parameters));
            let arguments: Vec<_> =
                shared.uses.iter().map(|own| ClassId::new(first + own.parameter)).collect();
            let named = self.constructor(Polarity::Positive, shared.head, &arguments);
            if self.attempt(named, id) {
                return;
            }
        }
    }
}
