//! The commands about types, the environment and files.

use super::commands::{self, COMMANDS};
use super::files::{typed_path, write_atomically};
use super::items::Argument;
use super::{Refused, Repl};
use crate::render::report;
use crate::render::style::Tone;
use crate::render::wrap::wrap_words;
use crate::session::{Typed, is_as_saved};
use crate::types::environment::Origin;

type Done = Result<(), Refused>;

pub fn type_of(repl: &mut Repl, argument: Argument) -> Done {
    let typed = repl.infer(&argument.statement.ok_or(Refused::Usage)?)?;
    repl.print_results(&typed, &[]);
    Ok(())
}

pub fn eval(repl: &mut Repl, argument: Argument) -> Done {
    let statement = argument.statement.ok_or(Refused::Usage)?;
    let verdict = repl.infer(&statement);
    repl.conclude(&statement, verdict, true);
    Ok(())
}

pub fn raw(repl: &mut Repl, argument: Argument) -> Done {
    let statement = argument.statement.ok_or(Refused::Usage)?;
    repl.ask(&statement);
    let typed = repl.engine.raw(&statement)?;
    repl.print_results(&typed, &[]);
    Ok(())
}

pub fn compare(repl: &mut Repl, argument: &Argument, both_ways: bool) -> Done {
    let verdict = repl.engine.compare(argument.comparison.as_ref().ok_or(Refused::Usage)?, both_ways)?;
    let answer = verdict.map_or_else(|reason| format!("no: {reason}"), |()| "yes".into());
    repl.say(&answer);
    Ok(())
}

pub fn assume(repl: &mut Repl, argument: Argument) -> Done {
    repl.statement(Ok(argument.statement.ok_or(Refused::Usage)?));
    Ok(())
}

pub fn why(repl: &mut Repl, _: Argument) -> Done {
    let Some(explanation) = repl.last_error.map(|query| repl.engine.why(query)).transpose()?.flatten() else {
        repl.say("there has been no type error to explain");
        return Ok(());
    };
    let marks = if explanation.path.is_empty() { &explanation.problem.marks } else { &explanation.path };
    repl.say(&explanation.problem.message);
    repl.console.print(&report::path(marks, &repl.engine.reader.sources, repl.console.style));
    Ok(())
}

pub fn env(repl: &mut Repl, _: Argument) -> Done {
    let environment = &repl.engine.environment;
    let own = environment.visible().filter(|binding| matches!(binding.origin, Origin::Let | Origin::Assumed));
    let typed = Typed {
        bindings: own.map(|binding| (Some(binding.name), binding.scheme.clone())).collect(),
        tainted: false,
    };
    if typed.bindings.is_empty() && repl.is_interactive {
        repl.console.note("no bindings yet; built in are not, succ, add, choose and extend");
    }
    repl.print_results(&typed, &[]);
    Ok(())
}

/// Inside a file, a path is relative to that file.
pub fn load(repl: &mut Repl, argument: Argument) -> Done {
    let path = typed_path(argument.words.first().ok_or(Refused::Usage)?);
    let folder = repl.reading.last().and_then(|file| file.parent());
    repl.load(&[folder.map_or(path.clone(), |folder| folder.join(&path))])
}

pub fn reload(repl: &mut Repl, _: Argument) -> Done {
    if repl.loaded.is_empty() {
        return Err(Refused::Message("no file has been loaded yet; use `:load FILE`".into()));
    }
    repl.load(&repl.loaded.clone())
}

pub fn save(repl: &mut Repl, argument: Argument) -> Done {
    let line = argument.words.first().filter(|line| *line != "--force").ok_or(Refused::Usage)?;
    let forced = line.strip_prefix("--force ").or(line.strip_suffix(" --force"));
    let path = typed_path(forced.unwrap_or(line).trim());
    let replaces = path.exists();
    write_atomically(&path, &repl.engine.to_source(), is_as_saved, forced.is_some())?;
    repl.console.note(&format!(
        "saved the session to {}{}",
        path.display(),
        if replaces { ", replacing it" } else { "" }
    ));
    Ok(())
}

pub fn reset(repl: &mut Repl, _: Argument) -> Done {
    repl.engine.reset();
    (repl.last, repl.last_error) = (None, None);
    Ok(())
}

pub fn help(repl: &mut Repl, argument: Argument) -> Done {
    let style = repl.console.style;
    let Some(topic) = argument.words.first() else {
        repl.console.print(
            "Type a term to see its type, or `let name = term` to bind it.\nThe last term is `it`.\n\n",
        );
        for command in &COMMANDS {
            repl.console.print(&format!(
                "  {} {}\n",
                style.paint(Tone::Action, &format!("{:<27}", command.usage())),
                command.summary
            ));
        }
        repl.console
            .print("\n`:help COMMAND` gives an example. A blank line gives up on unfinished input.\n");
        return Ok(());
    };
    let command = commands::find(topic.trim_start_matches(':'))
        .map_err(|(message, help)| Refused::Message(format!("{message}; {help}")))?;
    let text =
        format!("{}{}. {}", command.summary[..1].to_uppercase(), &command.summary[1..], command.details);
    let lines =
        wrap_words(&style.spell(text.trim_end()), style.width.unwrap_or(80).clamp(30, 80) - 2).join("\n  ");
    repl.console.print(&format!(
        "{}\n  {lines}\nExample:\n  {}\n",
        style.paint(Tone::Action, &command.usage()),
        command.example
    ));
    Ok(())
}

pub fn quit(repl: &mut Repl, _: Argument) -> Done {
    repl.has_quit = true;
    Ok(())
}

impl Repl {
    /// Prints one sentence as a command's answer.
    pub(super) fn say(&mut self, sentence: &str) {
        self.console.print(&format!("{}\n", self.console.style.spell(sentence)));
    }
}
