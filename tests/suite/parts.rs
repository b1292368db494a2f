//! Asking about a part: locals, where a type came from, and slices of a trace.

use crate::support::{fails, piped, prints, run};

const TWICE: &str = "let twice f x = let y = f x in f y\n";

fn after(first: &str, question: &str) -> String {
    piped(&format!("{first}{question}")).strip_prefix(&piped(first)).unwrap().into()
}

#[test]
fn a_local_has_the_variables_of_its_definition() {
    assert_eq!(piped(TWICE), "twice : ('a ∨ 'b -> 'a) -> 'b -> 'a\n");
    assert_eq!(
        after(TWICE, ":type x\n1\n:type f in twice\n:t y"),
        "x : 'b\n- : int\nf : 'a ∨ 'b -> 'a\ny : 'a\n"
    );
    assert!(after(TWICE, ":bounds f in twice").contains("α ≤ β -> δ"));
    fails(&[(&format!("{TWICE}:type z in twice"), "binds no `z`"), (":type z in nothing", "is not defined")]);
}

#[test]
fn a_local_of_a_pattern_is_shown_beside_the_whole_right_side() {
    let pair = "let (p, q) = ((fun x -> x), (fun y z -> (z, y)))\n";
    assert_eq!(
        after(pair, ":type z in q"),
        "z : 'c\n  where the whole is ('a -> 'a) * ('b -> 'c -> 'c * 'b)\n"
    );
}

#[test]
fn why_follows_a_field_into_the_definition_that_needs_it() {
    let program = "let norm p = p.x * p.x\nlet far q = norm (q with {y = 0}) > 9\n";
    let answer = after(program, ":why x in far");
    assert!(
        answer.contains("1. `norm` needs field `x` (<stdin>:2:")
            && answer.contains("needs field `x` (<stdin>:1:14)"),
        "{answer}"
    );
    assert!(after(program, ":why bool").contains("gives `bool` (<stdin>:2:13)"));
    fails(&[(&format!("{program}:why z in far"), "no field, tag or constructor")]);
}

#[test]
fn a_name_stands_for_its_definition() {
    for command in [":trace", ":derive", ":bounds"] {
        assert_eq!(
            after(TWICE, &format!("1\n{command} twice")),
            after(TWICE, command).replacen("", "- : int\n", 1),
            "{command}"
        );
    }
    assert!(after(TWICE, "fun z -> z 1\n:bounds twice\n:bounds alpha").contains("α ≤ β -> δ"));
    assert!(piped(":bounds fun r -> r.x").contains("upper: {x: β; ρ}"));
    prints(&[(":t 1", "- : int"), (":{\n1\n:}", "- : int")]);
    assert!(piped(":help abs").contains("promises nothing") && piped(":help syntax").contains("function"));
}

#[test]
fn a_slice_keeps_what_the_clash_depends_on() {
    let term = "let n = succ (succ 1) in (fun r -> {a = n + 2; b = not r.k}) {k = 3; z = 0}";
    let [whole, clash, label, subterm] =
        ["all", "clash", "k", "n + 2"].map(|only| run(&["trace", "--only", only, "-e", term], "").out);
    assert!(
        whole.contains("int ≤ int") && !clash.contains("int ≤ int") && !label.contains("succ 1 "),
        "{clash}"
    );
    for needed in ["clash int ≰ bool", "constrain γ ≤ {k:", "steps are hidden"] {
        assert!(clash.contains(needed), "{needed} in {clash}");
    }
    assert!(subterm.contains("typeTerm n + 2") && !subterm.contains("clash"), "{subterm}");
    assert!(run(&[], format!(":step {term}\nonly clash\nfailure")).out.contains("clash int ≰ bool"));
    fails(&[(":trace --only nothing 1", "no variable, label, subterm or clash")]);
    assert!(
        run(&[], ":step {y = 1}.x\nfailure")
            .out
            .contains("the record has no x, and α stands for a present field")
    );
}

#[test]
fn figures_say_no_more_than_they_should() {
    let derivation = after("let twice f x = f (f x)\n", ":derive twice (fun r -> r with {n = 1}) {n = 0}");
    assert!(!derivation.contains("{n: int} ∨ {n: int}") && derivation.contains("// ∀"), "{derivation}");
    assert_eq!(run(&["derive", "--format", "latex", "-e", "not 1"], "").out, "");
    let latex = run(&["trace", "--format", "latex", "-e", "({s = \"a  b -> c\"} with {y = 1}).s"], "").out;
    assert!(
        latex.contains(r"a\ \ b\ \symbol{45}\symbol{62}\ c") && latex.contains(r"$\theta$\rssub{1}"),
        "{latex}"
    );
    let graph = run(&["trace", "--format", "dot", "-e", "succ 1;; (fun x -> not x) 1"], "").out;
    assert!(
        graph.matches("digraph").count() == 1
            && graph.matches("cluster_").count() == 2
            && graph.contains("\"clash\""),
        "{graph}"
    );
}
