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
/// With garbage it may take this much more. Less would make full collections near the limit too frequent.
const MOST_GARBAGE: usize = MOST_BYTES / 16;
/// How much is allocated between two collections, unless the stack is deep. This much fits the processor's cache.
const LEAST_ROOM: usize = 512 << 10;
/// What is reserved beyond the planned room, for what is allocated between two looks at the sizes.
const SLACK: usize = 256 << 10;
/// Allocating this many bytes counts as a step, so that no step takes long.
const BYTES_A_STEP: usize = 1024;

/// Gives a vector room for so many more bytes. After a full collection, the pages that a large one no longer uses go
/// back to the system.
fn fit<T>(vector: &mut Vec<T>, more: usize, extent: Extent) -> Result<(), TryReserveError> {
    if extent == Extent::All && (vector.capacity() - vector.len()) * size_of::<T>() > 16 * LEAST_ROOM {
        vector.shrink_to_fit();
    }
    let items = (more + SLACK) / size_of::<T>();
    if vector.capacity() - vector.len() >= items {
        return Ok(());
    }
    // It grows by an eighth, not by doubling, which could ask the system for twice the limit.
    vector.try_reserve_exact(items + vector.len() / 8)
}

impl Machine<'_> {
    /// All the memory that the evaluation takes now.
    pub fn bytes(&self) -> usize {
        self.heap.bytes() + size_of_val(&self.stack[..]) + size_of_val(&self.held[..]) + self.printed
    }

    /// Collects garbage, so that there is room for a string of `wanted` bytes and more.
    pub fn make_room(&mut self, wanted: usize) -> Result<Extent, Failure> {
        let old = self.bytes() - size_of_val(&self.heap.words[self.heap.young.0.0 as usize..]);
        // While the heap is small, a full collection costs little more, and it finds thunks that pile up sooner.
        let is_due = old + wanted >= self.heap.full_threshold || old < LEAST_ROOM;
        let extent = if is_due { Extent::All } else { Extent::Young };
        self.collect(extent, wanted).map(|()| extent)
    }

    #[cold]
    pub fn collect(&mut self, extent: Extent, wanted: usize) -> Result<(), Failure> {
        let (before, Self { code, heap, stack, held, speculation, .. }) = (self.bytes(), &mut *self);
        let collected = heap.collect(extent, code, |visitor| {
            held.iter_mut().for_each(|value| visitor.value(value));
            stack.iter_mut().for_each(|frame| frame.visit(code, visitor));
            speculation.visit(visitor);
        });
        let (after, ceiling) = (self.bytes(), self.speculation.ceiling());
        let live = after + wanted;
        if extent == Extent::All {
            // A collection takes time in proportion to what it keeps, so the wait for the next must grow with that.
            self.heap.full_threshold = (live + live / 2).min(ceiling + MOST_GARBAGE / 2);
            if live > ceiling {
                return fail(Trouble::Memory, None);
            }
        }
        // Likewise, every collection visits the whole stack and all the roots.
        let visited = after - self.heap.bytes() + self.heap.roots.len() * size_of::<Value>();
        let room = visited.min((ceiling + MOST_GARBAGE).saturating_sub(live)).max(LEAST_ROOM);
        self.heap.threshold = self.heap.bytes() + wanted + room;
        let reserved = collected
            .and_then(|()| fit(&mut self.heap.words, room, extent))
            .and_then(|()| fit(&mut self.heap.characters, room + wanted, extent))
            .and_then(|()| fit(&mut self.stack, 0, extent))
            .and_then(|()| fit(&mut self.held, 0, extent));
        reserved.or_else(|_| fail(Trouble::SystemMemory, None))?;
        self.tick(((before - after) / BYTES_A_STEP) as u64)
    }

    /// The stack can grow with no allocation on the heap, so this is called every so many steps.
    pub fn watch_stack(&mut self) -> Result<(), Failure> {
        if self.bytes() > self.speculation.ceiling() + MOST_GARBAGE + LEAST_ROOM {
            (self.heap.threshold, self.heap.full_threshold) = (0, 0);
        }
        let reserved =
            fit(&mut self.stack, 0, Extent::Young).and_then(|()| fit(&mut self.held, 0, Extent::Young));
        reserved.or_else(|_| fail(Trouble::SystemMemory, None))
    }
}
