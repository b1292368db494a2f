//! Tab: commands, their words, paths, names, and a bound record's fields.

use rustyline::completion::{FilenameCompleter, Pair};

use crate::driver::commands::{self, COMMANDS, Takes};
use crate::driver::settings::SETTINGS;
use crate::driver::state::Driver;
use crate::driver::{export, stepper};
use crate::session::prelude;
use crate::syntax::lexer::continues_name;
use crate::syntax::token::KEYWORDS;

/// The solver steps that finding a record's fields may take.
const COMPLETION_STEPS: u64 = 1_000_000;

/// Where the word before the cursor starts, and what it could become.
pub fn complete(
    driver: &mut Driver<'_>,
    line: &str,
    position: usize,
) -> rustyline::Result<(usize, Vec<Pair>)> {
    let before = line[..position].trim_end_matches(continues_name);
    let (start, word) = (before.len(), &line[before.len()..position]);
    let this_line = before.rsplit('\n').next().unwrap_or_default();
    let mut words = this_line.split_whitespace();
    let command = words.next().and_then(|first| commands::find(first.strip_prefix(':')?).ok());
    // The words that are finished; one that touches the cursor's is part of it.
    let given: Vec<&str> = words.filter(|word| *word != "--force").collect();
    let given = &given[..given.len().saturating_sub(usize::from(!this_line.ends_with(' ')))];
    let list = |names: &mut dyn Iterator<Item = &str>| names.map(str::to_owned).collect::<Vec<_>>();

    let mut candidates = match (command.map(|command| (command.name, command.takes)), given) {
        _ if this_line.trim_start() == ":" => list(&mut COMMANDS.iter().map(|command| command.name)),
        _ if driver.stepper.is_some() => list(&mut stepper::WORDS.iter().map(|word| word.names[0])),
        (Some((_, Takes::Path)), _) | (Some(("export", _)), [_]) => {
            return FilenameCompleter::new().complete_path(line, position);
        }
        (Some(("export", _)), []) => export::format_names(),
        (Some(("help", _)), _) => list(&mut COMMANDS.iter().map(|command| command.name)),
        (Some(("set", _)), []) => list(&mut SETTINGS.iter().map(|setting| setting.name)),
        (Some(("set", _)), [name, ..]) => {
            list(&mut SETTINGS.iter().filter(|s| s.name == *name).flat_map(|s| s.choices).copied())
        }
        _ if let Some(record) = before.strip_suffix('.').and_then(|path| fields(driver, path)) => record,
        // With nothing typed, Tab indents.
        _ if word.is_empty() && this_line.trim().is_empty() && before.contains('\n') => vec!["  ".into()],
        _ => {
            let environment = &driver.engine.environment;
            let bound = environment.visible().map(|binding| driver.engine.reader.names.of_name(binding.name));
            list(
                &mut bound
                    .chain(KEYWORDS.iter().copied())
                    .chain(
                        prelude::names()
                            .map(|name| &name[..name.find('.').map_or(name.len(), |dot| dot + 1)]),
                    )
                    .filter(|name| name.starts_with(word)),
            )
        }
    };
    candidates.retain(|candidate| candidate.starts_with(word));
    candidates.sort();
    candidates.dedup();
    Ok((
        start,
        candidates.into_iter().map(|text| Pair { display: text.clone(), replacement: text }).collect(),
    ))
}

/// The fields of the `name.a.b` that `text` ends in, if that is a record.
fn fields(driver: &mut Driver<'_>, text: &str) -> Option<Vec<String>> {
    let path = &text[text.trim_end_matches(|c| continues_name(c) || c == '.').len()..];
    let members: Vec<String> = prelude::names()
        .filter_map(|name| name.strip_prefix(path)?.strip_prefix('.'))
        .map(str::to_owned)
        .collect();
    if !members.is_empty() && driver.engine.find(path).is_none() {
        return Some(members);
    }
    let typed = driver.engine.peek(path, COMPLETION_STEPS)?;
    Some(
        typed
            .bindings
            .first()?
            .1
            .fields()
            .map(|label| driver.engine.reader.names.of_label(label).into())
            .collect(),
    )
}
