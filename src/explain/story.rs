//! Reads a value's route off the calls that led to a clash.
//!
//! A replay joins two routes: `L ≤ α` by one call and `α ≤ U` by another give `L ≤ U`. A field
//! travels with its record, an argument from the call to the parameter, and a result the other way.

use rustc_hash::FxHashSet;

use super::witness::{Call, CallId, SiteId, Unfoldable, Witness};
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
    /// If `with` put the value in place of an earlier one: where, under which label, and that one.
    pub overwritten: Option<(SiteId, Label, Type)>,
    /// The constraint of the rule that failed.
    pub rule: Call,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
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
    pub site: SiteId,
    pub how: How,
    /// How many records, variants, tuples or lists the value at fault is inside here.
    pub depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum How {
    /// With the function type that the call asks for.
    Argument(Type),
    Parameter,
    Returned,
    Result,
    /// The site's rule uses this subterm.
    Used(Role, TermId),
    /// The site makes what holds the value, or asks for it.
    Holder(Type, Option<Label>),
    Taker(Type, Option<Label>),
}

pub fn tell(witness: &Witness, store: &Store) -> Option<Story> {
    let mut clash = witness.clash?;
    let (rule, mut teller) =
        (witness.calls[witness.calls[clash].rule], Teller::follow(clash, witness, store));
    // A value of type `⊤`, or a demand for `⊥`, is better told as the field that it stands for.
    if let Some(field) = teller.field_behind(clash) {
        (clash, teller) = (field, Teller::follow(field, witness, store));
    }
    let (call, mut stops) = (witness.calls[clash], teller.stops);
    if let Some((made, wanted)) = call.lhs.as_type().zip(call.rhs.as_type()) {
        let fault = match (store[made], store[wanted]) {
            // Two rows with no labels, as in `{} ≤ #{}`, clash with no call of their own for the tails.
            (TypeTerm::Row(shape, lhs), TypeTerm::Row(other, rhs)) if shape == other => {
                member_fault(lhs.any(), rhs.any(), None, store)
            }
            _ => Fault::Mismatch,
        };
        let overwritten = stops.iter().find_map(|stop| overwritten(stop, witness, store));
        return Some(Story { fault, made, wanted, stops, overwritten, rule });
    }
    // A missing label is the fault of the whole record or variant, one level up.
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

fn overwritten(stop: &Stop, witness: &Witness, store: &Store) -> Option<(SiteId, Label, Type)> {
    let (How::Holder(_, Some(label)), 1) = (stop.how, stop.depth) else { return None };
    let TypeTerm::Row(_, row) = store[*witness.updates.get(&stop.site)?] else { return None };
    // A field that only passes through is in the row's expansion, not among its own.
    let replaced = store.fields[store.parts_of(row).0]
        .iter()
        .find(|field| field.0 == label)?
        .1
        .any()
        .bounds(Polarity::Positive, store);
    Some((stop.site, label, replaced.into_iter().find_map(Any::as_type)?))
}

impl Story {
    /// The schemes that hold the story's two ends, and those that it passes through.
    pub fn definitions(&self, witness: &Witness) -> (Vec<Unfoldable>, Vec<Unfoldable>) {
        let definition = |site: SiteId| witness.sites[site].definition;
        let ends = [self.made, self.wanted].into_iter().filter_map(|ty| definition(witness.origin(ty)));
        let earlier = self.overwritten.map(|(.., earlier)| witness.origin(earlier));
        (
            ends.collect(),
            self.stops.iter().map(|stop| stop.site).chain(earlier).filter_map(definition).collect(),
        )
    }
}

struct Teller<'a> {
    witness: &'a Witness,
    store: &'a Store,
    /// Whether the clash is that of a field which is absent.
    lacks_field: bool,
    stops: Vec<Stop>,
    /// A route that is taken twice is told once, or a story could be exponentially long.
    seen: FxHashSet<CallId>,
}

impl<'a> Teller<'a> {
    fn follow(call: CallId, witness: &'a Witness, store: &'a Store) -> Self {
        let lacks_field = matches!(witness.calls[call].lhs, Any::Field(Field::Abs(_) | Field::Maybe(_)));
        let mut teller = Self { witness, store, lacks_field, stops: Vec::new(), seen: FxHashSet::default() };
        teller.route(call, 0);
        teller
    }

    /// The constraint between two fields that brought in one side of a clash: `abs ≤ maybe σ` gives `⊤ ≤ σ`, and
    /// `τ ≤ none` gives `τ ≤ ⊥`. Of several, it is the one that was solved first.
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

    fn route(&mut self, id: CallId, depth: usize) {
        if !self.seen.insert(id) {
            return;
        }
        let call = self.witness.calls[id];
        let sides = call.parent.and_then(|parent| self.sides(parent));
        deep(|| match (call.reason, sides) {
            (Reason::Rule(role, term), _) => {
                self.stops.push(Stop { site: call.site, how: How::Used(role, term), depth })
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
            // The call that made a hub was about some other value, unless the hub itself is what clashed.
            (Reason::Hub, _) if depth > 0 || (matches!(call.rhs, Any::Field(_)) && !self.lacks_field) => {}
            _ => call.parent.into_iter().for_each(|parent| self.route(parent, depth)),
        });
    }

    fn sides(&self, call: CallId) -> Option<(Type, Type)> {
        self.witness.calls[call].lhs.as_type().zip(self.witness.calls[call].rhs.as_type())
    }

    fn stop(&mut self, ty: Type, how: How, depth: usize) {
        if !self.witness.hubs.contains(&ty) {
            self.stops.push(Stop { site: self.witness.origin(ty), how, depth });
        }
    }
}
