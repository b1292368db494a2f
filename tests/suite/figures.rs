//! The LaTeX and Graphviz exports, as text. `.ci/figures.py` compiles them and measures the result.

use std::collections::BTreeSet;

use crate::support::{fails, run, run_in};

const EXAMPLE: &str = "((fun r -> r with {y = 2}) {x = 1}).x";
const MAP: &str = "let rec map f = function [] -> [] | x :: t -> f x :: map f t";

fn derived(options: &[&str], term: &str) -> String {
    let ran = run(&[&["derive", "-e", term], options].concat(), "");
    assert_eq!(ran.code, 0, "{}", ran.err);
    regex::Regex::new(r"\\penalty\d+ ").unwrap().replace_all(&ran.out, "").into()
}

#[test]
fn the_papers_example_is_one_tree_at_a_pages_width() {
    for (format, rule) in [("latex", r"\rsrule{T-"), ("mathpartir", r"\inferrule*[Right=T-")] {
        let page = derived(&["--format", format, "--width", "page"], EXAMPLE);
        assert_eq!((page.matches("\n\\rstree").count(), page.matches(rule).count()), (1, 9), "{page}");
        assert!(!page.contains(r"\mathcal") && !page.contains(r"e\rssub"), "{page}");
        assert_eq!(page.contains(r"\usepackage"), format == "mathpartir");
        let column = derived(&["--format", format, "--width", "column"], EXAMPLE);
        assert_eq!((column.matches("\n\\rstree").count(), column.matches(rule).count()), (2, 9), "{column}");
    }
}

#[test]
fn each_context_has_its_own_name() {
    let figure = derived(&["--format", "latex", "--width", "page"], MAP);
    for expected in [
        r"\rswhere{\Gamma\rssub{1} = \Gamma ,\mathit{map} : ",
        r"\rswhere{\Gamma\rssub{2} = \Gamma\rssub{1},f : \gamma  \to \delta }",
        r"{\Gamma\rssub{3} \vdash x : \gamma}",
    ] {
        assert!(figure.contains(expected), "{expected} in {figure}");
    }
    // The second arm's context extends that of the function, and not that of the first arm.
    let arms = derived(&["--format", "latex"], "function A a -> a | B b -> b");
    assert!(arms.contains(r"\rswhere{\Gamma\rssub{2} = \Gamma ,b : "), "{arms}");
}

#[test]
fn a_figure_says_what_the_text_says() {
    for (term, expected) in [
        ("let ( --> ) a b = a in 1 --> 2", r"1\:{-}{-}{>}\:2"),
        ("fun x -> x <= 1", r"x\:{<}{=}\:1"),
        ("fun r -> r.?port", r"r.{?}\mathit{port}"),
        ("fun x -> (([x] : int list), x)", r"(([x] : \mathsf{int}\:\mathsf{list}),x)"),
        ("fst (1, 2)", r"\rswhere{\mathit{fst} : \forall "),
    ] {
        let figure = derived(&["--format", "latex", "--width", "900"], term);
        assert!(figure.contains(expected), "{expected} in {figure}");
    }
    let deep = run(
        &["trace", "--format", "latex", "-e", &format!("{}1{}", "succ (".repeat(20), ")".repeat(20))],
        "",
    );
    assert!(deep.out.contains(r"{14}{\symbol{91}19\symbol{93}~typeTerm"), "{}", deep.out);
}

#[test]
fn a_width_is_read_in_any_unit_and_only_where_it_counts() {
    for (given, points) in
        [("300", "300"), ("300pt", "300"), ("10cm", "284.53"), ("100 MM", "284.53"), ("5in", "361.35")]
    {
        assert!(
            derived(&["--format", "latex", "--width", given], "1").contains(&format!(r"\hsize={points}pt"))
        );
    }
    for (arguments, words) in [
        (["derive", "--format=latex", "--width=wide"], "`wide` is not a width"),
        (["derive", "--format=latex", "--width=12em"], "`12em` is not a width"),
        (["trace", "--format=latex", "--width=12"], "must be from 180pt to 3000pt"),
        (["trace", "--format=html", "--width=page"], "only for the formats that give LaTeX"),
        (["derive", "--format=json", "--width=page"], "only for the formats that give LaTeX"),
    ] {
        let ran = run(&[&arguments[..], &["-e", "1"]].concat(), "");
        assert!(ran.code == 2 && ran.out.is_empty() && ran.err.contains(words), "{arguments:?}: {ran:?}");
    }
    fails(&[
        (":export --width wide latex x.tex 1", "not a width"),
        (":export --width page dot x.dot 1", "only for"),
    ]);

    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        run_in(folder.path(), &[], format!(":export --width 12cm mathpartir d.tex {EXAMPLE}")).code,
        0
    );
    let written = std::fs::read_to_string(folder.path().join("d.tex")).unwrap();
    assert_eq!(written, run(&["derive", "--format", "mathpartir", "--width", "12cm", "-e", EXAMPLE], "").out);
}

#[test]
fn the_graph_links_a_type_to_its_variables() {
    let graph = run(&["trace", "--format", "dot", "-e", EXAMPLE], "").out;
    let edges: Vec<(&str, &str)> = (graph.lines().map(|line| line.split('"').collect::<Vec<_>>()))
        .filter_map(|parts| (parts.get(2) == Some(&" -> ")).then(|| (parts[1], parts[3])))
        .collect();
    let way =
        ["{x: int}", "α", "{y: θ; ρ}", "ρ", "x: θ1; ρ1", "θ1", "{x: θ1, y: int; ρ1}", "β", "{x: γ; ρ2}", "γ"];
    for pair in way.windows(2) {
        assert!(edges.contains(&(pair[0], pair[1])), "{pair:?} in {graph}");
    }
    let mut connected = BTreeSet::from(["α"]);
    for (from, to) in edges.iter().cycle().take(edges.len() * edges.len()) {
        if connected.contains(from) || connected.contains(to) {
            connected.extend([from, to]);
        }
    }
    assert_eq!(connected.len(), graph.matches("\" [label=").count(), "{graph}");
}
