//! The top-level bindings, in the order that they were made.
//!
//! Nothing is ever removed, so any past statement can be typed or run again with just what it saw.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::scheme::Scheme;
use crate::base::arena::{Arena, Id};
use crate::syntax::names::Name;
use crate::syntax::source::Place;

pub type BindingId = Id<Binding>;

/// A point in the environment's past: the number of bindings made before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Moment(u32);

#[derive(Debug)]
pub struct Binding {
    pub name: Name,
    pub scheme: Arc<Scheme>,
    pub origin: Origin,
    /// The statement that made it.
    pub statement: Place,
    /// What that statement saw.
    pub moment: Moment,
    pub health: Health,
    shadows: Option<BindingId>,
    withdrawn: Option<Moment>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Builtin(Builtin),
    Let,
    /// A bare term, bound to `it`.
    Term,
    Assumed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Not,
    Succ,
    Add,
    Choose,
    Extend,
}

/// In a file, a failed definition stays bound to `⊥` so that its uses raise no errors of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Health {
    Sound,
    Failed,
    /// Its type rests on a failed definition.
    Tainted,
}

#[derive(Debug, Default)]
pub struct Environment {
    bindings: Arena<Binding>,
    latest: Vec<Option<BindingId>>,
    /// Bindings of one type share its scheme, so a long program's types stay in the processor's cache.
    schemes: FxHashSet<Arc<Scheme>>,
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
}

impl Environment {
    pub fn now(&self) -> Moment {
        Moment(self.bindings.len() as u32)
    }

    pub fn bind(&mut self, binding: Binding, health: Health) {
        let index = binding.name.index();
        if self.latest.len() <= index {
            self.latest.resize(index + 1, None);
        }
        let scheme = self.schemes.get(&binding.scheme).cloned().unwrap_or_else(|| {
            self.schemes.insert(Arc::clone(&binding.scheme));
            binding.scheme
        });
        let id = self.bindings.push(Binding { scheme, shadows: self.latest[index], health, ..binding });
        self.latest[index] = Some(id);
    }

    /// What `name` meant at `moment`.
    pub fn find(&self, name: Name, moment: Moment) -> Option<BindingId> {
        let latest = self.latest.get(name.index()).copied().flatten();
        std::iter::successors(latest, |&id| self[id].shadows).find(|&id| {
            id.index() < moment.0 as usize && self[id].withdrawn.is_none_or(|since| moment < since)
        })
    }

    /// Every binding from `moment` on, shadowed ones too.
    pub fn since(&self, moment: Moment) -> impl DoubleEndedIterator<Item = BindingId> + use<> {
        self.bindings.since(moment.0 as usize).ids()
    }

    /// The bindings in scope now, oldest first.
    pub fn visible(&self) -> impl DoubleEndedIterator<Item = &Binding> {
        let in_scope = |&id: &BindingId| {
            self[id].withdrawn.is_none() && self.find(self[id].name, self.now()) == Some(id)
        };
        self.bindings.ids().filter(in_scope).map(|id| &self[id])
    }

    /// Hides a binding from every later statement, which uncovers the one that it shadowed.
    pub fn withdraw(&mut self, id: BindingId) {
        let now = self.now();
        self.bindings[id].withdrawn.get_or_insert(now);
    }
}

impl std::ops::Index<BindingId> for Environment {
    type Output = Binding;
    fn index(&self, id: BindingId) -> &Binding {
        &self.bindings[id]
    }
}
