//! Makes traces match the paper's figure, which writes a record's expansions into it before it becomes a
//! bound.
//!
//! ```text
//! constrain {y: int; ρ} ≤ β
//!   constrain {x: θ1, y: int; ρ1} ≤ β        // ρ was expanded
//! ```
//!
//! No type depends on this step, since any code that reads a bound follows its expansions anyway. So it is
//! skipped unless a trace or a derivation is being made. (`Solver::rows` also rereads two rows after it has
//! expanded one, with the same note in a trace. That is a part of the algorithm, and is never skipped.)

use super::kinds::Solve;
use super::observer::Observer;
use super::{Solved, Solver};
use crate::base::shortcuts::Shortcut;
use crate::types::any::Any;
use crate::types::store::TypeTerm;
use crate::types::variable::Sort;

impl<O: Observer> Solver<'_, O> {
    /// Both sides of a constraint with their expansions written in. Returns `None` if that changes neither
    /// side.
    #[inline]
    pub(super) fn reread<K: Solve>(&mut self, lhs: K, rhs: K) -> Solved<Option<(K, K)>> {
        if self.shortcuts.has(Shortcut::Unexpanded) {
            return Ok(None);
        }
        Ok(Some((self.reread_side(lhs)?, self.reread_side(rhs)?)).filter(|&read| read != (lhs, rhs)))
    }

    fn reread_side<K: Solve>(&mut self, bound: K) -> Solved<K> {
        let Any::Type(ty) = bound.any() else { return Ok(bound) };
        let mut last = self.memos.reread.get(&ty).copied().unwrap_or(ty);
        if let TypeTerm::Row(shape, row) = self.store[last]
            && !self.store.is_flat(row)
        {
            let row = self.read(row)?;
            last = self.store.make(TypeTerm::Row(shape, row));
            self.memos.reread.insert(ty, last);
        }
        Ok(K::of(last.any()).unwrap_or(bound))
    }
}
