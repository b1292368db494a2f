//! The second step towards a short form: rewrites a type, with each part replaced by what it was unified
//! with.
//!
//! A class of unified parts is *solved* if it has one form that can be written: a constructor, a declared
//! name, or a row from inside a declaration. So if `'a` and ``[`Succ: nat]`` were unified with `nat`, then
//! ``'a -> 'a ∨ [`Succ: nat]`` becomes `nat -> nat`.
//!
//! An unsolved class, such as that of `int ∨ string` or of an undeclared record, keeps its members as they
//! are. All the type variables in it become one.

use rustc_hash::FxHashMap;

use super::equate::class_of;
use crate::base::limits::deep;
use crate::base::sorting::StableSort;
use crate::syntax::constructor::Head;
use crate::syntax::names::Names;
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::scheme::{NodeId, Polar, Scheme, Slot};
use crate::unify::{Class, ClassId, Classes, Row};

pub struct Rewritten {
    pub scheme: Scheme,
    /// Whether a join or a meet was built from the members of an unsolved class. It may then have repeated
    /// operands.
    pub needs_simplifying: bool,
}

pub fn write(original: &Scheme, classes: &Classes<'_>, names: &Names) -> Rewritten {
    let scheme = Scheme { quantified: original.quantified, recursive: true, ..Scheme::default() };
    let (kept, made, variables, members) = Default::default();
    let mut writer = Writer { original, classes, names, scheme, kept, made, variables, members };
    writer.node(Scheme::ROOT);
    Rewritten { scheme: writer.scheme, needs_simplifying: writer.members.is_some() }
}

struct Writer<'a> {
    original: &'a Scheme,
    classes: &'a Classes<'a>,
    names: &'a Names,
    scheme: Scheme,
    kept: FxHashMap<NodeId, NodeId>,
    made: FxHashMap<(ClassId, Polarity), NodeId>,
    variables: FxHashMap<ClassId, u32>,
    /// The constructors and rows of the original, by class. Few types need this, so it is made on first use.
    members: Option<FxHashMap<(ClassId, Polarity), Vec<NodeId>>>,
}

/// Whether a row is `{}`, which ML has without a declaration. A variant with no tags has no such counterpart: as
/// an input, `[]` would accept no value at all.
fn is_unit(row: Row) -> bool {
    row.shape == Shape::Record && row.fields.is_empty() && row.tails.is_empty()
}

impl Writer<'_> {
    /// The new node for a node of the original.
    fn node(&mut self, id: NodeId) -> NodeId {
        let (original, class) = (self.original, self.classes.find(class_of(id)));
        let polarity = original.nodes[id].polarity;
        match (original.nodes[id].term, self.classes.all[class]) {
            // A name that an annotation gave is kept, even if unification found another name for its class.
            (Polar::Con(Head::Declared { .. }, _), _) => self.keep(id),
            (_, Class::Con(Head::Declared { .. }, _)) => self.class(class, polarity),
            (Polar::Con(..), _) | (Polar::Top | Polar::Bottom, Class::Unknown) => self.keep(id),
            (_, Class::Con(..) | Class::Top | Class::Unknown) => self.class(class, polarity),
            (_, Class::Row(row)) if row.is_declared => self.class(class, polarity),
            _ => self.keep(id),
        }
    }

    /// Copies a node, and rewrites only its children.
    fn keep(&mut self, id: NodeId) -> NodeId {
        if let Some(&own) = self.kept.get(&id) {
            return own;
        }
        let (original, own) = (self.original, self.scheme.reserve(self.original.nodes[id].polarity));
        self.kept.insert(id, own);
        self.scheme.nodes[own].term = deep(|| match original.nodes[id].term {
            Polar::Var(_) => self.variable(self.classes.find(class_of(id))),
            Polar::Several(parts) => {
                let mut parts = original.parts[parts].to_vec();
                let (is_variable, mut has_variable) =
                    (|part: NodeId| matches!(original.nodes[part].term, Polar::Var(_)), false);
                parts.retain(|&part| !is_variable(part) || !std::mem::replace(&mut has_variable, true));
                let parts: Vec<_> = parts.into_iter().map(|part| self.keep(part)).collect();
                Polar::Several(self.scheme.parts.extend(parts))
            }
            _ => {
                let mut children = Vec::new();
                original.children(id, |child| children.push(self.node(child)));
                let mut children = children.into_iter();
                original.map_children(id, &mut self.scheme, |_, _| children.next().unwrap_or(own))
            }
        });
        own
    }

    fn variable(&mut self, class: ClassId) -> Polar {
        Polar::Var(*self.variables.entry(class).or_insert_with(|| {
            self.scheme.quantified += 1;
            self.scheme.quantified - 1
        }))
    }

    /// Writes a class, as an input or as an output.
    fn class(&mut self, id: ClassId, polarity: Polarity) -> NodeId {
        let (classes, id) = (self.classes, self.classes.find(id));
        if let Some(&own) = self.made.get(&(id, polarity)) {
            return own;
        }
        let own = self.scheme.reserve(polarity);
        self.made.insert((id, polarity), own);
        self.scheme.nodes[own].term = deep(|| match classes.all[id] {
            Class::Unknown => self.variable(id),
            Class::Top => Polar::Top,
            Class::Con(head, children) => {
                let children = classes.children[children].iter().enumerate();
                let children: Vec<_> = children
                    .map(|(index, &child)| self.class(child, polarity.of_child(head, index)))
                    .collect();
                Polar::Con(head, self.scheme.parts.extend(children))
            }
            Class::Row(row) if row.is_declared || is_unit(row) => {
                let slot = |&(label, content)| {
                    (label, Slot { content: Some(self.class(content, polarity)), ..Slot::ABS })
                };
                let mut entries: Vec<_> = classes.fields[row.fields].iter().map(slot).collect();
                entries.stable_sort_by(|a, b| self.names.compare(a.0, b.0));
                Polar::Row(row.shape, self.scheme.entries.extend(entries), Slot::ABS)
            }
            _ => self.unsolved(id, polarity),
        });
        own
    }

    /// The join or meet of all the members of an unsolved class. In `(int ∨ string) tree`, for example, `int`
    /// and `string` come from different places in the original type.
    fn unsolved(&mut self, id: ClassId, polarity: Polarity) -> Polar {
        let (original, classes) = (self.original, self.classes);
        let members = self.members.get_or_insert_with(|| {
            let mut members = FxHashMap::<_, Vec<_>>::default();
            for node in original.nodes.ids() {
                if !matches!(original.nodes[node].term, Polar::Var(_) | Polar::Several(_)) {
                    members
                        .entry((classes.find(class_of(node)), original.nodes[node].polarity))
                        .or_default()
                        .push(node);
                }
            }
            members
        });
        let (members, variable) = (members.remove(&(id, polarity)).unwrap_or_default(), self.variable(id));
        let mut parts = vec![self.scheme.push(polarity, variable)];
        parts.extend(members.into_iter().map(|member| self.keep(member)));
        Polar::Several(self.scheme.parts.extend(parts))
    }
}
