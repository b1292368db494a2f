//! What an editor asks of a document.

use super::Document;
use crate::present::short::TypeForm;
use crate::session::Query;
use crate::syntax::lexer::Lexer;
use crate::syntax::part::Part;
use crate::syntax::source::{Place, Span};
use crate::syntax::term::{Form, Statement, Term};
use crate::types::environment::{Binding, Health};

/// A name that a statement defines.
pub struct Symbol {
    pub name: String,
    pub span: Span,
    pub statement: Span,
    /// None for a declared type, and after an error.
    pub ty: Option<String>,
    pub is_type: bool,
}

impl Document {
    fn part_at(&mut self, offset: u32) -> Option<(Query, Statement, Part)> {
        let query = self.query_at(offset)?;
        let statement = self.engine.reread(query).ok()?;
        let part = Part::at(&statement.tree, offset)?;
        Some((query, statement, part))
    }

    fn global(&self, query: Query, statement: &Statement, part: Part) -> Option<Binding> {
        let Part::Term(term) = part else { return None };
        let Term::Name(name, None) = *statement.tree.term(term) else { return None };
        self.engine.environment.find(name, query.moment).map(|id| self.engine.environment[id].clone())
    }

    /// The smallest subterm or name at an offset, and its type. A top-level name has its own type after that.
    pub fn hover(&mut self, offset: u32) -> Option<(Span, String)> {
        let (query, statement, part) = self.part_at(offset)?;
        let (span, here) = (
            part.span(&statement.tree),
            self.engine.type_of_part(query.moment, &statement, part, TypeForm::Short),
        );
        let global = self.global(query, &statement, part).filter(|binding| binding.health != Health::Failed);
        let general = global
            .map(|binding| self.engine.listed(&binding.scheme))
            .filter(|ty| here.as_ref().is_none_or(|here| here.ty != *ty));
        let lines = here
            .into_iter()
            .flat_map(|here| [Some(here.ty), here.within.map(|whole| format!("where the whole is {whole}"))]);
        let lines: Vec<String> = lines
            .chain([general.map(|ty| format!("{} : {ty}", self.source().slice(span)))])
            .flatten()
            .collect();
        (!lines.is_empty()).then(|| (span, lines.join("\n")))
    }

    /// Where the name at an offset is bound.
    pub fn definition(&mut self, offset: u32) -> Option<Place> {
        let (query, statement, part) = self.part_at(offset)?;
        match part {
            Part::Pattern(binder) => return Some(statement.tree.pattern_place(binder)),
            Part::Term(term) if let Term::Name(_, Some(binder)) = statement.tree.term(term) => {
                return Some(statement.tree.pattern_place(*binder));
            }
            Part::Term(_) => {}
        }
        let binding = self.global(query, &statement, part).filter(|binding| !binding.origin.is_prelude())?;
        let binder =
            self.engine.reread(Query::of(&binding)).ok().and_then(|Statement { form, tree, .. }| {
                let Form::Let(group) = form else { return None };
                tree.defined(&group).find(|own| own.1 == binding.name).map(|own| tree.pattern_place(own.0))
            });
        binder.or(Some(binding.statement))
    }

    pub fn symbols(&mut self, within: Span) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        for query in self.queries(within) {
            let Ok(Statement { form, tree, span: statement, .. }) = self.engine.reread(query) else {
                continue;
            };
            let spelt = |name| {
                let (text, word) = (self.source().text(), self.engine.reader.names.of_name(name));
                let words = Lexer::new(&text[..statement.end as usize], statement.start as usize);
                (
                    name,
                    words.map(|word| word.span).find(|span| &text[span.range()] == word).unwrap_or(statement),
                )
            };
            let named: Vec<_> = match &form {
                Form::Let(group) => {
                    tree.defined(group).map(|(binder, name)| (name, tree.patterns[binder].span)).collect()
                }
                Form::Assume(name, _) => vec![spelt(*name)],
                Form::Declare(declarations) => declarations.iter().map(|own| spelt(own.name)).collect(),
                Form::Term(_) => Vec::new(),
            };
            let (environment, is_type) = (&self.engine.environment, matches!(form, Form::Declare(_)));
            let bound = environment.since(query.moment).take(named.len()).map(|id| &environment[id]);
            let schemes: Vec<_> = bound
                .map(|own| (own.health != Health::Failed && !is_type).then(|| own.scheme.clone()))
                .collect();
            for ((name, span), scheme) in
                named.into_iter().zip(schemes.into_iter().chain(std::iter::repeat(None)))
            {
                let ty = scheme.map(|scheme| self.engine.listed(&scheme));
                symbols.push(Symbol {
                    name: self.engine.reader.names.of_name(name).into(),
                    span,
                    statement,
                    ty,
                    is_type,
                });
            }
        }
        symbols
    }
}
