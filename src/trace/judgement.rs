//! A derivation as data. `docs/formats.md` describes its JSON.
//!
//! The tree is stored as a list, in which each conclusion comes before its premises. The derivation of
//! `fun x -> x` has two nodes: T-Abs at depth 0, and T-Var at depth 1, which binds `x`.

use serde::Serialize;

use crate::syntax::written::Kind;

#[derive(Debug, Default, Serialize)]
pub struct Derivation {
    /// Each conclusion comes before its premises, which are one deeper.
    pub nodes: Vec<Judgement>,
    pub open: Vec<OpenVariable>,
}

/// `Γ, binds ⊢ term : type`
#[derive(Debug, Serialize)]
pub struct Judgement {
    pub depth: usize,
    pub rule: &'static str,
    pub level: u32,
    pub binds: Vec<Assumption>,
    pub term: String,
    #[serde(rename = "type")]
    pub ty: String,
    /// For a use of a polymorphic name: its scheme, and what each bound variable stands for here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scheme: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub instance: Vec<(String, String)>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Assumption {
    pub name: String,
    #[serde(rename = "type")]
    pub ty: String,
}

#[derive(Debug, Serialize)]
pub struct OpenVariable {
    pub name: String,
    pub kind: Kind,
    /// For a field or row variable: whether it belongs to records or to variants.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shape: Option<&'static str>,
    pub level: u32,
    pub lower: Vec<String>,
    pub upper: Vec<String>,
}
