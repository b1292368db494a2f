//! The outline of a document: what its statements define.

use super::Document;
use super::words::defined;
use crate::session::Query;
use crate::simplify::write_out;
use crate::syntax::constructor::Head;
use crate::syntax::source::Span;
use crate::syntax::term::Form;
use crate::types::environment::Health;
use crate::types::scheme::{Polar, Scheme};

/// A name or a type that a statement defines.
pub struct Symbol {
    pub name: String,
    pub span: Span,
    pub statement: Span,
    /// None for a declared type, and after an error.
    pub ty: Option<String>,
    pub kind: SymbolKind,
}

#[derive(Clone, Copy)]
pub enum SymbolKind {
    Type,
    Function,
    Constant,
}

impl Document {
    /// The symbols of the statements that overlap a span.
    pub fn symbols(&mut self, within: Span) -> Vec<Symbol> {
        let overlaps =
            |query: &Query| query.place.span.start <= within.end && within.start <= query.place.span.end;
        let queries: Vec<_> = self.items.iter().filter_map(|item| item.query).filter(overlaps).collect();
        let mut symbols = Vec::new();
        for query in queries {
            let Ok(statement) = self.engine.reread(query) else { continue };
            let (named, is_type) = (defined(&statement), matches!(statement.form, Form::Declare(_)));
            let bound: Vec<_> = self.engine.environment.since(query.moment).take(named.len()).collect();
            for ((name, span), id) in named.into_iter().zip(bound) {
                let binding = &self.engine.environment[id];
                let scheme = (binding.health != Health::Failed && !is_type).then(|| binding.scheme.clone());
                let root = scheme
                    .as_ref()
                    .map(|own| write_out(own, &self.engine.environment).nodes[Scheme::ROOT].term);
                symbols.push(Symbol {
                    name: self.engine.reader.names.of_name(name).into(),
                    span,
                    statement: statement.span,
                    ty: scheme.map(|scheme| self.engine.as_of(query.moment, |engine| engine.listed(&scheme))),
                    kind: match root {
                        _ if is_type => SymbolKind::Type,
                        Some(Polar::Con(Head::Function, _)) => SymbolKind::Function,
                        _ => SymbolKind::Constant,
                    },
                });
            }
        }
        symbols
    }
}
