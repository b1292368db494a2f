//! The typing rules for names: `let`, `let rec`, and the use of a name.
//!
//! A local `let` types its right side one [`Level`] deeper than itself. The variables of that deeper level
//! belong to the definition alone, so they are generalised, and each use of the name gets fresh copies. A
//! top-level `let` generalises all its variables. A function's parameter is not generalised. Nor is a
//! `let rec` name inside its own definition, unless it is annotated.
//!
//! | Example | Type |
//! | --- | --- |
//! | `let id x = x in (id 1, id true)` | `int * bool` |
//! | `(fun id -> (id 1, id true)) (fun x -> x)` | `(bool ∨ int) * (bool ∨ int)` |

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::instantiate::Instance;
use super::observer::{Definition, Event, Observer, Role};
use super::promises::Promises;
use super::typer::Typer;
use super::{Solved, Solver, Stop};
use crate::base::shortcuts::Shortcut;
use crate::simplify::try_write_out;
use crate::syntax::names::Name;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::source::Place;
use crate::syntax::term::{Form, Group, Statement, Term, TermId, Tree};
use crate::types::Level;
use crate::types::environment::{BindingId, Environment, Health, Moment};
use crate::types::resolve::Setting;
use crate::types::scheme::Scheme;
use crate::types::stated::stated;
use crate::types::store::Type;
use crate::types::variable::Sort;

/// The top-level names that a statement sees.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub environment: &'a Environment,
    pub moment: Moment,
    pub inlined: Option<&'a Inlined>,
}

/// Definitions that are to be typed again at each use, in place of instantiating their schemes. The verdict
/// is the same, but an error report can then follow a value into the definition.
#[derive(Debug, Default)]
pub struct Inlined {
    pub globals: FxHashMap<BindingId, Statement>,
    /// Nested `let`s, by the place of the name that they define.
    pub locals: FxHashSet<Place>,
}

/// What a statement defines.
pub type Defined = SmallVec<[NamedType; 1]>;

/// A name that a statement defines, with its type before generalising.
#[derive(Clone, Copy, Debug)]
pub struct NamedType {
    /// `None` for a bare term.
    pub name: Option<Name>,
    pub ty: Type,
}

/// A name that a `let` binds, with its type before generalising.
struct LetBound {
    binder: PatternId,
    name: Name,
    ty: Type,
}

/// What the typer knows of a local name.
#[derive(Clone)]
pub enum Local<'a> {
    Mono(Type),
    Poly(Rc<Scheme>),
    /// A definition to type again at each use (see [`Inlined`]), and how many of `Typer::flexible_variables`
    /// were in scope there.
    Inline(&'a Group, usize),
}

impl<'a, 's, O: Observer> Typer<'a, 's, O> {
    pub fn new(solver: &'a mut Solver<'s, O>, tree: &'a Tree, context: Context<'a>) -> Self {
        let locals = smallvec![Local::Mono(Type::BOTTOM); tree.patterns.len()];
        Self {
            solver,
            tree,
            context,
            level: Level::default(),
            locals,
            tainted: false,
            warnings: Vec::new(),
            types: smallvec![Type::BOTTOM; tree.terms.len()],
            flexible_variables: Vec::new(),
            form: None,
            promises: None,
        }
    }

    pub(super) fn setting(&self) -> Setting<'a>
    where
        's: 'a,
    {
        let Context { environment, moment, .. } = self.context;
        let shares = self.solver.shortcuts.has(Shortcut::Declared);
        Setting { environment, moment, names: self.solver.names, source: self.tree.source, shares }
    }

    /// What the statement's annotations promise. Few statements need this, so it is worked out on first use.
    pub(super) fn promises(&mut self) -> Option<&mut Promises<'a>> {
        let (form, setting) = (self.form?, self.setting());
        Some(self.promises.get_or_insert_with(|| {
            Box::new(Promises::of(form, self.tree, Setting { shares: true, ..setting }))
        }))
    }

    pub fn statement(&mut self, form: &'a Form) -> Solved<Defined> {
        self.form = Some(form);
        self.solver.begin_statement(self.tree.terms.len());
        let defined = self.form(form);
        // When bounds are added in rounds, a clash may still be among the waiting constraints. It arose
        // before any other error that stopped the typer, so it must be found and reported first.
        if !matches!(defined, Err(Stop::Clash | Stop::Limit(_))) {
            self.solver.settle(None)?;
        }
        defined
    }

    fn form(&mut self, form: &'a Form) -> Solved<Defined> {
        Ok(match form {
            Form::Term(term) => smallvec![NamedType { name: None, ty: self.term(*term)? }],
            Form::Let(group) => {
                let bound = self.define(group, self.level)?.into_iter();
                bound.map(|LetBound { name, ty, .. }| NamedType { name: Some(name), ty }).collect()
            }
            Form::Assume(name, written) => {
                let scheme = stated(self.setting(), &self.tree.types, *written)?;
                smallvec![NamedType {
                    name: Some(*name),
                    ty: self.solver.instantiate(&scheme, self.level)?.ty
                }]
            }
            Form::Declare(_) => Defined::new(),
        })
    }

    /// Gives a name a monomorphic type.
    pub(super) fn assume(&mut self, binder: PatternId, ty: Type) {
        self.locals[binder.index()] = Local::Mono(ty);
        self.solver.report(Event::Assume(self.tree, binder, ty));
    }

    /// Types the definitions of a nested `let`, and generalises them.
    pub(super) fn bind_group(&mut self, group: &'a Group) -> Solved {
        let (outer, in_scope) = (self.level, self.flexible_variables.len());
        self.level = outer.deeper();
        let defined = self.define(group, outer)?;
        self.level = outer;
        for LetBound { binder, name, ty } in defined {
            let place = self.tree.patterns[binder].span.of(self.tree.source);
            self.locals[binder.index()] =
                if self.context.inlined.is_some_and(|open| open.locals.contains(&place)) {
                    Local::Inline(group, in_scope)
                } else if ty.level(self.solver.store) <= outer {
                    Local::Mono(ty)
                } else {
                    Local::Poly(Rc::new(self.solver.generalise(Some(name), ty, Some(outer))?))
                };
            let mono = if let Local::Mono(mono) = self.locals[binder.index()] { Some(mono) } else { None };
            self.solver.report(Event::Define { tree: self.tree, binder, ty, mono });
        }
        Ok(())
    }

    /// Types a group's right sides at the current level, and returns each defined name with its type, not yet
    /// generalised. `outer` is the level of the `let` itself.
    fn define(&mut self, group: &'a Group, outer: Level) -> Solved<SmallVec<[LetBound; 1]>> {
        let tree = self.tree;
        if group.recursive {
            self.solver.begin_recursion();
        }
        for &(binder, term) in group.definitions.iter().filter(|_| group.recursive) {
            match tree.term(term) {
                Term::Annotate(_, written, _) if let Some(scheme) = self.closed(*written)? => {
                    self.locals[binder.index()] = Local::Poly(Rc::new(scheme));
                }
                _ => {
                    self.pattern(binder, term, outer)?;
                }
            }
        }
        let mut defined = SmallVec::new();
        for &(pattern, term) in &group.definitions {
            let ty = self.term(term)?;
            match (tree.pattern(pattern), &self.locals[pattern.index()]) {
                (Pattern::Name(binder), &Local::Mono(assumed)) if group.recursive => {
                    self.require(ty, assumed, Role::Defined, term)?;
                    defined.push(LetBound { binder: pattern, name: binder.name, ty: assumed });
                }
                (Pattern::Name(binder), _) => {
                    defined.push(LetBound { binder: pattern, name: binder.name, ty })
                }
                _ => {
                    let wanted = self.pattern(pattern, term, outer)?;
                    self.require(ty, wanted, Role::Defined, term)?;
                    defined.extend(tree.binders(pattern).filter_map(|(binder, name)| {
                        match self.locals[binder.index()] {
                            Local::Mono(ty) => Some(LetBound { binder, name, ty }),
                            _ => None,
                        }
                    }));
                }
            }
        }
        Ok(defined)
    }

    pub(super) fn name(&mut self, term: TermId, name: Name, binder: Option<PatternId>) -> Solved<Type> {
        let Some(binder) = binder else { return self.global(term, name) };
        match &self.locals[binder.index()] {
            Local::Mono(ty) => Ok(*ty),
            Local::Poly(scheme) => self.instance(Definition::Local(binder), &Rc::clone(scheme)),
            &Local::Inline(group, in_scope) => {
                let inner = self.flexible_variables.split_off(in_scope);
                let before: Vec<_> =
                    self.tree.defined(group).map(|(id, _)| (id, self.locals[id.index()].clone())).collect();
                let defined = self.define(group, self.level)?;
                self.flexible_variables.truncate(in_scope);
                self.flexible_variables.extend(inner);
                before.into_iter().for_each(|(id, local)| self.locals[id.index()] = local);
                Ok(defined.iter().find(|bound| bound.binder == binder).map_or(Type::BOTTOM, |bound| bound.ty))
            }
        }
    }

    fn global(&mut self, term: TermId, name: Name) -> Solved<Type> {
        let Context { environment, moment, inlined } = self.context;
        let id = environment.find(name, moment).ok_or_else(|| Stop::Unbound(name, self.tree.place(term)))?;
        let binding = &environment[id];
        self.tainted |= binding.health != Health::Sound;
        let Some(statement) = inlined.and_then(|open| open.globals.get(&id)) else {
            let shares = self.solver.shortcuts.has(Shortcut::Declared);
            let scheme = if shares {
                Cow::Borrowed(&*binding.scheme)
            } else {
                try_write_out(&binding.scheme, environment)?
            };
            return self.instance(Definition::Global(id), &scheme);
        };
        let level = self.level;
        let mut inner =
            Typer::new(self.solver, &statement.tree, Context { moment: binding.moment, ..self.context });
        inner.level = level;
        let defined = inner.statement(&statement.form)?;
        Ok(defined
            .iter()
            .rfind(|entry| entry.name.is_none_or(|own| own == name))
            .map_or(Type::BOTTOM, |entry| entry.ty))
    }

    /// Instantiates a name's scheme. A large top-level type with no variables is copied only once for the
    /// statement.
    fn instance(&mut self, definition: Definition, scheme: &Scheme) -> Solved<Type> {
        let constant = if let Definition::Global(id) = definition {
            Some(id).filter(|_| self.solver.shortcuts.take(Shortcut::ConstantGlobal, scheme.size()))
        } else {
            None
        };
        let Instance { ty, variables } = match constant.and_then(|id| self.solver.memos.constants.get(&id)) {
            Some(&ty) => Instance { ty, variables: SmallVec::new() },
            None => self.solver.instantiate(scheme, self.level)?,
        };
        if let Some(id) = constant.filter(|_| scheme.quantified == 0 && !scheme.recursive) {
            self.solver.memos.constants.insert(id, ty);
        }
        self.solver.report(Event::Instantiate { definition, scheme, variables: &variables });
        Ok(ty)
    }
}
