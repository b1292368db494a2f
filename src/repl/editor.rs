//! The interactive prompt: rustyline, its history, and Ctrl-C.

use std::cell::RefCell;
use std::fs;
use std::path::PathBuf;

use rustyline::config::Configurer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use super::helper::Helper;
use super::terminal::width_of;
use crate::driver::state::Driver;
use crate::syntax::reader::Layout;

const HISTORY_ENTRIES: usize = 100_000;

/// Reads and runs inputs until Ctrl-D or `:quit`. A replay ends when its stepper does.
pub fn prompt(driver: &mut Driver<'_>) -> Result<(), ReadlineError> {
    let config =
        Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_ENTRIES)?.build();
    let (interrupt, is_replay) = (driver.engine.interrupt.clone(), driver.stepper.is_some());
    // While a line is being read rustyline sees Ctrl-C as a key; at other times it is a signal.
    if let Err(error) = ctrlc::set_handler(move || interrupt.raise()) {
        driver.console.note(&format!("Ctrl-C will end the session, not just a job: {error}"));
    }
    if !is_replay {
        driver.console.print(concat!(
            "rowsub ",
            env!("CARGO_PKG_VERSION"),
            ". Type a term, :help for the commands, Ctrl-D to quit.\n"
        ));
    }
    driver.is_interactive = true;
    let shared = RefCell::new(driver);
    let mut editor: Editor<Helper<'_, '_>, FileHistory> = Editor::with_config(config)?;
    editor.set_helper(Some(Helper::new(&shared)));
    let mut history = history_file();
    if let Some(path) = &history {
        // A missing or damaged history is an empty one; if it cannot be written, that is said below.
        let _ = editor.load_history(path);
    }

    let mut inputs = 0;
    loop {
        let (is_stepping, color) = {
            let mut driver = shared.borrow_mut();
            driver.console.output.flush();
            driver.engine.interrupt.lower();
            if driver.is_done() || (is_replay && driver.stepper.is_none()) {
                return Ok(());
            }
            (driver.stepper.is_some(), driver.console.style.color)
        };
        editor.set_color_mode(if color { ColorMode::Forced } else { ColorMode::Disabled });
        let line = editor.readline(if is_stepping { "(step) " } else { "> " });
        let mut driver = shared.borrow_mut();
        match line {
            Ok(line) => {
                let entry = line.trim_end();
                let is_new = !is_stepping && !entry.is_empty() && editor.add_history_entry(entry)?;
                if let Some(Err(error)) =
                    history.as_ref().filter(|_| is_new).map(|path| editor.append_history(path))
                {
                    driver.console.note(&format!("history will not be saved: {error}"));
                    history = None;
                }
                inputs += usize::from(!is_stepping && !entry.is_empty());
                // The terminal may have been resized.
                let console = &mut driver.console;
                console.style.width = console.style.width.and(width_of(std::io::stdout()));
                console.error_style.width = console.error_style.width.and(width_of(std::io::stderr()));
                driver.engine.interrupt.lower();
                driver.run_text(&format!("<input {inputs}>"), format!("{entry}\n"), Layout::File);
                if driver.engine.interrupt.is_raised() {
                    driver.console.note("stopped by Ctrl-C; the bindings so far are kept");
                }
            }
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Eof) if is_stepping => driver.stepper = None,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                driver.console.error("that input is not UTF-8")
            }
            Err(error) => return Err(error),
        }
    }
}

/// `ROWSUB_HISTORY`, or `history` in the user's state folder. An empty `ROWSUB_HISTORY` turns it off.
fn history_file() -> Option<PathBuf> {
    let path = match std::env::var_os("ROWSUB_HISTORY") {
        Some(path) => Some(PathBuf::from(path)).filter(|path| !path.as_os_str().is_empty())?,
        None => {
            let folders = directories::ProjectDirs::from("", "", "rowsub")?;
            folders.state_dir().unwrap_or(folders.data_local_dir()).join("history")
        }
    };
    // Rustyline overwrites a file that it finds missing, which could race with another copy; so it is made here.
    let mut options = fs::OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let _ = path.parent().map(fs::create_dir_all).map(|_| options.append(true).create(true).open(&path));
    Some(path)
}
