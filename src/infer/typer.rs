//! The typing rules: for each form of term, its type and the constraints that it needs.
//!
//! In this table τ is the type of `t`, τᵤ is the type of `u`, and every other Greek letter is a fresh
//! variable. β and δ are type variables, θ is a field variable, and ρ is a row variable.
//!
//! | Term | Constraint | Type |
//! | --- | --- | --- |
//! | `t u` | `τ ≤ τᵤ -> β` | `β` |
//! | `t.l` | `τ ≤ {l: δ; ρ}` | `δ` |
//! | `t with {l = u}` | `τ ≤ {l: θ; ρ}` | `{l: τᵤ; ρ}` |
//! | `t without l` | `τ ≤ {l: θ; ρ}` | `{l: abs; ρ}` |
//!
//! The rule of `with` is the heart of the paper. θ accepts whatever the record has at `l`, even no field, and
//! is then dropped. ρ takes all the other fields, and the result ends in the same ρ, so it keeps them:
//!
//! ```repl
//! > :trace fun r -> r with {y = 2}
//! typeTerm λr. r with {y = 2}                                    // r : α, α fresh
//! │ typeTerm r with {y = 2}
//! │ │ constrain α ≤ {y: θ; ρ}                                    // θ, ρ fresh
//! │ = {y: int; ρ}
//! = α -> {y: int; ρ}
//! bounds: α ≤ {y: θ; ρ}
//! - : {y: abs; 'a} -> {y: int; 'a}
//! ```
//!
//! The rules for names are in [`super::bindings`], for patterns in [`super::patterns`], for optional fields
//! in [`super::optional`], and for the rest of ML in [`super::sugar`].

use smallvec::{SmallVec, smallvec};

use super::bindings::Local;
pub use super::bindings::{Context, Defined, Inlined};
use super::observer::{Event, Observer, Reason, Role, check_room};
use super::promises::Promises;
use super::{Solved, Solver};
use crate::base::limits::deep;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::Problem;
use crate::syntax::names::Label;
use crate::syntax::term::{Form, Others, Term, TermId, Tree};
use crate::syntax::written::Shape;
use crate::types::Level;
use crate::types::any::Any;
use crate::types::stated::StatedVariable;
use crate::types::store::{Field, Row, Type, TypeTerm};
use crate::types::variable::Sort;

pub(super) type Fields = SmallVec<[(Label, Field); 4]>;
pub type TermTypes = SmallVec<[Type; 32]>;

/// Types the terms of one statement.
pub struct Typer<'a, 's, O> {
    pub(super) solver: &'a mut Solver<'s, O>,
    pub(super) tree: &'a Tree,
    pub(super) context: Context<'a>,
    pub(super) level: Level,
    /// The type of each name that a pattern binds, indexed by the pattern.
    pub(super) locals: SmallVec<[Local<'a>; 8]>,
    /// Whether the statement uses a name whose definition failed, or depends on one that failed.
    pub tainted: bool,
    pub warnings: Vec<Problem>,
    /// The type of each term of the tree that has been typed, and `⊥` for any other.
    pub types: TermTypes,
    /// The flexible type variables in scope, such as `'a` inside `fun (x : 'a) -> …`, each with the store's
    /// variable for it. See [`super::annotate`].
    pub(super) flexible_variables: Vec<(StatedVariable, Any)>,
    /// The statement that is being typed.
    pub(super) form: Option<&'a Form>,
    /// What its annotations promise. This is worked out on first use.
    pub(super) promises: Option<Box<Promises<'a>>>,
}

impl<'a, O: Observer> Typer<'a, '_, O> {
    /// Types a term. This is `typeTerm` in the paper and in traces.
    pub(super) fn term(&mut self, id: TermId) -> Solved<Type> {
        self.solver.fuel.burn(1)?;
        check_room(&self.solver.observer)?;
        self.solver.report(Event::Term(self.tree, id, self.level));
        let in_scope = self.flexible_variables.len();
        let ty = deep(|| self.fast_path(id)?.map_or_else(|| self.rule(id), Ok))?;
        self.flexible_variables.truncate(in_scope);
        self.types[id.index()] = ty;
        self.solver.report(Event::Typed(ty));
        Ok(ty)
    }

    /// The typing rule of a term's outermost form.
    fn rule(&mut self, id: TermId) -> Solved<Type> {
        match self.tree.term(id) {
            Term::Literal(literal) => Ok(self.solver.store.constant(literal.head())),
            Term::Name(name, binder) => self.name(id, *name, *binder),
            Term::Fun(parameter, body) => {
                let children = [self.pattern(*parameter, id, self.level)?, self.term(*body)?];
                Ok(self.solver.store.construct(Head::Function, &children))
            }
            Term::App(function, argument) => {
                let (callee, argument, result) = (self.term(*function)?, self.term(*argument)?, self.fresh());
                let wanted = self.solver.store.construct(Head::Function, &[argument, result]);
                self.require(callee, wanted, Role::Callee, *function).map(|()| result)
            }
            Term::Let(group, body) => self.bind_group(group).and_then(|()| self.term(*body)),
            Term::If(test, yes, no) => {
                self.condition(*test)?;
                let branches = [(self.term(*yes)?, *yes), (self.term(*no)?, *no)];
                self.join(&branches, Role::Branch)
            }
            Term::Record(entries, others) => {
                let fields =
                    entries.iter().map(|entry| Ok((entry.label, Field::Pre(self.term(entry.value)?))));
                let fields = fields.collect::<Solved<_>>()?;
                let tail = if *others == Others::Missing { Row::Exact } else { Row::Closed(Shape::Record) };
                Ok(self.labelled(Shape::Record, fields, tail))
            }
            // These are the paper's three rules for records, as traces show them. Ordinary checking uses the
            // cheaper rules of `fast::terms`, and does not reach these arms.
            Term::Select(record, label) => {
                let (ty, content, tail) = (self.term(*record)?, self.fresh(), self.fresh());
                let wanted = self.labelled(Shape::Record, smallvec![(*label, Field::Pre(content))], tail);
                self.require(ty, wanted, Role::Selected, *record).map(|()| content)
            }
            Term::Extend(record, entry, _) => self.update(*record, entry.label, Some(entry.value)),
            Term::Restrict(record, label) => self.update(*record, *label, None),
            Term::Tag(tag, payload) => {
                let payload = if let Some(payload) = payload { self.term(*payload)? } else { self.unit() };
                Ok(self.labelled(
                    Shape::Variant,
                    smallvec![(tag.label, Field::Pre(payload))],
                    Row::Closed(Shape::Variant),
                ))
            }
            Term::Match(matched, arms) => {
                let (ty, wanted) = (self.term(*matched)?, self.cases(arms, id)?);
                self.require(ty, wanted, Role::Matched, *matched).and_then(|()| self.bodies(arms))
            }
            Term::Cases(arms) => {
                let children = [self.cases(arms, id)?, self.bodies(arms)?];
                Ok(self.solver.store.construct(Head::Function, &children))
            }
            Term::Optional(record, entry) => self.optional(*record, entry.label, entry.value),
            Term::ExtendInside(record, path, value) => self.extend_inside(*record, path, *value),
            Term::Tuple(parts) => self.tuple(parts),
            Term::List(items) => self.list(items),
            Term::Cons(head, tail) => self.cons(*head, *tail),
            Term::Binary(operator, lhs, rhs) => self.binary(*operator, [*lhs, *rhs]),
            Term::Infix(name, lhs, rhs) => self.infix(*name, *lhs, *rhs),
            Term::Negate(head, operand) => {
                self.expect(*operand, *head, Role::Operand).map(|()| self.solver.store.constant(*head))
            }
            Term::Assert(claim) => self.assertion(*claim),
            Term::Annotate(inner, written, variables) => self.annotated(*inner, *written, *variables),
        }
    }

    /// `record with {label = value}`, or `record without label` if there is no value.
    fn update(&mut self, record: TermId, label: Label, value: Option<TermId>) -> Solved<Type> {
        let (ty, given) = (self.term(record)?, self.field(value)?);
        let (replaced, tail) = (self.fresh(), self.fresh());
        let wanted = self.labelled(Shape::Record, smallvec![(label, replaced)], tail);
        self.require(ty, wanted, Role::Updated, record)?;
        Ok(self.labelled(Shape::Record, smallvec![(label, given)], tail))
    }

    /// The field that an update leaves: the type of its value, or `abs` if it removes the field.
    pub(super) fn field(&mut self, value: Option<TermId>) -> Solved<Field> {
        value.map_or(Ok(Field::Abs(Shape::Record)), |value| self.term(value).map(Field::Pre))
    }

    /// A fresh variable that has the type of each branch as a lower bound.
    pub(super) fn join(&mut self, branches: &[(Type, TermId)], role: Role) -> Solved<Type> {
        let result = self.fresh();
        branches.iter().try_for_each(|&(ty, term)| self.require(ty, result, role, term))?;
        Ok(result)
    }

    pub(super) fn condition(&mut self, term: TermId) -> Solved {
        self.expect(term, Head::Bool, Role::Condition)
    }

    /// Types a term that must be of a base type, such as `bool`.
    pub(super) fn expect(&mut self, term: TermId, head: Head, role: Role) -> Solved {
        let (ty, wanted) = (self.term(term)?, self.solver.store.constant(head));
        self.require(ty, wanted, role, term)
    }

    /// Asks the solver for `ty ≤ wanted`. `term` and `role` are for traces and error messages.
    pub(super) fn require(&mut self, ty: Type, wanted: Type, role: Role, term: TermId) -> Solved {
        self.solver.constrain(ty, wanted, Reason::Rule(role, term))
    }

    pub(super) fn fresh<K: Sort>(&mut self) -> K {
        self.solver.store.fresh(self.level)
    }

    /// The record or variant type with these fields and this tail.
    pub(super) fn labelled(&mut self, shape: Shape, mut fields: Fields, tail: Row) -> Type {
        fields.sort_unstable_by(|a, b| self.solver.names.compare(a.0, b.0));
        let row = self.solver.store.row(&fields, tail);
        self.solver.store.make(TypeTerm::Row(shape, row))
    }
}
