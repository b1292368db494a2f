//! `rowsub lsp`: a language server on standard input and output.
//!
//! This module speaks the protocol. What it knows of a text comes from [`crate::document`].

mod actions;
mod answers;
mod buffers;
mod client;
mod commands;
mod inbox;
mod places;
mod programs;
mod references;
mod rename;
mod uri;
mod view;
mod workspace;

use std::io::{self, Write};
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Request, Response};
use lsp_types::notification::{Exit, LogMessage, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{MessageType, TextDocumentSyncKind};
use serde_json::{Value, json};

use self::client::{Answer, Client, Feature, Refusal};
use self::inbox::Inbox;
use self::uri::Uri;
use self::view::View;
use self::workspace::{Workspace, folders};
use crate::base::bugs;
use crate::document::tokens::CLASSES;

/// How often an idle server looks whether a loaded file has changed on disk. Not every editor would report that.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(PartialEq)]
enum Phase {
    New,
    Serving,
    ShutDown,
}

/// Serves until the client says `exit` or goes away, and tells whether it had said `shutdown`.
pub fn serve() -> io::Result<bool> {
    let (mut workspace, mut phase) = (Workspace::default(), Phase::New);
    let inbox = Inbox::new(&workspace.interrupt);
    while let Some(message) = next_message(&inbox, &mut workspace)? {
        match message {
            Ok(Message::Notification(note)) if note.method == Exit::METHOD => break,
            Ok(Message::Notification(note)) if phase == Phase::Serving => {
                if let Err(error) = workspace.notice(note) {
                    let message = format!("a notification was malformed: {error}");
                    workspace
                        .client
                        .notify(LogMessage::METHOD, json!({"type": MessageType::ERROR, "message": message}));
                }
            }
            Ok(Message::Request(request)) => {
                let id = request.id.clone();
                let about = request.params.pointer("/arguments/0").unwrap_or(&request.params);
                inbox.begin(Some(about["textDocument"]["uri"].clone()));
                let response = match answer(request, &mut phase, &mut workspace) {
                    Ok(result) => Response::new_ok(id, result),
                    Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
                };
                workspace.client.outbox.push(response.into());
            }
            Ok(Message::Notification(_) | Message::Response(_)) => {}
            // `Response` has no way to say that the request's id is unknown.
            Err(message) => {
                let error = json!({"code": ErrorCode::ParseError as i32, "message": message});
                let body = json!({"jsonrpc": "2.0", "id": null, "error": error}).to_string();
                write!(io::stdout(), "Content-Length: {}\r\n\r\n{body}", body.len())
                    .and_then(|()| io::stdout().flush())?
            }
        }
        flush(&mut workspace.client)?;
    }
    Ok(phase == Phase::ShutDown)
}

/// Waits for a message, and checks the documents meanwhile. Checking waits for a pause, so a run of edits is checked once.
fn next_message(inbox: &Inbox, workspace: &mut Workspace) -> io::Result<Option<Result<Message, String>>> {
    let (mut wait, mut may_have_changed) = (Duration::ZERO, true);
    loop {
        match inbox.messages.recv_timeout(wait) {
            Ok(message) => return Ok(Some(message)),
            Err(reason) => {
                if may_have_changed || workspace.buffers.disk.is_stale() {
                    inbox.begin(None);
                    workspace.publish();
                    flush(&mut workspace.client)?;
                }
                if reason == RecvTimeoutError::Disconnected {
                    return Ok(None);
                }
                (wait, may_have_changed) = (PATIENCE, false);
            }
        }
    }
}

fn flush(client: &mut Client) -> io::Result<()> {
    client.outbox.drain(..).try_for_each(|message| message.write(&mut io::stdout().lock()))
}

fn answer(Request { method, params, .. }: Request, phase: &mut Phase, workspace: &mut Workspace) -> Answer {
    match (method.as_str(), &*phase) {
        (request::Initialize::METHOD, Phase::New) => {
            *phase = Phase::Serving;
            Ok(initialize(&params, workspace))
        }
        (_, Phase::New) => {
            Err(Refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first".into()))
        }
        (_, Phase::ShutDown) => Err(Refusal(ErrorCode::InvalidRequest, "the server has shut down".into())),
        (request::Shutdown::METHOD, _) => {
            // An editor may kill the server as soon as this is answered.
            (*phase, workspace.pages) = (Phase::ShutDown, None);
            Ok(Value::Null)
        }
        _ => match bugs::catch(|| dispatch(&method, &params, workspace)) {
            Ok(_) if workspace.interrupt.is_raised() => {
                Err(Refusal(ErrorCode::ContentModified, "the text has changed".into()))
            }
            Ok(answer) => answer,
            Err(bug) => {
                workspace.open.values_mut().for_each(|open| open.document.engine.recover());
                Err(Refusal(ErrorCode::InternalError, bug.to_string()))
            }
        },
    }
}

fn dispatch(method: &str, params: &Value, workspace: &mut Workspace) -> Answer {
    let about_document: fn(&mut View<'_>, &Value) -> Answer = match method {
        request::HoverRequest::METHOD => answers::hover,
        request::GotoDefinition::METHOD => answers::definition,
        request::Completion::METHOD => answers::completion,
        request::DocumentSymbolRequest::METHOD => answers::symbols,
        request::InlayHintRequest::METHOD => answers::hints,
        request::SemanticTokensFullRequest::METHOD => answers::colours,
        request::DocumentHighlightRequest::METHOD => references::highlights,
        request::PrepareRenameRequest::METHOD => rename::prepare,
        request::CodeActionRequest::METHOD => actions::code_actions,
        request::References::METHOD => return references::references(workspace, params),
        request::Rename::METHOD => return rename::rename(workspace, params),
        request::ExecuteCommand::METHOD => return commands::execute(workspace, params),
        _ => return Err(Refusal(ErrorCode::MethodNotFound, format!("no method {method}"))),
    };
    let uri = Uri::of_request(params)?;
    about_document(&mut workspace.view(&uri)?, params)
}

fn initialize(params: &Value, workspace: &mut Workspace) -> Value {
    workspace.client = Client::new(params["capabilities"].clone());
    let listed = params["workspaceFolders"].as_array().filter(|listed| !listed.is_empty());
    workspace.roots =
        folders(&listed.map_or_else(|| json!([{"uri": params["rootUri"]}]), |listed| json!(listed)));
    // The protocol allows these options only to a client that has said it knows them.
    let options = |feature, options| if workspace.client.has(feature) { options } else { json!(true) };
    let capabilities = json!({
        "positionEncoding": workspace.client.encoding.name(),
        "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "inlayHintProvider": true,
        "renameProvider": options(Feature::PrepareRename, json!({"prepareProvider": true})),
        "codeActionProvider": options(Feature::CodeActions, json!({"codeActionKinds": ["quickfix", "refactor.rewrite"]})),
        "executeCommandProvider": {"commands": [commands::TRACE, commands::APPLY]},
        "completionProvider": {"triggerCharacters": ["."]},
        "semanticTokensProvider": {"legend": {"tokenTypes": CLASSES, "tokenModifiers": []}, "full": true},
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
    });
    json!({"capabilities": capabilities, "serverInfo": {"name": "rowsub", "version": env!("CARGO_PKG_VERSION")}})
}
