//! The requests that only read one document: hovers, definitions, completions, symbols, hints and colours.

use lsp_types::{CompletionItemKind, InlayHintKind, MarkupKind, Position, Range, SymbolKind as Kind};
use serde_json::{Value, json};

use super::client::{Answer, Feature};
use super::view::View;
use crate::document::Candidate;
use crate::document::symbols::SymbolKind;
use crate::document::tokens::tokens;
use crate::document::words::Subject;
use crate::present::short::clip_type;
use crate::syntax::source::Span;

/// The most characters of a type in an inlay hint, or beside a completion.
const TYPE_LENGTH: usize = 80;

/// How many completions get their types. That is more than the prelude has, and keeps the answer quick in a program
/// with thousands of names. The editor asks again as the word grows.
const MOST_DETAILS: usize = 300;

pub fn hover(view: &mut View<'_>, params: &Value) -> Answer {
    let offset = view.offset(&params["position"])?;
    let document = &mut *view.document;
    let mention = document.mention_at(offset).filter(|own| own.place.span.end > offset);
    let comment =
        mention.and_then(|own| document.definition(own)).and_then(|place| document.comment_above(place));
    let declaration = mention.and_then(|own| Some((own.place.span, document.declaration(own)?)));
    // A constructor in a term has a type. One in a pattern or a type has only its declaration.
    let typed =
        document.hover(offset).filter(|(span, _)| match mention.map(|own| (own.subject, own.place.span)) {
            Some((Subject::Type(..), _)) => false,
            Some((Subject::Tag(_), word)) => {
                declaration.is_none() || (span.start..=span.start + 1).contains(&word.start)
            }
            _ => true,
        });
    let Some((span, code)) = typed.or(declaration) else { return Ok(Value::Null) };
    let (kind, code) = match view.client.prefers_markdown() {
        true => (MarkupKind::Markdown, format!("```rowsub\n{code}\n```")),
        false => (MarkupKind::PlainText, code),
    };
    let value = comment.map_or_else(|| code.clone(), |comment| format!("{code}\n\n{comment}"));
    Ok(json!({"contents": {"kind": kind, "value": value}, "range": view.range(span)}))
}

pub fn definition(view: &mut View<'_>, params: &Value) -> Answer {
    let mention = view.document.mention_at(view.offset(&params["position"])?);
    Ok(json!(mention.and_then(|own| view.document.definition(own)).and_then(|place| view.location(place))))
}

pub fn completion(view: &mut View<'_>, params: &Value) -> Answer {
    let offset = view.offset(&params["position"])?;
    let completions = view.document.complete(offset);
    let items = completions.iter().enumerate().map(|(index, completion)| {
        let kind = match completion.kind {
            Candidate::Field => CompletionItemKind::FIELD,
            Candidate::Local | Candidate::Name => CompletionItemKind::VARIABLE,
            Candidate::Type => CompletionItemKind::CLASS,
            Candidate::Constructor if view.client.has_later_completion_kinds() => {
                CompletionItemKind::ENUM_MEMBER
            }
            Candidate::Constructor => CompletionItemKind::CONSTRUCTOR,
            Candidate::Keyword => CompletionItemKind::KEYWORD,
        };
        let mut item = json!({"label": completion.label, "kind": kind});
        if let Some(detail) =
            (index < MOST_DETAILS).then(|| view.document.detail(offset, completion)).flatten()
        {
            item["detail"] = clip_type(&detail, TYPE_LENGTH).into();
        }
        item
    });
    let items: Value = items.collect();
    Ok(if completions.len() > MOST_DETAILS { json!({"isIncomplete": true, "items": items}) } else { items })
}

pub fn symbols(view: &mut View<'_>, _: &Value) -> Answer {
    let symbols = view.document.symbols(Span { start: 0, end: u32::MAX }).into_iter().map(|symbol| {
        let kind = match symbol.kind {
            SymbolKind::Type if view.client.has_later_symbol_kinds() => Kind::STRUCT,
            SymbolKind::Type => Kind::CLASS,
            SymbolKind::Function => Kind::FUNCTION,
            SymbolKind::Constant => Kind::CONSTANT,
        };
        let ([range, name], detail) = ([symbol.statement, symbol.span].map(|span| view.range(span)), symbol.ty.unwrap_or_default());
        let mut answer = json!({"name": symbol.name, "detail": detail, "kind": kind, "range": range, "selectionRange": name});
        // The protocol's older, flat form of a symbol needs this key, and ignores the others.
        if !view.client.has(Feature::NestedSymbols) {
            answer["location"] = json!({"uri": view.uri, "range": range});
        }
        answer
    });
    Ok(symbols.collect())
}

/// A hint follows its name; if parameters do, it stands at the end of the line instead.
pub fn hints(view: &mut View<'_>, params: &Value) -> Answer {
    let (symbols, source) = (view.document.symbols(view.span(&params["range"])?), view.document.source());
    let hints = symbols.into_iter().filter_map(|symbol| {
        let (ty, line) =
            (clip_type(&symbol.ty?, TYPE_LENGTH), source.line_span(source.line_of(symbol.span.end)));
        let (at, label) =
            match source.slice(Span { start: symbol.span.end, ..line }).trim_start().chars().next() {
                Some(':') => return None,
                Some('=' | ',' | ')' | ';' | '}') => (symbol.span.end, format!(": {ty}")),
                _ => (line.end, format!("{} : {ty}", symbol.name)),
            };
        let position = view.client.encoding.position(source, at);
        Some(json!({"position": position, "label": label, "kind": InlayHintKind::TYPE, "paddingLeft": true}))
    });
    Ok(hints.collect())
}

/// Five numbers a token, each placed from the last. A token of several lines is one on each.
pub fn colours(view: &mut View<'_>, _: &Value) -> Answer {
    let (source, mut data, mut last) = (view.document.source(), Vec::new(), Position::default());
    for (span, class) in tokens(source.text()) {
        for line in (source.line_of(span.start)..=source.line_of(span.end)).map(|line| source.line_span(line))
        {
            let Range { start, end } =
                view.range(Span { start: line.start.max(span.start), end: line.end.min(span.end) });
            if start < end {
                let column = start.character - if start.line == last.line { last.character } else { 0 };
                data.extend([
                    start.line - last.line,
                    column,
                    end.character - start.character,
                    class as u32,
                    0,
                ]);
                last = start;
            }
        }
    }
    Ok(json!({"data": data}))
}
