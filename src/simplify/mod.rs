//! Simplification turns the solver's variables and bounds into a small scheme with the same meaning.
//!
//! The idea, from Dolan's *Algebraic Subtyping*, is that a variable matters only because it says that some
//! input may *flow* to some output. So simplification finds those flows, throws the solver's variables away,
//! and then chooses as few new variables as it can to express the same flows.
//!
//! Take `fun r -> if true then r.x else r.y`. The solver gives it the type `α -> δ`, with the bounds
//! `α ≤ {x: β; ρ}`, `α ≤ {y: γ; ρ1}`, `β ≤ δ` and `γ ≤ δ`.
//!
//! | Stage | What it does | Result here |
//! | --- | --- | --- |
//! | [`determinise`] | Writes the bounds into the type, and merges records with records, and so on | `α ∧ {x: β ∧ δ, y: γ ∧ δ} -> δ`, with ρ and ρ1 set aside |
//! | [`align`] | Gives the same labels to rows that share a row variable, and puts those variables on the tails | ρ and ρ1 link no input to an output, and are dropped |
//! | [`flow`] | Finds the edges from inputs to outputs | `x` and `y` each flow to the result. α, β and γ are only inputs, and make no edge |
//! | [`contract`] | Drops fields that say no more than the row's tail | No change |
//! | [`optional`] | Turns the field variables of optional fields into type variables, and then `contract` runs again | No change |
//! | [`cover`] | Replaces all the variables by new ones for the edges | `{x: 'a, y: 'a} -> 'a` |
//! | [`minimise`] | Rolls up a recursive type, and shares the equal parts of a large one | No change |
//!
//! Each stage's own module has an example in which it does make a change.
//!
//! The stages up to `cover` work on an [`automaton`], which [`emit`] then writes out as a scheme.
//! `:trace --full` shows the stages for any term. It calls `cover` "name". It counts `align` as part of
//! `determinise`, and `optional` as part of `contract`.
//!
//! The result depends only on the type, and not on the order in which the solver found its bounds. The
//! exception is a type with so many flows that `cover` cannot search for the best variables. [`subsume`] uses
//! the same automata to compare two types.

mod admissible;
mod align;
pub mod automaton;
mod bicliques;
mod contract;
mod cover;
mod declared;
mod determinise;
mod emit;
mod flow;
pub mod minimise;
mod optional;
mod raw;
mod read_rows;
mod reduce;
pub mod subsume;

use self::automaton::Automaton;
pub use self::declared::{recognise, try_write_out, write_out};
use self::determinise::Scratch;
pub use self::emit::without_variables;
use self::flow::Flows;
pub use self::raw::raw;
pub use self::reduce::reduce;
use crate::base::limits::{Fuel, Limit};
use crate::base::shortcuts::{Shortcut, Shortcuts};
use crate::syntax::names::{Label, Names};
use crate::types::Level;
use crate::types::environment::Environment;
use crate::types::scheme::Scheme;
use crate::types::store::{Row, Store, Type};
use crate::types::variable::Var;

/// The budget of a simplification is proportional to the size of the store, but a store counts as at least
/// this large. So a short term with a large type is still simplified, if that takes only some milliseconds.
const LEAST_PARTS: usize = 8_000;

/// Minimising changes the printed text only of a recursive type. For any other type it only saves memory, which
/// is not worth the time for a scheme of at most this many nodes.
const SMALL_SCHEME: usize = 24;

/// The buffers that simplification reuses.
#[derive(Debug, Default)]
pub struct Simplifier {
    automaton: Automaton,
    scratch: Scratch,
    flows: Flows,
}

/// The type to simplify, with all that is needed to read it.
pub struct Subject<'a> {
    /// The simplifier changes the store only by unfolding declared types.
    pub store: &'a mut Store,
    pub environment: &'a Environment,
    pub names: &'a Names,
    pub ty: Type,
    pub outer: Outer,
    pub shortcuts: &'a Shortcuts,
}

/// Which parts of a type belong to the enclosing term. In a nested `let` those may still gain bounds, so they
/// are kept as they are, and their bounds are not read.
#[derive(Clone, Copy, Debug)]
pub enum Outer {
    /// The type is that of a top-level statement.
    Nothing,
    /// The variables of this level or a shallower one.
    Variables(Level),
    /// Those variables, and also the constructors that have only such variables inside, unless they must be
    /// merged with another constructor. If the enclosing term has made a large record type `R`, then
    /// `let pair x = (x, r)` gets the scheme `'a -> 'a * R` with `R` as one node. So a `let` costs only as
    /// much as the part of its type that is new.
    Types(Level),
}

/// Why simplification stopped. The caller may remove the obstacle and try again.
#[derive(Debug)]
pub enum Obstacle {
    /// These row variables of the enclosing term must be expanded by these labels. Only the solver may do
    /// that.
    Expand(Vec<(Var<Row>, Vec<Label>)>),
    /// A state has so many variables that the type should go through [`reduce()`] first.
    ManyVariables,
    /// The automaton outgrew its budget; the caller can fall back on [`raw`].
    TooLarge,
    Limit(Limit),
}

/// What one stage did, for the trace.
#[derive(Debug)]
pub enum Stage {
    Determinise { states: usize, result: Scheme },
    Flow { edges: usize, implied: usize },
    Contract { labels: usize },
    Name { result: Scheme },
    Minimise { before: usize, after: usize },
    Fallback,
}

/// The work that one simplification may do before it gives up. The same work is charged to the statement's
/// fuel.
struct Budget<'a> {
    left: usize,
    fuel: &'a mut Fuel,
}

impl Outer {
    pub fn level(self) -> Option<Level> {
        if let Self::Variables(level) | Self::Types(level) = self { Some(level) } else { None }
    }

    /// Whether something of this level belongs to the enclosing term.
    fn holds(self, level: Level) -> bool {
        Some(level) <= self.level()
    }
}

impl From<Limit> for Obstacle {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl<'a> Budget<'a> {
    fn new(Subject { store, shortcuts, .. }: &Subject<'_>, fuel: &'a mut Fuel) -> Self {
        let allowed = shortcuts
            .size(Shortcut::GiveUp)
            .map(|for_each_part| for_each_part * store.size().max(LEAST_PARTS));
        // Half the statement's fuel is kept for the unsimplified type.
        let most = fuel.left() as usize / 2;
        Self { left: allowed.map_or(most, |allowed| allowed.min(most)), fuel }
    }

    fn spend(&mut self, work: usize) -> Result<(), Obstacle> {
        self.left = self.left.checked_sub(work).ok_or(Obstacle::TooLarge)?;
        Ok(self.fuel.burn(work)?)
    }
}

impl Simplifier {
    /// The deterministic automaton of a type, for [`subsume`].
    pub fn automaton(&mut self, subject: &mut Subject<'_>, fuel: &mut Fuel) -> Result<Automaton, Obstacle> {
        let budget = &mut Budget::new(subject, fuel);
        self.build(subject, budget)?;
        Ok(std::mem::take(&mut self.automaton))
    }

    /// The small scheme of a type. `stages`, if given, is told what each stage did.
    pub fn simplify(
        &mut self,
        subject: &mut Subject<'_>,
        fuel: &mut Fuel,
        mut stages: Option<&mut Vec<Stage>>,
    ) -> Result<Scheme, Obstacle> {
        let mut report =
            |stage: &dyn Fn() -> Stage| stages.iter_mut().for_each(|stages| stages.push(stage()));
        let budget = &mut Budget::new(subject, fuel);
        self.build(subject, budget)?;
        let Self { automaton, flows, .. } = self;
        report(&|| Stage::Determinise { states: automaton.states.len(), result: emit::emit(automaton) });

        let implied = flows.find(automaton, subject, budget)?;
        report(&|| Stage::Flow { edges: flows.edges.len(), implied });

        let mut labels = contract::contract(automaton, flows);
        if optional::simplify_flows(automaton, flows, subject, budget)? {
            labels += contract::contract(automaton, flows);
        }
        report(&|| Stage::Contract { labels });

        let quantified = cover::name_variables(automaton, flows, subject, budget)?;
        let scheme = Scheme { quantified, ..emit::emit(automaton) };
        report(&|| Stage::Name { result: scheme.clone() });

        let before = scheme.nodes.len();
        let scheme = if scheme.recursive || before > SMALL_SCHEME {
            minimise::minimise(&scheme, minimise::Equality::Meaning)
        } else {
            scheme
        };
        report(&|| Stage::Minimise { before, after: scheme.nodes.len() });
        Ok(scheme)
    }

    fn build(&mut self, subject: &mut Subject<'_>, budget: &mut Budget<'_>) -> Result<(), Obstacle> {
        determinise::determinise(subject, &mut self.automaton, &mut self.scratch, budget)?;
        align::align(subject, &mut self.automaton, &self.scratch.tails, budget)
    }
}
