//! A recording as the indented listing of the paper's figure.

use unicode_width::UnicodeWidthStr;

use super::style::{Style, Tone};
use super::wrap::wrap_words;
use crate::base::limits::TRACE_STEPS;
use crate::trace::recording::{Detail, EventKind, Recording, Relation};

/// Where notes start when there is room.
const NOTE_COLUMN: usize = 63;

#[derive(Clone, Copy, Debug)]
pub struct View {
    pub detail: Detail,
    /// The most lines before a listing folds; 0 for no folding.
    pub fold: usize,
}

impl Default for View {
    fn default() -> Self {
        Self { detail: Detail::default(), fold: 200 }
    }
}

/// One line of a listing.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub depth: usize,
    /// None for the count of what is folded away.
    pub event: Option<EventKind>,
    pub text: String,
    pub note: String,
    /// Whether it is a call that was open at the failure.
    pub failing: bool,
}

/// The lines that a view shows.
pub fn lines(recording: &Recording, view: View) -> Vec<Line> {
    let failing = recording.failure().map(|step| recording.stack(step)).unwrap_or_default();
    let (mut lines, mut hidden_below) = (Vec::<Line>::new(), usize::MAX);
    for (index, step) in recording.steps.iter().enumerate() {
        let failing = failing.binary_search(&index).is_ok();
        if step.depth > hidden_below || (step.detail > view.detail && !failing) {
            hidden_below = hidden_below.min(step.depth);
            continue;
        }
        hidden_below = usize::MAX;
        let mut notes = vec![step.note.clone()];
        if view.detail == Detail::Full {
            let bounds = step.changes.iter().filter(|change| change.relation != Relation::Expansion).take(2);
            notes.extend(bounds.map(|change| format!("records {}", change.text())));
        }
        notes.retain(|note| !note.is_empty());
        match lines.last_mut() {
            // A call with nothing shown inside it shares a line with its result.
            Some(call) if step.event == EventKind::Result && call.depth == step.depth => {
                call.text += &format!(" {}", step.line())
            }
            _ => lines.push(Line {
                depth: step.depth,
                event: Some(step.event),
                text: step.line(),
                note: notes.join(", "),
                failing,
            }),
        }
    }
    fold(lines, view.fold, "steps")
}

/// Hides the deepest lines, but not the path to a failure, and then the middle, until `most` are left.
pub fn fold(lines: Vec<Line>, most: usize, noun: &str) -> Vec<Line> {
    if most == 0 || lines.len() <= most {
        return lines;
    }
    let is_shown = |line: &Line, deepest: usize| line.depth <= deepest || line.failing;
    let length = |deepest: usize| {
        let runs = lines.chunk_by(|a, b| !is_shown(a, deepest) && !is_shown(b, deepest));
        runs.count()
    };
    let depths: Vec<usize> = (1..most.min(lines.len())).collect();
    let deepest = depths.partition_point(|&depth| length(depth) <= most).max(1);
    let runs: Vec<&[Line]> = lines.chunk_by(|a, b| !is_shown(a, deepest) && !is_shown(b, deepest)).collect();
    let count = |depth: usize, hidden: usize| Line {
        depth,
        text: format!("… {hidden} {noun} hidden"),
        ..Line::default()
    };
    let shown = |run: &&[Line]| if let [only] = run { only.clone() } else { count(run[0].depth, run.len()) };
    if runs.len() <= most {
        return runs.iter().map(shown).collect();
    }
    let (head, rest) = runs.split_at(most / 2);
    let (middle, tail) = rest.split_at(rest.len() - (most - 1) / 2);
    let cut = count(middle[0][0].depth, middle.iter().map(|run| run.len()).sum());
    head.iter().map(shown).chain([cut]).chain(tail.iter().map(shown)).collect()
}

/// What follows a listing: why it stops short, or the bounds that its result depends on.
pub fn footer(recording: &Recording) -> Option<String> {
    if recording.truncated {
        let steps = recording.steps.len();
        return Some(format!(
            "recording stopped after {steps} steps (the limit is {TRACE_STEPS}); inference went on without it"
        ));
    }
    if recording.hidden > 0 {
        return Some(format!(
            "{} of {} steps are hidden",
            recording.hidden,
            recording.hidden.saturating_add(recording.steps.len())
        ));
    }
    (!recording.bounds.is_empty()).then(|| format!("bounds: {}", recording.bounds.join(", ")))
}

/// The listing and its footer, without the result.
pub fn listing(recording: &Recording, view: View, style: Style) -> String {
    let lines = lines(recording, view);
    let mut out = draw(&lines, style);
    for line in footer(recording)
        .iter()
        .flat_map(|footer| wrap_words(&style.spell_solver(footer), style.width.unwrap_or(usize::MAX)))
    {
        out.extend([&style.highlight(&line), "\n"]);
    }
    out
}

pub fn draw(lines: &[Line], style: Style) -> String {
    let has_gutter = lines.iter().any(|line| line.failing);
    let spelled: Vec<[String; 3]> = lines.iter().map(|line| spell(line, has_gutter, style)).collect();
    let width = style.width.unwrap_or(usize::MAX);
    // In a narrow terminal the notes move left, as far as it takes for most of them to fit.
    let mut notes: Vec<usize> =
        spelled.iter().map(|[_, _, note]| note.width()).filter(|&note| note > 0).collect();
    notes.sort_unstable();
    let column = NOTE_COLUMN
        .min(width.saturating_sub(notes.get(notes.len() * 9 / 10).map_or(0, |&note| note.min(24))));

    let mut out = String::new();
    for (line, [guides, text, note]) in lines.iter().zip(&spelled) {
        let margin = style.paint(if line.failing { Tone::Failure } else { Tone::Faint }, guides);
        let room = width.saturating_sub(guides.width()).max(12);
        let pieces = if text.width() <= room { vec![text.clone()] } else { wrap_words(text, room - 4) };
        let mut used = 0;
        for (index, piece) in pieces.iter().enumerate() {
            let lead = if index == 0 { "" } else { "    " };
            let (word, rest) = piece
                .split_once(' ')
                .filter(|_| index == 0)
                .map_or(("", &piece[..]), |(word, _)| piece.split_at(word.len()));
            let rest =
                if line.event.is_some() { style.highlight(rest) } else { style.paint(Tone::Faint, rest) };
            out.extend([
                if index == 0 { "" } else { "\n" },
                &margin,
                lead,
                &style.paint(tone(line.event), word),
                &rest,
            ]);
            used = guides.width() + lead.len() + piece.width();
        }
        let start = column.max(used + 2).min(width.saturating_sub(note.width()));
        if !note.is_empty() && start >= used + 2 {
            out.extend([&" ".repeat(start - used), &*style.paint(Tone::Faint, note)]);
        } else if !note.is_empty() {
            let indent = " ".repeat(start.min(column).saturating_sub(guides.width()));
            wrap_words(note, room)
                .iter()
                .for_each(|piece| out.extend(["\n", &margin, &indent, &style.paint(Tone::Faint, piece)]));
        }
        out.push('\n');
    }
    out
}

/// A line's guides, text and note. Past a depth that would crowd out the text, a number stands for most guides.
fn spell(line: &Line, has_gutter: bool, style: Style) -> [String; 3] {
    let most = style.width.map_or(30, |width| (width / 6).clamp(4, 30));
    let guides = match line.depth {
        depth if depth <= most => "│ ".repeat(depth),
        depth => format!("{:<7}{}", format!("[{depth}]"), " │".repeat(most - 4) + " "),
    };
    let gutter = match (has_gutter, line.failing) {
        (false, _) => "",
        (true, false) => "  ",
        (true, true) => "▶ ",
    };
    let note = if line.note.is_empty() { String::new() } else { format!("// {}", line.note) };
    [format!("{gutter}{guides}"), line.text.clone(), note].map(|part| style.spell_solver(&part))
}

pub fn tone(event: Option<EventKind>) -> Tone {
    match event {
        None | Some(EventKind::Cached | EventKind::Simplify) => Tone::Faint,
        Some(EventKind::Term | EventKind::Result | EventKind::Bind) => Tone::Strong,
        Some(EventKind::Constrain | EventKind::Subsume) => Tone::Action,
        Some(EventKind::Clash) => Tone::Failure,
        Some(_) => Tone::Notice,
    }
}
