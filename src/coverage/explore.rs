//! Splits the values by one test after another, until it is plain for each set which arms it reaches.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::positions::{Form, Step};
use super::values::{Decision, Key, PartId, Values};
use crate::base::limits::{Fuel, Limit, deep};
use crate::syntax::constructor::Head;
use crate::syntax::literal::Literal;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::term::Tree;

pub struct Case {
    pub pattern: PatternId,
    pub is_guarded: bool,
}

/// What is to be learnt from the sets.
pub trait Finder {
    /// Whether values that have unlisted tags at `values.unlisted` are of interest.
    fn admits(&self, values: &Values<'_>) -> bool;

    /// The values fit this arm's pattern, and no earlier arm is sure to take them.
    fn reach(&mut self, _arm: usize) {}

    /// The values go no further than this unguarded arm, or there is none for them.
    fn end(&mut self, arm: Option<usize>, values: &mut Values<'_>, fuel: &mut Fuel) -> Result<(), Limit>;
}

/// A pattern; for a list of items, what is left of it after so many.
#[derive(Clone, Copy)]
struct Test {
    part: PartId,
    pattern: PatternId,
    skipped: usize,
}

/// The tests that an arm, or one alternative of it, has still to pass. The leftmost is the last.
#[derive(Clone)]
struct Row {
    arm: usize,
    tests: SmallVec<[Test; 2]>,
}

struct Explorer<'a, 'v, F> {
    cases: &'a [Case],
    tree: &'a Tree,
    values: &'a mut Values<'v>,
    finder: &'a mut F,
    fuel: &'a mut Fuel,
}

pub fn explore(
    cases: &[Case],
    tree: &Tree,
    values: &mut Values<'_>,
    finder: &mut impl Finder,
    fuel: &mut Fuel,
) -> Result<(), Limit> {
    let (mut explorer, mut rows) =
        (Explorer { cases, tree, values, finder, fuel }, Vec::with_capacity(cases.len()));
    for (arm, case) in cases.iter().enumerate() {
        let whole = Test { part: Values::WHOLE, pattern: case.pattern, skipped: 0 };
        explorer.add(Row { arm, tests: SmallVec::new() }, smallvec::smallvec![whole], None, &mut rows)?;
    }
    explorer.split(rows)
}

impl<F: Finder> Explorer<'_, '_, F> {
    /// Adds `more` to a row as real tests, looking through what needs none. An or-pattern makes several rows if
    /// it is at the part `opened`, or could hide tests of other parts.
    fn add(
        &mut self,
        mut row: Row,
        mut more: SmallVec<[Test; 2]>,
        opened: Option<PartId>,
        rows: &mut Vec<Row>,
    ) -> Result<(), Limit> {
        while let Some(test) = more.pop() {
            self.fuel.burn(1)?;
            let same = |pattern| Test { pattern, ..test };
            let mut inner =
                |step, pattern| Test { part: self.values.child(test.part, step), pattern, skipped: 0 };
            match self.tree.pattern(test.pattern) {
                Pattern::Any | Pattern::Name(_) => {}
                Pattern::As(inner, _) | Pattern::Annotate(inner, _) => more.push(same(*inner)),
                Pattern::Record(entries) => {
                    more.extend(entries.iter().map(|entry| inner(Step::Member(entry.label), entry.value)))
                }
                Pattern::Tuple(parts) => {
                    let head = Head::Tuple(parts.len() as u32);
                    more.extend(
                        parts.iter().zip(0..).map(|(&part, index)| inner(Step::Child(head, index), part)),
                    );
                }
                Pattern::Or(alternatives)
                    if opened == Some(test.part)
                        || self.values.position(test.part).forms.iter().any(Form::is_product) =>
                {
                    return alternatives.iter().try_for_each(|&alternative| {
                        self.fuel.burn(row.tests.len() + more.len())?;
                        let more = more.iter().copied().chain([same(alternative)]).collect();
                        deep(|| self.add(row.clone(), more, opened, rows))
                    });
                }
                _ => row.tests.push(test),
            }
        }
        rows.push(row);
        Ok(())
    }

    fn is_final(&self, row: &Row) -> bool {
        row.tests.is_empty() && !self.cases[row.arm].is_guarded
    }

    fn split(&mut self, rows: Vec<Row>) -> Result<(), Limit> {
        self.fuel.burn(2)?;
        let mut rows = rows.into_iter().peekable();
        while let Some(row) = rows.next_if(|row| row.tests.is_empty()) {
            self.finder.reach(row.arm);
            if self.is_final(&row) {
                return self.finder.end(Some(row.arm), self.values, self.fuel);
            }
        }
        let Some(part) = rows.peek().and_then(|row| row.tests.last()).map(|test| test.part) else {
            return self.finder.end(None, self.values, self.fuel);
        };
        let Groups { numbers, mut keyed, others, .. } = self.group(rows, part)?;
        let lacking = [[Key::Nil, Key::Cons], [true, false].map(|value| Key::Literal(Literal::Bool(value)))];
        let pair = lacking.into_iter().find(|pair| pair.iter().any(|key| numbers.contains_key(key)));
        keyed.extend(
            pair.iter()
                .flatten()
                .filter(|key| !numbers.contains_key(key))
                .map(|key| (key.clone(), others.clone())),
        );
        for (key, rows) in keyed {
            self.values.parts[part].decision = Decision::Is(key);
            deep(|| self.split(rows))?;
        }
        if pair.is_none() {
            let (position, before) = (self.values.position(part), self.values.unlisted.len());
            let listed: usize =
                position.forms.iter().filter(|form| !form.is_product()).map(|form| form.children.len()).sum();
            if position.is_variant() && numbers.len() >= listed {
                self.values.unlisted.push(self.values.parts[part].position);
            }
            if self.finder.admits(self.values) {
                self.values.parts[part].decision = Decision::IsNone(Rc::new(numbers.into_keys().collect()));
                deep(|| self.split(others))?;
            }
            self.values.unlisted.truncate(before);
        }
        self.values.parts[part].decision = Decision::Anything;
        Ok(())
    }

    /// Sorts the rows by what they want of one part. A row that wants nothing goes everywhere.
    fn group(&mut self, rows: impl Iterator<Item = Row>, part: PartId) -> Result<Groups, Limit> {
        let (mut groups, mut opened) = (Groups::default(), Vec::new());
        for mut row in rows {
            self.fuel.burn(1 + row.tests.len() / 8)?;
            let test =
                row.tests.iter().rposition(|test| test.part == part).map(|index| row.tests.remove(index));
            let kept = row.tests.len();
            self.add(row, test.into_iter().collect(), Some(part), &mut opened)?;
            for mut row in opened.drain(..) {
                if row.tests.len() > kept
                    && let Some(test) = row.tests.pop()
                {
                    self.place(row, test, &mut groups)?;
                    continue;
                }
                groups
                    .undecided
                    .retain(|&group| !groups.keyed[group].1.last().is_some_and(|last| self.is_final(last)));
                self.fuel.burn(groups.undecided.len() * (1 + row.tests.len() / 8))?;
                groups.undecided.iter().for_each(|&group| groups.keyed[group].1.push(row.clone()));
                let is_final = self.is_final(&row);
                groups.others.push(row);
                if is_final {
                    return Ok(groups);
                }
            }
        }
        Ok(groups)
    }

    /// Puts a row in the group of each key that its test lets pass, with the tests that follow from that.
    fn place(&mut self, row: Row, test: Test, groups: &mut Groups) -> Result<(), Limit> {
        let mut more = SmallVec::new();
        let mut inner = |step, pattern, skipped| {
            more.push(Test { part: self.values.child(test.part, step), pattern, skipped })
        };
        let key = match self.tree.pattern(test.pattern) {
            Pattern::Range(first, last) => {
                return (*first..=*last).try_for_each(|c| {
                    self.enter(Key::Literal(Literal::Char(c)), row.clone(), SmallVec::new(), groups)
                });
            }
            Pattern::Literal(literal) => Key::Literal(literal.clone()),
            Pattern::Tag(tag, payload) => {
                payload.inspect(|&payload| inner(Step::Member(tag.label), payload, 0));
                Key::Tag(tag.label)
            }
            Pattern::Cons(head, tail) => {
                inner(Step::ITEM, *head, 0);
                inner(Step::Rest, *tail, 0);
                Key::Cons
            }
            Pattern::List(items) if let Some(&head) = items.get(test.skipped) => {
                inner(Step::ITEM, head, 0);
                inner(Step::Rest, test.pattern, test.skipped + 1);
                Key::Cons
            }
            _ => Key::Nil,
        };
        self.enter(key, row, more, groups)
    }

    fn enter(
        &mut self,
        key: Key,
        row: Row,
        more: SmallVec<[Test; 2]>,
        groups: &mut Groups,
    ) -> Result<(), Limit> {
        let group = *groups.numbers.entry(key.clone()).or_insert(groups.keyed.len());
        if group == groups.keyed.len() {
            self.fuel.burn(1 + groups.others.len())?;
            groups.keyed.push((key, groups.others.clone()));
            groups.undecided.push(group);
        }
        let rows = &mut groups.keyed[group].1;
        if rows.last().is_some_and(|last| self.is_final(last)) {
            Ok(())
        } else {
            self.add(row, more, None, rows)
        }
    }
}

#[derive(Default)]
struct Groups {
    numbers: FxHashMap<Key, usize>,
    keyed: Vec<(Key, Vec<Row>)>,
    /// The groups that may not yet have a row that takes all their values.
    undecided: Vec<usize>,
    /// The rows for any other key.
    others: Vec<Row>,
}
