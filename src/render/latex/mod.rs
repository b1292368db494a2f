//! Traces and derivations as LaTeX. The body is a fragment that needs no package, and fits a column of 240 pt in
//! type of 8 pt, with nothing scaled.

mod text;
mod tree;

use self::text::{escape, length};
pub use self::tree::derivations;
use super::listing::{View, footer, lines};
use crate::trace::recording::Recording;

pub const HEADER: &str = "% rowsub export.";

/// Deeper lines are indented no further, so that their text keeps its room.
const DEEPEST: usize = 14;
/// A note of fewer characters is not broken.
const SHORT_NOTE: usize = 24;

/// A subscript of TeX's own would be of 6 pt.
const COMMON: &str = r"\par\fontencoding{OT1}\fontfamily{cmtt}\fontsize{8}{10}\selectfont\frenchspacing
\parindent=0pt \parskip=0pt \lineskip=0pt \rightskip=0pt plus 1fil
\font\rssmall=cmr7 at 7.2pt
\def\rssub#1{\lower1.5pt\hbox{\rssmall#1}}";

const TRACE_MACROS: &str = r"\def\rsguide{\hbox to 0.75em{\vrule width 0.2pt height 7pt depth 3pt\hfil}}
\def\rsnote#1{\unskip\nobreak\hfil\penalty50\quad\hbox{}\nobreak\hfill{\itshape//~#1}}
\def\rsline#1#2#3{\hangindent=\dimexpr0.75em*#2+4em\relax\noindent\hbox to 2.5em{\hss\rssmall#1\enspace}#3\par}";

pub fn trace(recordings: &[Recording], view: View) -> String {
    let mut body = String::new();
    for recording in recordings {
        for (index, line) in lines(recording, view).iter().enumerate() {
            let (depth, (word, rest)) =
                (line.depth.min(DEEPEST), line.text.split_once(' ').unwrap_or((&line.text, "")));
            let word = if line.failing { format!("\\underline{{{}}}", escape(word)) } else { escape(word) };
            let note = match length(&line.note) {
                0 => String::new(),
                1..SHORT_NOTE => format!("\\rsnote{{{}}}", escape(&line.note).replace(' ', "\\nobreak\\ ")),
                _ => format!("\\rsnote{{{}}}", escape(&line.note)),
            };
            body += &format!(
                "\\rsline{{{}}}{{{depth}}}{{{}{word} {}{note}}}\n",
                index + 1,
                "\\rsguide ".repeat(depth),
                escape(rest)
            );
        }
        for line in footer(recording).into_iter().chain(recording.verdict()) {
            body += &format!("\\rsline{{}}{{0}}{{{}}}\n", escape(&line));
        }
        body += "\\bigskip\n";
    }
    document(TRACE_MACROS, &body)
}

fn document(macros: &str, body: &str) -> String {
    format!(
        "{HEADER} All from \\begingroup to \\endgroup can be pasted into a paper by itself.\n\
         \\documentclass{{article}}\n\\pagestyle{{empty}}\n\\begin{{document}}\n\
         \\begingroup\n{COMMON}\n{macros}\n{body}\\endgroup\n\\end{{document}}\n"
    )
}
