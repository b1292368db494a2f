//! Repairs for a value of the wrong type, where a small edit gives the right one.
//!
//! For example, `x` becomes `Some x`, or `r` becomes `r.name`.

use super::{Evidence, Repair, Repairer};
use crate::explain::causes::Site;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::Advice;
use crate::syntax::labels::word;
use crate::syntax::names::Label;
use crate::syntax::part::Part;
use crate::syntax::pattern::Pattern;
use crate::syntax::source::Span;
use crate::syntax::term::{Term, TermId};
use crate::syntax::written::Shape;
use crate::types::labels::DeclaredRow;
use crate::unify::terms::Typing;
use crate::unify::{Class, ClassId, Classes};

/// The most labels that are tried at a site, and the most declarations that they come from. Each label costs
/// one trial.
const MOST_LABELS: usize = 24;

/// The function that turns one type into another and loses nothing.
fn conversion(from: Head, to: Head) -> Option<&'static str> {
    match (from, to) {
        (Head::Int, Head::Float) => Some("float_of_int"),
        (Head::Int, Head::Str) => Some("string_of_int"),
        (Head::Float, Head::Str) => Some("string_of_float"),
        (Head::Char, Head::Str) => Some("String.make 1"),
        _ => None,
    }
}

impl Repairer<'_> {
    /// `x` becomes `Some x`, and `[]` becomes `None`, in a term or in a pattern.
    pub(super) fn add_constructor(&self, typing: Typing, classes: &Classes<'_>, repairs: &mut Vec<Repair>) {
        let (part, span) = (typing.part, self.span(typing.part));
        // A constructor around a matched value would only make the other arms dead.
        let is_matched =
            |id| self.tree.terms.iter().any(|own| matches!(own.node, Term::Match(own, _) if own == id));
        let is_empty_list = match part {
            Part::Term(id) if self.is_compound(id) || is_matched(id) => return,
            Part::Term(id) => matches!(self.tree.term(id), Term::List(items) if items.is_empty()),
            Part::Pattern(id) => matches!(self.tree.pattern(id), Pattern::List(items) if items.is_empty()),
        };
        for (tag, has_payload) in self.labels(typing.expected, Shape::Variant, classes) {
            let word = word(tag, self.names);
            let repair = if has_payload {
                self.apply(&format!("is `{word}` missing? This would type-check"), word, part)
            } else if is_empty_list {
                self.repair("a constructor is expected here", span, span, word.into())
            } else {
                continue;
            };
            // Two cases are strong evidence: a function that builds `None` but never `Some`, and one that
            // builds `Some` and `[]` but never `None`.
            let is_likely =
                matches!(part, Part::Term(_)) && self.is_never_built(tag) && is_empty_list != has_payload;
            repairs.push(repair.with_evidence(if is_likely { Evidence::Strong } else { Evidence::Fair }));
        }
    }

    /// `Some x` becomes `x`, `r` becomes `r.name` and the reverse, `2` becomes `2.`, `n` becomes
    /// `float_of_int n`, and `x` becomes `[x]`.
    pub(super) fn convert(&self, id: TermId, site: &Site, classes: &Classes<'_>, repairs: &mut Vec<Repair>) {
        let (term, span) = (self.tree.term(id), self.span(id));
        let mut propose = |evidence, lead: &str, replacement: String| {
            repairs.push(self.repair(lead, span, span, replacement).with_evidence(evidence))
        };
        match *term {
            _ if self.is_compound(id) => return,
            Term::Tag(tag, Some(payload)) => {
                let lead =
                    format!("is this `{}` one too many? This would type-check", word(tag.label, self.names));
                // A call binds as tightly as the constructor did. Anything else keeps its parentheses.
                let is_call = matches!(self.tree.term(payload), Term::App(..));
                let text = if is_call { self.as_item(payload) } else { self.text(payload) };
                propose(Evidence::Fair, &lead, text.into());
            }
            Term::Select(record, _) => propose(
                Evidence::Weak,
                "is the whole record meant? This would type-check",
                self.text(record).into(),
            ),
            _ => {}
        }
        if matches!(term, Term::Name(..) | Term::Select(..) | Term::App(..)) {
            for (field, _) in self.labels(site.typing.found, Shape::Record, classes) {
                let replacement = format!("{}.{}", self.as_argument(id), self.names.of_label(field));
                propose(
                    Evidence::Fair,
                    "is a field of this record meant? This would type-check",
                    replacement,
                );
            }
        }
        match (classes.get(site.typing.expected), term) {
            (Class::Con(Head::List, _), _) if site.is_smallest => propose(
                Evidence::Weak,
                "this is one item, where a list is needed",
                format!("[{}]", self.as_item(id)),
            ),
            (Class::Con(head, _), Term::Literal(literal))
                if let Some(Advice { help, mut edits }) = literal.respelt(head, self.tree.place(id)) =>
            {
                repairs.extend(edits.pop().map(|edit| Repair::from_edit(edit, help)))
            }
            (Class::Con(expected, _), _)
                if let Class::Con(found, _) = classes.get(site.typing.found)
                    && let Some(function) = conversion(found, expected).filter(|_| site.is_smallest) =>
            {
                repairs.push(self.apply("convert it", function, id.into()).with_evidence(Evidence::Weak))
            }
            _ => {}
        }
    }

    /// The repair that makes a part the argument of a function or of a constructor.
    fn apply(&self, lead: &str, function: &str, part: Part) -> Repair {
        let (call, span) = (format!("{function} {}", self.as_argument(part)), self.outer(part));
        self.repair(lead, span, span, if self.is_argument(part) { format!("({call})") } else { call })
    }

    /// Whether a term gets its value from terms inside it, which are better places to edit.
    fn is_compound(&self, id: TermId) -> bool {
        matches!(
            self.tree.term(id),
            Term::Fun(..) | Term::Cases(_) | Term::Let(..) | Term::Match(..) | Term::Annotate(..)
        )
    }

    /// `(a, b)` becomes `(b, a)`, in a term or in a pattern.
    pub(super) fn swap_parts(&self, part: Part, repairs: &mut Vec<Repair>) {
        let parts: Vec<Span> = match part {
            Part::Term(id) if let Term::Tuple(parts) = self.tree.term(id) => {
                parts.iter().map(|&own| self.outer(own)).collect()
            }
            Part::Pattern(id) if let Pattern::Tuple(parts) = self.tree.pattern(id) => {
                parts.iter().map(|&own| self.outer(own)).collect()
            }
            _ => return,
        };
        repairs.extend(self.swaps(
            "are the parts of this tuple swapped? This would type-check",
            self.outer(part),
            &parts,
        ));
    }

    /// Whether the statement builds other constructors of a type, but never this one: `None`, and never `Some`.
    fn is_never_built(&self, tag: Label) -> bool {
        let is_built = |label| {
            self.tree.terms.iter().any(|own| matches!(own.node, Term::Tag(own, _) if own.label == label))
        };
        let declaration = self.environment.rows_with(tag, self.member.moment).next();
        !is_built(tag)
            && declaration
                .is_some_and(|(row, _)| row.entries.iter().take(MOST_LABELS).any(|own| is_built(own.label)))
    }

    /// Whether a part stands where a call would need parentheses.
    fn is_argument(&self, part: Part) -> bool {
        let in_term = |own: &Term| match *own {
            Term::App(_, inner) | Term::Tag(_, Some(inner)) | Term::Select(inner, _) => part == inner.into(),
            Term::Fun(parameter, _) => part == parameter.into(),
            _ => false,
        };
        self.tree.terms.iter().any(|own| in_term(&own.node))
            || self
                .tree
                .patterns
                .iter()
                .any(|own| matches!(own.node, Pattern::Tag(_, Some(inner)) if part == inner.into()))
    }

    /// The labels of a declared record or variant, each with whether it carries a value. If the type is not
    /// known, as for a parameter, these are the labels of the latest declarations.
    fn labels(&self, class: ClassId, shape: Shape, classes: &Classes<'_>) -> Vec<(Label, bool)> {
        let (head, most) = match classes.get(class) {
            Class::Con(head @ Head::Declared { .. }, _) => (Some(head), usize::MAX),
            Class::Unknown => (None, MOST_LABELS),
            _ => return Vec::new(),
        };
        let rows = self.environment.declared_rows(self.member.moment).take(most);
        let is_meant = |row: &DeclaredRow<'_>| head.is_none() || head == row.shared.map(|own| own.head);
        let entries = rows
            .filter(is_meant)
            .flat_map(|row| row.entries.iter().map(move |own| (own.label, !row.is_constant(own))));
        let is_tag = |label| self.names.of_label(label).starts_with('`');
        entries.filter(|own| is_tag(own.0) == (shape == Shape::Variant)).take(MOST_LABELS).collect()
    }
}
