//! Draws a problem with ariadne.
//!
//! Ariadne is given excerpts, not whole sources: a report then costs the same in a file of any size,
//! and shows no long line and no control character.

use std::ops::Range;

use ariadne::{CharSet, Color, Config, IndexType, Label, Report, ReportKind, Source};

use super::excerpt::{clip_line, underlined};
use super::style::{Style, Tone};
use super::wrap::wrap_words;
use crate::syntax::diagnostic::{Mark, MarkRole, Problem};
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

struct Excerpts(Vec<Excerpt>);

impl ariadne::Cache<usize> for &Excerpts {
    type Storage = String;

    fn fetch(&mut self, id: &usize) -> Result<&Source, impl std::fmt::Debug> {
        self.0.get(*id).map(|excerpt| &excerpt.lines).ok_or("no such excerpt")
    }

    fn display<'a>(&self, id: &'a usize) -> Option<impl std::fmt::Display + 'a> {
        Some(format!("{}{id}{}", HEADING[0], HEADING[1]))
    }
}

pub fn report(problem: &Problem, sources: &Sources, style: Style) -> String {
    let (excerpts, labels) = excerpts(problem, sources, style);
    let config = Config::default()
        .with_index_type(IndexType::Byte)
        .with_color(style.color)
        .with_char_set(if style.ascii { CharSet::Ascii } else { CharSet::Unicode });
    let first = labels.first().map_or((0, 0..0), |(span, _)| span.clone());
    let fit = |text: &str, taken: usize| {
        wrap_words(
            &style.spell(text),
            style.width.map_or(usize::MAX, |width| width.saturating_sub(taken).max(20)),
        )
    };
    let mut report = Report::build(ReportKind::Error, first)
        .with_config(config)
        .with_message(fit(&problem.message, 7).join("\n       "));
    for (order, (span, mark)) in labels.into_iter().enumerate() {
        let color = match mark.role {
            MarkRole::Origin => Color::Blue,
            MarkRole::Flow => Color::Yellow,
            MarkRole::Fault => Color::Red,
        };
        report.add_label(
            Label::new(span)
                .with_message(style.spell(&mark.message))
                .with_color(color)
                .with_order(order as i32),
        );
    }
    report.with_helps(problem.help.iter().map(|help| fit(help, 14).join("\n")));
    let mut drawn = Vec::new();
    if report.finish().write(&excerpts, &mut drawn).is_err() {
        return error(&problem.message, style);
    }
    excerpts.relocate(&String::from_utf8_lossy(&drawn), sources, style)
}

impl Excerpts {
    /// Ariadne has numbered each excerpt's lines and columns from 1; this puts in the source's own.
    fn relocate(&self, drawn: &str, sources: &Sources, style: Style) -> String {
        let digits = |last: &dyn Fn(&Excerpt) -> usize| {
            self.0.iter().map(|e| last(e).to_string().len()).max().unwrap_or(1)
        };
        let drawn_width = digits(&|excerpt| excerpt.lines.len());
        let width = digits(&|excerpt| excerpt.lines_before + excerpt.lines.len());
        let (mut out, mut excerpt) = (String::new(), None);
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
                Err(_) => format!("{}{line}\n", " ".repeat(width - drawn_width)),
            };
        }
        out
    }
}

/// An error that has no place in any source.
pub fn error(message: &str, style: Style) -> String {
    format!("{} {}\n", style.paint(Tone::Failure, "Error:"), style.spell(message))
}

/// Every stop of a value's way, numbered, for `:why`.
pub fn path(marks: &[Mark], sources: &Sources, style: Style) -> String {
    let stop = |(index, mark): (usize, &Mark)| {
        let (source, span) = (&sources[mark.place.source], mark.place.span);
        let line = source.line_span(source.line_of(span.start));
        let after = source.slice(Span { start: span.end, end: line.end });
        let excerpt = underlined(
            source.slice(Span { end: span.start, ..line }),
            source.slice(span),
            after,
            "     ",
            style,
        );
        let place = location(mark.place, sources, style);
        format!(
            "{:>3}. {} {}\n{excerpt}",
            index + 1,
            style.spell(&mark.message),
            style.paint(Tone::Faint, &format!("({place})"))
        )
    };
    marks.iter().enumerate().map(stop).collect()
}

fn location(place: Place, sources: &Sources, style: Style) -> String {
    let position = sources[place.source].position(place.span.start);
    format!("{}:{}:{}", style.spell(&sources[place.source].name), position.line, position.column)
}

type Placed<'a> = ((usize, Range<usize>), &'a Mark);

/// The excerpts, in reading order, and each mark's place in them.
fn excerpts<'a>(problem: &'a Problem, sources: &Sources, style: Style) -> (Excerpts, Vec<Placed<'a>>) {
    let is_drawable = |mark: &&Mark| !sources[mark.place.source].slice(mark.place.span).is_empty();
    let mut marks: Vec<(usize, &Mark)> = problem
        .marks
        .iter()
        .filter(is_drawable)
        .map(|mark| (sources[mark.place.source].line_of(mark.place.span.start), mark))
        .collect();
    // On one line the rightmost label comes first, so that no two arrows cross.
    marks.sort_by_key(|&(line, Mark { place, .. })| {
        (place.source, line, std::cmp::Reverse(place.span.start + place.span.end))
    });
    let (mut excerpts, mut labels) = (Vec::new(), Vec::new());
    let width = style.width.map_or(120, |width| width.saturating_sub(10));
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
