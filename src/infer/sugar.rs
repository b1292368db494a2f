//! The typing rules for the forms of ordinary ML that the paper's calculus lacks. The notation is that of
//! [`super::typer`], and τₒ is the type of an infix operator.
//!
//! | Term | Constraints | Type |
//! | --- | --- | --- |
//! | `(t, u)` | | `τ * τᵤ` |
//! | `[t; u]` | `τ ≤ α`, `τᵤ ≤ α` | `α list` |
//! | `t :: u` | `τ ≤ α`, `τᵤ ≤ α list` | `α list` |
//! | `t @ u`, or another named operator | `τₒ ≤ τ -> τᵤ -> β` | `β` |
//! | `t with {a.b = u}` | `τ ≤ {a: {b: θ; ρ}; ρ1}` | `{a: {b: τᵤ; ρ}; ρ1}` |
//!
//! All the items of a list flow into one variable, so `[1; true]` has the type `(bool ∨ int) list`.

use smallvec::{SmallVec, smallvec};

use super::Solved;
use super::observer::{Observer, Role};
use super::typer::{Fields, Typer};
use crate::syntax::constructor::Head;
use crate::syntax::literal::Literal;
use crate::syntax::operator::Operator;
use crate::syntax::term::{Term, TermId};
use crate::syntax::written::{Entry, Shape};
use crate::types::store::{Field, Row, Type};

impl<O: Observer> Typer<'_, '_, O> {
    pub(super) fn unit(&mut self) -> Type {
        self.labelled(Shape::Record, Fields::new(), Row::Closed(Shape::Record))
    }

    pub(super) fn tuple(&mut self, parts: &[TermId]) -> Solved<Type> {
        let parts = parts.iter().map(|&part| self.term(part)).collect::<Solved<SmallVec<[Type; 4]>>>()?;
        Ok(if parts.is_empty() {
            self.unit()
        } else {
            self.solver.store.construct(Head::Tuple(parts.len() as u32), &parts)
        })
    }

    pub(super) fn list(&mut self, items: &[TermId]) -> Solved<Type> {
        let items = items.iter().map(|&item| Ok((self.term(item)?, item))).collect::<Solved<Vec<_>>>()?;
        let item = if items.is_empty() { Type::BOTTOM } else { self.join(&items, Role::Item)? };
        Ok(self.solver.store.construct(Head::List, &[item]))
    }

    pub(super) fn cons(&mut self, head: TermId, tail: TermId) -> Solved<Type> {
        let (first, rest) = (self.term(head)?, self.term(tail)?);
        let item = self.join(&[(first, head)], Role::Item)?;
        let list = self.solver.store.construct(Head::List, &[item]);
        self.require(rest, list, Role::Operand, tail).map(|()| list)
    }

    pub(super) fn binary(&mut self, operator: Operator, operands: [TermId; 2]) -> Solved<Type> {
        let (wanted, result) = operator.signature();
        if operator.is_order() {
            return self.order(operands).map(|()| self.solver.store.constant(result));
        }
        for operand in operands {
            match wanted {
                Some(head) => self.expect(operand, head, Role::Operand)?,
                None => self.term(operand).map(drop)?,
            }
        }
        Ok(self.solver.store.constant(result))
    }

    pub(super) fn infix(&mut self, name: TermId, left: TermId, right: TermId) -> Solved<Type> {
        let (callee, left, right, result) =
            (self.term(name)?, self.term(left)?, self.term(right)?, self.fresh());
        let partial = self.solver.store.construct(Head::Function, &[right, result]);
        let wanted = self.solver.store.construct(Head::Function, &[left, partial]);
        self.require(callee, wanted, Role::Callee, name).map(|()| result)
    }

    pub(super) fn extend_inside(
        &mut self,
        record: TermId,
        path: &[Entry<()>],
        value: TermId,
    ) -> Solved<Type> {
        let (ty, value) = (self.term(record)?, self.term(value)?);
        // Build the old type and the new type from the inside out. The innermost field need not exist before
        // the update, so it gets a field variable. Each record around it must exist.
        let (mut before, mut after) = (None, value);
        for step in path.iter().rev() {
            let (old, tail) = (before.map_or_else(|| self.fresh(), Field::Pre), self.fresh());
            before = Some(self.labelled(Shape::Record, smallvec![(step.label, old)], tail));
            after = self.labelled(Shape::Record, smallvec![(step.label, Field::Pre(after))], tail);
        }
        self.require(ty, before.unwrap_or(Type::TOP), Role::Updated, record).map(|()| after)
    }

    /// `assert false` never gives a value.
    pub(super) fn assertion(&mut self, claim: TermId) -> Solved<Type> {
        self.condition(claim)?;
        Ok(if *self.tree.term(claim) == Term::Literal(Literal::Bool(false)) {
            Type::BOTTOM
        } else {
            self.unit()
        })
    }
}
