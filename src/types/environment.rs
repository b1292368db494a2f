//! The environment holds the top-level bindings and type declarations, in the order that they were made.
//!
//! A new binding shadows an older one and does not remove it, and each binding records the [`Moment`] at
//! which its statement was read. So an old statement can be typed again with the names that it saw. Here
//! `:bounds` types `y` again, and finds the first `x`:
//!
//! ```repl
//! > let x = 1;; let y = [x];; let x = true
//! x : int
//! y : int list
//! x : bool
//! > :bounds y
//! α  type   level 0  lower: int
//! ```

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::declared::Shared;
use super::labels::{KnownWords, LabelIndex};
use super::scheme::Scheme;
use crate::base::arena::{Arena, Id};
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::Fallible;
use crate::syntax::globals::{Declarer, TopLevel};
use crate::syntax::names::{Label, Name};
use crate::syntax::reader::{Grammar, Reader};
use crate::syntax::source::Place;
use crate::syntax::term::Statement;
use crate::syntax::written::{Declaration, WrittenTypes};

pub type BindingId = Id<Binding>;

/// A point in the environment's past: the number of bindings made before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Moment(u32);

#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Name,
    pub scheme: Arc<Scheme>,
    pub origin: Origin,
    /// Where the text of its statement is.
    pub statement: Place,
    /// The state of the environment when that statement was read.
    pub moment: Moment,
    pub health: Health,
    /// The earlier binding of the same name.
    shadows: Option<BindingId>,
    /// When `:reload` or `:reset` hid it, if one did.
    withdrawn: Option<Moment>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Let,
    /// A bare term, bound to `it`.
    Term,
    Assumed,
    /// It names a type, not a value.
    Declared,
    /// A definition of the prelude. It is visible at every moment, unless the user has bound the same name.
    Prelude,
    /// A name of the prelude that has no definition in rowsub, because the evaluator implements it.
    Primitive,
}

/// In a file, a failed definition stays bound to `⊥` so that its uses raise no errors of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Health {
    Sound,
    Failed,
    /// Its type rests on a failed definition.
    Tainted,
}

/// The types that one `type … and …` statement declares. They can refer to one another, and to the types that
/// were declared before `moment`.
#[derive(Debug)]
pub struct Family {
    pub declarations: Arc<[Declaration]>,
    pub types: WrittenTypes,
    pub moment: Moment,
    /// The [shared form](super::declared) of each declaration. The list is empty if the family cannot be
    /// shared.
    pub(super) shared: Vec<Option<Shared>>,
    by_name: FxHashMap<Name, usize>,
}

impl Family {
    pub(super) fn new(declarations: Arc<[Declaration]>, types: WrittenTypes, moment: Moment) -> Self {
        let by_name = declarations.iter().enumerate().map(|(index, own)| (own.name, index)).collect();
        Self { declarations, types, moment, shared: Vec::new(), by_name }
    }

    pub fn find(&self, name: Name) -> Option<usize> {
        self.by_name.get(&name).copied()
    }

    pub fn shared(&self, index: usize) -> Option<&Shared> {
        self.shared.get(index)?.as_ref()
    }
}

/// A type that has been declared.
#[derive(Clone, Debug)]
pub struct DeclaredType {
    pub binding: BindingId,
    /// The `type … and …` that declares it, and which of those declarations it is.
    pub family: Arc<Family>,
    pub index: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Environment {
    bindings: Arena<Binding>,
    /// By name: the user's latest binding, and the prelude's.
    latest: Vec<[Option<BindingId>; 2]>,
    latest_types: FxHashMap<Name, BindingId>,
    /// Every declared type, oldest first.
    declared: Vec<DeclaredType>,
    pub(super) labels: LabelIndex,
    pub known_words: KnownWords,
    /// The moment whose declarations types are printed with, if that is not now.
    pub printed_at: Option<Moment>,
    withdrawals: Vec<BindingId>,
    /// Bindings that have equal types share one scheme. That keeps a long program's types in the processor's
    /// cache.
    schemes: FxHashSet<Arc<Scheme>>,
}

/// Enough to put an environment back as it was.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub moment: Moment,
    withdrawals: usize,
    known_words: usize,
}

impl Moment {
    /// Before any binding. The prelude is read at this moment.
    pub const START: Self = Self(0);
}

impl Binding {
    pub fn new(name: Name, scheme: Arc<Scheme>, origin: Origin, statement: Place, moment: Moment) -> Self {
        Self {
            name,
            scheme,
            origin,
            statement,
            moment,
            health: Health::Sound,
            shadows: None,
            withdrawn: None,
        }
    }

    /// Whether it comes from a well-typed term of the user's, so that its statement can be typed again.
    pub fn has_definition(&self) -> bool {
        matches!(self.origin, Origin::Let | Origin::Term) && self.health != Health::Failed
    }

    pub fn grammar(&self) -> Grammar {
        if matches!(self.origin, Origin::Assumed | Origin::Primitive) {
            Grammar::Assumption
        } else {
            Grammar::Program
        }
    }
}

impl Origin {
    pub fn is_prelude(self) -> bool {
        matches!(self, Self::Prelude | Self::Primitive)
    }
}

impl Environment {
    pub fn now(&self) -> Moment {
        Moment(self.bindings.len() as u32)
    }

    /// The moment whose declarations types are printed with.
    pub fn viewpoint(&self) -> Moment {
        self.printed_at.unwrap_or(self.now())
    }

    pub fn bind(&mut self, binding: Binding, health: Health) -> BindingId {
        let scheme = self.schemes.get(&binding.scheme).cloned().unwrap_or_else(|| {
            self.schemes.insert(Arc::clone(&binding.scheme));
            binding.scheme
        });
        let shadows = self.make_latest(binding.name, binding.origin, Some(Id::new(self.bindings.len())));
        self.bindings.push(Binding { scheme, shadows, health, ..binding })
    }

    pub fn declare(&mut self, family: &Arc<Family>, statement: Place, health: Health) {
        for (index, declaration) in family.declarations.iter().enumerate() {
            let binding = Binding::new(
                declaration.name,
                Scheme::bottom().into(),
                Origin::Declared,
                statement,
                family.moment,
            );
            let id = self.bind(binding, health);
            self.labels.add(self.declared.len(), family, index);
            self.declared.push(DeclaredType { binding: id, family: Arc::clone(family), index });
        }
    }

    /// Makes `id` the latest binding of `name`, and returns the binding that was the latest before.
    fn make_latest(&mut self, name: Name, origin: Origin, id: Option<BindingId>) -> Option<BindingId> {
        if origin == Origin::Declared {
            let before = self.latest_types.remove(&name);
            self.latest_types.extend(id.map(|id| (name, id)));
            return before;
        }
        if self.latest.len() <= name.index() {
            self.latest.resize(name.index() + 1, [None; 2]);
        }
        std::mem::replace(&mut self.latest[name.index()][usize::from(origin.is_prelude())], id)
    }

    /// What `name` meant at `moment`.
    #[inline]
    pub fn find(&self, name: Name, moment: Moment) -> Option<BindingId> {
        let &[own, prelude] = self.latest.get(name.index())?;
        self.seen_at(own, moment).or(prelude)
    }

    /// Whether the user had bound `name` at `moment`.
    pub fn binds(&self, name: Name, moment: Moment) -> bool {
        self.latest.get(name.index()).is_some_and(|latest| self.seen_at(latest[0], moment).is_some())
    }

    /// The declaration that `name` meant at `moment`.
    pub fn find_type(&self, name: Name, moment: Moment) -> Option<&DeclaredType> {
        let id = self.type_binding(name, moment)?;
        self.declared.get(self.declared.binary_search_by_key(&id, |own| own.binding).ok()?)
    }

    /// The health of the declaration that `name` meant at `moment`.
    pub fn type_health(&self, name: Name, moment: Moment) -> Health {
        self.type_binding(name, moment).map_or(Health::Sound, |id| self[id].health)
    }

    /// The binding of the type that `name` meant at `moment`, even if its declaration failed.
    pub fn type_binding(&self, name: Name, moment: Moment) -> Option<BindingId> {
        self.seen_at(self.latest_types.get(&name).copied(), moment)
    }

    #[inline]
    fn seen_at(&self, latest: Option<BindingId>, moment: Moment) -> Option<BindingId> {
        std::iter::successors(latest, |&id| self[id].shadows).find(|&id| self.is_alive(id, moment))
    }

    /// Whether a binding had been made, and not withdrawn, at `moment`.
    #[inline]
    pub(super) fn is_alive(&self, id: BindingId, moment: Moment) -> bool {
        id.index() < moment.0 as usize && self[id].withdrawn.is_none_or(|since| moment < since)
    }

    /// Every binding of the user's from `moment` on, shadowed ones too.
    pub fn since(&self, moment: Moment) -> impl DoubleEndedIterator<Item = BindingId> {
        self.bindings.since(moment.0 as usize).ids().filter(|&id| !self[id].origin.is_prelude())
    }

    /// The user's bindings that had been made, and not withdrawn, at `moment`.
    pub fn before(&self, moment: Moment) -> impl DoubleEndedIterator<Item = BindingId> {
        self.since(Moment::START).filter(move |&id| self.is_alive(id, moment))
    }

    /// The user's bindings that are in scope now, oldest first.
    pub fn visible(&self) -> impl DoubleEndedIterator<Item = &Binding> {
        let in_scope = |&id: &BindingId| {
            self[id].withdrawn.is_none() && self.find(self[id].name, self.now()) == Some(id)
        };
        self.since(Moment(0)).filter(in_scope).map(|id| &self[id])
    }

    /// The declarations that were in scope at `moment`, oldest first.
    pub fn declared(&self, moment: Moment) -> impl DoubleEndedIterator<Item = &DeclaredType> {
        self.declared
            .iter()
            .filter(move |own| self.type_binding(self[own.binding].name, moment) == Some(own.binding))
    }

    /// Every declaration so far, in scope or not.
    pub fn all_declared(&self) -> &[DeclaredType] {
        &self.declared
    }

    /// The declaration that a declared type's head stands for.
    fn declaration(&self, head: Head) -> Option<&DeclaredType> {
        let Head::Declared { number, .. } = head else { return None };
        self.declared.get(number as usize)
    }

    /// Whether the name of a declaration, given by its place among all of them, means that declaration at the
    /// [viewpoint](Self::viewpoint).
    pub fn is_in_scope(&self, number: usize) -> bool {
        let id = self.declared[number].binding;
        self.type_binding(self[id].name, self.viewpoint()) == Some(id)
    }

    pub fn shared(&self, head: Head) -> Option<&Shared> {
        self.declaration(head).and_then(|own| own.family.shared(own.index))
    }

    pub fn name_of(&self, head: Head) -> Option<Name> {
        self.declaration(head).map(|own| own.family.declarations[own.index].name)
    }

    /// Hides a binding from every later statement, which uncovers the one that it shadowed.
    pub fn withdraw(&mut self, id: BindingId) {
        if self[id].withdrawn.is_none() {
            self.bindings[id].withdrawn = Some(self.now());
            self.withdrawals.push(id);
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { moment: self.now(), withdrawals: self.withdrawals.len(), known_words: self.known_words.len() }
    }

    /// Undoes everything since `mark`, in time proportional to what is undone.
    pub fn roll_back(&mut self, mark: Mark) {
        self.known_words.truncate(mark.known_words);
        for id in self.withdrawals.split_off(mark.withdrawals.min(self.withdrawals.len())) {
            self.bindings[id].withdrawn = None;
        }
        while self.now() > mark.moment
            && let Some(binding) = self.bindings.pop()
        {
            self.make_latest(binding.name, binding.origin, binding.shadows);
            if let Some(DeclaredType { family, index, .. }) =
                self.declared.pop_if(|own| own.binding.index() == self.bindings.len())
            {
                self.labels.remove(&family, index);
            }
            if Arc::strong_count(&binding.scheme) <= 2 {
                self.schemes.remove(&binding.scheme);
            }
        }
    }

    /// Parses a statement again as it was read at `moment`.
    pub fn reread(
        &self,
        reader: &mut Reader,
        place: Place,
        grammar: Grammar,
        moment: Moment,
    ) -> Fallible<Statement> {
        reader.reread(place, grammar, &Past(self, moment))
    }
}

/// An environment as it was at some moment.
pub struct Past<'a>(pub &'a Environment, pub Moment);

impl TopLevel for Past<'_> {
    fn binds(&self, name: Name) -> bool {
        self.0.binds(name, self.1)
    }

    fn declarer(&self, tag: Label) -> Option<Declarer> {
        self.0.rows_with(tag, self.1).next().map(|(row, _)| row.declarer)
    }
}

impl std::ops::Index<BindingId> for Environment {
    type Output = Binding;
    fn index(&self, id: BindingId) -> &Binding {
        &self.bindings[id]
    }
}
