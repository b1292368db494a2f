//! An editor, as far as the tests need one.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::support::{Watched, command, root};

pub struct Client {
    pub server: Watched,
    output: BufReader<ChildStdout>,
    pub uri: String,
    pub version: u64,
    /// The server's capabilities.
    pub offered: Value,
}

impl Client {
    pub fn start(capabilities: Value) -> Self {
        Self::start_in(root(), json!({"capabilities": capabilities}))
    }

    /// `folder` is the server's home folder.
    pub fn start_in(folder: &Path, initialization: Value) -> Self {
        let mut server = Watched::spawn(
            command(folder, &["lsp"]).env("HOME", folder).stdin(Stdio::piped()).stdout(Stdio::piped()),
        );
        let output = BufReader::new(server.0.stdout.take().unwrap());
        let mut client = Self { server, output, uri: String::new(), version: 0, offered: Value::Null };
        client.offered = client.ask("initialize", initialization)["capabilities"].take();
        client
    }

    pub fn send(&mut self, body: &str) {
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.0.stdin.as_mut().unwrap().write_all(frame.as_bytes()).unwrap();
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    pub fn receive(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let header: Vec<String> = (&mut self.output).lines().take(2).map(Result::unwrap).collect();
            let mut body = vec![0; header[0].strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            if let Some(message) = Some(serde_json::from_slice(&body).unwrap()).filter(&wanted) {
                return message;
            }
        }
    }

    pub fn ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri});
        self.send(&json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).to_string());
        let mut answer = self.receive(|message| message["id"] == 1);
        if answer["error"].is_null() { answer["result"].take() } else { answer["error"].take() }
    }

    pub fn at(&mut self, method: &str, line: u32, character: u32) -> Value {
        self.ask(
            &format!("textDocument/{method}"),
            json!({"position": {"line": line, "character": character}}),
        )
    }

    pub fn diagnostics(&mut self) -> Vec<Value> {
        let wanted = (json!(self.uri), json!(self.version));
        self.receive(|message| {
            (&message["params"]["uri"], &message["params"]["version"]) == (&wanted.0, &wanted.1)
        })["params"]["diagnostics"]
            .as_array()
            .unwrap()
            .clone()
    }

    pub fn open(&mut self, uri: &str, text: &str) -> Vec<Value> {
        self.uri = uri.into();
        self.tell("textDocument/didOpen", json!({"textDocument": {"uri": uri, "languageId": "rowsub", "version": self.version, "text": text}}));
        self.diagnostics()
    }

    /// Opens a text in which `¦` marks the cursor, and gives that position.
    pub fn open_at(&mut self, uri: &str, marked: &str) -> Value {
        self.version += 1;
        self.open(uri, &marked.replace('¦', ""));
        let before = marked.split('¦').next().unwrap();
        json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().len()})
    }

    pub fn change(&mut self, change: Value) -> Vec<Value> {
        self.version += 1;
        self.tell(
            "textDocument/didChange",
            json!({"textDocument": {"uri": self.uri, "version": self.version}, "contentChanges": [change]}),
        );
        self.diagnostics()
    }
}

pub fn range(line: u32, from: u32, to: u32) -> Value {
    json!({"start": {"line": line, "character": from}, "end": {"line": line, "character": to}})
}

/// An ASCII text after a list of the protocol's edits.
pub fn edited(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.map(str::len).sum::<usize>() + position["character"].as_u64().unwrap() as usize
    };
    let mut edits: Vec<_> = edits.as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| offset(&edit["range"]["start"]));
    edits.iter().rev().fold(text.to_owned(), |mut text, edit| {
        text.replace_range(
            offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
            edit["newText"].as_str().unwrap(),
        );
        text
    })
}

pub fn file_uri(path: &Path) -> String {
    format!("file://{}", path.display())
}
