//! What an editor shows for the text under the pointer.

use super::Document;
use super::mentions::Mention;
use super::words::Subject;
use crate::present::short::TypeForm;
use crate::syntax::lexer::Lexer;
use crate::syntax::part::Part;
use crate::syntax::print_type::print_declaration;
use crate::syntax::source::{Place, Span};
use crate::syntax::term::Term;
use crate::syntax::token::Token;
use crate::types::environment::Health;

impl Document {
    /// The smallest subterm or name at an offset, and its type there. A polymorphic name has its general type after that.
    pub fn hover(&mut self, offset: u32) -> Option<(Span, String)> {
        let query = self.statement_at(offset)?;
        let statement = self.engine.reread(query).ok()?;
        let (part, moment) = (Part::at(&statement.tree, offset)?, query.moment);
        // Of a pattern, only the names have types. The term around it would be no answer.
        let length = part.span(&statement.tree).range().len();
        let is_closer = |span: Span| span.range().contains(&(offset as usize)) && span.range().len() < length;
        if statement.tree.patterns.iter().any(|pattern| is_closer(pattern.span)) {
            return None;
        }
        let (here, general) = self.engine.as_of(moment, |engine| {
            let here = engine.type_of_part(moment, &statement, part, TypeForm::Short);
            let general = match part {
                Part::Term(term) => match *statement.tree.term(term) {
                    Term::Name(_, Some(binder)) if here.is_some() => engine
                        .type_of_part(moment, &statement, binder.into(), TypeForm::Short)
                        .map(|own| own.ty),
                    Term::Name(name, None) => {
                        let binding =
                            engine.environment.find(name, moment).map(|id| engine.environment[id].clone());
                        binding
                            .filter(|own| own.health != Health::Failed)
                            .map(|own| engine.listed(&own.scheme))
                    }
                    _ => None,
                },
                Part::Pattern(_) => None,
            };
            (here, general)
        });
        let span = part.span(&statement.tree);
        let general = general.filter(|general| here.as_ref().is_none_or(|here| here.ty != *general));
        let mut lines = Vec::new();
        if let Some(here) = here {
            lines.push(here.ty);
            lines.extend(here.within.map(|whole| format!("where the whole is {whole}")));
        }
        lines.extend(general.map(|ty| format!("{} : {ty}", self.source().slice(span))));
        (!lines.is_empty()).then(|| (span, lines.join("\n")))
    }

    /// The declaration of a type, or of the type that has a constructor.
    pub fn declaration(&mut self, mention: Mention) -> Option<String> {
        if !matches!(mention.subject, Subject::Type(..) | Subject::Tag(_)) {
            return None;
        }
        let (place, environment) = (self.definition(mention)?, &self.engine.environment);
        let declared = environment.all_declared().iter().rfind(|own| {
            let declaration = &own.family.declarations[own.index];
            let end = declaration.body.map_or(declaration.span, |body| own.family.types[body].span);
            declaration.span.to(end).of(environment[own.binding].statement.source).contains(place)
        })?;
        let (family, names) = (&declared.family, &self.engine.reader.names);
        Some(print_declaration(&family.types, &family.declarations[declared.index], true, names))
    }

    /// The comments that stand on the lines directly above a definition, without their delimiters. `place` is that of
    /// the defined word. It must be the first on its line, so that a parameter does not get its function's comment.
    pub fn comment_above(&self, place: Place) -> Option<String> {
        let source = &self.engine.reader.sources[place.source];
        let mut line = source.line_of(place.span.start);
        let before = Lexer::new(&source.text()[..place.span.start as usize], 0);
        let (mut above, mut on_line) = (Vec::new(), Vec::new());
        for lexeme in before {
            match lexeme.token {
                _ if source.line_of(lexeme.span.start) == line => on_line.push(lexeme),
                Token::Comment => above.push(lexeme.span),
                _ => above.clear(),
            }
        }
        let is_lead_in = |token, text| {
            use Token::*;
            matches!(
                token,
                Let | Rec | And | Type | Exception | Colon | TypeVar | LParen | RParen | Comma | Comment
            ) || (token == Bar && source.slice(place.span).starts_with(char::is_uppercase))
                || matches!(text, "assume" | "+" | "-" | "`")
        };
        if !on_line.iter().all(|own| is_lead_in(own.token, source.slice(own.span))) {
            return None;
        }
        let mut comments = Vec::new();
        for comment in above.into_iter().rev() {
            let first = source.line_of(comment.start);
            let indentation = source.slice(Span { end: comment.start, ..source.line_span(first) });
            if source.line_of(comment.end) + 1 != line || !indentation.trim().is_empty() {
                break;
            }
            comments.extend(words_of(source.slice(comment)));
            line = first;
        }
        comments.reverse();
        Some(comments.join("\n").trim().to_owned()).filter(|text| !text.is_empty())
    }
}

/// What a comment says. An attribute such as `[@inline]` is no comment to a reader.
fn words_of(comment: &str) -> Option<String> {
    let inside = match comment.split_at_checked(2)? {
        ("//", rest) => rest.trim_start_matches('/'),
        ("(*" | "/*", rest) => rest.strip_suffix([')', '/'])?.trim_matches('*'),
        _ => return None,
    };
    Some(inside.trim().lines().map(str::trim).collect::<Vec<_>>().join("\n"))
}
