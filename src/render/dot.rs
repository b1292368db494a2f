//! The bounds as a Graphviz graph. An arrow points from a subtype to a supertype.

use rustc_hash::{FxHashMap, FxHashSet};

use super::style::Style;
use crate::syntax::diagnostic::clip;
use crate::trace::bounds::{bounds_after, mentions};
use crate::trace::recording::{EventKind, Recording, Relation};

pub const HEADER: &str = "// rowsub bounds";

/// The bounds once `steps` steps of each recording are done. Several recordings are clusters of one graph.
pub fn dot(recordings: &[Recording], steps: usize, style: Style) -> String {
    let mut out = format!(
        "{HEADER}\ndigraph bounds {{\n  rankdir=LR;\n  fontname=\"monospace\";\n  node [shape=box, fontname=\"monospace\"];\n"
    );
    for (index, recording) in recordings.iter().enumerate() {
        out += &match recordings.len() {
            1 => graph(recording, steps, "", style),
            _ => format!(
                "subgraph cluster_{index} {{\n{}}}\n",
                graph(recording, steps, &format!("{index}:"), style)
            ),
        };
    }
    out + "}\n"
}

fn graph(recording: &Recording, steps: usize, prefix: &str, style: Style) -> String {
    let quoted = |text: &str| {
        format!(
            "\"{}\"",
            style.spell_solver(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
        )
    };
    let title =
        Some(clip(recording.source.lines().next().unwrap_or_default(), 60)).filter(|_| !prefix.is_empty());
    let caption: Vec<String> = title
        .into_iter()
        .chain((recording.hidden > 0).then(|| format!("({} steps hidden)", recording.hidden)))
        .collect();
    let mut out =
        if caption.is_empty() { String::new() } else { format!("  label={};\n", quoted(&caption.join(" "))) };
    let (variables, mut declared) = (bounds_after(recording, steps), FxHashSet::default());
    let by_name: FxHashMap<&str, _> =
        variables.iter().map(|entry| (&entry.variable.name[..], entry)).collect();
    // A type with no variable is drawn anew beside each use, or `int` and `abs` would tie all parts together.
    let mut node = |text: &str, beside: &str, out: &mut String| {
        let id = quoted(&if mentions(text).next().is_some() {
            format!("{prefix}{text}")
        } else {
            format!("{prefix}{text} at {beside}")
        });
        let look = by_name.get(text).map_or_else(String::new, |entry| {
            let tooltip =
                quoted(&format!("{} variable, level {}", entry.variable.kind.noun(), entry.variable.level));
            format!(", shape=ellipse, style=filled, fillcolor=\"#dbeafe\", tooltip={tooltip}")
        });
        if declared.insert(id.clone()) {
            *out += &format!("  {id} [label={}{look}];\n", quoted(text));
        }
        id
    };
    for entry in variables.iter().filter(|entry| recording.hidden == 0 || !entry.changes.is_empty()) {
        let variable = node(&entry.variable.name, "", &mut out);
        for (_, change) in &entry.changes {
            let bound = node(&change.to, &change.variable, &mut out);
            out += &match change.relation {
                Relation::Lower => format!("  {bound} -> {variable};\n"),
                Relation::Upper => format!("  {variable} -> {bound};\n"),
                Relation::Expansion => {
                    format!("  {variable} -> {bound} [style=dashed, label=\"expands to\"];\n")
                }
            };
        }
    }
    let clash =
        recording.failure().filter(|&step| step < steps && recording.steps[step].event == EventKind::Clash);
    if let Some((step, (lower, upper))) =
        clash.and_then(|step| Some((step, recording.steps[step].text.split_once(" ≰ ")?)))
    {
        let last =
            recording.stack(step).into_iter().rev().find_map(|call| recording.steps[call].changes.first());
        let [lower, upper] =
            [lower, upper].map(|side| node(side, last.map_or("", |change| &change.variable), &mut out));
        out += &format!(
            "  {lower} -> {upper} [label=\"clash\", color=red, fontcolor=red, penwidth=2];\n  {lower} [color=red];\n  {upper} [color=red];\n"
        );
    }
    out
}
