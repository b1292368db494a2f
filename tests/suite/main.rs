//! All the tests, in one binary and filed by topic. `docs/testing.md` says what each shows.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod conformance;
mod derivations;
mod oracle;
mod properties;
mod support;
