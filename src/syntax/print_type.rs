//! Written types to text, on one line and with the fewest parentheses.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::constructor::{Head, Variance};
use super::names::Names;
use super::written::{Declaration, Kind, Parameter, Shape, Variable, Written, WrittenId, WrittenTypes};
use crate::base::limits::deep;
use crate::base::sorting::StableSort;

/// The solver's type variables, with their ASCII names. θ, ρ and λ have other jobs.
pub const GREEK: [(char, &str); 18] = [
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "epsilon"),
    ('ζ', "zeta"),
    ('η', "eta"),
    ('κ', "kappa"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('ξ', "xi"),
    ('π', "pi"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('φ', "phi"),
    ('χ', "chi"),
    ('ψ', "psi"),
    ('ω', "omega"),
];

pub fn print_type(types: &WrittenTypes, root: WrittenId, names: &Names) -> String {
    print_equations(types, root, &[], names)
}

/// A type, and after `where` what each numbered [`Written::Equation`] stands for.
pub fn print_equations(
    types: &WrittenTypes,
    root: WrittenId,
    equations: &[(u32, WrittenId)],
    names: &Names,
) -> String {
    let mut printer = Printer { types, names, letters: FxHashMap::default(), out: String::with_capacity(48) };
    printer.print(root, Precedence::Where);
    for (index, &(number, ty)) in equations.iter().enumerate() {
        printer.out += &format!(" {} t{number} = ", if index == 0 { "where" } else { "and" });
        printer.print(ty, Precedence::Arrow);
    }
    printer.out
}

/// The letters that variables have been given, so that several types can name them alike.
#[derive(Clone, Default)]
pub struct Letters(FxHashMap<Variable, usize>);

impl Letters {
    pub fn print(&mut self, types: &WrittenTypes, root: WrittenId, names: &Names) -> String {
        let mut printer = Printer { types, names, letters: std::mem::take(&mut self.0), out: String::new() };
        printer.print(root, Precedence::Where);
        self.0 = printer.letters;
        printer.out
    }
}

/// `type 'a name = body`, or with `and` for a later member of its family.
pub fn print_declaration(
    types: &WrittenTypes,
    declaration: &Declaration,
    is_first: bool,
    names: &Names,
) -> String {
    let print = |own: &Parameter| {
        let sign = own.variance.filter(|_| declaration.body.is_none()).map_or("", Variance::sign);
        [sign, names.of_name(own.name)].concat()
    };
    let parameters: Vec<String> = declaration.parameters.iter().map(print).collect();
    let parameters = match &parameters[..] {
        [] => String::new(),
        [only] => format!("{only} "),
        _ => format!("({}) ", parameters.join(", ")),
    };
    let body =
        declaration.body.map(|body| format!(" = {}", print_type(types, body, names))).unwrap_or_default();
    format!("{} {parameters}{}{body}", if is_first { "type" } else { "and" }, names.of_name(declaration.name))
}

/// α, β … α1 for types; θ, θ1 … for fields; ρ, ρ1 … for rows.
pub fn solver_name(kind: Kind, index: usize) -> String {
    let (letter, round) = match kind {
        Kind::Type => (GREEK[index % GREEK.len()].0, index / GREEK.len()),
        Kind::Field => ('θ', index),
        Kind::Row => ('ρ', index),
    };
    if round == 0 { letter.into() } else { format!("{letter}{round}") }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Where,
    Arrow,
    Join,
    Meet,
    Tuple,
    Atom,
}

struct Printer<'a> {
    types: &'a WrittenTypes,
    names: &'a Names,
    letters: FxHashMap<Variable, usize>,
    out: String,
}

impl Printer<'_> {
    fn print(&mut self, id: WrittenId, context: Precedence) {
        let written = &self.types[id].node;
        let own = match written {
            Written::Con(Head::Function, _) => Precedence::Arrow,
            Written::Con(Head::Tuple(_), _) => Precedence::Tuple,
            Written::Where(..) => Precedence::Where,
            Written::Join(_) => Precedence::Join,
            Written::Meet(_) => Precedence::Meet,
            _ => Precedence::Atom,
        };
        self.out.extend((own < context).then_some('('));
        deep(|| self.bare(written));
        self.out.extend((own < context).then_some(')'));
    }

    fn bare(&mut self, written: &Written) {
        match written {
            Written::Named(name, arguments) => self.applied(self.names.of_name(*name), arguments),
            Written::Hole => self.out.push('_'),
            Written::Equation(number) => self.out.push_str(&format!("t{number}")),
            Written::Where(body, equations) => {
                self.print(*body, Precedence::Arrow);
                for (index, &(name, ty)) in equations.iter().enumerate() {
                    self.out.extend([
                        if index == 0 { " where " } else { " and " },
                        self.names.of_name(name),
                        " = ",
                    ]);
                    self.print(ty, Precedence::Arrow);
                }
            }
            Written::Top => self.out.push('⊤'),
            Written::Bottom => self.out.push('⊥'),
            Written::Abs => self.out.push_str("abs"),
            Written::Maybe(content) => self.maybe(*content),
            Written::Elided => self.out.push('…'),
            Written::Var(variable) => self.variable(*variable),
            Written::Con(Head::Function, parts) if let [argument, result] = parts[..] => {
                self.print(argument, Precedence::Join);
                self.out.push_str(" -> ");
                self.print(result, Precedence::Arrow);
            }
            Written::Con(Head::Tuple(_), parts) => self.separated(parts, " * ", Precedence::Atom),
            Written::Con(head, arguments) => self.applied(head.name(self.names), arguments),
            Written::Join(parts) => self.several(parts, " ∨ ", Precedence::Meet),
            Written::Meet(parts) => self.several(parts, " ∧ ", Precedence::Atom),
            Written::Rec(body, variable) => {
                self.print(*body, Precedence::Atom);
                self.out.push_str(" as ");
                self.variable(*variable);
            }
            Written::Row(shape, entries, tail) => {
                let is_exact = *shape == Shape::Record && tail.is_some_and(|tail| self.is_none(tail));
                self.out.extend(is_exact.then_some('#'));
                self.out.push(if *shape == Shape::Record { '{' } else { '[' });
                for (index, entry) in entries.iter().enumerate() {
                    self.out.push_str(if index == 0 { "" } else { ", " });
                    self.out.push_str(self.names.of_label(entry.label));
                    self.out.push_str(": ");
                    self.print(entry.value, Precedence::Arrow);
                }
                if let Some(tail) = tail.as_ref().filter(|_| !is_exact) {
                    self.out.push_str("; ");
                    self.print(*tail, Precedence::Arrow);
                }
                self.out.push(if *shape == Shape::Record { '}' } else { ']' });
            }
        }
    }

    fn is_none(&self, id: WrittenId) -> bool {
        matches!(self.types[id].node, Written::Maybe(content) if self.types[content].node == Written::Bottom)
    }

    /// `maybe` takes an atom, so `maybe (int list)` needs its parentheses.
    fn maybe(&mut self, content: WrittenId) {
        let is_atom = match &self.types[content].node {
            Written::Bottom => return self.out.push_str("none"),
            Written::Row(..) => true,
            other => other.parts().is_empty(),
        };
        self.out.push_str(if is_atom { "maybe " } else { "maybe (" });
        self.print(content, Precedence::Where);
        self.out.extend((!is_atom).then_some(')'));
    }

    /// Parts keep their order, except that leading variables go in the order of their letters.
    fn several(&mut self, parts: &[WrittenId], separator: &str, context: Precedence) {
        let mut parts: smallvec::SmallVec<[WrittenId; 8]> = parts.into();
        parts.stable_sort_by_key(|&part| match &self.types[part].node {
            Written::Var(variable @ Variable::Field(_)) => {
                (0, self.letters.get(variable).map_or(usize::MAX, |l| *l))
            }
            Written::Var(variable @ Variable::Quoted(_)) => {
                (1, self.letters.get(variable).map_or(usize::MAX, |l| *l))
            }
            _ => (2, 0),
        });
        self.separated(&parts, separator, context);
    }

    /// A tuple in a join or meet gets parentheses that it does not need, for the reader's sake.
    fn separated(&mut self, parts: &[WrittenId], separator: &str, context: Precedence) {
        for (index, &part) in parts.iter().enumerate() {
            self.out.push_str(if index == 0 { "" } else { separator });
            let is_tuple = matches!(self.types[part].node, Written::Con(Head::Tuple(_), _));
            self.print(
                part,
                if is_tuple && context == Precedence::Meet { Precedence::Atom } else { context },
            );
        }
    }

    /// `int`, `int list`, `(int, bool) result`
    fn applied(&mut self, name: &str, arguments: &[WrittenId]) {
        match arguments {
            [] => {}
            &[only] if !matches!(self.types[only].node, Written::Rec(..)) => {
                self.print(only, Precedence::Atom);
                self.out.push(' ');
            }
            _ => {
                self.out.push('(');
                self.separated(arguments, ", ", Precedence::Arrow);
                self.out.push_str(") ");
            }
        }
        self.out.push_str(name);
    }

    fn variable(&mut self, variable: Variable) {
        let sigil = match variable {
            Variable::Named(name) => return self.out.push_str(self.names.of_name(name)),
            Variable::Solver(kind, index) => return self.out.push_str(&solver_name(kind, index as usize)),
            Variable::Quoted(_) => '\'',
            Variable::Field(_) => '?',
        };
        let next = self.letters.len();
        let index = *self.letters.entry(variable).or_insert(next);
        self.out.extend([sigil, char::from(b'a' + (index % 26) as u8)]);
        if index >= 26 {
            // Writing to a string cannot fail.
            let _ = write!(self.out, "{}", index / 26);
        }
    }
}
