//! What can be done with a node without running the machine.
//!
//! A thunk costs more than an operation on values that are known already, such as `n - 1`, and a constructor's parts
//! are delayed anyway. So both are done at once. This is only for speed: [`super::speculate`] sees to memory.

use smallvec::SmallVec;

use super::code::{Code, Node, NodeId};
use super::heap::{Env, Heap, Value};
use super::primitives::Binary;
use crate::syntax::names::Label;

/// How deep inside a node this looks.
const DEPTH: u32 = 6;

impl Code {
    /// A node's value, if that is known already or takes only a moment.
    #[inline(always)]
    pub fn now(&self, id: NodeId, env: Env, heap: &Heap) -> Option<Value> {
        self.now_within(id, env, heap, DEPTH)
    }

    #[inline(always)]
    fn now_within(&self, id: NodeId, env: Env, heap: &Heap, depth: u32) -> Option<Value> {
        match self.nodes[id] {
            Node::Constant(value) => Some(value),
            Node::Local(distance) => heap.known(heap.lookup(env, distance)).ok(),
            Node::Global(root) => heap.known(heap.roots[root]).ok(),
            Node::Lambda(body) => Some(Value::Closure(body, env)),
            Node::Binary(Binary::Operator(operator), lhs, rhs)
                if let Some(lhs) = self.integer(lhs, env, heap)
                    && let Some(rhs) = self.integer(rhs, env, heap) =>
            {
                Binary::on_integers(operator, lhs, rhs).ok()
            }
            Node::Binary(..) | Node::Unary(..) | Node::Select(..) | Node::If(..) => {
                self.computed(id, env, heap, depth.checked_sub(1)?)
            }
            _ => None,
        }
    }

    /// The commonest operands need no call, and stay in registers.
    #[inline(always)]
    fn integer(&self, id: NodeId, env: Env, heap: &Heap) -> Option<i64> {
        let word = match &self.nodes[id] {
            Node::Constant(value) => value,
            Node::Local(distance) => &heap[heap.outer(env, *distance).0],
            _ => return None,
        };
        if let Value::Int(integer) = *word { Some(integer) } else { None }
    }

    fn computed(&self, id: NodeId, env: Env, heap: &Heap, depth: u32) -> Option<Value> {
        match self.nodes[id] {
            Node::Binary(binary, lhs, rhs) => binary
                .quickly(self.now_within(lhs, env, heap, depth)?, self.now_within(rhs, env, heap, depth)?)
                .ok(),
            Node::Unary(unary, operand) => unary.quickly(self.now_within(operand, env, heap, depth)?).ok(),
            Node::Select(record, label) => {
                heap.known(heap.field(self.now_within(record, env, heap, depth)?, label)?).ok()
            }
            Node::If(test, yes, no) => {
                let Value::Bool(test) = self.now_within(test, env, heap, depth)? else { return None };
                self.now_within(if test { yes } else { no }, env, heap, depth)
            }
            _ => None,
        }
    }

    /// A node's value or a thunk for it. A name or a field gives the thunk that it has, so that its work stays shared.
    #[inline(always)]
    pub fn delay(&self, id: NodeId, env: Env, heap: &mut Heap) -> Value {
        self.delay_within(id, env, heap, DEPTH)
    }

    #[inline(always)]
    fn delay_within(&self, id: NodeId, env: Env, heap: &mut Heap, depth: u32) -> Value {
        let value = match self.nodes[id] {
            Node::Local(distance) => return heap.lookup(env, distance),
            Node::Global(root) => return heap.roots[root],
            Node::Select(record, label) => {
                self.now(record, env, heap).and_then(|record| heap.field(record, label))
            }
            Node::Tag(..) | Node::Tuple(_) | Node::Cons(..) | Node::Record(_) | Node::List(_)
                if depth > 0 =>
            {
                self.build_within(id, env, heap, depth - 1)
            }
            _ => self.now(id, env, heap),
        };
        value.unwrap_or_else(|| heap.thunk(Value::Delayed(id, env)))
    }

    /// The value of a constructor; nothing for any other node.
    pub fn build(&self, id: NodeId, env: Env, heap: &mut Heap) -> Option<Value> {
        self.build_within(id, env, heap, DEPTH)
    }

    fn build_within(&self, id: NodeId, env: Env, heap: &mut Heap, depth: u32) -> Option<Value> {
        let mut block = |parts: &[NodeId]| {
            let parts: SmallVec<[Value; 4]> =
                parts.iter().map(|&part| self.delay_within(part, env, heap, depth)).collect();
            heap.block(&parts)
        };
        Some(match self.nodes[id] {
            Node::Tag(tag, payload) => Value::Tagged(tag, block(&[payload]), self.moments[id.index()]),
            Node::Cons(head, tail) => Value::Cons(block(&[head, tail])),
            Node::Tuple(parts) => Value::Tuple(block(&self.operands[parts]), parts.len() as u32),
            Node::List(items) => self.operands[items].iter().rev().fold(Value::Nil, |tail, &item| {
                let head = self.delay_within(item, env, heap, depth);
                Value::Cons(heap.block(&[head, tail]))
            }),
            Node::Record(_) => self.updated_within(Value::UNIT, id, env, heap, depth)?,
            _ => return None,
        })
    }

    /// A record with the fields of a `Record` or `Update` node set or removed.
    pub fn updated(&self, record: Value, id: NodeId, env: Env, heap: &mut Heap) -> Option<Value> {
        self.updated_within(record, id, env, heap, DEPTH)
    }

    fn updated_within(
        &self,
        record: Value,
        id: NodeId,
        env: Env,
        heap: &mut Heap,
        depth: u32,
    ) -> Option<Value> {
        let (Value::Record(start, length, made), Node::Record(new) | Node::Update(_, new)) =
            (record, self.nodes[id])
        else {
            return None;
        };
        let new = &self.fields[new];
        let is_kept = |field: &(Label, Value)| new.binary_search_by_key(&field.0, |own| own.0).is_err();
        let mut all: SmallVec<[(Label, Value); 8]> = heap.fields(start, length).filter(is_kept).collect();
        all.extend(
            new.iter().filter_map(|&(label, node)| Some((label, self.delay_within(node?, env, heap, depth)))),
        );
        all.sort_by_key(|field| field.0);
        // A record that keeps its fields keeps their order too.
        Some(heap.record(&all, if all.len() == length as usize { made } else { self.moments[id.index()] }))
    }
}
