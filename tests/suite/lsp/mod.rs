//! The language server, through its standard streams. `.ci/neovim.lua` tries it with a real client.

mod actions;
mod client;
mod documents;
mod names;

use serde_json::{Value, json};

use self::client::{Client, range};
use crate::short_forms::INSERT;
use crate::support::{checked, files};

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
        ("type zed = int\nlet zip = 1\nlet f (x : z¦", &["zed"]),
        ("let zip = 1\ntype zed = A of z¦", &["zed"]),
        ("type zed = int\nlet zip = 1\n:assume f : int -> z¦", &["zed"]),
        ("let f zip = (fun zoo -> zoo) z¦", &["zip"]),
        ("let zip = 1\nlet f = function A -> 1 | z¦", &[]),
        ("let f (p : {px: int}) = 1 + p.¦", &["px"]),
        ("let f (p : {px: int}) = if p.p¦ then 1 else 2", &["px"]),
        ("let o = {px = 1}\nlet n = succ (List.hd [o]).¦", &["px"]),
        ("let o = {px = 1}\no without ¦", &["px"]),
        ("let o = {px = 1}\n{o with ¦", &["px"]),
        ("let r = {a = 1}\nlet y = not 1 + r.¦\nlet r = {b = 1}", &["a"]),
        ("let r = {a = 1}\nlet f r = not 1 + r.¦", &[]),
        ("let o = {px = 1; py = 2}\no with {px = 2; p¦", &["px", "py"]),
        ("let f (q : {px: int}) = {a = [(q.¦", &["px"]),
        ("let f (q : {px: int}) = if (q.¦", &["px"]),
        ("Stdlib.suc¦", &["succ"]),
        (":load ¦", &[]),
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

#[test]
fn a_completion_shows_its_type() {
    let mut client = Client::start(json!({}));
    for (text, label, detail) in [
        ("let twice f x = (f x, f x)\ntw¦", "twice", "('a -> 'b) -> 'a -> 'b * 'b"),
        ("List.le¦", "length", "⊤ list -> int"),
        ("let f count = (count + 1, co¦", "count", "int"),
        ("let f l = match l with [] -> 0 | item :: _ -> item * 2 + it¦", "item", "int"),
        ("let r = {port = Some 1}\nlet s = r.¦", "port", "[`Some: int]"),
        ("let ada = {age = 3}\nlet s = List.map (fun p -> p.¦) [ada]", "age", "int"),
        ("type 'a t = A of 'a * int | B\nA¦", "A", "'a * int -> 'a t"),
        ("let i = {id = fun z -> z}\nlet n = succ (i.¦", "id", "'a -> 'a"),
        ("let i = {id = fun z -> z} in i.¦", "id", "'a -> 'a"),
        ("type +'a seq\nlet f (x : int se¦", "seq", "type +'a seq"),
    ] {
        let position = client.open_at("file:///a.rsub", text);
        let items = client.ask("textDocument/completion", json!({"position": position}));
        let item = items.as_array().unwrap().iter().find(|item| item["label"] == label);
        assert_eq!(item.map(|item| &item["detail"]), Some(&json!(detail)), "{text}");
    }
}

#[test]
fn a_hover_shows_the_type_at_this_use_and_the_comment_above_the_definition() {
    let mut client = Client::start(json!({}));
    let people = "let ada = {name = \"Ada\"}\nlet greet p = \"Hi \" ^ p.name\n";
    let map = "({name: string} -> string) -> {name: string} list -> string list\nList.map : ('a -> 'b) -> 'a list -> 'b list";
    for (text, expected) in [
        (&*format!("{people}let all = List.m¦ap greet [ada]"), map),
        (&format!("{people}let all = Li¦st.map greet [ada]"), map),
        ("let a = let id x = x in i¦d 1", "int -> int\nid : 'a -> 'a"),
        (
            "// Not this.\n\n// Adds one.\n/// Twice.\nlet inc x = x + 2\nin¦c",
            "int -> int\n\nAdds one.\nTwice.",
        ),
        ("(** Adds\n    one. *)\nlet in¦c x = x + 1", "int -> int\n\nAdds\none."),
        ("// Adds one.\nlet inc x = ¦x + 1", "int"),
        ("let a = 1 // Of a.\nlet ¦b = 2", "int"),
        ("let a =\n  // The answer.\n  let n = 42 in\n  ¦n", "int\n\nThe answer."),
        ("// A length.\ntype metres = int\nlet f (x : me¦tres) = x", "type metres = int\n\nA length."),
        ("type t =\n  // Nothing.\n  | A\nlet f = function ¦A -> 1 | _ -> 2", "type t = [`A: ⊤]\n\nNothing."),
        ("let f x = x + 1\n:eval ¦f 1", "int -> int"),
        (
            "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree\n\
             let rec least = function Leaf -> raise Empty | Node (Leaf, v, _) -> ¦v | Node (l, _, _) -> least l",
            "'a (* instance *)\nwhere the whole is 'a tree -> 'a (* instance *)",
        ),
        (
            "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree\n\
             let rec least = function Leaf -> raise Empty | Node (Leaf, v, _) -> v | Node (l, _, _) -> let ¦m = least l in m",
            "'a (* instance *)\nwhere the whole is 'a tree -> 'a (* instance *)",
        ),
        ("let a = So¦me 1", "[`Some: int]"),
        // A later declaration gives no name to an earlier type.
        ("let ¦p = {x = 1}\ntype point = {x: int}", "{x: int}"),
    ] {
        let position = client.open_at("file:///a.rsub", text);
        assert_eq!(
            client.ask("textDocument/hover", json!({"position": position}))["contents"]["value"],
            expected,
            "{text}"
        );
    }
    assert_eq!(
        client.ask("textDocument/inlayHint", json!({"range": range(0, 0, 9)}))[0]["label"],
        ": {x: int}"
    );
}

#[test]
fn a_symbol_is_a_function_if_its_type_is_one() {
    let mut client = Client::start(json!({}));
    client.open(
        "file:///a.rsub",
        "let f {x} = x\nlet r = {f}\nlet l = [f]\ntype op = int -> int\nlet g : op = succ",
    );
    let kinds: Vec<_> =
        client.at("documentSymbol", 0, 0).as_array().unwrap().iter().map(|own| own["kind"].clone()).collect();
    assert_eq!(kinds, [12, 14, 14, 5, 12]);
}

#[test]
fn the_answers_are_those_that_the_client_can_take() {
    let modern = json!({
        "textDocument": {
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "rename": {"prepareSupport": true},
            "publishDiagnostics": {"relatedInformation": false},
        },
        "workspace": {"workspaceEdit": {"documentChanges": true}},
    });
    let [mut plain, mut modern] = [json!({}), modern].map(Client::start);
    let [first, second] =
        [&mut plain, &mut modern].map(|client| client.open("file:///a.rsub", "let a = 1\nnot a").remove(0));
    assert!(first["relatedInformation"][0].is_object() && second["relatedInformation"].is_null());
    assert!(second["message"].as_str().unwrap().contains("\nline 1: this has type `int`"), "{second}");
    assert_eq!(
        [&plain.offered["renameProvider"], &modern.offered["renameProvider"]],
        [&json!(true), &json!({"prepareProvider": true})]
    );
    assert_eq!(
        modern.at("hover", 0, 4)["contents"],
        json!({"kind": "markdown", "value": "```rowsub\nint\n```"})
    );
    assert!(
        plain.at("documentSymbol", 0, 0)[0]["location"].is_object()
            && modern.at("documentSymbol", 0, 0)[0]["location"].is_null()
    );
    let rename = json!({"position": {"line": 0, "character": 4}, "newName": "b"});
    assert!(plain.ask("textDocument/rename", rename.clone())["changes"].is_object());
    assert_eq!(
        modern.ask("textDocument/rename", rename)["documentChanges"][0]["textDocument"],
        json!({"uri": "file:///a.rsub", "version": 0})
    );
}

#[test]
fn a_pattern_does_not_show_the_type_of_the_term_around_it() {
    let mut client = Client::start(json!({}));
    client.open("file:///a.rsub", "function [] -> 0 | _ :: r -> 1");
    assert_eq!([9, 21].map(|column| client.at("hover", 0, column)), [Value::Null, Value::Null]);
}
