//! The texts of a recording's steps, such as `int ≤ α` and `flows: 2 kept, 0 implied`. Each has a bounded
//! length.

use super::recording::{Change, Relation};
use super::rule::Rule;
use crate::present::display::{brief, brief_any};
use crate::simplify::Stage;
use crate::syntax::diagnostic::clip;
use crate::syntax::names::Names;
use crate::types::Polarity;
use crate::types::any::Any;
use crate::types::store::{Store, TypeTerm};
use crate::types::variable::Sort;

/// The most characters of a line. It bounds the size of a recording, and is far more than anyone reads on one
/// line.
pub const LINE_LENGTH: usize = 600;
/// The most names in one note. The `bounds:` line after a trace has up to twice as many bounds.
pub const LISTED: usize = 8;

/// What a trace shows of one stage of simplification.
pub struct StageLine {
    pub rule: Rule,
    pub text: String,
    /// Empty if there is none.
    pub note: String,
}

pub fn stage(stage: &Stage, store: &Store, names: &Names) -> StageLine {
    let show = |scheme| brief(scheme, Some(store), names);
    let (rule, text, note) = match stage {
        Stage::Determinise { states, result } => {
            (Rule::Determinise, format!("determinise: {}", show(result)), format!("states: {states}"))
        }
        Stage::Flow { edges, implied } => {
            (Rule::Flow, format!("flows: {edges} kept, {implied} implied"), String::new())
        }
        Stage::Contract { labels } => (Rule::Contract, format!("contract: {labels} dropped"), String::new()),
        Stage::Name { result } => {
            (Rule::Cover, format!("name: {}", show(result)), format!("variables: {}", result.quantified))
        }
        Stage::Minimise { before, after } => {
            (Rule::Minimise, format!("minimise: {before} to {after} nodes"), String::new())
        }
        Stage::Fallback => (Rule::Fallback, "over budget: kept unsimplified".into(), String::new()),
    };
    StageLine { rule, text, note }
}

pub fn change(var: Any, polarity: Polarity, bound: Any, store: &Store, names: &Names) -> Change {
    let relation = if polarity == Polarity::Positive { Relation::Lower } else { Relation::Upper };
    Change {
        variable: brief_any(var, store, names),
        relation,
        to: clip(&brief_any(bound, store, names), LINE_LENGTH),
        ty: None,
    }
}

pub fn pair(lhs: Any, rhs: Any, store: &Store, names: &Names) -> String {
    let side = |any| clip(&brief_any(any, store, names), LINE_LENGTH / 2 - 4);
    format!("{} ≤ {}", side(lhs), side(rhs))
}

/// The first few items, separated by commas, and then `…` if there are more.
pub fn some(items: &[String]) -> String {
    items[..items.len().min(LISTED)].join(", ") + if items.len() > LISTED { ", …" } else { "" }
}

/// "ρ was expanded", of the tails of a constraint's two sides.
pub fn expanded_tails(sides: [Any; 2], store: &Store, names: &Names) -> String {
    let tail = |side: Any| match (side, side.as_type().map(|ty| store[ty])) {
        (Any::Row(row), _) | (_, Some(TypeTerm::Row(_, row))) => Some(store.parts_of(row).1),
        _ => None,
    };
    let expanded = sides.into_iter().filter_map(tail).filter(|&tail| !store.is_tail(tail));
    let tails: Vec<String> = expanded.map(|tail| brief_any(tail.any(), store, names)).collect();
    format!("{} {} expanded", tails.join(" and "), if tails.len() == 1 { "was" } else { "were" })
}
