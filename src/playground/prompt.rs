//! The playground's prompt. What it writes to a file becomes a download.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use serde_json::{Value, json};

use crate::driver::console::Console;
use crate::driver::entry::Entries;
use crate::driver::host::{FileError, Files, MayReplace, Nothing, Output};
use crate::driver::state::{Commands, Driver};
use crate::session::Engine;
use crate::syntax::reader::Layout;

/// All that has been printed, each piece with whether it is a message; and all that has been written.
#[derive(Clone, Default)]
pub struct Captured {
    pieces: Rc<RefCell<Vec<(bool, String)>>>,
    files: Rc<RefCell<Vec<(String, String)>>>,
}

impl Captured {
    pub fn take(&self) -> Value {
        json!({"pieces": self.pieces.take(), "files": self.files.take()})
    }

    fn add(&self, is_message: bool, text: &str) {
        let mut pieces = self.pieces.borrow_mut();
        match pieces.last_mut().filter(|last| !last.0 && !is_message) {
            Some(last) => last.1 += text,
            None => pieces.push((is_message, text.into())),
        }
    }
}

impl Output for Captured {
    fn print(&mut self, text: &str) {
        self.add(false, text);
    }

    fn warn(&mut self, text: &str) {
        self.add(true, text);
    }
}

impl Files for Captured {
    fn read(&mut self, path: &Path) -> Result<String, FileError> {
        Nothing.read(path)
    }

    fn write(&mut self, path: &Path, text: &str, _: MayReplace<'_>) -> Result<bool, FileError> {
        self.files.borrow_mut().push((path.display().to_string(), text.into()));
        Ok(false)
    }
}

pub struct Prompt {
    driver: Driver<'static>,
    entries: Entries,
    captured: Captured,
    /// The program that the session started from.
    program: Option<String>,
}

impl Prompt {
    /// A worker makes one, which lives as long as it does.
    pub fn new() -> Self {
        let captured = Captured::default();
        let [files, output] = [(); 2].map(|()| Box::leak(Box::new(captured.clone())));
        let driver = Driver::new(Box::leak(Box::default()), files, Console::plain(output));
        Self { driver, entries: Entries::default(), captured, program: None }
    }

    pub fn line(&mut self, program: String, past: &[String], line: &str, width: usize) -> Value {
        let driver = &mut self.driver;
        if self.program.as_ref() != Some(&program) {
            // The definitions of past lines are made again, quietly, on top of the new program.
            let is_evaluating = self.program.is_none() || driver.settings.eval;
            (*driver.engine, self.entries) = (Engine::default(), Entries::default());
            driver.forget_queries();
            (driver.commands, driver.settings.eval) = (Commands::Batch, false);
            driver.run_text(super::NAME, self.program.insert(program).clone(), Layout::File);
            past.iter().for_each(|entry| driver.run_text("<input>", entry.clone(), Layout::File));
            (driver.commands, driver.settings.eval) = (Commands::All, is_evaluating);
            self.captured.take();
        }
        (driver.console.style.width, driver.console.error_style.width) = (Some(width), Some(width));
        let entry = self.entries.add(driver, line).then(|| self.entries.text().to_owned());
        entry.iter().for_each(|_| self.entries.run(driver));
        let mut answer = self.captured.take();
        (answer["entry"], answer["prompt"]) = (json!(entry), json!(self.entries.prompt(driver)));
        driver.has_quit = false;
        answer
    }
}
