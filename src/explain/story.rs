//! Reconstructs the route of the value at fault from the calls that led to a clash.
//!
//! In `(fun x -> not x) 1`, the clash `int ≤ bool` comes from a replay on the variable α of `x`. The argument
//! recorded `int ≤ α`, and the call of `not` recorded `α ≤ bool`. So the route is that of the first call
//! followed by that of the second. Each place on it is a [`Stop`].
//!
//! A call that split two constructors is followed in the same way. A field travels with its record. An
//! argument goes from the call to the parameter, and a result from the function's body to the call.

use rustc_hash::FxHashSet;

use super::witness::{Call, CallId, Inlinable, VisitId, Witness};
use crate::base::limits::deep;
use crate::infer::observer::{Reason, Role};
use crate::syntax::constructor::{Head, Variance};
use crate::syntax::names::Label;
use crate::syntax::term::TermId;
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::any::Any;
use crate::types::store::{Field, Row, Store, Type, TypeTerm};
use crate::types::variable::Sort;

pub struct Story {
    pub fault: Fault,
    /// The value at fault, and what was asked of it.
    pub made: Type,
    pub wanted: Type,
    /// The stops in between.
    pub stops: Vec<Stop>,
    /// Set if a `with` stored the value at fault over an earlier field.
    pub overwritten: Option<Overwrite>,
    /// The constraint of the rule that failed.
    pub rule: Call,
}

/// A `with` that replaces a field.
#[derive(Clone, Copy)]
pub struct Overwrite {
    pub visit: VisitId,
    pub label: Label,
    /// What the field held before.
    pub earlier: Type,
}

/// The definitions whose schemes a story runs into.
pub struct Definitions {
    /// Those in which it starts or ends.
    pub at_ends: Vec<Inlinable>,
    /// Those that it passes through.
    pub on_the_way: Vec<Inlinable>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// The two types have different constructors.
    Mismatch,
    /// A record lacks a field, or a match lacks a tag.
    Missing(Shape, Option<Label>),
    /// A field is needed, and the record has it only as `maybe τ`.
    Optional(Option<Label>),
    /// A field is asked for as `maybe τ` or `none`, and the record may hide one of any type. With no label, it may hide
    /// any field, where an exact record is asked for.
    Hidden(Option<Label>),
    /// A record has a field that must be missing.
    Unknown(Option<Label>),
}

#[derive(Clone, Copy)]
pub struct Stop {
    pub visit: VisitId,
    pub how: How,
    /// How many records, variants, tuples or lists enclose the value at fault at this stop.
    pub depth: usize,
}

/// What happens to the value at a stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum How {
    /// It is passed in a call, which asks for this function type.
    Argument(Type),
    /// It arrives in a function's parameter.
    Parameter,
    /// It is the value of a function's body.
    Returned,
    /// It comes out of a call.
    Result,
    /// The visit's rule uses this subterm.
    Used(Role, TermId),
    /// The visit puts it into this record, variant, tuple or list, under this label if there is one.
    Holder(Type, Option<Label>),
    /// The visit takes it out of such a type.
    Taker(Type, Option<Label>),
}

pub fn tell(witness: &Witness, store: &Store) -> Option<Story> {
    let mut clash = witness.clash?;
    let (rule, mut teller) =
        (witness.calls[witness.calls[clash].rule], Teller::follow(clash, witness, store));
    // A clash such as `⊤ ≤ int` or `int ≤ ⊥` may come from an optional field. It is clearer to report that
    // field.
    if let Some(field) = teller.field_behind(clash) {
        (clash, teller) = (field, Teller::follow(field, witness, store));
    }
    let (call, mut stops) = (witness.calls[clash], teller.stops);
    if let Some((made, wanted)) = call.lhs.as_type().zip(call.rhs.as_type()) {
        let fault = match (store[made], store[wanted]) {
            // Two rows with no labels, as in `{} ≤ #{}`, clash at once, with no separate call for their
            // tails.
            (TypeTerm::Row(shape, lhs), TypeTerm::Row(other, rhs)) if shape == other => {
                member_fault(lhs.any(), rhs.any(), None, store)
            }
            _ => Fault::Mismatch,
        };
        let overwritten = stops.iter().find_map(|stop| overwritten(stop, witness, store));
        return Some(Story { fault, made, wanted, stops, overwritten, rule });
    }
    // Two fields clash. Report the whole record or variant that lacks the label, which is one level further
    // out.
    let fault = member_fault(call.lhs, call.rhs, call.label, store);
    stops.iter_mut().for_each(|stop| stop.depth = stop.depth.saturating_sub(1));
    let own = || stops.iter().filter(|stop| stop.depth == 0);
    let made = own().find_map(|stop| if let How::Holder(ty, _) = stop.how { Some(ty) } else { None });
    let wanted = own().rev().find_map(|stop| if let How::Taker(ty, _) = stop.how { Some(ty) } else { None });
    let (made, wanted) = (made.unwrap_or(Type::TOP), wanted.unwrap_or(Type::BOTTOM));
    Some(Story { fault, made, wanted, stops, overwritten: None, rule })
}

/// The fault if two fields clash, or two tails.
fn member_fault(lhs: Any, rhs: Any, label: Option<Label>, store: &Store) -> Fault {
    match (lhs, rhs) {
        (Any::Field(Field::Abs(_)), Any::Field(Field::Maybe(_))) | (_, Any::Row(Row::Exact)) => {
            Fault::Hidden(label)
        }
        (_, Any::Field(Field::Maybe(_))) => Fault::Unknown(label),
        (Any::Field(field @ Field::Maybe(_)), _) if !field.is_missing(store) => Fault::Optional(label),
        (Any::Field(Field::Maybe(_)) | Any::Row(Row::Exact), _) => Fault::Missing(Shape::Record, label),
        (Any::Field(Field::Abs(shape)) | Any::Row(Row::Closed(shape)), _) => Fault::Missing(shape, label),
        _ => Fault::Missing(Shape::Variant, label),
    }
}

fn overwritten(stop: &Stop, witness: &Witness, store: &Store) -> Option<Overwrite> {
    let (How::Holder(_, Some(label)), 1) = (stop.how, stop.depth) else { return None };
    let TypeTerm::Row(_, row) = store[*witness.updates.get(&stop.visit)?] else { return None };
    // A field that only passes through is in the row's expansion, not among its own.
    let replaced = store.fields[store.parts_of(row).0]
        .iter()
        .find(|field| field.0 == label)?
        .1
        .any()
        .bounds(Polarity::Positive, store);
    Some(Overwrite { visit: stop.visit, label, earlier: replaced.into_iter().find_map(Any::as_type)? })
}

impl Story {
    pub fn definitions(&self, witness: &Witness) -> Definitions {
        let definition = |visit: VisitId| witness.visits[visit].definition;
        let ends = [self.made, self.wanted].into_iter().filter_map(|ty| definition(witness.origin(ty)));
        let earlier = self.overwritten.map(|overwrite| witness.origin(overwrite.earlier));
        Definitions {
            at_ends: ends.collect(),
            on_the_way: self
                .stops
                .iter()
                .map(|stop| stop.visit)
                .chain(earlier)
                .filter_map(definition)
                .collect(),
        }
    }
}

struct Teller<'a> {
    witness: &'a Witness,
    store: &'a Store,
    /// Whether the left side of the clash is a field that may be missing.
    lacks_field: bool,
    stops: Vec<Stop>,
    /// The calls that have been followed. Following one twice could make a story exponentially long.
    seen: FxHashSet<CallId>,
}

impl<'a> Teller<'a> {
    fn follow(call: CallId, witness: &'a Witness, store: &'a Store) -> Self {
        let lacks_field = matches!(witness.calls[call].lhs, Any::Field(Field::Abs(_) | Field::Maybe(_)));
        let mut teller = Self { witness, store, lacks_field, stops: Vec::new(), seen: FxHashSet::default() };
        teller.route(call, 0);
        teller
    }

    /// If one side of a clash came from an optional field, the constraint between those fields.
    /// `abs ≤ maybe σ` leads to `⊤ ≤ σ`, and `τ ≤ none` leads to `τ ≤ ⊥`. If there are several, this is the
    /// earliest.
    fn field_behind(&self, clash: CallId) -> Option<CallId> {
        let (calls, clash) = (&self.witness.calls, self.witness.calls[clash]);
        let needs_nothing = clash.rhs.as_type().is_some_and(|ty| matches!(self.store[ty], TypeTerm::Bottom));
        let contents =
            self.seen.iter().map(|&id| calls[id]).filter(|call| matches!(call.reason, Reason::Content));
        let fields = contents.filter_map(|call| {
            let is_hidden =
                call.lhs == clash.lhs && matches!(calls[call.parent?].lhs, Any::Field(Field::Abs(_)));
            call.parent.filter(|_| is_hidden || (needs_nothing && call.rhs == clash.rhs))
        });
        fields.min()
    }

    /// Adds the stops of one call, from its left side to its right side.
    fn route(&mut self, id: CallId, depth: usize) {
        if !self.seen.insert(id) {
            return;
        }
        let call = self.witness.calls[id];
        let sides = call.parent.and_then(|parent| self.sides(parent));
        deep(|| match (call.reason, sides) {
            (Reason::Rule(role, term), _) => {
                self.stops.push(Stop { visit: call.visit, how: How::Used(role, term), depth })
            }
            (Reason::Child(head, index), Some((function, called)))
                if head.variance(index as usize) == Variance::Contravariant =>
            {
                self.stop(called, How::Argument(called), depth);
                self.stop(function, How::Parameter, depth);
            }
            (Reason::Child(Head::Function, _), Some((function, called))) => {
                self.stop(function, How::Returned, depth);
                self.stop(called, How::Result, depth);
            }
            (Reason::Member(_) | Reason::Reread | Reason::Child(..), Some((holder, taker)))
                if matches!(self.store[taker], TypeTerm::Row(..))
                    || matches!(call.reason, Reason::Child(..)) =>
            {
                self.stop(holder, How::Holder(holder, call.label), depth + 1);
                call.parent.into_iter().for_each(|parent| self.route(parent, depth + 1));
                self.stop(taker, How::Taker(taker, call.label), depth + 1);
            }
            (Reason::Replay(var, polarity), _) => {
                let older = if polarity == Polarity::Positive { call.lhs } else { call.rhs };
                let (first, second) =
                    polarity.order(self.witness.added.get(&polarity.order(older, var)).copied(), call.parent);
                first.into_iter().chain(second).for_each(|half| self.route(half, depth));
            }
            // The call that made a hub concerned some other value, so it is left out, unless the hub itself
            // is what clashed.
            (Reason::Hub, _) if depth > 0 || (matches!(call.rhs, Any::Field(_)) && !self.lacks_field) => {}
            _ => call.parent.into_iter().for_each(|parent| self.route(parent, depth)),
        });
    }

    fn sides(&self, call: CallId) -> Option<(Type, Type)> {
        self.witness.calls[call].lhs.as_type().zip(self.witness.calls[call].rhs.as_type())
    }

    fn stop(&mut self, ty: Type, how: How, depth: usize) {
        if !self.witness.hubs.contains(&ty) {
            self.stops.push(Stop { visit: self.witness.origin(ty), how, depth });
        }
    }
}
