//! Lets a check treat terms, patterns, inferred types and declared types alike. Each is a [`Piece`], and a [`View`] of a
//! piece tells what it starts with: `int`, a pair, a record and so on.
//!
//! The term `(1, x)` is a pair because it is written so. Its part `x` has a type variable, whose shape is known from its
//! bounds: from what flows into it, or else from what it is used as. With no bounds it has no [`View`], and fits anything.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::Lint;
use crate::coverage::positions::{Accessor, Kind};
use crate::syntax::constructor::{Head, Payloads};
use crate::syntax::diagnostic::{Problem, quote};
use crate::syntax::labels::word;
use crate::syntax::names::{Label, Names};
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::source::Span;
use crate::syntax::term::{Term, TermId};
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::declared::Shared;
use crate::types::scheme::{NodeId, Polar, Scheme};
use crate::types::store::{Field, Store, Type, TypeTerm};

/// How many types and bounds one check may look at. Mistakes show within a few, and a large `let rec` has variables with
/// thousands of bounds, which every constructor in it would otherwise visit.
pub const ROOM: usize = 64;

#[derive(Clone)]
pub enum Piece<'a> {
    Term(TermId),
    Pattern(PatternId),
    Type(Type),
    /// A node in the body of a declaration.
    Declared(Rc<Applied<'a>>, NodeId),
}

/// A declared type with its arguments. With none given, its parameters stand for any type.
pub struct Applied<'a> {
    pub head: Head,
    pub body: &'a Scheme,
    pub arguments: SmallVec<[Piece<'a>; 2]>,
}

/// A piece that starts with a constructor, a record or a variant.
#[derive(Clone)]
pub struct View<'a> {
    pub kind: Kind,
    pub piece: Piece<'a>,
}

pub type Views<'a> = SmallVec<[View<'a>; 1]>;
pub type Parts<'a> = SmallVec<[(Accessor, Piece<'a>); 4]>;

pub struct Pieces<'a> {
    pub lint: Lint<'a>,
    types: &'a [Type],
    store: &'a Store,
    /// For each name of a pattern, the terms that use it. It is filled on first need.
    uses: Vec<SmallVec<[TermId; 2]>>,
    room: usize,
}

impl<'a> Piece<'a> {
    /// What a declared record or variant has at a label. Its parameters stand for any type.
    pub fn member(shared: &'a Shared, label: Label, names: &Names) -> Option<Self> {
        let content = shared.body.slot(Scheme::ROOT, label, names)?.content?;
        let applied = Applied { head: shared.head, body: &shared.body, arguments: SmallVec::new() };
        Some(Self::Declared(Rc::new(applied), content))
    }
}

impl<'a> View<'a> {
    /// The declared type that this is the whole of.
    pub fn applied(&self) -> Option<&Applied<'a>> {
        match &self.piece {
            Piece::Declared(applied, node) if *node == Scheme::ROOT => Some(applied),
            _ => None,
        }
    }
}

impl<'a> Pieces<'a> {
    pub fn new(lint: Lint<'a>, types: &'a [Type], store: &'a Store) -> Self {
        Self { lint, types, store, uses: Vec::new(), room: ROOM }
    }

    pub fn names(&self) -> &'a Names {
        &self.lint.reader.names
    }

    /// Starts a new check, which has its own share of work.
    pub fn begin(&mut self) {
        self.room = ROOM;
    }

    fn spend(&mut self) -> Option<()> {
        self.room = self.room.checked_sub(1)?;
        Some(())
    }

    /// Where a piece is written, if it is a term or a pattern.
    pub fn span(&self, piece: &Piece<'_>) -> Option<Span> {
        match *piece {
            Piece::Term(id) => Some(self.lint.tree.terms[id].span),
            Piece::Pattern(id) => Some(self.lint.tree.patterns[id].span),
            Piece::Type(_) | Piece::Declared(..) => None,
        }
    }

    /// Each view that a piece is known to have, or to be used as.
    pub fn views(&mut self, piece: &Piece<'a>) -> Views<'a> {
        let (tree, only) = (self.lint.tree, |kind| smallvec![View { kind, piece: piece.clone() }]);
        let tuple = |length: usize| match length {
            0 => Kind::Row(Shape::Record),
            _ => Kind::Head(Head::Tuple(length as u32)),
        };
        match piece {
            &Piece::Term(id) => match tree.term(id) {
                Term::Literal(literal) => only(Kind::Head(literal.head())),
                Term::Tuple(parts) => only(tuple(parts.len())),
                Term::List(_) => only(Kind::Head(Head::List)),
                Term::Tag(..) => only(Kind::Row(Shape::Variant)),
                Term::Record(..) => only(Kind::Row(Shape::Record)),
                &Term::Select(_, label) => {
                    let inferred = self.of_type(self.types[id.index()]);
                    if inferred.is_empty() { self.of_field(label).unwrap_or_default() } else { inferred }
                }
                _ => self.of_type(self.types[id.index()]),
            },
            &Piece::Pattern(id) => match tree.pattern(id) {
                Pattern::Any | Pattern::Annotate(..) | Pattern::Default(..) => Views::new(),
                Pattern::Name(_) => {
                    let used = self.uses_of(id).first().copied();
                    used.map(|term| self.of_type(self.types[term.index()])).unwrap_or_default()
                }
                Pattern::Or(_) | Pattern::As(..) if self.spend().is_none() => Views::new(),
                Pattern::Or(parts) => {
                    parts.iter().flat_map(|&part| self.views(&Piece::Pattern(part))).collect()
                }
                Pattern::As(inner, _) => self.views(&Piece::Pattern(*inner)),
                Pattern::Literal(literal) => only(Kind::Head(literal.head())),
                Pattern::Range(..) => only(Kind::Head(Head::Char)),
                Pattern::Tuple(parts) => only(tuple(parts.len())),
                Pattern::List(_) | Pattern::Cons(..) => only(Kind::Head(Head::List)),
                Pattern::Tag(..) => only(Kind::Row(Shape::Variant)),
                Pattern::Record(..) => only(Kind::Row(Shape::Record)),
            },
            Piece::Type(ty) => self.of_type(*ty),
            Piece::Declared(applied, node) => match applied.body.nodes[*node].term {
                Polar::Var(child) => {
                    applied.arguments.get(child as usize).map(|own| self.views(own)).unwrap_or_default()
                }
                Polar::Con(head @ Head::Declared { .. }, children) => {
                    let children = applied.body.parts[children].iter();
                    self.of_declared(
                        head,
                        children.map(|&child| Piece::Declared(Rc::clone(applied), child)).collect(),
                    )
                }
                Polar::Con(head, _) => only(Kind::Head(head)),
                Polar::Row(shape, ..) => only(Kind::Row(shape)),
                Polar::Top | Polar::Bottom | Polar::Several(_) | Polar::Outer(_) => Views::new(),
            },
        }
    }

    /// The terms that use a name of a pattern.
    pub fn uses_of(&mut self, name: PatternId) -> &[TermId] {
        let tree = self.lint.tree;
        if self.uses.is_empty() {
            self.uses = vec![SmallVec::new(); tree.patterns.len()];
            for id in tree.terms.ids() {
                if let Term::Name(_, Some(binder)) = tree.term(id) {
                    self.uses[binder.index()].push(id);
                }
            }
        }
        match tree.pattern(name) {
            Pattern::Name(binder) => &self.uses[binder.first.unwrap_or(name).index()],
            _ => &[],
        }
    }

    /// What a field is declared as, if just one declaration has it. That is all there is to go by in `r.letter = "a"`.
    fn of_field(&mut self, label: Label) -> Option<Views<'a>> {
        let mut rows = self.lint.environment.rows_with(label, self.lint.moment);
        let shared = rows.next()?.0.shared.filter(|_| rows.next().is_none() && !self.lint.is_known(label))?;
        Some(self.views(&Piece::member(shared, label, self.names())?))
    }

    fn of_declared(&mut self, head: Head, arguments: SmallVec<[Piece<'a>; 2]>) -> Views<'a> {
        let shared = self.spend().and_then(|()| self.lint.environment.shared(head));
        let applied =
            shared.map(|shared| Applied { head: head.with(Payloads::Any), body: &shared.body, arguments });
        applied.map(|own| self.views(&Piece::Declared(Rc::new(own), Scheme::ROOT))).unwrap_or_default()
    }

    /// Nothing if the bounds are too many to look at all of them.
    fn of_type(&mut self, ty: Type) -> Views<'a> {
        let found = self.constructors(ty, Polarity::Positive).and_then(|given| {
            if given.is_empty() { self.constructors(ty, Polarity::Negative) } else { Some(given) }
        });
        let (store, mut views) = (self.store, Views::new());
        for ty in found.unwrap_or_default() {
            match store[ty] {
                TypeTerm::Con(head @ Head::Declared { .. }, children) => views.extend(
                    self.of_declared(head, store.parts[children].iter().copied().map(Piece::Type).collect()),
                ),
                TypeTerm::Con(head, _) => views.push(View { kind: Kind::Head(head), piece: Piece::Type(ty) }),
                TypeTerm::Row(shape, _) => {
                    views.push(View { kind: Kind::Row(shape), piece: Piece::Type(ty) })
                }
                _ => {}
            }
        }
        views
    }

    /// The constructors, records and variants among a type's lower bounds, or among its upper bounds.
    fn constructors(&mut self, ty: Type, polarity: Polarity) -> Option<SmallVec<[Type; 4]>> {
        let (store, mut seen, mut next) = (self.store, SmallVec::<[Type; 4]>::from_slice(&[ty]), 0);
        while let Some(&ty) = seen.get(next) {
            let bounds = match (store[ty], polarity) {
                (TypeTerm::Var(var), _) => store[var].bounds(polarity),
                (TypeTerm::Join(parts), Polarity::Positive) | (TypeTerm::Meet(parts), Polarity::Negative) => {
                    &store.parts[parts]
                }
                _ => &[],
            };
            for bound in bounds {
                self.spend()?;
                seen.extend((!seen.contains(bound)).then_some(*bound));
            }
            next += 1;
        }
        seen.retain(|ty| matches!(store[*ty], TypeTerm::Con(..) | TypeTerm::Row(..)));
        Some(seen)
    }

    /// What stands directly inside a view. A tag with no payload gets the part `⊥`, which fits anything.
    pub fn parts(&mut self, view: &View<'a>) -> Parts<'a> {
        let (tree, store) = (self.lint.tree, self.store);
        let child = |index: usize| match view.kind {
            Kind::Head(Head::List) | Kind::Row(_) => Accessor::ITEM,
            Kind::Head(head) => Accessor::Child(head, index as u32),
        };
        let (mut parts, nothing) = (Parts::new(), Piece::Type(Type::BOTTOM));
        match &view.piece {
            // A value of an abstract type need not hold any value of its arguments.
            _ if matches!(view.kind, Kind::Head(Head::Abstract { .. })) => {}
            &Piece::Term(id) => match tree.term(id) {
                Term::Tuple(items) | Term::List(items) => parts
                    .extend(items.iter().enumerate().map(|(index, &item)| (child(index), Piece::Term(item)))),
                Term::Tag(tag, payload) => {
                    parts.push((Accessor::Member(tag.label), payload.map_or(nothing, Piece::Term)))
                }
                Term::Record(entries, _) => parts.extend(
                    entries.iter().map(|entry| (Accessor::Member(entry.label), Piece::Term(entry.value))),
                ),
                _ => {}
            },
            &Piece::Pattern(id) => match tree.pattern(id) {
                Pattern::Tag(tag, None) => parts.push((Accessor::Member(tag.label), nothing)),
                pattern => {
                    parts.extend(pattern.parts().into_iter().enumerate().filter_map(|(index, part)| {
                        Some((Accessor::into_part(pattern, index)?, Piece::Pattern(part)))
                    }))
                }
            },
            &Piece::Type(ty) => match store[ty] {
                TypeTerm::Con(_, children) => parts.extend(
                    store.parts[children]
                        .iter()
                        .enumerate()
                        .map(|(index, &own)| (child(index), Piece::Type(own))),
                ),
                TypeTerm::Row(_, row) => parts.extend(
                    store.fields[store.parts_of(row).0].iter().take(ROOM).filter_map(|&(label, field)| {
                        let Field::Pre(content) = field else { return None };
                        Some((Accessor::Member(label), Piece::Type(content)))
                    }),
                ),
                _ => {}
            },
            Piece::Declared(applied, node) => {
                let inner = |node| Piece::Declared(Rc::clone(applied), node);
                match applied.body.nodes[*node].term {
                    Polar::Con(_, children) => parts.extend(
                        applied.body.parts[children]
                            .iter()
                            .enumerate()
                            .map(|(index, &own)| (child(index), inner(own))),
                    ),
                    Polar::Row(_, entries, _) => {
                        parts.extend((applied.body.entries[entries].iter().take(ROOM)).filter_map(
                            |&(label, slot)| Some((Accessor::Member(label), inner(slot.content?))),
                        ))
                    }
                    _ => {}
                }
            }
        }
        parts
    }

    /// One of a view's parts. A declaration can have thousands, so its labels are searched and not listed.
    pub fn part(&mut self, view: &View<'a>, step: Accessor) -> Option<Piece<'a>> {
        match (&view.piece, step) {
            (_, Accessor::Rest) => Some(view.piece.clone()),
            (Piece::Declared(applied, node), Accessor::Member(label)) => {
                let content = applied.body.slot(*node, label, self.names())?.content?;
                Some(Piece::Declared(Rc::clone(applied), content))
            }
            (Piece::Declared(applied, node), Accessor::Child(_, index)) => {
                let Polar::Con(_, children) = applied.body.nodes[*node].term else { return None };
                Some(Piece::Declared(Rc::clone(applied), *applied.body.parts[children].get(index as usize)?))
            }
            _ => self.parts(view).into_iter().find(|part| part.0 == step).map(|part| part.1),
        }
    }

    /// Spends the work of going one level deeper, and tells whether there was room. A type can be recursive, so
    /// each check must stop at some depth.
    pub fn descend(&mut self) -> bool {
        self.spend().is_some()
    }

    /// If a view is a literal that could be written as one of another kind, as `0` could be `0.`, a problem offers that.
    pub fn offer_literal(&self, problem: Box<Problem>, view: &View<'_>, wanted: Kind) -> Box<Problem> {
        let tree = self.lint.tree;
        match (&view.piece, wanted) {
            _ if problem.help.is_some() => problem,
            (&Piece::Term(id), Kind::Head(head)) if let Term::Literal(literal) = tree.term(id) => {
                problem.advise(literal.respelt(head, tree.place(id)))
            }
            (&Piece::Pattern(id), Kind::Head(head)) if let Pattern::Literal(literal) = tree.pattern(id) => {
                problem.advise(literal.respelt(head, tree.pattern_place(id)))
            }
            _ => problem,
        }
    }

    /// What a message calls a view: `` `int` ``, "a pair", or the name of a declared type.
    pub fn noun(&mut self, view: &View<'a>) -> String {
        let (names, environment) = (self.names(), self.lint.environment);
        let first = self.parts(view).first().map(|part| part.0);
        match (view.applied().and_then(|own| environment.name_of(own.head)), view.kind, first) {
            (Some(name), ..) => quote(names.of_name(name)),
            (_, Kind::Head(head), _) => head.noun(names),
            (_, Kind::Row(Shape::Variant), Some(Accessor::Member(tag))) => {
                format!("the tag {}", quote(word(tag, names)))
            }
            (_, Kind::Row(Shape::Record), None) => "`()`".into(),
            (_, Kind::Row(shape), _) => format!("a {}", shape.noun()),
        }
    }
}
