//! Puts a parse failure into words: what was expected, which bracket is open, and the likely slip.

use super::diagnostic::{ErrorKind, MarkRole, Problem, listed, quote};
use super::lexer::is_unprintable;
use super::parser::Unexpected;
use super::source::{SourceId, Span};
use super::token::Token::{self, *};
use super::token::{Lexeme, TokenSet};

/// A failure among the tokens of its statement.
pub struct Context<'a> {
    pub text: &'a str,
    pub source: SourceId,
    pub lexemes: &'a [Lexeme],
    /// Where an empty statement stands.
    pub start: u32,
    pub failure: Unexpected,
}

impl Context<'_> {
    pub fn problem(&self) -> Box<Problem> {
        let (found, open) = (self.token(0), self.open_bracket());
        let span = self.lexemes.get(self.failure.at).map_or_else(|| self.end(), |lexeme| lexeme.span);
        let at = |span: Span, message: String| Problem::new(ErrorKind::Syntax, span.of(self.source), message);
        let expected = self.expected();
        let problem = match found {
            OpenComment => {
                let closer = if self.spelling(0).starts_with('(') { "*)" } else { "*/" };
                let opener = Span { start: span.start, end: span.start + 2 };
                return at(opener, "this comment is never closed".into())
                    .fault(format!("it needs a `{closer}`; comments nest"));
            }
            OpenStr => {
                return at(span, "this string is never closed".into())
                    .fault("it needs a `\"` before the end of the line")
                    .help(r"write a line break inside a string as `\n`".to_owned());
            }
            Stray => at(span, format!("unexpected character {}", self.found()))
                .fault(format!("expected {expected}")),
            End => at(span, format!("expected {expected}, but the statement ends"))
                .fault(format!("expected {expected} after this")),
            _ if found.is_closer() && open.is_none() && self.failure.expected.contains(End) => {
                at(span, format!("unmatched {}", self.found())).fault("nothing is open here")
            }
            _ => at(span, format!("expected {expected}, found {}", self.found())).fault("unexpected here"),
        };
        let problem = match open.filter(|_| found == End || found.is_closer()) {
            Some(open) if open.token.closer() != Some(found) => {
                let message = format!("this `{}` is unclosed", &self.text[open.span.range()]);
                problem.mark(MarkRole::Origin, open.span.of(self.source), message)
            }
            _ => problem,
        };
        problem.help(self.hint())
    }

    /// The last token stands for the end: a report needs something to point at.
    fn end(&self) -> Span {
        self.lexemes.last().map_or(Span { start: self.start, end: self.start }, |last| last.span)
    }

    fn lexeme(&self, offset: isize) -> Option<&Lexeme> {
        self.lexemes.get(self.failure.at.checked_add_signed(offset)?)
    }

    /// The token `offset` places from the failure.
    fn token(&self, offset: isize) -> Token {
        self.lexeme(offset).map_or(End, |lexeme| lexeme.token)
    }

    fn spelling(&self, offset: isize) -> &str {
        self.lexeme(offset).map_or("", |lexeme| &self.text[lexeme.span.range()])
    }

    fn found(&self) -> String {
        match self.spelling(0).chars().next() {
            Some(c) if is_unprintable(c) => format!("U+{:04X}", u32::from(c)),
            Some('`') if self.token(0) == Stray => "` (a backquote)".into(),
            _ => quote(self.spelling(0)),
        }
    }

    fn before(&self) -> &[Lexeme] {
        &self.lexemes[..self.failure.at.min(self.lexemes.len())]
    }

    fn open_bracket(&self) -> Option<Lexeme> {
        let mut closed = 0usize;
        self.before().iter().rev().copied().find(|lexeme| {
            let opens = lexeme.token.closer().is_some();
            let found = opens && closed == 0;
            closed = (closed + usize::from(lexeme.token.is_closer())).saturating_sub(usize::from(opens));
            found
        })
    }

    /// Names what must come. After a whole term more of it may always follow, which goes unsaid.
    fn expected(&self) -> String {
        let wants = |token| self.failure.expected.contains(token);
        if wants(If) {
            return "a term".into();
        } else if wants(Top) {
            return "a type".into();
        }
        let after_term = wants(Plus) || wants(Vee);
        let starts = [
            (wants(Word), "a label"),
            (wants(Tag) && !wants(Int), "a tag such as `A"),
            (wants(Name) && !wants(Word) && !wants(Int), if wants(Arrow) { "a parameter" } else { "a name" }),
            (wants(TypeVar), "a type variable"),
            (wants(LBrace) && !wants(LParen), "`{`"),
            (wants(Arrow), "`->`"),
            (wants(Colon) && !wants(Equals), "`:`"),
            (wants(With), "`with`"),
        ];
        const FOLLOWERS: [(Token, &str); 9] = [
            (Equals, "`=`"),
            (Then, "`then`"),
            (Else, "`else`"),
            (In, "`in`"),
            (Semi, "`;`"),
            (RParen, "`)`"),
            (RBrace, "`}`"),
            (RBracket, "`]`"),
            (End, "the end of the statement"),
        ];
        let starts = starts.into_iter().filter(|&(wanted, _)| wanted && !after_term).map(|(_, words)| words);
        let followers =
            FOLLOWERS.into_iter().filter(|&(token, _)| wants(token) && !(token == In && wants(End)));
        let words: Vec<_> = starts.chain(followers.map(|(_, words)| words)).map(str::to_owned).collect();
        match () {
            () if !words.is_empty() => listed(&words, "or"),
            () if wants(With) => "`with`".into(),
            () if wants(EqEq) => "`==`".into(),
            () if wants(LessEq) => "`<=`".into(),
            () => "the end of the statement".into(),
        }
    }

    fn hint(&self) -> Option<String> {
        let wants = |token| self.failure.expected.contains(token);
        let after_term = wants(Plus);
        let in_braces = self.open_bracket().is_some_and(|open| open.token == LBrace);
        let has = |token| self.before().iter().any(|lexeme| lexeme.token == token);
        let (previous, found) = (self.token(-1), self.token(0));
        let first = self.lexemes.first().map_or("", |first| &self.text[first.span.range()]);
        let word = self.spelling(-1);
        const FIELD_START: TokenSet = TokenSet::of(&[LBrace, Semi, Comma]);
        Some(match (previous, found, self.token(1)) {
            (_, Stray, _) => return self.stray_hint(),
            (Name | Word, Colon, _) if in_braces && wants(Equals) => {
                format!("a record gives its fields with `=`, as in `{{{word} = 1}}`; `:` is for types")
            }
            (Name | Word, Equals, _) if in_braces && wants(Colon) => {
                format!("a record type gives its fields with `:`, as in `{{{word}: int}}`")
            }
            (Name, With, _) if in_braces && self.token(-2) == LBrace => {
                format!("the record comes before the braces: `{word} with {{label = value}}`")
            }
            (With, Name | Word, Equals) => {
                format!("the new fields need braces: `with {{{} = …}}`", self.spelling(0))
            }
            (Without, LBrace, _) => "`without` takes one bare label: `r without x without y`".into(),
            (_, Equals, Greater) => "write the arrow as `->`, not `=>`".into(),
            (_, Equals, _) if wants(Arrow) && wants(Name) => "a function is written `fun x -> body`".into(),
            (RBrace | Name | Word, Dot, _) if after_term => {
                "selection binds tighter than `with`; add parentheses: `(r with {y = 1}).y`".into()
            }
            (Dot, Int, _) if self.token(-2) == Int => "numbers are integers; there are no fractions".into(),
            (Name, Equals, _) if in_braces && after_term && !FIELD_START.contains(self.token(-2)) => {
                format!("is a `;` missing before `{word}`?")
            }
            (_, Equals, _) if after_term && wants(End) && !has(Let) && !has(Arrow) => {
                "a definition starts with `let`; to compare integers, write `==`".into()
            }
            (_, Equals, _) if after_term => "to compare integers, write `==`".into(),
            (_, Arrow, _)
                if matches!(first, "fn" | "function" | "lambda" | "func") || !has(Fun) && !has(Match) =>
            {
                "a function is written `fun x -> body`".into()
            }
            (_, Colon, _) if wants(RParen) && !after_term && !wants(Vee) => {
                "annotate the whole function: `(fun x -> x : int -> int)`".into()
            }
            (_, Colon, _) if after_term => "an annotation needs parentheses: `(term : type)`".into(),
            (_, Comma, _) if after_term => {
                "there are no tuples: write `f x y`, or a record `{first = x; second = y}`".into()
            }
            (_, Semi, _) if wants(End) => "a statement ends with `;;` or with its line".into(),
            (_, LBracket, _) if wants(LParen) && !wants(Top) => {
                "there are no list literals; build lists from tags: `Cons {head = 1; tail = `Nil}".into()
            }
            (_, Fun | Lambda | If | Match, _) if after_term => {
                "as an argument, this needs parentheses".into()
            }
            (Tag, Tag | Int | Str | True | False, _) | (Bar | With, Int | Str | True | False, _) => {
                "an arm matches one tag and names its payload: | `A x -> …".into()
            }
            (Name, Name, _) if wants(Arrow) && !wants(Name) => {
                format!("a tag starts with a backquote: `{word}")
            }
            _ if found.is_keyword() && wants(Name) && !after_term && !wants(If) && !wants(Arrow) => {
                format!("{} is a keyword, so it cannot be a name", self.found())
            }
            _ if wants(Else) => "every `if` needs an `else`".into(),
            _ if wants(In) && !wants(End) => "a `let` inside a term needs `in` and a body".into(),
            _ => return None,
        })
    }

    fn stray_hint(&self) -> Option<String> {
        let hint = match self.spelling(0).chars().next()? {
            '“' | '”' | '„' => "this is a curly quote; strings take straight ones: \"text\"",
            '‘' | '’' => {
                "this is a curly quote; a type variable takes a straight one, 'a, and a tag a backquote, `A"
            }
            '\'' => "strings take double quotes: \"text\"",
            '`' => "a tag is a backquote and then a word, with no space: `A",
            '#' => "a comment starts with `//`",
            '!' | '¬' => "write `not`, or `!=` to compare",
            '−' | '–' | '—' => "this is a typographic dash; write `-`",
            '⇒' | '⟶' | '↦' => "write the arrow as `->`",
            '…' => {
                "`…` marks a part that was left out of a shortened type or value; write that part in full"
            }
            _ => return None,
        };
        Some(hint.to_owned())
    }
}
