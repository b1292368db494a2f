//! Reading sources and writing results, with errors that name the cause.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::base::limits::SOURCE_BYTES;
use crate::syntax::decode::{NotText, decode};

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot read {}: {}", .0.display(), cause(.1))]
    Read(PathBuf, io::Error),
    #[error("cannot read {}: {}", .0.display(), .1)]
    NotText(PathBuf, NotText),
    #[error("cannot write {}: {}", .0.display(), cause(.1))]
    Write(PathBuf, io::Error),
    #[error("{} exists and rowsub did not write it as it is now; choose another name, or add `--force`", .0.display())]
    Foreign(PathBuf),
}

fn cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such file or folder".into(),
        io::ErrorKind::IsADirectory => "it is a folder (a directory), not a file".into(),
        io::ErrorKind::PermissionDenied => "permission denied".into(),
        _ => error.to_string(),
    }
}

/// A file's text; `-` is standard input.
pub fn read_source(path: &Path) -> Result<String, FileError> {
    read_text(path, SOURCE_BYTES)
}

/// Reads little more than `most` bytes, so an endless file ends too: its text is then too long to accept.
pub fn read_text(path: &Path, most: usize) -> Result<String, FileError> {
    let mut bytes = Vec::new();
    let mut read = |input: &mut dyn Read| input.take(most as u64 + 1).read_to_end(&mut bytes);
    let result = if path == Path::new("-") {
        read(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    result.map_err(|error| FileError::Read(path.into(), error))?;
    match bytes.len() > most {
        true if decode(&bytes[..4096]) != Err(NotText::Binary) => Ok(" ".repeat(most + 1)),
        _ => decode(&bytes).map_err(|why| FileError::NotText(path.into(), why)),
    }
}

/// Replaces a file in one step, so that a failure leaves the old one whole. A file that is there
/// already must pass `is_ours`, unless `force` is set.
pub fn write_atomically(
    path: &Path,
    text: &str,
    is_ours: impl Fn(&str) -> bool,
    force: bool,
) -> Result<(), FileError> {
    let failed = |error| FileError::Write(path.into(), error);
    // Through a link it is the target that gets replaced.
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let existing = fs::symlink_metadata(&target).ok();
    if let Some(existing) = &existing {
        if existing.is_dir() {
            return Err(failed(io::ErrorKind::IsADirectory.into()));
        } else if !existing.is_file() {
            return Err(failed(io::Error::other("it is not a regular file")));
        } else if !force && existing.permissions().readonly() {
            return Err(failed(io::ErrorKind::PermissionDenied.into()));
        } else if !force && !read_source(&target).is_ok_and(|old| is_ours(&old)) {
            return Err(FileError::Foreign(path.into()));
        }
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut temporary = tempfile::Builder::new()
        .prefix(".rowsub")
        .make_in(folder, |path| File::create_new(path))
        .map_err(failed)?;
    temporary.write_all(text.as_bytes()).and_then(|()| temporary.as_file().sync_all()).map_err(failed)?;
    existing.map_or(Ok(()), |old| temporary.as_file().set_permissions(old.permissions())).map_err(failed)?;
    temporary.persist(&target).map(drop).map_err(|error| failed(error.error))
}

/// A path as typed after a command: quotes are dropped, `\ ` is a space, and `~` is the home folder.
pub fn typed_path(text: &str) -> PathBuf {
    let unquoted = ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    let text = unquoted.map_or_else(|| text.replace("\\ ", " "), str::to_owned);
    let home =
        text.strip_prefix("~/").and_then(|rest| Some(directories::BaseDirs::new()?.home_dir().join(rest)));
    home.unwrap_or_else(|| if text == "-" { "./-".into() } else { text.into() })
}
