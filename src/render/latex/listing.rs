//! A trace as numbered lines of typewriter text.
//!
//! TeX breaks a line that is too long. The note moves to a line of its own first. If the step is still too long,
//! it breaks before its `≤` or `=`. A type or a term is broken only if it is longer than a line itself.

use super::text::{escape, verbatim};
use super::{Width, document};
use crate::render::listing::{Line, View, footer, lines};
use crate::syntax::lexer::Lexer;
use crate::trace::recording::Recording;

/// Deeper lines are indented no further, so that their text keeps its room. They start with their depth.
const DEEPEST: usize = 14;

/// `\rsline{number}{depth}{text}{note}` is one step. `\rskeep` keeps its argument on one line, if one has room.
const MACROS: &str = r"\rstypewriter
\def\rsstrut{\vrule width 0pt height 7pt depth 3pt}
\def\rsguides#1{\ifnum#1>0 \vrule width 0.2pt\kern6pt\expandafter\rsguides\expandafter{\the\numexpr#1-1}\fi}
\def\rskeep#1{\leavevmode{\setbox0\hbox{#1}\penalty500\ifdim\wd0>\dimexpr\hsize-1.5em\relax\unhbox0\else\box0\fi\penalty500}}
\def\rsline#1#2#3#4{\noindent\hbox{\hbox to 2.5em{\hss\rssmall#1\enspace}\rsguides{#2}\vtop{\parshape0
  \hsize=\dimexpr\linewidth-2.5em-6.2pt*#2\relax
  \setbox2\hbox{#3}\setbox4\hbox{\itshape#4}\hangindent=1.5em\noindent\rsstrut
  \ifdim\wd4=0pt \unhbox2
  \else\ifdim\dimexpr\wd2+2em+\wd4\relax>\hsize \unhbox2\rsstrut\par\leftskip=1.5em plus 1fill\noindent\rsstrut\unhbox4
  \else\unhbox2\hfill\unhbox4 \fi\fi\rsstrut\par}}\par}";

pub fn trace(recordings: &[Recording], view: View, width: Option<Width>) -> String {
    let mut body = String::new();
    for recording in recordings {
        body.extend(lines(recording, view).iter().zip(1..).map(|(line, number)| step(line, number)));
        for line in footer(recording).into_iter().chain(recording.verdict()) {
            body += &format!("\\rsline{{}}{{0}}{{{}}}{{}}\n", sides(&line));
        }
        body += "\\bigskip\n";
    }
    document(None, width, MACROS, &body)
}

fn step(line: &Line, number: usize) -> String {
    let (word, rest) = line.text.split_once(' ').unwrap_or((&line.text, ""));
    let word = if line.failing { format!("\\underline{{{}}}", escape(word)) } else { escape(word) };
    let word = if line.depth > DEEPEST {
        format!("{}~{word}", verbatim(&format!("[{}]", line.depth)))
    } else {
        word
    };
    let note = if line.note.is_empty() { String::new() } else { format!("//~{}", escape(&line.note)) };
    format!("\\rsline{{{number}}}{{{}}}{{{word} {}}}{{{note}}}\n", line.depth.min(DEEPEST), sides(rest))
}

/// Keeps each item of a list such as `A ≤ B, C ≤ D` together, and within it each side of the `≤` or `=`.
fn sides(text: &str) -> String {
    let keep = |latex: String| format!("\\rskeep{{{latex}}}");
    let item = |item: &str| {
        let is_sign = |_: &str, word: &str| ["≤", "≰", "⟶", "=", ":"].contains(&word);
        split(item, is_sign).map(|side| keep(escape(side))).collect::<Vec<_>>().join(" ")
    };
    let items: Vec<String> = split(text, |before, _| before.ends_with(',')).map(item).collect();
    if let [only] = &items[..] {
        only.clone()
    } else {
        items.into_iter().map(keep).collect::<Vec<_>>().join(" ")
    }
}

/// Splits a text at some of its spaces outside brackets. `starts` is given the text before a space and the word
/// after it, and tells whether a new piece starts there.
fn split(text: &str, starts: impl Fn(&str, &str) -> bool) -> impl Iterator<Item = &str> {
    let (mut ends, mut depth) = (vec![0], 0usize);
    for word in Lexer::new(text, 0) {
        let range = word.span.range();
        let before = text[..range.start].strip_suffix(' ').filter(|_| depth == 0);
        ends.extend(before.filter(|before| starts(before, &text[range.clone()])).map(str::len));
        depth += usize::from(word.token.closer().is_some());
        depth = depth.saturating_sub(usize::from(word.token.is_closer()));
    }
    ends.push(text.len());
    (1..ends.len()).map(move |index| text[ends[index - 1]..ends[index]].trim())
}
