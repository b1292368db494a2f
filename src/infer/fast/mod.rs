//! The fast path: shortcuts that take the place of the paper's rules, so that large programs are checked
//! quickly. They give equivalent types with less work, and traces do not use those of this module. Some
//! start only at a certain size of program. [`crate::base::shortcuts`] gives each size, with its reason.
//!
//! For example, the paper's rule for `r.x` asks for `{x: δ; ρ}`, and ρ must then be expanded by every other
//! field of `r`. The fast path asks for just `{x: δ}`.
//!
//! The rules reach it in these places:
//!
//! | Caller | Call | Module |
//! | --- | --- | --- |
//! | `Typer::term`, before a term's own rule | `fast_path` | [`terms`] |
//! | `Solver::bound`, before it records a bound | `fast_path` | [`declared`], [`rounds`] |
//! | The start of a statement, and of a `let rec` | `begin_statement`, `begin_recursion` | [`rounds`] |
//! | Code that is about to read bounds, such as generalisation | `settle`, which finishes the rounds | [`rounds`] |
//! | Generalising a statement that defines many names | | [`groups`] |
//!
//! On a first reading, take each of those calls as doing nothing. [`crate::base::shortcuts`] turns each shortcut
//! on or off.

mod crowds;
mod cycles;
mod declared;
mod groups;
pub mod rounds;
mod terms;

/// Adding a bound to a list that already has this many is taken as a sign that the plain solver is going
/// quadratic. A lower value would start rounds on more programs that do not need them.
const LONG_LIST: usize = 4;
/// How many additions to long lists count as one term in [`Fast::size`]. Rounds begin at a size of 1,000, so
/// the plain solver gets 64,000 such additions, or some tens of milliseconds.
const BOUNDS_FOR_A_TERM: usize = 64;

/// What the fast path remembers about a statement as a whole.
#[derive(Default)]
pub struct Fast {
    /// How many terms the statement has.
    terms: usize,
    /// Whether a `let rec` has been met. Rounds make a program that does not need them up to 50% slower, and
    /// most programs without recursion do not need them.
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
