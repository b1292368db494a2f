//! The architecture page is true of the imports.

use std::path::{Path, PathBuf};

use crate::support::{read, root};

fn sources(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => [path.to_owned()]
            .into_iter()
            .filter(|path| path.extension().is_some_and(|own| own == "rs"))
            .collect(),
    }
}

#[test]
fn imports_point_down_the_list_and_only_the_top_does_io() {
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
            .trim_end_matches(".rs")
            .to_owned();
        let Some(own) = layers.iter().position(|layer| *layer == module) else {
            assert!(module == "lib" || module == "main", "{module} is not on the page");
            continue;
        };
        let text = std::fs::read_to_string(&path).unwrap();
        for used in
            text.split("crate::").skip(1).filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next())
        {
            assert!(layers[own..].contains(&used), "{} imports {used}", path.display());
        }
        let does_io = ["std::io", "std::fs", "std::env", "println!"].iter().any(|sign| text.contains(sign));
        assert!(!does_io || module == "cli" || module == "repl", "{} does I/O", path.display());
    }
}
