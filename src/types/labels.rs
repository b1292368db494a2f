//! Finds the declarations that have a given field or tag.
//!
//! After `type shape = Circle of float | Dot`, looking up the tag `Circle` gives the row of `shape`. Types
//! are structural, so no typing rule needs this. It is used to parse patterns, to order values, to give
//! warnings and to find short forms.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::declared::Shared;
use super::environment::{DeclaredType, Environment, Family, Moment};
use crate::syntax::globals::Declarer;
use crate::syntax::names::{Label, Name};
use crate::syntax::reader::PRELUDE;
use crate::syntax::source::SourceId;
use crate::syntax::written::{Declaration, Entry, Parameter, Written, WrittenId, WrittenTypes};

/// The fields of a record, or the constructors of a variant, in the order of their declaration.
#[derive(Clone, Copy)]
pub struct DeclaredRow<'a> {
    /// Whether the user or the prelude declared it.
    pub declarer: Declarer,
    /// The type whose declaration it is in.
    pub name: Name,
    pub parameters: &'a [Parameter],
    pub source: SourceId,
    pub entries: &'a [Entry<WrittenId>],
    /// The arena that holds the types of the entries.
    pub types: &'a WrittenTypes,
    /// The [shared form](super::declared) of the declared type, if it has one and this row is its whole body.
    pub shared: Option<&'a Shared>,
}

/// For each label, where it is declared, oldest first.
#[derive(Clone, Debug, Default)]
pub(super) struct LabelIndex {
    occurrences: FxHashMap<Label, SmallVec<[Occurrence; 1]>>,
    /// Each label once, in the order of its first declaration.
    labels: Vec<Label>,
}

/// Labels that the user has shown to be intended, without declaring a type that has them. They come from an
/// `exception`, an annotation, or an item that could not be parsed. The `spelling` warning leaves them alone.
#[derive(Clone, Debug, Default)]
pub struct KnownWords {
    set: FxHashSet<Arc<str>>,
    /// The words in the order that they were added, for rolling back. `None` records a call of `forget_all`.
    history: Vec<Option<Arc<str>>>,
}

impl KnownWords {
    /// A stand-in for every word. It is added after an `open`, which may bring any label into scope.
    pub const ANY: &str = "";

    pub fn add(&mut self, word: &str) {
        if !self.set.contains(word) {
            let word = Arc::<str>::from(word);
            self.history.push(Some(Arc::clone(&word)));
            self.set.insert(word);
        }
    }

    pub fn has(&self, word: &str) -> bool {
        self.set.contains(word) || self.set.contains(Self::ANY)
    }

    pub fn forget_all(&mut self) {
        self.history.push(None);
        self.set.clear();
    }

    pub(super) fn len(&self) -> usize {
        self.history.len()
    }

    /// Undoes all but the first `length` changes.
    pub(super) fn truncate(&mut self, length: usize) {
        while self.history.len() > length {
            match self.history.pop().flatten() {
                Some(word) => drop(self.set.remove(&word)),
                None => self.set.extend(self.history.iter().rev().map_while(Clone::clone)),
            }
        }
    }
}

/// One place where a label is declared.
#[derive(Clone, Copy, Debug)]
struct Occurrence {
    /// The declaration's place among all declarations.
    number: u32,
    row: WrittenId,
    entry: u32,
}

impl DeclaredRow<'_> {
    /// Whether a constructor is declared with no payload. The parser gives it the type `⊤`, with the constructor's own span.
    pub fn is_constant(self, entry: &Entry<WrittenId>) -> bool {
        self.types[entry.value].span == entry.span
    }

    pub fn is(self, other: Self) -> bool {
        std::ptr::eq(self.entries, other.entries)
    }
}

impl Family {
    /// The records and variants that are written in one declaration.
    fn rows(&self, index: usize) -> impl DoubleEndedIterator<Item = (WrittenId, &[Entry<WrittenId>])> {
        // Written types are stored children first. So the parts of one declaration are a range of ids, which
        // starts after the previous declaration's body and ends at its own.
        let end = |declarations: &[Declaration]| {
            declarations.iter().rev().find_map(|own| own.body).map_or(0, |body| body.index() + 1)
        };
        let ids = end(&self.declarations[..index])..end(&self.declarations[..=index]);
        ids.map(WrittenId::new).filter_map(|id| match &self.types[id].node {
            Written::Row(_, entries, _) => Some((id, &entries[..])),
            _ => None,
        })
    }
}

impl LabelIndex {
    pub(super) fn add(&mut self, number: usize, family: &Family, index: usize) {
        for (row, entries) in family.rows(index) {
            for (own, entry) in entries.iter().zip(0..) {
                let occurrences = self.occurrences.entry(own.label).or_default();
                self.labels.extend(occurrences.is_empty().then_some(own.label));
                occurrences.push(Occurrence { number: number as u32, row, entry });
            }
        }
    }

    /// Undoes the latest [`Self::add`].
    pub(super) fn remove(&mut self, family: &Family, index: usize) {
        for entry in family.rows(index).flat_map(|(_, entries)| entries) {
            self.occurrences.entry(entry.label).or_default().pop();
        }
        while self.labels.pop_if(|label| self.occurrences[label].is_empty()).is_some() {}
    }
}

impl Environment {
    /// Whether the user has a type declaration in force. The prelude's declarations, which come first, do not
    /// count.
    pub fn has_declarations(&self) -> bool {
        let mut own =
            self.all_declared().iter().rev().take_while(|own| self[own.binding].statement.source != PRELUDE);
        own.any(|own| self.is_alive(own.binding, self.viewpoint()))
    }

    /// The records and variants that were declared before `moment`, latest first. One whose type's name has been
    /// shadowed still counts, as its labels remain in use.
    pub fn declared_rows(&self, moment: Moment) -> impl Iterator<Item = DeclaredRow<'_>> {
        self.all_declared().iter().enumerate().rev().flat_map(
            move |(number, DeclaredType { family, index, .. })| {
                family.rows(*index).rev().filter_map(move |(row, _)| self.declared_row(number, row, moment))
            },
        )
    }

    /// Those of [`Self::declared_rows`] that have a label, each with the label's entry.
    pub fn rows_with(
        &self,
        label: Label,
        moment: Moment,
    ) -> impl Iterator<Item = (DeclaredRow<'_>, &Entry<WrittenId>)> {
        self.labels.occurrences.get(&label).into_iter().flatten().rev().filter_map(move |occurrence| {
            let row = self.declared_row(occurrence.number as usize, occurrence.row, moment)?;
            Some((row, &row.entries[occurrence.entry as usize]))
        })
    }

    pub fn declares(&self, label: Label, moment: Moment) -> bool {
        self.rows_with(label, moment).next().is_some()
    }

    /// Every label that has ever been declared, latest first.
    pub fn declared_labels(&self) -> impl Iterator<Item = Label> {
        self.labels.labels.iter().rev().copied()
    }

    fn declared_row(&self, number: usize, row: WrittenId, moment: Moment) -> Option<DeclaredRow<'_>> {
        let DeclaredType { binding, family, index } = &self.all_declared()[number];
        let (source, declaration) = (self[*binding].statement.source, &family.declarations[*index]);
        let Written::Row(_, entries, _) = &family.types[row].node else { return None };
        (source == PRELUDE || self.is_alive(*binding, moment)).then(|| DeclaredRow {
            declarer: if source == PRELUDE { Declarer::Prelude } else { Declarer::User },
            name: declaration.name,
            parameters: &declaration.parameters,
            source,
            entries,
            types: &family.types,
            shared: family.shared(*index).filter(|_| declaration.body == Some(row)),
        })
    }
}
