//! The errors that trials have met.
//!
//! A thunk whose trial ends in an error, such as a division by zero, keeps that error in place of its code. It then
//! holds on to nothing else, and the error is reported if the thunk is ever needed.

use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashMap;

use super::code::ExprId;
use super::heap::{Address, Heap, Value};
use super::primitives::Trouble;
use crate::base::arena::{Arena, Id};

/// Why evaluation stopped, and at which node if that helps.
pub type Fault = (Trouble, Option<ExprId>);

/// Each kind of error is kept once for each node, without the value that it names.
#[derive(Debug, Default)]
pub struct Faults {
    all: Arena<Fault>,
    ids: FxHashMap<(Discriminant<Trouble>, Option<ExprId>), Id<Fault>>,
}

impl Heap {
    /// The word for a thunk that has failed. `None` if it might succeed another time, as with more steps.
    pub fn remember(&mut self, (trouble, node): Fault) -> Option<Value> {
        let value = match trouble {
            Trouble::Raised(value) | Trouble::NoArm(value) => value,
            Trouble::DivisionByZero | Trouble::Overflow | Trouble::Invalid(_) | Trouble::Assumed(_) => {
                Value::Nil
            }
            _ => return None,
        };
        let Faults { all, ids } = &mut self.faults;
        let id = *ids.entry((discriminant(&trouble), node)).or_insert_with(|| all.push((trouble, node)));
        Some(Value::Failed(id, self.block(&[value])))
    }

    /// The error of a `Failed` word.
    pub fn recall(&self, id: Id<Fault>, value: Address) -> Fault {
        match self.faults.all[id] {
            (Trouble::Raised(_), node) => (Trouble::Raised(self[value]), node),
            (Trouble::NoArm(_), node) => (Trouble::NoArm(self[value]), node),
            fault => fault,
        }
    }
}
