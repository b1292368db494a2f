//! Compiled terms. Names have become distances and roots, and sugar is gone.

use super::heap::{Root, Value};
use super::primitives::{Binary, Unary};
use super::uses::NodeUses;
use crate::base::arena::{Arena, Id, List};
use crate::syntax::names::{Label, Name};
use crate::syntax::source::Place;
use crate::types::environment::Moment;

pub type NodeId = Id<Node>;
pub type TestId = Id<Test>;

#[derive(Debug, Default)]
pub struct Code {
    pub nodes: Arena<Node>,
    /// For each node: its place, the moment of its statement, and the names that it uses.
    pub places: Vec<Place>,
    pub moments: Vec<Moment>,
    pub uses: Vec<NodeUses>,
    pub operands: Arena<NodeId>,
    /// Sorted by the labels' numbers. A field with no node is removed.
    pub fields: Arena<(Label, Option<NodeId>)>,
    pub arms: Arena<Arm>,
    pub tests: Arena<Test>,
    /// A tuple's parts have no label.
    pub parts: Arena<(Option<Label>, TestId)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// A value that points at nothing.
    Constant(Value),
    Global(Root),
    /// With the number of names that were bound after it.
    Local(u32),
    Lambda(NodeId),
    Call(NodeId, List<NodeId>),
    Let(NodeId, NodeId),
    LetRec(List<NodeId>, NodeId),
    If(NodeId, NodeId, NodeId),
    Record(List<(Label, Option<NodeId>)>),
    Select(NodeId, Label),
    /// `record.label ? default`, or with no default `record.?label`.
    Optional(NodeId, Label, Option<NodeId>),
    Update(NodeId, List<(Label, Option<NodeId>)>),
    Tag(Label, NodeId),
    Tuple(List<NodeId>),
    List(List<NodeId>),
    Cons(NodeId, NodeId),
    Match(NodeId, List<Arm>),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    Assumed(Name),
}

#[derive(Clone, Copy, Debug)]
pub struct Arm {
    pub test: TestId,
    /// How many names its pattern binds.
    pub names: u32,
    /// The nodes of its pattern's [`TestKind::Computed`] tests.
    pub computed: List<NodeId>,
    pub guard: Option<NodeId>,
    pub body: NodeId,
}

/// A compiled pattern.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub kind: TestKind,
    /// Whether it must look at the value. If not, its names are taken out when they are needed.
    pub is_strict: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum TestKind {
    Any,
    /// Binds the arm's name of this number, and goes on with any test that follows.
    Name(u32, Option<TestId>),
    Equal(Value),
    Text(Root),
    Range(char, char),
    Tag(Label, TestId),
    Cons(TestId, TestId),
    /// A tuple or a record.
    Parts(List<(Option<Label>, TestId)>),
    /// A default or a `..rest`. The node makes a value out of the whole record, which it finds as the innermost name, and
    /// the test binds that value.
    Computed(NodeId, TestId),
    Or(List<(Option<Label>, TestId)>),
}

impl Code {
    pub fn push(&mut self, node: Node, place: Place, moment: Moment) -> NodeId {
        self.uses.push(self.uses_of(node));
        self.moments.push(moment);
        self.places.push(place);
        self.nodes.push(node)
    }

    pub fn bytes(&self) -> usize {
        self.nodes.len() * (size_of::<Node>() + size_of::<(Place, Moment, NodeUses)>())
            + self.tests.len() * size_of::<Test>()
    }
}
