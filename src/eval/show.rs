//! Prints a value as a term, forcing as much of it as is shown; and puts a failure into words.

use super::faults::Fault;
use super::heap::Value;
use super::machine::{Failure, Machine};
use super::memory::MOST_BYTES;
use super::primitives::Trouble;
use crate::base::limits::{Limit, deep};
use crate::base::sorting::StableSort;
use crate::syntax::diagnostic::{ErrorKind, MarkRole, Problem, clip, quote};
use crate::syntax::literal::Literal;
use crate::syntax::reader::PRELUDE;
use crate::syntax::source::Place;

/// For each level of depth: how many records are opened in all, how many items and tuples are shown in all, and
/// how deep those nest. An infinite value must stay readable.
const RECORDS_PER_LEVEL: usize = 25;
const ITEMS_PER_LEVEL: usize = 100;
const NESTING_PER_LEVEL: usize = 10;
const STRING_LENGTH: usize = 100_000;

pub fn show(value: Value, machine: &mut Machine<'_>, depth: usize) -> Result<String, Failure> {
    let [records_left, items_left, nesting_left] =
        [RECORDS_PER_LEVEL, ITEMS_PER_LEVEL, NESTING_PER_LEVEL].map(|each| depth.saturating_mul(each));
    let mut printer = Printer { machine, records_left, items_left, nesting_left, out: String::new() };
    printer.value(value, depth, false)?;
    Ok(printer.out)
}

struct Printer<'a, 'm> {
    machine: &'a mut Machine<'m>,
    records_left: usize,
    items_left: usize,
    nesting_left: usize,
    out: String,
}

impl Printer<'_, '_> {
    fn value(&mut self, value: Value, depth: usize, is_payload: bool) -> Result<(), Failure> {
        self.machine.tick(1)?;
        self.machine.printed = self.out.len();
        if self.out.len() > MOST_BYTES / 4 {
            return Err(Box::new((Trouble::Memory, None)));
        }
        let literal = match self.machine.force(value)? {
            Value::Int(value) => Literal::Int(value),
            Value::Bool(value) => Literal::Bool(value),
            Value::Char(value) => Literal::Char(value),
            Value::Float(value) => Literal::Float(value.to_bits()),
            Value::Str(text) => {
                Literal::Str(self.machine.heap[text].iter().take(STRING_LENGTH + 1).collect())
            }
            other => return deep(|| self.compound(other, depth, is_payload)),
        };
        let text = literal.text(STRING_LENGTH);
        self.out += &if is_payload && text.starts_with('-') { format!("({text})") } else { text };
        Ok(())
    }

    fn compound(&mut self, value: Value, depth: usize, is_payload: bool) -> Result<(), Failure> {
        let (heap, names) = (&*self.machine.heap, self.machine.names);
        match value {
            Value::Nil => self.out += "[]",
            Value::Record(_, 0, _) => self.out += "{}",
            Value::Record(..) if depth == 0 || self.records_left == 0 => self.out += "…",
            Value::Record(start, length, _) => {
                self.records_left -= 1;
                let mut fields: Vec<_> = heap.fields(start, length).collect();
                fields.stable_sort_by(|a, b| names.compare(a.0, b.0));
                self.machine.held.extend(fields.iter().rev().map(|field| field.1));
                for (index, (label, _)) in fields.into_iter().enumerate() {
                    self.out.extend([if index == 0 { "{" } else { "; " }, names.of_label(label), " = "]);
                    self.held(depth - 1)?;
                }
                self.out += "}";
            }
            Value::Tuple(..) | Value::Cons(_) if self.items_left == 0 || self.nesting_left == 0 => {
                self.out += "…"
            }
            Value::Tuple(start, length) => {
                (self.items_left, self.nesting_left) = (self.items_left - 1, self.nesting_left - 1);
                let parts: Vec<Value> = (0..length).rev().map(|index| heap[start.plus(index)]).collect();
                self.machine.held.extend(parts);
                for index in 0..length {
                    self.out += if index == 0 { "(" } else { ", " };
                    self.held(depth)?;
                }
                self.out += ")";
                self.nesting_left += 1;
            }
            Value::Cons(_) => self.list(value, depth)?,
            // A tag counts as a level only inside another, so a cell of a list that is made of tags counts once.
            Value::Tagged(..) if is_payload && depth == 0 => self.out += "…",
            Value::Tagged(tag, cell, _) => {
                let payload = self.machine.force(self.machine.heap[cell])?;
                let is_bare = matches!(payload, Value::Record(_, 0, _));
                self.out.extend((is_payload && !is_bare).then_some('('));
                self.out += names.of_label(tag);
                if !is_bare {
                    self.out += " ";
                    self.value(payload, depth - usize::from(is_payload), true)?;
                }
                self.out.extend((is_payload && !is_bare).then_some(')'));
            }
            _ => self.out += "<fun>",
        }
        Ok(())
    }

    fn list(&mut self, mut list: Value, depth: usize) -> Result<(), Failure> {
        let mut before = "[";
        self.nesting_left -= 1;
        while let Value::Cons(cell) = list {
            self.out += std::mem::replace(&mut before, "; ");
            if self.items_left == 0 {
                self.out += "…";
                break;
            }
            self.items_left -= 1;
            self.machine.held.extend([self.machine.heap[cell.plus(1)], self.machine.heap[cell]]);
            self.held(depth)?;
            let tail = self.machine.held.pop().unwrap_or(Value::Nil);
            list = self.machine.force(tail)?;
        }
        self.out += "]";
        self.nesting_left += 1;
        Ok(())
    }

    /// Prints the value that was held last.
    fn held(&mut self, depth: usize) -> Result<(), Failure> {
        let value = self.machine.held.pop().unwrap_or(Value::Nil);
        self.value(value, depth, false)
    }
}

/// Every error is reported inside the statement that was asked for.
pub fn problem(failure: Fault, machine: &mut Machine<'_>, asked: Place) -> Box<Problem> {
    const BRIEF_STEPS: u64 = 1_000_000;
    let ((trouble, node), steps, budget) = (failure, machine.steps, machine.budget);
    let mut brief = |value| {
        machine
            .with_budget(BRIEF_STEPS, |machine| show(value, machine, 3))
            .0
            .map_or_else(|_| "a value".into(), |text| clip(&text, 200))
    };
    let (kind, message) = match trouble {
        Trouble::DivisionByZero => (ErrorKind::Runtime, "division by zero".into()),
        Trouble::Overflow => {
            (ErrorKind::Runtime, "integer overflow: the result does not fit in 64 bits".into())
        }
        Trouble::Invalid(why) => (ErrorKind::Runtime, why.into()),
        Trouble::Raised(value) => {
            (ErrorKind::Runtime, format!("evaluation raised {}", brief(value).trim_start_matches('`')))
        }
        Trouble::NoArm(value) => {
            (ErrorKind::Runtime, format!("no arm of the match takes {}", quote(&brief(value))))
        }
        Trouble::Assumed(name) => (
            ErrorKind::Runtime,
            format!("{} is only assumed, so it has no value", quote(machine.names.of_name(name))),
        ),
        Trouble::Cycle => (
            ErrorKind::Limit,
            "evaluation diverges: a value depends on itself, so no step budget would do".into(),
        ),
        Trouble::Steps => {
            (ErrorKind::Limit, format!("evaluation stopped at the budget of {budget} steps; it may diverge"))
        }
        Trouble::Memory => (
            ErrorKind::Limit,
            format!(
                "evaluation stopped at the memory limit of {} MiB, after {steps} steps; it may diverge",
                MOST_BYTES >> 20
            ),
        ),
        Trouble::SystemMemory => (
            ErrorKind::Limit,
            format!("evaluation stopped after {steps} steps, as the system gives it no more memory"),
        ),
        Trouble::Interrupted => (ErrorKind::Limit, Limit::Interrupted.to_string()),
        Trouble::Stuck => (
            ErrorKind::Stuck,
            "internal error: evaluation is stuck, though the term is well-typed; please report this".into(),
        ),
    };
    let problem =
        match node.map(|node| machine.code.places[node.index()]).filter(|place| place.source != PRELUDE) {
            Some(at) if at.source == asked.source && asked.span.contains(at.span) => {
                Problem::new(kind, at, message).fault("here")
            }
            Some(at) => Problem::new(kind, asked, message)
                .mark(MarkRole::Flow, asked, "while evaluating this")
                .mark(MarkRole::Fault, at, "here"),
            None => Problem::new(kind, asked, message).fault("while evaluating this"),
        };
    problem.help(
        matches!(trouble, Trouble::Steps)
            .then(|| "raise the budget with `:set steps N` or `--steps N`".to_owned()),
    )
}
