//! Decides whether an input is already a subtype of an output, within one automaton. Dolan calls such a flow
//! *admissible*: adding an edge for it would change nothing.
//!
//! A meet is below a join if they share a variable, or if they have constructors of one sort whose children
//! are related in turn. So the input `'a ∧ {x: 'b}` is below the output `int ∨ {x: 'b}`, because of the two
//! records.
//!
//! On recursive types a pair that is being checked is assumed to hold, which gives the greatest fixed point.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::automaton::{Automaton, RowId, SlotId, StateId};
use crate::base::limits::{Fuel, Limit, deep};
use crate::syntax::names::Names;
use crate::syntax::written::Shape;
use crate::types::environment::Environment;

pub struct Admissible<'a> {
    /// The check changes it only by unfolding declared types.
    pub automaton: &'a mut Automaton,
    names: &'a Names,
    environment: &'a Environment,
    known: FxHashMap<(StateId, StateId), bool>,
    /// The pairs that are assumed to hold, oldest first. If one turns out to be false, the later ones may
    /// have depended on it, so they are forgotten too.
    assumed: Vec<(StateId, StateId)>,
}

impl<'a> Admissible<'a> {
    pub fn new(automaton: &'a mut Automaton, names: &'a Names, environment: &'a Environment) -> Self {
        Self { automaton, names, environment, known: FxHashMap::default(), assumed: Vec::new() }
    }

    pub fn states(&mut self, negative: StateId, positive: StateId, fuel: &mut Fuel) -> Result<bool, Limit> {
        let (below, above) = (&self.automaton.states[negative], &self.automaton.states[positive]);
        Ok(self.automaton.share_variable(below.variables, above.variables)
            || self.by_constructors(negative, positive, fuel)?)
    }

    /// Whether the constructors alone make `negative ≤ positive`, ignoring any variable that the two states
    /// share.
    pub fn by_constructors(
        &mut self,
        negative: StateId,
        positive: StateId,
        fuel: &mut Fuel,
    ) -> Result<bool, Limit> {
        let automaton = &*self.automaton;
        let (below, above) = (automaton.states[negative], automaton.states[positive]);
        let shares = |ty| automaton.outer_types[above.outer].binary_search(ty).is_ok();
        if below.extreme || above.extreme || automaton.outer_types[below.outer].iter().any(shares) {
            return Ok(true);
        } else if below.is_bare() || above.is_bare() {
            return Ok(false);
        } else if automaton.declaration(negative) != automaton.declaration(positive) {
            let [negative, positive] =
                [negative, positive].map(|state| self.automaton.unfold(state, self.environment));
            return self.by_constructors(negative, positive, fuel);
        }
        let shared = automaton.constructors[below.constructors]
            .iter()
            .filter_map(|own| Some((own.head, own.children, automaton.children_of(&above, own.head)?)));
        let shared: SmallVec<[_; 2]> = shared.collect();
        let rows = [0, 1].map(|shape| below.rows[shape].zip(above.rows[shape]));
        if shared.iter().any(|(_, children, _)| children.is_empty()) {
            return Ok(true);
        } else if shared.is_empty() && rows == [None, None] {
            return Ok(false);
        }
        if let Some(&answer) = self.known.get(&(negative, positive)) {
            return Ok(answer);
        }
        fuel.burn(2)?;
        let before = self.assumed.len();
        self.known.insert((negative, positive), true);
        self.assumed.push((negative, positive));
        let holds = deep(|| {
            for (head, below, above) in shared {
                let child_holds = |holds: bool, (index, (below, above))| {
                    let (a, b) = head
                        .variance(index)
                        .order(self.automaton.children[below], self.automaton.children[above]);
                    Ok::<_, Limit>(holds && self.states(a, b, fuel)?)
                };
                if below.ids().zip(above.ids()).enumerate().try_fold(true, child_holds)? {
                    return Ok(true);
                }
            }
            rows.into_iter().flatten().try_fold(false, |holds, (a, b)| Ok(holds || self.rows(a, b, fuel)?))
        })?;
        if !holds {
            for pair in self.assumed.drain(before..) {
                self.known.remove(&pair);
            }
            self.known.insert((negative, positive), false);
        }
        Ok(holds)
    }

    fn rows(&mut self, negative: RowId, positive: RowId, fuel: &mut Fuel) -> Result<bool, Limit> {
        let shape = self.automaton.rows[negative].shape;
        let columns = self.automaton.columns(negative, self.automaton, positive, self.names);
        fuel.burn(columns.len())?;
        columns
            .into_iter()
            .try_fold(true, |holds, column| Ok(holds && self.slots(shape, column.left, column.right, fuel)?))
    }

    pub fn slots(
        &mut self,
        shape: Shape,
        negative: SlotId,
        positive: SlotId,
        fuel: &mut Fuel,
    ) -> Result<bool, Limit> {
        let (below, above) = (self.automaton.slots[negative], self.automaton.slots[positive]);
        let absorbing = if shape == Shape::Record { above } else { below };
        if absorbing.content.is_none() || self.automaton.share_variable(below.variables, above.variables) {
            return Ok(true);
        }
        self.by_parts(negative, positive, fuel)
    }

    /// Whether one slot is below another in both presence and content, ignoring any field variable that they
    /// share.
    pub fn by_parts(&mut self, negative: SlotId, positive: SlotId, fuel: &mut Fuel) -> Result<bool, Limit> {
        let (below, above) = (self.automaton.slots[negative], self.automaton.slots[positive]);
        let contents = below.content.zip(above.content).filter(|_| below.presence <= above.presence);
        contents.map_or(Ok(false), |(below, above)| self.states(below, above, fuel))
    }
}
