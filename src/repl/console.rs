//! Standard output and standard error: buffered, in order, and quiet when the reader has gone.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use crate::render::style::{Style, Tone};
use crate::render::{report, wrap};
use crate::syntax::diagnostic::clip;
use crate::trace::recording::Outcome;

const BUFFER: usize = 32 << 10;
/// How long a job runs before it shows progress, and how often that is redrawn.
const PATIENCE: Duration = Duration::from_millis(250);
const REDRAW: Duration = Duration::from_millis(100);

pub struct Console {
    pub style: Style,
    pub error_style: Style,
    buffer: String,
    failure: Option<io::Error>,
    /// When to draw progress next; never, unless standard error is a terminal that can erase it.
    progress_due: Option<Instant>,
    shows_progress: bool,
}

impl Console {
    pub fn new(style: Style, error_style: Style, may_show_progress: bool) -> Self {
        let progress_due = may_show_progress.then(|| Instant::now() + PATIENCE);
        Self { style, error_style, buffer: String::new(), failure: None, progress_due, shows_progress: false }
    }

    /// Follows a terminal that has been resized.
    pub fn measure(&mut self) {
        self.style.width = self.style.width.and(width_of(io::stdout()));
        self.error_style.width = self.error_style.width.and(width_of(io::stderr()));
    }

    pub fn print(&mut self, text: &str) {
        self.buffer.push_str(text);
        if self.buffer.len() >= BUFFER {
            self.flush();
        }
    }

    /// `name : type`, or `name : type = value`.
    pub fn result(&mut self, outcome: &Outcome, value: Option<&String>) {
        let (style, name) = (self.style, outcome.name.as_deref().unwrap_or("-"));
        let ty = if style.ascii { style.spell(&outcome.ty) } else { outcome.ty.as_str().into() };
        let start = self.buffer.len();
        self.buffer.extend([name, " : ", &ty]);
        value.inspect(|value| self.buffer.extend([" = ", &style.spell(value)]));
        if style.color || style.width.is_some() {
            let line = wrap::wrap_nested(&self.buffer.split_off(start), style.width.unwrap_or(usize::MAX));
            self.buffer.extend([
                style.paint(Tone::Strong, name),
                style.highlight(line.get(name.len()..).unwrap_or_default()),
            ]);
        }
        self.print("\n");
    }

    /// Writes to standard error, after all that was printed before.
    pub fn warn(&mut self, text: &str) {
        self.flush();
        // With standard error gone there is nowhere left to complain.
        let _ = io::stderr().write_all(text.as_bytes());
    }

    pub fn error(&mut self, message: &str) {
        self.warn(&report::error(message, self.error_style));
    }

    pub fn note(&mut self, message: &str) {
        self.warn(&format!("{}\n", self.error_style.paint(Tone::Faint, &self.error_style.spell(message))));
    }

    pub fn progress(&mut self, name: &str, done: usize, total: usize) {
        if self.progress_due.is_some_and(|due| Instant::now() >= due) {
            let name = self.error_style.spell(&clip(name, 40)).into_owned();
            self.warn(&format!("checking {name}: {}%", done * 100 / total.max(1)));
            (self.progress_due, self.shows_progress) = (Some(Instant::now() + REDRAW), true);
        }
    }

    pub fn flush(&mut self) {
        if std::mem::take(&mut self.shows_progress) {
            let _ = io::stderr().write_all(b"\r\x1b[K");
            // Output has taken its place, so it is drawn again at once.
            self.progress_due = Some(Instant::now());
        }
        if self.failure.is_none() && !self.buffer.is_empty() {
            let mut out = io::stdout().lock();
            self.failure = out.write_all(self.buffer.as_bytes()).and_then(|()| out.flush()).err();
        }
        self.buffer.clear();
    }

    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    /// Flushes, and tells whether output was lost for a worse reason than that its reader had enough.
    pub fn finish(&mut self) -> io::Result<()> {
        self.flush();
        self.failure.take().filter(|failure| failure.kind() != io::ErrorKind::BrokenPipe).map_or(Ok(()), Err)
    }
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
