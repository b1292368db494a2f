//! What a release has stored opens whole in every later one. The files under `tests/stored` never change.

use crate::support::{read, run, run_in};

#[test]
fn a_version_1_trace_replays() {
    for trace in ["tests/stored/trace-1", "tests/stored/e9b3905/trace"] {
        let replayed = run(&["replay", &format!("{trace}.json"), "--detail", "full", "--fold", "0"], "");
        assert_eq!((replayed.out, replayed.code), (read(&format!("{trace}.txt")), 0));
    }
}

#[test]
fn a_trace_with_no_table_of_types_is_sliced_by_its_text() {
    let sliced = run(&["replay", "tests/stored/trace-1.json", "--only", "x"], "");
    assert!(
        sliced.out.contains("expand ρ1 ⟶ x: θ1; ρ2") && sliced.out.contains("steps are hidden"),
        "{sliced:?}"
    );
}

#[test]
fn a_session_with_declarations_and_operators_loads() {
    let ran =
        run(&["tests/stored/e9b3905/session.rsub"], ":eval (it, Twice succ 1, (area >> succ) Dot)\nscale");
    assert!(ran.code == 0 && ran.out.ends_with(" = ([9; 0], 3, 1)\n- : float\n"), "{ran:?}");
}

#[test]
fn a_serialised_type_is_read_whole() {
    for (path, text) in [
        ("e9b3905/type.json", "{y: abs; 'a} -> [`A: int; 'b] -> "),
        ("type-abstract.json", "(int, 'a) cell -> "),
    ] {
        let stored = read(&format!("tests/stored/{path}"));
        let ty: rowsub::Type = serde_json::from_str(&stored).unwrap();
        assert!(ty.to_string().starts_with(text), "{ty}");
        assert_eq!(serde_json::to_string(&ty).unwrap(), stored.trim_end());

        // The graph still means what the text says.
        let mut session = rowsub::Session::new();
        session.run(&format!("type (-'w, +'r) cell\n:assume stored : {ty}"));
        let written = session.type_of("stored").unwrap();
        assert_eq!([ty.subsumes(&written), written.subsumes(&ty)], [Ok(true), Ok(true)], "{path}");
    }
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

#[test]
fn an_abstract_type_is_serialised_as_it_was_stored() {
    let mut session = rowsub::Session::new();
    session.run("type (-'w, +'r) cell\n:assume stored : (int, 'a) cell -> #{x: maybe 'a}");
    let json = serde_json::to_string(&session.type_of("stored").unwrap()).unwrap();
    assert_eq!(json, read("tests/stored/type-abstract.json").trim_end());
}
