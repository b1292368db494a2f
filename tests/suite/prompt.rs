//! The real prompt, through a pseudo-terminal.

use std::path::Path;

use rexpect::session::{PtySession, spawn_command};

use crate::support::{command, root, strip_escapes};

pub struct Terminal(pub PtySession);

impl Terminal {
    pub fn start(folder: &Path, arguments: &[&str], environment: &[(&str, &str)]) -> Self {
        let mut command = command(folder, arguments);
        command.envs(environment.iter().copied());
        Self(spawn_command(command, Some(60_000)).unwrap())
    }

    fn ready(environment: &[(&str, &str)]) -> Self {
        let mut terminal = Self::start(root(), &[], environment);
        terminal.wait_for("> ");
        terminal
    }

    pub fn press(&mut self, keys: &str) {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
    }

    /// All that is shown before `text`. rexpect hands over each byte as a character.
    pub fn wait_for(&mut self, text: &str) -> String {
        let before = self.0.exp_string(&text.bytes().map(char::from).collect::<String>()).unwrap();
        String::from_utf8_lossy(&before.chars().map(|c| c as u8).collect::<Vec<_>>()).replace("\r\n", "\n")
    }

    /// Presses keys that end in Enter, and gives what is printed before the next prompt.
    fn answer(&mut self, keys: &str) -> String {
        self.press(keys);
        // The editor turns bracketed paste off when it has a line, and on when it wants one.
        self.wait_for("\x1b[?2004l");
        let printed = self.wait_for("\x1b[?2004h");
        self.wait_for("> ");
        strip_escapes(&printed).trim().to_owned()
    }

    fn quit(mut self) {
        self.press("\x04");
        self.0.exp_eof().unwrap();
        assert!(matches!(self.0.process().wait().unwrap(), rexpect::process::WaitStatus::Exited(_, 0)));
    }
}

#[test]
fn a_first_session() {
    let mut terminal = Terminal::ready(&[]);
    assert_eq!(terminal.answer("let f = fun r -> r with {y = 2}\r"), "f : {y: abs; 'a} -> {y: int; 'a}");
    assert_eq!(terminal.answer("(f\r{x = 1}).x\r"), "- : int");
    assert!(terminal.answer("(f {x = 1}).z\r").starts_with("Error: no field `z`; it has `x` and `y`"));
    assert!(terminal.answer(":bounds\r").contains("expanded"));
    assert!(terminal.answer("let g = (1\r\r").contains("unclosed"));
    assert_eq!(terminal.answer("\x1b[200~let a =\n\n  1\nsucc\n\ta\x1b[201~\r"), "a : int\n- : int");
    terminal.quit();
}

#[test]
fn eighty_columns_are_enough() {
    let mut terminal = Terminal::ready(&[]);
    let fields: String = (0..12).map(|index| format!("field{index} = 1; ")).collect();
    let traced = terminal.answer(&format!(":trace (fun r -> r with {{y = 2}}) {{{fields}}}\r"));
    assert!(traced.contains("`:step` walks"));
    let failed =
        terminal.answer("let a_long_name_for_a_function = fun record -> {present = record}.absent\r");
    for shown in [traced, failed, terminal.answer(":derive it\r"), terminal.answer(":bounds it\r")] {
        assert!(shown.lines().all(|line| line.chars().count() <= 80), "{shown}");
    }
}

#[test]
fn typing_is_helped() {
    let mut terminal = Terminal::ready(&[]);
    terminal.answer("let origin = {position = {across = 1; up = true}}\r");
    assert_eq!(terminal.answer("ori\t.p\t.u\t\r"), "- : bool");
    assert_eq!(terminal.answer(":ty\t 1\r"), "- : int");
    assert_eq!(terminal.answer(":load tra\t01\tr\t\r"), "- : int");
    terminal.press("if (true)");
    terminal.wait_for("\x1b[35mif\x1b[0m \x1b[1;4m(\x1b[0m");
    terminal.press(" then succ else succ");
    terminal.wait_for("\x1b[2m  : int -> int");
    assert_eq!(terminal.answer("\x1b[C\r"), "- : int -> int");
}

#[test]
fn ctrl_c_drops_a_line_or_a_job_and_keeps_the_environment() {
    let mut terminal = Terminal::ready(&[]);
    terminal.answer("let kept = 1\r");
    assert_eq!(terminal.answer("let kept = true\x03"), "");
    terminal.answer(":set steps 99999999999\r");
    // The report of the first statement shows that the second has the terminal.
    terminal.press("1 1 ;; :eval let rec spin n = n == 0 || (spin (n - 1) && spin (n - 1)) in spin 99\r");
    terminal.wait_for("cannot call");
    terminal.press("\x03");
    terminal.wait_for("\x1b[?2004h");
    assert_eq!(terminal.answer("kept\r"), "- : int");
}

#[test]
fn history_is_appended_to_by_two_copies() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("history");
    std::fs::copy(root().join("tests/stored/history-1"), &path).unwrap();
    let environment = [("ROWSUB_HISTORY", path.to_str().unwrap())];
    let [mut first, mut second] = [(); 2].map(|()| Terminal::ready(&environment));
    first.answer("1\r");
    second.answer("true\r");
    first.answer("{}\r");
    [first, second].into_iter().for_each(Terminal::quit);
    let mut third = Terminal::ready(&environment);
    assert_eq!(third.answer("\x1b[A\x1b[A\r"), "- : bool");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "#V2\nlet old =\\n  \"a\\\\n\"\n1\ntrue\n{}\ntrue\n");
}

#[test]
fn plain_terminals_and_a_home_that_cannot_be_written() {
    let mut uncoloured = Terminal::ready(&[("NO_COLOR", "1"), ("ROWSUB_HISTORY", "/dev/null/history")]);
    uncoloured.press("not 1\r");
    let shown = uncoloured.wait_for("needs `bool`");
    assert!(
        shown.contains("history will not be saved") && !shown.contains("[0m") && !shown.contains("[31m"),
        "{shown:?}"
    );

    let mut dumb = Terminal::ready(&[("TERM", "dumb")]);
    dumb.press("let x =\n  1\n");
    assert_eq!(dumb.wait_for("> "), "x : int\n");
    dumb.quit();
}

#[test]
fn reload_reads_the_file_as_it_is_now() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.rsub"), "let a = 1").unwrap();
    let mut terminal = Terminal::start(folder.path(), &["a.rsub"], &[]);
    terminal.wait_for("> ");
    terminal.answer("let old = a\r");
    std::fs::write(folder.path().join("a.rsub"), "let a = true").unwrap();
    assert_eq!(terminal.answer(":reload\r"), "a : bool");
    assert_eq!(terminal.answer(":eval {a; old}\r"), "- : {a: bool, old: int} = {a = true; old = 1}");
}

#[test]
fn a_long_check_shows_progress_and_erases_it() {
    let mut slow = std::process::Command::new("sh");
    slow.args(["-c", r#"(sleep 2; echo 1) | TERM=xterm "$0" --color never check -"#, crate::support::BINARY]);
    let mut terminal = Terminal(spawn_command(slow, Some(60_000)).unwrap());
    assert!(terminal.wait_for("- : int").ends_with("checking <stdin>: 0%\r\x1b[K"));
}
