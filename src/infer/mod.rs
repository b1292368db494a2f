//! Inference: Simple-sub with the paper's rows.
//!
//! `typer` walks a term and asks for constraints; `constrain` and `rows` solve them; `extrude`,
//! `generalise` and `instantiate` make `let` polymorphic. Each step is reported to an [`Observer`].

mod annotate;
mod bindings;
mod constrain;
mod cycles;
mod extrude;
mod generalise;
mod instantiate;
mod merge;
pub mod observer;
mod order;
mod patterns;
mod promises;
mod rows;
mod sugar;
pub mod typer;

use rustc_hash::{FxHashMap, FxHashSet};

use self::cycles::Cycles;
use self::merge::Hubs;
use self::observer::{Event, Observer};
use crate::base::arena::recycle;
use crate::base::limits::{Fuel, Limit, Thresholds};
use crate::simplify::Simplifier;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::Problem;
use crate::syntax::names::{Name, Names};
use crate::syntax::source::Place;
use crate::types::environment::BindingId;
use crate::types::store::{Field, Row, Store, Type};
use crate::types::variable::{Sort, Var};
use crate::types::{Level, Polarity};

/// Which constraints the typer asks for. Both settings give the same type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    /// Just as in the paper, for traces. Selection and extension are quadratic in a record's width.
    Paper,
    /// Selection asks for a closed row or reads a name's scheme directly, a chain of `with` and
    /// `without` is one constraint, and many bounds of one form are merged.
    Shortcuts,
}

/// Why inference stopped.
#[derive(Debug)]
pub enum Stop {
    /// Two constructors met that are not subtypes. An observer has seen which.
    Clash,
    Unbound(Name, Place),
    Limit(Limit),
    Problem(Box<Problem>),
}

pub type Solved<T = ()> = Result<T, Stop>;

/// The memory that inference reuses. Each statement starts with an empty store, so a failed one
/// leaves nothing behind, and none pays for those before it.
#[derive(Debug, Default)]
pub struct Workspace {
    pub thresholds: Thresholds,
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
    hubs: Hubs<K>,
    cycles: Cycles<K>,
}

pub struct Solver<'a, O> {
    pub store: &'a mut Store,
    pub names: &'a Names,
    pub fuel: Fuel,
    pub observer: O,
    pub rules: Rules,
    memos: &'a mut Memos,
    simplifier: &'a mut Simplifier,
    thresholds: Thresholds,
    depth: usize,
    hubs_allowed: usize,
    /// How many more bounds may go to a hub in place of being extruded.
    views_allowed: usize,
}

impl<K> Default for Memo<K> {
    fn default() -> Self {
        let (constrained, extruded, by_form, left, stood_in, replaced) = Default::default();
        Self {
            constrained,
            extruded,
            hubs: Hubs { by_form, left, stood_in },
            cycles: Cycles { replaced, due: u64::MAX },
        }
    }
}

impl<K> Memo<K> {
    fn clear(&mut self) {
        recycle!(self.constrained);
        recycle!(self.extruded);
        recycle!(self.hubs.by_form);
        recycle!(self.hubs.left);
        recycle!(self.cycles.replaced);
        self.cycles.due = u64::MAX;
        recycle!(self.hubs.stood_in);
    }
}

impl Workspace {
    pub fn solver<'a, O>(
        &'a mut self,
        names: &'a Names,
        rules: Rules,
        fuel: Fuel,
        observer: O,
    ) -> Solver<'a, O> {
        let Self { thresholds, store, memos, simplifier } = self;
        store.reset();
        memos.types.clear();
        memos.fields.clear();
        memos.rows.clear();
        recycle!(memos.reread);
        recycle!(memos.constants);
        Solver {
            store,
            names,
            fuel,
            observer,
            rules,
            memos,
            simplifier,
            thresholds: *thresholds,
            depth: 0,
            hubs_allowed: 0,
            views_allowed: 0,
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

    /// The type that is a head with no children.
    #[inline]
    fn constant(&mut self, head: Head) -> Type {
        Type::primitive(head).filter(|_| !O::ORIGINS).unwrap_or_else(|| self.store.construct(head, &[]))
    }

    /// Records a bound, and no more: the caller sees to its consequences.
    fn push_bound<K: Sort>(&mut self, var: Var<K>, polarity: Polarity, bound: K) {
        self.store[var].push_bound(polarity, bound);
        self.report(Event::Bound { var: self.store[var].this.any(), polarity, bound: bound.any() });
    }
}
