//! Puts a declared name in place of each part of a type that is an instance of it.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::instance::{Argument, Matcher, entries};
use crate::syntax::constructor::Head;
use crate::syntax::names::{Name, Names};
use crate::syntax::reader::PRELUDE;
use crate::types::Polarity;
use crate::types::environment::Environment;
use crate::types::resolve::Setting;
use crate::types::scheme::{NodeId, Polar, Scheme};
use crate::types::stated::read;

/// The declarations so far, as schemes, by what stands at their top.
#[derive(Debug, Default)]
pub struct Abbreviations {
    seen: usize,
    by_top: FxHashMap<(Polarity, u64), Vec<Abbreviation>>,
    /// Whether any starts with a constructor, as most nodes of most types do.
    has_constructors: bool,
}

#[derive(Debug)]
struct Abbreviation {
    name: Name,
    /// Its place among all declarations.
    number: usize,
    scheme: Scheme,
    /// The scheme's variable for each parameter.
    parameters: Vec<usize>,
}

impl Abbreviations {
    /// Forgets the declarations that a rollback has removed.
    pub fn keep(&mut self, environment: &Environment) {
        if self.seen > environment.all_declared().len() {
            self.seen = environment.all_declared().len();
            self.by_top.values_mut().for_each(|own| own.retain(|own| own.number < self.seen));
            self.by_top.retain(|_, own| !own.is_empty());
        }
    }

    /// The same scheme, in which each instance has become a `Base` head with the arguments as its children. That
    /// is good for printing only. Nothing if there is no instance.
    pub fn fold(&mut self, scheme: &Scheme, environment: &Environment, names: &Names) -> Option<Scheme> {
        self.catch_up(environment, names);
        let (mut folded, mut matcher): (Option<Scheme>, _) = (None, Matcher::new(scheme));
        for id in scheme.nodes.ids() {
            let node = scheme.nodes[id];
            if matches!(node.term, Polar::Con(..)) && !self.has_constructors {
                continue;
            }
            let Some(candidates) = top(scheme, id).and_then(|top| self.by_top.get(&(node.polarity, top)))
            else {
                continue;
            };
            let in_scope = |own: &&Abbreviation| {
                let (_, family, index) = &environment.all_declared()[own.number];
                environment
                    .find_type(own.name, environment.now())
                    .is_some_and(|found| Arc::ptr_eq(found.0, family) && found.1 == *index)
            };
            let mut candidates = candidates.iter().rev().filter(in_scope);
            let Some((own, found)) =
                candidates.find_map(|own| Some((own, matcher.arguments(&own.scheme, id)?)))
            else {
                continue;
            };
            let folded = folded.get_or_insert_with(|| Scheme { recursive: true, ..scheme.clone() });
            let argument = |&variable: &usize| match found[variable] {
                Argument::Node(node) => node,
                Argument::Row(variable) => folded.push(node.polarity, Polar::Var(variable)),
            };
            let arguments: Vec<NodeId> = own.parameters.iter().map(argument).collect();
            folded.nodes[id].term = Polar::Con(Head::Base(own.name), folded.parts.extend(arguments));
        }
        folded
    }

    fn catch_up(&mut self, environment: &Environment, names: &Names) {
        let start = std::mem::replace(&mut self.seen, environment.all_declared().len());
        for (number, (binding, family, index)) in environment.all_declared().iter().enumerate().skip(start) {
            let (declaration, source) =
                (&family.declarations[*index], environment[*binding].statement.source);
            let setting = Setting { environment, moment: family.moment, names, source };
            let Ok(resolved) = setting.resolve_declared(family, *index) else { continue };
            // Of the prelude's names only `option` is printed unasked.
            for polarity in Polarity::BOTH.into_iter().filter(|_| source != PRELUDE || number == 0) {
                let Ok(stated) = read(setting, &resolved, polarity, false) else { continue };
                let variable =
                    |&name: &Name| stated.variables.iter().position(|variable| variable.name == Some(name));
                let parameters: Option<Vec<usize>> = declaration.parameters.iter().map(variable).collect();
                if let Some((top, parameters)) = top(&stated.scheme, Scheme::ROOT).zip(parameters) {
                    self.has_constructors |= matches!(stated.scheme.nodes[Scheme::ROOT].term, Polar::Con(..));
                    let own =
                        Abbreviation { name: declaration.name, number, scheme: stated.scheme, parameters };
                    self.by_top.entry((polarity, top)).or_default().push(own);
                }
            }
        }
    }
}

/// A hash of what stands at a node's top. Nothing for `int`, `{}` and their like, which say more than any name.
fn top(scheme: &Scheme, node: NodeId) -> Option<u64> {
    match scheme.nodes[node].term {
        Polar::Con(head, children) if !children.is_empty() => Some(FxBuildHasher.hash_one(head)),
        Polar::Row(_, own, rest) => {
            entries(scheme, own, rest).map(|entry| FxBuildHasher.hash_one(entry.0)).reduce(u64::wrapping_add)
        }
        Polar::Several(parts) => Some(parts.len() as u64),
        Polar::Con(..) | Polar::Var(_) | Polar::Outer(_) | Polar::Top | Polar::Bottom => None,
    }
}
