//! Traces and derivations as LaTeX documents that need only the base distribution.

use unicode_normalization::UnicodeNormalization;

use super::derivation::{bounds, judgement};
use super::listing::{View, footer, lines};
use crate::syntax::diagnostic::clip;
use crate::trace::bounds::letters;
use crate::trace::judgement::{Derivation, Judgement};
use crate::trace::recording::Recording;

pub const HEADER: &str = "% rowsub export. To use it in a paper, copy the \\newcommand lines and the body.";

/// A subtree wider than this many characters, or this tall, is set apart under a name. That keeps it
/// legible, and within TeX's limits on dimensions and nesting.
const WIDEST: usize = 190;
const TALLEST: usize = 12;
const MOST_PREMISES: usize = 60;

const TRACE_MACROS: &str = r"\newcommand{\rsguide}{\makebox[1em][l]{%
  \color[gray]{0.6}\vrule width 0.4pt height 0.7\baselineskip depth 0.3\baselineskip}}
\newcommand{\rsnote}[1]{{%
  \unskip\nobreak\hfil\penalty50\quad\hbox{}\nobreak\hfill\color[gray]{0.4}// #1}}
\newcommand{\rsline}[3]{{%
  \ttfamily\small\raggedright\lineskip=0pt\noindent\hangindent=\dimexpr#1em+2em\relax#2#3\par}}";

const TREE_MACROS: &str = r"\newcommand{\rsrule}[3]{\vbox{\offinterlineskip\halign{\hfil##\hfil&##\cr
  \strut#2\cr\noalign{\kern2pt}%
  \leaders\hrule\hfill&\smash{\lower2pt\hbox{\,\scriptsize\textsc{#1}}}\cr
  \noalign{\kern2pt}\strut\texttt{#3}\cr}}}
\newcommand{\rsfit}[1]{\par\bigskip\noindent\sbox0{#1}%
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\par}";

pub fn trace(recordings: &[Recording], view: View) -> String {
    let mut body = String::new();
    for recording in recordings {
        for line in lines(recording, view) {
            let depth = line.depth.min(24);
            let (word, rest) = line.text.split_once(' ').unwrap_or((&line.text, ""));
            let word = if line.failing {
                format!("\\textcolor{{red}}{{\\underline{{{}}}}}", escape(word))
            } else {
                escape(word)
            };
            let note = if line.note.is_empty() {
                String::new()
            } else {
                format!("\\rsnote{{{}}}", escape(&line.note))
            };
            body += &format!(
                "\\rsline{{{depth}}}{{{}}}{{{word} {}{note}}}\n",
                "\\rsguide ".repeat(depth),
                escape(rest)
            );
        }
        for line in footer(recording).into_iter().chain(recording.verdict()) {
            body += &format!("\\rsline{{0}}{{}}{{{}}}\n", escape(&line));
        }
        body += "\\bigskip\n";
    }
    document("", TRACE_MACROS, &body)
}

pub fn derivations(derivations: &[Derivation]) -> String {
    let (mut body, mut named) = (String::new(), 0);
    for derivation in derivations {
        // Premises follow their conclusion, so from the end each node finds its own on the stack.
        let (mut stack, mut apart) = (Vec::<(usize, Tree)>::new(), Vec::new());
        for node in derivation.nodes.iter().rev() {
            let own = stack.iter().rposition(|(depth, _)| *depth <= node.depth).map_or(0, |index| index + 1);
            let mut premises: Vec<Tree> = stack.drain(own..).rev().map(|(_, tree)| tree).collect();
            let crowded = premises.iter().map(|premise| premise.width).sum::<usize>() > WIDEST;
            for premise in
                premises.iter_mut().take(MOST_PREMISES).filter(|premise| crowded || premise.height >= TALLEST)
            {
                named += 1;
                let name = Tree { latex: format!("$\\mathcal{{D}}_{{{named}}}$"), width: 6, height: 0 };
                apart.push(format!(
                    "{} \\quad {}",
                    name.latex.clone(),
                    std::mem::replace(premise, name).latex
                ));
            }
            stack.push((node.depth, Tree::new(node, &premises)));
        }
        for tree in stack.into_iter().rev().map(|(_, tree)| tree.latex).chain(apart.into_iter().rev()) {
            body += &format!("\\rsfit{{{tree}}}\n");
        }
        if !derivation.open.is_empty() {
            body += "\\medskip\\noindent Open variables:\\par\n";
        }
        derivation.open.iter().for_each(|open| {
            body += &format!("{{\\raggedright\\noindent\\texttt{{{}}}\\par}}\n", escape(&bounds(open)))
        });
    }
    document(",landscape", TREE_MACROS, &body)
}

struct Tree {
    latex: String,
    width: usize,
    height: usize,
}

impl Tree {
    fn new(node: &Judgement, premises: &[Self]) -> Self {
        let (text, shown) = (format!("Γ{}", judgement(node)), &premises[..premises.len().min(MOST_PREMISES)]);
        let mut above: Vec<String> = shown.iter().map(|premise| premise.latex.clone()).collect();
        above.extend(
            (shown.len() < premises.len()).then(|| format!("and {} more", premises.len() - shown.len())),
        );
        Self {
            latex: format!(
                "\\rsrule{{{}}}{{%\n{}}}{{{}}}",
                node.rule,
                above.join("\\quad%\n"),
                escape(&text)
            ),
            width: shown.iter().map(|premise| premise.width).sum::<usize>().max(text.chars().count()) + 8,
            height: shown.iter().map(|premise| premise.height).max().unwrap_or(0) + 1,
        }
    }
}

fn document(page: &str, macros: &str, body: &str) -> String {
    let packages =
        format!("\\usepackage[a4paper,margin=15mm{page}]{{geometry}}\n\\usepackage{{color,graphicx}}");
    format!(
        "{HEADER}\n\\documentclass{{article}}\n{packages}\n{macros}\n\
         \\pagestyle{{empty}}\\frenchspacing\n\\begin{{document}}\n\\noindent\\strut\\par\n{body}\\end{{document}}\n"
    )
}

/// Typewriter text that means nothing else to TeX. A character that the base fonts lack is shown by its code.
fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in clip(text, 1000).replace("->", "→").chars() {
        match c {
            ' ' => out.push(' '),
            _ if c.is_ascii_alphanumeric() || "().,:;=+*/".contains(c) => out.push(c),
            '`' => out += "\\symbol{18}",
            '\'' => out += "\\symbol{13}",
            _ if c.is_ascii_graphic() => out += &format!("\\symbol{{{}}}", u32::from(c)),
            _ if let Some(name) = symbol(c) => out += &format!("$\\{name}$"),
            _ => {
                out += &accented(c)
                    .unwrap_or_else(|| format!("\\symbol{{91}}U+{:04X}\\symbol{{93}}", u32::from(c)))
            }
        }
    }
    out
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
