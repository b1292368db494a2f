//! Large recursive groups are typed whole, and long loops run in little memory.

use crate::bench::groups;
use crate::bench::workloads::{Language, WORKLOADS};
use crate::support::{checked, run};

#[test]
fn recursive_groups_are_typed_whole() {
    for workload in WORKLOADS.iter().filter(|workload| workload.growth == 2) {
        let ran = run(&["check", "-"], (workload.write)(2 * workload.size, Language::Rowsub));
        assert!(
            ran.code == 0 && !ran.out.replace("(* instance *)", "").contains("(*") && !ran.out.contains('…'),
            "{}: {}",
            workload.name,
            ran.err
        );
    }
}

fn written(name: &str, size: usize) -> String {
    (WORKLOADS.iter().find(|workload| workload.name == name).unwrap().write)(size, Language::Rowsub)
}

/// The listing of a program that has no error.
fn listing(program: &str) -> String {
    let ran = run(&["check", "-"], program);
    assert_eq!((ran.code, &ran.err[..]), (0, ""));
    ran.out
}

#[test]
fn a_pass_over_many_sorts_is_linear_however_it_is_annotated() {
    let annotated = written("mapper", 500);
    let with = |head: &dyn Fn(usize) -> String| {
        (0..500).fold(annotated.clone(), |text, i| {
            text.replacen(&format!("m{i} (x : t{i}) : t{i} ="), &head(i), 1)
        })
    };
    let expected = listing(&annotated);
    assert!(expected.ends_with("m499 : t499 -> t499\n"));
    assert_eq!(listing(&with(&|i| format!("m{i} (x : t{i}) ="))), expected);
    assert_eq!(listing(&with(&|i| format!("m{i} x ="))), expected);
    assert_eq!(listing(&with(&|i| format!("m{i} : t{i} -> t{i} = fun x ->"))), expected);
}

#[test]
fn an_error_in_a_large_group_has_its_place_and_its_story() {
    for (name, member, message, marked) in [
        ("checker", r#"oops x = x + "a""#, "expected `int`, found `string`", &[r#""a""#][..]),
        (
            "checker",
            r#"oops s = g7 {s with f0 = "a"} []"#,
            "expected `int`, found `string`",
            &[r#""a""#, "s.f"],
        ),
        (
            "checker",
            "oops s = match g7 s [] with Ok s -> s",
            "unhandled tag `Error",
            &[">>=", "match g7 s []"],
        ),
        ("mapper", "oops x = m7 (C7_0 (L499, 3))", "unhandled tag `L499", &["(x : t7)", "L499"]),
    ] {
        let program = format!("{}  and {member}\n", written(name, 500));
        let checked = rowsub::Session::new().check("input", &program, |_| Err("no files".into()));
        let error = checked.last().unwrap().result.as_ref().unwrap_err();
        let texts: Vec<&str> = error.labels.iter().map(|label| &program[label.span.clone()]).collect();
        assert!(error.message.starts_with(message), "{}", error.report());
        assert!(
            marked.iter().all(|start| texts.iter().any(|text| text.starts_with(start))),
            "{}",
            error.report()
        );
    }
}

#[test]
fn a_float_decides_a_comparison_from_any_distance() {
    let far = "if true then u else ".repeat(600);
    let program = format!("fun u -> let rec id x = x in let g = fun w -> ({far}1.5) < w in g");
    assert_eq!(listing(&program), "- : float -> float -> bool\n");
}

#[test]
fn writing_out_declarations_counts_towards_the_limit() {
    // A row variable keeps this family from being shared, so each of its members is checked by writing all of them out.
    let sorts = (0..1_500).map(|i| format!("'r t{i} = {{next: 'r t{}; 'r}}", (i + 1) % 1_500));
    let error = &checked(format!("type {}", sorts.collect::<Vec<_>>().join(" and ")))[0]["error"];
    assert_eq!(error["kind"], "limit");
}

#[test]
fn memory_follows_what_is_live() {
    for (name, program, value) in groups::RUNS {
        let ran = run(&["run", "--timings", "-"], program);
        // Only Linux tells a process its peak. There the figure must be given.
        let peak = ran
            .err
            .split_once("peak ")
            .map(|(_, rest)| rest.split(' ').next().unwrap().parse::<f64>().unwrap());
        let is_small = peak.map_or(!cfg!(target_os = "linux"), |peak| peak < 64.0);
        assert!(ran.out.ends_with(&format!("= {value}\n")) && is_small, "{name}: {ran:?}");
    }
}
