//! The limits of `docs/limits.md`, and the fuel that enforces them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub const SOURCE_BYTES: usize = 64 << 20;
pub const STATEMENT_TOKENS: usize = 2_000_000;
pub const NESTING: usize = 100_000;
pub const SOLVER_DEPTH: usize = 400_000;
pub const SOLVER_STEPS: u64 = 20_000_000;
pub const TYPE_NODES: usize = 500_000;
pub const TRACE_STEPS: usize = 100_000;

/// Why a job was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Limit {
    #[error("the source is larger than the limit of {} MiB", SOURCE_BYTES >> 20)]
    SourceSize,
    #[error("this statement is longer than the limit of {STATEMENT_TOKENS} tokens")]
    StatementSize,
    #[error("this statement is nested or chained deeper than the limit of {NESTING}")]
    Nesting,
    #[error("the solver went deeper than the limit of {SOLVER_DEPTH} open calls")]
    SolverDepth,
    #[error("this needs more than the limit of {SOLVER_STEPS} solver steps")]
    SolverWork,
    #[error(
        "checking which values these patterns cover needs more than the limit of {SOLVER_STEPS} solver steps"
    )]
    Coverage,
    #[error("the type is larger than the limit of {TYPE_NODES} distinct parts")]
    TypeSize,
    #[error("the types of this term's parts are too large to simplify together")]
    Parts,
    #[error("interrupted")]
    Interrupted,
}

/// A flag that another thread or a signal handler raises to stop the running job.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn lower(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The work that a job may still do. Whatever allocates or loops burns some.
#[derive(Clone, Debug)]
pub struct Fuel {
    left: u64,
    interrupt: Interrupt,
}

impl Fuel {
    pub fn new(steps: u64, interrupt: &Interrupt) -> Self {
        Self { left: steps, interrupt: interrupt.clone() }
    }

    /// Fuel for a side job that may fail. It is no more than is left, and burning it leaves this as it is.
    pub fn spare(&self, steps: u64) -> Self {
        Self::new(steps.min(self.left), &self.interrupt)
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    #[inline]
    pub fn burn(&mut self, steps: usize) -> Result<(), Limit> {
        if self.interrupt.is_raised() {
            return Err(Limit::Interrupted);
        }
        self.left = self.left.checked_sub(steps as u64).ok_or(Limit::SolverWork)?;
        Ok(())
    }
}

/// Runs one level of a recursion whose depth the input decides, growing the stack when it is low.
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    // A browser's stack cannot grow. The playground catches its overflow instead.
    #[cfg(target_family = "wasm")]
    return level();
    #[cfg(not(target_family = "wasm"))]
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
