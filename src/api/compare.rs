//! Compares two of the library's types. A [`Type`] may come from any session, or from a file, so its graph is read
//! again, and checked as an annotation would be.

use rustc_hash::FxHashMap;

use super::diagnostic::Diagnostic;
use super::ty::{Node, NodeId, Row, Slot, Type};
use crate::base::limits::deep;
use crate::session::Engine;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{ErrorKind, Fallible, Problem};
use crate::syntax::names::Names;
use crate::syntax::reader::Layout;
use crate::syntax::scope::distinct_labels;
use crate::syntax::source::{Place, Span, Spanned};
use crate::syntax::written::{Entry, Shape, Variable, Written, WrittenId, WrittenTypes};
use crate::types::Polarity;
use crate::types::resolve::{Resolved, Setting};
use crate::types::scheme::Scheme;
use crate::types::stated::read;

impl Type {
    /// Whether this type is at least as general as `specific`, so that a term of this type also has that one.
    ///
    /// It works on the graphs, so the types may be of any size, and come from different sessions. Their variables
    /// are unrelated, even within one [`Typing`](crate::Typing). It is an error if either is not polar.
    pub fn subsumes(&self, specific: &Self) -> Result<bool, Diagnostic> {
        let mut engine = Engine::default();
        let verdict = engine.open("<type>", String::new(), Layout::File).and_then(|cursor| {
            let place = Span::default().of(cursor.source);
            let (general, specific) =
                (scheme(self, &mut engine, place)?, scheme(specific, &mut engine, place)?);
            engine.compare_schemes(&general, &specific, false, place)
        });
        verdict.map(|verdict| verdict.is_ok()).map_err(|problem| Diagnostic::new(&problem, &engine.reader))
    }
}

fn scheme(ty: &Type, engine: &mut Engine, place: Place) -> Fallible<Scheme> {
    let (types, made, names) = (WrittenTypes::default(), FxHashMap::default(), &mut engine.reader.names);
    let mut reader = Reader { ty, types, made, names, place };
    let (root, environment) = (reader.id(ty.root(), Polarity::Positive)?, &engine.environment);
    let resolved = Resolved::guarded(reader.types, root, place.source)?;
    let setting = Setting {
        environment,
        moment: environment.now(),
        names: &engine.reader.names,
        source: place.source,
        shares: true,
    };
    Ok(read(setting, &resolved, Polarity::Positive, false)?.scheme)
}

struct Reader<'a> {
    ty: &'a Type,
    types: WrittenTypes,
    made: FxHashMap<(NodeId, Polarity), WrittenId>,
    names: &'a mut Names,
    place: Place,
}

impl Reader<'_> {
    fn malformed(&self) -> Box<Problem> {
        Problem::new(ErrorKind::Syntax, self.place, "this is not the graph of a type")
    }

    fn id(&mut self, id: NodeId, polarity: Polarity) -> Fallible<WrittenId> {
        if let Some(&made) = self.made.get(&(id, polarity)) {
            return Ok(made);
        }
        let (node, written) = (self.ty.node(id).ok_or_else(|| self.malformed())?, self.push(Written::Top));
        self.made.insert((id, polarity), written);
        self.types[written].node = deep(|| self.node(node, polarity))?;
        Ok(written)
    }

    fn ids(&mut self, ids: &[NodeId], polarity: Polarity) -> Fallible<Vec<WrittenId>> {
        ids.iter().map(|&id| self.id(id, polarity)).collect()
    }

    fn constructor(&mut self, head: Head, children: &[NodeId], polarity: Polarity) -> Fallible<Written> {
        let children =
            children.iter().enumerate().map(|(index, &id)| self.id(id, polarity.of_child(head, index)));
        Ok(Written::Con(head, children.collect::<Fallible<_>>()?))
    }

    fn push(&mut self, node: Written) -> WrittenId {
        self.types.push(Spanned { node, span: self.place.span })
    }

    fn variable(&mut self, sigil: char, number: u32) -> Written {
        Written::Var(Variable::Named(self.names.name(&format!("{sigil}v{number}"))))
    }

    fn node(&mut self, node: &Node, polarity: Polarity) -> Fallible<Written> {
        Ok(match node {
            Node::Variable(number) => self.variable('\'', *number),
            Node::Top => Written::Top,
            Node::Bottom => Written::Bottom,
            Node::Base(name) => {
                let primitive = Head::PRIMITIVES.into_iter().find(|head| head.name(self.names) == name);
                Written::Con(
                    primitive.unwrap_or_else(|| Head::Base(self.names.name(name))),
                    Default::default(),
                )
            }
            Node::Abstract(name, arguments) => {
                let (variances, arguments): (Vec<_>, Vec<_>) = arguments.iter().copied().unzip();
                let head =
                    Head::abstract_type(self.names.name(name), &variances).ok_or_else(|| self.malformed())?;
                self.constructor(head, &arguments, polarity)?
            }
            Node::Function(argument, result) => {
                self.constructor(Head::Function, &[*argument, *result], polarity)?
            }
            Node::List(item) => self.constructor(Head::List, &[*item], polarity)?,
            Node::Tuple(parts) => self.constructor(Head::Tuple(parts.len() as u32), parts, polarity)?,
            Node::Record(row) => self.row(Shape::Record, row, polarity)?,
            Node::Variant(row) => self.row(Shape::Variant, row, polarity)?,
            Node::Join(operands) => Written::Join(self.ids(operands, polarity)?),
            Node::Meet(operands) => Written::Meet(self.ids(operands, polarity)?),
            Node::Maybe(content) => Written::Maybe(self.id(*content, polarity)?),
        })
    }

    fn row(&mut self, shape: Shape, row: &Row, polarity: Polarity) -> Fallible<Written> {
        let mut entries = Vec::new();
        for (label, slot) in &row.entries {
            let label = self.names.label(&[if shape == Shape::Variant { "`" } else { "" }, label].concat());
            entries.push(Entry { label, span: self.place.span, value: self.slot(slot, '?', polarity)? });
        }
        distinct_labels(&entries, self.place.source, self.names)?;
        Ok(Written::Row(shape, entries, Some(self.slot(&row.rest, '\'', polarity)?)))
    }

    fn slot(&mut self, slot: &Slot, sigil: char, polarity: Polarity) -> Fallible<WrittenId> {
        let mut operands = self.ids(slot.content.as_slice(), polarity)?;
        for &number in &slot.variables {
            let variable = self.variable(sigil, number);
            operands.push(self.push(variable));
        }
        Ok(match operands[..] {
            [] => self.push(Written::Abs),
            [only] => only,
            _ if polarity == Polarity::Positive => self.push(Written::Join(operands)),
            _ => self.push(Written::Meet(operands)),
        })
    }
}
