//! The prompt's commands and its environment, through a pipe.

use crate::support::{fails, piped, prints, root, run, run_in};

#[test]
fn bindings_persist_polymorphically_and_shadow() {
    prints(&[
        ("let id x = x\n{a = id 1; b = id true}", "id : 'a -> 'a\n- : {a: int, b: bool}"),
        ("let x = 1\nlet y = x\nlet x = true\n:env", "x : int\ny : int\nx : bool\ny : int\nx : bool"),
        ("{n = 1}\nit.n\nsucc it", "- : {n: int}\n- : int\n- : int"),
        ("let it = 1\ntrue\nit", "it : int\n- : bool\n- : int"),
        (":type let x = 1\n:ty succ\n  1\n:env", "x : int\n- : int"),
        ("1\n:quit\n2 2", "- : int"),
        (
            ":assume pair : 'a -> 'b -> {l: 'a, r: 'b}\n(pair 1 true).r",
            "pair : 'a -> 'b -> {l: 'a, r: 'b}\n- : bool",
        ),
        (":set ascii on\nfun x y -> if true then x.a else x", "- : 'a & {a: 'a} -> top -> 'a"),
        (":raw fun x -> succ x", "- : 'a ∧ int -> 'b ∨ int"),
    ]);
    fails(&[
        ("let x = 1\n:reset\nx", "unbound name `x`"),
        ("let succ = true\n:reset\nsucc true", "expected `int`"),
    ]);
}

#[test]
fn a_failed_input_changes_nothing() {
    let ran = run(&[], "let x = 1\nlet x = not 1\nlet rec y = 1 and z = y y\nlet x = (\n\n:env\ny");
    assert_eq!((ran.out.as_str(), ran.code), ("x : int\nx : int\n", 1));
    assert!(ran.err.contains("unbound name `y`"));
}

#[test]
fn bad_commands_say_what_to_do() {
    fails(&[
        (":tpye 1", "did you mean `:type`?"),
        (":s", "`:sub`, `:step`, `:save` or `:set`"),
        (":type", "usage: `:type TERM`"),
        (":env all", "usage: `:env`"),
        (":set evl on", "did you mean `eval`?"),
        (":set steps many", "takes a whole number"),
        (":load nowhere.rsub", "no such file"),
        (":reload", "no file has been loaded"),
        (":trace", "no query yet"),
        (":bounds nothing", "neither a binding nor a variable"),
        (":export pdf x 1", "no format `pdf`"),
    ]);
}

#[test]
fn every_commands_example_works() {
    let (folder, help) = (tempfile::tempdir().unwrap(), piped(":help"));
    let names: Vec<&str> =
        help.lines().filter_map(|line| line.strip_prefix("  :")?.split(' ').next()).collect();
    assert_eq!(names.len(), 21);
    for name in names {
        let example = piped(&format!(":help :{name}")).lines().last().unwrap().trim().to_owned();
        assert!(example.starts_with(&format!(":{name}")));
        let ran = run_in(folder.path(), &[], format!(":save session.rsub\n:load session.rsub\n{example}\n"));
        assert_eq!(ran.code, 0, "{example}: {}", ran.err);
    }
    assert!(help.lines().all(|line| line.chars().count() <= 80));
}

#[test]
fn loading_keeps_only_what_is_sound() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a b.rsub"), "let x = not 1\nlet y = succ x\nlet z = 3\n").unwrap();
    let ran = run_in(folder.path(), &[], "let x = true\n:load a b.rsub\n:env\n");
    assert_eq!(ran.out, "x : bool\ny : int\nz : int\nx : bool\nz : int\n");
    assert!(
        ran.err.matches("Error").count() == 1
            && ran.err.contains("not kept, for resting on a definition that failed: `y`"),
        "{ran:?}"
    );

    std::fs::write(folder.path().join("loop.rsub"), "let a = 1\n:load loop.rsub\n").unwrap();
    assert!(run_in(folder.path(), &["loop.rsub"], "").err.contains("loads itself"));
}

#[test]
fn a_saved_session_comes_back_whole() {
    let folder = tempfile::tempdir().unwrap();
    let session = "let x = 1;; let get _ = x\nlet x = (* two\nlines *) true\n:assume c : {k: 'a -> 'a}\n1 1\n40\nit + 1\nlet n = it\n\"unused\"\n:type 5\n\
                   let rec a = {b} and b = 2\nlet {k} = c\n\"last\"\n";
    let questions = ":env\n:eval {old = get 0; x; n; b = a.b; it}\n";
    let before = run_in(folder.path(), &[], format!("{session}:save s.rsub\n{questions}"));
    let after = run_in(folder.path(), &["s.rsub"], questions);
    let answers: Vec<&str> = after.out.lines().rev().take(8).collect();
    assert!(
        answers[0].ends_with("= {b = 2; it = \"last\"; n = 41; old = 1; x = true}") && after.code == 0,
        "{after:?}"
    );
    assert_eq!(before.out.lines().rev().take(8).collect::<Vec<_>>(), answers);
    assert_eq!(run_in(folder.path(), &["check", "s.rsub"], "").code, 0);
}

#[test]
fn saving_and_exporting_replace_only_their_own_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine");
    for (command, forced) in
        [(":save mine", ":save --force mine"), (":export html mine 1", ":export --force html mine 1")]
    {
        std::fs::write(&path, "precious").unwrap();
        assert!(run_in(folder.path(), &[], command).err.contains("rowsub did not write it"));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "precious");
        assert_eq!(run_in(folder.path(), &[], format!("{forced}\n{command}")).code, 0);
        assert!(std::fs::read_to_string(&path).unwrap().contains("rowsub"));
    }
    run_in(folder.path(), &[], ":save --force mine");
    std::fs::write(&path, std::fs::read_to_string(&path).unwrap() + "let edited = 1\n").unwrap();
    let ran = run_in(folder.path(), &["mine"], ":save mine");
    assert_eq!((ran.out.as_str(), ran.code), ("edited : int\n", 1));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1, "no temporary file is left");
    assert!(run_in(root(), &[], ":save src").err.contains("folder"));
}
