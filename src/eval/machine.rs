//! The abstract machine: a node in an environment, or a value, and a stack of what to do next.

use std::cmp::Ordering;

use super::code::{Code, Node, NodeId};
use super::collect::Collector;
use super::compare::Order;
use super::heap::{Address, Env, Heap, MOST_BYTES, Value};
use super::matching::{Fit, Matcher};
use super::primitives::{Binary, Trouble};
use super::runtime::{Runtime, World};
use crate::base::limits::Interrupt;
use crate::syntax::names::{Label, Names};
use crate::syntax::operator::Operator;
use crate::types::environment::Moment;

/// How many steps pass between looks at the limits and at Ctrl-C.
const PERIOD: u64 = 1024;
/// Allocating this many bytes counts as a step, so that no step takes long.
const BYTES_A_STEP: usize = 256;

pub struct Machine<'a> {
    pub code: &'a Code,
    pub heap: &'a mut Heap,
    pub names: &'a Names,
    /// Values that are waiting to be compared or printed.
    pub held: Vec<Value>,
    pub budget: u64,
    pub steps: u64,
    next_check: u64,
    interrupt: &'a Interrupt,
    order: Order<'a>,
    stack: Vec<Frame>,
    slots: Vec<Value>,
}

/// Why it stopped, and at which node if that helps.
pub type Failure = Box<(Trouble, Option<NodeId>)>;

enum State {
    Eval(NodeId, Env),
    /// It may still be a thunk.
    Return(Value),
}

/// What to do with the value that is being computed.
#[derive(Clone, Copy)]
enum Frame {
    Update(Address),
    /// Call it with the arguments of this call, from this one on.
    Call(NodeId, u32, Env),
    Part(u32),
    Field(Label),
    /// Go on with the node that it is the first operand of.
    First(NodeId, Env),
    /// It is the second operand; this is the first.
    Second(NodeId, Value),
    /// Try this arm of a match again, on the value in this cell.
    Arm(NodeId, u32, Env, Address),
    /// It is that arm's guard. The second environment has the arm's names.
    Guard(NodeId, u32, Env, Address, Env),
    /// Go on comparing the pairs that are held above this height.
    Compare(NodeId, u32),
}

fn fail<T>(trouble: Trouble, node: impl Into<Option<NodeId>>) -> Result<T, Failure> {
    Err(Box::new((trouble, node.into())))
}

impl<'a> Machine<'a> {
    pub fn new(runtime: &'a mut Runtime, world: &'a World<'_>, moment: Moment, budget: u64) -> Self {
        let (Runtime { code, heap, .. }, names) = (runtime, &world.reader.names);
        let (order, interrupt) = (Order::new(names, world.environment, moment), world.interrupt);
        let (held, stack, slots) = Default::default();
        Self { code, heap, names, held, budget, steps: 0, next_check: 0, interrupt, order, stack, slots }
    }

    /// Any value that the caller still needs afterwards must be held, as the collector moves what it points at.
    pub fn force(&mut self, value: Value) -> Result<Value, Failure> {
        self.stack.clear();
        let mut state = State::Return(value);
        loop {
            state = match state {
                State::Eval(node, mut env) => {
                    self.tick(1)?;
                    if self.heap.bytes() > self.heap.threshold {
                        self.collect(&mut env)?;
                    }
                    self.eval(node, env)?
                }
                State::Return(value) => match self.heap.known(value) {
                    Err(thunk) => self.enter(thunk)?,
                    Ok(value) => match self.stack.pop() {
                        Some(frame) => self.resume(frame, value)?,
                        None => return Ok(value),
                    },
                },
            };
        }
    }

    #[inline(always)]
    fn then(&mut self, frame: Frame, state: State) -> Result<State, Failure> {
        self.stack.push(frame);
        Ok(state)
    }

    #[inline(always)]
    fn eval(&mut self, mut id: NodeId, env: Env) -> Result<State, Failure> {
        let code = self.code;
        while let Node::If(test, yes, no) = code.nodes[id]
            && let Some(Value::Bool(test)) = code.now(test, env, self.heap)
        {
            (id, self.steps) = (if test { yes } else { no }, self.steps + 1);
        }
        match code.nodes[id] {
            Node::Constant(_) | Node::Global(_) | Node::Local(_) | Node::Lambda(_) => {
                Ok(State::Return(code.delay(id, env, self.heap)))
            }
            Node::Call(callee, _) => match code.now(callee, env, self.heap) {
                Some(function) => self.call(function, id, 0, env),
                None => self.then(Frame::Call(id, 0, env), State::Eval(callee, env)),
            },
            Node::If(first, ..)
            | Node::Select(first, _)
            | Node::Update(first, _)
            | Node::Unary(_, first)
            | Node::Binary(_, first, _) => match code.now(first, env, self.heap) {
                Some(value) => self.proceed(id, env, value),
                None => self.then(Frame::First(id, env), State::Eval(first, env)),
            },
            Node::Let(value, body) => {
                let value = code.delay(value, env, self.heap);
                Ok(State::Eval(body, self.heap.bind(env, value)))
            }
            Node::LetRec(definitions, body) => {
                let cells: smallvec::SmallVec<[Env; 2]> = definitions
                    .ids()
                    .scan(env, |env, _| {
                        *env = self.heap.bind(*env, Value::Nil);
                        Some(*env)
                    })
                    .collect();
                let inner = cells.last().copied().unwrap_or(env);
                for (&node, cell) in code.operands[definitions].iter().zip(cells) {
                    self.heap[cell.0] = if let Node::Lambda(body) = code.nodes[node] {
                        Value::Closure(body, inner)
                    } else {
                        self.heap.thunk(Value::Delayed(node, inner))
                    };
                }
                Ok(State::Eval(body, inner))
            }
            Node::Match(matched, _) => {
                let value = code.delay(matched, env, self.heap);
                self.choose(id, 0, env, value)
            }
            Node::Record(_) | Node::Tag(..) | Node::Tuple(_) | Node::List(_) | Node::Cons(..) => code
                .build(id, env, self.heap)
                .map_or_else(|| fail(Trouble::Stuck, id), |value| Ok(State::Return(value))),
            Node::Assumed(name) => fail(Trouble::Assumed(name), id),
        }
    }

    #[inline(always)]
    fn enter(&mut self, thunk: Address) -> Result<State, Failure> {
        self.stack.push(Frame::Update(thunk));
        match std::mem::replace(&mut self.heap[thunk], Value::Running) {
            Value::Delayed(node, env) => Ok(State::Eval(node, env)),
            Value::Part(index, whole) => self.then(Frame::Part(index), State::Return(Value::Thunk(whole))),
            Value::Field(label, whole) => self.then(Frame::Field(label), State::Return(Value::Thunk(whole))),
            _ => fail(Trouble::Cycle, None),
        }
    }

    #[inline(always)]
    fn resume(&mut self, frame: Frame, value: Value) -> Result<State, Failure> {
        let found = |part: Option<Value>| {
            part.map_or_else(|| fail(Trouble::Stuck, None), |part| Ok(State::Return(part)))
        };
        match (frame, value) {
            (Frame::Update(thunk), _) => {
                self.heap[thunk] = value;
                Ok(State::Return(value))
            }
            (Frame::Call(call, next, env), _) => self.call(value, call, next, env),
            (Frame::Part(index), _) => found(self.heap.part(value, index)),
            (Frame::Field(label), _) => found(self.heap.field(value, label)),
            (Frame::First(node, env), _) => self.proceed(node, env, value),
            (Frame::Second(node, first), _) => self.operate(node, first, value),
            (Frame::Arm(node, arm, env, cell), _) => self.choose(node, arm, env, self.heap[cell]),
            (Frame::Guard(node, arm, _, _, inner), Value::Bool(true))
                if let Node::Match(_, arms) = self.code.nodes[node] =>
            {
                Ok(State::Eval(self.code.arms[arms][arm as usize].body, inner))
            }
            (Frame::Guard(node, arm, env, cell, _), Value::Bool(false)) => {
                self.choose(node, arm + 1, env, self.heap[cell])
            }
            (Frame::Guard(node, ..), _) => fail(Trouble::Stuck, node),
            (Frame::Compare(node, height), _) => self.compare(node, height),
        }
    }

    /// Passes a function the arguments of a call, from `next` on, for as long as it is plainly a function.
    #[inline(always)]
    fn call(&mut self, function: Value, call: NodeId, mut next: u32, caller: Env) -> Result<State, Failure> {
        let code = self.code;
        let (Value::Closure(mut body, mut env), Node::Call(_, arguments)) = (function, code.nodes[call])
        else {
            return fail(Trouble::Stuck, call);
        };
        loop {
            let argument = code.delay(code.operands[arguments][next as usize], caller, self.heap);
            (env, next) = (self.heap.bind(env, argument), next + 1);
            match code.nodes[body] {
                _ if next as usize == arguments.len() => return Ok(State::Eval(body, env)),
                Node::Lambda(inner) => body = inner,
                _ => return self.then(Frame::Call(call, next, caller), State::Eval(body, env)),
            }
        }
    }

    /// Goes on with a node whose first operand has the given value.
    #[inline(always)]
    fn proceed(&mut self, id: NodeId, env: Env, value: Value) -> Result<State, Failure> {
        let result = match (self.code.nodes[id], value) {
            (Node::If(_, yes, no), Value::Bool(test)) => {
                return Ok(State::Eval(if test { yes } else { no }, env));
            }
            (Node::Binary(_, _, rhs), _) => {
                return match self.code.now(rhs, env, self.heap) {
                    Some(second) => self.operate(id, value, second),
                    None => self.then(Frame::Second(id, value), State::Eval(rhs, env)),
                };
            }
            (Node::Select(_, label), _) => self.heap.field(value, label).ok_or(Trouble::Stuck),
            (Node::Update(_, fields), _) => {
                self.code.updated(value, fields, env, self.heap).ok_or(Trouble::Stuck)
            }
            (Node::Unary(unary, _), _) => unary.apply(value, self.heap),
            _ => Err(Trouble::Stuck),
        };
        result.map(State::Return).or_else(|trouble| fail(trouble, id))
    }

    #[inline(always)]
    fn operate(&mut self, id: NodeId, lhs: Value, rhs: Value) -> Result<State, Failure> {
        let Node::Binary(binary, ..) = self.code.nodes[id] else { return fail(Trouble::Stuck, id) };
        match binary.quickly(lhs, rhs) {
            Ok(value) => Ok(State::Return(value)),
            Err(_) if binary.is_structural() => {
                self.held.extend([lhs, rhs]);
                self.compare(id, self.held.len() as u32 - 2)
            }
            Err(_) => {
                let room = MOST_BYTES.saturating_sub(self.heap.bytes() / 2);
                binary
                    .apply(lhs, rhs, self.heap, room)
                    .map(State::Return)
                    .or_else(|trouble| fail(trouble, id))
            }
        }
    }

    /// Takes the first arm that fits, from `first` on.
    fn choose(&mut self, id: NodeId, first: u32, env: Env, value: Value) -> Result<State, Failure> {
        let code = self.code;
        let Node::Match(_, arms) = code.nodes[id] else { return fail(Trouble::Stuck, id) };
        for (arm, index) in code.arms[arms][first as usize..].iter().zip(first..) {
            if self.slots.len() < arm.names as usize {
                self.slots.resize(arm.names as usize, Value::Nil);
            }
            let mut matcher = Matcher { code, heap: self.heap, slots: &mut self.slots, tests: 0 };
            let fit = matcher.fit(arm.test, value);
            self.steps += matcher.tests / 8 + u64::from(index % 8 == 7);
            match fit {
                Fit::No => {}
                Fit::Stuck => return fail(Trouble::Stuck, id),
                Fit::Needs(thunk) => {
                    let cell = self.heap.block(&[value]);
                    return self.then(Frame::Arm(id, index, env, cell), State::Return(Value::Thunk(thunk)));
                }
                Fit::Yes => {
                    let inner = self.slots[..arm.names as usize]
                        .iter()
                        .fold(env, |env, &value| self.heap.bind(env, value));
                    let Some(guard) = arm.guard else { return Ok(State::Eval(arm.body, inner)) };
                    let cell = self.heap.block(&[value]);
                    return self.then(Frame::Guard(id, index, env, cell, inner), State::Eval(guard, inner));
                }
            }
        }
        fail(Trouble::NoArm(value), id)
    }

    fn compare(&mut self, id: NodeId, height: u32) -> Result<State, Failure> {
        let Node::Binary(binary, ..) = self.code.nodes[id] else { return fail(Trouble::Stuck, id) };
        let mut order = Ordering::Equal;
        while order.is_eq()
            && let [.., lhs, rhs] = self.held[height as usize..]
        {
            self.tick(1)?;
            let (lhs, rhs) = match (self.heap.known(lhs), self.heap.known(rhs)) {
                (Ok(lhs), Ok(rhs)) => (lhs, rhs),
                (Err(thunk), _) | (_, Err(thunk)) => {
                    return self.then(Frame::Compare(id, height), State::Return(Value::Thunk(thunk)));
                }
            };
            self.held.truncate(self.held.len() - 2);
            let is_total = matches!(binary, Binary::Compare);
            order = self
                .order
                .compare(lhs, rhs, is_total, self.heap, &mut self.held)
                .or_else(|trouble| fail(trouble, id))?;
        }
        self.held.truncate(height as usize);
        Ok(State::Return(match binary {
            Binary::Operator(operator) => Value::Bool(order.is_eq() == (operator == Operator::Equal)),
            _ => Value::Int(order as i64),
        }))
    }

    fn outside_bytes(&self) -> usize {
        self.stack.len() * size_of::<Frame>() + self.held.len() * size_of::<Value>()
    }

    #[inline(always)]
    pub fn tick(&mut self, steps: u64) -> Result<(), Failure> {
        self.steps += steps;
        if self.steps > self.next_check { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Failure> {
        self.next_check = self.budget.min(self.steps + PERIOD);
        match () {
            () if self.steps > self.budget => fail(Trouble::Steps, None),
            () if self.interrupt.is_raised() => fail(Trouble::Interrupted, None),
            () if self.outside_bytes() > MOST_BYTES => fail(Trouble::Memory, None),
            () => Ok(()),
        }
    }

    #[cold]
    fn collect(&mut self, env: &mut Env) -> Result<(), Failure> {
        let (before, outside) = (self.heap.bytes(), self.outside_bytes());
        self.heap.collect(outside, |collector| {
            collector.env(env);
            self.held.iter_mut().for_each(|value| collector.value(value));
            self.stack.iter_mut().for_each(|frame| frame.keep(collector));
        });
        self.steps += (before.saturating_sub(self.heap.bytes()) / BYTES_A_STEP) as u64;
        // Near the limit there is less room, but enough that collections stay rare.
        self.heap.threshold = self.heap.threshold.min(MOST_BYTES + MOST_BYTES / 4);
        if self.heap.bytes() + outside > MOST_BYTES { fail(Trouble::Memory, None) } else { Ok(()) }
    }
}

impl Frame {
    fn keep(&mut self, collector: &mut Collector) {
        match self {
            Self::Update(cell) => collector.block(cell, 1),
            Self::Call(.., env) | Self::First(_, env) => collector.env(env),
            Self::Second(_, value) => collector.value(value),
            Self::Arm(_, _, env, cell) => {
                collector.env(env);
                collector.block(cell, 1);
            }
            Self::Guard(_, _, env, cell, inner) => {
                [env, inner].into_iter().for_each(|env| collector.env(env));
                collector.block(cell, 1);
            }
            Self::Part(_) | Self::Field(_) | Self::Compare(..) => {}
        }
    }
}
