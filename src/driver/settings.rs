//! What `:set` shows and changes.

use super::argument::Argument;
use super::host::Refused;
use super::state::{Driver, Warnings};
use crate::syntax::diagnostic::quote;
use crate::syntax::names::nearest;
use crate::trace::recording::Detail;

pub struct Setting {
    pub name: &'static str,
    /// The words that it takes; none if it takes a number.
    pub choices: &'static [&'static str],
    meaning: &'static str,
    get: fn(&Driver<'_>) -> String,
    set: fn(&mut Driver<'_>, &str) -> Option<()>,
}

const SWITCH: &[&str] = &["on", "off"];

pub const SETTINGS: [Setting; 13] = [
    Setting {
        name: "eval",
        choices: SWITCH,
        meaning: "print each statement's value too",
        get: |driver| switch(driver.settings.eval),
        set: |driver, value| flag(value).map(|on| driver.settings.eval = on),
    },
    Setting {
        name: "steps",
        choices: &[],
        meaning: "the step budget of one evaluation",
        get: |driver| driver.settings.budget.steps.to_string(),
        set: |driver, value| value.parse().ok().map(|steps| driver.settings.budget.steps = steps),
    },
    Setting {
        name: "depth",
        choices: &[],
        meaning: "how many records deep a value is printed",
        get: |driver| driver.settings.budget.depth.to_string(),
        set: |driver, value| value.parse().ok().map(|depth| driver.settings.budget.depth = depth),
    },
    Setting {
        name: "trace",
        choices: SWITCH,
        meaning: "trace every statement",
        get: |driver| switch(driver.settings.trace),
        set: |driver, value| flag(value).map(|on| driver.settings.trace = on),
    },
    Setting {
        name: "detail",
        choices: &["figure", "normal", "full"],
        meaning: "how much a trace shows: figure, normal or full",
        get: |driver| format!("{:?}", driver.settings.view.detail).to_lowercase(),
        set: |driver, value| Detail::named(value).map(|detail| driver.settings.view.detail = detail),
    },
    Setting {
        name: "fold",
        choices: &[],
        meaning: "the lines at which a trace folds; 0 for never",
        get: |driver| driver.settings.view.fold.to_string(),
        set: |driver, value| value.parse().ok().map(|fold| driver.settings.view.fold = fold),
    },
    Setting {
        name: "names",
        choices: SWITCH,
        meaning: "print types with declared names",
        get: |driver| switch(driver.settings.names),
        set: |driver, value| flag(value).map(|on| driver.settings.names = on),
    },
    Setting {
        name: "short",
        choices: SWITCH,
        meaning: "list a long type by a short instance of it",
        get: |driver| switch(driver.settings.short),
        set: |driver, value| flag(value).map(|on| driver.settings.short = on),
    },
    Setting {
        name: "warnings",
        choices: &["on", "off", "deny"],
        meaning: "show warnings; `deny` makes them errors",
        get: |driver| format!("{:?}", driver.settings.warnings).to_lowercase(),
        set: |driver, value| {
            let switched = flag(value).map(|on| if on { Warnings::On } else { Warnings::Off });
            switched
                .or((value == "deny").then_some(Warnings::Deny))
                .map(|choice| driver.settings.warnings = choice)
        },
    },
    Setting {
        name: "hints",
        choices: SWITCH,
        meaning: "show the type while you type (needs colour)",
        get: |driver| switch(driver.settings.hints),
        set: |driver, value| flag(value).map(|on| driver.settings.hints = on),
    },
    Setting {
        name: "pager",
        choices: SWITCH,
        meaning: "show a tall listing through PAGER",
        get: |driver| switch(driver.settings.pager),
        set: |driver, value| flag(value).map(|on| driver.settings.pager = on),
    },
    Setting {
        name: "ascii",
        choices: SWITCH,
        meaning: "print symbols in ASCII",
        get: |driver| switch(driver.console.style.ascii),
        set: |driver, value| {
            flag(value).map(|on| (driver.console.style.ascii, driver.console.error_style.ascii) = (on, on))
        },
    },
    Setting {
        name: "color",
        choices: SWITCH,
        meaning: "use colour",
        get: |driver| switch(driver.console.style.color),
        set: |driver, value| {
            flag(value).map(|on| (driver.console.style.color, driver.console.error_style.color) = (on, on))
        },
    },
];

pub fn flag(word: &str) -> Option<bool> {
    SWITCH.contains(&word).then_some(word == "on")
}

fn switch(on: bool) -> String {
    SWITCH[usize::from(!on)].into()
}

pub fn set(driver: &mut Driver<'_>, argument: Argument) -> Result<(), Refused> {
    let line = |driver: &Driver<'_>, setting: &Setting| {
        format!("{:<8} {:<9} {}\n", setting.name, (setting.get)(driver), setting.meaning)
    };
    let words: Vec<&str> = argument
        .words
        .iter()
        .flat_map(|line| line.split([' ', '\t', '=']))
        .filter(|word| !word.is_empty())
        .collect();
    let Some((&name, value)) = words.split_first() else {
        SETTINGS.iter().for_each(|setting| driver.console.print(&line(driver, setting)));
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
            driver.console.print(&line(driver, setting));
            Ok(())
        }
        [value] => (setting.set)(driver, value)
            .ok_or_else(|| Refused::Message(format!("`{name}` takes {takes}, not {}", quote(value)))),
        _ => Err(Refused::Usage),
    }
}
