//! Ordinary ML: whole programs, the prelude, what is left out, and what released programs keep.

use rowsub::{ErrorKind, Session};

use crate::oracle::generate::{generate, seeds};
use crate::oracle::term::{Dialect, Spelling};
use crate::support::{fails, files, golden, piped, prints, read, root, run, transcript};

/// `.ci/ocaml.py` holds the same programs to OCaml's values and types.
#[test]
fn the_first_course_programs_run() {
    for path in files("tests/ocaml", "ml") {
        let text = std::fs::read_to_string(&path).unwrap();
        let listings = text.split("(*** ").skip(1).map(|program| {
            let ran = run(&["run", "-"], format!("(* {program}"));
            assert_eq!((ran.code, ran.err.as_str()), (0, ""), "{program}");
            format!("(*** {}\n{}\n", program.lines().next().unwrap(), ran.out)
        });
        golden(&path.with_extension("out"), &listings.collect::<String>());
    }
}

#[test]
fn lists_and_rows_print_plainly() {
    prints(&[
        (
            "let rec map f = function [] -> [] | x :: t -> f x :: map f t",
            "map : ('a -> 'b) -> 'a list -> 'b list",
        ),
        ("List.map (fun r -> r with {id = 0})", "- : {id: abs; 'a} list -> {id: int; 'a} list"),
    ]);
}

#[test]
fn every_name_that_help_lists_has_a_type_and_stays_out_of_the_session() {
    let (listing, mut session) = (piped(":help prelude"), Session::new());
    let names: Vec<&str> =
        listing.lines().filter(|line| line.starts_with("  ")).flat_map(str::split_whitespace).collect();
    assert!(names.len() > 150);
    for name in names {
        assert!(session.type_of(&name.replace('(', "( ").replace(')', " )")).is_ok(), "{name}");
    }
    assert_eq!(piped("let n = List.length []\n:env"), "n : int\nn : int\n");
    assert!(!run(&[], "List.map succ [true]").err.contains("prelude"));
}

#[test]
fn order_is_on_the_type_that_an_operand_is_known_to_have() {
    prints(&[
        ("fun a b -> a < b", "- : int -> int -> bool"),
        ("fun m -> m >= 80.0", "- : float -> bool"),
        ("fun a b -> (a ^ \"!\", a < b)", "- : string -> string -> string * bool"),
        ("fun (p : {x: char}) q -> q.x > p.x", "- : {x: char} -> {x: char} -> bool"),
        ("let less : float * float -> bool = fun (a, b) -> a < b", "less : float * float -> bool"),
        (
            "let less : 'a -> char list -> bool = fun _ -> function [a; b] -> a < b | _ -> false",
            "less : ⊤ -> char list -> bool",
        ),
        (":eval (nan < 1., nan >= 1., \"Z\" < \"a\")", "- : bool * bool * bool = (false, false, true)"),
    ]);
    fails(&[
        ("1.5 < 2", "write a float with a point"),
        ("(fun a b -> a < b) 'a' 'b'", "annotate one"),
        ("[1] < [2]", "compare a b"),
    ]);
}

#[test]
fn a_variable_in_a_result_type_is_inferred() {
    prints(&[
        ("let wrap x : 'a list = let y : 'a = x in [y]", "wrap : 'a -> 'a list"),
        ("let one () : 'a = 1", "one : {} -> int"),
        ("let none () : 'a. 'a list = []", "none : {} -> ⊥ list"),
        ("let pick () : 'a -> 'a ∨ int = fun x -> x", "pick : {} -> 'a -> 'a ∨ int"),
    ]);
    fails(&[("let f : 'a -> 'a = succ", "'a"), ("let one () : 'a. 'a = 1", "'a")]);
}

#[test]
fn compare_follows_the_declaration_that_the_values_were_made_under() {
    let last = |program: &str| run(&[], program).out.rsplit_once(" = ").unwrap().1.trim().to_owned();
    for (program, value) in [
        ("type a = A | B\nlet x = compare A B\n:eval x\ntype b = B | A\n:eval 1/0\n:eval x", "-1"),
        ("let x = compare A B\ntype b = B | A\n:eval x", "-1"),
        (
            "let sort l = List.sort compare l\ntype t = C of int | B | A\n:eval sort [A; C 1; B]",
            "[`B; `A; `C 1]",
        ),
        ("type a = B | A\nlet p = A and q = B\ntype a = A | B\n:eval (min p q, min A B)", "(`B, `A)"),
        ("let p = A and q = B\ntype t = B | A\n:eval (compare p q, min p q)", "(1, `B)"),
        (
            "type p = {y: int; x: int}\nlet a = {x = 1; y = 2} and b = {x = 2; y = 1}\ntype q = {x: int; y: int}\n:eval compare {a with x = 1} b",
            "1",
        ),
        ("type t = {b: int; a: int; c: int}\n:eval compare {a = 1; b = 2} {a = 2; b = 1}", "-1"),
        ("type t = T of {b: int; a: int}\n:eval compare (T {a = 1; b = 2}) (T {a = 2; b = 1})", "1"),
        ("type t = B | A\n:reset\n:eval (compare A B, compare (Ok 1) (Error 0))", "(-1, -1)"),
    ] {
        assert_eq!(last(program), value, "{program}");
    }
}

#[test]
fn a_comparison_that_two_declarations_disagree_on_gets_a_warning() {
    let types = "type priority = Low | Medium | High\ntype volume = High | Low\n";
    let said = |program: &str| run(&["run", "-"], program).err;
    assert!(
        said(&format!("{types}List.sort compare [Low; Medium; High]")).contains("that of `volume` is used")
    );
    assert_eq!(said(&format!("{types}(max Low Medium, Low = High)")), "");
    assert_eq!(said("type t = A | B\ntype u = A | B | C\ntype t = A | B\ncompare A B"), "");
    assert_eq!(said("type t = A | B\ntype t = B | A\ncompare A B"), "");
}

#[test]
fn released_programs_keep_their_meaning() {
    prints(&[
        (":eval let function = 1 in let mod x = x in mod function", "- : int = 1"),
        (":eval let Id x = x in Id 1", "- : int = 1"),
        (":eval let y = 2 in {x = 1, y}", "- : {x: int, y: int} = {x = 1; y = 2}"),
        (":eval let x' = 0 in let x = x' in x<-1", "- : bool = false"),
        (":eval (\\x.1) 2", "- : int = 1"),
        ("fun {type; of; end} -> type of end", "- : {end: 'a, of: 'b, type: 'b -> 'a -> 'c} -> 'c"),
    ]);
}

/// The programs under `tests/stored` are the examples of releases, each beside the types and values that it gave them.
#[test]
fn a_releases_programs_keep_their_types_and_values() {
    for path in
        ["programs", "e9b3905/programs"].iter().flat_map(|own| files(&format!("tests/stored/{own}"), "rsub"))
    {
        let file = path.to_str().unwrap();
        let (old, new) = (
            std::fs::read_to_string(path.with_extension("jsonl")).unwrap(),
            run(&["check", "--format", "json", file], "").out,
        );
        let summary = |text: &str| {
            let lines = crate::support::json_lines(text).into_iter();
            lines
                .map(|line| {
                    [&line["name"], &line["type"], &line["error"]["kind"], &line["error"]["line"]]
                        .map(ToString::to_string)
                })
                .collect::<Vec<_>>()
        };
        assert_eq!(summary(&new), summary(&old), "{file}");
        let values = |text: &str| {
            text.lines().filter_map(|line| Some(line.split_once(" = ")?.1.to_owned())).collect::<Vec<_>>()
        };
        let ran = crate::support::json_lines(&run(&["run", "--format", "json", file], "").out);
        let ours: Vec<_> = ran
            .iter()
            .flat_map(|line| line["bindings"].as_array().cloned().unwrap_or(vec![line.clone()]))
            .collect();
        let ours: Vec<_> = ours.iter().filter_map(|line| line["value"].as_str()).collect();
        assert_eq!(ours, values(&std::fs::read_to_string(path.with_extension("values")).unwrap()), "{file}");
    }
}

/// Only the parser knows where a statement ends, but it is shown a window of tokens. The window must never matter.
#[test]
fn statements_read_alike_together_and_apart() {
    for seed in seeds(600) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut statement = |index: u64| {
            let term = Spelling::Plain.term(&generate(seed * 4 + index, Dialect::Ml));
            let term = term
                .strip_prefix('(')
                .and_then(|term| term.strip_suffix(')'))
                .filter(|term| term.starts_with(['l', 'f', 'm', 'i']))
                .unwrap_or(&term);
            // After these words nothing can end, so a line may start in any column.
            let broken = term.split_inclusive(' ').map(|word| {
                let goes_on = ["in ", "= ", "-> ", "then ", "else ", "with "].contains(&word);
                format!(
                    "{word}{}",
                    if goes_on { ["\n", ""][rng.usize(..2)] } else { ["\n ", "", ""][rng.usize(..3)] }
                )
            });
            format!("let s{index} = {}", broken.collect::<String>())
        };
        let statements = [0, 1, 2, 3].map(&mut statement);
        let outcomes = |text: &str| {
            Session::new()
                .run(text)
                .into_iter()
                .map(|result| result.map_err(|error| error.kind))
                .collect::<Vec<_>>()
        };
        let apart: Vec<_> = statements.iter().flat_map(|text| outcomes(text)).collect();
        assert!(apart.len() == 4 && !apart.contains(&Err(ErrorKind::Syntax)), "seed {seed}: {statements:#?}");
        for between in ["\n", "\n\n", " ;; ", " "] {
            assert_eq!(outcomes(&statements.join(between)), apart, "seed {seed}: {statements:#?}");
        }
    }
}

#[test]
fn long_lists_and_wide_matches_are_typed() {
    let list = format!(":eval List.length [{}]", "1; ".repeat(100_000));
    let arms: String = (0..2_000).map(|i| format!(" | (T{i} (x, {i}), _) -> x")).collect();
    let wide = format!(":type (function{arms} | _ -> 0) (T7 (1, 2), [])");
    prints(&[(&list, "- : int = 100000"), (&wide, "- : int")]);
}

#[test]
fn traces_and_saved_sessions_keep_the_users_syntax() {
    let definition = "let rec f = function [] -> (0, 'c') | Some x :: t when x = 1 -> t |> f | _ :: t -> f t";
    assert!(piped(&format!(":trace {definition}")).contains("t |> f"));
    let folder = tempfile::tempdir().unwrap();
    let first = transcript(folder.path(), &[], &format!("type p = int * char\n{definition}\n:save s.rsub"));
    assert!(
        first.starts_with(&transcript(folder.path(), &["check", "s.rsub"], ""))
            && first.contains("list -> p"),
        "{first}"
    );
    assert!(
        read("traces/programs/shop.rsub").lines().count() >= 150
            && root().join("traces/programs/shop.out").exists()
    );
}
