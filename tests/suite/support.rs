//! Running the real binary.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

/// How long a test waits for a process.
const PATIENCE: Duration = Duration::from_secs(300);

/// A process that is killed when it runs out of time, or when the test is over.
pub struct Watched(pub Child, #[allow(dead_code)] mpsc::Sender<()>);

impl Watched {
    pub fn spawn(command: &mut Command) -> Self {
        let (child, (alive, ended)) = (command.spawn().unwrap(), mpsc::channel());
        let id = child.id().to_string();
        let is_late = move || ended.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout);
        std::thread::spawn(move || is_late().then(|| Command::new("kill").args(["-9", &id]).status()));
        Self(child, alive)
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        drop(self.0.kill().and_then(|()| self.0.wait()));
    }
}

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

/// The Rust files in a folder and in the folders inside it.
pub fn sources(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => path.extension().filter(|own| *own == "rs").map(|_| path.to_owned()).into_iter().collect(),
    }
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
    let mut child = Watched::spawn(
        command(folder, arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()),
    );
    let (mut stdin, stderr, input) =
        (child.0.stdin.take().unwrap(), child.0.stderr.take().unwrap(), input.as_ref().to_vec());
    std::thread::spawn(move || drop(stdin.write_all(&input)));
    let err = std::thread::spawn(move || std::io::read_to_string(stderr).unwrap());
    let (out, err) = (std::io::read_to_string(child.0.stdout.take().unwrap()).unwrap(), err.join().unwrap());
    let status = child.0.wait().unwrap();
    let code = status
        .code()
        .filter(|code| *code <= 2)
        .unwrap_or_else(|| panic!("rowsub crashed or hung ({status}): {err}"));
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
    interleaved(command(folder, arguments), input)
}

pub fn interleaved(mut command: Command, input: &str) -> String {
    let (reader, writer) = std::io::pipe().unwrap();
    let mut child =
        Watched::spawn(command.stdin(Stdio::piped()).stdout(writer.try_clone().unwrap()).stderr(writer));
    drop((command, child.0.stdin.take().unwrap().write_all(input.as_bytes())));
    std::io::read_to_string(reader).unwrap()
}

pub fn json_lines(text: &str) -> Vec<serde_json::Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The objects that `check --format json` prints for a program.
pub fn checked(program: impl AsRef<[u8]>) -> Vec<serde_json::Value> {
    json_lines(&run(&["check", "--format", "json", "-"], program).out)
}

/// Checks each row of a table: piped in, the input must print just the expected lines.
pub fn prints(table: &[(&str, &str)]) {
    for (input, expected) in table {
        assert_eq!(piped(input).trim_end(), *expected, "{input}");
    }
}

/// Checks each row of a table: piped in, the input must fail with a report that holds the words.
pub fn fails(table: &[(&str, &str)]) {
    for (input, words) in table {
        let ran = run(&[], input);
        assert!(ran.code == 1 && ran.err.contains(words), "{input}: wanted {words:?} in {ran:#?}");
    }
}

/// Compares a file with what it should hold. `ROWSUB_BLESS=1` rewrites it instead, to be read in the diff.
pub fn golden(path: &Path, actual: &str) {
    if std::env::var_os("ROWSUB_BLESS").is_some() {
        std::fs::write(path, actual).unwrap();
    }
    let expected = std::fs::read_to_string(path).unwrap_or_default();
    let difference = expected.lines().zip(actual.lines()).find(|(expected, actual)| expected != actual);
    assert!(expected == actual, "{} is out of date, first at {difference:#?}", path.display());
}

/// Text without its terminal control sequences.
pub fn strip_escapes(text: &str) -> String {
    let mut pieces = text.split('\x1b');
    let after_sequence = |piece: &'_ str| {
        piece.split_once(|c: char| c.is_ascii_alphabetic()).map_or(String::new(), |(_, rest)| rest.to_owned())
    };
    pieces.next().unwrap_or_default().to_owned() + &pieces.map(after_sequence).collect::<String>()
}

/// The warnings of a program that has no error.
pub fn warnings(program: &str) -> Vec<rowsub::Diagnostic> {
    let checked = rowsub::Session::new().check("input", program, |_| Err("no files".into()));
    checked.iter().for_each(|checked| assert!(checked.result.is_ok(), "{program}: {:?}", checked.result));
    checked.into_iter().flat_map(|checked| checked.warnings).collect()
}
