//! Puts a document's places, problems and edits into the protocol's terms.

use std::collections::BTreeMap;

use lsp_types::{DiagnosticSeverity, Range, TextEdit};
use serde_json::{Value, from_value, json};

use super::buffers::{Buffers, Location};
use super::client::{Client, Feature};
use super::uri::Uri;
use crate::document::Document;
use crate::syntax::diagnostic::Problem;
use crate::syntax::source::{Place, Span};

/// An open document that is up to date, with what it takes to answer a question about it.
pub struct View<'a> {
    pub uri: &'a Uri,
    pub document: &'a mut Document,
    pub buffers: &'a Buffers,
    pub client: &'a Client,
}

impl View<'_> {
    pub fn offset(&self, position: &Value) -> serde_json::Result<u32> {
        Ok(self.client.encoding.offset(self.document.source(), from_value(position.clone())?))
    }

    pub fn span(&self, range: &Value) -> serde_json::Result<Span> {
        Ok(Span { start: self.offset(&range["start"])?, end: self.offset(&range["end"])? })
    }

    pub fn range(&self, span: Span) -> Range {
        self.client.encoding.range(self.document.source(), span)
    }

    pub fn location(&self, place: Place) -> Option<Location> {
        self.buffers.location(self.uri, self.document, place, self.client.encoding)
    }

    /// A problem, shown at `span`. That is the `:load` if the problem is in a loaded file.
    pub fn diagnostic(&self, span: Span, problem: &Problem) -> Value {
        let (sources, mut message) = (&self.document.engine.reader.sources, problem.message.clone());
        if problem.place.source != self.document.id() {
            message = format!("in {}: {message}", sources[problem.place.source].name);
        }
        let mut related = Vec::new();
        for mark in &problem.marks {
            if self.client.refuses_related_places() {
                message += &format!(
                    "\nline {}: {}",
                    sources[mark.place.source].line_of(mark.place.span.start),
                    mark.message
                );
            } else {
                related.extend(
                    self.location(mark.place)
                        .map(|place| json!({"location": place, "message": mark.message})),
                );
            }
        }
        message.extend(problem.help.iter().map(|help| format!("\nHelp: {help}")));
        let severity =
            if problem.kind.is_warning() { DiagnosticSeverity::WARNING } else { DiagnosticSeverity::ERROR };
        let mut diagnostic = json!({"range": self.range(span), "severity": severity, "code": problem.kind.as_str(), "source": "rowsub", "message": message});
        if !self.client.refuses_related_places() {
            diagnostic["relatedInformation"] = related.into();
        }
        diagnostic
    }
}

/// Some edits as the protocol's `WorkspaceEdit`. If the client allows it, they name the versions that they were made for.
pub fn workspace_edit(
    edits: impl IntoIterator<Item = (Location, String)>,
    buffers: &Buffers,
    client: &Client,
) -> Value {
    let mut files: BTreeMap<Uri, Vec<TextEdit>> = BTreeMap::new();
    for (Location { uri, range }, text) in edits {
        let has_crlf =
            text.contains('\n') && buffers.open.get(&uri).is_some_and(|own| own.text.contains("\r\n"));
        let text = if has_crlf { text.replace('\n', "\r\n") } else { text };
        files.entry(uri).or_default().push(TextEdit::new(range, text));
    }
    if !client.has(Feature::VersionedEdits) {
        return json!({"changes": files});
    }
    let changes = files.iter().map(|(uri, edits)| {
        json!({"textDocument": {"uri": uri, "version": buffers.open.get(uri).map(|own| own.version)}, "edits": edits})
    });
    json!({"documentChanges": changes.collect::<Value>()})
}
