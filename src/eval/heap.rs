//! Values, thunks and environments. Nothing is freed until the whole heap is.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::arena::{Arena, Id, List};
use crate::syntax::names::{Label, Name};
use crate::syntax::source::Place;
use crate::syntax::term::{Statement, TermId};
use crate::types::environment::{BindingId, Builtin, Moment};

/// The most memory that one evaluation may hold.
pub const MOST_BYTES: usize = 640 << 20;

pub type CellId = Id<Cell>;
pub type Env = Id<Scope>;

#[derive(Clone, Copy, Debug)]
pub enum Cell {
    Delayed(TermId, Env),
    /// A field of a record that a pattern takes apart.
    Member(CellId, Label),
    /// Being evaluated; to need it now is to loop.
    Running,
    Ready(Value),
}

#[derive(Clone, Copy, Debug)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Str(List<u8>),
    Closure(TermId, Env),
    /// With its first argument, if it takes two and has one.
    Builtin(Builtin, Option<CellId>),
    /// Sorted by the labels' numbers.
    Record(List<(Label, CellId)>),
    Tagged(Label, CellId),
}

/// One name in scope. `jump` skips back far enough to make lookups logarithmic (Myers, 1983).
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    cell: CellId,
    parent: Env,
    jump: Env,
    /// How many names are in scope, this one included.
    depth: u32,
    pub code: Id<Code>,
}

/// A statement, and the top-level names that it sees.
#[derive(Clone, Debug)]
pub struct Code {
    pub statement: Arc<Statement>,
    pub moment: Moment,
}

pub type Defined = Arc<[(Option<Name>, CellId)]>;

#[derive(Debug, Default)]
pub struct Heap {
    pub cells: Arena<Cell>,
    pub fields: Arena<(Label, CellId)>,
    pub text: Arena<u8>,
    pub scopes: Arena<Scope>,
    pub code: Arena<Code>,
    pub loaded: FxHashMap<Place, Defined>,
    pub globals: FxHashMap<BindingId, CellId>,
}

impl Heap {
    pub fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Cell>()
            + self.fields.len() * size_of::<(Label, CellId)>()
            + self.scopes.len() * size_of::<Scope>()
            + self.text.len()
    }

    /// The empty scope of a statement.
    pub fn root(&mut self, code: Code) -> Env {
        let (this, code) = (Id::new(self.scopes.len()), self.code.push(code));
        self.scopes.push(Scope { cell: Id::new(0), parent: this, jump: this, depth: 0, code })
    }

    pub fn bind(&mut self, parent: Env, cell: CellId) -> Env {
        let outer = self.scopes[parent];
        let far = self.scopes[outer.jump];
        let jump = if outer.depth - far.depth == far.depth - self.scopes[far.jump].depth {
            far.jump
        } else {
            parent
        };
        self.scopes.push(Scope { cell, parent, jump, depth: outer.depth + 1, code: outer.code })
    }

    /// The cell of the name that has `outside` names in scope around it.
    pub fn lookup(&self, mut env: Env, outside: u32) -> CellId {
        while self.scopes[env].depth > outside + 1 {
            let Scope { parent, jump, .. } = self.scopes[env];
            env = if self.scopes[jump].depth > outside { jump } else { parent };
        }
        self.scopes[env].cell
    }

    /// A record of `fields`. Of two with one label the first wins, and one without a cell is left out.
    pub fn record(&mut self, mut fields: Vec<(Label, Option<CellId>)>) -> Value {
        fields.sort_by_key(|field| field.0);
        fields.dedup_by_key(|field| field.0);
        Value::Record(self.fields.extend(fields.into_iter().filter_map(|(label, cell)| Some((label, cell?)))))
    }

    pub fn field(&self, record: List<(Label, CellId)>, label: Label) -> Option<CellId> {
        let fields = &self.fields[record];
        fields.binary_search_by_key(&label, |field| field.0).ok().map(|index| fields[index].1)
    }

    pub fn concat(&mut self, first: List<u8>, second: List<u8>) -> Value {
        let start = self.text.len();
        self.text.repeat(first);
        self.text.repeat(second);
        Value::Str(self.text.since(start))
    }
}
