//! The cases under `tests/conformance`: verdicts, types up to equivalence, and sizes.

use rowsub::{ErrorKind, Session};

use crate::oracle::equivalent;
use crate::oracle::notation::parse;
use crate::support::{json_lines, read, run};

/// Checks every case of a file. For those that list a type, gives the term, that type and rowsub's.
fn check(file: &str) -> Vec<[String; 3]> {
    let (mut session, mut typed) = (Session::new(), Vec::new());
    for line in read(&format!("tests/conformance/{file}.tsv")).lines() {
        let cells: Vec<&str> = line.split('\t').collect();
        let (term, expected) = (cells[0], cells[1]);
        if let Some(value) = cells.get(2) {
            assert_eq!(session.eval(term, 1_000_000).as_deref(), Ok(*value), "{term}");
        }
        match (session.type_of(term), expected) {
            (Err(error), "error") => assert_eq!(error.kind, ErrorKind::Type, "{term}"),
            (Ok(ty), _) if expected != "error" => {
                let ty = ty.to_string();
                assert!(session.type_of(&format!("({term} : {ty})")).is_ok(), "{term} does not accept {ty}");
                if expected != "ok" {
                    assert!(equivalent(&ty, expected), "{term}: {ty} is not {expected}");
                    assert!(
                        session.subsumes(&ty, expected).unwrap() && session.subsumes(expected, &ty).unwrap(),
                        "{term}"
                    );
                    typed.push([term.into(), expected.into(), ty]);
                }
            }
            (outcome, _) => panic!("{term}: expected {expected}, got {outcome:?}"),
        }
    }
    typed
}

#[test]
fn the_written_cases_print_as_listed_or_smaller() {
    for [term, listed, ours] in ["rows", "pitfalls", "variants", "ml", "optional"].into_iter().flat_map(check)
    {
        assert!(
            ours == listed || parse(&ours).size() < parse(&listed).size(),
            "{term}: {ours}, not {listed}"
        );
    }
}

#[test]
fn generated_rows_get_their_verdicts() {
    for file in ["generated-rows", "generated-optional"] {
        assert!(check(file).is_empty(), "{file} lists verdicts only");
    }
}

#[test]
fn types_are_no_larger_than_simple_subs() {
    let cases = check("generated-core");
    let sizes = |[_, theirs, ours]: &[String; 3]| (parse(ours).size(), parse(theirs).size());
    let larger: Vec<_> = cases.iter().filter(|case| sizes(case).0 > sizes(case).1).collect();
    let smaller = cases.iter().map(sizes).filter(|(ours, theirs)| ours < theirs).count();
    let (ours, theirs) = cases.iter().map(sizes).fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    println!(
        "{} cases: {} larger, {smaller} smaller; in total {ours} against {theirs}",
        cases.len(),
        larger.len()
    );
    assert!(larger.is_empty(), "{larger:#?}");
    assert!(ours < theirs);
}

#[test]
fn recursive_types_are_rolled_tightly() {
    crate::support::prints(&[
        ("let rec l = {h = 1; t = {h = 1; t = l}} in {h = 1; t = l}", "- : {h: int, t: 'a} as 'a"),
        ("let rec l a = l in let rec r a b = r in if true then l else r", "- : (⊤ -> 'a) as 'a"),
        ("fun k -> let rec f x = choose k f in f", "- : 'a -> (⊤ -> 'a ∨ 'b) as 'b"),
        (
            "fun a b -> let rec f = choose a {n = f} in choose b f",
            "- : 'a -> 'b -> 'b ∨ ('a ∨ {n: 'c}) as 'c",
        ),
    ]);
}

/// Each line is a program, with `⏎` for a new line, and then its last statement's value or `error`.
#[test]
fn the_programs_give_their_values() {
    for (program, expected) in
        read("tests/conformance/programs.tsv").lines().filter_map(|line| line.split_once('\t'))
    {
        let lines = json_lines(&run(&["run", "--format", "json", "-"], program.replace('⏎', "\n")).out);
        let (last, earlier) = lines.split_last().unwrap();
        assert!(earlier.iter().all(|line| line["error"].is_null()), "{program}: {earlier:?}");
        assert_eq!(last["value"].as_str().unwrap_or("error"), expected, "{program}: {last}");
    }
}
