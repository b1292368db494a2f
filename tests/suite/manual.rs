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
    assert!(ran.code == 0 && ran.err.contains("no field `name`"), "{ran:?}");
    assert_eq!(ran.out.lines().find(|line| !line.is_ascii()), None);
    assert_eq!(run(&[], "not 1\n:tour").code, 1);
    fails(&[(":tour answer", "no exercise yet"), (":tour 99", "steps 1 to"), (":tour x", "usage")]);
}

#[test]
fn the_tour_leaves_its_definitions_but_hides_none_of_the_users() {
    assert!(piped(":tour\n:tour 1\ngreet").ends_with("- : {name: string} -> string\n"));
    let folder = tempfile::tempdir().unwrap();
    let shown = transcript(folder.path(), &[], "let greet = 1\n:tour\n:save s.rsub\n:eval greet");
    assert!(shown.contains("Hello, Ada") && shown.contains("your own definition of `greet`"), "{shown}");
    assert!(shown.ends_with("- : int = 1\n"), "{shown}");
    assert!(std::fs::read_to_string(folder.path().join("s.rsub")).unwrap().ends_with("\nlet greet = 1\n"));
}

#[test]
fn help_finds_an_entry_by_any_of_its_words() {
    for (words, title) in [
        ("subtyping, Subtyping, subtypes, <=", "subtyping"),
        ("rows, row, ;, row  variables", "row"),
        ("variants, []", "variant"),
        ("tag, `", "tag"),
        ("join, ∨, |", "join"),
        ("meet, ∧, &", "meet"),
        ("principal, principal types", "principal type"),
        ("clashes", "clash"),
        ("maybe, optional", "optional field"),
        ("#, #{}, exact", "exact record"),
        ("?, .?, default", "default"),
        (".., ..rest, rest", "rest pattern"),
        ("⊤, top", "top"),
        ("⊥, bot, bottom", "bottom"),
        ("->, →", "function type"),
        ("as, μ", "recursive type"),
        ("where", "equation"),
        ("'a, variable", "type variable"),
        ("?a", "field variable"),
        ("{}, record", "record"),
        ("α, θ, ρ, alpha, theta, rho", "solver variable"),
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
