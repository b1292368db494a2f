//! Structural order, one pair of known values at a time.
//!
//! Tags and fields are in the order of their declaration, as in OCaml; those with none follow, by spelling.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::heap::{Address, Heap, Value};
use super::primitives::Trouble;
use crate::syntax::names::{Label, Names};
use crate::syntax::written::Written;
use crate::types::environment::{Environment, Moment};

pub struct Order<'a> {
    names: &'a Names,
    environment: &'a Environment,
    moment: Moment,
    ranks: Option<FxHashMap<Label, usize>>,
}

impl<'a> Order<'a> {
    pub fn new(names: &'a Names, environment: &'a Environment, moment: Moment) -> Self {
        Self { names, environment, moment, ranks: None }
    }

    fn key(&mut self, label: Label) -> (usize, &'a str) {
        let ranks = self.ranks.get_or_insert_with(|| {
            let rows = self.environment.declared(self.moment).filter_map(|(_, family, index)| {
                let Written::Row(_, entries, _) = &family.types[family.declarations[index].body?].node else {
                    return None;
                };
                // Constant constructors come before the others.
                let later = move |value: crate::syntax::written::WrittenId| {
                    if family.types[value].node == Written::Top { 0 } else { entries.len() }
                };
                Some(
                    entries
                        .iter()
                        .enumerate()
                        .map(move |(index, entry)| (entry.label, index + later(entry.value))),
                )
            });
            rows.flatten().collect()
        });
        (ranks.get(&label).copied().unwrap_or(usize::MAX), self.names.of_label(label))
    }

    /// Compares the outsides of two values. If those are equal, their parts go on `pending`, the first last.
    /// A NaN is equal to nothing, unless the order must be total.
    pub fn compare(
        &mut self,
        lhs: Value,
        rhs: Value,
        is_total: bool,
        heap: &Heap,
        pending: &mut Vec<Value>,
    ) -> Result<Ordering, Trouble> {
        let mut parts = |left: Address, right: Address, length: u32| {
            pending.extend(
                (0..length).rev().flat_map(|index| [heap[left.plus(index)], heap[right.plus(index)]]),
            );
            Ordering::Equal
        };
        Ok(match (lhs, rhs) {
            (Value::Closure(..), _) | (_, Value::Closure(..)) => {
                return Err(Trouble::Invalid("functions cannot be compared"));
            }
            (Value::Int(lhs), Value::Int(rhs)) => lhs.cmp(&rhs),
            (Value::Bool(lhs), Value::Bool(rhs)) => lhs.cmp(&rhs),
            (Value::Char(lhs), Value::Char(rhs)) => lhs.cmp(&rhs),
            (Value::Float(lhs), Value::Float(rhs)) => lhs.partial_cmp(&rhs).unwrap_or(if is_total {
                rhs.is_nan().cmp(&lhs.is_nan())
            } else {
                Ordering::Less
            }),
            (Value::Str(lhs), Value::Str(rhs)) => heap.texts[lhs].string.cmp(&heap.texts[rhs].string),
            (Value::Cons(left), Value::Cons(right)) => parts(left, right, 2),
            (Value::Tuple(left, length), Value::Tuple(right, other)) => {
                length.cmp(&other).then_with(|| parts(left, right, length))
            }
            (Value::Tagged(tag, left), Value::Tagged(other, right)) if tag == other => parts(left, right, 1),
            (Value::Tagged(tag, _), Value::Tagged(other, _)) => self.key(tag).cmp(&self.key(other)),
            (Value::Record(left, length), Value::Record(right, other)) => {
                let [left, right] = [(left, length), (right, other)].map(|(start, length)| {
                    let mut fields: Vec<_> =
                        heap.fields(start, length).map(|(label, value)| (self.key(label), value)).collect();
                    fields.sort_by_key(|field| field.0);
                    fields
                });
                pending.extend(left.iter().zip(&right).rev().flat_map(|(left, right)| [left.1, right.1]));
                left.iter().map(|field| field.0).cmp(right.iter().map(|field| field.0))
            }
            _ => rank(lhs).cmp(&rank(rhs)),
        })
    }
}

/// The order between values of different kinds, which `⊤` lets meet.
fn rank(value: Value) -> u8 {
    match value {
        Value::Bool(_) => 0,
        Value::Char(_) => 1,
        Value::Int(_) => 2,
        Value::Float(_) => 3,
        Value::Str(_) => 4,
        Value::Nil => 5,
        Value::Cons(_) => 6,
        Value::Tuple(..) => 7,
        Value::Record(..) => 8,
        _ => 9,
    }
}
