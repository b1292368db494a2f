//! Finds the way back from a source's normal form to the text as it was given.

use crate::base::unicode::composed;

#[derive(Clone, Debug)]
pub struct Given {
    text: String,
    /// Its lines are those of the normal form. The first starts after any byte-order mark.
    line_starts: Vec<usize>,
}

impl Given {
    pub fn new(text: &str) -> Self {
        let mut given = Self { text: String::new(), line_starts: vec![0] };
        given.append(text);
        given
    }

    pub fn append(&mut self, more: &str) {
        let (base, marks) = (self.text.len(), more.len() - more.trim_start_matches('\u{feff}').len());
        self.line_starts.last_mut().into_iter().for_each(|start| *start += marks);
        let ends = more
            .match_indices(['\r', '\n'])
            .map(|(at, _)| at)
            .filter(|&at| !["\r\n", "\r\r\n"].iter().any(|longer| more[at..].starts_with(longer)));
        self.line_starts.extend(ends.map(|at| base + at + 1));
        self.text.push_str(more);
    }

    /// Where a line starts, and the part of it that became `normal`, a prefix of its normal form.
    pub fn prefix(&self, line: usize, normal: &str) -> (usize, &str) {
        let start = self.line_starts.get(line - 1).copied().unwrap_or(self.text.len());
        let text = &self.text[start..self.line_starts.get(line).copied().unwrap_or(self.text.len())];
        if text.starts_with(normal) && text[normal.len()..].bytes().next().is_none_or(|next| next.is_ascii())
        {
            return (start, &text[..normal.len()]);
        }
        // The longest prefix that composes to no more characters; a longer one never composes to fewer.
        let ends: Vec<usize> = text.char_indices().map(|(at, c)| at + c.len_utf8()).collect();
        let wanted = normal.chars().count();
        let taken = ends.partition_point(|&end| composed(&text[..end]).chars().count() <= wanted);
        (start, &text[..taken.checked_sub(1).map_or(0, |last| ends[last])])
    }
}
