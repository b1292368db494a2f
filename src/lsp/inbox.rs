//! Reads the client's messages on a thread of its own, so that an edit can interrupt the work on the text before it.

use std::io::{self, BufRead, Read};
use std::sync::{Arc, Mutex, PoisonError, mpsc};

use lsp_server::Message;
use lsp_types::notification::{DidChangeTextDocument, Notification as _};
use serde_json::Value;

use crate::base::limits::{Interrupt, SOURCE_BYTES};

pub struct Inbox {
    /// Each message, or why it is none.
    pub messages: mpsc::Receiver<Result<Message, String>>,
    /// The URI of the document that a request is being answered about. Only an edit of that one may interrupt it.
    subject: Arc<Mutex<Option<Value>>>,
    interrupt: Interrupt,
}

impl Inbox {
    pub fn new(interrupt: &Interrupt) -> Self {
        let (sender, messages) = mpsc::channel();
        let inbox = Self { messages, subject: Arc::default(), interrupt: interrupt.clone() };
        let (subject, interrupt) = (Arc::clone(&inbox.subject), interrupt.clone());
        std::thread::spawn(move || {
            let mut input = io::stdin().lock();
            while let Some(body) = frame(&mut input) {
                let message =
                    serde_json::from_slice(&body).map_err(|error| format!("this is no message: {error}"));
                if let Ok(Message::Notification(note)) = &message
                    && note.method == DidChangeTextDocument::METHOD
                    && let subject = subject.lock().unwrap_or_else(PoisonError::into_inner)
                    && subject.as_ref().is_none_or(|uri| *uri == note.params["textDocument"]["uri"])
                {
                    interrupt.raise();
                }
                if sender.send(message).is_err() {
                    return;
                }
            }
        });
        inbox
    }

    /// Begins the work on a request about the document `uri`, or with `None` the work that any edit may interrupt.
    pub fn begin(&self, uri: Option<Value>) {
        let mut subject = self.subject.lock().unwrap_or_else(PoisonError::into_inner);
        *subject = uri;
        self.interrupt.lower();
    }
}

/// The next message's body, which is empty if its length is missing or absurd. The framing is read here, because
/// `lsp_server`'s reader ends at the first malformed message.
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
