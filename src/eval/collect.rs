//! The garbage collector. It marks what is live, and slides that to the start of the heap.
//!
//! Sliding needs no second copy of the heap, so the memory limit is close to what the process really takes. It also
//! keeps words in the order of their allocation, which [`super::speculate`] relies on. A pointer knows the size of
//! its block, so blocks need no headers.
//!
//! What has survived a collection is *old*, and most collections leave it alone. The program writes to an old word
//! only when it updates a thunk, so only such words can point at young ones. The heap keeps a list of them.

use std::collections::TryReserveError;

use rustc_hash::FxHashSet;

use super::code::Code;
use super::heap::{Address, Env, Heap, Text, Value};
use super::marks::Marks;
use super::uses::Uses;

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Young,
    All,
}

/// The most words that wait on the marker's stack. Any more wait in a table of bits, which is slower to search but
/// has a fixed size. Only deeply nested data with several pointers at each level gets that far.
const MOST_PENDING: usize = 1 << 16;
/// A string of this length is marked only once, however many words point at it. A shorter one is quicker to mark
/// again than to look up.
const LONG_TEXT: u32 = 4096;

/// A collection visits every pointer exactly twice: `Marker` marks its target, and then `Mover` rewrites it.
pub trait Visitor {
    fn block(&mut self, start: &mut Address, length: u32);
    fn env(&mut self, env: &mut Env, uses: Uses);
    fn text(&mut self, text: &mut Text);
    fn value(&mut self, value: &mut Value);
    /// A place between two words, which keeps nothing alive.
    fn boundary(&mut self, _: &mut Address) {}
}

#[inline]
fn visit_pointers(value: &mut Value, code: &Code, visitor: &mut impl Visitor) {
    match value {
        Value::Closure(body, env) => visitor.env(env, code.uses[body.index()].whole.outside(1)),
        Value::Delayed(node, env) => visitor.env(env, code.uses[node.index()].whole),
        Value::Record(start, length, _) => visitor.block(start, 2 * *length),
        Value::Tuple(start, length) => visitor.block(start, *length),
        Value::Cons(start) => visitor.block(start, 2),
        Value::Tagged(_, cell, _)
        | Value::Thunk(cell)
        | Value::Part(_, cell)
        | Value::Field(_, cell)
        | Value::Failed(_, cell) => visitor.block(cell, 1),
        Value::Str(text) => visitor.text(text),
        // Whoever holds an environment follows its links, as far as the names that it uses.
        Value::Link { .. } => {}
        Value::Int(_)
        | Value::Float(_)
        | Value::Bool(_)
        | Value::Char(_)
        | Value::Nil
        | Value::Running
        | Value::Label(_) => {}
    }
}

impl Heap {
    /// `outside` must show the visitor every pointer that is held outside the heap. If the system has no memory
    /// for the marks, nothing changes.
    pub fn collect(
        &mut self,
        extent: Extent,
        code: &Code,
        mut outside: impl FnMut(&mut dyn Visitor),
    ) -> Result<(), TryReserveError> {
        let (start, first_character) = if extent == Extent::Young { self.young } else { (Address(0), 0) };
        let marks = || Marks::new(start.0, self.words.len());
        let characters = Marks::new(first_character, self.characters.len())?;
        let found = Found { kept: marks()?, traced: marks()?, characters };
        let overflow = marks()?;
        let mut roots = std::mem::take(&mut self.roots);
        let mut updated = std::mem::take(&mut self.updated);
        updated.retain(|_| extent == Extent::Young);
        // Rewriting a pointer twice would corrupt it.
        updated.sort_unstable();
        updated.dedup();

        let (pending, has_overflowed, long_texts) = Default::default();
        let mut marker = Marker { heap: self, code, found, pending, overflow, has_overflowed, long_texts };
        marker.block(&mut { Env::EMPTY.0 }, 2);
        for &cell in &updated {
            marker.pending.push(cell);
            marker.follow_pending();
        }
        roots.iter_mut().for_each(|root| marker.value(root));
        outside(&mut marker);
        marker.finish();

        let mut found = marker.found;
        found.kept.count();
        found.characters.count();
        let mover = &mut Mover { code, found: &found };
        roots.iter_mut().for_each(|root| mover.value(root));
        outside(mover);
        updated.iter().for_each(|&cell| mover.value(&mut self[cell]));
        found.characters.compact(&mut self.characters, |_, _| {});
        found.kept.compact(&mut self.words, |first, run| {
            for (index, word) in (first..).zip(run) {
                match word {
                    Value::Link { parent, skip, .. } => {
                        [parent, skip].into_iter().for_each(|env| mover.env(env, Uses::ALL))
                    }
                    _ if found.traced.has(index) => mover.value(word),
                    _ => *word = Value::Nil,
                }
            }
        });
        (self.roots, self.updated) = (roots, updated);
        if extent == Extent::All {
            self.promote();
        }
        Ok(())
    }

    /// Makes all that is in the heap old.
    pub fn promote(&mut self) {
        self.young = (self.end(), self.characters.len() as u32);
        self.updated.clear();
    }
}

struct Found {
    /// The words that stay.
    kept: Marks,
    /// The kept words whose pointers are followed. An environment's slot for a name that no code uses is kept, so
    /// that distances stay right, but is not traced. A traced `Link` means that all names from there outwards are.
    traced: Marks,
    characters: Marks,
}

struct Marker<'a> {
    heap: &'a mut Heap,
    code: &'a Code,
    found: Found,
    /// The traced words whose pointers have not been followed yet.
    pending: Vec<Address>,
    /// Likewise, for those that `pending` had no room for.
    overflow: Marks,
    has_overflowed: bool,
    long_texts: FxHashSet<Text>,
}

impl Marker<'_> {
    fn follow_pending(&mut self) {
        while let Some(address) = self.pending.pop() {
            let mut word = self.heap.direct(self.heap[address]);
            visit_pointers(&mut word, self.code, self);
            self.heap[address] = word;
        }
    }

    /// Most pointers lead to older words, so the overflow is swept from the newest down.
    fn finish(&mut self) {
        self.follow_pending();
        while std::mem::take(&mut self.has_overflowed) {
            let mut index = self.heap.end().0;
            while let Some(next) = self.overflow.take_before(index) {
                index = next;
                self.pending.push(Address(next));
                self.follow_pending();
            }
        }
    }
}

impl Visitor for Marker<'_> {
    /// The last word is followed last, so a long list leaves few words pending.
    #[inline]
    fn block(&mut self, start: &mut Address, length: u32) {
        if length == 0 || self.found.traced.has(start.0) {
            return;
        }
        self.found.kept.set(start.0, length);
        self.found.traced.set(start.0, length);
        if self.pending.len() + length as usize <= MOST_PENDING {
            self.pending.extend((0..length).rev().map(|index| start.plus(index)));
        } else {
            self.overflow.set(start.0, length);
            self.has_overflowed = true;
        }
    }

    #[inline]
    fn env(&mut self, env: &mut Env, mut uses: Uses) {
        if uses == Uses::NONE {
            *env = Env::EMPTY;
        }
        let mut cell = env.0;
        while uses != Uses::NONE && !self.found.traced.has(cell.0 + 1) {
            self.found.kept.set(cell.0, 2);
            self.found.traced.set(cell.0 + 1, u32::from(uses == Uses::ALL));
            if uses.has_innermost() {
                self.block(&mut cell, 1);
            }
            (cell, uses) = (self.heap.outer(Env(cell), 1).0, uses.outside(1));
        }
    }

    fn text(&mut self, text: &mut Text) {
        if text.length < LONG_TEXT || self.long_texts.insert(*text) {
            self.found.characters.set(text.start, text.length);
        }
    }

    fn value(&mut self, value: &mut Value) {
        *value = self.heap.direct(*value);
        visit_pointers(value, self.code, self);
        self.follow_pending();
    }
}

struct Mover<'a> {
    code: &'a Code,
    found: &'a Found,
}

impl Visitor for Mover<'_> {
    #[inline]
    fn block(&mut self, start: &mut Address, _: u32) {
        self.boundary(start);
    }

    /// A link to names that nothing uses leads to the empty environment from now on.
    #[inline]
    fn env(&mut self, env: &mut Env, _: Uses) {
        *env = if self.found.kept.has(env.0.0) {
            Env(Address(self.found.kept.moved(env.0.0)))
        } else {
            Env::EMPTY
        };
    }

    fn text(&mut self, text: &mut Text) {
        text.start = self.found.characters.moved(text.start);
    }

    #[inline]
    fn value(&mut self, value: &mut Value) {
        visit_pointers(value, self.code, self);
    }

    #[inline]
    fn boundary(&mut self, address: &mut Address) {
        address.0 = self.found.kept.moved(address.0);
    }
}
