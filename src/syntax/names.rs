//! Interned names and labels.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// A name that a term binds or uses: its number, and in the lowest bit whether it is capitalised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

/// A field's label, or a tag with its backquote. `Ord` is for tables; rows use [`Names::compare`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(u32);

/// The session's table of spellings.
#[derive(Clone, Debug)]
pub struct Names {
    text: String,
    entries: Vec<Entry>,
    table: HashTable<(Key, u32)>,
}

/// What the table knows of a spelling: enough to grow, and to find a short one, without reading any text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Key {
    hash: u32,
    /// The first seven bytes, and the length up to eight.
    head: [u8; 8],
}

#[derive(Clone, Debug)]
struct Entry {
    /// Settles most comparisons.
    prefix: u64,
    start: u32,
    end: u32,
}

impl Name {
    pub fn index(self) -> usize {
        self.0 as usize >> 1
    }

    pub fn is_capitalised(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    fn new(index: u32, text: &str) -> Self {
        Self(index << 1 | u32::from(text.starts_with(char::is_uppercase)))
    }
}

impl Label {
    /// The tags of `option`, which `r.?x` gives. Every table starts with them.
    pub const NONE: Self = Self(0);
    pub const SOME: Self = Self(1);
}

impl Default for Names {
    fn default() -> Self {
        let mut names = Self { text: String::new(), entries: Vec::new(), table: HashTable::new() };
        names.intern("`None");
        names.intern("`Some");
        names
    }
}

impl Names {
    pub fn name(&mut self, text: &str) -> Name {
        Name::new(self.intern(text), text)
    }

    pub fn label(&mut self, text: &str) -> Label {
        Label(self.intern(text))
    }

    /// The tag that a capitalised word stands for.
    pub fn tag(&mut self, word: Name) -> Label {
        self.label(&format!("`{}", self.of_name(word)))
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Forgets all spellings but the first `length`.
    pub fn truncate(&mut self, length: usize) {
        for index in (length..self.len()).rev() {
            let key = Key::of(self.spelling(index as u32));
            let _ = self
                .table
                .find_entry(key.spread(), |entry| entry.1 as usize == index)
                .map(|entry| entry.remove());
            self.text.truncate(self.entries[index].start as usize);
        }
        self.entries.truncate(length);
    }

    /// The name spelled so, if any input has used it.
    pub fn find(&self, text: &str) -> Option<Name> {
        self.lookup(Key::of(text), text).map(|index| Name::new(index, text))
    }

    /// The label spelled so, if any input has used it.
    pub fn find_label(&self, text: &str) -> Option<Label> {
        self.lookup(Key::of(text), text).map(Label)
    }

    pub fn of_name(&self, name: Name) -> &str {
        self.spelling(name.0 >> 1)
    }

    pub fn of_label(&self, label: Label) -> &str {
        self.spelling(label.0)
    }

    /// Labels are ordered by spelling, never by first use, so no result depends on the session's past.
    #[inline]
    pub fn compare(&self, a: Label, b: Label) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        let prefix = |label: Label| self.entries[label.0 as usize].prefix;
        prefix(a).cmp(&prefix(b)).then_with(|| self.of_label(a).cmp(self.of_label(b)))
    }

    fn spelling(&self, index: u32) -> &str {
        let entry = &self.entries[index as usize];
        &self.text[entry.start as usize..entry.end as usize]
    }

    fn lookup(&self, key: Key, text: &str) -> Option<u32> {
        let is_it =
            |&(other, index): &(Key, u32)| other == key && (text.len() < 8 || self.spelling(index) == text);
        self.table.find(key.spread(), is_it).map(|&(_, index)| index)
    }

    fn intern(&mut self, text: &str) -> u32 {
        let key = Key::of(text);
        self.lookup(key, text).unwrap_or_else(|| {
            let (index, start) = (self.entries.len() as u32, self.text.len() as u32);
            self.text.push_str(text);
            self.entries.push(Entry { prefix: prefix(text), start, end: self.text.len() as u32 });
            self.table.insert_unique(key.spread(), (key, index), |(key, _)| key.spread());
            index
        })
    }
}

impl Key {
    fn of(text: &str) -> Self {
        let head = prefix(text) & !0xff | text.len().min(8) as u64;
        Self { hash: FxBuildHasher.hash_one(text.as_bytes()) as u32, head: head.to_ne_bytes() }
    }

    /// The table reads both ends of a 64-bit hash.
    fn spread(self) -> u64 {
        u64::from(self.hash) << 32 | u64::from(self.hash)
    }
}

/// The first eight bytes, padded with zeros, as a number that sorts as they do.
fn prefix(text: &str) -> u64 {
    text.bytes().zip((0..8).rev()).fold(0, |prefix, (byte, place)| prefix | u64::from(byte) << (8 * place))
}

/// The candidate that `word` most likely misspells, if any is close.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.trim_start_matches('`').chars().count();
    let allowed = if length < 3 { 0 } else { length.div_ceil(4).min(3) };
    // An edit changes the set of letters by at most two, which rules most candidates out cheaply.
    let letters =
        |text: &str| text.chars().fold(0u128, |set, c| set | 1 << (c.to_ascii_lowercase() as u32).min(127));
    let (word_lower, own_letters) = (word.to_lowercase(), letters(word));
    candidates
        .into_iter()
        .filter(|candidate| *candidate != word && word.len() < 200)
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= 2 * allowed)
        .filter(|candidate| (letters(candidate) ^ own_letters).count_ones() as usize <= 2 * allowed)
        .map(|candidate| {
            (
                distance(&word_lower, &candidate.to_lowercase()),
                candidate.len().abs_diff(word.len()),
                candidate,
            )
        })
        .filter(|&(distance, ..)| distance <= allowed)
        .min()
        .map(|(.., candidate)| candidate)
}

/// How many edits lie between two words. A common start takes none, and similar names often have a long one.
fn distance(a: &str, b: &str) -> usize {
    let common: usize = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum();
    strsim::osa_distance(&a[common..], &b[common..])
}
