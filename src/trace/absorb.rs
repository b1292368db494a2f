//! Drops the operands of a join or a meet that add nothing to it, so that a derivation shows `δ list` where the
//! solver has `⊥ list ∨ δ list`.
//!
//! The test for subtyping here is quick and incomplete: it compares the shapes of two types, and gives up after
//! a few steps. An operand that it cannot prove redundant stays, which is correct, only longer.

use super::solution::Solution;
use crate::syntax::written::Shape;
use crate::types::Polarity::{self, Negative, Positive};
use crate::types::any::Any;
use crate::types::store::{Field, Row, Type, TypeTerm};
use crate::types::variable::Sort;

/// How many pairs of types may be compared for one join or meet. This is also what ends the comparison of two
/// recursive types. It is enough for a dozen operands of the size that fits on a line.
const COMPARISONS: usize = 400;

/// The operands of a join (if `polarity` is positive) or of a meet, without those that another one covers.
pub(super) fn absorb(solution: &Solution<'_>, polarity: Polarity, operands: Vec<Any>) -> Vec<Any> {
    let (mut order, mut kept) = (Order { solution, budget: COMPARISONS }, Vec::new());
    let mut covers = |big: Any, small: Any| {
        let (lower, upper) = polarity.order(small, big);
        order.is_below(lower, upper)
    };
    for operand in operands {
        if !kept.iter().any(|&earlier| covers(earlier, operand)) {
            kept.retain(|&earlier| !covers(operand, earlier));
            kept.push(operand);
        }
    }
    kept
}

struct Order<'a> {
    solution: &'a Solution<'a>,
    budget: usize,
}

impl Order<'_> {
    fn is_below(&mut self, lower: Any, upper: Any) -> bool {
        let Some(left) = self.budget.checked_sub(1) else { return false };
        self.budget = left;
        let (lower, upper) = (self.solution.resolve(lower), self.solution.resolve(upper));
        match (self.solution.operands(lower), self.solution.operands(upper)) {
            _ if lower == upper => true,
            (Some((Positive, parts)), _) => parts.into_iter().all(|part| self.is_below(part, upper)),
            (_, Some((Negative, parts))) => parts.into_iter().all(|part| self.is_below(lower, part)),
            (_, Some((Positive, parts))) => parts.into_iter().any(|part| self.is_below(lower, part)),
            (Some((Negative, parts)), _) => parts.into_iter().any(|part| self.is_below(part, upper)),
            (None, None) => match (lower, upper) {
                (Any::Type(lower), Any::Type(upper)) => self.types(lower, upper),
                (Any::Field(lower), Any::Field(upper)) => self.fields(lower, upper),
                (_, Any::Row(Row::Closed(Shape::Record))) | (Any::Row(Row::Closed(Shape::Variant)), _) => {
                    true
                }
                _ => false,
            },
        }
    }

    fn types(&mut self, lower: Type, upper: Type) -> bool {
        let store = self.solution.store;
        match (store[lower], store[upper]) {
            (TypeTerm::Bottom, _) | (_, TypeTerm::Top) => true,
            (TypeTerm::Con(head, left), TypeTerm::Con(other, right)) if head == other => {
                (0..left.len()).all(|index| {
                    let (lower, upper) =
                        head.variance(index).order(store.parts[left][index], store.parts[right][index]);
                    self.is_below(lower.any(), upper.any())
                })
            }
            (TypeTerm::Row(shape, left), TypeTerm::Row(other, right)) if shape == other => {
                let (mut listed, names) = (Vec::new(), self.solution.names);
                let [left_tail, right_tail] = [left, right].map(|row| store.gather(row, &mut listed));
                listed.iter().all(|&(label, _)| {
                    let [lower, upper] = [left, right].map(|row| store.field(row, label, names).ok());
                    lower.zip(upper).is_some_and(|(lower, upper)| self.is_below(lower.any(), upper.any()))
                }) && self.is_below(left_tail.any(), right_tail.any())
            }
            _ => false,
        }
    }

    fn fields(&mut self, lower: Field, upper: Field) -> bool {
        match (lower, upper) {
            (_, Field::Abs(Shape::Record)) | (Field::Abs(Shape::Variant), _) => true,
            (Field::Pre(lower), Field::Pre(upper) | Field::Maybe(upper))
            | (Field::Maybe(lower), Field::Maybe(upper)) => self.is_below(lower.any(), upper.any()),
            _ => false,
        }
    }
}
