//! Code actions: quick fixes, missing arms, annotations, and the offer of a trace.

use serde_json::{Value, from_value, json};

use super::client::{Answer, Feature};
use super::commands::{APPLY, TRACE, traceable};
use super::view::{View, workspace_edit};
use crate::document::Change;
use crate::syntax::diagnostic::{Edit, ErrorKind, Problem, clip};
use crate::syntax::source::{Place, Span};

/// The most characters of code in the title of an action, so that two such pieces still fit one line of a menu.
const TITLE_LENGTH: usize = 60;

struct Action {
    title: String,
    kind: &'static str,
    edits: Vec<Edit>,
    /// The diagnostics that it would mend.
    diagnostics: Vec<Value>,
}

pub fn code_actions(view: &mut View<'_>, params: &Value) -> Answer {
    let (span, id) = (view.span(&params["range"])?, view.document.id());
    // Some editors ask about the whole line, and some only about the cursor.
    let source = view.document.source();
    let lines = source.line_span(source.line_of(span.start)).to(source.line_span(source.line_of(span.end)));
    let is_near =
        |place: Place| place.source == id && place.span.start <= lines.end && lines.start <= place.span.end;
    let (mut actions, mut partial) = (Vec::new(), Vec::new());
    for (place, problem) in view.document.problems() {
        if is_near(place) || problem.edits.iter().any(|edit| is_near(edit.place)) {
            actions.extend(quick_fixes(view, place.span, problem));
            partial.extend(
                (problem.kind == ErrorKind::Partial && is_near(place))
                    .then_some((place.span, view.diagnostic(place.span, problem))),
            );
        }
    }

    let edits = |changes: Vec<Change>| {
        changes.into_iter().map(|(span, replacement)| Edit { place: span.of(id), replacement }).collect()
    };
    // There is one action for each match: first the one at the cursor, and then any on these lines that has a warning.
    let warned = partial.into_iter().map(|(head, diagnostic)| (head.start, Some(diagnostic)));
    for (offset, diagnostic) in [(span.start, None)].into_iter().chain(warned) {
        let Some(edits) = view.document.missing_arms(offset).map(edits) else { continue };
        match actions.iter_mut().find(|action| action.edits == edits) {
            Some(action) => action.diagnostics.extend(diagnostic),
            None => {
                let column = diagnostic.as_ref().map(|_| view.document.source().position(offset).column);
                let which =
                    column.map(|column| format!(" to the match at column {column}")).unwrap_or_default();
                let (title, diagnostics) =
                    (format!("Add the missing arms{which}"), diagnostic.into_iter().collect());
                actions.push(Action { title, kind: "quickfix", edits, diagnostics });
            }
        }
    }
    for annotation in view.document.annotations(span.start) {
        let what = if annotation.is_instance { "this less general type" } else { "this type" };
        let title = format!("Add {what} as an annotation: {}", clip(&annotation.ty, TITLE_LENGTH));
        actions.push(Action {
            title,
            kind: "refactor.rewrite",
            edits: edits(annotation.changes),
            diagnostics: Vec::new(),
        });
    }

    let only: Option<Vec<String>> = from_value(params["context"]["only"].clone())?;
    let is_asked = |kind: &str| {
        only.as_ref()
            .is_none_or(|only| only.iter().any(|own| format!("{kind}.").starts_with(&format!("{own}."))))
    };
    let mut offered: Vec<Value> =
        actions.into_iter().filter(|own| is_asked(own.kind)).filter_map(|own| offer(view, own)).collect();
    if only.is_none() && traceable(view, span.start).is_some() {
        let argument = json!({"textDocument": {"uri": view.uri}, "position": params["range"]["start"]});
        offered.push(
            json!({"title": "Show the trace of this statement", "command": TRACE, "arguments": [argument]}),
        );
    }
    Ok(offered.into())
}

/// An action for each edit that a problem proposes.
fn quick_fixes(view: &View<'_>, span: Span, problem: &Problem) -> Vec<Action> {
    let code = |text: &str| {
        format!("`{}`", clip(&text.split_whitespace().collect::<Vec<_>>().join(" "), TITLE_LENGTH))
    };
    let fix = |edit: &Edit| {
        let mut title = match (view.document.engine.reader.text(edit.place), &*edit.replacement) {
            ("", new) => format!("Insert {}", code(new)),
            (old, "") => format!("Remove {}", code(old)),
            (old, new) => format!("Replace {} with {}", code(old), code(new)),
        };
        let source = &view.document.engine.reader.sources[edit.place.source];
        let line = source.line_of(edit.place.span.start);
        if edit.place.source != view.document.id() {
            title += &format!(" in {}", source.name);
        } else if line != source.line_of(span.start) {
            title += &format!(" on line {line}");
        }
        Action {
            title,
            kind: "quickfix",
            edits: vec![edit.clone()],
            diagnostics: vec![view.diagnostic(span, problem)],
        }
    };
    problem.edits.iter().map(fix).collect()
}

/// An action in the form that the client can take, if there is one.
fn offer(view: &View<'_>, Action { title, kind, edits, diagnostics }: Action) -> Option<Value> {
    let edits = edits.into_iter().map(|edit| Some((view.location(edit.place)?, edit.replacement)));
    let edit = workspace_edit(edits.collect::<Option<Vec<_>>>()?, view.buffers, view.client);
    if view.client.has(Feature::CodeActions) {
        return Some(json!({"title": title, "kind": kind, "edit": edit, "diagnostics": diagnostics}));
    }
    view.client
        .has(Feature::ApplyEdit)
        .then(|| json!({"title": title, "command": APPLY, "arguments": [edit]}))
}
