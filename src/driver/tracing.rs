//! The commands that show the solver: `:trace`, `:step`, `:bounds`, `:derive` and `:export`.

use super::argument::Argument;
use super::export::{DERIVATION, TraceFormat, document, format_names};
use super::host::{Done, MayReplace, Refused};
use super::settings::flag;
use super::state::Driver;
use super::stepper::{show_bounds, unknown_subject};
use crate::render::latex;
use crate::render::style::Style;
use crate::session::Query;
use crate::syntax::diagnostic::{listed, quote};
use crate::trace::recording::Detail;

pub fn is_trace_option(before: &[String], word: &str, ends_line: bool) -> bool {
    let is_switch = before.is_empty() && ends_line && flag(word).is_some();
    is_switch || word == "--unfolded" || detail_option(word).is_some()
}

fn detail_option(word: &str) -> Option<Detail> {
    Detail::named(word.strip_prefix("--")?)
}

pub fn trace(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let mut view = driver.settings.view;
    for word in &argument.words {
        match (flag(word), detail_option(word)) {
            (Some(on), _) => {
                driver.settings.trace = on;
                return Ok(());
            }
            (_, Some(detail)) => view.detail = detail,
            _ => view.fold = 0,
        }
    }
    let query = driver.subject(&argument)?;
    let verdict = driver.print_trace(query, view);
    match &argument.statement {
        Some(statement) => driver.conclude(statement, verdict, driver.settings.eval),
        None => driver.print_results(&verdict?),
    }
    if driver.is_interactive {
        driver.console.note("`:step` walks through this trace; `:help trace` has the levels of detail");
    }
    Ok(())
}

pub fn step(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let query = driver.subject(&argument)?;
    let (recording, verdict) = driver.engine.trace(query)?;
    match (&argument.statement, verdict) {
        (Some(statement), Ok(typed)) => driver.engine.commit(statement, &typed),
        (Some(_), Err(_)) => (driver.failed, driver.last_error) = (true, Some(query)),
        (None, _) => {}
    }
    driver.start_stepping(vec![recording]);
    Ok(())
}

/// A binding's name wins over a variable's ASCII spelling; `'alpha` is always the variable.
pub fn bounds(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let mut words: Vec<&str> = argument.words.iter().flat_map(|line| line.split_whitespace()).collect();
    let named = words
        .iter()
        .position(|&word| word != "--dot")
        .and_then(|index| Some((index, driver.engine.find(words[index])?)));
    let query = match named {
        Some((index, binding)) => {
            words.remove(index);
            Query::of(&driver.engine.environment[binding])
        }
        None if driver.last.is_none() && words.iter().all(|&word| word == "--dot") => {
            driver.console.say("no variables: there has been no query yet");
            return Ok(());
        }
        None => driver
            .last
            .ok_or_else(|| unknown_subject(words.iter().find(|&&word| word != "--dot").unwrap_or(&"")))?,
    };
    let (recording, _) = driver.engine.trace(query)?;
    driver.console.print(&show_bounds(&recording, recording.steps.len(), &words, driver.console.style)?);
    if recording.truncated {
        driver.console.note(&format!(
            "these are the bounds after step {}, where recording stopped",
            recording.steps.len()
        ));
    }
    Ok(())
}

pub fn derive(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let query = driver.subject(&argument)?;
    Ok(driver.print_derivation(query)?)
}

pub fn is_export_word(before: &[String], word: &str, _: bool) -> bool {
    word == "--force" || before.iter().filter(|word| *word != "--force").count() < 2
}

pub fn export(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let words: Vec<&String> = argument.words.iter().filter(|word| *word != "--force").collect();
    let [format, path] = words[..] else { return Err(Refused::Usage) };
    let format = match TraceFormat::named(format) {
        Some(format) => Some(format),
        None if format == DERIVATION => None,
        None => {
            return Err(Refused::Message(format!(
                "no format {}; there are {}",
                quote(format),
                listed(&format_names(), "and")
            )));
        }
    };
    let (query, path) = (driver.subject(&argument)?, driver.path(path));
    let style = Style { ascii: driver.console.style.ascii, ..Style::default() };
    let (text, header) = match format {
        Some(format) => {
            (document(&[driver.engine.trace(query)?.0], format, driver.settings.view, style), format.header())
        }
        None => (latex::derivations(&[driver.engine.derive(query)?]), latex::HEADER),
    };
    let is_ours = |old: &str| old.starts_with(header);
    let may_replace: MayReplace<'_> = if words.len() < argument.words.len() { None } else { Some(&is_ours) };
    driver.files.write(&path, &text, may_replace)?;
    driver.console.note(&format!("wrote {}", path.display()));
    Ok(())
}

impl Driver<'_> {
    /// The statement given to a command, which becomes the last query; or else the last query.
    fn subject(&mut self, argument: &Argument) -> Result<Query, Refused> {
        let query = argument.statement.as_ref().map(|statement| self.ask(statement)).or(self.last);
        query.ok_or_else(|| Refused::Message("there has been no query yet; give the command a term".into()))
    }
}
