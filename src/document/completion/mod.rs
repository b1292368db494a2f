//! Completes the word at an editor's cursor.
//!
//! What can stand there depends on the syntax around it, and that is often unfinished. So the word is replaced by a
//! placeholder, the statement is finished if need be, and the result is parsed. The placeholder's place in the tree then
//! tells whether a term, a pattern or a type belongs there, and which local names are in scope.

mod detail;
mod fields;
mod locals;

use super::{Document, Item};
use crate::base::sorting::StableSort;
use crate::session::completion::before_dot;
use crate::syntax::labels::word;
use crate::syntax::lexer::{Lexer, continues_name};
use crate::syntax::literal::Literal;
use crate::syntax::pattern::Pattern;
use crate::syntax::source::Spanned;
use crate::syntax::term::{Form, Statement, Term, TermId, Tree};
use crate::syntax::token::{KEYWORDS, Token};
use crate::syntax::written::Written;
use crate::types::environment::Moment;
use crate::types::resolve::built_in_types;

/// What may be needed, besides closing brackets, to finish a statement that stops at the cursor.
const ENDINGS: [&str; 6] = [" in ()", " then () else ()", " else ()", " with _ -> ()", " -> ()", " = ()"];

/// What stands in for the word that is being typed.
const PLACEHOLDER: &str = "at_the_cursor";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Candidate {
    Field,
    Local,
    Name,
    Type,
    Constructor,
    Keyword,
}

pub struct Completion {
    pub label: String,
    pub kind: Candidate,
    /// Its type, where that came for free with finding it. [`Document::detail`] gives the others.
    ty: Option<String>,
    /// For a member of one of the prelude's modules, such as `List.`: what stands before the label.
    qualifier: String,
}

/// The text of the statement at the cursor, without the word that is being typed.
struct Around<'a> {
    before: &'a str,
    after: &'a str,
    moment: Moment,
}

fn plain(label: &str, kind: Candidate) -> Completion {
    Completion { label: label.into(), kind, ty: None, qualifier: String::new() }
}

/// `assert false`, which fits wherever it stands, to put in the place of the term `replaced`.
fn any_term(tree: &mut Tree, replaced: TermId) -> Term {
    Term::Assert(
        tree.terms
            .push(Spanned { node: Term::Literal(Literal::Bool(false)), span: tree.terms[replaced].span }),
    )
}

impl Document {
    /// What the word that ends at an offset could become. Inside a comment or a literal, that is nothing.
    pub fn complete(&mut self, offset: u32) -> Vec<Completion> {
        let start = self.item_at(offset).map_or(0, |item| item.start.at).min(offset as usize);
        let next = self.items.iter().map(|item| item.start.at).find(|&at| at > offset as usize);
        let (text, moment) = (self.source().text(), self.moment_at(offset));
        let (typed, after) = (
            text[start..offset as usize].to_owned(),
            text[offset as usize..next.unwrap_or(text.len())].to_owned(),
        );
        let last = Lexer::new(&typed, 0).last().filter(|last| last.span.end as usize == typed.len());
        let before = typed.trim_end_matches(continues_name);
        let (word, after) = (&typed[before.len()..], after.trim_start_matches(continues_name));
        let around = Around { before, after, moment };
        let mut found = match last.map(|last| last.token) {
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
                self.fields(&around).unwrap_or_else(|| self.members(record, moment))
            }
            _ if before.lines().last().is_some_and(|line| line.starts_with(":load ")) => Vec::new(),
            _ if may_precede_label(before)
                && let Some(fields) = self.fields(&around) =>
            {
                fields
            }
            _ => self.words(&around, word, start + before.len()),
        };
        found.retain(|own| own.label.starts_with(word));
        found.stable_sort_by(|a, b| (&a.label, a.kind).cmp(&(&b.label, b.kind)));
        found.dedup_by(|later, earlier| later.label == earlier.label);
        found
    }

    /// The moment whose definitions are in scope at an offset.
    fn moment_at(&self, offset: u32) -> Moment {
        let ends = self.items.iter().skip(1).map(|next| next.start.at).chain([self.cursor.at]);
        let ends_later = |(item, end): &(&Item, usize)| match item.passages.first() {
            Some(own) if own.place.source == self.id() => own.place.span.end >= offset,
            _ => *end > offset as usize,
        };
        self.items
            .iter()
            .zip(ends)
            .find(ends_later)
            .map_or(self.engine.environment.now(), |own| own.0.before.moment())
    }

    /// The first way to finish the statement that parses, with the placeholder at the cursor, and for which `test` gives something.
    fn finished<T>(
        &mut self,
        around: &Around<'_>,
        test: impl Fn(&mut Self, Statement) -> Option<T>,
    ) -> Option<T> {
        let closers = closers(around.before);
        let endings = ENDINGS.into_iter().flat_map(|ending| [[ending, &closers], [&closers, ending]]);
        [[around.after, ""], [&closers, ""]].into_iter().chain(endings).find_map(|ending| {
            let ending = ending.concat();
            let text = format!("{}{PLACEHOLDER}{ending}", around.before);
            let statement = self.draft(&text, around.before.len() + PLACEHOLDER.len(), around.moment)?;
            test(self, statement)
        })
    }

    /// The names, types, constructors and keywords that could stand at the cursor. The word starts at `typing`.
    fn words(&mut self, around: &Around<'_>, word: &str, typing: usize) -> Vec<Completion> {
        let statement = self.finished(around, |_, statement| Some(statement));
        let (placeholder, tree) =
            (self.engine.reader.names.find(PLACEHOLDER), statement.as_ref().map(|own| &own.tree));
        let term = tree.and_then(|tree| {
            tree.terms
                .ids()
                .find(|&id| matches!(*tree.term(id), Term::Name(name, _) if Some(name) == placeholder))
        });
        let is_pattern = tree.is_some_and(|tree| {
            tree.patterns
                .iter()
                .any(|own| matches!(own.node, Pattern::Name(binder) if Some(binder.name) == placeholder))
        });
        let is_type = match tree {
            Some(tree) => tree
                .types
                .iter()
                .any(|own| matches!(own.node, Written::Named(name, _) if Some(name) == placeholder)),
            None => starts_with_types(around.before),
        };
        if is_type {
            return self.types(statement.as_ref(), around.moment);
        }
        let mut found = self.constructors(typing);
        found.extend(KEYWORDS.iter().map(|keyword| plain(keyword, Candidate::Keyword)));
        match (statement, term) {
            (Some(statement), Some(term)) => found.extend(self.locals(statement, term, around.moment)),
            _ if is_pattern => return found,
            // With no tree to go by, any name that the statement has used so far may be a local.
            _ => {
                let before = around.before;
                let used = Lexer::new(before, 0).filter(|own| own.token == Token::Name);
                let used = used.filter(|own| before_dot(&before[..own.span.start as usize]).is_none());
                let used = used
                    .map(|own| &before[own.span.range()])
                    .filter(|name| !name.starts_with(char::is_uppercase));
                found.extend(used.map(|name| plain(name, Candidate::Name)));
            }
        }
        let globals = self.engine.names_from(word, around.moment).into_iter().filter(|own| !own.1);
        found.extend(globals.map(|own| plain(&own.0, Candidate::Name)));
        found
    }

    fn types(&self, statement: Option<&Statement>, moment: Moment) -> Vec<Completion> {
        let (environment, names) = (&self.engine.environment, &self.engine.reader.names);
        let own = match statement.map(|own| &own.form) {
            Some(Form::Declare(declarations)) => &declarations[..],
            _ => &[],
        };
        let declared = environment
            .declared(moment)
            .map(|own| environment[own.binding].name)
            .chain(own.iter().map(|own| own.name));
        declared
            .map(|name| names.of_name(name))
            .chain(built_in_types(names))
            .map(|name| plain(name, Candidate::Type))
            .collect()
    }

    /// The declared constructors, and the tags that the text uses, since a tag needs no declaration. The word
    /// that is being typed starts at `typing`, and does not count.
    fn constructors(&self, typing: usize) -> Vec<Completion> {
        let (text, names) = (self.source().text(), &self.engine.reader.names);
        let declared =
            self.engine.environment.declared_labels().filter(|&own| names.of_label(own).starts_with('`'));
        let words = Lexer::new(text, 0).map(|own| (own.token, own.span.range()));
        let used = words.filter(|(_, range)| !range.contains(&typing)).filter_map(|(token, range)| {
            let (word, is_module) = (&text[range.clone()], text[range.end..].starts_with('.'));
            let is_bare = token == Token::Name && word.starts_with(char::is_uppercase) && !is_module;
            (token == Token::Tag || is_bare).then(|| word.trim_start_matches('`'))
        });
        declared
            .map(|own| word(own, names))
            .chain(used)
            .map(|word| plain(word, Candidate::Constructor))
            .collect()
    }
}

/// What closes the brackets that are open at the end of a text.
fn closers(text: &str) -> String {
    let mut open = Vec::new();
    for lexeme in Lexer::new(text, 0) {
        match lexeme.token {
            Token::LParen => open.push(")"),
            Token::LBracket => open.push("]"),
            Token::LBrace => open.push("}"),
            Token::Begin => open.push(" end"),
            Token::RParen | Token::RBracket | Token::RBrace | Token::EndWord => drop(open.pop()),
            _ => {}
        }
    }
    open.into_iter().rev().collect()
}

/// Whether a label of an update could follow a text, which then ends in `with`, `with {`, `;` or `without`.
fn may_precede_label(text: &str) -> bool {
    let text = text.trim_end_matches(|c: char| c == '{' || c.is_whitespace());
    ["with", "without", ";"].iter().any(|end| text.ends_with(end))
}

/// Whether an unfinished statement is one that has only types in it.
fn starts_with_types(text: &str) -> bool {
    let mut words = Lexer::new(text, 0);
    let [first, second] = [words.significant(), words.significant()];
    first.token == Token::Type
        || (first.token == Token::Colon && ["sub", "equiv", "assume"].contains(&&text[second.span.range()]))
}
