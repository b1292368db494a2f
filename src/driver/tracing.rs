//! The commands that show the solver: `:trace`, `:step`, `:bounds`, `:derive` and `:export`.

use super::argument::{Argument, unquoted};
use super::export::{Format, Options, TraceFormat, sliced};
use super::host::{Done, MayReplace, Refused};
use super::questions::local;
use super::settings::flag;
use super::state::Driver;
use super::stepper::{show_bounds, unknown_subject};
use crate::present::short::TypeForm;
use crate::render::listing::listing;
use crate::render::style::Style;
use crate::session::{Query, Typed};
use crate::syntax::diagnostic::Fallible;
use crate::syntax::reader::{Grammar, Layout};
use crate::syntax::term::Statement;
use crate::trace::bounds::variable_name;
use crate::trace::recording::{Detail, Recording};
use crate::types::environment::Origin;

pub const TRACE_FLAGS: [&str; 5] = ["--figure", "--normal", "--full", "--unfolded", ONLY];
pub const EXPORT_FLAGS: [&str; 3] = ["--force", ONLY, WIDTH];
pub const ONLY: &str = "--only";
pub const WIDTH: &str = "--width";

pub fn is_slice_option(before: &[String], word: &str, _: bool) -> bool {
    word == ONLY || before.last().is_some_and(|last| last == ONLY)
}

pub fn is_trace_option(before: &[String], word: &str, ends_line: bool) -> bool {
    (before.is_empty() && ends_line && flag(word).is_some())
        || TRACE_FLAGS.contains(&word)
        || is_slice_option(before, word, ends_line)
}

pub fn is_export_word(before: &[String], word: &str, _: bool) -> bool {
    let is_option = |before: &[String], word: &str| {
        EXPORT_FLAGS.contains(&word) || before.last().is_some_and(|last| last == ONLY || last == WIDTH)
    };
    let given = before.iter().enumerate().filter(|(index, word)| !is_option(&before[..*index], word));
    is_option(before, word) || given.count() < 2
}

/// Takes an option and its value, such as `--only x`, out of some words.
fn take(option: &str, words: &mut Vec<String>) -> Result<Option<String>, Refused> {
    let Some(at) = words.iter().position(|word| word == option) else { return Ok(None) };
    let value = unquoted(words.get(at + 1).ok_or(Refused::Usage)?);
    words.drain(at..at + 2);
    Ok(Some(value))
}

pub fn trace(driver: &mut Driver<'_>, mut argument: Argument) -> Done {
    let (mut view, only) = (driver.settings.view, take(ONLY, &mut argument.words)?);
    for word in &argument.words {
        match (flag(word), word.strip_prefix("--").and_then(Detail::named)) {
            (Some(on), _) => {
                driver.settings.trace = on;
                return Ok(());
            }
            (_, Some(detail)) => view.detail = detail,
            _ => view.fold = 0,
        }
    }
    let query = driver.subject(&mut argument)?;
    let (recording, verdict) = driver.record(query, only.as_deref(), TraceFormat::Text)?;
    driver.console.print(&listing(&recording, view, driver.console.style));
    match &argument.statement {
        Some(statement) => driver.conclude(statement, verdict, driver.settings.eval),
        None => driver.print_results(&verdict?, TypeForm::Principal),
    }
    if driver.is_interactive {
        driver.console.note("`:step` walks through this trace; `:help trace` has the levels of detail");
    }
    Ok(())
}

pub fn step(driver: &mut Driver<'_>, mut argument: Argument) -> Done {
    let (only, query) = (take(ONLY, &mut argument.words)?, driver.subject(&mut argument)?);
    let (recording, verdict) = driver.record(query, only.as_deref(), TraceFormat::Text)?;
    match (&argument.statement, verdict) {
        (Some(statement), Ok(typed)) => driver.engine.commit(statement, &typed),
        (Some(_), Err(_)) => (driver.failed, driver.last_error) = (true, Some(query)),
        (None, _) => {}
    }
    driver.start_stepping(vec![recording]);
    Ok(())
}

/// A binding's name wins over a local's, and that over a variable's ASCII spelling; `'alpha` is always the variable.
pub fn bounds(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let line = argument.words.concat();
    let mut words: Vec<String> = line.split_whitespace().map(String::from).collect();
    let (only, dot) = (take(ONLY, &mut words)?, words.extract_if(.., |word| word == "--dot").next());
    let named = words.first().filter(|_| words.len() <= 2).and_then(|word| driver.engine.find(word));
    let is_variable = |word: &String| variable_name(word).is_some();
    if let Some(binding) = named.filter(|_| words[1..].iter().all(is_variable)) {
        driver.last = Some(Query::of(&driver.engine.environment[binding]));
        words.remove(0);
    } else if let Some(local) = local(driver, &words.join(" "))? {
        return local.bounds(driver);
    } else if !words.iter().all(is_variable) {
        let mut cursor = driver.engine.open(
            "<:bounds>",
            if only.is_some() || dot.is_some() { words.join(" ") } else { line },
            Layout::File,
        )?;
        let statement =
            driver.engine.read(&mut cursor, Grammar::Program).map_err(|unreadable| unreadable.problem)?;
        if statement.bare_name().is_some() {
            return Err(unknown_subject(&words[0]));
        }
        driver.ask(&statement);
        words.clear();
    }
    let Some(query) = driver.last else {
        words.first().map_or(Ok(()), |word| Err(unknown_subject(word)))?;
        driver.console.say("no variables: there has been no query yet");
        return Ok(());
    };
    let (recording, _) = driver.record(
        query,
        only.as_deref(),
        if dot.is_some() { TraceFormat::Dot } else { TraceFormat::Text },
    )?;
    let words: Vec<&str> = words.iter().chain(&dot).map(String::as_str).collect();
    driver.console.print(&show_bounds(&recording, usize::MAX, &words, driver.console.style)?);
    if recording.truncated {
        driver.console.note(&format!(
            "these are the bounds after step {}, where recording stopped",
            recording.steps.len()
        ));
    }
    Ok(())
}

pub fn derive(driver: &mut Driver<'_>, mut argument: Argument) -> Done {
    let query = driver.subject(&mut argument)?;
    Ok(driver.print_derivation(query)?)
}

pub fn export(driver: &mut Driver<'_>, mut argument: Argument) -> Done {
    let (only, width) = (take(ONLY, &mut argument.words)?, take(WIDTH, &mut argument.words)?);
    let is_forced = argument.words.extract_if(.., |word| word == "--force").count() > 0;
    let [format, path] = &argument.words[..] else { return Err(Refused::Usage) };
    let (format, path) = (Format::named(format)?, driver.path(path));
    let options = Options {
        only: only.as_deref(),
        view: driver.settings.view,
        width: width.as_deref().map(str::parse).transpose()?,
        style: Style { ascii: driver.console.style.ascii, ..Style::default() },
    };
    let query = driver.subject(&mut argument)?;
    let text = format.write(driver.engine, query, options)?;
    let is_ours = |old: &str| old == text || format.is_ours(old) || driver.exported.contains(&checksum(old));
    let may_replace: MayReplace<'_> = if is_forced { None } else { Some(&is_ours) };
    driver.files.write(&path, &text, may_replace)?;
    driver.exported.push(checksum(&text));
    driver.console.note(&format!("wrote {}", path.display()));
    Ok(())
}

fn checksum(text: &str) -> u64 {
    std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, text)
}

impl Driver<'_> {
    /// The statement given to a command, which becomes the last query; or else the last query. A bare name stands
    /// for its definition.
    fn subject(&mut self, argument: &mut Argument) -> Result<Query, Refused> {
        let (environment, reader) = (&self.engine.environment, &self.engine.reader);
        let name = argument
            .statement
            .as_ref()
            .filter(|statement| !reader.text(statement.place()).starts_with('('))
            .and_then(Statement::bare_name);
        let binding =
            name.and_then(|name| environment.find(name, environment.now())).map(|id| &environment[id]);
        if let Some(binding) = binding.filter(|binding| matches!(binding.origin, Origin::Let | Origin::Term))
        {
            (self.last, argument.statement) = (Some(Query::of(binding)), None);
        }
        let query = argument.statement.as_ref().map(|statement| self.ask(statement)).or(self.last);
        query.ok_or_else(|| Refused::Message("there has been no query yet; give the command a term".into()))
    }

    fn record(
        &mut self,
        query: Query,
        only: Option<&str>,
        format: TraceFormat,
    ) -> Result<(Recording, Fallible<Typed>), Refused> {
        let (recording, verdict) = self.engine.trace(query)?;
        Ok((sliced(vec![recording], only, format)?.pop().unwrap_or_default(), verdict))
    }

    /// The names of the last query's variables.
    pub fn variables(&mut self) -> Vec<String> {
        let recording = self.last.and_then(|query| self.engine.trace(query).ok());
        recording
            .into_iter()
            .flat_map(|(recording, _)| recording.variables)
            .map(|variable| variable.name)
            .collect()
    }
}
