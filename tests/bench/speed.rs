//! `cargo bench`: the whole process beside `ocamlc -i`, the phases, and how both time and memory grow.
//!
//! Each time is the least of several runs, and each figure is a ratio within this one run.
#![allow(clippy::unwrap_used)]

mod workloads;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use workloads::{Language, WORKLOADS};

/// The least time of `runs`, in milliseconds.
fn least(runs: usize, mut work: impl FnMut()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64() * 1000.0
    };
    (0..runs).map(time).fold(f64::INFINITY, f64::min)
}

/// The least of each figure over some rounds. Figures that take turns meet the same load from other programs.
fn least_of_each<const N: usize>(rounds: impl Iterator<Item = [f64; N]>) -> [f64; N] {
    rounds.fold([f64::NAN; N], |least, round| std::array::from_fn(|i| least[i].min(round[i])))
}

fn process(runs: usize, command: &mut Command) -> f64 {
    least(runs, || assert!(command.stdout(Stdio::null()).status().unwrap().success(), "{command:?} failed"))
}

fn rowsub(file: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rowsub"));
    command.arg("check").arg(file).stderr(Stdio::null());
    command
}

fn ocamlc(file: &Path) -> Command {
    let mut command = Command::new("ocamlc");
    command.args(["-i", "-w", "-a"]).arg(file);
    command
}

/// Milliseconds of parsing, inferring and printing, and the peak in MiB where the system tells it.
fn phases(runs: usize, file: &Path) -> [f64; 4] {
    let measure = |_| {
        let report = rowsub(file).arg("--timings").stdout(Stdio::null()).stderr(Stdio::piped()).output();
        let report = String::from_utf8(report.unwrap().stderr).unwrap();
        let mut numbers = report.split_whitespace().filter_map(|word| word.parse().ok());
        [(); 4].map(|()| numbers.next().unwrap_or(f64::NAN))
    };
    least_of_each((0..runs).map(measure))
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: String| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let has_ocaml = Command::new("ocamlc").arg("-version").stdout(Stdio::null()).status().is_ok();
    if !has_ocaml {
        println!("ocamlc was not found (Debian: ocaml-nox), so the comparisons with it are left out.\n");
    }

    println!(
        "| workload | size | time, ms | parse, infer, print | MiB | ocamlc, ms | times as fast (target) | time at 10× | memory at 10× |"
    );
    println!("| --- | --: | --: | --- | --: | --: | --: | --: | --: |");
    for workload in &WORKLOADS {
        let [small, large] = [1, 10].map(|times| {
            save(&format!("{times}.rsub"), (workload.write)(workload.size * times, Language::Rowsub))
        });
        let [time, large_time] =
            least_of_each((0..10).map(|_| [&small, &large].map(|file| process(1, &mut rowsub(file)))));
        let ([parse, infer, print, memory], [.., large_memory]) = (phases(10, &small), phases(1, &large));
        let twin = workload.twin.filter(|_| has_ocaml).map_or(" | ".into(), |target| {
            let theirs =
                process(3, &mut ocamlc(&save("twin.ml", (workload.write)(workload.size, Language::OCaml))));
            format!("{theirs:.0} | {:.1} ({target})", theirs / time)
        });
        println!(
            "| {} | {} | {time:.1} | {parse:.1}, {infer:.1}, {print:.1} | {memory:.0} | {twin} | {:.1}× | {:.1}× ({large_memory:.0} MiB) |",
            workload.name,
            workload.size,
            large_time / time,
            large_memory / memory,
        );
    }

    let mut sessions = [rowsub::Session::new(), rowsub::Session::new()];
    assert!(sessions[1].run(&(WORKLOADS[0].write)(100_000, Language::Rowsub)).iter().all(Result::is_ok));
    let query = "fun r -> if not r.done then r with {count = succ r.count} else r";
    let [empty, full] = sessions
        .map(|mut session| least(20, || (0..1000).for_each(|_| assert!(session.type_of(query).is_ok()))));
    println!(
        "\nOne query: {empty:.1} µs in an empty session, {full:.1} µs after 100,000 bindings ({:.2}×).",
        full / empty
    );

    let line = "let id = fun x -> x\n";
    print!("Start-up and one query: {:.1} ms", process(30, &mut rowsub(&save("line.rsub", line.into()))));
    if has_ocaml {
        print!(", against {:.1} ms for ocamlc", process(30, &mut ocamlc(&save("line.ml", line.into()))));
    }
    println!(".");
}
