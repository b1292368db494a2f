//! Reading sources and writing results, with errors that name the cause.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, SystemTime};

use crate::base::limits::{Interrupt, SOURCE_BYTES};
use crate::driver::host::{FileError, Files, MayReplace};
use crate::syntax::decode::{NotText, decode, normalise};

#[derive(Default)]
pub struct Disk {
    /// Every file that has been asked for, with how it stood just before.
    asked: Vec<(PathBuf, Stamp)>,
    /// What ends the wait for a pipe.
    pub interrupt: Interrupt,
}

/// When a file was changed, and its length; none if it is not there.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Disk {
    /// A pipe or a device may never answer, so another thread reads it.
    fn wait_for(&self, path: &Path) -> Result<String, FileError> {
        let ((sender, receiver), own) = (mpsc::channel(), path.to_owned());
        std::thread::spawn(move || sender.send(read_text(&own, SOURCE_BYTES)));
        loop {
            match receiver.recv_timeout(Duration::from_millis(50)) {
                Ok(read) => return read,
                Err(mpsc::RecvTimeoutError::Timeout) if !self.interrupt.is_raised() => {}
                Err(_) => return Err(FileError::Read(path.into(), "interrupted".into())),
            }
        }
    }

    /// Whether some file has changed since it was read.
    pub fn is_stale(&self) -> bool {
        self.asked.iter().any(|(path, seen)| stamp(path) != *seen)
    }
}

impl Files for Disk {
    fn read(&mut self, path: &Path) -> Result<String, FileError> {
        self.asked.push((path.into(), stamp(path)));
        if fs::metadata(path).is_ok_and(|kind| !kind.is_file() && !kind.is_dir()) {
            self.wait_for(path)
        } else {
            read_text(path, SOURCE_BYTES)
        }
    }

    fn write(&mut self, path: &Path, text: &str, may_replace: MayReplace<'_>) -> Result<bool, FileError> {
        write_atomically(path, text, may_replace)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.into())
    }

    fn home(&self) -> Option<PathBuf> {
        directories::BaseDirs::new().map(|folders| folders.home_dir().into())
    }
}

pub fn cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such file or folder".into(),
        io::ErrorKind::IsADirectory => "it is a folder (a directory), not a file".into(),
        io::ErrorKind::PermissionDenied => "permission denied".into(),
        _ => error.to_string(),
    }
}

/// A file's text; `-` is standard input. It reads little more than `most` bytes, so an endless file ends too: its text is then too long to accept.
pub fn read_text(path: &Path, most: usize) -> Result<String, FileError> {
    let mut bytes = Vec::new();
    let mut read = |input: &mut dyn Read| input.take(most as u64 + 1).read_to_end(&mut bytes);
    let result = if path == Path::new("-") {
        read(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    result.map_err(|error| FileError::Read(path.into(), cause(&error)))?;
    match bytes.len() > most {
        true if decode(&bytes[..4096]) != Err(NotText::Binary) => Ok(" ".repeat(most + 1)),
        _ => decode(&bytes).map_err(|why| FileError::NotText(path.into(), why)),
    }
}

/// Replaces a file in one step, so that a failure leaves the old one whole.
pub fn write_atomically(path: &Path, text: &str, may_replace: MayReplace<'_>) -> Result<bool, FileError> {
    let failed = |error: io::Error| FileError::Write(path.into(), cause(&error));
    // Through a link it is the target that gets replaced.
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let existing = fs::symlink_metadata(&target).ok();
    if let Some(existing) = &existing {
        if existing.is_dir() {
            return Err(failed(io::ErrorKind::IsADirectory.into()));
        } else if !existing.is_file() {
            return Err(failed(io::Error::other("it is not a regular file")));
        } else if may_replace.is_some() && existing.permissions().readonly() {
            return Err(failed(io::ErrorKind::PermissionDenied.into()));
        } else if may_replace.is_some_and(|is_ours| {
            !read_text(&target, SOURCE_BYTES).is_ok_and(|old| is_ours(&normalise(&old)))
        }) {
            return Err(FileError::Foreign(path.into()));
        }
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut temporary = tempfile::Builder::new()
        .prefix(".rowsub")
        .make_in(folder, |path| File::create_new(path))
        .map_err(failed)?;
    temporary.write_all(text.as_bytes()).and_then(|()| temporary.as_file().sync_all()).map_err(failed)?;
    existing
        .as_ref()
        .map_or(Ok(()), |old| temporary.as_file().set_permissions(old.permissions()))
        .map_err(failed)?;
    temporary.persist(&target).map(|_| existing.is_some()).map_err(|error| failed(error.error))
}
