//! All the tests, in one binary and filed by topic. `docs/testing.md` says what each shows.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod abstract_types;
mod architecture;
#[path = "../bench/mod.rs"]
mod bench;
mod beside_ocaml;
mod command_line;
mod commands;
mod conformance;
mod declared;
mod derivations;
#[cfg(unix)]
mod docs;
mod encodings;
mod errors;
mod evaluation;
mod figures;
mod files;
mod fuzz;
mod language;
mod library;
mod limits;
mod lsp;
mod manual;
mod matches;
#[cfg(target_os = "linux")]
mod memory;
mod mistakes;
mod ml;
mod optional;
mod oracle;
mod parts;
#[cfg(unix)]
mod prompt;
mod properties;
mod readable;
mod reading;
mod scale;
mod short_forms;
mod stored;
mod subsumption;
mod support;
mod tracing;
mod typing;
