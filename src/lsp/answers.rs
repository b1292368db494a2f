//! The requests about a document.

use lsp_server::{ErrorCode, Request};
use lsp_types::request::{
    Completion, DocumentSymbolRequest, GotoDefinition, HoverRequest, InlayHintRequest, Request as _,
    SemanticTokensFullRequest,
};
use lsp_types::*;
use serde_json::{Value, json};

use super::places::Encoding;
use super::workspace::{Open, Workspace};
use crate::base::bugs;
use crate::document::Candidate;
use crate::document::tokens::{CLASSES, tokens};
use crate::present::short::clip_type;
use crate::syntax::source::{Source, Span};

/// The most characters of a type in an inlay hint.
const HINT_LENGTH: usize = 80;

pub struct Refusal(pub ErrorCode, pub String);

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self(ErrorCode::InvalidParams, error.to_string())
    }
}

/// Of the client's capabilities only its encodings matter. The first that it offers is taken.
pub fn capabilities(params: Value, workspace: &mut Workspace) -> Value {
    let offered = params["capabilities"]["general"]["positionEncodings"].as_array().into_iter().flatten();
    let chosen = offered.filter_map(|name| Encoding::NAMES.into_iter().find(|own| own.1 == name)).next();
    let (encoding, name) = chosen.unwrap_or((Encoding::Utf16, "utf-16"));
    workspace.encoding = encoding;
    json!({
        "positionEncoding": name,
        "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "documentSymbolProvider": true,
        "inlayHintProvider": true,
        "completionProvider": {"triggerCharacters": ["."]},
        "semanticTokensProvider": {"legend": {"tokenTypes": CLASSES, "tokenModifiers": []}, "full": true},
    })
}

pub fn answer(Request { method, params, .. }: Request, workspace: &mut Workspace) -> Result<Value, Refusal> {
    let answer: fn(&mut Open, &Value, Encoding) -> serde_json::Result<Value> = match method.as_str() {
        HoverRequest::METHOD => hover,
        GotoDefinition::METHOD => definition,
        Completion::METHOD => completion,
        DocumentSymbolRequest::METHOD => symbols,
        InlayHintRequest::METHOD => hints,
        SemanticTokensFullRequest::METHOD => {
            |open, _, encoding| Ok(json!({"data": colours(open.document.source(), encoding)}))
        }
        _ => return Err(Refusal(ErrorCode::MethodNotFound, format!("no method {method}"))),
    };
    let (id, encoding) = (
        serde_json::from_value::<TextDocumentIdentifier>(params["textDocument"].clone())?,
        workspace.encoding,
    );
    match workspace.checked(&id.uri) {
        None => Err(Refusal(ErrorCode::InvalidParams, format!("{} is not open", id.uri.as_str()))),
        Some((_, false)) => Err(Refusal(ErrorCode::ContentModified, "the text has changed".into())),
        Some((open, true)) => Ok(bugs::catch(|| answer(open, &params, encoding)).map_err(|bug| {
            open.document.engine.recover();
            Refusal(ErrorCode::InternalError, bug.to_string())
        })??),
    }
}

fn offset(open: &Open, position: &Value, encoding: Encoding) -> serde_json::Result<u32> {
    Ok(encoding.offset(open.document.source(), serde_json::from_value(position.clone())?))
}

fn hover(open: &mut Open, params: &Value, encoding: Encoding) -> serde_json::Result<Value> {
    let hover =
        open.document.hover(offset(open, &params["position"], encoding)?).map(|(span, value)| Hover {
            contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::PlainText, value }),
            range: Some(encoding.range(open.document.source(), span)),
        });
    serde_json::to_value(hover)
}

fn definition(open: &mut Open, params: &Value, encoding: Encoding) -> serde_json::Result<Value> {
    let place = open.document.definition(offset(open, &params["position"], encoding)?);
    serde_json::to_value(place.and_then(|place| open.location(place, encoding)))
}

fn completion(open: &mut Open, params: &Value, encoding: Encoding) -> serde_json::Result<Value> {
    let items = open.document.complete(offset(open, &params["position"], encoding)?).into_iter().map(
        |(label, candidate)| {
            let kind = match candidate {
                Candidate::Field => CompletionItemKind::FIELD,
                Candidate::Name => CompletionItemKind::VARIABLE,
                Candidate::Constructor => CompletionItemKind::ENUM_MEMBER,
                Candidate::Keyword => CompletionItemKind::KEYWORD,
            };
            json!({"label": label, "kind": kind})
        },
    );
    Ok(items.collect())
}

fn symbols(open: &mut Open, _: &Value, encoding: Encoding) -> serde_json::Result<Value> {
    let symbols = open.document.symbols(Span { start: 0, end: u32::MAX }).into_iter().map(|symbol| {
        let [range, name] = [symbol.statement, symbol.span].map(|span| encoding.range(open.document.source(), span));
        let is_function = symbol.ty.as_ref().is_some_and(|ty| !ty.starts_with(['{', '[', '#']) && ty.contains("->"));
        let kind = if symbol.is_type { SymbolKind::STRUCT } else if is_function { SymbolKind::FUNCTION } else { SymbolKind::CONSTANT };
        json!({"name": symbol.name, "detail": symbol.ty.unwrap_or_default(), "kind": kind, "range": range, "selectionRange": name})
    });
    Ok(symbols.collect())
}

/// A hint follows its name; if parameters do, it stands at the end of the line instead.
fn hints(open: &mut Open, params: &Value, encoding: Encoding) -> serde_json::Result<Value> {
    let within = Span {
        start: offset(open, &params["range"]["start"], encoding)?,
        end: offset(open, &params["range"]["end"], encoding)?,
    };
    let (symbols, source) = (open.document.symbols(within), open.document.source());
    let hints = symbols.into_iter().filter_map(|symbol| {
        let (ty, line) = (clip_type(&symbol.ty?, HINT_LENGTH), source.line_span(source.line_of(symbol.span.end)));
        let (at, label) = match source.slice(Span { start: symbol.span.end, ..line }).trim_start().chars().next() {
            Some(':') => return None,
            Some('=' | ',' | ')' | ';' | '}') => (symbol.span.end, format!(": {ty}")),
            _ => (line.end, format!("{} : {ty}", symbol.name)),
        };
        Some(json!({"position": encoding.position(source, at), "label": label, "kind": InlayHintKind::TYPE, "paddingLeft": true}))
    });
    Ok(hints.collect())
}

/// Five numbers a token, each placed from the last. A token of several lines is one on each.
fn colours(source: &Source, encoding: Encoding) -> Vec<u32> {
    let (mut data, mut last) = (Vec::new(), Position::default());
    for (span, class) in tokens(source.text()) {
        for line in (source.line_of(span.start)..=source.line_of(span.end)).map(|line| source.line_span(line))
        {
            let Range { start, end } = encoding
                .range(source, Span { start: line.start.max(span.start), end: line.end.min(span.end) });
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
    data
}
