//! A driver on this process's terminal and disk, and the exit status that comes of it.

use std::io::{self, IsTerminal};

use clap::ColorChoice;

use super::arguments::{Arguments, Command};
use crate::driver::console::Console;
use crate::driver::host::{Output, Refused};
use crate::driver::state::{Commands, Driver, Warnings};
use crate::render::report;
use crate::render::style::Style;
use crate::repl::disk::Disk;
use crate::repl::terminal::{Terminal, width_of};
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
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let wants_color = !is_dumb && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let [style, error_style] = [width_of(io::stdout()), width_of(io::stderr())].map(|width| {
            let color = arguments.color == ColorChoice::Always
                || (arguments.color == ColorChoice::Auto && wants_color && width.is_some());
            Style { color, ascii: arguments.ascii, width }
        });
        let mut terminal = Terminal::new(io::stderr().is_terminal() && !is_dumb);
        let console = Console { output: &mut terminal, style, error_style };
        let mut driver = Driver::new(&mut self.engine, &mut self.disk, console);
        if !matches!(arguments.command, None | Some(Command::Replay { .. })) {
            driver.commands = Commands::Batch;
        }
        if arguments.deny_warnings || arguments.no_warnings {
            driver.settings.warnings = if arguments.deny_warnings { Warnings::Deny } else { Warnings::Off };
        }
        let status = work(&mut driver).unwrap_or_else(|refusal| {
            driver.refuse(refusal);
            Status::BadCall
        });
        let status = status.max(if driver.failed { Status::InputInError } else { Status::Fine });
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
