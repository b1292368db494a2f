//! Completes the word at an editor's cursor.
//!
//! What can stand there depends on the syntax around it, and that is often unfinished. So the word is replaced by a
//! placeholder, the statement is finished if need be, and the result is parsed. The placeholder's place in the tree then
//! tells whether a term, a pattern or a type belongs there, and which local names are in scope.

use super::{Document, Item};
use crate::base::sorting::StableSort;
use crate::session::completion::before_dot;
use crate::simplify::write_out;
use crate::syntax::labels::word;
use crate::syntax::lexer::{Lexer, continues_name};
use crate::syntax::literal::Literal;
use crate::syntax::part::Part;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::print_type::{print_declaration, print_type};
use crate::syntax::source::Spanned;
use crate::syntax::term::{Form, Statement, Term, TermId};
use crate::syntax::token::{KEYWORDS, Token};
use crate::syntax::written::Written;
use crate::types::environment::{Health, Moment};
use crate::types::resolve::built_in_types;
use crate::types::scheme::{Polar, Scheme};

/// What may be added to a statement that stops at the cursor, so that it parses.
const ENDINGS: [&str; 13] = [
    "",
    ")",
    " in ()",
    ") in ()",
    "))",
    "}",
    "]",
    " then () else ()",
    " else ()",
    " with _ -> ()",
    " -> ()",
    " = ()",
    ") = ()",
];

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
                self.fields(&Around { before: record, ..around }).unwrap_or_else(|| self.members(record))
            }
            _ => self.words(&around, word, start + before.len()),
        };
        found.retain(|own| own.label.starts_with(word));
        found.stable_sort_by(|a, b| (&a.label, a.kind).cmp(&(&b.label, b.kind)));
        found.dedup_by(|later, earlier| later.label == earlier.label);
        found
    }

    /// The type of a completion at an offset, or the declaration if it is a type.
    pub fn detail(&mut self, offset: u32, completion: &Completion) -> Option<String> {
        let (moment, label) = (self.moment_at(offset), &completion.label);
        let (environment, names) = (&self.engine.environment, &self.engine.reader.names);
        match completion.kind {
            Candidate::Field | Candidate::Local | Candidate::Keyword => completion.ty.clone(),
            Candidate::Name => {
                let id = self.engine.find_at(&format!("{}{label}", completion.qualifier), moment)?;
                let binding =
                    Some(self.engine.environment[id].clone()).filter(|own| own.health != Health::Failed)?;
                Some(self.engine.as_of(moment, |engine| engine.listed(&binding.scheme)))
            }
            Candidate::Type => {
                let declared = environment.find_type(names.find(label)?, moment)?;
                Some(print_declaration(
                    &declared.family.types,
                    &declared.family.declarations[declared.index],
                    true,
                    names,
                ))
            }
            Candidate::Constructor => {
                let (row, entry) =
                    environment.rows_with(names.find_label(&format!("`{label}"))?, moment).next()?;
                let parameters: Vec<_> = row.parameters.iter().map(|own| names.of_name(own.name)).collect();
                let result = match parameters[..] {
                    [] => names.of_name(row.name).to_owned(),
                    [only] => format!("{only} {}", names.of_name(row.name)),
                    _ => format!("({}) {}", parameters.join(", "), names.of_name(row.name)),
                };
                Some(match print_type(row.types, entry.value, names) {
                    _ if row.is_constant(entry) => result,
                    payload if payload.contains("->") => format!("({payload}) -> {result}"),
                    payload => format!("{payload} -> {result}"),
                })
            }
        }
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

    /// The first way to finish the statement that parses, with `middle` at the cursor, and for which `test` gives something.
    fn finished<T>(
        &mut self,
        around: &Around<'_>,
        middle: &str,
        test: impl Fn(&mut Self, Statement) -> Option<T>,
    ) -> Option<T> {
        [around.after].into_iter().chain(ENDINGS).find_map(|ending| {
            let text = format!("{}{middle}{ending}", around.before);
            let statement = self.draft(&text, around.before.len() + middle.len(), around.moment)?;
            test(self, statement)
        })
    }

    /// The names, types, constructors and keywords that could stand at the cursor. The word starts at `typing`.
    fn words(&mut self, around: &Around<'_>, word: &str, typing: usize) -> Vec<Completion> {
        let statement = self.finished(around, PLACEHOLDER, |_, statement| Some(statement));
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

    /// The local names in scope at the placeholder, innermost first.
    fn locals(&mut self, mut statement: Statement, placeholder: TermId, moment: Moment) -> Vec<Completion> {
        let binders = in_scope(&statement, placeholder);
        // `assert false` fits wherever it stands.
        let terms = &mut statement.tree.terms;
        let claim =
            terms.push(Spanned { node: Term::Literal(Literal::Bool(false)), span: terms[placeholder].span });
        terms[placeholder].node = Term::Assert(claim);
        let parts: Vec<Part> =
            binders.iter().map(|&binder| binder.into()).chain([placeholder.into()]).collect();
        self.engine.as_of(moment, |engine| {
            let (schemes, mut whole) = engine.types_of_parts(moment, &statement, &parts).unwrap_or_default();
            let completions = binders.iter().enumerate().filter_map(|(index, &id)| {
                let Pattern::Name(binder) = statement.tree.pattern(id) else { return None };
                let ty = schemes.get(index).map(|scheme| engine.part_text(scheme, &mut whole.letters).text);
                Some(Completion { ty, ..plain(engine.reader.names.of_name(binder.name), Candidate::Local) })
            });
            completions.filter(|own| own.label != "_").collect()
        })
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

    /// The fields of the term before the cursor's dot. The dot is left out, so `(fun r -> r.` is read as `(fun r -> r)`.
    fn fields(&mut self, around: &Around<'_>) -> Option<Vec<Completion>> {
        let Around { before, moment, .. } = *around;
        let (schemes, mut whole) = self.finished(around, "", |document, statement| {
            let tree = &statement.tree;
            let terms = tree.terms.ids().filter(|&id| tree.terms[id].span.end as usize == before.len());
            let is_operand = |&id: &_| {
                matches!(tree.term(id), Term::Name(..) | Term::Select(..))
                    || !before.ends_with(continues_name)
            };
            let term = terms.filter(is_operand).max_by_key(|&id| tree.terms[id].span.start)?;
            document.engine.as_of(moment, |engine| engine.types_of_parts(moment, &statement, &[term.into()]))
        })?;
        let (scheme, mut found) = (write_out(&schemes[0], &self.engine.environment), Vec::new());
        for &node in scheme.operands(&Scheme::ROOT) {
            let Polar::Row(..) = scheme.nodes[node].term else { continue };
            for label in scheme.readable(node) {
                let content =
                    scheme.slot(node, label, &self.engine.reader.names).and_then(|slot| slot.content);
                let content = content.map(|content| scheme.part(content, |node| node.index()));
                let ty = content.map(|own| {
                    self.engine.as_of(moment, |engine| engine.part_text(&own, &mut whole.letters).text)
                });
                found.push(Completion {
                    ty,
                    ..plain(self.engine.reader.names.of_label(label), Candidate::Field)
                });
            }
        }
        Some(found)
    }

    /// What follows the `List` or the `name.a.b` that a text ends in, in a statement that has no type.
    fn members(&mut self, text: &str) -> Vec<Completion> {
        let path = &text[text.trim_end_matches(|c| continues_name(c) || c == '.').len()..];
        let kind = if path.starts_with(char::is_uppercase) { Candidate::Name } else { Candidate::Field };
        let members = self.engine.members(text).into_iter().flatten();
        members.map(|member| Completion { qualifier: format!("{path}."), ..plain(&member, kind) }).collect()
    }
}

/// Whether an unfinished statement is one that has only types in it.
fn starts_with_types(text: &str) -> bool {
    let mut words = Lexer::new(text, 0);
    let [first, second] = [words.significant(), words.significant()];
    first.token == Token::Type
        || (first.token == Token::Colon && ["sub", "equiv", "assume"].contains(&&text[second.span.range()]))
}

/// The names that are bound around a term, innermost first.
fn in_scope(statement: &Statement, term: TermId) -> Vec<PatternId> {
    let tree = &statement.tree;
    let holds = |around: &TermId| tree.terms[*around].span.contains(tree.terms[term].span);
    let mut patterns = Vec::new();
    for own in tree.terms.ids().filter(holds) {
        match tree.term(own) {
            Term::Fun(parameter, body) if holds(body) => patterns.push(*parameter),
            Term::Let(group, body) if group.recursive || holds(body) => {
                patterns.extend(group.definitions.iter().map(|own| own.0))
            }
            Term::Match(_, arms) | Term::Cases(arms) => patterns.extend(
                arms.iter()
                    .filter(|arm| arm.guard.iter().chain([&arm.body]).any(holds))
                    .map(|arm| arm.pattern),
            ),
            _ => {}
        }
    }
    if let Form::Let(group) = &statement.form {
        patterns.extend(group.definitions.iter().filter(|_| group.recursive).map(|own| own.0));
    }
    patterns.into_iter().flat_map(|pattern| tree.binders(pattern)).map(|own| own.0).collect()
}
