//! The fast path: what the typer and the solver do in place of the paper's rules, to be quick on large programs.
//!
//! The rules meet it in two calls, both named `fast_path`. `Typer::term` tries [`terms`] before a term's own rule, and
//! `Solver::bound` hands each new bound to [`rounds`]. All of it is behind the switch in [`crate::base::shortcuts`].

mod crowds;
mod cycles;
mod declared;
mod groups;
pub mod rounds;
mod terms;

/// What the fast path remembers about a statement as a whole.
#[derive(Default)]
pub struct Fast {
    pub terms: usize,
    /// How many bounds were added before the rounds began.
    bounds: usize,
    /// How many hubs have been made for type variables.
    hubs: usize,
    /// How many more extensions in the current `let` may share a row.
    shared_rows: usize,
}

/// A short statement may use large types. So this many bounds count as much towards its size as one term.
const BOUNDS_FOR_A_TERM: usize = 64;

impl Fast {
    fn size(&self) -> usize {
        self.terms + self.bounds / BOUNDS_FOR_A_TERM
    }
}
