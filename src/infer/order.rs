//! The typing rule of `<`, `<=`, `>` and `>=`.
//!
//! Subtyping cannot say "two values of the same type", as any two values have the type `⊤`. So these
//! operators are overloaded, as in Standard ML. They compare floats, characters or strings if an operand is
//! known to be one when the operator is typed, and integers otherwise. The first row of this table that
//! applies decides:
//!
//! | What is known of an operand | Example | Type |
//! | --- | --- | --- |
//! | It has a lower bound | `fun m -> m >= 80.0` | `float -> bool` |
//! | An annotation promises its type | `(fun a b -> a < b : char -> char -> bool)` | `char -> char -> bool` |
//! | It has an upper bound | `fun a b -> (a ^ "!", a < b)` | `string -> string -> string * bool` |
//! | Nothing | `fun a b -> a < b` | `int -> int -> bool` |

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::observer::{Observer, Role};
use super::typer::Typer;
use super::{Solved, Solver};
use crate::syntax::constructor::Head;
use crate::syntax::term::TermId;
use crate::types::Polarity;
use crate::types::store::{Type, TypeTerm};

fn is_ordered(head: &Head) -> bool {
    matches!(head, Head::Int | Head::Float | Head::Char | Head::Str)
}

impl<O: Observer> Typer<'_, '_, O> {
    pub(super) fn order(&mut self, operands: [TermId; 2]) -> Solved {
        let types = [self.term(operands[0])?, self.term(operands[1])?];
        let mut head = self.solver.ordered_bounds(types, Polarity::Positive)?.first().copied();
        if head.is_none() {
            // In a large statement, the bound that decides it may still be waiting.
            self.solver.settle(None)?;
            head = self.solver.ordered_bounds(types, Polarity::Positive)?.first().copied().or_else(|| {
                let promises = (self.tree.types.len() > 0).then(|| self.promises()).flatten()?;
                operands.into_iter().filter_map(|operand| promises.of_operand(operand)).find(is_ordered)
            });
        }
        if head.is_none() {
            // If an operand was used both as an integer and as something else, no type fits both uses. Keep
            // `int`.
            let used_as = self.solver.ordered_bounds(types, Polarity::Negative)?;
            head = used_as.first().copied().filter(|_| !used_as.contains(&Head::Int));
        }
        types.into_iter().zip(operands).try_for_each(|(ty, operand)| {
            let wanted = self.solver.store.constant(head.unwrap_or(Head::Int));
            self.require(ty, wanted, Role::Operand, operand)
        })
    }
}

impl<O: Observer> Solver<'_, O> {
    /// Searches the lower or the upper bounds of two types, breadth first, for `int`, `float`, `char` and
    /// `string`. It stops as soon as the choice is settled: at the first such lower bound, or at the upper
    /// bound `int`.
    fn ordered_bounds(&mut self, types: [Type; 2], polarity: Polarity) -> Solved<SmallVec<[Head; 2]>> {
        let (mut queue, mut seen) = (SmallVec::<[Type; 8]>::from_slice(&types), FxHashSet::default());
        let (mut heads, mut next) = (SmallVec::new(), 0);
        while let Some(&ty) = queue.get(next)
            && heads.last().is_none_or(|&last| polarity == Polarity::Negative && last != Head::Int)
        {
            let bounds = match (self.store[ty], polarity) {
                (TypeTerm::Con(head, _), _) => {
                    heads.extend(Some(head).filter(is_ordered));
                    &[]
                }
                (TypeTerm::Var(var), _) => self.store[var].bounds(polarity),
                (TypeTerm::Join(parts), Polarity::Positive) | (TypeTerm::Meet(parts), Polarity::Negative) => {
                    &self.store.parts[parts]
                }
                _ => &[],
            };
            self.fuel.burn(1 + bounds.len() / 4)?;
            queue.extend(bounds.iter().copied().filter(|&bound| seen.insert(bound)));
            next += 1;
        }
        Ok(heads)
    }
}
