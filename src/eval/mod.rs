//! Call-by-need evaluation.
//!
//! A statement is compiled to [`code`], which the [`machine`] runs. Its stack and its heap are vectors, so no
//! program can overflow the real stack, and a collector keeps the heap to what is live. [`speculate`] keeps
//! thunks from piling up in loops.

mod code;
mod collect;
mod compare;
mod compile;
mod delay;
mod faults;
mod frame;
mod heap;
mod machine;
mod marks;
mod matching;
mod memory;
mod primitives;
mod runtime;
mod show;
mod speculate;
mod uses;

use self::machine::{Failure, Machine};
use self::primitives::Trouble;
use self::runtime::Loaded;
pub use self::runtime::{Runtime, World};
use crate::syntax::diagnostic::{Fallible, Problem};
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

#[derive(Default)]
pub struct Evaluated {
    /// The printed values of what the statement defines, in order.
    pub values: Vec<String>,
    pub warning: Option<Problem>,
}

/// Evaluates a well-typed statement.
///
/// The runtime is only a cache of earlier statements' values, so it is dropped when it is large, and
/// after a failure, which leaves thunks half done.
pub fn evaluate(
    runtime: &mut Runtime,
    mut world: World<'_>,
    statement: Place,
    moment: Moment,
    budget: Budget,
) -> Fallible<Evaluated> {
    let mut trial_steps = budget.steps.saturating_mul(2);
    loop {
        let mut may_blame_trials = false;
        let values = compile::load(runtime, &mut world, statement, moment).and_then(|loaded| {
            let mut machine = Machine::new(runtime, &world, budget.steps, trial_steps);
            let values = show_all(&loaded, &mut machine, budget.depth).map_err(|failure| {
                may_blame_trials =
                    machine.speculation.has_cost_memory && matches!(failure.0, Trouble::Memory);
                show::problem(*failure, &mut machine, statement)
            })?;
            Ok(Evaluated { values, warning: machine.order.warning(statement) })
        });
        if values.is_err() || runtime.bytes() > memory::MOST_BYTES / 4 {
            *runtime = Runtime::default();
        }
        if !may_blame_trials {
            return values;
        }
        // The memory may have gone to values that were tried and never needed, so it runs once more with no trials.
        trial_steps = 0;
    }
}

fn show_all(loaded: &Loaded, machine: &mut Machine<'_>, depth: usize) -> Result<Vec<String>, Failure> {
    loaded.check.map(|root| machine.force(machine.heap.roots[root])).transpose()?;
    loaded.defined.iter().map(|&(_, root)| show::show(machine.heap.roots[root], machine, depth)).collect()
}
