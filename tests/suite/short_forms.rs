//! The short form of a type: that it is always an instance, what it looks like, and where it is shown.

use std::path::Path;
use std::process::Command;

use regex::Regex;
use rowsub::Session;

use crate::oracle::term::Spelling;
use crate::properties::{assert_share, for_all};
use crate::support::{checked, fails, files, piped};

const TREE: &str = "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree\n";
pub const INSERT: &str = "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree\n\
    let rec insert x = function Leaf -> Node (Leaf, x, Leaf) | Node (l, y, r) as t -> \
    if x < y then Node (insert x l, y, r) else if y < x then Node (l, y, insert x r) else t\n";

/// Declarations of the labels that random terms use: with parameters, recursive, nested and overlapping.
const DECLARATIONS: [&str; 3] = [
    "type ('a, 'b, 'c) v = A of 'a | B of 'b | C of 'c\ntype ('a, 'b, 'c) r = {x: 'a; y: 'b; z: 'c}",
    "type 'a v = A | B of 'a | C of 'a v\ntype 'a w = A of 'a | B of int\ntype 'a r = {x: 'a; y: 'a r}\ntype 'a s = {z: 'a}",
    "type 'a f = 'a -> 'a\ntype 'a r = {x: 'a; y: 'a f; z: int}\ntype ('a, 'b) v = A of 'a | B of {x: 'b} | C of 'b list",
];

/// Few random terms have a long type with those labels. So each is put, as `v`, into one of these.
const SETTINGS: [&str; 4] = [
    "(v, v)",
    "let rec grow = function `A _ -> `B v | `B x -> `C (`B x) | `C r -> `C (grow r) in grow",
    "fun r -> if true then r else r with {x = v} with {z = r.z + 1}",
    "fun k -> [`B v; k (`A v); `C (`C `A)]",
];

#[test]
fn every_short_form_is_its_terms_annotation() {
    let tallies = for_all(8_000, |session, (seed, _), term, count| {
        let text = format!("let v = {} in {}", Spelling::Plain.term(term), SETTINGS[seed as usize % 4]);
        let before = session.checkpoint();
        assert!(session.run(DECLARATIONS[seed as usize % 3]).iter().all(Result::is_ok));
        if let Ok(ty) = session.type_of(&text)
            && let Some(instance) = ty.instance()
        {
            count("short forms");
            let (short, long) = (instance.chars().count(), ty.display().chars().count());
            assert!(
                ty.to_string().chars().count().max(long) > 40 && 3 * short <= 2 * long,
                "{instance} is not much shorter than {}",
                ty.display()
            );
            assert!(
                session.type_of(&format!("(({text}) : {instance})")).is_ok(),
                "{instance} is no annotation"
            );
        }
        session.roll_back(before).unwrap();
    });
    tallies.iter().for_each(|tally| assert_share(tally, "short forms", 2.0));
}

#[test]
fn the_short_forms_of_real_programs_are_annotations_too() {
    let mut count = 0;
    for path in [files("tests/ocaml", "ml"), files("traces/programs", "rsub")].concat() {
        let mut session = Session::new();
        let results = session.run(&std::fs::read_to_string(&path).unwrap());
        let mut seen = std::collections::BTreeSet::new();
        for binding in results.iter().flatten().flatten().rev() {
            if let Some(name) = binding.name.as_ref().filter(|name| seen.insert(*name))
                && let Some(instance) = session.type_of(name).unwrap().instance()
            {
                assert!(session.type_of(&format!("({name} : {instance})")).is_ok(), "{name} : {instance}");
                count += 1;
            }
        }
    }
    assert!(count >= 10, "only {count} short forms");
}

fn listed(program: &str) -> String {
    piped(program).lines().last().unwrap().split_once(" : ").unwrap().1.into()
}

#[test]
fn a_short_form_is_the_type_that_ml_infers() {
    let shape = "type shape = Circle of float | Rect of float * float | Group of shape list\n";
    let person = "type person = {name: string; age: int; town: string}\n";
    for (declared, definition, expected) in [
        ("", INSERT, "int -> int tree -> int tree"),
        (
            "type nat = Zero | Succ of nat\n",
            "let rec add m n = match m with Zero -> n | Succ k -> Succ (add k n)",
            "nat -> nat -> nat",
        ),
        (TREE, "let t = Node (Node (Leaf, 1, Leaf), 2, Leaf)", "int tree"),
        (
            shape,
            "let round = function Circle r -> r > 0. | Rect _ -> false | Group _ -> false",
            "shape -> bool",
        ),
        // A row variable stands for the other fields, or the other constructors, of the declaration.
        (person, "let older p = {p with age = p.age + 1; name = p.name ^ \"!\"}", "person -> person"),
        (
            shape,
            "let rec flat = function Group [s] -> flat s | Group all -> Group (List.map flat all) | s -> s",
            "shape -> shape",
        ),
        (
            "type ('a, 'b) box = {contents: 'a; label: 'b; version: int}\n",
            "let map f b = {b with contents = f b.contents; version = b.version + 1}",
            "('a -> 'b) -> ('a, 'c) box -> ('b, 'c) box",
        ),
        (
            "type 'u t = Z | S of 'u t\n",
            "let rec add m n = match m with Z -> n | S k -> S (add k n)",
            "'a t -> 'a t -> 'b t",
        ),
        // Equal parts that nothing connects are not made one type.
        (TREE, "let two = (Node (Leaf, 1, Leaf), Node (Leaf, \"a\", Leaf))", "int tree * string tree"),
        // A part that ML has no type for is kept as it is.
        (TREE, "(Node (Node (Leaf, 1, Leaf), 2, Leaf), [1; \"a\"])", "int tree * (int ∨ string) list"),
        (
            TREE,
            "let wrap r = (Node (Node (Leaf, r.id + 0, Leaf), 2, Leaf), r with {seen = true})",
            "{id: int, seen: abs; 'a} -> int tree * {id: int, seen: bool; 'a}",
        ),
        // Of two declarations with the labels, the one whose payloads fit.
        (
            "type a = Stop | Go of int * a\ntype b = Stop | Go of string * b\n",
            "Go (1, Go (2, Go (3, Stop)))",
            "a",
        ),
        (
            "type a = Stop | Go of int * a\ntype b = Stop | Go of int * b\n",
            "fun (x : a) -> (x, Go (1, Go (2, Go (3, Stop))))",
            "a -> a * a",
        ),
    ] {
        let program = format!("{declared}{definition}");
        let shown = listed(&program);
        assert_eq!(shown.strip_suffix(" (* instance *)"), Some(expected), "{program}: {shown}");
    }
}

#[test]
fn without_an_instance_in_declared_names_the_principal_type_stays() {
    for program in [
        // Nothing is declared.
        INSERT.split_once('\n').unwrap().1,
        "let rec merge less a b = match a, b with [], l | l, [] -> l | x :: s, y :: t -> if less x y then x :: merge less s b else y :: merge less a t",
        // This does not take every tree.
        &format!(
            "{TREE}let rec last = function Node (_, x, Leaf) -> x | Node (_, _, Node (l, x, r)) -> last (Node (l, x, r))"
        ),
        // The name is out of scope.
        &format!("{TREE}type tree = int\nNode (Node (Leaf, 1, Leaf), 2, Leaf)"),
    ] {
        assert!(!listed(program).contains("instance") && listed(program).len() > 40, "{program}");
    }
}

#[test]
fn an_input_that_takes_any_tag_is_not_shown_as_taking_none() {
    let shown = listed("function Some Red -> [] | Some _ -> [] | other -> [other]");
    assert!(shown.contains("[; ⊤]"), "{shown}");
}

#[test]
fn composed_passes_keep_their_declared_type() {
    let cases = |each: &dyn Fn(usize) -> String| (0..40).map(each).collect::<String>();
    let mut program = format!("type tree = Lit of int{}\n", cases(&|i| format!(" | C{i} of tree * tree")));
    for pass in 0..6 {
        let copies = cases(&|i| {
            if i % 7 == pass {
                format!(" | C{i} (a, b) -> C{i} (p{pass} a, p{pass} b)")
            } else {
                String::new()
            }
        });
        program += &format!(
            "let rec p{pass} = function C{} (C{pass} (a, _), _) -> p{pass} a{copies} | e -> e\n",
            pass + 20
        );
    }
    program += "let all e = e |> p0 |> p1 |> p2 |> p3 |> p4 |> p5";
    assert!(piped(&program).lines().skip(1).all(|line| line.ends_with(" : tree -> tree (* instance *)")));
}

#[test]
fn the_principal_type_is_one_command_away() {
    let json = checked(INSERT).remove(1);
    let principal = json["type"].as_str().unwrap();
    assert_eq!(json["instance"], "int -> int tree -> int tree");
    assert!(principal.len() > 100 && !principal.contains("tree"));
    for command in [":type insert", ":set short off\ninsert", ":set names off\ninsert"] {
        assert_eq!(listed(&format!("{INSERT}{command}")), principal, "{command}");
    }
    assert_eq!(listed(&format!("{INSERT}:env")), "int -> int tree -> int tree (* instance *)");
    // The binding keeps its principal type: this argument is no `int tree`.
    assert!(listed(&format!("{INSERT}insert 1 (Node (Leaf 'x', 2, Leaf))")).contains("char"));

    let group = checked(format!("{TREE}let a = Node (Node (Leaf, 1, Leaf), 2, Leaf) and b = 1")).remove(1);
    assert_eq!([group["bindings"][0].get("instance").unwrap(), &group["instance"]], ["int tree"; 2]);
    assert!(group["bindings"][1].get("instance").is_none());
}

#[test]
fn messages_and_parts_use_declared_names() {
    let points = "type point = float * float\ntype span = float * float\n";
    fails(&[
        (&format!("{INSERT}insert + 1"), "found `int -> int tree -> int tree` (an instance)"),
        (&format!("{points}let f (p : point) = p + 1"), "found `point`"),
        (
            &format!("{INSERT}(insert : 'a -> 'a ∨ int)"),
            "this has type `int -> int tree -> int tree` (an instance)",
        ),
    ]);
    assert_eq!(listed(&format!("{points}let f (p : point) (d : span) = (d, p)\n:type p in f")), "point");
}

/// Prints the figure of `docs/performance.md`.
#[test]
#[ignore = "needs ocamlc and the sources of its library"]
fn few_types_are_much_longer_than_ocamls() {
    let ocamlc = |arguments: &[&str], folder: &Path| {
        let output = Command::new("ocamlc").args(arguments).current_dir(folder).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    let folder = tempfile::tempdir().unwrap();
    let library = files(ocamlc(&["-where"], folder.path()).trim(), "ml");
    let (item, word) =
        (Regex::new(r"^val (\w+) :(?s)(.*)").unwrap(), Regex::new(r"['`]?[A-Za-z][\w.]*").unwrap());
    let (mut count, mut long_principal, mut long_listed) = (0, 0, 0);
    for path in [library, files("tests/ocaml", "ml")].concat() {
        let text = std::fs::read(&path).unwrap();
        std::fs::write(folder.path().join("program.ml"), &text).unwrap();
        let signature = ocamlc(&["-i", "-w", "-a", "program.ml"], folder.path()).replace("\n ", " ");
        let lines: Vec<_> = checked(&text).into_iter().filter(|line| line["provisional"].is_null()).collect();
        // A type of another module, or one that rowsub could not read, is no name that it could print.
        let is_known = |word: &str| {
            word.starts_with(['\'', '`'])
                || ["int", "bool", "char", "float", "string", "unit", "list", "option", "result", "exn"]
                    .contains(&word)
                || lines
                    .iter()
                    .filter_map(|line| line["declares"].as_array())
                    .flatten()
                    .any(|own| own == word)
        };
        for found in signature.lines().filter_map(|line| item.captures(line)) {
            let theirs = found[2].split_whitespace().collect::<Vec<_>>().join(" ");
            let mut ours =
                lines.iter().flat_map(|line| line["bindings"].as_array().map_or(vec![line], Vec::from_iter));
            if let Some(ours) = ours.rfind(|own| own["name"] == found[1])
                && let Some(principal) = ours["display"].as_str().or(ours["type"].as_str())
                && word.find_iter(&theirs).all(|word| is_known(word.as_str()))
            {
                let is_long = |text: &str| usize::from(text.chars().count() > 40.max(2 * theirs.len()));
                count += 1;
                long_principal += is_long(principal);
                long_listed += is_long(ours["instance"].as_str().unwrap_or(principal));
            }
        }
    }
    println!("{count} types: {long_principal} principal types and {long_listed} listed types are too long");
    assert!(count > 200 && 100 * long_listed < count && 100 * long_principal > count);
}
