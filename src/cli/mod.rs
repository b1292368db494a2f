//! The `rowsub` binary: arguments, the choice of colour, and exit codes.

mod arguments;
mod process;
mod watch;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Check, CheckFormat, Command, DerivationFormat, Program, Showing};
use self::process::{Process, Status};
use crate::driver::export::{TraceFormat, check_width, document, sliced};
use crate::driver::host::Refused;
use crate::driver::state::{Driver, Results};
use crate::render::json;
use crate::render::latex::{self, Rules, Width};
use crate::repl::editor::{catch_ctrl_c, prompt};
use crate::repl::{disk, pipe};
use crate::syntax::reader::Layout;
use crate::trace::recording::from_json;

/// The largest JSON trace that `replay` reads.
const TRACE_BYTES: usize = 512 << 20;

/// Runs the command line of the current process.
pub fn main() -> ExitCode {
    let (arguments, mut process) = (Arguments::parse(), Process::default());
    let status = process.drive(&arguments, |driver| run(&arguments, driver));
    // The process is about to end, and freeing a large session first would only delay that.
    std::mem::forget(process);
    ExitCode::from(status as u8)
}

fn run(arguments: &Arguments, driver: &mut Driver<'_>) -> Result<Status, Refused> {
    if io::stdin().is_terminal()
        && arguments.texts.is_empty()
        && matches!(arguments.command, None | Some(Command::Replay { step: true, .. }))
    {
        catch_ctrl_c(driver);
    }
    let Some(command) = &arguments.command else {
        driver.load(&arguments.files)?;
        if arguments.texts.is_empty() {
            return read_input(driver);
        }
        driver.run_text("<text>", arguments.texts.join("\n"), Layout::Prompt);
        return Ok(Status::Fine);
    };
    if !arguments.files.is_empty() || !arguments.texts.is_empty() {
        return Err(Refused::Message("the command comes first, as in `rowsub check FILE`".into()));
    }
    match command {
        Command::Check(options)
            if options.watch && options.files.iter().any(|path| path == Path::new("-")) =>
        {
            return Err(Refused::Message("`--watch` needs files; it cannot watch standard input".into()));
        }
        Command::Check(options) if options.watch => {
            return Ok(watch::watch(arguments, |driver| check(options, driver)));
        }
        Command::Check(options) => return Ok(check(options, driver)),
        Command::Run { program, steps, depth, format } => {
            driver.results = if *format == CheckFormat::Json { Results::Json } else { Results::Text };
            (driver.settings.eval, driver.settings.budget.steps, driver.settings.budget.depth) =
                (true, *steps, *depth);
            run_program(program, driver)?;
        }
        Command::Trace { program, showing } => trace(program, showing, driver)?,
        Command::Derive { program, format, figure } => derive(program, *format, figure.width, driver)?,
        Command::Replay { file, step, showing } => {
            let options = showing.options(driver.console.style)?;
            let recordings = from_json(&disk::read_text(file, TRACE_BYTES)?);
            let recordings = recordings
                .map_err(|why| Refused::Message(format!("cannot replay {}: {why}", file.display())))?;
            let recordings = sliced(recordings, options.only, showing.format)?;
            if *step {
                driver.start_stepping(recordings);
                return read_input(driver);
            }
            driver.console.print(&document(&recordings, showing.format, options));
        }
        #[cfg(feature = "lsp")]
        Command::Lsp { .. } => {
            driver.failed = !crate::lsp::serve()
                .map_err(|error| Refused::Message(format!("cannot reach the editor: {error}")))?;
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "rowsub", &mut script);
            driver.console.print(&String::from_utf8_lossy(&script));
        }
    }
    Ok(Status::Fine)
}

/// Errors at a prompt have been seen and dealt with, so they do not fail the process.
fn read_input(driver: &mut Driver<'_>) -> Result<Status, Refused> {
    if driver.is_done() {
    } else if io::stdin().is_terminal() {
        prompt(driver).map_err(|error| Refused::Message(format!("cannot read the terminal: {error}")))?;
        driver.failed = false;
    } else {
        pipe::run_pipe(driver)?;
    }
    Ok(Status::Fine)
}

fn check(options: &Check, driver: &mut Driver<'_>) -> Status {
    driver.results = if options.format == CheckFormat::Json { Results::Json } else { Results::Text };
    let mut status = Status::Fine;
    for path in &options.files {
        if let Err(refusal) = run_file(path, driver) {
            driver.refuse(refusal);
            status = Status::BadCall;
        }
    }
    status
}

fn run_file(path: &Path, driver: &mut Driver<'_>) -> Result<(), Refused> {
    let name = if path == Path::new("-") { pipe::NAME.into() } else { path.display().to_string() };
    let text = driver.files.read(path)?;
    driver.run_as_file(path, &name, text);
    Ok(())
}

fn run_program(program: &Program, driver: &mut Driver<'_>) -> Result<(), Refused> {
    program.text.iter().for_each(|text| driver.run_as_file(Path::new(""), "<text>", text.clone()));
    program.file.iter().try_for_each(|path| run_file(path, driver))
}

fn trace(program: &Program, showing: &Showing, driver: &mut Driver<'_>) -> Result<(), Refused> {
    let options = showing.options(driver.console.style)?;
    (driver.settings.trace, driver.settings.view) = (true, options.view);
    driver.results = if showing.format == TraceFormat::Text && showing.only.is_none() {
        Results::Text
    } else {
        Results::Recordings(Vec::new())
    };
    run_program(program, driver)?;
    if let Results::Recordings(recordings) = std::mem::replace(&mut driver.results, Results::Text) {
        let recordings = sliced(recordings, options.only, showing.format)?;
        driver.console.print(&document(&recordings, showing.format, options));
    }
    Ok(())
}

fn derive(
    program: &Program,
    format: DerivationFormat,
    width: Option<Width>,
    driver: &mut Driver<'_>,
) -> Result<(), Refused> {
    let rules = match format {
        DerivationFormat::Text | DerivationFormat::Json => None,
        DerivationFormat::Latex => Some(Rules::Plain),
        DerivationFormat::Mathpartir => Some(Rules::Mathpartir),
    };
    check_width(width, rules.is_some())?;
    driver.results =
        if format == DerivationFormat::Text { Results::Derivation } else { Results::Derivations(Vec::new()) };
    run_program(program, driver)?;
    match (&driver.results, rules) {
        (Results::Derivations(trees), Some(rules)) if !trees.is_empty() => {
            driver.console.print(&latex::derivations(trees, rules, width))
        }
        (Results::Derivations(trees), _) => {
            trees.iter().for_each(|tree| driver.console.print(&json::write(tree)))
        }
        _ => {}
    }
    Ok(())
}
