//! Draws a problem with ariadne.

use ariadne::{CharSet, Color, Config, IndexType, Label, Report, ReportKind};

use super::excerpt::underlined;
use super::sheet::{MESSAGE, excerpts, location};
use super::style::{Style, Tone};
use super::wrap::wrap_words;
use crate::syntax::diagnostic::{Mark, MarkRole, Problem};
use crate::syntax::source::{Sources, Span};

/// A longer path loses its middle.
const MOST_STOPS: usize = 1000;

pub fn report(problem: &Problem, is_warning: bool, sources: &Sources, style: Style) -> String {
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
    let (kind, lead) = if is_warning {
        (ReportKind::Warning, "Warning: ".len())
    } else {
        (ReportKind::Error, "Error: ".len())
    };
    // The marks are drawn in the source's order, so a story with stops on the way numbers them in its own.
    let number = |mark: &Mark| {
        let index =
            problem.marks.iter().position(|own| std::ptr::eq(own, mark)).filter(|_| problem.marks.len() > 2);
        index.map(|index| format!("{}. ", index + 1)).unwrap_or_default()
    };
    let mut report = Report::build(kind, first)
        .with_config(config)
        .with_message(fit(&problem.message, lead).join(&format!("\n{}", " ".repeat(lead))));
    for (order, (span, mark)) in labels.into_iter().enumerate() {
        let color = match mark.role {
            MarkRole::Origin => Color::Blue,
            MarkRole::Flow => Color::Yellow,
            MarkRole::Fault => Color::Red,
        };
        report.add_label(
            Label::new(span)
                .with_message(format!("{MESSAGE}{}{}", number(mark), style.spell(&mark.message)))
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
    let hidden = marks.len().saturating_sub(MOST_STOPS);
    let stops = || marks.iter().enumerate();
    let gap = (hidden > 0).then(|| style.spell(&format!("… {hidden} stops hidden")).into_owned() + "\n");
    stops()
        .take(MOST_STOPS / 2)
        .map(stop)
        .chain(gap)
        .chain(stops().skip(MOST_STOPS / 2 + hidden).map(stop))
        .collect()
}
