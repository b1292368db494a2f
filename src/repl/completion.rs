//! Tab: commands, their words, paths, names, and a bound record's fields.

use rustyline::completion::{FilenameCompleter, Pair};

use crate::driver::commands::{self, COMMANDS, Takes};
use crate::driver::settings::SETTINGS;
use crate::driver::state::Driver;
use crate::driver::tracing::{EXPORT_FLAGS, ONLY, TRACE_FLAGS, WIDTH};
use crate::driver::{export, stepper, topics};
use crate::render::style::Style;
use crate::session::completion::before_dot;
use crate::syntax::lexer::continues_name;

/// Where the word before the cursor starts, and what it could become.
pub fn complete(
    driver: &mut Driver<'_>,
    line: &str,
    position: usize,
) -> rustyline::Result<(usize, Vec<Pair>)> {
    let before = line[..position].trim_end_matches(continues_name);
    let flag = before
        .strip_suffix('-')
        .map(|rest| rest.trim_end_matches('-'))
        .filter(|rest| line.starts_with(':') && rest.ends_with(' '));
    let before = flag.unwrap_or(before);
    let (start, word) = (before.len(), &line[before.len()..position]);
    let this_line = before.rsplit('\n').next().unwrap_or_default();
    let mut words = this_line.split_whitespace();
    let command = words.next().and_then(|first| commands::find(first.strip_prefix(':')?).ok());
    // The words that are finished; one that touches the cursor's is part of it.
    let given: Vec<&str> = words.filter(|word| *word != "--force").collect();
    let given = &given[..given.len().saturating_sub(usize::from(!this_line.ends_with(' ')))];
    // An option that has its value no longer counts.
    let is_settled = |index: usize| [ONLY, WIDTH].contains(&given[index]) && index + 1 < given.len();
    let counted =
        (0..given.len()).filter(|&index| !is_settled(index) && !index.checked_sub(1).is_some_and(is_settled));
    let given = &counted.map(|index| given[index]).collect::<Vec<_>>()[..];
    let list = |names: &mut dyn Iterator<Item = &str>| names.map(str::to_owned).collect::<Vec<_>>();

    let mut candidates = match (command.map(|command| (command.name, command.takes)), given) {
        _ if this_line.trim_start() == ":" => list(&mut COMMANDS.iter().map(|command| command.name)),
        (Some(("help", _)), _) => {
            // A topic may have several words, of which some have been typed already.
            let typed = this_line.trim_start().split_once(' ').map_or("", |split| split.1);
            let topics = COMMANDS.iter().map(|command| command.name).chain(topics::names());
            list(&mut topics.filter_map(|topic| topic.strip_prefix(typed.trim_start_matches([' ', ':']))))
        }
        _ if driver.stepper.is_some() => list(&mut stepper::WORDS.iter().map(|word| word.names[0])),
        (Some((name, _)), _) if flag.is_some() => list(
            &mut match name {
                "trace" => &TRACE_FLAGS[..],
                "step" => &[ONLY],
                "bounds" => &["--dot", ONLY],
                "export" => &EXPORT_FLAGS,
                "save" => &["--force"],
                _ => &[],
            }
            .iter()
            .copied(),
        ),
        (Some(("bounds", _)), []) | (Some(_), [.., ONLY])
            if !is_binding(driver, word)
                && let variables = driver.variables()
                && !variables.is_empty() =>
        {
            let ascii = Style { ascii: word.is_ascii() && !word.is_empty(), ..driver.console.style };
            variables
                .iter()
                .map(|name| ascii.spell_solver(name).trim_start_matches('\'').to_owned())
                .collect()
        }
        (Some((_, Takes::Path)), _) | (Some(("export", _)), [_]) => {
            return FilenameCompleter::new().complete_path(line, position);
        }
        (Some(("export", _)), []) => list(&mut export::Format::all().map(|format| format.1)),
        (Some(("tour", _)), _) => vec!["answer".into()],
        (Some(("set", _)), []) => list(&mut SETTINGS.iter().map(|setting| setting.name)),
        (Some(("set", _)), [name, ..]) => {
            list(&mut SETTINGS.iter().filter(|s| s.name == *name).flat_map(|s| s.choices).copied())
        }
        _ if let Some(record) = before_dot(before).and_then(|path| driver.engine.members(path)) => record,
        // With nothing typed, Tab indents.
        _ if word.is_empty() && this_line.trim().is_empty() => vec!["  ".into()],
        _ => driver
            .engine
            .names_from(word, driver.engine.environment.now())
            .into_iter()
            .map(|(name, _)| name)
            .collect(),
    };
    candidates.retain(|candidate| candidate.starts_with(word));
    candidates.sort();
    candidates.dedup();
    Ok((
        start,
        candidates.into_iter().map(|text| Pair { display: text.clone(), replacement: text }).collect(),
    ))
}

fn is_binding(driver: &Driver<'_>, word: &str) -> bool {
    let names = &driver.engine.reader.names;
    !word.is_empty()
        && driver.engine.environment.visible().any(|binding| names.of_name(binding.name).starts_with(word))
}
