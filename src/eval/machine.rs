//! The abstract machine: a term in an environment, or a value, and a stack of what to do next.

use std::sync::Arc;

use super::World;
use super::heap::{Cell, CellId, Code, Defined, Env, Heap, MOST_BYTES, Value};
use super::operators::{Trouble, arithmetic};
use crate::base::arena::List;
use crate::base::limits::{Limit, deep};
use crate::syntax::diagnostic::{ErrorKind, Fallible, MarkRole, Problem, quote};
use crate::syntax::names::{Label, Name};
use crate::syntax::reader::Grammar;
use crate::syntax::source::Place;
use crate::syntax::term::{Form, Group, Operator, Pattern, PatternId, Statement, Term, TermId, Tree};
use crate::types::environment::{Builtin, Moment, Origin};

pub struct Machine<'a> {
    pub heap: &'a mut Heap,
    pub world: World<'a>,
    /// The statement that was asked for: every error is reported inside it.
    statement: Place,
    budget: u64,
    steps: u64,
    stack: Vec<Frame>,
}

enum State {
    Eval(TermId, Env),
    Force(CellId),
    Return(Value),
}

/// What to do with the value that is being computed.
#[derive(Clone, Copy)]
enum Frame {
    Update(CellId),
    /// Call it; the term is the application.
    Call(CellId, TermId, Env),
    Select(Label),
    /// Go on with the term that it is the first operand of.
    Continue(TermId, Env),
    /// It is the second operand of this operator or addition; the cell holds the first.
    Finish(Operator, CellId, TermId, Env),
    /// It is the first operand of `add`.
    Add(CellId, TermId, Env),
    Not,
}

impl<'a> Machine<'a> {
    pub fn new(heap: &'a mut Heap, world: World<'a>, statement: Place, budget: u64) -> Self {
        Self { heap, world, statement, budget, steps: 0, stack: Vec::new() }
    }

    /// The cells of what a statement defines. Nothing is evaluated yet.
    pub fn load(&mut self, place: Place, moment: Moment) -> Fallible<Defined> {
        if let Some(defined) = self.heap.loaded.get(&place) {
            return Ok(Arc::clone(defined));
        }
        let statement = Arc::new(self.world.reader.reread(place, Grammar::Program)?);
        let (root, tree) =
            (self.heap.root(Code { statement: Arc::clone(&statement), moment }), &statement.tree);
        let defined: Defined = match &statement.form {
            Form::Term(term) => Arc::new([(None, self.delay(tree, *term, root))]),
            Form::Let(group) => {
                let env = self.define(tree, group, root);
                tree.defined(group)
                    .zip(0..)
                    .map(|((_, name), outside)| (Some(name), self.heap.lookup(env, outside)))
                    .collect()
            }
            Form::Assume(..) => Arc::new([]),
        };
        self.heap.loaded.insert(place, Arc::clone(&defined));
        Ok(defined)
    }

    pub fn force(&mut self, cell: CellId) -> Fallible<Value> {
        let mut state = State::Force(cell);
        loop {
            state = match state {
                State::Eval(term, env) => self.eval(term, env)?,
                State::Force(cell) => self.enter(cell)?,
                State::Return(value) => match self.stack.pop() {
                    Some(frame) => self.resume(frame, value)?,
                    None => return Ok(value),
                },
            };
        }
    }

    fn code(&self, env: Env) -> Arc<Statement> {
        Arc::clone(&self.heap.code[self.heap.scopes[env].code].statement)
    }

    fn then(&mut self, frame: Frame, state: State) -> State {
        self.stack.push(frame);
        state
    }

    fn eval(&mut self, id: TermId, env: Env) -> Fallible<State> {
        self.tick(0)?;
        let code = self.code(env);
        let tree = &code.tree;
        Ok(State::Return(match tree.term(id) {
            Term::Int(value) => Value::Int(*value),
            Term::Bool(value) => Value::Bool(*value),
            Term::Str(value) => Value::Str(self.heap.text.extend(value.bytes())),
            Term::Fun(..) => Value::Closure(id, env),
            Term::Record(entries) => {
                let fields = entries
                    .iter()
                    .map(|entry| (entry.label, Some(self.delay(tree, entry.value, env))))
                    .collect();
                self.heap.record(fields)
            }
            Term::Tag(tag, Some(payload)) => Value::Tagged(*tag, self.delay(tree, *payload, env)),
            Term::Tag(tag, None) => {
                Value::Tagged(*tag, self.heap.cells.push(Cell::Ready(Value::Record(List::EMPTY))))
            }
            Term::Name(_, Some(_)) => return Ok(State::Force(self.delay(tree, id, env))),
            Term::Name(name, None) => return self.global(*name, tree.place(id), env).map(State::Force),
            Term::App(function, argument) => {
                let argument = self.delay(tree, *argument, env);
                return Ok(self.then(Frame::Call(argument, id, env), State::Eval(*function, env)));
            }
            Term::Let(group, body) => return Ok(State::Eval(*body, self.define(tree, group, env))),
            Term::Annotate(inner, _) => return Ok(State::Eval(*inner, env)),
            Term::Select(record, label) => {
                return Ok(self.then(Frame::Select(*label), State::Eval(*record, env)));
            }
            Term::Extend(..) | Term::Restrict(..) => {
                let record = tree.updates(id).last().map_or(id, |innermost| innermost.record);
                return Ok(self.then(Frame::Continue(id, env), State::Eval(record, env)));
            }
            Term::If(first, ..) | Term::Match(first, _) | Term::Binary(_, first, _) | Term::Negate(first) => {
                return Ok(self.then(Frame::Continue(id, env), State::Eval(*first, env)));
            }
        }))
    }

    fn enter(&mut self, cell: CellId) -> Fallible<State> {
        let next = match self.heap.cells[cell] {
            Cell::Ready(value) => return Ok(State::Return(value)),
            Cell::Running => {
                return Err(self.fail(
                    ErrorKind::Limit,
                    "evaluation diverges: a value depends on itself, so no step budget would do".into(),
                    None,
                ));
            }
            Cell::Delayed(term, env) => self.then(Frame::Update(cell), State::Eval(term, env)),
            Cell::Member(record, label) => {
                self.stack.push(Frame::Update(cell));
                self.then(Frame::Select(label), State::Force(record))
            }
        };
        self.heap.cells[cell] = Cell::Running;
        Ok(next)
    }

    fn resume(&mut self, frame: Frame, value: Value) -> Fallible<State> {
        match (frame, value) {
            (Frame::Update(cell), _) => {
                self.heap.cells[cell] = Cell::Ready(value);
                Ok(State::Return(value))
            }
            (Frame::Call(argument, ..), Value::Closure(function, env)) => {
                let code = self.code(env);
                let Term::Fun(parameter, body) = code.tree.term(function) else { return Err(self.stuck()) };
                Ok(State::Eval(*body, self.bind(&code.tree, *parameter, argument, env)))
            }
            (Frame::Call(argument, call, env), Value::Builtin(builtin, first)) => {
                Ok(match (builtin, first) {
                    (Builtin::Extend, _) => State::Force(argument),
                    (Builtin::Not, _) => self.then(Frame::Not, State::Force(argument)),
                    (Builtin::Succ, _) => {
                        let one = self.heap.cells.push(Cell::Ready(Value::Int(1)));
                        self.then(Frame::Finish(Operator::Add, one, call, env), State::Force(argument))
                    }
                    (Builtin::Add | Builtin::Choose, None) => {
                        State::Return(Value::Builtin(builtin, Some(argument)))
                    }
                    (Builtin::Add, Some(first)) => {
                        self.then(Frame::Add(argument, call, env), State::Force(first))
                    }
                    (Builtin::Choose, Some(first)) => State::Force(first),
                })
            }
            (Frame::Select(label), Value::Record(fields)) => {
                self.heap.field(fields, label).map(State::Force).ok_or_else(|| self.stuck())
            }
            (Frame::Not, Value::Bool(value)) => Ok(State::Return(Value::Bool(!value))),
            (Frame::Add(second, call, env), _) => {
                let first = self.heap.cells.push(Cell::Ready(value));
                Ok(self.then(Frame::Finish(Operator::Add, first, call, env), State::Force(second)))
            }
            (Frame::Finish(operator, first, term, env), _) => {
                let Cell::Ready(first) = self.heap.cells[first] else { return Err(self.stuck()) };
                self.operate(operator, first, value, term, env)
            }
            (Frame::Continue(term, env), _) => self.proceed(term, env, value),
            _ => Err(self.stuck()),
        }
    }

    /// Goes on with a term whose first operand has the given value.
    fn proceed(&mut self, id: TermId, env: Env, value: Value) -> Fallible<State> {
        let code = self.code(env);
        let tree = &code.tree;
        match (tree.term(id), value) {
            (Term::If(_, yes, no), Value::Bool(test)) => Ok(State::Eval(if test { *yes } else { *no }, env)),
            (Term::Negate(_), _) => self.operate(Operator::Subtract, Value::Int(0), value, id, env),
            (Term::Binary(operator @ (Operator::And | Operator::Or), _, rhs), Value::Bool(first)) => {
                Ok(if first == (*operator == Operator::And) {
                    State::Eval(*rhs, env)
                } else {
                    State::Return(value)
                })
            }
            (Term::Binary(operator, _, rhs), _) => {
                let first = self.heap.cells.push(Cell::Ready(value));
                Ok(self.then(Frame::Finish(*operator, first, id, env), State::Eval(*rhs, env)))
            }
            (Term::Match(_, arms), Value::Tagged(tag, payload)) => {
                let arm = arms
                    .iter()
                    .find(|arm| arm.tag.is_none_or(|own| own == tag))
                    .ok_or_else(|| self.stuck())?;
                let bound =
                    if arm.tag.is_some() { payload } else { self.heap.cells.push(Cell::Ready(value)) };
                Ok(State::Eval(
                    arm.body,
                    arm.pattern.map_or(env, |pattern| self.bind(tree, pattern, bound, env)),
                ))
            }
            (Term::Extend(..) | Term::Restrict(..), Value::Record(old)) => {
                let new = tree
                    .updates(id)
                    .map(|update| (update.label, update.value.map(|value| self.delay(tree, value, env))));
                let mut fields: Vec<_> = new.collect();
                fields.extend(self.heap.fields[old].iter().map(|&(label, cell)| (label, Some(cell))));
                Ok(State::Return(self.heap.record(fields)))
            }
            _ => Err(self.stuck()),
        }
    }

    fn operate(
        &mut self,
        operator: Operator,
        lhs: Value,
        rhs: Value,
        term: TermId,
        env: Env,
    ) -> Fallible<State> {
        let result = match (operator, lhs, rhs) {
            (Operator::Concat, Value::Str(first), Value::Str(second)) => {
                self.tick(first.len() + second.len())?;
                Ok(self.heap.concat(first, second))
            }
            (_, Value::Int(lhs), Value::Int(rhs)) => arithmetic(operator, lhs, rhs),
            _ => Err(Trouble::Stuck),
        };
        result.map(State::Return).map_err(|trouble| match trouble {
            Trouble::Stuck => self.stuck(),
            _ => self.fail(ErrorKind::Runtime, trouble.to_string(), Some(self.code(env).tree.place(term))),
        })
    }

    /// A cell for a term; for a local name, the one that it has, so that its work stays shared.
    fn delay(&mut self, tree: &Tree, term: TermId, env: Env) -> CellId {
        match tree.term(term) {
            Term::Name(_, Some(binder)) if let Pattern::Name { depth, .. } = tree.pattern(*binder) => {
                self.heap.lookup(env, *depth)
            }
            _ => self.heap.cells.push(Cell::Delayed(term, env)),
        }
    }

    /// Patterns are lazy: a field is selected when its name is first needed.
    fn bind(&mut self, tree: &Tree, pattern: PatternId, cell: CellId, env: Env) -> Env {
        let Pattern::Record(entries) = tree.pattern(pattern) else { return self.heap.bind(env, cell) };
        entries.iter().fold(env, |env, entry| {
            let member = self.heap.cells.push(Cell::Member(cell, entry.label));
            deep(|| self.bind(tree, entry.value, member, env))
        })
    }

    fn define(&mut self, tree: &Tree, group: &Group, outer: Env) -> Env {
        let cells = self.heap.cells.extend(group.definitions.iter().map(|_| Cell::Running));
        let definitions = || group.definitions.iter().zip(cells.ids());
        let inner =
            definitions().fold(outer, |env, (&(pattern, _), cell)| self.bind(tree, pattern, cell, env));
        for (&(_, term), cell) in definitions() {
            self.heap.cells[cell] = Cell::Delayed(term, if group.recursive { inner } else { outer });
        }
        inner
    }

    fn global(&mut self, name: Name, place: Place, env: Env) -> Fallible<CellId> {
        let (environment, moment) =
            (self.world.environment, self.heap.code[self.heap.scopes[env].code].moment);
        let id = environment.find(name, moment).ok_or_else(|| self.stuck())?;
        if let Some(&cell) = self.heap.globals.get(&id) {
            return Ok(cell);
        }
        let binding = &environment[id];
        let cell = match binding.origin {
            Origin::Builtin(builtin) => self.heap.cells.push(Cell::Ready(Value::Builtin(builtin, None))),
            Origin::Assumed => {
                let message = format!(
                    "{} is only assumed, so it has no value",
                    quote(self.world.reader.names.of_name(name))
                );
                return Err(self.fail(ErrorKind::Runtime, message, Some(place)));
            }
            Origin::Let | Origin::Term => {
                let defined = self.load(binding.statement, binding.moment)?;
                defined
                    .iter()
                    .rfind(|entry| entry.0.is_none_or(|own| own == name))
                    .ok_or_else(|| self.stuck())?
                    .1
            }
        };
        self.heap.globals.insert(id, cell);
        Ok(cell)
    }

    /// Counts a step, and checks that `more` bytes would still fit.
    pub fn tick(&mut self, more: usize) -> Fallible<()> {
        self.steps += 1;
        let message = if self.steps > self.budget {
            format!("evaluation stopped at the budget of {} steps; it may diverge", self.budget)
        } else if self.heap.bytes() + self.stack.len() * size_of::<Frame>() + more > MOST_BYTES {
            format!(
                "evaluation stopped at the memory limit of {} MiB, after {} steps; it may diverge",
                MOST_BYTES >> 20,
                self.steps
            )
        } else if self.world.interrupt.is_raised() {
            Limit::Interrupted.to_string()
        } else {
            return Ok(());
        };
        let help = (self.steps > self.budget)
            .then(|| "raise the budget with `:set steps N` or `--steps N`".to_owned());
        Err(self.fail(ErrorKind::Limit, message, None).help(help))
    }

    fn stuck(&self) -> Box<Problem> {
        let message =
            "internal error: evaluation is stuck, though the term is well-typed; please report this";
        self.fail(ErrorKind::Runtime, message.into(), None)
    }

    fn fail(&self, kind: ErrorKind, message: String, at: Option<Place>) -> Box<Problem> {
        let asked = self.statement;
        match at {
            Some(at) if at.source == asked.source && asked.span.contains(at.span) => {
                Problem::new(kind, at, message).fault("here")
            }
            Some(at) => Problem::new(kind, asked, message)
                .mark(MarkRole::Flow, asked, "while evaluating this")
                .mark(MarkRole::Fault, at, "here"),
            None => Problem::new(kind, asked, message).fault("while evaluating this"),
        }
    }
}
