//! Deep, wide and huge inputs. None is timed: a cliff shows as a `limit` error, as work is counted.

use crate::bench::workloads;
use crate::oracle::{equivalent, subsumes};
use crate::support::{checked, piped, run};

const DEEP: usize = 20_000;

fn nest(open: &str, middle: &str, close: &str) -> String {
    format!("{}{middle}{}", open.repeat(DEEP), close.repeat(DEEP))
}

fn numbered(count: usize, piece: &str) -> String {
    (0..count)
        .map(|index| piece.replace('#', &index.to_string()).replace('@', &(index + 1).to_string()))
        .collect()
}

#[test]
fn nests_and_chains_work_in_every_pass() {
    let records = nest("{a = ", "1", "}");
    for (term, value) in [
        (nest("(", "1", ")"), "1"),
        (nest("succ (", "0", ")"), "20000"),
        (nest("", "0", " + 1"), "20000"),
        (nest("let x = ", "1", " in x"), "1"),
        (nest("if false then 0 else ", "1", ""), "1"),
        (nest("match `A with `A -> ", "1", ""), "1"),
        (format!("({}){}", nest("fun x -> ", "x", ""), " 1".repeat(DEEP)), "1"),
        (format!("({records} : {}){}", nest("{a: ", "int", "}"), ".a".repeat(DEEP)), "1"),
        (format!("(fun {} -> x) {records}", nest("{a = ", "x", "}")), "1"),
        (format!("({{}}{}).l7", numbered(DEEP, " with {l# = #}")), "7"),
        (format!("let x0 = 0 in {}x20000", numbered(DEEP, "let x@ = succ x# in ")), "20000"),
    ] {
        let out = piped(&format!(":eval {term}\n:trace\n"));
        assert!(
            out.starts_with(&format!("- : int = {value}\n")) && out.ends_with("- : int\n"),
            "{}",
            &term[..40]
        );
    }
    assert!(
        piped(&format!(":derive {records}\n:raw {records}"))
            .ends_with(&format!("- : {}\n", nest("{a: ", "int", "}")))
    );
    assert_eq!(
        checked(format!("not {}", nest("(extend ", "1", ")")))[0]["error"]["message"],
        "expected `bool`, found `int`"
    );
}

#[test]
fn the_library_needs_no_large_stack() {
    let work = || {
        rowsub::Session::new()
            .type_of(&format!("let rec x = {} in x", nest("{a = ", "{b = x}", "}")))
            .unwrap()
            .to_string()
            .len()
    };
    assert!(
        std::thread::Builder::new().stack_size(200 << 10).spawn(work).unwrap().join().unwrap() > 5 * DEEP
    );
}

const DOUBLING: &str = "let d0 = fun x -> {l = x; r = x}\n";

#[test]
fn a_type_of_four_billion_leaves_is_usable() {
    let lines = checked(format!(
        "{DOUBLING}{}succ (d5 1){}\nd5 1 2",
        numbered(5, "let d@ = fun x -> d# (d# x)\n"),
        ".l.r".repeat(16)
    ));
    let printed = lines[5]["type"].as_str().unwrap();
    assert!(
        printed.len() < 1000
            && printed.contains('…')
            && printed.contains("shortened")
            && lines[5]["shortened"] == true
    );
    assert!(
        lines[3]["shortened"].is_null() && lines[6]["type"] == "int" && lines[7]["error"]["kind"] == "type"
    );
}

#[test]
fn past_a_limit_comes_an_error_and_the_next_statement_works() {
    for (program, words) in [
        (format!("{}1{}", "(".repeat(100_001), ")".repeat(100_001)), "nested or chained"),
        (format!("1{}", " + 1".repeat(100_001)), "nested or chained"),
        (format!("{{{}}}", "a;".repeat(1_000_001)), "tokens"),
        (format!("{DOUBLING}{}", numbered(18, "let d@ = fun x -> d# (d# x)\n")), "type is larger"),
        (format!("fun v -> {}0", numbered(DEEP, "match v with | `T# x -> x | v -> ")), "solver steps"),
    ] {
        let lines = checked(program + "\ntrue");
        let [.., failed, next] = &lines[..] else { panic!("{lines:?}") };
        assert!(
            failed["error"]["kind"] == "limit"
                && failed["error"]["message"].as_str().unwrap().contains(words),
            "{failed}"
        );
        assert_eq!(next["type"], "bool");
    }
    let huge = " ".repeat((64 << 20) + 1);
    assert!(checked(&huge)[0]["error"]["kind"] == "limit" && run(&[], &huge).err.contains("64 MiB"));
}

/// The subset construction of this type has 2³⁰ states.
#[test]
fn an_exponential_simplification_falls_back_on_a_correct_type() {
    let chain = numbered(30, "and q# = {a = q@; b = q@; n = 1} ");
    let program = format!(
        "let rec s = if true then {{a = s; b = s; n = 1}} else {{a = q0; b = s; n = 1}} {chain}and q30 = {{a = q30; b = q30; n = true}}"
    );
    let lines =
        checked(format!("let s = {program} in s\nsucc s{}.n\nsucc s{}.n", ".b".repeat(40), ".a".repeat(31)));
    assert!(lines[0]["error"].is_null() && lines[1]["type"] == "int" && lines[2]["error"]["kind"] == "type");
}

#[test]
fn large_types_stay_small() {
    let type_of = |term: String| checked(term)[0]["type"].as_str().unwrap().to_owned();
    let joined = type_of(format!("fun r -> {}r.z", numbered(DEEP, "if true then r.a# else ")));
    assert!(joined.ends_with("z: 'a} -> 'a") && !joined.contains('∧'));
    assert_eq!(
        type_of(format!("fun {}-> {}0", numbered(100, "x# "), numbered(100, "if true then x# else "))),
        "'a -> ".repeat(100) + "'a ∨ int"
    );

    // Forty inputs and outputs with no two alike: too many for the search for a cover.
    let ring = type_of(format!("fun r -> {{{}}}", numbered(40, "o# = choose r.i# r.i@; ")));
    let expected =
        format!("{{{}i40: 'v40}} -> {{{}}}", numbered(40, "i#: 'v#, "), numbered(40, "o#: 'v# ∨ 'v@, "));
    assert!(equivalent(&ring, &expected) && !subsumes(&expected.replace("'v7 ∨ 'v8", "'v7 ∨ 'v9"), &ring));
}

#[test]
fn the_benchmarks_workloads_have_no_cliff() {
    let linear = workloads::WORKLOADS.iter().filter(|workload| workload.growth == 10);
    for (workload, size) in linear.flat_map(|workload| [300, 750, 1_000, 10_000].map(|size| (workload, size)))
    {
        let ran = run(&["check", "-"], (workload.write)(size, workloads::Language::Rowsub));
        assert!(ran.code == 0 && !ran.out.contains('…'), "{}: {}", workload.name, ran.err);
    }
    let module = format!(
        "let big = {{{}}}\n{{{}}}.m7",
        numbered(DEEP, "l# = #; "),
        numbered(DEEP, "m# = big.l# + (fun r -> r.l#) big; ")
    );
    assert!(piped(&module).ends_with("- : int\n"));
}

#[test]
fn a_pipe_runs_all_that_comes_before_its_limit() {
    // 64 lines of 1 MiB fill the limit, and the last of them is over only at its `;;`.
    let line = format!("1{};;\n", " ".repeat((1 << 20) - 4));
    let ran = run(&[], line.repeat(65));
    assert_eq!((ran.code, ran.out), (1, "- : int\n".repeat(64)));
    assert!(ran.err.contains("64 MiB"), "{}", ran.err);
}
