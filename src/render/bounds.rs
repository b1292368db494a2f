//! The output of `:bounds`.

use unicode_width::UnicodeWidthStr;

use super::style::{Style, Tone};
use super::wrap::{pad, wrap_words};
use crate::syntax::diagnostic::clip;
use crate::trace::bounds::Bounded;
use crate::trace::recording::{Around, Recording, Relation};

/// Each variable with its kind and level, then its lower bounds, upper bounds and expansion.
pub fn table(variables: &[Bounded<'_>], style: Style) -> String {
    if variables.is_empty() {
        return "no variables\n".into();
    }
    let name = |entry: &Bounded<'_>| style.spell_solver(&entry.variable.name);
    let names = variables.iter().map(|entry| name(entry).width()).max().unwrap_or(0);
    let mut out = String::new();
    for entry in variables {
        let head = format!(
            "{}  {:<5}  level {}  ",
            pad(&name(entry), names),
            entry.variable.kind.noun(),
            entry.variable.level
        );
        let sides =
            [("lower:", Relation::Lower), ("upper:", Relation::Upper), ("expanded ⟶", Relation::Expansion)];
        let mut facts: Vec<String> = sides
            .iter()
            .flat_map(|&(side, relation)| entry.related(relation).map(move |to| format!("{side} {to}")))
            .collect();
        if facts.is_empty() {
            facts.push("no bounds".into());
        }
        let room = style.width.map_or(usize::MAX, |width| width.saturating_sub(head.width()).max(20));
        for (index, line) in
            facts.iter().flat_map(|fact| wrap_words(&style.spell_solver(fact), room)).enumerate()
        {
            let lead = if index == 0 { head.clone() } else { " ".repeat(head.width()) };
            out.extend([&*style.highlight(&(lead + &line)), "\n"]);
        }
    }
    out
}

/// One variable: for each of its bounds, the step and the source that put it there.
pub fn history(entry: &Bounded<'_>, recording: &Recording, style: Style) -> String {
    let origin = |index: usize| {
        let Some(step) = recording.steps.get(index) else { return String::new() };
        let Around { before, subterm, .. } = recording.around(step);
        let (lines, last) = (before.matches('\n').count(), before.rsplit('\n').next().unwrap_or_default());
        let column = last.chars().count().saturating_add(if lines == 0 { recording.column } else { 1 });
        let subterm = clip(subterm.lines().next().unwrap_or_default(), 48);
        let text = format!(
            "step {}, at {}:{}:{column}: {subterm}",
            index + 1,
            recording.file,
            recording.line.saturating_add(lines)
        );
        format!("      {}\n", style.paint(Tone::Faint, &style.spell(&text)))
    };
    let variable = entry.variable;
    let head = format!(
        "{} is a {} variable of level {}, made at",
        variable.name,
        variable.kind.noun(),
        variable.level
    );
    let mut out = format!("{}\n{}", style.spell_solver(&head), origin(variable.step));
    for &(step, change) in &entry.changes {
        out += &format!("  {}\n{}", style.highlight(&style.spell_solver(&change.text())), origin(step));
    }
    if entry.changes.is_empty() { out + "  no bounds\n" } else { out }
}
