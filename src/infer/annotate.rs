//! Annotations: `(t : type)` checks that t's scheme subsumes the stated one, and then uses that.
//!
//! The stated variables are rigid, and belong to this annotation alone. Where t's type mentions the
//! enclosing term, as in `fun x -> (x : int)`, the check leaves a residue of plain constraints.

use super::observer::{Event, Observer, Reason, Role};
use super::typer::{Fields, Typer};
use super::{Solved, Solver, Stop};
use crate::simplify::automaton::{Automaton, SlotId, StateId};
use crate::simplify::subsume::{Refusal, Residue, subsume};
use crate::simplify::{Outer, without_variables};
use crate::syntax::diagnostic::{ErrorKind, MarkRole, Problem};
use crate::syntax::term::TermId;
use crate::syntax::written::{Shape, WrittenId};
use crate::types::scheme::{Atom, Polar, Scheme};
use crate::types::stated::stated;
use crate::types::store::{Field, Row, Type};
use crate::types::{Level, Polarity, display};

/// An annotation whose residue is being turned into constraints.
struct Check<'a> {
    term: TermId,
    written: WrittenId,
    inferred: &'a Automaton,
    stated: &'a Automaton,
}

impl<O: Observer> Solver<'_, O> {
    /// The automaton of a closed scheme.
    pub fn automaton_of(&mut self, scheme: &Scheme) -> Solved<Automaton> {
        let (ty, _) = self.instantiate(scheme, Level::default())?;
        self.automaton(ty, Outer::Nothing)
    }
}

impl<O: Observer> Typer<'_, '_, O> {
    pub(super) fn annotated(&mut self, term: TermId, written: WrittenId) -> Solved<Type> {
        let (scheme, outer) = (stated(self.tree, written, self.solver.names)?, self.level);
        self.level = outer.deeper();
        let own = self.term(term)?;
        self.level = outer;

        let (ty, _) = self.solver.instantiate(&scheme, outer)?;
        self.solver.report(Event::Annotate { inferred: own, stated: &scheme });
        let inferred = &self.solver.automaton(own, Outer::Variables(outer))?;
        let check = Check { term, written, inferred, stated: &self.solver.automaton(ty, Outer::Nothing)? };
        let sides = ((inferred, "the term"), (check.stated, "the annotation"));
        match subsume(sides.0, sides.1, self.solver.names, &mut self.solver.fuel) {
            Ok(residue) => self.discharge(&check, residue).map(|()| ty),
            Err(Refusal::Limit(limit)) => Err(limit.into()),
            Err(Refusal::Because(reason)) => {
                let own = display::brief(&self.solver.generalise(None, own, None)?, None, self.solver.names);
                let message = format!("the term does not have the stated type: {reason}");
                Err(self.refuse(&check, message, format!("this has type `{own}`"), "but this type is stated"))
            }
        }
    }

    fn discharge(&mut self, check: &Check<'_>, residue: Residue) -> Solved {
        let (reason, stated) = (Reason::Rule(Role::Annotated, check.term), check.stated);
        for (ty, state) in residue.types {
            let facing = stated.states[state];
            if facing.polarity == Polarity::Positive && facing.is_bare() && !facing.flows.is_empty() {
                return Err(self.escape(check));
            }
            let (lhs, rhs) = facing.polarity.order(ty, self.ground(check, state)?);
            self.solver.constrain(lhs, rhs, reason)?;
        }
        for (atom, slot, row, own_row) in residue.atoms {
            let (facing, row) = (stated.slots[slot], stated.rows[row]);
            let is_rigid = !facing.flows.is_empty()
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
                    let tail =
                        if facing.content.is_some() { Row::Full(row.shape) } else { Row::Closed(row.shape) };
                    let (lhs, rhs) = row.polarity.order(Row::Var(var), self.solver.store.row(&fields, tail));
                    self.solver.constrain(lhs, rhs, reason)?;
                }
                Atom::Bound(_) => {}
            }
        }
        Ok(())
    }

    fn ground_field(&mut self, check: &Check<'_>, slot: SlotId, shape: Shape) -> Solved<Field> {
        check.stated.slots[slot]
            .content
            .map_or(Ok(Field::Abs(shape)), |state| self.ground(check, state).map(Field::Pre))
    }

    /// The bound that a part of the stated type puts on an outer variable. The bound must hold whatever
    /// the rigid variables are, so they are struck out; and it stands on the other side of `≤`.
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
        Ok(self.solver.instantiate(&scheme, self.level)?.0)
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

const OUTSIDE: &str = "the type of this depends on a name that is bound outside it";
