//! Reads a source one statement at a time, and recovers at the next one after an error.

mod failure;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use self::failure::Unreadable;
use super::delimited;
use super::diagnostic::{ErrorKind, Fallible, Problem};
use super::globals::{EMPTY, Globals};
use super::lexer::Lexer;
use super::names::Names;
use super::parser::{Builder, Context, Failure, Notes};
use super::recovery::Recovery;
use super::scope::Scope;
use super::source::{Place, Source, SourceId, Sources, Span};
use super::term::{Statement, Tree};
use super::token::{Lexeme, Token};
pub use super::window::Layout;
use super::window::Window;
use super::written::WrittenId;
use crate::base::arena::Id;
use crate::base::limits::Limit;

/// Two sources that every session has: whatever is being typed in, and the prelude.
const DRAFT: SourceId = Id::new(0);
pub const PRELUDE: SourceId = Id::new(1);

/// Past this many tokens read twice, error recovery stops looking far.
const MOST_RESCANNED: usize = 4_000_000;

/// The session's texts and names, and the buffers that parsing reuses.
#[derive(Clone, Debug)]
pub struct Reader {
    pub sources: Sources,
    pub names: Names,
    /// The statements that were built in Rust. Their sources have no text.
    pub built: FxHashMap<SourceId, Arc<Statement>>,
    window: Window,
    notes: Notes,
    scope: Scope,
}

/// How far a source has been read.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    pub source: SourceId,
    pub at: usize,
    /// Where its text counts as ending.
    end: usize,
    layout: Layout,
    /// Tokens that error recovery has handed back, to be read again.
    rescanned: usize,
    /// Where the last statement that was read ended, with the comments after it.
    read_to: usize,
}

/// Which of the two kinds of statement a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// A `let`, a declaration or a term.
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

/// Two written types, for `:sub` and `:equiv`.
#[derive(Debug)]
pub struct Comparison {
    pub tree: Tree,
    pub sides: (WrittenId, WrittenId),
}

impl Cursor {
    pub fn new(source: SourceId, layout: Layout) -> Self {
        Self { source, at: 0, end: usize::MAX, layout, rescanned: 0, read_to: 0 }
    }

    /// A cursor for a part of a file.
    pub fn within(source: SourceId, Range { start, end }: Range<usize>) -> Self {
        Self { at: start, end, read_to: start, ..Self::new(source, Layout::File) }
    }

    fn text(self, sources: &Sources) -> &str {
        let text = sources[self.source].text();
        &text[..self.end.min(text.len())]
    }

    fn layout(self) -> Layout {
        if self.rescanned > MOST_RESCANNED { Layout::Eager } else { self.layout }
    }
}

impl Reader {
    pub fn new(prelude: &'static str) -> Self {
        let mut sources = Sources::default();
        sources.extend(
            [("input", ""), ("<prelude>", prelude)]
                .map(|(name, text)| Arc::new(Source::normal(name, text.into()))),
        );
        let (names, built, window, notes, scope) = Default::default();
        Self { sources, names, built, window, notes, scope }
    }

    pub fn text(&self, place: Place) -> &str {
        self.sources[place.source].slice(place.span)
    }

    /// A cursor on a text that is not to be kept: the next draft replaces it.
    pub fn draft(&mut self, text: &str) -> Cursor {
        self.sources[DRAFT] = Source::new("input", text.into());
        Cursor::new(DRAFT, Layout::File)
    }

    pub fn clear_buffers(&mut self) {
        (self.window, self.scope) = Default::default();
    }

    /// Frees all sources but the first `count`.
    pub fn keep_sources(&mut self, count: usize) {
        self.sources.truncate(count);
        self.built.retain(|source, _| source.index() < count);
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
                let length =
                    rest.find(|c: char| !c.is_alphanumeric() && !"?{}".contains(c)).unwrap_or(rest.len());
                let length = rest[..length].find(['{', '}']).map_or(length, |brace| brace.max(1));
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

    /// The next word on the cursor's line, which quotes or `\ ` may hold together, and the cursor after it.
    pub fn next_word(&self, cursor: Cursor) -> Option<(&str, Cursor)> {
        let line = self.next_line(&cursor)?;
        let rest = line.trim_start();
        let quoted =
            ['"', '\''].into_iter().find_map(|quote| Some(rest.strip_prefix(quote)?.find(quote)? + 2));
        let space = rest.char_indices().find(|&(at, c)| c.is_whitespace() && !rest[..at].ends_with('\\'));
        let length = quoted.or(space.map(|space| space.0)).unwrap_or(rest.len());
        (length > 0)
            .then(|| (&rest[..length], Cursor { at: cursor.at + line.len() - rest.len() + length, ..cursor }))
    }

    /// Whether the statement read last ran to the end of the text, so that more text could continue it.
    pub fn ran_to_end(&self) -> bool {
        self.window.wall.is_none_or(|wall| wall.token == Token::End)
    }

    pub fn read(
        &mut self,
        cursor: &mut Cursor,
        grammar: Grammar,
        globals: Globals<'_>,
    ) -> Result<Statement, Unreadable> {
        let comments_from = cursor.read_to.min(cursor.at);
        let parsed = self.parse(cursor, globals, |builder, tokens| match grammar {
            Grammar::Program => builder.statement(tokens),
            Grammar::Assumption => builder.assumption(tokens),
        });
        cursor.read_to = cursor.at;
        let ((form, tree), lexemes) = (parsed?, &self.window.lexemes);
        let span = lexemes.first().zip(lexemes.last()).map_or_else(Span::default, |(a, b)| a.span.to(b.span));
        let mut warnings = std::mem::take(&mut self.notes.warnings);
        warnings.extend(self.lone_quote(cursor.source, comments_from..cursor.at));
        let mut statement =
            Statement { form, span, tree, warnings, if_function: self.notes.if_function.take() };
        if let Err(problem) = self.resolve(&mut statement, globals) {
            return Err(self.unreadable(problem, false, &statement.tree, &Recovery::default()));
        }
        self.refuse_keywords(statement, cursor, globals)
    }

    /// The warning for a comment in a range of the source that OCaml would not end where rowsub does.
    fn lone_quote(&self, source: SourceId, range: std::ops::Range<usize>) -> Option<Problem> {
        let text = self.sources[source].text();
        text.get(range.clone()).filter(|own| own.contains('"') && own.contains("(*"))?;
        let comment = Lexer::new(text, range.start)
            .take_while(|own| (own.span.start as usize) < range.end)
            .find(|own| {
            let rest = &text[own.span.start as usize..];
            rest.starts_with("(*") && delimited::comment(rest).is_some_and(|comment| comment.has_lone_quote)
        })?;
        let problem =
            Problem::new(ErrorKind::Layout, comment.span.of(source), "this comment ends at its first `*)`")
                .fault("OCaml would take its `\"` for the start of a string, and read on");
        Some(*problem.help("close the quote, or remove it".to_owned()))
    }

    /// Links a statement's names to their binders.
    pub fn resolve(&mut self, statement: &mut Statement, globals: Globals<'_>) -> Fallible<()> {
        self.scope.resolve(&statement.form, &mut statement.tree, &mut self.names, globals)
    }

    pub fn comparison(&mut self, cursor: &mut Cursor, between: Token) -> Result<Comparison, Unreadable> {
        let (sides, tree) =
            self.parse(cursor, &EMPTY, |builder, tokens| builder.comparison(tokens, between))?;
        Ok(Comparison { tree, sides })
    }

    /// Parses again a statement that was read before. Sessions keep places, not trees.
    pub fn reread(&mut self, place: Place, grammar: Grammar, globals: Globals<'_>) -> Fallible<Statement> {
        if let Some(built) = self.built.get(&place.source) {
            return Ok(Statement::clone(built));
        }
        let mut cursor = Cursor::within(place.source, place.span.range());
        self.read(&mut cursor, grammar, globals).map_err(|unreadable| unreadable.problem)
    }

    fn parse<T>(
        &mut self,
        cursor: &mut Cursor,
        globals: Globals<'_>,
        grammar: impl for<'a> Fn(Builder<'a>, &'a [Token]) -> Option<(T, usize)>,
    ) -> Result<(T, Tree), Unreadable> {
        let Self { sources, names, window, notes, .. } = self;
        let (source, start, text) = (cursor.source, cursor.at, cursor.text(sources));
        let layout = cursor.layout();
        let mut attempt = |window: &Window, notes: &mut Notes| {
            attempt(text, source, window, names, notes, globals, &grammar)
        };
        window.open(text, start, layout);
        let (parsed, tree) = loop {
            let (parsed, tree) = attempt(window, notes);
            let reached = parsed
                .as_ref()
                .map_or_else(|| notes.failure.as_ref().map_or(0, Failure::at) + 1, |parsed| parsed.1);
            if window.wall.is_some() || (reached < window.tokens.len() && !notes.looked_past) {
                break (parsed, tree);
            } else if window.is_too_long() {
                let problem = Problem::limit(Limit::StatementSize, window.lexemes[0].span.of(source));
                window.skip(text);
                cursor.at = window.wall.map_or(text.len(), |wall| wall.span.start as usize);
                return Err(self.unreadable(problem, false, &tree, &Recovery::default()));
            }
            window.grow(text, layout);
        };
        if let Some((parsed, length)) = parsed {
            window.cut(length);
            cursor.at = window.next_start(text);
            return Ok((parsed, tree));
        }
        Err(self.failed(cursor, tree, globals, grammar))
    }
}

/// One of the parser's entry points. It gives what it has read, and how many tokens that took.
trait Phrase<T>: for<'a> Fn(Builder<'a>, &'a [Token]) -> Option<(T, usize)> {}
impl<T, F: for<'a> Fn(Builder<'a>, &'a [Token]) -> Option<(T, usize)>> Phrase<T> for F {}

/// Runs the parser once on the tokens of a window.
fn attempt<T>(
    text: &str,
    source: SourceId,
    window: &Window,
    names: &mut Names,
    notes: &mut Notes,
    globals: Globals<'_>,
    grammar: &impl Phrase<T>,
) -> (Option<(T, usize)>, Tree) {
    let mut tree = Tree::new(source);
    tree.terms.reserve(window.tokens.len());
    notes.clear();
    let (lexemes, is_prelude, context) = (&window.lexemes[..], source == PRELUDE, Context::default());
    let builder =
        Builder { text, lexemes, names, tree: &mut tree, globals, notes, is_prelude, context, depth: 0 };
    (grammar(builder, &window.tokens), tree)
}
