//! The first stage of simplification: builds a deterministic [automaton](super::automaton) from a type in the
//! store.
//!
//! It does two things at each place in the type.
//!
//! 1. It writes the bounds in. In an output, a variable stands for its join with its lower bounds. In an
//!    input, it stands for its meet with its upper bounds. So `α -> β` with `α ≤ int` and `int ≤ β` becomes
//!    `α ∧ int -> β ∨ int`.
//! 2. It merges the constructors that match. `(a -> b) ∨ (c -> d)` becomes `a ∧ c -> b ∨ d`, and
//!    `{x: a, y: b} ∨ {x: c}` becomes `{x: a ∨ c}`. [`super::read_rows`] does this for rows.
//!
//! Merging makes places at which several store types meet, such as `a ∧ c`. There is one state for each such
//! set of types, which are called its *seeds*. This is the subset construction for finite automata. Like that
//! construction, it ends on recursive types because a set comes round again, and it can take exponential
//! time.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::automaton::{Automaton, Constructor, State, StateId, Variable};
use super::read_rows::{RowScratch, Tails};
use super::{Budget, Obstacle, Outer, Subject};
use crate::base::arena::{List, recycle};
use crate::base::shortcuts::Shortcut;
use crate::syntax::constructor::Head;
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::store::{Row, Type, TypeTerm};
use crate::types::variable::Sort;

pub type Seeds = SmallVec<[Type; 4]>;

#[derive(Debug, Default)]
pub struct Scratch {
    /// The types that each state was made for.
    seeds: Vec<Seeds>,
    known: FxHashMap<(Polarity, Seeds), StateId>,
    /// A faster `known`, for the usual state with one seed: by the seed's index and the polarity. It is never
    /// cleared, so an entry must be checked against `seeds`.
    by_seed: Vec<[StateId; 2]>,
    visited: Marks,
    pending: Vec<Type>,
    /// The constructors and rows of one state, apart from the constructors that have no children.
    constructors: Vec<Type>,
    heads: Vec<(Head, List<Type>)>,
    pub(super) variables: Vec<Variable>,
    pub(super) rows: RowScratch,
    pub(super) tails: Tails,
}

/// A set of indices that empties in constant time.
#[derive(Debug, Default)]
pub struct Marks {
    stamps: Vec<u64>,
    current: u64,
}

pub struct Determiniser<'a, 's, 'f> {
    pub subject: &'a mut Subject<'s>,
    pub automaton: &'a mut Automaton,
    pub scratch: &'a mut Scratch,
    pub budget: &'a mut Budget<'f>,
}

pub fn determinise(
    subject: &mut Subject<'_>,
    automaton: &mut Automaton,
    scratch: &mut Scratch,
    budget: &mut Budget<'_>,
) -> Result<(), Obstacle> {
    let mut determiniser = Determiniser { subject, automaton, scratch, budget };
    let mut next = determiniser.start();
    while next < determiniser.automaton.states.len() {
        let id = StateId::new(next);
        determiniser.automaton.states[id] = determiniser.fill(id)?;
        next += 1;
    }
    Ok(())
}

impl Marks {
    pub fn clear(&mut self) {
        self.current += 1;
    }

    /// Adds an index, and tells whether it was new.
    pub fn insert(&mut self, index: usize) -> bool {
        if self.stamps.len() <= index {
            self.stamps.resize(index + 1, 0);
        }
        std::mem::replace(&mut self.stamps[index], self.current) != self.current
    }
}

impl Determiniser<'_, '_, '_> {
    /// Clears the automaton, makes the root state, and returns its index.
    fn start(&mut self) -> usize {
        self.automaton.clear();
        self.scratch.seeds.clear();
        self.scratch.tails.clear();
        recycle!(self.scratch.known);
        self.state(Polarity::Positive, smallvec::smallvec![self.subject.ty]).index()
    }

    /// The state for a set of types. A new state is blank until the loop in [`determinise`] reaches it.
    pub fn state(&mut self, polarity: Polarity, mut seeds: Seeds) -> StateId {
        if seeds.len() > 1 {
            seeds.sort_unstable();
            seeds.dedup();
        }
        if let &[only] = &seeds[..] {
            let Scratch { seeds: made_for, by_seed, .. } = self.scratch;
            if by_seed.len() <= only.index() {
                by_seed.resize(only.index() + 1, [Automaton::ROOT; 2]);
            }
            let id = &mut by_seed[only.index()][polarity as usize];
            if made_for.get(id.index()) != Some(&seeds) || self.automaton.states[*id].polarity != polarity {
                made_for.push(seeds);
                *id = self.automaton.states.push(State::blank(polarity));
            }
            return *id;
        }
        *self.scratch.known.entry((polarity, seeds)).or_insert_with_key(|(_, seeds)| {
            self.scratch.seeds.push(seeds.clone());
            self.automaton.states.push(State::blank(polarity))
        })
    }

    /// Collects the variables and constructors that a state's seeds reach through bounds, joins and meets,
    /// and merges the constructors.
    fn fill(&mut self, id: StateId) -> Result<State, Obstacle> {
        let (store, outer) = (&mut *self.subject.store, self.subject.outer);
        let mut state = self.automaton.states[id];
        let (polarity, outer_start) = (state.polarity, self.automaton.outer_types.len());
        let Scratch { seeds, visited, pending, constructors, heads, variables, .. } = self.scratch;
        heads.clear();
        visited.clear();
        constructors.clear();
        variables.clear();
        pending.extend_from_slice(&seeds[id.index()]);
        let mut work = 4;
        while let Some(ty) = pending.pop() {
            work += 1;
            match store[ty] {
                _ if !visited.insert(ty.index()) => {}
                TypeTerm::Var(var) if outer.holds(store[var].level) => {
                    self.automaton.outer_types.push(ty);
                }
                TypeTerm::Var(var) => {
                    variables.push(Variable(ty.index() as u32));
                    pending.extend_from_slice(store[var].bounds(polarity));
                }
                TypeTerm::Join(parts) | TypeTerm::Meet(parts) => {
                    pending.extend_from_slice(&store.parts[parts])
                }
                TypeTerm::Con(Head::Declared { .. }, _) => constructors.push(ty),
                TypeTerm::Con(head, children) if children.is_empty() => heads.push((head, children)),
                TypeTerm::Top => state.extreme |= polarity == Polarity::Positive,
                TypeTerm::Bottom => state.extreme |= polarity == Polarity::Negative,
                TypeTerm::Con(..) | TypeTerm::Row(..) => constructors.push(ty),
            }
        }
        // Instances of one declared type are merged by their arguments. If a declared type meets anything
        // else, it is unfolded first.
        let head = |&ty: &Type| if let TypeTerm::Con(head, _) = store[ty] { Some(head) } else { None };
        if !heads.is_empty() || constructors.iter().any(|ty| head(ty) != head(&constructors[0])) {
            let before = store.size();
            constructors.iter_mut().for_each(|ty| *ty = store.unfold(*ty, self.subject.environment));
            work += store.size() - before;
        }
        self.budget.spend(work)?;
        if self.subject.shortcuts.take(Shortcut::Reduce, variables.len()) {
            return Err(Obstacle::ManyVariables);
        } else if state.extreme {
            return Ok(State { extreme: true, ..State::blank(polarity) });
        }
        // A constructor of the enclosing term that has nothing to merge with is kept whole. See
        // `Outer::Types`.
        if let (&[only], Outer::Types(level)) = (&constructors[..], outer)
            && only.level(store) <= level
        {
            self.automaton.outer_types.extend(constructors.drain(..));
        }
        state.variables = self.automaton.variable_set(variables);
        state.outer = self.automaton.outer_types.since(outer_start);
        self.automaton.outer_types[state.outer].sort_unstable();
        self.merge_constructors(state)
    }

    /// `(a -> b) ∨ (c -> d)` is `a ∧ c -> b ∨ d`; records merge label by label, and so do variants.
    fn merge_constructors(&mut self, mut state: State) -> Result<State, Obstacle> {
        let (store, mut heads) = (&*self.subject.store, std::mem::take(&mut self.scratch.heads));
        let mut rows: [SmallVec<[Row; 4]>; 2] = Default::default();
        for &constructor in &self.scratch.constructors {
            match store[constructor] {
                TypeTerm::Con(head, children) => heads.push((head, children)),
                TypeTerm::Row(shape, row) => rows[shape as usize].push(row),
                TypeTerm::Var(_)
                | TypeTerm::Top
                | TypeTerm::Bottom
                | TypeTerm::Join(_)
                | TypeTerm::Meet(_) => {}
            }
        }
        heads.sort_unstable_by_key(|entry| entry.0);
        let first = self.automaton.constructors.len();
        for group in heads.chunk_by(|a, b| a.0 == b.0) {
            let (head, start) = (group[0].0, self.automaton.children.len());
            for index in 0..group[0].1.len() {
                let seeds = group.iter().map(|entry| self.subject.store.parts[entry.1][index]).collect();
                let child = self.state(state.polarity.of_child(head, index), seeds);
                self.automaton.children.push(child);
            }
            self.automaton
                .constructors
                .push(Constructor { head, children: self.automaton.children.since(start) });
        }
        (state.constructors, self.scratch.heads) = (self.automaton.constructors.since(first), heads);
        for shape in Shape::BOTH {
            if !rows[shape as usize].is_empty() {
                state.rows[shape as usize] = Some(self.row(state.polarity, shape, &rows[shape as usize])?);
            }
        }
        Ok(state)
    }
}
