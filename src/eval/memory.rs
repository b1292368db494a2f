//! When to collect garbage, and how evaluation is held to its memory limit.
//!
//! The heap, the strings and the machine's stack are three vectors. Their sizes are all counted, and room in them
//! is reserved ahead of time, so that a system with less memory than the limit gives an error and no abort.

use std::collections::TryReserveError;

use super::collect::Extent;
use super::heap::Value;
use super::machine::{Failure, Machine, fail};
use super::primitives::Trouble;

/// The most live data that one evaluation may hold.
pub const MOST_BYTES: usize = 640 << 20;
/// An evaluation may hold this much garbage besides. Less would make full collections near the limit too frequent.
const MOST_GARBAGE: usize = MOST_BYTES / 16;
/// How much is allocated between two collections, unless the stack is deep. This much fits the processor's cache.
const LEAST_ROOM: usize = 512 << 10;
/// What is reserved beyond the planned room, for what is allocated between two looks at the sizes.
const SLACK: usize = 256 << 10;
/// Allocating this many bytes counts as a step, so that no step takes long.
const BYTES_A_STEP: usize = 1024;

/// Makes sure that a vector has room for so many more bytes. It grows by an eighth at a time, because doubling could
/// ask the system for twice the limit.
fn reserve<T>(vector: &mut Vec<T>, more: usize) -> Result<(), TryReserveError> {
    let items = (more + SLACK) / size_of::<T>();
    if vector.capacity() - vector.len() >= items {
        Ok(())
    } else {
        vector.try_reserve_exact(items + vector.len() / 8)
    }
}

/// Gives back to the system the pages that a large vector no longer uses.
fn release<T>(vector: &mut Vec<T>) {
    if (vector.capacity() - vector.len()) * size_of::<T>() > 16 * LEAST_ROOM {
        vector.shrink_to_fit();
    }
}

impl Machine<'_> {
    /// All the memory that the evaluation takes now.
    pub fn bytes(&self) -> usize {
        self.heap.bytes() + size_of_val(&self.stack[..]) + size_of_val(&self.held[..]) + self.printed
    }

    /// Collects garbage, so that there is room to go on and for a string of `wanted` bytes. Then it tries the
    /// thunks that have piled up.
    #[cold]
    pub fn make_room(&mut self, wanted: usize) -> Result<(), Failure> {
        let old = self.bytes() - self.heap.young_bytes();
        // While the heap is small, a full collection costs little more than a young one.
        let is_full = old + wanted >= self.heap.full_threshold || old < LEAST_ROOM;
        let extent = if is_full { Extent::All } else { Extent::Young };
        self.collect(extent, wanted)?;
        // The collections between trials leave no room for the string.
        if self.speculate(extent)? && wanted > 0 {
            self.collect(Extent::Young, wanted)?;
        }
        // Thunks that are being tried stay young if they can, so that a young collection frees them afterwards.
        if !self.speculation.is_in_trial() || self.heap.young_bytes() > 8 * LEAST_ROOM {
            self.heap.promote();
        }
        Ok(())
    }

    pub fn collect(&mut self, extent: Extent, wanted: usize) -> Result<(), Failure> {
        let before = self.bytes();
        let Self { code, heap, stack, held, speculation, .. } = self;
        let collected = heap.collect(extent, code, |visitor| {
            held.iter_mut().for_each(|value| visitor.value(value));
            stack.iter_mut().for_each(|frame| frame.visit(code, visitor));
            speculation.visit(visitor);
        });
        let (after, ceiling) = (self.bytes(), self.speculation.ceiling());
        let live = after + wanted;
        if extent == Extent::All {
            release(&mut self.heap.words);
            release(&mut self.heap.characters);
            release(&mut self.stack);
            release(&mut self.held);
            // A full collection takes time in proportion to what is live, so the wait for the next must grow with that.
            self.heap.full_threshold = (live + live / 2).min(ceiling + MOST_GARBAGE / 2);
            if live > ceiling {
                return fail(Trouble::Memory, None);
            }
        }
        // Even a young collection visits the stack, the roots and all that is young, so the room grows with those.
        let visited =
            after - self.heap.bytes() + self.heap.young_bytes() + self.heap.roots.len() * size_of::<Value>();
        let room = visited.min((ceiling + MOST_GARBAGE).saturating_sub(live)).max(LEAST_ROOM);
        self.heap.threshold = self.heap.bytes() + wanted + room;
        collected
            .and_then(|()| reserve(&mut self.heap.words, room))
            .and_then(|()| reserve(&mut self.heap.characters, room + wanted))
            .or_else(|_| fail(Trouble::SystemMemory, None))?;
        self.tick(((before - after) / BYTES_A_STEP) as u64)
    }

    /// The stack can grow with no allocation on the heap, so this is called every so many steps.
    pub fn watch_stack(&mut self) -> Result<(), Failure> {
        if self.bytes() > self.speculation.ceiling() + MOST_GARBAGE + LEAST_ROOM {
            self.heap.demand_full_collection();
        }
        reserve(&mut self.stack, 0)
            .and_then(|()| reserve(&mut self.held, 0))
            .or_else(|_| fail(Trouble::SystemMemory, None))
    }
}
