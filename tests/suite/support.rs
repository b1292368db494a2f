//! Running the real binary.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_rowsub");

#[derive(Debug)]
pub struct Ran {
    pub out: String,
    pub err: String,
    pub code: i32,
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn read(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

/// The files of a project folder that have an extension, sorted.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<PathBuf> =
        entries.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    paths.sort();
    assert!(!paths.is_empty(), "no {extension} files in {folder}");
    paths
}

pub fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command
        .current_dir(folder)
        .args(arguments)
        .env_remove("NO_COLOR")
        .env("TERM", "xterm")
        .env("ROWSUB_HISTORY", "");
    command
}

pub fn run_in(folder: &Path, arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    let mut child = command(folder, arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    let writer = std::thread::spawn(move || drop(stdin.write_all(&input)));
    let output = child.wait_with_output().unwrap();
    writer.join().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let code = output
        .status
        .code()
        .filter(|code| *code <= 2)
        .unwrap_or_else(|| panic!("rowsub crashed ({}): {err}", output.status));
    Ran { out, err, code }
}

pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    run_in(root(), arguments, input)
}

/// What piped input prints, when all of it is fine.
pub fn piped(input: &str) -> String {
    let ran = run(&[], input);
    assert_eq!(ran.code, 0, "{input}\n{}", ran.err);
    ran.out
}

/// Standard output and standard error as a terminal would interleave them.
pub fn transcript(folder: &Path, arguments: &[&str], input: &str) -> String {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut child = command(folder, arguments)
        .stdin(Stdio::piped())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    drop(child.stdin.take().unwrap().write_all(input.as_bytes()));
    let text = std::io::read_to_string(&mut reader).unwrap();
    child.wait().unwrap();
    text
}

pub fn json_lines(text: &str) -> Vec<serde_json::Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The objects that `check --format json` prints for a program.
pub fn checked(program: impl AsRef<[u8]>) -> Vec<serde_json::Value> {
    json_lines(&run(&["check", "--format", "json", "-"], program).out)
}
