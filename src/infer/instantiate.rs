//! Instantiation copies a scheme into the store, with a fresh variable for each generalised variable.
//!
//! Each use of `id` below gets a separate variable, so `int` and `bool` never meet:
//!
//! ```repl
//! > :trace let id x = x in (id 1, id true)
//! typeTerm let id = λx. x in (id 1, id true)
//! │ typeTerm λx. x = α -> α                             // level 1, x : α, α fresh
//! │ generalise id : α -> α = 'a -> 'a                     // above level 0
//! │ typeTerm (id 1, id true)
//! │ │ typeTerm id 1
//! │ │ │ typeTerm id
//! │ │ │ │ instantiate id : 'a -> 'a                       // β fresh
//! │ │ │ = β -> β
//! │ │ │ constrain β -> β ≤ int -> γ                       // γ fresh
//! │ │ │ │ constrain int ≤ β
//! │ │ │ │ constrain β ≤ γ
//! │ │ │ │ │ constrain int ≤ γ                             // β's lower bounds
//! │ │ = γ
//! │ │ typeTerm id true
//! │ │ │ typeTerm id
//! │ │ │ │ instantiate id : 'a -> 'a                       // δ fresh
//! │ │ │ = δ -> δ
//! │ │ │ constrain δ -> δ ≤ bool -> ε                      // ε fresh
//! │ │ │ │ constrain bool ≤ δ
//! │ │ │ │ constrain δ ≤ ε
//! │ │ │ │ │ constrain bool ≤ ε                            // δ's lower bounds
//! │ │ = ε
//! │ = γ * ε
//! = γ * ε
//! bounds: int ≤ γ, bool ≤ ε
//! - : int * bool
//! ```
//!
//! A scheme can hold two things that the store cannot, and each becomes a fresh variable with bounds. A
//! recursive output `{n: 'a} as 'a` becomes α with `{n: α} ≤ α`. A join of fields or of rows, such as
//! `?a ∨ int`, becomes a variable with each operand as a lower bound. In an input they are upper bounds.

use smallvec::{SmallVec, smallvec};

use super::observer::Observer;
use super::{Solved, Solver};
use crate::base::arena::List;
use crate::base::limits::deep;
use crate::base::shortcuts::Shortcut;
use crate::syntax::written::Shape;
use crate::types::any::Any;
use crate::types::scheme::{Atom, NodeId, Polar, Scheme, Slot};
use crate::types::store::{Field, Row, Type, TypeTerm};
use crate::types::variable::{Sort, Var};
use crate::types::{Level, Polarity};

/// For each variable of a scheme, by its number: the store's variable for it, once that has been made.
pub type Variables = SmallVec<[Option<Any>; 4]>;

/// A scheme's copy in the store.
pub struct Instance {
    pub ty: Type,
    pub variables: Variables,
}

/// The two types of a pattern or an annotation.
#[derive(Clone, Copy)]
pub struct Interface {
    /// What a value must be, to be accepted.
    pub demand: Type,
    /// What an accepted value is then known to be.
    pub supply: Type,
}

impl<O: Observer> Solver<'_, O> {
    pub fn instantiate(&mut self, scheme: &Scheme, level: Level) -> Solved<Instance> {
        self.fuel.burn(scheme.size())?;
        let mut copier = Copier::new(self, scheme, level);
        Ok(Instance { ty: copier.node(Scheme::ROOT), variables: copier.variables })
    }

    /// Instantiates an annotation, which is needed both as an output and as an input. The scheme's root is the
    /// output, and the node `demand` is the input. Both get the same variables. `known` has those that must be
    /// reused and not made afresh.
    pub fn instantiate_both(
        &mut self,
        scheme: &Scheme,
        demand: NodeId,
        known: Variables,
        level: Level,
    ) -> Solved<Interface> {
        self.fuel.burn(scheme.size())?;
        let mut copier = Copier { variables: known, ..Copier::new(self, scheme, level) };
        Ok(Interface { supply: copier.node(Scheme::ROOT), demand: copier.node(demand) })
    }

    /// The meet of some types. Without its shortcut it is a variable, whose lower bounds then tell what it is given.
    pub(super) fn meet(&mut self, operands: &[Type], level: Level) -> Type {
        if self.shortcuts.has(Shortcut::Meet) {
            let operands = self.store.parts.extend(operands.iter().copied());
            return self.store.make(TypeTerm::Meet(operands));
        }
        let var = Type::fresh(self.store, level);
        operands.iter().for_each(|&operand| self.push_bound(var, Polarity::Negative, operand));
        self.store[var].this
    }

    /// Copies only what one node of the scheme reaches.
    pub fn instantiate_part(&mut self, scheme: &Scheme, node: NodeId, level: Level) -> Solved<Type> {
        let before = self.store.size();
        let ty = Copier::new(self, scheme, level).node(node);
        self.fuel.burn(self.store.size() - before + scheme.nodes.len() / 64)?;
        Ok(ty)
    }
}

#[derive(Clone, Copy)]
enum Progress {
    New,
    /// The node is being copied. If a cycle has led back to it, it has a variable that stands for it.
    Open(Option<Var<Type>>),
    Copied(Type),
}

struct Copier<'a, 's, O> {
    solver: &'a mut Solver<'s, O>,
    scheme: &'a Scheme,
    level: Level,
    nodes: SmallVec<[Progress; 16]>,
    variables: Variables,
}

impl<'a, 's, O: Observer> Copier<'a, 's, O> {
    fn new(solver: &'a mut Solver<'s, O>, scheme: &'a Scheme, level: Level) -> Self {
        let nodes = smallvec![Progress::New; scheme.nodes.len()];
        Self { solver, scheme, level, nodes, variables: smallvec![None; scheme.quantified as usize] }
    }

    fn node(&mut self, id: NodeId) -> Type {
        let store = &mut *self.solver.store;
        match &mut self.nodes[id.index()] {
            Progress::Copied(ty) => return *ty,
            Progress::Open(knot) => {
                let var = *knot.get_or_insert_with(|| Type::fresh(store, self.level));
                return store[var].this;
            }
            progress @ Progress::New => *progress = Progress::Open(None),
        }
        let mut ty = self.term(id);
        if let Progress::Open(Some(knot)) = self.nodes[id.index()] {
            self.solver.push_bound(knot, self.scheme.nodes[id].polarity, ty);
            ty = self.solver.store[knot].this;
        }
        self.nodes[id.index()] = Progress::Copied(ty);
        ty
    }

    fn term(&mut self, id: NodeId) -> Type {
        let (scheme, polarity) = (self.scheme, self.scheme.nodes[id].polarity);
        let term = match scheme.nodes[id].term {
            Polar::Var(index) => {
                return self.variable(index);
            }
            Polar::Outer(ty) => return ty,
            Polar::Con(head, children) if children.is_empty() => return self.solver.store.constant(head),
            Polar::Top => TypeTerm::Top,
            Polar::Bottom => TypeTerm::Bottom,
            Polar::Con(head, children) => {
                let children = self.parts(children);
                return self.solver.store.construct(head, &children);
            }
            Polar::Several(parts) => {
                let parts = self.parts(parts);
                match (&parts[..], polarity) {
                    (&[only], _) => return only,
                    (_, Polarity::Positive) => TypeTerm::Join(self.solver.store.parts.extend(parts)),
                    (_, Polarity::Negative) => return self.solver.meet(&parts, self.level),
                }
            }
            Polar::Row(shape, entries, rest) => {
                let entries = scheme.entries[entries]
                    .iter()
                    .map(|&(label, slot)| (label, self.field(slot, shape, polarity)));
                let fields: SmallVec<[_; 6]> = deep(|| entries.collect());
                let tail = self.tail(rest, shape, polarity);
                TypeTerm::Row(shape, self.solver.store.row(&fields, tail))
            }
        };
        self.solver.store.make(term)
    }

    fn parts(&mut self, nodes: List<NodeId>) -> SmallVec<[Type; 4]> {
        let mut parts = SmallVec::new();
        deep(|| self.scheme.parts[nodes].iter().for_each(|&node| parts.push(self.node(node))));
        parts
    }

    fn field(&mut self, slot: Slot, shape: Shape, polarity: Polarity) -> Field {
        let atoms = self.scheme.atoms[slot.atoms].iter().filter_map(|&atom| match atom {
            Atom::Quantified(index) => Some(self.variable(index)),
            Atom::OuterField(var) => Some(Field::Var(var)),
            Atom::OuterRow(_) => None,
        });
        let mut parts: SmallVec<[Field; 2]> = atoms.collect();
        parts.extend(slot.content.map(|content| Field::holding(slot.presence, self.node(content))));
        self.combine(&parts, polarity).unwrap_or(Field::Abs(shape))
    }

    fn tail(&mut self, slot: Slot, shape: Shape, polarity: Polarity) -> Row {
        let atoms = self.scheme.atoms[slot.atoms].iter().filter_map(|&atom| match atom {
            Atom::Quantified(index) => Some(self.variable(index)),
            Atom::OuterRow(var) => Some(Row::Var(var)),
            Atom::OuterField(_) => None,
        });
        let mut parts: SmallVec<[Row; 2]> = atoms.collect();
        parts.extend(slot.content.map(|_| Row::holding(slot.presence, shape)));
        self.combine(&parts, polarity).unwrap_or(Row::Closed(shape))
    }

    fn variable<K: Sort>(&mut self, index: u32) -> K {
        let known = &mut self.variables[index as usize];
        let copy = known.and_then(K::of).unwrap_or_else(|| self.solver.store.fresh(self.level));
        *known = Some(copy.any());
        copy
    }

    /// The join or meet of some fields or rows, as one field or row. Returns `None` if there are no parts.
    fn combine<K: Sort>(&mut self, parts: &[K], polarity: Polarity) -> Option<K> {
        if parts.len() < 2 {
            return parts.first().copied();
        }
        let var = K::fresh(self.solver.store, self.level);
        parts.iter().for_each(|&part| self.solver.push_bound(var, polarity, part));
        Some(self.solver.store[var].this)
    }
}
