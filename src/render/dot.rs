//! The bounds as a Graphviz graph. An arrow points from a subtype to a supertype.

use rustc_hash::FxHashSet;

use super::style::Style;
use crate::trace::bounds::Bounded;
use crate::trace::recording::Relation;

pub const HEADER: &str = "// rowsub bounds";

pub fn dot(variables: &[Bounded<'_>], style: Style) -> String {
    let quoted = |text: &str| {
        format!(
            "\"{}\"",
            style.spell_solver(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
        )
    };
    let mut out =
        format!("{HEADER}\ndigraph bounds {{\n  rankdir=LR;\n  node [shape=box, fontname=\"monospace\"];\n");
    let mut declared: FxHashSet<&str> = variables.iter().map(|entry| entry.variable.name.as_str()).collect();
    for Bounded { variable, .. } in variables {
        let tooltip = quoted(&format!("{} variable, level {}", variable.kind.noun(), variable.level));
        out += &format!(
            "  {} [shape=ellipse, style=filled, fillcolor=\"#dbeafe\", tooltip={tooltip}];\n",
            quoted(&variable.name)
        );
    }
    for (_, change) in variables.iter().flat_map(|entry| &entry.changes) {
        let (variable, bound) = (quoted(&change.variable), quoted(&change.to));
        if declared.insert(&change.to) {
            out += &format!("  {bound};\n");
        }
        out += &match change.relation {
            Relation::Lower => format!("  {bound} -> {variable};\n"),
            Relation::Upper => format!("  {variable} -> {bound};\n"),
            Relation::Expansion => format!("  {variable} -> {bound} [style=dashed, label=\"expands to\"];\n"),
        };
    }
    out + "}\n"
}
