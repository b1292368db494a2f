//! A derivation as text: each conclusion, and indented under it its premises.

use super::listing::{Line, draw, fold};
use super::style::Style;
use super::wrap::wrap_words;
use crate::trace::judgement::{Derivation, Judgement, OpenVariable};
use crate::trace::recording::EventKind;

pub fn derivation(derivation: &Derivation, most_lines: usize, style: Style) -> String {
    let context = style.context();
    let line = |node: &Judgement| Line {
        depth: node.depth,
        event: Some(EventKind::Term),
        text: format!("{} {context}{}", node.rule, judgement(node)),
        note: instance(node),
        failing: false,
    };
    let mut out = draw(&fold(derivation.nodes.iter().map(line).collect(), most_lines, "nodes"), style);
    if !derivation.open.is_empty() {
        out += "open variables:\n";
    }
    let room = style.width.map_or(usize::MAX, |width| width.saturating_sub(4));
    for variable in &derivation.open {
        out += &format!(
            "  {}\n",
            style.highlight(&wrap_words(&style.spell_solver(&bounds(variable)), room).join("\n    "))
        );
    }
    out
}

/// What follows the Γ: the names that come into scope here, the term and its type.
fn judgement(node: &Judgement) -> String {
    let binds: String =
        node.binds.iter().take(20).map(|bind| format!(", {} : {}", bind.name, bind.ty)).collect();
    format!("{binds}{} ⊢ {} : {}", if node.binds.len() > 20 { ", …" } else { "" }, node.term, node.ty)
}

fn instance(node: &Judgement) -> String {
    let pairs: Vec<String> = node.instance.iter().map(|(bound, here)| format!("{bound} ↦ {here}")).collect();
    node.scheme
        .as_ref()
        .filter(|_| !pairs.is_empty())
        .map_or_else(String::new, |scheme| format!("{scheme} with {}", pairs.join(", ")))
}

fn bounds(variable: &OpenVariable) -> String {
    let name = &variable.name;
    let lower = variable.lower.iter().map(|bound| format!("{bound} ≤ {name}"));
    let all: Vec<String> =
        lower.chain(variable.upper.iter().map(|bound| format!("{name} ≤ {bound}"))).collect();
    format!(
        "{name} ({}): {}",
        variable.kind.noun(),
        if all.is_empty() { "no bounds".into() } else { all.join(", ") }
    )
}
