//! Disjoint sets of indices.

/// Each set is named by its least member.
#[derive(Debug, Default)]
pub struct UnionFind(smallvec::SmallVec<[u32; 16]>);

impl UnionFind {
    pub fn new(size: usize) -> Self {
        Self((0..size as u32).collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Adds sets of one member, up to this size.
    pub fn grow(&mut self, size: usize) {
        self.0.extend(self.0.len() as u32..size as u32);
    }

    pub fn find(&mut self, mut index: usize) -> usize {
        while self.0[index] as usize != index {
            self.0[index] = self.0[self.0[index] as usize];
            index = self.0[index] as usize;
        }
        index
    }

    pub fn union(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }
}
