//! What can be done with a node without running the machine.
//!
//! A thunk costs more than an operation on values that are known already, such as `n - 1`, and a constructor's parts
//! are delayed anyway. So both are done at once. This is only for speed: [`super::speculate`] sees to memory.

use smallvec::SmallVec;

use super::code::{Code, Expr, ExprId};
use super::heap::{Env, Heap, Value};
use super::primitives::Binary;
use crate::base::sorting::StableSort;
use crate::syntax::names::Label;

/// How deep inside a node this looks.
const DEPTH: u32 = 6;

impl Code {
    /// A node's value, if that is known already or takes only a moment.
    #[inline(always)]
    pub fn now(&self, id: ExprId, env: Env, heap: &Heap) -> Option<Value> {
        self.now_within(id, env, heap, DEPTH)
    }

    #[inline(always)]
    fn now_within(&self, id: ExprId, env: Env, heap: &Heap, depth: u32) -> Option<Value> {
        match self.nodes[id] {
            Expr::Constant(value) => Some(value),
            Expr::Local(distance) => heap.known(heap.lookup(env, distance)).ok(),
            Expr::Global(root) => heap.known(heap.roots[root]).ok(),
            Expr::Lambda(body) => Some(Value::Closure(body, env)),
            Expr::Binary(Binary::Operator(operator), lhs, rhs)
                if let Some(lhs) = self.integer(lhs, env, heap)
                    && let Some(rhs) = self.integer(rhs, env, heap) =>
            {
                Binary::on_integers(operator, lhs, rhs).ok()
            }
            Expr::Binary(..) | Expr::Unary(..) | Expr::Select(..) | Expr::If(..) => {
                self.computed(id, env, heap, depth.checked_sub(1)?)
            }
            _ => None,
        }
    }

    /// The commonest operands need no call, and stay in registers.
    #[inline(always)]
    fn integer(&self, id: ExprId, env: Env, heap: &Heap) -> Option<i64> {
        let word = match &self.nodes[id] {
            Expr::Constant(value) => value,
            Expr::Local(distance) => &heap[heap.outer(env, *distance).0],
            _ => return None,
        };
        if let Value::Int(integer) = *word { Some(integer) } else { None }
    }

    fn computed(&self, id: ExprId, env: Env, heap: &Heap, depth: u32) -> Option<Value> {
        match self.nodes[id] {
            Expr::Binary(binary, lhs, rhs) => binary
                .quickly(self.now_within(lhs, env, heap, depth)?, self.now_within(rhs, env, heap, depth)?)
                .ok(),
            Expr::Unary(unary, operand) => unary.quickly(self.now_within(operand, env, heap, depth)?).ok(),
            Expr::Select(record, label) => {
                heap.known(heap.field(self.now_within(record, env, heap, depth)?, label)?).ok()
            }
            Expr::If(test, yes, no) => {
                let Value::Bool(test) = self.now_within(test, env, heap, depth)? else { return None };
                self.now_within(if test { yes } else { no }, env, heap, depth)
            }
            _ => None,
        }
    }

    /// A node's value or a thunk for it. A name or a field gives the thunk that it has, so that its work stays shared.
    #[inline(always)]
    pub fn delay(&self, id: ExprId, env: Env, heap: &mut Heap) -> Value {
        self.delay_within(id, env, heap, DEPTH)
    }

    #[inline(always)]
    fn delay_within(&self, id: ExprId, env: Env, heap: &mut Heap, depth: u32) -> Value {
        let value = match self.nodes[id] {
            Expr::Local(distance) => return heap.lookup(env, distance),
            Expr::Global(root) => return heap.roots[root],
            Expr::Select(record, label) => {
                self.now(record, env, heap).and_then(|record| heap.field(record, label))
            }
            Expr::Tag(..) | Expr::Tuple(_) | Expr::Cons(..) | Expr::Record(_) | Expr::List(_)
                if depth > 0 =>
            {
                self.build_within(id, env, heap, depth - 1)
            }
            _ => self.now(id, env, heap),
        };
        value.unwrap_or_else(|| heap.thunk(Value::Delayed(id, env)))
    }

    /// The value of a constructor; nothing for any other node.
    pub fn build(&self, id: ExprId, env: Env, heap: &mut Heap) -> Option<Value> {
        self.build_within(id, env, heap, DEPTH)
    }

    fn build_within(&self, id: ExprId, env: Env, heap: &mut Heap, depth: u32) -> Option<Value> {
        let mut block = |parts: &[ExprId]| {
            let parts: SmallVec<[Value; 4]> =
                parts.iter().map(|&part| self.delay_within(part, env, heap, depth)).collect();
            heap.block(&parts)
        };
        Some(match self.nodes[id] {
            Expr::Tag(tag, payload) => Value::Tagged(tag, block(&[payload]), self.moments[id.index()]),
            Expr::Cons(head, tail) => Value::Cons(block(&[head, tail])),
            Expr::Tuple(parts) => Value::Tuple(block(&self.operands[parts]), parts.len() as u32),
            Expr::List(items) => self.operands[items].iter().rev().fold(Value::Nil, |tail, &item| {
                let head = self.delay_within(item, env, heap, depth);
                Value::Cons(heap.block(&[head, tail]))
            }),
            Expr::Record(_) => self.updated_within(Value::UNIT, id, env, heap, depth)?,
            _ => return None,
        })
    }

    /// A record with the fields of a `Record` or `Update` node set or removed.
    pub fn updated(&self, record: Value, id: ExprId, env: Env, heap: &mut Heap) -> Option<Value> {
        self.updated_within(record, id, env, heap, DEPTH)
    }

    fn updated_within(
        &self,
        record: Value,
        id: ExprId,
        env: Env,
        heap: &mut Heap,
        depth: u32,
    ) -> Option<Value> {
        let (Value::Record(start, length, made), Expr::Record(new) | Expr::Update(_, new)) =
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
        all.stable_sort_by_key(|field| field.0);
        // A record that keeps its fields keeps their order too.
        Some(heap.record(&all, if all.len() == length as usize { made } else { self.moments[id.index()] }))
    }
}
