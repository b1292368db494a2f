//! rowsub's values beside those of the OCaml toplevel. These tests need `ocaml`, so only `--ignored` runs them.

mod prelude;
mod programs;

use std::io::{Seek, Write};
use std::process::Command;

use rowsub::{ErrorKind, Session};

/// What the toplevel makes of an expression.
#[derive(Debug, PartialEq)]
enum Answer {
    /// As the toplevel prints it.
    Value(String),
    Raises,
    Refuses(String),
}

/// The toplevel's answer for each expression, after some declarations.
fn ask_ocaml(declarations: &str, expressions: &[String]) -> Vec<Answer> {
    const NEXT: &str = "- : unit list = [(); (); (); (); (); (); ()]";
    let mut input = tempfile::tempfile().unwrap();
    write!(input, "Format.set_margin 1000000;; \n#print_depth 100000;;\n#print_length 100000;;\n").unwrap();
    writeln!(input, "{declarations};;").unwrap();
    for expression in expressions {
        writeln!(input, "List.init 7 ignore;;\n{expression};;").unwrap();
    }
    input.rewind().unwrap();
    let mut ocaml = Command::new("ocaml");
    ocaml.args(["-noprompt", "-noinit", "-w", "-a"]).env("OCAMLTOP_UTF_8", "false").stdin(input);
    let output = String::from_utf8(ocaml.output().expect("`ocaml` is installed").stdout).unwrap();
    let answers = output.split(NEXT).skip(1).map(|answer| match answer.trim() {
        answer
            if let Some((_, value)) = answer.strip_prefix("- :").and_then(|rest| rest.split_once(" =")) =>
        {
            Answer::Value(value.trim().replace('\n', " "))
        }
        answer if answer.starts_with("Exception") => Answer::Raises,
        answer => Answer::Refuses(answer.into()),
    });
    let answers: Vec<Answer> = answers.collect();
    assert_eq!(answers.len(), expressions.len(), "{output}");
    answers
}

/// How rowsub's value of an expression differs from OCaml's answer. The two print values in different ways, so
/// rowsub reads OCaml's value and prints it again.
fn difference(session: &mut Session, expression: &str, answer: &Answer) -> Option<String> {
    let ours = session.eval(expression, 10_000_000).map_err(|error| (error.kind, error.message));
    let agrees = match answer {
        Answer::Value(value) => session.eval(value, 1_000_000).is_ok_and(|theirs| ours == Ok(theirs)),
        Answer::Raises => matches!(ours, Err((ErrorKind::Runtime, _))),
        Answer::Refuses(_) => false,
    };
    (!agrees).then(|| format!("{expression}\n  OCaml:  {answer:?}\n  rowsub: {ours:?}"))
}
