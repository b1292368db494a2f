//! Adds a [table of types](super::table) to a stored trace that has none, so that it can be sliced. The key
//! `types` is optional in version 1 of the format, and the first release did not write it.
//!
//! Such a trace has only the text of its steps. So the step `{x: α} ≤ β` is split at `≤`, and the left side
//! becomes an entry with the label `x` and the part α. Equal texts are taken to be one type, and anything
//! that was cut from a line is lost.

use rustc_hash::FxHashMap;

use super::bounds::mentions;
use super::recording::{EventKind, Recording};
use super::table::{Entry, Table, TypeId};

pub fn add_types(recording: &mut Recording) {
    let mut reader = Reader::default();
    for step in recording.steps.iter_mut().filter(|step| step.event != EventKind::Term) {
        step.types = step.text.split(" ≤ ").map(|side| reader.id(side)).collect();
    }
    for change in recording.steps.iter_mut().flat_map(|step| &mut step.changes) {
        change.ty = Some(reader.id(&change.to));
    }
    recording.types = reader.table;
}

#[derive(Default)]
struct Reader {
    table: Table,
    known: FxHashMap<String, TypeId>,
}

impl Reader {
    fn id(&mut self, text: &str) -> TypeId {
        if let Some(&id) = self.known.get(text) {
            return id;
        }
        let entry = if mentions(text).next() == Some(0..text.len()) {
            Entry { variable: Some(text.into()), ..Entry::default() }
        } else {
            let labels = text
                .split([' ', '{', '['])
                .filter_map(|word| word.strip_suffix(':'))
                .filter(|label| !label.is_empty());
            let parts = mentions(text).map(|range| self.id(&text[range])).collect();
            Entry { variable: None, labels: labels.map(String::from).collect(), parts }
        };
        *self.known.entry(text.into()).or_insert(self.table.push(entry))
    }
}
