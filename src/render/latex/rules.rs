//! Draws one inference rule over the trees of its premises, and works out how wide the result is.
//!
//! ```text
//!   ───────── T-Var   ───────── T-Int
//!   Γ ⊢ f : …         Γ ⊢ 1 : …
//!   ─────────────────────────── T-App
//!           Γ ⊢ f 1 : …
//!   ├ left ┤           ├─── right ───┤
//! ```
//!
//! A bar is as wide as its own conclusion, or as the conclusions of its premises, whichever is wider. The rule's
//! name stands to the right of the bar. So a tree has two *margins*, `left` and `right`, which the next bar below it
//! need not reach under.

use super::math::{Math, name_width};

/// Which macros draw the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    /// Macros that the figure defines itself, so that it needs no package.
    Plain,
    /// `\inferrule`, of the package `mathpartir`.
    Mathpartir,
}

/// The space between two premises, in points. It and the next must agree with the macros below.
const GAP: f32 = 6.0;
/// The space between a bar and its name, in points.
const BEFORE_NAME: f32 = 1.5;

/// `\rsrule{name}{premises}{conclusion}` does in TeX what [`Rules::rule`] does here:
///
/// | TeX | Holds |
/// | --- | --- |
/// | `\box0`, `\box2`, `\box4` | The premises, the conclusion and the whole tree |
/// | `\dimen0`, `\dimen2`, `\dimen4`, `\dimen6` | `covered`, `bar`, `start` and `shift` |
/// | `\dimen8` | Where the conclusion starts |
/// | `\rsleft`, `\rsright` | The margins of the tree that was finished last |
/// | `\rsfirst` | The left margin of the first premise |
///
/// `\rsand` stands between premises. It sets the margins of a premise that is only a name to zero.
const PLAIN: &str = r"\font\rsname=cmss8 at 7.1pt
\def\rsand{\hskip6pt\gdef\rsright{0pt}\ifx\rsfirst\empty\def\rsfirst{0pt}\fi}
\def\rsrows#1{\vbox{\let\\\cr\lineskip=2pt\halign{\hfil$##$\hfil\cr#1\cr}}\gdef\rsright{0pt}}
\def\rsrule#1#2#3{{\gdef\rsright{0pt}%
  \setbox0\hbox{\vrule width 0pt height 1pt depth 3.5pt$\let\rsfirst\empty#2\xdef\rsleft{\ifx\rsfirst\empty0pt\else\rsfirst\fi}$}%
  \setbox2\hbox{\vrule width 0pt height 8pt depth 3.5pt$#3$}%
  \dimen0=\dimexpr\wd0-\rsleft-\rsright\relax \dimen2=\ifdim\dimen0>\wd2 \dimen0 \else\wd2 \fi
  \dimen4=\dimexpr\rsleft+(\dimen0-\dimen2)/2\relax \dimen6=\ifdim\dimen4<0pt -\dimen4 \else0pt \fi
  \advance\dimen4\dimen6 \dimen8=\dimexpr\dimen4+(\dimen2-\wd2)/2\relax
  \setbox4\vbox{\offinterlineskip\moveright\dimen6\box0
    \moveright\dimen4\hbox{\vrule width\dimen2 height 0.4pt depth 0pt\kern1.5pt\smash{\lower2pt\hbox{\rsname#1}}}%
    \moveright\dimen8\copy2}%
  \xdef\rsleft{\the\dimen8}\xdef\rsright{\the\dimexpr\wd4-\dimen8-\wd2}\box4}%
  \ifx\rsfirst\empty\let\rsfirst\rsleft\fi}";

/// `\inferrule*` ends in a stray space, which `\spaceskip` takes away.
const MATHPARTIR: &str = r"\font\rsname=cmss8 at 7.1pt \def\RightTirName#1{\kern-0.4pt\hbox{\rsname#1}}
\mprset{sep=6pt}\spaceskip=1sp";

/// A derivation that has been laid out. Its lengths are in points.
pub struct Tree {
    /// For math mode.
    pub latex: String,
    pub width: f32,
    /// How many rules stand on top of one another. A name that stands for a tree has none.
    pub height: usize,
    /// How much of the tree, at each side, the bar below it need not cover.
    left: f32,
    right: f32,
}

impl From<&Math> for Tree {
    fn from(math: &Math) -> Self {
        Self { latex: math.latex(), width: math.width, height: 0, left: 0.0, right: 0.0 }
    }
}

/// The room that a rule's name takes beside its bar.
pub fn room_for(name: &str) -> f32 {
    BEFORE_NAME + name_width(name)
}

impl Rules {
    pub fn package(self) -> Option<&'static str> {
        (self == Self::Mathpartir).then_some("mathpartir")
    }

    pub fn macros(self) -> &'static str {
        match self {
            Self::Plain => PLAIN,
            Self::Mathpartir => MATHPARTIR,
        }
    }

    /// The rule with this name, premises and conclusion. The premises come from [`Self::row`] or [`Self::rows`].
    pub fn rule(self, name: &str, premises: &Tree, conclusion: &Math) -> Tree {
        let covered = premises.width - premises.left - premises.right;
        let bar = covered.max(conclusion.width);
        let start = premises.left + (covered - bar) / 2.0;
        let (shift, start) = ((-start).max(0.0), start.max(0.0));
        let width = (shift + premises.width).max(start + bar + room_for(name));
        let (above, below) = (premises.latex.replace('\n', "\n  "), conclusion.latex());
        let above = if above.is_empty() { "{ }".into() } else { format!("\n  {{{above}}}\n  ") };
        // The foot is the part of this tree that the next bar must cover. mathpartir makes it cover this whole bar.
        let (latex, foot) = match self {
            Self::Plain => (format!("\\rsrule{{{name}}}{above}{{{below}}}"), conclusion.width),
            Self::Mathpartir => (format!("\\inferrule*[Right={name}]{above}{{{below}}}"), bar),
        };
        let left = start + (bar - foot) / 2.0;
        Tree { latex, width, height: premises.height + 1, left, right: width - left - foot }
    }

    /// Premises side by side.
    pub fn row(self, premises: &[Tree]) -> Tree {
        let (last, others) =
            premises.split_last().map_or((None, premises), |(last, others)| (Some(last), others));
        let separator = if self == Self::Plain { " \\rsand\n" } else { " \\\\\n" };
        let latex =
            others.iter().map(|tree| self.whole(tree) + separator).chain(last.map(|tree| tree.latex.clone()));
        Tree {
            latex: latex.collect(),
            width: others.iter().map(|tree| tree.width + GAP).chain(last.map(|tree| tree.width)).sum(),
            height: premises.iter().map(|tree| tree.height).max().unwrap_or(0),
            left: premises.first().map_or(0.0, |tree| tree.left),
            right: last.map_or(0.0, |tree| tree.right),
        }
    }

    /// Premises on as many lines of width `room` as they need.
    pub fn rows(self, mut premises: &[Tree], room: f32) -> Tree {
        let (mut lines, mut width) = (Vec::new(), 0.0f32);
        while !premises.is_empty() {
            let fits = |&count: &usize| self.row(&premises[..count]).width <= room;
            let (line, rest) = premises.split_at((2..=premises.len()).take_while(fits).last().unwrap_or(1));
            let line = self.row(line);
            (width, premises) = (width.max(line.width), rest);
            lines.push(self.whole(&line));
        }
        let latex = match self {
            Self::Plain => format!("\\rsrows{{{}}}", lines.join(" \\\\\n")),
            Self::Mathpartir => lines.join(" \\\\\\\\\n"),
        };
        Tree { latex, width, height: lines.len(), left: 0.0, right: 0.0 }
    }

    /// A tree's LaTeX, taking all the room that it needs. `Right=` gives a rule's name no room of its own.
    pub fn whole(self, tree: &Tree) -> String {
        match self {
            Self::Mathpartir if tree.right > 0.0 => format!("{}\\hspace{{{:.1}pt}}", tree.latex, tree.right),
            _ => tree.latex.clone(),
        }
    }
}
