//! Checks a type that the user wrote for kinds and polarity, and makes a scheme of it.

use rustc_hash::FxHashMap;

use super::Polarity;
use super::scheme::{Atom, NodeId, Polar, Scheme, Slot};
use crate::base::limits::deep;
use crate::syntax::diagnostic::{ErrorKind, Fallible, MarkRole, Problem, listed, quote};
use crate::syntax::names::{Label, Name, Names};
use crate::syntax::scope::distinct_labels;
use crate::syntax::term::Tree;
use crate::syntax::written::{Shape, Variable, Written, WrittenId};

pub fn stated(tree: &Tree, root: WrittenId, names: &Names) -> Fallible<Scheme> {
    let mut check = Check {
        tree,
        names,
        scheme: Scheme::default(),
        recursions: FxHashMap::default(),
        made: FxHashMap::default(),
        variables: FxHashMap::default(),
    };
    check.link(root, 0, &mut FxHashMap::default())?;
    check.ty(root, Polarity::Positive)?;
    Ok(Scheme { recursive: !check.recursions.is_empty(), ..check.scheme })
}

struct Check<'a> {
    tree: &'a Tree,
    names: &'a Names,
    scheme: Scheme,
    /// For each use of an `as` variable, the type that binds it.
    recursions: FxHashMap<WrittenId, WrittenId>,
    made: FxHashMap<(WrittenId, Polarity), NodeId>,
    /// Each variable's number, what it stands for, and its first use.
    variables: FxHashMap<Name, (u32, Use, WrittenId)>,
}

#[derive(Clone, PartialEq)]
enum Use {
    Type,
    Field(Shape),
    Row(Shape, Vec<Label>),
}

impl<'a> Check<'a> {
    fn written(&self, id: WrittenId) -> &'a Written {
        &self.tree.types[id].node
    }

    fn problem(&self, id: WrittenId, message: impl Into<String>) -> Box<Problem> {
        Problem::new(ErrorKind::Type, self.tree.types[id].span.of(self.tree.source), message)
    }

    fn ill_kinded(&self, id: WrittenId, what: &str, why: impl Into<String>) -> Box<Problem> {
        self.problem(id, format!("this type is not well-kinded: {what}")).fault(why)
    }

    /// Finds the binder of each `as` variable. `guards` counts the constructors around `id`.
    fn link(
        &mut self,
        id: WrittenId,
        guards: u32,
        bound: &mut FxHashMap<Name, (WrittenId, u32)>,
    ) -> Fallible<()> {
        deep(|| match self.written(id) {
            Written::Var(Variable::Named(name)) => match bound.get(name) {
                Some(&(_, outside)) if outside == guards => Err(self
                    .problem(id, "this recursive type is not guarded")
                    .fault("it must recur inside `->`, `{…}` or `[…]`")),
                binder => {
                    self.recursions.extend(binder.map(|&(binder, _)| (id, binder)));
                    Ok(())
                }
            },
            Written::Rec(body, Variable::Named(name)) => {
                let shadowed = bound.insert(*name, (id, guards));
                self.link(*body, guards, bound)?;
                bound.remove(name);
                bound.extend(shadowed.map(|binder| (*name, binder)));
                Ok(())
            }
            Written::Con(_, children) => children.iter().try_for_each(|t| self.link(*t, guards + 1, bound)),
            Written::Join(parts) | Written::Meet(parts) => {
                parts.iter().try_for_each(|t| self.link(*t, guards, bound))
            }
            Written::Row(_, entries, tail) => entries
                .iter()
                .map(|entry| entry.value)
                .chain(*tail)
                .try_for_each(|t| self.link(t, guards + 1, bound)),
            _ => Ok(()),
        })
    }

    fn ty(&mut self, id: WrittenId, polarity: Polarity) -> Fallible<NodeId> {
        let id = self.recursions.get(&id).copied().unwrap_or(id);
        if let Some(&node) = self.made.get(&(id, polarity)) {
            return Ok(node);
        }
        let node = self.scheme.reserve(polarity);
        self.made.insert((id, polarity), node);
        self.scheme.nodes[node].term = deep(|| self.term(id, polarity))?;
        Ok(node)
    }

    fn term(&mut self, id: WrittenId, polarity: Polarity) -> Fallible<Polar> {
        Ok(match self.written(id) {
            Written::Top => Polar::Top,
            Written::Bottom => Polar::Bottom,
            Written::Var(Variable::Named(name)) if !self.is_field_variable(*name) => {
                Polar::Var(self.variable(*name, Use::Type, id)?)
            }
            Written::Var(_) => {
                let why = "a field variable stands only right after a label, as in `{x: ?a}`";
                return Err(self.ill_kinded(id, "a field variable is not a type", why));
            }
            Written::Abs | Written::Elided => {
                let why = "`abs` stands only right after a label, as in `{x: abs; 'a}`";
                return Err(self.ill_kinded(id, "`abs` is a field, not a type", why));
            }
            Written::Con(head, children) => {
                let children = children
                    .iter()
                    .enumerate()
                    .map(|(index, &child)| self.ty(child, polarity.of_child(*head, index)));
                let children = children.collect::<Fallible<Vec<_>>>()?;
                Polar::Con(*head, self.scheme.parts.extend(children))
            }
            Written::Rec(body, _) => self.several(&[*body], polarity)?,
            Written::Join(_) | Written::Meet(_) => self.several(&self.parts(id, polarity)?, polarity)?,
            Written::Row(shape, written, tail) => {
                distinct_labels(written, self.tree, self.names)?;
                let field = |entry: &crate::syntax::term::Entry<WrittenId>| {
                    Ok((entry.label, self.field(entry.value, *shape, polarity)?))
                };
                let mut entries = written.iter().map(field).collect::<Fallible<Vec<_>>>()?;
                entries.sort_by(|a, b| self.names.compare(a.0, b.0));
                let labels = entries.iter().map(|entry| entry.0).collect();
                let rest = tail.map_or(Ok(Slot::ABS), |tail| self.tail(tail, *shape, labels, polarity))?;
                Polar::Row(*shape, self.scheme.entries.extend(entries), rest)
            }
        })
    }

    fn several(&mut self, parts: &[WrittenId], polarity: Polarity) -> Fallible<Polar> {
        let nodes = parts.iter().map(|&part| self.ty(part, polarity)).collect::<Fallible<Vec<_>>>()?;
        Ok(Polar::Several(self.scheme.parts.extend(nodes)))
    }

    /// The operands of a join or meet that suits `polarity`; any other type is its own only operand.
    fn parts(&self, id: WrittenId, polarity: Polarity) -> Fallible<Vec<WrittenId>> {
        let (mut parts, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            let (what, why) = match (self.written(id), polarity) {
                (Written::Join(inner), Polarity::Positive) | (Written::Meet(inner), Polarity::Negative) => {
                    pending.extend(inner.iter().rev());
                    continue;
                }
                (Written::Join(_), _) => {
                    ("a join stands in an input", "`∨` belongs in outputs; inputs take `∧`")
                }
                (Written::Meet(_), _) => {
                    ("a meet stands in an output", "`∧` belongs in inputs; outputs take `∨`")
                }
                _ => {
                    parts.push(id);
                    continue;
                }
            };
            return Err(self.problem(id, format!("this type is not polar: {what}")).fault(why));
        }
        Ok(parts)
    }

    fn field(&mut self, id: WrittenId, shape: Shape, polarity: Polarity) -> Fallible<Slot> {
        let (mut atoms, mut contents, mut abs) = (Vec::new(), Vec::new(), false);
        for part in self.parts(id, polarity)? {
            match self.written(part) {
                Written::Abs => abs = true,
                Written::Var(Variable::Named(name)) if self.is_field_variable(*name) => {
                    atoms.push(Atom::Bound(self.variable(*name, Use::Field(shape), part)?));
                }
                _ => contents.push(part),
            }
        }
        let content = match contents[..] {
            [] => None,
            [only] => Some(self.ty(only, polarity)?),
            _ => Some(self.several(&contents, polarity).map(|term| self.scheme.push(polarity, term))?),
        };
        let slot = Slot { atoms: self.scheme.atoms.extend(atoms), content };
        Ok(if abs && polarity.abs_absorbs(shape) { Slot::ABS } else { slot })
    }

    fn tail(
        &mut self,
        id: WrittenId,
        shape: Shape,
        labels: Vec<Label>,
        polarity: Polarity,
    ) -> Fallible<Slot> {
        let (mut atoms, mut content, mut closed) = (Vec::new(), None, false);
        for part in self.parts(id, polarity)? {
            match (self.written(part), shape) {
                (Written::Abs, _) | (Written::Top, Shape::Record) | (Written::Bottom, Shape::Variant) => {
                    closed = true
                }
                (Written::Top | Written::Bottom, _) => content = Some(self.ty(part, polarity)?),
                (Written::Var(Variable::Named(name)), _)
                    if !self.is_field_variable(*name) && !self.recursions.contains_key(&part) =>
                {
                    atoms.push(Atom::Bound(self.variable(*name, Use::Row(shape, labels.clone()), part)?));
                }
                _ => {
                    let why = "after `;` stands a row: a row variable such as `'r`, `abs`, `⊥` or `⊤`";
                    return Err(self.ill_kinded(part, "this tail is not a row", why));
                }
            }
        }
        let slot = Slot { atoms: self.scheme.atoms.extend(atoms), content };
        Ok(if closed && polarity.abs_absorbs(shape) { Slot::ABS } else { slot })
    }

    fn is_field_variable(&self, name: Name) -> bool {
        self.names.of_name(name).starts_with('?')
    }

    fn variable(&mut self, name: Name, used: Use, id: WrittenId) -> Fallible<u32> {
        let Some((index, first_use, first)) = self.variables.get(&name) else {
            self.variables.insert(name, (self.scheme.quantified, used, id));
            self.scheme.quantified += 1;
            return Ok(self.scheme.quantified - 1);
        };
        if *first_use == used {
            return Ok(*index);
        }
        let name = quote(self.names.of_name(name));
        let what = match (first_use, &used) {
            (Use::Row(a, _), Use::Row(b, _)) if a == b => {
                format!("the row variable {name} stands behind different labels")
            }
            _ => format!("{name} is used for two kinds of thing"),
        };
        let first = self.tree.types[*first].span.of(self.tree.source);
        let problem = self.ill_kinded(id, &what, format!("but here it is {}", self.describe(&used)));
        Err(problem.mark(MarkRole::Origin, first, format!("here it is {}", self.describe(first_use))))
    }

    fn describe(&self, used: &Use) -> String {
        match used {
            Use::Type => "a type".into(),
            Use::Field(shape) => format!("a {}'s {}", shape.noun(), shape.member()),
            Use::Row(shape, labels) if labels.is_empty() => format!("a {}'s whole row", shape.noun()),
            Use::Row(shape, labels) => {
                let labels: Vec<_> = labels.iter().map(|&label| quote(self.names.of_label(label))).collect();
                format!("a {}'s row behind {}", shape.noun(), listed(&labels, "and"))
            }
        }
    }
}
