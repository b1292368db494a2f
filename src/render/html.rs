//! Recordings as one page that needs no network.

use std::collections::BTreeMap;

use super::json::{escape_where, write};
use crate::trace::recording::{Detail, EventKind, Recording};

pub const HEADER: &str = "<!doctype html>\n<!-- rowsub trace -->";

#[derive(serde::Serialize)]
struct Data<'a> {
    traces: &'a [Recording],
    detail: Detail,
    footers: Vec<Option<String>>,
    words: BTreeMap<EventKind, &'static str>,
    sentences: BTreeMap<crate::trace::rule::Rule, &'static str>,
}

/// The user's text reaches the page only as JSON with no `<` in it, and the script sets it as text.
pub fn html(traces: &[Recording], detail: Detail) -> String {
    let sentences =
        traces.iter().flat_map(|trace| &trace.steps).map(|step| (step.rule, step.rule.sentence())).collect();
    let footers = traces.iter().map(super::listing::footer).collect();
    let data = write(&Data { traces, detail, footers, words: EventKind::WORDS.into(), sentences });
    format!(
        "{HEADER}\n{}<style>\n{}</style>\n<script id=\"data\" type=\"application/json\">{}</script>\n\
         <script>\n{}\n{}\n{}</script>\n</html>\n",
        include_str!("page/page.html"),
        include_str!("page/page.css"),
        escape_where(data, |c| matches!(c, '<' | '>' | '&')),
        include_str!("page/graph.js"),
        include_str!("page/camera.js"),
        include_str!("page/page.js"),
    )
}
