//! Types, as the library gives them: text, and a graph to walk.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::present::display::{Printed, print, print_among};
use crate::session::Engine;
use crate::simplify::write_out;
use crate::syntax::constructor::{Head, Variance};
use crate::syntax::labels::word;
use crate::syntax::names::Names;
use crate::syntax::print_type::Letters;
use crate::syntax::written::{Presence, Shape};
use crate::types::Polarity;
use crate::types::scheme::{self, Atom, Polar, Scheme};

/// A type. `Display` gives it in the notation that rowsub reads, with no declared name and no equation.
///
/// It is also a graph, to be walked from [`Self::root`]. That is whole even where the text is shortened: a large
/// type's equal parts are one node, and a recursive type is a cycle. A clone shares the graph.
///
/// Two types are equal if they have the same text, and their abstract types have the same variances. If the text is
/// shortened, they must have the same graph too. To ask whether two types mean the same, try [`Self::subsumes`] both ways.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Type {
    text: Arc<str>,
    shortened: bool,
    display: Arc<str>,
    nodes: Arc<[Node]>,
    /// Left out, so that the serialised form stays that of the first release, in formats without field names too.
    #[serde(skip)]
    instance: Option<String>,
}

/// The index of a node in its [`Type`]. It does not record which type that is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct NodeId(u32);

/// One part of a type.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Node {
    /// A type variable. Variables of all three kinds are numbered in one run.
    Variable(u32),
    /// The type of every value.
    Top,
    /// The type of no value.
    Bottom,
    /// `int`, `bool`, `string`, `float`, `char`, or a base type of the caller's.
    Base(String),
    /// The argument and the result.
    Function(NodeId, NodeId),
    /// The items.
    List(NodeId),
    /// Two or more parts.
    Tuple(Vec<NodeId>),
    /// `{…}`
    Record(Row),
    /// `[…]`. Its labels have no backquotes.
    Variant(Row),
    /// `∨`. It stands only in outputs, except in the type of a [`Part`](crate::Part).
    Join(Vec<NodeId>),
    /// `∧`. It stands only in inputs, except in the type of a [`Part`](crate::Part).
    Meet(Vec<NodeId>),
    /// `maybe τ`, which stands only as the content of a record's [`Slot`]. With [`Self::Bottom`] inside it is `none`.
    Maybe(NodeId),
    /// An abstract type with parameters, such as `int seq` after `type +'a seq`: its name, and its arguments with
    /// their variances. One with no parameters is a [`Self::Base`], unless it has taken a built-in type's name.
    Abstract(String, Vec<(Variance, NodeId)>),
}

/// The inside of a record or a variant.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// Sorted by label.
    pub entries: Vec<(String, Slot)>,
    /// What every other label has. Its variables are row variables.
    pub rest: Slot,
}

/// A field or a tail: in an output the join, and in an input the meet, of some variables and a content. The
/// field is present, unless that content is a [`Node::Maybe`]. With neither it is `abs`.
///
/// The type of a [`Part`](crate::Part) can have a meet in an output, and a join in an input. So there, a row that has a
/// slot with several operands is the only operand of a [`Node::Join`] or a [`Node::Meet`], which says how to read them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Slot {
    /// Field variables, or a tail's row variables.
    pub variables: Vec<u32>,
    /// A tail's can only be `⊥` or `none` in a record, and `⊤` in a variant.
    pub content: Option<NodeId>,
}

impl Type {
    pub(super) fn new(scheme: &Scheme, engine: &mut Engine) -> Self {
        let display = engine.display(scheme, true);
        let (instance, names) = (engine.short_form(scheme, &display), &engine.reader.names);
        let scheme = &*write_out(scheme, &engine.environment);
        let Printed { text, shortened } = print(scheme, names);
        Self {
            text: text.into(),
            shortened,
            display: display.into(),
            instance,
            nodes: nodes(scheme, names).into(),
        }
    }

    /// The type of a subterm, whose variables are named by `letters`.
    pub(super) fn of_part(scheme: &Scheme, engine: &mut Engine, letters: &mut Letters) -> Self {
        let (names, whole) = (&engine.reader.names, &*write_out(scheme, &engine.environment));
        let Printed { text, shortened } = print_among(whole, Scheme::ROOT, names, letters);
        let mut nodes = nodes(whole, names);
        for (index, own) in whole.nodes.iter().enumerate() {
            let has_connective = |slot: &Slot| slot.variables.len() + usize::from(slot.content.is_some()) > 1;
            if let Node::Record(row) | Node::Variant(row) = &nodes[index]
                && row.entries.iter().map(|entry| &entry.1).chain([&row.rest]).any(has_connective)
            {
                let wrap = if own.polarity == Polarity::Positive { Node::Join } else { Node::Meet };
                let wrapper = wrap(vec![NodeId(nodes.len() as u32)]);
                let row = std::mem::replace(&mut nodes[index], wrapper);
                nodes.push(row);
            }
        }
        let display = engine.part_text(scheme, letters).text.into();
        Self { text: text.into(), shortened, display, instance: None, nodes: nodes.into() }
    }

    /// Whether the type is too large to print, so that its text has `…` for some parts.
    pub fn is_shortened(&self) -> bool {
        self.shortened
    }

    /// The principal type as `:type` shows it: with declared names, and with equations if that is much shorter.
    pub fn display(&self) -> &str {
        &self.display
    }

    /// The short form that a listing shows in place of a long type, such as `int -> int tree -> int tree`.
    ///
    /// It is an instance of this type, so it may be less general: say so wherever you show it. It is not serialised.
    pub fn instance(&self) -> Option<&str> {
        self.instance.as_deref()
    }

    /// The whole type, which is an output.
    pub fn root(&self) -> NodeId {
        NodeId(0)
    }

    /// The node for an id that came from this type, or from a copy of it. An id is only an index, so one from another
    /// type gives an unrelated node, or `None` if this type has too few.
    pub fn node(&self, id: NodeId) -> Option<&Node> {
        self.nodes.get(id.0 as usize)
    }
}

fn nodes(scheme: &Scheme, names: &Names) -> Vec<Node> {
    let mut optional = Vec::new();
    let mut nodes: Vec<Node> =
        scheme.nodes.iter().map(|&own| node(own, scheme, names, &mut optional)).collect();
    nodes.append(&mut optional);
    nodes
}

/// A scheme has no node for `maybe`. Those are added to `optional`, and are numbered after the scheme's own.
fn node(node: scheme::PolarNode, scheme: &Scheme, names: &Names, optional: &mut Vec<Node>) -> Node {
    let id = |node: scheme::NodeId| NodeId(node.index() as u32);
    let ids = |parts: crate::base::arena::List<scheme::NodeId>| {
        scheme.parts[parts].iter().copied().map(id).collect::<Vec<_>>()
    };
    let mut slot = |slot: scheme::Slot| {
        let variables = scheme.atoms[slot.atoms]
            .iter()
            .filter_map(|atom| if let Atom::Quantified(index) = atom { Some(*index) } else { None });
        let mut content = slot.content.map(id);
        if let (Some(inner), Presence::Maybe) = (content, slot.presence) {
            content = Some(NodeId((scheme.nodes.len() + optional.len()) as u32));
            optional.push(Node::Maybe(inner));
        }
        Slot { variables: variables.collect(), content }
    };
    match node.term {
        Polar::Var(index) => Node::Variable(index),
        // Only the scheme of a nested `let` has outer parts.
        Polar::Top | Polar::Outer(_) => Node::Top,
        Polar::Bottom => Node::Bottom,
        Polar::Con(head, children) => match (head, &scheme.parts[children]) {
            (Head::Function, &[argument, result]) => Node::Function(id(argument), id(result)),
            (Head::List, &[item]) => Node::List(id(item)),
            (Head::Tuple(_), _) => Node::Tuple(ids(children)),
            (Head::Abstract { .. }, arguments) => {
                let arguments =
                    arguments.iter().enumerate().map(|(index, &own)| (head.variance(index), id(own)));
                Node::Abstract(head.name(names).into(), arguments.collect())
            }
            (Head::Base(_), _) if Head::PRIMITIVES.iter().any(|own| own.name(names) == head.name(names)) => {
                Node::Abstract(head.name(names).into(), Vec::new())
            }
            _ => Node::Base(head.name(names).into()),
        },
        Polar::Row(shape, entries, rest) => {
            let entries =
                scheme.entries[entries].iter().map(|entry| (word(entry.0, names).into(), slot(entry.1)));
            let row = Row { entries: entries.collect(), rest: slot(rest) };
            if shape == Shape::Record { Node::Record(row) } else { Node::Variant(row) }
        }
        Polar::Several(parts) if node.polarity == Polarity::Positive => Node::Join(ids(parts)),
        Polar::Several(parts) => Node::Meet(ids(parts)),
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        let is_whole = !self.shortened && !other.shortened;
        self.text == other.text
            && (self.nodes == other.nodes || (is_whole && signatures(self) == signatures(other)))
    }
}

impl Eq for Type {}

/// The abstract types in a type, each with which of its parameters are covariant. Its text does not show that.
fn signatures(ty: &Type) -> BTreeSet<(&str, Vec<bool>)> {
    let signatures = ty.nodes.iter().filter_map(|node| {
        let Node::Abstract(name, arguments) = node else { return None };
        Some((&**name, arguments.iter().map(|own| own.0 == Variance::Covariant).collect()))
    });
    signatures.collect()
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}
