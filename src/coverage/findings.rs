//! The two questions about a match whose answers go into its type.
//!
//! - Which positions are *closed*? `function A -> 1 | B -> 2` accepts only `A` and `B`, while
//!   `function A -> 1 | _ -> 0` accepts any tag. A position is closed if some value that has an unlisted tag
//!   there matches no unguarded arm.
//! - Which tags are *taken* before a name? In `function A -> 0 | x -> f x`, the name `x` cannot hold an `A`.
//!   In `function A 0 -> 0 | x -> f x` it can.
//!
//! Both are asked at each part of the value that holds a tag, using only the rows that can match a value with
//! that part.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Case;
use super::matrix::{Branches, Matrix, Row};
use super::positions::{Accessor, Kind, PositionId, Positions};
use super::values::{Key, PartId, Unlisted, Values};
use crate::base::limits::{Limit, deep};
use crate::syntax::constructor::Head;
use crate::syntax::names::Label;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::written::Shape;

trait Question {
    /// Whether there may be something to ask at this part or inside it.
    fn concerns(&self, part: PartId, rows: &[Row], values: &Values<'_>) -> bool;

    /// Asks the question at a part that holds a tag. `branches` is the matrix, split at that part.
    fn ask(&mut self, part: PartId, branches: &Branches, matrix: &mut Matrix<'_>) -> Result<(), Limit>;
}

impl Matrix<'_> {
    fn walk(&mut self, rows: &[Row], part: PartId, question: &mut impl Question) -> Result<(), Limit> {
        self.fuel.burn(1 + rows.len() / 8)?;
        if !question.concerns(part, rows, &self.values) {
            return Ok(());
        }
        for form in &self.values.position(part).forms {
            let enter = |matrix: &mut Self, rows: &[Row], step, question: &mut _| {
                let child = matrix.values.child(part, step);
                deep(|| matrix.walk(rows, child, question))
            };
            match form.kind {
                Kind::Row(Shape::Variant) => {
                    let branches = self.split(rows.to_vec(), part)?;
                    question.ask(part, &branches, self)?;
                    for (tag, payload) in form.members() {
                        if !self.values.positions.all[payload].forms.is_empty() {
                            enter(self, &branches.rows(&Key::Tag(tag)), Accessor::Member(tag), question)?;
                        }
                    }
                }
                Kind::Head(Head::List) => {
                    let rows = self.split(rows.to_vec(), part)?.rows(&Key::Cons);
                    // The items beyond the longest list pattern are all alike, so the walk stops after the
                    // first of them.
                    let rest = self.values.known_child(part, Accessor::Rest).map(|_| Accessor::Rest);
                    [Accessor::ITEM]
                        .into_iter()
                        .chain(rest)
                        .try_for_each(|step| enter(self, &rows, step, question))?;
                }
                _ => form.children.iter().try_for_each(|&(step, _)| enter(self, rows, step, question))?,
            }
        }
        Ok(())
    }

    /// The closed positions. A position is closed if no arm takes some value that has an unlisted tag there,
    /// and only listed tags elsewhere.
    pub fn closed(&mut self, rows: &[Row]) -> Result<FxHashSet<PositionId>, Limit> {
        let mut closing = Closing { has_tags: has_tags(self.values.positions), closed: FxHashSet::default() };
        self.walk(rows, Values::WHOLE, &mut closing)?;
        Ok(closing.closed)
    }

    /// For each name at a position with tags: the tags that the earlier arms always take.
    pub fn taken(&mut self, rows: &[Row], arms: &[Case]) -> Result<Taken, Limit> {
        let at_variants = self.values.positions.all.iter().filter(|position| position.is_variant());
        let wanted: FxHashSet<PatternId> =
            at_variants.flat_map(|position| position.names.iter().copied()).collect();
        let (mut taking, mut pending) = (Taking::default(), Vec::new());
        for (arm, &Case { pattern, .. }) in arms.iter().enumerate().skip(1).filter(|_| !wanted.is_empty()) {
            pending.push((pattern, Values::WHOLE));
            while let Some((id, mut part)) = pending.pop() {
                self.fuel.burn(1)?;
                if wanted.contains(&id) {
                    taking.add(id, arm, part, &self.values);
                }
                let pattern = self.tree.pattern(id);
                for (index, inner) in pattern.parts().into_iter().enumerate() {
                    let step = Accessor::into_part(pattern, index);
                    pending.push((inner, step.map_or(part, |step| self.values.child(part, step))));
                    if matches!(pattern, Pattern::List(_)) {
                        part = self.values.child(part, Accessor::Rest);
                    }
                }
            }
        }
        self.walk(rows, Values::WHOLE, &mut taking)?;
        Ok(taking.taken)
    }
}

/// For each position, whether there are tags at it or inside it.
fn has_tags(positions: &Positions) -> Vec<bool> {
    let mut has_tags = vec![false; positions.all.len()];
    // A position is made before the positions inside it.
    for id in positions.all.ids().rev() {
        let mut children = positions.all[id].forms.iter().flat_map(|form| &form.children);
        has_tags[id.index()] =
            positions.all[id].is_variant() || children.any(|child| has_tags[child.1.index()]);
    }
    has_tags
}

struct Closing {
    has_tags: Vec<bool>,
    closed: FxHashSet<PositionId>,
}

impl Question for Closing {
    fn concerns(&self, part: PartId, rows: &[Row], values: &Values<'_>) -> bool {
        self.has_tags[values.parts[part].position.index()] && !rows.iter().any(Row::is_final)
    }

    fn ask(&mut self, part: PartId, branches: &Branches, matrix: &mut Matrix<'_>) -> Result<(), Limit> {
        let position = matrix.values.parts[part].position;
        matrix.values.unlisted = Unlisted::At(position);
        if !self.closed.contains(&position) && matrix.escapes(branches.rows(&Key::Unlisted))? {
            self.closed.insert(position);
        }
        Ok(())
    }
}

pub type Taken = FxHashMap<PatternId, Vec<Label>>;

#[derive(Default)]
struct Taking {
    /// The names at each part, each with the number of its arm, in order. A part that only encloses such a
    /// part has an empty list, so that the walk enters it.
    names: FxHashMap<PartId, Vec<(PatternId, usize)>>,
    taken: Taken,
}

impl Taking {
    fn add(&mut self, name: PatternId, arm: usize, part: PartId, values: &Values<'_>) {
        self.names.entry(part).or_default().push((name, arm));
        let mut around = values.parts[part].parent;
        while let Some(part) = around.filter(|part| !self.names.contains_key(part)) {
            self.names.insert(part, Vec::new());
            around = values.parts[part].parent;
        }
    }
}

impl Question for Taking {
    fn concerns(&self, part: PartId, _: &[Row], _: &Values<'_>) -> bool {
        self.names.contains_key(&part)
    }

    fn ask(&mut self, part: PartId, branches: &Branches, matrix: &mut Matrix<'_>) -> Result<(), Limit> {
        let names = &self.names[&part];
        for (tag, _) in matrix.values.position(part).tags().filter(|_| !names.is_empty()) {
            let (rows, mut failure) = (branches.rows(&Key::Tag(tag)), Ok(()));
            matrix.fuel.burn(names.len() + rows.len())?;
            // If the arms before one name always take a tag, so do the arms before any later name. So a
            // binary search finds the first name that loses it.
            let keeping = names.partition_point(|&(_, arm)| {
                let earlier = rows
                    .iter()
                    .take_while(|row| row.arm < arm)
                    .filter(|row| !row.is_guarded)
                    .cloned()
                    .collect();
                matrix.escapes(earlier).inspect_err(|&limit| failure = Err(limit)).unwrap_or(false)
            });
            failure?;
            names[keeping..].iter().for_each(|&(name, _)| self.taken.entry(name).or_default().push(tag));
        }
        Ok(())
    }
}
