//! A driver on this process's terminal and disk, and the exit status that comes of it.

use std::io::{self, IsTerminal};

use clap::ColorChoice;

use super::arguments::{Arguments, Command};
use crate::driver::console::Console;
use crate::driver::host::{Output, Refused};
use crate::driver::state::{Commands, Driver, Timings, Warnings};
use crate::render::report;
use crate::render::style::Style;
use crate::repl::disk::Disk;
use crate::repl::terminal::{Terminal, is_dumb, width_of};
use crate::session::Engine;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine = 0,
    InputInError = 1,
    BadCall = 2,
}

#[derive(Default)]
pub struct Process {
    engine: Engine,
    pub disk: Disk,
    /// Whether the output's reader went away.
    pub is_closed: bool,
}

impl Process {
    pub fn drive(
        &mut self,
        arguments: &Arguments,
        work: impl FnOnce(&mut Driver<'_>) -> Result<Status, Refused>,
    ) -> Status {
        let is_dumb = is_dumb();
        self.disk.interrupt = self.engine.interrupt.clone();
        let wants_color = !is_dumb && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let [style, error_style] = [width_of(io::stdout()), width_of(io::stderr())].map(|width| {
            let color = arguments.color == ColorChoice::Always
                || (arguments.color == ColorChoice::Auto && wants_color && width.is_some());
            Style { color, ascii: arguments.ascii, width }
        });
        let mut terminal =
            Terminal::new(io::stderr().is_terminal() && !is_dumb, self.engine.interrupt.clone());
        let console = Console { output: &mut terminal, style, error_style };
        let mut driver = Driver::new(&mut self.engine, &mut self.disk, console);
        if !matches!(arguments.command, None | Some(Command::Replay { .. })) {
            driver.commands = Commands::Batch;
        }
        if arguments.deny_warnings || arguments.no_warnings {
            driver.settings.warnings = if arguments.deny_warnings { Warnings::Deny } else { Warnings::Off };
        }
        driver.timings = arguments.timings.then(Timings::default);
        let status = work(&mut driver).unwrap_or_else(|refusal| {
            driver.refuse(refusal);
            Status::BadCall
        });
        let status = status.max(if driver.failed { Status::InputInError } else { Status::Fine });
        if let Some(Timings { parse, infer, print }) = driver.timings {
            let [parse, infer, print] = [parse, infer, print].map(|time| time.as_secs_f64() * 1000.0);
            terminal.warn(&format!(
                "parse {parse:.2} ms, infer {infer:.2} ms, print {print:.2} ms{}\n",
                peak_memory().unwrap_or_default()
            ));
        }
        terminal.flush();
        self.is_closed = terminal.is_closed();
        terminal.finish().map_or_else(
            |error| {
                terminal.warn(&report::error(&format!("cannot write the output: {error}"), error_style));
                Status::BadCall
            },
            |()| status,
        )
    }
}

/// Where the system tells it as Linux does.
fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(format!(", peak {:.1} MiB", kibibytes / 1024.0))
}
