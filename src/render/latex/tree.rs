//! A derivation as a tree that fits its column. What is too wide gets a name, and is set out below.

use super::document;
use super::text::{escape, length};
use crate::render::derivation::bounds;
use crate::trace::judgement::{Derivation, Judgement};

/// Widths are in characters of 4.25 pt.
const COLUMN: usize = 56;
const GAP: usize = 2;
const NAME: usize = 4;
/// A taller tree could not share a page with anything.
const TALLEST: usize = 10;
const MOST_PREMISES: usize = 60;
const MOST_BINDS: usize = 20;

const MACROS: &str = r"\def\rsrule#1#2#3{\vbox{\offinterlineskip\halign{\hfil##\hfil\cr#2\cr\noalign{\kern2pt}%
  \leaders\hrule height 2.4pt depth -2pt\hskip1em plus 1fill\relax\rssmall\,#1\cr\vrule width 0pt height 7.5pt depth 2.5pt#3\cr}}}
\def\rstree#1#2{\medskip\noindent\hbox to\linewidth{#1\hss#2\hss}\par\medskip}
\def\rswhere#1{\hangindent=2em\noindent#1\par}";

struct Tree {
    latex: String,
    width: usize,
    height: usize,
}

/// The texts that one letter has been used to name, in order.
struct Legend {
    letter: &'static str,
    texts: Vec<String>,
}

impl Legend {
    fn name(&mut self, text: &str) -> String {
        let index = self.texts.iter().position(|known| known == text).unwrap_or(self.texts.len());
        self.texts.extend((index == self.texts.len()).then(|| text.to_owned()));
        format!("${}$\\rssub{{{}}}", self.letter, index + 1)
    }
}

pub fn derivations(derivations: &[Derivation]) -> String {
    document(MACROS, &derivations.iter().map(derivation).collect::<String>())
}

fn derivation(derivation: &Derivation) -> String {
    let mut legends = ["e", "\\mathcal{T}"].map(|letter| Legend { letter, texts: Vec::new() });
    let conclusions: Vec<Tree> = derivation.nodes.iter().map(|node| conclusion(node, &mut legends)).collect();
    // Premises follow their conclusion, so from the end each node finds its own on the stack.
    let (mut stack, mut apart) = (Vec::<(usize, Tree)>::new(), Vec::new());
    for (node, conclusion) in derivation.nodes.iter().zip(conclusions).rev() {
        let own = stack.iter().rposition(|(depth, _)| *depth <= node.depth).map_or(0, |index| index + 1);
        let mut premises: Vec<Tree> = stack.drain(own..).rev().map(|(_, tree)| tree).collect();
        let left_out = premises.split_off(premises.len().min(MOST_PREMISES)).len();
        while let Some(worst) = worst(&premises) {
            let name = Tree {
                latex: format!("$\\mathcal{{D}}$\\rssub{{{}}}", apart.len() + 1),
                width: NAME,
                height: 0,
            };
            apart.push(format!(
                "\\rstree{{{}}}{{{}}}\n",
                name.latex.clone(),
                std::mem::replace(&mut premises[worst], name).latex
            ));
        }
        let rows = premises
            .chunks((COLUMN - NAME) / (NAME + GAP))
            .map(|row| row.iter().map(|tree| &tree.latex[..]).collect::<Vec<_>>().join("\\quad%\n"));
        let above: Vec<String> = rows.chain((left_out > 0).then(|| format!("and {left_out} more"))).collect();
        let latex = format!(
            "\\rsrule{{{}}}{{%\n{}}}{{{}}}",
            node.rule,
            above.join("\\cr\\noalign{\\kern3pt}"),
            conclusion.latex
        );
        let height = premises.iter().map(|tree| tree.height).max().unwrap_or(0) + 1;
        stack.push((
            node.depth,
            Tree {
                latex,
                width: width(&premises).min(COLUMN - NAME).max(conclusion.width).max(node.rule.len() + 4),
                height,
            },
        ));
    }
    let roots = stack.into_iter().rev().map(|(_, tree)| format!("\\rstree{{}}{{{}}}\n", tree.latex));
    let named =
        legends.iter().flat_map(|legend| {
            legend.texts.iter().enumerate().map(|(index, text)| {
                format!("${}$\\rssub{{{}}} = {}", legend.letter, index + 1, escape(text))
            })
        });
    let notes = named
        .chain(derivation.open.iter().map(|open| escape(&bounds(open))))
        .map(|note| format!("\\rswhere{{{note}}}\n"));
    roots.chain(apart).chain(notes).collect::<String>() + "\\bigskip\n"
}

fn width(premises: &[Tree]) -> usize {
    premises.iter().map(|tree| tree.width + GAP).sum::<usize>().saturating_sub(GAP)
}

/// The premise that should be set apart next. Room is kept for the name of the tree that they are part of.
fn worst(premises: &[Tree]) -> Option<usize> {
    let unnamed = || (0..premises.len()).filter(|&index| premises[index].height > 0);
    let widest =
        unnamed().max_by_key(|&index| premises[index].width).filter(|_| width(premises) > COLUMN - NAME);
    unnamed().find(|&index| premises[index].height >= TALLEST).or(widest)
}

/// `Γ, binds ⊢ term : type`, with names for its longest pieces until it fits.
fn conclusion(node: &Judgement, [terms, types]: &mut [Legend; 2]) -> Tree {
    let binds = node.binds.iter().take(MOST_BINDS).map(|bind| format!("{} : {}", bind.name, bind.ty));
    let binds: Vec<String> = binds.chain((node.binds.len() > MOST_BINDS).then(|| "…".into())).collect();
    let texts = [binds.join(", "), node.term.clone(), node.ty.clone()];
    let mut pieces = texts.each_ref().map(|text| (escape(text), length(text)));
    let width = |pieces: &[(String, usize); 3]| {
        length("Γ,  ⊢  : ") + pieces.iter().map(|piece| piece.1).sum::<usize>()
    };
    while width(&pieces) > COLUMN - NAME
        && let Some(longest) = (0..3).max_by_key(|&index| pieces[index].1)
    {
        let name = match (longest, &node.binds[..]) {
            (0, [only]) if length(&only.name) + 3 + NAME < pieces[0].1.min(14) => {
                (format!("{} : {}", escape(&only.name), types.name(&only.ty)), length(&only.name) + 3 + NAME)
            }
            (1, _) => (terms.name(&texts[1]), NAME),
            _ => (types.name(&texts[longest]), NAME),
        };
        pieces[longest] = name;
    }
    let [binds, term, ty] = pieces.each_ref().map(|piece| &piece.0);
    Tree {
        latex: format!(
            "$\\Gamma${}{binds} $\\vdash$ {term} : {ty}",
            if binds.is_empty() { "" } else { ", " }
        ),
        width: width(&pieces),
        height: 0,
    }
}
