//! rowsub's parser beside OCaml's own, on random text. The library includes this module, as trees are no part of
//! its interface.

mod text;
mod tree;

use std::io::{Seek, Write};
use std::process::Command;

use self::text::Writer;
use self::tree::Printer;
use crate::generator::differences::assert_none;
use crate::generator::generate::seeds;
use crate::syntax::diagnostic::ErrorKind;
use crate::syntax::globals::EMPTY;
use crate::syntax::reader::{Grammar, Reader};
use crate::syntax::term::Form;

/// What `tree.ml` says of each text.
fn ocaml_trees(texts: &[String]) -> Vec<String> {
    let mut input = tempfile::tempfile().unwrap();
    texts.iter().for_each(|text| write!(input, "{text}\0").unwrap());
    input.rewind().unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/ocaml/grammar/tree.ml");
    let arguments = ["-I", "+compiler-libs", "ocamlcommon.cma", script];
    let ran = Command::new("ocaml").args(arguments).stdin(input).output().expect("`ocaml` is installed");
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8(ran.stdout).unwrap().lines().map(String::from).collect()
}

/// The name of the way in which rowsub agrees with OCaml's answer, or else what it makes of the text.
fn compare(reader: &mut Reader, text: &str, theirs: &str) -> Result<&'static str, String> {
    let mut cursor = reader.draft(text);
    match reader.read(&mut cursor, Grammar::Program, &EMPTY) {
        _ if theirs == "no parse" => Ok("no parse"),
        Ok(statement) if let Form::Term(root) = statement.form => {
            match Printer(&statement.tree, &reader.names).term(root) {
                ours if ours == theirs && reader.ran_to_end() => Ok("same"),
                _ if !statement.warnings.is_empty() => Ok("warned"),
                ours => Err(ours),
            }
        }
        Ok(_) => Err("a definition".into()),
        Err(unreadable) => match &unreadable.problem.message {
            message if message.contains("left out") && theirs == "left out" => Ok("left out"),
            message if message.contains("a comma") => Ok("refused"),
            // An or-pattern whose sides bind different names, which OCaml refuses only when it types it.
            _ if unreadable.problem.kind == ErrorKind::Type => Ok("no parse"),
            message => Err(message.clone()),
        },
    }
}

#[test]
#[ignore = "needs OCaml"]
fn random_text_has_the_tree_that_ocaml_gives_it() {
    let texts: Vec<String> = seeds(40_000).map(Writer::expression).collect();
    let (trees, mut reader) = (ocaml_trees(&texts), Reader::new(""));
    assert_eq!(trees.len(), texts.len());
    let (mut tally, mut faults) = (std::collections::BTreeMap::new(), Vec::new());
    for (text, theirs) in texts.iter().zip(&trees) {
        match compare(&mut reader, text, theirs) {
            Ok(verdict) => *tally.entry(verdict).or_insert(0) += 1,
            Err(ours) => faults.push(format!("{text}\n  OCaml:  {theirs}\n  rowsub: {ours}")),
        }
    }
    println!("{tally:?}");
    assert_none(faults);
    assert!(tally["same"] * 10 >= texts.len() * 8 && tally["left out"] * 100 >= texts.len(), "{tally:?}");
}
