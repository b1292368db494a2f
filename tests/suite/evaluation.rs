//! The evaluator, and the programs under `traces/programs`.

use crate::support::{fails, files, golden, prints, root, run, transcript};

#[test]
fn evaluation_is_by_need() {
    prints(&[
        (":eval (fun x -> 1) (1 / 0)", "- : int = 1"),
        (":eval {a = 1; b = let rec loop = loop in loop}.a", "- : int = 1"),
        (":eval false && 1 / 0 == 0", "- : bool = false"),
        (":eval (fun {a} -> 1) (let rec loop = loop in loop)", "- : int = 1"),
        (
            ":set depth 2\n:eval let rec ones = {head = 1; tail = ones}",
            "ones : {head: int, tail: 'a} as 'a = {head = 1; tail = {head = 1; tail = …}}",
        ),
        (":set depth 1\n:eval let rec n = `S n in n", "- : [`S: 'a] as 'a = `S (`S …)"),
        // Sixty doublings finish only if each argument is evaluated once.
        (
            ":set steps 2000\n:eval let rec p n x = if n == 0 then x else p (n - 1) (x + x) in p 60 1",
            "- : int = 1152921504606846976",
        ),
        (
            ":set eval on\nlet x = 2\nlet f y = x * y\nlet x = 5\nf x",
            "x : int = 2\nf : int -> int = <fun>\nx : int = 5\n- : int = 10",
        ),
        (":eval match `B (-1) with | `A -> `A | other -> other", "- : [`A: {}, `B: int] = `B (-1)"),
        (
            ":eval {q = -7 / 2; r = -7 % 2; c = choose 1 2}",
            "- : {c: int, q: int, r: int} = {c = 1; q = -3; r = -1}",
        ),
        (r#":eval "tab\t\"\u{3bb}\"\n""#, r#"- : string = "tab\t\"λ\"\n""#),
    ]);
}

#[test]
fn deep_recursion_needs_no_stack() {
    prints(&[(
        ":eval let rec sum n = if n == 0 then 0 else n + sum (n - 1) in sum 1000000",
        "- : int = 500000500000",
    )]);
}

#[test]
fn trouble_is_reported() {
    fails(&[
        (":eval 1 / 0", "division by zero"),
        (":eval 1 % 0", "division by zero"),
        (":eval succ 9223372036854775807", "overflow"),
        (":eval (-9223372036854775807 - 1) / -1", "overflow"),
        (":eval -(-9223372036854775807 - 1)", "overflow"),
        (":set steps 1000\n:eval let rec f x = f x in f 1", "budget of 1000 steps"),
        (":eval let rec x = succ x in x", "depends on itself"),
        (":assume n : int\n:eval succ n", "only assumed"),
        (
            r#":eval let rec grow s n = if n == 0 then s else grow (s ^ s) (n - 1) in grow "x" 99"#,
            "memory limit",
        ),
    ]);
    let ran = run(&["run", "-"], "let bad = {a = 1 / 0; b = 2}\nbad.b\nbad.a\nbad.b");
    assert_eq!(
        (ran.out.matches("- : int = 2").count(), ran.err.matches("division by zero").count(), ran.code),
        (2, 2, 1)
    );
}

#[test]
fn the_programs_give_their_outputs() {
    for path in files("traces/programs", "rsub") {
        let name = path.strip_prefix(root()).unwrap().to_str().unwrap();
        golden(&path.with_extension("out"), &transcript(root(), &["run", name], ""));
    }
}
