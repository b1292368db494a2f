//! A recording of the solver, and its stored form. This is version 1 of the JSON in `docs/formats.md`.
//!
//! The line `constrain int ≤ α` of a trace is a [`Step`] with the event `Constrain`, the text `int ≤ α`, and
//! one [`Change`], which gives α the lower bound `int`.
//!
//! Each step holds its text as it stood at the time, cut to a bounded length. So the size of a recording is
//! linear in its steps, and showing it needs no solver.

use serde::{Deserialize, Serialize};

use super::rule::Rule;
use super::table::{Table, TypeId};
use super::upgrade::add_types;
use crate::syntax::written::Kind;

const FORMAT: &str = "rowsub-trace";
const VERSION: u32 = 1;

/// The trace of one statement.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Recording {
    /// The statement's text, and where it starts.
    pub source: String,
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub steps: Vec<Step>,
    pub variables: Vec<Variable>,
    #[serde(default)]
    pub types: Table,
    /// Whether recording stopped at the limit, before inference was over.
    pub truncated: bool,
    /// How many steps a slice has left out.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub hidden: usize,
    /// The bounds that the result depends on.
    pub bounds: Vec<String>,
    pub results: Vec<Outcome>,
    pub error: Option<Failure>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// How many calls are open around it.
    pub depth: usize,
    pub event: EventKind,
    pub rule: Rule,
    /// The least level of detail that shows it.
    pub detail: Detail,
    pub text: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub note: String,
    /// The subterm being typed, in characters from the start of the source.
    pub span: (usize, usize),
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changes: Vec<Change>,
    /// The two sides of a constraint, or else the one type that the step is about, if any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub types: Vec<TypeId>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub binds: Vec<Binder>,
    /// The label whose two fields a constraint compares, or follows from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
}

/// A name that a step gives a type.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Binder {
    pub name: String,
    /// Where the name is bound, as a step's span. A name that the whole statement defines has none.
    pub span: Option<(usize, usize)>,
    pub text: String,
    #[serde(rename = "type")]
    pub ty: TypeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum EventKind {
    Term,
    Result,
    Bind,
    Constrain,
    Cached,
    Expand,
    Extrude,
    Copy,
    Generalise,
    Simplify,
    Instantiate,
    Subsume,
    Clash,
}

/// How much of a trace is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Detail {
    Figure,
    #[default]
    Normal,
    Full,
}

impl Detail {
    /// Each with its name and its meaning.
    pub const ALL: [(Self, &str, &str); 3] = [
        (Self::Figure, "figure", "What the paper's figure shows"),
        (Self::Normal, "normal", "Also generalising, instantiating, extrusion and cache hits"),
        (Self::Full, "full", "Every step, with levels and the stages of simplification"),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|entry| entry.1.eq_ignore_ascii_case(name)).map(|entry| entry.0)
    }
}

/// Something that a step records about a variable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change {
    pub variable: String,
    pub relation: Relation,
    pub to: String,
    /// `to`, as data.
    #[serde(default, rename = "type")]
    pub ty: Option<TypeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Relation {
    Lower,
    Upper,
    Expansion,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub kind: Kind,
    pub level: u32,
    /// The index of the step that made it.
    pub step: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub name: Option<String>,
    #[serde(rename = "type")]
    pub ty: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub shortened: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    pub kind: String,
    pub message: String,
}

#[derive(Serialize, Deserialize)]
struct Document<T> {
    format: String,
    version: u32,
    traces: T,
}

/// Why a file is no trace that this release can show.
#[derive(Debug, thiserror::Error)]
pub enum BadTrace {
    #[error("it is not a rowsub trace: {0}")]
    Json(#[from] serde_json::Error),
    #[error("it is not a rowsub trace: its format is not \"{FORMAT}\"")]
    Format,
    #[error("it has format version {0}, and this rowsub reads version {VERSION}; a newer rowsub may read it")]
    Version(u32),
    #[error("it is damaged: step {0} is deeper than the calls that are open")]
    Depth(usize),
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

/// The document that stores some recordings.
pub fn stored(recordings: &[Recording]) -> impl Serialize {
    Document { format: FORMAT.into(), version: VERSION, traces: recordings }
}

pub fn from_json(json: &str) -> Result<Vec<Recording>, BadTrace> {
    let header: Document<serde::de::IgnoredAny> = serde_json::from_str(json)?;
    if header.format != FORMAT {
        return Err(BadTrace::Format);
    } else if header.version != VERSION {
        return Err(BadTrace::Version(header.version));
    }
    let mut recordings = serde_json::from_str::<Document<Vec<Recording>>>(json)?.traces;
    for Recording { steps, .. } in &recordings {
        let deepest = |index: usize| index.checked_sub(1).map_or(0, |before| steps[before].depth + 1);
        if let Some(index) = (0..steps.len()).find(|&index| steps[index].depth > deepest(index)) {
            return Err(BadTrace::Depth(index + 1));
        }
    }
    recordings.iter_mut().filter(|recording| recording.types.is_empty()).for_each(add_types);
    Ok(recordings)
}

impl EventKind {
    /// Each kind with the word that starts its lines.
    pub const WORDS: [(Self, &str); 13] = [
        (Self::Term, "typeTerm"),
        (Self::Result, "="),
        (Self::Bind, "bind"),
        (Self::Constrain, "constrain"),
        (Self::Cached, "cached"),
        (Self::Expand, "expand"),
        (Self::Extrude, "extrude"),
        (Self::Copy, "copy"),
        (Self::Generalise, "generalise"),
        (Self::Simplify, "simplify"),
        (Self::Instantiate, "instantiate"),
        (Self::Subsume, "subsume"),
        (Self::Clash, "clash"),
    ];

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize].1
    }
}

impl Step {
    /// Its own types, and those of the bounds that it records.
    pub fn all_types(&self) -> impl DoubleEndedIterator<Item = TypeId> {
        self.types.iter().copied().chain(self.changes.iter().filter_map(|change| change.ty))
    }

    pub fn line(&self) -> String {
        format!("{} {}", self.event.word(), self.text)
    }
}

impl Change {
    pub fn text(&self) -> String {
        match self.relation {
            Relation::Lower => format!("{} ≤ {}", self.to, self.variable),
            Relation::Upper => format!("{} ≤ {}", self.variable, self.to),
            Relation::Expansion => format!("{} ⟶ {}", self.variable, self.to),
        }
    }
}

/// A statement's source, split at the subterm of a step.
pub struct Around<'a> {
    pub before: &'a str,
    pub subterm: &'a str,
    pub after: &'a str,
}

impl Recording {
    /// Its types, or its error, a line each.
    pub fn verdict(&self) -> impl Iterator<Item = String> {
        let results = self
            .results
            .iter()
            .map(|result| format!("{} : {}", result.name.as_deref().unwrap_or("-"), result.ty));
        results.chain(self.error.iter().map(|error| format!("{} error: {}", error.kind, error.message)))
    }

    /// The calls that are open at a step, outermost first, and then the step itself.
    pub fn stack(&self, step: usize) -> Vec<usize> {
        let mut depth = usize::MAX;
        let is_outer = |&index: &usize| {
            let outer = self.steps[index].depth < depth;
            depth = depth.min(self.steps[index].depth);
            outer
        };
        let mut stack: Vec<usize> = (0..self.steps.len().min(step + 1)).rev().filter(is_outer).collect();
        stack.reverse();
        stack
    }

    /// The step at which inference failed.
    pub fn failure(&self) -> Option<usize> {
        let is_shown = |&last: &usize| self.hidden == 0 || self.steps[last].event == EventKind::Clash;
        self.steps.len().checked_sub(1).filter(|_| self.error.is_some() && !self.truncated).filter(is_shown)
    }

    pub fn around(&self, step: &Step) -> Around<'_> {
        fn split(text: &str, characters: usize) -> (&str, &str) {
            text.split_at(text.char_indices().nth(characters).map_or(text.len(), |(at, _)| at))
        }
        let (before, rest) = split(&self.source, step.span.0);
        let (subterm, after) = split(rest, step.span.1.saturating_sub(step.span.0));
        Around { before, subterm, after }
    }
}
