//! The one loop behind every way of running rowsub: it reads statements and commands from a source, runs
//! them and reports what comes of it. Files and output are the front end's, behind the traits of [`host`].
//!
//! Start at [`script`]. The modules import one another in one direction only.

mod actions;
mod argument;
pub mod commands;
pub mod console;
pub mod entry;
pub mod export;
mod glossary;
pub mod host;
mod items;
mod questions;
pub mod script;
pub mod settings;
pub mod state;
mod statements;
pub mod stepper;
pub mod topics;
mod tour;
pub mod tracing;
