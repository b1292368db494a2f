//! Terms and types as TeX's mathematics, together with how wide they are.
//!
//! `λr. r.x` becomes `\lambda r.\,r.x`, and `{x: int}` becomes `\{x{:}\,\mathsf{int}\}`. Names and labels are in
//! italics, keywords and type constructors in sans serif, and strings in typewriter type.
//!
//! A tree is laid out before TeX sees it, so the widths are worked out here. They are those of Computer Modern
//! at 8 pt, in points, and are rounded up.

use super::text::{MOST_CHARACTERS, length, pieces, variable, verbatim, words};
use crate::syntax::diagnostic::clip;
use crate::syntax::token::Token;

/// Sets the spaces that the widths here assume. `\rstt` is typewriter text.
pub const MACROS: &str = r"\thinmuskip=2.5mu \medmuskip=5mu \thickmuskip=4mu \mathsurround=0pt \nulldelimiterspace=0pt
\def\rstt#1{\hbox{\spaceskip=0pt\rstypewriter#1}}";

/// TeX's three spaces. The thin one follows a comma, the medium one stands between two words and around an
/// operator, and the thick one around a relation. Despite its name, [`MACROS`] makes the thick one narrower than
/// the medium one. A judgement has many relations, and this lets the paper's example fit a page.
const THIN: f32 = 1.19;
const MEDIUM: f32 = 2.37;
const THICK: f32 = 1.89;
/// The width of a digit, and of any character in typewriter type.
const DIGIT: f32 = 4.26;
/// The widest Greek letter, and the widest letter that names something, such as 𝒟, with a little to spare.
const GREEK: f32 = 5.85;
const NAMING_LETTER: f32 = 7.4;
const HYPHEN: f32 = 2.84;

/// The widths of `a` to `z` and then `A` to `Z`, in tenths of a point.
#[rustfmt::skip]
const SANS: [u8; 52] = [
    41, 44, 38, 44, 38, 32, 44, 44, 21, 23, 42, 21, 68, 44, 43, 44, 44, 31, 33, 31, 44, 41, 60, 40, 41, 37,
    57, 57, 55, 62, 51, 49, 57, 60, 24, 41, 60, 47, 75, 60, 63, 55, 63, 55, 48, 59, 59, 58, 82, 57, 59, 52,
];
#[rustfmt::skip]
const ITALIC: [u8; 52] = [
    46, 37, 37, 44, 40, 50, 44, 49, 29, 39, 47, 27, 76, 52, 42, 43, 41, 41, 40, 31, 50, 45, 64, 48, 45, 43,
    64, 69, 67, 73, 67, 66, 67, 76, 44, 54, 78, 58, 91, 76, 67, 66, 67, 65, 57, 62, 67, 69, 92, 77, 69, 64,
];
/// How much wider a letter of `\mathit` may be than the same letter alone.
const IN_A_WORD: f32 = 0.6;

/// The symbols that stand between two operands, each with its TeX, its width and the space on each side of it.
const INFIX: [(&str, &str, f32, f32); 14] = [
    ("->", "\\to", 8.51, THICK),
    ("≤", "\\leq", 6.62, THICK),
    ("⊢", "\\vdash", 5.2, THICK),
    ("|", "\\mid", 2.37, THICK),
    (":", ":", 2.37, THICK),
    ("=", "=", 6.62, THICK),
    ("<", "<", 6.62, THICK),
    (">", ">", 6.62, THICK),
    ("∨", "\\vee", 5.67, MEDIUM),
    ("∧", "\\wedge", 5.67, MEDIUM),
    ("::", "\\mathbin{::}", 4.73, MEDIUM),
    ("+", "+", 6.62, MEDIUM),
    ("-", "-", 6.62, MEDIUM),
    ("*", "*", 4.26, MEDIUM),
];

/// An operator such as `<=` is put together from the symbols here, if it has at most this many. Any other is set
/// in typewriter type.
const LONGEST_OPERATOR: usize = 6;

/// The other symbols, each with its TeX and its width.
const SYMBOLS: [(&str, &str, f32); 17] = [
    ("(", "(", 3.31),
    (")", ")", 3.31),
    ("[", "[", 2.37),
    ("]", "]", 2.37),
    ("{", "\\{", 4.26),
    ("}", "\\}", 4.26),
    ("#{", "\\#\\{", 11.34),
    (",", ",", 2.37 + THIN),
    (";", ";", 2.37 + THIN),
    (".", ".", 2.37),
    ("?", "{?}", 4.02),
    ("⊤", "\\top ", 6.62),
    ("⊥", "\\bot ", 6.62),
    ("λ", "\\lambda ", 4.96),
    ("∀", "\\forall ", 4.73),
    ("…", "{\\ldots}", 9.92),
    ("Γ", "\\Gamma ", 5.31),
];

/// What a text is, which decides the font of its words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phrase {
    Term,
    Type,
}

/// TeX's penalties for breaking a line. It takes the cheapest places that make a paragraph fit.
#[derive(Clone, Copy)]
enum Break {
    AfterComma = 0,
    AtSpace = 500,
    InWord = 3000,
}

#[derive(Clone, Default)]
pub struct Math {
    latex: String,
    /// The same, with the places where a line may be broken.
    breakable: String,
    pub width: f32,
}

impl Math {
    pub fn new(text: &str, phrase: Phrase) -> Self {
        let (text, mut math) = (clip(text, MOST_CHARACTERS), Self::default());
        // Whether TeX has already put a space after the last token.
        let (mut done, mut is_spaced) = (0, true);
        // What stands inside each open bracket. In a term, what follows the `:` of an annotation is a type.
        let (mut phrase, mut outer) = (phrase, Vec::new());
        for lexeme in words(&text) {
            let range = lexeme.span.range();
            let (word, follows_space) = (&text[range.clone()], done < range.start);
            let is_infix = follows_space
                && text[range.end..].starts_with(' ')
                && !word.contains(|c: char| c.is_alphanumeric() || "\"'_".contains(c))
                && SYMBOLS.iter().all(|symbol| symbol.0 != word);
            if is_infix {
                math.infix(word, phrase);
            } else {
                if follows_space && !is_spaced {
                    let (latex, width) =
                        if text[..done].ends_with([':', '.']) { ("\\,", THIN) } else { ("\\:", MEDIUM) };
                    math.push(latex, width);
                    math.allow(Break::AtSpace);
                }
                let is_label = text[range.end..].starts_with(':');
                math.word(word, lexeme.token, if is_label { Phrase::Term } else { phrase });
            }
            match lexeme.token {
                Token::Colon if is_infix => phrase = Phrase::Type,
                token if token.closer().is_some() => outer.push(phrase),
                token if token.is_closer() => phrase = outer.pop().unwrap_or(phrase),
                _ => {}
            }
            (done, is_spaced) = (range.end, is_infix || matches!(lexeme.token, Token::Comma | Token::Semi));
        }
        math
    }

    /// A letter with a number, such as Γ₁, which stands for something longer.
    pub fn numbered(letter: &str, number: usize) -> Self {
        let (mut math, number) = (Self::default(), number.to_string());
        math.push(&format!("{letter}\\rssub{{{number}}}"), NAMING_LETTER + DIGIT * number.len() as f32);
        math
    }

    /// This and `right`, with a relation such as `⊢`, or a comma, between them.
    pub fn join(mut self, symbol: &str, right: Self) -> Self {
        if symbol == "," {
            self.word(symbol, Token::Comma, Phrase::Term);
        } else {
            self.infix(symbol, Phrase::Term);
        }
        self.latex += &right.latex;
        self.breakable += &right.breakable;
        self.width += right.width;
        self
    }

    /// For one line. It has no `$` around it.
    pub fn latex(&self) -> String {
        self.latex.trim_end().into()
    }

    /// For a paragraph.
    pub fn breakable(&self) -> &str {
        &self.breakable
    }

    fn push(&mut self, latex: &str, width: f32) {
        self.latex += latex;
        self.breakable += latex;
        self.width += width;
    }

    fn allow(&mut self, place: Break) {
        self.breakable += &format!("\\penalty{} ", place as u32);
    }

    /// TeX spaces the symbols of [`INFIX`] itself, and may break a line after one.
    fn infix(&mut self, symbol: &str, phrase: Phrase) {
        match INFIX.iter().find(|entry| entry.0 == symbol) {
            Some(_) if symbol == "*" && phrase == Phrase::Type => self.push(" \\times ", 6.62 + 2.0 * MEDIUM),
            Some(&(_, latex, width, space)) => self.push(&format!(" {latex} "), width + 2.0 * space),
            None => {
                self.push("\\:", MEDIUM);
                self.word(symbol, Token::Operator, phrase);
                self.push("\\:", MEDIUM);
                self.allow(Break::AtSpace);
            }
        }
    }

    fn word(&mut self, word: &str, token: Token, phrase: Phrase) {
        let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "_'`".contains(c));
        if let Some((latex, width)) = symbol(word) {
            self.push(&latex, width);
            if matches!(token, Token::Comma | Token::Semi) {
                self.allow(Break::AfterComma);
            }
        } else if token == Token::FieldVar
            && let Some(name) = word.strip_prefix('?')
        {
            self.word("?", Token::Question, phrase);
            self.word(name, Token::TypeVar, phrase);
        } else if word.len() <= LONGEST_OPERATOR
            && let Some(parts) =
                word.chars().map(|c| symbol(c.encode_utf8(&mut [0; 4]))).collect::<Option<Vec<_>>>()
        {
            parts.iter().for_each(|(latex, width)| self.push(latex, *width));
        } else if let Some((letter, number)) = variable(word) {
            let subscript = if number.is_empty() { " ".into() } else { format!("\\rssub{{{number}}}") };
            self.push(&format!("\\{letter}{subscript}"), GREEK + DIGIT * number.len() as f32);
        } else if word.chars().all(|c| c.is_ascii_digit() || c == '.') {
            self.letters(word, "", &SANS, 0.0);
        } else if !is_plain || token == Token::Char {
            self.typewriter(word);
        } else if (phrase == Phrase::Type && token != Token::TypeVar)
            || token.is_keyword()
            || token.is_soft()
            || word.starts_with(|c: char| c == '`' || c.is_ascii_uppercase())
        {
            self.letters(word, "\\mathsf", &SANS, 0.0);
        } else if word.len() == 1 {
            self.letters(word, "", &ITALIC, 0.0);
        } else {
            self.letters(word, "\\mathit", &ITALIC, IN_A_WORD);
        }
    }

    /// `extra` is added to the width of each letter.
    fn letters(&mut self, word: &str, font: &str, widths: &[u8; 52], extra: f32) {
        let width = |c: u8| match c {
            b'a'..=b'z' => f32::from(widths[usize::from(c - b'a')]) / 10.0 + extra,
            b'A'..=b'Z' => f32::from(widths[usize::from(c - b'A') + 26]) / 10.0 + 2.0 * extra,
            _ => DIGIT + extra,
        };
        self.in_pieces(word, |piece| {
            let latex = piece.replace('_', "\\_").replace('\'', "\\mbox{'}").replace('`', "\\mbox{`}");
            (
                if font.is_empty() { latex } else { format!("{font}{{{latex}}}") },
                piece.bytes().map(width).sum(),
            )
        });
    }

    fn typewriter(&mut self, text: &str) {
        self.in_pieces(text, |piece| {
            (format!("\\rstt{{{}}}", verbatim(piece)), DIGIT * length(piece) as f32)
        });
    }

    fn in_pieces(&mut self, word: &str, set: impl Fn(&str) -> (String, f32)) {
        for (index, (latex, width)) in pieces(word).map(set).enumerate() {
            if index > 0 {
                self.allow(Break::InWord);
            }
            self.push(&latex, width);
        }
    }
}

/// The TeX and the width of a symbol, with no space around it.
fn symbol(text: &str) -> Option<(String, f32)> {
    let infix =
        || INFIX.iter().find(|entry| entry.0 == text).map(|entry| (format!("{{{}}}", entry.1), entry.2));
    SYMBOLS.iter().find(|entry| entry.0 == text).map(|entry| (entry.1.into(), entry.2)).or_else(infix)
}

/// The width of a rule's name, which is in sans serif at 7.1 pt.
pub fn name_width(name: &str) -> f32 {
    let mut math = Math::default();
    name.split('-').for_each(|word| math.letters(word, "", &SANS, 0.0));
    (math.width + HYPHEN * name.matches('-').count() as f32) * 7.1 / 8.0
}
