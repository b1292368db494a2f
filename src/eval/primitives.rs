//! The functions that the machine supplies, on values that are known. The prelude gives their types.
//!
//! Division rounds towards zero, a remainder has the dividend's sign, and a string is a sequence of characters.

use std::cmp::Ordering;

use super::heap::{Heap, Text, Value};
use crate::syntax::names::Name;
use crate::syntax::number;
use crate::syntax::operator::Operator;

#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Not,
    Succ,
    Assert,
    Raise,
    Float(fn(f64) -> f64),
    FloatOfInt,
    IntOfFloat,
    IntOfChar,
    CharOfInt,
    StringOfInt,
    StringOfFloat,
    StringOfChar,
    IntOfString,
    FloatOfString,
    IsInt,
    IsFloat,
    Length,
}

#[derive(Clone, Copy, Debug)]
pub enum Binary {
    Operator(Operator),
    Compare,
    Power,
    Atan2,
    FloatRemainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Get,
    Take,
    Drop,
}

#[derive(Clone, Copy, Debug)]
pub enum Primitive {
    Unary(Unary),
    Binary(Binary),
    /// Raises this tag with its argument as the payload.
    Raise(&'static str),
    /// Gives its first argument if that is in this order to its second, and else its second.
    Choose(Operator),
}

/// Why evaluation stops.
#[derive(Clone, Copy, Debug)]
pub enum Trouble {
    DivisionByZero,
    Overflow,
    /// Why a primitive refuses its argument.
    Invalid(&'static str),
    Raised(Value),
    NoArm(Value),
    Assumed(Name),
    Cycle,
    Steps,
    Memory,
    /// The system has less memory to give than the limit allows.
    SystemMemory,
    Interrupted,
    Stuck,
}

impl Primitive {
    pub fn named(name: &str) -> Option<Self> {
        use {Binary::*, Unary::*};
        let float = |function| Some(Self::Unary(Float(function)));
        let binary = |binary| Some(Self::Binary(binary));
        Some(Self::Unary(match name {
            "not" => Not,
            "succ" => Succ,
            "raise" => Raise,
            "float_of_int" => FloatOfInt,
            "int_of_float" => IntOfFloat,
            "int_of_char" => IntOfChar,
            "char_of_int" => CharOfInt,
            "string_of_int" => StringOfInt,
            "string_of_float" => StringOfFloat,
            "string_of_char" => StringOfChar,
            "int_of_string" => IntOfString,
            "float_of_string" => FloatOfString,
            "is_int_" => IsInt,
            "is_float_" => IsFloat,
            "String.length" => Length,
            "failwith" => return Some(Self::Raise("`Failure")),
            "invalid_arg" => return Some(Self::Raise("`Invalid_argument")),
            "sqrt" => return float(f64::sqrt),
            "exp" => return float(f64::exp),
            "log" => return float(f64::ln),
            "log10" => return float(f64::log10),
            "sin" => return float(f64::sin),
            "cos" => return float(f64::cos),
            "tan" => return float(f64::tan),
            "asin" => return float(f64::asin),
            "acos" => return float(f64::acos),
            "atan" => return float(f64::atan),
            "floor" => return float(f64::floor),
            "ceil" => return float(f64::ceil),
            "abs_float" => return float(f64::abs),
            "Float.round" => return float(f64::round),
            "add" => return binary(Operator(self::Operator::Add)),
            "min" => return Some(Self::Choose(self::Operator::LessEqual)),
            "max" => return Some(Self::Choose(self::Operator::GreaterEqual)),
            "compare" => return binary(Compare),
            "( ** )" => return binary(Power),
            "atan2" => return binary(Atan2),
            "mod_float" => return binary(FloatRemainder),
            "Int.logand" => return binary(And),
            "Int.logor" => return binary(Or),
            "Int.logxor" => return binary(Xor),
            "Int.shift_left" => return binary(ShiftLeft),
            "Int.shift_right" => return binary(ShiftRight),
            "String.get" => return binary(Get),
            "String.take" => return binary(Take),
            "String.drop" => return binary(Drop),
            _ => return None,
        }))
    }
}

impl Unary {
    /// The result, if it takes a moment and no memory.
    #[inline]
    pub fn quickly(self, value: Value) -> Result<Value, Trouble> {
        Ok(match (self, value) {
            (Self::Not, Value::Bool(value)) => Value::Bool(!value),
            (Self::Succ, Value::Int(value)) => Value::Int(value.checked_add(1).ok_or(Trouble::Overflow)?),
            (Self::Float(function), Value::Float(value)) => Value::Float(function(value)),
            (Self::FloatOfInt, Value::Int(value)) => Value::Float(value as f64),
            (Self::IntOfFloat, Value::Float(value)) => Value::Int(value as i64),
            (Self::IntOfChar, Value::Char(value)) => Value::Int(u32::from(value).into()),
            (Self::Length, Value::Str(text)) => Value::Int(text.length.into()),
            _ => return Err(Trouble::Stuck),
        })
    }

    pub fn apply(self, value: Value, heap: &mut Heap) -> Result<Value, Trouble> {
        let digits = |text: Text| heap[text].iter().collect::<String>();
        match (self, value) {
            (Self::Assert, Value::Bool(holds)) => {
                holds.then_some(Value::UNIT).ok_or(Trouble::Invalid("assertion failed"))
            }
            (Self::Raise, _) => Err(Trouble::Raised(value)),
            (Self::CharOfInt, Value::Int(code)) => u32::try_from(code)
                .ok()
                .and_then(char::from_u32)
                .map(Value::Char)
                .ok_or(Trouble::Invalid("no character has this code")),
            (Self::IntOfString, Value::Str(text)) => number::integer(&digits(text))
                .map(Value::Int)
                .or(Err(Trouble::Invalid("the string is not an integer"))),
            (Self::FloatOfString, Value::Str(text)) => number::float(&digits(text))
                .map(Value::Float)
                .ok_or(Trouble::Invalid("the string is not a number")),
            (Self::IsInt, Value::Str(text)) => Ok(Value::Bool(number::integer(&digits(text)).is_ok())),
            (Self::IsFloat, Value::Str(text)) => Ok(Value::Bool(number::float(&digits(text)).is_some())),
            (Self::StringOfInt, Value::Int(value)) => Ok(heap.string(&value.to_string())),
            (Self::StringOfFloat, Value::Float(value)) => Ok(heap.string(&number::print_float(value, 12))),
            (Self::StringOfChar, Value::Char(value)) => Ok(heap.string(&value.to_string())),
            _ => self.quickly(value),
        }
    }
}

impl Binary {
    /// Whether it looks inside both its operands, as far as it takes to tell them apart.
    pub fn is_structural(self) -> bool {
        matches!(self, Self::Compare | Self::Operator(Operator::Equal | Operator::NotEqual))
            || matches!(self, Self::Operator(operator) if operator.is_order())
    }

    /// The result of a structural operation on operands that are in this order. A NaN is in none.
    pub fn of_order(self, order: Option<Ordering>) -> Value {
        match (self, order) {
            (Self::Operator(operator), Some(order)) => {
                Self::on_integers(operator, order as i64, 0).unwrap_or(Value::Nil)
            }
            (Self::Operator(operator), None) => Value::Bool(operator == Operator::NotEqual),
            _ => Value::Int(order.map_or(0, |order| order as i64)),
        }
    }

    /// The result, if it takes a moment and no memory.
    #[inline(always)]
    pub fn quickly(self, lhs: Value, rhs: Value) -> Result<Value, Trouble> {
        match (self, lhs, rhs) {
            (Self::Operator(operator), Value::Int(lhs), Value::Int(rhs)) => {
                Self::on_integers(operator, lhs, rhs)
            }
            _ => self.on_other_numbers(lhs, rhs),
        }
    }

    #[inline(always)]
    pub fn on_integers(operator: Operator, lhs: i64, rhs: i64) -> Result<Value, Trouble> {
        use Operator::*;
        let checked = |result: Option<i64>| result.map(Value::Int).ok_or(Trouble::Overflow);
        match operator {
            Add => checked(lhs.checked_add(rhs)),
            Subtract => checked(lhs.checked_sub(rhs)),
            Multiply => checked(lhs.checked_mul(rhs)),
            Divide | Remainder | Modulo if rhs == 0 => Err(Trouble::DivisionByZero),
            Divide => checked(lhs.checked_div(rhs)),
            Remainder | Modulo => Ok(Value::Int(lhs.wrapping_rem(rhs))),
            Same | Equal => Ok(Value::Bool(lhs == rhs)),
            NotSame | NotEqual => Ok(Value::Bool(lhs != rhs)),
            Less => Ok(Value::Bool(lhs < rhs)),
            LessEqual => Ok(Value::Bool(lhs <= rhs)),
            Greater => Ok(Value::Bool(lhs > rhs)),
            GreaterEqual => Ok(Value::Bool(lhs >= rhs)),
            _ => Err(Trouble::Stuck),
        }
    }

    fn on_other_numbers(self, lhs: Value, rhs: Value) -> Result<Value, Trouble> {
        Ok(match (lhs, rhs) {
            (Value::Int(lhs), Value::Int(rhs)) => Value::Int(match self {
                Self::Compare => lhs.cmp(&rhs) as i64,
                Self::And => lhs & rhs,
                Self::Or => lhs | rhs,
                Self::Xor => lhs ^ rhs,
                Self::ShiftLeft => lhs << (rhs & 63),
                Self::ShiftRight => lhs >> (rhs & 63),
                _ => return Err(Trouble::Stuck),
            }),
            (Value::Float(lhs), Value::Float(rhs)) => Value::Float(match self {
                Self::Operator(Operator::AddFloat) => lhs + rhs,
                Self::Operator(Operator::SubtractFloat) => lhs - rhs,
                Self::Operator(Operator::MultiplyFloat) => lhs * rhs,
                Self::Operator(Operator::DivideFloat) => lhs / rhs,
                Self::Power => lhs.powf(rhs),
                Self::Atan2 => lhs.atan2(rhs),
                Self::FloatRemainder => lhs % rhs,
                _ => return Err(Trouble::Stuck),
            }),
            _ => return Err(Trouble::Stuck),
        })
    }

    /// How many new characters the result takes.
    pub fn result_length(self, operands: [Value; 2], heap: &Heap) -> usize {
        match (self, operands) {
            (_, [Value::Str(first), Value::Str(second)]) => heap.cost_of_joining(first, second),
            (Self::Take, [Value::Str(text), Value::Int(index)]) => {
                index.clamp(0, text.length.into()) as usize
            }
            _ => 0,
        }
    }

    /// `Drop` shares its result with its operand, so a walk along a string is linear. `Take` copies, so a short
    /// piece does not keep a long string alive.
    pub fn apply(self, operands: [Value; 2], heap: &mut Heap) -> Result<Value, Trouble> {
        let (before, after) = match operands {
            [Value::Str(first), Value::Str(second)] => return Ok(heap.join(first, second)),
            [Value::Str(text), Value::Int(index)] => text.split(index).ok_or(OUTSIDE)?,
            [lhs, rhs] => return self.quickly(lhs, rhs),
        };
        match self {
            Self::Get => heap[after].first().copied().map(Value::Char).ok_or(OUTSIDE),
            Self::Take => Ok(heap.copy(before)),
            Self::Drop => Ok(Value::Str(after)),
            _ => Err(Trouble::Stuck),
        }
    }
}

const OUTSIDE: Trouble = Trouble::Invalid("the index is outside the string");
