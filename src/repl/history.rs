//! The history file, in rustyline's format V2. It only ever grows at its end, or is replaced whole, so neither a
//! failed write nor another copy of rowsub can lose what is in it.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::disk::{cause, write_atomically};

pub const MOST_ENTRIES: usize = 100_000;
const HEADER: &str = "#V2\n";
/// How long to wait for the lock. Another copy of rowsub holds it for a few milliseconds at a time, and the prompt
/// does not answer meanwhile.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct History(PathBuf);

impl History {
    /// `ROWSUB_HISTORY`, or `history` in the user's state folder. An empty `ROWSUB_HISTORY` turns it off.
    pub fn find() -> Option<Self> {
        let usual = || {
            let folders = directories::ProjectDirs::from("", "", "rowsub")?;
            Some(folders.state_dir().unwrap_or(folders.data_local_dir()).join("history"))
        };
        std::env::var_os("ROWSUB_HISTORY")
            .map(PathBuf::from)
            .or_else(usual)
            .filter(|path| !path.as_os_str().is_empty())
            .map(Self)
    }

    /// The entries, and a note if some could not be read. A file of twice as many as are kept is cut down.
    pub fn load(&self) -> (Vec<String>, Option<String>) {
        let locked = self.open().ok();
        let (mut bytes, is_locked, file) =
            (Vec::new(), locked.is_some(), locked.or_else(|| File::open(&self.0).ok()));
        // If it cannot be read it cannot be written either, and that is said then.
        let _ = file.as_ref().filter(|_| self.0.is_file()).map(|mut file| file.read_to_end(&mut bytes));
        let lines: Vec<_> = bytes
            .split(|&byte| byte == b'\n')
            .filter(|line| !line.is_empty())
            .map(std::str::from_utf8)
            .collect();
        let readable: Vec<&str> = lines
            .iter()
            .flatten()
            .map(|line| line.trim_end_matches('\r'))
            .filter(|line| *line != HEADER.trim_end())
            .collect();
        let kept = &readable[readable.len().saturating_sub(MOST_ENTRIES)..];
        if is_locked && readable.len() > 2 * MOST_ENTRIES {
            // If this fails the file is just as it was.
            let _ = write_atomically(&self.0, &format!("{HEADER}{}\n", kept.join("\n")), None);
        }
        let skipped = lines.iter().filter(|line| line.is_err()).count();
        let unescape = |line: &&str| {
            line.split("\\\\").map(|piece| piece.replace("\\n", "\n")).collect::<Vec<_>>().join("\\")
        };
        (
            kept.iter().map(unescape).collect(),
            (skipped > 0).then(|| {
                format!("{}: skipped {skipped} of its lines, for not being UTF-8", self.0.display())
            }),
        )
    }

    pub fn append(&self, entry: &str) -> Result<(), String> {
        let append = |mut file: File| {
            let (length, mut last) = (file.metadata()?.len(), [b'\n']);
            if length > 0 {
                file.seek(SeekFrom::End(-1)).and_then(|_| file.read_exact(&mut last))?;
            }
            let lead = if length == 0 {
                HEADER
            } else if last == [b'\n'] {
                ""
            } else {
                "\n"
            };
            let line = format!("{lead}{}\n", entry.replace('\\', "\\\\").replace('\n', "\\n"));
            file.write_all(line.as_bytes()).inspect_err(|_| drop(file.set_len(length)))
        };
        self.open()
            .and_then(append)
            .map_err(|error| format!("history will not be saved to {}: {}", self.0.display(), cause(&error)))
    }

    /// Opens and locks it. If another copy replaced it while this one waited, the new file is taken.
    fn open(&self) -> io::Result<File> {
        let mut options = fs::OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        self.0.parent().map_or(Ok(()), fs::create_dir_all)?;
        let deadline = Instant::now() + PATIENCE;
        while Instant::now() < deadline {
            let file = options.read(true).append(true).create(true).open(&self.0)?;
            match file.try_lock() {
                Ok(()) if file.metadata()?.len() == fs::metadata(&self.0)?.len() => return Ok(file),
                // Some file systems have no locks.
                Err(TryLockError::Error(_)) => return Ok(file),
                Ok(()) | Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(5)),
            }
        }
        Err(io::Error::other("another process holds its lock"))
    }
}
