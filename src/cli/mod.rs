//! The `rowsub` binary: arguments, the choice of colour, and exit codes.

mod arguments;
mod watch;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;

use clap::{ColorChoice, CommandFactory, Parser};

use self::arguments::{Arguments, Check, CheckFormat, Command, DerivationFormat, Program, Showing};
use crate::render::style::Style;
use crate::render::{json, latex};
use crate::repl::console::{Console, width_of};
use crate::repl::export::{TraceFormat, document};
use crate::repl::{Output, Refused, Repl, Settings, Timings, files, pipe, prompt};
use crate::syntax::decode::normalise;
use crate::syntax::reader::Layout;
use crate::trace::recording::from_json;

/// The largest JSON trace that `replay` reads.
const TRACE_BYTES: usize = 512 << 20;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine = 0,
    InputInError = 1,
    BadCall = 2,
}

/// Runs the command line of the current process.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut repl = session(&arguments);
    let status = match run(&arguments, &mut repl) {
        Ok(status) => status,
        Err(refusal) => {
            repl.refuse(&refusal);
            Status::BadCall
        }
    };
    let status = finish(&mut repl, status);
    // The process is about to end, and freeing a large session first would only delay that.
    std::mem::forget(repl);
    ExitCode::from(status as u8)
}

fn session(arguments: &Arguments) -> Repl {
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    let wants_color = !is_dumb && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let style = |width: Option<usize>| {
        let color = arguments.color == ColorChoice::Always
            || (arguments.color == ColorChoice::Auto && wants_color && width.is_some());
        Style { color, ascii: arguments.ascii, width }
    };
    let console = Console::new(
        style(width_of(io::stdout())),
        style(width_of(io::stderr())),
        io::stderr().is_terminal() && !is_dumb,
    );
    let mut repl = Repl::new(console, Settings::default());
    repl.is_batch = !matches!(arguments.command, None | Some(Command::Replay { .. }));
    repl
}

fn finish(repl: &mut Repl, status: Status) -> Status {
    match repl.console.finish() {
        Ok(()) if repl.failed => status.max(Status::InputInError),
        Ok(()) => status,
        Err(error) => {
            repl.console.error(&format!("cannot write the output: {error}"));
            Status::BadCall
        }
    }
}

fn run(arguments: &Arguments, repl: &mut Repl) -> Result<Status, Refused> {
    let Some(command) = &arguments.command else {
        repl.load(&arguments.files)?;
        if arguments.texts.is_empty() {
            return read_input(repl);
        }
        repl.run_text("<text>", &arguments.texts.join("\n"), Layout::Prompt);
        return Ok(Status::Fine);
    };
    if !arguments.files.is_empty() || !arguments.texts.is_empty() {
        return Err(Refused::Message("the command comes first, as in `rowsub check FILE`".into()));
    }
    match command {
        Command::Check(options) if options.watch => return watch::watch(arguments, options),
        Command::Check(options) => return Ok(check(options, repl)),
        Command::Run { program, steps, depth } => {
            (repl.settings.eval, repl.settings.budget.steps, repl.settings.budget.depth) =
                (true, *steps, *depth);
            run_program(program, repl)?;
        }
        Command::Trace { program, showing } => trace(program, *showing, repl)?,
        Command::Derive { program, format } => derive(program, *format, repl)?,
        Command::Replay { file, step, showing } => {
            let recordings = from_json(&files::read_text(file, TRACE_BYTES)?);
            let recordings = recordings
                .map_err(|why| Refused::Message(format!("cannot replay {}: {why}", file.display())))?;
            if *step {
                repl.start_stepping(recordings);
                return read_input(repl);
            }
            repl.console.print(&document(&recordings, showing.format, showing.view(), repl.console.style));
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "rowsub", &mut script);
            repl.console.print(&String::from_utf8_lossy(&script));
        }
    }
    Ok(Status::Fine)
}

/// Errors at a prompt have been seen and dealt with, so they do not fail the process.
fn read_input(repl: &mut Repl) -> Result<Status, Refused> {
    if repl.is_done() {
    } else if io::stdin().is_terminal() {
        prompt(repl).map_err(|error| Refused::Message(format!("cannot read the terminal: {error}")))?;
        repl.failed = false;
    } else {
        pipe::run_pipe(repl)?;
    }
    Ok(Status::Fine)
}

fn check(options: &Check, repl: &mut Repl) -> Status {
    repl.output = if options.format == CheckFormat::Json { Output::Json } else { Output::Text };
    repl.timings = options.timings.then(Timings::default);
    let mut status = Status::Fine;
    for path in &options.files {
        if let Err(refusal) = run_file(path, repl) {
            repl.refuse(&refusal);
            status = Status::BadCall;
        }
    }
    if let Some(Timings { parse, infer, print }) = repl.timings {
        let [parse, infer, print] = [parse, infer, print].map(|time| time.as_secs_f64() * 1000.0);
        repl.console.warn(&format!(
            "parse {parse:.2} ms, infer {infer:.2} ms, print {print:.2} ms{}\n",
            peak_memory().unwrap_or_default()
        ));
    }
    status
}

/// Where the system tells it as Linux does.
fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(format!(", peak {:.1} MiB", kibibytes / 1024.0))
}

fn run_file(path: &Path, repl: &mut Repl) -> Result<(), Refused> {
    let name = if path == Path::new("-") { pipe::NAME.into() } else { path.display().to_string() };
    repl.run_as_file(path, &name, files::read_source(path)?);
    Ok(())
}

fn run_program(program: &Program, repl: &mut Repl) -> Result<(), Refused> {
    program
        .text
        .iter()
        .for_each(|text| repl.run_as_file(Path::new(""), "<text>", normalise(text).into_owned()));
    program.file.iter().try_for_each(|path| run_file(path, repl))
}

fn trace(program: &Program, showing: Showing, repl: &mut Repl) -> Result<(), Refused> {
    (repl.settings.trace, repl.settings.view) = (true, showing.view());
    repl.output =
        if showing.format == TraceFormat::Text { Output::Text } else { Output::Recordings(Vec::new()) };
    run_program(program, repl)?;
    if let Output::Recordings(recordings) = &repl.output {
        repl.console.print(&document(recordings, showing.format, showing.view(), repl.console.style));
    }
    Ok(())
}

fn derive(program: &Program, format: DerivationFormat, repl: &mut Repl) -> Result<(), Refused> {
    repl.output =
        if format == DerivationFormat::Text { Output::Derivation } else { Output::Derivations(Vec::new()) };
    run_program(program, repl)?;
    match &repl.output {
        Output::Derivations(trees) if format == DerivationFormat::Latex => {
            repl.console.print(&latex::derivations(trees))
        }
        Output::Derivations(trees) => trees.iter().for_each(|tree| repl.console.print(&json::write(tree))),
        _ => {}
    }
    Ok(())
}
