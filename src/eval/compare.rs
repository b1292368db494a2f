//! Structural order, one pair of known values at a time.
//!
//! After `type size = Small | Big`, `compare Small Big` is `-1`. As in OCaml, two tags are in the order of their
//! declaration, with the constant ones first, and two records are compared field by field in the order of theirs.
//!
//! Types are structural, so a value has no declaration of its own. But each tag and record has the [`Moment`] of the
//! statement that built it, which tells what had been declared by then. We take the first of these that exists:
//!
//! 1. the latest fitting declaration before the two values were built;
//! 2. the latest one before the statement in which `compare`, `min` or `max` is written;
//! 3. the order of spelling.
//!
//! All three are fixed by the text of the statements, so a binding has the same value whenever it is evaluated.
//!
//! A record fits a declaration even if it lacks some of its optional fields. A missing field is less than a present one,
//! as `None` is less than `Some`.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::heap::{Address, Heap, Value};
use super::primitives::Trouble;
use crate::base::sorting::StableSort;
use crate::syntax::diagnostic::{ErrorKind, Problem, quote};
use crate::syntax::names::{Label, Name, Names};
use crate::syntax::source::Place;
use crate::syntax::written::Written;
use crate::types::environment::{Environment, Moment};
use crate::types::labels::DeclaredRow;

type Labels = SmallVec<[Label; 4]>;

/// What the labels that are to be put in order belong to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Members {
    Tags,
    /// The fields of two records. The first `shared` labels are in both records, and the others in only one.
    Fields {
        shared: usize,
    },
}

struct Sorted {
    labels: Labels,
    /// Whether a declaration gave the order, and not the spelling.
    is_declared: bool,
}

pub struct Order<'a> {
    names: &'a Names,
    environment: &'a Environment,
    /// If a result has depended on the choice between two declarations: the type that was taken, and the other.
    rivals: Option<[Name; 2]>,
    /// What `sorted` has answered.
    known: FxHashMap<(Labels, Members, [Moment; 2]), Sorted>,
}

impl<'a> Order<'a> {
    pub fn new(names: &'a Names, environment: &'a Environment) -> Self {
        Self { names, environment, rivals: None, known: FxHashMap::default() }
    }

    /// The warning for a statement whose comparisons had two declarations to choose from. OCaml would go by the
    /// type of the values, which rowsub does not know.
    pub fn warning(&self, statement: Place) -> Option<Problem> {
        let [taken, other] = self.rivals?.map(|name| quote(self.names.of_name(name)));
        let message = if taken == other {
            format!("{taken} has two orders for the values that are compared; the later one is used")
        } else {
            format!(
                "{taken} and {other} have different orders for the values that are compared; that of {taken} is used"
            )
        };
        let problem = Problem::new(ErrorKind::Order, statement, message).fault("while evaluating this");
        Some(*problem.help("declare the labels in the same order in both, or rename some".to_owned()))
    }

    /// Puts two tags, or all the fields of two records, in order.
    fn sorted(&mut self, labels: Labels, members: Members, moments: [Moment; 2]) -> &Sorted {
        let Self { names, environment, rivals, known } = self;
        known.entry((labels, members, moments)).or_insert_with_key(|(labels, ..)| {
            let place = |row: &DeclaredRow<'_>, label: Label| {
                let index = row.entries.iter().position(|entry| entry.label == label)?;
                Some((
                    members != Members::Tags || row.types[row.entries[index].value].node != Written::Top,
                    index,
                ))
            };
            let has_required = |row: &DeclaredRow<'_>| match members {
                Members::Tags => true,
                Members::Fields { shared } => row.entries.iter().all(|entry| {
                    matches!(row.types[entry.value].node, Written::Maybe(_))
                        || labels[..shared].contains(&entry.label)
                }),
            };
            let fits = |row: &DeclaredRow<'_>| {
                has_required(row) && labels.iter().all(|&label| place(row, label).is_some())
            };
            let in_order_of = |row: Option<&DeclaredRow<'_>>| {
                let mut sorted = labels.clone();
                sorted.sort_by_cached_key(|&label| {
                    (row.and_then(|row| place(row, label)), names.of_label(label))
                });
                sorted
            };
            let mut fitting = moments
                .into_iter()
                .map(|moment| environment.declared_rows(moment).filter(fits).collect::<Vec<_>>());
            let rows = fitting.find(|rows| !rows.is_empty()).unwrap_or_default();
            let sorted = in_order_of(rows.first());
            // A type that has been declared again under the same name is no rival.
            let is_rival = |row: &&DeclaredRow<'_>| {
                (row.name != rows[0].name || std::ptr::eq(row.types, rows[0].types))
                    && in_order_of(Some(row)) != sorted
            };
            *rivals = rivals.or(rows.iter().find(is_rival).map(|rival| [rows[0].name, rival.name]));
            Sorted { labels: sorted, is_declared: !rows.is_empty() }
        })
    }

    /// Compares the outsides of two values, for a statement of the moment `asked`; with none, only equality
    /// matters. If the outsides are equal, the parts go on `pending`, the first last. `None` if one is a NaN.
    pub fn compare(
        &mut self,
        [lhs, rhs]: [Value; 2],
        asked: Option<Moment>,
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
                let Some(asked) = asked else { return Ok(Some(Ordering::Less)) };
                let first = self
                    .sorted(Labels::from_slice(&[tag, other]), Members::Tags, [made.max(later), asked])
                    .labels[0];
                if first == tag { Ordering::Less } else { Ordering::Greater }
            }
            (Value::Record(_, 0, _), Value::Record(_, 0, _)) => Ordering::Equal,
            (Value::Record(left, length, made), Value::Record(right, other, later)) => {
                let labels = [(left, length), (right, other)].map(|(start, length)| {
                    heap.fields(start, length).map(|field| field.0).collect::<Labels>()
                });
                let mut push = |label| match [lhs, rhs].map(|own| heap.field(own, label)) {
                    [Some(left), Some(right)] => pending.extend([left, right]),
                    fields => pending.extend(fields.map(|field| Value::Bool(field.is_some()))),
                };
                self.records(labels, asked.map(|asked| [made.max(later), asked]), &mut push)
            }
            _ => rank(lhs).cmp(&rank(rhs)),
        }))
    }

    /// Gives `push` the fields to compare, the first last. If the records have different labels, and no declaration allows
    /// for that, the labels decide. Each side is in the heap's order, which is that of [`Label`].
    fn records(
        &mut self,
        mut sides: [Labels; 2],
        moments: Option<[Moment; 2]>,
        push: &mut impl FnMut(Label),
    ) -> Ordering {
        let (names, [left, right]) = (self.names, &sides);
        let are_alike = left == right;
        if let Some(moments) = moments {
            let is_in = |side: &Labels, label: &Label| are_alike || side.binary_search(label).is_ok();
            let mut all: Labels = left.iter().copied().filter(|label| is_in(right, label)).collect();
            let shared = all.len();
            for (own, other) in [(left, right), (right, left)] {
                all.extend(own.iter().copied().filter(|label| !is_in(other, label)));
            }
            let sorted = self.sorted(all, Members::Fields { shared }, moments);
            if are_alike || sorted.is_declared {
                sorted.labels.iter().rev().for_each(|&label| push(label));
                return Ordering::Equal;
            }
        }
        let [left, right] = &mut sides;
        left.stable_sort_by(|&a, &b| names.compare(a, b));
        if are_alike {
            left.iter().rev().for_each(|&label| push(label));
            return Ordering::Equal;
        }
        right.stable_sort_by(|&a, &b| names.compare(a, b));
        let spelled = |label: &Label| names.of_label(*label);
        left.iter().map(spelled).cmp(right.iter().map(spelled))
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
