//! The architecture page is true of the imports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use crate::support::{read, root, sources};

/// The modules that may touch the terminal and files.
const FRONT_ENDS: [&str; 3] = ["cli", "lsp", "repl"];
const OUTSIDE: [&str; 13] = [
    "std::io",
    "std::fs",
    "std::env",
    "std::process",
    "std::net",
    "clap",
    "clap_complete",
    "ctrlc",
    "directories",
    "rustyline",
    "tempfile",
    "terminal_size",
    "lsp_server",
];

/// Every path and macro that some code names, with grouped imports spelt out.
fn paths(code: &str) -> BTreeSet<String> {
    let code: String = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(|line| [line, " "])
        .collect();
    let (mut found, mut prefixes, mut word) = (BTreeSet::new(), vec![String::new()], String::new());
    for c in code.chars() {
        if c.is_alphanumeric() || "_:!".contains(c) {
            word.push(c);
            continue;
        }
        let path = prefixes.last().unwrap().clone() + &std::mem::take(&mut word);
        match c {
            '{' if path.ends_with("::") => prefixes.push(path),
            '}' if prefixes.len() > 1 => drop((prefixes.pop(), found.insert(path))),
            _ => drop(found.insert(path)),
        }
    }
    found
}

fn reaches_outside(code: &str) -> Option<String> {
    let is_within = |path: &str, outer: &str| {
        path.strip_prefix(outer)
            .is_some_and(|rest| rest.starts_with("::") || (rest.is_empty() && outer.contains(':')))
    };
    let prints = |path: &str| ["print!", "println!", "eprint!", "eprintln!", "dbg!"].contains(&path);
    paths(code).into_iter().find(|path| prints(path) || OUTSIDE.iter().any(|outer| is_within(path, outer)))
}

#[test]
fn the_check_sees_each_way_out() {
    for code in [
        "use std::{fmt, fs};",
        "use std::{io::{self, Write}};",
        "#[derive(clap::ValueEnum)]",
        "print!(\"\");",
        "std::env::args()",
    ] {
        assert!(reaches_outside(code).is_some(), "{code}");
    }
    assert_eq!(reaches_outside("use std::{fmt, iter}; // clap\nfn print() {}"), None);
}

#[test]
fn imports_point_down_the_list_and_only_the_front_ends_do_io() {
    let page = read("docs/architecture.md");
    let layers: Vec<&str> =
        page.lines().filter_map(|line| line.strip_prefix("| `src/")?.split(['/', '.']).next()).collect();
    for path in sources(&root().join("src")) {
        let module = path
            .strip_prefix(root().join("src"))
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .to_str()
            .unwrap()
            .trim_end_matches(".rs");
        let Some(own) = layers.iter().position(|layer| *layer == module) else {
            assert!(module == "lib" || module == "main", "{module} is not on the page");
            continue;
        };
        let code = std::fs::read_to_string(&path).unwrap();
        for used in paths(&code).iter().filter_map(|path| path.strip_prefix("crate::")?.split("::").next()) {
            assert!(
                layers[own..].contains(&used) || !layers.contains(&used),
                "{} imports {used}",
                path.display()
            );
        }
        assert_eq!(
            reaches_outside(&code).filter(|_| !FRONT_ENDS.contains(&module)),
            None,
            "{}",
            path.display()
        );
    }
}

#[test]
fn the_driver_and_the_front_ends_have_no_import_circle() {
    for folder in FRONT_ENDS.iter().chain(&["driver"]) {
        let imports = |path: PathBuf| {
            let named = paths(&std::fs::read_to_string(&path).unwrap());
            let sibling = |path: &String| {
                let rest =
                    path.strip_prefix("super::").or(path.strip_prefix(&format!("crate::{folder}::")))?;
                rest.split("::").next().map(String::from)
            };
            (
                path.file_stem().unwrap().to_str().unwrap().to_owned(),
                named.iter().filter_map(sibling).collect(),
            )
        };
        let mut left: BTreeMap<String, Vec<String>> =
            sources(&root().join("src").join(folder)).into_iter().map(imports).collect();
        while let Some((leaf, _)) =
            left.iter().find(|(_, used)| used.iter().all(|used| !left.contains_key(used)))
        {
            left.remove(&leaf.clone());
        }
        assert!(left.is_empty(), "a circle in {folder}: {left:?}");
    }
}
