//! The names of documents.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::{Deserialize, Serialize};

/// The characters that are escaped in a path.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A URI, just as the client spelt it. It is not validated, because editors send some that the standard forbids, such
/// as `file:///a [1].rsub`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Uri(pub String);

impl Uri {
    /// The document that a request's parameters are about.
    pub fn of_request(params: &serde_json::Value) -> serde_json::Result<Self> {
        Self::deserialize(&params["textDocument"]["uri"])
    }

    pub fn of_file(path: &Path) -> Self {
        let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        Self(format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)))
    }

    /// Whether it names a file. `git:/a.rsub` has a path too, but its text is not that of the file there.
    pub fn is_file(&self) -> bool {
        self.0.get(.."file:".len()).is_some_and(|scheme| scheme.eq_ignore_ascii_case("file:"))
    }

    /// The path that a `:load` in the document is relative to.
    pub fn path(&self) -> PathBuf {
        let rest = self.0.split_once(':').map_or(&*self.0, |parts| parts.1);
        let path = rest.strip_prefix("//").map_or(rest, |host| host.find('/').map_or("", |end| &host[end..]));
        // A file's name may have a `?`, while other schemes put a query after one.
        let path = if self.is_file() { path } else { path.split(['?', '#']).next().unwrap_or(path) };
        let path = percent_decode_str(path).decode_utf8_lossy();
        PathBuf::from(path.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&path))
    }
}
