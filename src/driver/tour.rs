//! `:tour` shows `docs/tutorial.md` one step at a time, and runs its examples.
//!
//! Each `##` section of the page is a step. It has paragraphs and `repl` blocks, and ends with an exercise, whose
//! answer is inside `<details>`. The examples run in a session of their own, so that they always print what the
//! text says, whatever the user has defined or set.

use super::argument::Argument;
use super::console::Console;
use super::host::{Done, Nothing, Refused, Transcript};
use super::state::Driver;
use crate::render::prose;
use crate::render::style::{Style, Tone};
use crate::session::Engine;
use crate::syntax::diagnostic::{listed, quote};
use crate::syntax::reader::Layout;
use crate::types::environment::Origin;

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

/// How the source names of the examples begin. An error report shows them as `<tour 1>`, `<tour 2>` and so
/// on, and [`is_the_users`] knows the tour's definitions by this prefix.
const SOURCE: &str = "<tour";

/// One step of the tutorial, in Markdown.
struct Lesson {
    title: &'static str,
    /// It ends with the exercise.
    text: &'static str,
    answer: &'static str,
}

/// Each `##` section that has an answer is a step.
fn lessons() -> Vec<Lesson> {
    let lesson = |section: &'static str| {
        let (title, body) = section.split_once('\n')?;
        let (text, rest) = body.split_once("<details><summary>Answer</summary>")?;
        Some(Lesson { title, text, answer: rest.split_once("</details>")?.0 })
    };
    TUTORIAL.split("\n## ").filter_map(lesson).collect()
}

pub fn tour(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let (lessons, style) = (lessons(), driver.console.style);
    let word = argument.words.first().map(String::as_str);
    let wants_answer = word == Some("answer");
    let number = match word {
        None => driver.tour_step % lessons.len().max(1) + 1,
        Some(_) if wants_answer => driver.tour_step,
        Some(number) => number.parse().map_err(|_| Refused::Usage)?,
    };
    let Some(lesson) = lessons.get(number.wrapping_sub(1)) else {
        return Err(Refused::Message(if wants_answer {
            "there is no exercise yet; `:tour` shows the first step".into()
        } else {
            format!("the tour has steps 1 to {}", lessons.len())
        }));
    };
    let (heading, text, answer_hint) = if wants_answer {
        (format!("The answer to step {number}"), lesson.answer, "")
    } else {
        let heading = format!("Step {number} of {}: {}", lessons.len(), style.spell(lesson.title));
        (heading, lesson.text, "`:tour answer` shows the answer. ")
    };
    driver.console.print(&format!("{}\n", style.paint(Tone::Strong, &heading)));
    let skipped = define_examples(driver, text);
    if !skipped.is_empty() {
        let names = listed(&skipped, "or");
        let note = format!("This step does not define {names} for you, because of a definition of your own.");
        driver.console.print(&format!("\n{}", prose::paragraphs(&note, style)));
    }
    driver.console.print(&with_results(text, style));
    driver.tour_step = number;
    let next = if number < lessons.len() {
        "`:tour` goes on to the next step."
    } else {
        "This is the last step, and `:help` lists the other commands."
    };
    driver.console.print(&format!("\n{}", prose::paragraphs(&format!("{answer_hint}{next}"), style)));
    Ok(())
}

/// The text of some Markdown, with what the inputs of its `repl` blocks really print. The output that a block
/// shows is not copied, so the user sees answers in the colours and the width of the terminal. An example's error is part
/// of the lesson, so it is in that text too.
fn with_results(markdown: &str, style: Style) -> String {
    let (mut engine, mut files, mut transcript) = (Engine::default(), Nothing, Transcript::default());
    let console = Console { output: &mut transcript, style, error_style: style };
    let (mut driver, mut count) = (Driver::new(&mut engine, &mut files, console), 0);
    for piece in markdown.split("```").filter(|piece| !piece.trim().is_empty()) {
        driver.console.print("\n");
        let Some(block) = piece.strip_prefix("repl\n") else {
            driver.console.print(&prose::paragraphs(piece, style));
            continue;
        };
        for line in block.lines() {
            // An input comes after the usual prompt, or after the stepper's.
            let Some(input) = line.strip_prefix("> ").or(line.strip_prefix("(step) ")) else { continue };
            count += 1;
            driver.console.print(&format!("{}\n", style.paint(Tone::Action, &style.spell_solver(line))));
            driver.run_text(&format!("{SOURCE} {count}>"), format!("{input}\n"), Layout::File);
        }
    }
    transcript.0
}

/// Silently makes the examples' definitions in the user's session too, so that the user can try them. Returns
/// the names that it did not define. Those are the names that the user has taken, and those whose definition
/// fails because the user has shadowed something that it needs.
fn define_examples(driver: &mut Driver<'_>, markdown: &str) -> Vec<String> {
    let (mut files, mut output, mut skipped) = (Nothing, Nothing, Vec::new());
    for definition in markdown.lines().filter_map(|line| line.strip_prefix("> let ")) {
        let name = definition.split(' ').next().unwrap_or_default();
        if is_the_users(name, driver.engine) {
            skipped.push(quote(name));
            continue;
        }
        let mut silent = Driver::new(driver.engine, &mut files, Console::plain(&mut output));
        silent.run_text(&format!("{SOURCE}>"), format!("let {definition}\n"), Layout::File);
        skipped.extend(silent.failed.then(|| quote(name)));
    }
    skipped
}

fn is_the_users(name: &str, Engine { environment, reader, .. }: &Engine) -> bool {
    let found = reader.names.find(name).and_then(|name| environment.find(name, environment.now()));
    found.map(|id| &environment[id]).is_some_and(|binding| {
        matches!(binding.origin, Origin::Let | Origin::Assumed)
            && !reader.sources[binding.statement.source].name.starts_with(SOURCE)
    })
}
