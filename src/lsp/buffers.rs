//! The editor's texts, which stand in for their files when a document loads them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::Range;
use serde::Serialize;

use super::places::Encoding;
use super::uri::Uri;
use crate::document::Document;
use crate::driver::host::{FileError, Files};
use crate::repl::disk::Disk;
use crate::syntax::source::{Place, SourceId};

#[derive(Default)]
pub struct Buffers {
    pub open: BTreeMap<Uri, Buffer>,
    /// It notes the other files that are read, so that a change to one is noticed.
    pub disk: Disk,
}

pub struct Buffer {
    pub text: String,
    pub version: i32,
}

#[derive(Serialize)]
pub struct Location {
    pub uri: Uri,
    pub range: Range,
}

impl Buffers {
    /// The name of a file: the editor's, if it has the file open under this path or through a link.
    pub fn uri(&self, path: &Path) -> Uri {
        let (files, identity) = (|| self.open.keys().filter(|uri| uri.is_file()), self.identity(path));
        let open = files()
            .find(|uri| uri.path() == path)
            .or_else(|| files().find(|uri| self.identity(&uri.path()) == identity));
        open.cloned().unwrap_or_else(|| Uri::of_file(&identity))
    }

    /// The name of one of the sources of the document `own`. The prelude has none.
    pub fn source_uri(&self, own: &Uri, document: &Document, source: SourceId) -> Option<Uri> {
        match source.cmp(&document.id()) {
            std::cmp::Ordering::Less => None,
            std::cmp::Ordering::Equal => Some(own.clone()),
            std::cmp::Ordering::Greater => {
                Some(self.uri(Path::new(&document.engine.reader.sources[source].name)))
            }
        }
    }

    pub fn location(
        &self,
        own: &Uri,
        document: &Document,
        place: Place,
        encoding: Encoding,
    ) -> Option<Location> {
        let range = encoding.range(&document.engine.reader.sources[place.source], place.span);
        Some(Location { uri: self.source_uri(own, document, place.source)?, range })
    }
}

impl Files for Buffers {
    fn read(&mut self, path: &Path) -> Result<String, FileError> {
        match self.open.get(&self.uri(path)) {
            Some(buffer) => Ok(buffer.text.clone()),
            // A pipe could keep the server waiting for ever.
            None if path.exists() && !path.is_file() => {
                Err(FileError::Read(path.into(), "it is not a regular file".into()))
            }
            None => self.disk.read(path),
        }
    }

    /// A file that has not been saved yet is known by its folder.
    fn identity(&self, path: &Path) -> PathBuf {
        match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) if !path.exists() => self.disk.identity(folder).join(name),
            _ => self.disk.identity(path),
        }
    }

    fn home(&self) -> Option<PathBuf> {
        self.disk.home()
    }
}
