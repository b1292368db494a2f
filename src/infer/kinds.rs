//! Lets the solver be written once for the three kinds: types, fields and rows.
//!
//! `constrain`, `bound` and `extrude` are generic over [`Solve`]. For example, `constrain` on two fields
//! looks in the cache `memos.fields`, and then calls `Solver::fields`.

use super::observer::Observer;
use super::{Memo, Memos, Solved, Solver};
use crate::types::store::{Field, Row, Type};
use crate::types::variable::Sort;
use crate::types::{Level, Polarity};

/// What differs between the three kinds; the rest of the solver is written once.
pub(super) trait Solve: Sort {
    fn memo(memos: &mut Memos) -> &mut Memo<Self>;
    fn solve<O: Observer>(solver: &mut Solver<'_, O>, lhs: Self, rhs: Self) -> Solved;
    /// Extrudes the parts of something that is not a variable, and rebuilds it.
    fn extrude_parts<O: Observer>(
        self,
        solver: &mut Solver<'_, O>,
        polarity: Polarity,
        level: Level,
    ) -> Solved<Self>;
}

macro_rules! solve {
    ($kind:ty, $name:ident, $extrude:ident) => {
        impl Solve for $kind {
            fn memo(memos: &mut Memos) -> &mut Memo<Self> {
                &mut memos.$name
            }

            fn solve<O: Observer>(solver: &mut Solver<'_, O>, lhs: Self, rhs: Self) -> Solved {
                solver.$name(lhs, rhs)
            }

            fn extrude_parts<O: Observer>(
                self,
                solver: &mut Solver<'_, O>,
                polarity: Polarity,
                level: Level,
            ) -> Solved<Self> {
                solver.$extrude(self, polarity, level)
            }
        }
    };
}

solve!(Type, types, extrude_type);
solve!(Field, fields, extrude_field);
solve!(Row, rows, extrude_row);
