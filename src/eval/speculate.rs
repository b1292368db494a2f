//! Keeps loops in flat memory, by evaluating thunks before they are needed when many of them pile up.
//!
//! Under call-by-need, `List.fold_left f 0 list` builds the thunk `f (f (f 0 a) b) c`, one level for each item,
//! and evaluates none of it until the end. So after a collection the machine looks for *crowded* sites: places in
//! the code that have many live thunks. It tries those thunks, oldest first. Each then finds the one before it
//! evaluated, takes a few steps, and lets go of it.
//!
//! The language is pure, so evaluating early changes no value. A *trial* that fails, or uses up its steps or
//! memory, is undone, and its steps do not count against the user's budget. So an error or a loop that is never
//! needed still does no harm. This is the optimistic evaluation of Ennals and Peyton Jones (ICFP 2003), except that
//! a thunk is tried when it has survived a collection, not when it is made. Programs whose thunks are short-lived
//! then pay nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::NodeId;
use super::collect::{Extent, Visitor};
use super::frame::Frame;
use super::heap::{Address, Value};
use super::machine::{Failure, Machine};
use super::memory::MOST_BYTES;
use super::primitives::Trouble;

/// The live thunks that make a site crowded. Fewer take little memory, and may well be the unexplored ends of an
/// infinite structure, which trying would only make larger.
const CROWD: u64 = 200;
/// Crowds are tried only if they have a thunk for every so many words of the heap. Each pass ends with a
/// collection, so this keeps the cost of that in proportion to what can be gained.
const WORDS_A_THUNK: u64 = 64;
/// A trial that succeeds in this many steps costs its site nothing. Under the default step budget, a loop whose
/// rounds take longer has too few of them to fill the memory.
const FREE_STEPS: u64 = 256;
/// A trial may leave new thunks, such as the fields of a record, for another pass. This is as deep as an
/// accumulator can be nested and still be evaluated in one go.
const MOST_PASSES: usize = 64;
/// A trial may itself run a long loop, which needs trials of its own. They nest this deep.
const MOST_LEVELS: usize = 4;
/// Trials may take the memory to twice what it was, and this much more, before they are given up.
const SPARE_BYTES: usize = 32 << 20;

pub struct Speculation {
    /// The steps that all trials together may still take.
    steps_left: u64,
    /// Whether trials have ever left more memory in use than they found.
    pub has_cost_memory: bool,
    /// The sites whose thunks have been seen to wait for one another, as those of an accumulator do.
    chains: FxHashSet<Site>,
    /// After trials that gained nothing, the next wait until this much memory is live.
    retry_at: usize,
    /// The runs of trials that are in progress, innermost last.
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
type Site = Option<NodeId>;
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
            has_cost_memory: false,
            chains: FxHashSet::default(),
            retry_at: 0,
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

    /// The steps for a site with so many thunks, beyond the free ones. They are few, as the thunks may never be
    /// needed. But a chain keeps growing until its first thunk has been evaluated, however costly that is. So its
    /// steps grow faster than its length, and reach the default budget at about 450,000 thunks, or 60 MiB.
    fn allowance(&self, site: Site, thunks: u64) -> u64 {
        4 * thunks + if self.chains.contains(&site) { thunks * thunks / 512 } else { 0 }
    }

    pub fn visit(&mut self, visitor: &mut dyn Visitor) {
        for Level { floor, next, end, trial_start, .. } in &mut self.levels {
            [floor, next, end, trial_start].into_iter().for_each(|address| visitor.boundary(address));
        }
    }
}

impl Machine<'_> {
    /// Tries the thunks of crowded sites. The heap must just have been collected in full.
    pub fn speculate(&mut self) -> Result<(), Failure> {
        let (before, own) = (self.bytes(), &mut self.speculation);
        own.retry_at = own.retry_at.min(before + before / 2);
        if before < own.retry_at || own.steps_left == 0 || own.levels.len() == MOST_LEVELS {
            return Ok(());
        }
        let floor = own.levels.last().map_or(Address(0), |level| level.trial_start);
        let Some(allowances) = self.crowds(floor) else { return Ok(()) };
        let ceiling = self.speculation.ceiling().min(2 * before + SPARE_BYTES);
        self.speculation.retry_at = 0;
        self.speculation.levels.push(Level { floor, next: floor, end: floor, trial_start: floor, ceiling });
        let outcome = self.passes(allowances);
        self.speculation.levels.pop();
        let (after, own) = (self.bytes(), &mut self.speculation);
        own.has_cost_memory |= after > before;
        own.retry_at = if after < before { 0 } else { after + after / 2 };
        match outcome {
            Err(failure) if matches!(failure.0, Trouble::Memory | Trouble::SystemMemory) => {
                self.collect(Extent::All, 0)
            }
            outcome => outcome,
        }
    }

    fn crowds(&self, floor: Address) -> Option<Allowances> {
        let mut thunks = Allowances::default();
        for site in self.heap.words[floor.0 as usize..].iter().filter_map(|&word| site(word)) {
            *thunks.entry(site).or_default() += 1;
        }
        thunks.retain(|_, count| *count >= CROWD);
        let is_worthwhile = thunks.values().sum::<u64>() * WORDS_A_THUNK >= self.heap.words.len() as u64;
        is_worthwhile.then(|| {
            thunks.into_iter().map(|(site, count)| (site, self.speculation.allowance(site, count))).collect()
        })
    }

    fn passes(&mut self, mut allowances: Allowances) -> Result<(), Failure> {
        let level = self.speculation.levels.len() - 1;
        for _ in 0..MOST_PASSES {
            let (own, mut successes) = (&mut self.speculation.levels[level], 0);
            (own.next, own.end) = (own.floor, self.heap.end());
            while let own = &mut self.speculation.levels[level]
                && own.next != own.end
            {
                let cell = own.next;
                (own.next, own.trial_start) = (cell.plus(1), self.heap.end());
                if let Some(steps) = site(self.heap[cell])
                    .and_then(|site| allowances.get_mut(&site))
                    .filter(|steps| **steps > 0)
                {
                    successes += u64::from(self.trial(cell, steps)?);
                }
            }
            self.collect(Extent::All, 0)?;
            let Some(next) = self.crowds(self.speculation.levels[level].floor).filter(|_| successes >= CROWD)
            else {
                break;
            };
            allowances = next;
        }
        Ok(())
    }

    /// Tries one thunk, and tells whether that gave its value. Only a lack of memory or Ctrl-C is passed on.
    fn trial(&mut self, cell: Address, allowance: &mut u64) -> Result<bool, Failure> {
        // A part of a known value needs no evaluating. It may be a thunk itself, and then stays one.
        if let Some(part) = self.heap.selected(self.heap[cell]) {
            self.heap.update(cell, self.heap.direct(part));
            return Ok(true);
        }
        let (height, held, own) = (self.stack.len(), self.held.len(), site(self.heap[cell]));
        // Half is kept back, so that the next thunk is tried even if this one never ends.
        let budget = self.speculation.steps_left.min(FREE_STEPS + *allowance / 2);
        let (result, steps) = self.with_budget(budget, |machine| machine.force(Value::Thunk(cell)));
        self.speculation.steps_left = self.speculation.steps_left.saturating_sub(steps);
        *allowance = allowance.saturating_sub(if result.is_ok() {
            steps.saturating_sub(FREE_STEPS)
        } else {
            steps + 1
        });
        let Err(failure) = result else { return Ok(true) };
        // Each thunk that was half done gets its code back.
        self.held.truncate(held);
        let tried = self.speculation.levels.last().map_or(cell, |level| level.next);
        while self.stack.len() > height {
            if let (Some(Frame::Undo(word)), Some(&Frame::Update(thunk))) =
                (self.stack.pop(), self.stack.last())
            {
                self.heap.update(thunk, word);
                // The tried thunk is the last before `tried`, so this is an older one of its site.
                if site(word) == own && thunk.plus(1) < tried {
                    self.speculation.chains.extend(own);
                }
            }
        }
        match failure.0 {
            Trouble::Memory | Trouble::SystemMemory | Trouble::Interrupted => Err(failure),
            _ => Ok(false),
        }
    }
}
