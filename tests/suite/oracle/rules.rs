//! Checks each node of a derivation against its rule, with the reference's subtyping.

use serde_json::Value;

use super::lattice::{BOTTOM, Field, Graph, INPUT, Id, Node, OUTPUT, TOP, absent, optional, present};
use super::notation::{Reader, parse};
use super::reference;
use super::term::{Arm, Pattern, Spelling, Term};

pub struct Check<'a> {
    nodes: std::slice::Iter<'a, Value>,
    open: &'a [Value],
    graph: Graph,
    reader: Reader,
    /// Each name in scope, with its type or scheme.
    context: Vec<(&'a str, &'a str)>,
}

fn text<'a>(value: &'a Value, key: &str) -> &'a str {
    value[key].as_str().unwrap()
}

fn list<'a>(value: &'a Value, key: &str) -> &'a [Value] {
    value[key].as_array().map_or(&[], |items| items)
}

/// A scheme's bound variables and its body.
fn split_scheme(scheme: &str) -> (Vec<&str>, &str) {
    scheme
        .strip_prefix('∀')
        .and_then(|rest| rest.split_once(". "))
        .map_or((vec![], scheme), |(bound, body)| (bound.split(' ').collect(), body))
}

/// A premise's type, and the names that it was derived under.
type Premise<'a> = (Id, Vec<(&'a str, &'a str)>);

impl<'a> Check<'a> {
    pub fn tree(tree: &'a Value, term: &Term) {
        let (nodes, open) = (list(tree, "nodes").iter(), list(tree, "open"));
        let mut check =
            Self { nodes, open, graph: reference::graph(), reader: Reader::default(), context: Vec::new() };
        open.iter().for_each(|variable| check.assume_bounds(variable));
        check.node(term);
        assert!(check.nodes.next().is_none());
    }

    fn assume_bounds(&mut self, variable: &Value) {
        let name = text(variable, "name");
        for (side, bound) in [(OUTPUT, "lower"), (INPUT, "upper")]
            .into_iter()
            .flat_map(|(side, key)| list(variable, key).iter().map(move |bound| (side, bound)))
        {
            let (written, shape) =
                (parse(bound.as_str().unwrap()), variable["shape"].as_str().unwrap_or("record"));
            let labels =
                if text(variable, "kind") == "row" { self.graph.labels(shape) } else { vec![String::new()] };
            for label in labels {
                let halves = match text(variable, "kind") {
                    "type" => [TOP, self.reader.ty(&mut self.graph, &written)],
                    "field" => self.reader.field(&mut self.graph, &written, shape),
                    _ => self.reader.member(&mut self.graph, &written, shape, &label),
                };
                for (own, half) in self.reader.variable(&mut self.graph, name, &label).into_iter().zip(halves)
                {
                    self.graph.bounds(own, side).push(half);
                }
            }
        }
    }

    fn ty(&mut self, text: &str) -> Id {
        self.reader.ty(&mut self.graph, &parse(text))
    }

    fn node(&mut self, term: &Term) -> Premise<'a> {
        let (node, outside) = (self.nodes.next().unwrap(), self.context.len());
        let binds: Vec<_> =
            list(node, "binds").iter().map(|bind| (text(bind, "name"), text(bind, "type"))).collect();
        self.context.extend(&binds);
        let ty = self.ty(text(node, "type"));
        let holds = if node["rule"] == "T-Sub" {
            let premise = self.plain(term);
            self.graph.below(premise, ty)
        } else {
            self.rule(node, term, ty)
        };
        assert!(holds, "{node}");
        self.context.truncate(outside);
        (ty, binds)
    }

    /// A premise that brings no name into scope.
    fn plain(&mut self, term: &Term) -> Id {
        let (ty, binds) = self.node(term);
        assert!(binds.is_empty());
        ty
    }

    fn is(&mut self, term: &Term, wanted: Id) -> bool {
        let ty = self.plain(term);
        self.graph.equal(ty, wanted)
    }

    fn closed(&mut self, shape: &'static str, fields: &[(&str, Id)]) -> Id {
        let field = |label: &str| {
            fields
                .iter()
                .find(|field| field.0 == label)
                .map_or(absent(shape), |field| present(shape, field.1))
        };
        self.graph.labelled(shape, |_, label| field(label))
    }

    fn replaced(&mut self, row: Id, shape: &'static str, fields: &[(&str, Field)]) -> Id {
        let new = |label: &str| fields.iter().find(|field| field.0 == label).map(|field| field.1);
        self.graph
            .labelled(shape, |graph, label| new(label).or(graph.field(row, shape, label)).expect("a row"))
    }

    /// The type that a pattern accepts, if its names have the given types.
    fn pattern(&mut self, pattern: &Pattern, binds: &[(&str, &str)]) -> Id {
        match pattern {
            // The tags of a position are the whole match's, so here they are not followed.
            Pattern::Any | Pattern::Tag(..) | Pattern::Or(_) => TOP,
            Pattern::Literal(_, ty) => self.ty(ty),
            Pattern::As(inner, _) => self.pattern(inner, binds),
            Pattern::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.pattern(part, binds)).collect();
                self.graph.tuple(parts)
            }
            Pattern::List(items, _) => {
                let item = items.first().map_or(TOP, |item| self.pattern(item, binds));
                self.graph.list(item)
            }
            Pattern::Name(name) | Pattern::Annotate(name, _) => self
                .ty(split_scheme(binds.iter().find(|bind| bind.0 == Spelling::Plain.name(*name)).unwrap().1)
                    .1),
            Pattern::Record(entries) => {
                let fields: Vec<_> =
                    entries.iter().map(|(label, inner)| (*label, self.pattern(inner, binds))).collect();
                self.closed("record", &fields)
            }
        }
    }

    /// Whether `ty` has `target` as an instance, by a choice of the open variables deeper than `node`,
    /// none of which may be free in the context.
    fn generalises(&mut self, node: &Value, ty: Id, target: Id) -> bool {
        let own = self
            .open
            .iter()
            .filter(|open| open["level"].as_u64() > node["level"].as_u64())
            .map(|open| text(open, "name"));
        let is_free = |name: &str| {
            self.context
                .iter()
                .any(|entry| entry.1.split(|c: char| !c.is_alphanumeric()).any(|word| word == name))
        };
        let flexible: Vec<Id> =
            own.filter(|name| !is_free(name)).flat_map(|name| self.reader.nodes_of(name)).collect();
        self.graph.subsumes(ty, target, &|var| flexible.contains(&var))
    }

    fn instance(&mut self, node: &Value, scheme: &str, ty: Id) -> bool {
        let (bound, body) = split_scheme(scheme);
        let pairs =
            list(node, "instance").iter().map(|pair| (pair[0].as_str().unwrap(), pair[1].as_str().unwrap()));
        assert_eq!(pairs.clone().map(|pair| pair.0).collect::<Vec<_>>(), bound);
        let read = |name: &str, here: &str| {
            parse(&if name.starts_with('ρ') && here.contains(':') {
                format!("{{{here}}}")
            } else {
                here.into()
            })
        };
        self.reader.substitution = pairs.map(|(name, here)| (name.into(), read(name, here))).collect();
        let instance = self.ty(body);
        self.reader.substitution.clear();
        self.graph.below(instance, ty)
    }

    /// The guards and bodies of some arms. The first arm's names must have all that `matched` can give them.
    fn arms(&mut self, arms: &[Arm], matched: Id, result: Id) -> bool {
        let test = self.ty("bool");
        arms.iter().enumerate().all(|(index, arm)| {
            let guard = arm.guard.as_ref().map_or(test, |guard| self.node(guard).0);
            let (body, binds) = self.node(&arm.body);
            let accepted = if index == 0 { self.pattern(&arm.pattern, &binds) } else { TOP };
            self.graph.equal(guard, test)
                && self.graph.equal(body, result)
                && self.graph.below(matched, accepted)
        })
    }

    fn rule(&mut self, node: &'a Value, term: &Term, ty: Id) -> bool {
        let concluded = match (text(node, "rule"), term) {
            ("T-Int" | "T-Bool" | "T-Str" | "T-Float" | "T-Char" | "T-Tuple", Term::Constant(_, own)) => {
                self.ty(own)
            }
            ("T-Tuple", Term::Tuple(parts)) => {
                let parts = parts.iter().map(|part| self.plain(part)).collect();
                self.graph.tuple(parts)
            }
            ("T-List", Term::List(items)) => {
                let items = items.iter().map(|item| self.plain(item)).collect();
                let item = self.graph.push(Node::Several(OUTPUT, items));
                self.graph.list(item)
            }
            ("T-Cons", Term::Cons(head, tail)) => {
                let head = self.plain(head);
                assert!(self.is(tail, ty), "{node}");
                self.graph.list(head)
            }
            ("T-Infix", Term::Infix(name, own, sides)) => {
                let (callee, left, right) =
                    (self.plain(&Term::Constant(name, own)), self.plain(&sides[0]), self.plain(&sides[1]));
                let partial = self.graph.function(right, ty);
                let wanted = self.graph.function(left, partial);
                return self.graph.equal(callee, wanted);
            }
            ("T-Assert", Term::Assert(claim)) => {
                let test = self.ty("bool");
                assert!(self.is(claim, test), "{node}");
                self.ty(if matches!(**claim, Term::Constant("false", _)) { "⊥" } else { "{}" })
            }
            ("T-Match", Term::Cases(Some(matched), arms)) => {
                let matched = self.plain(matched);
                return self.arms(arms, matched, ty);
            }
            ("T-Function", Term::Cases(None, arms)) => {
                let unrolled =
                    if let Node::Several(_, parts) = &self.graph.nodes[ty] { parts[0] } else { ty };
                let Node::Constructor("->", parts) = self.graph.nodes[unrolled].clone() else { return false };
                return self.arms(arms, parts[0], parts[1]);
            }
            ("T-Var", Term::Constant(_, own)) => {
                let first = self.graph.len();
                let own = Reader::default().ty(&mut self.graph, &parse(own));
                return self.graph.subsumes(own, ty, &|var| var >= first);
            }
            ("T-Var", Term::Name(name)) => {
                let assumed =
                    self.context.iter().rfind(|entry| entry.0 == Spelling::Plain.name(*name)).unwrap().1;
                return self.instance(node, assumed, ty);
            }
            ("T-Abs", Term::Fun(parameter, body)) => {
                let (result, binds) = self.node(body);
                let argument = self.pattern(parameter, &binds);
                self.graph.function(argument, result)
            }
            ("T-App", Term::App(function, argument)) => {
                let (function, argument) = (self.plain(function), self.plain(argument));
                let wanted = self.graph.function(argument, ty);
                return self.graph.equal(function, wanted);
            }
            ("T-Let", Term::Let(pattern, value, body)) => {
                let (value, (result, binds)) = (self.plain(value), self.node(body));
                let alone =
                    |(label, inner): &(&'static str, Pattern)| Pattern::Record(vec![(*label, inner.clone())]);
                let parts = if let Pattern::Record(entries) = pattern {
                    entries.iter().map(alone).collect()
                } else if let Pattern::Tuple(parts) = pattern {
                    vec![
                        Pattern::Tuple(vec![parts[0].clone(), Pattern::Any]),
                        Pattern::Tuple(vec![Pattern::Any, parts[1].clone()]),
                    ]
                } else {
                    vec![pattern.clone()]
                };
                for part in parts {
                    let target = self.pattern(&part, &binds);
                    assert!(self.generalises(node, value, target), "{node}");
                }
                result
            }
            ("T-LetRec", Term::LetRec(group, body)) => {
                let (premises, (result, binds)): (Vec<_>, _) =
                    (group.iter().map(|(_, value)| self.node(value)).collect(), self.node(body));
                for ((name, _), (value, assumed)) in group.iter().zip(&premises) {
                    let [inside, outside] =
                        [assumed, &binds].map(|binds| self.pattern(&Pattern::Name(*name), binds));
                    assert!(
                        *assumed == premises[0].1
                            && self.graph.equal(*value, inside)
                            && self.generalises(node, inside, outside),
                        "{node}"
                    );
                }
                result
            }
            ("T-If", Term::If(parts)) => {
                let test = self.ty("bool");
                return parts.iter().zip([test, ty, ty]).all(|(part, wanted)| self.is(part, wanted));
            }
            ("T-Rcd", Term::Record(entries)) => {
                let fields: Vec<_> =
                    entries.iter().map(|(label, value)| (*label, self.plain(value))).collect();
                self.closed("record", &fields)
            }
            ("T-Exact", Term::Exact(entries)) => {
                let fields: Vec<_> = entries
                    .iter()
                    .map(|(label, value)| (*label, present("record", self.plain(value))))
                    .collect();
                let empty = self.graph.labelled("record", |_, _| optional(BOTTOM));
                self.replaced(empty, "record", &fields)
            }
            ("T-Default", Term::Optional(record, label, Some(default))) => {
                let record = self.plain(record);
                let wanted = self.replaced(record, "record", &[(label, optional(ty))]);
                return self.graph.equal(record, wanted) && self.is(default, ty);
            }
            ("T-Option", Term::Optional(record, label, None)) => {
                let record = self.plain(record);
                let content = self.graph.field(record, "record", label).expect("a record")[1];
                self.closed("variant", &[("`None", TOP), ("`Some", content)])
            }
            ("T-ExtInside", Term::UpdateInside(record, [outer, inner], value)) => {
                let (record, value) = (self.plain(record), self.plain(value));
                let [presence, old] = self.graph.field(record, "record", outer).expect("a record");
                assert!(self.graph.below(presence, BOTTOM), "{node}");
                let new = self.replaced(old, "record", &[(inner, present("record", value))]);
                self.replaced(record, "record", &[(outer, present("record", new))])
            }
            ("T-Abs", Term::Options(fields, rest, body)) => {
                let defaults: Vec<_> =
                    fields.iter().map(|field| field.2.as_ref().map(|default| self.plain(default))).collect();
                let (result, binds) = self.node(body);
                let others = rest
                    .map_or(self.closed("record", &[]), |rest| self.pattern(&Pattern::Name(rest), &binds));
                let mut asked = Vec::new();
                for ((label, name, _), default) in fields.iter().zip(defaults) {
                    let content = self.pattern(&Pattern::Name(*name), &binds);
                    assert!(default.is_none_or(|default| self.graph.equal(default, content)), "{node}");
                    asked.push((
                        *label,
                        if default.is_some() { optional(content) } else { present("record", content) },
                    ));
                }
                let argument = self.replaced(others, "record", &asked);
                let own = self.graph.function(argument, result);
                return self.graph.below(own, ty);
            }
            ("T-Proj", Term::Select(record, label)) => {
                let record = self.plain(record);
                let wanted = self.replaced(record, "record", &[(label, present("record", ty))]);
                return self.graph.equal(record, wanted);
            }
            ("T-Ext", Term::Update(record, label, value @ Some(_)))
            | ("T-Restrict", Term::Update(record, label, value @ None)) => {
                let (record, field) = (
                    self.plain(record),
                    value.as_ref().map_or(absent("record"), |value| present("record", self.plain(value))),
                );
                self.replaced(record, "record", &[(label, field)])
            }
            ("T-Tag", Term::Tag(tag, payload)) => {
                let payload = if let Some(payload) = payload { self.plain(payload) } else { self.ty("{}") };
                self.closed("variant", &[(tag, payload)])
            }
            ("T-Match", Term::Match(scrutinee, arms)) => {
                let (scrutinee, mut rest, mut cases) =
                    (self.plain(scrutinee), self.closed("variant", &[]), Vec::new());
                for (tag, pattern, body) in arms {
                    let (result, binds) = self.node(body);
                    let bound = pattern.as_ref().map_or(TOP, |pattern| self.pattern(pattern, &binds));
                    assert!(self.graph.equal(result, ty), "{node}");
                    if let Some(tag) = tag {
                        cases.push((*tag, present("variant", bound)))
                    } else {
                        rest = bound
                    }
                }
                let wanted = if cases.is_empty() { rest } else { self.replaced(rest, "variant", &cases) };
                return self.graph.equal(scrutinee, wanted);
            }
            ("T-Op", Term::Operator(_, operand, result, operands)) => {
                let wanted = self.ty(operand);
                assert!(operands.iter().all(|operand| self.is(operand, wanted) || wanted == TOP), "{node}");
                self.ty(result)
            }
            ("T-Ann", Term::Annotate(inner, stated)) if stated.starts_with("'p") => self.plain(inner),
            ("T-Ann", Term::Annotate(inner, stated)) if stated.contains("'r") => {
                let (inner, first) = (self.plain(inner), self.graph.len());
                let stated = Reader::default().ty(&mut self.graph, &parse(stated));
                return self.generalises(node, inner, stated)
                    && self.graph.subsumes(stated, ty, &|var| var >= first);
            }
            ("T-Ann", Term::Annotate(inner, stated)) => {
                let (inner, stated) = (self.plain(inner), self.ty(stated));
                assert!(self.generalises(node, inner, stated), "{node}");
                stated
            }
            _ => return false,
        };
        self.graph.equal(concluded, ty)
    }
}
