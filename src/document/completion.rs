//! Completes the word at an editor's cursor: a field after a dot, and elsewhere a name, a constructor or a keyword.

use super::{Document, Item};
use crate::session::completion::before_dot;
use crate::simplify::write_out;
use crate::syntax::lexer::{Lexer, continues_name};
use crate::syntax::part::Part;
use crate::syntax::reader::Grammar;
use crate::syntax::term::Term;
use crate::syntax::token::Token;
use crate::types::environment::Moment;
use crate::types::scheme::Scheme;

/// What may be added to a statement that stops at the cursor, so that it parses.
const ENDINGS: [&str; 8] = ["", ")", " in ()", ") in ()", "))", "}", "]", " then () else ()"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Candidate {
    Field,
    Name,
    Constructor,
    Keyword,
}

impl Document {
    /// What the word that ends at an offset could become. Inside a comment or a literal, that is nothing.
    pub fn complete(&mut self, offset: u32) -> Vec<(String, Candidate)> {
        let start = self.item_at(offset).map_or(0, |item| item.start.at).min(offset as usize);
        let next = self.items.iter().map(|item| item.start.at).find(|&at| at > offset as usize);
        let text = self.source().text();
        let (typed, after) = (
            text[start..offset as usize].to_owned(),
            text[offset as usize..next.unwrap_or(text.len())].to_owned(),
        );
        let last = Lexer::new(&typed, 0).last().filter(|last| last.span.end as usize == typed.len());
        let before = typed.trim_end_matches(continues_name);
        let word = &typed[before.len()..];
        let mut found: Vec<_> = match last.map(|last| last.token) {
            Some(
                Token::Comment
                | Token::OpenComment
                | Token::OpenStr
                | Token::Str
                | Token::Char
                | Token::Float,
            ) => Vec::new(),
            _ if before.ends_with('`') => self.constructors(start + before.len()),
            _ if let Some(record) = before_dot(before) => {
                let fields = self
                    .fields(record, after.trim_start_matches(continues_name), offset)
                    .or_else(|| self.engine.members(record));
                fields.into_iter().flatten().map(|field| (field, Candidate::Field)).collect()
            }
            _ => {
                // Any name that the statement has used so far may be a local.
                let locals = Lexer::new(before, 0)
                    .filter(|own| {
                        own.token == Token::Name && before_dot(&before[..own.span.start as usize]).is_none()
                    })
                    .map(|own| &before[own.span.range()])
                    .filter(|name| !name.starts_with(char::is_uppercase))
                    .map(|name| (name.to_owned(), false));
                let names = self.engine.names_from(word, self.moment_at(offset)).into_iter().chain(locals);
                names
                    .map(|(name, is_keyword)| {
                        (name, if is_keyword { Candidate::Keyword } else { Candidate::Name })
                    })
                    .chain(self.constructors(start + before.len()))
                    .collect()
            }
        };
        found.retain(|candidate| candidate.0.starts_with(word));
        found.sort();
        found.dedup_by(|later, earlier| later.0 == earlier.0);
        found
    }

    /// The moment whose definitions are in scope at an offset.
    fn moment_at(&self, offset: u32) -> Moment {
        let ends_later = |item: &&Item| {
            item.query.map_or(item.start.at >= offset as usize, |own| own.place.span.end >= offset)
        };
        self.items.iter().find(ends_later).map_or(self.engine.environment.now(), |item| item.before.moment())
    }

    /// The declared constructors, and the tags that the text uses, since a tag needs no declaration. The word
    /// that is being typed starts at `typing`, and does not count.
    fn constructors(&self, typing: usize) -> Vec<(String, Candidate)> {
        let (text, names) = (self.source().text(), &self.engine.reader.names);
        let declared =
            self.engine.environment.declared_labels().filter_map(|own| names.of_label(own).strip_prefix('`'));
        let words = Lexer::new(text, 0).map(|own| (own.token, own.span.range()));
        let used = words.filter(|(_, range)| !range.contains(&typing)).filter_map(|(token, range)| {
            let (word, is_module) = (&text[range.clone()], text[range.end..].starts_with('.'));
            let is_bare = token == Token::Name && word.starts_with(char::is_uppercase) && !is_module;
            (token == Token::Tag || is_bare).then(|| word.trim_start_matches('`'))
        });
        declared.chain(used).map(|word| (word.to_owned(), Candidate::Constructor)).collect()
    }

    /// The fields of the term that `before` ends in. To find its type, the statement must parse. So the dot is
    /// dropped, and if that is not enough, the rest is replaced by one of the endings: `(fun r -> r.` is read as
    /// `(fun r -> r)`.
    fn fields(&mut self, before: &str, after: &str, offset: u32) -> Option<Vec<String>> {
        let moment = self.item_at(offset)?.before.moment();
        [after].into_iter().chain(ENDINGS).find_map(|ending| {
            let mut cursor = self.engine.reader.draft(&format!("{before}{ending}"));
            let statement = self.engine.read(&mut cursor, Grammar::Program).ok()?;
            let terms = statement
                .tree
                .terms
                .ids()
                .filter(|&id| statement.tree.terms[id].span.end as usize == before.len());
            let is_operand = |&id: &_| {
                matches!(statement.tree.term(id), Term::Name(..) | Term::Select(..))
                    || !before.ends_with(continues_name)
            };
            let term = terms.filter(is_operand).max_by_key(|&id| statement.tree.terms[id].span.start)?;
            let (schemes, _) = self.engine.types_of_parts(moment, &statement, &[Part::Term(term)])?;
            let scheme = write_out(&schemes[0], &self.engine.environment);
            let fields = scheme.operands(&Scheme::ROOT).iter().flat_map(|&node| scheme.readable(node));
            Some(fields.map(|label| self.engine.reader.names.of_label(label).to_owned()).collect())
        })
    }
}
