//! `:tour`: the first part of `docs/tour.md`, a page at a time, with its examples run.

use super::argument::Argument;
use super::host::{Done, Refused};
use super::state::Driver;
use crate::render::style::Tone;
use crate::render::wrap::wrap_words;
use crate::syntax::reader::Layout;

const PAGE: &str = include_str!("../../docs/tour.md");

pub fn tour(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let first_part = PAGE.split("\n## ").nth(1).unwrap_or_default();
    let pages: Vec<&str> = first_part.split("\n### ").skip(1).collect();
    let number = argument
        .words
        .first()
        .map_or(Ok(driver.tour_page + 1), |word| word.parse().map_err(|_| Refused::Usage))?;
    let page = pages.get(number.wrapping_sub(1)).and_then(|page| page.split_once('\n'));
    let (title, body) =
        page.ok_or_else(|| Refused::Message(format!("the tour has pages 1 to {}", pages.len())))?;
    let (style, is_interactive) = (driver.console.style, std::mem::take(&mut driver.is_interactive));
    driver
        .console
        .print(&format!("{}\n", style.paint(Tone::Strong, &format!("{number} of {}: {title}", pages.len()))));
    for (index, piece) in body.split("```").enumerate().filter(|(_, piece)| !piece.trim().is_empty()) {
        driver.console.print("\n");
        if index % 2 == 0 {
            let lines = wrap_words(
                &style.spell_solver(&piece.trim().replace('\n', " ")),
                style.width.unwrap_or(80).clamp(30, 80),
            );
            driver.console.print(&(lines.join("\n") + "\n"));
        }
        for (line, input) in piece
            .lines()
            .filter_map(|line| Some((line, line.strip_prefix("> ").or(line.strip_prefix("(step) "))?)))
        {
            driver.console.print(&format!("{}\n", style.paint(Tone::Action, &style.spell_solver(line))));
            driver.run_text("<tour>", format!("{input}\n"), Layout::File);
        }
    }
    (driver.tour_page, driver.is_interactive, driver.stepper) = (number % pages.len(), is_interactive, None);
    driver.console.print(if number < pages.len() {
        "\n`:tour` goes on.\n"
    } else {
        "\nThat is all. `:help` lists the other commands.\n"
    });
    Ok(())
}
