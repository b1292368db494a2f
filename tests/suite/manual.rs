//! The manual at the prompt: `:tour` shows the tutorial, and `:help WORD` the glossary.

use crate::support::{fails, piped, read, root, run, transcript};

/// Every step of the tour, each followed by its answer.
fn whole_tour() -> String {
    ":tour\n:tour answer\n".repeat(read("docs/tutorial.md").matches("\n## ").count())
}

fn words(text: &str) -> String {
    text.replace(['*', '`'], "").split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_tour_shows_every_paragraph_and_example_of_the_tutorial() {
    let (tour, page) = (transcript(root(), &[], &whole_tour()), read("docs/tutorial.md"));
    let steps = page.split_once("\n## ").unwrap().1.split_once("\n---\n").unwrap().0;
    let shown = words(&tour);
    for (index, piece) in steps.split("```").enumerate() {
        let is_prose = index % 2 == 0;
        let parts = piece.split(if is_prose { "\n\n" } else { "\n" });
        // Reports and traces are laid out for the terminal's width, so only inputs and types are compared.
        let is_compared = |part: &&str| match is_prose {
            true => !part.contains("details>"),
            false => ["> ", "(step) ", "- : ", "Error: "].iter().any(|start| part.starts_with(start)),
        };
        for part in parts.filter(is_compared) {
            assert!(shown.contains(&words(part.trim().trim_start_matches("## "))), "{part}");
        }
    }
    assert!(!["**", "```", "](", "<details"].iter().any(|markup| tour.contains(markup)), "{tour}");
    assert!(shown.ends_with("lists the other commands."));
}

#[test]
fn the_tours_errors_are_not_the_users() {
    let ran = run(&["--ascii"], whole_tour());
    assert!(ran.code == 0 && ran.err.is_empty() && ran.out.contains("no field `name`"), "{ran:?}");
    assert_eq!(ran.out.lines().find(|line| !line.is_ascii()), None);
    let ran = run(&[], "not 1\n:tour 5\n:why");
    assert!(ran.code == 1 && ran.out.contains("but `not` needs `bool`"), "{ran:?}");
    fails(&[(":tour answer", "no exercise yet"), (":tour 99", "steps 1 to"), (":tour x", "usage")]);
}

#[test]
fn the_tour_is_the_same_whatever_the_user_has_defined_or_set() {
    let before = "let alpha = 1\nlet not x = x + 1\nlet (^) a b = a + b\nlet Circle = 3\n:set steps 1\n:set trace on\n";
    // `greet` and `url` need the built-in `^`, so two steps start by saying that the user does not get them.
    let mut expected = piped(before) + &piped(&whole_tour());
    for (title, name) in [("any record with a name\n", "greet"), (": Optional fields\n", "url")] {
        let note =
            format!("This step does not define `{name}` for you, because of a definition of your own.");
        expected = expected.replace(title, &format!("{title}\n{note}\n"));
    }
    assert_eq!(piped(&format!("{before}{}", whole_tour())), expected);
}

#[test]
fn the_tour_leaves_its_definitions_but_hides_none_of_the_users() {
    assert!(piped(":tour\n:tour 1\ngreet").ends_with("- : {name: string} -> string\n"));
    assert!(piped(&format!("12345\n{}:eval it", whole_tour())).ends_with("- : int = 12345\n"));
    assert!(piped("let string_of_int = 3\n:tour 9").contains("does not define `url` for you"));
    let folder = tempfile::tempdir().unwrap();
    let shown =
        transcript(folder.path(), &[], "let total = 1\n:tour 10\n:save s.rsub\n:eval (total, tea.count)");
    assert!(shown.contains("does not define `total` for you"), "{shown}");
    assert!(shown.ends_with("- : int * int = (1, 2)\n"), "{shown}");
    assert!(
        std::fs::read_to_string(folder.path().join("s.rsub")).unwrap().contains("\nlet total = 1\nlet tea")
    );
}

#[test]
fn help_explains_a_word_inside_the_stepper() {
    let shown = piped(":step 1\n:help row\nhelp row\nstep");
    assert!(shown.contains(&piped(":help row").repeat(2)) && shown.contains("[2/"), "{shown}");
    for command in ["where", "bounds", "statement"] {
        assert_eq!(piped(&format!(":step 1\nhelp {command}")), piped(":step 1\nhelp"));
    }
    assert!(piped(":step 1\n:help where").contains(&piped(":help where")));
}

#[test]
fn help_finds_an_entry_by_any_of_its_words() {
    for (words, title) in [
        ("subtyping, Subtyping, subtypes, <=", "subtyping"),
        ("rows, row, `row`, ;, row  variables", "row"),
        ("variants, []", "variant"),
        ("tag, `", "tag"),
        ("join, ∨, |", "join"),
        ("meet, ∧, &", "meet"),
        ("principal, principal types", "principal type"),
        ("clashes, ▶", "clash"),
        ("polarities", "polarity"),
        ("maybe, optional", "optional field"),
        ("#, #{}, exact", "exact record"),
        ("?, .?, default", "default"),
        (".., ..rest, rest", "rest pattern"),
        ("⊤, top", "top"),
        ("⊥, bot, bottom", "bottom"),
        ("->, →", "function type"),
        ("as, μ", "recursive type"),
        ("where", "equation"),
        ("'a, 'b, variable", "type variable"),
        ("?a, ?c", "field variable"),
        ("{}, record", "record"),
        ("α, θ, ρ, β, ρ1, theta2, alpha, theta, rho", "solver variable"),
    ] {
        for word in words.split(", ") {
            assert_eq!(piped(&format!(":help {word}")).lines().next(), Some(title), "{word}");
        }
    }
    fails(&[(":help subtypign", "did you mean `subtyping`?"), (":help zebra", "`:help glossary`")]);
}

#[test]
fn a_word_that_is_also_a_command_gets_both() {
    let [both, command] = [":help trace", ":help :trace"].map(piped);
    assert!(both.strip_prefix(&command).unwrap().starts_with("\ntrace\nA record of"), "{both}");
}

#[test]
fn help_lists_and_shows_every_entry_of_the_glossary() {
    let (page, list) = (read("docs/glossary.md"), words(&piped(":help glossary")));
    let titles: Vec<&str> = page.lines().filter_map(|line| line.strip_prefix("### ")).collect();
    let questions: String = titles.iter().map(|title| format!(":help {title}\n")).collect();
    let shown = words(&piped(&questions));
    assert!(titles.len() > 50 && titles.iter().all(|title| list.contains(title)));
    for paragraph in
        page.split("\n\n").skip(2).filter(|own| !own.starts_with('#') && !own.starts_with("Also:"))
    {
        assert!(shown.contains(&words(paragraph)), "{paragraph}");
    }
    assert_eq!(run(&["--ascii"], questions).out.lines().find(|line| !line.is_ascii()), None);
}
