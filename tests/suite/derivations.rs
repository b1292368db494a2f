//! Derivations: the paper's own, and those of random terms.

use crate::oracle::generate::{generate, seeds};
use crate::oracle::lattice::attempt;
use crate::oracle::rules::Check;
use crate::oracle::term::{Dialect, Spelling, Term};
use crate::support::{json_lines, piped, run};

#[test]
fn the_papers_example_gives_the_papers_tree() {
    let expected = "\
T-Proj Γ ⊢ ((λr. r with {y = 2}) {x = 1}).x : int
│ T-App Γ ⊢ (λr. r with {y = 2}) {x = 1} : {x: int, y: int}
│ │ T-Abs Γ ⊢ λr. r with {y = 2} : {x: int, y: abs} -> {x: int, y: int}
│ │ │ T-Ext Γ, r : {x: int, y: abs} ⊢ r with {y = 2} : {x: int, y: int}
│ │ │ │ T-Var Γ ⊢ r : {x: int, y: abs}
│ │ │ │ T-Int Γ ⊢ 2 : int
│ │ T-Sub Γ ⊢ {x = 1} : {x: int, y: abs}
│ │ │ T-Rcd Γ ⊢ {x = 1} : {x: int}
│ │ │ │ T-Int Γ ⊢ 1 : int
";
    assert_eq!(piped(":derive ((fun r -> r with {y = 2}) {x = 1}).x"), expected);
}

#[test]
fn every_node_follows_its_rule() {
    let (seeds, mut checked, mut total) = (seeds(4_000).collect::<Vec<_>>(), 0, 0);
    for batch in seeds.chunks(4_000) {
        let mut session = rowsub::Session::new();
        let terms = batch
            .iter()
            .flat_map(|&seed| Dialect::ALL.map(|dialect| (seed, generate(seed, dialect))))
            .map(|(seed, term)| (seed, Spelling::Plain.term(&term), term));
        let terms: Vec<_> = terms.filter(|(_, text, _)| session.type_of(text).is_ok()).collect();
        let ran = run(
            &["derive", "--no-warnings", "--format", "json", "-"],
            terms.iter().map(|(_, text, _)| format!("{text}\n")).collect::<String>(),
        );
        let trees = json_lines(&ran.out);
        assert_eq!(trees.len(), terms.len(), "{}", ran.err);
        total += terms.len();
        for ((seed, text, term), tree) in terms.iter().zip(&trees) {
            // A type that was cut short cannot be checked.
            let types = tree["nodes"]
                .as_array()
                .unwrap()
                .iter()
                .flat_map(|node| [&node["type"], &node["binds"], &node["instance"], &node["scheme"]]);
            if types.chain([&tree["open"]]).all(|part| !part.to_string().contains('…')) {
                let outcome = attempt(|| Check::tree(tree, term));
                assert!(outcome != Some(false), "seed {seed}: {text}");
                checked += usize::from(outcome.is_some());
            }
        }
    }
    println!("{checked} of {total} derivations checked");
    assert!(checked * 100 >= total * 97);
}

#[test]
#[should_panic(expected = "T-Sub")]
fn a_wrong_node_is_caught() {
    let term = Term::Select(Box::new(Term::Record(vec![("x", Term::Constant("1", "int"))])), "x");
    let mut tree = json_lines(&run(&["derive", "--format", "json", "-e", "{x = 1}.x"], "").out).remove(0);
    let mut root = tree["nodes"][0].clone();
    (root["rule"], root["type"]) = ("T-Sub".into(), "bool".into());
    tree["nodes"].as_array_mut().unwrap().insert(0, root);
    Check::tree(&tree, &term);
}

#[test]
fn a_join_shows_no_operand_that_another_covers() {
    for (term, ty) in [
        ("let rec map f = function [] -> [] | x :: t -> f x :: map f t", "(γ -> δ) -> γ list -> δ list"),
        ("if true then ([], 1) else ([1], 2)", "int list * int"),
        ("if true then {x = []; y = 2} else {x = [1]}", "{x: int list}"),
        ("if true then A [] else A [1]", "[`A: int list]"),
        ("if true then [1] else [true]", "int list ∨ bool list"),
        ("if true then {x = 1} else {y = 1}", "{x: int} ∨ {y: int}"),
    ] {
        let tree = json_lines(&run(&["derive", "--format", "json", "-e", term], "").out).remove(0);
        assert_eq!(tree["nodes"][0]["type"], ty, "{term}");
    }
}
