//! Finds the end of a string or a block comment. Each function takes the text from the opening delimiter on.

/// The length of a string: `"…"`, `{|…|}` or `{id|…|id}`. `None` if it is never closed.
pub fn string(text: &str) -> Option<usize> {
    if let Some(id) = quoted_string_id(text) {
        let start = id.len() + 2;
        return text[start..].find(&format!("|{id}}}")).map(|length| 2 * start + length);
    }
    let mut at = 1;
    loop {
        at += text.as_bytes().get(at..)?.iter().position(|byte| matches!(byte, b'"' | b'\\'))?;
        if text.as_bytes()[at] == b'"' {
            return Some(at + 1);
        }
        at += 2;
    }
}

/// The `id` of `{id|`, which may be empty, if the text starts so.
#[inline]
pub fn quoted_string_id(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('{')?;
    let length = rest.bytes().position(|byte| !byte.is_ascii_lowercase() && byte != b'_')?;
    (rest.as_bytes()[length] == b'|').then(|| &rest[..length])
}

pub struct Comment {
    pub length: usize,
    /// Whether OCaml would take a lone `"` in it for a string, and so read on to the end of a later comment.
    pub has_lone_quote: bool,
}

/// A comment in `(* … *)` or `/* … */`. Both kinds nest. `None` if it is never closed.
///
/// As in OCaml, `(* "*)" *)` is one comment, because the first `*)` is inside a string. But rowsub also allows a
/// lone quote, as in `(* 5" long *)`. A quote is taken to be lone if the string that it would start is never
/// closed, or would hide the end of this comment and the start of another.
pub fn comment(text: &str) -> Option<Comment> {
    let ignoring_strings = |text: &str| nested(text, |_| Some(1));
    let plain = |has_lone_quote| move |length| Comment { length, has_lone_quote };
    let Some(length) = text.starts_with('(').then(|| nested(text, item_of_comment)).flatten() else {
        return ignoring_strings(text).map(plain(false));
    };
    let whole = &text[..length];
    // Is `whole` several comments, if strings are ignored? Then its first `*)` and its last `(*` have space on their
    // outer sides, unlike those in `"*)"` and `"(*"`, and every `(*` has its `*)`.
    let is_several = |&first: &usize| {
        let last = whole.rfind("(*").filter(|&last| last > first);
        last.is_some_and(|last| {
            [first, last - 1].iter().all(|&at| whole.as_bytes()[at].is_ascii_whitespace())
        }) && whole.matches("(*").count() == whole.matches("*)").count()
    };
    Some(ignoring_strings(whole).filter(is_several).map_or(plain(false)(length), plain(true)))
}

/// The length of a comment. `item` gives the length of whatever else stands in it.
fn nested(text: &str, item: impl Fn(&str) -> Option<usize>) -> Option<usize> {
    let (open, close) = if text.starts_with('(') { ("(*", "*)") } else { ("/*", "*/") };
    let (mut at, mut depth) = (2, 1usize);
    while depth > 0 {
        at += text.as_bytes()[at..].iter().position(|byte| b"(/*\"'{".contains(byte))?;
        let rest = &text[at..];
        if rest.starts_with(close) {
            (at, depth) = (at + 2, depth - 1);
        } else if rest.starts_with(open) {
            (at, depth) = (at + 2, depth + 1);
        } else {
            at += item(rest)?;
        }
    }
    Some(at)
}

/// Strings and characters are skipped whole, so that `"*)"` ends no comment and `'"'` starts no string.
fn item_of_comment(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'"', ..] => string(text),
        [b'{', ..] if quoted_string_id(text).is_some() => string(text),
        [b'\'', b'\\', _, b'\'', ..] => Some(4),
        [b'\'', _, b'\'', ..] => Some(3),
        _ => Some(1),
    }
}
