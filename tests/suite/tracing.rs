//! Traces, the stepper, `:bounds` and `replay`.

use serde_json::Value;

use crate::support::{files, golden, piped, root, run, run_in, transcript};

const EXAMPLE: &str = "((fun r -> r with {y = 2}) {x = 1}).x";

#[test]
fn the_examples_give_their_traces() {
    for path in files("traces", "rsub") {
        let name = path.strip_prefix(root()).unwrap().to_str().unwrap();
        golden(&path.with_extension("trace"), &transcript(root(), &["trace", name], ""));
    }
}

#[test]
fn every_way_of_asking_gives_one_listing() {
    let listing = run(&["trace", "-e", EXAMPLE], "").out;
    assert_eq!(piped(&format!(":trace {EXAMPLE}")), listing);
    assert_eq!(piped(&format!("{EXAMPLE}\n:trace")), format!("- : int\n{listing}"));
    assert_eq!(piped(&format!(":trace on\n{EXAMPLE}\n:trace off\n1")), format!("{listing}- : int\n"));
    assert!(piped(":trace let f x = x\nf 1").ends_with("f : 'a -> 'a\n- : int\n"));
    assert!(run(&[], "not 1\n:trace").out.ends_with("clash int ≰ bool\n"));
}

#[test]
fn levels_of_detail_add_to_one_another() {
    let term = "fun k -> let f = fun x -> {a = k x; x} in f (if true then 1 else 2)";
    let [figure, normal, full] =
        ["--figure", "", "--full"].map(|option| piped(&format!(":trace {option} {term}")));
    for word in ["generalise", "instantiate", "extrude", "cached"] {
        assert!(
            !figure.contains(&format!("{word} ")) && normal.contains(word) && full.contains(word),
            "{word}"
        );
    }
    for word in ["typeTerm 1 = int", "records", "determinise", "flows", "contract", "name:", "minimise"] {
        assert!(!normal.contains(word) && full.contains(word), "{word}");
    }
}

#[test]
fn a_long_trace_folds_and_counts_what_it_hides() {
    let term = format!("{}1{}", "succ (".repeat(300), ")".repeat(300));
    let (folded, whole) = (piped(&format!(":trace {term}")), piped(&format!(":trace --unfolded {term}")));
    let hidden = |line: &str| line.strip_suffix(" steps hidden")?.rsplit(' ').next()?.parse::<usize>().ok();
    assert!(folded.lines().count() <= 202);
    assert_eq!(folded.lines().map(|line| hidden(line).unwrap_or(1)).sum::<usize>(), whole.lines().count());
}

#[test]
fn a_recording_is_linear_and_stops_at_its_limit() {
    let json = |length: usize| {
        let chain: String = (0..length).map(|i| format!(" with {{l{i} = {i}}}")).collect();
        let text = run(&["trace", "--format", "json", "-"], format!("({{}}{chain}).l0")).out;
        (text.len(), serde_json::from_str::<Value>(&text).unwrap()["traces"][0].take())
    };
    for (bytes, trace) in [json(10), json(100), json(1000)] {
        assert!(bytes < 500 * trace["steps"].as_array().unwrap().len());
        assert_eq!(trace["results"][0]["type"], "int");
        assert_eq!(trace["truncated"] == true, trace["steps"].as_array().unwrap().len() == 100_000);
    }
    let listing = piped(&format!(":trace {}1", "1 + ".repeat(40_000)));
    assert!(listing.ends_with(
        "recording stopped after 100000 steps (the limit is 100000); inference went on without it\n- : int\n"
    ));
}

/// The numbers of the steps that the stepper stops at.
fn stops(term: &str, commands: &str) -> Vec<usize> {
    let out = run(&[], format!(":step {term}\n{}\n", commands.replace(", ", "\n"))).out;
    out.lines().filter_map(|line| line.strip_prefix('[')?.split('/').next()?.parse().ok()).skip(1).collect()
}

#[test]
fn the_stepper_moves_as_gdb_does() {
    assert_eq!(stops(EXAMPLE, "step, , s 3, back, , go to 17, 3"), [2, 3, 6, 5, 4, 17, 3]);
    assert_eq!(stops(EXAMPLE, "2, next, 18, finish, back 99, continue, step"), [2, 26, 18, 24, 1, 43, 43]);
    assert_eq!(stops(EXAMPLE, "break expand, c, , delete, c"), [19, 29, 43]);
    assert_eq!(stops(EXAMPLE, "watch theta1, c, c, c"), [21, 31, 43]);
    assert_eq!(stops(EXAMPLE, "search abs <= rho, , /missing"), [23, 35, 19]);
    assert_eq!(stops("not 1", "failure"), [9]);
    let after = piped(&format!(":step {EXAMPLE}\n19\nwhere\n:type true\nfalse"));
    assert!(after.contains("│ │ │ │ │ expand ρ ⟶ x: θ1; ρ1") && after.ends_with("- : bool\n- : bool\n"));
    assert!(run(&[], ":step 1\nnxet\ngo to 99").err.contains("did you mean `next`?"));
}

#[test]
fn bounds_have_the_traces_names_and_its_time() {
    let untraced = piped(&format!("{EXAMPLE}\n:bounds"));
    assert!(
        untraced.contains("γ   type   level 0  lower: int\n")
            && untraced.contains("ρ   row    level 0  expanded ⟶ x: θ1; ρ1\n")
    );
    assert!(piped(&format!(":trace {EXAMPLE}\n:bounds")).ends_with(&untraced["- : int\n".len()..]));
    assert!(piped(&format!(":step {EXAMPLE}\n10\n:bounds")).ends_with(
        "α  type   level 0  upper: {y: θ; ρ}\nθ  field  level 0  no bounds\nρ  row    level 0  no bounds\n"
    ));

    let one = piped(&format!("{EXAMPLE}\n:bounds α"));
    assert!(one.contains("α ≤ {y: θ; ρ}\n      step 9, at <stdin>:1:12: r with {y = 2}\n"));
    assert_eq!(piped(&format!("{EXAMPLE}\n:bounds alpha")), one);
    assert!(piped("let n = 1\nlet f x = choose n x\nlet n = true\n:bounds f").contains("lower: int"));
    assert!(piped("succ\nfun r -> r.x\n:bounds --dot").contains("\"α\" -> \"{x: β; ρ}\";"));
}

#[test]
fn replay_shows_what_was_recorded_and_infers_nothing() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run_in(folder.path(), &[], format!(":export json t.json {EXAMPLE}")).code, 0);
    let replay =
        |options: &[&str], input| run_in(folder.path(), &[&["replay", "t.json"], options].concat(), input);
    for format in ["text", "latex", "dot"] {
        assert_eq!(
            replay(&["--format", format], "").out,
            run(&["trace", "--format", format, "-e", EXAMPLE], "").out
        );
    }
    assert!(replay(&["--step"], "break expand\ncontinue\n").out.contains("[19/43] expand"));

    let json = std::fs::read_to_string(folder.path().join("t.json")).unwrap();
    for (from, to, expected) in [
        (r#""type":"int""#, r#""type":"edited""#, "- : edited"),
        (r#""version":1"#, r#""version":99"#, "format version 99"),
        (r#""depth":2"#, r#""depth":4000000000"#, "damaged"),
        (r#""steps":"#, r#""stops":"#, "not a rowsub trace"),
    ] {
        std::fs::write(folder.path().join("t.json"), json.replace(from, to)).unwrap();
        let ran = replay(&[], "");
        assert!((ran.out + &ran.err).contains(expected), "{to}");
    }
}

#[test]
fn a_local_and_a_label_are_found_whatever_the_text_of_their_steps() {
    let pair = piped("let f a b = let p = {u = a; v = b} in p\n:bounds p in f");
    assert!(
        pair.contains("in the trace, p : {u: α, v: β}\nα is a type") && pair.contains("\nβ is a type"),
        "{pair}"
    );
    let shadowed = piped("let f p = (let p = (p, 1) in p), (fun p -> p)\n:bounds p in f");
    assert!(shadowed.contains("in the trace, p : α\n"), "{shadowed}");

    let fields: String = (0..70).map(|i| format!("f{i} = {i}; ")).collect();
    let wide = piped(&format!("let f z = let r = {{{fields}last = z}} in r\n:bounds r in f"));
    assert!(wide.contains("last: α}\nα is a type"), "{wide}");
    let term = format!("(fun r -> r.f0) {{{fields}}}");
    let selected = run(&["trace", "--only", "f69", "-e", &format!("{{{fields}}}.f69")], "");
    assert!(selected.out.contains("constrain int ≤ α"), "{selected:?}");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.json"), run(&["trace", "--format", "json", "-e", &term], "").out)
        .unwrap();
    let sliced = run(&["trace", "--only", "f69", "-e", &term], "");
    assert!(sliced.code == 0 && sliced.out.contains("steps are hidden"), "{sliced:?}");
    assert_eq!(run_in(folder.path(), &["replay", "t.json", "--only", "f69"], "").out, sliced.out);
}

#[test]
fn the_users_text_stays_text() {
    let export = |format| run(&["trace", "--format", format, "-e", r#""</script><b>\\input{x} $%""#], "").out;
    assert!(!export("html").contains("<b>") && export("html").matches("</script>").count() == 2);
    assert!(!export("html").contains("http:") && !export("html").contains("https:"));
    assert!(
        !export("latex").contains("\\input")
            && export("latex").replace(r"\penalty2000{}", "").contains(r"\symbol{92}input\symbol{123}x")
    );
}
