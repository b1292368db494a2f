//! Random OCaml text. A form is filled in with other forms as they stand, with no parentheses added, so what the
//! text means is left to the precedences of whoever parses it.
//!
//! In a form, `E` stands for an expression, `S` for a simple one, `P` for a pattern, `Q` for a simple one, `O` for an
//! infix operator, `L` for a literal and `N` for a name that the text has not bound yet.

use fastrand::Rng;

#[rustfmt::skip]
const EXPRESSIONS: &[&str] = &[
    "S", "S S", "S S S", "E O E", "E O E", "E O E", "E O E O E", "E, E", "E :: E", "- E", "-. E", "+ E", "-S",
    "if E then E else E", "if E then E else E", "fun Q -> E", "fun Q Q -> E", "fun Q : int list -> E",
    "let P = E in E", "let N Q = E in E", "let N Q : int = E in E", "let rec N Q = E and N = E in E",
    "let P = E and P = E in E", "let* P = E in E", "let+ P = E and+ N = E and* N = E in E",
    "match E with P -> E", "match E with P -> E | P -> E", "match E with | P when E -> E | P -> E",
    "function P -> E | P -> E", "Con S", "`Tag S", "assert S", "E [@attribute \"]\" [1]]",
    "(* \"*)\" '\"' {|(*|} *) E", "(* it's (* nested *) *) E",
];
/// These make up one expression in fifty.
const LEFT_OUT: &[&str] = &[
    "E; E",
    "if E then E",
    "(E).l <- E",
    "lazy S",
    "try E with P -> E",
    "!S",
    "f ~l:S",
    "[|E|]",
    "a.(E)",
    "1l",
];
#[rustfmt::skip]
const SIMPLE: &[&str] = &[
    "a", "b", "f", "x'", "L", "L", "L", "Con", "`Tag", "()", "[]", "true", "(E)", "(E)", "begin E end", "(E : int)",
    "[E]", "[E; E]", "[E; E;]", "{l = E}", "{l = S; m = E}", "{l; m}", "{a with l = E}", "a.l", "(E).l.m", "a.[E]",
    "~- S", "~-. S", "!! S", "! S", "( O )", "( let* )", "List.map",
];
#[rustfmt::skip]
const OPERATORS: &[&str] = &[
    "+", "-", "*", "/", "+.", "-.", "*.", "/.", "**", "mod", "land", "lor", "lxor", "lsl", "lsr", "asr", "@", "^", "@@",
    "|>", "=", "<>", "<", "<=", ">", ">=", "==", "!=", "&&", "||", "%", ">>=", "<$>", "^^", "+++", "***", "$", "&&&",
    "|||", "-->", "=>", "%>", "@.", "&",
];
#[rustfmt::skip]
const PATTERNS: &[&str] =
    &["Q", "Q", "P, P", "P | P", "P :: P", "P as N", "ConN P", "ConN Q", "-1", "-2.5", "+3", "'a'..'z'", "'0' .. '9'"];
const SIMPLE_PATTERNS: &[&str] = &[
    "_",
    "_",
    "N",
    "L",
    "ConN",
    "()",
    "[]",
    "(P)",
    "(P)",
    "[P; P]",
    "{l = P}",
    "{l = Q; m = P; _}",
    "(P : int)",
];
#[rustfmt::skip]
const NUMBERS: &[&str] = &[
    "0", "12", "007", "1_000", "1__", "0xff", "0XFe", "0o17", "0O7", "0b101", "0B1_1", "1.", "1.5", "1e3", "1E-2", "1.e+2",
    "1_0.2_5", "0x1p3", "0X1.8P-1", "0xa.b", "0x1p-1074", "1e400", "0x1.00000000000008p0",
];
/// What may stand between quotes of either kind.
#[rustfmt::skip]
const CHARACTERS: &[&str] = &[
    "a", "0", " ", "*", "(", "|", "}", "\n", r"\n", r"\t", r"\r", r"\b", r"\ ", r"\\", r"\'", r#"\""#, r"\000", r"\027",
    r"\065", r"\255", r"\x41", r"\xfF", r"\o101", r"\o377",
];

pub struct Writer {
    rng: Rng,
    names: usize,
}

impl Writer {
    pub fn expression(seed: u64) -> String {
        Self { rng: Rng::with_seed(seed), names: 0 }.fill("E", 2 + seed as usize % 3)
    }

    fn pick(&mut self, forms: &[&'static str]) -> &'static str {
        forms[self.rng.usize(..forms.len())]
    }

    fn fill(&mut self, form: &str, depth: usize) -> String {
        let holes = form.char_indices().map(|(at, c)| {
            let is_word = form[at + 1..].starts_with(char::is_lowercase);
            let forms = match c {
                _ if is_word => return c.to_string(),
                'E' | 'S' if depth == 0 => &SIMPLE[..12],
                'P' | 'Q' if depth == 0 => &SIMPLE_PATTERNS[..7],
                'E' if self.rng.usize(..50) == 0 => LEFT_OUT,
                'E' => EXPRESSIONS,
                'S' => SIMPLE,
                'P' => PATTERNS,
                'Q' => SIMPLE_PATTERNS,
                'O' => return self.pick(OPERATORS).into(),
                'L' => return self.literal(),
                'N' => {
                    self.names += 1;
                    return format!("v{}", self.names);
                }
                _ => return c.to_string(),
            };
            let (form, shallower) = (self.pick(forms), self.rng.usize(1..3));
            self.fill(form, depth.saturating_sub(shallower))
        });
        holes.collect()
    }

    fn literal(&mut self) -> String {
        let pieces = [CHARACTERS, &["'", "*)", "(*", "//", "\\\n  \t", r"\u{41}"]].concat();
        let text: String = (0..self.rng.usize(..4)).map(|_| self.pick(&pieces)).collect();
        match self.rng.usize(..8) {
            0 => format!("'{}'", self.pick(CHARACTERS)),
            1 | 2 => format!("\"{text}\""),
            3 => format!("{{{id}|{text}\"|{id}}}", id = self.pick(&["", "id", "a_b"])),
            _ => self.pick(NUMBERS).into(),
        }
    }
}
