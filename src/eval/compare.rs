//! Structural order, one pair of known values at a time.
//!
//! As in OCaml, two tags are in the order of their declaration, with the constant ones first, and two records are
//! compared field by field in the order of theirs. Types are structural, so a value has no declaration of its own.
//! It remembers the moment of the statement that made it, and the latest declaration that fits is taken from among
//! those that this statement saw. Failing that, those that the comparison's own statement saw are searched, and
//! failing that, labels go by spelling. So no later declaration changes a result.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::heap::{Address, Heap, Value};
use super::primitives::Trouble;
use crate::syntax::names::{Label, Names};
use crate::syntax::written::Written;
use crate::types::environment::{DeclaredRow, Environment, Moment};

type Labels = SmallVec<[Label; 4]>;

pub struct Order<'a> {
    names: &'a Names,
    environment: &'a Environment,
    /// What `sorted` has answered.
    known: FxHashMap<(Labels, [Moment; 2]), Labels>,
}

impl<'a> Order<'a> {
    pub fn new(names: &'a Names, environment: &'a Environment) -> Self {
        Self { names, environment, known: FxHashMap::default() }
    }

    /// Puts two tags, or all the fields of a record, in order.
    fn sorted(&mut self, labels: Labels, moments: [Moment; 2], are_fields: bool) -> &Labels {
        let Self { names, environment, known } = self;
        known.entry((labels, moments)).or_insert_with_key(|(labels, _)| {
            let place = |row: &DeclaredRow<'_>, label: Label| {
                let index = row.entries.iter().position(|entry| entry.label == label)?;
                Some((are_fields || row.types[row.entries[index].value].node != Written::Top, index))
            };
            let declared =
                moments.into_iter().flat_map(|moment| environment.declared_rows(moment)).find(|row| {
                    (!are_fields || row.entries.len() == labels.len())
                        && labels.iter().all(|&label| place(row, label).is_some())
                });
            let mut sorted = labels.clone();
            sorted.sort_by_cached_key(|&label| {
                (declared.as_ref().and_then(|row| place(row, label)), names.of_label(label))
            });
            sorted
        })
    }

    /// Compares the outsides of two values, for a statement of the moment `asked`. If those are equal, their parts
    /// go on `pending`, the first last. `None` if one is a NaN.
    pub fn compare(
        &mut self,
        [lhs, rhs]: [Value; 2],
        asked: Moment,
        heap: &Heap,
        pending: &mut Vec<Value>,
    ) -> Result<Option<Ordering>, Trouble> {
        let mut parts = |left: Address, right: Address, length: u32| {
            pending.extend(
                (0..length).rev().flat_map(|index| [heap[left.plus(index)], heap[right.plus(index)]]),
            );
            Ordering::Equal
        };
        Ok(Some(match (lhs, rhs) {
            (Value::Closure(..), _) | (_, Value::Closure(..)) => {
                return Err(Trouble::Invalid("functions cannot be compared"));
            }
            (Value::Int(lhs), Value::Int(rhs)) => lhs.cmp(&rhs),
            (Value::Bool(lhs), Value::Bool(rhs)) => lhs.cmp(&rhs),
            (Value::Char(lhs), Value::Char(rhs)) => lhs.cmp(&rhs),
            (Value::Float(lhs), Value::Float(rhs)) => return Ok(lhs.partial_cmp(&rhs)),
            (Value::Str(lhs), Value::Str(rhs)) => heap[lhs].cmp(&heap[rhs]),
            (Value::Cons(left), Value::Cons(right)) => parts(left, right, 2),
            (Value::Tuple(left, length), Value::Tuple(right, other)) => {
                length.cmp(&other).then_with(|| parts(left, right, length))
            }
            (Value::Tagged(tag, left, _), Value::Tagged(other, right, _)) if tag == other => {
                parts(left, right, 1)
            }
            (Value::Tagged(tag, _, made), Value::Tagged(other, _, later)) => {
                let first =
                    self.sorted(Labels::from_slice(&[tag, other]), [made.max(later), asked], false)[0];
                if first == tag { Ordering::Less } else { Ordering::Greater }
            }
            (Value::Record(_, 0, _), Value::Record(_, 0, _)) => Ordering::Equal,
            (Value::Record(left, length, made), Value::Record(right, other, later)) => {
                let [mut left, mut right] = [(left, length), (right, other)].map(|(start, length)| {
                    heap.fields(start, length).map(|field| field.0).collect::<Labels>()
                });
                if left != right {
                    [&mut left, &mut right]
                        .into_iter()
                        .for_each(|own| own.sort_by(|&a, &b| self.names.compare(a, b)));
                    let spelled = |label| self.names.of_label(label);
                    return Ok(Some(left.into_iter().map(spelled).cmp(right.into_iter().map(spelled))));
                }
                let labels = self.sorted(left, [made.max(later), asked], true).iter().rev();
                pending
                    .extend(labels.flat_map(|&label| [lhs, rhs].map(|own| heap.field(own, label))).flatten());
                Ordering::Equal
            }
            _ => rank(lhs).cmp(&rank(rhs)),
        }))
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
