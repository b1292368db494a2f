//! Gives a type to each subterm and each bound name of a statement. Hovers, `:type x in f` and the library's
//! `Typing` all come from here.
//!
//! The solver has a type for each part, but it is made of variables with bounds. This module chooses one solution
//! of those bounds. A definition gets its principal type, and every part inside gets the least type that holds
//! all that can flow there. Take `fun people -> List.map (fun p -> p.age + 1) people`:
//!
//! | Part | Type | What flows there |
//! | --- | --- | --- |
//! | the whole | `{age: int} list -> int list` | |
//! | `people` | `{age: int} list` | The whole's parameter |
//! | `p` | `{age: int}` | The items of that parameter |
//! | `List.map` | `({age: int} -> int) -> {age: int} list -> int list` | Its arguments and its results, at this use |
//!
//! The simplifier does most of the work, in three steps:
//!
//! 1. [`mirror`] copies each part's type so that all of it is an output. The definitions and these copies are then
//!    simplified together, as one tuple. In the result, a variable in a part says which inputs of the definition
//!    flow there.
//! 2. [`substitute`] replaces each such variable by the types of those inputs.
//! 3. [`tidy`] merges the joins and meets that this has made.
//!
//! A nested `let` is a definition too, with variables of its own. So step 1 is done once for each [`Level`], from the
//! deepest outwards. What a level uses of the enclosing term becomes one more part of the enclosing level.
//!
//! No type says "what the field `?a ∧ maybe τ` holds". So a part that reads such a field gets τ, which is larger.
//!
//! A part's type need not be polar: in `fun x -> (x + 1, x)`, the name `x` gets `'a ∧ int`. Its scheme can be
//! printed, but not instantiated. There, a node's polarity only tells a join from a meet.

mod inputs;
mod mirror;
mod substitute;
mod tidy;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::mirror::Mirror;
use self::substitute::{Layer, Reading, Substitution};
use crate::base::limits::Limit;
use crate::infer::typer::{Context, Typer};
use crate::infer::{Solved, Solver};
use crate::syntax::constructor::Head;
use crate::syntax::names::Label;
use crate::syntax::part::Part;
use crate::syntax::pattern::Pattern;
use crate::syntax::term::{Statement, Term, Tree};
use crate::trace::facts::Facts;
use crate::types::Level;
use crate::types::any::Any;
use crate::types::scheme::{Atom, Polar, Scheme};
use crate::types::store::{Field, Row, Store, Type, TypeTerm};
use crate::types::variable::Sort;

/// A statement that has been solved, and whose parts can be asked for.
pub struct Parts<'a> {
    solver: Solver<'a, Facts>,
    tree: &'a Tree,
    /// The parts that are generalised, each with its type before that: defined names, and the terms that define them.
    definitions: FxHashMap<Part, Type>,
}

/// What is to be simplified at one level.
#[derive(Default)]
struct Batch {
    definitions: Vec<Type>,
    parts: Vec<Type>,
}

impl<'a> Parts<'a> {
    /// Types a statement. `wholes` are those of its defined names whose parts will be asked for.
    /// The solver must have been made with `Shortcuts::for_parts`.
    pub fn new(
        mut solver: Solver<'a, Facts>,
        statement: &'a Statement,
        context: Context<'a>,
        wholes: &[Part],
    ) -> Solved<Self> {
        let tree = &statement.tree;
        let defined = Typer::new(&mut solver, tree, context).statement(&statement.form)?;
        let own = statement.defined_parts().into_iter().zip(defined.iter().map(|own| own.ty));
        let mut definitions: FxHashMap<Part, Type> = own.filter(|own| wholes.contains(&own.0)).collect();

        let facts = &solver.observer;
        // `Facts::defined` has an `Err`, with the index of a scheme, for each name that a nested `let` has generalised.
        for (&binder, _) in facts.defined.iter().filter(|(_, ty)| ty.is_err()) {
            definitions.extend(facts.generalised_from.get(&binder).map(|&ty| (binder.into(), ty)));
        }
        for &(pattern, term) in statement.groups().flat_map(|group| &group.definitions) {
            definitions.extend(definitions.get(&pattern.into()).map(|&ty| (term.into(), ty)));
        }
        // An annotation with a join makes no constraint on its term, so nothing is `wanted` of that term, and nothing
        // flows into it. If it has variables of its own level, it is like the right side of a `let`.
        for term in tree.terms.iter() {
            if let Term::Annotate(inner, ..) = term.node
                && let Some(&(ty, level)) =
                    facts.terms.get(&inner).filter(|_| !facts.wanted.contains_key(&inner))
                && ty.level(solver.store) == level
            {
                definitions.insert(inner.into(), ty);
            }
        }
        Ok(Self { solver, tree, definitions })
    }

    /// The solver's type for a part. There is none for a pattern that is not a name, or for the `List` of `List.map`.
    pub fn raw(&self, part: Part) -> Option<Type> {
        let facts = &self.solver.observer;
        self.definitions.get(&part).copied().or_else(|| match part {
            Part::Term(id) => facts.terms.get(&id).map(|known| known.0),
            Part::Pattern(id) => {
                let Pattern::Name(binder) = self.tree.pattern(id) else { return None };
                let first = binder.first.unwrap_or(id);
                facts.generalised_from.get(&first).or(facts.assumed.get(&first)).copied()
            }
        })
    }

    pub fn solver(&mut self) -> &mut Solver<'a, Facts> {
        &mut self.solver
    }

    /// The types of some parts, which number their variables alike. Equal types are one scheme. A part with no
    /// [raw](Self::raw) type gets `⊥`.
    pub fn types(&mut self, parts: &[Part]) -> Solved<Vec<Rc<Scheme>>> {
        let reading =
            |part| if self.definitions.contains_key(part) { Reading::Definition } else { Reading::Part };
        let wanted: Vec<_> =
            parts.iter().map(|part| (self.raw(*part).unwrap_or(Type::BOTTOM), reading(part))).collect();
        let level = |ty: Type| ty.level(self.solver.store).0 as usize;
        let deepest = wanted.iter().map(|own| level(own.0)).max().unwrap_or(0);
        let mut batches: Vec<Batch> = std::iter::repeat_with(Batch::default).take(deepest + 1).collect();
        for &ty in self.definitions.values().filter(|&&ty| level(ty) <= deepest) {
            batches[level(ty)].definitions.push(ty);
        }
        for &(ty, _) in wanted.iter().filter(|own| own.1 == Reading::Part) {
            batches[level(ty)].parts.push(ty);
        }

        let mut substitution = Substitution::default();
        while let Some(batch) = batches.pop() {
            let layer = self.simplify(batch, Level(batches.len() as u32), &mut substitution.heads)?;
            for (outer, carrier) in outer_parts(&layer.scheme, self.solver.store) {
                let carrier = *substitution.carriers.entry(outer).or_insert(carrier);
                batches
                    .get_mut(carrier.level(self.solver.store).0 as usize)
                    .ok_or(Limit::Parts)?
                    .parts
                    .push(carrier);
            }
            substitution.add(layer);
        }
        let Solver { environment, names, fuel, .. } = &mut self.solver;
        let (graph, roots) = substitution.run(&wanted, fuel)?;
        Ok(tidy::tidy(graph, &roots, environment, names, fuel)?)
    }

    /// Simplifies the definitions of one level together with the mirrors of its parts.
    fn simplify(&mut self, mut batch: Batch, level: Level, heads: &mut Vec<Head>) -> Solved<Layer> {
        for types in [&mut batch.definitions, &mut batch.parts] {
            types.sort_unstable();
            types.dedup();
        }
        let mut all = batch.definitions.clone();
        let mut mirror = Mirror::new(&mut self.solver, level, heads);
        all.extend(batch.parts.iter().map(|&ty| mirror.ty(ty)).collect::<Result<Vec<_>, Limit>>()?);
        // The variable keeps the tuple at this level, even if it is empty.
        all.push(self.solver.store.fresh(level));
        let tuple = self.solver.store.construct(Head::Tuple(all.len() as u32), &all);
        let scheme = self.solver.generalise(None, tuple, level.0.checked_sub(1).map(Level))?;
        if scheme.unsimplified {
            return Err(Limit::Parts.into());
        }
        Ok(Layer::new(scheme, &batch.definitions, &batch.parts))
    }
}

/// What a scheme uses of the enclosing term. Each comes with its *carrier*, a type that the enclosing level can
/// simplify in its place: a type carries itself, `{l: θ}` carries a field θ, and `{l: abs; ρ}` carries a row ρ.
fn outer_parts(scheme: &Scheme, store: &mut Store) -> Vec<(Any, Type)> {
    let mut found = Vec::new();
    for node in scheme.nodes.iter() {
        let (shape, entries, rest) = match node.term {
            Polar::Row(shape, entries, rest) => (shape, &scheme.entries[entries], rest),
            Polar::Outer(ty) => {
                found.push((ty.any(), ty));
                continue;
            }
            _ => continue,
        };
        let mut carry = |outer: Any, fields: &[(Label, Field)], tail| {
            let row = store.row(fields, tail);
            found.push((outer, store.make(TypeTerm::Row(shape, row))));
        };
        for &(label, slot) in entries {
            for &atom in &scheme.atoms[slot.atoms] {
                if let Atom::OuterField(var) = atom {
                    carry(Field::Var(var).any(), &[(label, Field::Var(var))], Row::Closed(shape));
                }
            }
        }
        for &atom in &scheme.atoms[rest.atoms] {
            if let Atom::OuterRow(var) = atom {
                let fields: Vec<_> = entries.iter().map(|entry| (entry.0, Field::Abs(shape))).collect();
                carry(Row::Var(var).any(), &fields, Row::Var(var));
            }
        }
    }
    found
}
