//! Unfolds a [shared declaration](super::declared) by one layer.
//!
//! After `type 'a seq = Nil | Cons of 'a * 'a seq`, unfolding `int seq` gives
//! ``[`Cons: int * int seq, `Nil: ⊤]``. Code that looks inside a type does this first. The trait [`Graph`]
//! lets the same code work on a scheme, on the store and on the simplifier's automaton.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Polarity;
use super::environment::Environment;
use super::scheme::{Content, NodeId, Polar, Scheme, Slot};
use super::store::{Field, Row, Store, Type, TypeTerm};
use crate::base::limits::deep;
use crate::syntax::constructor::{Head, Payloads};
use crate::syntax::names::Label;
use crate::syntax::written::Shape;

pub type Arguments<N> = SmallVec<[N; 2]>;

/// A graph of types that a declaration's body can be copied into.
pub trait Graph {
    /// What names a node of this graph.
    type Id: Copy + Eq + Hash;

    /// The head and the children of a node that is a declared type.
    fn declared(&self, node: Self::Id) -> Option<(Head, Arguments<Self::Id>)>;
    fn constructor(&mut self, polarity: Polarity, head: Head, children: &[Self::Id]) -> Self::Id;
    /// A tail's content is `⊥` in a record, and `⊤` in a variant.
    fn row(
        &mut self,
        polarity: Polarity,
        shape: Shape,
        fields: &[(Label, Content<Self::Id>)],
        tail: Content<Self::Id>,
    ) -> Self::Id;
    /// `⊤`, or else `⊥`.
    fn extreme(&mut self, polarity: Polarity, is_top: bool) -> Self::Id;
}

/// Remembers the instances that have been unfolded in one graph. Each is built once, so unfolding a recursive
/// type again and again makes only finitely many nodes.
#[derive(Debug)]
pub struct Unfolder<N>(FxHashMap<(Head, Polarity, Arguments<N>), N>);

impl<N> Default for Unfolder<N> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<N: Copy + Eq + Hash> Unfolder<N> {
    /// Unfolds `node` until its outermost constructor is not a declared type. Any other node is returned as
    /// it is.
    pub fn unfold(
        &mut self,
        graph: &mut impl Graph<Id = N>,
        mut node: N,
        polarity: Polarity,
        environment: &Environment,
    ) -> N {
        while let Some((head, arguments)) = graph.declared(node)
            && let Some(shared) = environment.shared(head)
        {
            node = *self.0.entry((head, polarity, arguments)).or_insert_with_key(|(.., arguments)| {
                let payloads = if head == shared.head { Payloads::Any } else { Payloads::Unit };
                let made = vec![None; shared.body.nodes.len()];
                Body { graph: &mut *graph, body: &shared.body, polarity, payloads, arguments, made }
                    .node(Scheme::ROOT)
            });
        }
        node
    }
}

/// Copies the body of one declaration into a graph, with `arguments` in place of its variables.
struct Body<'a, G: Graph> {
    graph: &'a mut G,
    body: &'a Scheme,
    polarity: Polarity,
    payloads: Payloads,
    arguments: &'a [G::Id],
    made: Vec<Option<G::Id>>,
}

impl<G: Graph> Body<'_, G> {
    fn node(&mut self, id: NodeId) -> G::Id {
        if let Some(made) = self.made[id.index()] {
            return made;
        }
        let (body, own) = (self.body, self.body.nodes[id]);
        let (polarity, payloads) = match own.polarity {
            Polarity::Positive => (self.polarity, self.payloads),
            Polarity::Negative => (self.polarity.flip(), Payloads::Any),
        };
        let made = deep(|| match own.term {
            Polar::Var(child) => self.arguments[child as usize],
            Polar::Con(head, children) => {
                let children: Arguments<_> =
                    body.parts[children].iter().map(|&child| self.node(child)).collect();
                self.graph.constructor(polarity, head.with(payloads), &children)
            }
            Polar::Row(shape, entries, rest) => {
                let is_unit = |content: NodeId| {
                    (shape, payloads, body.nodes[content].term)
                        == (Shape::Variant, Payloads::Unit, Polar::Top)
                };
                let mut content = |slot: Slot| {
                    slot.content.map(|content| {
                        let node = if is_unit(content) {
                            self.graph.row(polarity, Shape::Record, &[], None)
                        } else {
                            self.node(content)
                        };
                        (slot.presence, node)
                    })
                };
                let fields: Vec<_> =
                    body.entries[entries].iter().map(|&(label, slot)| (label, content(slot))).collect();
                let tail = rest.content.map(|content| (rest.presence, self.node(content)));
                self.graph.row(polarity, shape, &fields, tail)
            }
            // A shared body has no join and no outer part.
            Polar::Top | Polar::Bottom | Polar::Several(_) | Polar::Outer(_) => {
                self.graph.extreme(polarity, own.term == Polar::Top)
            }
        });
        *self.made[id.index()].insert(made)
    }
}

impl Graph for Scheme {
    type Id = NodeId;

    fn declared(&self, node: NodeId) -> Option<(Head, Arguments<NodeId>)> {
        let Polar::Con(head @ Head::Declared { .. }, children) = self.nodes[node].term else { return None };
        Some((head, self.parts[children].into()))
    }

    fn constructor(&mut self, polarity: Polarity, head: Head, children: &[NodeId]) -> NodeId {
        let children = self.parts.extend(children.iter().copied());
        self.push(polarity, Polar::Con(head, children))
    }

    fn row(
        &mut self,
        polarity: Polarity,
        shape: Shape,
        fields: &[(Label, Content<NodeId>)],
        tail: Content<NodeId>,
    ) -> NodeId {
        let entries =
            self.entries.extend(fields.iter().map(|&(label, content)| (label, Slot::holding(content))));
        self.push(polarity, Polar::Row(shape, entries, Slot::holding(tail)))
    }

    fn extreme(&mut self, polarity: Polarity, is_top: bool) -> NodeId {
        self.push(polarity, if is_top { Polar::Top } else { Polar::Bottom })
    }
}

impl Unfolder<NodeId> {
    pub fn unfold_node(&mut self, scheme: &mut Scheme, node: NodeId, environment: &Environment) -> NodeId {
        let polarity = scheme.nodes[node].polarity;
        self.unfold(scheme, node, polarity, environment)
    }
}

/// The store's types have no polarity.
impl Graph for Store {
    type Id = Type;

    fn declared(&self, ty: Type) -> Option<(Head, Arguments<Type>)> {
        let TypeTerm::Con(head @ Head::Declared { .. }, children) = self[ty] else { return None };
        Some((head, self.parts[children].into()))
    }

    fn constructor(&mut self, _: Polarity, head: Head, children: &[Type]) -> Type {
        if children.is_empty() { self.constant(head) } else { self.construct(head, children) }
    }

    fn row(
        &mut self,
        _: Polarity,
        shape: Shape,
        fields: &[(Label, Content<Type>)],
        tail: Content<Type>,
    ) -> Type {
        let field = |content: Content<Type>| {
            content.map_or(Field::Abs(shape), |(presence, ty)| Field::holding(presence, ty))
        };
        let fields: Vec<_> = fields.iter().map(|&(label, content)| (label, field(content))).collect();
        let tail = tail.map_or(Row::Closed(shape), |(presence, _)| Row::holding(presence, shape));
        let row = Store::row(self, &fields, tail);
        self.make(TypeTerm::Row(shape, row))
    }

    fn extreme(&mut self, _: Polarity, is_top: bool) -> Type {
        if is_top { Type::TOP } else { Type::BOTTOM }
    }
}

/// What has been unfolded in the store.
#[derive(Debug, Default)]
pub struct Unfoldings {
    /// Usually there is one unfolder, under the key `None`. When an error is being explained, each node must
    /// lead back to one annotation. Then each declared type in the source has a separate unfolder.
    unfolders: FxHashMap<Option<Type>, Unfolder<Type>>,
    /// The range of nodes that each unfolding made, and the declared type in the source that they came from.
    pub made: Vec<(std::ops::Range<usize>, Type)>,
}

impl Store {
    /// Unfolds `ty` until its outermost constructor is not a declared type.
    pub fn unfold(&mut self, ty: Type, environment: &Environment) -> Type {
        if !matches!(self[ty], TypeTerm::Con(Head::Declared { .. }, _)) {
            return ty;
        }
        let (written, first) = (self.as_written(ty), self.types.len());
        let mut unfolded = std::mem::take(&mut self.unfolded);
        // While an error is being explained, each place that names the type gets an unfolding of its own.
        let unfolder =
            unfolded.unfolders.entry(Some(written).filter(|_| !self.shares_constants)).or_default();
        let body = unfolder.unfold(self, ty, Polarity::Positive, environment);
        unfolded.made.extend((first < self.types.len()).then_some((first..self.types.len(), written)));
        self.unfolded = unfolded;
        body
    }

    /// The declared type whose unfolding made a node, or else the node itself.
    pub fn as_written(&self, ty: Type) -> Type {
        let made = &self.unfolded.made;
        let own = made.get(made.partition_point(|own| own.0.end <= ty.index()));
        own.filter(|own| own.0.contains(&ty.index())).map_or(ty, |own| own.1)
    }
}
