//! The `disjoint` warning: `=`, `<>` or `compare` on two values that have different shapes.
//!
//! These take any two values, since subtyping cannot say "two values of the same type". So `0.5 = 0` has a type, and is
//! always false. `Some 1` and `None` are both tags, and comparing them is what `=` is for.

use super::pieces::{Piece, Pieces, View};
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
        warnings.extend(found.map(|views| warning(id, operands, views, pieces)));
    }
}

fn is_comparison(callee: TermId, pieces: &Pieces<'_>) -> bool {
    let lint = pieces.lint;
    matches!(*lint.tree.term(callee), Term::Name(name, None)
        if matches!(without_stdlib(pieces.names().of_name(name)), "compare" | "(=)" | "(<>)")
            && !lint.environment.binds(name, lint.moment))
}

/// Two views of different kinds, at the same place inside two pieces. Nothing unless each view of the one piece differs
/// somewhere from each view of the other.
fn difference<'a>([left, right]: &[Piece<'a>; 2], pieces: &mut Pieces<'a>) -> Option<[View<'a>; 2]> {
    let left = Some(pieces.views(left)).filter(|views| !views.is_empty())?;
    let (right, mut first) = (pieces.views(right), None);
    for (own, other) in left.iter().flat_map(|own| right.iter().map(move |other| (own, other))) {
        let found =
            if own.kind == other.kind { inside(own, other, pieces)? } else { [own.clone(), other.clone()] };
        first.get_or_insert(found);
    }
    first
}

fn inside<'a>(left: &View<'a>, right: &View<'a>, pieces: &mut Pieces<'a>) -> Option<[View<'a>; 2]> {
    let differ = |own: Piece<'a>, other: Piece<'a>, pieces: &mut Pieces<'a>| {
        pieces.descend().then(|| difference(&[own, other], pieces))?
    };
    match (left.applied(), right.applied()) {
        (Some(own), Some(other)) if own.head == other.head => own
            .arguments
            .iter()
            .zip(&other.arguments)
            .find_map(|(own, other)| differ(own.clone(), other.clone(), pieces)),
        _ if left.kind == Kind::Head(Head::Function) => None,
        _ => {
            let mut parts = pieces.parts(left);
            match left.kind {
                // The first items are compared with each other.
                Kind::Head(Head::List) => parts.truncate(1),
                // Two variants may differ in one payload, and still share another tag.
                Kind::Row(Shape::Variant) if parts.len() > 1 && pieces.parts(right).len() > 1 => return None,
                _ => {}
            }
            parts.into_iter().find_map(|(step, own)| {
                let other = if pieces.descend() { pieces.part(right, step) } else { None }?;
                differ(own, other, pieces)
            })
        }
    }
}

fn warning<'a>(
    call: TermId,
    operands: [TermId; 2],
    views: [View<'a>; 2],
    pieces: &mut Pieces<'a>,
) -> Problem {
    let (tree, nouns) = (pieces.lint.tree, views.each_ref().map(|view| pieces.noun(view)));
    let [left, right] = [0, 1].map(|side| {
        let is_whole =
            pieces.views(&Piece::Term(operands[side])).iter().any(|own| own.kind == views[side].kind);
        let span = pieces.span(&views[side].piece);
        let verb = if is_whole || span.is_some() { "is" } else { "holds" };
        (
            span.unwrap_or(tree.terms[operands[side]].span).of(tree.source),
            format!("this {verb} {}", nouns[side]),
        )
    });
    let message = format!("this compares {} with {}, which are never equal", nouns[0], nouns[1]);
    let mut problem = Problem::new(ErrorKind::Disjoint, tree.place(call), message)
        .mark(MarkRole::Origin, left.0, left.1)
        .mark(MarkRole::Fault, right.0, format!("but {}", right.1));
    for (own, other) in [(0, 1), (1, 0)] {
        problem = pieces.offer_literal(problem, &views[own], views[other].kind);
    }
    *problem
}
