//! The store holds the types, fields and rows that the solver makes for one statement.
//!
//! The record type `{x: int; ρ}` is a [`Type`] that holds a [`Row`]. The row has the [`Field`] `Pre int` at
//! the label `x`, and then its *tail*, the row variable ρ, which stands for all labels other than `x`.
//!
//! Nodes never change once they are made. A variable can gain bounds, and a row variable can also be
//! *expanded*, once, to name more labels. After `ρ ⟶ y: θ; ρ1`, the node `{x: int; ρ}` is still the same
//! node, but it now means `{x: int, y: θ; ρ1}`. So code that reads a row must follow expansions, as
//! [`Store::read`] and [`Store::field`] do.
//!
//! Invariant: in every record or variant type, once expansions are followed, a row variable comes after the
//! same set of labels. Since ρ above comes after `x`, no other record can be `{z: int; ρ}`. That is why
//! expanding ρ can never give some row a label twice.

use rustc_hash::FxHashMap;

use super::Level;
use super::any::Any;
use super::unfold::Unfoldings;
use super::variable::{Sort, Var, Variable};
use crate::base::arena::{Arena, Id, List, recycle};
use crate::base::sorting::StableSort;
use crate::syntax::constructor::Head;
use crate::syntax::names::{Label, Names};
use crate::syntax::written::{Presence, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(pub Id<TypeNode>);

#[derive(Clone, Copy, Debug)]
pub struct TypeNode {
    term: TypeTerm,
    pub level: Level,
}

#[derive(Clone, Copy, Debug)]
pub enum TypeTerm {
    Var(Var<Type>),
    Top,
    Bottom,
    Con(Head, List<Type>),
    Row(Shape, Row),
    /// A join `a ∨ b`. Joins and meets come only from instantiating a scheme and from patterns. A join
    /// appears only on the left of `≤`, and a meet only on the right, where the solver can split them.
    Join(List<Type>),
    Meet(List<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Field {
    /// In a record, the greatest field: nothing is known of it. In a variant, the least: the tag cannot
    /// occur.
    Abs(Shape),
    /// A field that is present, or a tag that may occur, with the type that it holds.
    Pre(Type),
    /// A field of a record that is missing, or else has this type. The paper does not have it.
    Maybe(Type),
    Var(Var<Field>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Row {
    /// `Abs` at every label. It is the tail of `{x: int}` and of ``[`A: int]``. Traces print it as `abs`.
    Closed(Shape),
    /// The opposite of `Closed`: `Pre ⊥` at every label of a record, or `Pre ⊤` at every tag of a variant. It
    /// is printed as the tail `⊥` or `⊤`.
    Full(Shape),
    /// The tail of an exact record: every label is missing. The paper does not have it.
    Exact,
    Var(Var<Row>),
    Fields(Id<RowNode>),
}

/// At least one field, sorted by label, and the row of the other labels.
#[derive(Clone, Copy, Debug)]
pub struct RowNode {
    pub fields: List<(Label, Field)>,
    pub rest: Row,
    pub level: Level,
}

/// What is known of a row variable's expansions. After `ρ ⟶ …; ρ1` and `ρ1 ⟶ …; ρ2`, the variables ρ, ρ1 and
/// ρ2 form one chain.
#[derive(Clone, Copy, Debug)]
struct Link {
    expansion: Option<Id<RowNode>>,
    /// The first variable of the chain, here ρ.
    first: Var<Row>,
    /// The last variable of the chain, here ρ2. Only the link of the first variable keeps this up to date.
    last: Var<Row>,
}

#[derive(Debug, Default)]
pub struct Store {
    pub types: Types,
    pub parts: Arena<Type>,
    pub rows: Arena<RowNode>,
    pub fields: Arena<(Label, Field)>,
    pub type_vars: Arena<Variable<Type>>,
    pub field_vars: Arena<Variable<Field>>,
    pub row_vars: Arena<Variable<Row>>,
    links: Vec<Link>,
    /// The fields that expansions have made, by the chain's first variable and the label. With this table,
    /// finding a field does not walk a long chain.
    expanded: FxHashMap<(Var<Row>, Label), Field>,
    pub unfolded: Unfoldings,
    /// Whether all uses of `int`, or of another primitive type, are one node. It is off while an error is being
    /// explained, because then each node must have just one origin.
    pub(super) shares_constants: bool,
}

#[derive(Debug, Default)]
pub struct Types(Arena<TypeNode>);

impl Type {
    pub const TOP: Self = Self(Id::new(0));
    pub const BOTTOM: Self = Self(Id::new(1));

    /// The one shared node of a primitive type.
    #[inline]
    fn primitive(head: Head) -> Option<Self> {
        Head::PRIMITIVES.iter().position(|&own| own == head).map(|index| Self(Id::new(2 + index)))
    }

    pub fn index(self) -> usize {
        self.0.index()
    }
}

impl Field {
    /// The field `none`, which is `maybe ⊥`. No value has the type `⊥`, so the field must be missing.
    pub const MISSING: Self = Self::Maybe(Type::BOTTOM);

    pub fn holding(presence: Presence, content: Type) -> Self {
        match presence {
            Presence::Sure => Self::Pre(content),
            Presence::Maybe => Self::Maybe(content),
        }
    }

    pub fn is_missing(self, store: &Store) -> bool {
        matches!(self, Self::Maybe(content) if matches!(store[content], TypeTerm::Bottom))
    }

    /// The two parts of a field that is neither `Abs` nor a variable.
    pub fn content(self) -> Option<(Presence, Type)> {
        match self {
            Self::Pre(content) => Some((Presence::Sure, content)),
            Self::Maybe(content) => Some((Presence::Maybe, content)),
            Self::Abs(_) | Self::Var(_) => None,
        }
    }
}

impl Row {
    /// The tail that gives every label a field of this presence. A tail cannot hold an arbitrary type (see
    /// [`super::scheme::Slot`]), so the presence is enough to choose between `Full` and `Exact`.
    pub fn holding(presence: Presence, shape: Shape) -> Self {
        match presence {
            Presence::Sure => Self::Full(shape),
            Presence::Maybe => Self::Exact,
        }
    }
}

impl Types {
    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl Store {
    /// Forgets the last statement, and makes the shared constants.
    pub fn reset(&mut self, shares_constants: bool) {
        self.shares_constants = shares_constants;
        if !self.unfolded.made.is_empty() {
            self.unfolded = Unfoldings::default();
        }
        self.types.0.clear();
        self.parts.clear();
        self.rows.clear();
        self.fields.clear();
        self.type_vars.clear();
        self.field_vars.clear();
        self.row_vars.clear();
        self.links.clear();
        recycle!(self.expanded);
        let primitives = Head::PRIMITIVES.map(|head| TypeTerm::Con(head, List::EMPTY));
        for constant in [TypeTerm::Top, TypeTerm::Bottom].into_iter().chain(primitives) {
            self.node(constant, Level::default());
        }
    }

    /// How many type, field and row variables there are.
    pub fn variable_counts(&self) -> [usize; 3] {
        [self.type_vars.len(), self.field_vars.len(), self.row_vars.len()]
    }

    /// The variables made since there were `counts` of each kind.
    pub fn variables_since(&self, counts: [usize; 3]) -> impl Iterator<Item = Any> {
        let types = self.type_vars.since(counts[0]).ids().map(|var| self[var].this.any());
        let fields = self.field_vars.since(counts[1]).ids().map(|var| self[var].this.any());
        types.chain(fields).chain(self.row_vars.since(counts[2]).ids().map(|var| self[var].this.any()))
    }

    /// Runs `work`, and then frees the nodes that it made. `work` must not add bounds to older variables. If
    /// it unfolds a declared type nothing is freed, because the cache of unfoldings points at the new nodes.
    pub fn briefly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (lengths, variables) = (
            [self.types.len(), self.parts.len(), self.rows.len(), self.fields.len()],
            self.variable_counts(),
        );
        let (unfoldings, result) = (self.unfolded.made.len(), work(self));
        if self.unfolded.made.len() > unfoldings {
            return result;
        }
        self.types.0.truncate(lengths[0]);
        self.parts.truncate(lengths[1]);
        self.rows.truncate(lengths[2]);
        self.fields.truncate(lengths[3]);
        self.type_vars.truncate(variables[0]);
        self.field_vars.truncate(variables[1]);
        self.row_vars.truncate(variables[2]);
        self.links.truncate(variables[2]);
        result
    }

    pub fn size(&self) -> usize {
        self.types.len() + self.parts.len() + self.fields.len()
    }

    /// Adds a node. `level` must be at least the level of each of its parts; [`Self::make`] works that out.
    pub fn node(&mut self, term: TypeTerm, level: Level) -> Type {
        Type(self.types.0.push(TypeNode { term, level }))
    }

    pub fn make(&mut self, term: TypeTerm) -> Type {
        let level = match term {
            TypeTerm::Top | TypeTerm::Bottom => Level::default(),
            TypeTerm::Var(var) => return self[var].this,
            TypeTerm::Row(_, row) => row.level(self),
            TypeTerm::Con(_, parts) | TypeTerm::Join(parts) | TypeTerm::Meet(parts) => {
                self.parts[parts].iter().map(|part| part.level(self)).max().unwrap_or_default()
            }
        };
        self.node(term, level)
    }

    #[inline]
    pub fn construct(&mut self, head: Head, children: &[Type]) -> Type {
        let children = self.parts.extend(children.iter().copied());
        self.make(TypeTerm::Con(head, children))
    }

    /// A type with no children, such as `int`.
    #[inline]
    pub fn constant(&mut self, head: Head) -> Type {
        Type::primitive(head).filter(|_| self.shares_constants).unwrap_or_else(|| self.construct(head, &[]))
    }

    /// A new type, field or row variable, according to `K`.
    pub fn fresh<K: Sort>(&mut self, level: Level) -> K {
        let var = K::fresh(self, level);
        self[var].this
    }

    pub(super) fn fresh_row(&mut self, level: Level) -> Var<Row> {
        let var = Id::new(self.row_vars.len());
        self.links.push(Link { expansion: None, first: var, last: var });
        self.row_vars.push(Variable::new(Row::Var(var), level))
    }

    /// The row with these fields, which must be sorted by label, and then `rest`.
    pub fn row(&mut self, fields: &[(Label, Field)], rest: Row) -> Row {
        if fields.is_empty() {
            return rest;
        }
        let level = fields.iter().map(|(_, field)| field.level(self)).fold(rest.level(self), Level::max);
        let fields = self.fields.extend(fields.iter().copied());
        Row::Fields(self.rows.push(RowNode { fields, rest, level }))
    }

    pub fn expansion(&self, var: Var<Row>) -> Option<Row> {
        self.links[var.index()].expansion.map(Row::Fields)
    }

    /// Expands `var` to a fresh field variable for each label and a fresh tail: `ρ ⟶ x: θ; ρ1`. The fresh
    /// variables take the level of `var`, since they are parts of it. The caller must replay the bounds of
    /// `var`.
    pub fn expand(&mut self, var: Var<Row>, labels: &[Label]) -> Row {
        let (level, first) = (self[var].level, self.links[var.index()].first);
        let start = self.fields.len();
        for &label in labels {
            let field = self.fresh(level);
            self.fields.push((label, field));
            self.expanded.insert((first, label), field);
        }
        let tail = self.fresh_row(level);
        let node = self.rows.push(RowNode { fields: self.fields.since(start), rest: Row::Var(tail), level });
        self.links[tail.index()].first = first;
        self.links[first.index()].last = tail;
        self.links[var.index()].expansion = Some(node);
        Row::Fields(node)
    }

    /// The fields that a row lists directly, and the row that follows them. No expansion is followed.
    pub fn parts_of(&self, row: Row) -> (List<(Label, Field)>, Row) {
        match row {
            Row::Fields(node) => (self.rows[node].fields, self.rows[node].rest),
            _ => (List::EMPTY, row),
        }
    }

    /// Whether a row lists no field, even through an expansion: it is closed, full, exact, or an unexpanded
    /// variable.
    pub fn is_tail(&self, row: Row) -> bool {
        matches!(row, Row::Closed(_) | Row::Full(_) | Row::Exact) || row.as_var(self).is_some()
    }

    /// Whether a row lists all its fields directly, so that there is no expansion to follow.
    pub fn is_flat(&self, row: Row) -> bool {
        self.is_tail(self.parts_of(row).1)
    }

    /// A flat row with the same meaning. After `ρ ⟶ y: θ; ρ1`, it turns `x: int; ρ` into `x: int, y: θ; ρ1`.
    pub fn read(&mut self, row: Row, names: &Names) -> Row {
        if self.is_flat(row) {
            return row;
        }
        let mut fields = Vec::new();
        let tail = self.gather(row, &mut fields);
        fields.stable_sort_by(|a, b| names.compare(a.0, b.0));
        self.row(&fields, tail)
    }

    /// Adds all of a row's fields to `fields`, unsorted, and returns the tail that is left after every
    /// expansion.
    pub fn gather(&self, mut row: Row, fields: &mut Vec<(Label, Field)>) -> Row {
        loop {
            let (own, rest) = self.parts_of(row);
            fields.extend_from_slice(&self.fields[own]);
            row = match rest {
                Row::Fields(_) => rest,
                Row::Var(var) if let Some(expansion) = self.expansion(var) => expansion,
                _ => return rest,
            };
        }
    }

    /// A row's field at `label`. If the row does not list the label and ends in a variable, the error is that
    /// variable, which must be expanded first.
    pub fn field(&self, mut row: Row, label: Label, names: &Names) -> Result<Field, Var<Row>> {
        loop {
            match row {
                Row::Closed(shape) => return Ok(Field::Abs(shape)),
                Row::Full(Shape::Record) => return Ok(Field::Pre(Type::BOTTOM)),
                Row::Full(Shape::Variant) => return Ok(Field::Pre(Type::TOP)),
                Row::Exact => return Ok(Field::MISSING),
                Row::Var(var) if self.expansion(var).is_none() => return Err(var),
                Row::Var(var) => {
                    let first = self.links[var.index()].first;
                    return self.expanded.get(&(first, label)).copied().ok_or(self.links[first.index()].last);
                }
                Row::Fields(node) => {
                    let fields = &self.fields[self.rows[node].fields];
                    match fields.binary_search_by(|entry| names.compare(entry.0, label)) {
                        Ok(index) => return Ok(fields[index].1),
                        Err(_) => row = self.rows[node].rest,
                    }
                }
            }
        }
    }
}

impl std::ops::Index<Type> for Types {
    type Output = TypeNode;
    fn index(&self, ty: Type) -> &TypeNode {
        &self.0[ty.0]
    }
}

impl std::ops::Index<Type> for Store {
    type Output = TypeTerm;
    fn index(&self, ty: Type) -> &TypeTerm {
        &self.types[ty].term
    }
}
