//! The simplifier's form of a type: a deterministic automaton, as in Dolan's thesis.
//!
//! A [`State`] is one place in a type. It is a join (if positive) or a meet (if negative) of some variables
//! and some constructors. *Deterministic* means that a state has no constructor twice: at most one function,
//! one list, one record, and so on. So `'a ∧ {x: int} -> 'a ∨ bool` has four states:
//!
//! | State | Polarity | Variables | Constructors |
//! | --- | --- | --- | --- |
//! | 0 | positive | | a function, from state 1 to state 2 |
//! | 1 | negative | `'a` | a record, whose slot for `x` holds state 3 |
//! | 2 | positive | `'a` | `bool` |
//! | 3 | negative | | `int` |
//!
//! A record or a variant is a [`RowState`], with a [`Slot`] for each listed label and one for its tail,
//! called its *rest*.

use crate::base::arena::{Arena, Id, List};
use crate::base::sorting::StableSort;
use crate::syntax::constructor::Head;
use crate::syntax::names::{Label, Names};
use crate::syntax::written::{Presence, Shape};
use crate::types::Polarity;
use crate::types::environment::Environment;
use crate::types::scheme::{Atom, Content};
use crate::types::store::Type;
use crate::types::unfold::{Arguments, Graph, Unfolder};

pub type StateId = Id<State>;
pub type RowId = Id<RowState>;
pub type SlotId = Id<Slot>;

/// A variable of any kind. If a negative and a positive place share one, values may flow from the first to
/// the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub u32);

/// A type variable is numbered by its node in the store, which the limits keep below 2³⁰. Field and row
/// variables use the higher ranges.
impl Variable {
    pub fn of_field(index: usize) -> Self {
        Self((1 << 30) + index as u32)
    }

    pub fn of_row(index: usize) -> Self {
        Self((1 << 31) + index as u32)
    }
}

#[derive(Debug, Default)]
pub struct Automaton {
    /// The root is the first.
    pub states: Arena<State>,
    pub constructors: Arena<Constructor>,
    pub children: Arena<StateId>,
    pub rows: Arena<RowState>,
    pub slots: Arena<Slot>,
    pub entries: Arena<(Label, SlotId)>,
    /// The lists of variables of all states and slots. Each list is sorted.
    pub variables: Arena<Variable>,
    pub outer_types: Arena<Type>,
    pub outer_atoms: Arena<Atom>,
    unfolder: Option<Unfolder<StateId>>,
}

#[derive(Clone, Copy, Debug)]
pub struct State {
    pub polarity: Polarity,
    /// Whether it is `⊤` in an output, or `⊥` in an input. That absorbs everything else, so the other fields
    /// are empty.
    pub extreme: bool,
    /// Sorted by head, with no head twice.
    pub constructors: List<Constructor>,
    /// Indexed by [`Shape`].
    pub rows: [Option<RowId>; 2],
    pub variables: List<Variable>,
    /// The types of the enclosing term that it is joined or met with.
    pub outer: List<Type>,
}

#[derive(Clone, Copy, Debug)]
pub struct Constructor {
    pub head: Head,
    pub children: List<StateId>,
}

#[derive(Clone, Copy, Debug)]
pub struct RowState {
    pub polarity: Polarity,
    pub shape: Shape,
    /// Sorted by label. Rows whose tails share a variable list the same labels.
    pub entries: List<(Label, SlotId)>,
    pub rest: SlotId,
}

/// One field of a row, or its tail. A field is read as a pair: whether it is present, and what it holds.
///
/// A slot is the join (or meet) of its `variables` and its `content`. In a record:
///
/// | Field | `variables` | `content` as an input | `content` as an output |
/// | --- | --- | --- | --- |
/// | `abs` | none | `None` | `None` |
/// | `int` | none | `int` | `int` |
/// | `?a` | `?a` | `None` | an empty state, which is `⊥` |
/// | `?a ∧ int`, or `?a ∨ int` | `?a` | `int` | `int` |
///
/// So `None` always stands for `abs`. In an input that is harmless beside a variable, since `?a ∧ abs` is
/// `?a`. In an output `abs` would absorb the variable, so the slot gets an empty content instead. In a variant
/// the two columns are swapped: see [`Polarity::abs_absorbs`].
///
/// `align` later moves the `?a` of the input `?a ∧ int` into the content, where it acts as a type variable.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub content: Option<StateId>,
    /// It is `Sure` if there is no content.
    pub presence: Presence,
    pub variables: List<Variable>,
    pub outer: List<Atom>,
}

/// The slots that two rows have at one label.
pub struct Column {
    /// `None` for the two tails.
    pub label: Option<Label>,
    pub left: SlotId,
    pub right: SlotId,
}

impl State {
    pub fn blank(polarity: Polarity) -> Self {
        let (variables, outer) = (List::EMPTY, List::EMPTY);
        Self { polarity, extreme: false, constructors: List::EMPTY, rows: [None; 2], variables, outer }
    }

    /// Whether it has no constructor and no outer part. It may have variables.
    pub fn is_bare(&self) -> bool {
        !self.extreme && self.constructors.is_empty() && self.rows == [None; 2] && self.outer.is_empty()
    }
}

impl Slot {
    /// A slot with no variables.
    pub fn holding(content: Content<StateId>) -> Self {
        let presence = content.map_or(Presence::Sure, |(presence, _)| presence);
        Self {
            content: content.map(|(_, state)| state),
            presence,
            variables: List::EMPTY,
            outer: List::EMPTY,
        }
    }

    /// Turns the output `maybe ⊤` into `abs`, which means the same. The content's state must have been filled
    /// in.
    pub fn with_abs_for_maybe_top(self, states: &Arena<State>) -> Self {
        let is_top = |state: StateId| states[state].extreme && states[state].polarity == Polarity::Positive;
        if self.presence == Presence::Maybe && self.content.is_some_and(is_top) {
            Self::holding(None)
        } else {
            self
        }
    }
}

impl RowState {
    pub fn abs_absorbs(&self) -> bool {
        self.polarity.abs_absorbs(self.shape)
    }
}

impl Automaton {
    pub const ROOT: StateId = Id::new(0);

    pub fn clear(&mut self) {
        self.states.clear();
        self.constructors.clear();
        self.children.clear();
        self.rows.clear();
        self.slots.clear();
        self.entries.clear();
        self.variables.clear();
        self.outer_types.clear();
        self.outer_atoms.clear();
        self.unfolder = None;
    }

    /// The head of a state that is a declared type. Such a state has no other constructor.
    pub fn declaration(&self, state: StateId) -> Option<Head> {
        let only = self.constructors[self.states[state].constructors].first();
        only.map(|own| own.head).filter(|head| matches!(head, Head::Declared { .. }))
    }

    /// Unfolds a declared type by one layer. The new state has none of the variables of the old one. A state
    /// that is not a declared type is returned as it is.
    pub fn unfold(&mut self, state: StateId, environment: &Environment) -> StateId {
        let (mut unfolder, polarity) =
            (self.unfolder.take().unwrap_or_default(), self.states[state].polarity);
        let unfolded = unfolder.unfold(self, state, polarity, environment);
        self.unfolder = Some(unfolder);
        unfolded
    }

    /// The children of a state's constructor with this head, if it has one.
    pub fn children_of(&self, state: &State, head: Head) -> Option<List<StateId>> {
        let constructors = &self.constructors[state.constructors];
        let index = constructors.binary_search_by_key(&head, |own| own.head).ok()?;
        Some(constructors[index].children)
    }

    /// The slots of a row's listed labels, and then that of its tail.
    pub fn slots_of(&self, row: RowId) -> impl Iterator<Item = SlotId> {
        self.entries[self.rows[row].entries].iter().map(|entry| entry.1).chain([self.rows[row].rest])
    }

    /// The slot that a row has for a label.
    pub fn slot_at(&self, row: RowId, label: Label, names: &Names) -> SlotId {
        let entries = &self.entries[self.rows[row].entries];
        let found = entries.binary_search_by(|entry| names.compare(entry.0, label));
        found.map_or(self.rows[row].rest, |index| entries[index].1)
    }

    /// Pairs the slots of a row with those of a row in `other`: at each label that either lists, and last at
    /// the tails.
    pub fn columns(&self, row: RowId, other: &Self, other_row: RowId, names: &Names) -> Vec<Column> {
        let (own, others) = (self.rows[row], other.rows[other_row]);
        let mut labels: Vec<Label> = self.entries[own.entries]
            .iter()
            .chain(&other.entries[others.entries])
            .map(|entry| entry.0)
            .collect();
        labels.stable_sort_by(|&a, &b| names.compare(a, b));
        labels.dedup();
        let column = |label| Column {
            label: Some(label),
            left: self.slot_at(row, label, names),
            right: other.slot_at(other_row, label, names),
        };
        labels
            .into_iter()
            .map(column)
            .chain([Column { label: None, left: own.rest, right: others.rest }])
            .collect()
    }

    /// Sorts `variables`, and stores them with no repeats.
    pub fn variable_set(&mut self, variables: &mut Vec<Variable>) -> List<Variable> {
        variables.sort_unstable();
        variables.dedup();
        self.variables.extend(variables.drain(..))
    }

    /// Adds variables to what a slot holds. The content's state may be shared, so they go into a copy of it.
    pub fn add_to_content(&mut self, slot: SlotId, content: State, variables: &mut Vec<Variable>) {
        if !variables.is_empty() && !content.extreme {
            variables.extend_from_slice(&self.variables[content.variables]);
            let copy = State { variables: self.variable_set(variables), ..content };
            self.slots[slot].content = Some(self.states.push(copy));
        }
        variables.clear();
    }

    /// Whether two lists have a variable in common.
    pub fn share_variable(&self, a: List<Variable>, b: List<Variable>) -> bool {
        let (few, many) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        self.variables[few].iter().any(|variable| self.variables[many].binary_search(variable).is_ok())
    }
}

impl Graph for Automaton {
    type Id = StateId;

    fn declared(&self, state: StateId) -> Option<(Head, Arguments<StateId>)> {
        let head = self.declaration(state)?;
        Some((head, self.children[self.children_of(&self.states[state], head)?].into()))
    }

    fn constructor(&mut self, polarity: Polarity, head: Head, children: &[StateId]) -> StateId {
        let children = self.children.extend(children.iter().copied());
        let constructors = self.constructors.extend([Constructor { head, children }]);
        self.states.push(State { constructors, ..State::blank(polarity) })
    }

    fn row(
        &mut self,
        polarity: Polarity,
        shape: Shape,
        fields: &[(Label, Content<StateId>)],
        tail: Content<StateId>,
    ) -> StateId {
        let mut slot = |content| self.slots.push(Slot::holding(content).with_abs_for_maybe_top(&self.states));
        let (rest, entries) =
            (slot(tail), self.entries.extend(fields.iter().map(|&(label, content)| (label, slot(content)))));
        let mut state = State::blank(polarity);
        state.rows[shape as usize] = Some(self.rows.push(RowState { polarity, shape, entries, rest }));
        self.states.push(state)
    }

    fn extreme(&mut self, polarity: Polarity, is_top: bool) -> StateId {
        self.states
            .push(State { extreme: is_top == (polarity == Polarity::Positive), ..State::blank(polarity) })
    }
}
