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
//! These checks only read what inference has left in the store, so they change no type. What is not known about a
//! type is taken to fit.

mod declared;
mod disjoint;
mod pieces;
mod spelling;

use self::pieces::Pieces;
use crate::syntax::diagnostic::Problem;
use crate::syntax::labels::word;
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

    /// Whether the user has shown a label to be meant, other than by declaring a type with it.
    fn is_known(self, label: Label) -> bool {
        self.environment.known_words.has(word(label, &self.reader.names))
            || self.tree.stated_labels().any(|own| own == label)
    }
}
