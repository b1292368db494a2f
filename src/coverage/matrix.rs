//! A match as a matrix, with one row for each arm. These rows have nothing to do with the rows of record
//! types.
//!
//! The basic step is to *split* the matrix at one part of the value. For each *key* that the part can have,
//! such as a tag, it keeps the rows that can still match. Take the arms `(A 0, _)`, `(B, true)` and
//! `(_, false)`, and split at the first part of the pair:
//!
//! | Key | Rows that are left |
//! | --- | --- |
//! | `A` | Row 1, which must still test the payload for `0`, and row 3 |
//! | `B` | Row 2, which must still test the second part for `true`, and row 3 |
//! | Any other tag | Row 3 |
//!
//! A row stores only its tests, and not its wildcards. So an arm that looks at one field of a wide record has
//! one test.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Case;
use super::positions::{Accessor, Form};
use super::values::{Key, PartId, Values};
use crate::base::limits::{Fuel, Limit, deep};
use crate::base::sorting::StableSort;
use crate::syntax::constructor::Head;
use crate::syntax::literal::Literal;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::term::Tree;

/// A pattern that one part of the value must match. For a list pattern, the first `skipped` items have been
/// dealt with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Test {
    pub part: PartId,
    pattern: PatternId,
    skipped: u32,
}

type Tests = SmallVec<[Test; 2]>;

/// An arm, or one alternative of it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Row {
    pub arm: usize,
    pub is_guarded: bool,
    /// Whether the search is to find out if some value reaches this row.
    pub is_wanted: bool,
    /// The tests that a value must still pass, with the leftmost test last.
    pub tests: Tests,
}

impl Row {
    /// A wanted row that every value fits.
    pub fn catch_all(arm: usize) -> Self {
        Self { arm, is_guarded: false, is_wanted: true, tests: Tests::new() }
    }

    /// Whether it takes every value that reaches it, so that later rows do not matter.
    pub fn is_final(&self) -> bool {
        self.tests.is_empty() && !self.is_guarded
    }
}

/// The result of splitting a matrix at one part.
#[derive(Default)]
pub struct Branches {
    /// For each key, the rows that test for it. That test is replaced by the tests on the key's payload.
    pub keyed: Vec<(Key, Vec<Row>)>,
    /// The rows that do not test the part.
    pub others: Vec<Row>,
    /// A key that no row tests for, if a value can have one.
    pub untested: Option<Key>,
    numbers: FxHashMap<Key, usize>,
}

impl Branches {
    /// All the rows that a value with this key may still fit, in their order.
    pub fn rows(&self, key: &Key) -> Vec<Row> {
        let own = self.numbers.get(key).map_or(&[][..], |&number| &self.keyed[number].1);
        merged(own, self.others.iter().cloned())
    }

    fn of_key(&mut self, key: Key) -> &mut Vec<Row> {
        let number = *self.numbers.entry(key.clone()).or_insert(self.keyed.len());
        if number == self.keyed.len() {
            self.keyed.push((key, Vec::new()));
        }
        &mut self.keyed[number].1
    }
}

pub fn merged(own: &[Row], others: impl Iterator<Item = Row>) -> Vec<Row> {
    let mut rows: Vec<Row> = own.iter().cloned().chain(others).collect();
    rows.stable_sort_by_key(|row| row.arm);
    rows
}

/// What is needed to make and split the rows of one match.
pub struct Matrix<'a> {
    pub tree: &'a Tree,
    pub values: Values<'a>,
    pub fuel: &'a mut Fuel,
    /// For each arm, the or-patterns that are restricted to one alternative. Only [`super::alternatives`]
    /// sets this.
    pub choices: Vec<SmallVec<[Choice; 2]>>,
}

/// One alternative of an or-pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Choice {
    pub fork: PatternId,
    pub alternative: PatternId,
}

impl<'a> Matrix<'a> {
    pub fn new(tree: &'a Tree, values: Values<'a>, fuel: &'a mut Fuel) -> Self {
        Self { tree, values, fuel, choices: Vec::new() }
    }

    /// The rows of some arms. None of them is marked as wanted.
    pub fn rows(&mut self, arms: &[Case]) -> Result<Vec<Row>, Limit> {
        let mut rows = Vec::with_capacity(arms.len() + 1);
        for (arm, &Case { pattern, is_guarded }) in arms.iter().enumerate() {
            let row = Row { arm, is_guarded, is_wanted: false, tests: Tests::new() };
            self.add(row, smallvec![Test { part: Values::WHOLE, pattern, skipped: 0 }], None, &mut rows)?;
        }
        Ok(rows)
    }

    /// Adds the patterns in `more` to a row, and pushes the row onto `rows`.
    ///
    /// Names and wildcards are dropped, and tuples and records are replaced by their parts, so only real
    /// tests remain. An or-pattern becomes one row for each alternative if it is at the part `opened`, which
    /// is being split. So does an or-pattern of tuples or records, since the tests inside it are on other
    /// parts.
    fn add(
        &mut self,
        mut row: Row,
        mut more: Tests,
        opened: Option<PartId>,
        rows: &mut Vec<Row>,
    ) -> Result<(), Limit> {
        while let Some(test) = more.pop() {
            self.fuel.burn(1)?;
            let same = |pattern| Test { pattern, ..test };
            let mut inner =
                |step, pattern| Test { part: self.values.child(test.part, step), pattern, skipped: 0 };
            match self.tree.pattern(test.pattern) {
                Pattern::Any | Pattern::Name(_) | Pattern::Default(..) => {}
                Pattern::As(inner, _) | Pattern::Annotate(inner, _) => more.push(same(*inner)),
                Pattern::Record(entries, _) => more.extend(
                    self.tree
                        .required(entries)
                        .map(|entry| inner(Accessor::Member(entry.label), entry.value)),
                ),
                Pattern::Tuple(parts) => {
                    let head = Head::Tuple(parts.len() as u32);
                    more.extend(
                        parts.iter().zip(0..).map(|(&part, index)| inner(Accessor::Child(head, index), part)),
                    );
                }
                Pattern::Or(_)
                    if let Some(choice) = self
                        .choices
                        .get(row.arm)
                        .and_then(|own| own.iter().find(|own| own.fork == test.pattern)) =>
                {
                    more.push(same(choice.alternative))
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

    /// Splits the rows at one part of the value.
    pub fn split(&mut self, rows: Vec<Row>, part: PartId) -> Result<Branches, Limit> {
        let (mut branches, mut testing, mut opened) = (Branches::default(), Vec::new(), Vec::new());
        self.fuel.burn(2 + rows.iter().map(|row| 4 + row.tests.len()).sum::<usize>() / 8)?;
        for mut row in rows {
            let Some(index) = row.tests.iter().rposition(|test| test.part == part) else {
                branches.others.push(row);
                continue;
            };
            let (test, kept) = (row.tests.remove(index), row.tests.len());
            self.add(row, smallvec![test], Some(part), &mut opened)?;
            for mut row in opened.drain(..) {
                match (row.tests.len() > kept).then(|| row.tests.pop()).flatten() {
                    Some(test) => testing.push((row, test)),
                    None => branches.others.push(row),
                }
            }
        }
        let runs = self.runs(&testing);
        testing.into_iter().try_for_each(|(row, test)| self.place(row, test, &runs, &mut branches))?;
        branches.untested = self.untested(part, &runs, &branches);
        Ok(branches)
    }

    /// The first and last character that a test takes.
    fn characters(&self, test: Test) -> Option<(char, char)> {
        match *self.tree.pattern(test.pattern) {
            Pattern::Range(first, last) => Some((first, last)),
            Pattern::Literal(Literal::Char(only)) => Some((only, only)),
            _ => None,
        }
    }

    /// Divides the characters into ranges that no test tells apart, and returns the first character of each
    /// range.
    fn runs(&self, testing: &[(Row, Test)]) -> Vec<char> {
        let ranges = testing.iter().filter_map(|&(_, test)| self.characters(test));
        // A run starts at `a` too, so that the example of a missing character can be a letter.
        let starts = |(first, last)| ['\0', 'a', first].into_iter().chain((last..=char::MAX).nth(1));
        let mut runs: Vec<char> = ranges.flat_map(starts).collect();
        runs.sort_unstable();
        runs.dedup();
        runs
    }

    /// Files a row under each key that passes its test, with the tests on that key's payload added.
    fn place(&mut self, row: Row, test: Test, runs: &[char], branches: &mut Branches) -> Result<(), Limit> {
        if let Some((first, last)) = self.characters(test) {
            for &run in
                runs[runs.partition_point(|&run| run < first)..].iter().take_while(|&&run| run <= last)
            {
                self.fuel.burn(1 + row.tests.len())?;
                branches.of_key(Key::Literal(Literal::Char(run))).push(row.clone());
            }
            return Ok(());
        }
        let mut more = Tests::new();
        let mut inner = |step, pattern, skipped| {
            more.push(Test { part: self.values.child(test.part, step), pattern, skipped })
        };
        let key = match self.tree.pattern(test.pattern) {
            Pattern::Literal(literal) => Key::Literal(literal.clone()),
            Pattern::Tag(tag, payload) => {
                payload.inspect(|&payload| inner(Accessor::Member(tag.label), payload, 0));
                Key::Tag(tag.label)
            }
            Pattern::Cons(head, tail) => {
                inner(Accessor::ITEM, *head, 0);
                inner(Accessor::Rest, *tail, 0);
                Key::Cons
            }
            Pattern::List(items) if let Some(&head) = items.get(test.skipped as usize) => {
                inner(Accessor::ITEM, head, 0);
                inner(Accessor::Rest, test.pattern, test.skipped + 1);
                Key::Cons
            }
            _ => Key::Nil,
        };
        self.add(row, more, None, branches.of_key(key))
    }

    /// A key that the part can have, but that no row tests for. Returns `None` if the tested keys are
    /// exhaustive.
    fn untested(&self, part: PartId, runs: &[char], branches: &Branches) -> Option<Key> {
        let is_tested = |key: &Key| branches.numbers.contains_key(key);
        let numbered = |literal: &dyn Fn(usize) -> Option<Literal>| {
            (0..).map_while(literal).map(Key::Literal).find(|key| !is_tested(key))
        };
        match &branches.keyed.first()?.0 {
            Key::Tag(_) | Key::Unlisted => self.values.other_tag(part, is_tested),
            Key::Nil | Key::Cons => [Key::Nil, Key::Cons].into_iter().find(|key| !is_tested(key)),
            Key::Literal(Literal::Bool(_)) => {
                numbered(&|index| (index < 2).then_some(Literal::Bool(index == 0)))
            }
            Key::Literal(Literal::Int(_)) => numbered(&|index| Some(Literal::Int(index as i64))),
            Key::Literal(Literal::Float(_)) => {
                numbered(&|index| Some(Literal::Float((index as f64).to_bits())))
            }
            Key::Literal(Literal::Str(_)) => numbered(&|index| {
                Some(Literal::Str(if index < 2 { "*".repeat(index) } else { index.to_string() }.into()))
            }),
            Key::Literal(Literal::Char(_)) => {
                let letter = runs.partition_point(|&run| run < 'a');
                numbered(&|index| {
                    (index < runs.len()).then(|| Literal::Char(runs[(letter + index) % runs.len()]))
                })
            }
        }
    }
}
