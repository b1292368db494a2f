//! Code actions and commands.

use serde_json::{Value, json};

use super::client::{Client, edited};

const URI: &str = "file:///a.rsub";

fn client() -> Client {
    Client::start(
        json!({"textDocument": {"codeAction": {"codeActionLiteralSupport": {}}}, "window": {"showDocument": {"support": true}}}),
    )
}

fn actions(client: &mut Client, marked: &str, context: Value) -> Vec<Value> {
    let position = client.open_at(URI, marked);
    let params = json!({"range": {"start": position, "end": position}, "context": context});
    client.ask("textDocument/codeAction", params).as_array().unwrap().clone()
}

/// The text after the first action at `¦` whose title starts with `title`.
fn after(client: &mut Client, marked: &str, title: &str) -> Option<String> {
    let action = actions(client, marked, json!({}))
        .into_iter()
        .find(|own| own["title"].as_str().unwrap().starts_with(title))?;
    Some(edited(&marked.replace('¦', ""), &action["edit"]["changes"][URI]))
}

#[test]
fn the_edits_of_a_diagnostic_are_quick_fixes() {
    let mut client = client();
    for (before, title, expected) in [
        ("let total = 1\n¦succ totl", "Replace `totl` with `total`", "let total = 1\nsucc total"),
        ("type ¦'a seq", "Insert `-`", "type -'a seq"),
        ("1.5 +. ¦2", "Replace `2` with `2.`", "1.5 +. 2."),
    ] {
        assert_eq!(after(&mut client, before, title).as_deref(), Some(expected));
    }
    let kinds = |only| {
        actions(&mut client, "let total = 1\nlet f = totl let ¦a = 1", json!({"only": [only]}))
            .iter()
            .map(|own| own["kind"].clone())
            .collect::<Value>()
    };
    assert_eq!(
        ["quickfix", "refactor", "source"].map(kinds),
        [json!(["quickfix"]), json!(["refactor.rewrite"]), json!([])]
    );
}

#[test]
fn a_type_can_be_added_as_an_annotation() {
    let mut client = client();
    for (before, expected) in [
        ("let ¦n = 1", Some("let n : int = 1")),
        ("let ¦f {x = y} (z : int) = y", Some("let f : {x: 'a} -> int -> 'a = fun {x = y} (z : int) -> y")),
        (
            "let rec len¦ l =\n  match l with [] -> 0 | _ :: r -> 1 + len r",
            Some("let rec len : ⊤ list -> int = fun l ->\n  match l with [] -> 0 | _ :: r -> 1 + len r"),
        ),
        ("let ¦inc x = x + 1", Some("let inc : int -> int = fun x -> x + 1")),
        ("let inc ¦x = x + 1", Some("let inc (x : int) = x + 1")),
        ("let f {¦x} = x + 1", Some("let f {x = (x : int)} = x + 1")),
        ("let f x = let ¦y = x + 1 in y", Some("let f x = let y : int = x + 1 in y")),
        (
            "type t = A | B\nlet ¦l = [A; B]\ntype t = int",
            Some("type t = A | B\nlet l : t list = [A; B]\ntype t = int"),
        ),
        // This `'a` would mean "for every type".
        ("let f x = let ¦y = [x] in y", None),
        ("let ¦n : int = 1", None),
        ("let ¦n = not 1", None),
    ] {
        assert_eq!(after(&mut client, before, "Add this type").as_deref(), expected);
    }
    let graft = "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree\nlet rec ¦graft t = function Leaf -> t | Node (l, x, r) -> Node (l, x, graft t r)";
    assert!(
        after(&mut client, graft, "Add this less general")
            .unwrap()
            .contains("graft : 'a tree -> 'a tree -> 'a tree = fun t ->")
    );
}

#[test]
fn the_missing_arms_can_be_added() {
    let (mut client, shape) = (client(), "type shape = Dot | Circle of int | Box of int * int\n");
    for (before, expected) in [
        ("¦function [] -> 0", "function [] -> 0 | _ :: _ -> TODO"),
        ("fun n -> ¦match n with 0 -> 0 | 1 -> 1", "fun n -> match n with 0 -> 0 | 1 -> 1 | _ -> TODO"),
        (
            "let f = (¦function Some Dot -> 0)",
            "let f = (function Some Dot -> 0 | None -> TODO | Some (Box _) -> TODO | Some (Circle _) -> TODO)",
        ),
        (
            "let f s =\n  match s with\n  | Ci¦rcle r -> r // round\n\nf",
            "let f s =\n  match s with\n  | Circle r -> r // round\n  | Box _ -> TODO\n  | Dot -> TODO\n\nf",
        ),
        ("¦function true -> function _ -> 1", "function true -> (function _ -> 1) | false -> TODO"),
        ("fun failwith -> ¦function true -> 1", "fun failwith -> function true -> 1 | false -> Stdlib.TODO"),
        ("¦function\r\n  | true -> 1\r\n", "function\r\n  | true -> 1\r\n  | false -> TODO\r\n"),
        (
            "¦function (`Other, true) -> 1 | (`B, _) -> 2",
            "function (`Other, true) -> 1 | (`B, _) -> 2 | (`Other, false) -> TODO",
        ),
        ("¦function Some n -> n", "function Some n -> n | None -> TODO"),
        (
            "(function [] -> 1), (¦function true -> 1)",
            "(function [] -> 1), (function true -> 1 | false -> TODO)",
        ),
        ("¦function n when n > 0 -> 1", "function n when n > 0 -> 1 | _ -> TODO"),
        (
            "¦function (A, _) -> 1 | (_, A) -> 2 | (B, B) when true -> 3",
            "function (A, _) -> 1 | (_, A) -> 2 | (B, B) when true -> 3 | (B, B) -> TODO",
        ),
    ] {
        let found = after(&mut client, &format!("{shape}{before}"), "Add the missing arms").unwrap();
        assert_eq!(found[shape.len()..].replace("failwith \"todo\"", "TODO"), expected);
    }
    for complete in ["¦function Dot -> 0 | _ -> 1", "¦function Undeclared -> 0"] {
        assert_eq!(after(&mut client, &format!("{shape}{complete}"), "Add the missing arms"), None);
    }
}

#[test]
fn the_trace_of_a_statement_opens_as_a_page() {
    let mut client = client();
    let command = actions(&mut client, "let a = 1\nlet b = ¦{x = a}.x", json!({})).pop().unwrap();
    client.send(
        &json!({"jsonrpc": "2.0", "id": 1, "method": "workspace/executeCommand", "params": command})
            .to_string(),
    );
    let shown = client.receive(|message| message["method"] == "window/showDocument")["params"].take();
    let path = std::path::Path::new(shown["uri"].as_str().unwrap().strip_prefix("file://").unwrap());
    let page = std::fs::read_to_string(path).unwrap();
    assert!(shown["external"] == true && page.contains("<html") && page.contains("let b = {x = a}.x"));
    client.receive(|message| message["id"] == 1);
    client.ask("shutdown", json!({}));
    assert!(!path.exists());
}

#[test]
fn a_client_without_code_actions_gets_commands() {
    assert_eq!(actions(&mut Client::start(json!({})), "¦sucx 1", json!({})).len(), 1);
    let mut client = Client::start(json!({"workspace": {"applyEdit": true}}));
    let [fix, trace] = &actions(&mut client, "¦sucx 1", json!({}))[..] else { panic!() };
    for (command, method, expected) in
        [(fix, "workspace/applyEdit", "succ"), (trace, "window/showMessage", "a-1.html")]
    {
        client.send(
            &json!({"jsonrpc": "2.0", "id": 2, "method": "workspace/executeCommand", "params": command})
                .to_string(),
        );
        assert!(client.receive(|message| message["method"] == method).to_string().contains(expected));
    }
}
