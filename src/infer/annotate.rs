//! The typing rules for annotations. `(t : type)` checks that `t` has the stated type, and then uses the
//! stated type.
//!
//! An annotation's variables are of two sorts.
//!
//! - A *flexible* variable is inferred, like any variable of the solver. `_` is flexible. So is a variable in
//!   a pattern's annotation or in a function's result type, and all annotations in its scope share it.
//! - Any other variable is *rigid*. It means "for every type", and belongs to its one annotation.
//!
//! | Example | Type |
//! | --- | --- |
//! | `fun (x : 'a) -> x + 1` | `int -> int` |
//! | `(fun x -> x : 'a -> 'a)` | `'a -> 'a` |
//!
//! An annotation with only flexible variables is an ordinary constraint. One with a rigid variable, a join or
//! a meet needs the subsumption check of [`crate::simplify::subsume`], which rejects `(succ : 'a -> 'a)`.
//!
//! That check cannot decide anything about variables of the enclosing term, since they may gain more bounds
//! later. It returns what it needs of them, the *residue*, and this module turns the residue into ordinary
//! constraints. In `fun y -> (fun x -> (x, y) : 'a -> 'a * int)`, the residue says that `y` must be an `int`.

use super::instantiate::{Interface, Variables};
use super::observer::{Event, Observer, Reason, Role};
use super::typer::{Fields, Typer};
use super::{Solved, Solver, Stop};
use crate::base::shortcuts::Shortcut;
use crate::simplify::automaton::{Automaton, SlotId, State, StateId};
use crate::simplify::subsume::{OuterAtom, OuterType, Refusal, Residue, Side, subsume};
use crate::simplify::{Outer, without_variables};
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{ErrorKind, MarkRole, Problem};
use crate::syntax::term::{self, TermId};
use crate::syntax::written::{Shape, WrittenId};
use crate::types::any::Any;
use crate::types::scheme::{Atom, Polar, PolarNode, Scheme, Slot};
use crate::types::stated::{Stated, StatedVariable, Use, read};
use crate::types::store::{Field, Row, Type};
use crate::types::{Level, Polarity};

/// An annotation whose residue is being turned into constraints.
struct Check<'a> {
    term: TermId,
    written: WrittenId,
    inferred: &'a Automaton,
    stated: &'a Automaton,
}

impl<O: Observer> Solver<'_, O> {
    /// The automaton of a scheme that has no outer parts.
    pub fn automaton_of(&mut self, scheme: &Scheme) -> Solved<Automaton> {
        let ty = self.instantiate(scheme, Level::default())?.ty;
        self.automaton(ty, Outer::Nothing)
    }

    /// Whether a term of the type `general` would be accepted with the annotation `specific`. If `specific`
    /// has no variable, join or meet, one ordinary constraint decides that.
    pub fn subsumes(&mut self, general: &Scheme, specific: &Scheme) -> bool {
        let is_plain = |node: &PolarNode| !matches!(node.term, Polar::Var(_) | Polar::Several(_));
        let mut check = || -> Solved<bool> {
            if specific.nodes.iter().all(is_plain) && specific.atoms.len() == 0 {
                let mut demand = specific.clone();
                demand.nodes.iter_mut().for_each(|node| node.polarity = node.polarity.flip());
                let (own, demand) = (
                    self.instantiate(general, Level::default())?.ty,
                    self.instantiate(&demand, Level::default())?.ty,
                );
                self.constrain(own, demand, Reason::Restated)?;
                return self.settle(None).map(|()| true);
            }
            let (mut general, mut specific) = (self.automaton_of(general)?, self.automaton_of(specific)?);
            Ok(subsume(
                Side { automaton: &mut general, name: "" },
                Side { automaton: &mut specific, name: "" },
                self.names,
                self.environment,
                &mut self.fuel,
            )
            .is_ok())
        };
        check().unwrap_or(false)
    }
}

impl<O: Observer> Typer<'_, '_, O> {
    /// Reads an annotation. It also returns the store's variable for each of its variables that is flexible
    /// and already in scope.
    fn stated(&self, written: WrittenId) -> Solved<(Stated, Variables)> {
        let setting = self.setting();
        let stated = read(setting, &setting.resolve(&self.tree.types, written)?, Polarity::Positive, true)?;
        let mut known = Variables::new();
        for variable in &stated.variables {
            let shared = self.flexible_variables.iter().rfind(|shared| shared.0.name == variable.name);
            shared.map_or(Ok(()), |shared| shared.0.agrees_with(variable, setting.names))?;
            known.push(shared.map(|shared| shared.1));
        }
        Ok((stated, known))
    }

    /// The scheme of an annotation, or `None` if it has a flexible variable.
    pub(super) fn closed(&self, written: WrittenId) -> Solved<Option<Scheme>> {
        let (stated, known) = self.stated(written)?;
        Ok((!are_flexible(&stated, &known).contains(&true)).then_some(stated.scheme))
    }

    /// The demand and the supply of a pattern's annotation. All its variables are flexible, and those that
    /// are not yet in scope are made at `level`.
    pub(super) fn flexible(&mut self, written: WrittenId, level: Level) -> Solved<Interface> {
        let (Stated { scheme, opposite, variables }, mut known) = self.stated(written)?;
        let demand = opposite.unwrap_or(Ok(Scheme::ROOT))?;
        self.share(&variables, &mut known, level);
        self.solver.instantiate_both(&scheme, demand, known, self.level)
    }

    /// Brings the named variables into scope as flexible ones, until the current term has been typed. Each
    /// that is new gets a fresh variable at `level`.
    fn share(&mut self, variables: &[StatedVariable], known: &mut Variables, level: Level) {
        for (variable, copy) in
            variables.iter().zip(known).filter(|(variable, copy)| variable.name.is_some() && copy.is_none())
        {
            let store = &mut *self.solver.store;
            let fresh = match variable.used {
                Use::Type => Any::Type(store.fresh(level)),
                Use::Field(_) => Any::Field(store.fresh(level)),
                Use::Row(..) => Any::Row(store.fresh(level)),
            };
            self.flexible_variables.push((variable.clone(), *copy.insert(fresh)));
        }
    }

    /// Types `(term : written)`. An annotation with both rigid and flexible variables gets both the
    /// subsumption check and an ordinary constraint.
    pub(super) fn annotated(
        &mut self,
        term: TermId,
        written: WrittenId,
        variables: term::Variables,
    ) -> Solved<Type> {
        let (stated, mut known) = self.stated(written)?;
        // A type with a join cannot be the right side of a constraint, so its variables stay rigid.
        if variables == term::Variables::Inferred && matches!(stated.opposite, Some(Ok(_))) {
            self.share(&stated.variables, &mut known, self.level);
        }
        let (flexible, outer) = (are_flexible(&stated, &known), self.level);
        let needs_check = flexible.contains(&false) || matches!(stated.opposite, Some(Err(_)));
        let flows_in = !self.solver.shortcuts.has(Shortcut::Rigid) && matches!(stated.opposite, Some(Ok(_)));
        let demand = if flexible.contains(&true) || !needs_check || flows_in {
            stated.opposite.clone().transpose()?
        } else {
            None
        };
        // For the subsumption check the term is typed one level deeper, like the right side of a `let`. That
        // tells its own variables from those of the enclosing term.
        self.level = if needs_check { outer.deeper() } else { outer };
        let own = self.term(term)?;
        self.level = outer;
        let checked = needs_check.then(|| self.check(term, written, own, &stated, &flexible)).transpose()?;
        let Some(demand) = demand else { return Ok(checked.unwrap_or(own)) };
        let Interface { demand, supply } =
            self.solver.instantiate_both(&stated.scheme, demand, known, outer)?;
        self.require(own, demand, Role::Stated, term).map(|()| supply)
    }

    /// Checks that `own`, the term's inferred type, subsumes the stated type, and returns an instance of the
    /// stated type. The places of flexible variables are not checked.
    fn check(
        &mut self,
        term: TermId,
        written: WrittenId,
        own: Type,
        stated: &Stated,
        flexible: &[bool],
    ) -> Solved<Type> {
        let (scheme, outer) = (weakened(&stated.scheme, flexible), self.level);
        let ty = self.solver.instantiate(&scheme, outer)?.ty;
        self.solver.report(Event::Annotate { inferred: own, stated: &scheme });
        let mut inferred = self.solver.automaton(own, Outer::Variables(outer))?;
        let mut wanted = self.solver.automaton(ty, Outer::Nothing)?;
        let (names, environment) = (self.solver.names, self.solver.environment);
        let verdict = subsume(
            Side { automaton: &mut inferred, name: "the term" },
            Side { automaton: &mut wanted, name: "the annotation" },
            names,
            environment,
            &mut self.solver.fuel,
        );
        let check = Check { term, written, inferred: &inferred, stated: &wanted };
        match verdict {
            Ok(residue) => self.discharge(&check, residue).map(|()| ty),
            Err(Refusal::Limit(limit)) => Err(limit.into()),
            Err(Refusal::Because(reason)) => {
                let scheme = Box::new(self.solver.generalise(None, own, None)?);
                self.locate(term, own, stated, flexible)?;
                let (written, message) = (
                    self.tree.types[written].span,
                    format!("the term does not have the stated type: {reason}"),
                );
                let problem = Problem::new(ErrorKind::Type, self.tree.place(term), message);
                Err(Stop::Unstated(
                    problem.mark(MarkRole::Origin, written.of(self.tree.source), "but this type is stated"),
                    scheme,
                ))
            }
        }
    }

    /// After a failed subsumption check, tries to turn the failure into a clash, because the report of a
    /// clash can point inside the term. Each rigid variable becomes a base type of the same name, so
    /// `(succ : 'a -> 'a)` gives "expected `int`, found `'a`".
    fn locate(&mut self, term: TermId, own: Type, stated: &Stated, flexible: &[bool]) -> Solved {
        let Some(Ok(demand)) = stated.opposite else { return Ok(()) };
        let rigid = stated.variables.iter().zip(flexible).map(|(variable, &is_flexible)| {
            let name = variable.name.filter(|_| !is_flexible && variable.used == Use::Type)?;
            Some(Any::Type(self.solver.store.constant(Head::Base(name))))
        });
        let known = rigid.collect();
        let Interface { demand, .. } =
            self.solver.instantiate_both(&stated.scheme, demand, known, self.level.deeper())?;
        self.require(own, demand, Role::Stated, term)
    }

    /// Turns the residue of a subsumption check into constraints on the variables of the enclosing term.
    fn discharge(&mut self, check: &Check<'_>, residue: Residue) -> Solved {
        let (reason, stated) = (Reason::Rule(Role::Residue, check.term), check.stated);
        // In `fun x -> (x : 'a)`, `x` must have every type, so only `⊥` fits. That is nearly always a
        // mistake, so it is an error.
        //
        // The parts inside a recursive declared type (`residue.recursive`) are not tested. So
        // `fun (x : 'a tree) -> (x : 'b tree)` is accepted, and takes a `⊥ tree`. The same term is accepted
        // when both trees are written out with `as`, and naming the type should not change that.
        let is_rigid = |state: State| {
            state.polarity == Polarity::Positive && state.is_bare() && !state.variables.is_empty()
        };
        if residue.types.iter().any(|own| is_rigid(stated.states[own.faces])) {
            return Err(self.escape(check));
        }
        for OuterType { ty, faces: state } in residue.types.into_iter().chain(residue.recursive) {
            let (lhs, rhs) = stated.states[state].polarity.order(ty, self.ground(check, state)?);
            self.solver.constrain(lhs, rhs, reason)?;
        }
        for OuterAtom { atom, faces: slot, specific_row: row, general_row: own_row } in residue.atoms {
            let (facing, row) = (stated.slots[slot], stated.rows[row]);
            let is_rigid = !facing.variables.is_empty()
                && facing.content.is_none_or(|content| stated.states[content].is_bare());
            if row.polarity == Polarity::Positive && is_rigid {
                return Err(self.escape(check));
            }
            match atom {
                Atom::OuterField(var) => {
                    let (lhs, rhs) =
                        row.polarity.order(Field::Var(var), self.ground_field(check, slot, row.shape)?);
                    self.solver.constrain(lhs, rhs, reason)?;
                }
                Atom::OuterRow(var) => {
                    let (names, own) = (self.solver.names, check.inferred);
                    let covered = stated.entries[row.entries]
                        .iter()
                        .filter(|e| own.slot_at(own_row, e.0, names) == own.rows[own_row].rest);
                    let fields =
                        covered.map(|&(label, slot)| Ok((label, self.ground_field(check, slot, row.shape)?)));
                    let fields = fields.collect::<Solved<Fields>>()?;
                    let tail = facing
                        .content
                        .map_or(Row::Closed(row.shape), |_| Row::holding(facing.presence, row.shape));
                    let (lhs, rhs) = row.polarity.order(Row::Var(var), self.solver.store.row(&fields, tail));
                    self.solver.constrain(lhs, rhs, reason)?;
                }
                Atom::Quantified(_) => {}
            }
        }
        Ok(())
    }

    fn ground_field(&mut self, check: &Check<'_>, slot: SlotId, shape: Shape) -> Solved<Field> {
        let slot = check.stated.slots[slot];
        let Some(content) = slot.content else { return Ok(Field::Abs(shape)) };
        Ok(Field::holding(slot.presence, self.ground(check, content)?))
    }

    /// The bound that a part of the stated type puts on a variable of the enclosing term. The bound must hold
    /// for every choice of the rigid variables, so they are removed: `'a ∨ int` gives `int`. Its polarity is
    /// flipped, because what the annotation outputs is demanded of the variable.
    fn ground(&mut self, check: &Check<'_>, state: StateId) -> Solved<Type> {
        let mut scheme = without_variables(check.stated, state);
        self.solver.fuel.burn(check.stated.states.len() / 16)?;
        if scheme.nodes.iter().any(|node| matches!(node.term, Polar::Several(_))) {
            let message = "this annotation would put a join on an input of the enclosing function, \
                           which no polar type can say";
            return Err(self.refuse(
                check,
                message.into(),
                OUTSIDE.into(),
                "annotate the whole function instead",
            ));
        }
        scheme.nodes.iter_mut().for_each(|node| node.polarity = node.polarity.flip());
        Ok(self.solver.instantiate(&scheme, self.level)?.ty)
    }

    fn escape(&self, check: &Check<'_>) -> Stop {
        let message =
            "the annotation's variables are rigid, so a value from outside it cannot have their type";
        self.refuse(
            check,
            message.into(),
            OUTSIDE.into(),
            "this claims every type for it; annotate the whole function instead",
        )
    }

    fn refuse(&self, check: &Check<'_>, message: String, of_term: String, of_type: &str) -> Stop {
        let written = self.tree.types[check.written].span.of(self.tree.source);
        let problem = Problem::new(ErrorKind::Type, self.tree.place(check.term), message);
        problem.fault(of_term).mark(MarkRole::Origin, written, of_type).into()
    }
}

fn are_flexible(stated: &Stated, known: &Variables) -> Vec<bool> {
    stated
        .variables
        .iter()
        .zip(known)
        .map(|(variable, copy)| variable.name.is_none() || copy.is_some())
        .collect()
}

/// The scheme with each flexible variable replaced by the type that every term satisfies: `⊤` in an output,
/// and `⊥` in an input. The subsumption check then ignores those places.
fn weakened(scheme: &Scheme, flexible: &[bool]) -> Scheme {
    let mut weak = scheme.clone();
    for id in scheme.nodes.ids().filter(|_| flexible.contains(&true)) {
        let (polarity, term) = (scheme.nodes[id].polarity, scheme.nodes[id].term);
        let extreme = Polar::neutral(polarity.flip());
        match term {
            Polar::Var(index) if flexible[index as usize] => weak.nodes[id].term = extreme,
            Polar::Row(shape, entries, rest) => {
                let content = (!polarity.abs_absorbs(shape)).then(|| weak.push(polarity, extreme));
                let is_flexible =
                    |atom: &Atom| matches!(atom, Atom::Quantified(index) if flexible[*index as usize]);
                let slot = |own: Slot| {
                    if scheme.atoms[own.atoms].iter().any(is_flexible) {
                        Slot { content, ..Slot::ABS }
                    } else {
                        own
                    }
                };
                weak.entries[entries].iter_mut().for_each(|entry| entry.1 = slot(entry.1));
                weak.nodes[id].term = Polar::Row(shape, entries, slot(rest));
            }
            Polar::Var(_)
            | Polar::Outer(_)
            | Polar::Top
            | Polar::Bottom
            | Polar::Con(..)
            | Polar::Several(_) => {}
        }
    }
    weak
}

const OUTSIDE: &str = "the type of this depends on a name that is bound outside it";
