//! The commands that an editor can ask the server to run.

use lsp_server::ErrorCode;
use lsp_types::request::{ApplyWorkspaceEdit, Request as _, ShowDocument};
use serde_json::{Value, json};

use super::client::{Answer, Feature, Refusal};
use super::uri::Uri;
use super::view::View;
use super::workspace::Workspace;
use crate::driver::export::{Format, Options, TraceFormat};
use crate::session::Query;
use crate::syntax::term::Form;

/// Its argument is `{"textDocument": {"uri": …}, "position": …}`, as for a hover.
pub const TRACE: &str = "rowsub.trace";
/// Its argument is a `WorkspaceEdit`. It is for clients whose code actions can only be commands.
pub const APPLY: &str = "rowsub.apply";

/// The definition or the term at an offset.
pub fn traceable(view: &mut View<'_>, offset: u32) -> Option<Query> {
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
    let uri = Uri::of_request(argument)?;
    let mut view = workspace.view(&uri)?;
    let query = view.offset(&argument["position"]).map(|offset| traceable(&mut view, offset))?;
    let query = query.ok_or_else(|| {
        Refusal::failed("put the cursor in a definition or a term that has no syntax error".into())
    })?;
    let line = view.document.source().line_of(query.place.span.start);
    let page = view.document.engine.as_of(query.moment, |engine| {
        Format::Trace(TraceFormat::Html).write(engine, query, Options::default())
    });
    let page = page.map_err(|refused| Refusal::failed(refused.to_string()))?;

    let mut write = || {
        let folder = workspace
            .pages
            .take()
            .map_or_else(|| tempfile::Builder::new().prefix("rowsub-").tempdir(), Ok)?;
        let name = format!("{}-{line}.html", uri.path().file_stem().unwrap_or_default().display());
        let path = workspace.pages.insert(folder).path().join(name);
        std::fs::write(&path, &page).map(|()| path)
    };
    let path = write().map_err(|error| Refusal::failed(format!("cannot write the trace: {error}")))?;
    if workspace.client.has(Feature::ShowDocument) {
        workspace.client.request(ShowDocument::METHOD, json!({"uri": Uri::of_file(&path), "external": true}));
    } else {
        workspace.client.tell_user(format!("The trace is in {}", path.display()));
    }
    Ok(json!({"uri": Uri::of_file(&path)}))
}
