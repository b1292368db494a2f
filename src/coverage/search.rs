//! Finds which rows of a matrix some value reaches: the value fits the row, and no unguarded row before it.
//!
//! Every question about a match comes down to this one. It is as hard as satisfiability, so the search can take
//! exponential time. Three observations keep it short on the matches that people write.
//!
//! - A row matters only if it is wanted, or if it has no guard and stands before a wanted row. So a guarded arm drops
//!   out as soon as it has been reached, and never multiplies the cases of the arms after it.
//! - Suppose that a part can have a key which no row tests for. A row that does not test that part is then reached with
//!   that key, if it is reached at all, so the other keys are not tried for it. So arms that test different fields do not
//!   multiply either. This is Maranget's default matrix.
//! - The part to split is one that the first wanted row tests. When that row has passed all its tests, the part is taken
//!   from the shortest row that is in its way, so that one key is settled soonest.

use rustc_hash::FxHashSet;

use super::matrix::{Branches, Matrix, Row, merged};
use crate::base::limits::{Limit, deep};

/// The arm of the row that stands for "no arm at all". It comes after every other.
const NO_ARM: usize = usize::MAX;

struct Search<'m, 'a> {
    matrix: &'m mut Matrix<'a>,
    reached: &'m mut [bool],
    has_escaped: bool,
}

impl Matrix<'_> {
    /// For each of so many arms, whether some value reaches it; and last, whether some value gets past them all.
    pub fn reached(&mut self, mut rows: Vec<Row>, arms: usize) -> Result<Vec<bool>, Limit> {
        rows.push(Row::catch_all(arms));
        rows.iter_mut().for_each(|row| row.is_wanted = true);
        self.wanted_reached(rows, arms + 1)
    }

    /// For each of so many arms, whether some value reaches a wanted row of it.
    pub fn wanted_reached(&mut self, rows: Vec<Row>, arms: usize) -> Result<Vec<bool>, Limit> {
        let mut reached = vec![false; arms];
        Search { matrix: self, reached: &mut reached, has_escaped: false }.run(rows)?;
        Ok(reached)
    }

    /// Whether some value is taken by no unguarded row. If so, the keys of that value are left in its parts.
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
        // If there is an untested key, the rows that ignore the part are wanted only under that one.
        let is_wanted_here = |row: &Row| row.is_wanted && untested.is_none();
        let (last_other, mut tried) =
            (others.iter().rfind(|row| is_wanted_here(row)).map(|row| row.arm), FxHashSet::default());
        for (key, own) in &keyed {
            let last = own.iter().rfind(|row| row.is_wanted).map(|row| row.arm).max(last_other);
            // The keys of `A | B` leave the same rows, and one of them is enough.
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

    /// Notes the rows that nothing stands in the way of, and drops the rows that do not matter.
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
