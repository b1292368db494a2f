//! Recordings as one page that needs no network.
//!
//! The page is the tracer in `page/`, which the playground uses too.

use std::collections::BTreeMap;

use serde::Serialize;

use super::json::{escape_where, write};
use crate::trace::graph::{Graph, graph};
use crate::trace::recording::{Detail, EventKind, Recording};
use crate::trace::rule::Rule;

pub const HEADER: &str = "<!doctype html>\n<!-- rowsub trace -->";

/// The page's modules, each after those that it imports. They are joined into one script.
const MODULES: [&str; 8] = [
    include_str!("page/elements.js"),
    include_str!("page/calls.js"),
    include_str!("page/rule.js"),
    include_str!("page/layout.js"),
    include_str!("page/camera.js"),
    include_str!("page/graph.js"),
    include_str!("page/tracer.js"),
    include_str!("page/page.js"),
];

/// All that the tracer shows. `page/calls.js` has its type.
#[derive(Serialize)]
pub struct Data<'a> {
    traces: Vec<Trace<'a>>,
    detail: Detail,
    words: BTreeMap<EventKind, &'static str>,
    /// The name and the sentence of each rule that a step applies.
    rules: BTreeMap<Rule, [&'static str; 2]>,
}

#[derive(Serialize)]
struct Trace<'a> {
    #[serde(flatten)]
    recording: &'a Recording,
    graph: Graph<'a>,
    footer: Option<String>,
    /// The calls that lead to the failure.
    failing: Vec<usize>,
}

pub fn data(recordings: &[Recording], detail: Detail) -> Data<'_> {
    let rules = recordings.iter().flat_map(|recording| &recording.steps).map(|step| step.rule);
    let traces = recordings.iter().map(|recording| Trace {
        recording,
        graph: graph(recording, usize::MAX),
        footer: super::listing::footer(recording),
        failing: recording.failure().map(|step| recording.stack(step)).unwrap_or_default(),
    });
    Data {
        traces: traces.collect(),
        detail,
        words: EventKind::WORDS.into(),
        rules: rules.map(|rule| (rule, [rule.name(), rule.sentence()])).collect(),
    }
}

/// The user's text reaches the page only as JSON with no `<` in it, and the script sets it as text.
pub fn html(recordings: &[Recording], detail: Detail) -> String {
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    format!(
        "{HEADER}\n{}<style>\n{}{}{}</style>\n<script id=\"data\" type=\"application/json\">{}</script>\n\
         <script type=\"module\">\n{}</script>\n</html>\n",
        include_str!("page/page.html").replace("<!-- tracer.html -->", include_str!("page/tracer.html")),
        include_str!("page/theme.css"),
        include_str!("page/tracer.css"),
        include_str!("page/page.css"),
        escape_where(write(&data(recordings, detail)), |c| matches!(c, '<' | '>' | '&')),
        lines.filter(|line| !line.starts_with("import ")).collect::<String>(),
    )
}
