//! The positions of a match. A *position* is a path into the matched value that some pattern reaches.
//!
//! `function Some (x, [A]) -> … | Some (_, y :: _) -> …` has five: the whole value, the payload of `Some`,
//! each part of that pair, and the items of the list. All the items of a list share one position, since they
//! share one type. Here it has the tag `A` and the name `y`.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::arena::{Arena, Id};
use crate::base::limits::deep;
use crate::syntax::constructor::Head;
use crate::syntax::names::{Label, Names};
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::term::Tree;
use crate::syntax::written::{Shape, WrittenId};

pub type PositionId = Id<Position>;

#[derive(Default)]
pub struct Positions {
    pub all: Arena<Position>,
    /// How many positions have tags.
    pub variants: usize,
    /// How many patterns the arms have in all, counting nested ones.
    pub patterns: usize,
    pub has_alternatives: bool,
    /// The names that several alternatives of an or-pattern bind, each given by its first occurrence.
    pub repeated: FxHashSet<PatternId>,
    /// For the name of each `p as name`, the pattern `p`.
    pub aliased: FxHashMap<PatternId, PatternId>,
    children: FxHashMap<(PositionId, Accessor), PositionId>,
}

#[derive(Default)]
pub struct Position {
    /// The sorts of value that the patterns here describe. If there are two, such as a list and a tuple, no
    /// value fits.
    pub forms: SmallVec<[Form; 1]>,
    pub names: SmallVec<[PatternId; 1]>,
    pub annotations: Vec<(PatternId, WrittenId)>,
    /// The record patterns here that have a default or a `..rest`. Those parts always match, so they get no
    /// positions.
    pub untested: Vec<PatternId>,
    /// Whether it accepts tags that no arm names here.
    pub is_open: bool,
}

/// All the patterns of one sort at a position, such as all the list patterns.
pub struct Form {
    pub kind: Kind,
    /// The first pattern of this kind.
    pub pattern: PatternId,
    /// The positions inside, in the order that the arms first reach them.
    pub children: Vec<(Accessor, PositionId)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Head(Head),
    Row(Shape),
}

/// One step from a value to a part of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Accessor {
    Child(Head, u32),
    Member(Label),
    /// A list's tail, which has the list's own position.
    Rest,
}

impl Accessor {
    pub const ITEM: Self = Self::Child(Head::List, 0);

    /// The step from the value that a pattern matches to the value that its part number `index` matches.
    /// Returns `None` if those are the same value, as in `p as x`, or if the part is a record's `..rest`.
    pub fn into_part(pattern: &Pattern, index: usize) -> Option<Self> {
        Some(match pattern {
            Pattern::Tag(tag, _) => Self::Member(tag.label),
            Pattern::Record(entries, _) => Self::Member(entries.get(index)?.label),
            Pattern::Tuple(parts) => Self::Child(Head::Tuple(parts.len() as u32), index as u32),
            Pattern::Cons(..) if index == 1 => Self::Rest,
            Pattern::Cons(..) | Pattern::List(_) => Self::ITEM,
            _ => return None,
        })
    }
}

impl Position {
    pub fn tags(&self) -> impl Iterator<Item = (Label, PositionId)> {
        let variant = self.forms.iter().filter(|form| form.kind == Kind::Row(Shape::Variant));
        variant.flat_map(Form::members)
    }

    pub fn is_variant(&self) -> bool {
        self.tags().next().is_some()
    }
}

impl Form {
    pub fn members(&self) -> impl Iterator<Item = (Label, PositionId)> {
        self.children.iter().filter_map(|&(step, child)| {
            if let Accessor::Member(label) = step { Some((label, child)) } else { None }
        })
    }

    /// Whether it is a tuple or a record. Every such value has all its parts, so the form itself needs no
    /// test.
    pub fn is_product(&self) -> bool {
        matches!(self.kind, Kind::Head(Head::Tuple(_)) | Kind::Row(Shape::Record))
    }
}

impl Positions {
    pub const ROOT: PositionId = Id::new(0);

    pub fn of(patterns: impl Iterator<Item = PatternId>, tree: &Tree, names: &Names) -> Self {
        let mut positions = Self::default();
        positions.all.push(Position::default());
        patterns.for_each(|pattern| positions.add(pattern, Self::ROOT, tree, names));
        positions
    }

    pub fn child(&self, position: PositionId, step: Accessor) -> PositionId {
        self.children.get(&(position, step)).copied().unwrap_or(position)
    }

    fn add(&mut self, id: PatternId, position: PositionId, tree: &Tree, names: &Names) {
        let mut inside: SmallVec<[(Accessor, Option<PatternId>); 2]> = SmallVec::new();
        self.patterns += 1;
        let kind = match tree.pattern(id) {
            Pattern::Any | Pattern::Default(..) => return,
            Pattern::Name(binder) => {
                self.repeated.extend(binder.first);
                // `_` is an ordinary name, as `fun _ -> _` shows, but it is seldom used. Working out a name's
                // type can be costly, so an unused `_` is skipped. It is kept only if no pattern has tested
                // this position yet, since its type is then just the position's variable.
                let is_idle = !binder.is_used
                    && names.of_name(binder.name) == "_"
                    && !self.all[position].forms.is_empty();
                return self.all[position].names.extend((!is_idle).then_some(id));
            }
            pattern @ (Pattern::Or(_) | Pattern::As(..) | Pattern::Annotate(..)) => {
                match *pattern {
                    Pattern::Annotate(_, written) => self.all[position].annotations.push((id, written)),
                    Pattern::As(inner, name) => self.aliased.extend([(name, inner)]),
                    _ => self.has_alternatives = true,
                }
                return deep(|| {
                    pattern.parts().into_iter().for_each(|part| self.add(part, position, tree, names))
                });
            }
            Pattern::Literal(literal) => Kind::Head(literal.head()),
            Pattern::Range(..) => Kind::Head(Head::Char),
            Pattern::Tag(tag, payload) => {
                inside.push((Accessor::Member(tag.label), *payload));
                Kind::Row(Shape::Variant)
            }
            Pattern::Record(entries, rest) => {
                inside.extend(
                    tree.required(entries).map(|entry| (Accessor::Member(entry.label), Some(entry.value))),
                );
                if rest.is_some() || inside.len() < entries.len() {
                    self.all[position].untested.push(id);
                    let parts =
                        entries.iter().flat_map(|entry| tree.pattern(entry.value).parts()).chain(*rest);
                    self.repeated.extend(parts.filter_map(|part| {
                        if let Pattern::Name(binder) = tree.pattern(part) { binder.first } else { None }
                    }));
                }
                Kind::Row(Shape::Record)
            }
            Pattern::Tuple(parts) if parts.is_empty() => Kind::Row(Shape::Record),
            Pattern::Tuple(parts) => {
                let head = Head::Tuple(parts.len() as u32);
                inside.extend(
                    parts.iter().zip(0..).map(|(&part, index)| (Accessor::Child(head, index), Some(part))),
                );
                Kind::Head(head)
            }
            Pattern::List(items) => {
                inside.extend(
                    [None]
                        .into_iter()
                        .chain(items.iter().copied().map(Some))
                        .map(|item| (Accessor::ITEM, item)),
                );
                Kind::Head(Head::List)
            }
            Pattern::Cons(head, tail) => {
                inside.extend([(Accessor::ITEM, Some(*head)), (Accessor::Rest, Some(*tail))]);
                Kind::Head(Head::List)
            }
        };
        let own = &mut self.all[position];
        let form = own.forms.iter().position(|form| form.kind == kind).unwrap_or(own.forms.len());
        if form == own.forms.len() {
            own.forms.push(Form { kind, pattern: id, children: Vec::new() });
            own.is_open |= kind == Kind::Row(Shape::Variant);
            self.variants += usize::from(kind == Kind::Row(Shape::Variant));
        }
        for (step, part) in inside {
            if step != Accessor::Rest {
                self.children.entry((position, step)).or_insert_with(|| {
                    let child = self.all.push(Position::default());
                    self.all[position].forms[form].children.push((step, child));
                    child
                });
            }
            part.inspect(|&part| deep(|| self.add(part, self.child(position, step), tree, names)));
        }
    }
}
