//! Keeps loops in flat memory, by evaluating thunks before they are needed when many of them pile up.
//!
//! Under call-by-need, `List.fold_left f 0 list` builds the thunk `f (f (f 0 a) b) c`, one level for each item,
//! and evaluates none of it until the end. So after a collection the machine looks for *crowded* sites: places
//! in the code that have many live thunks. In a *pass* over the heap it tries those thunks, oldest first. Each then
//! finds the one before it evaluated, takes a few steps, and lets go of it. This may leave new thunks, such as the
//! fields of a record, for another pass.
//!
//! The language is pure, so evaluating early changes no value. A *trial* that uses up its steps or memory is undone,
//! one that meets an error [keeps it](super::faults), and their steps do not count against the user's budget.
//! So an error or a loop that is never needed still changes no result. This is the idea of optimistic evaluation
//! (Ennals and Peyton Jones), except that a thunk is tried when it has survived a collection, not when it is made.
//! Short-lived thunks then cost nothing extra.
//!
//! The constants below are round numbers, chosen by the arguments beside them. `tests/suite/memory.rs` has the
//! kinds of loop that they must serve.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::ExprId;
use super::collect::{Extent, Visitor};
use super::frame::Frame;
use super::heap::{Address, Value};
use super::machine::{Failure, Machine};
use super::memory::MOST_BYTES;
use super::primitives::Trouble;

/// The live thunks that make a site crowded. Fewer may well be the unexplored ends of an infinite structure, which
/// trying would only make larger. A loop makes thousands between two collections.
const CROWD: u64 = 200;
/// Once `SPARE_BYTES` are live, this many are enough, as each thunk may be keeping a large value alive.
const SMALL_CROWD: u64 = 16;
/// Crowds are tried only if they have a thunk for every so many words of the heap. Each pass ends with a
/// collection, so this keeps the cost of that in proportion to what can be gained.
const WORDS_A_THUNK: u64 = 64;
/// A trial that succeeds in this many steps costs its site nothing. Under the default step budget, a loop whose
/// rounds take longer has too few of them to fill the memory.
const FREE_STEPS: u64 = 256;
/// Each pass evaluates one more level of a nested accumulator. An infinite structure would never be done, so passes
/// also end when this many in a row have each left more memory in use.
const MOST_PASSES: usize = 64;
const MOST_GROWING_PASSES: usize = 4;
/// The steps that trials earn for each real step. What they compute may never be needed, so this bounds how much they
/// can slow a program down. It is enough for a loop that leaves 30 times its own work to its accumulator.
const CREDIT_A_STEP: u64 = 30;
/// With this much live, memory matters more than time, and trials need no credit.
const PRESSING_BYTES: usize = 128 << 20;
/// A trial may itself run a long loop, which needs passes of its own, at the next *level*. Each level takes some of
/// the real stack, and programs seldom nest long loops further than this.
const MOST_LEVELS: usize = 4;
/// Trials may take the memory to twice what it was, and this much more, before they are given up. That is enough
/// for a recursion a million calls deep, and small beside the limit.
const SPARE_BYTES: usize = 32 << 20;

pub struct Speculation {
    /// The steps that all trials together may still take.
    steps_left: u64,
    /// The steps that they have earned and not used, and the real steps that have been counted towards that.
    credit: u64,
    real_steps: u64,
    /// Whether trials have ever left more memory in use than they found.
    pub has_cost_memory: bool,
    /// The sites whose thunks have been seen to wait for one another, as those of an accumulator do.
    chains: FxHashSet<Site>,
    /// After trials that gained nothing, the next wait until this much memory is live. There is one figure for
    /// each [`Extent`], as a chain that starts among the old thunks can be evaluated only after a full collection.
    retry_at: [usize; 2],
    /// One for each pass that is in progress, innermost last.
    levels: Vec<Level>,
}

struct Level {
    /// Only thunks from here on are tried. Older ones belong to the enclosing level.
    floor: Address,
    /// What the current pass has still to look at.
    next: Address,
    end: Address,
    /// The end of the heap when the current trial began.
    trial_start: Address,
    /// The most live memory that a trial may reach.
    ceiling: usize,
}

/// The node that a thunk evaluates. The thunks that take a part out of a tuple or a record have none.
type Site = Option<ExprId>;
/// For each crowded site, the steps that its trials may still take in this pass.
type Allowances = FxHashMap<Site, u64>;

fn site(word: Value) -> Option<Site> {
    match word {
        Value::Delayed(node, _) => Some(Some(node)),
        Value::Part(..) | Value::Field(..) => Some(None),
        _ => None,
    }
}

impl Speculation {
    pub fn new(steps: u64) -> Self {
        Self {
            steps_left: steps,
            credit: 0,
            real_steps: 0,
            has_cost_memory: false,
            chains: FxHashSet::default(),
            retry_at: [0; 2],
            levels: Vec::new(),
        }
    }

    #[inline]
    pub fn is_in_trial(&self) -> bool {
        !self.levels.is_empty()
    }

    /// The most memory that may be live now.
    pub fn ceiling(&self) -> usize {
        self.levels.last().map_or(MOST_BYTES, |level| level.ceiling)
    }

    /// The steps that a site's trials may take in one pass, beyond the free ones. This is linear in the number of
    /// thunks, and small, as they may never be needed. For a chain it is quadratic, because nothing is freed until the
    /// first thunk has been evaluated, however costly that is. A chain of 450,000 thunks, or about 60 MiB, is allowed a
    /// trial as long as the default step budget.
    fn allowance(&self, site: Site, thunks: u64) -> u64 {
        4 * thunks + if self.chains.contains(&site) { thunks * thunks / 512 } else { 0 }
    }

    fn spend(&mut self, steps: u64) {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.credit = self.credit.saturating_sub(steps);
    }

    pub fn visit(&mut self, visitor: &mut dyn Visitor) {
        for Level { floor, next, end, trial_start, .. } in &mut self.levels {
            [floor, next, end, trial_start].into_iter().for_each(|address| visitor.boundary(address));
        }
    }
}

impl Machine<'_> {
    /// Tries the thunks of crowded sites, and tells whether there were any. The heap must just have been collected
    /// to the given extent.
    pub fn speculate(&mut self, extent: Extent) -> Result<bool, Failure> {
        let before = self.bytes();
        let state = &mut self.speculation;
        if !state.is_in_trial() {
            let new_steps = self.steps.saturating_sub(std::mem::replace(&mut state.real_steps, self.steps));
            let earned = if before > PRESSING_BYTES { u64::MAX } else { CREDIT_A_STEP * new_steps };
            state.credit = state.credit.saturating_add(earned).min(state.steps_left);
        }
        state.retry_at = state.retry_at.map(|bytes| bytes.min(before + before / 4));
        if before < state.retry_at[extent as usize] || state.credit == 0 || state.levels.len() == MOST_LEVELS
        {
            return Ok(false);
        }
        let collected = if extent == Extent::Young { self.heap.young.0 } else { Address(0) };
        let floor = state.levels.last().map_or(collected, |level| level.trial_start.max(collected));
        let Some(allowances) = self.crowds(floor) else { return Ok(false) };
        let ceiling = self.speculation.ceiling().min(2 * before + SPARE_BYTES);
        let waiting = std::mem::take(&mut self.speculation.retry_at);
        self.speculation.levels.push(Level { floor, next: floor, end: floor, trial_start: floor, ceiling });
        let (outcome, _) = self.with_budget(u64::MAX, |machine| machine.passes(allowances));
        self.speculation.levels.pop();
        match outcome {
            Err(failure) if matches!(failure.0, Trouble::Memory | Trouble::SystemMemory) => {
                self.with_budget(u64::MAX, |machine| machine.collect(Extent::All, 0)).0?
            }
            outcome => outcome?,
        }
        let after = self.bytes();
        self.speculation.has_cost_memory |= after > before;
        self.speculation.retry_at = if after < before { [0; 2] } else { waiting };
        if after >= before {
            self.speculation.retry_at[extent as usize] = after + after / 4;
        }
        Ok(true)
    }

    /// The least collection that takes in all the words from `floor` on, and how many words it covers.
    fn collection_from(&self, floor: Address) -> (Extent, u64) {
        let (young, end) = (self.heap.young.0, u64::from(self.heap.end().0));
        if floor >= young { (Extent::Young, end - u64::from(young.0)) } else { (Extent::All, end) }
    }

    fn crowds(&self, floor: Address) -> Option<Allowances> {
        let mut thunks = Allowances::default();
        for site in self.heap.words[floor.0 as usize..].iter().filter_map(|&word| site(word)) {
            *thunks.entry(site).or_default() += 1;
        }
        let crowd = if self.bytes() > SPARE_BYTES { SMALL_CROWD } else { CROWD };
        thunks.retain(|_, count| *count >= crowd);
        let is_worthwhile = thunks.values().sum::<u64>() * WORDS_A_THUNK >= self.collection_from(floor).1;
        is_worthwhile.then(|| {
            thunks.into_iter().map(|(site, count)| (site, self.speculation.allowance(site, count))).collect()
        })
    }

    fn passes(&mut self, mut allowances: Allowances) -> Result<(), Failure> {
        let depth = self.speculation.levels.len() - 1;
        let mut growing_passes = 0;
        for _ in 0..MOST_PASSES {
            let before = self.bytes();
            let level = &mut self.speculation.levels[depth];
            (level.next, level.end) = (level.floor, self.heap.end());
            let mut successes = 0;
            while let level = &mut self.speculation.levels[depth]
                && level.next != level.end
                && self.speculation.credit > 0
            {
                let cell = level.next;
                (level.next, level.trial_start) = (cell.plus(1), self.heap.end());
                let allowance = site(self.heap[cell]).and_then(|site| allowances.get_mut(&site));
                if let Some(steps) = allowance.filter(|steps| **steps > 0) {
                    successes += u64::from(self.trial(cell, steps)?);
                }
            }
            let (extent, words) = self.collection_from(self.speculation.levels[depth].floor);
            self.collect(extent, 0)?;
            // Collecting a few words takes about as long as a step.
            self.speculation.spend(words / 4);
            growing_passes = if self.bytes() > before { growing_passes + 1 } else { 0 };
            match self.crowds(self.speculation.levels[depth].floor) {
                Some(next) if successes >= CROWD && growing_passes < MOST_GROWING_PASSES => allowances = next,
                _ => break,
            }
        }
        Ok(())
    }

    /// Tries one thunk, and tells whether that gave its value or its error. Only a lack of memory or Ctrl-C is passed on.
    fn trial(&mut self, cell: Address, allowance: &mut u64) -> Result<bool, Failure> {
        // A part of a known value needs no evaluating. It may be a thunk itself, and then stays one.
        if let Some(part) = self.heap.selected(self.heap[cell]) {
            self.heap.update(cell, self.heap.direct(part));
            return Ok(true);
        }
        let tried_site = site(self.heap[cell]);
        let (height, held) = (self.stack.len(), self.held.len());
        // Half is kept back, so that the next thunk is tried even if this one never ends.
        let budget = FREE_STEPS + self.speculation.credit.min(*allowance) / 2;
        let (result, steps) = self.with_budget(budget, |machine| machine.force(Value::Thunk(cell)));
        self.speculation.spend(steps);
        let error = result.as_ref().err().and_then(|failure| self.heap.remember(**failure));
        let is_done = result.is_ok() || error.is_some();
        *allowance =
            allowance.saturating_sub(if is_done { steps.saturating_sub(FREE_STEPS) } else { steps + 1 });
        let Err(failure) = result else { return Ok(true) };

        // Each thunk that was half done gets the error, or else its code back. Collections may have moved `cell`.
        self.held.truncate(held);
        let after_tried = self.speculation.levels.last().map_or(cell, |level| level.next);
        while self.stack.len() > height {
            if let (Some(Frame::Undo(word)), Some(&Frame::Update(thunk))) =
                (self.stack.pop(), self.stack.last())
            {
                self.heap.update(thunk, error.unwrap_or(word));
                // If the trial was waiting for an older thunk of the same site, the site is a chain.
                if !is_done && site(word) == tried_site && thunk.plus(1) < after_tried {
                    self.speculation.chains.extend(tried_site);
                }
            }
        }
        match failure.0 {
            Trouble::Memory | Trouble::SystemMemory | Trouble::Interrupted => Err(failure),
            _ => Ok(is_done),
        }
    }
}
