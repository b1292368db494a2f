//! What the editor can do, and the messages that the server sends it unasked.

use lsp_server::{ErrorCode, Message, Notification, Request};
use serde_json::{Value, json};

use super::places::Encoding;

/// Why a request has no answer.
pub struct Refusal(pub ErrorCode, pub String);

impl Refusal {
    /// The request is well formed, but cannot be met. An editor shows this message to its user.
    pub fn failed(message: String) -> Self {
        Self(ErrorCode::RequestFailed, message)
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self(ErrorCode::InvalidParams, error.to_string())
    }
}

pub type Answer = Result<Value, Refusal>;

/// Something that not every editor can do.
#[derive(Clone, Copy)]
pub enum Feature {
    NestedSymbols,
    CodeActions,
    ApplyEdit,
    VersionedEdits,
    PrepareRename,
    ShowDocument,
    RefreshHints,
}

#[derive(Default)]
pub struct Client {
    capabilities: Value,
    pub encoding: Encoding,
    /// The messages that wait to be sent.
    pub outbox: Vec<Message>,
    requests: i32,
}

impl Client {
    /// Of the encodings that the client offers, the first is taken.
    pub fn new(capabilities: Value) -> Self {
        let mut offered = capabilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        let encoding = offered.find_map(|name| Encoding::ALL.into_iter().find(|own| name == own.name()));
        Self { encoding: encoding.unwrap_or_default(), capabilities, ..Self::default() }
    }

    pub fn has(&self, feature: Feature) -> bool {
        let capability = self.capabilities.pointer(match feature {
            Feature::NestedSymbols => "/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport",
            Feature::CodeActions => "/textDocument/codeAction/codeActionLiteralSupport",
            Feature::ApplyEdit => "/workspace/applyEdit",
            Feature::VersionedEdits => "/workspace/workspaceEdit/documentChanges",
            Feature::PrepareRename => "/textDocument/rename/prepareSupport",
            Feature::ShowDocument => "/window/showDocument/support",
            Feature::RefreshHints => "/workspace/inlayHint/refreshSupport",
        });
        capability.is_some_and(|capability| capability == true || capability.is_object())
    }

    pub fn prefers_markdown(&self) -> bool {
        self.capabilities["textDocument"]["hover"]["contentFormat"][0] == "markdown"
    }

    /// Whether it has said that it does not show a diagnostic's related places. One that says nothing gets them, and
    /// may ignore them.
    pub fn refuses_related_places(&self) -> bool {
        self.capabilities["textDocument"]["publishDiagnostics"]["relatedInformation"] == false
    }

    /// Whether it knows the kinds of symbol that were added after the protocol's first version.
    pub fn has_later_symbol_kinds(&self) -> bool {
        self.capabilities["textDocument"]["documentSymbol"]["symbolKind"]["valueSet"].is_array()
    }

    /// The same for the kinds of completion.
    pub fn has_later_completion_kinds(&self) -> bool {
        self.capabilities["textDocument"]["completion"]["completionItemKind"]["valueSet"].is_array()
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.outbox.push(Notification::new(method.into(), params).into());
    }

    /// Sends a request. The server has no use for any answer.
    pub fn request(&mut self, method: &str, params: Value) {
        self.requests += 1;
        self.outbox
            .push(Request::new(format!("rowsub {}", self.requests).into(), method.into(), params).into());
    }

    pub fn tell_user(&mut self, message: String) {
        self.notify("window/showMessage", json!({"type": lsp_types::MessageType::INFO, "message": message}));
    }
}
