//! The one place where bytes become source text, whatever editor saved them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::unicode::composed;

/// Why some bytes are no program text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NotText {
    #[error("it is a binary file, not text")]
    Binary,
    #[error("it is UTF-32; save it as UTF-8")]
    Utf32,
    #[error("it is marked as {0} but holds bytes that are not; save it again as UTF-8")]
    Malformed(&'static str),
}

/// Decodes a whole file: by its byte-order mark, else as UTF-16 if it looks so, else by [`decode_lines`].
pub fn decode(bytes: &[u8]) -> Result<String, NotText> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(NotText::Utf32);
    }
    let text = match Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0))) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or(NotText::Malformed(encoding.name()))?,
        None => decode_lines(bytes),
    };
    if looks_binary(&text) {
        return Err(NotText::Binary);
    }
    Ok(text.into_owned())
}

/// Whether a stream that starts so can be decoded a line at a time.
pub fn is_byte_oriented(start: &[u8]) -> bool {
    Encoding::for_bom(start).is_none_or(|(encoding, _)| encoding == UTF_8) && unmarked_utf16(start).is_none()
}

/// Reads each line as UTF-8 if it is that, else as Windows-1252. Going by lines keeps the `λ`s
/// of a UTF-8 file whole when one line was pasted in from elsewhere.
pub fn decode_lines(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let line = |line| {
        std::str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::from)
    };
    Cow::Owned(bytes.split_inclusive(|&byte| byte == b'\n').map(line).collect())
}

/// Drops a leading byte-order mark, makes every line end `\n` and composes accents.
pub fn normalise(text: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(text.trim_start_matches('\u{feff}'));
    if text.contains('\r') {
        text = Cow::Owned(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"));
    }
    if !text.is_ascii()
        && let Cow::Owned(changed) = composed(&text)
    {
        text = Cow::Owned(changed);
    }
    text
}

/// Programs are mostly ASCII, so in UTF-16 most bytes at even places, or at odd ones, are zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(512);
    let mostly_zero = |side: usize| pairs().filter(|pair| pair[side] == 0).count() * 2 > pairs().count();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

/// A stray control character is a syntax error with a place; a text full of them is no program.
fn looks_binary(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(8192)];
    let controls = start.iter().filter(|&&byte| byte < 8 || (14..27).contains(&byte)).count();
    let zeros = start.iter().filter(|&&byte| byte == 0).count();
    zeros > 1 || (controls > 3 && controls * 20 > start.len())
}
