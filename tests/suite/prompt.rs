//! The real prompt, through a pseudo-terminal.

use std::path::Path;

use rexpect::session::{PtySession, spawn_command};

use crate::support::{BINARY, command, root, strip_escapes};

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
        self.0.exp_regex(r"[>.)] ").unwrap();
        strip_escapes(&printed).trim().to_owned()
    }

    /// What each line's answer is, without the empty ones.
    fn answers(&mut self, lines: &str) -> Vec<String> {
        lines
            .split_inclusive('\r')
            .map(|line| self.answer(line))
            .filter(|answer| !answer.is_empty())
            .collect()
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
    assert_eq!(terminal.answers("(f\r{x = 1}).x\r"), ["- : int"]);
    assert!(terminal.answer("(f {x = 1}).z\r").starts_with("Error: no field `z`; it has `x` and `y`"));
    assert!(terminal.answer(":bounds\r").contains("expanded"));
    assert!(terminal.answers("let g = (1\r\r")[0].contains("unclosed"));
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
    assert_eq!(terminal.answer("ori\t.?p\t\r"), "- : {across: int, up: bool} option");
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
fn a_stored_entry_of_several_lines_is_recalled() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("history");
    std::fs::copy(root().join("tests/stored/e9b3905/history"), &path).unwrap();
    let mut terminal = Terminal::ready(&[("ROWSUB_HISTORY", path.to_str().unwrap())]);
    let answers = terminal.answers("\x1b[A\r\r:eval size [] ^ size [1]\r");
    assert_eq!(answers, ["size : ⊤ list -> string", r#"- : string = "\\é""#]);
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
    assert_eq!(dumb.wait_for("> "), ". x : int\n");
    dumb.press("let y = 1 +\n");
    dumb.wait_for(". ");
    dumb.press("\x03");
    std::thread::sleep(std::time::Duration::from_millis(500));
    dumb.press("2\n");
    assert_eq!(dumb.wait_for("> "), "- : int\n");
    dumb.press("let z = (1\n\x04");
    dumb.wait_for("unclosed");
}

#[test]
fn reload_reads_the_file_as_it_is_now() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.rsub"), "let a = 1\nlet gone = 2").unwrap();
    let mut terminal = Terminal::start(folder.path(), &["a.rsub"], &[]);
    terminal.wait_for("> ");
    terminal.answer("let old = a\r");
    std::fs::write(folder.path().join("a.rsub"), "let a = true").unwrap();
    assert_eq!(terminal.answer(":reload\r"), "a : bool");
    assert_eq!(terminal.answer(":eval {a; old}\r"), "- : {a: bool, old: int} = {a = true; old = 1}");
    assert!(terminal.answer("gone\r").contains("unbound"));
}

#[test]
fn a_long_check_shows_progress_and_erases_it() {
    let mut slow = std::process::Command::new("sh");
    slow.args(["-c", r#"(sleep 2; echo 1) | TERM=xterm "$0" --color never check -"#, crate::support::BINARY]);
    let mut terminal = Terminal(spawn_command(slow, Some(60_000)).unwrap());
    assert!(terminal.wait_for("- : int").ends_with("checking <stdin>: 0%\r\x1b[K"));
}

#[test]
fn an_entry_goes_on_over_lines() {
    let mut terminal = Terminal::ready(&[]);
    assert_eq!(
        terminal.answers("let size v = match v with\r | `Small -> 1\r | `Big -> 2\r\r"),
        ["size : [`Big: ⊤, `Small: ⊤] -> int"]
    );
    assert_eq!(
        terminal.answers("let a = 1\rin a + 1\r|> string_of_int\r"),
        ["a : int", "- : int", "- : string"]
    );
    assert!(terminal.answer("a\r").contains("unbound"));
    assert_eq!(
        terminal.answers("let b = 1\r b\r:{\rlet c = succ\r\r  2\r:}\r"),
        ["b : int", "- : int", "c : int"]
    );
    assert_eq!(terminal.answer("let d = succ\x1b\r  1\r"), "d : int");
    // Enter inside the recalled entry opens a line; at its end it submits.
    assert_eq!(terminal.answer("\x1b[A\x1b[D\r  @@ \x05\r"), "d : int");
    assert_eq!(terminal.answer("(\"a\" |> fun s ->\x1b\r s)\r"), "- : string");
}

/// Each program is laid out anew, at random, in ways that keep its meaning in a file.
#[test]
fn a_program_typed_or_pasted_defines_what_check_finds() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    for (path, way) in crate::support::files("traces/programs", "rsub")
        .iter()
        .flat_map(|path| [(path, 0), (path, 1), (path, 2)])
    {
        let mut relaid = |line: &str| match line.starts_with("//")
            || line.contains(['"', '\''])
            || line.contains("//")
        {
            true => format!("{line}\n"),
            false => {
                line.split_inclusive(' ')
                    .map(|word| {
                        format!(
                            "{word}{}",
                            if word.len() > 1 && way == 1 && rng.usize(..12) == 0 { "\n    " } else { "" }
                        )
                    })
                    .collect::<String>()
                    + "\n"
            }
        };
        let text: String = std::fs::read_to_string(path).unwrap().lines().map(&mut relaid).collect();
        let expected =
            crate::support::run(&[], format!("{text}\n:reset\n:load {}\n:env", path.display())).out;
        let mut terminal = Terminal::start(folder.path(), &["--color=never"], &[]);
        terminal.wait_for("> ");
        match way {
            0 => terminal.press(&format!("\x1b[200~{text}\x1b[201~\r")),
            // Without brackets, and a paragraph at a time, so that the terminal's buffers do not fill.
            _ => text.split_inclusive("\n\n").for_each(|lines| {
                terminal.press(&lines.replace('\n', "\r"));
                lines.lines().for_each(|_| drop(terminal.wait_for("\x1b[?2004h")));
            }),
        }
        terminal.press("\r:save --force typed.rsub\r");
        terminal.wait_for("saved the session");
        let typed = crate::support::run_in(folder.path(), &["typed.rsub"], ":env").out;
        let listing = crate::support::run_in(folder.path(), &["check", "typed.rsub"], "").out;
        let environment = typed.strip_prefix(&listing).unwrap();
        assert!(
            environment.lines().count() > 2 && expected.ends_with(environment),
            "{}, way {way}:\n{text}\n{environment}",
            path.display()
        );
    }
}

#[test]
fn tab_knows_flags_and_variables() {
    let mut terminal = Terminal::ready(&[]);
    assert!(terminal.answer(":trace --fi\t fun r -> r.x\r").starts_with("typeTerm"));
    assert!(terminal.answer(":bounds al\t\r").starts_with("α is a type variable"));
    assert!(terminal.answer(":help principal t\t\r").starts_with("principal type"));
    assert!(terminal.answer(":export --wi\t 3 mathp\t x.tex 1\r").contains("a width must be"));
    assert!(terminal.answer(":tour an\t\r").contains("no exercise yet"));
}

#[test]
fn history_survives_bad_bytes_and_a_failed_write() {
    let folder = tempfile::tempdir().unwrap();
    let (path, old) = (
        folder.path().join("history"),
        [b"#V2\n\xff\n".to_vec(), b"1 + 1\n".repeat(5_000), b"true\n".to_vec()].concat(),
    );
    std::fs::write(&path, &old).unwrap();
    let mut limited = std::process::Command::new("sh");
    limited
        .args(["-c", r#"ulimit -f 8; exec "$0""#, crate::support::BINARY])
        .env("ROWSUB_HISTORY", &path)
        .env("TERM", "xterm");
    let mut terminal = Terminal(spawn_command(limited, Some(60_000)).unwrap());
    assert!(terminal.wait_for("> ").contains("history: skipped 1 of its lines"));
    assert_eq!(terminal.answer("\x1b[A\r"), "- : bool");
    assert!(terminal.answer("2\r").contains(&format!("will not be saved to {}", path.display())));
    assert_eq!(std::fs::read(&path).unwrap(), old);

    std::fs::write(&path, (0..200_001).map(|i| format!("{i}\n")).collect::<String>()).unwrap();
    Terminal::ready(&[("ROWSUB_HISTORY", path.to_str().unwrap())]).quit();
    let compacted = std::fs::read_to_string(&path).unwrap();
    assert!(compacted.starts_with("#V2\n100001\n") && compacted.ends_with("\n200000\n"));
}

#[test]
fn results_can_go_to_a_file_and_tall_listings_to_a_pager() {
    let (folder, in_shell) = (tempfile::tempdir().unwrap(), |script: &str, folder: &Path| {
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", script, crate::support::BINARY])
            .current_dir(folder)
            .env("ROWSUB_HISTORY", "")
            .env("TERM", "xterm");
        let mut terminal = Terminal(spawn_command(shell, Some(60_000)).unwrap());
        terminal.wait_for("> ");
        terminal
    });
    let mut redirected = in_shell(r#"exec "$0" > out.txt"#, folder.path());
    redirected.answer("1\r");
    redirected.quit();
    assert_eq!(std::fs::read_to_string(folder.path().join("out.txt")).unwrap(), "- : int\n");

    let mut paged = in_shell(r#"stty rows 10 cols 80; PAGER='sed s/^/paged:/' exec "$0""#, folder.path());
    assert!(paged.answer(":help\r").starts_with("paged:") && paged.answer(":type 1\r") == "- : int");
    assert!(paged.answer(":tour 10\r").starts_with("paged:"));
    assert!(paged.answers(":set pager off\r:help\r")[0].starts_with("Type a term"));
    let mut less =
        in_shell(r#"stty rows 10 cols 80; unset LESS; PAGER='printenv LESS' exec "$0""#, folder.path());
    assert!(less.answer(":tour\r").ends_with("q goes back to the prompt"));
}

#[test]
fn ctrl_c_ends_the_wait_for_a_pipe_and_a_slow_first_load() {
    let folder = tempfile::tempdir().unwrap();
    assert!(std::process::Command::new("mkfifo").arg(folder.path().join("pipe")).status().unwrap().success());
    std::fs::write(folder.path().join("slow.rsub"), "let kept = 1\nnot 1\n:load pipe").unwrap();
    let mut terminal = Terminal::start(folder.path(), &["slow.rsub"], &[]);
    terminal.wait_for("needs");
    terminal.press("\x03");
    assert!(terminal.wait_for("\x1b[?2004h").contains("stopped by Ctrl-C"));
    assert_eq!(terminal.answer("kept\r"), "- : int");
}

#[test]
fn a_listing_is_never_lost_to_the_pager() {
    let with_pager = |pager: &str| {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", r#"stty rows 10 cols 80; exec "$0""#, crate::support::BINARY]);
        shell.envs([("ROWSUB_HISTORY", ""), ("TERM", "xterm"), ("LESS", "-i"), ("PAGER", pager)]);
        let mut terminal = Terminal(spawn_command(shell, Some(60_000)).unwrap());
        terminal.wait_for("> ");
        terminal
    };
    assert!(with_pager("exit 1").answer(":help\r").starts_with("Type a term"));
    assert_eq!(with_pager("echo $LESS").answer(":help\r"), "-R -i");
    // As `less` does, this pager takes Ctrl-C for itself and goes on.
    let mut interrupted = with_pager("(trap '' INT; echo paging; read -r key < /dev/tty)");
    interrupted.press(":help\r");
    interrupted.wait_for("paging");
    interrupted.press("\x03");
    std::thread::sleep(std::time::Duration::from_millis(500));
    interrupted.press("\r");
    let shown = interrupted.wait_for("\x1b[?2004h");
    assert!(!shown.contains("Ctrl-C") && !shown.contains("Type a term"), "{shown}");
}

#[test]
fn a_locked_history_is_read_but_not_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("history");
    std::fs::write(&path, "#V2\ntrue\n").unwrap();
    let other = std::fs::File::open(&path).unwrap();
    other.lock().unwrap();
    let mut terminal = Terminal::ready(&[("ROWSUB_HISTORY", path.to_str().unwrap())]);
    assert_eq!(terminal.answer("\x1b[A\r"), "- : bool");
    let shown = terminal.answer("1\r");
    assert!(shown.contains("another process holds its lock") && shown.ends_with("- : int"), "{shown}");
    assert_eq!(terminal.answer("2\r"), "- : int");
}

#[test]
fn a_string_and_a_module_wait_for_their_ends() {
    let mut terminal = Terminal::ready(&[]);
    assert_eq!(terminal.answers(":eval \"a \rb\"\r"), [r#"- : string = "a \nb""#]);
    let answers = terminal.answers("module M = struct\rlet a = 1\rend\r");
    assert!(answers.len() == 1 && answers[0].matches("Error").count() == 1, "{answers:?}");
}

/// Only a debug build has a name that panics.
#[cfg(debug_assertions)]
#[test]
fn a_panic_costs_no_binding() {
    let mut terminal = Terminal::ready(&[]);
    terminal.answer("let kept = 1\r");
    for entry in ["panic_for_a_test\r", ":trace panic_for_a_test + 1\r"] {
        assert!(terminal.answer(entry).contains("Error: internal error: a test asked for this"));
    }
    assert_eq!(terminal.answer(":eval kept + 1\r"), "- : int = 2");
    terminal.quit();
}

#[test]
fn a_report_fits_a_narrow_terminal() {
    let program = "let rec count_matching predicate = function [] -> 0 | head :: tail -> \
                   (if predicate head then 1 else 0) + count_matching tail";
    for width in [50, 60, 70, 80] {
        let script = format!("stty rows 50 cols {width}; {BINARY} --color=never -e '{program}'");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script]);
        let shown = spawn_command(shell, Some(60_000)).unwrap().exp_eof().unwrap();
        let shown = String::from_utf8(shown.chars().map(|c| c as u8).collect()).unwrap();
        assert!(shown.contains("this call gives 1") && shown.contains("this takes 2"), "{shown}");
        for line in shown.lines().map(str::trim_end) {
            assert!(line.chars().count() <= width && !(line.contains('╰') && line.ends_with('─')), "{shown}");
        }
    }
}
