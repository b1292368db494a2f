//! The questions that are asked of a match: which positions are closed, what each arm takes, and, if some value has
//! no arm, whether annotations rule it out.

use rustc_hash::FxHashMap;

use super::Possible;
use super::example::example;
use super::explore::{Case, Finder};
use super::positions::{PositionId, Positions, Step};
use super::values::{Decision, Key, Part, PartId, Values};
use crate::base::limits::{Fuel, Limit, deep};
use crate::syntax::names::{Label, Names};
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::term::Tree;

/// A position is closed if no arm takes some value that has an unlisted tag there and nowhere else.
pub struct Closing {
    /// For each position: whether it is closed, and whether all below it are too.
    closed: Vec<[bool; 2]>,
    open: usize,
}

impl Closing {
    pub fn new(positions: &Positions) -> Self {
        Self { closed: vec![[false; 2]; positions.all.len()], open: positions.variants }
    }

    pub fn closed(self) -> Vec<PositionId> {
        (0..self.closed.len()).filter(|&index| self.closed[index][0]).map(PositionId::new).collect()
    }

    fn close(&mut self, position: PositionId, positions: &Positions) {
        let was_closed = std::mem::replace(&mut self.closed[position.index()][0], true);
        self.open -= usize::from(!was_closed && positions.all[position].is_variant());
    }

    fn close_all(&mut self, position: PositionId, positions: &Positions) {
        if !std::mem::replace(&mut self.closed[position.index()][1], true) {
            self.close(position, positions);
            let children = positions.all[position].forms.iter().flat_map(|form| &form.children);
            deep(|| children.for_each(|&(_, child)| self.close_all(child, positions)));
        }
    }

    /// No arm takes these values, so every position where they could have an unlisted tag is closed.
    fn close_free(&mut self, part: PartId, values: &mut Values<'_>, fuel: &mut Fuel) -> Result<(), Limit> {
        let (id, position, positions) =
            (values.parts[part].position, values.position(part), values.positions);
        let mut steps: Vec<Step> = Vec::new();
        match values.parts[part].decision.clone() {
            _ if self.closed[id.index()][1] => {}
            Decision::Is(Key::Tag(label)) => steps.push(Step::Member(label)),
            Decision::Is(Key::Cons) => steps.extend([Step::ITEM, Step::Rest]),
            Decision::Is(_) => {}
            Decision::IsNone(keys) => {
                self.close(id, positions);
                fuel.burn(position.tags().count())?;
                position
                    .tags()
                    .filter(|tag| !keys.contains(&Key::Tag(tag.0)))
                    .for_each(|tag| self.close_all(tag.1, positions));
            }
            Decision::Anything if position.forms.iter().all(|form| form.is_product()) => {
                steps.extend(position.forms.iter().flat_map(|form| &form.children).map(|child| child.0))
            }
            Decision::Anything => self.close_all(id, positions),
        }
        fuel.burn(steps.len())?;
        deep(|| {
            steps.into_iter().try_for_each(|step| self.close_free(values.child(part, step), values, fuel))
        })
    }
}

impl Finder for Closing {
    fn admits(&self, values: &Values<'_>) -> bool {
        let first = values.unlisted.first();
        self.open > 0
            && first.is_none_or(|first| !self.closed[first.index()][0])
            && values.unlisted.last() == first
    }

    fn end(&mut self, arm: Option<usize>, values: &mut Values<'_>, fuel: &mut Fuel) -> Result<(), Limit> {
        match values.unlisted.first() {
            _ if arm.is_some() || self.open == 0 => {}
            Some(&position) => self.close(position, values.positions),
            None => self.close_free(Values::WHOLE, values, fuel)?,
        }
        Ok(())
    }
}

/// Over the well-typed values: which arms are reached, whether some value has none, and how far each tag gets.
pub struct Taking<'a> {
    tree: &'a Tree,
    names: &'a Names,
    reached: Vec<bool>,
    missing: Option<String>,
    /// Each name at a variant position, with its arm and its part.
    named: Vec<(PatternId, usize, PartId)>,
    reaches: Vec<(PartId, Reach)>,
}

/// The last arm that a value gets to: with each tag at one part, and with any tag there.
#[derive(Default)]
struct Reach {
    by_tag: FxHashMap<Label, usize>,
    any: usize,
}

type Findings = (Option<String>, Vec<usize>, FxHashMap<PatternId, Vec<Label>>);

impl<'a> Taking<'a> {
    pub fn new(
        cases: &[Case],
        tree: &'a Tree,
        names: &'a Names,
        values: &mut Values<'_>,
        fuel: &mut Fuel,
    ) -> Result<Self, Limit> {
        let at_variants = values.positions.all.iter().filter(|position| position.is_variant());
        let wanted: rustc_hash::FxHashSet<PatternId> =
            at_variants.flat_map(|position| position.names.iter().copied()).collect();
        let (mut named, mut pending) = (Vec::new(), Vec::new());
        for (arm, case) in cases.iter().enumerate().skip(1).filter(|_| !wanted.is_empty()) {
            pending.push((case.pattern, Values::WHOLE));
            while let Some((id, mut part)) = pending.pop() {
                fuel.burn(1)?;
                let pattern = tree.pattern(id);
                named.extend(wanted.contains(&id).then_some((id, arm, part)));
                for (index, inner) in pattern.parts().into_iter().enumerate() {
                    let step = Step::into_part(pattern, index);
                    pending.push((inner, step.map_or(part, |step| values.child(part, step))));
                    if matches!(pattern, Pattern::List(_)) {
                        part = values.child(part, Step::Rest);
                    }
                }
            }
        }
        let mut parts: Vec<PartId> = named.iter().map(|entry| entry.2).collect();
        parts.sort_unstable();
        parts.dedup();
        let reaches = parts.into_iter().map(|part| (part, Reach::default())).collect();
        Ok(Self { tree, names, reached: vec![false; cases.len()], missing: None, named, reaches })
    }

    pub fn finish(self, values: &Values<'_>, fuel: &mut Fuel) -> Result<Findings, Limit> {
        let mut taken = FxHashMap::default();
        for (name, arm, part) in self.named {
            let reach = &self.reaches[self.reaches.partition_point(|entry| entry.0 < part)].1;
            let tags: Vec<Label> = values.position(part).tags().map(|tag| tag.0).collect();
            fuel.burn(tags.len())?;
            let is_taken = |tag: &Label| reach.any.max(reach.by_tag.get(tag).copied().unwrap_or(0)) < arm;
            taken.insert(name, tags.into_iter().filter(is_taken).collect());
        }
        Ok((self.missing, (0..self.reached.len()).filter(|&arm| !self.reached[arm]).collect(), taken))
    }
}

impl Finder for Taking<'_> {
    fn admits(&self, values: &Values<'_>) -> bool {
        values.are_well_typed()
    }

    fn reach(&mut self, arm: usize) {
        self.reached[arm] = true;
    }

    fn end(&mut self, arm: Option<usize>, values: &mut Values<'_>, fuel: &mut Fuel) -> Result<(), Limit> {
        if arm.is_none() && self.missing.is_none() {
            self.missing = Some(example(values, &Possible::default(), self.tree, self.names));
        }
        let last = arm.unwrap_or(usize::MAX);
        for (part, Reach { by_tag, any }) in &mut self.reaches {
            let (is_there, steps) = values.may_have(*part);
            fuel.burn(1 + steps)?;
            let mut note = |tag| {
                let known = by_tag.entry(tag).or_default();
                *known = last.max(*known);
            };
            match &values.parts[*part].decision {
                _ if !is_there => {}
                Decision::Is(Key::Tag(tag)) => note(*tag),
                Decision::IsNone(keys) => {
                    fuel.burn(values.position(*part).tags().count())?;
                    for (tag, _) in
                        values.position(*part).tags().filter(|tag| !keys.contains(&Key::Tag(tag.0)))
                    {
                        note(tag);
                    }
                }
                Decision::Is(_) | Decision::Anything => *any = last.max(*any),
            }
        }
        Ok(())
    }
}

/// Looks for a value that has no arm, among those whose tags are possible.
pub struct Missing<'a> {
    pub tree: &'a Tree,
    pub names: &'a Names,
    pub possible: &'a Possible,
    pub example: Option<String>,
}

impl Finder for Missing<'_> {
    fn admits(&self, values: &Values<'_>) -> bool {
        self.example.is_none() && values.are_well_typed()
    }

    fn end(&mut self, arm: Option<usize>, values: &mut Values<'_>, fuel: &mut Fuel) -> Result<(), Limit> {
        if arm.is_some() || self.example.is_some() {
            return Ok(());
        }
        fuel.burn(values.parts.len())?;
        let is_possible = |part: &Part| match (self.possible.get(&part.position), &part.decision) {
            (Some(tags), Decision::Is(Key::Tag(tag))) => tags.contains(tag),
            (Some(tags), Decision::IsNone(keys)) => tags.iter().any(|&tag| !keys.contains(&Key::Tag(tag))),
            _ => true,
        };
        if values.parts.iter().all(is_possible) {
            self.example = Some(example(values, self.possible, self.tree, self.names));
        }
        Ok(())
    }
}
