//! Types and warnings as people read them: equations, declared names, layout, and mistakes that subtyping allows.

use rowsub::{ErrorKind, Session};

use crate::oracle::term::Spelling;
use crate::properties::{assert_share, for_all};
use crate::support::{checked, fails, piped, prints, run, warnings};

const DECLARED: &str = "type pair = int * bool\ntype 'a box = {x: 'a}\ntype ('a, 'b) arrow = 'a -> 'b\n\
                        type 'a loop = {x: 'a loop; y: 'a}\ntype 'a ab = A of 'a | B\ntype 'a twice = 'a list list";

#[test]
fn a_displayed_type_reads_back_and_is_its_terms_annotation() {
    let tallies = for_all(3_000, |session, (seed, _), term, count| {
        // Sharing makes equations worth their while.
        let text = format!(
            "let v = {} in {}",
            Spelling::Plain.term(term),
            ["v", "let p = (v, v) in let q = (p, p) in {x = q; y = (q, q, fun k -> k q)}"][seed as usize % 2]
        );
        let Ok(plain) = session.type_of(&text) else { return };
        let before = session.checkpoint();
        let (principal, shown) = (plain.to_string(), plain.display());
        session.run(DECLARED);
        let folded = session.type_of(&text).unwrap().display().to_owned();
        for ty in [shown, &folded].into_iter().filter(|_| !plain.is_shortened()) {
            assert!(session.type_of(&format!("(({text}) : {ty})")).is_ok(), "{ty} is no annotation");
            assert_eq!(session.subsumes(&principal, ty), Ok(true), "{ty}");
            // A name may forget that a constant tag carries `{}`, and nothing else.
            let may_forget = ty.contains(" ab") && principal.contains("`B: {}");
            assert!(
                may_forget || session.subsumes(ty, &principal) == Ok(true),
                "{ty} is less general than {principal}"
            );
        }
        session.roll_back(before).unwrap();
        [(shown.contains(" where "), "equations"), (folded != shown, "names")]
            .into_iter()
            .filter(|found| found.0)
            .for_each(|found| count(found.1));
    });
    tallies
        .iter()
        .for_each(|tally| ["equations", "names"].into_iter().for_each(|what| assert_share(tally, what, 3.0)));
}

#[test]
fn declared_names_are_matched_up_to_equivalence() {
    let tree = "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree\n";
    let shown = |program: &str| piped(program).lines().last().unwrap().to_owned();
    assert_eq!(
        shown(&format!("{tree}let rec sum = function Leaf -> 0 | Node (l, x, r) -> sum l + x + sum r")),
        "sum : int tree -> int"
    );
    assert_eq!(
        shown("type a = {x: int}\ntype point = {x: int}\nfun p -> {x = p.x + 1}"),
        "- : point -> point"
    );
    assert_eq!(shown("function [] -> None | x :: _ -> Some x"), "- : 'a list -> 'a option");
    assert_eq!(
        shown(":set names off\nfunction [] -> None | x :: _ -> Some x"),
        "- : 'a list -> [`None: {}, `Some: 'a]"
    );
    let json = checked("if true then None else Some 1").remove(0);
    assert_eq!([&json["type"], &json["display"]], ["[`None: {}, `Some: int]", "int option"]);
    prints(&[(":equiv {a: {n: 'x} as 'x, b: 'x} == {a: t, b: t} where t = {n: t}", "yes")]);
}

#[test]
fn a_listing_is_linear_in_its_graphs() {
    let ran = run(&["check", "traces/programs/optimiser.rsub"], "");
    assert!(ran.code == 0 && ran.out.len() < 4_490 && ran.out.contains(" where "), "{ran:?}");
}

#[test]
fn warnings_mark_both_places_and_leave_sound_idioms_alone() {
    let layout =
        "let f a b =\n  match a with\n  | Z -> 0\n  | A ->\n    match b with\n    | C -> 1\n  | B -> 2";
    for (program, kind, marks) in [
        ("fun x -> if x then x + 1 else 0", ErrorKind::Unsatisfiable, 2),
        ("let f b = if b then 1 else \"one\"", ErrorKind::Unusable, 2),
        (layout, ErrorKind::Layout, 2),
        ("fun v -> match v with `Some x -> x | None -> 0", ErrorKind::Name, 1),
        ("function [] -> 0", ErrorKind::Partial, 1),
        ("function _ -> 0 | [] -> 1", ErrorKind::Unused, 1),
    ] {
        let found = warnings(program);
        assert!(
            found.len() == 1 && found[0].kind == kind && found[0].labels.len() >= marks,
            "{program}: {found:#?}"
        );
        let [usual, denied, silent] =
            [&["check", "-"][..], &["check", "--deny-warnings", "-"], &["check", "--no-warnings", "-"]]
                .map(|call| run(call, program));
        assert!(
            (usual.code, denied.code, silent.err.as_str()) == (0, 1, "")
                && usual.err.starts_with("Warning: "),
            "{program}"
        );
    }
    for idiom in
        ["let w = fun x -> x x", "let t = (1 : ⊤)", "let l = [{a = 1}; {a = 2; b = true}]", "let k _ = []"]
    {
        assert_eq!(warnings(idiom), [], "{idiom}");
    }
}

#[test]
fn errors_lead_to_their_causes() {
    fails(&[
        ("let f : {x: int; 'r} -> {x: int, y: int; 'r} = fun r -> r with {y = r.x}", "`y: abs`"),
        ("let f = function `Some n -> n + 1\nf `Some 1", "f (`Some 1)"),
        ("List.map [1] succ", "swap"),
        ("fun r -> succ (r with {y = 1})", "found a record"),
        ("fun r -> r without x, y", "r without x without y"),
        ("type c = Red | Green\nlet f (b : bool) : c = if b then Red else Gren", "did you mean"),
    ]);
    assert_eq!(checked("succ : int\nsucc true")[1]["error"]["kind"], "type");
    let swapped = Session::new()
        .run("let rec map f = function [] -> [] | x :: t -> f x :: map f t\nmap [1] succ")
        .pop()
        .unwrap()
        .unwrap_err();
    assert_eq!(swapped.line, 2);
}
