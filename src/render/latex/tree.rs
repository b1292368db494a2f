//! A derivation as a tree that fits a given width.
//!
//! Each context is named, as in `Γ₁ = Γ, x : int`, and the names are listed below the tree. The tree is kept whole
//! if it fits. Otherwise a subtree gets a name such as 𝒟₁, and is drawn apart. If one judgement is wider than the
//! line, its term or its type gets a name too.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::math::{self, Math, Phrase};
use super::rules::{Rules, Tree, room_for};
use super::{Width, document};
use crate::trace::judgement::{Derivation, Judgement, OpenVariable};

/// A taller tree could not share a page with anything.
const TALLEST: usize = 12;
/// More premises of one rule, or more names of one context, are left out, as they would fill a page.
const MOST_PREMISES: usize = 60;
const MOST_BINDS: usize = 20;
/// The letter that names a subtree.
const SUBTREE: &str = "\\mathcal{D}";

/// `\rstree{name}{tree}` puts the name at the margin, beside the tree, or above it if there is no room.
const MACROS: &str = r"\def\rstree#1#2{\medskip{\lineskip=2pt\noindent#1\hbox{}\nobreak\hfill\hbox{$#2$}\hfill\hbox{}\par}\medskip}
\def\rswhere#1{\hangindent=2em\noindent$#1$\par}";

/// With no width, the figure has a layout for a page and one for a column, and TeX takes the one that fits.
pub fn derivations(derivations: &[Derivation], rules: Rules, width: Option<Width>) -> String {
    let one = |derivation: &Derivation| {
        let at = |width| Figure::new(rules, width, derivation.nodes.len()).draw(derivation);
        width.map(at).unwrap_or_else(|| match [Width::PAGE, Width::COLUMN].map(at) {
            [page, column] if page == column => page,
            [page, column] => format!(
                "\\ifdim\\linewidth<{} % for a column\n{column}\\else % for a page\n{page}\\fi\n",
                Width::PAGE
            ),
        })
    };
    let macros = [math::MACROS, rules.macros(), MACROS].join("\n");
    document(rules.package(), width, &macros, &derivations.iter().map(one).collect::<String>())
}

/// The things that one letter names, such as Γ₁ and Γ₂, in order.
struct Legend {
    letter: &'static str,
    meanings: Vec<Math>,
    numbers: FxHashMap<String, usize>,
}

impl Legend {
    fn new(letter: &'static str) -> Self {
        Self { letter, meanings: Vec::new(), numbers: FxHashMap::default() }
    }

    /// Equal things get one name.
    fn name(&mut self, meaning: Math) -> Math {
        let number = *self.numbers.entry(meaning.latex()).or_insert_with(|| {
            self.meanings.push(meaning);
            self.meanings.len()
        });
        Math::numbered(self.letter, number)
    }

    fn equations(&self) -> impl Iterator<Item = Math> {
        (1..)
            .zip(&self.meanings)
            .map(|(number, meaning)| Math::numbered(self.letter, number).join("=", meaning.clone()))
    }
}

struct Figure {
    rules: Rules,
    width: f32,
    contexts: Legend,
    terms: Legend,
    types: Legend,
    /// The subtrees that are drawn apart. Until [`Self::trees`] numbers them, each is named by its index here.
    apart: Vec<String>,
    /// The most room that such a name can take.
    name_width: f32,
}

impl Figure {
    fn new(rules: Rules, width: Width, nodes: usize) -> Self {
        let [contexts, terms, types] = ["\\Gamma", "e", "\\mathcal{T}"].map(Legend::new);
        Self {
            rules,
            width: width.0,
            contexts,
            terms,
            types,
            apart: Vec::new(),
            name_width: Math::numbered(SUBTREE, nodes).width,
        }
    }

    fn draw(mut self, derivation: &Derivation) -> String {
        // The context of each depth, on the way from the root to the current node.
        let (mut contexts, mut conclusions) = (vec![Math::new("Γ", Phrase::Term)], Vec::new());
        for node in &derivation.nodes {
            contexts.truncate(node.depth + 1);
            let context = self.context(contexts.last().cloned().unwrap_or_default(), node);
            conclusions.push(self.conclusion(&context, node));
            contexts.push(context);
        }
        // Premises follow their conclusion, so from the end each node finds its own on the stack.
        let mut stack = Vec::<(usize, Tree)>::new();
        for (node, conclusion) in derivation.nodes.iter().zip(&conclusions).rev() {
            let own = stack.iter().rposition(|(depth, _)| *depth <= node.depth).map_or(0, |index| index + 1);
            let premises = stack.drain(own..).rev().map(|(_, tree)| tree).collect();
            stack.push((node.depth, self.rule(node.rule, premises, conclusion)));
        }
        let trees = self.trees(stack.iter().rev().map(|(_, tree)| self.rules.whole(tree)));
        let names = [&self.contexts, &self.terms, &self.types].into_iter().flat_map(Legend::equations);
        let notes = names.chain(outer_schemes(derivation)).chain(derivation.open.iter().flat_map(bounds));
        let notes = notes.map(|note| format!("\\rswhere{{{}}}\n", note.breakable()));
        trees + &notes.collect::<String>() + "\\bigskip\n"
    }

    /// The context of a node, given that of its parent.
    fn context(&mut self, outer: Math, node: &Judgement) -> Math {
        if node.binds.is_empty() {
            return outer;
        }
        let binds = node.binds.iter().take(MOST_BINDS);
        let binds = binds
            .map(|bind| Math::new(&bind.name, Phrase::Term).join(":", Math::new(&bind.ty, Phrase::Type)));
        let more = (node.binds.len() > MOST_BINDS).then(|| Math::new("…", Phrase::Term));
        self.contexts.name(binds.chain(more).fold(outer, |all, bind| all.join(",", bind)))
    }

    /// `Γ ⊢ term : type`. If that does not fit, the wider of the term and the type gets a name, and then the other.
    fn conclusion(&mut self, context: &Math, node: &Judgement) -> Math {
        let (mut term, mut ty) = (Math::new(&node.term, Phrase::Term), Math::new(&node.ty, Phrase::Type));
        loop {
            let judgement = context.clone().join("⊢", term.clone()).join(":", ty.clone());
            if judgement.width + room_for(node.rule) <= self.width {
                return judgement;
            } else if term.width > ty.width {
                term = self.terms.name(term);
            } else {
                ty = self.types.name(ty);
            }
        }
    }

    /// A rule over its premises. If they do not fit side by side, those of one line each are set in rows. Until
    /// one of the two ways fits, the tallest or the widest premise is drawn apart.
    fn rule(&mut self, name: &str, mut premises: Vec<Tree>, conclusion: &Math) -> Tree {
        if premises.len() > MOST_PREMISES {
            premises.truncate(MOST_PREMISES);
            premises.push(Tree::from(&Math::new("…", Phrase::Term)));
        }
        let (rules, width) = (self.rules, self.width);
        loop {
            let mut tree = rules.rule(name, &rules.row(&premises), conclusion);
            if tree.width > width && premises.iter().all(|premise| premise.height <= 1) {
                tree = rules.rule(name, &rules.rows(&premises, width - room_for(name)), conclusion);
            }
            let drawn = premises.iter_mut().filter(|premise| premise.height > 0);
            let worst = if tree.height > TALLEST {
                drawn.max_by_key(|premise| premise.height)
            } else if tree.width > width {
                drawn.max_by(|a, b| a.width.total_cmp(&b.width))
            } else {
                None
            };
            let Some(worst) = worst else { return tree };
            let mut own = Math::numbered(SUBTREE, self.apart.len());
            own.width = self.name_width;
            self.apart.push(rules.whole(&std::mem::replace(worst, Tree::from(&own))));
        }
    }

    /// The trees, and then the subtrees that are drawn apart. Those were found from the leaves down, and here they
    /// get their numbers in the order that a reader meets them.
    fn trees(&self, roots: impl Iterator<Item = String>) -> String {
        let start = format!("{SUBTREE}\\rssub{{");
        let mut pending: VecDeque<(String, String)> = roots.map(|root| (String::new(), root)).collect();
        let (mut out, mut count) = (String::new(), 0);
        while let Some((heading, latex)) = pending.pop_front() {
            let mut pieces = latex.split(&start);
            out += &format!("\\rstree{{{heading}}}{{{}", pieces.next().unwrap_or_default());
            for (index, rest) in pieces.filter_map(|piece| piece.split_once('}')) {
                count += 1;
                let name = Math::numbered(SUBTREE, count).latex();
                let subtree = index.parse().ok().and_then(|index: usize| self.apart.get(index));
                pending.extend(subtree.map(|latex| (format!("${name} =$\\quad"), latex.clone())));
                out.extend([&name[..], rest]);
            }
            out += "}\n";
        }
        out
    }
}

/// The type of each polymorphic name that the term uses and does not define, such as `fst : ∀α. α * ⊤ -> α`.
fn outer_schemes(derivation: &Derivation) -> impl Iterator<Item = Math> {
    let binds = derivation.nodes.iter().flat_map(|node| &node.binds);
    let mut shown: FxHashSet<_> = binds.map(|bind| (&bind.name, &bind.ty)).collect();
    let uses = derivation.nodes.iter().filter(|node| !node.instance.is_empty());
    uses.filter_map(|node| Some((&node.term, node.scheme.as_ref()?)))
        .filter(move |&pair| shown.insert(pair))
        .map(|(name, scheme)| Math::new(name, Phrase::Term).join(":", Math::new(scheme, Phrase::Type)))
}

/// The bounds of an open variable, on one line. A variable with no bounds needs no line.
fn bounds(variable: &OpenVariable) -> Option<Math> {
    let lower = variable.lower.iter().map(|bound| [bound, &variable.name]);
    let pairs = lower.chain(variable.upper.iter().map(|bound| [&variable.name, bound]));
    let each =
        pairs.map(|[lower, upper]| Math::new(lower, Phrase::Type).join("≤", Math::new(upper, Phrase::Type)));
    each.reduce(|all, bound| all.join(",", bound))
}
