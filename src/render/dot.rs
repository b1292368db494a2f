//! The [graph of the bounds](crate::trace::graph) in Graphviz's language.

use rustc_hash::FxHashSet;

use super::style::Style;
use crate::syntax::diagnostic::clip;
use crate::trace::graph::{Edge, EdgeKind, Graph, graph};
use crate::trace::recording::Recording;

pub const HEADER: &str = "// rowsub bounds";

/// The bounds once `steps` steps of each recording are done. Several recordings are clusters of one graph.
pub fn dot(recordings: &[Recording], steps: usize, style: Style) -> String {
    let mut out = format!(
        "{HEADER}\ndigraph bounds {{\n  ranksep=0.3;\n  fontname=\"monospace\";\n  \
         node [shape=box, height=0.35, width=0.5, fontname=\"monospace\"];\n  edge [fontname=\"monospace\", fontsize=10];\n"
    );
    for (index, recording) in recordings.iter().enumerate() {
        out += &match recordings.len() {
            1 => statements(recording, steps, "", style),
            _ => format!(
                "subgraph cluster_{index} {{\n{}}}\n",
                statements(recording, steps, &format!("{index}:"), style)
            ),
        };
    }
    out + "}\n"
}

/// The caption, the nodes and the edges of one recording. `prefix` starts the name of each node.
fn statements(recording: &Recording, steps: usize, prefix: &str, style: Style) -> String {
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
    let (Graph { nodes, edges }, mut labels) = (graph(recording, steps), FxHashSet::default());
    // A node is named by its label. One that repeats a label, such as a second `int`, gets a number too.
    let names: Vec<String> = (nodes.iter().enumerate())
        .map(|(index, node)| {
            let number = if labels.insert(node.label) { String::new() } else { format!(" ({index})") };
            quoted(&format!("{prefix}{}{number}", node.label))
        })
        .collect();
    let linked: FxHashSet<usize> = edges.iter().flat_map(|edge| [edge.from.0, edge.to.0]).collect();
    for (index, node) in
        nodes.iter().enumerate().filter(|(index, _)| recording.hidden == 0 || linked.contains(index))
    {
        let look = node.variable.map_or_else(String::new, |variable| {
            let tooltip = quoted(&format!("{} variable, level {}", variable.kind.noun(), variable.level));
            format!(", shape=ellipse, style=filled, fillcolor=\"#dbeafe\", tooltip={tooltip}")
        });
        out += &format!("  {} [label={}{look}];\n", names[index], quoted(node.label));
    }
    for Edge { from, to, kind, .. } in edges {
        let (from, to) = (&names[from.0], &names[to.0]);
        out += &match kind {
            EdgeKind::Bound => format!("  {from} -> {to};\n"),
            EdgeKind::Expansion => format!("  {from} -> {to} [style=dashed, label=\" expands to\"];\n"),
            EdgeKind::Inside => format!("  {from} -> {to} [style=dotted, dir=none];\n"),
            EdgeKind::Clash => format!(
                "  {from} -> {to} [label=\"clash\", color=red, fontcolor=red, penwidth=2];\n  {from} [color=red];\n  {to} [color=red];\n"
            ),
        };
    }
    out
}
