//! Recordings of the solver, and what is read from them: bounds at any step, and typing derivations.

pub mod bounds;
pub mod derivation;
pub mod facts;
pub mod judgement;
pub mod recorder;
pub mod recording;
pub mod rule;
pub mod slice;
mod solution;
pub mod table;
mod upgrade;
mod wording;
