//! Pieces of source for showing: long lines clipped, and control characters made visible.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::style::{Style, Tone};

/// One line, with the places that were asked for as byte ranges in it.
pub struct Clipped {
    pub text: String,
    pub ranges: Vec<Range<usize>>,
}

/// Keeps a short line whole. Of a long one it keeps the ends of each range and some text around them.
pub fn clip_line(line: &str, ranges: &[Range<usize>], width: usize, style: Style) -> Clipped {
    let is_short = line.len() <= 4 * width && line.width() <= width;
    let margin = if is_short { line.len() } else { (width / (4 * ranges.len()).max(2)).max(12) };
    // In a narrow terminal, less is kept around each end.
    let mut fitting = [margin, 8, 5].into_iter().map(|margin| clip_around(line, ranges, margin, style));
    fitting.find(|own| own.text.width() <= width).unwrap_or_else(|| clip_around(line, ranges, 3, style))
}

fn clip_around(line: &str, ranges: &[Range<usize>], margin: usize, style: Style) -> Clipped {
    let mut points: Vec<usize> = ranges.iter().flat_map(|range| [range.start, range.end]).collect();
    points.sort_unstable();
    let mut windows: Vec<Range<usize>> = Vec::new();
    for &point in &points {
        let window =
            line.floor_char_boundary(point.saturating_sub(margin))..line.ceil_char_boundary(point + margin);
        match windows.last_mut() {
            Some(last) if window.start <= last.end + 3 => last.end = window.end,
            _ => windows.push(window),
        }
    }
    let (mut text, mut moved, mut done) = (String::new(), Vec::new(), 0);
    for window in windows {
        if window.start > done {
            text += &style.spell("…");
        }
        for (at, c) in line[window.clone()].char_indices() {
            moved.push((window.start + at, text.len()));
            text.push(style.printable(c));
        }
        moved.push((window.end, text.len()));
        done = window.end;
    }
    if done < line.len() {
        text += &style.spell("…");
    }
    let new = |old: usize| {
        moved.get(moved.partition_point(|entry| entry.0 < old)).map_or(text.len(), |entry| entry.1)
    };
    Clipped { ranges: ranges.iter().map(|range| new(range.start)..new(range.end)).collect(), text }
}

/// The line on which `subject` starts, and under it a row of carets.
pub fn underlined(before: &str, subject: &str, after: &str, indent: &str, style: Style) -> String {
    let before = before.rsplit('\n').next().unwrap_or_default();
    let (subject, after) = match subject.split_once('\n') {
        Some((first, _)) => (first, ""),
        None => (subject, after.split('\n').next().unwrap_or_default()),
    };
    let width = style.width.unwrap_or(100).saturating_sub(indent.len() + 4);
    let range = before.len()..before.len() + subject.len();
    let Clipped { text, ranges } = clip_line(&[before, subject, after].concat(), &[range], width, style);
    let (before, subject, after) =
        (&text[..ranges[0].start], &text[ranges[0].clone()], &text[ranges[0].end..]);
    let carets = "^".repeat(subject.width().max(1));
    let (marked, carets) = (style.paint(Tone::Notice, subject), style.paint(Tone::Notice, &carets));
    format!("{indent}{before}{marked}{after}\n{indent}{}{carets}\n", " ".repeat(before.width()))
}
