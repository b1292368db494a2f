//! Records the solver's work, for `:trace`, `:step`, `:bounds`, `:derive` and `:export`.
//!
//! The [`recorder`] watches the solver and makes a [`recording`]: a list of steps, each with its text and the
//! bounds that it adds. Each line below is one step, and the bars show how the calls nest.
//!
//! ```repl
//! > :trace not true
//! typeTerm not true
//! │ constrain bool -> bool ≤ bool -> α                           // α fresh
//! │ │ constrain bool ≤ bool
//! │ │ constrain bool ≤ α
//! = α
//! bounds: bool ≤ α
//! - : bool
//! ```
//!
//! Listings, the stepper, [`bounds`] and [`slice`] all read the recording and never run the solver, so they
//! work on a stored trace too. A [`derivation`] is made separately, from the [`facts`] of another run.

mod absorb;
pub mod bounds;
pub mod derivation;
pub mod facts;
pub mod graph;
pub mod judgement;
pub mod recorder;
pub mod recording;
pub mod rule;
pub mod slice;
mod solution;
pub mod table;
mod upgrade;
mod wording;
