//! Answers `:bounds`: the variables and their bounds, as they stood at some step of a recording.
//!
//! A recording stores only the changes that each step makes, so this replays them up to that step.
//!
//! ```repl
//! > :bounds fun x -> succ x
//! α  type   level 0  upper: int
//! β  type   level 0  lower: int
//! ```

use rustc_hash::FxHashMap;

use super::recording::{Change, Recording, Relation, Variable};
use crate::syntax::print_type::GREEK;

/// A variable, with each change to it and the index of the step that made the change.
pub struct Bounded<'a> {
    pub variable: &'a Variable,
    pub changes: Vec<(usize, &'a Change)>,
}

impl<'a> Bounded<'a> {
    pub fn related(&self, relation: Relation) -> impl Iterator<Item = &'a str> {
        self.changes
            .iter()
            .filter(move |(_, change)| change.relation == relation)
            .map(|(_, change)| change.to.as_str())
    }
}

/// The variables that exist once the first `steps` steps are done.
pub fn bounds_after(recording: &Recording, steps: usize) -> Vec<Bounded<'_>> {
    let existing = recording.variables.iter().filter(|variable| variable.step < steps);
    let mut table: Vec<Bounded<'_>> =
        existing.map(|variable| Bounded { variable, changes: Vec::new() }).collect();
    let rows: FxHashMap<&str, usize> =
        table.iter().enumerate().map(|(row, entry)| (entry.variable.name.as_str(), row)).collect();
    for (index, step) in recording.steps.iter().enumerate().take(steps) {
        for change in &step.changes {
            if let Some(&row) = rows.get(change.variable.as_str()) {
                table[row].changes.push((index, change));
            }
        }
    }
    table
}

/// Each letter that a variable's name can start with, and its ASCII spelling.
pub fn letters() -> impl Iterator<Item = (char, &'static str)> {
    GREEK.into_iter().chain([('θ', "theta"), ('ρ', "rho")])
}

/// The variable that `word` names: `θ1`, `theta1` or `'theta1`.
pub fn variable_name(word: &str) -> Option<String> {
    let word = word.strip_prefix('\'').unwrap_or(word);
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let (letter, _) = letters().find(|&(letter, ascii)| stem == ascii || stem.chars().eq([letter]))?;
    Some(format!("{letter}{}", &word[stem.len()..]))
}

/// Where the solver's variables occur in the text of a type. A label that is spelled like a variable, as in
/// `{α: int}`, does not count.
pub fn mentions(text: &str) -> impl Iterator<Item = std::ops::Range<usize>> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '`';
    let starts = text.char_indices().filter(move |&(at, c)| !c.is_ascii() && !text[..at].ends_with(is_word));
    let words = starts
        .map(move |(at, _)| at..text[at..].find(|c| !is_word(c)).map_or(text.len(), |length| at + length));
    words.filter(|word| !text[word.end..].starts_with(':') && variable_name(&text[word.clone()]).is_some())
}
