//! A scheme is a polymorphic type in its final form: it has variables, but no bounds on them.
//!
//! `fun x -> if true then x else 0` has the type `'a -> 'a ∨ int`. Its scheme has a function node with two
//! children: the negative node `'a`, and a positive node that joins `'a` and `int`. Schemes are *polar*: a
//! join is always positive and a meet always negative. They are graphs, in which equal parts may be shared,
//! and a recursive type is a cycle.
//!
//! The scheme of a top-level name refers to nothing in the store, so it outlives its statement. The scheme of
//! a nested `let` may refer to types of the enclosing term. In `fun y -> let f x = (x, y) in f`, the scheme
//! of `f` holds the store's variable for `y`. Such *outer* parts are not generalised, and are not copied when
//! the scheme is instantiated.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Polarity;
use super::store::{Field, Row, Type};
use super::variable::Var;
use crate::base::arena::{Arena, Id, List};
use crate::syntax::constructor::Head;
use crate::syntax::names::{Label, Names};
use crate::syntax::written::{Presence, Shape};

pub type NodeId = Id<PolarNode>;

/// What a field holds, and whether it is sure to be there. `None` stands for `Abs`.
pub type Content<T> = Option<(Presence, T)>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scheme {
    /// The root is the first.
    pub nodes: Arena<PolarNode>,
    pub parts: Arena<NodeId>,
    pub entries: Arena<(Label, Slot)>,
    pub atoms: Arena<Atom>,
    /// How many variables are generalised. Type, field and row variables share one numbering, from 0.
    pub quantified: u32,
    /// False only if the graph is known to have no cycle.
    pub recursive: bool,
    /// Whether simplification ran out of budget, so that this is the raw type.
    pub unsimplified: bool,
}

/// A part of a scheme, and whether it is an input or an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PolarNode {
    pub polarity: Polarity,
    pub term: Polar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Polar {
    /// A generalised type variable, by its number.
    Var(u32),
    /// A type of the enclosing term.
    Outer(Type),
    Top,
    Bottom,
    Con(Head, List<NodeId>),
    /// The listed fields, sorted by label, and then the tail, which stands for every other label.
    Row(Shape, List<(Label, Slot)>, Slot),
    /// A join if the node is positive, else a meet.
    Several(List<NodeId>),
}

/// One field, or the tail, of a record or a variant in a scheme. It is the join (or meet) of some variables
/// and of at most one content.
///
/// | Printed | `atoms` | `content` | `presence` |
/// | --- | --- | --- | --- |
/// | `abs` | none | none | `Sure` |
/// | `int` | none | `int` | `Sure` |
/// | `maybe int` | none | `int` | `Maybe` |
/// | `?a ∨ int` | `?a` | `int` | `Sure` |
///
/// The content of a tail can only be `⊥` in a record, or `⊤` in a variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub atoms: List<Atom>,
    pub content: Option<NodeId>,
    /// It is `Sure` if there is no content.
    pub presence: Presence,
}

/// A field variable or a row variable in a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    /// A generalised variable, by its number.
    Quantified(u32),
    OuterField(Var<Field>),
    OuterRow(Var<Row>),
}

impl Slot {
    pub const ABS: Self = Self { atoms: List::EMPTY, content: None, presence: Presence::Sure };

    /// A slot with no variables.
    pub fn holding(content: Content<NodeId>) -> Self {
        content.map_or(Self::ABS, |(presence, node)| Self { content: Some(node), presence, ..Self::ABS })
    }

    pub fn is_abs(self) -> bool {
        self.atoms.is_empty() && self.content.is_none()
    }
}

impl Polar {
    /// The join of no types, which is `⊥`, or the meet of no types, which is `⊤`.
    pub fn neutral(polarity: Polarity) -> Self {
        match polarity {
            Polarity::Positive => Self::Bottom,
            Polarity::Negative => Self::Top,
        }
    }
}

impl Scheme {
    pub const ROOT: NodeId = Id::new(0);

    /// `⊥`, which every use accepts: the type of a definition that failed.
    pub fn bottom() -> Self {
        let mut scheme = Self::default();
        scheme.reserve(Polarity::Positive);
        scheme
    }

    pub fn size(&self) -> usize {
        self.nodes.len() + self.parts.len() + self.entries.len() + self.atoms.len()
    }

    pub fn has_declared(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node.term, Polar::Con(Head::Declared { .. }, _)))
    }

    pub fn has_optional(&self) -> bool {
        self.entries.iter().any(|entry| entry.1.presence == Presence::Maybe)
    }

    pub fn push(&mut self, polarity: Polarity, term: Polar) -> NodeId {
        self.nodes.push(PolarNode { polarity, term })
    }

    /// A node to be filled in once its children, which may point back at it, are made.
    pub fn reserve(&mut self, polarity: Polarity) -> NodeId {
        self.push(polarity, Polar::neutral(polarity))
    }

    /// The operands of a join or a meet. Any other node is its own only operand.
    pub fn operands<'a>(&'a self, node: &'a NodeId) -> &'a [NodeId] {
        match self.nodes[*node].term {
            Polar::Several(operands) => &self.parts[operands],
            _ => std::slice::from_ref(node),
        }
    }

    /// The fields that a value of a node's type is sure to have.
    pub fn fields(&self, node: NodeId) -> impl Iterator<Item = Label> {
        let is_sure = |slot: Slot| !slot.is_abs() && slot.presence == Presence::Sure;
        self.record(node).iter().filter(move |entry| is_sure(entry.1)).map(|entry| entry.0)
    }

    /// The fields that a value of a node's type may have, optional ones included. Completion offers these.
    pub fn readable(&self, node: NodeId) -> impl Iterator<Item = Label> {
        self.record(node)
            .iter()
            .filter(|entry| !entry.1.is_abs() && !self.is_missing(entry.1))
            .map(|entry| entry.0)
    }

    /// Whether a slot is just `none`.
    pub fn is_missing(&self, slot: Slot) -> bool {
        let is_bottom = |content: NodeId| self.nodes[content].term == Polar::Bottom;
        slot.presence == Presence::Maybe && slot.atoms.is_empty() && slot.content.is_some_and(is_bottom)
    }

    /// The type of a field, if the scheme is a record in which that field is present and has no field
    /// variable.
    pub fn field(&self, label: Label, names: &Names) -> Option<NodeId> {
        let is_record = !self.record(Self::ROOT).is_empty();
        let slot = self.slot(Self::ROOT, label, names)?;
        slot.content.filter(|_| is_record && slot.atoms.is_empty() && slot.presence == Presence::Sure)
    }

    /// What a record or a variant has at a label, if it lists that label.
    pub fn slot(&self, node: NodeId, label: Label, names: &Names) -> Option<Slot> {
        let Polar::Row(_, entries, _) = self.nodes[node].term else { return None };
        let entries = &self.entries[entries];
        entries.binary_search_by(|entry| names.compare(entry.0, label)).ok().map(|index| entries[index].1)
    }

    fn record(&self, node: NodeId) -> &[(Label, Slot)] {
        if let Polar::Row(Shape::Record, entries, _) = self.nodes[node].term {
            &self.entries[entries]
        } else {
            &[]
        }
    }

    /// Copies one node into the scheme `other`. `child` is called to copy each child, in the order of
    /// [`Self::children`].
    pub fn map_children(
        &self,
        node: NodeId,
        other: &mut Self,
        mut child: impl FnMut(&mut Self, NodeId) -> NodeId,
    ) -> Polar {
        let mut parts = |parts: List<NodeId>| {
            let parts: SmallVec<[NodeId; 4]> =
                self.parts[parts].iter().map(|&part| child(other, part)).collect();
            other.parts.extend(parts)
        };
        match self.nodes[node].term {
            Polar::Con(head, children) => Polar::Con(head, parts(children)),
            Polar::Several(operands) => Polar::Several(parts(operands)),
            Polar::Row(shape, entries, rest) => {
                let mut slot = |slot: Slot| Slot {
                    atoms: other.atoms.extend(self.atoms[slot.atoms].iter().copied()),
                    content: slot.content.map(|content| child(other, content)),
                    presence: slot.presence,
                };
                let entries: SmallVec<[_; 4]> =
                    self.entries[entries].iter().map(|own| (own.0, slot(own.1))).collect();
                let rest = slot(rest);
                Polar::Row(shape, other.entries.extend(entries), rest)
            }
            leaf @ (Polar::Var(_) | Polar::Outer(_) | Polar::Top | Polar::Bottom) => leaf,
        }
    }

    /// What `root` reaches, as a scheme of its own. Nodes of one `class` become one node.
    pub fn part(&self, root: NodeId, class: impl Fn(NodeId) -> usize) -> Self {
        let mut part = Self { quantified: self.quantified, recursive: true, ..Self::default() };
        let (mut order, mut places) = (vec![root], FxHashMap::from_iter([(class(root), Self::ROOT)]));
        while let Some(&node) = order.get(part.nodes.len()) {
            let term = self.map_children(node, &mut part, |_, child| {
                *places.entry(class(child)).or_insert_with(|| {
                    order.push(child);
                    NodeId::new(order.len() - 1)
                })
            });
            part.push(self.nodes[node].polarity, term);
        }
        part
    }

    /// Calls `visit` on each child of a node, in a fixed order.
    pub fn children(&self, node: NodeId, mut visit: impl FnMut(NodeId)) {
        match self.nodes[node].term {
            Polar::Con(_, parts) | Polar::Several(parts) => self.parts[parts].iter().copied().for_each(visit),
            Polar::Row(_, entries, rest) => {
                self.entries[entries].iter().filter_map(|(_, slot)| slot.content).for_each(&mut visit);
                rest.content.into_iter().for_each(visit);
            }
            Polar::Var(_) | Polar::Outer(_) | Polar::Top | Polar::Bottom => {}
        }
    }
}
