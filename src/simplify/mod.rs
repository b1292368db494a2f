//! From bounds to a small polar type, and subsumption between types.
//!
//! ```text
//! α -> β   with α ≤ {x: γ}, α ≤ {y: δ}, γ ≤ β, δ ≤ β
//! α ∧ {x: γ ∧ β, y: δ ∧ β} -> β      determinise: one constructor of each kind in a state
//! {x: •, y: •} -> •                  flow: x and y flow to the result; α, γ and δ go nowhere
//! {x: 'a, y: 'a} -> 'a               cover: one variable for each biclique of flow edges
//! ```
//!
//! Every stage depends on the type alone, not on how the solver reached it.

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

/// A smaller store is allowed as much work as one of this size, so that a short term is simplified whenever that is quick.
const LEAST_PARTS: usize = 8_000;

/// The buffers that simplification reuses.
#[derive(Debug, Default)]
pub struct Simplifier {
    automaton: Automaton,
    scratch: Scratch,
    flows: Flows,
}

/// A type to be read out of the store.
pub struct Subject<'a> {
    /// It changes only in that declared types are unfolded.
    pub store: &'a mut Store,
    pub environment: &'a Environment,
    pub names: &'a Names,
    pub ty: Type,
    pub outer: Outer,
    pub shortcuts: &'a Shortcuts,
}

/// Which parts of a type belong to the enclosing term, and so stay opaque.
#[derive(Clone, Copy, Debug)]
pub enum Outer {
    Nothing,
    Variables(Level),
    /// Also any constructor of that level that need not be merged: a `let` then costs only what is new.
    Types(Level),
}

/// Why a type could not be made deterministic.
#[derive(Debug)]
pub enum Obstacle {
    /// These outer row variables meet rows with more labels. Only the solver may expand them.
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

/// The work that one simplification may do before it gives up. It burns the statement's fuel too.
struct Budget<'a> {
    left: usize,
    fuel: &'a mut Fuel,
}

impl Outer {
    pub fn level(self) -> Option<Level> {
        if let Self::Variables(level) | Self::Types(level) = self { Some(level) } else { None }
    }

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

        // Sharing changes how a type prints only if it is recursive; otherwise it just saves room.
        let before = scheme.nodes.len();
        let scheme = if scheme.recursive || before > 24 {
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
