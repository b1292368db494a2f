//! Extrusion copies a type to a shallower level, so that it can become the bound of a shallower variable.
//!
//! A `let` generalises the variables that are deeper than it, and each use of the name gets fresh copies of
//! them. If a variable from outside the `let` had one of those in a bound, the bound would say nothing of the
//! copies, and inference would be unsound.
//!
//! ```repl
//! > :trace fun k -> let f = fun x -> k x in f
//! typeTerm λk. let f = λx. k x in f                       // k : α, α fresh
//! │ typeTerm let f = λx. k x in f
//! │ │ typeTerm λx. k x                                  // level 1, x : β, β fresh
//! │ │ │ typeTerm k x
//! │ │ │ │ constrain α ≤ β -> γ                            // γ fresh
//! │ │ │ │ │ extrude β -> γ                           // an upper bound, to level 0
//! │ │ │ │ │ │ copy β as δ                                 // level 1 to 0
//! │ │ │ │ │ │ copy γ as ε                                 // level 1 to 0
//! │ │ │ │ │ constrain α ≤ δ -> ε                          // extruded
//! │ │ │ = γ
//! │ │ = β -> γ
//! │ │ generalise f : β -> γ = δ -> ε                      // above level 0
//! │ = δ -> ε
//! = α -> δ -> ε
//! bounds: α ≤ δ -> ε
//! - : ('a -> 'b) -> 'a -> 'b
//! ```
//!
//! Here α, the type of `k`, has level 0, while β and γ have level 1. So α cannot take the bound `β -> γ`. It
//! takes `δ -> ε`, made of level-0 copies, with the bounds `β ≤ δ` and `ε ≤ γ`. Those two bounds are held by
//! the deep variables, so every instance of `f` inherits them, and whatever is passed to `f` still reaches
//! `k`.
//!
//! Copies are remembered for the whole statement. Simple-sub remembers them for one call only, and then a
//! cycle of bounds can extrude the same variable for ever.

use smallvec::SmallVec;

use super::kinds::Solve;
use super::observer::{Event, Observer};
use super::{Solved, Solver};
use crate::base::arena::List;
use crate::types::store::{Field, Row, Type, TypeTerm};
use crate::types::variable::Var;
use crate::types::{Level, Polarity};

impl<O: Observer> Solver<'_, O> {
    /// A copy of `subject` with no variable deeper than `level`. It is a supertype of `subject` if `polarity`
    /// is positive, and a subtype if it is negative.
    pub(super) fn extrude<K: Solve>(&mut self, subject: K, polarity: Polarity, level: Level) -> Solved<K> {
        self.report(Event::Extrude { subject: subject.any(), polarity, level });
        let copy = self.copy(subject, polarity, level)?;
        self.report(Event::Done);
        Ok(copy)
    }

    fn copy<K: Solve>(&mut self, subject: K, polarity: Polarity, level: Level) -> Solved<K> {
        if subject.level(self.store) <= level {
            return Ok(subject);
        }
        if let Some(&copy) = K::memo(self.memos).extruded.get(&(subject, polarity, level)) {
            return Ok(copy);
        }
        self.fuel.burn(4)?;
        self.nested(|solver| {
            if let Some(var) = subject.as_var(solver.store) {
                return solver.copy_variable(var, polarity, level);
            }
            let copy = subject.extrude_parts(solver, polarity, level)?;
            solver.report(Event::Copy { original: subject.any(), copy: copy.any() });
            K::memo(solver.memos).extruded.insert((subject, polarity, level), copy);
            Ok(copy)
        })
    }

    /// For a positive α, makes a shallow α' with `α ≤ α'`, and gives α' copies of the lower bounds of α.
    /// Lower bounds that α gains later reach α' by replay. The negative case is the mirror image.
    fn copy_variable<K: Solve>(&mut self, var: Var<K>, polarity: Polarity, level: Level) -> Solved<K> {
        let fresh = K::fresh(self.store, level);
        let (original, copy) = (self.store[var].this, self.store[fresh].this);
        K::memo(self.memos).extruded.insert((original, polarity, level), copy);
        self.report(Event::Copy { original: original.any(), copy: copy.any() });
        self.push_bound(var, polarity.flip(), copy);
        self.fuel.burn(self.store[var].bounds(polarity).len())?;
        for index in 0..self.store[var].bounds(polarity).len() {
            let bound = self.copy(self.store[var].bounds(polarity)[index], polarity, level)?;
            self.push_bound(fresh, polarity, bound);
        }
        Ok(copy)
    }

    pub(super) fn extrude_type(&mut self, ty: Type, polarity: Polarity, level: Level) -> Solved<Type> {
        let term = match self.store[ty] {
            TypeTerm::Con(head, children) => {
                TypeTerm::Con(head, self.copy_parts(children, |index| polarity.of_child(head, index), level)?)
            }
            TypeTerm::Row(shape, row) => TypeTerm::Row(shape, self.copy(row, polarity, level)?),
            TypeTerm::Join(parts) => TypeTerm::Join(self.copy_parts(parts, |_| polarity, level)?),
            TypeTerm::Meet(parts) => TypeTerm::Meet(self.copy_parts(parts, |_| polarity, level)?),
            TypeTerm::Var(_) | TypeTerm::Top | TypeTerm::Bottom => return Ok(ty),
        };
        Ok(self.store.make(term))
    }

    fn copy_parts(
        &mut self,
        parts: List<Type>,
        polarity: impl Fn(usize) -> Polarity,
        level: Level,
    ) -> Solved<List<Type>> {
        self.fuel.burn(parts.len())?;
        let copies =
            (0..parts.len()).map(|index| self.copy(self.store.parts[parts][index], polarity(index), level));
        let copies: SmallVec<[Type; 4]> = copies.collect::<Solved<_>>()?;
        Ok(self.store.parts.extend(copies))
    }

    pub(super) fn extrude_field(&mut self, field: Field, polarity: Polarity, level: Level) -> Solved<Field> {
        let Some((presence, content)) = field.content() else { return Ok(field) };
        Ok(Field::holding(presence, self.copy(content, polarity, level)?))
    }

    pub(super) fn extrude_row(&mut self, row: Row, polarity: Polarity, level: Level) -> Solved<Row> {
        let row = self.read(row)?;
        let (fields, tail) = self.store.parts_of(row);
        let mut copies: SmallVec<[_; 4]> = self.store.fields[fields].into();
        for (_, field) in &mut copies {
            *field = self.copy(*field, polarity, level)?;
        }
        let tail = self.copy(tail, polarity, level)?;
        Ok(self.store.row(&copies, tail))
    }
}
