//! Reads a principal type as ML would: every flow is an equation, and every record or variant has a declaration.
//!
//! Each node of the type gets the class with the node's own number. The classes of the type's variables come next.

use super::classes::{Class, ClassId, Classes, Row, Tail};
use crate::base::arena::List;
use crate::base::limits::deep;
use crate::syntax::constructor::Payloads;
use crate::syntax::names::Label;
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::declared::Shared;
use crate::types::environment::Environment;
use crate::types::scheme::{Atom, NodeId, Polar, Scheme, Slot};
use crate::types::unfold::Graph;

/// [`unshare`] can take exponential room. So it copies every part only while the copy has fewer nodes than this, which is
/// more than any type has that people read whole. After that it copies only small parts, such as `⊥ list`.
const ALL_APART: usize = 200;
const SMALL_PART: usize = 6;

/// Only the latest declarations of a label are tried, so that a type costs no more in a long program.
const MOST_DECLARATIONS: usize = 64;

pub fn class_of(node: NodeId) -> ClassId {
    ClassId::new(node.index())
}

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

/// Nothing if that takes more work than the size of the type warrants.
pub fn equate<'a>(scheme: &Scheme, environment: &'a Environment) -> Option<Classes<'a>> {
    let classes = Classes::new(environment, 200_000 + 32 * scheme.size());
    let mut reader = Equations { scheme, environment, classes, equal: Vec::new() };
    reader
        .classes
        .all
        .extend(std::iter::repeat_n(Class::Unknown, scheme.nodes.len() + scheme.quantified as usize));
    scheme.nodes.ids().for_each(|node| reader.classes.all[class_of(node)] = reader.form(node));
    std::mem::take(&mut reader.equal).into_iter().for_each(|(a, b)| reader.classes.unify(a, b));
    // A row that only one declaration fits goes first, since naming it may tell more about the others.
    for must_be_unique in [true, false] {
        scheme.nodes.ids().for_each(|node| reader.name(class_of(node), must_be_unique));
    }
    (reader.classes.room > 0).then_some(reader.classes)
}

struct Equations<'s, 'a> {
    scheme: &'s Scheme,
    environment: &'a Environment,
    classes: Classes<'a>,
    equal: Vec<(ClassId, ClassId)>,
}

impl<'a> Equations<'_, 'a> {
    fn variable(&self, number: u32) -> ClassId {
        ClassId::new(self.scheme.nodes.len() + number as usize)
    }

    /// What a node says of its own class. The equations that it gives are noted.
    fn form(&mut self, node: NodeId) -> Class {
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
                let uses = self.environment.shared(head).map_or(&[][..], |shared| &shared.uses);
                for index in (1..uses.len()).filter(|&index| uses[index].0 == uses[index - 1].0) {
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
        Row { shape, fields, most, tails, is_exact: false }
    }

    /// One class for a slot's content and its variables.
    fn slot(&mut self, slot: Slot) -> ClassId {
        let own = slot.content.map_or_else(|| self.classes.all.push(Class::Unknown), class_of);
        for atom in &self.scheme.atoms[slot.atoms] {
            if let Atom::Bound(number) = *atom {
                self.equal.push((self.variable(number), own));
            }
        }
        own
    }

    /// Unifies a row with the first declaration that fits it: one that the type names already, or else the latest.
    fn name(&mut self, id: ClassId, must_be_unique: bool) {
        let Class::Row(row @ Row { is_exact: false, .. }) = self.classes.get(id) else { return };
        let mut candidates = self.candidates(row);
        if candidates.len() > 1 {
            if must_be_unique {
                return;
            }
            let scheme = self.scheme;
            let is_named = |head| {
                scheme
                    .nodes
                    .ids()
                    .any(|node| scheme.declared(node).is_some_and(|own| own.0.with(Payloads::Any) == head))
            };
            self.classes.spend(candidates.len() * scheme.nodes.len() / 16);
            candidates.sort_by_cached_key(|shared| !is_named(shared.head));
        }
        for shared in candidates {
            let parameters = shared.uses.last().map_or(0, |last| last.0 + 1);
            let first = self.classes.all.len();
            self.classes.all.extend(std::iter::repeat_n(Class::Unknown, parameters));
            let arguments: Vec<_> = shared.uses.iter().map(|own| ClassId::new(first + own.0)).collect();
            let named = self.classes.constructor(Polarity::Positive, shared.head, &arguments);
            if self.classes.attempt(named, id) {
                return;
            }
        }
    }

    /// The declarations in scope that have all of a row's labels and no more than it may have, latest first.
    fn candidates(&mut self, row: Row) -> Vec<&'a Shared> {
        let (environment, fields) = (self.environment, &self.classes.fields[row.fields]);
        let Some(&(first, _)) = fields.first().filter(|_| self.classes.room > 0) else { return Vec::new() };
        let (mut candidates, mut work) = (Vec::new(), 0);
        for (declared, _) in environment.rows_with(first, environment.now()).take(MOST_DECLARATIONS) {
            let is_listed = |label| fields.binary_search_by_key(&label, |own| own.0).is_ok();
            let fits = (fields.len()..=row.most).contains(&declared.entries.len())
                && declared.entries.iter().filter(|entry| is_listed(entry.label)).count() == fields.len();
            candidates.extend(declared.shared.filter(|shared| fits && environment.is_in_scope(shared.head)));
            work += 1 + declared.entries.len() / 8;
        }
        self.classes.spend(work);
        candidates
    }
}
