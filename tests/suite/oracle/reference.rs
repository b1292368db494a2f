//! The reference inference. It has no rows, no levels and no schemes: the labels are fixed, and a
//! `let` is typed again at each use.

use std::collections::HashSet;
use std::rc::Rc;

use super::lattice::{BOTTOM, Field, Graph, INPUT, Id, Node, OUTPUT, TOP, absent, present};
use super::notation::{Reader, parse};
use super::term::{FIELDS, Name, Pattern, TAGS, Term};

#[derive(Debug, PartialEq)]
pub enum Failure {
    IllTyped,
    /// Retyping each use is exponential, so a few terms are given up on.
    TooLarge,
}

pub fn graph() -> Graph {
    Graph::new(FIELDS.iter().chain(&TAGS).map(|label| (*label).to_owned()).collect())
}

/// The type of a closed term, as nodes of `graph`.
pub fn infer(graph: &mut Graph, term: &Term) -> Result<Id, Failure> {
    Reference { graph, seen: HashSet::new() }.term(term, &None)
}

type Scope<'t> = Option<Rc<(Name, Meaning<'t>, Outer<'t>)>>;
struct Outer<'t>(Scope<'t>);

enum Meaning<'t> {
    Type(Id),
    /// The `let` that defines it, and the scope that this stands in.
    Definition(&'t Term, Outer<'t>),
}

struct Reference<'g> {
    graph: &'g mut Graph,
    seen: HashSet<(Id, Id)>,
}

fn extend<'t>(scope: &Scope<'t>, names: impl IntoIterator<Item = (Name, Meaning<'t>)>) -> Scope<'t> {
    names
        .into_iter()
        .fold(scope.clone(), |scope, (name, meaning)| Some(Rc::new((name, meaning, Outer(scope)))))
}

fn monomorphic<'t>(scope: &Scope<'t>, names: &[(Name, Id)]) -> Scope<'t> {
    extend(scope, names.iter().map(|&(name, ty)| (name, Meaning::Type(ty))))
}

impl Reference<'_> {
    fn constrain(&mut self, lhs: Id, rhs: Id) -> Result<(), Failure> {
        if lhs == rhs || lhs == BOTTOM || rhs == TOP || !self.seen.insert((lhs, rhs)) {
            return Ok(());
        } else if self.seen.len() > 200_000 {
            return Err(Failure::TooLarge);
        }
        match (self.graph.nodes[lhs].clone(), self.graph.nodes[rhs].clone()) {
            (Node::Var([lower, _]), _) => {
                self.graph.bounds(lhs, INPUT).push(rhs);
                lower.into_iter().try_for_each(|bound| self.constrain(bound, rhs))
            }
            (_, Node::Var([_, upper])) => {
                self.graph.bounds(rhs, OUTPUT).push(lhs);
                upper.into_iter().try_for_each(|bound| self.constrain(lhs, bound))
            }
            (Node::Constructor("->", left), Node::Constructor("->", right)) => {
                self.constrain(right[0], left[0]).and_then(|()| self.constrain(left[1], right[1]))
            }
            (Node::Constructor(a, left), Node::Constructor(b, right)) if a == b => {
                left.into_iter().zip(right).try_for_each(|(left, right)| self.constrain(left, right))
            }
            _ => Err(Failure::IllTyped),
        }
    }

    fn written(&mut self, text: &str) -> Id {
        Reader::default().ty(self.graph, &parse(text))
    }

    fn expect<'t>(&mut self, term: &'t Term, wanted: Id, scope: &Scope<'t>) -> Result<(), Failure> {
        let ty = self.term(term, scope)?;
        self.constrain(ty, wanted)
    }

    /// Has the given fields, and `other` at every other label.
    fn row(
        &mut self,
        shape: &'static str,
        fields: &[(&str, Field)],
        mut other: impl FnMut(&mut Graph, &str) -> Field,
    ) -> Id {
        self.graph.labelled(shape, |graph, label| {
            fields.iter().find(|field| field.0 == label).map_or_else(|| other(graph, label), |field| field.1)
        })
    }

    fn closed(&mut self, shape: &'static str, fields: &[(&str, Id)]) -> Id {
        let fields: Vec<_> =
            fields.iter().map(|&(label, content)| (label, present(shape, content))).collect();
        self.row(shape, &fields, |_, _| absent(shape))
    }

    /// Two rows that differ in the given fields and share a fresh variable at every other label.
    fn alike(&mut self, shape: &'static str, before: &[(&str, Field)], after: &[(&str, Field)]) -> (Id, Id) {
        let first = self.row(shape, before, |graph, _| [graph.var(), graph.var()]);
        (first, self.row(shape, after, |graph, label| graph.field(first, shape, label).expect("a row")))
    }

    fn pattern(&mut self, pattern: &Pattern, names: &mut Vec<(Name, Id)>) -> Id {
        match pattern {
            Pattern::Name(name) => names.push_mut((*name, self.graph.var())).1,
            Pattern::Record(entries) => {
                let fields: Vec<_> =
                    entries.iter().map(|(label, inner)| (*label, self.pattern(inner, names))).collect();
                self.closed("record", &fields)
            }
        }
    }

    /// Types a `let`'s right sides afresh.
    fn define<'t>(&mut self, definition: &'t Term, scope: &Scope<'t>) -> Result<Vec<(Name, Id)>, Failure> {
        let mut names = Vec::new();
        match definition {
            Term::Let(pattern, value, _) => {
                let wanted = self.pattern(pattern, &mut names);
                self.expect(value, wanted, scope)?;
            }
            Term::LetRec(group, _) => {
                names.extend(group.iter().map(|(name, _)| (*name, self.graph.var())));
                let inner = monomorphic(scope, &names);
                group
                    .iter()
                    .zip(&names)
                    .try_for_each(|((_, value), &(_, ty))| self.expect(value, ty, &inner))?;
            }
            _ => panic!("not a definition"),
        }
        Ok(names)
    }

    fn term<'t>(&mut self, term: &'t Term, scope: &Scope<'t>) -> Result<Id, Failure> {
        if self.graph.len() > 50_000 {
            return Err(Failure::TooLarge);
        }
        let mut names = Vec::new();
        Ok(match term {
            Term::Constant(_, ty) => self.written(ty),
            Term::Name(name) => {
                let mut entries = std::iter::successors(scope.as_ref(), |entry| entry.2.0.as_ref());
                match &entries.find(|entry| entry.0 == *name).expect("a bound name").1 {
                    Meaning::Type(ty) => *ty,
                    Meaning::Definition(definition, outer) => {
                        self.define(definition, &outer.0)?
                            .iter()
                            .find(|own| own.0 == *name)
                            .expect("defined")
                            .1
                    }
                }
            }
            Term::Fun(parameter, body) => {
                let argument = self.pattern(parameter, &mut names);
                let result = self.term(body, &monomorphic(scope, &names))?;
                self.graph.function(argument, result)
            }
            Term::App(function, argument) => {
                let (argument, result) = (self.term(argument, scope)?, self.graph.var());
                let wanted = self.graph.function(argument, result);
                self.expect(function, wanted, scope).map(|()| result)?
            }
            Term::Let(_, _, body) | Term::LetRec(_, body) => {
                let defined = self
                    .define(term, scope)?
                    .into_iter()
                    .map(|(name, _)| (name, Meaning::Definition(term, Outer(scope.clone()))));
                self.term(body, &extend(scope, defined))?
            }
            Term::If(parts) => {
                let (test, result) = (self.written("bool"), self.graph.var());
                parts
                    .iter()
                    .zip([test, result, result])
                    .try_for_each(|(part, wanted)| self.expect(part, wanted, scope))
                    .map(|()| result)?
            }
            Term::Record(entries) => {
                let fields = entries
                    .iter()
                    .map(|(label, value)| Ok((*label, self.term(value, scope)?)))
                    .collect::<Result<Vec<_>, _>>()?;
                self.closed("record", &fields)
            }
            Term::Select(record, label) => {
                let content = self.graph.var();
                let wanted = self.closed("record", &[(label, content)]);
                self.expect(record, wanted, scope).map(|()| content)?
            }
            Term::Update(record, label, value) => {
                let field = value.as_ref().map_or(Ok(absent("record")), |value| {
                    self.term(value, scope).map(|ty| present("record", ty))
                })?;
                let (before, after) = self.alike("record", &[], &[(label, field)]);
                self.expect(record, before, scope).map(|()| after)?
            }
            Term::Tag(tag, payload) => {
                let payload =
                    if let Some(payload) = payload { self.term(payload, scope)? } else { self.written("{}") };
                self.closed("variant", &[(tag, payload)])
            }
            Term::Match(scrutinee, arms) => {
                let (result, mut cases, mut open) = (self.graph.var(), Vec::new(), None);
                for (tag, pattern, body) in arms {
                    names.clear();
                    let bound = pattern.as_ref().map_or(TOP, |pattern| self.pattern(pattern, &mut names));
                    if let Some(tag) = tag {
                        cases.push((*tag, bound));
                    } else {
                        let handled: Vec<_> =
                            cases.iter().map(|&(tag, payload)| (tag, present("variant", payload))).collect();
                        let (whole, rest) = self.alike(
                            "variant",
                            &handled,
                            &cases.iter().map(|case| (case.0, absent("variant"))).collect::<Vec<_>>(),
                        );
                        open = Some(self.constrain(rest, bound).map(|()| whole)?);
                    }
                    self.expect(body, result, &monomorphic(scope, &names))?;
                }
                let wanted = open.unwrap_or_else(|| self.closed("variant", &cases));
                self.expect(scrutinee, wanted, scope).map(|()| result)?
            }
            Term::Operator(_, operand, result, operands) => {
                let wanted = self.written(operand);
                operands.iter().try_for_each(|operand| self.expect(operand, wanted, scope))?;
                self.written(result)
            }
            Term::Annotate(inner, ty) => {
                let stated = self.written(ty);
                self.expect(inner, stated, scope).map(|()| stated)?
            }
        })
    }
}
