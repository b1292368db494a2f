//! Turns a panic into an error, so that a bug in rowsub does not end the user's session.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// A panic, with its message.
#[derive(Debug, thiserror::Error)]
#[error("internal error: {0}; this is a bug in rowsub, please report it")]
pub struct Bug(String);

/// Runs some work and catches its panic. The caller must then discard whatever state the work left half changed.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Bug> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text =
            payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Bug(text.unwrap_or("a panic").into())
    })
}
