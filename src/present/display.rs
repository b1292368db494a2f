//! Turns schemes and store types into written types, which [`crate::syntax::print_type`] then prints.
//!
//! A scheme is a graph and a written type is a tree. So a cycle becomes an `as`, and a shared node is written
//! once for each use. For example, `let rec ones = {head = 1; tail = ones} in ones` has the type
//! `{head: int, tail: 'a} as 'a`.
//!
//! A graph of 32 nodes can be a tree of 2³² leaves. So a [`Writer`] has *room* for only so many nodes, and
//! writes `…` for the rest.

use rustc_hash::FxHashMap;

use crate::base::limits::{TYPE_NODES, deep};
use crate::syntax::constructor::Head;
use crate::syntax::names::{Label, Names};
use crate::syntax::print_type::{Letters, print_type};
use crate::syntax::source::{Span, Spanned};
use crate::syntax::written::{
    Children, Entry, Kind, Presence, Shape, Variable, Written, WrittenId, WrittenTypes,
};
use crate::types::Polarity;
use crate::types::any::Any;
use crate::types::operands::operands;
use crate::types::scheme::{Atom, NodeId, Polar, Scheme, Slot};
use crate::types::store::{Field, Row, Store, Type, TypeTerm};

/// A type as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    pub text: String,
    pub shortened: bool,
}

/// How many nodes a type gets on a line of a trace or in a message. That is about one or two lines of text.
pub const BRIEF: usize = 60;

/// Prints the whole type. If its tree is far larger than its graph, only the top is printed, with a comment
/// that says so.
pub fn print(scheme: &Scheme, names: &Names) -> Printed {
    let room = (50_000 + 32 * scheme.size()).min(2 * TYPE_NODES);
    if scheme.unsimplified
        || least_size(scheme, Scheme::ROOT, &mut vec![None; scheme.nodes.len()]) <= 2 * room
    {
        let mut whole = Writer::new(None, room);
        let root = whole.scheme(scheme, Scheme::ROOT);
        if !whole.elided {
            return Printed { text: whole.text(root, names), shortened: false };
        }
    }
    let text = brief(scheme, None, names) + " (* shortened: too large to print *)";
    Printed { text, shortened: true }
}

/// Prints one of several types that share their variables, such as the type of a subterm. There may be very many of
/// those, so each gets room only in proportion to its graph, and for a few lines more.
pub fn print_among(scheme: &Scheme, root: NodeId, names: &Names, letters: &mut Letters) -> Printed {
    let mut writer = Writer::new(None, 400 + 4 * scheme.size());
    let root = writer.scheme(scheme, root);
    Printed { text: letters.print(&writer.types, root, names), shortened: writer.elided }
}

/// A lower bound on the size of a simplified scheme's tree, in which a cycle counts once. It takes linear
/// time, so a tree that is far too large is found out without being built.
fn least_size(scheme: &Scheme, node: NodeId, sizes: &mut [Option<usize>]) -> usize {
    if let Some(size) = sizes[node.index()] {
        return size;
    }
    sizes[node.index()] = Some(0);
    let mut size = 1usize;
    deep(|| scheme.children(node, |child| size = size.saturating_add(least_size(scheme, child, sizes))));
    *sizes[node.index()].insert(size)
}

/// The top of a scheme, with `…` for the rest. `store` is needed to print the outer parts of a nested `let`'s
/// scheme.
pub fn brief(scheme: &Scheme, store: Option<&Store>, names: &Names) -> String {
    briefly(store, names, |writer| writer.scheme(scheme, Scheme::ROOT))
}

/// The top of a type, field or row as it was made: no expansion is followed.
pub fn brief_any(any: Any, store: &Store, names: &Names) -> String {
    briefly(Some(store), names, |writer| match any {
        Any::Type(ty) => writer.store_type(store, ty),
        Any::Field(field) => writer.field(store, field),
        Any::Row(row @ Row::Fields(node)) => {
            let is_tag =
                store.fields[store.rows[node].fields].iter().any(|f| names.of_label(f.0).starts_with('`'));
            writer.row(store, if is_tag { Shape::Variant } else { Shape::Record }, row)
        }
        Any::Row(tail) => writer.tail(tail),
    })
}

/// A store type as it was made, with no expansion followed, in at most about `room` nodes.
pub fn store_type(ty: Type, room: usize, store: &Store, names: &Names) -> String {
    let mut writer = Writer::new(Some(store), room);
    let root = writer.store_type(store, ty);
    writer.text(root, names)
}

/// Fits a type into [`BRIEF`] nodes by cutting all its branches at one depth. Stopping when the room runs out
/// would show the left of the type in detail and nothing of the right.
fn briefly(store: Option<&Store>, names: &Names, write: impl Fn(&mut Writer<'_>) -> WrittenId) -> String {
    let attempt = |depth| {
        let mut writer = Writer { depth_left: depth, ..Writer::new(store, BRIEF) };
        let root = write(&mut writer);
        (writer.types.len() <= BRIEF || depth == 2).then(|| writer.text(root, names))
    };
    [24, 8, 4, 2].into_iter().find_map(attempt).unwrap_or_default()
}

/// Builds written types, and puts `…` once the room is used up.
pub struct Writer<'a> {
    store: Option<&'a Store>,
    pub types: WrittenTypes,
    room: usize,
    depth_left: usize,
    /// Whether any `…` has been written.
    pub elided: bool,
    /// The nodes between the root and the node that is being written. One that a cycle has led back to has an
    /// `as` variable.
    open: FxHashMap<u64, Option<Variable>>,
    recursions: u32,
    /// Set this if the type is known to have no cycle. It saves the work of keeping `open`.
    pub is_acyclic: bool,
    /// The nodes to be written as names such as `t1`, each with the number of its `where` equation.
    pub equations: FxHashMap<NodeId, u32>,
}

impl<'a> Writer<'a> {
    pub fn new(store: Option<&'a Store>, room: usize) -> Self {
        let (types, open) = (WrittenTypes::with_capacity(16), FxHashMap::default());
        Self {
            store,
            types,
            room,
            depth_left: usize::MAX,
            elided: false,
            open,
            recursions: 0,
            is_acyclic: false,
            equations: FxHashMap::default(),
        }
    }

    pub fn text(&self, root: WrittenId, names: &Names) -> String {
        print_type(&self.types, root, names)
    }

    pub fn push(&mut self, node: Written) -> WrittenId {
        self.types.push(Spanned { node, span: Span::default() })
    }

    fn is_full(&mut self) -> bool {
        let full = self.types.len() >= self.room;
        self.elided |= full;
        full
    }

    /// Calls `write` to write the node that `key` identifies, if there is room. If `write` meets the same key
    /// again, the type is recursive, and is written with `as`.
    pub fn enter(&mut self, key: u64, write: impl FnOnce(&mut Self) -> WrittenId) -> WrittenId {
        if let Some(recursion) = self.open.get_mut(&key) {
            self.recursions += 1;
            let variable = *recursion.get_or_insert(Variable::Quoted(u32::MAX - self.recursions));
            return self.push(Written::Var(variable));
        }
        // Nodes are pushed on the way back up, so a long chain must be stopped by counting the open nodes.
        if self.is_full() || self.depth_left == 0 || self.open.len() > self.room {
            self.elided = true;
            return self.push(Written::Elided);
        }
        if !self.is_acyclic {
            self.open.insert(key, None);
        }
        self.depth_left -= 1;
        let body = deep(|| write(self));
        self.depth_left += 1;
        let recursion = if self.is_acyclic { None } else { self.open.remove(&key).flatten() };
        recursion.map_or(body, |variable| self.push(Written::Rec(body, variable)))
    }

    /// Writes items while there is room, and tells whether some were left out.
    fn each<T, U>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T) -> U) -> (Vec<U>, bool) {
        let written: Vec<U> =
            items.iter().map_while(|item| (!self.is_full()).then(|| write(self, item))).collect();
        let cut = written.len() < items.len();
        (written, cut)
    }

    /// The join or meet of what `write` makes of each item.
    pub fn several<T>(
        &mut self,
        polarity: Polarity,
        items: &[T],
        write: impl FnMut(&mut Self, &T) -> WrittenId,
    ) -> WrittenId {
        let (mut parts, cut) = self.each(items, write);
        parts.extend(cut.then(|| self.push(Written::Elided)));
        self.combine(polarity, parts)
    }

    pub fn combine(&mut self, polarity: Polarity, parts: Vec<WrittenId>) -> WrittenId {
        match (&parts[..], polarity) {
            (&[only], _) => only,
            ([], Polarity::Positive) => self.push(Written::Bottom),
            ([], Polarity::Negative) => self.push(Written::Top),
            (_, Polarity::Positive) => self.push(Written::Join(parts)),
            (_, Polarity::Negative) => self.push(Written::Meet(parts)),
        }
    }

    /// Writes a constructor and its children. A constant such as `int` is written even if there is no room
    /// left.
    pub fn constructor<T: Copy>(
        &mut self,
        key: u64,
        head: Head,
        children: &[T],
        mut write: impl FnMut(&mut Self, T) -> WrittenId,
    ) -> WrittenId {
        let mut whole = |writer: &mut Self| {
            let mut written = Children::new();
            for (index, &child) in children.iter().enumerate() {
                if index > 1 && writer.is_full() {
                    written.push(writer.push(Written::Elided));
                    break;
                }
                written.push(write(writer, child));
            }
            writer.push(Written::Con(head, written))
        };
        if children.is_empty() { whole(self) } else { self.enter(key, whole) }
    }

    /// Writes a record or a variant. `tail` returns `None` for a closed tail, which is not printed.
    pub fn labelled<T>(
        &mut self,
        shape: Shape,
        entries: &[(Label, T)],
        mut field: impl FnMut(&mut Self, &T) -> WrittenId,
        tail: impl FnOnce(&mut Self) -> Option<WrittenId>,
    ) -> WrittenId {
        let entry = |writer: &mut Self, (label, item): &(Label, T)| Entry {
            label: *label,
            span: Span::default(),
            value: field(writer, item),
        };
        let (entries, cut) = self.each(entries, entry);
        let tail = if cut { Some(self.push(Written::Elided)) } else { tail(self) };
        self.push(Written::Row(shape, entries, tail))
    }

    pub fn scheme(&mut self, scheme: &Scheme, id: NodeId) -> WrittenId {
        match self.equations.get(&id) {
            Some(&number) => self.push(Written::Equation(number)),
            None => self.definition(scheme, id),
        }
    }

    /// Writes a node's structure, even if the node has an equation. This is for the right side of that
    /// equation.
    pub fn definition(&mut self, scheme: &Scheme, id: NodeId) -> WrittenId {
        let (polarity, key) = (scheme.nodes[id].polarity, id.index() as u64);
        match scheme.nodes[id].term {
            Polar::Var(index) => self.push(Written::Var(Variable::Quoted(index))),
            Polar::Outer(ty) => match self.store {
                Some(store) => self.store_type(store, ty),
                None => self.push(Written::Elided),
            },
            Polar::Top => self.push(Written::Top),
            Polar::Bottom => self.push(Written::Bottom),
            Polar::Con(head, children) => {
                self.constructor(key, head, &scheme.parts[children], |writer, child| {
                    writer.scheme(scheme, child)
                })
            }
            Polar::Several(_) => self.enter(key, |writer| {
                writer.several(polarity, &operands(scheme, id), |writer, &part| writer.scheme(scheme, part))
            }),
            Polar::Row(shape, entries, rest) => self.enter(key, |writer| {
                let field =
                    |writer: &mut Self, &slot: &Slot| writer.slot(scheme, slot, polarity, Variable::Field);
                writer.labelled(shape, &scheme.entries[entries], field, |writer| {
                    (!rest.is_abs()).then(|| writer.slot(scheme, rest, polarity, Variable::Quoted))
                })
            }),
        }
    }

    fn slot(
        &mut self,
        scheme: &Scheme,
        slot: Slot,
        polarity: Polarity,
        bound: fn(u32) -> Variable,
    ) -> WrittenId {
        let content = |writer: &mut Self| {
            let content = writer.scheme(scheme, slot.content?);
            Some(writer.holding(slot.presence, content))
        };
        if slot.atoms.is_empty() {
            return content(self).unwrap_or_else(|| self.push(Written::Abs));
        }
        let atoms = self.several(polarity, &scheme.atoms[slot.atoms], |writer, atom| {
            writer.push(Written::Var(match *atom {
                Atom::Quantified(index) => bound(index),
                Atom::OuterField(var) => Variable::Solver(Kind::Field, var.index() as u32),
                Atom::OuterRow(var) => Variable::Solver(Kind::Row, var.index() as u32),
            }))
        });
        let content = content(self);
        let parts =
            [atoms].into_iter().chain(content).flat_map(|part| match (&self.types[part].node, polarity) {
                (Written::Join(parts), Polarity::Positive) | (Written::Meet(parts), Polarity::Negative) => {
                    parts.clone()
                }
                _ => vec![part],
            });
        self.combine(polarity, parts.collect())
    }

    /// Writes a field with this content. A present field is printed as just its content, with no `Pre`.
    pub fn holding(&mut self, presence: Presence, content: WrittenId) -> WrittenId {
        if presence == Presence::Maybe { self.push(Written::Maybe(content)) } else { content }
    }

    fn store_type(&mut self, store: &Store, ty: Type) -> WrittenId {
        let key = 1 << 32 | ty.index() as u64;
        let several = |writer: &mut Self, polarity, parts: &[Type]| {
            writer.enter(key, |writer| writer.several(polarity, parts, |w, &part| w.store_type(store, part)))
        };
        match store[ty] {
            TypeTerm::Var(var) => self.push(Written::Var(Variable::Solver(Kind::Type, var.index() as u32))),
            TypeTerm::Top => self.push(Written::Top),
            TypeTerm::Bottom => self.push(Written::Bottom),
            TypeTerm::Con(head, children) => {
                self.constructor(key, head, &store.parts[children], |writer, child| {
                    writer.store_type(store, child)
                })
            }
            TypeTerm::Row(shape, row) => self.enter(key, |writer| writer.row(store, shape, row)),
            TypeTerm::Join(parts) => several(self, Polarity::Positive, &store.parts[parts]),
            TypeTerm::Meet(parts) => several(self, Polarity::Negative, &store.parts[parts]),
        }
    }

    fn row(&mut self, store: &Store, shape: Shape, row: Row) -> WrittenId {
        let (fields, rest) = store.parts_of(row);
        let tail = |writer: &mut Self| (!matches!(rest, Row::Closed(_))).then(|| writer.tail(rest));
        self.labelled(shape, &store.fields[fields], |writer, &field| writer.field(store, field), tail)
    }

    pub fn tail(&mut self, tail: Row) -> WrittenId {
        let written = match tail {
            Row::Exact => Written::Maybe(self.push(Written::Bottom)),
            Row::Closed(_) => Written::Abs,
            Row::Full(Shape::Record) => Written::Bottom,
            Row::Full(Shape::Variant) => Written::Top,
            Row::Var(var) => Written::Var(Variable::Solver(Kind::Row, var.index() as u32)),
            Row::Fields(_) => Written::Elided,
        };
        self.push(written)
    }

    fn field(&mut self, store: &Store, field: Field) -> WrittenId {
        match field {
            Field::Abs(_) => self.push(Written::Abs),
            Field::Pre(content) => self.store_type(store, content),
            Field::Maybe(content) => {
                let content = self.store_type(store, content);
                self.push(Written::Maybe(content))
            }
            Field::Var(var) => self.push(Written::Var(Variable::Solver(Kind::Field, var.index() as u32))),
        }
    }
}
