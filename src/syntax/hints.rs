//! Puts a parse failure into words: what was expected, which bracket is open, and the likely slip.

use super::delimited::quoted_string_id;
use super::diagnostic::{Advice, ErrorKind, MarkRole, Problem, listed, quote};
use super::lexer::is_unprintable;
use super::parser::Unexpected;
use super::source::{SourceId, Span};
use super::token::Lexeme;
use super::token::Token::{self, *};

/// A failure among the tokens of its statement.
pub struct Slip<'a> {
    pub text: &'a str,
    pub source: SourceId,
    pub lexemes: &'a [Lexeme],
    /// Where an empty statement stands.
    pub start: u32,
    pub failure: Unexpected,
    /// Whether a whole term stands just before it.
    pub after_term: bool,
    pub is_bound: &'a dyn Fn(&str) -> bool,
}

impl Slip<'_> {
    pub fn problem(&self) -> Box<Problem> {
        let (found, open, span) = (self.token(0), self.open_bracket(), self.span());
        if let Some(problem) = self.left_out().filter(|_| !matches!(found, OpenStr | OpenComment)) {
            return problem;
        }
        let at = |span: Span, message: String| Problem::new(ErrorKind::Syntax, span.of(self.source), message);
        let expected = self.expected();
        let problem = match found {
            OpenComment if self.spelling(0).starts_with('[') => {
                return at(Span { end: span.start + 2, ..span }, "this attribute is never closed".into())
                    .fault("it needs a `]`");
            }
            OpenComment => {
                let closer = if self.spelling(0).starts_with('(') { "*)" } else { "*/" };
                let opener = Span { start: span.start, end: span.start + 2 };
                return at(opener, "this comment is never closed".into())
                    .fault(format!("it needs a `{closer}`; comments nest"));
            }
            OpenStr => {
                let closer = quoted_string_id(self.spelling(0)).map_or("\"".into(), |id| format!("|{id}}}"));
                return at(span, "this string is never closed".into())
                    .fault(format!("it needs a `{closer}`"));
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
        let problem = match self.end_of_open_let() {
            Some(last) => problem.mark(MarkRole::Origin, last.of(self.source), "is `in` missing after this?"),
            None => problem,
        };
        problem.advise(self.hint())
    }

    /// Where the failure is. The last token stands for the end, as a report needs something to point at.
    pub fn span(&self) -> Span {
        self.lexeme(0)
            .or(self.lexemes.last())
            .map_or(Span { start: self.start, end: self.start }, |own| own.span)
    }

    pub fn lexeme(&self, offset: isize) -> Option<&Lexeme> {
        self.lexemes.get(self.failure.at.checked_add_signed(offset)?)
    }

    /// The token `offset` places from the failure.
    pub fn token(&self, offset: isize) -> Token {
        self.lexeme(offset).map_or(End, |lexeme| lexeme.token)
    }

    pub fn spelling(&self, offset: isize) -> &str {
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

    pub fn open_bracket(&self) -> Option<Lexeme> {
        let mut closed = 0usize;
        self.before().iter().rev().copied().find(|lexeme| {
            let opens = lexeme.token.closer().is_some();
            let found = opens && closed == 0;
            closed = (closed + usize::from(lexeme.token.is_closer())).saturating_sub(usize::from(opens));
            found
        })
    }

    /// If a `let` lacks its `in`: the last token of its definition, going by indentation. The next line that is indented no
    /// further than the `let` has been read as more of the definition, and is most likely the body.
    fn end_of_open_let(&self) -> Option<Span> {
        let (before, mut closed) =
            (Some(self.before()).filter(|_| self.failure.expected.contains(In))?, 0usize);
        let open = before.iter().rposition(|own| {
            let is_open = own.token == Let && closed == 0;
            closed = (closed + usize::from(own.token == In)).saturating_sub(usize::from(own.token == Let));
            is_open
        })?;
        let indentation = |pair: &[Lexeme]| {
            let gap = &self.text[pair[0].span.end as usize..pair[1].span.start as usize];
            gap.rsplit_once('\n').map(|(_, last_line)| last_line.len())
        };
        let own = indentation(before.get(open.checked_sub(1)?..=open)?)?;
        // The body may begin with the very token that could not be read.
        let mut pairs = self.lexemes[open..self.lexemes.len().min(before.len() + 1)].windows(2);
        pairs.find(|pair| indentation(pair).is_some_and(|next| next <= own)).map(|pair| pair[0].span)
    }

    /// Names what must come. After a whole term more of it may always follow, which goes unsaid.
    fn expected(&self) -> String {
        const WORDS: [(Token, &str); 21] = [
            (AnyTerm, "a term"),
            (AnyType, "a type"),
            (AnyPattern, "a pattern"),
            (AnyLabel, "a label"),
            (Name, "a name"),
            (Tag, "a tag such as `A"),
            (TypeVar, "a type variable"),
            (Arrow, "`->`"),
            (With, "`with`"),
            (Equals, "`=`"),
            (Then, "`then`"),
            (Else, "`else`"),
            (In, "`in`"),
            (EndWord, "`end`"),
            (Semi, "`;`"),
            (RParen, "`)`"),
            (RBrace, "`}`"),
            (RBracket, "`]`"),
            (EqEq, "`==`"),
            (LessEq, "`<=`"),
            (End, "the end of the statement"),
        ];
        let wants = |token| self.failure.expected.contains(token);
        let after_type = wants(Arrow)
            && (wants(RParen)
                || wants(RBrace)
                || wants(RBracket)
                || wants(Equals)
                || wants(EqEq)
                || wants(LessEq));
        let words = WORDS.into_iter().filter(|&(token, _)| wants(token) && !(token == Arrow && after_type));
        let words: Vec<String> = words.map(|(_, words)| words.to_owned()).collect();
        if words.is_empty() { "`:`".into() } else { listed(&words, "or") }
    }

    /// Help that proposes other text for so many tokens, from the one at the failure on.
    fn instead(&self, help: impl Into<String>, tokens: isize, replacement: &str) -> Option<Advice> {
        let span = self.lexeme(0)?.span.to(self.lexeme(tokens - 1)?.span);
        Some(Advice::new(help).edit(span.of(self.source), replacement))
    }

    fn hint(&self) -> Option<Advice> {
        let (wants, after_term) = (|token| self.failure.expected.contains(token), self.after_term);
        let in_braces = self.open_bracket().is_some_and(|open| open.token == LBrace);
        let has = |token| self.before().iter().any(|lexeme| lexeme.token == token);
        let (previous, found, word) = (self.token(-1), self.token(0), self.spelling(-1));
        Some(Advice::new(match (previous, found, self.token(1)) {
            _ if self.lacks_space_after_default() => {
                return self.instead("a default needs a space after the `?`", 1, &self.spelling(0).replacen('?', "? ", 1));
            }
            (Dot, Question, next) if next.is_word() => {
                return self.instead("`.?` takes its label with no space", 2, &format!("?{}", self.spelling(1)));
            }
            _ if in_braces && (-4..=0).any(|at| self.token(at) == Dot && self.token(at + 1) == Dot && matches!(self.token(at - 1), LBrace | Semi | Comma)) => {
                "`..rest` has two dots, and comes last in a record pattern: `fun {x; ..rest} -> …`. To add fields to a record, write `r with {x = 1}`".into()
            }
            _ if in_braces && self.spelling(0) == "?" => {
                "a record gives a field with `=`. A default belongs in a pattern, `fun {port ? 80} -> …`, and an optional field in a type is `port: maybe int`".into()
            }
            (_, Stray, _) => return self.stray_hint(),
            (_, Equals, _) if in_braces && wants(With) && self.token(-2) == Dot => {
                "a path such as `a.b` goes only after `with`; in a new record write `{a = {b = …}}`".into()
            }
            (_, Colon, _) if in_braces && matches!(self.token(-2), LBrace | Semi | Comma) => {
                let help =
                    format!("a record gives its fields with `=`, as in `{{{word} = 1}}`; `:` is for types");
                return self.instead(help, 1, "=");
            }
            (_, Equals, _) if in_braces && wants(Colon) => {
                return self.instead(
                    format!("a record type gives its fields with `:`, as in `{{{word}: int}}`"),
                    1,
                    ":",
                );
            }
            (_, With, Name) if self.token(2) == Equals => {
                format!("the new fields need braces: `with {{{} = …}}`", self.spelling(1))
            }
            (Without, LBrace, _) => "`without` takes one bare label: `r without x without y`".into(),
            (_, Equals, _) if self.spelling(1) == ">" => {
                return self.instead("write the arrow as `->`, not `=>`", 2, "->");
            }
            (_, Equals, _) if wants(Arrow) && (has(Fun) || has(Lambda)) => {
                return self.instead("a function is written `fun x -> body`", 1, "->");
            }
            (_, Dot, _) if after_term => {
                "selection binds tighter than `with`; add parentheses: `(r with {y = 1}).y`".into()
            }
            (_, Arrow, _) if !has(Fun) && !has(Match) && !has(Function) => {
                "a function is written `fun x -> body`".into()
            }
            (_, Arrow, _) if after_term && (has(Match) || has(Function)) => {
                "is a `|` missing before this arm?".into()
            }
            (_, Colon, _) if after_term && self.failure.at == 1 => {
                "to state a name's type, write `:assume name : type` or `(name : type)`".into()
            }
            (_, Colon, _) if after_term => "an annotation needs parentheses: `(term : type)`".into(),
            (_, Semi, _) if wants(End) => {
                return self.instead("a statement ends with `;;` or with its line", 1, ";;");
            }
            (_, And, _) if wants(Then) || (wants(Arrow) && after_term) => {
                return self.instead("`and` joins definitions; two tests are joined by `&&`", 1, "&&");
            }
            (_, Fun | Lambda | If | Match | Function, _)
                if after_term && self.end_of_open_let().is_none() =>
            {
                "as an argument, this needs parentheses".into()
            }
            (_, Cons, _) if wants(Arrow) || wants(Equals) => {
                "as a parameter, this pattern needs parentheses: `(x :: rest)`".into()
            }
            _ if found.is_keyword()
                && (wants(Name) || wants(AnyPattern))
                && !matches!(previous, Bar | With) =>
            {
                format!("{} is a keyword, so it cannot be a name", self.found())
            }
            _ if wants(In) => {
                let help = Advice::new("a `let` inside a term needs `in` and a body");
                return Some(help.edit(
                    self.end_of_open_let().map(|own| Span { start: own.end, ..own }.of(self.source)),
                    " in",
                ));
            }
            _ if wants(Arrow) && previous.is_name() && self.token(-2).is_name()
                || wants(Arrow) && previous == Name && found == Name =>
            {
                "a tag starts with a capital, and takes one payload: `Pair (a, b)`".into()
            }
            _ => return None,
        }))
    }

    /// Whether the failure is at the `?y` of `r.x ?y` or of `{x ?y}`.
    pub fn lacks_space_after_default(&self) -> bool {
        self.token(0) == FieldVar
            && self.token(1) != Colon
            && self.token(-1).is_word()
            && matches!(self.token(-2), Dot | LBrace | Semi | Comma)
            && !self.spelling(-3).starts_with(char::is_uppercase)
    }

    fn stray_hint(&self) -> Option<Advice> {
        let (help, replacement) = match self.spelling(0).chars().next()? {
            '“' | '”' | '„' => ("this is a curly quote; strings take straight ones: \"text\"", None),
            '‘' | '’' => (
                "this is a curly quote; a type variable takes a straight one, 'a, and a tag a backquote, `A",
                None,
            ),
            '\'' => ("a character is one letter in quotes, 'a'; strings take double quotes: \"text\"", None),
            '`' => ("a tag is a backquote and then a word, with no space: `A", None),
            '#' => ("a comment starts with `//`", Some("//")),
            '!' | '¬' => ("write `not`, or `!=` to compare", Some("not ")),
            '−' | '–' | '—' => ("this is a typographic dash; write `-`", Some("-")),
            '⇒' | '⟶' | '↦' => ("write the arrow as `->`", Some("->")),
            '…' => (
                "`…` marks a part that was left out of a shortened type or value; write that part in full",
                None,
            ),
            _ => return None,
        };
        replacement.map_or(Some(Advice::new(help)), |replacement| self.instead(help, 1, replacement))
    }
}
