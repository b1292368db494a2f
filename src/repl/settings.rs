//! What `:set` shows and changes.

use clap::ValueEnum;

use super::items::Argument;
use super::{Refused, Repl};
use crate::eval::Budget;
use crate::render::listing::View;
use crate::syntax::diagnostic::quote;
use crate::syntax::names::nearest;
use crate::trace::recording::Detail;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub eval: bool,
    pub trace: bool,
    pub hints: bool,
    pub view: View,
    pub budget: Budget,
}

impl Default for Settings {
    fn default() -> Self {
        Self { eval: false, trace: false, hints: true, view: View::default(), budget: Budget::default() }
    }
}

pub struct Setting {
    pub name: &'static str,
    /// The words that it takes; none if it takes a number.
    pub choices: &'static [&'static str],
    meaning: &'static str,
    get: fn(&Repl) -> String,
    set: fn(&mut Repl, &str) -> Option<()>,
}

const SWITCH: &[&str] = &["on", "off"];

pub const SETTINGS: [Setting; 9] = [
    Setting {
        name: "eval",
        choices: SWITCH,
        meaning: "print each statement's value too",
        get: |repl| switch(repl.settings.eval),
        set: |repl, value| flag(value).map(|on| repl.settings.eval = on),
    },
    Setting {
        name: "steps",
        choices: &[],
        meaning: "the step budget of one evaluation",
        get: |repl| repl.settings.budget.steps.to_string(),
        set: |repl, value| value.parse().ok().map(|steps| repl.settings.budget.steps = steps),
    },
    Setting {
        name: "depth",
        choices: &[],
        meaning: "how many records deep a value is printed",
        get: |repl| repl.settings.budget.depth.to_string(),
        set: |repl, value| value.parse().ok().map(|depth| repl.settings.budget.depth = depth),
    },
    Setting {
        name: "trace",
        choices: SWITCH,
        meaning: "trace every statement",
        get: |repl| switch(repl.settings.trace),
        set: |repl, value| flag(value).map(|on| repl.settings.trace = on),
    },
    Setting {
        name: "detail",
        choices: &["figure", "normal", "full"],
        meaning: "how much a trace shows: figure, normal or full",
        get: |repl| format!("{:?}", repl.settings.view.detail).to_lowercase(),
        set: |repl, value| {
            Detail::from_str(value, true).ok().map(|detail| repl.settings.view.detail = detail)
        },
    },
    Setting {
        name: "fold",
        choices: &[],
        meaning: "the lines at which a trace folds; 0 for never",
        get: |repl| repl.settings.view.fold.to_string(),
        set: |repl, value| value.parse().ok().map(|fold| repl.settings.view.fold = fold),
    },
    Setting {
        name: "hints",
        choices: SWITCH,
        meaning: "show the type while you type (needs colour)",
        get: |repl| switch(repl.settings.hints),
        set: |repl, value| flag(value).map(|on| repl.settings.hints = on),
    },
    Setting {
        name: "ascii",
        choices: SWITCH,
        meaning: "print symbols in ASCII",
        get: |repl| switch(repl.console.style.ascii),
        set: |repl, value| {
            flag(value).map(|on| (repl.console.style.ascii, repl.console.error_style.ascii) = (on, on))
        },
    },
    Setting {
        name: "color",
        choices: SWITCH,
        meaning: "use colour",
        get: |repl| switch(repl.console.style.color),
        set: |repl, value| {
            flag(value).map(|on| (repl.console.style.color, repl.console.error_style.color) = (on, on))
        },
    },
];

pub fn flag(word: &str) -> Option<bool> {
    SWITCH.contains(&word).then_some(word == "on")
}

fn switch(on: bool) -> String {
    SWITCH[usize::from(!on)].into()
}

pub fn set(repl: &mut Repl, argument: Argument) -> Result<(), Refused> {
    let line = |repl: &Repl, setting: &Setting| {
        format!("{:<7} {:<9} {}\n", setting.name, (setting.get)(repl), setting.meaning)
    };
    let words: Vec<&str> = argument
        .words
        .iter()
        .flat_map(|line| line.split([' ', '\t', '=']))
        .filter(|word| !word.is_empty())
        .collect();
    let Some((&name, value)) = words.split_first() else {
        SETTINGS.iter().for_each(|setting| repl.console.print(&line(repl, setting)));
        return Ok(());
    };
    let setting = SETTINGS.iter().find(|setting| setting.name == name).ok_or_else(|| {
        let help = nearest(name, SETTINGS.iter().map(|setting| setting.name))
            .map_or("`:set` lists them".into(), |near| format!("did you mean `{near}`?"));
        Refused::Message(format!("no setting {}; {help}", quote(name)))
    })?;
    let takes =
        if setting.choices.is_empty() { "a whole number".into() } else { setting.choices.join(" or ") };
    match value {
        [] => {
            repl.console.print(&line(repl, setting));
            Ok(())
        }
        [value] => (setting.set)(repl, value)
            .ok_or_else(|| Refused::Message(format!("`{name}` takes {takes}, not {}", quote(value)))),
        _ => Err(Refused::Usage),
    }
}
