//! Short spans and short names by which a report refers to a term.
//!
//! Underlining all of a ten-line `match x with …` would help nobody, so the mark covers only `match x`.
//! Likewise a message calls the function `r.draw` just "`draw`".

use crate::syntax::diagnostic::quote;
use crate::syntax::names::Names;
use crate::syntax::operator::{INDEX, in_name};
use crate::syntax::source::{Place, Sources, Span};
use crate::syntax::term::{Term, TermId, Tree};

/// The span to mark for a term. It is the whole term if that is short, and otherwise the part that identifies
/// it. It never goes past the end of a line.
pub fn compact(tree: &Tree, id: TermId, sources: &Sources, names: &Names) -> Place {
    let (whole, source) = (tree.terms[id].span, &sources[tree.source]);
    // A term that was built in Rust has no text to cut.
    if source.text().is_empty() {
        return tree.place(id);
    }
    let is_long = whole.end - whole.start > 40 || source.slice(whole).contains('\n');
    let span = match tree.term(id) {
        Term::Select(record, label)
            if is_long || !matches!(tree.term(*record), Term::Name(..) | Term::Select(..)) =>
        {
            let start = whole.end - names.of_label(*label).len() as u32;
            Span { start: start - u32::from(source.text().as_bytes()[start as usize - 1] == b'.'), ..whole }
        }
        Term::Extend(_, entry, _) if is_long => entry.span.to(tree.terms[entry.value].span),
        Term::ExtendInside(_, path, value) => path[0].span.to(tree.terms[*value].span),
        Term::Optional(_, entry) if is_long => entry.span,
        Term::Match(head, _) | Term::If(head, ..) => whole.to(tree.terms[*head].span),
        Term::Cases(_) if is_long => Span { end: whole.start + "function".len() as u32, ..whole },
        Term::Fun(parameter, _) if is_long => whole.to(tree.patterns[*parameter].span),
        Term::Annotate(_, written, _) => tree.types[*written].span,
        _ => whole,
    };
    let line_end = source.line_span(source.line_of(span.start)).end;
    Span { end: span.end.min(line_end), ..span }.of(tree.source)
}

/// How a message refers to a term that is a name or a field, in backquotes.
pub fn called(tree: &Tree, id: TermId, names: &Names) -> Option<String> {
    match *tree.term(id) {
        Term::Name(name, _) if names.of_name(name) == INDEX => Some("`.[…]`".into()),
        Term::Name(name, _) => Some(quote(in_name(names.of_name(name)).unwrap_or(names.of_name(name)))),
        Term::Select(_, label) => Some(quote(names.of_label(label))),
        _ => None,
    }
}

pub fn ordinal(number: usize) -> String {
    let words = ["first", "second", "third", "fourth", "fifth"];
    words.get(number - 1).map_or_else(|| format!("{number}th"), |&word| word.into())
}
