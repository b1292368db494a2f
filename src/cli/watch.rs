//! `rowsub check --watch`. It polls, which also catches editors that save by replacing the file.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use super::arguments::Arguments;
use super::process::{Process, Status};
use crate::driver::state::Driver;

const INTERVAL: Duration = Duration::from_millis(150);

/// Checks in a fresh session after each change to a file that was read, until Ctrl-C or until the output is closed.
pub fn watch(arguments: &Arguments, check: impl Fn(&mut Driver<'_>) -> Status) -> Status {
    loop {
        let (mut process, started) = (Process::default(), SystemTime::now());
        let status = process.drive(arguments, |driver| {
            let status = check(driver);
            let verdict = if status == Status::Fine && !driver.failed { "no errors" } else { "some errors" };
            driver.console.note(&format!("{verdict}; watching for changes, Ctrl-C stops"));
            Ok(status)
        });
        if process.is_closed {
            return status;
        }
        let stamps = || process.disk.asked.iter().map(stamp).collect::<Vec<_>>();
        let (seen, checking) = (stamps(), started..=SystemTime::now());
        let changed_meanwhile = seen.iter().flatten().any(|(modified, _)| checking.contains(modified));
        while !changed_meanwhile && stamps() == seen {
            std::thread::sleep(INTERVAL);
        }
        // An editor may still be writing.
        std::thread::sleep(INTERVAL / 3);
    }
}

fn stamp(path: &PathBuf) -> Option<(SystemTime, u64)> {
    let metadata = std::fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
