//! Code actions and commands: quick fixes, annotations, missing arms, and the trace of a statement.

use lsp_server::ErrorCode;
use lsp_types::request::{ApplyWorkspaceEdit, Request as _, ShowDocument};
use serde_json::{Value, from_value, json};

use super::client::{Answer, Feature, Refusal};
use super::uri::Uri;
use super::workspace::{View, Workspace, workspace_edit};
use crate::document::Change;
use crate::driver::export::{Format, Options, TraceFormat};
use crate::session::Query;
use crate::syntax::diagnostic::{Edit, ErrorKind, Problem, clip};
use crate::syntax::source::{Place, Span};
use crate::syntax::term::Form;

/// Its argument is `{"textDocument": {"uri": …}, "position": …}`, as for a hover.
pub const TRACE: &str = "rowsub.trace";
/// Its argument is a `WorkspaceEdit`. It is for clients whose code actions can only be commands.
pub const APPLY: &str = "rowsub.apply";

/// The most characters of code in the title of an action.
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
    let mut matches = [span.start].into_iter().chain(partial.iter().map(|own| own.0.start));
    let arms = matches.find_map(|offset| view.document.missing_arms(offset));
    actions.extend(arms.map(|changes| Action {
        title: "Add the missing arms".into(),
        kind: "quickfix",
        edits: edits(changes),
        diagnostics: partial.iter().map(|own| own.1.clone()).collect(),
    }));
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

/// The definition or the term at an offset.
fn traceable(view: &mut View<'_>, offset: u32) -> Option<Query> {
    let query = view.document.query_at(offset)?;
    matches!(view.document.engine.reread(query).ok()?.form, Form::Let(_) | Form::Term(_)).then_some(query)
}

pub fn execute(workspace: &mut Workspace, params: &Value) -> Answer {
    let argument = &params["arguments"][0];
    match params["command"].as_str().unwrap_or_default() {
        TRACE => trace(workspace, argument),
        APPLY => {
            workspace.client.request(ApplyWorkspaceEdit::METHOD, json!({"edit": argument}));
            Ok(Value::Null)
        }
        other => Err(Refusal(ErrorCode::InvalidParams, format!("no command {other}"))),
    }
}

/// Writes the page of a trace, asks the client to open it, and answers with its URI.
fn trace(workspace: &mut Workspace, argument: &Value) -> Answer {
    let failed = |message: String| Refusal(ErrorCode::RequestFailed, message);
    let uri = from_value(argument["textDocument"]["uri"].clone())?;
    let mut view = workspace.view(&uri)?;
    let query = view.offset(&argument["position"]).map(|offset| traceable(&mut view, offset))?;
    let query = query
        .ok_or_else(|| failed("put the cursor in a definition or a term that has no syntax error".into()))?;
    let line = view.document.source().line_of(query.place.span.start);
    let page = view.document.engine.as_of(query.moment, |engine| {
        Format::Trace(TraceFormat::Html).write(engine, query, Options::default())
    });
    let page = page.map_err(|refused| failed(refused.to_string()))?;

    let mut write = || {
        let folder = workspace
            .pages
            .take()
            .map_or_else(|| tempfile::Builder::new().prefix("rowsub-").tempdir(), Ok)?;
        let name = format!("{}-{line}.html", uri.path().file_stem().unwrap_or_default().display());
        let path = workspace.pages.insert(folder).path().join(name);
        std::fs::write(&path, &page).map(|()| path)
    };
    let path = write().map_err(|error| failed(format!("cannot write the trace: {error}")))?;
    if workspace.client.has(Feature::ShowDocument) {
        workspace.client.request(ShowDocument::METHOD, json!({"uri": Uri::of_file(&path), "external": true}));
    } else {
        workspace.client.tell_user(format!("The trace is in {}", path.display()));
    }
    Ok(json!({"uri": Uri::of_file(&path)}))
}
