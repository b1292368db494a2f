//! The infix operators. As in OCaml, the first characters of one decide how it binds.

use super::constructor::Head;

/// An operator on values of a fixed type. The others, such as `@` and `|>`, are functions of the prelude.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Modulo,
    Same,
    NotSame,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    Or,
    And,
    Concat,
    AddFloat,
    SubtractFloat,
    MultiplyFloat,
    DivideFloat,
}

/// How tightly an operator binds, from 1 up, and whether it associates to the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixity {
    pub level: u16,
    pub right: bool,
}

/// The name of the prelude's function behind `s.[i]`.
pub const INDEX: &str = "(.[])";

impl Operator {
    /// In the order of the variants.
    const ALL: [(Self, &str); 21] = [
        (Self::Add, "+"),
        (Self::Subtract, "-"),
        (Self::Multiply, "*"),
        (Self::Divide, "/"),
        (Self::Remainder, "%"),
        (Self::Modulo, "mod"),
        (Self::Same, "=="),
        (Self::NotSame, "!="),
        (Self::Less, "<"),
        (Self::LessEqual, "<="),
        (Self::Greater, ">"),
        (Self::GreaterEqual, ">="),
        (Self::Equal, "="),
        (Self::NotEqual, "<>"),
        (Self::Or, "||"),
        (Self::And, "&&"),
        (Self::Concat, "^"),
        (Self::AddFloat, "+."),
        (Self::SubtractFloat, "-."),
        (Self::MultiplyFloat, "*."),
        (Self::DivideFloat, "/."),
    ];

    pub const ORDER_HELP: &str = "`<`, `<=`, `>` and `>=` take integers unless an operand is known to be a float, \
        a character or a string; annotate one, or write `compare a b < 0`";

    pub fn spelled(text: &str) -> Option<Self> {
        let text = match text {
            "++" => "^",
            "≤" => "<=",
            "≥" => ">=",
            "≠" => "!=",
            "≡" => "==",
            _ => text,
        };
        Self::ALL.into_iter().find(|entry| entry.1 == text).map(|entry| entry.0)
    }

    pub fn spelling(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// For an operator of integer arithmetic, the one that does the same on floats.
    pub fn on_floats(self) -> Option<Self> {
        match self {
            Self::Add => Some(Self::AddFloat),
            Self::Subtract => Some(Self::SubtractFloat),
            Self::Multiply => Some(Self::MultiplyFloat),
            Self::Divide => Some(Self::DivideFloat),
            _ => None,
        }
    }

    /// Whether it is `<` or one of its kin. Their operands are `int` only if they are not known to be of another type.
    pub fn is_order(self) -> bool {
        matches!(self, Self::Less | Self::LessEqual | Self::Greater | Self::GreaterEqual)
    }

    /// The type of both operands, if it is not `⊤`, and that of the result.
    pub fn signature(self) -> (Option<Head>, Head) {
        use Operator::*;
        match self {
            Add | Subtract | Multiply | Divide | Remainder | Modulo => (Some(Head::Int), Head::Int),
            Same | NotSame | Less | LessEqual | Greater | GreaterEqual => (Some(Head::Int), Head::Bool),
            Equal | NotEqual => (None, Head::Bool),
            Or | And => (Some(Head::Bool), Head::Bool),
            Concat => (Some(Head::Str), Head::Str),
            AddFloat | SubtractFloat | MultiplyFloat | DivideFloat => (Some(Head::Float), Head::Float),
        }
    }
}

impl Fixity {
    pub const CONS: Self = Self { level: 5, right: true };
    pub const TIGHTEST: u16 = 8;

    pub fn of(operator: &str) -> Self {
        let (level, right) = match operator.as_bytes() {
            b"||" => (1, true),
            b"&&" | b"&" => (2, true),
            b"::" => return Self::CONS,
            [b'@' | b'^', ..] => (4, true),
            [b'+' | b'-', ..] => (6, false),
            [b'*', b'*', ..] | b"lsl" | b"lsr" | b"asr" => (Self::TIGHTEST, true),
            [b'*' | b'/' | b'%' | b'a'..=b'z', ..] => (7, false),
            _ => (3, false),
        };
        Self { level, right }
    }

    /// Whether an operand between this operator and a later one belongs to this.
    pub fn wins_over(self, later: Self) -> bool {
        self.level > later.level || (self.level == later.level && !self.right)
    }
}

pub fn is_symbol(c: char) -> bool {
    "!$%&*+-./:<=>?@^|~≤≥≠≡".contains(c)
}

/// The name that binds an operator: `(+)`, or `( * )` where that would open or close a comment.
pub fn name_of(operator: &str) -> String {
    if operator.starts_with('*') || operator.ends_with('*') {
        format!("( {operator} )")
    } else {
        format!("({operator})")
    }
}

/// The operator that such a name binds.
pub fn in_name(name: &str) -> Option<&str> {
    Some(name.strip_prefix('(')?.strip_suffix(')')?.trim())
}
