//! The fast path: shortcuts that replace the paper's rules on large programs. They give equivalent types with
//! less work, and traces do not use them.
//!
//! For example, the paper's rule for `r.x` asks for `{x: δ; ρ}`, and ρ must then be expanded by every other
//! field of `r`. The fast path asks for just `{x: δ}`.
//!
//! The rules enter it by two calls, both named `fast_path`. `Typer::term` tries [`terms`] before a term's own
//! rule, and `Solver::bound` tries [`rounds`] before it records a bound. Besides that, generalisation first
//! calls `settle` to finish the rounds, and uses [`groups`] for a large `let rec`. [`crate::base::shortcuts`]
//! turns each shortcut on or off.

mod crowds;
mod cycles;
mod declared;
mod groups;
pub mod rounds;
mod terms;

/// Adding a bound to a list that already has this many is taken as a sign that the plain solver is going
/// quadratic. A lower value would start rounds on more programs that do not need them.
const LONG_LIST: usize = 4;
/// Rounds begin when [`Fast::size`] reaches 1,000, and this many additions to long lists count as 1. So the
/// plain solver gets 64,000 such additions, or some tens of milliseconds, before rounds take over.
const BOUNDS_FOR_A_TERM: usize = 64;

/// What the fast path remembers about a statement as a whole.
#[derive(Default)]
pub struct Fast {
    /// How many terms the statement has.
    terms: usize,
    /// Whether a `let rec` has been met. Rounds make a program that does not need them up to half as slow
    /// again, and most programs without recursion do not need them.
    is_recursive: bool,
    /// How many bounds were added to long lists before the rounds began.
    bounds: usize,
    is_in_rounds: bool,
    /// How many hubs have been made for type variables.
    hubs: usize,
    /// How many more extensions may share a row before the next `let` begins.
    shared_rows: usize,
}

impl Fast {
    /// The size that decides when rounds begin.
    fn size(&self) -> usize {
        usize::from(self.is_recursive) * self.terms + self.bounds / BOUNDS_FOR_A_TERM
    }

    /// The limit on hubs for type variables. It is fixed once the rounds begin, which makes them terminate.
    fn most_hubs(&self) -> usize {
        self.terms + self.bounds / BOUNDS_FOR_A_TERM
    }
}
