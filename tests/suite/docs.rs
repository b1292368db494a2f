//! Runs every example of the README and the docs.
//!
//! A `repl` block is typed at a real prompt and a `console` block into a shell; both must print what
//! they show. In a table with the columns Example and Type, each example must have that type. The
//! `rust` blocks are doctests, and the `sh` blocks are commands that `.ci/run` runs.

use std::path::Path;

use crate::prompt::Terminal;
use crate::support::{BINARY, files, golden, interleaved, read, root};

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
    let mut has_types = false;
    for line in prose.lines() {
        let cells: Vec<String> =
            line.replace("\\|", "¦").split('|').map(|cell| cell.trim().replace('¦', "|")).collect();
        has_types = line.starts_with('|') && (has_types || line.ends_with("| Example | Type |"));
        if let [.., example, ty, _] = &cells[..]
            && has_types
            && example.starts_with('`')
        {
            let code = |cell: &'_ str| {
                cell.strip_prefix("`` ")
                    .and_then(|cell| cell.strip_suffix(" ``"))
                    .unwrap_or(&cell[1..cell.len() - 1])
                    .to_owned()
            };
            assert_eq!(
                rowsub::Session::new().type_of(&code(example)).map(|ty| ty.to_string()),
                Ok(code(ty)),
                "{example}"
            );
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
