//! Works out which values the arms of a match take. It needs only the patterns, and `infer::patterns` builds
//! the match's type from its answers.
//!
//! It answers four questions:
//!
//! - Is the match exhaustive? If not, which value is missing?
//! - Which arms, and which alternatives of or-patterns, are never taken?
//! - Which [positions] are *open*, so that they accept tags that no arm names?
//! - Which tags can a name not hold, because earlier arms always take them?
//!
//! Below, the first part of the pair is closed, since `(Other, L)` would have no arm. So is the second part,
//! because of `(R, Other)`. In the second function the last arm takes those values, so both parts are open:
//! `[; ⊤]` accepts any tag.
//!
//! ```repl
//! > function (L, _) -> 1 | (R, L) -> 2 | (R, R) -> 3
//! - : [`L: ⊤, `R: ⊤] * [`L: ⊤, `R: ⊤] -> int
//! > function (L, _) -> 1 | (R, L) -> 2 | _ -> 3
//! - : [; ⊤] * [; ⊤] -> int
//! ```
//!
//! All four come down to one [search] in a [matrix] of patterns. The rules are in `docs/language.md`. They
//! follow Garrigue, *Typing deep pattern-matching in presence of polymorphic variants*, and Maranget,
//! *Warnings for pattern matching*.

mod alternatives;
mod example;
mod findings;
mod matrix;
pub mod positions;
mod search;
mod values;

use rustc_hash::FxHashMap;

use self::example::example;
use self::findings::Taken;
use self::matrix::Matrix;
use self::positions::{PositionId, Positions};
use self::values::{Unlisted, Values};
use crate::base::limits::{Fuel, Limit};
use crate::syntax::names::{Label, Names};
use crate::syntax::pattern::PatternId;
use crate::syntax::term::Tree;

/// The steps that the search for unused alternatives may take for each pattern, with a head start of 1,000 patterns. That
/// is ample for matches that people write, and keeps the search linear in a generated one.
const ALTERNATIVE_STEPS: u64 = 100;

/// What the check needs to know of one arm.
#[derive(Clone, Copy)]
pub struct Case {
    pub pattern: PatternId,
    /// Whether the arm has a `when`. Such an arm may fail, so it hides no value from later arms.
    pub is_guarded: bool,
}

pub struct Coverage {
    pub positions: Positions,
    /// Whether some well-typed value has no arm. [`missing`] gives one.
    pub is_partial: bool,
    /// The arms that are never taken.
    pub unused: Vec<usize>,
    /// The alternatives that are never taken, in arms that are not wholly unused.
    pub unused_alternatives: Vec<PatternId>,
    pub taken: Taken,
}

/// For some positions, the only tags that a value can have there, sorted by their spelling.
pub type Possible = FxHashMap<PositionId, Vec<Label>>;

/// Answers the four questions for one match.
pub fn analyse(arms: &[Case], tree: &Tree, names: &Names, fuel: &mut Fuel) -> Result<Coverage, Limit> {
    let mut search = || {
        let (mut positions, any) =
            (Positions::of(arms.iter().map(|arm| arm.pattern), tree, names), Possible::default());
        if positions.variants > 0 {
            let mut matrix = Matrix::new(tree, Values::new(&positions, &any, names), fuel);
            let mut rows = matrix.rows(arms)?;
            rows.retain(|row| !row.is_guarded);
            matrix.closed(&rows)?.into_iter().for_each(|position| positions.all[position].is_open = false);
        }
        let mut matrix = Matrix::new(tree, Values::new(&positions, &any, names), fuel);
        let rows = matrix.rows(arms)?;
        let (taken, reached) = (matrix.taken(&rows, arms)?, matrix.reached(rows, arms.len())?);
        let unused = (0..arms.len()).filter(|&arm| !reached[arm]).collect();
        let mut unused_alternatives = Vec::new();
        if positions.has_alternatives {
            // This search only gives warnings. So it has separate fuel, and running out of that is not an
            // error.
            let fuel = &mut fuel.spare(ALTERNATIVE_STEPS * (1_000 + positions.patterns as u64));
            let mut matrix = Matrix::new(tree, Values::new(&positions, &any, names), fuel);
            unused_alternatives = matrix.unused_alternatives(arms, &reached).unwrap_or_default();
        }
        Ok(Coverage { positions, is_partial: reached[arms.len()], unused, unused_alternatives, taken })
    };
    search().map_err(of_coverage)
}

/// A value that no arm takes.
pub struct Missing {
    pub example: String,
    /// Whether it has a tag that no arm names.
    pub has_unlisted_tag: bool,
}

/// Finds a well-typed value that no arm takes, and whose tags are among the `possible` ones. It prefers a
/// value whose tags all appear in the arms.
pub fn missing(
    arms: &[Case],
    positions: &Positions,
    possible: &Possible,
    tree: &Tree,
    names: &Names,
    fuel: &mut Fuel,
) -> Result<Option<Missing>, Limit> {
    let mut matrix = Matrix::new(tree, Values::new(positions, possible, names), fuel);
    let rows = matrix.rows(arms).map_err(of_coverage)?;
    for unlisted in [Unlisted::Nowhere, Unlisted::WhereOpen] {
        matrix.values.unlisted = unlisted;
        if matrix.escapes(rows.clone()).map_err(of_coverage)? {
            let example = example(&mut matrix.values, tree, names);
            return Ok(Some(Missing { example, has_unlisted_tag: matches!(unlisted, Unlisted::WhereOpen) }));
        }
    }
    Ok(None)
}

fn of_coverage(limit: Limit) -> Limit {
    if limit == Limit::SolverWork { Limit::Coverage } else { limit }
}
