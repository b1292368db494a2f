//! What a release has stored opens whole in every later one. The files under `tests/stored` never change.

use crate::support::{read, run, run_in};

#[test]
fn a_version_1_trace_replays() {
    let replayed = run(&["replay", "tests/stored/trace-1.json", "--detail", "full", "--fold", "0"], "");
    assert_eq!((replayed.out, replayed.code), (read("tests/stored/trace-1.txt"), 0));
}

#[test]
fn a_version_1_session_loads() {
    let ran = run(&["tests/stored/session-1.rsub"], ":eval {old = get 0; x; it}\n:type c");
    assert!(
        ran.out.ends_with("= {it = \"last\"; old = 1; x = true}\n- : 'a -> {k: 'a}\n") && ran.code == 0,
        "{ran:?}"
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("old"), read("tests/stored/session-1.rsub")).unwrap();
    assert_eq!(run_in(folder.path(), &[], ":save old").code, 0, "it is still known as rowsub's own");
}
