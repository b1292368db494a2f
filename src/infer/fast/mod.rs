//! The fast path: what the typer and the solver do in place of the paper's rules, to be quick on large programs.
//!
//! The rules meet it in two calls, both named `fast_path`. `Typer::term` tries [`terms`] before a term's own rule, and
//! `Solver::bound` tries [`rounds`] before it records a bound. Around the rules, whoever is about to generalise a type
//! first calls `settle`, and a large `let rec` is generalised by [`groups`]. The switch is [`crate::base::shortcuts`].

mod crowds;
mod cycles;
mod declared;
mod groups;
pub mod rounds;
mod terms;

/// A list of bounds that is this long is a sign that the plain solver is going quadratic.
const LONG_LIST: usize = 4;
/// This many bounds that are added to such lists count as much as one term of a recursive statement. The plain solver then
/// gets some tens of milliseconds before rounds take over.
const BOUNDS_FOR_A_TERM: usize = 64;

/// What the fast path remembers about a statement as a whole.
#[derive(Default)]
pub struct Fast {
    terms: usize,
    /// Whether a `let rec` has been met. Rounds slow down a linear program by up to a half, and without recursion most are.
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

    fn most_hubs(&self) -> usize {
        self.terms + self.bounds / BOUNDS_FOR_A_TERM
    }
}
