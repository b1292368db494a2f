//! Finds the places that may have caused an error, by asking ML for a second opinion.
//!
//! ```text
//! let first = function [] -> None | x :: _ -> x
//! let n = Option.get (first [1]) + 1
//! ```
//!
//! `first` lacks a `Some`. Subtyping gives it a type all the same, and so does ML:
//! `'a option list -> 'a option`. Both reject the second line. But ML asks more of a program, so fewer
//! changes satisfy it, and those are better guesses.
//!
//! To *skip* a part of the program is to let it have any type. A part is a *site* if ML accepts the program
//! once that part is skipped. Here `x` is a site, since `first` then takes any list, and so is the argument
//! `[1]`. The [repairs](super::repairs) are tried at the sites.
//!
//! "ML" here is [`crate::unify`], which infers types by unification and keeps them in [`Classes`]. The
//! statements that are searched are the *members* of a [`Program`]. The idea is that of Lerner, Flower,
//! Grossman and Chambers, *Searching for type-error messages* (PLDI 2007).

use super::program::{Import, Program};
use crate::syntax::names::Names;
use crate::syntax::part::Part;
use crate::syntax::pattern::Pattern;
use crate::syntax::term::{Statement, Term};
use crate::types::environment::Environment;
use crate::types::resolve::Setting;
use crate::unify::terms::{Globals, Inference, Typing};
use crate::unify::{ClassId, Classes};

/// The steps (terms visited and unifications) for finding sites. Trying repairs then gets as many again.
/// Spending them all takes some milliseconds, for each error in a file. Four times as many gave the same
/// reports on programs of 50 lines.
const ROOM: usize = 250_000;

pub struct Site {
    /// Which member of the program it is in.
    pub member: usize,
    pub typing: Typing,
    /// Whether no part inside it is a site.
    pub is_smallest: bool,
    /// How many other members ML still rejects when it is skipped.
    pub objections: usize,
}

pub struct Search<'a> {
    program: &'a Program,
    environment: &'a Environment,
    pub classes: Classes<'a>,
    globals: Globals,
    /// What ML says of each member as it is written.
    opinions: Vec<Opinion>,
    /// The members that a change must make ML accept: those that it rejects, among the one with the problem
    /// and the definitions that this depends on.
    goals: Vec<usize>,
    /// The sites in the first goal, and then those in the members before it, latest first. Each member's are outermost first.
    pub sites: Vec<Site>,
}

/// The result of typing one member as ML would.
struct Opinion {
    /// The type of each name that the member defines.
    defined: Vec<ClassId>,
    /// The part at which ML rejects the member, if it does.
    clash: Option<Part>,
    /// Every part, outermost first, with its depth.
    parts: Vec<(Part, usize)>,
    /// After [`Change::Inspect`]: the type of the skipped part, and the type that is expected of it.
    hole: Option<Typing>,
}

/// A member that ML rejects, and the part of it where ML stops.
pub struct Rejection {
    pub member: usize,
    pub clash: Part,
}

/// How one member is to be typed.
#[derive(Clone, Copy)]
enum Change<'a> {
    None,
    Skip(Part),
    /// Skips the part, and afterwards types it separately, to compare its type with the expected one.
    Inspect(Part),
    Replace(&'a Statement),
}

impl<'a> Search<'a> {
    pub fn new(program: &'a Program, environment: &'a Environment, names: &Names) -> Self {
        let (globals, opinions, goals, sites) = Default::default();
        let classes = Classes::new(environment, ROOM);
        let mut search = Self { program, environment, classes, globals, opinions, goals, sites };
        for (index, member) in program.members.iter().enumerate() {
            let opinion = search.infer(index, Change::None, &[], names);
            search.goals.extend((member.is_needed && opinion.clash.is_some()).then_some(index));
            search.opinions.push(opinion);
        }
        search.find_sites(names);
        search.classes.room = ROOM;
        search
    }

    /// Finds the sites for all the goals. A correct definition may need subtyping, and then no change makes
    /// ML accept it. So if there is no site, the earliest goal is assumed to be such a definition, and the
    /// search starts again without it.
    fn find_sites(&mut self, names: &Names) {
        while let Some(&first) = self.goals.first() {
            for index in (0..=first).rev().filter(|&index| self.program.members[index].is_needed) {
                self.add_sites(index, names);
            }
            if !self.sites.is_empty() {
                return;
            }
            self.goals.remove(0);
        }
    }

    /// The first of the goals, and the part of it where ML stops.
    pub fn rejected(&self) -> Option<Rejection> {
        let &first = self.goals.first()?;
        Some(Rejection { member: first, clash: self.opinions[first].clash? })
    }

    /// How many members ML rejects that do not depend on this one. No change to this member can fix those.
    pub fn unrelated_objections(&self, index: usize) -> usize {
        let reached = self.program.reached_from(index);
        (0..self.opinions.len())
            .filter(|own| self.opinions[*own].clash.is_some() && !reached.contains(own))
            .count()
    }

    /// Counts the [objections](Self::objections) that ML would have if `statement` replaced a member.
    pub fn objections_to(&mut self, index: usize, statement: &Statement, names: &Names) -> Option<usize> {
        self.objections(index, Change::Replace(statement), names)
    }

    /// Finds the sites of one member. If skipping a part does not help, neither does skipping anything inside it.
    fn add_sites(&mut self, member: usize, names: &Names) {
        let tree = &self.program.members[member].statement.tree;
        let (parts, mut next, mut last_depth) = (self.opinions[member].parts.clone(), 0, usize::MAX);
        while let Some(&(part, depth)) = parts.get(next).filter(|_| self.classes.room > 0) {
            next += 1;
            let is_binder = matches!(part, Part::Pattern(id) if matches!(tree.pattern(id), Pattern::Name(_)));
            // Do not count a `let` as a site, but look inside it. No repair applies to a `let`, and a long
            // chain would make many sites.
            if matches!(part, Part::Term(id) if matches!(tree.term(id), Term::Let(..))) {
                continue;
            } else if !is_binder
                && let Some(objections) = self.objections(member, Change::Skip(part), names)
                && let Some(typing) = self.infer(member, Change::Inspect(part), &[], names).hole
            {
                if let Some(outer) = self.sites.last_mut().filter(|_| last_depth < depth) {
                    outer.is_smallest = false;
                }
                last_depth = depth;
                self.sites.push(Site { member, typing, is_smallest: true, objections });
            } else {
                next += parts[next..].iter().take_while(|inner| inner.1 > depth).count();
            }
        }
    }

    /// How many members ML rejects after a change to one. Returns `None` if the change fails: a goal is still
    /// rejected, or a member that was accepted no longer is. Only the members that depend on the changed one
    /// are typed again.
    fn objections(&mut self, index: usize, change: Change<'_>, names: &Names) -> Option<usize> {
        let reached = self.program.reached_from(index);
        if !self.goals.iter().all(|goal| reached.contains(goal)) {
            return None;
        }
        let mut objections = self.opinions.iter().filter(|own| own.clash.is_some()).count();
        let mut changed = Vec::new();
        for own in reached {
            let opinion = self.infer(own, if own == index { change } else { Change::None }, &changed, names);
            match (self.opinions[own].clash, opinion.clash) {
                (Some(_), None) => objections -= 1,
                (before, Some(_)) if before.is_none() || self.goals.contains(&own) => return None,
                _ => {}
            }
            changed.push((own, opinion.defined));
        }
        (self.classes.room > 0).then_some(objections)
    }

    /// Types one member. `changed` has the new types of the members before it that have been typed again.
    fn infer(
        &mut self,
        index: usize,
        change: Change<'_>,
        changed: &[(usize, Vec<ClassId>)],
        names: &Names,
    ) -> Opinion {
        let (member, environment) = (&self.program.members[index], self.environment);
        let statement = if let Change::Replace(own) = change { own } else { &member.statement };
        let imported = |name| {
            let &Import { member: owner, position } = member.imports.get(&name)?;
            let defined =
                changed.iter().find(|own| own.0 == owner).map_or(&self.opinions[owner].defined, |own| &own.1);
            defined.get(position).copied()
        };
        let setting = Setting {
            environment,
            moment: member.moment,
            names,
            source: statement.tree.source,
            shares: true,
        };
        let mut inference =
            Inference::new(&mut self.classes, &mut self.globals, &imported, &statement.tree, setting);
        if let Change::Skip(part) | Change::Inspect(part) = change {
            inference.hole = Some(part);
        }
        let (defined, clash) = (inference.statement(&statement.form), inference.clash);
        let hole = if let Change::Inspect(_) = change { inference.open_hole() } else { None };
        Opinion { defined, clash, parts: inference.parts, hole }
    }
}
