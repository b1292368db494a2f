//! The pass after parsing: links each name to its binder, makes tags of the capitalised words that nothing
//! binds, and rejects what the grammar cannot (repeated labels and names; chains past the depth limit).

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::diagnostic::{ErrorKind, Fallible, MarkRole, Problem, quote};
use super::globals::Globals;
use super::names::{Name, Names};
use super::pattern::{Pattern, PatternId, Tag};
use super::qualified;
use super::source::{SourceId, Span};
use super::term::{Arm, Form, Group, Term, TermId, Tree};
use super::written::Entry;
use crate::base::limits::{Limit, NESTING, deep};

/// For each name, the pattern that binds it now. All `None` between statements.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    binder: Vec<Option<PatternId>>,
    /// The names in scope, innermost last, each with the binder that it shadows.
    shadowed: Vec<(Name, Option<PatternId>)>,
    /// The changes to the tree, which are made when the walk is over.
    terms: Vec<(TermId, Term)>,
    patterns: Vec<(PatternId, Change)>,
}

#[derive(Clone, Copy, Debug)]
enum Change {
    BindsNothing,
    Repeats(PatternId),
}

type Bound = SmallVec<[(Name, PatternId); 4]>;

struct Pass<'a> {
    scope: &'a mut Scope,
    tree: &'a Tree,
    names: &'a mut Names,
    globals: Globals<'a>,
    /// The defaults of the pattern that is being bound.
    defaults: Vec<TermId>,
}

impl Scope {
    pub fn resolve(
        &mut self,
        form: &Form,
        tree: &mut Tree,
        names: &mut Names,
        globals: Globals<'_>,
    ) -> Fallible<()> {
        let mut pass = Pass { scope: self, tree, names, globals, defaults: Vec::new() };
        let result = match form {
            Form::Let(group) => pass.group(group, 0),
            Form::Term(term) => pass.term(*term, 0),
            Form::Assume(..) | Form::Declare(_) => Ok(()),
        };
        self.leave(0);
        for (id, term) in self.terms.drain(..) {
            if let Term::Name(_, Some(pattern)) = term
                && let Pattern::Name(binder) = &mut tree.patterns[pattern].node
            {
                binder.is_used = true;
            }
            tree.terms[id].node = term;
        }
        // In `A x | B (C x | D x)`, the last `x` repeats the second, which repeats the first. Outer or-patterns
        // are handled first, so that every repeat can point straight at the first `x`.
        for (id, change) in self.patterns.drain(..).rev() {
            let first = match change {
                Change::Repeats(earlier) if let Pattern::Name(own) = tree.pattern(earlier) => {
                    own.first.or(Some(earlier))
                }
                _ => None,
            };
            match &mut tree.patterns[id].node {
                Pattern::Name(binder) if first.is_some() => binder.first = first,
                pattern => *pattern = Pattern::Any,
            }
        }
        result
    }

    #[inline]
    fn leave(&mut self, outside: usize) {
        while self.shadowed.len() > outside
            && let Some((name, shadowed)) = self.shadowed.pop()
        {
            self.binder[name.index()] = shadowed;
        }
    }
}

impl Pass<'_> {
    fn term(&mut self, id: TermId, depth: usize) -> Fallible<()> {
        if depth > NESTING {
            return Err(Problem::limit(Limit::Nesting, self.tree.place(id)));
        }
        let outside = self.scope.shadowed.len();
        if depth.is_multiple_of(16) {
            deep(|| self.parts(id, depth + 1))
        } else {
            self.parts(id, depth + 1)
        }?;
        self.scope.leave(outside);
        Ok(())
    }

    fn parts(&mut self, id: TermId, depth: usize) -> Fallible<()> {
        let tree = self.tree;
        match tree.term(id) {
            Term::Literal(_) | Term::Tag(_, None) => {}
            Term::Name(name, _) if let Some(binder) = self.local(*name) => {
                self.scope.terms.push((id, Term::Name(*name, Some(binder))))
            }
            Term::Name(..) | Term::Select(..) if let Some(path) = self.free_path(id) => {
                let term = self
                    .constructor(path)
                    .map_or(Term::Name(path, self.local(path)), |tag| Term::Tag(tag, None));
                self.scope.terms.push((id, term));
            }
            Term::Name(..) => {}
            Term::App(head, payload)
                if let Some(tag) = self.free_path(*head).and_then(|path| self.constructor(path)) =>
            {
                self.scope.terms.push((id, Term::Tag(tag, Some(*payload))));
                self.term(*payload, depth)?;
            }
            Term::Fun(parameter, body) => {
                self.bind([*parameter], depth).and_then(|()| self.term(*body, depth))?
            }
            Term::Let(group, body) => self.group(group, depth).and_then(|()| self.term(*body, depth))?,
            Term::Select(inner, _)
            | Term::Restrict(inner, _)
            | Term::Tag(_, Some(inner))
            | Term::Negate(_, inner)
            | Term::Assert(inner)
            | Term::Annotate(inner, ..) => self.term(*inner, depth)?,
            Term::App(a, b)
            | Term::Binary(_, a, b)
            | Term::Cons(a, b)
            | Term::ExtendInside(a, _, b)
            | Term::Extend(a, Entry { value: b, .. }, _) => {
                self.term(*a, depth).and_then(|()| self.term(*b, depth))?
            }
            Term::Optional(record, entry) => {
                [*record].into_iter().chain(entry.value).try_for_each(|part| self.term(part, depth))?
            }
            Term::If(a, b, c) | Term::Infix(a, b, c) => {
                [a, b, c].into_iter().try_for_each(|part| self.term(*part, depth))?
            }
            Term::Tuple(parts) | Term::List(parts) => {
                parts.iter().try_for_each(|part| self.term(*part, depth))?
            }
            Term::Record(entries, _) => {
                distinct_labels(entries, tree.source, self.names)?;
                entries.iter().try_for_each(|entry| self.term(entry.value, depth))?
            }
            Term::Match(matched, arms) => self.term(*matched, depth).and_then(|()| self.arms(arms, depth))?,
            Term::Cases(arms) => self.arms(arms, depth)?,
        }
        Ok(())
    }

    #[inline]
    fn local(&self, name: Name) -> Option<PatternId> {
        self.scope.binder.get(name.index()).copied().flatten()
    }

    /// The term as one name, if it is a capitalised word that the user has not bound, or a path that starts with
    /// one: `Leaf`, `List.map` or `Stdlib.List.map`.
    #[inline]
    fn free_path(&mut self, id: TermId) -> Option<Name> {
        let is_free =
            |name: Name| name.is_capitalised() && self.local(name).is_none() && !self.globals.binds(name);
        let (module, label) = match *self.tree.term(id) {
            Term::Name(name, _) => return is_free(name).then_some(name),
            Term::Select(module, label) => (module, self.names.of_label(label)),
            _ => return None,
        };
        let path = match *self.tree.term(module) {
            Term::Name(module, _) if is_free(module) => [self.names.of_name(module), label].join("."),
            Term::Select(outer, inner)
                if let Term::Name(outer, _) = *self.tree.term(outer)
                    && is_free(outer)
                    && self.names.of_label(inner).starts_with(char::is_uppercase) =>
            {
                [self.names.of_name(outer), self.names.of_label(inner), label].join(".")
            }
            _ => return None,
        };
        Some(self.names.name(&path))
    }

    fn constructor(&mut self, path: Name) -> Option<Tag> {
        let tag = format!("`{}", qualified::constructor(self.names.of_name(path))?);
        Some(Tag { label: self.names.label(&tag), is_bare: true })
    }

    /// Leaves the group's names in scope.
    fn group(&mut self, group: &Group, depth: usize) -> Fallible<()> {
        let patterns = || group.definitions.iter().map(|&(pattern, _)| pattern);
        if group.recursive {
            if let Some(other) = patterns().find(|&p| !matches!(self.tree.pattern(p), Pattern::Name(_))) {
                return Err(Problem::new(
                    ErrorKind::Syntax,
                    self.tree.pattern_place(other),
                    "`let rec` defines names, not patterns",
                )
                .fault("give the value a name, and take it apart in a second `let`"));
            }
            self.bind(patterns(), depth)?;
        }
        group.definitions.iter().try_for_each(|&(_, term)| self.term(term, depth))?;
        if group.recursive { Ok(()) } else { self.bind(patterns(), depth) }
    }

    fn arms(&mut self, arms: &[Arm], depth: usize) -> Fallible<()> {
        let outside = self.scope.shadowed.len();
        arms.iter().try_for_each(|arm| {
            self.bind([arm.pattern], depth)?;
            arm.guard.into_iter().chain([arm.body]).try_for_each(|term| self.term(term, depth))?;
            self.scope.leave(outside);
            Ok(())
        })
    }

    fn bind(&mut self, patterns: impl IntoIterator<Item = PatternId>, depth: usize) -> Fallible<()> {
        let mut bound = Bound::new();
        for pattern in patterns {
            let start = bound.len();
            self.gather(pattern, true, 0, &mut bound)?;
            if !self.defaults.is_empty() {
                self.resolve_defaults(&bound[start..], depth)?;
            }
        }
        if bound.len() > 1 {
            self.distinct(&bound)?;
        }
        self.enter(&bound);
        Ok(())
    }

    fn enter(&mut self, bound: &[(Name, PatternId)]) {
        for &(name, pattern) in bound {
            let scope = &mut *self.scope;
            if scope.binder.len() <= name.index() {
                scope.binder.resize(name.index() + 1, None);
            }
            scope.shadowed.push((name, scope.binder[name.index()].replace(pattern)));
        }
    }

    /// A default sees only what is bound outside its pattern. In `{width; height ? width}` a reader could take `width` either
    /// for the field or for an outer name, so it is an error.
    fn resolve_defaults(&mut self, bound: &[(Name, PatternId)], depth: usize) -> Fallible<()> {
        let (start, outside) = (self.scope.terms.len(), self.scope.shadowed.len());
        self.enter(bound);
        std::mem::take(&mut self.defaults).into_iter().try_for_each(|default| self.term(default, depth))?;
        self.scope.leave(outside);
        let own: FxHashSet<PatternId> = bound.iter().map(|entry| entry.1).collect();
        self.scope.terms[start..].iter().try_for_each(|(id, term)| match *term {
            Term::Name(name, Some(binder)) if own.contains(&binder) => {
                let name = quote(self.names.of_name(name));
                Err(Problem::new(ErrorKind::Syntax, self.tree.place(*id), format!("a default cannot use {name}, which its own pattern binds"))
                    .mark(MarkRole::Origin, self.tree.pattern_place(binder), format!("{name} is bound here"))
                    .fault("and used here")
                    .help("name the whole record, and read the field in the body: `let height = r.height ? r.width in …`".to_owned()))
            }
            _ => Ok(()),
        })
    }

    /// Adds the names that a pattern binds. `_` is one of them only where `is_plain`.
    fn gather(&mut self, id: PatternId, is_plain: bool, depth: usize, bound: &mut Bound) -> Fallible<()> {
        let (tree, pattern) = (self.tree, self.tree.pattern(id));
        match pattern {
            _ if depth > NESTING => return Err(Problem::limit(Limit::Nesting, tree.pattern_place(id))),
            Pattern::Name(binder) if !is_plain && self.names.of_name(binder.name) == "_" => {
                self.scope.patterns.push((id, Change::BindsNothing))
            }
            Pattern::Name(binder) => bound.push((binder.name, id)),
            Pattern::Or(alternatives) => deep(|| self.alternatives(alternatives, depth + 1, bound))?,
            _ => {
                match pattern {
                    Pattern::Record(entries, _) => distinct_labels(entries, tree.source, self.names)?,
                    Pattern::Default(_, default) => self.defaults.push(*default),
                    _ => {}
                }
                let is_plain = is_plain
                    && (matches!(pattern, Pattern::Record(..))
                        || (matches!(pattern, Pattern::Tag(tag, _) if !tag.is_bare) && depth == 0));
                deep(|| {
                    pattern
                        .parts()
                        .into_iter()
                        .try_for_each(|part| self.gather(part, is_plain, depth + 1, bound))
                })?;
            }
        }
        Ok(())
    }

    /// Every alternative must bind the names of the first.
    fn alternatives(&mut self, alternatives: &[PatternId], depth: usize, bound: &mut Bound) -> Fallible<()> {
        let start = bound.len();
        self.gather(alternatives[0], false, depth, bound)?;
        let first: FxHashMap<Name, PatternId> = bound[start..].iter().copied().collect();
        for &alternative in &alternatives[1..] {
            let mut own = Bound::new();
            self.gather(alternative, false, depth, &mut own)?;
            self.distinct(&own)?;
            let extra =
                own.iter().find(|entry| !first.contains_key(&entry.0)).map(|&entry| (entry, alternatives[0]));
            let lacking = || bound[start..].iter().find(|entry| own.iter().all(|other| other.0 != entry.0));
            let lacking =
                (own.len() < first.len()).then(lacking).flatten().map(|&entry| (entry, alternative));
            if let Some(((name, binder), other)) = extra.or(lacking) {
                let name = quote(self.names.of_name(name));
                return Err(Problem::new(
                    ErrorKind::Type,
                    self.tree.pattern_place(other),
                    format!("{name} must be bound on every side of this `|`"),
                )
                .mark(MarkRole::Origin, self.tree.pattern_place(binder), format!("{name} is bound here"))
                .fault("but not in this alternative"));
            }
            self.scope.patterns.extend(own.iter().map(|&(name, id)| (id, Change::Repeats(first[&name]))));
        }
        Ok(())
    }

    fn distinct(&self, bound: &Bound) -> Fallible<()> {
        let names = bound.iter().filter(|entry| self.names.of_name(entry.0) != "_");
        repeated(names.map(|&(name, id)| (name, self.tree.patterns[id].span))).map_or(
            Ok(()),
            |(name, first, second)| {
                Err(twice(
                    self.tree.source,
                    format!("the name {} is bound twice", quote(self.names.of_name(name))),
                    first,
                    second,
                ))
            },
        )
    }
}

pub fn distinct_labels<T>(entries: &[Entry<T>], source: SourceId, names: &Names) -> Fallible<()> {
    repeated(entries.iter().map(|entry| (entry.label, entry.span))).map_or(
        Ok(()),
        |(label, first, second)| {
            Err(twice(
                source,
                format!("the label {} is repeated", quote(names.of_label(label))),
                first,
                second,
            ))
        },
    )
}

pub fn twice(source: SourceId, message: String, first: Span, second: Span) -> Box<Problem> {
    Problem::new(ErrorKind::Syntax, second.of(source), message)
        .mark(MarkRole::Origin, first.of(source), "first here")
        .fault("and again here")
}

/// The first key that comes twice, with both its spans.
pub fn repeated<K: Copy + Eq + Hash>(
    items: impl Iterator<Item = (K, Span)> + Clone,
) -> Option<(K, Span, Span)> {
    if items.size_hint().1.is_some_and(|count| count <= 8) {
        return items.clone().enumerate().find_map(|(index, (key, second))| {
            items.clone().take(index).find(|item| item.0 == key).map(|(_, first)| (key, first, second))
        });
    }
    let mut seen = FxHashMap::default();
    items.into_iter().find_map(|(key, second)| seen.insert(key, second).map(|first| (key, first, second)))
}
