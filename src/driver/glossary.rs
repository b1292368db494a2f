//! The entries of `docs/glossary.md`, for `:help WORD`.
//!
//! A `##` heading starts a group, and a `###` heading an entry. An entry may begin with a line such as
//! ``Also: subtype, `≤` ``, which gives other words that lead to it.

use crate::trace::bounds::variable_name;

const PAGE: &str = include_str!("../../docs/glossary.md");

pub struct Group {
    pub title: &'static str,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub title: &'static str,
    other_words: &'static str,
    /// Paragraphs of Markdown.
    pub text: &'static str,
}

impl Entry {
    fn parse(section: &'static str) -> Option<Self> {
        let (title, body) = section.split_once("\n\n")?;
        let also = body.strip_prefix("Also: ").and_then(|rest| rest.split_once('\n'));
        let (other_words, text) = also.unwrap_or(("", body));
        Some(Self { title, other_words, text })
    }

    /// All the words that lead to this entry.
    pub fn words(&self) -> impl Iterator<Item = &'static str> + use<> {
        let others = self.other_words.split(", ").filter(|word| !word.is_empty());
        [self.title].into_iter().chain(others.map(|word| word.trim_matches('`').trim()))
    }
}

pub fn groups() -> impl Iterator<Item = Group> {
    PAGE.split("\n## ").skip(1).filter_map(|group| {
        let mut sections = group.split("\n### ");
        Some(Group { title: sections.next()?.trim(), entries: sections.filter_map(Entry::parse).collect() })
    })
}

pub fn entries() -> impl Iterator<Item = Entry> {
    groups().flat_map(|group| group.entries)
}

/// The entry for a word, which may be capitalised, plural or in backquotes: `Rows` finds "row".
pub fn find(word: &str) -> Option<Entry> {
    let word = word.split_whitespace().collect::<Vec<_>>().join(" ");
    let word = word.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')).unwrap_or(&word);
    let singulars = [("", ""), ("s", ""), ("es", ""), ("ies", "y")]
        .into_iter()
        .filter_map(|(plural, singular)| Some(word.strip_suffix(plural)?.to_owned() + singular));
    let mut spellings = singulars.chain(listed_variable(word).map(String::from));
    spellings
        .find_map(|word| entries().find(|entry| entry.words().any(|own| own.eq_ignore_ascii_case(&word))))
}

/// The glossary cannot list every variable. So `'b` is looked up as `'a`, and any variable of the solver as `α`.
fn listed_variable(word: &str) -> Option<&'static str> {
    match word.chars().next()? {
        '\'' => Some("'a"),
        '?' => Some("?a"),
        _ => variable_name(word).map(|_| "α"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_word_leads_to_its_own_entry() {
        assert_eq!(entries().count(), PAGE.matches("\n### ").count());
        for entry in entries() {
            assert!(entry.text.contains('`'), "{} has no example", entry.title);
            for word in entry.words() {
                assert_eq!(find(word).map(|found| found.title), Some(entry.title), "{word}");
            }
        }
    }
}
