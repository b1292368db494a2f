//! `rowsub check --watch`. It polls, which also catches editors that save by replacing the file.

use std::time::Duration;

use super::arguments::Arguments;
use super::process::{Process, Status};
use crate::driver::state::Driver;

const INTERVAL: Duration = Duration::from_millis(150);

/// Checks in a fresh session after each change to a file that was read, until Ctrl-C or until the output is closed.
pub fn watch(arguments: &Arguments, check: impl Fn(&mut Driver<'_>) -> Status) -> Status {
    loop {
        let mut process = Process::default();
        let status = process.drive(arguments, |driver| {
            let status = check(driver);
            let verdict = if status == Status::Fine && !driver.failed { "no errors" } else { "some errors" };
            driver.console.note(&format!("{verdict}; watching for changes, Ctrl-C stops"));
            Ok(status)
        });
        if process.is_closed {
            return status;
        }
        while !process.disk.is_stale() {
            std::thread::sleep(INTERVAL);
        }
        // An editor may still be writing.
        std::thread::sleep(INTERVAL / 3);
    }
}
