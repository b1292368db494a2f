//! Repairs for a call with too few arguments, or too many.
//!
//! In `let rec count p = function … | h :: t -> count t`, the recursive call gives one argument of two. The
//! parameter `p` is not mentioned in it, so the first repair to be tried is `count p t`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Call, Evidence, Repair, Repairer, Retelling};
use crate::explain::focus::called;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{Advice, Edit, MarkRole, clip};
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::source::Span;
use crate::syntax::term::{Form, Statement, Term, TermId, Tree};
use crate::types::scheme::{Polar, Scheme};

/// An argument that fits any parameter.
const ANY_ARGUMENT: &str = " (assert false)";

/// The names that a statement defines, at the top or in nested `let`s, each with its parameters.
pub struct Functions<'a> {
    tree: &'a Tree,
    by_binder: FxHashMap<PatternId, Function>,
    /// The names that some `match` takes apart. A recursive call usually passes a part of such a parameter,
    /// so the parameter itself is not proposed.
    matched: FxHashSet<PatternId>,
}

struct Function {
    name: PatternId,
    /// `None` stands for the parameter of a `function`, which has no single pattern.
    parameters: Vec<Option<PatternId>>,
    /// For a `let rec`, the span of all the definitions in its group.
    recursion: Option<Span>,
}

impl<'a> Functions<'a> {
    pub fn of(statement: &'a Statement) -> Self {
        let tree = &statement.tree;
        let mut functions = Self { tree, by_binder: FxHashMap::default(), matched: FxHashSet::default() };
        for term in tree.terms.iter() {
            if let Term::Match(matched, _) = term.node {
                let parts = if let Term::Tuple(parts) = tree.term(matched) { &parts[..] } else { &[matched] };
                functions.matched.extend(parts.iter().filter_map(|&part| binder(tree, part)));
            }
        }
        for group in statement.groups() {
            let ends = group.definitions.first().zip(group.definitions.last()).filter(|_| group.recursive);
            let recursion = ends.map(|(first, last)| tree.patterns[first.0].span.to(tree.terms[last.1].span));
            for &(name, term) in &group.definitions {
                functions
                    .by_binder
                    .insert(name, Function { name, parameters: parameters(tree, term), recursion });
            }
        }
        functions
    }

    fn called(&self, callee: TermId) -> Option<&Function> {
        self.by_binder.get(&binder(self.tree, callee)?)
    }

    /// Whether a term is the name of a function's parameter with this index.
    pub fn is_parameter(&self, term: TermId, function: TermId, index: usize) -> bool {
        let parameter = self.called(function).and_then(|own| *own.parameters.get(index)?);
        parameter.is_some() && parameter == binder(self.tree, term)
    }

    /// Whether a term is a recursive use of a name, inside that name's own `let rec`.
    fn is_own_name(&self, term: TermId) -> bool {
        self.called(term)
            .and_then(|own| own.recursion)
            .is_some_and(|span| span.contains(self.tree.terms[term].span))
    }
}

fn binder(tree: &Tree, term: TermId) -> Option<PatternId> {
    if let Term::Name(_, binder) = *tree.term(term) { binder } else { None }
}

fn parameters(tree: &Tree, mut term: TermId) -> Vec<Option<PatternId>> {
    let mut parameters = Vec::new();
    loop {
        match *tree.term(term) {
            Term::Annotate(inner, ..) => term = inner,
            Term::Fun(parameter, body) => {
                parameters.push(Some(if let Pattern::Annotate(inner, _) = *tree.pattern(parameter) {
                    inner
                } else {
                    parameter
                }));
                term = body;
            }
            ref last => {
                parameters.extend(matches!(last, Term::Cases(_)).then_some(None));
                return parameters;
            }
        }
    }
}

impl Repairer<'_> {
    /// How many arguments a function takes: its parameters if this statement defines it, and else the arrows of its type.
    pub(super) fn arity(&self, callee: TermId) -> Option<usize> {
        let Term::Name(name, None) = *self.tree.term(callee) else {
            return self.functions.called(callee).map(|own| own.parameters.len());
        };
        let scheme = &self.environment[self.environment.find(name, self.member.moment)?].scheme;
        let results = std::iter::successors(Some(Scheme::ROOT), |&node| match scheme.nodes[node].term {
            Polar::Con(Head::Function, children) => Some(scheme.parts[children][1]),
            _ => None,
        });
        // A recursive type may have arrows without end.
        Some(results.take(scheme.nodes.len() + 1).count() - 1).filter(|&arrows| arrows < scheme.nodes.len())
    }

    /// How many parameters a function from another statement is written with. In `let f x = function …` with
    /// `x` unused, the author probably meant `x` to be the matched value, so the two count as one.
    fn written_arity(&self, callee: TermId) -> Option<usize> {
        let Term::Name(name, None) = *self.tree.term(callee) else { return None };
        let Statement { form: Form::Let(group), tree, .. } =
            &self.program.members[self.member.imports.get(&name)?.member].statement
        else {
            return None;
        };
        let definition =
            group.definitions.iter().find(|own| tree.binders(own.0).any(|binder| binder.1 == name))?;
        let parameters = parameters(tree, definition.1);
        let is_unused = |id| matches!(tree.pattern(id), Pattern::Name(own) if !own.is_used);
        let has_spare = matches!(parameters[..], [.., Some(last), None] if is_unused(last));
        Some(parameters.len() - usize::from(has_spare)).filter(|&count| count > 0)
    }

    pub(super) fn is_recursive(&self, call: &Call) -> bool {
        self.functions.is_own_name(call.callee)
    }

    /// Whether the text at `edited` begins or ends an argument of a call that has too few.
    pub fn is_in_short_call(&self, edited: Span) -> bool {
        let callee = |id| if let Term::App(callee, _) = *self.tree.term(id) { Some(callee) } else { None };
        let inner: FxHashSet<TermId> = self.tree.terms.ids().filter_map(callee).collect();
        let mut calls = self.tree.terms.ids().filter(|id| !inner.contains(id)).filter_map(|id| self.call(id));
        calls.any(|call| {
            let touches =
                |&own: &TermId| self.outer(own).start == edited.start || self.outer(own).end == edited.end;
            self.span(call.id).start < edited.start
                && call.arguments.iter().any(touches)
                && self.arity(call.callee).is_some_and(|arity| arity > call.arguments.len())
        })
    }

    /// "`count` takes 2 arguments, and this call gives 1"
    fn miscount(&self, call: &Call, arity: usize) -> String {
        let name = called(self.tree, call.callee, self.names).unwrap_or_default();
        format!("{name} takes {}, and this call gives {}", arguments(arity), call.arguments.len())
    }

    fn retelling(&self, call: &Call, function: &Function) -> Retelling {
        let arity = function.parameters.len();
        let marks = vec![
            self.mark(
                MarkRole::Origin,
                self.span(function.name),
                &format!("this takes {}", arguments(arity)),
            ),
            self.mark(
                MarkRole::Fault,
                self.span(call.id),
                &format!("but this call gives {}", call.arguments.len()),
            ),
        ];
        Retelling { message: self.miscount(call, arity), marks }
    }

    pub(super) fn add_arguments(&self, call: &Call, repairs: &mut Vec<Repair>) {
        let Some(arity) = self.arity(call.callee).filter(|&arity| arity > call.arguments.len()) else {
            return;
        };
        let function = self.functions.called(call.callee).filter(|_| self.is_recursive(call));
        let before = || [call.callee].into_iter().chain(call.arguments.iter().copied());
        let gaps: Vec<Span> =
            before().map(|id| Span { start: self.outer(id).end, ..self.outer(id) }).collect();
        let missing = arity - call.arguments.len();
        let parameters = function.filter(|_| missing == 1).map_or(&[][..], |own| &own.parameters);
        // A parameter that the call does not mention is most likely meant to be passed on as it is.
        for (&gap, parameter) in gaps.iter().zip(parameters) {
            let is_mentioned = |parameter| {
                let mut terms = self.tree.terms.ids();
                terms.any(|id| {
                    binder(self.tree, id) == Some(parameter) && self.span(call.id).contains(self.span(id))
                })
            };
            if let Some(parameter) =
                parameter.filter(|own| !self.functions.matched.contains(own) && !is_mentioned(*own))
                && let Pattern::Name(binder) = self.tree.pattern(parameter)
            {
                let name = self.names.of_name(binder.name);
                let repair = self.repair(
                    &format!("is `{name}` missing? This would type-check"),
                    self.span(call.id),
                    gap,
                    format!(" {name}"),
                );
                repairs.push(Repair { retelling: function.map(|own| self.retelling(call, own)), ..repair });
            }
        }
        // If the call already gives every parameter that the function is written with, the missing argument
        // is more likely in the function's body.
        let is_whole = self.written_arity(call.callee).is_some_and(|own| own <= call.arguments.len());
        for &gap in gaps.iter().rev() {
            let help = match function {
                Some(_) => {
                    "a call with an argument missing gives a function, which waits for the rest".into()
                }
                None => {
                    let call_text =
                        clip(self.source.slice(self.span(call.id)).lines().next().unwrap_or_default(), 40);
                    format!("is an argument missing in `{call_text}`? {}", self.miscount(call, arity))
                }
            };
            repairs.push(Repair {
                trial: Edit { place: self.place(gap), replacement: ANY_ARGUMENT.repeat(missing) },
                evidence: if is_whole { Evidence::Weak } else { Evidence::Strong },
                advice: Advice::new(help),
                shown: self.tree.place(call.id),
                retelling: function.map(|own| self.retelling(call, own)),
            });
        }
    }

    pub(super) fn drop_argument(&self, call: &Call, repairs: &mut Vec<Repair>) {
        let Some(arity) =
            self.arity(call.callee).filter(|&arity| arity > 0 && arity + 1 == call.arguments.len())
        else {
            return;
        };
        let function = self.functions.called(call.callee).filter(|_| self.is_recursive(call));
        // Dropping the wrong argument often gives a type too, so no edit is offered.
        let help = match function {
            Some(_) => "is there one argument too many?".into(),
            None => format!("is there one argument too many? {}", self.miscount(call, arity)),
        };
        for &argument in &call.arguments {
            repairs.push(Repair {
                trial: Edit { place: self.place(self.outer(argument)), replacement: " ".into() },
                evidence: Evidence::Fair,
                advice: Advice::new(&*help),
                shown: self.tree.place(call.id),
                retelling: function.map(|own| self.retelling(call, own)),
            });
        }
    }
}

fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}
