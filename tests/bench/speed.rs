//! `cargo bench [WORD]`: the whole process beside OCaml's, and how time and memory grow. A word picks workloads.
//!
//! Commands that are compared take turns, so they meet the same load. A figure is the median, with the range.
#![allow(clippy::unwrap_used)]

mod declared;
mod groups;
mod workloads;

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::json;
use workloads::{Language, WORKLOADS};

const ROUNDS: usize = 7;

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1000.0
}

fn median(mut figures: Vec<f64>) -> [f64; 3] {
    figures.sort_by(f64::total_cmp);
    [figures[figures.len() / 2], figures[0], figures[figures.len() - 1]]
}

/// The median time of the first, and how many times as long the second takes.
fn compare(mut commands: [Command; 2]) -> (f64, String) {
    let mut time = |index: usize| {
        let command = commands[index].stdout(Stdio::null());
        milliseconds(|| assert!(command.status().unwrap().success(), "{command:?} failed"))
    };
    let rounds: Vec<[f64; 2]> = (0..ROUNDS).map(|_| [time(0), time(1)]).collect();
    let [ratio, least, most] = median(rounds.iter().map(|[first, second]| second / first).collect());
    (median(rounds.iter().map(|round| round[0]).collect())[0], format!("{ratio:.1} ({least:.1}–{most:.1})"))
}

fn command(program: &str, arguments: &[&str], file: &Path) -> Command {
    let mut command = Command::new(if program == "rowsub" { env!("CARGO_BIN_EXE_rowsub") } else { program });
    command.args(arguments).arg(file);
    command
}

/// The peak in MiB, where the system tells it.
fn memory(verb: &str, file: &Path) -> f64 {
    let report =
        String::from_utf8(command("rowsub", &[verb, "--timings"], file).output().unwrap().stderr).unwrap();
    report.split_once("peak ").and_then(|(_, rest)| rest.split(' ').next()?.parse().ok()).unwrap_or(f64::NAN)
}

/// The time of an edit to the last definition in the language server, as a share of that of opening the text.
fn edit_share(text: &str) -> f64 {
    let mut server = Command::new(env!("CARGO_BIN_EXE_rowsub"))
        .arg("lsp")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output) =
        (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
    let mut exchange = |message: serde_json::Value| {
        let frame = format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len());
        milliseconds(|| {
            input.write_all(frame.as_bytes()).unwrap();
            let header: Vec<String> = (&mut output).lines().take(2).map(Result::unwrap).collect();
            output.read_exact(&mut vec![0; header[0][16..].parse().unwrap()]).unwrap();
        })
    };
    exchange(json!({"id": 1, "method": "initialize", "params": {}}));
    let end = json!({"line": text.lines().count() - 1, "character": 999});
    let shares = (0..ROUNDS).map(|_| {
        let opening = exchange(json!({"method": "textDocument/didOpen", "params": {"textDocument": {"uri": "file:///a", "languageId": "", "version": 0, "text": text}}}));
        let changes = json!([{"range": {"start": end, "end": end}, "text": " "}]);
        exchange(json!({"method": "textDocument/didChange", "params": {"textDocument": {"uri": "file:///a", "version": 1}, "contentChanges": changes}})) / opening
    });
    let share = median(shares.collect())[0];
    server.kill().and_then(|()| server.wait()).unwrap();
    share
}

fn main() {
    let (folder, word) = (
        tempfile::tempdir().unwrap(),
        std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default(),
    );
    let save = |name: &str, text: String| -> PathBuf {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let check = |file: &Path| command("rowsub", &["check"], file);
    let chosen = || WORKLOADS.iter().filter(|workload| workload.name.contains(&word));

    println!(
        "| workload | size | ms | MiB | larger size | times as long | MiB |\n| --- | --: | --: | --: | --: | --: | --: |"
    );
    for workload in chosen() {
        let sizes = [workload.size, workload.size * workload.growth];
        let files = sizes.map(|size| save(&format!("{size}.rsub"), (workload.write)(size, Language::Rowsub)));
        let ((time, growth), [small, large]) = (
            compare(files.each_ref().map(|file| check(file))),
            files.each_ref().map(|file| memory("check", file)),
        );
        println!(
            "| {} | {} | {time:.0} | {small:.0} | {} | {growth} | {large:.0} |",
            workload.name, sizes[0], sizes[1]
        );
    }
    println!(
        "\nIn the language server, an edit to the last of 5,000 definitions takes {:.1}% of checking them all.",
        100.0 * edit_share(&(WORKLOADS[0].write)(5_000, Language::Rowsub))
    );

    if Command::new("ocamlc").arg("-version").stdout(Stdio::null()).status().is_err() {
        return println!(
            "ocamlc was not found (Debian: ocaml-nox), so the comparisons with it are left out."
        );
    }
    println!(
        "\n| workload | size | ms | times as fast as `ocamlc -i` | target |\n| --- | --: | --: | --: | --: |"
    );
    for (workload, (size, target)) in chosen().filter_map(|workload| Some((workload, workload.twin?))) {
        let [ours, theirs] = [("twin.rsub", Language::Rowsub), ("twin.ml", Language::OCaml)]
            .map(|(name, language)| save(name, (workload.write)(size, language)));
        let (time, ratio) = compare([check(&ours), command("ocamlc", &["-i", "-w", "-a"], &theirs)]);
        println!("| {} | {size} | {time:.1} | {ratio} | {target} |", workload.name);
    }
    println!("\n| program | `ocaml`, ms | times as long in rowsub | MiB |\n| --- | --: | --: | --: |");
    for (name, text, _) in groups::RUNS.iter().filter(|run| run.0.contains(&word)) {
        let file = save("run.ml", (*text).into());
        let (time, ratio) = compare([command("ocaml", &[], &file), command("rowsub", &["run"], &file)]);
        println!("| {name} | {time:.0} | {ratio} | {:.0} |", memory("run", &file));
    }
}
