//! Paths, reloading, and exit statuses when the reader goes away.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::{Watched, command, run_in};

#[test]
fn every_command_reads_a_path_alike() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("my dir")).unwrap();
    let script = ":assume q : int\n:export text q.txt\n:export text q.txt\n1\n:export html my\\ dir/t.html\n:export text 'c d.txt'\n\
                  :save a.rsub (* note *)\n:load a.rsub // note\n:save \"x // y\" // note\n:load my\\ dir/m.rsub";
    std::fs::write(folder.path().join("my dir/m.rsub"), ":save out.rsub\n:load out.rsub").unwrap();
    std::fs::create_dir(folder.path().join("x ")).unwrap();
    let ran = run_in(folder.path(), &[], script);
    assert_eq!(ran.code, 0, "{ran:?}");
    for name in ["my dir/t.html", "c d.txt", "a.rsub", "x / y", "my dir/out.rsub"] {
        assert!(folder.path().join(name).exists(), "{name}");
    }
}

#[test]
fn a_reload_starts_from_where_the_load_did() {
    let folder = tempfile::tempdir().unwrap();
    run_in(folder.path(), &[], "1\nlet x = it\nlet it = true\n:save s.rsub");
    assert!(run_in(folder.path(), &["s.rsub"], ":r\n:type x").out.ends_with("it : bool\n- : int\n"));
}

#[test]
fn a_late_error_fails_a_check_whose_reader_has_gone() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("bad.rsub"), "let a = 1\n".repeat(100_000) + "not 1").unwrap();
    let mut child = Watched::spawn(
        command(folder.path(), &["check", "bad.rsub"]).stdout(Stdio::piped()).stderr(Stdio::null()),
    );
    assert_eq!(BufReader::new(child.0.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "a : int");
    assert_eq!(child.0.wait().unwrap().code(), Some(1));
}

#[test]
fn each_value_is_shown_as_it_is_known() {
    let call = ["run", "-e", "1;; 2;; let rec f x = f x in f 1", "--steps", "99999999999"];
    let mut child = Watched::spawn(command(crate::support::root(), &call).stdout(Stdio::piped()));
    let lines: Vec<_> =
        BufReader::new(child.0.stdout.take().unwrap()).lines().take(2).map(Result::unwrap).collect();
    assert_eq!(lines, ["- : int = 1", "- : int = 2"]);
}
