//! The value that a search is building, part by part.
//!
//! To find a value that `function (A, []) -> 0` misses, the search may give the first part of the pair the
//! key `A`, and the second part the key `Cons`. It leaves the other parts, such as the list's head,
//! undecided.

use rustc_hash::FxHashMap;

use super::Possible;
use super::positions::{Accessor, Position, PositionId, Positions};
use crate::base::arena::{Arena, Id};
use crate::syntax::literal::Literal;
use crate::syntax::names::{Label, Names};

pub type PartId = Id<Part>;

/// One path into the value. It differs from a position in that each item of a list is a separate part.
pub struct Part {
    pub position: PositionId,
    pub parent: Option<PartId>,
    /// What the search has chosen to put here, if anything.
    pub key: Option<Key>,
}

/// The outermost constructor of a part, as far as a test can tell.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Tag(Label),
    /// A tag that no arm lists at this position.
    Unlisted,
    Nil,
    Cons,
    /// A character stands for a whole run of characters that the tests treat alike.
    Literal(Literal),
}

/// Where the values may have a tag that no arm lists.
#[derive(Clone, Copy)]
pub enum Unlisted {
    Nowhere,
    At(PositionId),
    /// These are the well-typed values.
    WhereOpen,
}

pub struct Values<'a> {
    pub positions: &'a Positions,
    pub parts: Arena<Part>,
    pub unlisted: Unlisted,
    possible: &'a Possible,
    names: &'a Names,
    children: FxHashMap<(PartId, Accessor), PartId>,
}

impl<'a> Values<'a> {
    pub const WHOLE: PartId = Id::new(0);

    pub fn new(positions: &'a Positions, possible: &'a Possible, names: &'a Names) -> Self {
        let mut parts = Arena::default();
        parts.push(Part { position: Positions::ROOT, parent: None, key: None });
        let (unlisted, children) = (Unlisted::WhereOpen, FxHashMap::default());
        Self { positions, parts, unlisted, possible, names, children }
    }

    pub fn position(&self, part: PartId) -> &'a Position {
        &self.positions.all[self.parts[part].position]
    }

    pub fn child(&mut self, part: PartId, step: Accessor) -> PartId {
        *self.children.entry((part, step)).or_insert_with(|| {
            let position = self.positions.child(self.parts[part].position, step);
            self.parts.push(Part { position, parent: Some(part), key: None })
        })
    }

    /// A child that some pattern has reached already.
    pub fn known_child(&self, part: PartId, step: Accessor) -> Option<PartId> {
        self.children.get(&(part, step)).copied()
    }

    /// Whether a value can have this key at a part. Only an annotation can rule out a key that an arm tests for.
    pub fn can_have(&self, part: PartId, key: &Key) -> bool {
        match (self.possible.get(&self.parts[part].position), key) {
            (Some(tags), &Key::Tag(tag)) => {
                tags.binary_search_by(|&own| self.names.compare(own, tag)).is_ok()
            }
            _ => true,
        }
    }

    /// A tag that a value can have at a part, and that is not `tested`. It prefers one that some arm names.
    pub fn other_tag(&self, part: PartId, tested: impl Fn(&Key) -> bool) -> Option<Key> {
        let (id, position) = (self.parts[part].position, self.position(part));
        let mut listed = position.tags().map(|tag| Key::Tag(tag.0));
        let admits_unlisted = match self.unlisted {
            Unlisted::Nowhere => false,
            Unlisted::At(only) => only == id,
            Unlisted::WhereOpen => position.is_open,
        };
        listed.find(|key| !tested(key) && self.can_have(part, key)).or_else(|| match self.possible.get(&id) {
            _ if !admits_unlisted => None,
            Some(tags) => tags.iter().map(|&tag| Key::Tag(tag)).find(|key| !tested(key)),
            None => Some(Key::Unlisted),
        })
    }
}
