//! Deterministic type automata.
//!
//! A state is a join (if positive) or a meet (if negative) of variables and of at most one
//! constructor of each kind. A field is read as a pair of a presence bit and a content type, so a
//! field variable that meets a `Pre` where presence is demanded is just a variable of the content.

use crate::base::arena::{Arena, Id, List};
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

/// A variable. Two places that share one have a flow from the negative to the positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Flow(pub u32);

/// A type variable has the index of its node in the store. The limits keep the three kinds from running into each other.
impl Flow {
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
    /// Each list is sorted.
    pub flows: Arena<Flow>,
    pub outer_types: Arena<Type>,
    pub outer_atoms: Arena<Atom>,
    unfolder: Option<Unfolder<StateId>>,
}

#[derive(Clone, Copy, Debug)]
pub struct State {
    pub polarity: Polarity,
    /// `⊤` in an output or `⊥` in an input. It swallows all else, so the other fields are empty.
    pub extreme: bool,
    /// Sorted by head, with no head twice.
    pub constructors: List<Constructor>,
    /// Indexed by [`Shape`].
    pub rows: [Option<RowId>; 2],
    pub flows: List<Flow>,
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
    /// Sorted. Rows whose tails share a variable have the same labels.
    pub entries: List<(Label, SlotId)>,
    pub rest: SlotId,
}

/// A field, or the field of every label that a row does not name.
///
/// Where `Abs` absorbs, no content means `Abs`, and any other slot has a content, if only a blank one.
/// Where it is neutral, a content means `Pre` or `maybe`, and a `Pre` has handed its flows to its content.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub content: Option<StateId>,
    /// It is `Sure` if there is no content.
    pub presence: Presence,
    pub flows: List<Flow>,
    pub outer: List<Atom>,
}

/// What stands at one label in two rows; `None` for all the labels that neither names.
pub type Column = (Option<Label>, SlotId, SlotId);

impl State {
    pub fn blank(polarity: Polarity) -> Self {
        let (flows, outer) = (List::EMPTY, List::EMPTY);
        Self { polarity, extreme: false, constructors: List::EMPTY, rows: [None; 2], flows, outer }
    }

    /// Whether it holds nothing but, perhaps, variables of its own.
    pub fn is_bare(&self) -> bool {
        !self.extreme && self.constructors.is_empty() && self.rows == [None; 2] && self.outer.is_empty()
    }
}

impl Slot {
    /// A slot with no variables.
    pub fn holding(content: Content<StateId>) -> Self {
        let presence = content.map_or(Presence::Sure, |(presence, _)| presence);
        Self { content: content.map(|(_, state)| state), presence, flows: List::EMPTY, outer: List::EMPTY }
    }

    /// The same field, with `maybe ⊤` in an output as the `Abs` that it is. Its content must have been filled in.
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
        self.flows.clear();
        self.outer_types.clear();
        self.outer_atoms.clear();
        self.unfolder = None;
    }

    /// The head of a state that is a declared type. Such a state has no other constructor.
    pub fn declaration(&self, state: StateId) -> Option<Head> {
        let only = self.constructors[self.states[state].constructors].first();
        only.map(|own| own.head).filter(|head| matches!(head, Head::Declared { .. }))
    }

    /// A state with the same constructors, but with a declared type unfolded. It may lack the state's variables.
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

    /// A row's slots: its entries', then its rest.
    pub fn slots_of(&self, row: RowId) -> impl Iterator<Item = SlotId> {
        self.entries[self.rows[row].entries].iter().map(|entry| entry.1).chain([self.rows[row].rest])
    }

    /// The slot that a row has for a label.
    pub fn slot_at(&self, row: RowId, label: Label, names: &Names) -> SlotId {
        let entries = &self.entries[self.rows[row].entries];
        let found = entries.binary_search_by(|entry| names.compare(entry.0, label));
        found.map_or(self.rows[row].rest, |index| entries[index].1)
    }

    /// Lines a row up with a row of `other`: each label that either names, then the two rests.
    pub fn columns(&self, row: RowId, other: &Self, other_row: RowId, names: &Names) -> Vec<Column> {
        let (own, others) = (self.rows[row], other.rows[other_row]);
        let mut labels: Vec<Label> = self.entries[own.entries]
            .iter()
            .chain(&other.entries[others.entries])
            .map(|entry| entry.0)
            .collect();
        labels.sort_by(|&a, &b| names.compare(a, b));
        labels.dedup();
        let column =
            |label| (Some(label), self.slot_at(row, label, names), other.slot_at(other_row, label, names));
        labels.into_iter().map(column).chain([(None, own.rest, others.rest)]).collect()
    }

    /// Stores the sorted set of `flows`.
    pub fn flow_set(&mut self, flows: &mut Vec<Flow>) -> List<Flow> {
        flows.sort_unstable();
        flows.dedup();
        self.flows.extend(flows.drain(..))
    }

    /// Adds variables to what a slot holds. The content's state may be shared, so they go into a copy of it.
    pub fn add_to_content(&mut self, slot: SlotId, content: State, flows: &mut Vec<Flow>) {
        if !flows.is_empty() && !content.extreme {
            flows.extend_from_slice(&self.flows[content.flows]);
            let copy = State { flows: self.flow_set(flows), ..content };
            self.slots[slot].content = Some(self.states.push(copy));
        }
        flows.clear();
    }

    pub fn share_flow(&self, a: List<Flow>, b: List<Flow>) -> bool {
        let (few, many) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        self.flows[few].iter().any(|flow| self.flows[many].binary_search(flow).is_ok())
    }
}

impl Graph for Automaton {
    type Node = StateId;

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
