//! The abstract machine: a node in an environment, or a value, and a stack of what to do next.

use std::cmp::Ordering;

use super::code::{Code, Expr, ExprId};
use super::compare::Order;
use super::faults::Fault;
use super::frame::Frame;
use super::heap::{Address, Env, Heap, Value};
use super::matching::{Fit, Matcher};
use super::primitives::{Binary, Trouble};
use super::runtime::{Runtime, World};
use super::speculate::Speculation;
use crate::base::limits::Interrupt;
use crate::syntax::names::{Label, Names};
use crate::syntax::operator::Operator;

/// How many steps pass between looks at the limits and at Ctrl-C.
const PERIOD: u64 = 1024;
/// Copying this many bytes of a string takes about as long as a step.
const TRIAL_BYTES_A_STEP: u64 = 64;

pub struct Machine<'a> {
    pub code: &'a Code,
    pub heap: &'a mut Heap,
    pub names: &'a Names,
    pub stack: Vec<Frame>,
    /// Values that are waiting to be compared or printed.
    pub held: Vec<Value>,
    /// The bytes of output so far, which count towards the memory limit.
    pub printed: usize,
    pub speculation: Speculation,
    pub budget: u64,
    pub steps: u64,
    next_check: u64,
    interrupt: &'a Interrupt,
    pub order: Order<'a>,
    slots: Vec<Value>,
}

pub type Failure = Box<Fault>;

enum State {
    Eval(ExprId, Env),
    /// It may still be a thunk.
    Return(Value),
}

pub fn fail<T>(trouble: Trouble, node: impl Into<Option<ExprId>>) -> Result<T, Failure> {
    Err(Box::new((trouble, node.into())))
}

impl<'a> Machine<'a> {
    /// `trial_steps` is the budget of [`super::speculate`].
    pub fn new(runtime: &'a mut Runtime, world: &'a World<'_>, budget: u64, trial_steps: u64) -> Self {
        let (Runtime { code, heap, .. }, names) = (runtime, &world.reader.names);
        let (order, speculation) = (Order::new(names, world.environment), Speculation::new(trial_steps));
        let (stack, held, printed, steps, next_check, slots) = Default::default();
        let interrupt = world.interrupt;
        Self {
            code,
            heap,
            names,
            stack,
            held,
            printed,
            speculation,
            budget,
            steps,
            next_check,
            interrupt,
            order,
            slots,
        }
    }

    /// Any value that the caller still needs afterwards must be held, as the collector moves what it points at.
    pub fn force(&mut self, value: Value) -> Result<Value, Failure> {
        self.stack.push(Frame::Done);
        let mut state = State::Return(value);
        loop {
            if self.heap.bytes() > self.heap.threshold {
                state = self.free_memory(state)?;
            }
            state = match state {
                State::Eval(node, env) => {
                    self.tick(1)?;
                    self.eval(node, env)?
                }
                State::Return(value) => match self.heap.known(value) {
                    Err(thunk) => self.enter(thunk)?,
                    Ok(value) => match self.stack.pop() {
                        Some(Frame::Done) | None => return Ok(value),
                        Some(frame) => self.resume(frame, value)?,
                    },
                },
            };
        }
    }

    /// Does some work under a step budget of its own, and also gives the steps that it took.
    pub fn with_budget<T>(&mut self, budget: u64, work: impl FnOnce(&mut Self) -> T) -> (T, u64) {
        let outer = (self.budget, self.steps, self.next_check);
        (self.budget, self.steps, self.next_check) = (budget, 0, 0);
        let done = (work(self), self.steps);
        (self.budget, self.steps, self.next_check) = outer;
        done
    }

    #[cold]
    fn free_memory(&mut self, state: State) -> Result<State, Failure> {
        self.stack.push(match state {
            State::Eval(node, env) => Frame::Paused(node, env),
            State::Return(value) => Frame::Returning(value),
        });
        self.make_room(0)?;
        match self.stack.pop() {
            Some(Frame::Paused(node, env)) => Ok(State::Eval(node, env)),
            Some(Frame::Returning(value)) => Ok(State::Return(value)),
            _ => fail(Trouble::Stuck, None),
        }
    }

    #[inline(always)]
    fn then(&mut self, frame: Frame, state: State) -> Result<State, Failure> {
        self.stack.push(frame);
        Ok(state)
    }

    #[inline(always)]
    fn eval(&mut self, mut id: ExprId, env: Env) -> Result<State, Failure> {
        let code = self.code;
        while let Expr::If(test, yes, no) = code.nodes[id]
            && let Some(Value::Bool(test)) = code.now(test, env, self.heap)
        {
            (id, self.steps) = (if test { yes } else { no }, self.steps + 1);
        }
        match code.nodes[id] {
            Expr::Constant(_) | Expr::Global(_) | Expr::Local(_) | Expr::Lambda(_) => {
                Ok(State::Return(code.delay(id, env, self.heap)))
            }
            Expr::Call(callee, _) => match code.now(callee, env, self.heap) {
                Some(function) => self.call(function, id, 0, env),
                None => self.then(Frame::Call(id, 0, env), State::Eval(callee, env)),
            },
            Expr::If(first, ..)
            | Expr::Select(first, _)
            | Expr::Optional(first, ..)
            | Expr::Update(first, _)
            | Expr::Unary(_, first)
            | Expr::Binary(_, first, _) => match code.now(first, env, self.heap) {
                Some(value) => self.proceed(id, env, value),
                None => self.then(Frame::First(id, env), State::Eval(first, env)),
            },
            Expr::Let(value, body) => {
                let value = code.delay(value, env, self.heap);
                Ok(State::Eval(body, self.heap.bind(env, value)))
            }
            Expr::LetRec(definitions, body) => {
                let cells: smallvec::SmallVec<[Env; 2]> = definitions
                    .ids()
                    .scan(env, |env, _| {
                        *env = self.heap.bind(*env, Value::Nil);
                        Some(*env)
                    })
                    .collect();
                let inner = cells.last().copied().unwrap_or(env);
                for (&node, cell) in code.operands[definitions].iter().zip(cells) {
                    self.heap[cell.0] = if let Expr::Lambda(body) = code.nodes[node] {
                        Value::Closure(body, inner)
                    } else {
                        self.heap.thunk(Value::Delayed(node, inner))
                    };
                }
                Ok(State::Eval(body, inner))
            }
            Expr::Match(matched, _) => {
                let value = code.delay(matched, env, self.heap);
                self.choose(id, 0, env, value)
            }
            Expr::Record(_) | Expr::Tag(..) | Expr::Tuple(_) | Expr::List(_) | Expr::Cons(..) => code
                .build(id, env, self.heap)
                .map_or_else(|| fail(Trouble::Stuck, id), |value| Ok(State::Return(value))),
            Expr::Assumed(name) => fail(Trouble::Assumed(name), id),
        }
    }

    #[inline(always)]
    fn enter(&mut self, thunk: Address) -> Result<State, Failure> {
        let word = std::mem::replace(&mut self.heap[thunk], Value::Running);
        self.stack.push(Frame::Update(thunk));
        if self.speculation.is_in_trial() {
            self.stack.push(Frame::Undo(word));
        }
        let (frame, whole) = match word {
            Value::Delayed(node, env) => return Ok(State::Eval(node, env)),
            Value::Thunk(_) => return self.tick(1).map(|()| State::Return(word)),
            Value::Failed(fault, value) => return Err(self.heap.recall(fault, value).into()),
            Value::Part(index, whole) => (Frame::Part(index), whole),
            Value::Field(label, whole) => (Frame::Field(label), whole),
            _ => return fail(Trouble::Cycle, None),
        };
        self.tick(1).and_then(|()| self.then(frame, State::Return(Value::Thunk(whole))))
    }

    #[inline(always)]
    fn resume(&mut self, frame: Frame, value: Value) -> Result<State, Failure> {
        let found = |part: Option<Value>| {
            part.map_or_else(|| fail(Trouble::Stuck, None), |part| Ok(State::Return(part)))
        };
        match (frame, value) {
            (Frame::Update(thunk), _) => {
                self.heap.update(thunk, value);
                Ok(State::Return(value))
            }
            (Frame::Undo(_), _) => Ok(State::Return(value)),
            (Frame::Done | Frame::Paused(..) | Frame::Returning(_), _) => fail(Trouble::Stuck, None),
            (Frame::Call(call, next, env), _) => self.call(value, call, next, env),
            (Frame::Part(index), _) => found(self.heap.part(value, index)),
            (Frame::Field(label), _) => found(self.heap.field(value, label)),
            (Frame::First(node, env), _) => self.proceed(node, env, value),
            (Frame::Second(node, first), _) => self.operate(node, first, value),
            (Frame::Arm(node, arm, env, cell), _) => self.choose(node, arm, env, self.heap[cell]),
            (Frame::Guard(node, arm, _, _, inner), Value::Bool(true))
                if let Expr::Match(_, arms) = self.code.nodes[node] =>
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
    fn call(&mut self, function: Value, call: ExprId, mut next: u32, caller: Env) -> Result<State, Failure> {
        let code = self.code;
        let (Value::Closure(mut body, mut env), Expr::Call(_, arguments)) = (function, code.nodes[call])
        else {
            return fail(Trouble::Stuck, call);
        };
        loop {
            let argument = code.delay(code.operands[arguments][next as usize], caller, self.heap);
            (env, next) = (self.heap.bind(env, argument), next + 1);
            match code.nodes[body] {
                _ if next as usize == arguments.len() => return Ok(State::Eval(body, env)),
                Expr::Lambda(inner) => body = inner,
                _ => return self.then(Frame::Call(call, next, caller), State::Eval(body, env)),
            }
        }
    }

    /// Goes on with a node whose first operand has the given value.
    #[inline(always)]
    fn proceed(&mut self, id: ExprId, env: Env, value: Value) -> Result<State, Failure> {
        let result = match (self.code.nodes[id], value) {
            (Expr::If(_, yes, no), Value::Bool(test)) => {
                return Ok(State::Eval(if test { yes } else { no }, env));
            }
            (Expr::Binary(_, _, rhs), _) => {
                return match self.code.now(rhs, env, self.heap) {
                    Some(second) => self.operate(id, value, second),
                    None => self.then(Frame::Second(id, value), State::Eval(rhs, env)),
                };
            }
            (Expr::Select(_, label), _) => self.heap.field(value, label).ok_or(Trouble::Stuck),
            (Expr::Optional(_, label, default), Value::Record(..)) => {
                let (tag, payload) = match (self.heap.field(value, label), default) {
                    (Some(field), Some(_)) => return Ok(State::Return(field)),
                    (None, Some(default)) => return Ok(State::Eval(default, env)),
                    (Some(field), None) => (Label::SOME, field),
                    (None, None) => (Label::NONE, Value::UNIT),
                };
                Ok(Value::Tagged(tag, self.heap.block(&[payload]), self.code.moments[id.index()]))
            }
            (Expr::Update(..), _) => self.code.updated(value, id, env, self.heap).ok_or(Trouble::Stuck),
            (Expr::Unary(unary, _), _) => unary.apply(value, self.heap),
            _ => Err(Trouble::Stuck),
        };
        result.map(State::Return).or_else(|trouble| fail(trouble, id))
    }

    #[inline(always)]
    fn operate(&mut self, id: ExprId, lhs: Value, rhs: Value) -> Result<State, Failure> {
        let Expr::Binary(binary, ..) = self.code.nodes[id] else { return fail(Trouble::Stuck, id) };
        match binary.quickly(lhs, rhs) {
            Ok(value) => Ok(State::Return(value)),
            Err(_) if binary.is_structural() => {
                self.held.extend([lhs, rhs]);
                self.compare(id, self.held.len() as u32 - 2)
            }
            Err(_) => self.operate_on_string(id, binary, [lhs, rhs]),
        }
    }

    /// One string can be as large as the whole heap, so its room is made before it is built.
    fn operate_on_string(
        &mut self,
        id: ExprId,
        binary: Binary,
        mut operands: [Value; 2],
    ) -> Result<State, Failure> {
        loop {
            let wanted = binary.result_length(operands, self.heap) * size_of::<char>();
            if self.heap.bytes() + wanted <= self.heap.threshold {
                // A trial pays at once, or a cheap-looking thunk could copy a long string.
                self.tick(if self.speculation.is_in_trial() {
                    wanted as u64 / TRIAL_BYTES_A_STEP
                } else {
                    0
                })?;
                break;
            }
            self.held.extend(operands);
            self.make_room(wanted)?;
            operands.iter_mut().rev().for_each(|operand| *operand = self.held.pop().unwrap_or(Value::Nil));
        }
        binary.apply(operands, self.heap).map(State::Return).or_else(|trouble| fail(trouble, id))
    }

    /// Takes the first arm that fits, from `first` on.
    fn choose(&mut self, id: ExprId, first: u32, env: Env, value: Value) -> Result<State, Failure> {
        let code = self.code;
        let Expr::Match(_, arms) = code.nodes[id] else { return fail(Trouble::Stuck, id) };
        for (arm, index) in code.arms[arms][first as usize..].iter().zip(first..) {
            if self.slots.len() < arm.names as usize {
                self.slots.resize(arm.names as usize, Value::Nil);
            }
            let mut matcher = Matcher { code, heap: self.heap, env, slots: &mut self.slots, tests: 0 };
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

    fn compare(&mut self, id: ExprId, height: u32) -> Result<State, Failure> {
        let Expr::Binary(binary, ..) = self.code.nodes[id] else { return fail(Trouble::Stuck, id) };
        let mut order = Some(Ordering::Equal);
        while order == Some(Ordering::Equal)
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
            let is_equality = matches!(binary, Binary::Operator(Operator::Equal | Operator::NotEqual));
            let asked = (!is_equality).then_some(self.code.moments[id.index()]);
            order = self
                .order
                .compare([lhs, rhs], asked, self.heap, &mut self.held)
                .or_else(|trouble| fail(trouble, id))?;
            // `compare` is total: it puts a NaN before every other float.
            if let (None, Binary::Compare, Value::Float(lhs), Value::Float(rhs)) = (order, binary, lhs, rhs) {
                order = Some(rhs.is_nan().cmp(&lhs.is_nan()));
            }
        }
        self.held.truncate(height as usize);
        Ok(State::Return(binary.of_order(order)))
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
            () => self.watch_stack(),
        }
    }
}
