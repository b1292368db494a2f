//! The types, fields and rows of one statement.
//!
//! Nodes never change once made. A variable gains bounds, and a row variable may gain an expansion,
//! which is a link that readers follow. A row variable always stands behind the same labels.

use rustc_hash::FxHashMap;

use super::Level;
use super::any::Any;
use super::unfold::Unfoldings;
use super::variable::{Sort, Var, Variable};
use crate::base::arena::{Arena, Id, List, recycle};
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
    /// Only schemes and patterns bring these in: a join stands left of `≤`, a meet right of it.
    Join(List<Type>),
    Meet(List<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Field {
    /// The top field of records ("no guarantee") and the bottom one of variants ("cannot occur").
    Abs(Shape),
    Pre(Type),
    /// A field of a record that is missing, or else has this type. The paper does not have it.
    Maybe(Type),
    Var(Var<Field>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Row {
    /// `Abs` at every label.
    Closed(Shape),
    /// The other extreme: a record's tail `⊥`, a variant's tail `⊤`.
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

/// `ρ ⟶ …; ρ1` and `ρ1 ⟶ …; ρ2` make ρ, ρ1 and ρ2 one family, named after ρ.
#[derive(Clone, Copy, Debug)]
struct Link {
    expansion: Option<Id<RowNode>>,
    family: Var<Row>,
    /// Kept up for a family's first variable only.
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
    /// Each family's fields, so that finding one does not walk a long chain of expansions.
    expanded: FxHashMap<(Var<Row>, Label), Field>,
    pub unfolded: Unfoldings,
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
    /// `none`, the field that is missing. If it were there it could never give a value, since `⊥` has none.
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
    /// The tail that a slot with a content stands for. That content is always `⊥` in a record and `⊤` in a variant, so only
    /// its presence matters: `Pre` gives the full tail, and `maybe`, which only records have, the exact one.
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

    /// Runs work that adds nodes which nothing older comes to point at, and then drops them. If it has unfolded a
    /// declared type they all stay, since an unfolding is remembered.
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

    /// `level` must be at least that of each part.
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

    /// The type that is a head with no children.
    #[inline]
    pub fn constant(&mut self, head: Head) -> Type {
        Type::primitive(head).filter(|_| self.shares_constants).unwrap_or_else(|| self.construct(head, &[]))
    }

    /// A new variable, as a `K`.
    pub fn fresh<K: Sort>(&mut self, level: Level) -> K {
        let var = K::fresh(self, level);
        self[var].this
    }

    pub(super) fn fresh_row(&mut self, level: Level) -> Var<Row> {
        let var = Id::new(self.row_vars.len());
        self.links.push(Link { expansion: None, family: var, last: var });
        self.row_vars.push(Variable::new(Row::Var(var), level))
    }

    /// `fields`, which must be sorted, before `rest`.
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

    /// Links `var`, once and for good, to fresh fields for `labels` and a fresh tail, all at its own level.
    pub fn expand(&mut self, var: Var<Row>, labels: &[Label]) -> Row {
        let (level, family) = (self[var].level, self.links[var.index()].family);
        let start = self.fields.len();
        for &label in labels {
            let field = self.fresh(level);
            self.fields.push((label, field));
            self.expanded.insert((family, label), field);
        }
        let tail = self.fresh_row(level);
        let node = self.rows.push(RowNode { fields: self.fields.since(start), rest: Row::Var(tail), level });
        self.links[tail.index()].family = family;
        self.links[family.index()].last = tail;
        self.links[var.index()].expansion = Some(node);
        Row::Fields(node)
    }

    /// A row's own fields and what follows them, with no link followed.
    pub fn parts_of(&self, row: Row) -> (List<(Label, Field)>, Row) {
        match row {
            Row::Fields(node) => (self.rows[node].fields, self.rows[node].rest),
            _ => (List::EMPTY, row),
        }
    }

    /// Whether a row is a bare tail: closed, full, exact, or a variable that is not expanded.
    pub fn is_tail(&self, row: Row) -> bool {
        matches!(row, Row::Closed(_) | Row::Full(_) | Row::Exact) || row.as_var(self).is_some()
    }

    /// Whether a row is its own fields and then a bare tail.
    pub fn is_flat(&self, row: Row) -> bool {
        self.is_tail(self.parts_of(row).1)
    }

    /// The same row, flat: read through all past expansions.
    pub fn read(&mut self, row: Row, names: &Names) -> Row {
        if self.is_flat(row) {
            return row;
        }
        let mut fields = Vec::new();
        let tail = self.gather(row, &mut fields);
        fields.sort_by(|a, b| names.compare(a.0, b.0));
        self.row(&fields, tail)
    }

    /// Adds a row's fields to `fields`, in no order, and gives its bare tail.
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

    /// A row's field at `label`, or else the tail variable that would have to be expanded to name it.
    pub fn field(&self, mut row: Row, label: Label, names: &Names) -> Result<Field, Var<Row>> {
        loop {
            match row {
                Row::Closed(shape) => return Ok(Field::Abs(shape)),
                Row::Full(Shape::Record) => return Ok(Field::Pre(Type::BOTTOM)),
                Row::Full(Shape::Variant) => return Ok(Field::Pre(Type::TOP)),
                Row::Exact => return Ok(Field::MISSING),
                Row::Var(var) if self.expansion(var).is_none() => return Err(var),
                Row::Var(var) => {
                    let family = self.links[var.index()].family;
                    return self
                        .expanded
                        .get(&(family, label))
                        .copied()
                        .ok_or(self.links[family.index()].last);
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
