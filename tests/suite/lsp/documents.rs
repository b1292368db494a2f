//! How documents are named, and how they find the files that they load.

use serde_json::{Value, json};

use super::client::{Client, file_uri};

#[test]
fn documents_are_told_apart_by_their_whole_uri() {
    let mut client = Client::start(json!({}));
    client.open("file:///a.rsub", "let a = 1");
    assert_eq!(client.open("git:/a.rsub", "not 1").len(), 1);
    assert_eq!(client.open("file:///main.rsub", ":load a.rsub\nsucc a").len(), 0);
    client.tell("textDocument/didClose", json!({"textDocument": {"uri": "git:/a.rsub"}}));
    client.uri = "file:///a.rsub".into();
    assert_eq!(client.change(json!({"text": "not 2"})).len(), 1);
}

#[test]
fn a_uri_need_not_be_escaped() {
    let (folder, mut client) = (tempfile::tempdir().unwrap(), Client::start(json!({})));
    let inner = folder.path().join("é [1] 100%");
    std::fs::create_dir(&inner).unwrap();
    std::fs::write(inner.join("lib.rsub"), "let n = 1").unwrap();
    let found = client.open(&file_uri(&inner.join("a b.rsub")), ":load lib.rsub\nnot n");
    assert!(found.len() == 1 && found[0]["message"].to_string().contains("expected `bool`"), "{found:?}");
    assert!(client.at("definition", 1, 4)["uri"].to_string().contains("/%C3%A9%20%5B1%5D%20100%25/lib.rsub"));
}

#[test]
fn a_change_on_disk_is_noticed_without_any_message() {
    let (folder, mut client) = (tempfile::tempdir().unwrap(), Client::start(json!({})));
    let lib = folder.path().join("lib.rsub");
    assert_eq!(client.open(&file_uri(&folder.path().join("a.rsub")), ":load lib.rsub\nsucc n").len(), 2);
    for (text, problems) in [("let n = 1", 0), ("let n = true", 1)] {
        std::fs::write(folder.path().join("new"), text).unwrap();
        std::fs::rename(folder.path().join("new"), &lib).unwrap();
        assert_eq!(client.diagnostics().len(), problems, "{text}");
    }
}

#[cfg(unix)]
#[test]
fn a_load_finds_the_home_folder_and_the_buffer_behind_a_link() {
    let folder = tempfile::tempdir().unwrap();
    let (mut client, lib) = (Client::start_in(folder.path(), json!({})), folder.path().join("lib.rsub"));
    std::fs::write(&lib, "let n = 1").unwrap();
    std::os::unix::fs::symlink(&lib, folder.path().join("link.rsub")).unwrap();
    assert_eq!(client.open("file:///elsewhere/a.rsub", ":load ~/lib.rsub\nsucc n"), Vec::<Value>::new());
    client.open(&file_uri(&lib), "let n = true");
    assert_eq!(
        client.open(&file_uri(&folder.path().join("b.rsub")), ":load link.rsub\nnot n"),
        Vec::<Value>::new()
    );
    assert_eq!(client.at("definition", 1, 4)["uri"], file_uri(&lib));
}

#[test]
fn an_edit_of_another_file_does_not_cancel_a_request() {
    let mut client = Client::start(json!({}));
    client.open("file:///other.rsub", "1");
    client.open("file:///long.rsub", "1");
    let long: String =
        (0..20_000).map(|index| format!("let f{index} r = r with {{x = {index}}}\n")).collect();
    let change = |uri: &str, version: u32, text: &str| json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"text": text}]});
    client.tell("textDocument/didChange", change("file:///long.rsub", 1, &long));
    let params =
        json!({"textDocument": {"uri": "file:///long.rsub"}, "position": {"line": 19_999, "character": 5}});
    client.send(
        &json!({"jsonrpc": "2.0", "id": 1, "method": "textDocument/hover", "params": params}).to_string(),
    );
    for version in 1..30 {
        client.tell("textDocument/didChange", change("file:///other.rsub", version, "2"));
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert_eq!(
        client.receive(|message| message["id"] == 1)["result"]["contents"]["value"],
        "{x: abs; 'a} -> {x: int; 'a}"
    );
}
