//! Definitions, references, highlights and renaming.

use serde_json::{Value, json};

use super::client::{Client, edited, file_uri, range};
use crate::support::{checked, files};

const URI: &str = "untitled:a";

/// The text after a rename at `¦`, or why it is refused.
fn renamed(client: &mut Client, marked: &str, new: &str) -> Result<String, String> {
    let position = client.open_at(URI, marked);
    let answer = client.ask("textDocument/rename", json!({"position": position, "newName": new}));
    answer["message"]
        .as_str()
        .map_or_else(|| Ok(edited(&marked.replace('¦', ""), &answer["changes"][URI])), |why| Err(why.into()))
}

#[test]
fn a_rename_changes_every_mention_and_nothing_else() {
    let mut client = Client::start(json!({}));
    for (before, new, after) in [
        (
            "let ¦x = 1\nlet y = {x = x}.x // x\nlet x = x\nx",
            "n",
            "let n = 1\nlet y = {x = n}.x // x\nlet x = n\nx",
        ),
        ("let f x¦ = ({x}, {} with {x})", "n", "let f n = ({x = n}, {} with {x = n})"),
        ("let f {x; y ? 0} = ¦x + y", "n", "let f {x = n; y ? 0} = n + y"),
        ("let f {¦y ? 0; ..r} = (y, r)", "n", "let f {y = n ? 0; ..r} = (n, r)"),
        ("function A x | B ¦x -> x | C x -> x", "n", "function A n | B n -> n | C x -> x"),
        ("let rec f x = ¦g x and g x = f x\ng", "h", "let rec f x = h x and h x = f x\nh"),
        (
            "let ( let* ) a f = f a\nlet f ¦x = let* x in x",
            "n",
            "let ( let* ) a f = f a\nlet f n = let* x = n in x",
        ),
        (
            "let ( let* ) a f = f a\nlet f x = let* x in ¦x",
            "n",
            "let ( let* ) a f = f a\nlet f x = let* n = x in n",
        ),
        (":assume ¦f : int\n:eval f + 1\nf", "g", ":assume g : int\n:eval g + 1\ng"),
        ("let ¦bad = not 1\nlet c = (bad, not 2)", "worse", "let worse = not 1\nlet c = (worse, not 2)"),
        (
            "type 'a ¦t = A of 'a t\nlet t (x : int t) = (x : t where t = int t0)\n:assume z : bool t list",
            "u",
            "type 'a u = A of 'a u\nlet t (x : int u) = (x : t where t = int t0)\n:assume z : bool u list",
        ),
        (
            "type t = int\ntype u = ¦t\ntype t = bool\n(true : t)",
            "v",
            "type v = int\ntype u = v\ntype t = bool\n(true : t)",
        ),
        (
            "type t = A of int | B\nlet f = function ¦A n -> `A n | B -> A 0\n(f : [`A: int] -> t)",
            "Atom",
            "type t = Atom of int | B\nlet f = function Atom n -> `Atom n | B -> Atom 0\n(f : [`Atom: int] -> t)",
        ),
        (
            "type ¦date\n:assume a : date\ntype date\n(a : date)",
            "day",
            "type day\n:assume a : day\ntype day\n(a : day)",
        ),
        ("type t = Box of int\n¦Box 1", "B", "type t = B of int\nB 1"),
        ("exception Oops\nraise ¦Oops", "Bad", "exception Bad\nraise Bad"),
        (
            "let ( let* ) a f = f a\nlet ¦x = 1\nlet r = let* x in x",
            "n",
            "let ( let* ) a f = f a\nlet n = 1\nlet r = let* x = n in x",
        ),
        ("fun ¦x -> {x}", "n", "fun n -> {x = n}"),
        ("type t = ¦Dot\n`Dot", "Point", "type t = Point\n`Point"),
        ("exception ¦Oops of int\nOops 1", "Bad", "exception Bad of int\nBad 1"),
        // Shadowing a name that is not used again captures nothing.
        ("let a = 1\nlet ¦b = a\nb", "a", "let a = 1\nlet a = a\na"),
    ] {
        assert_eq!(renamed(&mut client, before, new).as_deref(), Ok(after));
    }
}

#[test]
fn a_rename_that_would_change_a_meaning_is_refused() {
    let mut client = Client::start(json!({}));
    for (text, new, why) in [
        ("fun ¦a -> fun b -> a + b", "b", "would capture"),
        ("fun a -> fun ¦b -> a", "a", "would capture"),
        ("let ¦inc x = x + 1\nsucc 1", "succ", "would capture"),
        ("let ¦a = 1\nlater", "later", "would capture"),
        ("type ¦t = bool\n(1 : int)", "int", "would capture"),
        ("type t = ¦A\nlet b = B", "B", "would capture"),
        ("type ¦date\ntype time", "time", "would capture"),
        ("fun (¦a, b) -> 1", "b", "syntax error"),
        ("type ¦t = int and u = int", "u", "would"),
        ("type ¦t = int\n(1 : t)", "top", "would"),
        ("let ¦a = 1", "in", "keyword"),
        ("let ¦a = 1", "a b", "not a name"),
        ("let ¦a = 1", "", "not a name"),
        ("let ¦a = 1", "A", "read as a constructor"),
        ("type t = ¦A", "a", "capital"),
        ("type t = ¦A", "Some", "prelude"),
        ("type t = ¦None | A", "Nothing", "prelude"),
        ("¦Undeclared", "B", "no type declares"),
        ("¦succ 1", "next", "does not define"),
        ("{¦x = 1}", "y", "only a name"),
        ("let (+++) a b = a\n1 ¦+++ 2", "plus", "operator"),
        ("1\n¦it", "one", "no definition"),
        ("let ¦a = 1\nlet b = a +", "c", "line 2"),
        ("type ¦t = int\n:sub t <= top", "u", "line 2"),
    ] {
        let answer = renamed(&mut client, text, new);
        assert!(answer.as_ref().is_err_and(|message| message.contains(why)), "{text}: {answer:?}");
    }
}

#[test]
fn renaming_any_word_of_the_example_programs_keeps_their_verdicts() {
    let (mut client, mut rng, mut count) = (Client::start(json!({})), fastrand::Rng::with_seed(1), 0);
    let verdicts = |text: &str| checked(text).iter().map(|own| own["error"].is_null()).collect::<Vec<_>>();
    for path in files("traces/programs", "rsub") {
        let text = std::fs::read_to_string(path).unwrap().replace(|c: char| !c.is_ascii(), "_");
        let starts: Vec<_> = text.match_indices(' ').map(|own| own.0 + 1).collect();
        for at in std::iter::repeat_with(|| starts[rng.usize(..starts.len())]).take(25) {
            let new = if text[at..].starts_with(char::is_uppercase) { "Renamed" } else { "renamed" };
            if let Ok(after) = renamed(&mut client, &format!("{}¦{}", &text[..at], &text[at..]), new) {
                assert_eq!(verdicts(&after), verdicts(&text), "{after}");
                count += 1;
            }
        }
    }
    assert!(count > 30, "{count}");
}

#[test]
fn types_and_constructors_have_definitions_and_highlights() {
    let mut client = Client::start(json!({}));
    client.open(URI, "type shape = Dot | Circle of int\nlet f (s : shape) = match s with Circle r -> r | Dot -> 0\nf (`Circle 1)");
    assert_eq!(client.at("definition", 1, 12)["range"], range(0, 5, 10));
    assert_eq!(client.at("definition", 1, 34)["range"], range(0, 19, 25));
    let highlights = [(range(0, 19, 25), 3), (range(1, 33, 39), 2), (range(2, 4, 10), 2)];
    assert_eq!(
        client.at("documentHighlight", 2, 5),
        json!(highlights.map(|(range, kind)| json!({"range": range, "kind": kind})))
    );
    let uses = json!({"position": {"line": 1, "character": 4}, "context": {"includeDeclaration": false}});
    assert_eq!(client.ask("textDocument/references", uses), json!([{"uri": URI, "range": range(2, 0, 1)}]));
    assert_eq!(client.at("prepareRename", 2, 5), range(2, 4, 10));
    assert_eq!(client.at("definition", 0, 30), Value::Null);
    client.open_at(URI, "let half x = x +\nlet g = half");
    assert_eq!(client.at("definition", 1, 9)["range"], range(0, 4, 8));
}

#[test]
fn references_and_renames_reach_every_program_that_loads_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let texts = [
        ("lib.rsub", "let area s = s * s"),
        ("main.rsub", ":load lib.rsub\narea 2"),
        ("deep/closed.rsub", ":load ../lib.rsub\nlet size = {area}\nlet f n = area n"),
        ("unrelated.rsub", ":load nothing.rsub\nlet area = 1"),
    ];
    std::fs::create_dir(folder.path().join("deep")).unwrap();
    texts.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let uri = |name| file_uri(&folder.path().canonicalize().unwrap().join(name));
    for (name, marked) in [("lib.rsub", "let ¦area s = s * s"), ("main.rsub", ":load lib.rsub\n¦area 2")] {
        let mut client = Client::start_in(folder.path(), json!({"rootUri": file_uri(folder.path())}));
        let position = client.open_at(&uri(name), marked);
        assert_eq!(
            client.ask("textDocument/references", json!({"position": position})).as_array().unwrap().len(),
            4
        );
        let changes =
            client.ask("textDocument/rename", json!({"position": position, "newName": "square"}))["changes"]
                .take();
        let after: Vec<_> =
            texts.iter().filter_map(|(name, text)| Some(edited(text, changes.get(uri(name))?))).collect();
        let closed = ":load ../lib.rsub\nlet size = {area = square}\nlet f n = square n";
        assert_eq!(after, ["let square s = s * s", ":load lib.rsub\nsquare 2", closed]);
        let refused = client.ask("textDocument/rename", json!({"position": position, "newName": "n"}));
        assert!(refused["message"].to_string().contains("line 3 of closed.rsub"), "{refused}");
    }
}

#[cfg(unix)]
#[test]
fn a_file_that_is_open_under_two_names_is_one_file() {
    let (folder, mut client) = (tempfile::tempdir().unwrap(), Client::start(json!({})));
    let [lib, link, main] =
        ["lib.rsub", "link.rsub", "main.rsub"].map(|name| folder.path().canonicalize().unwrap().join(name));
    std::fs::write(&lib, "let n = 1").unwrap();
    std::fs::write(&main, ":load lib.rsub\nn").unwrap();
    std::os::unix::fs::symlink(&lib, &link).unwrap();
    client.open(&file_uri(&lib), "let n = 1");
    let position = client.open_at(&file_uri(&link), "let ¦n = 1");
    let changes =
        client.ask("textDocument/rename", json!({"position": position, "newName": "m"}))["changes"].take();
    assert_eq!(edited(":load lib.rsub\nn", &changes[file_uri(&main)]), ":load lib.rsub\nm");
}
