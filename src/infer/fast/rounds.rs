//! Solves a large statement in rounds.
//!
//! The paper's solver follows each new bound to the end before it looks at the next. Take a `let rec` of n
//! functions that pass a record to one another. The solver carries n lower bounds through n variables to n
//! upper bounds, and only the last call shows that all those variables were equal. So in a large statement a
//! new bound is not added at once: it *waits*. A round then does two things:
//!
//! 1. It collapses each cycle of variables, counting the waiting constraints too ([`super::cycles`]).
//! 2. It adds the waiting bounds, in a way that avoids comparing many lower bounds with many upper bounds
//!    ([`super::crowds`]).
//!
//! Adding a bound replays other bounds and splits constructors as usual, and the bounds that result wait for
//! the next round. So the solver goes through a type layer by layer, and usually knows the cycles of one
//! layer before it enters the next.
//!
//! The solver's invariant holds only when nothing is waiting: then each lower bound of a variable is below
//! each of its upper bounds, directly or through a hub. So generalisation begins with [`Solver::settle`].

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::LONG_LIST;
use super::crowds::Form;
use super::cycles::Collapsed;
use crate::base::shortcuts::Shortcut;
use crate::base::sorting::StableSort;
use crate::infer::kinds::Solve;
use crate::infer::observer::{Event, Observer};
use crate::infer::{Solved, Solver};
use crate::types::store::{Field, Row, Type};
use crate::types::variable::{Sort, Var};
use crate::types::{Level, Polarity};

/// What the fast path remembers about one kind.
#[derive(Debug)]
pub struct Rounds<K> {
    /// The waiting constraints, grouped by the level of their deeper side.
    pub(super) waiting: BTreeMap<Level, Vec<(K, K)>>,
    pub(super) collapsed: Collapsed,
    pub(super) hubs: FxHashMap<(Var<K>, Form), K>,
}

/// The order within a round. Lower bounds come first, as they decide which variables are crowded.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    /// With the variable's index.
    LowerBound(u32),
    TwoVariables,
    UpperBound(u32, Option<Form>),
    /// A row variable in it has been expanded while it waited, so it is no longer a bound.
    Expanded,
}

impl<K> Default for Rounds<K> {
    fn default() -> Self {
        let (waiting, collapsed, hubs) = Default::default();
        Self { waiting, collapsed, hubs }
    }
}

impl<K> Rounds<K> {
    #[inline]
    pub fn clear(&mut self) {
        if self.collapsed.has_searched() || !self.waiting.is_empty() || !self.hubs.is_empty() {
            *self = Self::default();
        }
    }
}

impl<O: Observer> Solver<'_, O> {
    /// Handles `lhs ≤ rhs` by a shortcut, if one applies. Returns `false` if the caller must use the paper's
    /// rule.
    #[inline]
    pub(in crate::infer) fn fast_path<K: Solve>(&mut self, lhs: K, rhs: K) -> Solved<bool> {
        if lhs.as_var(self.store).is_none() && rhs.as_var(self.store).is_none() {
            return self.unfold(lhs, rhs);
        } else if self.fast.is_in_rounds {
            self.report(Event::Wait(lhs.any(), rhs.any()));
            self.wait(lhs, rhs);
            return Ok(true);
        }
        let is_long = |side: K, polarity| {
            side.as_var(self.store).is_some_and(|var| self.store[var].bounds(polarity).len() >= LONG_LIST)
        };
        if is_long(lhs, Polarity::Negative) || is_long(rhs, Polarity::Positive) {
            self.fast.bounds += 1;
            self.begin_rounds_if_large();
        }
        if self.fast.shared_rows == 0 { Ok(false) } else { self.place(lhs, rhs, 1).map(|()| true) }
    }

    pub(in crate::infer) fn begin_statement(&mut self, terms: usize) {
        self.fast.terms += terms;
        self.begin_rounds_if_large();
    }

    pub(in crate::infer) fn begin_recursion(&mut self) {
        self.fast.is_recursive = true;
        self.begin_rounds_if_large();
    }

    fn begin_rounds_if_large(&mut self) {
        self.fast.is_in_rounds = self.shortcuts.take(Shortcut::Rounds, self.fast.size());
    }

    pub(super) fn wait<K: Solve>(&mut self, lhs: K, rhs: K) {
        let level = lhs.level(self.store).max(rhs.level(self.store));
        K::memo(self.memos).rounds.waiting.entry(level).or_default().push((lhs, rhs));
    }

    /// Runs rounds until no constraint deeper than `above` is waiting.
    ///
    /// A nested `let` can leave the constraints of the enclosing term waiting. They cannot add bounds to its
    /// own variables, because a shallow variable never has a deep one in its bounds.
    #[inline]
    pub fn settle(&mut self, above: Option<Level>) -> Solved {
        let first = above.map_or(Level::default(), Level::deeper);
        while self.fast.is_in_rounds
            && (self.round::<Type>(first)? || self.round::<Row>(first)? || self.round::<Field>(first)?)
        {
        }
        Ok(())
    }

    /// Discards the waiting constraints after a clash. The bounds so far can then be read without a second
    /// clash.
    pub fn drop_waiting(&mut self) {
        self.memos.types.rounds.waiting.clear();
        self.memos.fields.rounds.waiting.clear();
        self.memos.rows.rounds.waiting.clear();
    }

    /// Runs one round for one kind, on the constraints of level `first` or deeper. Returns whether any were
    /// waiting.
    fn round<K: Solve>(&mut self, first: Level) -> Solved<bool> {
        if K::memo(self.memos).rounds.waiting.range(first..).next().is_none() {
            return Ok(false);
        }
        self.collapse_cycles::<K>();
        let mut round = Vec::new();
        for waited in K::memo(self.memos).rounds.waiting.split_off(&first).into_values().flatten() {
            let now = (self.leader(waited.0), self.leader(waited.1));
            if now.0 != now.1 && (now == waited || K::memo(self.memos).constrained.insert(now)) {
                round.push((self.turn(now), waited, now));
            }
        }
        round.stable_sort_by_key(|entry| entry.0);
        for alike in round.chunk_by(|a, b| a.0 == b.0) {
            for &(turn, waited, (lhs, rhs)) in alike {
                self.fuel.burn(1)?;
                self.report(Event::Resume(waited.0.any(), waited.1.any()));
                if turn == Turn::Expanded || self.turn((lhs, rhs)) == Turn::Expanded {
                    K::solve(self, lhs, rhs)?;
                } else {
                    self.place(lhs, rhs, if turn == Turn::TwoVariables { 1 } else { alike.len() })?;
                }
                self.report(Event::Done);
            }
        }
        Ok(true)
    }

    fn turn<K: Solve>(&self, (lhs, rhs): (K, K)) -> Turn {
        let is_expanded = |side: K| Row::of(side.any()).is_some_and(|row| !self.store.is_tail(row));
        match (lhs.as_var(self.store), rhs.as_var(self.store)) {
            _ if is_expanded(lhs) || is_expanded(rhs) => Turn::Expanded,
            (Some(var), None) => Turn::UpperBound(var.index() as u32, Form::of(rhs.any(), self.store)),
            (None, Some(var)) => Turn::LowerBound(var.index() as u32),
            _ => Turn::TwoVariables,
        }
    }
}
