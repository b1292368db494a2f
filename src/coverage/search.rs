//! Finds out which rows of a matrix are *reached*. A row is reached if some value matches it, and matches no
//! unguarded row before it.
//!
//! In `function A -> 1 | _ -> 2 | B -> 3`, the first two rows are reached and the third is not. Every other
//! question about a match is put in these terms. For example, a match is exhaustive if a catch-all row added
//! at its end is not reached. The rows that the caller asks about are called *wanted*.
//!
//! The problem is as hard as satisfiability, so the search can take exponential time. Three rules keep it
//! short on the matches that people write.
//!
//! - A row matters only if it is wanted, or if it has no guard and comes before a wanted row. So a guarded
//!   arm is dropped as soon as it is known to be reached, and does not multiply the cases of later arms.
//! - Suppose that a part can have a key which no row tests for. If a row that ignores this part is reached at
//!   all, it is reached with that key, so the other keys are not tried for it. Then arms that test different
//!   fields do not multiply either. This is Maranget's default matrix.
//! - The search splits at a part that the first wanted row tests. Once that row has no tests left, it splits
//!   at a part of the shortest earlier row, which is the quickest to settle.

use rustc_hash::FxHashSet;

use super::matrix::{Branches, Matrix, Row, merged};
use crate::base::limits::{Limit, deep};

/// The arm number of the catch-all row that [`Matrix::escapes`] adds.
const NO_ARM: usize = usize::MAX;

struct Search<'m, 'a> {
    matrix: &'m mut Matrix<'a>,
    reached: &'m mut [bool],
    has_escaped: bool,
}

impl Matrix<'_> {
    /// Whether each arm is reached. The result has one more entry at the end, which is `true` if some value
    /// matches no arm.
    pub fn reached(&mut self, mut rows: Vec<Row>, arms: usize) -> Result<Vec<bool>, Limit> {
        rows.push(Row::catch_all(arms));
        rows.iter_mut().for_each(|row| row.is_wanted = true);
        self.wanted_reached(rows, arms + 1)
    }

    /// For each arm, whether one of its wanted rows is reached.
    pub fn wanted_reached(&mut self, rows: Vec<Row>, arms: usize) -> Result<Vec<bool>, Limit> {
        let mut reached = vec![false; arms];
        Search { matrix: self, reached: &mut reached, has_escaped: false }.run(rows)?;
        Ok(reached)
    }

    /// Whether some value matches no unguarded row. If so, that value is left in `values.parts`, for
    /// [`super::example`].
    pub fn escapes(&mut self, mut rows: Vec<Row>) -> Result<bool, Limit> {
        rows.push(Row::catch_all(NO_ARM));
        let mut search = Search { matrix: self, reached: &mut [], has_escaped: false };
        search.run(rows)?;
        Ok(search.has_escaped)
    }
}

impl Search<'_, '_> {
    fn run(&mut self, mut rows: Vec<Row>) -> Result<(), Limit> {
        self.matrix.fuel.burn(1 + rows.len() / 8)?;
        self.trim(&mut rows);
        let Some(first) = rows.iter().position(|row| row.is_wanted) else { return Ok(()) };
        let (earlier, wanted) = (&rows[..first], &rows[first]);
        let shortest = || earlier.iter().min_by_key(|row| row.tests.len());
        let Some(part) = wanted.tests.last().or_else(|| shortest()?.tests.last()).map(|test| test.part)
        else {
            return Ok(());
        };
        let Branches { keyed, others, untested, .. } = self.matrix.split(rows, part)?;
        if keyed.is_empty() {
            return deep(|| self.run(others));
        }
        // If some key is untested, a row that ignores this part need only be looked for under that key.
        let is_wanted_here = |row: &Row| row.is_wanted && untested.is_none();
        let (last_other, mut tried) =
            (others.iter().rfind(|row| is_wanted_here(row)).map(|row| row.arm), FxHashSet::default());
        for (key, own) in &keyed {
            let last = own.iter().rfind(|row| row.is_wanted).map(|row| row.arm).max(last_other);
            // The keys of `A | B` leave the same rows, so only one of them needs to be searched.
            if let Some(last) = last
                && !self.has_escaped
                && self.matrix.values.can_have(part, key)
                && tried.insert(own)
            {
                let before = others.iter().take_while(|row| row.arm <= last);
                self.matrix.values.parts[part].key = Some(key.clone());
                deep(|| {
                    self.run(merged(
                        own,
                        before.map(|row| Row { is_wanted: is_wanted_here(row), ..row.clone() }),
                    ))
                })?;
            }
        }
        if untested.is_some() {
            self.matrix.values.parts[part].key = untested;
            deep(|| self.run(others))?;
        }
        if !self.has_escaped {
            self.matrix.values.parts[part].key = None;
        }
        Ok(())
    }

    /// Marks a wanted row as reached if no unguarded row comes before it, and drops the rows that no longer
    /// matter.
    fn trim(&mut self, rows: &mut Vec<Row>) {
        rows.truncate(rows.iter().position(Row::is_final).map_or(rows.len(), |index| index + 1));
        let mut is_in_front = true;
        rows.retain_mut(|row| {
            let reached = self.reached.get_mut(row.arm).unwrap_or(&mut self.has_escaped);
            if row.is_wanted {
                *reached |= is_in_front;
                row.is_wanted = !*reached;
            }
            is_in_front &= row.is_guarded;
            row.is_wanted || !row.is_guarded
        });
        rows.truncate(rows.iter().rposition(|row| row.is_wanted).map_or(0, |index| index + 1));
    }
}
