//! What a front end gives the driver: files, and somewhere to write.

use std::path::{Component, Path, PathBuf};

use crate::render::latex::BadWidth;
use crate::syntax::decode::NotText;
use crate::syntax::diagnostic::Problem;

pub trait Files {
    fn read(&mut self, path: &Path) -> Result<String, FileError>;

    /// Replaces a file in one step, and tells whether it was there. If so, its text must pass `may_replace`.
    fn write(&mut self, path: &Path, _text: &str, _may_replace: MayReplace<'_>) -> Result<bool, FileError> {
        Err(FileError::Write(path.into(), "files cannot be written here".into()))
    }

    /// The same path for every spelling of one file.
    fn identity(&self, path: &Path) -> PathBuf {
        let mut tidy = PathBuf::new();
        for part in path.components().filter(|part| *part != Component::CurDir) {
            if !(part == Component::ParentDir && tidy.file_name().is_some() && tidy.pop()) {
                tidy.push(part);
            }
        }
        tidy
    }

    /// What `~` stands for.
    fn home(&self) -> Option<PathBuf> {
        None
    }
}

/// `None` allows any file to be replaced.
pub type MayReplace<'a> = Option<&'a dyn Fn(&str) -> bool>;

pub trait Output {
    /// A result.
    fn print(&mut self, text: &str);
    /// A diagnostic or a note, which must come after all that was printed before.
    fn warn(&mut self, text: &str);

    /// Shows what has been printed, as a wait may follow.
    fn flush(&mut self) {}

    /// Whether its reader has gone, so that there is no use in going on.
    fn is_closed(&self) -> bool {
        false
    }

    /// While this is on, what is too tall for the screen may go through a pager.
    fn set_paging(&mut self, _on: bool) {}

    fn progress(&mut self, _source: &str, _done: usize, _total: usize) {}
}

/// No files, and output that nobody reads.
pub struct Nothing;

impl Files for Nothing {
    fn read(&mut self, path: &Path) -> Result<String, FileError> {
        Err(FileError::Read(path.into(), "there are no files here".into()))
    }
}

impl Output for Nothing {
    fn print(&mut self, _: &str) {}
    fn warn(&mut self, _: &str) {}
}

/// Keeps results and errors in one text.
#[derive(Default)]
pub struct Transcript(pub String);

impl Output for Transcript {
    fn print(&mut self, text: &str) {
        self.0.push_str(text);
    }

    fn warn(&mut self, text: &str) {
        self.0.push_str(text);
    }
}

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot read {}: {}", .0.display(), .1)]
    Read(PathBuf, String),
    #[error("cannot read {}: {}", .0.display(), .1)]
    NotText(PathBuf, NotText),
    #[error("cannot write {}: {}", .0.display(), .1)]
    Write(PathBuf, String),
    #[error("{} exists and rowsub did not write it as it is now; choose another name, or add `--force`", .0.display())]
    Foreign(PathBuf),
    #[error("{} loads itself", .0.display())]
    Cycle(PathBuf),
}

/// Why a command did nothing.
#[derive(Debug, thiserror::Error)]
pub enum Refused {
    #[error("{}", .0.message)]
    Problem(Box<Problem>),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Width(#[from] BadWidth),
    #[error("{0}")]
    Message(String),
    #[error("wrong use")]
    Usage,
}

pub type Done = Result<(), Refused>;

impl From<Box<Problem>> for Refused {
    fn from(problem: Box<Problem>) -> Self {
        Self::Problem(problem)
    }
}
