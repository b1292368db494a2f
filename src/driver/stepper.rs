//! Walks a recording with gdb's words. It only reads the recording, so going back is as easy as going on.

use super::export::{TraceFormat, sliced, verdict};
use super::host::Refused;
use crate::render::excerpt::underlined;
use crate::render::listing::{Line, draw, fold, footer};
use crate::render::style::{Style, Tone};
use crate::render::wrap::wrap_words;
use crate::render::{bounds, dot};
use crate::syntax::diagnostic::quote;
use crate::syntax::names::nearest;
use crate::trace::bounds::{bounds_after, variable_name};
use crate::trace::recording::{Around, EventKind, Recording, Step};

pub struct Stepper {
    recordings: Vec<Recording>,
    statement: usize,
    /// What `only` has left of the recording.
    slice: Option<Recording>,
    at: usize,
    breaks: Vec<EventKind>,
    watches: Vec<String>,
    last_search: String,
    last_command: String,
}

type Answer = Result<String, Refused>;

pub struct Word {
    /// The name, then its short forms.
    pub names: &'static [&'static str],
    usage: &'static str,
    meaning: &'static str,
    run: fn(&mut Stepper, &str, Style) -> Answer,
}

const fn word(
    names: &'static [&'static str],
    usage: &'static str,
    meaning: &'static str,
    run: fn(&mut Stepper, &str, Style) -> Answer,
) -> Word {
    Word { names, usage, meaning, run }
}

pub static WORDS: [Word; 17] = [
    word(&["step", "s"], "step [N]", "go to the next step", |stepper, count, style| {
        Ok(stepper.go(stepper.at.saturating_add(number(count, 1)?), style))
    }),
    word(&["next", "n"], "next", "go past this call and all inside it", |stepper, _, style| {
        let depth = stepper.current().map_or(0, |step| step.depth);
        Ok(stepper.run_until(|step| step.depth <= depth, style))
    }),
    word(&["finish", "fin", "f"], "finish", "go to the end of the enclosing call", |stepper, _, style| {
        let depth = stepper.current().map_or(0, |step| step.depth);
        Ok(stepper.run_until(|step| step.depth < depth, style))
    }),
    word(&["continue", "c"], "continue", "go on to a break, a watch or the end", |stepper, _, style| {
        Ok(stepper.run_until(|_| false, style))
    }),
    word(&["back", "reverse-step", "rs"], "back [N]", "go to the step before", |stepper, count, style| {
        Ok(stepper.go(stepper.at.saturating_sub(number(count, 1)?), style))
    }),
    word(&["goto", "go", "g"], "go to N", "go to step N", Stepper::go_to),
    word(&["where", "backtrace", "bt"], "where", "list the calls that are open", |stepper, _, style| {
        Ok(stepper.stack(style))
    }),
    word(&["search"], "search TEXT", "go to the next step that mentions TEXT", Stepper::search),
    word(&["break", "b"], "break KIND", "stop at each event of a kind, such as expand", Stepper::add_break),
    word(
        &["watch", "w"],
        "watch VARIABLE",
        "stop when a variable gains a bound or is expanded",
        Stepper::add_watch,
    ),
    word(&["delete", "d"], "delete", "forget the breaks and watches", |stepper, _, _| {
        (stepper.breaks, stepper.watches) = Default::default();
        Ok("no breaks or watches now\n".into())
    }),
    word(&["failure", "fail", "jump"], "failure", "jump to the step that fails", |stepper, _, style| {
        Ok(stepper
            .recording()
            .failure()
            .map_or("this trace has no failure\n".into(), |step| stepper.go(step, style)))
    }),
    word(
        &["bounds", "print", "p"],
        "bounds [VARIABLE]",
        "show the bounds as of this step",
        |stepper, words, style| {
            show_bounds(
                stepper.recording(),
                stepper.at + 1,
                &words.split_whitespace().collect::<Vec<_>>(),
                style,
            )
        },
    ),
    word(&["only"], "only WHAT", "keep what a variable, label, subterm or `clash` depends on", Stepper::only),
    word(&["statement"], "statement N", "switch to another trace of a replayed file", Stepper::choose),
    word(&["help", "h", "?"], "help", "show this list; Enter repeats the last command", |_, _, _| {
        Ok(WORDS.iter().map(|word| format!("  {:<18} {}\n", word.usage, word.meaning)).collect())
    }),
    word(&["quit", "q"], "quit", "leave the stepper", |_, _, _| Ok(String::new())),
];

/// The answer to `:bounds WORDS` once `steps` steps of a recording are done.
pub fn show_bounds(recording: &Recording, steps: usize, words: &[&str], style: Style) -> Answer {
    let variables = bounds_after(recording, steps);
    match words {
        [] => Ok(bounds::table(&variables, style)),
        ["--dot"] => Ok(dot::dot(std::slice::from_ref(recording), steps, style)),
        [word] => {
            let entry = variable_name(word)
                .and_then(|name| variables.iter().find(|entry| entry.variable.name == name));
            Ok(bounds::history(entry.ok_or_else(|| unknown_subject(word))?, recording, style))
        }
        _ => Err(Refused::Usage),
    }
}

pub fn unknown_subject(word: &str) -> Refused {
    Refused::Message(format!(
        "{} is neither a binding nor a variable here; `:env` and `:bounds` list those",
        quote(word)
    ))
}

fn find(name: &str) -> Result<&'static Word, Refused> {
    let by_prefix: Vec<&Word> = WORDS.iter().filter(|word| word.names[0].starts_with(name)).collect();
    let found = WORDS.iter().find(|word| word.names.contains(&name)).or(if let [only] = by_prefix[..] {
        Some(only)
    } else {
        None
    });
    found.ok_or_else(|| {
        let near = nearest(name, WORDS.iter().map(|word| word.names[0]));
        let help = near.map_or("`help` lists them, and `quit` leaves the stepper".into(), |near| {
            format!("did you mean `{near}`?")
        });
        Refused::Message(format!("{} is no stepper command; {help}", quote(name)))
    })
}

fn number(text: &str, default: usize) -> Result<usize, Refused> {
    if text.is_empty() { Ok(default) } else { text.parse().map_err(|_| Refused::Usage) }
}

impl Stepper {
    pub fn new(mut recordings: Vec<Recording>) -> Self {
        recordings.extend(recordings.is_empty().then(Recording::default));
        let (statement, at, breaks, watches, last_search) = Default::default();
        Self {
            recordings,
            statement,
            slice: None,
            at,
            breaks,
            watches,
            last_search,
            last_command: "step".into(),
        }
    }

    /// The answer to one line; none if that was `quit`.
    pub fn obey(&mut self, line: &str, style: Style) -> Result<Option<String>, Refused> {
        if !line.trim().is_empty() {
            self.last_command = line.trim().trim_start_matches(':').into();
        }
        let command = self.last_command.clone();
        let (name, rest) = match command.strip_prefix('/') {
            Some(text) => ("search", text),
            None if command.parse::<usize>().is_ok() => ("goto", &command[..]),
            None => command.split_once(' ').unwrap_or((&command, "")),
        };
        let word = find(name)?;
        match (word.run)(self, rest.trim(), style) {
            Err(Refused::Usage) => Err(Refused::Message(format!("usage: `{}`", word.usage))),
            answer => answer.map(|text| (word.names[0] != "quit").then_some(text)),
        }
    }

    pub fn welcome(&self, style: Style) -> String {
        let others = match self.recordings.len() {
            1 => footer(self.recording())
                .filter(|_| self.recording().hidden > 0)
                .map_or_else(String::new, |footer| footer + "\n"),
            count => format!("This is the first of {count} traces; `statement N` picks another.\n"),
        };
        format!(
            "{}\n{others}{}",
            style.paint(Tone::Faint, "Enter steps, `help` lists the commands, `quit` leaves."),
            self.show(style)
        )
    }

    fn recording(&self) -> &Recording {
        self.slice.as_ref().unwrap_or(&self.recordings[self.statement])
    }

    fn only(&mut self, text: &str, style: Style) -> Answer {
        let only = Some(text).filter(|text| !text.is_empty()).ok_or(Refused::Usage)?;
        self.slice =
            sliced(vec![self.recordings[self.statement].clone()], Some(only), TraceFormat::Text)?.pop();
        Ok(format!("{} steps are hidden; `only all` shows them\n", self.recording().hidden)
            + &self.go(0, style))
    }

    fn current(&self) -> Option<&Step> {
        self.recording().steps.get(self.at)
    }

    fn go(&mut self, step: usize, style: Style) -> String {
        self.at = step.min(self.recording().steps.len().saturating_sub(1));
        self.show(style)
    }

    fn run_until(&mut self, wanted: impl Fn(&Step) -> bool, style: Style) -> String {
        let is_watched =
            |step: &Step| step.changes.iter().any(|change| self.watches.contains(&change.variable));
        let mut later = self.recording().steps.iter().enumerate().skip(self.at + 1);
        let stop =
            later.find(|(_, step)| wanted(step) || self.breaks.contains(&step.event) || is_watched(step));
        self.go(stop.map_or(usize::MAX, |(index, _)| index), style)
    }

    fn go_to(&mut self, text: &str, style: Style) -> Answer {
        let (wanted, count) = (
            text.trim_start_matches("to").trim().parse::<usize>().map_err(|_| Refused::Usage)?,
            self.recording().steps.len(),
        );
        if !(1..=count).contains(&wanted) {
            return Err(Refused::Message(format!("there is no step {wanted}; they go from 1 to {count}")));
        }
        Ok(self.go(wanted - 1, style))
    }

    fn choose(&mut self, text: &str, style: Style) -> Answer {
        let (wanted, count) = (number(text, 0)?, self.recordings.len());
        if !(1..=count).contains(&wanted) {
            return Err(Refused::Message(format!("the statements go from 1 to {count}")));
        }
        (self.statement, self.slice) = (wanted - 1, None);
        Ok(self.go(0, style))
    }

    /// Looks from the next step on, and wraps around. Either spelling of a symbol matches.
    fn search(&mut self, text: &str, style: Style) -> Answer {
        if !text.is_empty() {
            self.last_search = text.into();
        }
        let (wanted, steps) = (
            Some(&self.last_search).filter(|text| !text.is_empty()).ok_or(Refused::Usage)?,
            &self.recording().steps,
        );
        let ascii = Style { ascii: true, ..Style::default() };
        let matches = |text: String| text.contains(wanted) || ascii.spell_solver(&text).contains(wanted);
        let mut order = (self.at + 1..steps.len()).chain(0..steps.len().min(self.at + 1));
        match order.find(|&index| matches(format!("{} // {}", steps[index].line(), steps[index].note))) {
            Some(index) => Ok(self.go(index, style)),
            None => Ok(format!("no step mentions {}\n", style.spell(&quote(wanted)))),
        }
    }

    fn add_break(&mut self, text: &str, _: Style) -> Answer {
        let name = |kind: EventKind| format!("{kind:?}").to_lowercase();
        let text = text.strip_prefix("on ").unwrap_or(text).trim().replace("ize", "ise");
        let is_meant = |&(kind, word): &(EventKind, &str)| {
            word == text || (text.len() > 2 && name(kind).starts_with(&text))
        };
        let Some((kind, _)) = EventKind::WORDS.into_iter().find(is_meant) else {
            return Err(Refused::Message(format!(
                "`break` takes one of: {}",
                EventKind::WORDS.map(|(kind, _)| name(kind)).join(", ")
            )));
        };
        self.breaks.push(kind);
        Ok(format!("`continue` will stop at each {}\n", name(kind)))
    }

    fn add_watch(&mut self, text: &str, style: Style) -> Answer {
        let name = variable_name(text)
            .filter(|name| self.recording().variables.iter().any(|variable| variable.name == *name));
        let name =
            name.ok_or_else(|| Refused::Message(format!("this trace has no variable {}", quote(text))))?;
        let answer = format!("`continue` will stop when {} changes\n", style.spell_solver(&name));
        self.watches.push(name);
        Ok(answer)
    }

    fn stack(&self, style: Style) -> String {
        let line = |(depth, index): (usize, usize)| {
            let step = &self.recording().steps[index];
            Line {
                depth,
                event: Some(step.event),
                text: step.line(),
                note: format!("step {}", index + 1),
                failing: false,
            }
        };
        draw(
            &fold(self.recording().stack(self.at).into_iter().enumerate().map(line).collect(), 100, "calls"),
            style,
        )
    }

    /// The stop: the step, its subterm in the source, its rule, and what it changes.
    fn show(&self, style: Style) -> String {
        let (recording, room) =
            (self.recording(), style.width.map_or(usize::MAX, |width| width.saturating_sub(4)));
        let Some(step) = self.current() else {
            return format!("this trace has no steps\n{}", verdict(recording, style));
        };
        let text = format!("[{}/{}] {}", self.at + 1, recording.steps.len(), step.line());
        let mut out = draw(
            &[Line { depth: 0, event: Some(step.event), text, note: step.note.clone(), failing: false }],
            style,
        );
        let Around { before, subterm, after } = recording.around(step);
        out += &underlined(before, subterm, after, "  ", style);
        let mut say =
            |text: &str| out += &format!("  {}\n", wrap_words(&style.spell_solver(text), room).join("\n  "));
        say(step.rule.sentence());
        step.changes.iter().take(20).for_each(|change| say(&format!("new: {}", change.text())));
        if self.at + 1 == recording.steps.len() {
            footer(recording).filter(|_| recording.truncated).inspect(|footer| say(footer));
            out += &format!("end of the trace\n{}", verdict(recording, style));
        }
        out
    }
}
