//! Piped input. Each statement runs as soon as the start of the next shows that it is over.

use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::mpsc;

use super::disk::cause;
use crate::base::limits::{Limit, SOURCE_BYTES};
use crate::driver::host::FileError;
use crate::driver::script::Input;
use crate::driver::state::Driver;
use crate::syntax::decode::{decode, decode_lines, is_byte_oriented};
use crate::syntax::diagnostic::Problem;
use crate::syntax::reader::Layout;
use crate::syntax::source::Span;

pub const NAME: &str = "<stdin>";

pub fn run_pipe(driver: &mut Driver<'_>) -> Result<(), FileError> {
    let Ok(mut cursor) = driver.engine.open(NAME, String::new(), Layout::Prompt) else { return Ok(()) };
    let (chunks, path) = (read_ahead(), PathBuf::from(NAME));
    let (mut pending, mut total, mut by_lines) = (Vec::new(), 0, None);
    while !driver.is_done() {
        // An unfinished statement is read again each round; taking all that has arrived keeps the rounds few.
        let (first, seen) = (chunks.recv().ok(), pending.len());
        let input = if first.is_some() { Input::Growing } else { Input::Whole };
        for chunk in first.into_iter().chain(chunks.try_iter()) {
            pending.extend(chunk.map_err(|error| FileError::Read(path.clone(), cause(&error)))?);
        }
        total += pending.len() - seen;
        let last_line_end = pending[seen..].iter().rposition(|&byte| byte == b'\n').map(|at| seen + at + 1);
        if last_line_end.is_some() || input == Input::Whole {
            by_lines.get_or_insert_with(|| is_byte_oriented(&pending));
        }
        let ready = if input == Input::Whole {
            Some(pending.len())
        } else {
            last_line_end.filter(|_| by_lines == Some(true))
        };
        if let Some(ready) = ready {
            let bytes: Vec<u8> = pending.drain(..ready).collect();
            let source = std::sync::Arc::make_mut(&mut driver.engine.reader.sources[cursor.source]);
            if source.text().is_empty() {
                source.append(&decode(&bytes).map_err(|why| FileError::NotText(path.clone(), why))?);
            } else {
                source.append(&decode_lines(&bytes));
            }
            driver.run(&mut cursor, input);
            driver.console.output.flush();
        }
        // Only after the run, so that what runs does not depend on how far ahead the reader got.
        if total > SOURCE_BYTES && !driver.is_done() {
            driver.refuse(Problem::limit(Limit::SourceSize, Span::default().of(cursor.source)).into());
            break;
        }
        if input == Input::Whole {
            break;
        }
    }
    Ok(())
}

fn read_ahead() -> mpsc::Receiver<io::Result<Vec<u8>>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let (mut input, mut buffer) = (io::stdin().take(SOURCE_BYTES as u64 + 1), vec![0; 64 << 10]);
        loop {
            let chunk = match input.read(&mut buffer) {
                Ok(0) => return,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                read => read.map(|length| buffer[..length].to_vec()),
            };
            let failed = chunk.is_err();
            if sender.send(chunk).is_err() || failed {
                return;
            }
        }
    });
    receiver
}
