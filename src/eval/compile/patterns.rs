//! From a pattern to the test that [`crate::eval::matching`] runs on a value.

use super::Compiler;
use crate::base::arena::List;
use crate::base::limits::deep;
use crate::eval::code::{Expr, ExprId, Test, TestId, TestKind};
use crate::eval::heap::Value;
use crate::syntax::diagnostic::Fallible;
use crate::syntax::pattern::{Pattern, PatternId};

impl Compiler<'_, '_> {
    /// A pattern's test, and the code for its defaults and `..rest`s: `{x ? 0}` computes `x` as `record.x ? 0`. The pattern's
    /// names are in scope, from the slot `first` on.
    pub(super) fn pattern(&mut self, id: PatternId, first: u32) -> Fallible<(TestId, List<ExprId>)> {
        // That code runs before the names are bound, with the matched record as its innermost local.
        let (inside, mut computed) = (std::mem::replace(&mut self.depth, first + 1), Vec::new());
        let test = self.test(id, first, &mut computed)?;
        self.depth = inside;
        Ok((test, self.runtime.code.operands.extend(computed)))
    }

    fn test(&mut self, id: PatternId, first: u32, computed: &mut Vec<ExprId>) -> Fallible<TestId> {
        let (tree, pattern) = (self.tree, self.tree.pattern(id));
        let mut inner: Vec<TestId> = deep(|| {
            pattern.parts().into_iter().map(|part| self.test(part, first, computed)).collect::<Fallible<_>>()
        })?;
        if let Pattern::Record(entries, rest) = pattern {
            for (index, part) in pattern.parts().into_iter().enumerate() {
                let (place, record) = (tree.pattern_place(part), Expr::Local(0));
                let node = match *tree.pattern(part) {
                    Pattern::Default(_, default) => Expr::Optional(
                        self.push(record, place),
                        entries[index].label,
                        Some(self.term(default)?),
                    ),
                    _ if *rest == Some(part) => Expr::Update(
                        self.push(record, place),
                        self.fields(entries.iter().map(|entry| (entry.label, None)))?,
                    ),
                    _ => continue,
                };
                let kind = TestKind::Computed(*computed.push_mut(self.push(node, place)), inner[index]);
                inner[index] = self.runtime.code.tests.push(Test { kind, is_strict: false });
            }
        }
        Ok(self.combine(id, first, &inner))
    }

    /// The test of a pattern, given those of its parts.
    fn combine(&mut self, id: PatternId, first: u32, inner: &[TestId]) -> TestId {
        let pattern = self.tree.pattern(id);
        let is_strict =
            |compiler: &Self| inner.iter().any(|&part| compiler.runtime.code.tests[part].is_strict);
        let (kind, is_strict) = match pattern {
            Pattern::Annotate(..) | Pattern::Default(..) => return inner[0],
            Pattern::Any => (TestKind::Any, false),
            Pattern::Name(binder) => {
                (TestKind::Name(self.slots[binder.first.unwrap_or(id).index()] - first, None), false)
            }
            Pattern::As(..) => match self.runtime.code.tests[inner[1]].kind {
                TestKind::Name(slot, _) => (TestKind::Name(slot, Some(inner[0])), is_strict(self)),
                _ => return inner[0],
            },
            Pattern::Literal(literal) => match self.literal(literal) {
                Expr::Global(root) => (TestKind::Text(root), true),
                Expr::Constant(value) => (TestKind::Equal(value), true),
                _ => (TestKind::Any, false),
            },
            Pattern::Range(low, high) => (TestKind::Range(*low, *high), true),
            Pattern::Tag(tag, _) => {
                let any = || self.runtime.code.tests.push(Test { kind: TestKind::Any, is_strict: false });
                (TestKind::Tag(tag.label, inner.first().copied().unwrap_or_else(any)), true)
            }
            Pattern::Cons(..) => (TestKind::Cons(inner[0], inner[1]), true),
            Pattern::List(_) => {
                let mut strict = |kind| self.runtime.code.tests.push(Test { kind, is_strict: true });
                let nil = strict(TestKind::Equal(Value::Nil));
                return inner.iter().rev().fold(nil, |tail, &head| strict(TestKind::Cons(head, tail)));
            }
            Pattern::Record(entries, _) => {
                let labels = entries.iter().map(|entry| Some(entry.label)).chain([None]);
                let fields = labels.zip(inner.iter().copied());
                (TestKind::Parts(self.runtime.code.parts.extend(fields)), is_strict(self))
            }
            Pattern::Tuple(_) | Pattern::Or(_) => {
                let parts = self.runtime.code.parts.extend(inner.iter().map(|&test| (None, test)));
                (
                    if matches!(pattern, Pattern::Or(_)) {
                        TestKind::Or(parts)
                    } else {
                        TestKind::Parts(parts)
                    },
                    is_strict(self),
                )
            }
        };
        self.runtime.code.tests.push(Test { kind, is_strict })
    }
}
