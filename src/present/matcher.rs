//! Decides whether a part of a type is an instance of a declaration, and finds the arguments.
//!
//! Against `type 'a seq = Nil | Cons of 'a * 'a seq`, the type ``[`Cons: int * 'r, `Nil: {}] as 'r`` matches
//! with `'a` = `int`. The two graphs are walked side by side, and a pair of nodes is visited once. So it does
//! not matter how far either recursive type has been unrolled.
//!
//! The match must be exact, with one exception. The term `Nil` carries `{}`, while the declaration gives it
//! `⊤`. An output may forget that difference, since `{} ≤ ⊤`.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::base::arena::List;
use crate::simplify::minimise::{Equality, classes};
use crate::syntax::constructor::Payloads;
use crate::syntax::names::Label;
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::environment::Environment;
use crate::types::scheme::{Atom, NodeId, Polar, Scheme, Slot};
use crate::types::unfold::{Graph, Unfolder};

/// What a parameter stands for.
#[derive(Clone, Copy)]
pub enum Argument {
    PolarNode(NodeId),
    Row(u32),
}

pub struct Matcher<'a> {
    /// A copy of the type, which grows as its declared types are unfolded.
    pub scheme: Scheme,
    environment: &'a Environment,
    unfolder: Unfolder<NodeId>,
    classes: Vec<u32>,
    /// The steps that are left for all attempts on this scheme. When they run out, the remaining parts get no
    /// name.
    room: usize,
    found: Vec<Option<Argument>>,
    pending: Vec<(NodeId, NodeId)>,
}

/// A row's entries, without those that its closed or exact tail implies.
pub fn entries(scheme: &Scheme, own: List<(Label, Slot)>, rest: Slot) -> impl Iterator<Item = (Label, Slot)> {
    scheme.entries[own].iter().copied().filter(move |entry| {
        !((entry.1.is_abs() && rest.is_abs()) || (scheme.is_missing(entry.1) && scheme.is_missing(rest)))
    })
}

impl<'a> Matcher<'a> {
    pub fn new(scheme: &Scheme, environment: &'a Environment) -> Self {
        Self {
            scheme: scheme.clone(),
            environment,
            unfolder: Unfolder::default(),
            classes: Vec::new(),
            room: 1_000_000 + 32 * scheme.size(),
            found: Vec::new(),
            pending: Vec::new(),
        }
    }

    pub fn unfold(&mut self, node: NodeId) -> NodeId {
        self.unfolder.unfold_node(&mut self.scheme, node, self.environment)
    }

    /// If `node` is an instance of `declared`, the argument for each of its variables.
    pub fn arguments(&mut self, declared: &Scheme, node: NodeId) -> Option<Vec<Argument>> {
        (self.found, self.pending) = (vec![None; declared.quantified as usize], vec![(Scheme::ROOT, node)]);
        let (mut declared, mut unfolder, mut seen) =
            (Cow::Borrowed(declared), Unfolder::default(), FxHashSet::default());
        while let Some((mut wanted, mut node)) = self.pending.pop() {
            self.room = self.room.checked_sub(1)?;
            let heads = (
                declared.declared(wanted).map(|own| own.0),
                self.scheme.declared(node).map(|own| own.0.with(Payloads::Any)),
            );
            if heads.0 != heads.1 && !matches!(declared.nodes[wanted].term, Polar::Var(_)) {
                if heads.0.is_some() {
                    wanted = unfolder.unfold_node(declared.to_mut(), wanted, self.environment);
                }
                node = self.unfold(node);
            }
            if seen.insert((wanted, node)) && !self.nodes(&declared, wanted, node) {
                return None;
            }
        }
        self.found.iter().copied().collect()
    }

    fn nodes(&mut self, declared: &Scheme, wanted: NodeId, node: NodeId) -> bool {
        let scheme = &self.scheme;
        match (declared.nodes[wanted].term, scheme.nodes[node].term) {
            (Polar::Var(variable), _) => self.bind(variable, Argument::PolarNode(node)),
            (Polar::Top, Polar::Top) | (Polar::Bottom, Polar::Bottom) => true,
            (Polar::Con(head, wanted), Polar::Con(own, children)) if head == own.with(Payloads::Any) => {
                self.pending.extend(
                    declared.parts[wanted].iter().copied().zip(scheme.parts[children].iter().copied()),
                );
                true
            }
            (Polar::Several(wanted), Polar::Several(parts)) if wanted.len() == parts.len() => {
                let mut parts = scheme.parts[parts].to_vec();
                declared.parts[wanted].iter().all(|&wanted| {
                    let like = parts
                        .iter()
                        .position(|&part| are_alike(declared.nodes[wanted].term, scheme.nodes[part].term));
                    like.map(|index| self.pending.push((wanted, parts.remove(index)))).is_some()
                })
            }
            (Polar::Row(shape, wanted, wanted_rest), Polar::Row(own, own_entries, rest)) if shape == own => {
                let (wanted, own) = (
                    || entries(declared, wanted, wanted_rest),
                    entries(scheme, own_entries, rest).collect::<Vec<_>>(),
                );
                let may_forget = shape == Shape::Variant && scheme.nodes[node].polarity == Polarity::Positive;
                wanted().map(|entry| entry.0).eq(own.iter().map(|entry| entry.0))
                    && wanted()
                        .zip(own)
                        .all(|(wanted, own)| self.slots(declared, wanted.1, own.1, may_forget))
                    && match (&declared.atoms[wanted_rest.atoms], &self.scheme.atoms[rest.atoms]) {
                        (&[Atom::Quantified(variable)], &[Atom::Quantified(row)]) => {
                            rest.content.is_none() && self.bind(variable, Argument::Row(row))
                        }
                        _ => self.slots(declared, wanted_rest, rest, false),
                    }
            }
            _ => false,
        }
    }

    /// Matches two fields or tags. If `may_forget` is set, the payload `{}` matches a constant constructor's
    /// `⊤`.
    fn slots(&mut self, declared: &Scheme, wanted: Slot, slot: Slot, may_forget: bool) -> bool {
        match (wanted.content, slot.content) {
            _ if !wanted.atoms.is_empty() || !slot.atoms.is_empty() || wanted.presence != slot.presence => {
                return false;
            }
            (Some(wanted), Some(content))
                if may_forget && declared.nodes[wanted].term == Polar::Top && self.is_unit(content) => {}
            (Some(wanted), Some(content)) => self.pending.push((wanted, content)),
            (wanted, content) => return wanted.is_none() && content.is_none(),
        }
        true
    }

    fn is_unit(&self, node: NodeId) -> bool {
        matches!(self.scheme.nodes[node].term, Polar::Row(Shape::Record, entries, rest) if entries.is_empty() && rest.is_abs())
    }

    /// Makes a parameter stand for `argument`. If it already stands for another node, the two must be printed
    /// alike.
    fn bind(&mut self, variable: u32, argument: Argument) -> bool {
        let scheme = &self.scheme;
        match (*self.found[variable as usize].get_or_insert(argument), argument) {
            (Argument::Row(first), Argument::Row(row)) => first == row,
            (Argument::PolarNode(first), Argument::PolarNode(node)) if first == node => true,
            (Argument::PolarNode(first), Argument::PolarNode(node)) => {
                if self.classes.len() <= first.max(node).index() {
                    self.room = self.room.saturating_sub(scheme.size());
                    self.classes = classes(scheme, Equality::Spelling);
                }
                // Only one of the two nodes is printed as the argument, and that may turn a payload `{}`
                // inside it into `⊤`. This is sound for an output. But for an input it would claim that more
                // values are accepted. So if one node is an input and the other an output, they must not
                // contain `{}`.
                self.classes[first.index()] == self.classes[node.index()]
                    && (scheme.nodes[first].polarity == scheme.nodes[node].polarity
                        || !self.reaches_unit(node))
            }
            _ => false,
        }
    }

    fn reaches_unit(&mut self, start: NodeId) -> bool {
        let (mut pending, mut seen) = (vec![start], FxHashSet::default());
        while let Some(node) = pending.pop() {
            self.room = self.room.saturating_sub(1);
            self.scheme.children(node, |child| pending.extend(seen.insert(child).then_some(child)));
        }
        seen.into_iter().any(|node| self.is_unit(node))
    }
}

/// Whether two operands of a join or a meet are of the same sort: two variables, two records, two lists, and
/// so on.
fn are_alike(declared: Polar, part: Polar) -> bool {
    match (declared, part) {
        (Polar::Con(head, _), Polar::Con(own, _)) => head == own,
        (Polar::Row(shape, ..), Polar::Row(own, ..)) => shape == own,
        (declared, part) => matches!((declared, part), (Polar::Var(_), Polar::Var(_))),
    }
}
