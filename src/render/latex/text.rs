//! Escapes text for TeX, to be set in typewriter type.

use crate::base::unicode::decomposed;
use crate::syntax::diagnostic::clip;
use crate::syntax::lexer::Lexer;
use crate::syntax::token::Lexeme;
use crate::trace::bounds::{letters, mentions};

/// A longer text is cut, since it would fill a page.
pub const MOST_CHARACTERS: usize = 1000;
/// A line may break inside a word once the word is this many characters wide.
const LONGEST_WORD: usize = 12;
/// Brackets that are nested deeper are not kept on one line. Each pair uses two of TeX's 255 levels of grouping.
const DEEPEST_KEPT: usize = 8;

/// An upper bound on a text's width, in typewriter characters.
pub fn length(text: &str) -> usize {
    // In half characters. The last case is a code such as `[U+1F600]`.
    let width = |c: char| match c {
        _ if c.is_ascii() || accented(c).is_some() => 2,
        '…' | '⟶' | '↦' => 7,
        _ if symbol(c).is_some() => 4,
        _ => 20,
    };
    text.chars().map(width).sum::<usize>().div_ceil(2)
}

/// A term, a type or a note of a trace. What is in brackets goes inside `\rskeep`.
pub fn escape(text: &str) -> String {
    let text = clip(text, MOST_CHARACTERS);
    let (mut out, mut done, mut depth, mut unbroken) = (String::new(), 0, 0, 0);
    for lexeme in words(&text) {
        let (range, token) = (lexeme.span.range(), lexeme.token);
        if std::mem::replace(&mut done, range.end) < range.start {
            (out, unbroken) = (out + " ", 0);
        }
        depth += usize::from(token.closer().is_some());
        if token.closer().is_some() && depth <= DEEPEST_KEPT {
            out += "\\rskeep{";
        }
        match &text[range] {
            "->" => out += &character('→'),
            // A note may speak of "θ1's bounds".
            word if let Some((letter, number)) = variable(word.strip_suffix("'s").unwrap_or(word)) => {
                out += &format!("$\\{letter}$");
                out.extend((!number.is_empty()).then(|| format!("\\rssub{{{number}}}")));
                out.extend(word.ends_with("'s").then(|| verbatim("'s")));
            }
            word => {
                for piece in pieces(word) {
                    if unbroken >= LONGEST_WORD {
                        (out, unbroken) = (out + "\\penalty2000{}", 0);
                    }
                    out += &verbatim(piece);
                    unbroken += length(piece);
                }
            }
        }
        if token.is_closer() && depth > 0 {
            out.extend((depth <= DEEPEST_KEPT).then_some('}'));
            depth -= 1;
        }
    }
    out + &"}".repeat(depth.min(DEEPEST_KEPT))
}

/// The tokens of a text. The lexer reads a user's operator such as `-->` in parts, and here it is one token.
pub fn words(text: &str) -> Vec<Lexeme> {
    let is_operator = |word: &Lexeme| text[word.span.range()].chars().all(|c| "!$%&*+-/<=>@^|~".contains(c));
    let mut words: Vec<Lexeme> = Vec::new();
    for word in Lexer::new(text, 0) {
        match words.last_mut() {
            Some(last) if last.span.end == word.span.start && is_operator(last) && is_operator(&word) => {
                last.span.end = word.span.end
            }
            _ => words.push(word),
        }
    }
    words
}

/// The name in TeX of a solver variable's letter, and the variable's number: `theta` and `1` for θ1.
pub fn variable(word: &str) -> Option<(&'static str, &str)> {
    mentions(word).next().filter(|range| range.len() == word.len())?;
    letters().find_map(|(letter, name)| Some((name, word.strip_prefix(letter)?)))
}

/// A word in pieces that are each short enough for any line. Most words are one piece.
pub fn pieces(mut word: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = word.char_indices().map(|(at, _)| at).find(|&at| length(&word[..at]) >= LONGEST_WORD);
        let piece;
        (piece, word) = word.split_at(end.unwrap_or(word.len()));
        (!piece.is_empty()).then_some(piece)
    })
}

/// Each character as it is. One that the base fonts lack is shown by its code.
pub fn verbatim(text: &str) -> String {
    text.chars().map(character).collect()
}

fn character(c: char) -> String {
    match c {
        _ if c.is_ascii_alphanumeric() || "().,:;=+*/".contains(c) => c.into(),
        ' ' => "\\ ".into(),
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
    let [letter, mark] = decomposed(&c.to_string()).chars().collect::<Vec<_>>()[..] else {
        return (c == 'ß').then(|| "\\ss{}".into());
    };
    let (_, accent) = ACCENTS.into_iter().find(|entry| entry.0 == mark && letter.is_ascii_alphabetic())?;
    Some(format!("\\{accent}{{{letter}}}"))
}
