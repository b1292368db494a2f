//! Lets the solver be written once for types, fields and rows.

use super::observer::Observer;
use super::{Memo, Memos, Solved, Solver};
use crate::types::store::{Field, Row, Type};
use crate::types::variable::Sort;
use crate::types::{Level, Polarity};

/// What differs between the three kinds; the rest of the solver is written once.
pub(super) trait Solve: Sort {
    fn memo(memos: &mut Memos) -> &mut Memo<Self>;
    fn solve<O: Observer>(solver: &mut Solver<'_, O>, lhs: Self, rhs: Self) -> Solved;
    /// Extrudes what is not a variable.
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
