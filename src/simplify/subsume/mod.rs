//! Subsumption: decides whether one scheme is at least as general as another. Annotations, `:sub` and short
//! forms all use it.
//!
//! The *general* scheme subsumes the *specific* one if some instance of it is a subtype of the specific one.
//! The variables of the specific scheme are rigid: they stand for unknown types. There are two phases.
//!
//! 1. Walk the two automata side by side. Each constructor of the general type must be matched in the
//!    specific type. For each variable of the general type, note which parts of the specific type it *faces*.
//! 2. For each variable, check that every input it faces is a subtype of every output it faces, using
//!    [`super::admissible`].
//!
//! Below, `'a` faces the input `{x: int, y: int}` and the output `{x: int}`. The first is a subtype of the
//! second, so the answer is yes.
//!
//! ```repl
//! > :sub 'a -> 'a <= {x: int, y: int} -> {x: int}
//! yes
//! > :sub 'a -> 'a <= int -> bool
//! no: the left type passes the argument on to the result, and in the right type the one is not a subtype of the other
//! ```

mod wording;

use rustc_hash::{FxHashMap, FxHashSet};

use super::admissible::Admissible;
use super::automaton::{Automaton, Column, RowId, SlotId, State, StateId, Variable};
use crate::base::arena::List;
use crate::base::limits::{Fuel, Limit};
use crate::syntax::constructor::Head;
use crate::syntax::names::{Label, Names};
use crate::syntax::written::{Presence, Shape};
use crate::types::Polarity;
use crate::types::environment::Environment;
use crate::types::scheme::Atom;
use crate::types::store::Type;

/// What the check could not decide, because it concerns the enclosing term. Each entry is an outer part of
/// the general type, with the part of the specific type that it faces.
#[derive(Debug, Default)]
pub struct Residue {
    pub types: Vec<OuterType>,
    /// Like `types`, for the outer parts that are inside a recursive declared type.
    pub recursive: Vec<OuterType>,
    /// The outer field variables and row variables.
    pub atoms: Vec<OuterAtom>,
}

/// A type of the enclosing term, and the state of the specific type that it faces.
#[derive(Debug)]
pub struct OuterType {
    pub ty: Type,
    pub faces: StateId,
}

/// A field variable or row variable of the enclosing term, and the slot of the specific type that it faces.
#[derive(Debug)]
pub struct OuterAtom {
    pub atom: Atom,
    pub faces: SlotId,
    /// The row that has the slot, and the row that has the variable.
    pub specific_row: RowId,
    pub general_row: RowId,
}

#[derive(Debug)]
pub enum Refusal {
    /// A sentence that says where the check fails, and why.
    Because(String),
    Limit(Limit),
}

impl From<Limit> for Refusal {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// One of the two types.
pub struct Side<'a> {
    /// The check changes it only by unfolding declared types.
    pub automaton: &'a mut Automaton,
    /// What a message calls it, such as "the annotation".
    pub name: &'a str,
}

pub fn subsume(
    general: Side<'_>,
    specific: Side<'_>,
    names: &Names,
    environment: &Environment,
    fuel: &mut Fuel,
) -> Result<Residue, Refusal> {
    let mut attempt = |unfolds_all| {
        let (seen, uses, faced, paths, residue) = Default::default();
        let roots = Pair {
            general: Automaton::ROOT,
            specific: Target::whole(Automaton::ROOT),
            path: None,
            is_in_recursion: false,
        };
        Walk {
            general: general.automaton,
            specific: specific.automaton,
            general_name: general.name,
            specific_name: specific.name,
            names,
            environment,
            unfolds_all,
            is_in_recursion: false,
            pending: vec![roots],
            seen,
            uses,
            faced,
            paths,
            residue,
        }
        .run(fuel)
    };
    match attempt(false) {
        // The message should say where the failure is by fields and tags, and not by the arguments of a
        // declared type. So the check is run again with every declared type unfolded.
        Err(Refusal::Because(reason)) => match attempt(true) {
            Err(Refusal::Limit(Limit::SolverWork)) => Err(Refusal::Because(reason)),
            second => second,
        },
        first => first,
    }
}

/// The way from the root to a place in the type, as an index into `Walk::paths`. `None` is the root.
type Path = Option<usize>;

/// One move along a [`Path`]: into a child of a constructor, or into a field or tag. The label `None` is the tail.
#[derive(Clone, Copy)]
enum Hop {
    Child(Head, usize),
    Member(Shape, Option<Label>),
}

/// A field of the specific type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Member {
    slot: SlotId,
    /// If the slot is a row's tail, and stands for a label that the row does not list: that label.
    label: Option<Label>,
}

/// The state of the specific type that a state of the general type is compared with.
///
/// If it is the content of a field that has variables, `content_of` is that field. The field `?a ∨ int` can
/// hold an `int`, but also whatever `?a` holds, and the state alone does not show that.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Target {
    state: StateId,
    content_of: Option<Member>,
}

impl Target {
    fn whole(state: StateId) -> Self {
        Self { state, content_of: None }
    }
}

/// What a variable of the general type faces in the specific one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Facing {
    State(Target),
    Slot(Shape, Member),
    /// The fields of a specific row (the first) at the labels that a general row (the second) does not list.
    Rest(RowId, RowId),
}

/// What one variable faces: first its inputs, and then its outputs.
type Uses = [Vec<(Facing, Path)>; 2];

/// Two states that are to be compared.
#[derive(Clone, Copy)]
struct Pair {
    general: StateId,
    specific: Target,
    path: Path,
    /// Whether the general state is inside a recursive declared type.
    is_in_recursion: bool,
}

struct Walk<'a> {
    general: &'a mut Automaton,
    specific: &'a mut Automaton,
    general_name: &'a str,
    specific_name: &'a str,
    names: &'a Names,
    environment: &'a Environment,
    /// Whether two instances of one declaration are unfolded, and not compared by their arguments.
    unfolds_all: bool,
    /// The pairs of states to compare, in breadth-first order.
    pending: Vec<Pair>,
    is_in_recursion: bool,
    seen: FxHashSet<(StateId, Target)>,
    uses: FxHashMap<Variable, Uses>,
    /// The variables that are known to face each thing, so that `uses` has no repeats.
    faced: FxHashMap<(Facing, Polarity), FxHashSet<Variable>>,
    paths: Vec<(Hop, Path)>,
    residue: Residue,
}

impl Walk<'_> {
    fn run(mut self, fuel: &mut Fuel) -> Result<Residue, Refusal> {
        let mut next = 0;
        while let Some(&Pair { general: own, specific: other, path, is_in_recursion }) =
            self.pending.get(next)
        {
            let shared = self.general.declaration(own).and_then(|head| self.environment.shared(head));
            self.is_in_recursion = is_in_recursion || shared.is_some_and(|shared| shared.is_recursive);
            next += 1;
            self.states(own, other, path, fuel)?;
        }
        self.check_variables(fuel)?;
        Ok(self.residue)
    }

    fn step(&mut self, step: Hop, from: Path) -> Path {
        self.paths.push((step, from));
        Some(self.paths.len() - 1)
    }

    fn visit(&mut self, own: StateId, other: Target, path: Path) {
        if self.seen.insert((own, other)) {
            self.pending.push(Pair {
                general: own,
                specific: other,
                path,
                is_in_recursion: self.is_in_recursion,
            });
        }
    }

    /// Notes that each of some variables of the general type faces a part of the specific type.
    fn note(&mut self, variables: List<Variable>, polarity: Polarity, facing: Facing, path: Path) {
        // A row variable comes after the same labels in all its rows, so it does not matter which general row
        // this is. The key leaves that row out, by repeating the specific row in its place.
        let key = if let Facing::Rest(row, _) = facing { Facing::Rest(row, row) } else { facing };
        let faced = self.faced.entry((key, polarity)).or_default();
        for &variable in self.general.variables[variables].iter().filter(|&&variable| faced.insert(variable))
        {
            self.uses.entry(variable).or_default()[polarity as usize].push((facing, path));
        }
    }

    fn states(
        &mut self,
        general_id: StateId,
        target: Target,
        path: Path,
        fuel: &mut Fuel,
    ) -> Result<(), Refusal> {
        let specific_id = target.state;
        let (general, specific) = (self.general.states[general_id], self.specific.states[specific_id]);
        fuel.burn(4 + general.variables.len())?;
        if specific.extreme {
            return Ok(());
        }
        self.note(general.variables, general.polarity, Facing::State(target), path);
        let residue =
            if self.is_in_recursion { &mut self.residue.recursive } else { &mut self.residue.types };
        residue.extend(
            self.general.outer_types[general.outer].iter().map(|&ty| OuterType { ty, faces: specific_id }),
        );
        let heads = (self.general.declaration(general_id), self.specific.declaration(specific_id));
        let (general, specific) = if heads.0 != heads.1 || (self.unfolds_all && heads.0.is_some()) {
            let unfolded = (
                self.general.unfold(general_id, self.environment),
                self.specific.unfold(specific_id, self.environment),
            );
            (self.general.states[unfolded.0], self.specific.states[unfolded.1])
        } else {
            (general, specific)
        };
        let constructors = &self.general.constructors[general.constructors];
        let unmatched = |what: &str| self.unmatched(path, general.polarity, what);
        if general.extreme {
            return Err(unmatched(if general.polarity == Polarity::Positive { "`⊤`" } else { "`⊥`" }));
        } else if let Some(extra) =
            constructors.iter().find(|each| self.specific.children_of(&specific, each.head).is_none())
        {
            return Err(unmatched(&extra.head.noun(self.names)));
        } else if let Some(shape) = Shape::BOTH
            .into_iter()
            .find(|&s| general.rows[s as usize].is_some() && specific.rows[s as usize].is_none())
        {
            return Err(unmatched(&format!("a {}", shape.noun())));
        }
        for id in general.constructors.ids() {
            let constructor = self.general.constructors[id];
            let specific_children =
                self.specific.children_of(&specific, constructor.head).unwrap_or(List::EMPTY);
            fuel.burn(specific_children.len())?;
            for (index, (general, specific)) in
                constructor.children.ids().zip(specific_children.ids()).enumerate()
            {
                let path = self.step(Hop::Child(constructor.head, index), path);
                self.visit(
                    self.general.children[general],
                    Target::whole(self.specific.children[specific]),
                    path,
                );
            }
        }
        let mut rows = general
            .rows
            .into_iter()
            .zip(specific.rows)
            .filter_map(|(general, specific)| general.zip(specific));
        rows.try_for_each(|(general, specific)| self.rows(general, specific, path, fuel))
    }

    fn rows(
        &mut self,
        general_row: RowId,
        specific_row: RowId,
        path: Path,
        fuel: &mut Fuel,
    ) -> Result<(), Refusal> {
        let row = self.general.rows[general_row];
        let columns = self.general.columns(general_row, self.specific, specific_row, self.names);
        fuel.burn(2 * columns.len())?;
        for Column { label, left: general_id, right: specific_id } in columns {
            let (general, specific) = (self.general.slots[general_id], self.specific.slots[specific_id]);
            let inside = self.step(Hop::Member(row.shape, label), path);
            let member = Member {
                slot: specific_id,
                label: label.filter(|_| specific_id == self.specific.rows[specific_row].rest),
            };
            if label.is_none() {
                self.note(general.variables, row.polarity, Facing::Rest(specific_row, general_row), inside);
            } else if general_id != row.rest {
                self.note(general.variables, row.polarity, Facing::Slot(row.shape, member), inside);
            }
            if label.is_none() || general_id != row.rest {
                let atoms = self.general.outer_atoms[general.outer].iter();
                self.residue.atoms.extend(atoms.map(|&atom| OuterAtom {
                    atom,
                    faces: specific_id,
                    specific_row,
                    general_row,
                }));
            }
            let (lesser, greater) = row.polarity.order(general, specific);
            let is_optional = general.presence == Presence::Maybe;
            // An input that is `abs`, or has only variables, may hold anything. So compare the optional field
            // with `⊤`.
            let anything = || {
                (is_optional && !row.abs_absorbs())
                    .then(|| self.specific.states.push(State::blank(row.polarity)))
            };
            // Each comment is an example of `general ≤ specific`.
            match (general.content, specific.content.or_else(anything)) {
                // `{x: maybe int} ≰ {x: int}`
                (Some(_), Some(_)) if lesser.presence > greater.presence => {
                    return Err(self.absent(path, general_row, label));
                }
                // `{x: none} -> int ≰ {x: int} -> int`. The contents would clash too, with a poorer message.
                (Some(general), Some(state))
                    if is_optional
                        && self.general.states[general].extreme
                        && !self.specific.states[state].extreme =>
                {
                    let what = format!("{} to be missing", self.member(row.shape, label));
                    return Err(self.unmatched(path, row.polarity, &what));
                }
                // `{x: int} ≤ {x: maybe int}`, since the contents fit.
                (Some(general), Some(state)) => {
                    let content_of = (!specific.variables.is_empty()).then_some(member);
                    self.visit(general, Target { state, content_of }, inside)
                }
                // `{} ≰ {x: maybe int}`
                (None, Some(_)) if row.abs_absorbs() && specific.presence == Presence::Maybe => {
                    return Err(self.hidden(path, label));
                }
                // `{} ≰ {x: int}`
                (None, Some(_)) if row.abs_absorbs() => return Err(self.absent(path, general_row, label)),
                // `{x: int} -> int ≰ {} -> int`
                (Some(_), None) if !row.abs_absorbs() => return Err(self.absent(path, general_row, label)),
                _ => {}
            }
        }
        Ok(())
    }

    fn check_variables(&mut self, fuel: &mut Fuel) -> Result<(), Refusal> {
        let mut uses: Vec<_> = std::mem::take(&mut self.uses).into_iter().collect();
        uses.sort_unstable_by_key(|entry| entry.0);
        let mut specific = std::mem::take(self.specific);
        let verdict =
            self.check_uses(uses, Admissible::new(&mut specific, self.names, self.environment), fuel);
        *self.specific = specific;
        verdict
    }

    fn check_uses(
        &self,
        uses: Vec<(Variable, Uses)>,
        mut admissible: Admissible<'_>,
        fuel: &mut Fuel,
    ) -> Result<(), Refusal> {
        for (_, [inputs, outputs]) in uses {
            fuel.burn(inputs.len() * outputs.len())?;
            for (&(input, from), &(output, to)) in
                inputs.iter().flat_map(|i| outputs.iter().map(move |o| (i, o)))
            {
                if !self.admits(&mut admissible, input, output, fuel)? {
                    let (general, specific) = (self.general_name, self.specific_name);
                    return Err(Refusal::Because(format!(
                        "{general} passes {} on to {}, and in {specific} the one is not a subtype of the other",
                        self.describe(from),
                        self.describe(to),
                    )));
                }
            }
        }
        Ok(())
    }

    /// Whether an input of the specific type may flow to one of its outputs.
    fn admits(
        &self,
        admissible: &mut Admissible<'_>,
        input: Facing,
        output: Facing,
        fuel: &mut Fuel,
    ) -> Result<bool, Limit> {
        let specific = &*admissible.automaton;
        let share_variable = |a: Member, b: Member| {
            specific.share_variable(specific.slots[a.slot].variables, specific.slots[b.slot].variables)
        };
        // A row variable's field at one label says nothing of its field at another.
        let is_one_field = |a: Member, b: Member| a.label == b.label && share_variable(a, b);
        match (input, output) {
            (Facing::State(input), Facing::State(output)) => {
                let is_shared =
                    input.content_of.zip(output.content_of).is_some_and(|(a, b)| is_one_field(a, b));
                Ok(is_shared || admissible.states(input.state, output.state, fuel)?)
            }
            (Facing::Slot(_, input), Facing::Slot(_, output))
                if share_variable(input, output) && !is_one_field(input, output) =>
            {
                admissible.by_parts(input.slot, output.slot, fuel)
            }
            (Facing::Slot(shape, input), Facing::Slot(_, output)) => {
                admissible.slots(shape, input.slot, output.slot, fuel)
            }
            (Facing::Rest(input, behind), Facing::Rest(output, _)) => {
                let row = self.general.rows[behind];
                let columns = specific.columns(input, specific, output, self.names);
                fuel.burn(columns.len())?;
                let mut covered = columns.into_iter().filter(|column| {
                    column
                        .label
                        .is_none_or(|label| self.general.slot_at(behind, label, self.names) == row.rest)
                });
                covered.try_fold(true, |holds, Column { left: input, right: output, .. }| {
                    Ok(holds && admissible.slots(row.shape, input, output, fuel)?)
                })
            }
            // One use is in a slot and the other in a state. These are two variables with one number (see `Key`
            // in `flow.rs`), so neither flows to the other.
            _ => Ok(true),
        }
    }
}
