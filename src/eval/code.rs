//! Compiled terms. Names have become distances and roots, and sugar is gone.

use super::heap::{Root, Value};
use super::primitives::{Binary, Unary};
use super::uses::ExprUses;
use crate::base::arena::{Arena, Id, List};
use crate::syntax::names::{Label, Name};
use crate::syntax::source::Place;
use crate::types::environment::Moment;

pub type ExprId = Id<Expr>;
pub type TestId = Id<Test>;

#[derive(Debug, Default)]
pub struct Code {
    pub nodes: Arena<Expr>,
    /// For each node: its place, the moment of its statement, and the names that it uses.
    pub places: Vec<Place>,
    pub moments: Vec<Moment>,
    pub uses: Vec<ExprUses>,
    pub operands: Arena<ExprId>,
    /// Sorted by the labels' numbers. A field with no node is removed.
    pub fields: Arena<(Label, Option<ExprId>)>,
    pub arms: Arena<Arm>,
    pub tests: Arena<Test>,
    /// A tuple's parts have no label.
    pub parts: Arena<(Option<Label>, TestId)>,
}

/// One node of a compiled term.
#[derive(Clone, Copy, Debug)]
pub enum Expr {
    /// A value that points at nothing.
    Constant(Value),
    Global(Root),
    /// With the number of names that were bound after it.
    Local(u32),
    Lambda(ExprId),
    Call(ExprId, List<ExprId>),
    Let(ExprId, ExprId),
    LetRec(List<ExprId>, ExprId),
    If(ExprId, ExprId, ExprId),
    Record(List<(Label, Option<ExprId>)>),
    Select(ExprId, Label),
    /// `record.label ? default`, or with no default `record.?label`.
    Optional(ExprId, Label, Option<ExprId>),
    Update(ExprId, List<(Label, Option<ExprId>)>),
    Tag(Label, ExprId),
    Tuple(List<ExprId>),
    List(List<ExprId>),
    Cons(ExprId, ExprId),
    Match(ExprId, List<Arm>),
    Unary(Unary, ExprId),
    Binary(Binary, ExprId, ExprId),
    Assumed(Name),
}

#[derive(Clone, Copy, Debug)]
pub struct Arm {
    pub test: TestId,
    /// How many names its pattern binds.
    pub names: u32,
    /// The nodes of its pattern's [`TestKind::Computed`] tests.
    pub computed: List<ExprId>,
    pub guard: Option<ExprId>,
    pub body: ExprId,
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
    Computed(ExprId, TestId),
    Or(List<(Option<Label>, TestId)>),
}

impl Code {
    pub fn push(&mut self, node: Expr, place: Place, moment: Moment) -> ExprId {
        self.uses.push(self.uses_of(node));
        self.moments.push(moment);
        self.places.push(place);
        self.nodes.push(node)
    }

    pub fn bytes(&self) -> usize {
        self.nodes.len() * (size_of::<Expr>() + size_of::<(Place, Moment, ExprUses)>())
            + self.tests.len() * size_of::<Test>()
    }
}
