//! Which values the arms of a match take. This needs no types; `infer::patterns` reads its types off the answer.
//!
//! ```text
//! match v with          position   shape              open?
//! | (`L, _) -> …        v          a pair
//! | (`R, `L) -> …       v.1        `L or `R           no: (`Other, `L) has no arm
//! | (`R, `R) -> …       v.2        `L or `R           no: (`R, `Other) has no arm
//! ```
//!
//! The rules are in `docs/language.md`. They follow Garrigue, *Typing deep pattern-matching in presence of
//! polymorphic variants*, and Maranget, *Warnings for pattern matching*.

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

pub struct Coverage {
    pub positions: Positions,
    /// Whether some well-typed value has no arm. [`missing`] gives one.
    pub is_partial: bool,
    /// The arms that are never taken.
    pub unused: Vec<usize>,
    /// The alternatives that are never taken, in the other arms.
    pub unused_alternatives: Vec<PatternId>,
    pub taken: Taken,
}

/// For some positions, the only tags that a value can have there, sorted by their spelling.
pub type Possible = FxHashMap<PositionId, Vec<Label>>;

/// Each arm is a pattern, and whether it has a guard.
pub fn cover(
    arms: &[(PatternId, bool)],
    tree: &Tree,
    names: &Names,
    fuel: &mut Fuel,
) -> Result<Coverage, Limit> {
    let mut search = || {
        let (mut positions, any) =
            (Positions::of(arms.iter().map(|arm| arm.0), tree, names), Possible::default());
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
            // This only gives warnings, so it has fuel of its own, and gives none if that runs out.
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

/// A well-typed value that no arm takes, among those whose tags are `possible`. One with listed tags is preferred.
pub fn missing(
    arms: &[(PatternId, bool)],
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
