//! `:sub`, `:equiv` and annotations.

use crate::support::{fails, piped, prints};

#[test]
fn sub_and_equiv_answer_yes_or_say_where() {
    for (question, answer) in [
        (":sub 'a -> 'a <= int -> int", "yes"),
        (":sub bot <= 'a -> 'b", "yes"),
        (":sub {x: abs; 'r} -> {x: int; 'r} <= {y: bool} -> {x: int, y: bool}", "yes"),
        (":sub {x: ?a} -> {y: ?a} <= {x: int} -> {y: int}", "yes"),
        (":sub [`A: int] <= [`A: int; top]", "yes"),
        (":equiv {n: {n: 'a}} as 'a == {n: 'b} as 'b", "yes"),
        (":equiv 'a & int -> 'a | int == int -> int", "yes"),
        (":equiv {x: ?a & int} -> {x: ?a} == {x: 'a & int} -> {x: 'a}", "yes"),
        (":equiv {x: abs} == {}", "yes"),
        (":equiv ('a -> 'a) as 'a == (('b -> 'b) -> 'b) as 'b", "yes"),
        (":sub int -> int <= 'a -> 'a", "no: at the argument, the left type needs `int`"),
        (":sub {a: {b: int}} <= {a: {b: bool}}", "no: at field `b` of field `a`, the left type gives `int`"),
        (":sub {x: int} <= {x: int, y: int}", "no: at the top, the right type promises the field `y`"),
        (
            ":sub [`A: int] -> int <= [`A: int, `B: int] -> int",
            "no: at the argument, the right type accepts the tag `B",
        ),
        (
            ":sub {x: abs; 'r} -> {x: int; 'r} <= {y: int} -> {y: bool}",
            "no: the left type passes the other fields of the argument",
        ),
        (":sub {x: ?a} -> {y: ?a} <= {; 'r} -> {; 'r}", "no: "),
        (":equiv 'a -> 'a == int -> int", "no: at the argument, the right type needs `int`"),
    ] {
        assert!(piped(question).starts_with(answer), "{question}: {}", piped(question));
    }
}

#[test]
fn ill_formed_types_are_explained() {
    fails(&[
        (":sub int & bool <= int", "not polar: a meet stands in an output"),
        (":sub ('a | int -> 'a) as 'b <= top", "not polar: a join stands in an input"),
        (":sub ('a | ('b -> int)) as 'b <= top", "not polar"),
        (":sub ?a <= top", "a field variable is not a type"),
        (":sub abs -> int <= top", "`abs` is a field"),
        (":sub {x: int; int} <= top", "not a row"),
        (":sub {x: 'a; 'a} <= top", "two kinds"),
        (":sub {x: ?a} -> [`X: ?a] <= top", "two kinds"),
        (":sub (int | 'a) as 'a <= top", "not guarded"),
        (":sub int", "expected `<=`"),
    ]);
}

#[test]
fn an_annotation_is_checked_and_then_used() {
    prints(&[
        ("let f : int -> int = fun x -> x", "f : int -> int"),
        ("({x = 1; y = 2} : {x: int})", "- : {x: int}"),
        ("let id = (fun x -> x : 'a -> 'a) in {a = id 1; b = id true}", "- : {a: int, b: bool}"),
        ("fun x -> (x : int)", "- : int -> int"),
        ("fun f -> (f : int -> {a: bool})", "- : (int -> {a: bool}) -> int -> {a: bool}"),
        ("fun r -> (r with {x = 1} : {x: int | bool, y: int})", "- : {y: int} -> {x: bool ∨ int, y: int}"),
        (
            "fun v -> (match v with | `A -> `B | o -> o : [`B: top, `C: int])",
            "- : [`A: ⊤, `B: ⊤, `C: int] -> [`B: ⊤, `C: int]",
        ),
        ("fun k -> (fun x -> let u = k x in x : 'a -> 'a)", "- : (⊤ -> ⊤) -> 'a -> 'a"),
        ("let y = if true then 1 else true in (y : int | bool)", "- : bool ∨ int"),
        ("let f x : int = x", "f : int -> int"),
        ("let rec depth : 'a -> int = fun x -> depth 1 + depth {x}", "depth : ⊤ -> int"),
    ]);
    fails(&[
        ("let f : int -> int = fun x -> x\nf true", "expected `int`, found `bool`"),
        ("({x = 1; y = 2} : {x: int}).y", "does not promise `y`"),
        ("(fun x -> 1 : 'a -> 'a)", "expected `'a`, found `int`"),
        ("(fun x -> (x : int)) true", "the annotation needs `int`"),
        ("fun s -> (fun r -> s with {x = 1} : {x: abs; 'r} -> {x: int; 'r})", "rigid"),
        ("fun x -> (x : int | bool)", "no polar type can say"),
    ]);
}
