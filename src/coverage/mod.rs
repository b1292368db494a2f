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

mod example;
mod explore;
mod findings;
pub mod positions;
mod values;

use rustc_hash::FxHashMap;

use self::explore::{Case, explore};
use self::findings::{Closing, Missing, Taking};
use self::positions::{PositionId, Positions};
use self::values::Values;
use crate::base::limits::{Fuel, Limit};
use crate::syntax::names::{Label, Names};
use crate::syntax::pattern::PatternId;
use crate::syntax::term::Tree;

pub struct Coverage {
    pub positions: Positions,
    /// A well-typed value that no arm takes.
    pub missing: Option<String>,
    pub unused: Vec<usize>,
    /// For each name at a variant position: the tags there that earlier arms take wholly.
    pub taken: FxHashMap<PatternId, Vec<Label>>,
}

/// Each arm is a pattern, and whether it has a guard.
pub fn cover(
    arms: &[(PatternId, bool)],
    tree: &Tree,
    names: &Names,
    fuel: &mut Fuel,
) -> Result<Coverage, Limit> {
    let mut search = || {
        let mut positions = Positions::of(arms.iter().map(|arm| arm.0), tree, names);
        let cases = cases(arms);
        if positions.variants > 0 {
            let mut closing = Closing::new(&positions);
            explore(&cases, tree, &mut Values::new(&positions), &mut closing, fuel)?;
            let closed: Vec<PositionId> = closing.closed();
            closed.into_iter().for_each(|position| positions.all[position].is_open = false);
        }
        let mut values = Values::new(&positions);
        let mut taking = Taking::new(&cases, tree, names, &mut values, fuel)?;
        explore(&cases, tree, &mut values, &mut taking, fuel)?;
        let (missing, unused, taken) = taking.finish(&values, fuel)?;
        Ok(Coverage { positions, missing, unused, taken })
    };
    search().map_err(of_coverage)
}

/// For some positions, the only tags that a value can have there.
pub type Possible = FxHashMap<PositionId, Vec<Label>>;

/// As [`Coverage::missing`], but among the values whose tags are `possible`.
pub fn missing(
    arms: &[(PatternId, bool)],
    positions: &Positions,
    possible: &Possible,
    tree: &Tree,
    names: &Names,
    fuel: &mut Fuel,
) -> Result<Option<String>, Limit> {
    let mut missing = Missing { tree, names, possible, example: None };
    explore(&cases(arms), tree, &mut Values::new(positions), &mut missing, fuel).map_err(of_coverage)?;
    Ok(missing.example)
}

fn cases(arms: &[(PatternId, bool)]) -> Vec<Case> {
    arms.iter().map(|&(pattern, is_guarded)| Case { pattern, is_guarded }).collect()
}

fn of_coverage(limit: Limit) -> Limit {
    if limit == Limit::SolverWork { Limit::Coverage } else { limit }
}
