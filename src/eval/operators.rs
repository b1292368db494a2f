//! The operators on integers. Division rounds towards zero, and a remainder has the dividend's sign.

use super::heap::Value;
use crate::syntax::term::Operator;

#[derive(Debug, thiserror::Error)]
pub enum Trouble {
    #[error("division by zero")]
    DivisionByZero,
    #[error("integer overflow: the result does not fit in 64 bits")]
    Overflow,
    #[error("stuck")]
    Stuck,
}

pub fn arithmetic(operator: Operator, lhs: i64, rhs: i64) -> Result<Value, Trouble> {
    let checked = |result: Option<i64>| result.map(Value::Int).ok_or(Trouble::Overflow);
    match operator {
        Operator::Add => checked(lhs.checked_add(rhs)),
        Operator::Subtract => checked(lhs.checked_sub(rhs)),
        Operator::Multiply => checked(lhs.checked_mul(rhs)),
        Operator::Divide | Operator::Remainder if rhs == 0 => Err(Trouble::DivisionByZero),
        Operator::Divide => checked(lhs.checked_div(rhs)),
        Operator::Remainder => Ok(Value::Int(lhs.wrapping_rem(rhs))),
        Operator::Equal => Ok(Value::Bool(lhs == rhs)),
        Operator::NotEqual => Ok(Value::Bool(lhs != rhs)),
        Operator::Less => Ok(Value::Bool(lhs < rhs)),
        Operator::LessEqual => Ok(Value::Bool(lhs <= rhs)),
        Operator::Greater => Ok(Value::Bool(lhs > rhs)),
        Operator::GreaterEqual => Ok(Value::Bool(lhs >= rhs)),
        Operator::And | Operator::Or | Operator::Concat => Err(Trouble::Stuck),
    }
}
