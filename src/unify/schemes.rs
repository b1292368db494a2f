//! Turns a polar type into classes, and a class into a type to print. Each join and each meet says that its members are equal.

use rustc_hash::FxHashMap;

use super::classes::{Class, ClassId, Classes, Row, Tail};
use crate::base::arena::List;
use crate::base::limits::deep;
use crate::syntax::constructor::{Head, Payloads};
use crate::syntax::names::Label;
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::scheme::{Atom, NodeId, Polar, Scheme, Slot};

/// [`unshare`] can take exponential room. So it copies every part only while the copy has fewer nodes than this, which is
/// more than any type has that people read whole. After that it copies only small parts, such as `⊥ list`.
const ALL_APART: usize = 200;
const SMALL_PART: usize = 6;

/// A copy of a type in which equal parts are different nodes, as far as there is room.
///
/// The simplifier makes one node of the two `⊥ list` in `⊥ list * ⊥ list`. Nothing flows between the two, so unification
/// must not take them for one type.
pub fn unshare(scheme: &Scheme) -> Scheme {
    fn node(id: NodeId, scheme: &Scheme, copy: &mut Scheme, made: &mut [Option<NodeId>]) -> NodeId {
        if let Some(own) = made[id.index()] {
            return own;
        }
        let own = *made[id.index()].insert(copy.reserve(scheme.nodes[id].polarity));
        copy.nodes[own].term =
            deep(|| scheme.map_children(id, copy, |copy, child| node(child, scheme, copy, made)));
        if copy.nodes.len() < ALL_APART || copy.nodes.len() - own.index() <= SMALL_PART {
            made[id.index()] = None;
        }
        own
    }
    let mut copy = Scheme { quantified: scheme.quantified, ..Scheme::default() };
    node(Scheme::ROOT, scheme, &mut copy, &mut vec![None; scheme.nodes.len()]);
    copy
}

impl Classes<'_> {
    /// Gives the class of a type's root. The classes of its other nodes follow that in order, and then those of its variables.
    pub fn read(&mut self, scheme: &Scheme) -> ClassId {
        let first = self.all.len();
        self.all.extend(std::iter::repeat_n(Class::Unknown, scheme.nodes.len() + scheme.quantified as usize));
        let mut reader = Equations { scheme, first, classes: self, equal: Vec::new() };
        for node in scheme.nodes.ids() {
            let form = reader.form(node);
            reader.classes.all[ClassId::new(first + node.index())] = form;
        }
        reader.equal.into_iter().for_each(|(a, b)| self.unify(a, b));
        self.spend(scheme.size());
        ClassId::new(first)
    }

    /// A class as a type that is good for printing only: a declared type in it is a `Base` head with its name.
    pub fn written(&self, id: ClassId) -> Scheme {
        let mut scheme = Scheme { recursive: true, ..Scheme::default() };
        self.write(id, &mut scheme, &mut FxHashMap::default());
        scheme
    }

    fn write(&self, id: ClassId, scheme: &mut Scheme, made: &mut FxHashMap<ClassId, NodeId>) -> NodeId {
        let id = self.find(id);
        if let Some(&own) = made.get(&id) {
            return own;
        }
        let own = scheme.reserve(Polarity::Positive);
        made.insert(id, own);
        scheme.nodes[own].term = deep(|| match self.all[id] {
            Class::Con(head, children) => {
                let mut children: Vec<_> =
                    self.children[children].iter().map(|&own| self.write(own, scheme, made)).collect();
                // A parameter that is both taken and given has two children, and is written once.
                if let Some(shared) = self.environment.shared(head) {
                    let mut uses: Vec<_> = shared.uses.iter().zip(children).collect();
                    uses.dedup_by_key(|own| own.0.parameter);
                    children = uses.into_iter().map(|own| own.1).collect();
                }
                Polar::Con(
                    self.environment.name_of(head).map_or(head, Head::Base),
                    scheme.parts.extend(children),
                )
            }
            Class::Row(row) => {
                let slot = |&(label, own)| {
                    (label, Slot { content: Some(self.write(own, scheme, made)), ..Slot::ABS })
                };
                let entries: Vec<_> = self.fields[row.fields].iter().map(slot).collect();
                Polar::Row(row.shape, scheme.entries.extend(entries), Slot::ABS)
            }
            Class::Top => Polar::Top,
            Class::Unknown | Class::Link(_) | Class::Clash => {
                scheme.quantified += 1;
                Polar::Var(scheme.quantified - 1)
            }
        });
        own
    }
}

struct Equations<'s, 'a> {
    scheme: &'s Scheme,
    /// The number of the root's class.
    first: usize,
    classes: &'s mut Classes<'a>,
    equal: Vec<(ClassId, ClassId)>,
}

impl Equations<'_, '_> {
    fn variable(&self, number: u32) -> ClassId {
        ClassId::new(self.first + self.scheme.nodes.len() + number as usize)
    }

    /// What a node says of its own class. The equations that it gives are noted.
    fn form(&mut self, node: NodeId) -> Class {
        let first = self.first;
        let class_of = |node: NodeId| ClassId::new(first + node.index());
        let (scheme, own) = (self.scheme, class_of(node));
        match (scheme.nodes[node].term, scheme.nodes[node].polarity) {
            (Polar::Var(number), _) => self.equal.push((self.variable(number), own)),
            (Polar::Several(parts), _) => {
                self.equal.extend(scheme.parts[parts].iter().map(|&part| (own, class_of(part))))
            }
            // Nothing is asked here, or nothing is given, so any type will do.
            (Polar::Top, Polarity::Negative) | (Polar::Bottom, Polarity::Positive) => {}
            (Polar::Top, _) => return Class::Top,
            (Polar::Bottom | Polar::Outer(_), _) => return Class::Clash,
            (Polar::Con(head, children), _) => {
                let children = &scheme.parts[children];
                let uses = self.classes.environment.shared(head).map_or(&[][..], |shared| &shared.uses);
                for index in
                    (1..uses.len()).filter(|&index| uses[index].parameter == uses[index - 1].parameter)
                {
                    self.equal.push((class_of(children[index - 1]), class_of(children[index])));
                }
                let children = self.classes.children.extend(children.iter().copied().map(class_of));
                return Class::Con(head.with(Payloads::Any), children);
            }
            (Polar::Row(shape, entries, rest), polarity) => {
                return Class::Row(self.row(shape, polarity, &scheme.entries[entries], rest));
            }
        }
        Class::Unknown
    }

    fn row(&mut self, shape: Shape, polarity: Polarity, entries: &[(Label, Slot)], rest: Slot) -> Row {
        let fields = entries.iter().map(|&(label, slot)| (label, self.slot(slot))).collect();
        let fields = self.classes.sorted(fields);
        let most = match polarity.abs_absorbs(shape) {
            // A label that must be missing, as after `without`, is something that no declaration can say.
            true if entries.iter().any(|entry| entry.1.is_abs()) => 0,
            true if rest.is_abs() => entries.len(),
            _ => usize::MAX,
        };
        let tail = (!rest.atoms.is_empty())
            .then(|| Tail { variable: self.slot(Slot { content: None, ..rest }), behind: fields });
        let tails = tail.map_or(List::EMPTY, |tail| self.classes.tails.extend([tail]));
        Row { shape, fields, most, tails, is_declared: false }
    }

    /// One class for a slot's content and its variables.
    fn slot(&mut self, slot: Slot) -> ClassId {
        let content = slot.content.map(|node| ClassId::new(self.first + node.index()));
        let own = content.unwrap_or_else(|| self.classes.all.push(Class::Unknown));
        for atom in &self.scheme.atoms[slot.atoms] {
            if let Atom::Quantified(number) = *atom {
                self.equal.push((self.variable(number), own));
            }
        }
        own
    }
}
