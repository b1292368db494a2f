//! The `declared` warning: a declared constructor with a payload that cannot fit any of its declarations.
//!
//! After `type shape = Circle of float | Rect of float * float`, the term `Rect 1.` gets one. So does the pattern
//! `Circle r` in `Circle r -> r * r`, because `r` is used as an integer. A tag in backquotes is never checked.

use rustc_hash::FxHashSet;

use super::pieces::{Piece, Pieces, ROOM, View};
use super::spelling::is_near_miss;
use crate::base::limits::deep;
use crate::coverage::positions::{Accessor, Kind};
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{ErrorKind, MarkRole, Problem, clip, quote};
use crate::syntax::globals::Declarer;
use crate::syntax::labels::word;
use crate::syntax::names::Label;
use crate::syntax::operator::Operator;
use crate::syntax::pattern::{Pattern, Tag};
use crate::syntax::print_type::print_type;
use crate::syntax::source::Span;
use crate::syntax::term::{Term, TermId};
use crate::syntax::written::{Entry, Shape, WrittenId};
use crate::types::labels::DeclaredRow;
use crate::types::scheme::Polar;

/// A constructor with more declarations than this is taken to fit one, so that checking stays linear.
const MOST_DECLARATIONS: usize = 16;

/// How many uses of a name a warning points at.
const USES_SHOWN: usize = 2;

/// A constructor as a term or a pattern writes it.
struct Use<'a> {
    label: Label,
    span: Span,
    payload: Option<Piece<'a>>,
}

/// Why a payload does not fit.
struct Misfit<'a> {
    /// The smallest term or pattern that holds the fault.
    piece: Option<Piece<'a>>,
    fault: Fault<'a>,
}

enum Fault<'a> {
    NoPayload,
    /// The constructor is declared without a payload.
    ExtraPayload,
    /// What is found, and what is declared.
    Kinds(View<'a>, View<'a>),
    /// A tag or a field that the declared view does not have.
    Foreign(Label, View<'a>),
    /// A field that the declared record has, and a record that is written out does not.
    Lacks(Label),
}

pub fn check(pieces: &mut Pieces<'_>, warnings: &mut Vec<Problem>) {
    let lint = pieces.lint;
    if !lint.environment.has_declarations() {
        return;
    }
    let terms = lint.tree.terms.iter().filter_map(|own| match own.node {
        Term::Tag(Tag { label, is_bare: true }, payload) => {
            Some(Use { label, span: own.span, payload: payload.map(Piece::Term) })
        }
        _ => None,
    });
    let patterns = lint.tree.patterns.iter().filter_map(|own| match own.node {
        Pattern::Tag(Tag { label, is_bare: true }, payload) => {
            Some(Use { label, span: own.span, payload: payload.map(Piece::Pattern) })
        }
        _ => None,
    });
    // A bad pattern makes the terms that use its names look bad too. So patterns go first, and a constructor gets one warning.
    let mut reported = FxHashSet::default();
    for own in patterns.chain(terms) {
        if !reported.contains(&own.label)
            && let Some(warning) = warning(&own, pieces)
        {
            reported.insert(own.label);
            warnings.extend((!lint.is_known(own.label)).then_some(warning));
        }
    }
}

/// It tells of the latest declaration, which is the one that OCaml would go by.
fn warning<'a>(own: &Use<'a>, pieces: &mut Pieces<'a>) -> Option<Problem> {
    let (lint, mut latest) = (pieces.lint, None);
    for (tried, (row, entry)) in lint.environment.rows_with(own.label, lint.moment).enumerate() {
        if tried == MOST_DECLARATIONS {
            return None;
        }
        let misfit = payload(own, row, entry, pieces)?;
        latest.get_or_insert((row, entry, misfit));
    }
    let (row, entry, Misfit { piece, fault }) = latest?;
    let (names, source) = (pieces.names(), lint.tree.source);
    let (tag, name) = (quote(word(own.label, names)), quote(names.of_name(row.name)));
    let declared = quote(&clip(&print_type(row.types, entry.value, names), 50));
    let place = piece.as_ref().and_then(|piece| pieces.span(piece)).unwrap_or(own.span).of(source);
    let found = match piece {
        Some(Piece::Pattern(id)) if matches!(lint.tree.pattern(id), Pattern::Name(_)) => {
            "this name is used as"
        }
        Some(Piece::Pattern(_)) => "this pattern takes",
        _ => "this gives",
    };
    let message = match fault {
        Fault::NoPayload => format!("{tag} is declared with {declared}, and has no payload here"),
        Fault::ExtraPayload => format!("{tag} is declared with no payload, and has one here"),
        _ => format!("this does not fit {tag}, which is declared with {declared}"),
    };
    let remark = match &fault {
        Fault::NoPayload => "but this has no payload".into(),
        Fault::ExtraPayload => "but this has a payload".into(),
        Fault::Kinds(own, declared) => format!("{found} {}, not {}", pieces.noun(own), pieces.noun(declared)),
        Fault::Foreign(label, declared) => {
            let member = if declared.kind == Kind::Row(Shape::Record) { "field" } else { "tag" };
            format!(
                "{found} the {member} {}, which {} does not have",
                quote(word(*label, names)),
                pieces.noun(declared)
            )
        }
        Fault::Lacks(label) => format!("this record has no field {}", quote(word(*label, names))),
    };
    let mut problem = Problem::new(ErrorKind::Declared, place, message);
    if row.declarer == Declarer::User {
        problem =
            problem.mark(MarkRole::Origin, entry.span.of(row.source), format!("{name} declares {tag} here"));
    }
    problem = problem.fault(remark);
    let is_compared = |name: TermId| {
        let mut terms = lint.tree.terms.iter();
        terms.any(|own| matches!(own.node, Term::Binary(operator, a, b) if operator.is_order() && (a == name || b == name)))
    };
    // The mistake is more often in a use of the name than in the pattern.
    if let Some(Piece::Pattern(name)) = piece {
        for &term in pieces.uses_of(name).iter().take(USES_SHOWN) {
            problem = problem.mark(MarkRole::Flow, lint.tree.place(term), "it is used here");
            if is_compared(term)
                && matches!(&fault, Fault::Kinds(own, _) if own.kind == Kind::Head(Head::Int))
            {
                problem = problem.help(Operator::ORDER_HELP.to_owned());
            }
        }
    }
    Some(*match &fault {
        Fault::Kinds(own, declared) => pieces.offer_literal(problem, own, declared.kind),
        _ => problem,
    })
}

/// Compares a constructor's payload with one declaration of it. A declaration with no shared form is taken to fit.
fn payload<'a>(
    own: &Use<'a>,
    row: DeclaredRow<'a>,
    entry: &Entry<WrittenId>,
    pieces: &mut Pieces<'a>,
) -> Option<Misfit<'a>> {
    let declared = Piece::member(row.shared?, own.label, pieces.names())?;
    let is_constant = row.is_constant(entry);
    let tree = pieces.lint.tree;
    pieces.begin();
    let mut is_unit = |piece: &Piece<'a>| {
        let views = pieces.views(piece);
        (!views.is_empty()).then(|| {
            views.iter().all(|view| view.kind == Kind::Row(Shape::Record) && pieces.parts(view).is_empty())
        })
    };
    let fault = match &own.payload {
        None if is_constant || is_unit(&declared) == Some(true) => return None,
        None => Fault::NoPayload,
        // `Leaf _` and `Leaf ()` say no more than `Leaf`.
        Some(Piece::Pattern(id)) if is_constant && *tree.pattern(*id) == Pattern::Any => return None,
        Some(given) if is_constant && is_unit(given) != Some(true) => Fault::ExtraPayload,
        Some(given) => return misfit(given, &declared, pieces),
    };
    Some(Misfit { piece: None, fault })
}

fn misfit<'a>(given: &Piece<'a>, declared: &Piece<'a>, pieces: &mut Pieces<'a>) -> Option<Misfit<'a>> {
    let declared = pieces.views(declared).pop()?;
    let mut found =
        pieces.views(given).into_iter().find_map(|view| misfit_of_view(view, &declared, pieces))?;
    found.piece = found.piece.or_else(|| pieces.span(given).map(|_| given.clone()));
    Some(found)
}

fn misfit_of_view<'a>(given: View<'a>, declared: &View<'a>, pieces: &mut Pieces<'a>) -> Option<Misfit<'a>> {
    let piece = pieces.span(&given.piece).map(|_| given.piece.clone());
    if given.kind != declared.kind {
        return Some(Misfit { piece, fault: Fault::Kinds(given, declared.clone()) });
    } else if let Some((own, other)) =
        given.applied().zip(declared.applied()).filter(|(a, b)| a.head == b.head)
    {
        return own
            .arguments
            .iter()
            .zip(&other.arguments)
            .find_map(|(own, other)| misfit(own, other, pieces));
    } else if let Some(label) = lacking(&given, declared, pieces) {
        return Some(Misfit { piece, fault: Fault::Lacks(label) });
    }
    // A nested constructor gets a check of its own. Go into its payload only to compare the type's arguments, which that
    // check cannot know: the `int` in `Box of int option`.
    let is_checked = declared.kind == Kind::Row(Shape::Variant)
        && declared.applied().is_some_and(|own| own.arguments.iter().all(|own| pieces.views(own).is_empty()));
    pieces.parts(&given).into_iter().find_map(|(step, part)| match (pieces.part(declared, step), step) {
        (Some(wanted), _) => {
            let goes_on = !is_checked && (piece.is_some() || pieces.descend());
            let found = if goes_on { deep(|| misfit(&part, &wanted, pieces)) } else { None }?;
            Some(Misfit { piece: found.piece.or(piece.clone()), ..found })
        }
        (None, Accessor::Member(label)) if is_foreign(label, &given, declared, pieces) => {
            Some(Misfit { piece: piece.clone(), fault: Fault::Foreign(label, declared.clone()) })
        }
        (None, _) => None,
    })
}

/// A required field of a declaration that a record, as it is written, does not have under any spelling.
fn lacking<'a>(given: &View<'a>, declared: &View<'a>, pieces: &Pieces<'a>) -> Option<Label> {
    let (Piece::Term(id), names) = (&given.piece, pieces.names()) else { return None };
    let Term::Record(entries, _) = pieces.lint.tree.term(*id) else { return None };
    let is_given = |label| {
        entries
            .iter()
            .any(|own| own.label == label || is_near_miss(names.of_label(own.label), names.of_label(label)))
    };
    let Piece::Declared(applied, node) = &declared.piece else { return None };
    applied.body.fields(*node).take(ROOM).find(|&label| !is_given(label))
}

/// Whether a label that the declared view does not list is a fault. A record that is given may have more fields than it
/// needs, an open variant takes any tag, and a near miss is for the `spelling` warning.
fn is_foreign<'a>(label: Label, given: &View<'a>, declared: &View<'a>, pieces: &mut Pieces<'a>) -> bool {
    let (Piece::Declared(applied, node), names) = (&declared.piece, pieces.names()) else { return false };
    let Polar::Row(shape, entries, rest) = applied.body.nodes[*node].term else { return false };
    rest.is_abs()
        && (shape == Shape::Variant || matches!(given.piece, Piece::Pattern(_)))
        && !applied.body.entries[entries]
            .iter()
            .any(|own| is_near_miss(names.of_label(label), names.of_label(own.0)))
}
