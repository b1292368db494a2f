//! `rowsub check --watch`. It polls, which also catches editors that save by replacing the file.

use std::path::Path;
use std::time::Duration;

use super::arguments::{Arguments, Check};
use super::{Status, check, finish, session};
use crate::repl::Refused;

const INTERVAL: Duration = Duration::from_millis(150);

/// Checks in a fresh session after each change, until Ctrl-C or until the output is closed.
pub fn watch(arguments: &Arguments, options: &Check) -> Result<Status, Refused> {
    if options.files.iter().any(|path| path == Path::new("-")) {
        return Err(Refused::Message("`--watch` needs files; it cannot watch standard input".into()));
    }
    let stamp =
        |path| std::fs::metadata(path).ok().map(|metadata| (metadata.modified().ok(), metadata.len()));
    let stamps = || options.files.iter().map(stamp).collect::<Vec<_>>();
    loop {
        let (seen, mut repl) = (stamps(), session(arguments));
        let status = check(options, &mut repl);
        repl.console.flush();
        if repl.console.is_closed() {
            return Ok(finish(&mut repl, status));
        }
        let verdict = if finish(&mut repl, status) == Status::Fine { "no errors" } else { "some errors" };
        repl.console.note(&format!("{verdict}; watching for changes, Ctrl-C stops"));
        while stamps() == seen {
            std::thread::sleep(INTERVAL);
        }
        // An editor may still be writing.
        std::thread::sleep(INTERVAL / 3);
    }
}
