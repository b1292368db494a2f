//! Call-by-need evaluation.
//!
//! A statement is compiled to [`code`], which the [`machine`] runs. Its stack and its heap are vectors, so no
//! program can overflow the real stack, and a copying collector keeps the heap to what is live.

mod code;
mod collect;
mod compare;
mod compile;
mod delay;
mod heap;
mod machine;
mod matching;
mod primitives;
mod runtime;
mod show;

use self::machine::Machine;
pub use self::runtime::{Runtime, World};
use crate::syntax::diagnostic::Fallible;
use crate::syntax::source::Place;
use crate::types::environment::Moment;

/// How far evaluation and printing go.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub steps: u64,
    /// How many records or tags deep a value is printed.
    pub depth: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { steps: 200_000_000, depth: 12 }
    }
}

/// The printed values of what a well-typed statement defines, in order.
///
/// The runtime is only a cache of earlier statements' values, so it is dropped when it is large, and
/// after a failure, which leaves thunks half done.
pub fn evaluate(
    runtime: &mut Runtime,
    mut world: World<'_>,
    statement: Place,
    moment: Moment,
    budget: Budget,
) -> Fallible<Vec<String>> {
    let values = compile::load(runtime, &mut world, statement, moment).and_then(|loaded| {
        let mut machine = Machine::new(runtime, &world, moment, budget.steps);
        let mut show_all = || -> Result<Vec<String>, machine::Failure> {
            loaded.check.map(|root| machine.force(machine.heap.roots[root])).transpose()?;
            loaded
                .defined
                .iter()
                .map(|&(_, root)| show::show(machine.heap.roots[root], &mut machine, budget.depth))
                .collect()
        };
        show_all().map_err(|failure| show::problem(*failure, &mut machine, statement))
    });
    if values.is_err() || runtime.bytes() > heap::MOST_BYTES / 4 {
        *runtime = Runtime::default();
    }
    values
}
