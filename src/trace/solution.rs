//! Replaces the solver's variables by types, so that the derivation of `(fun x -> x) 1` shows `int -> int`
//! where the solver has `α -> α`.
//!
//! A variable can be *solved* to the join of its lower bounds, or to its only upper bound. Each of its lower
//! bounds is then related directly to each of its upper bounds.
//!
//! The result must stay principal. So a variable that is an input of the result is never solved to its lower
//! bounds, and an output is never solved to its upper bound. For `fun x -> succ x` the typer gives `α -> β`,
//! with `α ≤ int` and `int ≤ β`, and both are solved to `int`. In `fun x -> x` the variable is both an input
//! and an output, so it stays *open*.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::absorb::absorb;
use crate::base::limits::{Fuel, Limit};
use crate::base::sorting::StableSort;
use crate::present::display::Writer;
use crate::syntax::names::{Label, Names};
use crate::syntax::written::{Shape, Variable, Written, WrittenId};
use crate::types::Level;
use crate::types::Polarity::{self, Negative, Positive};
use crate::types::any::Any;
use crate::types::any::reachable;
use crate::types::store::{Field, Row, Store, Type, TypeTerm};
use crate::types::variable::Sort;

/// The level of the instances through which schemes are printed. It is deeper than any real level.
pub const SCHEME_LEVEL: Level = Level(u32::MAX);

/// The most nodes of one type in a derivation, which is a few lines of text.
const ROOM: usize = 150;
/// About how many nodes all the types of a derivation get together. In a large derivation each type gets
/// fewer than [`ROOM`].
const ALL_ROOM: usize = 400_000;

pub struct Solution<'a> {
    pub(super) store: &'a Store,
    pub(super) names: &'a Names,
    open: FxHashMap<Any, Open>,
    /// Each solved variable, as the join (positive) or meet of some parts.
    solved: FxHashMap<Any, (Polarity, Vec<Any>)>,
}

/// A variable that has not been solved. Both arrays are indexed by polarity.
#[derive(Default)]
struct Open {
    /// Unlike the store, this keeps a bound between two variables of one level on both of them.
    bounds: [BTreeSet<Any>; 2],
    /// Whether the variable occurs in a result as an input, and as an output.
    reached: [bool; 2],
}

impl<'a> Solution<'a> {
    /// Solves every variable that can be solved. The caller must first run `Solver::line_up_rows`.
    ///
    /// The types in `results` must stay principal. The variables in `parameters` are solved to their upper
    /// bound if they can be, as in the paper's derivation. The variables in `quantified` belong to schemes,
    /// and stay open.
    pub fn new(
        store: &'a Store,
        names: &'a Names,
        results: &[Type],
        parameters: &[Type],
        quantified: &[Any],
        fuel: &mut Fuel,
    ) -> Result<Self, Limit> {
        let is_plain = |any: &Any| !matches!(any, Any::Row(row) if !store.is_tail(*row));
        let variables: Vec<Any> = store.variables_since([0; 3]).filter(is_plain).collect();
        let open = variables.iter().map(|&var| (var, Open::default())).collect();
        let mut solution = Self { store, names, open, solved: FxHashMap::default() };
        for (&var, polarity) in
            variables.iter().flat_map(|var| Polarity::BOTH.map(|polarity| (var, polarity)))
        {
            for bound in var.bounds(polarity, store) {
                let (lower, upper) = polarity.order(bound, var);
                solution.relate(lower, upper, fuel)?;
            }
        }
        let inside = reachable(results, None, store)
            .into_iter()
            .flat_map(|(any, polarity)| any.parts(polarity, store));
        inside
            .chain(results.iter().map(|ty| (ty.any(), Positive)))
            .for_each(|(any, polarity)| solution.reach(any, polarity));

        let mut pending = quantified.to_vec();
        while let Some(var) = pending.pop() {
            Polarity::BOTH.into_iter().for_each(|polarity| solution.reach(var, polarity));
            pending.extend(var.parts(Positive, store).into_iter().map(|part| part.0));
        }

        for parameter in parameters.iter().map(|ty| ty.any()) {
            let is_constructor = |open: &Open| {
                open.bounds[Negative as usize].iter().all(|bound| bound.variable(store).is_none())
            };
            if solution.open.get(&parameter).is_some_and(is_constructor) {
                solution.solve(parameter, Negative, fuel)?;
            }
        }
        // Lower bounds are preferred. Solving a variable to its upper bound may give another variable new lower
        // bounds, so those are tried once more.
        for polarity in [Positive, Negative, Positive] {
            variables.iter().try_for_each(|&var| solution.solve(var, polarity, fuel))?;
        }
        Ok(solution)
    }

    fn room(&self) -> usize {
        (ALL_ROOM / self.store.size()).clamp(8, ROOM)
    }

    fn reach(&mut self, any: Any, polarity: Polarity) {
        self.open.entry(any).and_modify(|open| open.reached[polarity as usize] = true);
    }

    fn relate(&mut self, lower: Any, upper: Any, fuel: &mut Fuel) -> Result<(), Limit> {
        let (store, mut pending) = (self.store, vec![(lower, upper)]);
        let is_several =
            |any| matches!(any, Any::Type(ty) if matches!(store[ty], TypeTerm::Join(_) | TypeTerm::Meet(_)));
        while let Some((lower, upper)) = pending.pop() {
            fuel.burn(4)?;
            if is_several(lower) {
                pending.extend(lower.parts(Positive, store).into_iter().map(|part| (part.0, upper)));
            } else if is_several(upper) {
                pending.extend(upper.parts(Negative, store).into_iter().map(|part| (lower, part.0)));
            } else {
                for (var, polarity, bound) in [(lower, Negative, upper), (upper, Positive, lower)] {
                    // Skip a bound that is deeper than the variable that it would bound. Also skip a solved
                    // variable of the same level, since its bounds have been related already.
                    let (own, its) = (var.level(store), bound.level(store));
                    if var != bound && (its < own || (its == own && !self.solved.contains_key(&bound))) {
                        self.open
                            .entry(var)
                            .and_modify(|open| open.bounds[polarity as usize].extend([bound]));
                    }
                }
            }
        }
        Ok(())
    }

    /// Solves a variable to its bounds of `polarity`, unless it occurs in a result at the other polarity.
    fn solve(&mut self, var: Any, polarity: Polarity, fuel: &mut Fuel) -> Result<(), Limit> {
        // Two upper bounds are easier to read than their meet, so the variable stays open. But a scheme
        // cannot have bounds, so there the meet is used.
        let takes_several = polarity == Positive || var.level(self.store) == SCHEME_LEVEL;
        let can = |open: &Open| {
            let count = open.bounds[polarity as usize].len();
            !open.reached[polarity.flip() as usize] && (count == 1 || (count > 1 && takes_several))
        };
        let Some(open) = self.open.get(&var).is_some_and(can).then(|| self.open.remove(&var)).flatten()
        else {
            return Ok(());
        };
        let parts: Vec<Any> = open.bounds[polarity as usize].iter().copied().collect();
        parts.iter().filter(|_| open.reached[polarity as usize]).for_each(|&part| self.reach(part, polarity));
        self.solved.insert(var, (polarity, parts));
        for side in Polarity::BOTH {
            for neighbour in &open.bounds[side as usize] {
                if let Some(neighbour) = self.open.get_mut(neighbour) {
                    neighbour.bounds[side.flip() as usize].remove(&var);
                }
            }
        }
        let [uppers, lowers] = &open.bounds;
        lowers
            .iter()
            .try_for_each(|&lower| uppers.iter().try_for_each(|&upper| self.relate(lower, upper, fuel)))
    }

    /// The variables that stay open, in the order that they were made.
    pub fn open_variables(&self) -> impl Iterator<Item = Any> {
        self.store.variables_since([0; 3]).filter(|var| self.open.contains_key(var))
    }

    pub fn bounds(&self, var: Any, polarity: Polarity) -> impl Iterator<Item = Any> {
        self.open.get(&var).into_iter().flat_map(move |open| open.bounds[polarity as usize].iter().copied())
    }

    /// Follows variables that are solved to a single type, field or row.
    pub fn resolve(&self, mut any: Any) -> Any {
        while let Some((_, parts)) = self.solved.get(&any)
            && let [only] = parts[..]
        {
            any = only;
        }
        any
    }

    pub fn show(&self, any: Any) -> String {
        let mut writer = Writer::new(Some(self.store), self.room());
        let root = self.write(&mut writer, any);
        writer.text(root, self.names)
    }

    /// A row as a record or variant, leaving out the labels in `except`.
    pub fn show_row(&self, shape: Shape, row: Row, except: &[Label]) -> String {
        let mut writer = Writer::new(Some(self.store), self.room());
        let root = self.write_row(&mut writer, shape, row, except);
        writer.text(root, self.names)
    }

    /// The direct operands of a join, a meet or a solved variable, and which of join (positive) and meet it is.
    pub(super) fn operands(&self, any: Any) -> Option<(Polarity, Vec<Any>)> {
        let polarity = match any {
            Any::Type(ty) if matches!(self.store[ty], TypeTerm::Join(_)) => Positive,
            Any::Type(ty) if matches!(self.store[ty], TypeTerm::Meet(_)) => Negative,
            _ => return self.solved.get(&any).cloned(),
        };
        Some((polarity, any.parts(polarity, self.store).into_iter().map(|part| part.0).collect()))
    }

    /// As [`Self::operands`], with nested operands taken out and redundant ones dropped. Anything that is no
    /// join or meet is its own only operand.
    fn flatten(&self, any: Any) -> (Polarity, Vec<Any>) {
        let any = self.resolve(any);
        let polarity = self.operands(any).map_or(Positive, |(polarity, _)| polarity);
        let (mut leaves, mut pending, mut seen) = (Vec::new(), vec![any], FxHashSet::default());
        while let Some(next) =
            pending.pop().map(|next| self.resolve(next)).filter(|_| leaves.len() <= self.room())
        {
            match self.operands(next) {
                _ if !seen.insert(next) => {}
                Some((own, parts)) if own == polarity => pending.extend(parts.into_iter().rev()),
                _ => leaves.push(next),
            }
        }
        let abs = |any: &Any| {
            if let Any::Field(Field::Abs(shape)) | Any::Row(Row::Closed(shape)) = any {
                Some(*shape)
            } else {
                None
            }
        };
        match leaves.iter().find_map(|leaf| Some((*leaf, abs(leaf)?))) {
            Some((leaf, shape)) if polarity.abs_absorbs(shape) || leaves.len() == 1 => leaves = vec![leaf],
            _ => leaves.retain(|leaf| abs(leaf).is_none()),
        }
        (polarity, absorb(self, polarity, leaves))
    }

    fn write(&self, writer: &mut Writer<'_>, any: Any) -> WrittenId {
        let (polarity, parts) = self.flatten(any);
        let &[only] = &parts[..] else {
            let whole = writer.several(polarity, &parts, |writer, &part| self.write(writer, part));
            // Different nodes of the store may be one type.
            let (Written::Join(mut written) | Written::Meet(mut written)) = writer.types[whole].node.clone()
            else {
                return whole;
            };
            // Drop operands that print alike. A text with a recursion variable or with `…` is always kept,
            // since two different types can share such a text.
            let mut texts = FxHashSet::default();
            let mut is_new = |text: String| text.contains(['\'', '…']) || texts.insert(text);
            written.retain(|&part| is_new(writer.text(part, self.names)));
            return if written.len() == parts.len() { whole } else { writer.combine(polarity, written) };
        };
        if let Some((kind, index)) = only.variable(self.store) {
            return writer.push(Written::Var(Variable::Solver(kind, index as u32)));
        }
        match only {
            Any::Field(Field::Pre(content)) => self.write(writer, content.any()),
            Any::Field(Field::Maybe(content)) => {
                let content = self.write(writer, content.any());
                writer.push(Written::Maybe(content))
            }
            Any::Field(_) => writer.push(Written::Abs),
            Any::Row(tail) => writer.tail(tail),
            Any::Type(ty) => match self.store[ty] {
                TypeTerm::Top => writer.push(Written::Top),
                TypeTerm::Con(head, children) => writer.constructor(
                    ty.index() as u64,
                    head,
                    &self.store.parts[children],
                    |writer, child| self.write(writer, child.any()),
                ),
                TypeTerm::Row(shape, row) => {
                    writer.enter(ty.index() as u64, |writer| self.write_row(writer, shape, row, &[]))
                }
                TypeTerm::Join(_) | TypeTerm::Meet(_) => self.write(writer, only),
                TypeTerm::Bottom | TypeTerm::Var(_) => writer.push(Written::Bottom),
            },
        }
    }

    fn write_row(&self, writer: &mut Writer<'_>, shape: Shape, row: Row, except: &[Label]) -> WrittenId {
        let mut fields = Vec::new();
        let tail = self.store.gather(row, &mut fields).any();
        fields.retain(|field| !except.contains(&field.0));
        fields.stable_sort_by(|a, b| self.names.compare(a.0, b.0));
        let is_closed = matches!(self.flatten(tail).1[..], [Any::Row(Row::Closed(_))]);
        writer.labelled(
            shape,
            &fields,
            |writer, field| self.write(writer, field.any()),
            |writer| (!is_closed).then(|| self.write(writer, tail)),
        )
    }
}
