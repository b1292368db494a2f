//! From a statement's tree to code. The statements whose names it uses are compiled first; none is run.

mod patterns;

use std::sync::Arc;

use super::code::{Arm, Expr, ExprId};
use super::heap::{Env, Value};
use super::primitives::{Binary, Primitive, Unary};
use super::runtime::{Loaded, Runtime, World};
use crate::base::arena::List;
use crate::base::limits::deep;
use crate::base::sorting::StableSort;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{ErrorKind, Fallible, Problem};
use crate::syntax::literal::Literal;
use crate::syntax::names::{Label, Name};
use crate::syntax::operator::Operator;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::qualified::without_stdlib;
use crate::syntax::reader::Grammar;
use crate::syntax::source::Place;
use crate::syntax::term::{self, Form, Group, Term, TermId, Tree};
use crate::syntax::written::Entry;
use crate::types::environment::{Moment, Origin};

pub fn load(
    runtime: &mut Runtime,
    world: &mut World<'_>,
    place: Place,
    moment: Moment,
) -> Fallible<Arc<Loaded>> {
    if let Some(loaded) = runtime.loaded.get(&place) {
        return Ok(Arc::clone(loaded));
    }
    let statement = world.environment.reread(world.reader, place, Grammar::Program, moment)?;
    let tree = &statement.tree;
    let mut compiler =
        Compiler { runtime, world, tree, moment, slots: vec![0; tree.patterns.len()], depth: 0 };
    let loaded = Arc::new(compiler.statement(&statement.form, place)?);
    runtime.loaded.insert(place, Arc::clone(&loaded));
    Ok(loaded)
}

struct Compiler<'a, 'w> {
    runtime: &'a mut Runtime,
    world: &'a mut World<'w>,
    tree: &'a Tree,
    moment: Moment,
    /// For each name of the tree, how many are in scope outside it.
    slots: Vec<u32>,
    depth: u32,
}

impl Compiler<'_, '_> {
    fn statement(&mut self, form: &Form, place: Place) -> Fallible<Loaded> {
        let (tree, mut loaded) = (self.tree, Loaded { defined: Vec::new(), check: None });
        let alone = match form {
            Form::Term(term) => (None, *term),
            Form::Let(Group { recursive: false, definitions })
                if let [(pattern, term)] = definitions[..]
                    && let Pattern::Name(binder) = tree.pattern(pattern) =>
            {
                (Some(binder.name), term)
            }
            Form::Let(group) => {
                if let Some(&(_, term)) = group
                    .definitions
                    .iter()
                    .find(|own| matches!(tree.pattern(own.0), Pattern::Tuple(parts) if parts.is_empty()))
                {
                    let node = self.term(term)?;
                    let value = self.runtime.heap.thunk(Value::Delayed(node, Env::EMPTY));
                    loaded.check = Some(self.runtime.heap.roots.push(value));
                }
                let all = self.group(group, place, |compiler| {
                    let names: Vec<ExprId> =
                        tree.defined(group).map(|(binder, _)| compiler.local(binder, place)).collect();
                    let names = compiler.runtime.code.operands.extend(names);
                    Ok(compiler.push(Expr::Tuple(names), place))
                })?;
                let heap = &mut self.runtime.heap;
                let all = heap.block(&[Value::Delayed(all, Env::EMPTY)]);
                for ((_, name), index) in tree.defined(group).zip(0..) {
                    let value = heap.thunk(Value::Part(index, all));
                    loaded.defined.push((Some(name), heap.roots.push(value)));
                }
                return Ok(loaded);
            }
            Form::Assume(..) | Form::Declare(_) => return Ok(loaded),
        };
        let node = self.term(alone.1)?;
        let Runtime { code, heap, .. } = &mut *self.runtime;
        let value = code.delay(node, Env::EMPTY, heap);
        loaded.defined.push((alone.0, heap.roots.push(value)));
        Ok(loaded)
    }

    fn push(&mut self, node: Expr, place: Place) -> ExprId {
        self.runtime.code.push(node, place, self.moment)
    }

    fn local(&mut self, binder: PatternId, place: Place) -> ExprId {
        self.push(Expr::Local(self.depth - 1 - self.slots[binder.index()]), place)
    }

    /// Brings a pattern's names into scope, and counts them.
    fn bind(&mut self, pattern: PatternId) -> u32 {
        let outside = self.depth;
        for (binder, _) in self.tree.binders(pattern) {
            self.slots[binder.index()] = self.depth;
            self.depth += 1;
        }
        self.depth - outside
    }

    fn term(&mut self, id: TermId) -> Fallible<ExprId> {
        let outside = self.depth;
        let node = deep(|| self.node(id, self.tree.place(id)))?;
        self.depth = outside;
        Ok(node)
    }

    fn terms(&mut self, terms: impl IntoIterator<Item = TermId>) -> Fallible<List<ExprId>> {
        let nodes = terms.into_iter().map(|term| self.term(term)).collect::<Fallible<Vec<_>>>()?;
        Ok(self.runtime.code.operands.extend(nodes))
    }

    fn node(&mut self, id: TermId, place: Place) -> Fallible<ExprId> {
        let tree = self.tree;
        let node = match tree.term(id) {
            Term::Literal(literal) => self.literal(literal),
            Term::Name(_, Some(binder)) => return Ok(self.local(*binder, place)),
            Term::Name(name, None) => self.global(*name, place)?,
            Term::Annotate(inner, ..) => return self.term(*inner),
            Term::Fun(parameter, body) if matches!(tree.pattern(*parameter), Pattern::Name(_)) => {
                self.bind(*parameter);
                Expr::Lambda(self.term(*body)?)
            }
            Term::Fun(parameter, body) => self.cases(
                &[term::Arm { pattern: *parameter, guard: None, body: *body }],
                tree.pattern_place(*parameter),
            )?,
            Term::Cases(arms) => self.cases(arms, place)?,
            Term::Match(matched, arms) => Expr::Match(self.term(*matched)?, self.arms(arms)?),
            Term::App(..) => {
                let (mut callee, mut arguments) = (id, Vec::new());
                while let Term::App(function, argument) = *tree.term(callee) {
                    arguments.push(argument);
                    callee = function;
                }
                arguments.reverse();
                self.call(callee, &arguments, place)?
            }
            Term::Infix(name, lhs, rhs) => self.call(*name, &[*lhs, *rhs], place)?,
            Term::Let(group, body) => return self.group(group, place, |compiler| compiler.term(*body)),
            Term::If(test, yes, no) => Expr::If(self.term(*test)?, self.term(*yes)?, self.term(*no)?),
            Term::Record(entries, _) => {
                Expr::Record(self.fields(entries.iter().map(|entry| (entry.label, Some(entry.value))))?)
            }
            Term::Select(record, label) => Expr::Select(self.term(*record)?, *label),
            Term::Optional(record, entry) => Expr::Optional(
                self.term(*record)?,
                entry.label,
                entry.value.map(|default| self.term(default)).transpose()?,
            ),
            Term::Extend(..) | Term::Restrict(..) => {
                let record = self.term(tree.updates(id).last().map_or(id, |innermost| innermost.record))?;
                Expr::Update(
                    record,
                    self.fields(tree.updates(id).map(|update| (update.label, update.value)))?,
                )
            }
            Term::ExtendInside(record, path, value) => {
                return self.extend_inside(*record, path, *value, place);
            }
            Term::Tag(tag, Some(payload)) => Expr::Tag(tag.label, self.term(*payload)?),
            Term::Tag(tag, None) => Expr::Tag(tag.label, self.push(Expr::Constant(Value::UNIT), place)),
            Term::Tuple(parts) if parts.is_empty() => Expr::Constant(Value::UNIT),
            Term::Tuple(parts) => Expr::Tuple(self.terms(parts.iter().copied())?),
            Term::List(items) if items.is_empty() => Expr::Constant(Value::Nil),
            Term::List(items) => Expr::List(self.terms(items.iter().copied())?),
            Term::Cons(head, tail) => Expr::Cons(self.term(*head)?, self.term(*tail)?),
            Term::Binary(operator @ (Operator::And | Operator::Or), lhs, rhs) => {
                let (first, second) = (self.term(*lhs)?, self.term(*rhs)?);
                let settled = self.push(Expr::Constant(Value::Bool(*operator == Operator::Or)), place);
                if *operator == Operator::Or {
                    Expr::If(first, settled, second)
                } else {
                    Expr::If(first, second, settled)
                }
            }
            Term::Binary(operator, lhs, rhs) => {
                Expr::Binary(Binary::Operator(*operator), self.term(*lhs)?, self.term(*rhs)?)
            }
            Term::Negate(Head::Float, operand) => {
                Expr::Unary(Unary::Float(|value| -value), self.term(*operand)?)
            }
            Term::Negate(_, operand) => Expr::Binary(
                Binary::Operator(Operator::Subtract),
                self.push(Expr::Constant(Value::Int(0)), place),
                self.term(*operand)?,
            ),
            Term::Assert(claim) => Expr::Unary(Unary::Assert, self.term(*claim)?),
        };
        Ok(self.push(node, place))
    }

    /// `t with {a.b = u}` is `let r = t in r with {a = let s = r.a in s with {b = u}}`.
    fn extend_inside(
        &mut self,
        record: TermId,
        path: &[Entry<()>],
        value: TermId,
        place: Place,
    ) -> Fallible<ExprId> {
        let record = self.term(record)?;
        self.depth += path.len() as u32;
        let mut node = self.term(value)?;
        for (index, step) in path.iter().enumerate().rev() {
            let (bound, field) = (
                self.push(Expr::Local(0), place),
                self.runtime.code.fields.extend([(step.label, Some(node))]),
            );
            let old = index
                .checked_sub(1)
                .map_or(record, |outer| self.push(Expr::Select(bound, path[outer].label), place));
            let new = self.push(Expr::Update(bound, field), place);
            node = self.push(Expr::Let(old, new), place);
        }
        Ok(node)
    }

    fn literal(&mut self, literal: &Literal) -> Expr {
        Expr::Constant(match *literal {
            Literal::Int(value) => Value::Int(value),
            Literal::Bool(value) => Value::Bool(value),
            Literal::Char(value) => Value::Char(value),
            Literal::Float(bits) => Value::Float(f64::from_bits(bits)),
            Literal::Str(ref text) => {
                let text = self.runtime.heap.string(text);
                return Expr::Global(self.runtime.heap.roots.push(text));
            }
        })
    }

    /// Of two fields with one label the first wins.
    fn fields(
        &mut self,
        fields: impl Iterator<Item = (Label, Option<TermId>)>,
    ) -> Fallible<List<(Label, Option<ExprId>)>> {
        let fields =
            fields.map(|(label, value)| Ok((label, value.map(|value| self.term(value)).transpose()?)));
        let mut fields = fields.collect::<Fallible<Vec<_>>>()?;
        fields.stable_sort_by_key(|field| field.0);
        fields.dedup_by_key(|field| field.0);
        Ok(self.runtime.code.fields.extend(fields))
    }

    fn group(
        &mut self,
        group: &Group,
        place: Place,
        body: impl FnOnce(&mut Self) -> Fallible<ExprId>,
    ) -> Fallible<ExprId> {
        if group.recursive {
            for &(pattern, _) in &group.definitions {
                self.bind(pattern);
            }
            let node = Expr::LetRec(self.terms(group.definitions.iter().map(|own| own.1))?, body(self)?);
            return Ok(self.push(node, place));
        }
        let mut bound = Vec::new();
        for &(pattern, term) in &group.definitions {
            let (value, first) = (self.term(term)?, self.depth);
            let names = self.bind(pattern);
            let is_name = matches!(self.tree.pattern(pattern), Pattern::Name(_));
            bound.push((
                pattern,
                value,
                names,
                (!is_name).then(|| self.pattern(pattern, first)).transpose()?,
            ));
        }
        let body = body(self)?;
        Ok(bound.into_iter().rev().fold(body, |body, (pattern, value, names, test)| {
            let arm = test.map(|(test, computed)| {
                self.runtime.code.arms.extend([Arm { test, names, computed, guard: None, body }])
            });
            self.push(
                arm.map_or(Expr::Let(value, body), |arm| Expr::Match(value, arm)),
                self.tree.pattern_place(pattern),
            )
        }))
    }

    /// A function that matches on its argument.
    fn cases(&mut self, arms: &[term::Arm], place: Place) -> Fallible<Expr> {
        self.depth += 1;
        let node = Expr::Match(self.push(Expr::Local(0), place), self.arms(arms)?);
        Ok(Expr::Lambda(self.push(node, place)))
    }

    fn arms(&mut self, arms: &[term::Arm]) -> Fallible<List<Arm>> {
        let (outside, mut compiled) = (self.depth, Vec::new());
        for arm in arms {
            let (names, (test, computed)) = (self.bind(arm.pattern), self.pattern(arm.pattern, outside)?);
            compiled.push(Arm {
                test,
                names,
                computed,
                guard: arm.guard.map(|guard| self.term(guard)).transpose()?,
                body: self.term(arm.body)?,
            });
            self.depth = outside;
        }
        Ok(self.runtime.code.arms.extend(compiled))
    }

    /// A primitive that has all its arguments is applied in place, so that its errors point at the call.
    fn call(&mut self, callee: TermId, arguments: &[TermId], place: Place) -> Fallible<Expr> {
        let primitive =
            if let Term::Name(name, None) = self.tree.term(callee) { self.primitive(*name) } else { None };
        let is_saturated = |primitive: &Primitive| match primitive {
            Primitive::Unary(_) | Primitive::Raise(_) => arguments.len() == 1,
            Primitive::Binary(_) => arguments.len() == 2,
            // It uses each argument twice, so they must be passed as thunks.
            Primitive::Choose(_) => false,
        };
        match primitive.filter(is_saturated) {
            Some(primitive) => {
                let operands = self.terms(arguments.iter().copied())?;
                let operands = self.runtime.code.operands[operands].to_vec();
                Ok(self.applied(primitive, operands[0], operands[operands.len() - 1], place))
            }
            None => Ok(Expr::Call(self.term(callee)?, self.terms(arguments.iter().copied())?)),
        }
    }

    fn applied(&mut self, primitive: Primitive, first: ExprId, last: ExprId, place: Place) -> Expr {
        match primitive {
            Primitive::Unary(unary) => Expr::Unary(unary, last),
            Primitive::Binary(binary) => Expr::Binary(binary, first, last),
            Primitive::Choose(order) => {
                Expr::If(self.push(Expr::Binary(Binary::Operator(order), first, last), place), first, last)
            }
            Primitive::Raise(tag) => {
                let tag = self.world.reader.names.label(tag);
                Expr::Unary(Unary::Raise, self.push(Expr::Tag(tag, last), place))
            }
        }
    }

    fn primitive(&self, name: Name) -> Option<Primitive> {
        let environment = self.world.environment;
        environment.find(name, self.moment).filter(|&id| environment[id].origin == Origin::Primitive)?;
        Primitive::named(without_stdlib(self.world.reader.names.of_name(name)))
    }

    fn global(&mut self, name: Name, place: Place) -> Fallible<Expr> {
        if let Some(primitive) = self.primitive(name) {
            let [first, last] = [1, 0].map(|distance| self.push(Expr::Local(distance), place));
            let body = self.applied(primitive, first, last, place);
            let inner = Expr::Lambda(self.push(body, place));
            return Ok(if matches!(primitive, Primitive::Binary(_) | Primitive::Choose(_)) {
                Expr::Lambda(self.push(inner, place))
            } else {
                inner
            });
        }
        let lost = || {
            Problem::new(
                ErrorKind::Stuck,
                place,
                "internal error: this name has no value; please report this",
            )
            .fault("here")
        };
        let environment = self.world.environment;
        let binding = &environment[environment.find(name, self.moment).ok_or_else(lost)?];
        if binding.origin == Origin::Assumed {
            return Ok(Expr::Assumed(name));
        }
        let loaded = load(self.runtime, self.world, binding.statement, binding.moment)?;
        let is_it = |own: &&(Option<Name>, _)| loaded.defined.len() == 1 || own.0 == Some(name);
        Ok(Expr::Global(loaded.defined.iter().rfind(is_it).ok_or_else(lost)?.1))
    }
}
