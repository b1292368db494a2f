//! Works out what annotations say about the values in a statement, from the syntax tree alone.
//!
//! In `let less : float -> float -> bool = fun a b -> a < b`, the annotation *promises* that `a` and `b` are
//! floats. The solver learns that only after it has typed the function. That is too late for two decisions:
//! which type `<` compares, and whether a value that a match misses can occur at all.
//!
//! A promise passes from an annotation to a function's parameters, from a value to the names of a pattern,
//! and through tuples, selections and calls. Where it cannot be followed, nothing is promised.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::arena::{Arena, Id, List};
use crate::base::limits::deep;
use crate::coverage::Possible;
use crate::coverage::positions::{Accessor, Positions};
use crate::syntax::constructor::Head;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::term::{Arm, Form, Group, Term, TermId, Tree};
use crate::syntax::written::{Shape, WrittenId};
use crate::types::Polarity;
use crate::types::resolve::Setting;
use crate::types::scheme::{NodeId, Polar, Scheme};
use crate::types::stated::read;
use crate::types::unfold::{Graph, Unfolder};

#[derive(Clone, Copy)]
enum Promise {
    Nothing,
    /// A part of an annotation, or of the type of a top-level name.
    Part(Id<Source>, NodeId),
    /// A tuple or a function, with a promise for each child.
    Built(Head, List<Promise>),
}

/// A type that makes promises. Its declared types are unfolded as far as the promises are followed.
struct Source {
    scheme: Arc<Scheme>,
    unfolder: Unfolder<NodeId>,
}

pub struct Promises<'a> {
    tree: &'a Tree,
    setting: Setting<'a>,
    schemes: Arena<Source>,
    children: Arena<Promise>,
    /// For each pattern of the tree, what is promised of the value that it is matched against.
    of_patterns: Vec<Promise>,
    /// The types that are promised of the operands of operators.
    of_operands: FxHashMap<TermId, Head>,
}

const ARGUMENT: Accessor = Accessor::Child(Head::Function, 0);
const RESULT: Accessor = Accessor::Child(Head::Function, 1);

impl<'a> Promises<'a> {
    pub fn of(form: &Form, tree: &'a Tree, setting: Setting<'a>) -> Self {
        let (schemes, children, of_operands) = Default::default();
        let of_patterns = vec![Promise::Nothing; tree.patterns.len()];
        let mut promises = Self { tree, setting, schemes, children, of_patterns, of_operands };
        match form {
            Form::Term(term) => drop(promises.term(*term, Promise::Nothing)),
            Form::Let(group) => promises.group(group),
            Form::Assume(..) | Form::Declare(_) => {}
        }
        promises
    }

    pub fn of_operand(&self, operand: TermId) -> Option<Head> {
        self.of_operands.get(&operand).copied()
    }

    /// For each position of a match at which a closed variant is promised, the tags that can occur. `first`
    /// is the first arm's pattern.
    pub fn possible_tags(&mut self, first: PatternId, positions: &Positions) -> Possible {
        let (mut possible, mut pending) =
            (Possible::default(), vec![(Positions::ROOT, self.of_patterns[first.index()])]);
        while let Some((id, inherited)) = pending.pop() {
            let position = &positions.all[id];
            let promise =
                position.annotations.first().map_or(inherited, |own| self.of_patterns[own.0.index()]);
            if let Some((scheme, Polar::Row(Shape::Variant, entries, rest))) = self.node(promise)
                && rest.is_abs()
            {
                let tags = scheme.entries[entries].iter().filter(|entry| !entry.1.is_abs());
                possible.insert(id, tags.map(|entry| entry.0).collect());
            }
            let children = position.forms.iter().flat_map(|form| &form.children);
            pending.extend(children.map(|&(step, child)| (child, self.inside(promise, step))));
        }
        possible
    }

    fn node(&self, promise: Promise) -> Option<(&Scheme, Polar)> {
        let Promise::Part(scheme, node) = promise else { return None };
        let scheme = &self.schemes[scheme].scheme;
        Some((scheme, scheme.nodes[node].term))
    }

    /// What a promise about a value says of one of its parts.
    fn inside(&mut self, promise: Promise, step: Accessor) -> Promise {
        let node = match (promise, self.node(promise), step) {
            (_, _, Accessor::Rest) => return promise,
            (Promise::Built(own, children), _, Accessor::Child(head, index)) if own == head => {
                return self.children[children][index as usize];
            }
            (_, Some((scheme, Polar::Con(own, children))), Accessor::Child(head, index)) if own == head => {
                Some(scheme.parts[children][index as usize])
            }
            (_, Some((scheme, Polar::Row(_, entries, _))), Accessor::Member(label)) => {
                let entry = scheme.entries[entries].iter().find(|entry| entry.0 == label);
                entry.filter(|entry| entry.1.atoms.is_empty()).and_then(|entry| entry.1.content)
            }
            _ => None,
        };
        match (promise, node) {
            (Promise::Part(scheme, _), Some(node)) => self.part(scheme, node),
            _ => Promise::Nothing,
        }
    }

    fn whole(&mut self, scheme: Option<Arc<Scheme>>) -> Promise {
        let source = scheme.map(|scheme| self.schemes.push(Source { scheme, unfolder: Unfolder::default() }));
        source.map_or(Promise::Nothing, |source| self.part(source, Scheme::ROOT))
    }

    fn part(&mut self, source: Id<Source>, mut node: NodeId) -> Promise {
        let Source { scheme, unfolder } = &mut self.schemes[source];
        if scheme.declared(node).is_some() {
            node = unfolder.unfold_node(Arc::make_mut(scheme), node, self.setting.environment);
        }
        Promise::Part(source, node)
    }

    /// An annotation that is in error promises nothing. The typer reports it.
    fn annotation(&mut self, written: WrittenId) -> Promise {
        let resolved = self.setting.resolve(&self.tree.types, written);
        let stated = resolved.and_then(|resolved| read(self.setting, &resolved, Polarity::Positive, false));
        self.whole(stated.ok().map(|stated| Arc::new(stated.scheme)))
    }

    /// What is promised of a term's value. `expected` is what an enclosing annotation says of it.
    fn term(&mut self, id: TermId, expected: Promise) -> Promise {
        deep(|| match self.tree.term(id) {
            Term::Name(_, Some(binder)) => self.of_patterns[binder.index()],
            Term::Name(name, None) => {
                let Setting { environment, moment, .. } = self.setting;
                self.whole(environment.find(*name, moment).map(|id| Arc::clone(&environment[id].scheme)))
            }
            Term::Annotate(inner, written, _) => {
                let stated = self.annotation(*written);
                self.term(*inner, stated);
                stated
            }
            Term::Fun(parameter, body) => {
                let [argument, result] = [ARGUMENT, RESULT].map(|step| self.inside(expected, step));
                self.pattern(*parameter, argument);
                let result = self.term(*body, result);
                Promise::Built(Head::Function, self.children.extend([Promise::Nothing, result]))
            }
            Term::Cases(arms) => {
                let [argument, result] = [ARGUMENT, RESULT].map(|step| self.inside(expected, step));
                self.arms(arms, argument, result)
            }
            Term::Match(matched, arms) => {
                let matched = self.term(*matched, Promise::Nothing);
                self.arms(arms, matched, expected)
            }
            Term::Let(group, body) => {
                self.group(group);
                self.term(*body, expected)
            }
            Term::Tuple(parts) => {
                let parts: Vec<Promise> =
                    parts.iter().map(|&part| self.term(part, Promise::Nothing)).collect();
                Promise::Built(Head::Tuple(parts.len() as u32), self.children.extend(parts))
            }
            Term::Select(record, label) => {
                let record = self.term(*record, Promise::Nothing);
                self.inside(record, Accessor::Member(*label))
            }
            Term::App(callee, argument) => {
                let [callee, _] = [callee, argument].map(|&part| self.term(part, Promise::Nothing));
                self.inside(callee, RESULT)
            }
            Term::Binary(_, lhs, rhs) => {
                for operand in [*lhs, *rhs] {
                    let promise = self.term(operand, Promise::Nothing);
                    if let Some((_, Polar::Con(head, _))) = self.node(promise) {
                        self.of_operands.insert(operand, head);
                    }
                }
                Promise::Nothing
            }
            Term::Record(entries, _) => {
                for entry in entries {
                    let field = self.inside(expected, Accessor::Member(entry.label));
                    self.term(entry.value, field);
                }
                Promise::Nothing
            }
            Term::If(test, yes, no) => {
                self.each(&[*test], Promise::Nothing);
                self.each(&[*yes, *no], expected)
            }
            Term::List(items) => {
                let item = self.inside(expected, Accessor::ITEM);
                self.each(items, item)
            }
            Term::Infix(name, lhs, rhs) => self.each(&[*name, *lhs, *rhs], Promise::Nothing),
            Term::Cons(first, second) | Term::ExtendInside(first, _, second) => {
                self.each(&[*first, *second], Promise::Nothing)
            }
            Term::Extend(record, entry, _) => self.each(&[*record, entry.value], Promise::Nothing),
            Term::Optional(record, entry) => {
                self.term(*record, Promise::Nothing);
                self.each(entry.value.as_slice(), expected)
            }
            Term::Tag(_, payload) => self.each(payload.as_slice(), Promise::Nothing),
            Term::Restrict(inner, _) | Term::Negate(_, inner) | Term::Assert(inner) => {
                self.each(&[*inner], Promise::Nothing)
            }
            Term::Literal(_) => Promise::Nothing,
        })
    }

    /// Visits each part with the promise `expected`, and promises nothing of the whole.
    fn each(&mut self, parts: &[TermId], expected: Promise) -> Promise {
        for &part in parts {
            self.term(part, expected);
        }
        Promise::Nothing
    }

    fn arms(&mut self, arms: &[Arm], matched: Promise, expected: Promise) -> Promise {
        for arm in arms {
            self.pattern(arm.pattern, matched);
            self.each(arm.guard.as_slice(), Promise::Nothing);
            self.term(arm.body, expected);
        }
        Promise::Nothing
    }

    fn group(&mut self, group: &Group) {
        for &(pattern, term) in &group.definitions {
            let value = self.term(term, Promise::Nothing);
            self.pattern(pattern, value);
        }
    }

    fn pattern(&mut self, id: PatternId, mut promise: Promise) {
        let pattern = self.tree.pattern(id);
        match *pattern {
            Pattern::Annotate(_, written) => promise = self.annotation(written),
            Pattern::Default(_, default) => promise = self.each(&[default], Promise::Nothing),
            // The alternatives of an or-pattern may bind one name to values of different types.
            Pattern::Name(binder) if let Some(first) = binder.first => {
                self.of_patterns[first.index()] = Promise::Nothing
            }
            _ => {}
        }
        self.of_patterns[id.index()] = promise;
        for (index, part) in pattern.parts().into_iter().enumerate() {
            let own = Accessor::into_part(pattern, index).map_or(promise, |step| self.inside(promise, step));
            deep(|| self.pattern(part, own));
        }
    }
}
