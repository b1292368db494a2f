//! The frames of the machine's stack.

use super::code::{Code, Expr, ExprId};
use super::collect::Visitor;
use super::heap::{Address, Env, Value};
use crate::syntax::names::Label;

/// What to do with the value that is being computed.
#[derive(Clone, Copy)]
pub enum Frame {
    /// It is the result of `force`.
    Done,
    Update(Address),
    /// Pushed above each `Update` during a trial. It holds the thunk's old content, which is restored if the trial fails.
    Undo(Value),
    /// These two hold the machine's state while memory is being freed.
    Paused(ExprId, Env),
    Returning(Value),
    /// Call it with the arguments of this call, from this one on.
    Call(ExprId, u32, Env),
    Part(u32),
    Field(Label),
    /// Go on with the node that it is the first operand of.
    First(ExprId, Env),
    /// It is the second operand; this is the first.
    Second(ExprId, Value),
    /// Try this arm of a match again, on the value in this cell.
    Arm(ExprId, u32, Env, Address),
    /// It is that arm's guard. The second environment has the arm's names.
    Guard(ExprId, u32, Env, Address, Env),
    /// Go on comparing the pairs that are held above this height.
    Compare(ExprId, u32),
}

impl Frame {
    /// Shows the collector each pointer.
    pub fn visit(&mut self, code: &Code, visitor: &mut dyn Visitor) {
        let uses = |node: &ExprId| code.uses[node.index()];
        match self {
            Self::Update(cell) => visitor.block(cell, 1),
            Self::Paused(node, env) => visitor.env(env, uses(node).whole),
            Self::Call(node, _, env) | Self::First(node, env) => visitor.env(env, uses(node).after_first),
            Self::Second(_, value) | Self::Undo(value) | Self::Returning(value) => visitor.value(value),
            Self::Arm(node, _, env, cell) => {
                visitor.env(env, uses(node).after_first);
                visitor.block(cell, 1);
            }
            Self::Guard(node, arm, env, cell, inner) => {
                if let Expr::Match(_, arms) = code.nodes[*node] {
                    visitor.env(inner, uses(&code.arms[arms][*arm as usize].body).whole);
                }
                visitor.env(env, uses(node).after_first);
                visitor.block(cell, 1);
            }
            Self::Done | Self::Part(_) | Self::Field(_) | Self::Compare(..) => {}
        }
    }
}
