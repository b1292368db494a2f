//! The parser's state: the tree so far, and what decides how the next token is read.

use crate::syntax::diagnostic::{ErrorKind, Problem};
use crate::syntax::globals::Globals;
use crate::syntax::left_out::LeftOut;
use crate::syntax::literal::Literal;
use crate::syntax::names::{Name, Names};
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::source::{Span, Spanned};
use crate::syntax::term::{Term, TermId, Tree};
use crate::syntax::token::{Lexeme, Token, TokenSet};
use crate::syntax::window::in_column_one;
use crate::syntax::written::{Written, WrittenId};

pub struct Builder<'a> {
    pub text: &'a str,
    pub lexemes: &'a [Lexeme],
    pub names: &'a mut Names,
    pub tree: &'a mut Tree,
    pub globals: Globals<'a>,
    pub notes: &'a mut Notes,
    /// The prelude may define `List.map`.
    pub is_prelude: bool,
    pub context: Context,
    pub depth: usize,
}

/// What the parser finds besides the tree.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    pub failure: Option<Failure>,
    pub warnings: Vec<Problem>,
    pub if_function: Option<Problem>,
    /// The patterns that a top-level `let` defines, as far as it was read.
    pub defined: Vec<PatternId>,
    /// The token after the term that was read last.
    pub term_end: usize,
    /// The token after the last `fun`, `let` or `match` that was read.
    pub open_end: usize,
    /// Whether a decision looked at, or past, the last token.
    pub looked_past: bool,
    /// Whether any statement so far has defined an operator. Until then none is looked for.
    pub has_operators: bool,
    /// The soft keywords, keywords of OCaml and operators that the statement has bound around this point.
    pub taken_over: Vec<Name>,
    /// The capitalised words with no payload in the patterns being read, and whether those have a backquote.
    pub capitals: Vec<PatternId>,
    pub has_backquote: bool,
    /// For each open `match`, its latest arm that starts a line: the pattern's column and span.
    pub arms: Vec<Option<(usize, Span)>>,
}

/// What encloses the phrase being read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    /// Whether some token must still follow, so that a new line cannot end the statement.
    pub is_open: bool,
    /// Whether a comma parts fields, and so makes no tuple.
    pub in_braces: bool,
    /// Whether a `with` may start the arms of a `match`.
    pub is_matched: bool,
    /// Whether a `|` parts constructors, and so makes no join.
    pub in_constructor: bool,
    /// How many of the open matches are outside what encloses it.
    pub outer_matches: u32,
}

#[derive(Clone, Debug)]
pub enum Failure {
    Unexpected(Unexpected),
    /// The grammar matched at this token, but what it matched is not allowed.
    Invalid(usize, Box<Problem>),
}

/// The index of the token that does not fit, and the tokens that would have.
#[derive(Clone, Copy, Debug)]
pub struct Unexpected {
    pub at: usize,
    pub expected: TokenSet,
}

impl Notes {
    pub fn clear(&mut self) {
        (self.failure, self.term_end, self.looked_past, self.has_backquote) = (None, 0, false, false);
        self.warnings.clear();
        self.if_function = None;
        self.defined.clear();
        self.open_end = 0;
        self.taken_over.clear();
        self.capitals.clear();
        self.arms.clear();
    }
}

impl Failure {
    pub fn at(&self) -> usize {
        let (Self::Unexpected(Unexpected { at, .. }) | Self::Invalid(at, _)) = self;
        *at
    }
}

impl<'a> Builder<'a> {
    /// The token at an index, as the lexer gave it.
    #[inline]
    pub fn token(&self, at: usize) -> Token {
        self.lexemes.get(at).map_or(Token::End, |lexeme| lexeme.token)
    }

    /// As [`Self::token`], for a look further ahead than the parser may get.
    pub fn ahead(&mut self, at: usize) -> Token {
        self.notes.looked_past |= at >= self.lexemes.len();
        self.token(at)
    }

    /// The token at an index as a term reads it: a soft keyword that is bound is a name.
    #[inline]
    pub fn in_term(&self, at: usize) -> Token {
        match self.token(at) {
            Token::When | Token::As | Token::Of => Token::Name,
            token if token.is_soft() && self.is_bound(self.spelling(at)) => Token::Name,
            token => token,
        }
    }

    /// As [`Self::in_term`], for a token that could go on with a phrase that is whole already.
    /// If it starts the next statement instead, this is `End`.
    #[inline]
    pub fn continuation(&self, at: usize) -> Token {
        let token = self.in_term(at);
        let is_new = !self.context.is_open
            && self.lexemes.get(at).is_some_and(|&lexeme| in_column_one(self.text, lexeme))
            && token.may_begin_statement()
            && !matches!(token, Token::InfixWord | Token::EndWord);
        if is_new || (token == Token::Name && !self.context.is_open && self.starts_item(at)) {
            Token::End
        } else {
            token
        }
    }

    /// Whether a name is OCaml's keyword for an item that is left out, as `open` is in `let a = 1 open List`.
    #[inline]
    fn starts_item(&self, at: usize) -> bool {
        let word = self.spelling(at);
        LeftOut::starts_item(word) && self.token(at + 1).is_name() && !self.is_bound(word)
    }

    pub fn is_bound(&self, spelling: &str) -> bool {
        self.names
            .find(spelling)
            .is_some_and(|name| self.notes.taken_over.contains(&name) || self.globals.binds(name))
    }

    #[inline]
    pub fn spelling(&self, at: usize) -> &'a str {
        self.lexemes.get(at).map_or("", |lexeme| &self.text[lexeme.span.range()])
    }

    pub fn is_capitalised(&self, at: usize) -> bool {
        self.token(at) == Token::Name && self.spelling(at).starts_with(char::is_uppercase)
    }

    /// Whether a token is the `#{` of an exact record.
    #[inline]
    pub fn opens_exact(&self, at: usize) -> bool {
        self.spelling(at) == "#{"
    }

    /// Whether a token follows the one before it with no space between.
    #[inline]
    pub fn is_glued(&self, at: usize) -> bool {
        self.lexemes.get(at).is_some_and(|next| self.lexemes[at - 1].span.end == next.span.start)
    }

    /// Whether the two tokens from `at` on are a capitalised word and a dot, as in `List.`.
    #[inline]
    pub fn is_qualifier(&self, at: usize) -> bool {
        self.token(at + 1) == Token::Dot && self.is_capitalised(at)
    }

    /// The bytes that a range of tokens covers.
    #[inline]
    pub fn span(&self, tokens: std::ops::Range<usize>) -> Span {
        let covered = self.lexemes.get(tokens).unwrap_or_default();
        covered
            .first()
            .zip(covered.last())
            .map_or_else(Span::default, |(first, last)| first.span.to(last.span))
    }

    #[inline]
    pub fn term(&mut self, node: Term, span: Span) -> TermId {
        self.tree.terms.push(Spanned { node, span })
    }

    #[inline]
    pub fn pattern(&mut self, node: Pattern, span: Span) -> PatternId {
        self.tree.patterns.push(Spanned { node, span })
    }

    pub fn written(&mut self, node: Written, span: Span) -> WrittenId {
        self.tree.types.push(Spanned { node, span })
    }

    pub fn literal(&mut self, at: usize) -> Literal {
        Literal::read(self.token(at), self.spelling(at)).unwrap_or_else(|(within, message, remark)| {
            let start = self.lexemes[at].span.start;
            let span = Span { start: start + within.start, end: start + within.end };
            self.reject(self.problem(span, &message).fault(remark));
            Literal::Int(0)
        })
    }

    pub fn problem(&self, span: Span, message: &str) -> Box<Problem> {
        Problem::new(ErrorKind::Syntax, span.of(self.tree.source), message)
    }

    /// Refuses a use of a feature that rowsub leaves out.
    pub fn leave_out(&mut self, what: LeftOut, span: Span) {
        self.reject(what.problem(ErrorKind::Syntax, span.of(self.tree.source)));
    }

    pub fn reject(&mut self, problem: Box<Problem>) {
        let at = self.lexemes.partition_point(|lexeme| lexeme.span.end <= problem.place.span.start);
        self.notes.failure.get_or_insert(Failure::Invalid(at, problem));
    }
}
