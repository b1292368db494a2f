//! Makes the unsimplified scheme of a type. `:raw` shows it, and it is used if simplification runs out of
//! budget.
//!
//! Each variable is joined with its lower bounds in an output, and met with its upper bounds in an input.
//! Nothing is merged or dropped:
//!
//! ```repl
//! > :raw fun x -> succ x
//! - : 'a ∧ int -> 'b ∨ int
//! ```
//!
//! The caller must first run `Solver::line_up_rows`, so that the bounds of a row variable list no fields.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Subject;
use crate::base::limits::{Fuel, Limit, deep};
use crate::base::sorting::StableSort;
use crate::syntax::written::{Kind, Presence, Shape};
use crate::types::Polarity;
use crate::types::scheme::{Atom, NodeId, Polar, Scheme, Slot};
use crate::types::store::{Field, Row, Type, TypeTerm};
use crate::types::variable::{Sort, Var};

pub fn raw(subject: &Subject<'_>, fuel: &mut Fuel) -> Result<Scheme, Limit> {
    let (nodes, numbers) = Default::default();
    let mut export = Export { subject, fuel, scheme: Scheme::default(), nodes, numbers };
    export.ty(subject.ty, Polarity::Positive)?;
    Ok(Scheme { quantified: export.numbers.len() as u32, recursive: true, ..export.scheme })
}

struct Export<'a> {
    subject: &'a Subject<'a>,
    fuel: &'a mut Fuel,
    scheme: Scheme,
    nodes: FxHashMap<(Type, Polarity), NodeId>,
    numbers: FxHashMap<(Kind, usize), u32>,
}

impl Export<'_> {
    fn number<K: Sort>(&mut self, var: Var<K>) -> u32 {
        let next = self.numbers.len() as u32;
        *self.numbers.entry((K::KIND, var.index())).or_insert(next)
    }

    fn ty(&mut self, ty: Type, polarity: Polarity) -> Result<NodeId, Limit> {
        if let Some(&node) = self.nodes.get(&(ty, polarity)) {
            return Ok(node);
        }
        self.fuel.burn(2)?;
        let node = self.scheme.reserve(polarity);
        self.nodes.insert((ty, polarity), node);
        self.scheme.nodes[node].term = deep(|| self.term(ty, polarity))?;
        Ok(node)
    }

    fn term(&mut self, ty: Type, polarity: Polarity) -> Result<Polar, Limit> {
        let (store, Subject { names, outer, .. }) = (&*self.subject.store, self.subject);
        Ok(match store[ty] {
            TypeTerm::Var(var) if outer.holds(store[var].level) => Polar::Outer(ty),
            TypeTerm::Var(var) => {
                let itself = Polar::Var(self.number(var));
                let itself = self.scheme.push(polarity, itself);
                self.several(vec![itself], store[var].bounds(polarity), polarity)?
            }
            TypeTerm::Top => Polar::Top,
            TypeTerm::Bottom => Polar::Bottom,
            TypeTerm::Con(head, children) => {
                let children = store.parts[children]
                    .iter()
                    .enumerate()
                    .map(|(index, &child)| self.ty(child, polarity.of_child(head, index)));
                let children = children.collect::<Result<Vec<_>, Limit>>()?;
                Polar::Con(head, self.scheme.parts.extend(children))
            }
            TypeTerm::Join(parts) | TypeTerm::Meet(parts) => {
                self.several(Vec::new(), &store.parts[parts], polarity)?
            }
            TypeTerm::Row(shape, row) => {
                let mut fields = Vec::new();
                let tail = store.gather(row, &mut fields);
                fields.stable_sort_by(|a, b| names.compare(a.0, b.0));
                let entries =
                    fields.into_iter().map(|(label, field)| Ok((label, self.field(field, shape, polarity)?)));
                let entries = entries.collect::<Result<Vec<_>, Limit>>()?;
                Polar::Row(shape, self.scheme.entries.extend(entries), self.tail(tail, shape, polarity)?)
            }
        })
    }

    fn several(&mut self, mut nodes: Vec<NodeId>, more: &[Type], polarity: Polarity) -> Result<Polar, Limit> {
        self.fuel.burn(more.len())?;
        for &ty in more {
            nodes.push(self.ty(ty, polarity)?);
        }
        Ok(Polar::Several(self.scheme.parts.extend(nodes)))
    }

    fn field(&mut self, field: Field, shape: Shape, polarity: Polarity) -> Result<Slot, Limit> {
        let (atoms, constants) = self.closure(field, polarity, Atom::OuterField)?;
        let contents = constants.iter().filter_map(|field| field.content());
        let abs = constants.contains(&Field::Abs(shape)) && polarity.abs_absorbs(shape);
        if abs { Ok(Slot::ABS) } else { self.slot(atoms, &contents.collect::<Vec<_>>(), polarity) }
    }

    fn tail(&mut self, tail: Row, shape: Shape, polarity: Polarity) -> Result<Slot, Limit> {
        let (atoms, constants) = self.closure(tail, polarity, Atom::OuterRow)?;
        let extreme = if shape == Shape::Record { Type::BOTTOM } else { Type::TOP };
        let presences = [Presence::Sure, Presence::Maybe]
            .into_iter()
            .filter(|&own| constants.contains(&Row::holding(own, shape)));
        let content = presences.reduce(|a, b| polarity.combine(a, b)).map(|presence| (presence, extreme));
        let abs = constants.contains(&Row::Closed(shape)) && polarity.abs_absorbs(shape);
        if abs { Ok(Slot::ABS) } else { self.slot(atoms, content.as_slice(), polarity) }
    }

    fn slot(
        &mut self,
        atoms: Vec<Atom>,
        fields: &[(Presence, Type)],
        polarity: Polarity,
    ) -> Result<Slot, Limit> {
        let presence = fields.iter().map(|field| field.0).reduce(|a, b| polarity.combine(a, b));
        let contents = &fields.iter().map(|field| field.1).collect::<Vec<_>>()[..];
        let content = match contents {
            [] => None,
            [only] => Some(self.ty(*only, polarity)?),
            _ => Some(
                self.several(Vec::new(), contents, polarity).map(|term| self.scheme.push(polarity, term))?,
            ),
        };
        Ok(Slot { atoms: self.scheme.atoms.extend(atoms), ..Slot::holding(presence.zip(content)) })
    }

    /// All that a field or a tail reaches through bounds of `polarity`: first the variables, and then the
    /// rest.
    fn closure<K: Sort>(
        &mut self,
        start: K,
        polarity: Polarity,
        outer: fn(Var<K>) -> Atom,
    ) -> Result<(Vec<Atom>, Vec<K>), Limit> {
        let store = &*self.subject.store;
        let (mut atoms, mut constants, mut seen, mut pending) =
            (Vec::new(), Vec::new(), FxHashSet::default(), vec![start]);
        while let Some(item) = pending.pop() {
            self.fuel.burn(1)?;
            match item.as_var(store) {
                _ if !seen.insert(item) => {}
                None => constants.push(item),
                Some(var) if self.subject.outer.holds(store[var].level) => atoms.push(outer(var)),
                Some(var) => {
                    atoms.push(Atom::Quantified(self.number(var)));
                    pending.extend(store[var].bounds(polarity).iter().rev());
                }
            }
        }
        Ok((atoms, constants))
    }
}
