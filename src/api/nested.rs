//! The children of a term or a pattern that the caller has built.

use std::fmt;
use std::ops::Deref;

use crate::base::limits::deep;

/// A `Vec` that grows the stack as it is cloned, printed or dropped, since a caller's term may be of any depth.
pub struct Nested<T>(pub Vec<T>);

impl<T> FromIterator<T> for Nested<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

impl<T> Default for Nested<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for Nested<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Clone> Clone for Nested<T> {
    fn clone(&self) -> Self {
        deep(|| Self(self.0.clone()))
    }
}

impl<T: fmt::Debug> fmt::Debug for Nested<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        deep(|| self.0.fmt(f))
    }
}

impl<T> Drop for Nested<T> {
    fn drop(&mut self) {
        deep(|| self.0.clear());
    }
}
