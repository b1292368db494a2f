//! Unification, as in ML: classes of types that have been made equal, each with the one form that they all have.
//!
//! Two things differ from the textbook. A clash does not stop the work: the class is marked, and the rest of the type is
//! still solved. And a declared type is an abbreviation, so it is unfolded when it meets a type of another form.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::arena::{Arena, Id, List};
use crate::base::limits::deep;
use crate::base::sorting::StableSort;
use crate::syntax::constructor::Head;
use crate::syntax::names::Label;
use crate::syntax::written::{Presence, Shape};
use crate::types::Polarity;
use crate::types::environment::Environment;
use crate::types::scheme::Content;
use crate::types::unfold::{Arguments, Graph, Unfolder};

/// The occurs check takes a type of more nested constructors than this to be infinite, as no one writes such a type. It stops
/// at a record or a variant, since `{next: 'a} as 'a` is how data is built.
const DEEPEST: usize = 64;

pub type ClassId = Id<Class>;

#[derive(Clone, Copy)]
pub enum Class {
    /// It has been merged into this other class.
    Link(ClassId),
    Unknown,
    /// `⊤` as an output, which is also what a declaration says that a constant constructor carries.
    Top,
    Con(Head, List<ClassId>),
    Row(Row),
    /// Its members have different forms.
    Clash,
}

/// What is known of a record or a variant.
#[derive(Clone, Copy)]
pub struct Row {
    pub shape: Shape,
    /// The labels that it must have, sorted by their numbers.
    pub fields: List<(Label, ClassId)>,
    /// The most labels that it may have. A record that is built has no more than it is given, and a variant that is
    /// matched with no catch-all has no more than the arms name.
    pub most: usize,
    pub tails: List<Tail>,
    /// Whether it is part of a declaration, so that it has just these labels.
    pub is_declared: bool,
}

/// A row variable, with the fields that it stands behind.
#[derive(Clone, Copy)]
pub struct Tail {
    pub variable: ClassId,
    pub behind: List<(Label, ClassId)>,
}

/// Whether two classes can be made equal, and if so, whether as a finite type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// They unify.
    Finite,
    /// They unify only as a recursive type, as `'a` and `'a list` do.
    Infinite,
    Clash,
}

pub struct Classes<'a> {
    pub(super) environment: &'a Environment,
    pub all: Arena<Class>,
    pub children: Arena<ClassId>,
    pub fields: Arena<(Label, ClassId)>,
    pub tails: Arena<Tail>,
    unfolder: Unfolder<ClassId>,
    /// The types such as `int` that attempts have made. A record of 200 `int option` fields then unfolds `option` once.
    constants: FxHashMap<Head, ClassId>,
    pending: Vec<(ClassId, ClassId)>,
    /// While an attempt is on: what each class that it has changed was before.
    trail: Option<Vec<(ClassId, Class)>>,
    /// The work that may still be done. Once it is spent, the classes mean nothing.
    pub room: usize,
}

impl<'a> Classes<'a> {
    pub fn new(environment: &'a Environment, room: usize) -> Self {
        let (all, children, fields, tails, unfolder, constants, pending) = Default::default();
        Self { environment, all, children, fields, tails, unfolder, constants, pending, trail: None, room }
    }

    /// The class that stands for all that have been merged with this one.
    pub fn find(&self, mut id: ClassId) -> ClassId {
        while let Class::Link(next) = self.all[id] {
            id = next;
        }
        id
    }

    pub fn get(&self, id: ClassId) -> Class {
        self.all[self.find(id)]
    }

    /// Makes two classes equal, as far as they can be.
    pub fn unify(&mut self, a: ClassId, b: ClassId) {
        self.pending.push((a, b));
        self.run();
    }

    /// Makes two classes equal if that causes no clash, and else changes nothing. Tells which.
    pub fn attempt(&mut self, a: ClassId, b: ClassId) -> bool {
        self.attempt_if(a, b, |_| true)
    }

    /// As [`Self::attempt`], with ML's occurs check: `'a` is not `'a list`. A type may still hold itself inside a row.
    pub fn attempt_as_ml(&mut self, a: ClassId, b: ClassId) -> bool {
        self.attempt_if(a, b, |classes| classes.is_finite(a, DEEPEST))
    }

    /// Whether two classes could be made equal. It changes nothing.
    pub fn fit(&mut self, a: ClassId, b: ClassId) -> Fit {
        let mut fit = Fit::Clash;
        self.attempt_if(a, b, |classes| {
            fit = if classes.is_finite(a, DEEPEST) { Fit::Finite } else { Fit::Infinite };
            false
        });
        fit
    }

    fn attempt_if(&mut self, a: ClassId, b: ClassId, is_fine: impl FnOnce(&mut Self) -> bool) -> bool {
        self.pending.push((a, b));
        self.trail = Some(Vec::new());
        let fits = self.run() && is_fine(self);
        let trail = self.trail.take().unwrap_or_default();
        if !fits {
            trail.into_iter().rev().for_each(|(id, before)| self.all[id] = before);
        }
        fits
    }

    fn is_finite(&mut self, id: ClassId, depth: usize) -> bool {
        let Class::Con(_, children) = self.get(id) else { return true };
        self.spend(1);
        depth > 0
            && self.room > 0
            && children.ids().all(|child| self.is_finite(self.children[child], depth - 1))
    }

    /// The classes that some types are made of.
    pub fn reachable(&mut self, mut pending: Vec<ClassId>) -> FxHashSet<ClassId> {
        let mut seen = FxHashSet::default();
        while let Some(id) = pending.pop().map(|own| self.find(own)) {
            match self.all[id] {
                _ if !seen.insert(id) => {}
                Class::Con(_, children) => pending.extend(&self.children[children]),
                Class::Row(row) => pending.extend(self.fields[row.fields].iter().map(|own| own.1)),
                _ => {}
            }
        }
        self.spend(seen.len());
        seen
    }

    /// An instance of a polymorphic type: the same type, with unknowns of its own. The `shared` classes are not copied.
    pub fn copy(&mut self, id: ClassId, shared: &[ClassId]) -> ClassId {
        let mut made = shared.iter().map(|&own| (self.find(own), self.find(own))).collect();
        self.copy_with(id, &mut made)
    }

    fn copy_with(&mut self, id: ClassId, made: &mut FxHashMap<ClassId, ClassId>) -> ClassId {
        let id = self.find(id);
        if let Some(&own) = made.get(&id) {
            return own;
        }
        let own = self.all.push(Class::Unknown);
        made.insert(id, own);
        self.spend(1);
        self.all[own] = deep(|| match self.all[id] {
            Class::Con(head, children) => {
                let children: Vec<_> =
                    children.ids().map(|at| self.copy_with(self.children[at], made)).collect();
                Class::Con(head, self.children.extend(children))
            }
            Class::Row(row) => {
                let mut fields = self.fields[row.fields].to_vec();
                fields.iter_mut().for_each(|field| field.1 = self.copy_with(field.1, made));
                Class::Row(Row { fields: self.fields.extend(fields), tails: List::EMPTY, ..row })
            }
            // Where a principal type has no ML type, any type is let through.
            Class::Clash => Class::Unknown,
            leaf => leaf,
        });
        own
    }

    /// Tells whether it got to the end. An attempt stops at its first clash.
    fn run(&mut self) -> bool {
        while let Some((a, b)) = self.pending.pop() {
            let (a, b) = (self.shorten(a), self.shorten(b));
            let merged = if a == b { Some(self.all[a]) } else { self.merge(self.all[a], self.all[b]) };
            self.spend(1);
            if self.room == 0 || (merged.is_none() && self.trail.is_some()) {
                self.pending.clear();
                return false;
            }
            self.set(b, Class::Link(a));
            self.set(a, merged.unwrap_or(Class::Clash));
        }
        true
    }

    /// As [`Self::find`], but it also links each class on the way straight to the answer.
    fn shorten(&mut self, mut id: ClassId) -> ClassId {
        let root = self.find(id);
        while let Class::Link(next) = self.all[id]
            && next != root
        {
            self.set(id, Class::Link(root));
            id = next;
        }
        root
    }

    fn set(&mut self, id: ClassId, class: Class) {
        let before = std::mem::replace(&mut self.all[id], class);
        if let Some(trail) = &mut self.trail {
            trail.push((id, before));
        }
    }

    pub fn spend(&mut self, work: usize) {
        self.room = self.room.saturating_sub(work);
    }

    /// The form that has all that is known of two others, or nothing if they clash. Their parts are left to be unified.
    fn merge(&mut self, a: Class, b: Class) -> Option<Class> {
        match (a, b) {
            (Class::Unknown, other) | (other, Class::Unknown) => Some(other),
            (Class::Con(head, left), Class::Con(other, right)) if head == other => {
                let pairs = self.children[left].iter().copied().zip(self.children[right].iter().copied());
                self.pending.extend(pairs);
                Some(a)
            }
            (named @ Class::Con(head @ Head::Declared { .. }, arguments), other)
            | (other, named @ Class::Con(head @ Head::Declared { .. }, arguments)) => {
                let body = self.unfold(head, arguments);
                self.merge(body, other).map(|_| named)
            }
            (Class::Top, Class::Top) => Some(a),
            // The term `Leaf` carries `{}`.
            (Class::Top, Class::Row(row)) | (Class::Row(row), Class::Top) => {
                row.fields.is_empty().then_some(Class::Top)
            }
            (Class::Row(a), Class::Row(b)) if a.shape == b.shape => self.merge_rows(a, b).map(Class::Row),
            _ => None,
        }
    }

    fn unfold(&mut self, head: Head, arguments: List<ClassId>) -> Class {
        let (named, size) = (self.all.push(Class::Con(head, arguments)), self.all.len());
        let (mut unfolder, environment) = (std::mem::take(&mut self.unfolder), self.environment);
        let body = unfolder.unfold(self, named, Polarity::Positive, environment);
        self.unfolder = unfolder;
        self.spend(self.all.len() - size);
        if body == named { Class::Clash } else { self.get(body) }
    }

    fn merge_rows(&mut self, a: Row, b: Row) -> Option<Row> {
        let (a, b) = if b.is_declared { (b, a) } else { (a, b) };
        self.spend(b.fields.len() + b.tails.len());
        let mut added = Vec::new();
        for index in b.fields.ids() {
            let (label, content) = self.fields[index];
            match self.field(a.fields, label) {
                Some(own) => self.pending.push((own, content)),
                None => added.push((label, content)),
            }
        }
        if a.is_declared {
            b.tails.ids().for_each(|tail| self.fill(self.tails[tail], a));
            return (added.is_empty() && a.fields.len() <= b.most).then_some(a);
        }
        self.spend(a.fields.len() + a.tails.len());
        added.extend_from_slice(&self.fields[a.fields]);
        let most = Some(a.most.min(b.most)).filter(|&most| added.len() <= most)?;
        let tails = [&self.tails[a.tails], &self.tails[b.tails]].concat();
        Some(Row { fields: self.sorted(added), most, tails: self.tails.extend(tails), ..a })
    }

    /// A row variable in a row that has become exact stands for the other fields of that row.
    fn fill(&mut self, tail: Tail, exact: Row) {
        self.spend(exact.fields.len());
        let others = self.fields[exact.fields].iter().filter(|own| self.field(tail.behind, own.0).is_none());
        let others = self.exact_row(exact.shape, others.copied().collect());
        self.pending.push((tail.variable, others));
    }

    fn field(&self, fields: List<(Label, ClassId)>, label: Label) -> Option<ClassId> {
        let fields = &self.fields[fields];
        fields.binary_search_by_key(&label, |own| own.0).ok().map(|index| fields[index].1)
    }

    pub fn sorted(&mut self, mut fields: Vec<(Label, ClassId)>) -> List<(Label, ClassId)> {
        fields.stable_sort_by_key(|own| own.0);
        self.fields.extend(fields)
    }

    fn exact_row(&mut self, shape: Shape, fields: Vec<(Label, ClassId)>) -> ClassId {
        let fields = self.sorted(fields);
        self.all.push(Class::Row(Row {
            shape,
            fields,
            most: fields.len(),
            tails: List::EMPTY,
            is_declared: true,
        }))
    }
}

/// This is how the body of a declaration is copied in.
impl Graph for Classes<'_> {
    type Id = ClassId;

    fn declared(&self, id: ClassId) -> Option<(Head, Arguments<ClassId>)> {
        let Class::Con(head @ Head::Declared { .. }, children) = self.all[id] else { return None };
        Some((head, SmallVec::from_slice(&self.children[children])))
    }

    fn constructor(&mut self, _: Polarity, head: Head, children: &[ClassId]) -> ClassId {
        let children = self.children.extend(children.iter().copied());
        let mut make = || self.all.push(Class::Con(head, children));
        // Only an attempt may share a class, as it never marks one as a clash.
        if children.is_empty() && self.trail.is_some() {
            *self.constants.entry(head).or_insert_with(make)
        } else {
            make()
        }
    }

    fn row(
        &mut self,
        _: Polarity,
        shape: Shape,
        fields: &[(Label, Content<ClassId>)],
        tail: Content<ClassId>,
    ) -> ClassId {
        let present = fields.iter().filter_map(|&(label, content)| Some((label, content?.1)));
        // ML has no optional fields, and its records are exact anyway.
        if matches!(tail, Some((Presence::Sure, _))) {
            self.all.push(Class::Clash)
        } else {
            self.exact_row(shape, present.collect())
        }
    }

    fn extreme(&mut self, _: Polarity, is_top: bool) -> ClassId {
        self.all.push(if is_top { Class::Top } else { Class::Clash })
    }
}
