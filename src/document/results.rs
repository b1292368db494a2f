//! What each statement of a document gives, for an editor that shows results beside the text.

use super::Document;
use crate::eval::{Budget, Evaluated};
use crate::session::{Engine, Query, Typed};
use crate::syntax::diagnostic::{Fallible, Problem};
use crate::syntax::lexer::Lexer;
use crate::syntax::reader::Grammar;
use crate::syntax::source::Span;
use crate::syntax::token::Token;

/// What a statement or a command prints. It is made as soon as the statement has been checked, because a later
/// declaration would change the names in its types.
pub struct Listing {
    /// Each name that it defines, with its type. A bare term has the name `-`.
    pub bindings: Vec<(String, String)>,
    pub declarations: Vec<String>,
    /// The answer of a command.
    pub printed: String,
    /// Whether it uses a definition that failed.
    pub is_provisional: bool,
    /// Whether [`Document::evaluate`] has anything to do for it.
    pub has_value: bool,
}

/// One statement or command.
pub struct Checked<'a> {
    /// From its first token to its last.
    pub span: Span,
    pub listing: &'a Listing,
    pub problems: &'a [Problem],
}

impl Listing {
    /// `typed` is empty for a command, and after an error.
    pub(super) fn new(engine: &mut Engine, query: Option<Query>, typed: &Typed, printed: String) -> Self {
        let bindings = typed.bindings.iter().map(|binding| {
            let name = binding.name.map_or("-", |name| engine.reader.names.of_name(name)).to_owned();
            (name, engine.listed(&binding.scheme))
        });
        let bindings: Vec<_> = bindings.collect();
        let is_program = query.is_some_and(|query| query.grammar == Grammar::Program);
        Self {
            has_value: is_program && !typed.tainted && !bindings.is_empty(),
            bindings,
            declarations: typed.declarations(&engine.reader.names).collect(),
            printed,
            is_provisional: typed.tainted,
        }
    }
}

impl Document {
    /// A document that keeps each statement's [`Listing`], and answers `:sub` and `:equiv`.
    pub fn with_listings(name: &str) -> Self {
        Self { keeps_listings: true, ..Self::new(name.into()) }
    }

    pub fn results(&self) -> impl Iterator<Item = Checked<'_>> {
        let ends = self.items.iter().skip(1).map(|next| next.start.at).chain([self.cursor.at]);
        self.items.iter().zip(ends).filter_map(|(item, end)| {
            let words = Lexer::new(&self.source().text()[..end], item.start.at);
            let words = words.filter(|word| !matches!(word.token, Token::Comment | Token::SemiSemi));
            let span = words.map(|word| word.span).reduce(Span::to)?;
            Some(Checked { span, listing: item.listing.as_deref()?, problems: &item.problems })
        })
    }

    /// The values of the statement at an offset, one for each of its bindings.
    pub fn evaluate(&mut self, offset: u32) -> Fallible<Evaluated> {
        let item = self.item_at(offset).filter(|item| item.listing.as_ref().is_some_and(|own| own.has_value));
        match item.and_then(|item| item.query) {
            Some(query) => self.engine.evaluate(query, Budget::default()),
            None => Ok(Evaluated::default()),
        }
    }
}
