//! What ariadne draws on, and the corrections to what it has drawn.
//!
//! It is given excerpts, not whole sources: a report then costs the same in a file of any size, and
//! shows no long line and no control character. In return its line and column numbers must be put right.

use std::ops::Range;

use ariadne::Source;
use unicode_width::UnicodeWidthStr;

use super::excerpt::clip_line;
use super::style::Style;
use super::wrap::wrap_words;
use crate::base::sorting::StableSort;
use crate::syntax::diagnostic::{Mark, Problem};
use crate::syntax::source::{Place, Sources, Span};

/// Marks this many lines apart, or fewer, share an excerpt.
const NEAR: usize = 200;

/// Some lines of one source, with all but the marked ones blank.
struct Excerpt {
    lines: Source,
    lines_before: usize,
    /// The place that its heading names.
    heading: Place,
}

/// An excerpt's name, for ariadne, is its number between these marks.
const HEADING: [char; 2] = ['\u{1}', '\u{2}'];

/// Stands before each label's message.
pub const MESSAGE: char = '\u{3}';

pub struct Excerpts(Vec<Excerpt>);

impl ariadne::Cache<usize> for &Excerpts {
    type Storage = String;

    fn fetch(&mut self, id: &usize) -> Result<&Source, impl std::fmt::Debug> {
        self.0.get(*id).map(|excerpt| &excerpt.lines).ok_or("no such excerpt")
    }

    fn display<'a>(&self, id: &'a usize) -> Option<impl std::fmt::Display + 'a> {
        Some(format!("{}{id}{}", HEADING[0], HEADING[1]))
    }
}

impl Excerpts {
    /// Ariadne has numbered each excerpt's lines and columns from 1; this puts in the source's own.
    pub fn relocate(&self, drawn: &str, sources: &Sources, style: Style) -> String {
        let digits = |last: &dyn Fn(&Excerpt) -> usize| {
            self.0.iter().map(|e| last(e).to_string().len()).max().unwrap_or(1)
        };
        let drawn_width = digits(&|excerpt| excerpt.lines.lines().len());
        let width = digits(&|excerpt| excerpt.lines_before + excerpt.lines.lines().len());
        let (mut out, mut excerpt, mut footnotes) = (String::new(), None, Vec::new());
        // Where the last label ends.
        let mut below = 0;
        for line in drawn.lines().map(str::trim_end) {
            let heading = line.split_once(HEADING[0]).and_then(|(before, rest)| {
                let (id, rest) = rest.split_once(HEADING[1])?;
                excerpt = self.0.get(id.parse::<usize>().ok()?);
                let rest = rest.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit());
                Some(format!("{before}{}{rest}", location(excerpt?.heading, sources, style)))
            });
            let line = heading.as_deref().unwrap_or(line);
            let Some(excerpt) = excerpt else {
                out.extend([line, "\n"]);
                continue;
            };
            // The gutter starts after any indentation and colour code.
            let unindented = line.trim_start();
            let start = unindented
                .strip_prefix('\x1b')
                .and_then(|code| code.split_once('m'))
                .map_or(unindented, |code| code.1);
            let (gutter, color) = (start.trim_start(), &unindented[..unindented.len() - start.len()]);
            let rest = gutter.trim_start_matches(|c: char| c.is_ascii_digit());
            out += &match gutter[..gutter.len() - rest.len()].parse::<usize>() {
                Ok(number) => format!(" {color}{:>width$}{rest}\n", number + excerpt.lines_before),
                Err(_) => {
                    let line = " ".repeat(width - drawn_width) + line;
                    line.split_once(MESSAGE).map_or_else(
                        || format!("{line}\n"),
                        |(arrow, message)| fit_message(arrow, message, &mut footnotes, style),
                    )
                }
            };
            if line.contains(MESSAGE) {
                below = out.len();
            }
        }
        out.insert_str(below, &footnotes.concat());
        out
    }
}

pub fn location(place: Place, sources: &Sources, style: Style) -> String {
    let position = sources[place.source].position(place.span.start);
    format!("{}:{}:{}", style.spell(&sources[place.source].name), position.line, position.column)
}

type Placed<'a> = ((usize, Range<usize>), &'a Mark);

/// The excerpts, in reading order, and each mark's place in them.
pub fn excerpts<'a>(problem: &'a Problem, sources: &Sources, style: Style) -> (Excerpts, Vec<Placed<'a>>) {
    let is_drawable = |mark: &&Mark| !sources[mark.place.source].slice(mark.place.span).is_empty();
    let mut marks: Vec<(usize, &Mark)> = problem
        .marks
        .iter()
        .filter(is_drawable)
        .map(|mark| (sources[mark.place.source].line_of(mark.place.span.start), mark))
        .collect();
    // On one line the rightmost label comes first, so that no two arrows cross.
    marks.stable_sort_by_key(|&(line, Mark { place, .. })| {
        (place.source, line, std::cmp::Reverse(place.span.start + place.span.end))
    });
    let (mut excerpts, mut labels) = (Vec::new(), Vec::new());
    let width = style.width.map_or(120, |width| width.saturating_sub(14));
    for group in marks.chunk_by(|a, b| a.1.place.source == b.1.place.source && b.0 - a.0 <= NEAR) {
        let (first_line, source) = (group[0].0, &sources[group[0].1.place.source]);
        let (mut text, mut at_line) = (String::new(), first_line);
        for on_line in group.chunk_by(|a, b| a.0 == b.0) {
            let line = source.line_span(on_line[0].0);
            let within = |span: Span| {
                (span.start - line.start) as usize..(span.end.min(line.end) - line.start) as usize
            };
            let ranges: Vec<_> = on_line.iter().map(|(_, mark)| within(mark.place.span)).collect();
            let clipped = clip_line(source.slice(line), &ranges, width, style);
            text += &"\n".repeat(on_line[0].0 - std::mem::replace(&mut at_line, on_line[0].0));
            let placed = clipped
                .ranges
                .iter()
                .map(|range| (excerpts.len(), text.len() + range.start..text.len() + range.end));
            labels.extend(placed.zip(on_line.iter().map(|entry| entry.1)));
            text += &clipped.text;
        }
        let places = || group.iter().map(|entry| entry.1.place);
        let heading =
            places().find(|&place| place == problem.place).or(places().min_by_key(|place| place.span.start));
        excerpts.push(Excerpt {
            lines: Source::from(text),
            lines_before: first_line - 1,
            heading: heading.unwrap_or(problem.place),
        });
    }
    (Excerpts(excerpts), labels)
}

/// A label's line, with its message wrapped if the terminal is too narrow for it. If there is too little room beside the
/// arrow, that gets a letter, and the message goes into `footnotes`.
fn fit_message(arrow: &str, message: &str, footnotes: &mut Vec<String>, style: Style) -> String {
    const LEAST_ROOM: usize = 18;
    let mut pieces = arrow.split('\x1b');
    let plain: String =
        pieces.next().into_iter().chain(pieces.filter_map(|piece| Some(piece.split_once('m')?.1))).collect();
    let Some(width) = style.width.filter(|&width| plain.width() + message.width() > width) else {
        return format!("{arrow}{message}\n");
    };
    let margin = |length| {
        plain.chars().take(length).map(|c| if matches!(c, '│' | '|') { c } else { ' ' }).collect::<String>()
    };
    let wrapped = |margin: String| {
        wrap_words(message, width.saturating_sub(margin.width()).max(12)).join(&format!("\n{margin}"))
    };
    if plain.width() + LEAST_ROOM <= width {
        return format!("{arrow}{}\n", wrapped(margin(plain.width())));
    }
    let letter = char::from(b'a' + (footnotes.len() % 26) as u8);
    let gutter = margin(plain.chars().position(|c| matches!(c, '│' | '|')).map_or(0, |bar| bar + 1));
    footnotes.push(format!("{gutter} ({letter}) {}\n", wrapped(format!("{gutter}     "))));
    format!("{arrow}({letter})\n")
}
