//! Runs every example of the README and the docs.
//!
//! A `repl` block is typed at a real prompt and a `console` block into a shell; both must print what
//! they show. In a table with the column Example and then Type, Value or Message, each example must have that
//! type or value, or get a diagnostic with those words. The `rust` blocks are doctests, and the `sh` blocks are commands that `.ci/run` runs.

use std::path::Path;

use crate::prompt::Terminal;
use crate::support::{BINARY, files, golden, interleaved, json_lines, read, root, run};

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

#[test]
fn every_example_prints_what_it_shows() {
    for page in files("docs", "md").into_iter().chain([root().join("README.md")]) {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(root().join("traces"), folder.path().join("traces")).unwrap();
        let text = std::fs::read_to_string(&page).unwrap();
        let pieces = text.split("\n```").enumerate().map(|(index, piece)| match piece.split_once('\n') {
            _ if index % 2 == 0 => (check_tables(piece), piece.to_owned()).1,
            Some(("repl", block)) => format!("repl\n{}", at_the_prompt(block, folder.path()).trim_end()),
            Some(("console", block)) => format!("console\n{}", in_a_shell(block, folder.path()).trim_end()),
            Some(("rust", _)) if page.ends_with("library.md") => piece.into(),
            Some(("sh", block))
                if block.lines().all(|line| line.contains("cargo ") || read(".ci/run").contains(line)) =>
            {
                piece.into()
            }
            // `.ci/neovim.lua` runs this block.
            Some(("lua", _)) if page.ends_with("editors.md") => piece.into(),
            _ => panic!("{} has a block that no test runs: {piece}", page.display()),
        });
        golden(&page, &pieces.collect::<Vec<_>>().join("\n```"));
    }
}

#[test]
fn every_link_leads_somewhere() {
    for page in files("docs", "md").into_iter().chain([root().join("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        for target in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|target| !target.contains("://"))
        {
            assert!(page.parent().unwrap().join(target).exists(), "{} links to {target}", page.display());
        }
    }
}
