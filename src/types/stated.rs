//! Turns a type that the user wrote into a scheme, after [`super::resolve`] has replaced its names.
//!
//! It checks two things on the way. The type must be *polar*, with `∨` only in outputs and `∧` only in
//! inputs. And it must be *well-kinded*: types, fields and rows each stand in their proper places, and a row
//! variable always comes after the same labels.
//!
//! | Example | Message |
//! | --- | --- |
//! | `(succ : int ∨ bool -> int)` | `a join stands in an input` |
//! | `(1 : abs)` | `` `abs` is a field, not a type `` |
//! | `(fun r -> r : {x: int; 'r} -> {y: int; 'r})` | `stands behind different labels` |

use rustc_hash::FxHashMap;

use super::Polarity;
use super::resolve::{Resolved, Setting};
use super::scheme::{Atom, NodeId, Polar, Scheme, Slot};
use crate::base::limits::deep;
use crate::base::sorting::StableSort;
use crate::syntax::diagnostic::{ErrorKind, Fallible, MarkRole, Problem, listed, quote};
use crate::syntax::names::{Label, Name, Names};
use crate::syntax::source::{Place, SourceId};
use crate::syntax::written::{Entry, Presence, Shape, Variable, Written, WrittenId, WrittenTypes};

/// A written type as a scheme. An annotation is often needed at both polarities: as an input to check the
/// term against, and as an output to give the term's type.
pub struct Stated {
    /// Its root has the polarity that was asked for.
    pub scheme: Scheme,
    /// The root of the same type at the other polarity, if that was asked for. It is an error if the type has
    /// a join or a meet. It shares the scheme and its variables with the first root.
    pub opposite: Option<Fallible<NodeId>>,
    pub variables: Vec<StatedVariable>,
}

#[derive(Clone)]
pub struct StatedVariable {
    /// `None` for a `_`.
    pub name: Option<Name>,
    pub used: Use,
    pub first: Place,
}

/// The scheme of a type that annotates no term, as in `:assume` and `:sub`. Such a type may not have a `_`.
pub fn stated(setting: Setting<'_>, types: &WrittenTypes, root: WrittenId) -> Fallible<Scheme> {
    let Stated { scheme, variables, .. } =
        read(setting, &setting.resolve(types, root)?, Polarity::Positive, false)?;
    variables.iter().find(|variable| variable.name.is_none()).map_or(Ok(scheme), |hole| {
        Err(Problem::new(ErrorKind::Type, hole.first, "there is no term to infer this part from")
            .fault("write a type or a variable"))
    })
}

/// Makes the scheme of a resolved type at `polarity`. If `both` is set, it reads the type at the other
/// polarity too.
pub fn read(setting: Setting<'_>, resolved: &Resolved, polarity: Polarity, both: bool) -> Fallible<Stated> {
    let (scheme, made, numbers, variables) = Default::default();
    let (types, Setting { source, names, .. }) = (&resolved.types, setting);
    let mut check = Check { types, source, names, scheme, made, numbers, variables };
    check.ty(resolved.root, polarity)?;
    let opposite = both.then(|| check.ty(resolved.root, polarity.flip()));
    let scheme = Scheme { quantified: check.variables.len() as u32, ..check.scheme };
    Ok(Stated { scheme, opposite, variables: check.variables })
}

struct Check<'a> {
    types: &'a WrittenTypes,
    source: SourceId,
    names: &'a Names,
    scheme: Scheme,
    /// The node for each part that has been entered, and whether it is finished. Meeting an unfinished node
    /// means a cycle.
    made: FxHashMap<(WrittenId, Polarity), (NodeId, bool)>,
    /// The number of each variable. A named variable is keyed by its name, and each `_` by its own node.
    numbers: FxHashMap<Result<Name, WrittenId>, u32>,
    variables: Vec<StatedVariable>,
}

/// What a variable stands for.
#[derive(Clone, PartialEq)]
pub enum Use {
    Type,
    Field(Shape),
    /// With the labels that come before it.
    Row(Shape, Vec<Label>),
}

impl<'a> Check<'a> {
    fn written(&self, id: WrittenId) -> &'a Written {
        &self.types[id].node
    }

    fn problem(&self, id: WrittenId, message: impl Into<String>) -> Box<Problem> {
        Problem::new(ErrorKind::Type, self.types[id].span.of(self.source), message)
    }

    fn ill_kinded(&self, id: WrittenId, what: &str, why: impl Into<String>) -> Box<Problem> {
        self.problem(id, format!("this type is not well-kinded: {what}")).fault(why)
    }

    fn ty(&mut self, mut id: WrittenId, polarity: Polarity) -> Fallible<NodeId> {
        while let Written::Rec(body, _) = self.written(id) {
            id = *body;
        }
        if let Some(&(node, is_finished)) = self.made.get(&(id, polarity)) {
            self.scheme.recursive |= !is_finished;
            return Ok(node);
        }
        let node = self.scheme.reserve(polarity);
        self.made.insert((id, polarity), (node, false));
        self.scheme.nodes[node].term = deep(|| self.term(id, polarity))?;
        self.made.insert((id, polarity), (node, true));
        Ok(node)
    }

    fn term(&mut self, id: WrittenId, polarity: Polarity) -> Fallible<Polar> {
        Ok(match self.written(id) {
            Written::Top => Polar::Top,
            Written::Bottom => Polar::Bottom,
            Written::Var(Variable::Named(name)) if !self.is_field_variable(*name) => {
                Polar::Var(self.variable(Ok(*name), Use::Type, id)?)
            }
            Written::Hole => Polar::Var(self.variable(Err(id), Use::Type, id)?),
            Written::Var(_) => {
                let why = "a field variable stands only right after a label, as in `{x: ?a}`";
                return Err(self.ill_kinded(id, "a field variable is not a type", why));
            }
            Written::Maybe(content) if *self.written(*content) == Written::Bottom => {
                let why = "`none` stands only right after a label, as in `{x: none}`";
                return Err(self.ill_kinded(id, "`none` is a field, not a type", why));
            }
            Written::Maybe(_) => {
                let why = "`maybe` stands only right after a label, as in `{x: maybe int}`";
                let help = "a larger type after it needs parentheses: `maybe (int list)`. For a value that may be missing outside a record, use `option`";
                return Err(self
                    .ill_kinded(id, "`maybe` makes a field, not a type", why)
                    .help(help.to_owned()));
            }
            Written::Abs
            | Written::Elided
            | Written::Named(..)
            | Written::Where(..)
            | Written::Equation(_) => {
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
                let field =
                    |entry: &Entry<WrittenId>| Ok((entry.label, self.field(entry.value, *shape, polarity)?));
                let mut entries = written.iter().map(field).collect::<Fallible<Vec<_>>>()?;
                entries.stable_sort_by(|a, b| self.names.compare(a.0, b.0));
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

    /// The operands of a join or a meet, with nested ones flattened. Any other type is returned alone. It is
    /// an error if the operator does not suit `polarity`.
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
        let mut presence = None;
        let mut hold = |own, content| {
            contents.push(content);
            presence = Some(polarity.combine(presence.unwrap_or(own), own));
        };
        for part in self.parts(id, polarity)? {
            match self.written(part) {
                Written::Abs => abs = true,
                Written::Maybe(_) if shape == Shape::Variant => {
                    let why = "any tag of a variant may fail to occur, and `abs` says that it cannot occur";
                    return Err(self.ill_kinded(
                        part,
                        "`maybe` and `none` are for the fields of records",
                        why,
                    ));
                }
                Written::Maybe(content) => hold(Presence::Maybe, *content),
                Written::Var(Variable::Named(name)) if self.is_field_variable(*name) => {
                    atoms.push(Atom::Quantified(self.variable(Ok(*name), Use::Field(shape), part)?));
                }
                _ => hold(Presence::Sure, part),
            }
        }
        let content = match contents[..] {
            [] => None,
            [only] => Some(self.ty(only, polarity)?),
            _ => Some(self.several(&contents, polarity).map(|term| self.scheme.push(polarity, term))?),
        };
        let slot = Slot { atoms: self.scheme.atoms.extend(atoms), ..Slot::holding(presence.zip(content)) };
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
        let mut hold = |own, node| {
            content = Some((polarity.combine(content.map_or(own, |(earlier, _)| earlier), own), node))
        };
        for part in self.parts(id, polarity)? {
            match (self.written(part), shape) {
                (Written::Abs, _) | (Written::Top, Shape::Record) | (Written::Bottom, Shape::Variant) => {
                    closed = true
                }
                (Written::Top | Written::Bottom, _) => hold(Presence::Sure, self.ty(part, polarity)?),
                (&Written::Maybe(bottom), Shape::Record) if *self.written(bottom) == Written::Bottom => {
                    hold(Presence::Maybe, self.ty(bottom, polarity)?)
                }
                (Written::Var(Variable::Named(name)), _) if !self.is_field_variable(*name) => {
                    atoms.push(Atom::Quantified(self.variable(
                        Ok(*name),
                        Use::Row(shape, labels.clone()),
                        part,
                    )?));
                }
                (Written::Hole, _) => atoms.push(Atom::Quantified(self.variable(
                    Err(part),
                    Use::Row(shape, labels.clone()),
                    part,
                )?)),
                _ => {
                    let why = "after `;` stands a row: a row variable such as `'r`, `abs`, `⊥`, `⊤`, or in a record `none`";
                    return Err(self.ill_kinded(part, "this tail is not a row", why));
                }
            }
        }
        let slot = Slot { atoms: self.scheme.atoms.extend(atoms), ..Slot::holding(content) };
        Ok(if closed && polarity.abs_absorbs(shape) { Slot::ABS } else { slot })
    }

    fn is_field_variable(&self, name: Name) -> bool {
        self.names.of_name(name).starts_with('?')
    }

    fn variable(&mut self, key: Result<Name, WrittenId>, used: Use, id: WrittenId) -> Fallible<u32> {
        let own = StatedVariable { name: key.ok(), used, first: self.types[id].span.of(self.source) };
        let index = *self.numbers.entry(key).or_insert(self.variables.len() as u32);
        match self.variables.get(index as usize) {
            Some(earlier) => earlier.agrees_with(&own, self.names)?,
            None => self.variables.push(own),
        }
        Ok(index)
    }
}

impl StatedVariable {
    /// Checks that two occurrences of a variable have the same kind, and that a row variable comes after the
    /// same labels in both.
    pub fn agrees_with(&self, later: &Self, names: &Names) -> Fallible<()> {
        if self.used == later.used {
            return Ok(());
        }
        let name = quote(self.name.map_or("_", |name| names.of_name(name)));
        let (what, help) = match (&self.used, &later.used) {
            (Use::Row(shape, first), Use::Row(other, second)) if shape == other => {
                let lacking = |have: &[Label], all: &[Label], side: &str| {
                    let lacks = all.iter().filter(|label| !have.contains(label));
                    let lacks: Vec<String> =
                        lacks.map(|&label| quote(&format!("{}: abs", names.of_label(label)))).collect();
                    (!lacks.is_empty()).then(|| format!("{} on the {side}", listed(&lacks, "and")))
                };
                let additions: Vec<String> =
                    [lacking(first, second, "left"), lacking(second, first, "right")]
                        .into_iter()
                        .flatten()
                        .collect();
                (
                    format!("the row variable {name} stands behind different labels"),
                    Some(format!("add {}", additions.join(", and "))),
                )
            }
            _ => (format!("{name} is used for two kinds of thing"), None),
        };
        Err(Problem::new(ErrorKind::Type, later.first, format!("this type is not well-kinded: {what}"))
            .mark(MarkRole::Origin, self.first, format!("here it is {}", self.used.describe(names)))
            .fault(format!("but here it is {}", later.used.describe(names)))
            .help(help))
    }
}

impl Use {
    fn describe(&self, names: &Names) -> String {
        match self {
            Self::Type => "a type".into(),
            Self::Field(shape) => format!("a {}'s {}", shape.noun(), shape.member()),
            Self::Row(shape, labels) if labels.is_empty() => format!("a {}'s whole row", shape.noun()),
            Self::Row(shape, labels) => {
                let labels: Vec<_> = labels.iter().map(|&label| quote(names.of_label(label))).collect();
                format!("a {}'s row behind {}", shape.noun(), listed(&labels, "and"))
            }
        }
    }
}
