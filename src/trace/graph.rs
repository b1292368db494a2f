//! The bounds of a recording as a graph, for Graphviz and for the HTML page.
//!
//! A node is a variable, or a type that bounds one. After `int ≤ θ` and `{x: θ} ≤ β`, the graph is
//!
//! ```text
//! int ──> θ ···· {x: θ} ──> β
//! ```
//!
//! The arrows are the bounds. The dotted link ties a type to a variable inside it, so that a reader can follow
//! the `int` all the way into β.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::bounds::mentions;
use super::recording::{EventKind, Recording, Relation, Variable};

/// Its nodes and its edges are each in the order of their steps.
#[derive(Default, Serialize)]
pub struct Graph<'a> {
    pub nodes: Vec<Node<'a>>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
pub struct NodeId(pub usize);

#[derive(Serialize)]
pub struct Node<'a> {
    pub label: &'a str,
    pub variable: Option<&'a Variable>,
    /// The index of the step at which it appears.
    pub step: usize,
}

#[derive(Serialize)]
pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub kind: EdgeKind,
    pub step: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum EdgeKind {
    /// From a subtype to a supertype.
    Bound,
    /// From a row variable to what it is expanded to.
    Expansion,
    /// Between a type and a variable inside it. It runs into a lower bound and out of any other type, so that a
    /// layout which follows the edges puts the parts of a value before the value, and their uses after it.
    Inside,
    /// From the type that is given to the type that is needed, where inference fails.
    Clash,
}

/// The graph once the first `steps` steps are done.
pub fn graph(recording: &Recording, steps: usize) -> Graph<'_> {
    let mut builder = Builder::default();
    let mut variables = recording.variables.iter().peekable();
    for (index, step) in recording.steps.iter().enumerate().take(steps) {
        builder.step = index;
        while let Some(variable) = variables.next_if(|variable| variable.step <= index) {
            builder.add(&variable.name, None, Some(variable));
        }
        for change in &step.changes {
            let owner = builder.node(&change.variable, None, Relation::Upper);
            let bound = builder.node(&change.to, Some(owner), change.relation);
            match change.relation {
                Relation::Lower => builder.edge(bound, owner, EdgeKind::Bound),
                Relation::Upper => builder.edge(owner, bound, EdgeKind::Bound),
                Relation::Expansion => builder.edge(owner, bound, EdgeKind::Expansion),
            }
        }
        if step.event == EventKind::Clash
            && let Some((given, needed)) = step.text.split_once(" ≰ ")
        {
            // The two types met at the variable that most recently got a bound.
            let last = recording
                .stack(index)
                .into_iter()
                .rev()
                .find_map(|call| recording.steps[call].changes.first());
            let owner = last.map(|change| builder.node(&change.variable, None, Relation::Upper));
            let (from, to) =
                (builder.node(given, owner, Relation::Lower), builder.node(needed, owner, Relation::Upper));
            builder.edge(from, to, EdgeKind::Clash);
        }
    }
    builder.graph
}

/// Which variable a constant such as `int` is drawn beside, and on which side.
type Beside = Option<(NodeId, Relation)>;

#[derive(Default)]
struct Builder<'a> {
    graph: Graph<'a>,
    step: usize,
    nodes: FxHashMap<(&'a str, Beside), NodeId>,
    edges: FxHashSet<(NodeId, NodeId, EdgeKind)>,
}

impl<'a> Builder<'a> {
    /// The node for a text, which is added if it is new. A type with no variable gets a node for each variable
    /// that it bounds, or `int` and `abs` would tie everything together.
    fn node(&mut self, text: &'a str, owner: Option<NodeId>, relation: Relation) -> NodeId {
        let beside = owner.filter(|_| mentions(text).next().is_none()).map(|owner| (owner, relation));
        if let Some(&known) = self.nodes.get(&(text, beside)) {
            return known;
        }
        let inside: Vec<NodeId> =
            mentions(text).filter_map(|range| self.nodes.get(&(&text[range], None)).copied()).collect();
        let node = self.add(text, beside, None);
        for variable in inside {
            let (from, to) = if relation == Relation::Lower { (variable, node) } else { (node, variable) };
            self.edge(from, to, EdgeKind::Inside);
        }
        node
    }

    fn add(&mut self, label: &'a str, beside: Beside, variable: Option<&'a Variable>) -> NodeId {
        let id = NodeId(self.graph.nodes.len());
        self.graph.nodes.push(Node { label, variable, step: self.step });
        self.nodes.insert((label, beside), id);
        id
    }

    fn edge(&mut self, from: NodeId, to: NodeId, kind: EdgeKind) {
        if self.edges.insert((from, to, kind)) {
            self.graph.edges.push(Edge { from, to, kind, step: self.step });
        }
    }
}
