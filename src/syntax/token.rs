//! The kinds of token, and sets of them.

use super::source::Span;

/// A token's kind. Its text, where that matters, is read through its [`Lexeme`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Name,
    /// A keyword standing where only a label can.
    Word,
    Int,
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
    Lambda,
    Arrow,
    Dot,
    Comma,
    Semi,
    SemiSemi,
    Colon,
    Equals,
    Bar,
    LParen,
    RParen,
    LBrace,
    RBrace,
    LBracket,
    RBracket,
    Plus,
    Minus,
    Star,
    Slash,
    Percent,
    Caret,
    Less,
    LessEq,
    Greater,
    GreaterEq,
    EqEq,
    NotEq,
    AndAnd,
    OrOr,
    Vee,
    Wedge,
    Top,
    Bottom,
    Comment,
    OpenComment,
    OpenStr,
    Stray,
    End,
}

/// A token where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
}

/// A set of token kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TokenSet(u64);

pub const KEYWORDS: [(&str, Token); 13] = [
    ("let", Token::Let),
    ("rec", Token::Rec),
    ("and", Token::And),
    ("in", Token::In),
    ("fun", Token::Fun),
    ("if", Token::If),
    ("then", Token::Then),
    ("else", Token::Else),
    ("match", Token::Match),
    ("with", Token::With),
    ("without", Token::Without),
    ("true", Token::True),
    ("false", Token::False),
];

impl Token {
    pub fn is_keyword(self) -> bool {
        (Self::Let as u8..=Self::False as u8).contains(&(self as u8))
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

    pub fn begins_statement(self) -> bool {
        use Token::*;
        const SET: TokenSet = TokenSet::of(&[
            Name, Int, Str, Tag, True, False, LParen, LBrace, Let, Fun, Lambda, If, Match, Minus,
        ]);
        // Text that is no token starts a statement of its own, so that it spoils no other.
        SET.contains(self) || matches!(self, Stray | OpenStr | OpenComment)
    }

    /// Whether a term or a type can stop after this token.
    pub fn can_end(self) -> bool {
        use Token::*;
        const SET: TokenSet = TokenSet::of(&[
            Name, Word, Int, Str, Tag, True, False, RParen, RBrace, RBracket, TypeVar, FieldVar, Top, Bottom,
        ]);
        SET.contains(self)
    }
}

impl TokenSet {
    pub const fn of(tokens: &[Token]) -> Self {
        match tokens {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u8 | Self::of(rest).0),
        }
    }

    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn contains(self, token: Token) -> bool {
        self.0 & 1 << token as u8 != 0
    }
}
