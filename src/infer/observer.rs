//! The events that the solver reports as it works. Traces, derivations and error reports are all built from
//! them.
//!
//! Typing `succ 1` reports these, among others. The indentation shows which call each event is inside.
//!
//! ```text
//! Term(succ 1)
//!   Constrain(int -> int ≤ int -> α)
//!     Constrain(int ≤ α)
//!       Bound(int ≤ α)
//!     Done
//!   Done
//! Typed(α)
//! ```

use super::Solved;
use crate::base::limits::Limit;
use crate::simplify::Stage;
use crate::syntax::constructor::Head;
use crate::syntax::names::{Label, Name, Names};
use crate::syntax::pattern::PatternId;
use crate::syntax::term::{TermId, Tree};
use crate::types::any::Any;
use crate::types::environment::BindingId;
use crate::types::scheme::Scheme;
use crate::types::store::{Row, Store, Type};
use crate::types::variable::Var;
use crate::types::{Level, Polarity};

/// A watcher of the solver.
pub trait Observer {
    /// Whether to work out the stages of simplification.
    const STAGES: bool = false;

    fn observe(&mut self, event: Event<'_>, store: &Store, names: &Names);

    /// Whether the observer has seen enough, so that the solver should stop.
    #[inline(always)]
    fn is_full(&self) -> bool {
        false
    }
}

/// Ignores everything; with it, the reports compile to nothing.
pub struct Silent;

impl Observer for Silent {
    #[inline(always)]
    fn observe(&mut self, _: Event<'_>, _: &Store, _: &Names) {}
}

/// `Term`, `Constrain`, `Resume`, `Expand`, `Extrude` and `Generalise` open a call, which the event named
/// beside each closes. A failure leaves its calls open.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// Closed by `Typed`.
    Term(&'a Tree, TermId, Level),
    Typed(Type),
    /// A pattern gets a monomorphic type: the type of the name that it binds, or the type that it demands.
    Assume(&'a Tree, PatternId, Type),
    /// A nested `let` binds a name whose type is `ty`. If there was nothing to generalise, the name's type is
    /// `mono`. Otherwise it is the scheme of the last `Generalised` event.
    Define {
        tree: &'a Tree,
        binder: PatternId,
        ty: Type,
        mono: Option<Type>,
    },
    /// Closed by `Done`.
    Constrain {
        lhs: Any,
        rhs: Any,
        reason: Reason,
    },
    Done,
    /// A constraint that was seen before, and is not solved again.
    Cached {
        lhs: Any,
        rhs: Any,
        reason: Reason,
    },
    Clash(Any, Any),
    /// The current constraint is put off until a later round.
    Wait(Any, Any),
    /// A round takes up a constraint that was put off. Closed by `Done`.
    Resume(Any, Any),
    Bound {
        var: Any,
        polarity: Polarity,
        bound: Any,
    },
    /// Closed by `Done`, once the variable's bounds are replayed.
    Expand(Var<Row>),
    /// Closed by `Done`.
    Extrude {
        subject: Any,
        polarity: Polarity,
        level: Level,
    },
    /// A variable or a constructor has been copied, by extrusion or to make a hub.
    Copy {
        original: Any,
        copy: Any,
    },
    /// Closed by `Generalised`. A bare term has no name.
    Generalise {
        name: Option<Name>,
        ty: Type,
        above: Option<Level>,
    },
    Stage(&'a Stage),
    Generalised(&'a Scheme),
    /// A name's scheme has been copied. `variables` are the copies of those that it binds, in its order.
    Instantiate {
        definition: Definition,
        scheme: &'a Scheme,
        variables: &'a [Option<Any>],
    },
    /// The inferred type is about to be checked against a stated one, which is used from here on.
    Annotate {
        inferred: Type,
        stated: &'a Scheme,
    },
}

/// Where a polymorphic name was defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    Global(BindingId),
    Local(PatternId),
}

/// Why a constraint arose.
#[derive(Clone, Copy, Debug)]
pub enum Reason {
    /// The typing rule of the current term asks for it. The role is the part that this subterm plays in
    /// the rule, such as the callee of an application.
    Rule(Role, TermId),
    /// One child of two constructors with this head.
    Child(Head, u32),
    /// One label of two rows, or their tails.
    Member(Option<Label>),
    /// The contents of two fields, of which the right one is optional.
    Content,
    /// One operand of a join or a meet.
    Operand,
    /// This variable gained a bound or was expanded, and one of its older bounds, of this polarity, is being
    /// replayed.
    Replay(Any, Polarity),
    /// The same constraint, read through the expansions.
    Reread,
    /// The same constraint, with the side that was too deep extruded.
    Extruded,
    /// The same question in another form: with a declared type unfolded, with a variable replaced by its hub
    /// (see `fast::crowds`), or as a constraint in place of a subsumption check.
    Restated,
    /// The right side is a new hub of the left.
    Hub,
}

/// The part that a subterm plays in the typing rule that constrains it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Callee,
    Selected,
    Updated,
    Condition,
    Branch,
    /// It stands in for an optional field that is missing.
    Default,
    Operand,
    Matched,
    /// It is an item of a list.
    Item,
    /// It is the right side of a `let rec`, or of a `let` with a pattern.
    Defined,
    /// The subterm has a pattern, and the constraint is between two parts of that pattern.
    InPattern,
    /// It is under an annotation, and the constraint is between its type and the stated type.
    Stated,
    /// It is under an annotation with rigid variables. The constraint is one that the subsumption check left
    /// to the solver, because it concerns a variable of the enclosing term.
    Residue,
}

/// Stops a solver whose observer is full.
#[inline(always)]
pub fn check_room(observer: &impl Observer) -> Solved {
    if observer.is_full() { Err(Limit::SolverWork.into()) } else { Ok(()) }
}
