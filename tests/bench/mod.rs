//! The benchmark's programs, which the tests use too.
#![allow(dead_code)]

mod declared;
pub mod groups;
pub mod workloads;
