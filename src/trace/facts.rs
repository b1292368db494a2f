//! The observer behind derivations: what the typer found for each term and binder.

use rustc_hash::FxHashMap;

use crate::infer::observer::{Definition, Event, Observer, Reason, Role};
use crate::syntax::names::Names;
use crate::syntax::pattern::PatternId;
use crate::syntax::term::TermId;
use crate::types::Level;
use crate::types::any::Any;
use crate::types::scheme::Scheme;
use crate::types::store::{Store, Type};

#[derive(Default)]
pub struct Facts {
    open: Vec<TermId>,
    pub terms: FxHashMap<TermId, (Type, Level)>,
    /// What a rule asked of each subterm.
    pub wanted: FxHashMap<TermId, Type>,
    pub assumed: FxHashMap<PatternId, Type>,
    /// What each nested `let` name has in the body: a type, or an index into `schemes`.
    pub defined: FxHashMap<PatternId, Result<Type, usize>>,
    /// What each had before it was generalised.
    pub generalised_from: FxHashMap<PatternId, Type>,
    pub instances: FxHashMap<TermId, (usize, Vec<Option<Any>>)>,
    pub schemes: Vec<Scheme>,
    latest: FxHashMap<Definition, usize>,
    generalised: Option<Scheme>,
    /// The types that must stay principal.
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
                if !matches!(role, Role::Annotated | Role::Bound) =>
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
                self.instances.extend(current.map(|term| (term, (index, variables.to_vec()))));
            }
            Event::Annotate { inferred, .. } => self.results.push(inferred),
            _ => {}
        }
    }
}
