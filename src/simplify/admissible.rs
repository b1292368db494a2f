//! Decides whether a negative state is below a positive one of the same automaton.
//!
//! A meet is below a join if they share a variable, or if their constructors of one kind are, part by
//! part. Recursive types make this a greatest fixed point.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, RowId, SlotId, StateId};
use crate::base::limits::{Fuel, Limit, deep};
use crate::syntax::names::Names;
use crate::syntax::written::Shape;

pub struct Admissible<'a> {
    automaton: &'a Automaton,
    names: &'a Names,
    known: FxHashMap<(StateId, StateId), bool>,
    /// The pairs now taken to hold, oldest first. When one fails, those after it may have leant on it.
    assumed: Vec<(StateId, StateId)>,
}

impl<'a> Admissible<'a> {
    pub fn new(automaton: &'a Automaton, names: &'a Names) -> Self {
        Self { automaton, names, known: FxHashMap::default(), assumed: Vec::new() }
    }

    pub fn states(&mut self, negative: StateId, positive: StateId, fuel: &mut Fuel) -> Result<bool, Limit> {
        let (below, above) = (&self.automaton.states[negative], &self.automaton.states[positive]);
        Ok(self.automaton.share_flow(below.flows, above.flows)
            || self.by_constructors(negative, positive, fuel)?)
    }

    /// Whether the pair holds without a variable of its own.
    pub fn by_constructors(
        &mut self,
        negative: StateId,
        positive: StateId,
        fuel: &mut Fuel,
    ) -> Result<bool, Limit> {
        let automaton = self.automaton;
        let (below, above) = (&automaton.states[negative], &automaton.states[positive]);
        let shares = |ty| automaton.outer_types[above.outer].binary_search(ty).is_ok();
        let shared = || {
            let own = automaton.constructors[below.constructors].iter();
            own.filter_map(|own| {
                Some((own.head, &automaton.children[own.children], automaton.children_of(above, own.head)?))
            })
        };
        if below.extreme
            || above.extreme
            || shared().any(|(_, children, _)| children.is_empty())
            || automaton.outer_types[below.outer].iter().any(shares)
        {
            return Ok(true);
        }
        let rows = [0, 1].map(|shape| below.rows[shape].zip(above.rows[shape]));
        if shared().next().is_none() && rows == [None, None] {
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
            for (head, below, above) in shared() {
                let mut pairs =
                    (0..below.len()).map(|index| head.variance(index).order(below[index], above[index]));
                if pairs.try_fold(true, |holds, (a, b)| Ok::<_, Limit>(holds && self.states(a, b, fuel)?))? {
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
            .try_fold(true, |holds, (_, below, above)| Ok(holds && self.slots(shape, below, above, fuel)?))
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
        if absorbing.content.is_none() || self.automaton.share_flow(below.flows, above.flows) {
            return Ok(true);
        }
        below.content.zip(above.content).map_or(Ok(false), |(below, above)| self.states(below, above, fuel))
    }
}
