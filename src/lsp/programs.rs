//! Finds the programs of a project. A *program* is a main file together with all that it loads.

use std::path::Path;

use super::buffers::Buffers;
use super::client::Refusal;
use super::uri::Uri;
use super::workspace::Workspace;
use crate::document::Document;
use crate::driver::host::Files;

/// The most files and folders that are looked at in one search for programs. It keeps a request quick even if the
/// editor was opened on a home folder.
const MOST_ENTRIES: usize = 20_000;

/// Asks something of a program, be it open or not. Returns `None` if its main file cannot be read.
pub fn with_program<T>(
    workspace: &mut Workspace,
    main: &Uri,
    ask: impl FnOnce(&mut Document, &Buffers) -> T,
) -> Result<Option<T>, Refusal> {
    if workspace.open.contains_key(main) {
        return workspace.view(main).map(|view| Some(ask(view.document, view.buffers)));
    }
    let Ok(text) = workspace.buffers.read(&main.path()) else { return Ok(None) };
    let mut document = Document::checked(main.path(), text, &mut workspace.buffers, &workspace.interrupt);
    Ok(Some(ask(&mut document, &workspace.buffers)))
}

/// The other programs that may share a file with the document `own`: the open documents, and the `.rsub` files that
/// may have a `:load`, in the editor's folders or beside the document. That command can be shortened to `:l`.
pub fn main_files(workspace: &mut Workspace, own: &Uri) -> Vec<Uri> {
    let (mut found, mut room) =
        (workspace.open.keys().filter(|uri| uri.is_file()).cloned().collect::<Vec<_>>(), MOST_ENTRIES);
    let beside = own.path().parent().filter(|_| own.is_file()).map(Path::to_owned);
    let mut folders: Vec<_> = workspace
        .roots
        .iter()
        .map(|root| (root.clone(), true))
        .chain(beside.map(|own| (own, false)))
        .collect();
    while let Some((folder, is_deep)) = folders.pop() {
        for entry in std::fs::read_dir(folder).into_iter().flatten().flatten().take(room) {
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            room -= 1;
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                let is_generated = name.starts_with('.') || name == "target" || name == "node_modules";
                folders.extend((is_deep && !is_generated).then_some((path, true)));
            } else if name.ends_with(".rsub")
                && workspace.buffers.read(&path).is_ok_and(|text| text.contains(":l"))
            {
                found.push(workspace.buffers.uri(&path));
            }
        }
    }
    found.sort();
    found.dedup();
    found.retain(|uri| uri != own);
    found
}
