//! Subcommands, output formats and exit codes.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

use crate::support::{checked, command, root, run, run_in};

#[test]
fn exit_codes_and_streams() {
    for (arguments, code, has_output) in [
        (&["-e", "1"][..], 0, true),
        (&["-e", "-1", "-e", "it"], 0, true),
        (&["-e", "1 1"], 1, false),
        (&["-e", "(1"], 1, false),
        (&["check", "traces/01-figure.rsub"], 0, true),
        (&["check", "traces/08-failure.rsub"], 1, false),
        (&["check", "missing.rsub", "traces/01-figure.rsub"], 2, true),
        (&["missing.rsub"], 2, false),
        (&["check"], 2, false),
        (&["trace"], 2, false),
        (&["--nonsense"], 2, false),
        (&["replay", "Cargo.toml"], 2, false),
        (&["--ascii", "check", "traces/01-figure.rsub"], 0, true),
        (&["traces/01-figure.rsub", "-e", "succ it"], 0, true),
        (&["--version"], 0, true),
        (&["--help"], 0, true),
        (&["completions", "bash"], 0, true),
    ] {
        let ran = run(arguments, "");
        assert_eq!(
            (ran.code, !ran.out.is_empty(), ran.err.is_empty()),
            (code, has_output, code == 0),
            "{arguments:?}: {ran:?}"
        );
    }
}

#[test]
fn json_has_one_object_a_statement() {
    let ran = run(&["check", "--format", "json", "-"], "let f x = x\n  \n名 1\nlet rec a = 1 and b = true");
    let lines: Vec<&str> = ran.out.lines().collect();
    assert_eq!(lines[0], r#"{"name":"f","type":"'a -> 'a","error":null}"#);
    assert!(lines[1].starts_with(r#"{"name":null,"type":null,"error":{"kind":"type","message":"unbound name `名`","line":3,"column":1,"#));
    assert_eq!(
        lines[2],
        r#"{"name":"a","type":"int","error":null,"bindings":[{"name":"a","type":"int"},{"name":"b","type":"bool"}]}"#
    );
    assert_eq!((lines.len(), ran.code, ran.err.as_str()), (3, 1, ""));
}

#[test]
fn a_failed_binding_causes_no_other_errors() {
    let lines = checked(
        "let a = 1 1\nlet {b; c = d} = (\nlet rec e = ) and f = 1\nlet g = succ (a.x b d e f)\nnot g\n",
    );
    let failed: Vec<bool> = lines.iter().map(|line| !line["error"].is_null()).collect();
    assert_eq!(failed, [true, true, true, false, true]);
    assert_eq!(lines[3]["provisional"], true);
    let ran = run(&["run", "-"], "let a = 1 1\nsucc a\n2");
    assert_eq!((ran.out.as_str(), ran.err.matches("Error").count()), ("- : int\n- : int = 2\n", 1));
}

#[test]
fn colour_and_ascii_are_as_asked() {
    let program = ":trace fun r -> if true then r.x else r\n:derive\n:bounds\n{a = 1}.b\n:why";
    let everything = |options: &[&str]| {
        let ran = run(options, program);
        ran.out + &ran.err
    };
    assert!(!everything(&[]).contains('\x1b') && everything(&["--ascii"]).is_ascii());
    assert!(
        run(&["--color", "always"], program).out.contains('\x1b')
            && run(&["--color=always"], program).err.contains('\x1b')
    );
    assert_eq!(crate::support::strip_escapes(&everything(&["--color", "always"])), everything(&[]));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = crate::support::Watched::spawn(
        command(root(), &[]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()),
    );
    let (mut input, mut output) = (child.0.stdin.take().unwrap(), child.0.stdout.take().unwrap());
    input.write_all(b"1\n2\n").unwrap();
    output.read_exact(&mut [0; 8]).unwrap();
    drop(output);
    while input.write_all("true\n".repeat(1000).as_bytes()).is_ok() {}
    let said = std::io::read_to_string(child.0.stderr.take().unwrap()).unwrap();
    assert_eq!((child.0.wait().unwrap().code(), said.as_str()), (Some(0), ""));
}

#[test]
fn watch_checks_again_after_a_change_to_a_loaded_file() {
    let folder = tempfile::tempdir().unwrap();
    let save = |text| {
        std::fs::write(folder.path().join("new"), text)
            .and_then(|()| std::fs::rename(folder.path().join("new"), folder.path().join("w.rsub")))
    };
    save("let a = 1").and_then(|()| std::fs::write(folder.path().join("main.rsub"), ":load w.rsub")).unwrap();
    let mut watch = command(folder.path(), &["check", "--watch", "main.rsub"]);
    let mut child = crate::support::Watched::spawn(watch.stdout(Stdio::piped()).stderr(Stdio::null()));
    let mut lines = BufReader::new(child.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    let first = lines.next();
    save("let a = true").unwrap();
    let second = lines.next();
    assert_eq!([first, second], ["a : int", "a : bool"].map(|line| Some(line.to_owned())));
    assert_eq!(run_in(folder.path(), &["check", "--watch", "-"], "").code, 2);
}
