//! Merges the rows that meet in one state, label by label. This is part of [`super::determinise`].
//!
//! In the output `{x: int, y: int} ∨ {x: float}`, the field `x` becomes `int ∨ float`. The second record's
//! closed tail gives it `y: abs`, and `int ∨ abs` is `abs`. So the result is `{x: int ∨ float, y: abs}`.
//!
//! A tail says nothing of the labels that its own row lists. In `{x: int; ρ}` with `abs ≤ ρ`, the `abs`
//! applies to every label but `x`. So the walk through expansions and bounds keeps, for each tail, the *path*
//! of fields that came before it.
//!
//! A tail that is a variable also has a field at the labels of the other rows. That is left to
//! [`super::align`], which runs when it is known which row variables matter.

use super::Obstacle;
use super::automaton::{RowId, RowState, Slot, SlotId, Variable};
use super::determinise::{Determiniser, Marks, Seeds};
use crate::base::arena::{Arena, Id, List};
use crate::base::shortcuts::Shortcut;
use crate::base::sorting::StableSort;
use crate::syntax::names::Label;
use crate::syntax::written::{Presence, Shape};
use crate::types::Polarity;
use crate::types::scheme::Atom;
use crate::types::store::{Field, Row, Store, Type};
use crate::types::variable::Var;

/// The fields that come before a tail, as a linked list that starts with the last group of them.
pub type Path = Option<Id<Segment>>;

/// One group of fields on a [`Path`].
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    fields: List<(Label, Field)>,
    before: Path,
}

/// A row variable at the end of one of a state's rows.
#[derive(Clone, Copy, Debug)]
pub struct Tail {
    pub var: Var<Row>,
    pub row: RowId,
    pub path: Path,
}

#[derive(Debug, Default)]
pub struct Tails {
    /// Those that are being generalised.
    pub inner: Vec<Tail>,
    /// Those of the enclosing term.
    pub outer: Vec<Tail>,
    steps: Arena<Segment>,
}

/// What one of the rows that meet has at a label.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Item {
    Field(Field),
    /// A row that ends in this constant tail lists the label, so that tail does not apply to it.
    Listed(Constant),
}

/// A tail that is not a variable, and that affects the join or meet of the rows that meet. Of `Row::Closed`
/// and `Row::Full`, one absorbs at each polarity. The other is neutral, like `⊥` in a join, and is ignored.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Constant {
    /// The tail that absorbs every field, such as the closed tail of an output record.
    Absorbing,
    Exact,
}

#[derive(Debug, Default)]
pub struct RowScratch {
    items: Vec<(Label, Item)>,
    /// For each kind of [`Constant`], the paths that end in one.
    constants: [Vec<Path>; 2],
    pending: Vec<(Row, Path)>,
    fields: Vec<Field>,
    visited: Marks,
}

impl Tails {
    pub fn clear(&mut self) {
        self.inner.clear();
        self.outer.clear();
        self.steps.clear();
    }

    pub fn labels<'a>(&'a self, path: Path, store: &'a Store) -> impl Iterator<Item = Label> {
        let steps = std::iter::successors(path, |&step| self.steps[step].before);
        steps.flat_map(|step| store.fields[self.steps[step].fields].iter().map(|field| field.0))
    }
}

impl Determiniser<'_, '_, '_> {
    pub fn row(&mut self, polarity: Polarity, shape: Shape, rows: &[Row]) -> Result<RowId, Obstacle> {
        let outer_start = self.scratch.tails.outer.len();
        self.walk(polarity, shape, rows)?;
        let mut items = std::mem::take(&mut self.scratch.rows.items);
        items.stable_sort_by(|a, b| self.subject.names.compare(a.0, b.0));
        let (counts, start) =
            (self.scratch.rows.constants.each_ref().map(Vec::len), self.automaton.entries.len());
        // Whether a tail of this sort applies to a label: some row ends in one, and does not list the label.
        let covers = |constant: Constant, group: &[(Label, Item)]| {
            let count = counts[constant as usize];
            count > 0 && group.iter().filter(|item| item.1 == Item::Listed(constant)).count() < count
        };
        for group in items.chunk_by(|a, b| a.0 == b.0) {
            let (absorbed, fields) = (covers(Constant::Absorbing, group), &mut self.scratch.rows.fields);
            fields.clear();
            fields.extend(
                group
                    .iter()
                    .filter_map(|item| if let Item::Field(field) = item.1 { Some(field) } else { None }),
            );
            fields.extend(covers(Constant::Exact, group).then_some(Field::MISSING));
            let slot = if absorbed { self.absorbed(polarity, shape) } else { self.field(polarity, shape)? };
            self.automaton.entries.push((group[0].0, slot));
        }
        self.scratch.rows.items = items;

        let rest = if covers(Constant::Absorbing, &[]) {
            self.absorbed(polarity, shape)
        } else {
            let content = if covers(Constant::Exact, &[]) {
                Some((Presence::Maybe, self.state(polarity, smallvec::smallvec![Type::BOTTOM])))
            } else {
                polarity.abs_absorbs(shape).then(|| (Presence::Sure, self.state(polarity, Seeds::new())))
            };
            let outer = self.scratch.tails.outer[outer_start..].iter().map(|tail| Atom::OuterRow(tail.var));
            let outer = self.automaton.outer_atoms.extend(outer);
            self.automaton.slots.push(Slot { outer, ..Slot::holding(content) })
        };
        Ok(self.automaton.rows.push(RowState {
            polarity,
            shape,
            entries: self.automaton.entries.since(start),
            rest,
        }))
    }

    /// Gathers the fields and tails of some rows, through expansions and bounds.
    fn walk(&mut self, polarity: Polarity, shape: Shape, rows: &[Row]) -> Result<(), Obstacle> {
        let (store, id) = (&*self.subject.store, RowId::new(self.automaton.rows.len()));
        let (RowScratch { items, constants, pending, visited, .. }, tails) =
            (&mut self.scratch.rows, &mut self.scratch.tails);
        items.clear();
        constants.iter_mut().for_each(Vec::clear);
        visited.clear();
        pending.clear();
        let first_tail = tails.inner.len();
        pending.extend(rows.iter().map(|&row| (row, None)));
        while let Some((row, path)) = pending.pop() {
            let before = items.len();
            match row {
                Row::Fields(node) => {
                    let fields = store.rows[node].fields;
                    items.extend(
                        store.fields[fields].iter().map(|&(label, field)| (label, Item::Field(field))),
                    );
                    pending.push((
                        store.rows[node].rest,
                        Some(tails.steps.push(Segment { fields, before: path })),
                    ));
                }
                Row::Var(var) if !visited.insert(var.index()) => {}
                Row::Var(var) if let Some(expansion) = store.expansion(var) => {
                    pending.push((expansion, path))
                }
                Row::Var(var) if self.subject.outer.holds(store[var].level) => {
                    tails.outer.push(Tail { var, row: id, path })
                }
                Row::Var(var) => {
                    tails.inner.push(Tail { var, row: id, path });
                    pending.extend(store[var].bounds(polarity).iter().map(|&bound| (bound, path)));
                }
                Row::Closed(_) | Row::Full(_)
                    if matches!(row, Row::Closed(_)) != polarity.abs_absorbs(shape) => {}
                Row::Closed(_) | Row::Full(_) | Row::Exact => {
                    let constant = if row == Row::Exact { Constant::Exact } else { Constant::Absorbing };
                    if constants[constant as usize].last() != Some(&path) {
                        constants[constant as usize].push(path);
                        items.extend(tails.labels(path, store).map(|label| (label, Item::Listed(constant))));
                    }
                }
            }
            self.budget.spend(1 + items.len() - before)?;
            if self.subject.shortcuts.take(Shortcut::Reduce, tails.inner.len() - first_tail) {
                return Err(Obstacle::ManyVariables);
            }
        }
        Ok(())
    }

    /// The slot that absorbs every other in a join or a meet. It is `abs` where that absorbs, and otherwise a
    /// present field of `⊤` (in an output) or `⊥` (in an input).
    fn absorbed(&mut self, polarity: Polarity, shape: Shape) -> SlotId {
        let extreme = if polarity == Polarity::Positive { Type::TOP } else { Type::BOTTOM };
        let content = (!polarity.abs_absorbs(shape))
            .then(|| (Presence::Sure, self.state(polarity, smallvec::smallvec![extreme])));
        self.automaton.slots.push(Slot::holding(content))
    }

    /// Merges the fields in `scratch.rows.fields`, and the bounds of their variables, into one slot.
    fn field(&mut self, polarity: Polarity, shape: Shape) -> Result<SlotId, Obstacle> {
        let (store, outer_start) = (&*self.subject.store, self.automaton.outer_atoms.len());
        let (RowScratch { fields, visited, .. }, variables) =
            (&mut self.scratch.rows, &mut self.scratch.variables);
        let (mut contents, mut abs, mut work) = (Seeds::new(), false, 1);
        let mut presence = None;
        visited.clear();
        variables.clear();
        while let Some(field) = fields.pop() {
            work += 1;
            match field {
                Field::Abs(_) => abs = true,
                Field::Pre(content) | Field::Maybe(content) => {
                    let own = if field == Field::Pre(content) { Presence::Sure } else { Presence::Maybe };
                    presence = Some(polarity.combine(presence.unwrap_or(own), own));
                    contents.push(content);
                }
                Field::Var(var) if !visited.insert(var.index()) => {}
                Field::Var(var) if self.subject.outer.holds(store[var].level) => {
                    self.automaton.outer_atoms.push(Atom::OuterField(var));
                }
                Field::Var(var) => {
                    variables.push(Variable::of_field(var.index()));
                    fields.extend_from_slice(store[var].bounds(polarity));
                }
            }
        }
        self.budget.spend(work)?;
        if abs && polarity.abs_absorbs(shape) {
            return Ok(self.absorbed(polarity, shape));
        }
        let (variables, outer) =
            (self.automaton.variable_set(variables), self.automaton.outer_atoms.since(outer_start));
        let content =
            (polarity.abs_absorbs(shape) || !contents.is_empty()).then(|| self.state(polarity, contents));
        Ok(self.automaton.slots.push(Slot {
            content,
            presence: presence.unwrap_or(Presence::Sure),
            variables,
            outer,
        }))
    }
}
