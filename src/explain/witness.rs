//! The observer for error reports. It notes which term made each type, and which call of `constrain` led to
//! each other call.
//!
//! For `not 1` it notes that the term `1` made `int`, and that `not` made `bool -> bool`. It also notes that
//! the failing call `int ≤ bool` came from splitting `bool -> bool ≤ int -> α`, which the application asked
//! for. [`super::story`] follows these notes backwards.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::arena::{Arena, Id};
use crate::infer::observer::{Definition, Event, Observer, Reason, Role};
use crate::syntax::names::{Label, Names};
use crate::syntax::source::Place;
use crate::syntax::term::{Term, TermId};
use crate::types::any::Any;
use crate::types::environment::BindingId;
use crate::types::store::{Field, Store, Type};

pub type VisitId = Id<Visit>;
pub type CallId = Id<Call>;

/// One typing of a term or a pattern. A term in an inlined definition is visited once for each use.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub place: Place,
    /// `None` for a pattern, or for the statement as a whole.
    pub term: Option<TermId>,
    /// For a name whose scheme was copied: its definition.
    pub definition: Option<Inlinable>,
}

#[derive(Clone, Copy, Debug)]
pub enum Inlinable {
    Global(BindingId),
    Local(Place),
}

/// One call of `constrain`.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub lhs: Any,
    pub rhs: Any,
    pub reason: Reason,
    /// The call that this one was made by. It is `None` for a constraint of a typing rule, and for a bound
    /// that is replayed against an expansion.
    pub parent: Option<CallId>,
    /// The outermost call that led to this one, which a typing rule asked for.
    pub rule: CallId,
    /// The visit of the term whose typing rule asked for `rule`.
    pub visit: VisitId,
    /// The label of the two fields that the call compares, if it compares fields.
    pub label: Option<Label>,
}

pub struct Witness {
    pub visits: Arena<Visit>,
    pub calls: Arena<Call>,
    /// For each bound `lhs ≤ rhs`, the call that recorded it or left it waiting.
    pub added: FxHashMap<(Any, Any), CallId>,
    /// The hubs that the solver made (see `infer::fast::crowds`). A hub takes the origin of the bound that it
    /// was made for, but it is not a place in the program, so a story does not stop there.
    pub hubs: FxHashSet<Type>,
    /// What each `with` or `without` asked of its record.
    pub updates: FxHashMap<VisitId, Type>,
    /// The call to explain: the one that failed, or else the one that [`Self::unknown_field`] found.
    pub clash: Option<CallId>,
    /// The visit that made each type, by the type's index.
    origins: Vec<VisitId>,
    /// The stack of terms that are being typed.
    terms: Vec<VisitId>,
    /// The stack of calls in progress. `None` stands for an expansion, whose replays have no parent.
    open: Vec<Option<CallId>>,
    /// For each term that is being typed: if it is a local name, the place of its binder.
    binders: Vec<Option<Place>>,
}

impl Witness {
    pub fn new(statement: Place) -> Self {
        let mut visits = Arena::default();
        let terms = vec![visits.push(Visit { place: statement, term: None, definition: None })];
        let (calls, added, hubs, updates, origins, open, binders) = Default::default();
        Self { visits, calls, added, hubs, updates, clash: None, origins, terms, open, binders }
    }

    /// The term or pattern that made a type.
    pub fn origin(&self, ty: Type) -> VisitId {
        self.origins.get(ty.index()).copied().unwrap_or(Id::new(0))
    }

    /// The first call that gives a field where it must be missing, as in `(#{prot = p} : #{})`.
    /// That asks for `τ ≤ ⊥`, which is not a clash as long as τ is a variable with no lower bound.
    pub fn unknown_field(&self, store: &Store) -> Option<CallId> {
        self.calls.ids().find(|&id| match (self.calls[id].lhs, self.calls[id].rhs) {
            (Any::Field(Field::Pre(_)), Any::Field(wanted)) => wanted.is_missing(store),
            _ => false,
        })
    }

    fn current(&self) -> VisitId {
        self.terms.last().copied().unwrap_or(Id::new(0))
    }

    fn add(&mut self, pair: (Any, Any)) {
        self.added.extend(self.open.last().copied().flatten().map(|call| (pair, call)));
    }

    fn begin(&mut self, lhs: Any, rhs: Any, reason: Reason) {
        let parent = self.open.last().copied().flatten();
        let (rule, visit) = match self.open.iter().rev().flatten().next() {
            Some(&outer) => (self.calls[outer].rule, self.calls[outer].visit),
            None => (Id::new(self.calls.len()), self.current()),
        };
        let label = match reason {
            Reason::Member(label) => label,
            Reason::Replay(Any::Field(_), _) | Reason::Extruded | Reason::Hub => {
                parent.and_then(|parent| self.calls[parent].label)
            }
            _ => None,
        };
        if let (Reason::Rule(Role::Updated, _), Any::Type(wanted)) = (reason, rhs) {
            self.updates.insert(visit, wanted);
        }
        self.hubs.extend(rhs.as_type().filter(|_| matches!(reason, Reason::Hub)));
        let call = self.calls.push(Call { lhs, rhs, reason, parent, rule, visit, label });
        self.open.push(Some(call));
    }
}

impl Observer for Witness {
    fn observe(&mut self, event: Event<'_>, store: &Store, _: &Names) {
        // Any type that is new since the last event was made by the current term's rule, or by the pattern of
        // this event.
        let current = self.current();
        let maker = match event {
            Event::Assume(tree, pattern, _) => {
                self.visits.push(Visit { place: tree.pattern_place(pattern), term: None, definition: None })
            }
            _ => current,
        };
        let known = self.origins.len();
        self.origins.resize(store.types.len(), maker);
        // The nodes that come from unfolding a declared type take the origin of its name.
        for (nodes, written) in store.unfolded.made.iter().rev().take_while(|own| own.0.start >= known) {
            let origin = self.origin(*written);
            self.origins[nodes.clone()].fill(origin);
        }
        match event {
            Event::Term(tree, term, _) => {
                let visit =
                    self.visits.push(Visit { place: tree.place(term), term: Some(term), definition: None });
                self.terms.push(visit);
                self.binders.push(match tree.term(term) {
                    Term::Name(_, Some(binder)) => Some(tree.patterns[*binder].span.of(tree.source)),
                    _ => None,
                });
            }
            Event::Typed(_) => {
                self.terms.pop();
                self.binders.pop();
            }
            Event::Instantiate { definition, .. } => {
                self.visits[current].definition = match definition {
                    Definition::Global(id) => Some(Inlinable::Global(id)),
                    Definition::Local(_) => self.binders.last().copied().flatten().map(Inlinable::Local),
                };
            }
            Event::Copy { original: Any::Type(original), copy: Any::Type(copy) } => {
                self.origins[copy.index()] = self.origin(original);
                self.hubs.extend(self.hubs.contains(&original).then_some(copy));
            }
            Event::Constrain { lhs, rhs, reason } => self.begin(lhs, rhs, reason),
            Event::Expand(_) => self.open.push(None),
            Event::Extrude { .. } => self.open.push(self.open.last().copied().flatten()),
            Event::Done => {
                self.open.pop();
            }
            Event::Bound { var, polarity, bound } => self.add(polarity.order(bound, var)),
            Event::Wait(lhs, rhs) => self.add((lhs, rhs)),
            Event::Resume(lhs, rhs) => self.open.push(self.added.get(&(lhs, rhs)).copied()),
            Event::Clash(..) => self.clash = self.open.iter().rev().flatten().next().copied(),
            _ => {}
        }
    }
}
