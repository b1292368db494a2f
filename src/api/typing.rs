//! The type of every subterm and bound name, as the library gives them.

use std::cmp::Reverse;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ty::Type;
use crate::session::Engine;
use crate::syntax::diagnostic::Fallible;
use crate::syntax::part::Part as Syntax;
use crate::syntax::pattern::Pattern;
use crate::syntax::print_type::Letters;
use crate::syntax::term::Statement;

/// A type for each part of one term, from [`Session::infer_parts`](crate::Session::infer_parts).
///
/// A variable has the same name and the same number in all of them. The whole term, and each name that a nested
/// `let` generalises, has its principal type. Any other part has the least type that holds all that can flow there.
/// So a use of a polymorphic name has its type at that use.
///
/// The type of a part need not be polar. In `fun x -> (x + 1, x)`, the name `x` has the type `'a ∧ int`.
#[derive(Clone, Debug)]
pub struct Typing {
    whole: Type,
    parts: Vec<Part>,
}

/// A subterm, or a name where it is bound.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// The span that the caller gave, or its bytes in a text, without any parentheses that only group it.
    pub span: Range<usize>,
    /// The name that it binds, or `None` for a subterm.
    pub binds: Option<String>,
    /// Its type.
    pub ty: Type,
}

impl Typing {
    pub(super) fn new(statement: &Statement, engine: &mut Engine) -> Fallible<Self> {
        let (whole, schemes) = engine.all_parts(statement)?;
        let (tree, letters, mut made) = (&statement.tree, &mut Letters::default(), FxHashMap::default());
        let whole = Type::of_part(&whole, engine, letters);
        let source = &engine.reader.sources[tree.source];
        let mut schemes: Vec<_> = schemes
            .into_iter()
            .map(|(part, scheme)| (source.given_span(part.span(tree)), part, scheme))
            .collect();
        // A term comes after its parts in the tree, so this puts the outermost first among those with one span.
        schemes.reverse();
        schemes.sort_by_key(|(span, part, _)| key(span, matches!(part, Syntax::Pattern(_))));
        let parts = schemes.iter().map(|(span, part, scheme)| Part {
            span: span.clone(),
            binds: match *part {
                Syntax::Pattern(id) if let Pattern::Name(binder) = tree.pattern(id) => {
                    Some(engine.reader.names.of_name(binder.name).into())
                }
                _ => None,
            },
            ty: made
                .entry(Rc::as_ptr(scheme))
                .or_insert_with(|| Type::of_part(scheme, engine, letters))
                .clone(),
        });
        Ok(Self { whole, parts: parts.collect() })
    }

    /// The type of the whole term. It is equivalent to what [`Session::infer`](crate::Session::infer) gives, but may
    /// list a field that only some part needs to be told apart from the other fields.
    pub fn ty(&self) -> &Type {
        &self.whole
    }

    /// Every subterm and bound name, in the order of their spans, with a term before the terms inside it.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The type of the subterm that has exactly this span. If several have it, this is the outermost.
    pub fn term(&self, span: Range<usize>) -> Option<&Type> {
        self.find(&span, false)
    }

    /// The type of the name that is bound at exactly this span.
    pub fn binder(&self, span: Range<usize>) -> Option<&Type> {
        self.find(&span, true)
    }

    fn find(&self, span: &Range<usize>, binds: bool) -> Option<&Type> {
        let (wanted, own) = (key(span, binds), |part: &Part| key(&part.span, part.binds.is_some()));
        let first = self.parts.get(self.parts.partition_point(|part| own(part) < wanted))?;
        (own(first) == wanted).then_some(&first.ty)
    }
}

fn key(span: &Range<usize>, binds: bool) -> (usize, Reverse<usize>, bool) {
    (span.start, Reverse(span.end), binds)
}
