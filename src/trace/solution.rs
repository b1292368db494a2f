//! Solves variables away, so that a derivation shows `{x: int, y: abs}` where the solver has α.
//!
//! A variable may be replaced by the join of its lower bounds, or by its only upper bound, if its
//! neighbours are then related directly. Which is chosen, and whether the variable stays open, depends
//! on the polarities at which results reach it: the solved type is still principal.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::limits::{Fuel, Limit};
use crate::syntax::names::{Label, Names};
use crate::syntax::written::{Shape, Variable, Written, WrittenId};
use crate::types::Level;
use crate::types::Polarity::{self, Negative, Positive};
use crate::types::any::Any;
use crate::types::any::reachable;
use crate::types::display::Writer;
use crate::types::store::{Field, Row, Store, Type, TypeTerm};
use crate::types::variable::Sort;

/// The level of the copies through which schemes are shown.
pub const SCHEME_LEVEL: Level = Level(u32::MAX);

/// How many nodes a type gets in a derivation, and about how many all its types get together.
const ROOM: usize = 150;
const ALL_ROOM: usize = 400_000;

pub struct Solution<'a> {
    store: &'a Store,
    names: &'a Names,
    open: FxHashMap<Any, Open>,
    /// Each solved variable, as the join (positive) or meet of some parts.
    solved: FxHashMap<Any, (Polarity, Vec<Any>)>,
}

/// Indexed by polarity. Between variables of one level a bound is kept on both.
#[derive(Default)]
struct Open {
    bounds: [BTreeSet<Any>; 2],
    reached: [bool; 2],
}

impl<'a> Solution<'a> {
    /// The solver must have lined up the rows. `parameters` prefer their upper bound, as in the paper's
    /// tree; `quantified`, the variables of schemes, stay open.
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
                    // What a deeper variable relates through a solved one, the solver has related already.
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

    /// Replaces a variable by its bounds of `polarity`, unless a result needs it on the other side.
    fn solve(&mut self, var: Any, polarity: Polarity, fuel: &mut Fuel) -> Result<(), Limit> {
        // A meet is harder to read than two bounds, but a scheme has no place for bounds.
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

    /// What a variable comes to, if it is solved to one thing.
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

    /// A solved variable or a join as its distinct parts, and anything else as itself.
    fn flatten(&self, any: Any) -> (Polarity, Vec<Any>) {
        let parts_of = |any: Any| match any {
            Any::Type(ty) if matches!(self.store[ty], TypeTerm::Join(_) | TypeTerm::Meet(_)) => {
                let polarity = if matches!(self.store[ty], TypeTerm::Join(_)) { Positive } else { Negative };
                Some((polarity, any.parts(polarity, self.store).into_iter().map(|part| part.0).collect()))
            }
            _ => self.solved.get(&any).cloned(),
        };
        let any = self.resolve(any);
        let polarity = parts_of(any).map_or(Positive, |(polarity, _)| polarity);
        let (mut leaves, mut pending, mut seen) = (Vec::new(), vec![any], FxHashSet::default());
        while let Some(next) =
            pending.pop().map(|next| self.resolve(next)).filter(|_| leaves.len() <= self.room())
        {
            match parts_of(next) {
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
        (polarity, leaves)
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
            // A quote marks a recursion variable, which is named afresh in each text.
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
                    writer.unfold(ty.index() as u64, |writer| self.write_row(writer, shape, row, &[]))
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
        fields.sort_by(|a, b| self.names.compare(a.0, b.0));
        let is_closed = matches!(self.flatten(tail).1[..], [Any::Row(Row::Closed(_))]);
        writer.labelled(
            shape,
            &fields,
            |writer, field| self.write(writer, field.any()),
            |writer| (!is_closed).then(|| self.write(writer, tail)),
        )
    }
}
