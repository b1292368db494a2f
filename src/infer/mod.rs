//! Type inference: Simple-sub with the paper's rows.
//!
//! The *typer* walks a term. It gives each unknown type a fresh variable, and asks for a subtyping constraint
//! wherever a value is used. The *solver* handles each constraint at once, by recording bounds on variables.
//! Here the typer asks for one constraint, because of the application, and the solver splits it in two:
//!
//! ```repl
//! > :trace fun x -> succ x
//! typeTerm λx. succ x                                            // x : α, α fresh
//! │ typeTerm succ x
//! │ │ constrain int -> int ≤ α -> β                              // β fresh
//! │ │ │ constrain α ≤ int
//! │ │ │ constrain int ≤ β
//! │ = β
//! = α -> β
//! bounds: α ≤ int, int ≤ β
//! - : int -> int
//! ```
//!
//! The result is `α -> β` with the bounds `α ≤ int` and `int ≤ β`, which [`crate::simplify`] turns into
//! `int -> int`.
//!
//! | To learn about | Read |
//! | --- | --- |
//! | The typing rules | [`typer`], then [`bindings`] |
//! | Solving constraints | [`constrain`], then [`rows`] |
//! | How `let` becomes polymorphic | [`generalise`], [`instantiate`] and [`extrude`] |
//! | The forms that the paper does not have | [`sugar`], [`patterns`], [`optional`], [`order`] and [`annotate`] |
//!
//! Every step is reported to an [`Observer`], which is how traces are made. The shortcuts for large programs
//! are kept apart in [`fast`], and a first reading can skip them.

mod annotate;
mod bindings;
mod constrain;
mod extrude;
mod fast;
pub mod generalise;
pub mod instantiate;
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
    /// A constraint such as `int ≤ bool` cannot hold. The details went to the observer, in an `Event::Clash`.
    Clash,
    Unbound(Name, Place),
    Limit(Limit),
    Problem(Box<Problem>),
    /// A term does not have the type in its annotation. The scheme is the term's real type, which the caller
    /// prints and adds to the problem.
    Unstated(Box<Problem>, Box<Scheme>),
}

pub type Solved<T = ()> = Result<T, Stop>;

/// The memory that inference reuses from one statement to the next. Each statement starts with an empty
/// store, so a failed statement leaves nothing behind, and a long session does not slow down.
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
    /// For each record or variant, its latest copy with the expansions written in. See [`reread`].
    reread: FxHashMap<Type, Type>,
    /// The copies of top-level types that have no variables.
    constants: FxHashMap<BindingId, Type>,
}

/// What the solver remembers, for one kind, during a whole statement. Without the first two tables it would
/// not terminate on recursive types.
#[derive(Debug)]
struct Memo<K> {
    /// The constraints that are solved, or are being solved.
    constrained: FxHashSet<(K, K)>,
    /// The copy that extrusion has made of something, for a polarity and a level.
    extruded: FxHashMap<(K, Polarity, Level), K>,
    rounds: Rounds<K>,
}

/// Solves the constraints of one statement.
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

    /// Runs one level of the solver's recursion, within the limit on depth. Every 16th level checks whether
    /// the stack must grow.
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

    /// Only records a bound. The caller must check it against the variable's opposite bounds, if there can be
    /// any.
    fn push_bound<K: Sort>(&mut self, var: Var<K>, polarity: Polarity, bound: K) {
        self.store[var].push_bound(polarity, bound);
        self.report(Event::Bound { var: self.store[var].this.any(), polarity, bound: bound.any() });
    }
}
