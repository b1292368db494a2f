//! A set of values, given by what has been decided about some of their parts.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::positions::{Position, PositionId, Positions, Step};
use crate::base::arena::{Arena, Id};
use crate::syntax::literal::Literal;
use crate::syntax::names::Label;

pub type PartId = Id<Part>;

/// One path into the value. Unlike a position, it tells the items of a list apart.
pub struct Part {
    pub position: PositionId,
    pub parent: Option<(PartId, Step)>,
    pub decision: Decision,
}

#[derive(Clone)]
pub enum Decision {
    Anything,
    Is(Key),
    IsNone(Rc<FxHashSet<Key>>),
}

/// What a test looks for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Tag(Label),
    Nil,
    Cons,
    Literal(Literal),
}

pub struct Values<'a> {
    pub positions: &'a Positions,
    pub parts: Arena<Part>,
    /// The positions at which the values must have a tag that no arm lists.
    pub unlisted: Vec<PositionId>,
    children: FxHashMap<(PartId, Step), PartId>,
}

impl<'a> Values<'a> {
    pub const WHOLE: PartId = Id::new(0);

    pub fn new(positions: &'a Positions) -> Self {
        let mut parts = Arena::default();
        parts.push(Part { position: Positions::ROOT, parent: None, decision: Decision::Anything });
        Self { positions, parts, unlisted: Vec::new(), children: FxHashMap::default() }
    }

    pub fn position(&self, part: PartId) -> &'a Position {
        &self.positions.all[self.parts[part].position]
    }

    /// Whether the latest tag that no arm lists stands at an open position.
    pub fn are_well_typed(&self) -> bool {
        self.unlisted.last().is_none_or(|&position| self.positions.all[position].is_open)
    }

    pub fn child(&mut self, part: PartId, step: Step) -> PartId {
        *self.children.entry((part, step)).or_insert_with(|| {
            let position = self.positions.child(self.parts[part].position, step);
            self.parts.push(Part { position, parent: Some((part, step)), decision: Decision::Anything })
        })
    }

    /// Whether some of the values have this part, and how many steps it took to tell.
    pub fn may_have(&self, part: PartId) -> (bool, usize) {
        let path =
            || std::iter::successors(self.parts[part].parent, |&(parent, _)| self.parts[parent].parent);
        let is_possible = |(parent, step): (PartId, Step)| {
            let key = if let Step::Member(label) = step { Key::Tag(label) } else { Key::Cons };
            match &self.parts[parent].decision {
                Decision::Anything => true,
                Decision::Is(own) => *own == key,
                Decision::IsNone(keys) => !keys.contains(&key),
            }
        };
        (path().all(is_possible), path().count())
    }
}
