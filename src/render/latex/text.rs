//! Typewriter text that means nothing else to TeX.

use unicode_normalization::UnicodeNormalization;

use crate::syntax::diagnostic::clip;
use crate::trace::bounds::{letters, mentions};

const MOST_CHARACTERS: usize = 1000;
/// A line may break inside a word after this many characters.
const LONGEST_WORD: usize = 16;

/// At least as many characters as `escape` takes the room of.
pub fn length(text: &str) -> usize {
    let width = |c: char| match c {
        _ if c.is_ascii() || accented(c).is_some() => 2,
        '…' | '⟶' | '↦' => 7,
        _ if symbol(c).is_some() => 4,
        _ => 20,
    };
    text.chars().map(width).sum::<usize>().div_ceil(2)
}

/// A string literal stays just as it is. A character that the base fonts lack is shown by its code.
pub fn escape(text: &str) -> String {
    let text = clip(text, MOST_CHARACTERS);
    let (mut out, mut at, mut in_string, mut is_escaped, mut unbroken) = (String::new(), 0, false, false, 0);
    let variables: Vec<_> = mentions(&text).collect();
    while let Some(c) = text[at..].chars().next() {
        let variable = variables.iter().find(|range| range.start == at && !in_string);
        let is_arrow = !in_string && text[at..].starts_with("->");
        out += &if is_arrow {
            character('→')
        } else if in_string && c == ' ' {
            "\\ ".into()
        } else {
            character(c)
        };
        let next = at + if is_arrow { 2 } else { c.len_utf8() };
        let is_quote =
            c == '"' && !is_escaped && !(text[..at].ends_with('\'') && text[next..].starts_with('\''));
        (at, in_string, is_escaped) = (next, in_string != is_quote, c == '\\' && !is_escaped);
        if let Some(range) = variable.filter(|range| range.end > at) {
            out += &format!("\\rssub{{{}}}", &text[at..range.end]);
            at = range.end;
        }
        unbroken = if c == ' ' { 0 } else { unbroken + length(c.encode_utf8(&mut [0; 4])) };
        if unbroken >= LONGEST_WORD {
            (out, unbroken) = (out + "\\penalty5000{}", 0);
        }
    }
    out
}

fn character(c: char) -> String {
    match c {
        _ if c.is_ascii_alphanumeric() || " ().,:;=+*/".contains(c) => c.into(),
        '`' => "\\symbol{18}".into(),
        '\'' => "\\symbol{13}".into(),
        _ if c.is_ascii_graphic() => format!("\\symbol{{{}}}", u32::from(c)),
        _ if let Some(name) = symbol(c) => format!("$\\{name}$"),
        _ => accented(c).unwrap_or_else(|| format!("\\symbol{{91}}U+{:04X}\\symbol{{93}}", u32::from(c))),
    }
}

fn symbol(c: char) -> Option<&'static str> {
    const SYMBOLS: [(char, &str); 14] = [
        ('→', "to"),
        ('⟶', "longrightarrow"),
        ('↦', "mapsto"),
        ('≤', "leq"),
        ('≰', "not\\leq"),
        ('∨', "vee"),
        ('∧', "wedge"),
        ('⊤', "top"),
        ('⊥', "bot"),
        ('⊢', "vdash"),
        ('∀', "forall"),
        ('…', "ldots"),
        ('λ', "lambda"),
        ('Γ', "Gamma"),
    ];
    SYMBOLS.into_iter().chain(letters()).find(|entry| entry.0 == c).map(|entry| entry.1)
}

fn accented(c: char) -> Option<String> {
    const ACCENTS: [(char, char); 7] = [
        ('\u{300}', '`'),
        ('\u{301}', '\''),
        ('\u{302}', '^'),
        ('\u{303}', '~'),
        ('\u{308}', '"'),
        ('\u{30c}', 'v'),
        ('\u{327}', 'c'),
    ];
    let [letter, mark] = std::iter::once(c).nfd().collect::<Vec<_>>()[..] else {
        return (c == 'ß').then(|| "\\ss{}".into());
    };
    let (_, accent) = ACCENTS.into_iter().find(|entry| entry.0 == mark && letter.is_ascii_alphabetic())?;
    Some(format!("\\{accent}{{{letter}}}"))
}
