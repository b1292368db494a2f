//! Reports: the gallery, and stories that cross definitions, files and simplified schemes.

use crate::support::{checked, root, run, run_in, transcript};

#[test]
fn gallery() {
    let cases: Vec<(&str, &str)> = include_str!("gallery.txt")
        .split("=== ")
        .skip(1)
        .map(|case| case.split_once('\n').unwrap())
        .collect();
    assert!(cases.len() >= 30);
    let pages = cases.iter().map(|(title, source)| {
        let shown = transcript(root(), &[], &source.replace("\\e", "\x1b"));
        assert_eq!(shown.matches("Error:").count(), 1, "{title}");
        format!("=== {title}\n{source}---\n{shown}\n")
    });
    insta::assert_snapshot!(pages.collect::<String>());
}

/// The role and line of each label of a program's last error.
fn story(program: &str) -> Vec<(String, u64)> {
    let error = checked(program).pop().unwrap()["error"].take();
    error["labels"]
        .as_array()
        .unwrap()
        .iter()
        .map(|label| (label["role"].as_str().unwrap().into(), label["line"].as_u64().unwrap()))
        .collect()
}

#[test]
fn json_tells_the_story_in_order() {
    let program = "let user = {name = 1}\nlet stamp = fun r -> r with {t = 0}\nlet show = fun r -> r.nmae\nshow (stamp user)";
    assert_eq!(
        story(program),
        [
            ("origin".into(), 1),
            ("flow".into(), 4),
            ("flow".into(), 2),
            ("flow".into(), 4),
            ("fault".into(), 3)
        ]
    );
    assert_eq!(checked(program)[3]["error"]["line"], 4);
}

#[test]
fn a_story_reaches_its_ends_through_any_number_of_schemes() {
    let aliases: String =
        (0..60).map(|i| format!("let u{} = u{i}\nlet s{} r = s{i} r\n", i + 1, i + 1)).collect();
    let doubling: String = (0..60).map(|i| format!("let f{} x = f{i} (f{i} x)\n", i + 1)).collect();
    let labels = story(&format!(
        "let u0 = {{name = 1}}\nlet s0 r = r.nmae\nlet f0 x = x\n{aliases}{doubling}s60 (f60 u60)"
    ));
    assert_eq!((&labels[0], labels.last().unwrap()), (&("origin".into(), 1), &("fault".into(), 2)));
    assert!(labels.len() <= 6);

    let nested = story("let main =\n  let make x = {a = x} in\n  let use r = r.b in\n  use (make 1)");
    assert_eq!((&nested[0], nested.last().unwrap()), (&("origin".into(), 2), &("fault".into(), 3)));
}

#[test]
fn a_story_crosses_files_and_survives_shadowing() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("lib.rsub"),
        "\n".repeat(1233) + "let point = {x = 1}\nlet alias = point\n",
    )
    .unwrap();
    let ran = run_in(folder.path(), &["lib.rsub"], "let point = true\nalias.y\n1\n:why\n");
    assert!(
        ran.err.contains("lib.rsub:1234:13")
            && ran.err.contains(" 1234 │ let point = {x = 1}")
            && ran.err.contains("    2 │ alias.y"),
        "{}",
        ran.err
    );
    assert!(ran.out.contains("1. this record is made without `y` (lib.rsub:1234:13)"), "{}", ran.out);
}

#[test]
fn long_lines_are_clipped_and_keep_their_columns() {
    let ran = run(&[], format!("{{{}}}.zz", (0..5000).map(|i| format!("é{i} = 1; ")).collect::<String>()));
    assert!(ran.err.lines().all(|line| line.chars().count() < 200) && ran.err.contains('…'), "{}", ran.err);
    assert!(ran.err.contains(":1:53893 ") && ran.err.contains("and 4993 more"), "{}", ran.err);
}

#[test]
fn only_a_field_that_with_names_is_overwritten() {
    let is_overwritten = |field: &str| {
        run(&[], format!("not ({{k = 1; n = true}} with {{n = 1}}).{field}")).err.contains("overwritten")
    };
    assert!(is_overwritten("n") && !is_overwritten("k"));
}
