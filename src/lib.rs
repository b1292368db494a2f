//! Type inference for algebraic subtyping with extensible records and open variants.
//!
//! Give a [`Session`] text, and get principal types or [`Diagnostic`]s. It does no I/O.
//!
//! ```
//! let mut session = rowsub::Session::new();
//! session.run("let f = fun r -> r with {y = 2}");
//!
//! assert_eq!(session.type_of("f")?.to_string(), "{y: abs; 'a} -> {y: int; 'a}");
//! assert_eq!(session.eval("(f {x = 1}).x", 1000)?, "1");
//! assert!(session.subsumes("'a -> 'a", "int -> int")?);
//!
//! let error = session.type_of("(f {x = 1}).z").unwrap_err();
//! assert_eq!(error.kind, rowsub::ErrorKind::Type);
//! assert_eq!(error.message, "no field `z`; it has `x` and `y`");
//! # Ok::<(), rowsub::Diagnostic>(())
//! ```

// Without the front ends, much of the driver has no caller.
#![cfg_attr(not(feature = "lsp"), allow(dead_code, unused_imports))]

mod api;
mod base;
#[cfg(feature = "cli")]
mod cli;
mod coverage;
#[cfg(any(feature = "lsp", feature = "playground"))]
mod document;
mod driver;
mod eval;
mod explain;
mod infer;
mod lint;
#[cfg(feature = "lsp")]
mod lsp;
mod parts;
#[cfg(feature = "playground")]
mod playground;
mod present;
mod render;
#[cfg(feature = "cli")]
mod repl;
mod session;
mod simplify;
mod syntax;
mod trace;
mod types;
mod unify;

/// The examples of the library's page are doctests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

pub use api::diagnostic::{Diagnostic, Edit, Label, Role};
pub use api::pattern::Pattern;
pub use api::term::Term;
pub use api::ty::{Node, NodeId, Row, Slot, Type};
pub use api::typing::{Part, Typing};
pub use api::{Binding, Canceller, Checked, Checkpoint, Session, StaleCheckpoint};
/// The binary's entry point. It is no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use syntax::constructor::Variance;
pub use syntax::diagnostic::ErrorKind;

/// The random terms and the helpers of the test suite, for the two tests that need more than the library's interface.
#[cfg(test)]
#[allow(dead_code)]
#[path = "../tests/suite/oracle"]
mod generator {
    pub mod differences;
    pub mod generate;
    mod generate_ml;
    mod generate_optional;
    pub mod term;
}

#[cfg(test)]
#[cfg(feature = "cli")]
#[path = "../tests/ocaml/grammar/mod.rs"]
mod grammar_beside_ocaml;

#[cfg(test)]
#[path = "../tests/bench/mod.rs"]
mod bench;
