//! Prints a type with `where` equations, so that each shared or recursive part is written once.
//!
//! The text is then linear in the size of the type's graph, while the plain text can be exponential.
//!
//! ```repl
//! > let square x = {a = x; b = x; c = x} in square (square (square (square 1)))
//! - : {a: t1, b: t1, c: t1}
//!   where t1 = {a: t2, b: t2, c: t2}
//!   and t2 = {a: t3, b: t3, c: t3}
//!   and t3 = {a: int, b: int, c: int}
//! ```

use rustc_hash::FxHashSet;

use super::display::{Writer, print};
use crate::base::limits::{TYPE_NODES, deep};
use crate::simplify::minimise::{Equality, minimise};
use crate::syntax::names::Names;
use crate::syntax::print_type::print_equations;
use crate::types::operands::operands;
use crate::types::scheme::{NodeId, Polar, Scheme};

/// A shared part gets a name only if it has this many nodes. A smaller one, such as `int list`, is about as
/// short as a name.
const WORTH_A_NAME: usize = 3;

pub fn text(scheme: &Scheme, names: &Names) -> String {
    let merged = minimise(scheme, Equality::Spelling);
    let mut choice =
        Choice { scheme: &merged, nodes: vec![Usage::default(); merged.nodes.len()], room: 8 * TYPE_NODES };
    let order = choice.count();
    if choice.room == 0 {
        return print(scheme, names).text;
    }
    choice.measure(Scheme::ROOT);
    let named: Vec<NodeId> = order.into_iter().filter(|node| choice.nodes[node.index()].is_named).collect();

    let declared = merged.nodes.iter().filter_map(|node| {
        if let Polar::Con(head, _) = node.term {
            head.given_name().map(|name| names.of_name(name))
        } else {
            None
        }
    });
    let taken: FxHashSet<u32> = declared.filter_map(|name| name.strip_prefix('t')?.parse().ok()).collect();
    let mut writer = Writer::new(None, usize::MAX);
    writer.equations = named.iter().copied().zip((1..).filter(|number| !taken.contains(number))).collect();
    let root = writer.scheme(&merged, Scheme::ROOT);
    let equations: Vec<_> =
        named.iter().map(|&node| (writer.equations[&node], writer.definition(&merged, node))).collect();
    print_equations(&writer.types, root, &equations, names)
}

/// Chooses which nodes get equations.
struct Choice<'a> {
    scheme: &'a Scheme,
    nodes: Vec<Usage>,
    /// The children that may still be visited. Only an unsimplified scheme, whose joins are nested, can use
    /// this up.
    room: usize,
}

/// What is known of one node of the scheme, to decide whether it gets a name.
#[derive(Clone, Default)]
struct Usage {
    uses: u32,
    children: Vec<NodeId>,
    /// Whether `measure` is inside this node. Meeting such a node again means that it is recursive, and needs
    /// a name.
    is_open: bool,
    is_named: bool,
    /// How many nodes it takes to write, once that is known.
    size: Option<usize>,
}

impl Choice<'_> {
    /// Counts the uses of each node, and gives the nodes in the order that a reader first meets them.
    fn count(&mut self) -> Vec<NodeId> {
        let (mut order, mut next) = (vec![Scheme::ROOT], 0);
        self.nodes[0].uses = 1;
        while let Some(&id) = order.get(next).filter(|_| self.room > 0) {
            let mut children = Vec::new();
            match self.scheme.nodes[id].term {
                Polar::Several(_) => children = operands(self.scheme, id),
                _ => self.scheme.children(id, |child| children.push(child)),
            }
            self.room = self.room.saturating_sub(children.len());
            for child in &children {
                self.nodes[child.index()].uses += 1;
                order.extend((self.nodes[child.index()].uses == 1).then_some(child));
            }
            (self.nodes[id.index()].children, next) = (children, next + 1);
        }
        order
    }

    /// Decides whether a node gets a name, and returns the size of one use of it, which is 1 if it has a
    /// name.
    fn measure(&mut self, id: NodeId) -> usize {
        let node = &mut self.nodes[id.index()];
        node.is_named |= node.is_open;
        if !node.is_open && node.size.is_none() {
            node.is_open = true;
            let children = std::mem::take(&mut node.children);
            let labels =
                if let Polar::Row(_, entries, _) = self.scheme.nodes[id].term { entries.len() } else { 0 };
            let size =
                1 + labels + deep(|| children.into_iter().map(|child| self.measure(child)).sum::<usize>());
            let node = &mut self.nodes[id.index()];
            (node.is_open, node.size) = (false, Some(size));
            node.is_named |= node.uses > 1 && size >= WORTH_A_NAME;
        }
        let node = &self.nodes[id.index()];
        node.size.filter(|_| !node.is_named).unwrap_or(1)
    }
}
