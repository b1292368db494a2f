//! Finds the alternatives of or-patterns that are never taken, as the second `2` in `1 | 2 -> … | 2 | 3 -> …`.
//!
//! An arm is split into one arm for each alternative, and the usual search tells which of those are reached. One search
//! splits the first or-pattern of every arm, the next search the second, and so on.

use smallvec::SmallVec;

use super::Case;
use super::matrix::{Choice, Matrix};
use crate::base::limits::Limit;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::term::Tree;

/// The most or-patterns of one arm that are checked. Each costs a search of the whole match, and people write
/// only two or three in an arm.
const MOST_IN_AN_ARM: usize = 64;

/// An or-pattern, with the alternative that must be taken in each enclosing or-pattern to get to it.
struct Fork {
    pattern: PatternId,
    way: SmallVec<[Choice; 2]>,
}

/// The first or-patterns of an arm, outermost and leftmost first.
fn forks(arm: PatternId, tree: &Tree) -> Vec<Fork> {
    let (mut forks, mut pending) = (Vec::new(), vec![(arm, SmallVec::new())]);
    while forks.len() < MOST_IN_AN_ARM
        && let Some((id, way)) = pending.pop()
    {
        let is_fork = matches!(tree.pattern(id), Pattern::Or(_));
        for part in tree.pattern(id).parts().into_iter().rev() {
            let choice = is_fork.then_some(Choice { fork: id, alternative: part });
            pending.push((part, way.iter().copied().chain(choice).collect()));
        }
        forks.extend(is_fork.then_some(Fork { pattern: id, way }));
    }
    forks
}

impl Matrix<'_> {
    /// Finds the unused alternatives. `reached` says which arms are reached. An arm that is not has its own
    /// warning, and is skipped here.
    pub fn unused_alternatives(&mut self, arms: &[Case], reached: &[bool]) -> Result<Vec<PatternId>, Limit> {
        let tree = self.tree;
        let forks: Vec<Vec<Fork>> = arms
            .iter()
            .zip(reached)
            .map(|(arm, &is_reached)| if is_reached { forks(arm.pattern, tree) } else { Vec::new() })
            .collect();
        let mut unused = Vec::new();
        for turn in 0..forks.iter().map(Vec::len).max().unwrap_or(0) {
            let is_live = |fork: &&Fork| fork.way.iter().all(|own| !unused.contains(&own.alternative));
            let forks: Vec<Option<&Fork>> = forks.iter().map(|own| own.get(turn).filter(is_live)).collect();
            let unguarded =
                arms.iter().zip(&forks).map(|(&arm, fork)| (arm, fork.filter(|_| !arm.is_guarded)));
            let mut found = self.search_split(unguarded)?;
            // An alternative of a guarded arm can hide only the later alternatives of the same arm. So each
            // guarded arm gets a separate search, without its guard.
            for index in (0..arms.len()).filter(|&index| arms[index].is_guarded && forks[index].is_some()) {
                let earlier = arms[..index].iter().map(|&arm| (arm, None));
                found.extend(self.search_split(
                    earlier.chain([(Case { is_guarded: false, ..arms[index] }, forks[index])]),
                )?);
            }
            unused.append(&mut found);
        }
        Ok(unused)
    }

    /// Replaces each arm that comes with a fork by one arm for each alternative, and returns the alternatives
    /// that are not reached.
    fn search_split<'f>(
        &mut self,
        arms: impl Iterator<Item = (Case, Option<&'f Fork>)>,
    ) -> Result<Vec<PatternId>, Limit> {
        let tree = self.tree;
        let all = |fork| {
            tree.pattern(fork).parts().into_iter().map(move |alternative| Choice { fork, alternative })
        };
        // The new arms, and for each the alternative that it is there to test.
        let (mut split, mut tested) = (Vec::new(), Vec::new());
        self.choices.clear();
        for (arm, fork) in arms {
            let mut add = |way: &[Choice], last: Option<Choice>, is_tested: bool| {
                split.push(arm);
                self.choices.push(way.iter().copied().chain(last).collect());
                tested.push(last.filter(|_| is_tested).map(|last| last.alternative));
            };
            if let Some(Fork { pattern, way }) = fork {
                // In `A | B (C | D)`, a value gets to the inner fork only if it does not fit `A`.
                for (depth, &taken) in way.iter().enumerate() {
                    let earlier = all(taken.fork).take_while(|&choice| choice != taken);
                    earlier.for_each(|choice| add(&way[..depth], Some(choice), false));
                }
                all(*pattern).for_each(|choice| add(way, Some(choice), true));
            }
            // The whole arm must still hide values from later arms. If the fork is the outermost one, its
            // alternatives do that already.
            if fork.is_none_or(|fork| !fork.way.is_empty()) {
                add(&[], None, false);
            }
        }
        let mut rows = self.rows(&split)?;
        rows.iter_mut().for_each(|row| row.is_wanted = tested[row.arm].is_some());
        let reached = self.wanted_reached(rows, split.len())?;
        Ok(tested.into_iter().zip(reached).filter(|own| !own.1).filter_map(|own| own.0).collect())
    }
}
