//! Call-by-need evaluation.
//!
//! The machine keeps its stack and its heap in vectors, so no program can overflow the real stack,
//! and cyclic values need no care when they are dropped.

mod heap;
mod machine;
mod operators;
mod show;

pub use self::heap::Heap;
use self::machine::Machine;
use crate::base::limits::Interrupt;
use crate::syntax::diagnostic::Fallible;
use crate::syntax::reader::Reader;
use crate::syntax::source::Place;
use crate::types::environment::{Environment, Moment};

/// How far evaluation and printing go.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub steps: u64,
    /// How many records or tags deep a value is printed.
    pub depth: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { steps: 50_000_000, depth: 12 }
    }
}

/// What evaluation reads from the session.
pub struct World<'a> {
    pub reader: &'a mut Reader,
    pub environment: &'a Environment,
    pub interrupt: &'a Interrupt,
}

/// The printed values of what a well-typed statement defines, in order.
///
/// The heap is only a cache of earlier statements' values, so it is dropped when it is large, and
/// after a failure, which leaves thunks half done.
pub fn evaluate(
    heap: &mut Heap,
    world: World<'_>,
    statement: Place,
    moment: Moment,
    budget: Budget,
) -> Fallible<Vec<String>> {
    let mut machine = Machine::new(heap, world, statement, budget.steps);
    let values = machine.load(statement, moment).and_then(|defined| {
        defined
            .iter()
            .map(|&(_, cell)| show::show(&mut machine, cell, budget.depth))
            .collect::<Fallible<Vec<_>>>()
    });
    if values.is_err() || heap.bytes() > heap::MOST_BYTES / 4 {
        *heap = Heap::default();
    }
    values
}
