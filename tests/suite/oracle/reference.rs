//! The reference inference. It has no rows, no levels and no schemes: the labels are fixed, and a
//! `let` is typed again at each use.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use super::lattice::{BOTTOM, Field, Graph, INPUT, Id, Node, OUTPUT, TOP, absent, optional, present};
use super::matches::{Match, Named, Position, may_take};
use super::notation::{Reader, parse};
use super::term::{Arm, FIELDS, Name, Pattern, TAGS, Term};

#[derive(Debug, PartialEq)]
pub enum Failure {
    IllTyped,
    /// Retyping each use is exponential, so a few terms are given up on.
    TooLarge,
}

pub fn graph() -> Graph {
    Graph::new(
        FIELDS.iter().chain(&TAGS).chain(&["`None", "`Some"]).map(|label| (*label).to_owned()).collect(),
    )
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

fn find<'s, 't>(scope: &'s Scope<'t>, name: Name) -> Option<&'s Meaning<'t>> {
    std::iter::successors(scope.as_ref(), |entry| entry.2.0.as_ref())
        .find(|entry| entry.0 == name)
        .map(|entry| &entry.1)
}

/// The variable `'pN` of a written type, which is kept in scope as the name 100 + N.
fn shared(ty: &str) -> Option<(String, Name)> {
    let digits: String = ty.split_once("'p")?.1.chars().take_while(char::is_ascii_digit).collect();
    Some((format!("'p{digits}"), 100 + digits.parse::<Name>().ok()?))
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

    fn reading(&mut self, text: &str, known: Vec<(String, Id)>) -> Id {
        let mut reader = Reader::default();
        reader.recursive = known;
        reader.ty(self.graph, &parse(text))
    }

    /// What a position demands of the value, and what it gives to its names, which go into their arms' lists.
    fn position(
        &mut self,
        at: &Position,
        all: &Match<'_>,
        names: &mut [Vec<(Name, Id)>],
    ) -> Result<(Id, Id), Failure> {
        let mut children = [Vec::new(), Vec::new()];
        for (key, child) in &at.children {
            let (demand, supply) = self.position(child, all, names)?;
            children[0].push((key.as_str(), demand));
            children[1].push((key.as_str(), supply));
        }
        let parts = |side: usize| children[side].iter().map(|child| child.1).collect::<Vec<_>>();
        let [demand, supply] = match at.kind {
            "" => [self.graph.var(); 2],
            "*" => [0, 1].map(|side| self.graph.tuple(parts(side))),
            "list" => [0, 1].map(|side| self.graph.list(parts(side)[0])),
            "record" => {
                let (own, wanted) = (self.graph.var(), self.closed("record", &children[0]));
                self.constrain(own, wanted).map(|()| [own; 2])?
            }
            "variant" => {
                let is_open = all.open.contains(&at.path);
                let tail = self.row("variant", &[], |graph, _| {
                    if is_open { [graph.var(), graph.var()] } else { absent("variant") }
                });
                let mut variant = |side: usize, named: Option<&Named>| {
                    let is_lost = |tag: &str| {
                        named.is_some_and(|Named { arm, way, pattern, .. }| {
                            !may_take(pattern, tag)
                                || (*arm > 0 && at.children.contains_key(tag) && all.is_taken(*arm, way, tag))
                        })
                    };
                    self.row("variant", &[], |graph, tag| {
                        match children[side].iter().find(|child| child.0 == tag) {
                            _ if is_lost(tag) => absent("variant"),
                            Some(child) => present("variant", child.1),
                            None => graph.field(tail, "variant", tag).expect("a row"),
                        }
                    })
                };
                at.names
                    .iter()
                    .for_each(|named| names[named.arm].push((named.name, variant(1, Some(named)))));
                return Ok((variant(0, None), variant(1, None)));
            }
            literal => [self.written(literal); 2],
        };
        at.names.iter().for_each(|named| names[named.arm].push((named.name, supply)));
        Ok((demand, supply))
    }

    fn cases<'t>(&mut self, arms: &'t [Arm], scope: &Scope<'t>) -> Result<(Id, Id), Failure> {
        let all = Match::new(arms.iter().map(|arm| (&arm.pattern, arm.guard.is_some())).collect())
            .ok_or(Failure::TooLarge)?;
        let mut names = vec![Vec::new(); arms.len()];
        let (demand, result, test) =
            (self.position(&all.root, &all, &mut names)?.0, self.graph.var(), self.written("bool"));
        for (arm, names) in arms.iter().zip(&names) {
            // A name that several alternatives bind has the join of its types.
            let mut joined = BTreeMap::new();
            for &(name, ty) in names {
                let join = *joined.entry(name).or_insert_with(|| self.graph.var());
                self.constrain(ty, join)?;
            }
            let scope = monomorphic(scope, &Vec::from_iter(joined));
            arm.guard.iter().try_for_each(|guard| self.expect(guard, test, &scope))?;
            self.expect(&arm.body, result, &scope)?;
        }
        Ok((demand, result))
    }

    fn pattern(&mut self, pattern: &Pattern, names: &mut Vec<(Name, Id)>) -> Id {
        match pattern {
            Pattern::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.pattern(part, names)).collect();
                self.graph.tuple(parts)
            }
            Pattern::Name(name) => names.push_mut((*name, self.graph.var())).1,
            Pattern::Record(entries) => {
                let fields: Vec<_> =
                    entries.iter().map(|(label, inner)| (*label, self.pattern(inner, names))).collect();
                self.closed("record", &fields)
            }
            _ => panic!("only `Cases` has this pattern"),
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
            Term::Name(name) => match find(scope, *name).expect("a bound name") {
                Meaning::Type(ty) => *ty,
                Meaning::Definition(definition, outer) => {
                    self.define(definition, &outer.0)?.iter().find(|own| own.0 == *name).expect("defined").1
                }
            },
            Term::Fun(Pattern::Annotate(name, ty), body) => {
                let (text, key) = shared(ty).expect("a variable");
                let variable =
                    if let Some(Meaning::Type(outer)) = find(scope, key) { *outer } else { self.graph.var() };
                let argument = self.reading(ty, vec![(text, variable)]);
                let result = self.term(body, &monomorphic(scope, &[(key, variable), (*name, argument)]))?;
                self.graph.function(argument, result)
            }
            Term::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.term(part, scope)).collect::<Result<_, _>>()?;
                self.graph.tuple(parts)
            }
            Term::List(items) => {
                let item = self.graph.var();
                items.iter().try_for_each(|own| self.expect(own, item, scope))?;
                self.graph.list(item)
            }
            Term::Cons(head, tail) => {
                let item = self.graph.var();
                let list = self.graph.list(item);
                self.expect(head, item, scope).and_then(|()| self.expect(tail, list, scope)).map(|()| list)?
            }
            Term::Infix(_, ty, sides) => {
                let (callee, result) = (self.written(ty), self.graph.var());
                let (left, right) = (self.term(&sides[0], scope)?, self.term(&sides[1], scope)?);
                let partial = self.graph.function(right, result);
                let wanted = self.graph.function(left, partial);
                self.constrain(callee, wanted).map(|()| result)?
            }
            Term::Assert(claim) if matches!(**claim, Term::Constant("false", _)) => BOTTOM,
            Term::Assert(claim) => {
                let test = self.written("bool");
                self.expect(claim, test, scope).map(|()| self.written("{}"))?
            }
            Term::Cases(matched, arms) => match (matched, self.cases(arms, scope)?) {
                (Some(matched), (demand, result)) => self.expect(matched, demand, scope).map(|()| result)?,
                (None, (demand, result)) => self.graph.function(demand, result),
            },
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
            Term::Exact(entries) => {
                let field =
                    |(label, value): &'t (_, _)| Ok((*label, present("record", self.term(value, scope)?)));
                let fields = entries.iter().map(field).collect::<Result<Vec<_>, _>>()?;
                self.row("record", &fields, |_, _| optional(BOTTOM))
            }
            Term::Optional(record, label, default) => {
                let content = self.graph.var();
                let wanted = self.row("record", &[(label, optional(content))], |_, _| absent("record"));
                self.expect(record, wanted, scope)?;
                match default {
                    Some(default) => self.expect(default, content, scope).map(|()| content)?,
                    None => self.closed("variant", &[("`None", TOP), ("`Some", content)]),
                }
            }
            // As it is defined: `r with {outer = r.outer with {inner = value}}`.
            Term::UpdateInside(record, [outer, inner], value) => {
                let (record, value) = (self.term(record, scope)?, self.term(value, scope)?);
                let (old, new) = self.alike("record", &[], &[(inner, present("record", value))]);
                let (selected, (before, after)) = (
                    self.closed("record", &[(outer, old)]),
                    self.alike("record", &[], &[(outer, present("record", new))]),
                );
                self.constrain(record, selected)
                    .and_then(|()| self.constrain(record, before))
                    .map(|()| after)?
            }
            Term::Options(fields, rest, body) => {
                let (argument, mut asked) = (self.graph.var(), Vec::new());
                for (label, name, default) in fields {
                    let content = names.push_mut((*name, self.graph.var())).1;
                    default.iter().try_for_each(|default| self.expect(default, content, scope))?;
                    asked.push((
                        *label,
                        if default.is_some() { optional(content) } else { present("record", content) },
                    ));
                }
                let removed: Vec<_> = fields.iter().map(|field| (field.0, absent("record"))).collect();
                let (whole, others) = self.alike("record", &asked, &removed);
                self.constrain(argument, whole)?;
                names.extend(rest.map(|rest| (rest, others)));
                let result = self.term(body, &monomorphic(scope, &names))?;
                self.graph.function(argument, result)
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
                    } else if cases.is_empty() {
                        open = Some(bound);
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
            Term::Annotate(inner, ty) if let Some((_, key)) = shared(ty) => {
                let Some(&Meaning::Type(variable)) = find(scope, key) else { panic!("{ty} is not in scope") };
                self.expect(inner, variable, scope).map(|()| variable)?
            }
            // A rigid variable is checked as a base type of its own name.
            Term::Annotate(inner, ty) => {
                let rigid =
                    ["'r", "'s"].map(|name| (name.into(), self.graph.push(Node::Constructor(name, vec![]))));
                let stated = self.reading(ty, rigid.into());
                self.expect(inner, stated, scope).map(|()| self.written(ty))?
            }
        })
    }
}
