//! The open documents, and their diagnostics.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_server::Notification;
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Notification as _,
};
use lsp_types::*;

use super::places::{Encoding, path, uri};
use crate::base::limits::{Interrupt, SOURCE_BYTES};
use crate::document::Document;
use crate::driver::host::{FileError, Files, Nothing};
use crate::repl::disk::read_text;
use crate::syntax::source::Place;

#[derive(Default)]
pub struct Workspace {
    pub encoding: Encoding,
    open: BTreeMap<String, Open>,
    texts: Texts,
    closed: Vec<Uri>,
    interrupt: Interrupt,
}

pub struct Open {
    pub document: Document,
    uri: Uri,
    version: i32,
    /// The version that the document has the text of, and whether its diagnostics have been sent.
    taken: Option<(i32, bool)>,
}

/// The client's texts, which stand in for their files.
#[derive(Default)]
struct Texts(BTreeMap<PathBuf, String>);

impl Files for Texts {
    fn read(&mut self, path: &Path) -> Result<String, FileError> {
        match self.0.get(&Nothing.identity(path)) {
            Some(text) => Ok(text.clone()),
            // A pipe could keep the server waiting for ever.
            None if path.exists() && !path.is_file() => {
                Err(FileError::Read(path.into(), "it is not a regular file".into()))
            }
            None => read_text(path, SOURCE_BYTES),
        }
    }
}

impl Open {
    pub fn location(&self, place: Place, encoding: Encoding) -> Option<Location> {
        let source = &self.document.engine.reader.sources[place.source];
        let uri = if place.source == self.document.id() {
            self.uri.clone()
        } else {
            uri(Some(&source.name).filter(|name| !name.starts_with('<'))?)?
        };
        Some(Location::new(uri, encoding.range(source, place.span)))
    }

    /// Tells whether it is up to date; if not, an edit has interrupted it.
    fn check(&mut self, texts: &mut Texts) -> bool {
        if self.taken.is_none_or(|taken| taken.0 != self.version) {
            self.document.set_text(texts.0.get(&path(&self.uri)).cloned().unwrap_or_default());
            self.taken = Some((self.version, false));
        }
        if self.document.is_stale(texts) {
            self.taken = Some((self.version, false));
        }
        self.document.check(texts)
    }

    fn diagnostics(&self, encoding: Encoding) -> Vec<Diagnostic> {
        let diagnostics = self.document.problems().map(|(place, problem)| {
            let related = problem.marks.iter().filter_map(|mark| {
                Some(DiagnosticRelatedInformation {
                    location: self.location(mark.place, encoding)?,
                    message: mark.message.clone(),
                })
            });
            let file = (place != problem.place)
                .then(|| format!("in {}: ", self.document.engine.reader.sources[problem.place.source].name));
            let help = problem.help.as_ref().map(|help| format!("\nHelp: {help}"));
            Diagnostic {
                range: encoding.range(self.document.source(), place.span),
                severity: Some(if problem.kind.is_warning() {
                    DiagnosticSeverity::WARNING
                } else {
                    DiagnosticSeverity::ERROR
                }),
                code: Some(NumberOrString::String(problem.kind.as_str().into())),
                source: Some("rowsub".into()),
                message: file.unwrap_or_default() + &problem.message + &help.unwrap_or_default(),
                related_information: Some(related.collect()),
                ..Diagnostic::default()
            }
        });
        diagnostics.collect()
    }
}

impl Workspace {
    pub fn new(interrupt: Interrupt) -> Self {
        Self { interrupt, ..Self::default() }
    }

    pub fn notice(&mut self, Notification { method, params }: Notification) -> serde_json::Result<()> {
        match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let TextDocumentItem { uri, version, text, .. } =
                    serde_json::from_value::<DidOpenTextDocumentParams>(params)?.text_document;
                let mut document = Document::new(path(&uri));
                document.engine.interrupt = self.interrupt.clone();
                self.texts.0.insert(path(&uri), text);
                self.open.insert(uri.to_string(), Open { document, uri, version, taken: None });
            }
            DidChangeTextDocument::METHOD => {
                let DidChangeTextDocumentParams { text_document: id, content_changes } =
                    serde_json::from_value(params)?;
                let Some((open, text)) =
                    self.open.get_mut(id.uri.as_str()).zip(self.texts.0.get_mut(&path(&id.uri)))
                else {
                    return Ok(());
                };
                for change in content_changes {
                    let [start, end] = change.range.map_or([0, text.len()], |range| {
                        [range.start, range.end].map(|end| self.encoding.byte(text, end))
                    });
                    text.replace_range(start..end.max(start), &change.text);
                }
                (open.version, open.taken) = (id.version, None);
            }
            DidCloseTextDocument::METHOD => {
                let uri = serde_json::from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.texts.0.remove(&path(&uri));
                self.closed.extend(self.open.remove(uri.as_str()).map(|open| open.uri));
            }
            _ => {}
        }
        Ok(())
    }

    /// What has changed since it was last asked. After an interruption the rest comes the next time.
    pub fn diagnostics(&mut self) -> Vec<PublishDiagnosticsParams> {
        let mut all: Vec<_> =
            self.closed.drain(..).map(|uri| PublishDiagnosticsParams::new(uri, Vec::new(), None)).collect();
        self.interrupt.lower();
        for open in self.open.values_mut() {
            if open.check(&mut self.texts)
                && open.taken.replace((open.version, true)).is_some_and(|taken| !taken.1)
            {
                all.push(PublishDiagnosticsParams::new(
                    open.uri.clone(),
                    open.diagnostics(self.encoding),
                    Some(open.version),
                ));
            }
        }
        all
    }

    /// An open document, with whether it could be brought up to date.
    pub fn checked(&mut self, uri: &Uri) -> Option<(&mut Open, bool)> {
        let open = self.open.get_mut(uri.as_str())?;
        self.interrupt.lower();
        let is_checked = open.check(&mut self.texts);
        Some((open, is_checked))
    }
}
