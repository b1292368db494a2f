//! The pass after parsing: links each name to its binder, and rejects what the grammar cannot
//! (repeated labels, names and arms; unreachable arms; chains past the depth limit).

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::diagnostic::{ErrorKind, Fallible, MarkRole, Problem, quote};
use super::names::{Name, Names};
use super::source::Span;
use super::term::{Arm, Entry, Form, Group, Pattern, PatternId, Term, TermId, Tree};
use crate::base::limits::{Limit, NESTING, deep};

/// For each name, the pattern that binds it now. All `None` between statements.
#[derive(Debug, Default)]
pub struct Scope {
    binder: Vec<Option<PatternId>>,
    /// The names in scope, innermost last, each with the binder that it shadows.
    shadowed: Vec<(Name, Option<PatternId>)>,
    links: Vec<(TermId, PatternId)>,
    depths: Vec<(PatternId, u32)>,
}

struct Pass<'a> {
    scope: &'a mut Scope,
    tree: &'a Tree,
    names: &'a Names,
}

impl Scope {
    pub fn resolve(&mut self, form: &Form, tree: &mut Tree, names: &Names) -> Fallible<()> {
        let mut pass = Pass { scope: self, tree, names };
        let result = match form {
            Form::Let(group) => pass.group(group, 0),
            Form::Term(term) => pass.term(*term, 0),
            Form::Assume(..) => Ok(()),
        };
        self.leave(0);
        for (term, pattern) in self.links.drain(..) {
            if let Term::Name(_, binder) = &mut tree.terms[term].node {
                *binder = Some(pattern);
            }
        }
        for (pattern, outside) in self.depths.drain(..) {
            if let Pattern::Name { depth, .. } = &mut tree.patterns[pattern].node {
                *depth = outside;
            }
        }
        result
    }

    fn leave(&mut self, outside: usize) {
        for (name, shadowed) in self.shadowed.drain(outside..).rev() {
            self.binder[name.index()] = shadowed;
        }
    }
}

impl Pass<'_> {
    fn term(&mut self, id: TermId, depth: usize) -> Fallible<()> {
        if depth > NESTING {
            return Err(Problem::limit(Limit::Nesting, self.tree.place(id)));
        }
        let (tree, depth, outside) = (self.tree, depth + 1, self.scope.shadowed.len());
        deep(|| match tree.term(id) {
            Term::Int(_) | Term::Bool(_) | Term::Str(_) | Term::Tag(_, None) => Ok(()),
            Term::Name(name, _) => {
                let binder = self.scope.binder.get(name.index()).copied().flatten();
                self.scope.links.extend(binder.map(|binder| (id, binder)));
                Ok(())
            }
            Term::Fun(parameter, body) => self.bind([*parameter]).and_then(|()| self.term(*body, depth)),
            Term::Let(group, body) => self.group(group, depth).and_then(|()| self.term(*body, depth)),
            Term::Select(inner, _)
            | Term::Restrict(inner, _)
            | Term::Tag(_, Some(inner))
            | Term::Negate(inner)
            | Term::Annotate(inner, _) => self.term(*inner, depth),
            Term::App(a, b) | Term::Binary(_, a, b) | Term::Extend(a, Entry { value: b, .. }) => {
                self.term(*a, depth).and_then(|()| self.term(*b, depth))
            }
            Term::If(a, b, c) => [a, b, c].into_iter().try_for_each(|part| self.term(*part, depth)),
            Term::Record(entries) => {
                distinct_labels(entries, tree, self.names)?;
                entries.iter().try_for_each(|entry| self.term(entry.value, depth))
            }
            Term::Match(scrutinee, arms) => {
                self.term(*scrutinee, depth).and_then(|()| self.arms(arms, depth))
            }
        })?;
        self.scope.leave(outside);
        Ok(())
    }

    /// Leaves the group's names in scope.
    fn group(&mut self, group: &Group, depth: usize) -> Fallible<()> {
        let patterns = || group.definitions.iter().map(|&(pattern, _)| pattern);
        if group.recursive {
            if let Some(record) = patterns().find(|&p| matches!(self.tree.pattern(p), Pattern::Record(_))) {
                let place = self.tree.patterns[record].span.of(self.tree.source);
                return Err(Problem::new(ErrorKind::Syntax, place, "`let rec` defines names, not patterns")
                    .fault("give the record a name, and take it apart in a second `let`"));
            }
            self.bind(patterns())?;
        }
        group.definitions.iter().try_for_each(|&(_, term)| self.term(term, depth))?;
        if group.recursive { Ok(()) } else { self.bind(patterns()) }
    }

    fn arms(&mut self, arms: &[Arm], depth: usize) -> Fallible<()> {
        let source = self.tree.source;
        if let Some([catch_all, next]) = arms.windows(2).find(|pair| pair[0].tag.is_none()) {
            return Err(Problem::new(ErrorKind::Syntax, next.span.of(source), "this arm is unreachable")
                .mark(MarkRole::Origin, catch_all.span.of(source), "this catch-all takes every other tag")
                .fault("so this arm never runs")
                .help("put the catch-all last; a `match` inside an arm needs parentheses".to_owned()));
        }
        if let Some((tag, first, second)) = repeated(arms.iter().filter_map(|arm| Some((arm.tag?, arm.span))))
        {
            let message = format!("the arm for {} is repeated", quote(self.names.of_label(tag)));
            return Err(twice(self.tree, message, first, second, "and again here, which is unreachable"));
        }
        let outside = self.scope.shadowed.len();
        arms.iter().try_for_each(|arm| {
            self.bind(arm.pattern)?;
            self.term(arm.body, depth)?;
            self.scope.leave(outside);
            Ok(())
        })
    }

    fn bind(&mut self, patterns: impl IntoIterator<Item = PatternId>) -> Fallible<()> {
        let (tree, outside) = (self.tree, self.scope.shadowed.len());
        let mut pending: SmallVec<[PatternId; 4]> = patterns.into_iter().collect();
        pending.reverse();
        while let Some(pattern) = pending.pop() {
            match tree.pattern(pattern) {
                Pattern::Record(entries) => {
                    distinct_labels(entries, tree, self.names)?;
                    pending.extend(entries.iter().rev().map(|entry| entry.value));
                }
                Pattern::Name { name, .. } => self.bind_name(*name, pattern),
            }
        }
        let bound =
            self.scope.shadowed[outside..].iter().filter(|(name, _)| self.names.of_name(*name) != "_");
        let Some((name, ..)) = repeated(bound.clone().map(|&(name, _)| (name, Span::default()))) else {
            return Ok(());
        };
        // The last binder of the name shadows the one before it.
        let first = bound.rev().find(|entry| entry.0 == name).and_then(|entry| entry.1);
        let span = |pattern: Option<PatternId>| pattern.map_or_else(Span::default, |p| tree.patterns[p].span);
        let message = format!("the name {} is bound twice", quote(self.names.of_name(name)));
        Err(twice(tree, message, span(first), span(self.scope.binder[name.index()]), "and again here"))
    }

    fn bind_name(&mut self, name: Name, pattern: PatternId) {
        let scope = &mut *self.scope;
        if scope.binder.len() <= name.index() {
            scope.binder.resize(name.index() + 1, None);
        }
        scope.depths.push((pattern, scope.shadowed.len() as u32));
        scope.shadowed.push((name, scope.binder[name.index()].replace(pattern)));
    }
}

pub fn distinct_labels<T>(entries: &[Entry<T>], tree: &Tree, names: &Names) -> Fallible<()> {
    repeated(entries.iter().map(|entry| (entry.label, entry.span))).map_or(
        Ok(()),
        |(label, first, second)| {
            let message = format!("the label {} is repeated", quote(names.of_label(label)));
            Err(twice(tree, message, first, second, "and again here"))
        },
    )
}

fn twice(tree: &Tree, message: String, first: Span, second: Span, again: &str) -> Box<Problem> {
    Problem::new(ErrorKind::Syntax, second.of(tree.source), message)
        .mark(MarkRole::Origin, first.of(tree.source), "first here")
        .fault(again)
}

/// The first key that comes twice, with both its spans.
fn repeated<K: Copy + Eq + Hash>(items: impl Iterator<Item = (K, Span)> + Clone) -> Option<(K, Span, Span)> {
    if items.size_hint().1.is_some_and(|count| count <= 8) {
        return items.clone().enumerate().find_map(|(index, (key, second))| {
            items.clone().take(index).find(|item| item.0 == key).map(|(_, first)| (key, first, second))
        });
    }
    let mut seen = FxHashMap::default();
    items.into_iter().find_map(|(key, second)| seen.insert(key, second).map(|first| (key, first, second)))
}
