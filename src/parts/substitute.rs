//! Writes the schemes of all levels into one graph, in which each part has the types of the inputs that flow to it.
//!
//! For `fun x -> (x + 1, x)`, the simplifier gives the definition `'a ∧ int -> int * 'a`, and the part `x` just `'a`.
//! That variable comes in at `'a ∧ int`, so this becomes the type of `x`. Likewise, where a nested `let` uses a type
//! of the enclosing term, it gets the type that the enclosing level found for that.
//!
//! Nothing is merged here. A field such as `?a ∨ int` is even split up, as in `{x: ?a} ∨ {x: int}`, because one of its
//! operands may turn out to be a meet. [`super::tidy`] puts such rows together again.

use rustc_hash::FxHashMap;

use super::inputs::{Port, Variable, variables};
use crate::base::limits::{Fuel, Limit, deep};
use crate::syntax::constructor::Head;
use crate::syntax::names::Label;
use crate::syntax::written::{Presence, Shape};
use crate::types::Polarity;
use crate::types::any::Any;
use crate::types::scheme::{Atom, NodeId, Polar, PolarNode, Scheme, Slot};
use crate::types::store::{Field, Row, Type};
use crate::types::variable::Sort;

/// What a variable means in the type that is being written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reading {
    /// It is a variable of the definition's type.
    Definition,
    /// It stands for the inputs at which it comes in.
    Part,
}

/// The simplified tuple of one level.
pub struct Layer {
    pub scheme: Scheme,
    roots: Vec<((Type, Reading), NodeId)>,
    variables: Vec<Variable>,
    /// The number in the graph of its first variable.
    first: u32,
}

#[derive(Default)]
pub struct Substitution {
    layers: Vec<Layer>,
    /// For each definition and each part, its layer and its node there.
    roots: FxHashMap<(Type, Reading), (usize, NodeId)>,
    /// The head that each `Head::Mirror` stands for.
    pub heads: Vec<Head>,
    /// The carrier of each thing that a level uses of the enclosing term. See [`super::outer_parts`].
    pub carriers: FxHashMap<Any, Type>,
}

/// What a row has at one label, or as its tail. Unlike a scheme's [`Slot`], it may have a meet inside a join.
#[derive(Clone)]
enum Cell {
    Abs,
    Variable(u32),
    Holding(Presence, NodeId),
    Several(Polarity, Vec<Cell>),
    /// Only as a tail: more fields, and then another tail.
    Row(Vec<(Label, Cell)>, Box<Cell>),
}

/// The row that a slot is in.
#[derive(Clone, Copy)]
struct Within<'a> {
    layer: usize,
    polarity: Polarity,
    entries: &'a [(Label, Slot)],
}

struct Writer<'a> {
    source: &'a Substitution,
    graph: Scheme,
    written: FxHashMap<(usize, NodeId, Reading), NodeId>,
    fuel: &'a mut Fuel,
}

impl Layer {
    /// The root of `scheme` is the tuple of `definitions`, and then of the mirrors of `parts`.
    pub fn new(scheme: Scheme, definitions: &[Type], parts: &[Type]) -> Self {
        let mut nodes = Vec::new();
        scheme.children(Scheme::ROOT, |node| nodes.push(node));
        let keys = definitions.iter().map(|&ty| (ty, Reading::Definition));
        let roots = keys.chain(parts.iter().map(|&ty| (ty, Reading::Part))).zip(nodes.clone()).collect();
        nodes.truncate(definitions.len());
        Self { variables: variables(&scheme, &nodes), scheme, roots, first: 0 }
    }
}

impl Substitution {
    pub fn add(&mut self, layer: Layer) {
        self.roots.extend(layer.roots.iter().map(|&(key, node)| (key, (self.layers.len(), node))));
        self.layers.push(Layer { first: self.variable_count(), ..layer });
    }

    fn variable_count(&self) -> u32 {
        self.layers.last().map_or(0, |last| last.first + last.scheme.quantified)
    }

    /// The graph, and the node of each wanted type in it.
    pub fn run(&self, wanted: &[(Type, Reading)], fuel: &mut Fuel) -> Result<(Scheme, Vec<NodeId>), Limit> {
        let graph = Scheme { quantified: self.variable_count(), ..Scheme::default() };
        let mut writer = Writer { source: self, graph, written: FxHashMap::default(), fuel };
        let roots = wanted.iter().map(|&(ty, reading)| writer.root(ty, reading)).collect::<Result<_, _>>()?;
        Ok((writer.graph, roots))
    }

    fn find(&self, ty: Type, reading: Reading) -> Result<(usize, NodeId), Limit> {
        self.roots.get(&(ty, reading)).copied().ok_or(Limit::Parts)
    }
}

impl<'a> Writer<'a> {
    fn root(&mut self, ty: Type, reading: Reading) -> Result<NodeId, Limit> {
        let (layer, node) = self.source.find(ty, reading)?;
        self.node(layer, node, reading)
    }

    fn node(&mut self, layer: usize, node: NodeId, reading: Reading) -> Result<NodeId, Limit> {
        if let Some(&written) = self.written.get(&(layer, node, reading)) {
            return Ok(written);
        }
        self.fuel.burn(2)?;
        let id = self.graph.reserve(Polarity::Positive);
        self.written.insert((layer, node, reading), id);
        self.graph.nodes[id] = deep(|| self.term(layer, node, reading))?;
        Ok(id)
    }

    fn term(&mut self, layer: usize, node: NodeId, reading: Reading) -> Result<PolarNode, Limit> {
        let Layer { scheme, variables, first, .. } = &self.source.layers[layer];
        let PolarNode { polarity, term } = scheme.nodes[node];
        let mut each = |nodes: &[NodeId], reading| {
            let nodes =
                nodes.iter().map(|&node| self.node(layer, node, reading)).collect::<Result<Vec<_>, _>>()?;
            Ok::<_, Limit>(self.graph.parts.extend(nodes))
        };
        let term = match term {
            Polar::Top | Polar::Bottom => term,
            Polar::Var(number) if reading == Reading::Definition => variables[number as usize]
                .kept
                .map_or(Polar::neutral(polarity), |kept| Polar::Var(first + kept)),
            Polar::Var(number) => {
                let inputs = variables[number as usize].inputs.iter();
                let inputs =
                    inputs.filter_map(|&port| if let Port::Node(node) = port { Some(node) } else { None });
                Polar::Several(each(&inputs.collect::<Vec<_>>(), Reading::Definition)?)
            }
            Polar::Several(operands) => Polar::Several(each(&scheme.parts[operands], reading)?),
            Polar::Con(head, children) => {
                let children = each(&scheme.parts[children], reading)?;
                Polar::Con(
                    if let Head::Mirror(number) = head { self.source.heads[number as usize] } else { head },
                    children,
                )
            }
            Polar::Outer(ty) => {
                let outer = self.root(ty, Reading::Part)?;
                Polar::Several(self.graph.parts.extend([outer]))
            }
            Polar::Row(shape, entries, rest) => {
                let within = Within { layer, polarity, entries: &scheme.entries[entries] };
                let fields = self.fields(within, &[], reading)?;
                let tail = self.cell(within, rest, reading)?;
                return self.row(polarity, shape, fields, tail);
            }
        };
        Ok(PolarNode { polarity, term })
    }

    /// The fields of a row, other than those whose labels are in `except`.
    fn fields(
        &mut self,
        within: Within<'_>,
        except: &[(Label, Slot)],
        reading: Reading,
    ) -> Result<Vec<(Label, Cell)>, Limit> {
        // Comparing 16 labels takes about as long as a step of the solver.
        self.fuel.burn(within.entries.len() * (1 + except.len() / 16))?;
        let entries = within.entries.iter().filter(|entry| except.iter().all(|other| other.0 != entry.0));
        entries.map(|&(label, slot)| Ok((label, self.cell(within, slot, reading)?))).collect()
    }

    fn cell(&mut self, within: Within<'_>, slot: Slot, reading: Reading) -> Result<Cell, Limit> {
        if slot.is_abs() {
            return Ok(Cell::Abs);
        }
        let (Layer { scheme, variables, first, .. }, mut operands) =
            (&self.source.layers[within.layer], Vec::new());
        for &atom in &scheme.atoms[slot.atoms] {
            match atom {
                Atom::Quantified(number) if reading == Reading::Definition => {
                    operands.extend(variables[number as usize].kept.map(|kept| Cell::Variable(first + kept)))
                }
                Atom::Quantified(number) => {
                    for &port in &variables[number as usize].inputs {
                        if let Port::Slot(input) = port {
                            let within = Within { polarity: Polarity::Negative, ..within };
                            operands.push(self.cell(within, input, Reading::Definition)?);
                        }
                    }
                }
                Atom::OuterField(var) => operands.push(deep(|| self.outer(Field::Var(var).any(), within))?),
                Atom::OuterRow(var) => operands.push(deep(|| self.outer(Row::Var(var).any(), within))?),
            }
        }
        if let Some(content) = slot.content {
            operands.push(Cell::Holding(slot.presence, self.node(within.layer, content, reading)?));
        }
        self.fuel.burn(operands.len())?;
        Ok(if operands.len() == 1 { operands.remove(0) } else { Cell::Several(within.polarity, operands) })
    }

    /// A field or a row of the enclosing term, read out of its carrier.
    fn outer(&mut self, outer: Any, user: Within<'_>) -> Result<Cell, Limit> {
        let carrier = self.source.carriers.get(&outer).ok_or(Limit::Parts)?;
        let (layer, node) = self.source.find(*carrier, Reading::Part)?;
        let scheme = &self.source.layers[layer].scheme;
        let Polar::Row(_, entries, rest) = scheme.nodes[node].term else { return Err(Limit::Parts) };
        let within = Within { layer, polarity: Polarity::Positive, entries: &scheme.entries[entries] };
        if let Any::Field(_) = outer {
            return self.cell(within, within.entries.first().map_or(rest, |entry| entry.1), Reading::Part);
        }
        let fields = self.fields(within, user.entries, Reading::Part)?;
        Ok(Cell::Row(fields, self.cell(within, rest, Reading::Part)?.into()))
    }

    /// Writes a row as a join or a meet of rows whose cells have one operand each. Rows are compared label by
    /// label, so `{x: A ∨ B, y: C ∨ D}` equals `{x: A, y: C} ∨ {x: B, y: D}`.
    fn row(
        &mut self,
        polarity: Polarity,
        shape: Shape,
        mut fields: Vec<(Label, Cell)>,
        mut tail: Cell,
    ) -> Result<PolarNode, Limit> {
        while let Cell::Row(more, rest) = tail {
            fields.extend(more);
            tail = *rest;
        }
        self.fuel.burn(1 + fields.len())?;
        let cells = || fields.iter().map(|field| &field.1).chain([&tail]);
        let Some(outermost) = cells().find_map(Cell::connective) else {
            let entries: Vec<_> =
                fields.iter().map(|(label, cell)| (*label, self.slot(cell, shape))).collect();
            let rest = self.slot(&tail, shape);
            return Ok(PolarNode {
                polarity,
                term: Polar::Row(shape, self.graph.entries.extend(entries), rest),
            });
        };
        let mut rows = Vec::new();
        for index in 0..cells().map(|cell| cell.operands(outermost).len()).max().unwrap_or(0) {
            let choose = |cell: &Cell| {
                let operands = cell.operands(outermost);
                operands[index.min(operands.len() - 1)].clone()
            };
            let chosen = fields.iter().map(|(label, cell)| (*label, choose(cell))).collect();
            let row = deep(|| self.row(polarity, shape, chosen, choose(&tail)))?;
            rows.push(self.graph.nodes.push(row));
        }
        Ok(PolarNode { polarity: outermost, term: Polar::Several(self.graph.parts.extend(rows)) })
    }

    /// The slot of a cell that has at most one operand.
    fn slot(&mut self, cell: &Cell, shape: Shape) -> Slot {
        match *cell {
            Cell::Variable(number) => {
                Slot { atoms: self.graph.atoms.extend([Atom::Quantified(number)]), ..Slot::ABS }
            }
            Cell::Holding(presence, content) => Slot::holding(Some((presence, content))),
            // With no operand it is the least or the greatest field. One of those two is `abs`.
            Cell::Several(polarity, _) if polarity.abs_absorbs(shape) => {
                Slot::holding(Some((Presence::Sure, self.graph.push(polarity, Polar::neutral(polarity)))))
            }
            Cell::Abs | Cell::Several(..) | Cell::Row(..) => Slot::ABS,
        }
    }
}

impl Cell {
    /// Whether it is a join (positive) or a meet, if it has operands.
    fn connective(&self) -> Option<Polarity> {
        if let Self::Several(polarity, operands) = self { operands.first().map(|_| *polarity) } else { None }
    }

    /// Its operands, if it has this connective. Otherwise it is its own only operand.
    fn operands(&self, connective: Polarity) -> &[Self] {
        match self {
            Self::Several(_, operands) if self.connective() == Some(connective) => operands,
            _ => std::slice::from_ref(self),
        }
    }
}
