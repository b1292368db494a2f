//! Which of the names in scope a piece of code uses.
//!
//! A closure or a thunk points at its whole environment. If the collector kept all of that, the function in
//! `fun list -> List.fold_left (fun a x -> a + x) 0 list` would keep every item of `list` alive. So it keeps only
//! the names that the code can still look up.

use super::code::{Code, Expr, ExprId};
use crate::base::arena::List;
use crate::syntax::names::Label;

/// A set of names, each given by its distance: the number of names that were bound after it. Bit 63 stands for
/// every distance from 63 up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uses(i64);

#[derive(Clone, Copy, Debug)]
pub struct ExprUses {
    pub whole: Uses,
    /// What is still used once the node's first operand is known.
    pub after_first: Uses,
}

impl Uses {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(-1);

    /// The same set, seen from outside the `count` innermost names.
    #[inline]
    pub fn outside(self, count: usize) -> Self {
        Self(self.0 >> count.min(63))
    }

    #[inline]
    pub fn has_innermost(self) -> bool {
        self.0 & 1 == 1
    }
}

fn union(sets: impl IntoIterator<Item = Uses>) -> Uses {
    Uses(sets.into_iter().fold(0, |all, set| all | set.0))
}

impl Code {
    /// What a node uses. Its parts must be in the code already.
    pub fn uses_of(&self, node: Expr) -> ExprUses {
        let of = |id: ExprId| self.uses[id.index()].whole;
        let all = |list: List<ExprId>| union(self.operands[list].iter().copied().map(of));
        let fields = |list: List<(Label, Option<ExprId>)>| {
            union(self.fields[list].iter().filter_map(|field| field.1).map(of))
        };
        let (first, after_first) = match node {
            Expr::Constant(_) | Expr::Global(_) | Expr::Assumed(_) => (None, Uses::NONE),
            Expr::Local(distance) => (None, Uses(1 << distance.min(63))),
            Expr::Lambda(body) => (None, of(body).outside(1)),
            Expr::Let(value, body) => (Some(value), of(body).outside(1)),
            Expr::LetRec(definitions, body) => {
                (None, union([all(definitions), of(body)]).outside(definitions.len()))
            }
            Expr::Call(callee, arguments) => (Some(callee), all(arguments)),
            Expr::If(test, yes, no) => (Some(test), union([of(yes), of(no)])),
            Expr::Record(own) => (None, fields(own)),
            Expr::Update(record, own) => (Some(record), fields(own)),
            Expr::Tuple(parts) | Expr::List(parts) => (None, all(parts)),
            Expr::Select(first, _) | Expr::Tag(_, first) | Expr::Unary(_, first) => (Some(first), Uses::NONE),
            Expr::Optional(record, _, default) => (Some(record), union(default.map(of))),
            Expr::Cons(first, second) | Expr::Binary(_, first, second) => (Some(first), of(second)),
            Expr::Match(matched, arms) => {
                let arms = self.arms[arms].iter();
                let inside = arms.map(|arm| {
                    let with_names = union(arm.guard.into_iter().chain([arm.body]).map(of));
                    union([with_names.outside(arm.names as usize), all(arm.computed).outside(1)])
                });
                (Some(matched), union(inside))
            }
        };
        ExprUses { whole: union(first.map(of).into_iter().chain([after_first])), after_first }
    }
}
