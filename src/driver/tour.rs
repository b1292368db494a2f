//! `:tour` shows `docs/tutorial.md` one step at a time, and runs its examples.

use super::argument::Argument;
use super::host::{Done, Refused};
use super::state::Driver;
use crate::render::prose;
use crate::render::style::Tone;
use crate::syntax::diagnostic::{listed, quote};
use crate::syntax::reader::Layout;
use crate::types::environment::{Binding, Moment, Origin};

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

/// Reports call the examples of a step `<tour 1>`, `<tour 2>` and so on.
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
    // Errors are not written to the pager, so with one they would appear apart from the text around them.
    driver.console.output.set_paging(false);
    driver.console.print(&format!("{}\n", style.paint(Tone::Strong, &heading)));
    show_without_harm(driver, text);
    driver.tour_step = number;
    let next = if number < lessons.len() {
        "`:tour` goes on to the next step."
    } else {
        "This is the last step, and `:help` lists the other commands."
    };
    driver.console.print(&format!("\n{}", prose::paragraphs(&format!("{answer_hint}{next}"), style)));
    Ok(())
}

/// What the examples define stays in scope, for the user to try. But if that would hide a definition of the
/// user's own, all of it is undone. An example that is meant to fail does not change the exit status.
fn show_without_harm(driver: &mut Driver<'_>, markdown: &str) {
    let (checkpoint, failed) = (driver.engine.checkpoint(), driver.failed);
    let is_interactive = std::mem::take(&mut driver.is_interactive);
    show(driver, markdown);
    (driver.failed, driver.is_interactive, driver.stepper) = (failed, is_interactive, None);
    let hidden = hidden_names(driver, checkpoint.moment());
    if !hidden.is_empty() {
        driver.engine.roll_back(checkpoint);
        driver.forget_queries();
        let names = listed(&hidden, "and");
        let note = format!("These examples were undone, to keep your own definition of {names}.");
        driver.console.print(&format!("\n{}", prose::paragraphs(&note, driver.console.style)));
    }
}

/// Prints the prose, and runs the inputs of each `repl` block. The output that the block shows is not copied, so
/// the user sees real answers, in the colours and the width of the terminal.
fn show(driver: &mut Driver<'_>, markdown: &str) {
    let (style, mut count) = (driver.console.style, 0);
    for piece in markdown.split("```").filter(|piece| !piece.trim().is_empty()) {
        driver.console.print("\n");
        let Some(block) = piece.strip_prefix("repl\n") else {
            driver.console.print(&prose::paragraphs(piece, style));
            continue;
        };
        for line in block.lines() {
            let Some(input) = line.strip_prefix("> ").or(line.strip_prefix("(step) ")) else { continue };
            count += 1;
            driver.console.print(&format!("{}\n", style.paint(Tone::Action, &style.spell_solver(line))));
            driver.run_text(&format!("{SOURCE} {count}>"), format!("{input}\n"), Layout::File);
        }
    }
}

/// The user's own definitions that have been shadowed since `moment`.
fn hidden_names(driver: &Driver<'_>, moment: Moment) -> Vec<String> {
    let (environment, reader) = (&driver.engine.environment, &driver.engine.reader);
    let is_the_users = |binding: &Binding| {
        matches!(binding.origin, Origin::Let | Origin::Assumed)
            && !reader.sources[binding.statement.source].name.starts_with(SOURCE)
    };
    let older = environment.since(moment).filter_map(|id| environment.find(environment[id].name, moment));
    let hidden = older.map(|id| &environment[id]).filter(|binding| is_the_users(binding));
    hidden.map(|binding| quote(reader.names.of_name(binding.name))).collect()
}
