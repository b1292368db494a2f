//! One bit for each item of a vector, and the compaction of the vector to its marked items.

use std::collections::TryReserveError;

pub struct Marks {
    /// The items before this one count as marked, and have no bits.
    start: u32,
    bits: Vec<u64>,
    /// For each 64 items, how many before them are marked. `count` fills this in.
    before: Vec<u32>,
}

impl Marks {
    pub fn new(start: u32, end: usize) -> Result<Self, TryReserveError> {
        let (mut bits, mut before, length) = (Vec::new(), Vec::new(), (end - start as usize) / 64 + 1);
        bits.try_reserve_exact(length).and_then(|()| before.try_reserve_exact(length))?;
        bits.resize(length, 0);
        Ok(Self { start, bits, before })
    }

    /// Which of `bits` holds an item's mark, and at which bit.
    #[inline]
    fn locate(&self, index: u32) -> Option<(usize, u32)> {
        index.checked_sub(self.start).map(|index| (index as usize / 64, index % 64))
    }

    #[inline]
    pub fn has(&self, index: u32) -> bool {
        self.locate(index).is_none_or(|(chunk, bit)| self.bits[chunk] >> bit & 1 == 1)
    }

    #[inline]
    pub fn set(&mut self, start: u32, length: u32) {
        let (mut index, end) = (start.max(self.start), start + length);
        while index < end
            && let Some((chunk, bit)) = self.locate(index)
        {
            let count = (end - index).min(64 - bit);
            self.bits[chunk] |= u64::MAX >> (64 - count) << bit;
            index += count;
        }
    }

    /// Removes the last mark that is before an index or among the same 64 items, and gives its item.
    pub fn take_before(&mut self, index: u32) -> Option<u32> {
        let last = self.locate(index)?.0;
        let chunk = self.bits[..=last].iter().rposition(|&bits| bits != 0)?;
        let bit = self.bits[chunk].ilog2();
        self.bits[chunk] &= !(1 << bit);
        Some(self.start + chunk as u32 * 64 + bit)
    }

    /// Ends the marking.
    pub fn count(&mut self) {
        let sums = self
            .bits
            .iter()
            .scan(self.start, |sum, bits| Some(std::mem::replace(sum, *sum + bits.count_ones())));
        self.before.extend(sums);
    }

    /// The index that an item will have once the unmarked ones are gone.
    #[inline]
    pub fn moved(&self, index: u32) -> u32 {
        self.locate(index).map_or(index, |(chunk, bit)| {
            self.before[chunk] + (self.bits[chunk] & ((1 << bit) - 1)).count_ones()
        })
    }

    /// Keeps the marked items, in their order. `change` is given each run of those that have bits, with its old index.
    #[inline]
    pub fn compact<T: Copy>(&self, items: &mut Vec<T>, mut change: impl FnMut(u32, &mut [T])) {
        let mut length = self.start as usize;
        for (first, &(mut bits)) in (self.start..).step_by(64).zip(&self.bits) {
            while bits != 0 {
                let skipped = bits.trailing_zeros();
                let (index, run) = ((first + skipped) as usize, (bits >> skipped).trailing_ones());
                items.copy_within(index..index + run as usize, length);
                change(index as u32, &mut items[length..length + run as usize]);
                (length, bits) = (length + run as usize, bits & !(u64::MAX >> (64 - run) << skipped));
            }
        }
        items.truncate(length);
    }
}
