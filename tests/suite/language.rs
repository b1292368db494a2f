//! The surface syntax: spellings, precedence, and where a statement ends.

use crate::support::{checked, fails, piped, prints, run};

#[test]
fn every_spelling_is_read() {
    let extends = "- : {y: abs; 'a} -> {y: int; 'a}";
    prints(&[
        (r"\x -> x", "- : 'a -> 'a"),
        (r"\x. x", "- : 'a -> 'a"),
        ("λx.λy.x.l", "- : {l: 'a} -> ⊤ -> 'a"),
        ("fun x y → y", "- : ⊤ -> 'a -> 'a"),
        ("λx. let y = x in y", "- : 'a -> 'a"),
        ("let rec f x y = f y x in f", "- : ⊤ -> ⊤ -> ⊥"),
        ("{x = 1, y = true,}", "- : {x: int, y: bool}"),
        ("{x = 1;}", "- : {x: int}"),
        ("fun r -> extend r with {y = 1}", extends),
        ("let extend r = r with {y = 1} in extend", extends),
        ("{} with {a = 1; a = true; b = 2}", "- : {a: bool, b: int}"),
        ("{let = 1; with = 2; true = 3}.let", "- : int"),
        ("{match = 1; if = 2} without match", "- : {if: int}"),
        ("let é' = 1 in let _aλ2 = é' in _aλ2", "- : int"),
        ("let as = 1 in let int = as in let abs = int in abs", "- : int"),
        ("1 // one\n/* two /* nested */ */ (* three (* too *) *)", "- : int"),
        ("let x = 1 in let y = true in {x; y}", "- : {x: int, y: bool}"),
        ("fun {a = {b}; c = d} -> b + d", "- : {a: {b: int}, c: int} -> int"),
        ("let {id} = {id = fun x -> x} in {a = id 1; b = id true}", "- : {a: int, b: bool}"),
        ("let {a; b = c} = {a = 1; b = true}", "a : int\nc : bool"),
        ("fun _ {a = _; b = _} -> 0", "- : ⊤ -> {a: ⊤, b: ⊤} -> int"),
        (
            "let rec even n = n == 0 || odd (n - 1) and odd n = n != 0 && even (n - 1)",
            "even : int -> bool\nodd : int -> bool",
        ),
        ("fun v -> match v with `A n -> succ n | _ -> 2", "- : [`A: int; ⊤] -> int"),
        ("match `A {} with `A r -> r with {x = 1}", "- : {x: int}"),
        ("(fun x -> x : 'a & int -> 'a | bot)", "- : 'a ∧ int -> 'a"),
    ]);
}

#[test]
fn operators_have_the_usual_precedence() {
    prints(&[
        (":eval 1 + 2 * 3 - 4 / 2 % 3", "- : int = 5"),
        (":eval 10 - 3 - 2", "- : int = 5"),
        (":eval -succ 1 * 3", "- : int = -6"),
        (":eval 2 - -1", "- : int = 3"),
        (":eval true || false && false", "- : bool = true"),
        (":eval 1 + 1 <= 2 && 3 > 2 && 1 <> 2 && not (2 >= 3)", "- : bool = true"),
        (r#":eval "a" ^ "b" ++ "c""#, r#"- : string = "abc""#),
        (":eval 1 + if true then 2 else 3 + 4", "- : int = 3"),
        (":eval (fun r -> r) {x = 1} with {y = 2} without x", "- : {y: int} = {y = 2}"),
        (":eval succ {x = 1}.x", "- : int = 2"),
        (":eval `A {x = `B}.x", "- : [`A: [`B: {}]] = `A `B"),
    ]);
}

#[test]
fn a_statement_ends_where_the_rule_says() {
    for (program, types) in [
        ("let f = fun x -> x\nf 1", &["'a -> 'a", "int"][..]),
        ("succ\n  1", &["int"]),
        ("succ\n1", &["int -> int", "int"]),
        ("1;; true ;;;; {}", &["int", "bool", "{}"]),
        ("let a = 1 let b = a", &["int", "int"]),
        ("let f = fun x ->\nx\nf", &["'a -> 'a", "'a -> 'a"]),
        ("let x = 1\nin x", &["int"]),
        ("let a = let x = succ\n1 in x", &["int"]),
        ("if not\ntrue then 1\nelse 2", &["int"]),
        ("(succ\n1)", &["int"]),
        ("{x = 1}\nwith {y = 2}\n.y", &["syntax"]),
        ("{x = 1}\n.x\n+ 1\n-1", &["int", "int"]),
        ("match `A 1 with\n| `A\nn -> n\n| `B -> 0\ntrue", &["int", "bool"]),
        ("let rec a = b\nand b = 1\n// comment\n\na", &["int", "int"]),
        ("{\nlet = 1\n}", &["{let: int}"]),
        ("", &[]),
    ] {
        let outcomes = checked(program);
        let found: Vec<_> = outcomes
            .iter()
            .map(|line| line["type"].as_str().or(line["error"]["kind"].as_str()).unwrap())
            .collect();
        assert_eq!(found, types, "{program}");
        assert_eq!(
            run(&[], program).out,
            run(&["check", "-"], program).out,
            "a pipe reads {program} as a file does"
        );
    }
}

#[test]
fn the_parser_recovers_at_the_next_statement() {
    let broken = [
        "let a = (1",
        "let a =",
        "let a = )",
        "let a = {x = 1;",
        "let a = if true then",
        "let a = \"x",
        "let a = r.",
        "let a x",
        "let a = 1 +",
        "let a = #",
        "let a = fun",
    ];
    for first in broken {
        let lines = checked(format!("{first}\nlet b = 2\nsucc a\nb"));
        assert_eq!(lines.len(), 4, "{first}: {lines:?}");
        assert_eq!(
            (&lines[0]["error"]["kind"], &lines[0]["error"]["line"]),
            (&"syntax".into(), &1.into()),
            "{first}"
        );
        assert!(lines[1..].iter().all(|line| line["type"] == "int"), "{first}: {lines:?}");
    }
    assert_eq!(checked("{x: 1,\ny: 2}\n3").len(), 2, "a bracket ties its lines together");
}

#[test]
fn a_pipe_gives_up_at_a_blank_line_or_at_its_end() {
    let ran = run(&[], "let x =\n\ntrue\n");
    assert_eq!((ran.out.as_str(), ran.code), ("- : bool\n", 1));
    assert_eq!(piped("let x =\n\n  true\n"), "x : bool\n");
    fails(&[("1 +", "expected a term"), ("(* open", "never closed"), ("let x = (1\n:env", "unclosed")]);
}

#[test]
fn reserved_words_and_repeats_are_rejected() {
    fails(&[
        ("let without = 1", "keyword"),
        ("let and = 1", "keyword"),
        ("let rec f = 1 and f = 2", "bound twice"),
        ("let rec {a} = {a = 1}", "not patterns"),
        ("{if}", "expected `=`"),
        ("{} with {}", "at least one field"),
        ("({} : {x: int, x: int})", "repeated"),
        ("12ab", "not a number"),
        (r#""\u{110000}""#, "unknown escape"),
    ]);
}
