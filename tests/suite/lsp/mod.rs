//! The language server, through its standard streams. `.ci/neovim.lua` tries it with a real client.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::short_forms::INSERT;
use crate::support::{Watched, checked, command, files, root};

struct Client {
    server: Watched,
    output: BufReader<ChildStdout>,
    uri: String,
    version: u64,
}

impl Client {
    fn start(capabilities: Value) -> Self {
        let mut server =
            Watched::spawn(command(root(), &["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()));
        let output = BufReader::new(server.0.stdout.take().unwrap());
        let mut client = Self { server, output, uri: String::new(), version: 0 };
        client.ask("initialize", json!({"capabilities": capabilities}));
        client
    }

    fn send(&mut self, body: &str) {
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.0.stdin.as_mut().unwrap().write_all(frame.as_bytes()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    fn receive(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let header: Vec<String> = (&mut self.output).lines().take(2).map(Result::unwrap).collect();
            let mut body = vec![0; header[0].strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            if let Some(message) = Some(serde_json::from_slice(&body).unwrap()).filter(&wanted) {
                return message;
            }
        }
    }

    fn ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri});
        self.send(&json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).to_string());
        let mut answer = self.receive(|message| message["id"] == 1);
        if answer["error"].is_null() { answer["result"].take() } else { answer["error"].take() }
    }

    fn at(&mut self, method: &str, line: u32, character: u32) -> Value {
        self.ask(
            &format!("textDocument/{method}"),
            json!({"position": {"line": line, "character": character}}),
        )
    }

    fn diagnostics(&mut self) -> Vec<Value> {
        let wanted = (json!(self.uri), json!(self.version));
        self.receive(|message| {
            (&message["params"]["uri"], &message["params"]["version"]) == (&wanted.0, &wanted.1)
        })["params"]["diagnostics"]
            .as_array()
            .unwrap()
            .clone()
    }

    fn open(&mut self, uri: &str, text: &str) -> Vec<Value> {
        self.uri = uri.into();
        self.tell("textDocument/didOpen", json!({"textDocument": {"uri": uri, "languageId": "rowsub", "version": self.version, "text": text}}));
        self.diagnostics()
    }

    fn change(&mut self, change: Value) -> Vec<Value> {
        self.version += 1;
        self.tell(
            "textDocument/didChange",
            json!({"textDocument": {"uri": self.uri, "version": self.version}, "contentChanges": [change]}),
        );
        self.diagnostics()
    }
}

fn range(line: u32, from: u32, to: u32) -> Value {
    json!({"start": {"line": line, "character": from}, "end": {"line": line, "character": to}})
}

#[test]
fn after_any_edits_the_diagnostics_are_those_of_check() {
    let (mut client, mut rng) = (Client::start(json!({})), fastrand::Rng::with_seed(1));
    for path in files("traces/programs", "rsub") {
        let mut text: Vec<char> = std::fs::read_to_string(path).unwrap().chars().collect();
        client.open("file:///a.rsub", &String::from_iter(&text));
        for _ in 0..25 {
            let at = rng.usize(..text.len());
            let piece = ["", "\n", " ", "(", ")", "\nin ", "1", "(*", "*)", "\n| _ -> 0\n", "\nlet "]
                [rng.usize(..11)];
            text.splice(at..text.len().min(at + rng.usize(..4)), piece.chars());
            let (text, first_line) = (String::from_iter(&text), |message: &Value| {
                message.as_str().unwrap().lines().next().unwrap().to_owned()
            });
            let ours = client.change(json!({"text": text})).into_iter().map(|own| {
                (own["range"]["start"]["line"].as_u64().unwrap() + 1, first_line(&own["message"]))
            });
            let theirs = checked(&text).into_iter().flat_map(|line| {
                [line["warnings"].as_array().cloned().unwrap_or_default(), vec![line["error"].clone()]]
                    .concat()
            });
            let theirs = theirs
                .filter(|own| !own.is_null())
                .map(|own| (own["line"].as_u64().unwrap(), first_line(&own["message"])));
            assert_eq!(ours.collect::<Vec<_>>(), theirs.collect::<Vec<_>>(), "{text}");
        }
    }
}

#[test]
fn completion_offers_what_can_stand_at_the_cursor() {
    let mut client = Client::start(json!({}));
    for (index, (text, expected)) in [
        ("type shape = Circle of int | Cone\nlet c = C¦", &["Char.", "Circle", "Cone"][..]),
        ("let f = function Zebra -> 1 | `Zoo -> 2\nf Z¦", &["Zebra", "Zoo"]),
        ("let zed = `zig\nlet a = `z¦", &["zig"]),
        ("So¦", &["Some"]),
        ("let zed = 1\nlet a zip = z¦\nlet zoo = 2", &["zed", "zip"]),
        ("type zed = int\nlet zip = 1\n\nz¦", &["zip"]),
        ("let zed = 1 // z¦", &[]),
        ("let zed = 1\nlet a = \"z¦\"", &[]),
    ]
    .into_iter()
    .enumerate()
    {
        let before = text.split('¦').next().unwrap();
        client.open(&format!("file:///{index}.rsub"), &text.replace('¦', ""));
        let (line, column) = (before.matches('\n').count(), before.lines().last().unwrap().len());
        let items = client.at("completion", line as _, column as _);
        let labels: Vec<_> =
            items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap()).collect();
        assert_eq!(labels, expected, "{text}");
    }
}

#[test]
fn it_answers_about_a_text_and_the_files_that_it_loads() {
    let (folder, mut client) = (tempfile::tempdir().unwrap(), Client::start(json!({})));
    std::fs::write(folder.path().join("my lib"), "let origin = {x = 0; y = 0}").unwrap();
    let uri = format!("file://{}/main.rsub", folder.path().display());
    let found = client.open(
        &uri,
        ":load my lib\nlet swap (a, b) = (b, a)\nlet n = origin.z\nlet k = swap (1, 2)\nlet f r = r.up + (r.",
    );
    assert!(
        found.len() == 2
            && found[0]["relatedInformation"][0]["location"]["uri"].as_str().unwrap().ends_with("/my%20lib"),
        "{found:#?}"
    );
    assert_eq!(client.at("hover", 1, 19)["contents"]["value"], "'b");
    assert!(
        client.at("hover", 3, 9)["contents"]["value"]
            .as_str()
            .unwrap()
            .ends_with("\nswap : 'a * 'b -> 'b * 'a")
    );
    assert_eq!(client.at("definition", 1, 19)["range"], range(1, 13, 14));
    assert_eq!(client.at("definition", 2, 9)["range"], range(0, 4, 10));
    let labels = |items: Value, key: &str| {
        items
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item[key].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(labels(client.at("completion", 2, 15), "label"), ["x", "y"]);
    assert_eq!(labels(client.at("completion", 4, 20), "label"), ["up"]);
    assert_eq!(labels(client.at("completion", 3, 11), "label"), ["swap"]);
    assert_eq!(labels(client.at("documentSymbol", 0, 0), "name"), ["swap", "n", "k"]);
    assert_eq!(
        labels(client.ask("textDocument/inlayHint", json!({"range": range(3, 0, 9)})), "label"),
        [": int * int"]
    );
    assert_eq!(client.at("semanticTokens/full", 0, 0)["data"].as_array().unwrap()[..5], [1, 0, 3, 0, 0]);

    std::fs::write(folder.path().join("my lib"), "let origin = {z = 0}").unwrap();
    assert_eq!(client.change(json!({"range": range(4, 17, 20), "text": "1"})), Vec::<Value>::new());
}

#[test]
fn hovers_and_hints_show_short_forms() {
    let mut client = Client::start(json!({}));
    assert!(client.open("file:///a.rsub", &format!("{INSERT}let t = insert 1 Leaf")).is_empty());
    let short = "int -> int tree -> int tree (* instance *)";
    let left = INSERT.lines().nth(1).unwrap().find("l, y, r").unwrap() as u32;
    assert_eq!(client.at("hover", 1, 9)["contents"]["value"], short);
    assert_eq!(client.at("hover", 1, left)["contents"]["value"], "int tree (* instance *)");
    let used = client.at("hover", 2, 9)["contents"]["value"].take();
    assert!(used.as_str().unwrap().lines().all(|line| line.ends_with(short)), "{used}");
    let hints = client.ask("textDocument/inlayHint", json!({"range": range(1, 0, 20)}));
    assert_eq!(hints[0]["label"], format!("insert : {short}"));
}

#[test]
fn positions_are_in_the_clients_units() {
    for (offered, start) in [(json!(null), 21), (json!(["utf-32"]), 20), (json!(["utf-8", "utf-16"]), 25)] {
        let mut client = Client::start(json!({"general": {"positionEncodings": offered}}));
        let found = client.open("untitled:1", "let a = 1\r\nlet e\u{301} = (\"😀e\u{301}\", 1 + true)\r\n");
        assert_eq!(found[0]["relatedInformation"][0]["location"]["range"], range(1, start + 1, start + 5));
        assert_eq!(
            client.change(json!({"range": range(1, start + 1, start + 5), "text": "a"})),
            Vec::<Value>::new()
        );
        assert_eq!(client.at("hover", 1, start + 1)["range"], range(1, start + 1, start + 2));
    }
}

#[test]
fn a_malformed_message_gets_an_error() {
    let mut client = Client::start(json!({}));
    client.open("file:///a", "1");
    client.send("{not json");
    assert_eq!(client.receive(|_| true)["error"]["code"], -32700);
    client.tell("textDocument/didChange", json!({"textDocument": 3}));
    assert_eq!(client.ask("textDocument/hover", json!({"position": "here"}))["code"], -32602);
    assert_eq!(client.at("nothing", 0, 0)["code"], -32601);
    assert_eq!([client.at("hover", 99, 99), client.ask("shutdown", json!({}))], [Value::Null, Value::Null]);
    client.tell("exit", Value::Null);
    assert_eq!(client.server.0.wait().unwrap().code(), Some(0));
}

#[cfg(target_os = "linux")]
#[test]
fn memory_is_flat_over_ten_thousand_edits() {
    let mut client = Client::start(json!({}));
    client.open("file:///a", "let a = 1");
    let [early, late] = [0..1_000, 1_000..10_000].map(|edits| {
        edits.for_each(|i| drop(client.change(json!({"text": format!("let a = 1\ntype t{i} = A{i}\nlet name{i} = {{field{i} = List.rev [a]}}.x")}))));
        let status = std::fs::read_to_string(format!("/proc/{}/status", client.server.0.id())).unwrap();
        status.split_once("VmRSS:").unwrap().1.split_whitespace().next().unwrap().parse::<u64>().unwrap()
    });
    assert!(late < early + 512, "from {early} to {late} KiB");
}

/// Only a debug build has a name that panics.
#[cfg(debug_assertions)]
#[test]
fn a_panic_is_an_error_of_its_statement() {
    let mut client = Client::start(json!({}));
    let found = client.open("file:///a.rsub", "let a = 1\nlet b =\n  panic_for_a_test\nlet c = not a");
    let kinds: Vec<_> =
        found.iter().map(|own| (own["code"].clone(), own["range"]["start"]["line"].clone())).collect();
    assert_eq!(kinds, [(json!("stuck"), json!(1)), (json!("type"), json!(3))]);
    client.open("file:///b.rsub", "let a = 1\npanic_for_a_test.");
    assert!(client.at("completion", 1, 17)["message"].to_string().contains("internal error"));
    assert!(client.at("hover", 0, 4).to_string().contains("int"));
}
