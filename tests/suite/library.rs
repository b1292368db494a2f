//! The library's interface, as an embedder uses it.

use rowsub::{ErrorKind, Session};

#[test]
fn run_gives_one_result_a_statement_and_a_failure_binds_nothing() {
    let mut session = Session::new();
    let results =
        session.run("let a = 1\nlet a = not a\n:assume s : string\n:env\nlet {x; y} = {x = a; y = s}\na");
    let summary = results.iter().map(|result| match result {
        Ok(bindings) => {
            bindings.iter().map(|b| format!("{} : {};", b.name.as_deref().unwrap_or("-"), b.ty)).collect()
        }
        Err(error) => format!("{:?} at {}:{}", error.kind, error.line, error.column),
    });
    assert_eq!(
        summary.collect::<Vec<String>>(),
        ["a : int;", "Type at 2:9", "s : string;", "Syntax at 4:2", "x : int;y : string;", "- : int;"]
    );
}

#[test]
fn labels_point_into_earlier_texts() {
    let mut session = Session::new();
    session.run("\nlet user = {name = 1}");
    let error = session.type_of("user.nmae").unwrap_err();
    let places: Vec<_> =
        error.labels.iter().map(|label| (label.source.as_str(), label.line, label.column)).collect();
    assert_eq!(places, [("<input 1>", 2, 12), ("<input 2>", 1, 1)]);
    assert_eq!(error.help.as_deref(), Some("did you mean `name`?"));
}

#[test]
fn a_question_takes_just_one_term() {
    let mut session = Session::new();
    for text in ["", "1\n2", "let x = 1", ":env"] {
        assert_eq!(session.type_of(text).unwrap_err().kind, ErrorKind::Syntax, "{text}");
    }
    assert_eq!(session.subsumes("int", "int ;; bool").unwrap_err().kind, ErrorKind::Syntax);
    assert_eq!(session.eval("1 / 0", 100).unwrap_err().kind, ErrorKind::Runtime);
    assert_eq!(session.eval("let rec f x = f x in f 0", 100).unwrap_err().kind, ErrorKind::Limit);
}

#[test]
fn a_session_can_move_to_another_thread() {
    let mut session = Session::new();
    session.run("let n = 41");
    assert_eq!(std::thread::spawn(move || session.eval("succ n", 100)).join().unwrap().unwrap(), "42");
}
