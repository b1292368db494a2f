//! Repairs for a function whose parameters do not fit the way that it is called.
//!
//! For example, `List.map (fun k v -> v) [(1, 2)]` passes pairs, so `fun (k, v)` is tried.

use super::{Evidence, Repair, Repairer};
use crate::syntax::pattern::{Binder, Pattern, PatternId};
use crate::syntax::source::Span;
use crate::syntax::term::{Term, TermId};

impl Repairer<'_> {
    /// `let f x = function` becomes `let f x = match x with`.
    pub(super) fn match_parameter(&self, id: TermId, repairs: &mut Vec<Repair>) {
        if let Term::Fun(parameter, body) = *self.tree.term(id)
            && let (Pattern::Name(Binder { is_used: false, .. }), Term::Cases(_)) =
                (self.tree.pattern(parameter), self.tree.term(body))
        {
            let keyword = Span { end: self.span(body).start + "function".len() as u32, ..self.span(body) };
            let lead =
                format!("`function` takes one more argument. To match `{}`, write", self.text(parameter));
            repairs.push(self.repair(
                &lead,
                keyword,
                keyword,
                format!("match {} with", self.text(parameter)),
            ));
        }
    }

    /// `fun x acc` becomes `fun acc x`, and `fun k v` becomes `fun (k, v)`.
    pub(super) fn mend_parameters(&self, id: TermId, repairs: &mut Vec<Repair>) {
        let next = |id: TermId| {
            if let Term::Fun(own, body) = *self.tree.term(id) { Some((own, body)) } else { None }
        };
        let parameters: Vec<PatternId> =
            std::iter::successors(next(id), |own| next(own.1)).map(|own| own.0).collect();
        let spans: Vec<Span> = parameters.iter().map(|&own| self.outer(own)).collect();
        let Some((first, last)) = spans.first().zip(spans.last()) else { return };
        // The help shows the function's name too, or else `fun`.
        let definition = self
            .tree
            .patterns
            .iter()
            .map(|own| own.span)
            .find(|own| self.source.slice(Span { start: own.end, end: first.start }) == " ");
        let shown = Span { start: definition.unwrap_or(self.span(id)).start.min(first.start), ..*last };
        repairs.extend(self.swaps("are the parameters swapped? This would type-check", shown, &spans));
        if let [first, second, ..] = parameters[..] {
            let replacement = format!("({}, {})", self.text(first), self.text(second));
            let lead = "these two arrive as one pair";
            repairs.push(
                self.repair(lead, shown, spans[0].to(spans[1]), replacement).with_evidence(Evidence::Fair),
            );
        }
        if let Pattern::Tuple(parts) = self.tree.pattern(parameters[0])
            && parts.len() > 1
        {
            let parts: Vec<&str> = parts.iter().map(|&own| self.text(own)).collect();
            let replacement = [self.space_before(spans[0]), &parts.join(" ")].concat();
            repairs.push(
                self.repair("these arrive one by one", shown, spans[0], replacement)
                    .with_evidence(Evidence::Fair),
            );
        }
    }
}
