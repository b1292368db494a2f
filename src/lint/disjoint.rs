//! The `disjoint` warning: `=`, `<>` or `compare` on two values that have different shapes.
//!
//! These take any two values, since subtyping cannot say "two values of the same type". So `0.5 = 0` has a type, and is
//! always false. `Some 1` and `None` are both tags, and comparing them is what `=` is for.

use super::pieces::{Form, Piece, Pieces};
use crate::coverage::positions::Kind;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{ErrorKind, MarkRole, Problem};
use crate::syntax::operator::Operator;
use crate::syntax::qualified::without_stdlib;
use crate::syntax::term::{Term, TermId};
use crate::syntax::written::Shape;

pub fn check(pieces: &mut Pieces<'_>, warnings: &mut Vec<Problem>) {
    let tree = pieces.lint.tree;
    for id in tree.terms.ids() {
        let operands = match *tree.term(id) {
            Term::Binary(Operator::Equal | Operator::NotEqual, left, right) => [left, right],
            Term::App(call, right)
                if let Term::App(callee, left) = *tree.term(call)
                    && is_comparison(callee, pieces) =>
            {
                [left, right]
            }
            _ => continue,
        };
        pieces.begin();
        let found = difference(&operands.map(Piece::Term), pieces);
        warnings.extend(found.map(|forms| warning(id, operands, forms, pieces)));
    }
}

fn is_comparison(callee: TermId, pieces: &Pieces<'_>) -> bool {
    let lint = pieces.lint;
    matches!(*lint.tree.term(callee), Term::Name(name, None)
        if matches!(without_stdlib(pieces.names().of_name(name)), "compare" | "(=)" | "(<>)")
            && !lint.environment.binds(name, lint.moment))
}

/// Two forms of different kinds, at the same place inside two pieces. Nothing unless each form of the one piece differs
/// somewhere from each form of the other.
fn difference<'a>([left, right]: &[Piece<'a>; 2], pieces: &mut Pieces<'a>) -> Option<[Form<'a>; 2]> {
    let left = Some(pieces.forms(left)).filter(|forms| !forms.is_empty())?;
    let (right, mut first) = (pieces.forms(right), None);
    for (own, other) in left.iter().flat_map(|own| right.iter().map(move |other| (own, other))) {
        let found =
            if own.kind == other.kind { inside(own, other, pieces)? } else { [own.clone(), other.clone()] };
        first.get_or_insert(found);
    }
    first
}

fn inside<'a>(left: &Form<'a>, right: &Form<'a>, pieces: &mut Pieces<'a>) -> Option<[Form<'a>; 2]> {
    let differ = |own: Piece<'a>, other: Piece<'a>, pieces: &mut Pieces<'a>| {
        pieces.has_room().then(|| difference(&[own, other], pieces))?
    };
    match (left.instance(), right.instance()) {
        (Some(own), Some(other)) if own.head == other.head => own
            .arguments
            .iter()
            .zip(&other.arguments)
            .find_map(|(own, other)| differ(own.clone(), other.clone(), pieces)),
        // Two declared types may differ in one payload and still share a value.
        (Some(_), Some(_)) if left.kind == Kind::Row(Shape::Variant) => None,
        _ if left.kind == Kind::Head(Head::Function) => None,
        _ => pieces.parts(left).into_iter().find_map(|(step, own)| {
            let other = pieces.has_room().then(|| pieces.part(right, step))??;
            differ(own, other, pieces)
        }),
    }
}

fn warning<'a>(
    call: TermId,
    operands: [TermId; 2],
    forms: [Form<'a>; 2],
    pieces: &mut Pieces<'a>,
) -> Problem {
    let (tree, nouns) = (pieces.lint.tree, forms.each_ref().map(|form| pieces.noun(form)));
    let [left, right] = [0, 1].map(|side| {
        let is_whole =
            pieces.forms(&Piece::Term(operands[side])).iter().any(|own| own.kind == forms[side].kind);
        let span = pieces.span(&forms[side].piece);
        let verb = if is_whole || span.is_some() { "is" } else { "holds" };
        (
            span.unwrap_or(tree.terms[operands[side]].span).of(tree.source),
            format!("this {verb} {}", nouns[side]),
        )
    });
    let message = format!("this compares {} with {}, so the two are never equal", nouns[0], nouns[1]);
    let mut problem = Problem::new(ErrorKind::Disjoint, tree.place(call), message)
        .mark(MarkRole::Origin, left.0, left.1)
        .mark(MarkRole::Fault, right.0, format!("but {}", right.1));
    for (own, other) in [(0, 1), (1, 0)] {
        problem = pieces.offer_literal(problem, &forms[own], forms[other].kind);
    }
    *problem
}
