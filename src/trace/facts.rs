//! The observer for derivations. It notes the type of each term and each name, and what each rule asked for.
//!
//! For `succ 1` it notes that `succ` has `int -> int`, that `1` has `int`, and that the application asked
//! `succ` for `int -> α`.

use rustc_hash::FxHashMap;

use crate::infer::observer::{Definition, Event, Observer, Reason, Role};
use crate::syntax::names::Names;
use crate::syntax::pattern::PatternId;
use crate::syntax::term::TermId;
use crate::types::Level;
use crate::types::any::Any;
use crate::types::scheme::Scheme;
use crate::types::store::{Store, Type};

/// One use of a polymorphic name.
pub struct SchemeUse {
    /// An index into `Facts::schemes`.
    pub scheme: usize,
    /// The copies of the scheme's variables.
    pub copies: Vec<Option<Any>>,
}

#[derive(Default)]
pub struct Facts {
    open: Vec<TermId>,
    pub terms: FxHashMap<TermId, (Type, Level)>,
    /// What a rule asked of each subterm.
    pub wanted: FxHashMap<TermId, Type>,
    pub assumed: FxHashMap<PatternId, Type>,
    /// The type of each name of a nested `let`, in the `let`'s body: a plain type, or an index into
    /// `schemes`.
    pub defined: FxHashMap<PatternId, Result<Type, usize>>,
    /// The type of each such name before it was generalised.
    pub generalised_from: FxHashMap<PatternId, Type>,
    /// The uses of polymorphic names.
    pub instances: FxHashMap<TermId, SchemeUse>,
    pub schemes: Vec<Scheme>,
    latest: FxHashMap<Definition, usize>,
    generalised: Option<Scheme>,
    /// The types that the derivation must show in full generality. Solving a variable must not make any of
    /// them less general.
    pub results: Vec<Type>,
}

impl Observer for Facts {
    fn observe(&mut self, event: Event<'_>, _: &Store, _: &Names) {
        let current = self.open.last().copied();
        match event {
            Event::Term(_, term, level) => {
                self.open.push(term);
                self.terms.insert(term, (Type::BOTTOM, level));
            }
            Event::Typed(ty) => self
                .open
                .pop()
                .and_then(|term| self.terms.get_mut(&term))
                .into_iter()
                .for_each(|known| known.0 = ty),
            Event::Assume(_, pattern, ty) => self.assumed.extend([(pattern, ty)]),
            Event::Constrain { rhs: Any::Type(wanted), reason: Reason::Rule(role, term), .. }
            | Event::Cached { rhs: Any::Type(wanted), reason: Reason::Rule(role, term), .. }
                if !matches!(role, Role::Residue | Role::InPattern) =>
            {
                self.wanted.extend([(term, wanted)])
            }
            Event::Generalised(scheme) => self.generalised = Some(scheme.clone()),
            Event::Define { binder, ty, mono, .. } => {
                self.results.extend(self.generalised.is_some().then_some(ty));
                self.generalised_from.insert(binder, ty);
                self.defined.insert(binder, mono.ok_or(self.schemes.len()));
                self.latest.insert(Definition::Local(binder), self.schemes.len());
                self.schemes.extend(self.generalised.take().filter(|_| mono.is_none()));
            }
            Event::Instantiate { definition, scheme, variables, .. } => {
                let index = *self.latest.entry(definition).or_insert_with(|| {
                    self.schemes.push(scheme.clone());
                    self.schemes.len() - 1
                });
                self.instances.extend(
                    current.map(|term| (term, SchemeUse { scheme: index, copies: variables.to_vec() })),
                );
            }
            Event::Annotate { inferred, .. } => self.results.push(inferred),
            _ => {}
        }
    }
}
