//! Answers `:why x in f`: finds the terms that put a label or a constructor into a type.
//!
//! For a part of an input, these are the terms that need it. For a part of an output, they are the terms that
//! give it.
//!
//! ```repl
//! > let norm p = p.x * p.x
//! norm : {x: int} -> int
//! > :why x in norm
//!   1. this needs field `x` (<input 1>:1:14)
//!      let norm p = p.x * p.x
//!                   ^^^
//!   2. this needs field `x` (<input 1>:1:20)
//!      let norm p = p.x * p.x
//!                         ^^^
//! ```

use rustc_hash::FxHashSet;

use super::focus::{called, compact};
use super::{EXTRA_STEPS, Retyped, Retyper};
use crate::base::limits::SOLVER_STEPS;
use crate::base::shortcuts::Shortcut;
use crate::base::sorting::StableSort;
use crate::infer::typer::Inlined;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{Mark, MarkRole, quote};
use crate::syntax::names::{Label, Names};
use crate::syntax::term::{Statement, Term};
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::any::{Any, reachable};
use crate::types::environment::Moment;
use crate::types::scheme::{Polar, Scheme};
use crate::types::store::{Field, Store, Type, TypeTerm};
use crate::types::variable::Sort;

/// How many definitions deep a part is followed. Each level types the statement again.
const MOST_ATTEMPTS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Sought {
    Head(Head),
    Label(Shape, Label),
}

/// The parts of some schemes that a word names, each with the polarity at which it stands.
fn sought(schemes: &[Scheme], word: &str, names: &Names) -> Vec<(Sought, Polarity)> {
    let mut found = Vec::new();
    for (scheme, node) in
        schemes.iter().flat_map(|scheme| scheme.nodes.iter().map(move |node| (scheme, node)))
    {
        let part = match node.term {
            Polar::Con(head, _) => {
                let spelling = match head {
                    Head::Function => "->",
                    Head::Tuple(_) => "*",
                    _ => head.name(names),
                };
                (spelling == word).then_some(Sought::Head(head))
            }
            Polar::Row(shape, entries, _) => {
                let is_meant =
                    |label| names.of_label(label).trim_start_matches('`') == word.trim_start_matches('`');
                scheme.entries[entries]
                    .iter()
                    .find(|entry| is_meant(entry.0))
                    .map(|entry| Sought::Label(shape, entry.0))
            }
            _ => None,
        };
        found.extend(part.map(|part| (part, node.polarity)).filter(|part| !found.contains(part)));
    }
    found
}

/// The store types whose origins explain why `ty` has a part. That is `ty` itself if it lists the part. If a
/// field reached `ty` through a row variable, it is the field's content, since no term made the expansion.
fn makers(ty: Type, (part, polarity): (Sought, Polarity), store: &Store, names: &Names) -> Vec<Type> {
    match (part, store[ty]) {
        (Sought::Head(head), TypeTerm::Con(own, _)) if head == own => vec![ty],
        (Sought::Label(shape, label), TypeTerm::Row(own, row)) if shape == own => {
            if store.fields[store.parts_of(row).0].iter().any(|field| field.0 == label) {
                return vec![ty];
            }
            let (mut pending, mut seen, mut found) = (vec![row.any()], FxHashSet::default(), Vec::new());
            while let Some(any) = pending.pop() {
                match any {
                    _ if !seen.insert(any) => {}
                    Any::Field(Field::Pre(content) | Field::Maybe(content))
                        if content.index() > Type::BOTTOM.index() =>
                    {
                        found.push(content)
                    }
                    Any::Row(row) => match store.field(row, label, names) {
                        Ok(field) => pending.push(field.any()),
                        Err(tail) => pending.extend(store[tail].this.any().bounds(polarity, store)),
                    },
                    _ => pending.extend(any.bounds(polarity, store)),
                }
            }
            found
        }
        _ => Vec::new(),
    }
}

impl Retyper<'_> {
    /// The marks for the part that `word` names. Those in the statement come first, and then those in the
    /// definitions that it uses.
    pub fn origins(
        &mut self,
        statement: &Statement,
        moment: Moment,
        schemes: &[Scheme],
        word: &str,
    ) -> Vec<Mark> {
        let (parts, mut inlined, mut marks) =
            (sought(schemes, word, &self.reader.names), Inlined::default(), Vec::<Mark>::new());
        // A hub stands for several bounds but has one origin, so rounds would hide places.
        self.shortcuts = self.shortcuts.without(&[Shortcut::Rounds, Shortcut::Declared]);
        for attempt in 0..MOST_ATTEMPTS {
            let steps = if attempt == 0 { SOLVER_STEPS } else { EXTRA_STEPS };
            let Retyped { solver, defined, sources, .. } = self.retype(statement, moment, &inlined, steps);
            let (Ok(defined), names) = (defined, solver.names) else { break };
            let (witness, store, mut definitions, known) =
                (&solver.observer, &*solver.store, Vec::new(), marks.len());
            let reached = reachable(&defined.iter().map(|own| own.ty).collect::<Vec<_>>(), None, store);
            for (&(any, polarity), &part) in reached
                .iter()
                .flat_map(|own| parts.iter().filter(|part| part.1 == own.1).map(move |part| (own, part)))
            {
                for maker in any.as_type().into_iter().flat_map(|ty| makers(ty, part, store, names)) {
                    let visit = witness.visits[witness.origin(maker)];
                    let owner = inlined.globals.values().chain([statement]).find(|own| {
                        own.tree.source == visit.place.source && own.span.contains(visit.place.span)
                    });
                    let term = owner.map(|own| &own.tree).zip(visit.term);
                    let place = term.map_or(visit.place, |(tree, id)| compact(tree, id, sources, names));
                    let verb = match (term.map(|(tree, id)| tree.term(id)), part.0, polarity) {
                        (
                            Some(Term::Extend(..) | Term::Restrict(..)),
                            Sought::Label(..),
                            Polarity::Negative,
                        ) => "does not keep the old",
                        (Some(Term::Restrict(..)), Sought::Label(..), _) => "removes",
                        (_, Sought::Label(Shape::Variant, _), Polarity::Negative) => "handles",
                        (Some(Term::Optional(..)), Sought::Label(..), Polarity::Negative) => {
                            "reads the optional"
                        }
                        (.., Polarity::Negative) => "needs",
                        _ => "gives",
                    };
                    let noun = match part.0 {
                        Sought::Head(head) => head.noun(names),
                        Sought::Label(Shape::Record, label) => {
                            format!("field {}", quote(names.of_label(label)))
                        }
                        Sought::Label(Shape::Variant, label) => names.of_label(label).into(),
                    };
                    let subject = term
                        .filter(|&(tree, id)| !matches!(tree.term(id), Term::Select(..)))
                        .and_then(|(tree, id)| called(tree, id, names))
                        .unwrap_or("this".into());
                    let mark =
                        Mark { place, message: format!("{subject} {verb} {noun}"), role: MarkRole::Origin };
                    definitions.extend(visit.definition);
                    marks.extend(
                        Some(mark)
                            .filter(|mark| !marks.iter().rev().take(200).any(|earlier| earlier == mark)),
                    );
                }
            }
            marks[known..].stable_sort_by_key(|mark| (mark.place.source, mark.place.span.start));
            if !self.inline_all(&definitions, &mut inlined) {
                break;
            }
        }
        marks
    }
}
