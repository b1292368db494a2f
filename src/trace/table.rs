//! The types of a recording, as data. Slices search these, because a step's text may have been cut.
//!
//! Steps refer to types by their index in the table, and types refer to their parts in the same way. So
//! `α -> α` is an entry whose two parts are both the entry for α. A record of a thousand fields is stored
//! once, however many steps it appears in.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::base::limits::deep;
use crate::syntax::names::Names;
use crate::syntax::print_type::solver_name;
use crate::types::Polarity;
use crate::types::any::Any;
use crate::types::store::{Row, Store};

/// The place of a type in its [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TypeId(usize);

/// A type, field or row as it was made. No expansion is followed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// The variable that it is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub variable: Option<String>,
    /// The labels of a row's own fields.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<String>,
    /// What stands directly inside it. These come earlier in the table.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<TypeId>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table(Vec<Entry>);

/// Whether a word names a label. A tag may be given without its backquote.
pub fn is_label(label: &str, word: &str) -> bool {
    label == word || label.strip_prefix('`') == Some(word)
}

impl Table {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn push(&mut self, entry: Entry) -> TypeId {
        self.0.push(entry);
        TypeId(self.0.len() - 1)
    }

    /// A test of whether a type has a label anywhere inside it.
    pub fn with_label(&self, label: &str) -> impl Fn(&TypeId) -> bool {
        let mut has: Vec<bool> = Vec::with_capacity(self.0.len());
        for entry in &self.0 {
            let is_own = entry.labels.iter().any(|own| is_label(own, label));
            has.push(is_own || entry.parts.iter().any(|part| has.get(part.0) == Some(&true)));
        }
        move |id| has.get(id.0) == Some(&true)
    }

    /// The variables in some types, each once, from left to right.
    pub fn variables(&self, types: impl DoubleEndedIterator<Item = TypeId>) -> Vec<&str> {
        let (mut pending, mut is_seen, mut found) =
            (types.rev().collect::<Vec<_>>(), vec![false; self.0.len()], Vec::new());
        while let Some(TypeId(index)) = pending.pop() {
            if is_seen.get_mut(index).is_some_and(|seen| !std::mem::replace(seen, true)) {
                found.extend(self.0[index].variable.as_deref());
                pending.extend(self.0[index].parts.iter().rev());
            }
        }
        found
    }
}

/// Fills a table from the solver's store.
#[derive(Default)]
pub struct Builder {
    pub table: Table,
    known: FxHashMap<Any, TypeId>,
}

impl Builder {
    /// The index of a type, field or row, which is added if it is new. A present field counts as its content,
    /// just as it is printed.
    pub fn id(&mut self, any: Any, store: &Store, names: &Names) -> TypeId {
        let any = any.as_type().map_or(any, Any::Type);
        if let Some(&id) = self.known.get(&any) {
            return id;
        }
        let mut entry = Entry {
            variable: any.variable(store).map(|(kind, index)| solver_name(kind, index)),
            ..Entry::default()
        };
        if let Any::Row(Row::Fields(node)) = any {
            entry.labels = store.fields[store.rows[node].fields]
                .iter()
                .map(|field| names.of_label(field.0).into())
                .collect();
        }
        if entry.variable.is_none() {
            let parts = any.parts(Polarity::Positive, store).into_iter();
            entry.parts = deep(|| parts.map(|(part, _)| self.id(part, store, names)).collect());
        }
        *self.known.entry(any).or_insert(self.table.push(entry))
    }
}
