//! Repairs for a call that has the right number of arguments, and still does not fit its function.
//!
//! For example, `List.map [1] succ` becomes `List.map succ [1]`.

use super::{Call, Evidence, Repair, Repairer};
use crate::syntax::source::Span;
use crate::syntax::term::{Term, TermId};

/// Functions of the prelude that take the same kind of arguments, and are often mixed up.
const SIBLINGS: [&[&str]; 4] = [
    &["List.map", "List.filter_map", "List.concat_map"],
    &["List.find", "List.find_opt", "List.filter", "List.exists"],
    &["List.assoc", "List.assoc_opt"],
    &["List.nth", "List.nth_opt"],
];

/// The group of functions that may be confused with `name`, including `name` itself.
pub fn siblings(name: &str) -> &'static [&'static str] {
    SIBLINGS.into_iter().find(|group| group.contains(&name)).unwrap_or_default()
}

impl Repairer<'_> {
    /// `List.assoc` becomes `List.assoc_opt`.
    pub(super) fn change_function(&self, call: &Call, repairs: &mut Vec<Repair>) {
        let (span, written) = (self.span(call.callee), self.source.slice(self.span(call.callee)));
        // Whoever writes `_opt` knows that there may be no result, and should not be told to ignore that.
        for &other in siblings(written).iter().filter(|&&own| own != written && !written.ends_with("_opt")) {
            let lead = "is another function meant? This would type-check";
            repairs.push(self.repair(lead, span, span, other.into()));
        }
    }

    /// `f x.size` becomes `(f x).size`.
    pub(super) fn select_from_result(&self, call: &Call, repairs: &mut Vec<Repair>) {
        let (Some(&last), whole) = (call.arguments.last(), self.span(call.id)) else { return };
        if let Term::Select(record, _) = *self.tree.term(last) {
            let span = Span { end: self.outer(record).end, ..whole };
            let lead = "a field is selected before a call is made, so this call needs parentheses";
            repairs.push(self.repair(lead, whole, span, format!("({})", self.source.slice(span))));
        }
    }

    /// `f a b` becomes `f (a, b)`, and the reverse. `Rect a b` becomes `Rect (a, b)`. In `List.map Some`, the
    /// tag becomes `(fun x -> Some x)`.
    pub(super) fn regroup(&self, call: &Call, repairs: &mut Vec<Repair>) {
        let (tree, shown) = (self.tree, self.span(call.id));
        for &argument in &call.arguments {
            let span = self.outer(argument);
            let (lead, replacement) = match tree.term(argument) {
                Term::Tuple(parts) if parts.len() > 1 => {
                    let parts: Vec<String> = parts.iter().map(|&part| self.as_argument(part)).collect();
                    ("pass the arguments one by one", [self.space_before(span), &parts.join(" ")].concat())
                }
                Term::Tag(_, None) => {
                    ("a constructor is not a function", format!("(fun x -> {} x)", self.text(argument)))
                }
                _ => continue,
            };
            repairs.push(self.repair(lead, shown, span, replacement));
        }
        let (lead, payload) = match *tree.term(call.callee) {
            Term::Tag(_, payload) => ("a constructor takes its values as one tuple", payload),
            _ => ("pass the arguments as one tuple", None),
        };
        let parts: Vec<TermId> = payload.into_iter().chain(call.arguments.iter().copied()).collect();
        if let [first, .., last] = parts[..]
            && self.arity(call.callee).is_none_or(|arity| arity <= 1)
        {
            let parts: Vec<&str> = parts.iter().map(|&part| self.as_item(part)).collect();
            let span = self.outer(first).to(self.outer(last));
            repairs.push(self.repair(lead, shown, span, format!("({})", parts.join(", "))));
        }
    }

    /// A term's text, without the parentheses that a part of a tuple or a list does not need.
    pub(super) fn as_item(&self, id: TermId) -> &str {
        match self.tree.term(id) {
            Term::App(..) | Term::Tag(..) | Term::Binary(..) | Term::Cons(..) => {
                self.source.slice(self.span(id))
            }
            _ => self.text(id),
        }
    }

    pub(super) fn swap_arguments(&self, call: &Call, repairs: &mut Vec<Repair>) {
        let arguments: Vec<Span> = call.arguments.iter().map(|&own| self.outer(own)).collect();
        repairs.extend(self.swaps(
            "are the arguments swapped? This would type-check",
            self.span(call.id),
            &arguments,
        ));
    }

    /// `List.fold_left insert` becomes `List.fold_left (fun a b -> insert b a)`.
    pub(super) fn flip_function(&self, call: &Call, repairs: &mut Vec<Repair>) {
        for &argument in call.arguments.iter().filter(|&&own| self.arity(own) == Some(2)) {
            let lead = "this function takes its two arguments in the other order";
            let flipped = format!("(fun a b -> {} b a)", self.text(argument));
            repairs.push(
                self.repair(lead, self.span(call.id), self.outer(argument), flipped)
                    .with_evidence(Evidence::Fair),
            );
        }
    }
}
