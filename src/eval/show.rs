//! Prints a value as a term, forcing as much of it as is shown.

use super::heap::{CellId, Value};
use super::machine::Machine;
use crate::base::limits::deep;
use crate::syntax::diagnostic::{Fallible, clip};
use crate::syntax::lexer::escape;

/// For each level of depth, how many records are opened in all: an infinite tree must stay readable.
const RECORDS_PER_LEVEL: usize = 25;
const STRING_LENGTH: usize = 100_000;

pub fn show(machine: &mut Machine<'_>, cell: CellId, depth: usize) -> Fallible<String> {
    let mut printer =
        Printer { machine, records_left: depth.saturating_mul(RECORDS_PER_LEVEL), out: String::new() };
    printer.value(cell, depth, false)?;
    Ok(printer.out)
}

struct Printer<'a, 'm> {
    machine: &'a mut Machine<'m>,
    records_left: usize,
    out: String,
}

impl Printer<'_, '_> {
    fn value(&mut self, cell: CellId, depth: usize, is_payload: bool) -> Fallible<()> {
        self.machine.tick(4 * self.out.len())?;
        match self.machine.force(cell)? {
            Value::Int(value) if value < 0 && is_payload => self.out += &format!("({value})"),
            Value::Int(value) => self.out += &value.to_string(),
            Value::Bool(value) => self.out += &value.to_string(),
            Value::Str(bytes) => escape(
                &clip(&String::from_utf8_lossy(&self.machine.heap.text[bytes]), STRING_LENGTH),
                &mut self.out,
            ),
            Value::Closure(..) | Value::Builtin(..) => self.out += "<fun>",
            Value::Record(fields) if fields.is_empty() => self.out += "{}",
            Value::Record(_) if depth == 0 || self.records_left == 0 => self.out += "…",
            Value::Record(fields) => {
                self.records_left -= 1;
                let mut fields = self.machine.heap.fields[fields].to_vec();
                fields.sort_by(|a, b| self.machine.world.reader.names.compare(a.0, b.0));
                for (index, (label, field)) in fields.into_iter().enumerate() {
                    self.out.extend([
                        if index == 0 { "{" } else { "; " },
                        self.machine.world.reader.names.of_label(label),
                        " = ",
                    ]);
                    deep(|| self.value(field, depth - 1, false))?;
                }
                self.out += "}";
            }
            // A tag counts as a level only inside another, so a list's cell counts once.
            Value::Tagged(..) if is_payload && depth == 0 => self.out += "…",
            Value::Tagged(tag, payload) => {
                let is_bare =
                    matches!(self.machine.force(payload)?, Value::Record(fields) if fields.is_empty());
                self.out.extend((is_payload && !is_bare).then_some('('));
                self.out += self.machine.world.reader.names.of_label(tag);
                if !is_bare {
                    self.out += " ";
                    deep(|| self.value(payload, depth - usize::from(is_payload), true))?;
                }
                self.out.extend((is_payload && !is_bare).then_some(')'));
            }
        }
        Ok(())
    }
}
