//! Runs every example of the README, the docs and the source's module headers.
//!
//! | Example | What must hold |
//! | --- | --- |
//! | A `repl` block | Typed at a real prompt, it prints what it shows |
//! | A `console` block | Typed into a shell, it prints what it shows |
//! | A table that ends in the columns Example and Type, Value or Message | Each example has that type or value, or gets a diagnostic with those words |
//! | A sentence in which some code "has the type", "has the value", "is an error" and so on | The claim is true; see [`claim_holds`] |
//!
//! The `rust` blocks are doctests, and the `sh` blocks are commands that `.ci/run` runs.

use std::path::{Path, PathBuf};

use crate::prompt::Terminal;
use crate::support::{BINARY, files, golden, interleaved, json_lines, piped, read, root, run, sources};

fn at_the_prompt(block: &str, folder: &Path) -> String {
    let (mut terminal, mut shown) = (Terminal::start(folder, &[], &[("TERM", "dumb")]), String::new());
    terminal.wait_for("> ");
    let inputs: Vec<(&str, &str)> = block
        .lines()
        .filter_map(|line| {
            let typed = ["> ", ". ", "(step) "]
                .into_iter()
                .find_map(|prompt| Some((prompt, line.strip_prefix(prompt)?)));
            typed.or((line == ".").then_some((".", "")))
        })
        .collect();
    for (prompt, input) in inputs {
        terminal.press(&format!("{input}\n"));
        let (before, _) = terminal.0.exp_regex(r"(^|\n)(> |\. |\(step\) )").unwrap();
        let printed = String::from_utf8(before.chars().map(|c| c as u8).collect()).unwrap().replace('\r', "");
        // A session gives this hint once, but each block is a new session, so a page would repeat it.
        let printed = printed.split("\n`:step` walks through this trace").next().unwrap();
        shown += &format!("{prompt}{input}\n{printed}{}", if printed.is_empty() { "" } else { "\n" });
    }
    shown
}

fn in_a_shell(block: &str, folder: &Path) -> String {
    let path =
        format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let run = |line: &str| {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", line]).current_dir(folder).env("PATH", &path);
        format!("$ {line}\n{}", interleaved(shell, ""))
    };
    block.lines().filter_map(|line| line.strip_prefix("$ ")).map(run).collect()
}

fn check_tables(prose: &str) {
    let mut column = "";
    for line in prose.lines() {
        let cells: Vec<String> =
            line.replace("\\|", "¦").split('|').map(|cell| cell.trim().replace('¦', "|")).collect();
        let heading = ["Type", "Value", "Message"]
            .into_iter()
            .find(|own| line.ends_with(&format!("| Example | {own} |")));
        column = heading.unwrap_or(if line.starts_with('|') { column } else { "" });
        if let [.., example, expected, _] = &cells[..]
            && !column.is_empty()
            && example.starts_with('`')
        {
            let [example, expected] = [example, expected].map(|cell| {
                let double = cell.strip_prefix("`` ").and_then(|cell| cell.strip_suffix(" ``"));
                double.unwrap_or(&cell[1..cell.len() - 1]).replace('⏎', "\n")
            });
            let results = json_lines(
                &run(&[if column == "Value" { "run" } else { "check" }, "--format", "json", "-"], &example)
                    .out,
            );
            if column == "Message" {
                let first = results.iter().find_map(|own| {
                    own["error"]["message"].as_str().or(own["warnings"][0]["message"].as_str())
                });
                assert!(first.is_some_and(|message| message.contains(&expected)), "{example}: {first:?}");
            } else {
                assert_eq!(results.last().unwrap()[column.to_lowercase()], expected, "{example}");
            }
        }
    }
}

/// The spans of code in some prose, each with the text before it.
fn code_spans(mut prose: &str) -> Vec<(&str, &str)> {
    let mut spans = Vec::new();
    while let Some(start) = prose.find('`') {
        let fence = if prose[start..].starts_with("``") { "``" } else { "`" };
        let Some((code, rest)) = prose[start + fence.len()..].split_once(fence) else { break };
        spans.push((&prose[..start], code.trim()));
        prose = rest;
    }
    spans
}

/// Whether a claim about some code holds, or `None` if `words` make no claim that is known here. In "`succ 1` has
/// the type `int`", the words are " has the type " and `next` is `int`.
fn claim_holds(code: &str, words: &str, next: &str) -> Option<bool> {
    let last = |command| json_lines(&run(&[command, "--format", "json", "-"], code).out).pop().unwrap();
    let answer = |question: String| piped(&question).trim().to_owned();
    Some(match words {
        " has the type " => ["type", "display"].iter().any(|key| last("check")[key] == next),
        " has the value " => last("run")["value"] == next,
        " gets the warning " => last("check")["warnings"][0]["kind"] == next,
        " is a subtype of " => answer(format!(":sub {code} <= {next}")) == "yes",
        " is not a subtype of " => answer(format!(":sub {code} <= {next}")).starts_with("no"),
        " is equivalent to " => answer(format!(":equiv {code} == {next}")) == "yes",
        // An unbound name would make any example an error.
        _ if words.starts_with(" is an error") => {
            last("check")["error"]["message"].as_str().is_some_and(|message| !message.contains("unbound"))
        }
        _ if words.starts_with(" gets no warning") => {
            let ran = run(&["check", "-"], code);
            ran.code == 0 && ran.err.is_empty()
        }
        _ => return None,
    })
}

/// Checks each claim that some prose makes about a span of code, and counts them.
fn check_sentences(prose: &str) -> usize {
    let mut count = 0;
    for paragraph in prose.split("\n\n") {
        // The empty span at the end lets the last real one be followed by words too.
        let paragraph = paragraph.split_whitespace().collect::<Vec<_>>().join(" ") + "` `";
        for pair in code_spans(&paragraph).windows(2) {
            let ((_, code), (words, next)) = (pair[0], pair[1]);
            if let Some(holds) = claim_holds(code, words, next) {
                assert!(holds, "false: `{code}`{words}`{next}`");
                count += 1;
            }
        }
    }
    count
}

#[test]
fn a_false_claim_in_a_sentence_is_caught() {
    assert_eq!(check_sentences("So `` `A `` has the\ntype ``[`A: {}]``, and `not 1` is an error."), 2);
    for (code, words, next) in [
        ("succ 1", " has the type ", "bool"),
        ("succ 1", " has the value ", "1"),
        ("succ 1", " gets the warning ", "partial"),
        ("succ 1", " is an error.", ""),
        ("sukc 1", " is an error.", ""),
        ("function [] -> 0", " gets no warning.", ""),
        ("{}", " is a subtype of ", "{x: int}"),
        ("{x: int}", " is not a subtype of ", "{}"),
        ("{x: int}", " is equivalent to ", "{}"),
    ] {
        assert_eq!(claim_holds(code, words, next), Some(false), "{code}{words}");
    }
}

/// Checks the examples of some Markdown, and gives it back with what its blocks really print. `is_run_elsewhere` is
/// asked about any other block, with its language and its text.
fn with_real_output(text: &str, is_run_elsewhere: impl Fn(&str, &str) -> bool) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(root().join("traces"), folder.path().join("traces")).unwrap();
    let pieces = text.split("\n```").enumerate().map(|(index, piece)| match piece.split_once('\n') {
        _ if index % 2 == 0 => {
            check_tables(piece);
            check_sentences(piece);
            piece.to_owned()
        }
        Some(("repl", block)) => format!("repl\n{}", at_the_prompt(block, folder.path()).trim_end()),
        Some(("console", block)) => format!("console\n{}", in_a_shell(block, folder.path()).trim_end()),
        Some((language, block)) if is_run_elsewhere(language, block) => piece.into(),
        _ => panic!("no test runs this block: {piece}"),
    });
    pieces.collect::<Vec<_>>().join("\n```")
}

fn pages() -> impl Iterator<Item = PathBuf> {
    files("docs", "md").into_iter().chain([root().join("README.md")])
}

#[test]
fn every_example_prints_what_it_shows() {
    for page in pages() {
        let is_run_elsewhere = |language: &str, block: &str| match language {
            "rust" => page.ends_with("library.md"),
            "sh" => block.lines().all(|line| line.contains("cargo ") || read(".ci/run").contains(line)),
            // `.ci/neovim.lua` runs this block.
            "lua" => page.ends_with("editors.md"),
            _ => false,
        };
        golden(&page, &with_real_output(&std::fs::read_to_string(&page).unwrap(), is_run_elsewhere));
    }
}

#[test]
fn every_example_in_a_module_header_prints_what_it_shows() {
    for path in sources(&root().join("src")) {
        let code = std::fs::read_to_string(&path).unwrap();
        let lines = || code.split_inclusive('\n');
        let header: String = lines()
            .map_while(|line| line.strip_prefix("//!"))
            .map(|line| line.strip_prefix(' ').unwrap_or(line))
            .collect();
        // A `text` block is a diagram, and a block with no language is a doctest.
        let real = with_real_output(&header, |language, _| matches!(language, "text" | ""));
        let real = real.lines().map(|line| format!("//! {line}").trim_end().to_owned() + "\n");
        let rest = lines().skip(header.lines().count()).map(String::from);
        let real: String = real.chain(rest).collect();
        if real != code {
            golden(&path, &real);
        }
    }
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().trim().to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            let has_section = || {
                let text = std::fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == section)
            };
            assert!(
                target.exists() && (section.is_empty() || has_section()),
                "{} links to {link}",
                page.display()
            );
        }
    }
}
