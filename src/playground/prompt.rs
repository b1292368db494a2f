//! The playground's prompt. It starts from the program in the editor, and what it writes to a file becomes a
//! download.
//!
//! Each answer has a `session`: the source of the definitions that have been made at the prompt, as `:save` would
//! write it. The page sends that back with the next line. When the program has changed, or the page has stopped
//! the worker, the prompt starts again from the program and the session.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use serde_json::{Value, json};

use crate::driver::console::Console;
use crate::driver::entry::Entries;
use crate::driver::host::{FileError, Files, MayReplace, Nothing, Output};
use crate::driver::state::{Commands, Driver, Results};
use crate::session::Engine;
use crate::syntax::diagnostic::{listed, quote};
use crate::syntax::reader::Layout;
use crate::types::environment::{Moment, Origin};

/// All that has been printed, and the name and the text of each file that has been written. The driver keeps its
/// output for as long as it lives, so the prompt reads both through a clone.
#[derive(Clone, Default)]
struct Captured {
    printed: Rc<RefCell<String>>,
    files: Rc<RefCell<Vec<(String, String)>>>,
}

impl Output for Captured {
    fn print(&mut self, text: &str) {
        self.printed.borrow_mut().push_str(text);
    }

    fn warn(&mut self, text: &str) {
        self.print(text);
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
    /// The session that was run on top of it. A definition that failed stays here, since it may fit the next program.
    earlier: String,
    /// When that ended.
    resumed: Moment,
}

impl Prompt {
    /// A worker makes one, which lives as long as it does.
    pub fn new() -> Self {
        let captured = Captured::default();
        let [files, output] = [(); 2].map(|()| Box::leak(Box::new(captured.clone())));
        let mut driver = Driver::new(Box::leak(Box::default()), files, Console::plain(output));
        (driver.settings.eval, driver.console.style.color, driver.console.error_style.color) =
            (true, true, true);
        Self {
            driver,
            entries: Entries::default(),
            captured,
            program: None,
            earlier: String::new(),
            resumed: Moment::START,
        }
    }

    /// Takes a line, or several that were pasted together, as the terminal does.
    pub fn line(&mut self, program: String, session: String, line: &str, columns: usize) -> Value {
        let console = &mut self.driver.console;
        (console.style.width, console.error_style.width) = (Some(columns), Some(columns));
        // An entry that is half typed, or a walk through a trace, ends with the program that it began with.
        let is_busy = self.entries.is_waiting() || self.driver.stepper.is_some();
        if !is_busy && self.program.as_ref() != Some(&program) {
            self.restart(program, session);
        }
        let start = self.driver.engine.start();
        if self.entries.add(&mut self.driver, line) {
            self.entries.run(&mut self.driver);
        }
        self.driver.has_quit = false;
        let engine = &self.driver.engine;
        if engine.start() != start {
            // `:reset` has taken the program's definitions too. The next line brings them back.
            (self.program, self.earlier, self.resumed) = (None, String::new(), engine.start());
        }
        let session = self.earlier.clone() + &engine.statements_since(self.resumed, false);
        json!({
            "text": self.captured.printed.take(),
            "files": self.captured.files.take(),
            "prompt": self.entries.prompt(&self.driver),
            "session": session,
        })
    }

    fn restart(&mut self, program: String, session: String) {
        let (mut files, mut silence) = (Nothing, Nothing);
        *self.driver.engine = Engine::default();
        self.driver.forget_queries();
        self.entries.drop_pending();

        let mut quiet = Driver::new(self.driver.engine, &mut files, Console::plain(&mut silence));
        quiet.commands = Commands::Batch;
        quiet.run_text(super::NAME, self.program.insert(program).clone(), Layout::File);
        let start = quiet.engine.environment.now();
        quiet.results = Results::Verdicts(Vec::new());
        quiet.run_text("<earlier input>", session.clone(), Layout::File);
        (self.earlier, self.resumed) = (session, quiet.engine.environment.now());
        let verdicts = quiet.take_verdicts();

        let Engine { environment, reader, .. } = &*self.driver.engine;
        let hiding = environment.visible().filter(|binding| {
            binding.origin == Origin::Let && binding.moment >= start && environment.binds(binding.name, start)
        });
        let hiding: Vec<String> = hiding.map(|binding| quote(reader.names.of_name(binding.name))).collect();
        if !hiding.is_empty() {
            let names = listed(&hiding, "and");
            self.driver.console.note(&format!("what you defined here still hides the program's own {names}"));
        }
        for problem in verdicts.into_iter().filter_map(|verdict| verdict.result.err()) {
            let (source, why) = (&self.driver.engine.reader.sources[problem.place.source], &problem.message);
            let line = quote(source.slice(source.line_span(source.line_of(problem.place.span.start))).trim());
            self.driver.console.note(&format!(
                "your earlier {line} no longer fits the program, and is left out for now: {why}"
            ));
        }
    }
}
