//! What evaluation reads from the session, and what it keeps from one statement to the next.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::code::Code;
use super::heap::{Heap, Root, Value};
use crate::base::limits::Interrupt;
use crate::syntax::names::Name;
use crate::syntax::reader::Reader;
use crate::syntax::source::Place;
use crate::types::environment::Environment;

pub struct World<'a> {
    pub reader: &'a mut Reader,
    pub environment: &'a Environment,
    pub interrupt: &'a Interrupt,
}

#[derive(Debug, Default)]
pub struct Runtime {
    pub(super) code: Code,
    pub(super) heap: Heap,
    pub(super) loaded: FxHashMap<Place, Arc<Loaded>>,
}

/// A compiled statement.
#[derive(Debug)]
pub struct Loaded {
    /// The value of each name; a bare term has none.
    pub defined: Vec<(Option<Name>, Root)>,
    /// For `let () = t`, which is written just to run `t`.
    pub check: Option<Root>,
}

impl Runtime {
    pub(super) fn bytes(&self) -> usize {
        self.heap.bytes() + self.code.bytes()
    }

    /// Lets go of a statement whose source is about to be freed, and that no other refers to.
    pub fn forget(&mut self, place: Place) {
        let loaded = self.loaded.remove(&place);
        loaded
            .iter()
            .flat_map(|loaded| &loaded.defined)
            .for_each(|&(_, root)| self.heap.roots[root] = Value::Nil);
    }
}
