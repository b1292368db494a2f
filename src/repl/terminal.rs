//! Standard output and standard error: buffered, in order, and quiet when the reader has gone.

use std::io::{self, IsTerminal, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::base::limits::Interrupt;
use crate::driver::host::Output;
use crate::render::style::Style;
use crate::syntax::diagnostic::clip;

const BUFFER: usize = 32 << 10;
/// How long a job runs before it shows progress, and how often that is redrawn.
const PATIENCE: Duration = Duration::from_millis(250);
const REDRAW: Duration = Duration::from_millis(100);
/// The options of `less`, unless the user has set `LESS`. `F` quits if the text fits after all, `R` shows
/// colours, and `X` leaves the text on the screen. `Ps` sets the last line, which is otherwise a bare `:`.
const LESS_OPTIONS: &str = "FRXPs?e:Space shows more, and .q goes back to the prompt";

pub struct Terminal {
    buffer: String,
    failure: Option<io::Error>,
    /// When to draw progress next; never, unless standard error is a terminal that can erase it.
    progress_due: Option<Instant>,
    shows_progress: bool,
    is_paging: bool,
    interrupt: Interrupt,
}

impl Terminal {
    pub fn new(may_show_progress: bool, interrupt: Interrupt) -> Self {
        let progress_due = may_show_progress.then(|| Instant::now() + PATIENCE);
        Self {
            buffer: String::new(),
            failure: None,
            progress_due,
            shows_progress: false,
            is_paging: false,
            interrupt,
        }
    }

    /// Flushes, and tells whether output was lost for a worse reason than that its reader had enough.
    pub fn finish(&mut self) -> io::Result<()> {
        self.flush();
        self.failure.take().filter(|failure| failure.kind() != io::ErrorKind::BrokenPipe).map_or(Ok(()), Err)
    }
}

impl Output for Terminal {
    fn print(&mut self, text: &str) {
        self.buffer.push_str(text);
        if self.buffer.len() >= BUFFER && !self.is_paging {
            self.flush();
        }
    }

    fn warn(&mut self, text: &str) {
        self.flush();
        // With standard error gone there is nowhere left to complain.
        let _ = io::stderr().write_all(text.as_bytes());
    }

    fn flush(&mut self) {
        if std::mem::take(&mut self.shows_progress) {
            let _ = io::stderr().write_all(b"\r\x1b[K");
            // Output has taken its place, so it is drawn again at once.
            self.progress_due = Some(Instant::now());
        }
        if self.failure.is_none()
            && !self.buffer.is_empty()
            && !(self.is_paging && page(&self.buffer, &self.interrupt).is_some())
        {
            let mut out = io::stdout().lock();
            self.failure = out.write_all(self.buffer.as_bytes()).and_then(|()| out.flush()).err();
        }
        self.buffer.clear();
    }

    fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    fn set_paging(&mut self, on: bool) {
        if on != self.is_paging {
            self.flush();
        }
        self.is_paging = on;
    }

    fn progress(&mut self, source: &str, done: usize, total: usize) {
        if self.progress_due.is_some_and(|due| Instant::now() >= due) {
            let name = Style::default().spell(&clip(source, 40)).into_owned();
            self.warn(&format!("checking {name}: {}%", done * 100 / total.max(1)));
            (self.progress_due, self.shows_progress) = (Some(Instant::now() + REDRAW), true);
        }
    }
}

/// Whether the terminal can do no more than print lines.
pub fn is_dumb() -> bool {
    std::env::var("TERM").is_ok_and(|term| ["dumb", "cons25", "emacs"].contains(&term.as_str()))
}

/// Shows a text through `PAGER`, if it is taller than the terminal. `None` means that it must still be printed.
fn page(text: &str, interrupt: &Interrupt) -> Option<()> {
    let (_, height) = terminal_size::terminal_size().filter(|_| io::stdout().is_terminal() && !is_dumb())?;
    let pager = std::env::var("PAGER").unwrap_or("less".into());
    if text.lines().count() < height.0.into() || pager.trim().is_empty() {
        return None;
    }
    // Without `-R`, `less` shows colours as escape codes. The trap keeps the shell waiting for it after Ctrl-C.
    let options = std::env::var("LESS").map_or(LESS_OPTIONS.into(), |own| format!("-R {own}"));
    let mut command = Command::new("sh");
    command
        .args(["-c", &format!("trap : INT; {pager}")])
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .env("LESS", options);
    let (was_interrupted, mut child) = (interrupt.is_raised(), command.spawn().ok()?);
    // The reader may well quit before the end.
    let _ = child.stdin.take()?.write_all(text.as_bytes());
    let status = child.wait();
    // Ctrl-C inside the pager was meant for the pager.
    if !was_interrupted {
        interrupt.lower();
    }
    status.ok().filter(ExitStatus::success).map(drop)
}

/// The width of the terminal behind a stream; 80 if it does not say.
#[cfg(unix)]
pub fn width_of(stream: impl io::IsTerminal + std::os::fd::AsFd) -> Option<usize> {
    stream
        .is_terminal()
        .then(|| terminal_size::terminal_size_of(stream).map_or(80, |(width, _)| width.0.into()))
}

#[cfg(not(unix))]
pub fn width_of(stream: impl io::IsTerminal) -> Option<usize> {
    stream.is_terminal().then(|| terminal_size::terminal_size().map_or(80, |(width, _)| width.0.into()))
}
