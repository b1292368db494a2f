//! Inference: Simple-sub with the paper's rows.
//!
//! `typer` walks a term and asks for constraints; `constrain` and `rows` solve them; `extrude`,
//! `generalise` and `instantiate` make `let` polymorphic. Each step is reported to an [`Observer`].
//! What makes large programs quick is kept apart, in `fast`.

mod annotate;
mod bindings;
mod constrain;
mod extrude;
mod fast;
mod generalise;
mod instantiate;
mod kinds;
pub mod observer;
mod optional;
mod order;
mod patterns;
mod promises;
mod reread;
mod rows;
mod sugar;
pub mod typer;

use rustc_hash::{FxHashMap, FxHashSet};

use self::fast::Fast;
use self::fast::rounds::Rounds;
use self::observer::{Event, Observer};
use crate::base::arena::recycle;
use crate::base::limits::{Fuel, Limit, SOLVER_DEPTH, deep};
use crate::base::shortcuts::{Shortcut, Shortcuts};
use crate::simplify::Simplifier;
use crate::syntax::diagnostic::Problem;
use crate::syntax::names::{Name, Names};
use crate::syntax::source::Place;
use crate::types::environment::{BindingId, Environment};
use crate::types::scheme::Scheme;
use crate::types::store::{Field, Row, Store, Type};
use crate::types::variable::{Sort, Var};
use crate::types::{Level, Polarity};

/// Why inference stopped.
#[derive(Debug)]
pub enum Stop {
    /// Two constructors met that are not subtypes. An observer has seen which.
    Clash,
    Unbound(Name, Place),
    Limit(Limit),
    Problem(Box<Problem>),
    /// A term does not have its stated type. The problem has yet to say that the term has this other one.
    Unstated(Box<Problem>, Box<Scheme>),
}

pub type Solved<T = ()> = Result<T, Stop>;

/// The memory that inference reuses. Each statement starts with an empty store, so a failed one
/// leaves nothing behind, and none pays for those before it.
#[derive(Debug, Default)]
pub struct Workspace {
    store: Store,
    memos: Memos,
    simplifier: Simplifier,
}

#[derive(Debug, Default)]
struct Memos {
    types: Memo<Type>,
    fields: Memo<Field>,
    rows: Memo<Row>,
    /// Each record or variant that has been read through its expansions, as it was read last.
    reread: FxHashMap<Type, Type>,
    /// The copies of top-level types that have no variables.
    constants: FxHashMap<BindingId, Type>,
}

/// What the solver remembers for a whole statement. The first two tables are needed for termination.
#[derive(Debug)]
struct Memo<K> {
    constrained: FxHashSet<(K, K)>,
    extruded: FxHashMap<(K, Polarity, Level), K>,
    rounds: Rounds<K>,
}

pub struct Solver<'a, O> {
    pub store: &'a mut Store,
    pub names: &'a Names,
    pub environment: &'a Environment,
    pub fuel: Fuel,
    pub observer: O,
    shortcuts: Shortcuts,
    memos: &'a mut Memos,
    simplifier: &'a mut Simplifier,
    depth: usize,
    fast: Fast,
}

impl<K> Default for Memo<K> {
    fn default() -> Self {
        let (constrained, extruded, rounds) = Default::default();
        Self { constrained, extruded, rounds }
    }
}

impl<K> Memo<K> {
    fn clear(&mut self) {
        recycle!(self.constrained);
        recycle!(self.extruded);
        self.rounds.clear();
    }
}

impl Workspace {
    /// The store as the last solver left it.
    pub fn store(&self) -> &Store {
        &self.store
    }

    pub fn solver<'a, O>(
        &'a mut self,
        (names, environment): (&'a Names, &'a Environment),
        shortcuts: Shortcuts,
        fuel: Fuel,
        observer: O,
    ) -> Solver<'a, O> {
        let Self { store, memos, simplifier } = self;
        store.reset(shortcuts.has(Shortcut::SharedConstant));
        memos.types.clear();
        memos.fields.clear();
        memos.rows.clear();
        recycle!(memos.reread);
        recycle!(memos.constants);
        Solver {
            store,
            names,
            environment,
            fuel,
            observer,
            shortcuts,
            memos,
            simplifier,
            depth: 0,
            fast: Fast::default(),
        }
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Box<Problem>> for Stop {
    fn from(problem: Box<Problem>) -> Self {
        Self::Problem(problem)
    }
}

impl<O: Observer> Solver<'_, O> {
    #[inline(always)]
    fn report(&mut self, event: Event<'_>) {
        self.observer.observe(event, self.store, self.names);
    }

    /// One level of the solver's recursion.
    #[inline]
    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Solved<T>) -> Solved<T> {
        if self.depth >= SOLVER_DEPTH {
            return Err(Limit::SolverDepth.into());
        }
        self.depth += 1;
        let result = if self.depth % 16 == 1 { deep(|| inner(self)) } else { inner(self) };
        self.depth -= 1;
        result
    }

    /// Records a bound, and no more: the caller sees to its consequences.
    fn push_bound<K: Sort>(&mut self, var: Var<K>, polarity: Polarity, bound: K) {
        self.store[var].push_bound(polarity, bound);
        self.report(Event::Bound { var: self.store[var].this.any(), polarity, bound: bound.any() });
    }
}
