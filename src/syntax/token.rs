//! The kinds of token, and sets of them.

use super::source::Span;

/// A token's kind. Its text, where that matters, is read through its [`Lexeme`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Name,
    Int,
    Float,
    Char,
    Str,
    Tag,
    TypeVar,
    FieldVar,
    Let,
    Rec,
    And,
    In,
    Fun,
    If,
    Then,
    Else,
    Match,
    With,
    Without,
    True,
    False,
    // These are keywords only where no binding of that name is in scope.
    Function,
    When,
    As,
    Of,
    Type,
    Exception,
    Begin,
    EndWord,
    Assert,
    /// `mod`, `land` and their kin.
    InfixWord,
    Lambda,
    Arrow,
    Dot,
    Comma,
    Semi,
    SemiSemi,
    Colon,
    Cons,
    Equals,
    Bar,
    /// A `?` by itself, and not the start of an operator such as `?-`.
    Question,
    LParen,
    RParen,
    LBrace,
    RBrace,
    LBracket,
    RBracket,
    Minus,
    MinusDot,
    Star,
    LessEq,
    EqEq,
    /// An infix operator that the grammar has no other use for.
    Operator,
    Vee,
    Wedge,
    Top,
    Bottom,
    Comment,
    OpenComment,
    OpenStr,
    Stray,
    End,
    // No text is one of these. They stand for what the parser expected.
    AnyTerm,
    AnyPattern,
    AnyType,
    AnyLabel,
}

/// A token where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
}

/// A set of token kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TokenSet(u128);

macro_rules! keywords {
    ($($word:literal $token:ident)*) => {
        pub const KEYWORDS: &[&str] = &[$($word),*];

        #[inline]
        pub fn word(text: &str) -> Token {
            match text {
                $($word => Token::$token,)*
                _ => Token::Name,
            }
        }
    };
}

keywords! {
    "let" Let  "rec" Rec  "and" And  "in" In  "fun" Fun  "if" If  "then" Then  "else" Else  "match" Match
    "with" With  "without" Without  "true" True  "false" False
    "function" Function  "when" When  "as" As  "of" Of  "type" Type  "exception" Exception  "begin" Begin
    "end" EndWord  "assert" Assert  "mod" InfixWord  "land" InfixWord  "lor" InfixWord  "lxor" InfixWord
    "lsl" InfixWord  "lsr" InfixWord  "asr" InfixWord
}

impl Token {
    pub fn is_keyword(self) -> bool {
        (Self::Let as u8..=Self::False as u8).contains(&(self as u8))
    }

    /// Whether it is a keyword that a binding can take over.
    #[inline]
    pub fn is_soft(self) -> bool {
        (Self::Function as u8..=Self::InfixWord as u8).contains(&(self as u8))
    }

    /// Whether a pattern can bind it.
    pub fn is_name(self) -> bool {
        self == Self::Name || self.is_soft()
    }

    pub fn is_word(self) -> bool {
        self.is_name() || self.is_keyword()
    }

    pub fn closer(self) -> Option<Self> {
        match self {
            Self::LParen => Some(Self::RParen),
            Self::LBrace => Some(Self::RBrace),
            Self::LBracket => Some(Self::RBracket),
            _ => None,
        }
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Self::RParen | Self::RBrace | Self::RBracket)
    }

    pub fn is_literal(self) -> bool {
        matches!(self, Self::Int | Self::Float | Self::Char | Self::Str | Self::True | Self::False)
    }

    /// Whether an argument of a call can start with it.
    #[inline]
    pub fn is_argument(self) -> bool {
        use Token::*;
        const { TokenSet::of(&[Name, Tag, LParen, LBrace, LBracket, Begin]) }.contains(self)
            || self.is_literal()
    }

    /// A soft keyword may, as it may be a name.
    pub fn may_begin_statement(self) -> bool {
        use Token::*;
        const SET: TokenSet =
            TokenSet::of(&[Tag, LParen, LBrace, LBracket, Let, Fun, Lambda, If, Match, Minus, MinusDot]);
        // Text that is no token starts a statement of its own, so that it spoils no other.
        SET.contains(self)
            || self.is_name()
            || self.is_literal()
            || matches!(self, Stray | OpenStr | OpenComment)
    }

    /// Whether no `let` can follow it in one statement.
    pub fn ends_phrase(self) -> bool {
        use Token::*;
        const SET: TokenSet =
            TokenSet::of(&[Name, Tag, RParen, RBrace, RBracket, TypeVar, FieldVar, Top, Bottom]);
        SET.contains(self) || self.is_literal()
    }
}

impl TokenSet {
    pub const fn of(tokens: &[Token]) -> Self {
        match tokens {
            [] => Self(0),
            [first, rest @ ..] => Self(Self::one(*first).0 | Self::of(rest).0),
        }
    }

    pub const fn one(token: Token) -> Self {
        Self(1 << token as u8)
    }

    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn contains(self, token: Token) -> bool {
        self.0 & 1 << token as u8 != 0
    }
}
