//! The warnings for two mistakes that subtyping lets through.
//!
//! | The type has | Example | Message |
//! | --- | --- | --- |
//! | An input such as `bool ∧ int` | `fun x -> if x then x + 1 else 0` | `no value fits the first parameter` |
//! | An output such as `int ∨ string` | `let f b = if b then 1 else "one"` | `nothing can use the result` |
//!
//! Such a part, a *suspect*, is easy to find in the scheme. Only if there is one is the statement typed
//! again, under a [`Witness`], to find the two places that disagree.

use rustc_hash::FxHashSet;

use super::focus::{called, compact};
use super::witness::{Inlinable, Witness};
use super::{Retyped, Retyper};
use crate::base::limits::SOLVER_STEPS;
use crate::base::sorting::StableSort;
use crate::infer::generalise::NamedScheme;
use crate::infer::observer::{Reason, Role};
use crate::infer::typer::{Defined, Inlined};
use crate::simplify::write_out;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{ErrorKind, MarkRole, Problem, listed, quote};
use crate::syntax::names::{Label, Names};
use crate::syntax::source::Place;
use crate::syntax::term::{Statement, Term, TermId};
use crate::syntax::written::{Presence, Shape};
use crate::types::Polarity;
use crate::types::any::Any;
use crate::types::environment::{Environment, Moment};
use crate::types::scheme::{NodeId, Polar, PolarNode, Scheme};
use crate::types::store::{Field, Row, Store, Type, TypeTerm};

/// The most warnings of these kinds for one statement, and the most times that it is typed again for them.
const MOST: usize = 4;
/// Each branch that is looked at costs a walk over its bounds.
const MOST_BRANCHES: usize = 200;

pub struct Suspect {
    /// Which of the statement's bindings has it.
    binding: usize,
    /// The way from the root of that binding's type to the part.
    path: Vec<Descent>,
    polarity: Polarity,
}

/// One move from a type to a part of it: a child of a constructor, or a field or tag.
#[derive(Clone, Copy)]
enum Descent {
    Child(Head, usize),
    Member(Shape, Label),
}

/// Finds the suspects in the schemes of a statement. The result of a bare term is not suspect, since nothing is meant to use it.
pub fn suspects(schemes: &[NamedScheme], environment: &Environment) -> Vec<Suspect> {
    let mut found = Vec::new();
    for (binding, NamedScheme { name, scheme }) in schemes.iter().enumerate() {
        let is_suspect = |scheme: &Scheme, node: NodeId| {
            (name.is_some() || scheme.nodes[node].polarity == Polarity::Negative)
                && has_conflict(scheme, node)
        };
        if found.len() >= MOST || !scheme.nodes.ids().any(|node| is_suspect(scheme, node)) {
            continue;
        }
        // A message names the way to the part by fields and tags.
        let scheme = &*write_out(scheme, environment);
        // The nodes in breadth-first order, each with its parent's index and the step from there.
        let (mut met, mut seen, mut next) =
            (vec![(Scheme::ROOT, None::<(usize, Descent)>)], FxHashSet::default(), 0);
        while let Some(&(node, from)) = met.get(next).filter(|_| found.len() < MOST) {
            let (polarity, mut visit) = (scheme.nodes[node].polarity, |child: NodeId, from| {
                met.extend(seen.insert(child).then_some((child, from)))
            });
            match scheme.nodes[node].term {
                Polar::Several(parts) => scheme.parts[parts].iter().for_each(|&part| visit(part, from)),
                // Skip the arguments that a callback is given. They are neither a parameter nor a result of
                // the definition.
                Polar::Con(head, children) => {
                    scheme.parts[children].iter().enumerate().for_each(|(index, &child)| {
                        if polarity == Polarity::Positive || polarity.of_child(head, index) == polarity {
                            visit(child, Some((next, Descent::Child(head, index))))
                        }
                    })
                }
                Polar::Row(shape, entries, _) => scheme.entries[entries].iter().for_each(|(label, slot)| {
                    slot.content
                        .into_iter()
                        .for_each(|content| visit(content, Some((next, Descent::Member(shape, *label)))))
                }),
                Polar::Var(_) | Polar::Outer(_) | Polar::Top | Polar::Bottom => {}
            }
            if is_suspect(scheme, node) {
                let mut path: Vec<Descent> =
                    std::iter::successors(from, |&(entry, _)| met[entry].1).map(|from| from.1).collect();
                path.reverse();
                found.push(Suspect { binding, path, polarity });
            }
            next += 1;
        }
    }
    found
}

/// Whether an output joins a list or a function with something else, as `'a ∨ 'a list` does. A recursive call
/// that lacks an argument gives such a type, and so does `::` in place of `@`. Much correct code does too, so
/// this is not a warning, but only a reason to ask ML.
pub fn has_mixed_output(scheme: &Scheme) -> bool {
    let holds_values = |&part: &NodeId| match scheme.nodes[part].term {
        Polar::Con(Head::List, _) => true,
        // A function that gives a record or a variant may well be the next state of a machine.
        Polar::Con(Head::Function, parts) => {
            !matches!(scheme.nodes[scheme.parts[parts][1]].term, Polar::Row(..))
        }
        _ => false,
    };
    let is_mixed = |node: &PolarNode| {
        node.polarity == Polarity::Positive
            && matches!(node.term, Polar::Several(parts) if scheme.parts[parts].iter().any(holds_values))
    };
    !scheme.unsimplified && scheme.nodes.iter().any(is_mixed)
}

/// Whether an input has the type `⊥`, so that no value fits it. The `⊥` of `none` does not count.
pub fn has_empty_input(scheme: &Scheme) -> bool {
    let is_empty = |node: &NodeId| {
        scheme.nodes[*node] == PolarNode { polarity: Polarity::Negative, term: Polar::Bottom }
    };
    let required = scheme.entries.iter().filter(|entry| entry.1.presence == Presence::Sure);
    scheme.parts.iter().any(is_empty) || required.filter_map(|entry| entry.1.content.as_ref()).any(is_empty)
}

/// Whether a node combines two different constructors, or is an input variant that accepts no tag.
fn has_conflict(scheme: &Scheme, node: NodeId) -> bool {
    match scheme.nodes[node].term {
        Polar::Several(parts) if !scheme.unsimplified => {
            scheme.parts[parts]
                .iter()
                .filter(|&&part| matches!(scheme.nodes[part].term, Polar::Con(..) | Polar::Row(..)))
                .count()
                > 1
        }
        Polar::Row(Shape::Variant, entries, rest) => {
            entries.is_empty() && rest.is_abs() && scheme.nodes[node].polarity == Polarity::Negative
        }
        _ => false,
    }
}

impl Retyper<'_> {
    pub fn warn(&mut self, statement: &Statement, moment: Moment, suspects: &[Suspect]) -> Vec<Problem> {
        let (mut inlined, mut warnings) = (Inlined::default(), Vec::<Problem>::new());
        for attempt in 0..MOST {
            let (steps, tree) = (SOLVER_STEPS >> (2 * attempt.min(2)), &statement.tree);
            let Retyped { solver, defined, sources, .. } = self.retype(statement, moment, &inlined, steps);
            let (Ok(defined), names, environment) = (defined, solver.names, solver.environment) else {
                break;
            };
            let (store, known) = (&mut *solver.store, inlined.locals.len());
            for suspect in suspects {
                let Some(pair) = suspect.disagreeing(&defined, store, environment) else {
                    continue;
                };
                let (witness, store) = (&solver.observer, &*store);
                let [first, second] = pair.map(|ty| witness.visits[witness.origin(store.as_written(ty))]);
                // If both come from one name or annotation, any warning belongs to that definition. If it is
                // a local one, inline it in the next attempt.
                if first.place == second.place {
                    inlined.locals.extend(if let Some(Inlinable::Local(place)) = first.definition {
                        Some(place)
                    } else {
                        None
                    });
                    continue;
                }
                let mut marks =
                    [(pair[0], first, pair[1]), (pair[1], second, pair[0])].map(|(ty, visit, other)| {
                        // A value that is made elsewhere is blamed on the branch that gives it.
                        let branch = (suspect.polarity == Polarity::Positive)
                            .then(|| branch(ty, other, witness, store))
                            .flatten();
                        if let Some((_, term)) = branch.filter(|own| !tree.place(own.1).contains(visit.place))
                        {
                            let noun = noun(ty, store, names);
                            return (
                                compact(tree, term, sources, names),
                                format!("this branch gives {noun}"),
                                noun,
                            );
                        }
                        let (noun, place) = (
                            noun(ty, store, names),
                            visit.term.map_or(visit.place, |id| compact(tree, id, sources, names)),
                        );
                        let subject = match visit.term.map(|id| (id, tree.term(id))) {
                            Some((_, Term::Select(_, label))) => format!("`.{}`", names.of_label(*label)),
                            Some((id, _)) if let Some(name) = called(tree, id, names) => name,
                            Some((_, Term::Binary(operator, ..))) => quote(operator.spelling()),
                            Some((_, Term::If(..))) => "this condition".into(),
                            _ => "this".into(),
                        };
                        (
                            place,
                            format!(
                                "{subject} {} {noun}",
                                if suspect.polarity == Polarity::Positive { "gives" } else { "needs" }
                            ),
                            noun,
                        )
                    });
                marks.stable_sort_by_key(|mark| mark.0.span.start);
                let [(origin, one, a), (place, other, b)] = marks;
                let part = suspect.part(names);
                let problem = match suspect.polarity {
                    Polarity::Negative => Problem::new(
                        ErrorKind::Unsatisfiable,
                        place,
                        format!("no value fits {part}: it would have to be both {a} and {b}"),
                    ),
                    Polarity::Positive => Problem::new(
                        ErrorKind::Unusable,
                        place,
                        format!("nothing can use {part}: it may be {a} or {b}"),
                    )
                    .help(
                        "make the two agree, or give each a constructor, so that `match` can tell them apart"
                            .to_owned(),
                    ),
                };
                if warnings.iter().all(|earlier| earlier.place != place) {
                    warnings.push(*problem.mark(MarkRole::Origin, origin, one).fault(format!("but {other}")));
                }
            }
            if inlined.locals.len() == known {
                break;
            }
        }
        warnings
    }
}

impl Suspect {
    /// Two of the store's types that meet at the suspect part and disagree. They have different constructors,
    /// or else are two variants with no common tag.
    fn disagreeing(
        &self,
        defined: &Defined,
        store: &mut Store,
        environment: &Environment,
    ) -> Option<[Type; 2]> {
        let root = defined.get(self.binding)?.ty;
        let unfold = |types: &mut [Type], store: &mut Store| {
            types.iter_mut().for_each(|ty| *ty = store.unfold(*ty, environment))
        };
        let (mut types, mut polarity) =
            (constructors(vec![Any::Type(root)], None, Polarity::Positive, store), Polarity::Positive);
        for &step in &self.path {
            unfold(&mut types, store);
            let inner = types.iter().filter_map(|&ty| match (step, store[ty]) {
                (Descent::Child(head, index), TypeTerm::Con(own, children)) if own == head => {
                    Some(Any::Type(store.parts[children][index]))
                }
                (Descent::Member(shape, _), TypeTerm::Row(own, row)) if own == shape => Some(Any::Row(row)),
                _ => None,
            });
            let label = match step {
                Descent::Member(_, label) => Some(label),
                Descent::Child(head, index) => {
                    polarity = polarity.of_child(head, index);
                    None
                }
            };
            types = constructors(inner.collect(), label, polarity, store);
        }
        types.sort_unstable();
        unfold(&mut types, store);
        let kind = |ty: Type| {
            if let TypeTerm::Con(head, _) = store[ty] {
                Ok(head)
            } else {
                Err(matches!(store[ty], TypeTerm::Row(Shape::Record, _)))
            }
        };
        let (&first, others) = types.split_first()?;
        Some([first, *others.iter().find(|&&other| kind(other) != kind(first)).or(others.last())?])
    }

    /// Describes the part, as in "field `x` of the second parameter".
    fn part(&self, names: &Names) -> String {
        let is_result = |step: &&Descent| matches!(step, Descent::Child(Head::Function, 1));
        let results = self.path.iter().take_while(is_result).count();
        let (whole, inner) = match &self.path[results..] {
            [Descent::Child(Head::Function, 0), inner @ ..] => {
                (format!("the {} parameter", super::focus::ordinal(results + 1)), inner)
            }
            inner => (if results == 0 { "this value" } else { "the result" }.into(), inner),
        };
        let inner = inner.iter().rev().take(3).map(|step| match *step {
            Descent::Child(head, index) => head.child_noun(index),
            Descent::Member(Shape::Record, label) => format!("field {}", quote(names.of_label(label))),
            Descent::Member(Shape::Variant, label) => format!("the payload of {}", names.of_label(label)),
        });
        inner.chain([whole]).collect::<Vec<_>>().join(" of ")
    }
}

/// The first branch of an `if` or a `match` that gives `own` and not `other`, where another branch gives `other`.
fn branch(own: Type, other: Type, witness: &Witness, store: &Store) -> Option<(Place, TermId)> {
    let gives = |any: Any| constructors(vec![any], None, Polarity::Positive, store);
    let branches = witness.calls.iter().filter_map(|call| match call.reason {
        Reason::Rule(Role::Branch, term) => Some((call, term)),
        _ => None,
    });
    branches.take(MOST_BRANCHES).find_map(|(call, term)| {
        let given = gives(call.lhs);
        let is_it = given.contains(&own) && !given.contains(&other) && gives(call.rhs).contains(&other);
        is_it.then(|| (witness.visits[call.visit].place, term))
    })
}

/// The constructed types that the items of `pending` reach through bounds of `polarity`. Of a row, only the
/// field at `label` is followed.
pub fn constructors(
    mut pending: Vec<Any>,
    label: Option<Label>,
    polarity: Polarity,
    store: &Store,
) -> Vec<Type> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(any) = pending.pop() {
        match any {
            _ if !seen.insert(any) => {}
            Any::Type(ty) if matches!(store[ty], TypeTerm::Con(..) | TypeTerm::Row(..)) => found.push(ty),
            Any::Row(row @ Row::Fields(_)) => {
                let (fields, rest) = store.parts_of(row);
                pending.push(
                    store.fields[fields]
                        .iter()
                        .find(|field| Some(field.0) == label)
                        .map_or(Any::Row(rest), |field| Any::Field(field.1)),
                );
            }
            _ => pending.extend(
                any.parts(polarity, store).into_iter().map(|part| part.0).chain(any.bounds(polarity, store)),
            ),
        }
    }
    found
}

fn noun(ty: Type, store: &Store, names: &Names) -> String {
    match store[ty] {
        TypeTerm::Con(head, _) => head.noun(names),
        TypeTerm::Row(Shape::Variant, row) => {
            let tags =
                store.fields[store.parts_of(row).0].iter().filter(|tag| matches!(tag.1, Field::Pre(_)));
            Some(listed(&tags.map(|tag| names.of_label(tag.0).to_owned()).collect::<Vec<_>>(), "or"))
                .filter(|tags| !tags.is_empty())
                .unwrap_or("a tag".into())
        }
        _ => "a record".into(),
    }
}
