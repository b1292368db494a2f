//! `rowsub lsp`: a language server on standard input and output.

mod answers;
mod places;
mod workspace;

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use serde_json::{Value, json};

use self::answers::{Refusal, capabilities};
use self::workspace::Workspace;
use crate::base::limits::{Interrupt, SOURCE_BYTES};

#[derive(PartialEq)]
enum Phase {
    New,
    Serving,
    ShutDown,
}

/// Serves until the client says `exit` or goes away, and tells whether it had said `shutdown`.
pub fn serve() -> io::Result<bool> {
    let (interrupt, mut phase) = (Interrupt::default(), Phase::New);
    let (messages, mut workspace) = (read_ahead(interrupt.clone()), Workspace::new(interrupt));
    loop {
        // Checking waits for a pause, so a run of edits is checked once.
        let waiting = messages.try_recv().ok();
        if waiting.is_none() {
            let published = workspace.diagnostics().into_iter();
            published
                .map(|params| Notification::new(notification::PublishDiagnostics::METHOD.into(), params))
                .try_for_each(send)?;
        }
        match waiting.or_else(|| messages.recv().ok()) {
            None => return Ok(phase == Phase::ShutDown),
            Some(Ok(Message::Notification(note))) if note.method == notification::Exit::METHOD => {
                return Ok(phase == Phase::ShutDown);
            }
            Some(Ok(Message::Notification(note))) if phase == Phase::Serving => {
                if let Err(error) = workspace.notice(note) {
                    let params =
                        json!({"type": 1, "message": format!("a notification was malformed: {error}")});
                    send(Notification::new(notification::LogMessage::METHOD.into(), params))?;
                }
            }
            Some(Ok(Message::Request(request))) => {
                let id = request.id.clone();
                send(match answer(request, &mut phase, &mut workspace) {
                    Ok(result) => Response::new_ok(id, result),
                    Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
                })?
            }
            Some(Ok(Message::Notification(_) | Message::Response(_))) => {}
            // `Response` has no way to say that the request's id is unknown.
            Some(Err(message)) => {
                let body = json!({"jsonrpc": "2.0", "id": null, "error": {"code": ErrorCode::ParseError as i32, "message": message}}).to_string();
                write!(io::stdout(), "Content-Length: {}\r\n\r\n{body}", body.len())
                    .and_then(|()| io::stdout().flush())?
            }
        }
    }
}

fn answer(request: Request, phase: &mut Phase, workspace: &mut Workspace) -> Result<Value, Refusal> {
    match (request.method.as_str(), &*phase) {
        (request::Initialize::METHOD, Phase::New) => {
            let capabilities = capabilities(serde_json::from_value(request.params)?, workspace);
            *phase = Phase::Serving;
            Ok(
                json!({"capabilities": capabilities, "serverInfo": {"name": "rowsub", "version": env!("CARGO_PKG_VERSION")}}),
            )
        }
        (_, Phase::New) => {
            Err(Refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first".into()))
        }
        (_, Phase::ShutDown) => Err(Refusal(ErrorCode::InvalidRequest, "the server has shut down".into())),
        (request::Shutdown::METHOD, _) => {
            *phase = Phase::ShutDown;
            Ok(Value::Null)
        }
        _ => answers::answer(request, workspace),
    }
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

/// An edit interrupts the work on the text before it as soon as it arrives. The framing is read here, as
/// `lsp_server`'s reader ends at the first malformed message.
fn read_ahead(interrupt: Interrupt) -> mpsc::Receiver<Result<Message, String>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(body) = frame(&mut input) {
            let message =
                serde_json::from_slice(&body).map_err(|error| format!("this is no message: {error}"));
            if matches!(&message, Ok(Message::Notification(note)) if note.method == notification::DidChangeTextDocument::METHOD)
            {
                interrupt.raise();
            }
            if sender.send(message).is_err() {
                return;
            }
        }
    });
    receiver
}

/// The next message's body, which is empty if its length is missing or absurd.
fn frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let (mut length, mut body) = (0, Vec::new());
    loop {
        let mut line = Vec::new();
        input.take(1 << 16).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        match String::from_utf8_lossy(&line).trim().to_lowercase().rsplit_once("content-length:") {
            Some((_, number)) => {
                length = number
                    .trim()
                    .parse()
                    .ok()
                    .filter(|&length| length <= 2 * SOURCE_BYTES as u64)
                    .unwrap_or(0)
            }
            None if line.trim_ascii().is_empty() => {
                return input.take(length).read_to_end(&mut body).ok().map(|_| body);
            }
            None => {}
        }
    }
}
