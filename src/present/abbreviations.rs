//! Replaces each part of a type that is an instance of a declaration by the declared name.
//!
//! ```repl
//! > type 'a seq = Nil | Cons of 'a * 'a seq
//! type 'a seq = [`Nil: ⊤, `Cons: 'a * 'a seq]
//! > let rec length = function Nil -> 0 | Cons (_, rest) -> 1 + length rest
//! length : ⊤ seq -> int
//! ```
//!
//! `length` has no annotation, so its parameter is inferred as a recursive variant. Declarations are indexed
//! by a hash of their outermost constructor or labels, and [`super::matcher`] checks each candidate.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::matcher::{Argument, Matcher, entries};
use crate::simplify::minimise::{Equality, minimise};
use crate::syntax::constructor::Head;
use crate::syntax::names::{Name, Names};
use crate::syntax::reader::PRELUDE;
use crate::syntax::written::Parameter;
use crate::types::Polarity;
use crate::types::environment::{DeclaredType, Environment};
use crate::types::resolve::Setting;
use crate::types::scheme::{NodeId, Polar, Scheme};
use crate::types::stated::read;
use crate::types::unfold::{Graph, Unfolder};

/// The declarations so far, as schemes, indexed by their polarity and by [`outline`].
#[derive(Debug, Default)]
pub struct Abbreviations {
    seen: usize,
    by_outline: FxHashMap<(Polarity, u64), Vec<Abbreviation>>,
    /// Whether any declaration starts with a constructor such as `->`, and not with a row. If none does, most
    /// nodes need no lookup.
    has_constructors: bool,
    /// Whether some declaration has an optional field. It stays set after a roll-back, which costs only a needless check.
    pub(super) has_optional: bool,
}

#[derive(Debug)]
struct Abbreviation {
    name: Name,
    /// Its place among all declarations.
    number: usize,
    /// Whether the name is printed for any type that has this structure. That is false of `result`, whose
    /// tags are often used with no declaration in mind. It is printed only where an annotation gave it, and
    /// only in a program that declares some type.
    names_any_match: bool,
    scheme: Scheme,
    /// The scheme's variable for each parameter. A phantom parameter has none.
    parameters: Vec<Option<usize>>,
}

impl Abbreviations {
    /// Forgets the declarations that a rollback has removed.
    pub fn keep(&mut self, environment: &Environment) {
        if self.seen > environment.all_declared().len() {
            self.seen = environment.all_declared().len();
            self.by_outline.values_mut().for_each(|own| own.retain(|own| own.number < self.seen));
            self.by_outline.retain(|_, own| !own.is_empty());
        }
    }

    /// A copy of the scheme in which each instance of a declaration is a `Base` head, with the arguments as
    /// its children. The copy is only good for printing. Returns `None` if there is nothing to replace.
    ///
    /// A type that an annotation named keeps that name, except as `names_any_match` says. If the name has been
    /// shadowed since, the type is unfolded.
    pub fn fold(&mut self, scheme: &Scheme, environment: &Environment, names: &Names) -> Option<Scheme> {
        self.catch_up(environment, names);
        if !scheme.has_declared() && scheme.nodes.ids().all(|id| self.candidates(scheme, id).is_empty()) {
            return None;
        }
        let (mut matcher, mut changes, mut has_unfolded) =
            (Matcher::new(scheme, environment), Vec::new(), false);
        let (mut pending, mut seen) = (vec![Scheme::ROOT], FxHashSet::default());
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            let body = matcher.unfold(id);
            if let Some((name, arguments)) = self.name(id, body, &mut matcher, environment) {
                pending.extend(&arguments);
                changes.push((id, Polar::Con(Head::Base(name), matcher.scheme.parts.extend(arguments))));
            } else {
                matcher.scheme.children(body, |child| pending.push(child));
                changes.extend((body != id).then_some((id, matcher.scheme.nodes[body].term)));
                has_unfolded |= body != id;
            }
        }
        let mut folded =
            Some(Scheme { recursive: true, ..matcher.scheme }).filter(|_| !changes.is_empty())?;
        changes.into_iter().for_each(|(id, term)| folded.nodes[id].term = term);
        Some(if has_unfolded { minimise(&folded, Equality::Meaning) } else { folded })
    }

    fn candidates(&self, scheme: &Scheme, id: NodeId) -> &[Abbreviation] {
        let node = scheme.nodes[id];
        let outline = (self.has_constructors || !matches!(node.term, Polar::Con(..)))
            .then(|| outline(scheme, id))
            .flatten();
        outline.and_then(|outline| self.by_outline.get(&(node.polarity, outline))).map_or(&[], Vec::as_slice)
    }

    /// The declaration in scope that a node is an instance of, and its arguments. `body` is the node, unfolded.
    fn name(
        &self,
        id: NodeId,
        body: NodeId,
        matcher: &mut Matcher<'_>,
        environment: &Environment,
    ) -> Option<(Name, Vec<NodeId>)> {
        let candidates = self.candidates(&matcher.scheme, body);
        let written = match matcher.scheme.declared(id) {
            Some((Head::Declared { number, .. }, _)) => {
                candidates.binary_search_by_key(&(number as usize), |own| own.number).ok()
            }
            _ => None,
        };
        let mut candidates = written
            .map(|index| &candidates[index])
            .filter(|own| own.names_any_match || environment.has_declarations())
            .into_iter()
            .chain(candidates.iter().rev().filter(|own| own.names_any_match))
            .filter(|own| environment.is_in_scope(own.number));
        let (own, found) = candidates.find_map(|own| Some((own, matcher.arguments(&own.scheme, id)?)))?;
        let argument = |&variable: &Option<usize>| {
            let scheme = &mut matcher.scheme;
            let variable = match variable.map(|variable| found[variable]) {
                Some(Argument::PolarNode(node)) => return node,
                Some(Argument::Row(variable)) => variable,
                None => {
                    scheme.quantified += 1;
                    scheme.quantified - 1
                }
            };
            scheme.push(scheme.nodes[id].polarity, Polar::Var(variable))
        };
        Some((own.name, own.parameters.iter().map(argument).collect()))
    }

    /// Indexes the declarations that have been made since the last call.
    fn catch_up(&mut self, environment: &Environment, names: &Names) {
        let start = std::mem::replace(&mut self.seen, environment.all_declared().len());
        for (number, DeclaredType { binding, family, index }) in
            environment.all_declared().iter().enumerate().skip(start)
        {
            let (declaration, source) =
                (&family.declarations[*index], environment[*binding].statement.source);
            if declaration.body.is_none() {
                continue;
            }
            let setting = Setting { environment, moment: family.moment, names, source, shares: true };
            let Ok(resolved) = setting.resolve_declared(family, *index) else { continue };
            // Of the prelude's types, only the first, `option`, is printed where no annotation names it.
            let names_any_match = source != PRELUDE || number == 0;
            for polarity in Polarity::BOTH {
                let Ok(stated) = read(setting, &resolved, polarity, false) else { continue };
                let variable = |own: &Parameter| {
                    stated.variables.iter().position(|variable| variable.name == Some(own.name))
                };
                let parameters = declaration.parameters.iter().map(variable).collect();
                let mut unfolded = stated.scheme.clone();
                let body = Unfolder::default().unfold_node(&mut unfolded, Scheme::ROOT, environment);
                self.has_optional |= unfolded.has_optional();
                if let Some(outline) = outline(&unfolded, body) {
                    self.has_constructors |= matches!(unfolded.nodes[body].term, Polar::Con(..));
                    let own = Abbreviation {
                        name: declaration.name,
                        number,
                        names_any_match,
                        scheme: stated.scheme,
                        parameters,
                    };
                    self.by_outline.entry((polarity, outline)).or_default().push(own);
                }
            }
        }
    }
}

/// A hash of a node's outermost constructor, or of its labels. It is `None` for `int`, `{}` and the like,
/// which are clearer than any name for them.
fn outline(scheme: &Scheme, node: NodeId) -> Option<u64> {
    match scheme.nodes[node].term {
        Polar::Con(head, children) if !children.is_empty() => Some(FxBuildHasher.hash_one(head)),
        Polar::Row(_, own, rest) => {
            entries(scheme, own, rest).map(|entry| FxBuildHasher.hash_one(entry.0)).reduce(u64::wrapping_add)
        }
        Polar::Several(parts) => Some(parts.len() as u64),
        Polar::Con(..) | Polar::Var(_) | Polar::Outer(_) | Polar::Top | Polar::Bottom => None,
    }
}
