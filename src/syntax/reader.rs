//! Reads a source one statement at a time, and recovers at the next one after an error.

use super::diagnostic::{Fallible, Problem};
use super::hints::Context;
use super::lexer::Lexer;
use super::names::{Name, Names};
use super::parser::{Builder, Failure};
use super::scope::Scope;
use super::source::{Place, Source, SourceId, Sources, Span};
pub use super::split::Layout;
use super::split::Splitter;
use super::term::{Form, Statement, Tree};
use super::token::{Lexeme, Token};
use super::written::{WrittenId, WrittenTypes};
use crate::base::arena::Arena;
use crate::base::limits::Limit;

/// The session's texts and names, and the buffers that parsing reuses.
#[derive(Debug, Default)]
pub struct Reader {
    pub sources: Sources,
    pub names: Names,
    splitter: Splitter,
    scope: Scope,
    /// The one source that holds whatever is being typed in.
    draft: Option<SourceId>,
}

/// How far a source has been read.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    pub source: SourceId,
    pub at: usize,
    layout: Layout,
    /// Tokens that error recovery has handed back, to be read again.
    rescanned: usize,
}

/// Which of the two kinds of statement a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// A `let` or a term.
    Program,
    /// What follows `:assume`.
    Assumption,
}

/// What stands next in a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    Statement,
    /// The span is the command's name, without the colon.
    Command(Span),
    End,
}

/// A statement that could not be read.
#[derive(Debug)]
pub struct Unreadable {
    pub problem: Box<Problem>,
    /// Whether more text could have completed it.
    pub incomplete: bool,
    /// The names that it was meant to define.
    pub names: Vec<Name>,
}

/// Two written types, for `:sub` and `:equiv`.
#[derive(Debug)]
pub struct Comparison {
    pub tree: Tree,
    pub sides: (WrittenId, WrittenId),
}

impl Cursor {
    pub fn new(source: SourceId, layout: Layout) -> Self {
        Self { source, at: 0, layout, rescanned: 0 }
    }
}

impl Reader {
    pub fn text(&self, place: Place) -> &str {
        self.sources[place.source].slice(place.span)
    }

    /// A cursor on a text that is not to be kept: the next draft replaces it.
    pub fn draft(&mut self, text: &str) -> Cursor {
        let draft = *self.draft.get_or_insert_with(|| self.sources.push(Source::new("", String::new())));
        self.sources[draft] = Source::new("input", text.into());
        Cursor::new(draft, Layout::File)
    }

    /// Moves to the next statement or command; for a command, past its name.
    pub fn advance(&self, cursor: &mut Cursor) -> Next {
        let text = self.sources[cursor.source].text();
        let mut lexer = Lexer::new(text, cursor.at);
        let first =
            std::iter::repeat_with(|| lexer.significant()).find(|lexeme| lexeme.token != Token::SemiSemi);
        let Some(Lexeme { token, span }) = first else { return Next::End };
        cursor.at = span.start as usize;
        match token {
            Token::End => Next::End,
            Token::Colon => {
                let rest = &text[span.end as usize..];
                let length = rest.find(|c: char| !c.is_alphanumeric() && c != '?').unwrap_or(rest.len());
                cursor.at = span.end as usize + length;
                Next::Command(Span::new(span.end as usize..cursor.at))
            }
            _ => Next::Statement,
        }
    }

    /// The rest of the cursor's line, trimmed: the argument of a command that takes no source.
    pub fn rest_of_line(&self, cursor: &mut Cursor) -> &str {
        let line = self.next_line(cursor).unwrap_or_default();
        self.skip_line(cursor);
        line.trim().trim_end_matches(";;").trim_end()
    }

    /// What is left of the cursor's line; none at the end of the source.
    pub fn next_line(&self, cursor: &Cursor) -> Option<&str> {
        self.sources[cursor.source].text()[cursor.at..].lines().next()
    }

    pub fn skip_line(&self, cursor: &mut Cursor) {
        cursor.at +=
            self.sources[cursor.source].text()[cursor.at..].split_inclusive('\n').next().map_or(0, str::len);
    }

    /// The next word on the cursor's line, which quotes may hold together, and the cursor after it.
    pub fn next_word(&self, cursor: Cursor) -> Option<(&str, Cursor)> {
        let line = self.next_line(&cursor)?;
        let rest = line.trim_start();
        let quoted = rest.strip_prefix('"').and_then(|inside| inside.find('"')).map(|end| end + 2);
        let length = quoted.or(rest.find(char::is_whitespace)).unwrap_or(rest.len());
        (length > 0)
            .then(|| (&rest[..length], Cursor { at: cursor.at + line.len() - rest.len() + length, ..cursor }))
    }

    /// Whether the statement read last ran to the end of the text, so that more text could continue it.
    pub fn ran_to_end(&self) -> bool {
        self.splitter.stop.is_none_or(|stop| stop.token == Token::End)
    }

    pub fn statement(&mut self, cursor: &mut Cursor) -> Result<Statement, Unreadable> {
        let (form, tree) = self.parse(cursor, |builder, tokens| builder.statement(tokens))?;
        self.finish(form, tree)
    }

    pub fn assumption(&mut self, cursor: &mut Cursor) -> Result<Statement, Unreadable> {
        let (form, tree) = self.parse(cursor, |builder, tokens| builder.assumption(tokens))?;
        self.finish(form, tree)
    }

    pub fn comparison(&mut self, cursor: &mut Cursor, between: Token) -> Result<Comparison, Unreadable> {
        let (sides, tree) = self.parse(cursor, |builder, tokens| builder.comparison(tokens, between))?;
        Ok(Comparison { tree, sides })
    }

    /// Parses again a statement that was read before. Sessions keep places, not trees.
    pub fn reread(&mut self, place: Place, grammar: Grammar) -> Fallible<Statement> {
        let text = &self.sources[place.source].text()[..place.span.end as usize];
        self.splitter.split(text, place.span.start as usize, Layout::File);
        let mut tree = self.empty_tree(place.source);
        let builder = Builder::new(
            text_of(&self.sources, place.source),
            &self.splitter.lexemes,
            &mut self.names,
            &mut tree,
        );
        let tokens = &self.splitter.tokens;
        let form = match grammar {
            Grammar::Program => builder.statement(tokens),
            Grammar::Assumption => builder.assumption(tokens),
        };
        let form = form.map_err(|failure| self.describe(failure, place.source, place.span.start).1)?;
        self.finish(form, tree).map_err(|unreadable| unreadable.problem)
    }

    fn empty_tree(&self, source: SourceId) -> Tree {
        let tokens = self.splitter.tokens.len();
        let (terms, patterns) = (Arena::with_capacity(tokens), Arena::with_capacity(tokens.min(8)));
        Tree { source, terms, patterns, types: WrittenTypes::default() }
    }

    fn parse<T>(
        &mut self,
        cursor: &mut Cursor,
        grammar: impl for<'a> FnOnce(Builder<'a>, &'a [Token]) -> Result<T, Failure>,
    ) -> Result<(T, Tree), Unreadable> {
        let (text, start) = (text_of(&self.sources, cursor.source), cursor.at);
        let layout = if cursor.rescanned > 4_000_000 { Layout::Eager } else { cursor.layout };
        self.splitter.split(text, start, layout);
        cursor.at = match self.splitter.stop {
            Some(Lexeme { token: Token::SemiSemi, span }) => span.end as usize,
            stop => stop.map_or(text.len(), |stop| stop.span.start as usize),
        };
        if self.splitter.too_long {
            let first = self.splitter.lexemes.first().map_or_else(Span::default, |first| first.span);
            return Err(self.unreadable(Problem::limit(Limit::StatementSize, first.of(cursor.source)), false));
        }
        let mut tree = self.empty_tree(cursor.source);
        let builder = Builder::new(text, &self.splitter.lexemes, &mut self.names, &mut tree);
        match grammar(builder, &self.splitter.tokens) {
            Ok(parsed) => Ok((parsed, tree)),
            Err(failure) => Err(self.recover(failure, cursor, start as u32)),
        }
    }

    fn recover(&mut self, failure: Failure, cursor: &mut Cursor, start: u32) -> Unreadable {
        let grammatical = matches!(failure, Failure::Invalid(..));
        let (at, mut problem) = self.describe(failure, cursor.source, start);
        let at_end = matches!(self.splitter.tokens.get(at), None | Some(Token::OpenComment));
        let incomplete = at_end && !grammatical && self.ran_to_end();
        let resume = self.splitter.resume(text_of(&self.sources, cursor.source), at);
        if let Some(index) = resume.filter(|_| !grammatical) {
            cursor.at = self.splitter.lexemes[index].span.start as usize;
            cursor.rescanned += self.splitter.lexemes.len() - index;
            self.splitter.lexemes.truncate(index);
            self.splitter.tokens.truncate(index);
            // What was swallowed may hold the error; the statement's own fault is that it stops short.
            if index <= at {
                let mut tree = self.empty_tree(cursor.source);
                let text = text_of(&self.sources, cursor.source);
                let builder = Builder::new(text, &self.splitter.lexemes, &mut self.names, &mut tree);
                if let Err(failure) = builder.statement(&self.splitter.tokens) {
                    problem = self.describe(failure, cursor.source, start).1;
                }
            }
        }
        self.unreadable(problem, incomplete)
    }

    fn describe(&self, failure: Failure, source: SourceId, start: u32) -> (usize, Box<Problem>) {
        match failure {
            Failure::Invalid(at, problem) => (at, problem),
            Failure::Unexpected(failure) => {
                let (text, lexemes) = (self.sources[source].text(), &self.splitter.lexemes[..]);
                (failure.at, Context { text, source, lexemes, start, failure }.problem())
            }
        }
    }

    fn finish(&mut self, form: Form, mut tree: Tree) -> Result<Statement, Unreadable> {
        self.scope
            .resolve(&form, &mut tree, &self.names)
            .map_err(|problem| self.unreadable(problem, false))?;
        let lexemes = &self.splitter.lexemes;
        let span = lexemes.first().zip(lexemes.last()).map_or_else(Span::default, |(a, b)| a.span.to(b.span));
        Ok(Statement { form, span, tree })
    }

    fn unreadable(&mut self, problem: Box<Problem>, incomplete: bool) -> Unreadable {
        let source = &self.sources[problem.place.source];
        let spans = intended_names(&self.splitter.lexemes);
        let names = spans.into_iter().map(|span| self.names.name(source.slice(span))).collect();
        Unreadable { problem, incomplete, names }
    }
}

/// Borrows the sources alone, so that the names stay free.
fn text_of(sources: &Sources, source: SourceId) -> &str {
    sources[source].text()
}

/// Guesses from the tokens of a broken statement which names it would have defined.
fn intended_names(lexemes: &[Lexeme]) -> Vec<Span> {
    match lexemes {
        [Lexeme { token: Token::Name, span }, Lexeme { token: Token::Colon, .. }, ..] => return vec![*span],
        [Lexeme { token: Token::Let, .. }, ..] => {}
        _ => return Vec::new(),
    }
    let (mut names, mut lets) = (Vec::new(), 0usize);
    for (index, lexeme) in lexemes.iter().enumerate() {
        lets += usize::from(lexeme.token == Token::Let);
        lets -= usize::from(lexeme.token == Token::In && lets > 1);
        if lets > 1 || !matches!(lexeme.token, Token::Let | Token::Rec | Token::And) {
            continue;
        }
        match &lexemes[index + 1..] {
            [Lexeme { token: Token::Name, span }, ..] => names.push(*span),
            pattern @ [Lexeme { token: Token::LBrace, .. }, ..] => {
                let ends =
                    |pair: &&[Lexeme]| (pair[0].token, pair[1].token) == (Token::RBrace, Token::Equals);
                let pairs = pattern.windows(2).take_while(|pair| !ends(pair) && !pair[0].token.is_keyword());
                let bound =
                    pairs.filter(|pair| pair[0].token == Token::Name && pair[1].token != Token::Equals);
                names.extend(bound.map(|pair| pair[0].span));
            }
            _ => {}
        }
    }
    names
}
