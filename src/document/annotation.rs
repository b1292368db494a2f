//! Writes a name's inferred type into the text, as an annotation.
//!
//! | Before | After |
//! | --- | --- |
//! | `let n = 1` | `let n : int = 1` |
//! | `let inc x = x + 1`, at `inc` | `let inc : int -> int = fun x -> x + 1` |
//! | `let inc x = x + 1`, at `x` | `let inc (x : int) = x + 1` |
//!
//! A function's type is written whole, because its variables then mean "for every type". On the parameters they would
//! only be inferred, and a type with a join could not be written there at all.

use super::{Change, Document};
use crate::present::short::{self, TypeForm};
use crate::session::Query;
use crate::syntax::lexer::Lexer;
use crate::syntax::part::Part;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::source::Span;
use crate::syntax::term::Statement;
use crate::syntax::token::Token;

pub struct Annotation {
    pub ty: String,
    /// Whether it is a short form, which is less general than the inferred type.
    pub is_instance: bool,
    pub changes: Vec<Change>,
}

impl Document {
    /// The annotations for the name that is bound at an offset: its type, and its short form if it has one. Each is
    /// tried first, since not every type of a local name can be written.
    pub fn annotations(&mut self, offset: u32) -> Vec<Annotation> {
        [TypeForm::Principal, TypeForm::Short]
            .into_iter()
            .filter_map(|form| self.annotation(offset, form))
            .collect()
    }

    fn annotation(&mut self, offset: u32, form: TypeForm) -> Option<Annotation> {
        let query = self.query_at(offset)?;
        let statement = self.engine.reread(query).ok()?;
        let is_there = |part: &Part| part.span(&statement.tree).contains(Span::at(offset));
        let Part::Pattern(binder) = statement.tree.parts().find(is_there)? else { return None };
        let found = self.engine.as_of(query.moment, |engine| {
            engine.type_of_part(query.moment, &statement, binder.into(), form)
        })?;
        let is_instance = form == TypeForm::Short;
        let ty = if is_instance { short::unmarked(&found.ty)?.to_owned() } else { found.ty };

        let changes = self.annotating(&statement, binder, &ty)?;
        let (before, changed) = (self.printed_types(query, &statement)?, self.changed(query, &changes)?);
        let after = self.printed_types(query, &changed)?;
        (is_instance || after == before).then_some(Annotation { ty, is_instance, changes })
    }

    fn printed_types(&mut self, query: Query, statement: &Statement) -> Option<Vec<String>> {
        let typed = self.engine.try_infer(statement, query.moment).ok().filter(|typed| !typed.tainted)?;
        let types = typed
            .bindings
            .iter()
            .map(|own| self.engine.as_of(query.moment, |engine| engine.display(&own.scheme, true)));
        Some(types.collect())
    }

    /// The changes that annotate a name. There are none if it has an annotation already.
    fn annotating(&self, statement: &Statement, binder: PatternId, ty: &str) -> Option<Vec<Change>> {
        let (tree, source) = (&statement.tree, self.source());
        let span = tree.patterns[binder].span;
        let (name, end) = (source.slice(span), Span { start: span.end, ..span });
        if tree.patterns.iter().any(|own| matches!(own.node, Pattern::Annotate(inner, _) if inner == binder))
        {
            return None;
        } else if !statement.groups().flat_map(|group| &group.definitions).any(|own| own.0 == binder) {
            let mut is_pun = false;
            tree.label_uses(|used| is_pun |= used.span(source, &self.engine.reader.names) == span);
            let label = if is_pun { format!("{name} = ") } else { String::new() };
            return Some(vec![(span, format!("{label}({name} : {ty})"))]);
        }
        // The parameters end at the first `=` or `:` that is outside all brackets.
        let (mut depth, mut words) = (0usize, Lexer::new(source.text(), span.end as usize));
        let first = words.clone().significant();
        let last = words.find(|own| {
            depth = (depth + usize::from(own.token.closer().is_some()))
                .saturating_sub(own.token.is_closer().into());
            depth == 0 && matches!(own.token, Token::Equals | Token::Colon)
        });
        Some(match last.filter(|last| last.token == Token::Equals)?.span {
            equals if equals == first.span => vec![(end, format!(" : {ty}"))],
            equals => {
                let space = if first.span.start == span.end { " " } else { "" };
                vec![(end, format!(" : {ty} = fun{space}")), (equals, "->".into())]
            }
        })
    }
}
