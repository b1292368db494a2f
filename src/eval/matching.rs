//! Tries a pattern on a value, as far as the value is known.

use super::code::{Code, TestId, TestKind};
use super::heap::{Address, Env, Heap, Value};
use crate::base::limits::deep;

pub enum Fit {
    Yes,
    No,
    /// This thunk must be run, and the pattern tried again.
    Needs(Address),
    Stuck,
}

pub struct Matcher<'a> {
    pub code: &'a Code,
    pub heap: &'a mut Heap,
    /// The names around the match, which a default may use.
    pub env: Env,
    /// What the arm's names are bound to.
    pub slots: &'a mut [Value],
    pub tests: u64,
}

impl Matcher<'_> {
    pub fn fit(&mut self, mut id: TestId, mut value: Value) -> Fit {
        loop {
            self.tests += 1;
            let (test, known) = (self.code.tests[id], self.heap.known(value));
            (id, value) = match (test.kind, known) {
                (TestKind::Any, _) => return Fit::Yes,
                (TestKind::Name(slot, next), _) => {
                    self.slots[slot as usize] = known.unwrap_or(value);
                    let Some(next) = next else { return Fit::Yes };
                    (next, value)
                }
                (TestKind::Computed(node, next), _) => {
                    let env = self.heap.bind(self.env, value);
                    (next, self.code.delay(node, env, self.heap))
                }
                (TestKind::Or(alternatives), _) => {
                    let mut fits = self.code.parts[alternatives]
                        .iter()
                        .map(|&(_, alternative)| self.inner(alternative, value));
                    return fits.find(|fit| !matches!(fit, Fit::No)).unwrap_or(Fit::No);
                }
                (_, Err(thunk)) if test.is_strict => return Fit::Needs(thunk),
                (TestKind::Parts(parts), _) => {
                    for (&(label, test), index) in self.code.parts[parts].iter().zip(0..) {
                        let part = match (known, label) {
                            _ if matches!(self.code.tests[test].kind, TestKind::Computed(..)) => Some(value),
                            (Ok(record), Some(label)) => self.heap.field(record, label),
                            (Ok(tuple), None) => self.heap.part(tuple, index),
                            (Err(whole), _) => Some(self.heap.thunk(
                                label.map_or(Value::Part(index, whole), |label| Value::Field(label, whole)),
                            )),
                        };
                        match part.map_or(Fit::Stuck, |part| self.inner(test, part)) {
                            Fit::Yes => {}
                            other => return other,
                        }
                    }
                    return Fit::Yes;
                }
                (TestKind::Tag(tag, payload), Ok(Value::Tagged(own, cell, _))) if own == tag => {
                    (payload, self.heap[cell])
                }
                (TestKind::Cons(head, tail), Ok(Value::Cons(cell))) => {
                    match self.inner(head, self.heap[cell]) {
                        Fit::Yes => (tail, self.heap[cell.plus(1)]),
                        other => return other,
                    }
                }
                (kind, known) => {
                    return known
                        .ok()
                        .and_then(|value| self.is_equal(kind, value))
                        .map_or(Fit::Stuck, |is| if is { Fit::Yes } else { Fit::No });
                }
            };
        }
    }

    #[inline]
    fn inner(&mut self, id: TestId, value: Value) -> Fit {
        match self.code.tests[id].kind {
            TestKind::Any => Fit::Yes,
            TestKind::Name(slot, None) => {
                self.slots[slot as usize] = value;
                Fit::Yes
            }
            _ => deep(|| self.fit(id, value)),
        }
    }

    /// Nothing if the value is of another kind than the test.
    fn is_equal(&self, kind: TestKind, value: Value) -> Option<bool> {
        Some(match (kind, value) {
            (TestKind::Equal(Value::Int(wanted)), Value::Int(own)) => wanted == own,
            (TestKind::Equal(Value::Bool(wanted)), Value::Bool(own)) => wanted == own,
            (TestKind::Equal(Value::Char(wanted)), Value::Char(own)) => wanted == own,
            (TestKind::Equal(Value::Float(wanted)), Value::Float(own)) => wanted == own,
            (TestKind::Equal(Value::Nil), Value::Nil) => true,
            (TestKind::Range(low, high), Value::Char(own)) => (low..=high).contains(&own),
            (TestKind::Text(root), Value::Str(own)) if let Value::Str(wanted) = self.heap.roots[root] => {
                self.heap[wanted] == self.heap[own]
            }
            (TestKind::Equal(Value::Nil), Value::Cons(_))
            | (TestKind::Cons(..), Value::Nil)
            | (TestKind::Tag(..), Value::Tagged(..)) => false,
            _ => return None,
        })
    }
}
