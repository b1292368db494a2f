//! The interactive prompt: rustyline, its keys, and Ctrl-C.

use std::cell::RefCell;
use std::io::{self, IsTerminal};

use rustyline::config::Configurer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{
    Behavior, Cmd, ColorMode, CompletionType, ConditionalEventHandler, Config, Editor, Event, EventContext,
    EventHandler, KeyCode, KeyEvent, Modifiers, RepeatCount,
};

use super::helper::Helper;
use super::history::{History, MOST_ENTRIES};
use super::terminal::{is_dumb, width_of};
use crate::driver::entry::Entries;
use crate::driver::state::Driver;

const BANNER: &str = concat!(
    "rowsub ",
    env!("CARGO_PKG_VERSION"),
    ". Type a term, :tour for a tour, :help for help, Ctrl-D to quit.\n"
);

/// From now on Ctrl-C stops a job, not the process. While rustyline reads a line it sees a key instead.
pub fn catch_ctrl_c(driver: &mut Driver<'_>) {
    let interrupt = driver.engine.interrupt.clone();
    if let Err(error) = ctrlc::set_handler(move || interrupt.raise()) {
        driver.console.note(&format!("Ctrl-C will end the session, not just a job: {error}"));
    }
    // A write past the limit on a file's size is then an error to report, not the end of the session.
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::Signal::SIGXFSZ).thread_block();
}

/// Reads and runs inputs until Ctrl-D or `:quit`. A replay ends when its stepper does.
pub fn prompt(driver: &mut Driver<'_>) -> Result<(), ReadlineError> {
    let (is_replay, is_redirected) = (driver.stepper.is_some(), !io::stdout().is_terminal());
    // What is said to the person at the terminal stays out of a file of results.
    let say = |driver: &mut Driver<'_>, text: &str| {
        if is_redirected {
            driver.console.warn(text)
        } else {
            driver.console.print(text)
        }
        driver.console.output.flush();
    };
    note_interrupt(driver);
    say(driver, if is_replay { "" } else { BANNER });
    driver.is_interactive = true;
    let config = Config::builder().completion_type(CompletionType::List).max_history_size(MOST_ENTRIES)?;
    let mut editor: Editor<Helper<'_, '_>, DefaultHistory> = Editor::with_config(
        config.behavior(if is_redirected { Behavior::PreferTerm } else { Behavior::Stdio }).build(),
    )?;
    editor.bind_sequence(KeyEvent(KeyCode::Enter, Modifiers::ALT), Cmd::Newline);
    editor
        .bind_sequence(KeyEvent(KeyCode::Enter, Modifiers::NONE), EventHandler::Conditional(Box::new(Enter)));
    let mut history = History::find();
    let (past, trouble) = history.as_ref().map(History::load).unwrap_or_default();
    past.into_iter().try_for_each(|entry| editor.add_history_entry(entry).map(drop))?;
    trouble.inspect(|note| driver.console.note(note));
    let (shared, mut entries) = (RefCell::new(driver), Entries::default());
    editor.set_helper(Some(Helper::new(&shared)));

    loop {
        let mut driver = shared.borrow_mut();
        let is_stepping = driver.stepper.is_some();
        if driver.is_done() || (is_replay && !is_stepping) {
            return Ok(());
        }
        let prompt = entries.prompt(&driver);
        say(&mut driver, if is_dumb() { prompt } else { "" });
        driver.engine.interrupt.lower();
        editor.set_color_mode(if driver.console.style.color {
            ColorMode::Forced
        } else {
            ColorMode::Disabled
        });
        editor.helper_mut().into_iter().for_each(|helper| helper.is_continuation = entries.is_waiting());
        drop(driver);
        let line = editor.readline(if is_dumb() { "" } else { prompt });
        let driver = &mut **shared.borrow_mut();
        // With no line editor, Ctrl-C is a signal, and the line that is read is the one after it.
        if is_dumb() && driver.engine.interrupt.is_raised() {
            entries.drop_pending();
        }
        driver.engine.interrupt.lower();
        match line {
            // If reading the entry panics, running it does so again, and reports that.
            Ok(line) if !driver.guarded(|driver| entries.add(driver, &line)).unwrap_or(true) => {}
            Ok(_) => {
                let is_new =
                    !is_stepping && !entries.text().is_empty() && editor.add_history_entry(entries.text())?;
                if let Some(Err(note)) =
                    history.as_ref().filter(|_| is_new).map(|file| file.append(entries.text()))
                {
                    driver.console.note(&note);
                    history = None;
                }
                // The terminal may have been resized.
                let console = &mut driver.console;
                console.style.width = console.style.width.and(width_of(io::stdout()));
                console.error_style.width = console.error_style.width.and(width_of(io::stderr()));
                entries.run(driver);
                note_interrupt(driver);
            }
            Err(ReadlineError::Interrupted) => entries.drop_pending(),
            Err(ReadlineError::Eof) if is_stepping => driver.stepper = None,
            Err(ReadlineError::Eof) => {
                entries.run(driver);
                return Ok(());
            }
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                driver.console.error("that input is not UTF-8")
            }
            Err(error) => return Err(error),
        }
    }
}

fn note_interrupt(driver: &mut Driver<'_>) {
    if driver.engine.interrupt.is_raised() {
        driver.console.note("stopped by Ctrl-C; the bindings so far are kept");
    }
}

/// Before the last line of an entry of several, Enter starts a new line.
struct Enter;

impl ConditionalEventHandler for Enter {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext<'_>) -> Option<Cmd> {
        (context.line().contains('\n') && !context.line()[context.pos()..].trim().is_empty())
            .then_some(Cmd::Newline)
    }
}
