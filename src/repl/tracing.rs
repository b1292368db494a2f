//! The commands that show the solver: `:trace`, `:step`, `:bounds`, `:derive` and `:export`.

use clap::ValueEnum;

use super::export::{DERIVATION, TraceFormat, document, format_names};
use super::files::{typed_path, write_atomically};
use super::items::Argument;
use super::settings::flag;
use super::{Refused, Repl};
use crate::render::listing::{View, listing};
use crate::render::style::Style;
use crate::render::{bounds, derivation, dot, latex};
use crate::session::{Query, Typed};
use crate::syntax::diagnostic::{Fallible, listed, quote};
use crate::trace::bounds::{bounds_after, variable_name};
use crate::trace::recording::{Detail, Recording};

type Done = Result<(), Refused>;

pub fn is_trace_option(before: &[String], word: &str, ends_line: bool) -> bool {
    let is_switch = before.is_empty() && ends_line && flag(word).is_some();
    is_switch || word == "--unfolded" || detail_option(word).is_some()
}

fn detail_option(word: &str) -> Option<Detail> {
    Detail::from_str(word.strip_prefix("--")?, false).ok()
}

pub fn trace(repl: &mut Repl, argument: Argument) -> Done {
    let mut view = repl.settings.view;
    for word in &argument.words {
        match (flag(word), detail_option(word)) {
            (Some(on), _) => {
                repl.settings.trace = on;
                return Ok(());
            }
            (_, Some(detail)) => view.detail = detail,
            _ => view.fold = 0,
        }
    }
    let query = repl.subject(&argument)?;
    let verdict = repl.print_trace(query, view);
    match &argument.statement {
        Some(statement) => repl.conclude(statement, verdict, repl.settings.eval),
        None => repl.print_results(&verdict?, &[]),
    }
    if repl.is_interactive {
        repl.console.note("`:step` walks through this trace; `:help trace` has the levels of detail");
    }
    Ok(())
}

pub fn step(repl: &mut Repl, argument: Argument) -> Done {
    let query = repl.subject(&argument)?;
    let (recording, verdict) = repl.engine.trace(query)?;
    match (&argument.statement, verdict) {
        (Some(statement), Ok(typed)) => repl.engine.commit(statement, &typed),
        (Some(_), Err(_)) => (repl.failed, repl.last_error) = (true, Some(query)),
        (None, _) => {}
    }
    repl.start_stepping(vec![recording]);
    Ok(())
}

/// A binding's name wins over a variable's ASCII spelling; `'alpha` is always the variable.
pub fn bounds(repl: &mut Repl, argument: Argument) -> Done {
    let mut words: Vec<&str> = argument.words.iter().flat_map(|line| line.split_whitespace()).collect();
    let named = words
        .iter()
        .position(|&word| word != "--dot")
        .and_then(|index| Some((index, repl.engine.find(words[index])?)));
    let query = match named {
        Some((index, binding)) => {
            words.remove(index);
            Query::of(&repl.engine.environment[binding])
        }
        None if repl.last.is_none() && words.iter().all(|&word| word == "--dot") => {
            repl.say("no variables: there has been no query yet");
            return Ok(());
        }
        None => repl
            .last
            .ok_or_else(|| unknown_subject(words.iter().find(|&&word| word != "--dot").unwrap_or(&"")))?,
    };
    let (recording, _) = repl.engine.trace(query)?;
    repl.console.print(&show_bounds(&recording, recording.steps.len(), &words, repl.console.style)?);
    if recording.truncated {
        repl.console.note(&format!(
            "these are the bounds after step {}, where recording stopped",
            recording.steps.len()
        ));
    }
    Ok(())
}

/// The answer to `:bounds WORDS` once `steps` steps of a recording are done.
pub fn show_bounds(
    recording: &Recording,
    steps: usize,
    words: &[&str],
    style: Style,
) -> Result<String, Refused> {
    let variables = bounds_after(recording, steps);
    match words {
        [] => Ok(bounds::table(&variables, style)),
        ["--dot"] => Ok(dot::dot(&variables, style)),
        [word] => {
            let entry = variable_name(word)
                .and_then(|name| variables.iter().find(|entry| entry.variable.name == name));
            Ok(bounds::history(entry.ok_or_else(|| unknown_subject(word))?, recording, style))
        }
        _ => Err(Refused::Usage),
    }
}

fn unknown_subject(word: &str) -> Refused {
    Refused::Message(format!(
        "{} is neither a binding nor a variable here; `:env` and `:bounds` list those",
        quote(word)
    ))
}

pub fn derive(repl: &mut Repl, argument: Argument) -> Done {
    let query = repl.subject(&argument)?;
    Ok(repl.print_derivation(query)?)
}

pub fn is_export_word(before: &[String], word: &str, _: bool) -> bool {
    word == "--force" || before.iter().filter(|word| *word != "--force").count() < 2
}

pub fn export(repl: &mut Repl, argument: Argument) -> Done {
    let words: Vec<&String> = argument.words.iter().filter(|word| *word != "--force").collect();
    let [format, path] = words[..] else { return Err(Refused::Usage) };
    let format = match TraceFormat::from_str(format, true) {
        Ok(format) => Some(format),
        Err(_) if format == DERIVATION => None,
        Err(_) => {
            return Err(Refused::Message(format!(
                "no format {}; there are {}",
                quote(format),
                listed(&format_names(), "and")
            )));
        }
    };
    let (query, path) = (repl.subject(&argument)?, typed_path(path));
    let style = Style { ascii: repl.console.style.ascii, ..Style::default() };
    let (text, header) = match format {
        Some(format) => {
            (document(&[repl.engine.trace(query)?.0], format, repl.settings.view, style), format.header())
        }
        None => (latex::derivations(&[repl.engine.derive(query)?]), latex::HEADER),
    };
    write_atomically(&path, &text, |old| old.starts_with(header), words.len() < argument.words.len())?;
    repl.console.note(&format!("wrote {}", path.display()));
    Ok(())
}

impl Repl {
    /// The statement given to a command, which becomes the last query; or else the last query.
    fn subject(&mut self, argument: &Argument) -> Result<Query, Refused> {
        let query = argument.statement.as_ref().map(|statement| self.ask(statement)).or(self.last);
        query.ok_or_else(|| Refused::Message("there has been no query yet; give the command a term".into()))
    }

    pub(super) fn print_trace(&mut self, query: Query, view: View) -> Fallible<Typed> {
        let (recording, verdict) = self.engine.trace(query)?;
        self.console.print(&listing(&recording, view, self.console.style));
        verdict
    }

    pub(super) fn print_derivation(&mut self, query: Query) -> Fallible<()> {
        let tree = self.engine.derive(query)?;
        self.console.print(&derivation::derivation(&tree, self.settings.view.fold, self.console.style));
        Ok(())
    }
}
