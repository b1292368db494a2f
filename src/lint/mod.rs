//! Warnings for mistakes that ML would reject and that structural types let through.
//!
//! After `type shape = Circle of float | Rect of float * float`, each of these has a type, and is surely not what was meant:
//!
//! | term          | warning    | why                                                         |
//! | ------------- | ---------- | ----------------------------------------------------------- |
//! | `Circel 1.`   | `spelling` | no declaration has the tag, and one has nearly the same     |
//! | `Rect 1.`     | `declared` | the payload cannot fit the constructor's declaration        |
//! | `2. *. r = 0` | `disjoint` | a float is never equal to an integer                        |
//!
//! These checks only read what inference has left in the store, so they change no type. Each warns only where it is sure:
//! what is not known about a type is taken to fit.

mod declared;
mod disjoint;
mod pieces;
mod spelling;

use self::pieces::Pieces;
use crate::syntax::diagnostic::Problem;
use crate::syntax::labels::{occurrences, word};
use crate::syntax::names::Label;
use crate::syntax::reader::Reader;
use crate::syntax::term::Tree;
use crate::types::environment::{Environment, Moment};
use crate::types::store::{Store, Type};

/// A statement, and what it sees.
#[derive(Clone, Copy)]
pub struct Lint<'a> {
    pub tree: &'a Tree,
    pub environment: &'a Environment,
    pub moment: Moment,
    pub reader: &'a Reader,
}

impl Lint<'_> {
    /// The `declared` and `disjoint` warnings. `types` has the type of each term of the tree.
    pub fn misfits(self, types: &[Type], store: &Store) -> Vec<Problem> {
        let (mut pieces, mut warnings) = (Pieces::new(self, types, store), Vec::new());
        declared::check(&mut pieces, &mut warnings);
        disjoint::check(&mut pieces, &mut warnings);
        warnings
    }

    /// Whether an `exception`, or an item that could not be read, may have declared a label. An `open` may declare any.
    fn may_be_declared_elsewhere(self, label: Label) -> bool {
        let word = word(label, &self.reader.names);
        let mut texts = self.environment.opaque.iter().map(|&place| self.reader.text(place));
        texts.any(|text| {
            text.starts_with("open") || text.starts_with("include") || occurrences(word, text) > 0
        })
    }
}
