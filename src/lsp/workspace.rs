//! The open documents: their edits, and their diagnostics.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_server::{ErrorCode, Notification};
use lsp_types::TextDocumentContentChangeEvent;
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWorkspaceFolders, DidCloseTextDocument, DidOpenTextDocument,
    Notification as _, PublishDiagnostics,
};
use lsp_types::request::{InlayHintRefreshRequest, Request as _};
use serde_json::{Value, from_value, json};

use super::buffers::{Buffer, Buffers};
use super::client::{Client, Feature, Refusal};
use super::uri::Uri;
use super::view::View;
use crate::base::limits::Interrupt;
use crate::document::Document;

#[derive(Default)]
pub struct Workspace {
    pub client: Client,
    pub buffers: Buffers,
    pub open: BTreeMap<Uri, Open>,
    /// The folders of the editor's project.
    pub roots: Vec<PathBuf>,
    pub interrupt: Interrupt,
    /// The folder for the pages of traces. It is made on first use, and removed when the server ends.
    pub pages: Option<tempfile::TempDir>,
}

pub struct Open {
    pub document: Document,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// The buffer has a text that the document has not been given.
    Edited,
    /// The document has the text, but the diagnostics for it have not been sent.
    Unsent,
    /// A file that it loads has changed since its diagnostics were sent.
    Reloaded,
    Sent,
}

impl Workspace {
    pub fn notice(&mut self, Notification { method, mut params }: Notification) -> serde_json::Result<()> {
        let field = |name: &str| params["textDocument"][name].clone();
        match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let uri: Uri = from_value(field("uri"))?;
                let buffer =
                    Buffer { text: from_value(field("text"))?, version: from_value(field("version"))? };
                let mut document = Document::new(uri.path());
                document.engine.interrupt = self.interrupt.clone();
                self.buffers.open.insert(uri.clone(), buffer);
                self.open.insert(uri, Open { document, state: State::Edited });
            }
            DidChangeTextDocument::METHOD => {
                let (uri, version): (Uri, _) = (from_value(field("uri"))?, from_value(field("version"))?);
                let changes: Vec<TextDocumentContentChangeEvent> =
                    from_value(params["contentChanges"].take())?;
                let Some((open, buffer)) = self.open.get_mut(&uri).zip(self.buffers.open.get_mut(&uri))
                else {
                    return Ok(());
                };
                for change in changes {
                    let [start, end] = change.range.map_or([0, buffer.text.len()], |range| {
                        [range.start, range.end].map(|end| self.client.encoding.byte(&buffer.text, end))
                    });
                    buffer.text.replace_range(start..end.max(start), &change.text);
                }
                (buffer.version, open.state) = (version, State::Edited);
            }
            DidCloseTextDocument::METHOD => {
                let uri: Uri = from_value(field("uri"))?;
                self.buffers.open.remove(&uri);
                if self.open.remove(&uri).is_some() {
                    self.client.notify(PublishDiagnostics::METHOD, json!({"uri": uri, "diagnostics": []}));
                }
            }
            DidChangeWorkspaceFolders::METHOD => {
                let removed = folders(&params["event"]["removed"]);
                self.roots.retain(|root| !removed.contains(root));
                self.roots.extend(folders(&params["event"]["added"]));
            }
            _ => {}
        }
        Ok(())
    }

    /// Checks every document, and sends the diagnostics that have changed. After an interruption the rest comes the
    /// next time.
    pub fn publish(&mut self) {
        // Each file that is still loaded is about to be read, and so noted, again.
        self.buffers.disk = Default::default();
        for uri in self.open.keys().cloned().collect::<Vec<_>>() {
            let Some(open) = self.open.get_mut(&uri) else { continue };
            if !open.check(&uri, &mut self.buffers) || open.state == State::Sent {
                continue;
            }
            let is_reloaded = std::mem::replace(&mut open.state, State::Sent) == State::Reloaded;
            let view = View {
                uri: &uri,
                document: &mut open.document,
                buffers: &self.buffers,
                client: &self.client,
            };
            let diagnostics: Value =
                view.document.problems().map(|(place, own)| view.diagnostic(place.span, own)).collect();
            let version = self.buffers.open.get(&uri).map(|buffer| buffer.version);
            self.client.notify(
                PublishDiagnostics::METHOD,
                json!({"uri": uri, "diagnostics": diagnostics, "version": version}),
            );
            if is_reloaded && self.client.has(Feature::RefreshHints) {
                self.client.request(InlayHintRefreshRequest::METHOD, Value::Null);
            }
        }
    }

    /// Brings an open document up to date.
    pub fn view<'a>(&'a mut self, uri: &'a Uri) -> Result<View<'a>, Refusal> {
        let open = self
            .open
            .get_mut(uri)
            .ok_or_else(|| Refusal(ErrorCode::InvalidParams, format!("{} is not open", uri.0)))?;
        if !open.check(uri, &mut self.buffers) {
            return Err(Refusal(ErrorCode::ContentModified, "the text has changed".into()));
        }
        Ok(View { uri, document: &mut open.document, buffers: &self.buffers, client: &self.client })
    }
}

/// The paths of a list of workspace folders.
pub fn folders(list: &Value) -> Vec<PathBuf> {
    let uris =
        list.as_array().into_iter().flatten().filter_map(|folder| Some(Uri(folder["uri"].as_str()?.into())));
    uris.filter(Uri::is_file).map(|uri| uri.path()).collect()
}

impl Open {
    /// Tells whether it is up to date; if not, an edit has interrupted it.
    fn check(&mut self, uri: &Uri, buffers: &mut Buffers) -> bool {
        if let Some(buffer) = buffers.open.get(uri).filter(|_| self.state == State::Edited) {
            self.document.set_text(buffer.text.clone());
            self.state = State::Unsent;
        }
        if self.document.is_stale(buffers) && self.state == State::Sent {
            self.state = State::Reloaded;
        }
        self.document.check(buffers)
    }
}
