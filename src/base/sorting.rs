//! Stable sorting.
//!
//! The standard library compiles its stable sort anew for each place that calls it. That is fast, but the copies take
//! 26 KB of the compressed web page. So for WebAssembly all places share one sort, of indices.

use std::cmp::Ordering;

pub trait StableSort<T> {
    /// The same as `sort_by`.
    fn stable_sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// The same as `sort_by_key`.
    #[inline]
    fn stable_sort_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.stable_sort_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> StableSort<T> for [T] {
    #[inline]
    fn stable_sort_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if !cfg!(target_family = "wasm") {
            return self.sort_by(compare);
        }
        for (place, other) in
            swaps(self.len(), &mut |a, b| compare(&self[a], &self[b])).into_iter().enumerate()
        {
            self.swap(place, other);
        }
    }
}

/// For each place in turn, the place to swap it with, so that the items end up sorted.
fn swaps(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    for place in 0..length {
        // An item from an earlier place has been swapped away, and that place's entry says where to.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

#[test]
fn the_swaps_sort_stably() {
    let mut rng = fastrand::Rng::with_seed(1);
    for length in 0..200 {
        let mut items: Vec<_> = (0..length).map(|index| (rng.u8(..20), index)).collect();
        let mut expected = items.clone();
        expected.sort_by_key(|item| item.0);
        let swaps = swaps(length, &mut |a, b| items[a].0.cmp(&items[b].0));
        swaps.into_iter().enumerate().for_each(|(place, other)| items.swap(place, other));
        assert_eq!(items, expected);
    }
}
