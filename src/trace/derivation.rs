//! Builds a typing derivation, in the style of the paper's section 4, from a real run of the typer.
//!
//! Each term gives one node. If a premise's own type is not the type that the rule needs, a T-Sub node stands
//! between them. Here the rule for `if` needs both branches to have one type. That is their join, which is
//! `{x: int}`, so only the first branch needs T-Sub:
//!
//! ```repl
//! > :derive if true then {x = 1; y = 2} else {x = 3}
//! T-If Γ ⊢ if true then {x = 1; y = 2} else {x = 3} : {x: int}
//! │ T-Bool Γ ⊢ true : bool
//! │ T-Sub Γ ⊢ {x = 1; y = 2} : {x: int}
//! │ │ T-Rcd Γ ⊢ {x = 1; y = 2} : {x: int, y: int}
//! │ │ │ T-Int Γ ⊢ 1 : int
//! │ │ │ T-Int Γ ⊢ 2 : int
//! │ T-Rcd Γ ⊢ {x = 3} : {x: int}
//! │ │ T-Int Γ ⊢ 3 : int
//! ```
//!
//! [`super::facts`] collects the types, and [`super::solution`] replaces the solver's variables by types
//! where it can.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::mentions;
use super::facts::{Facts, SchemeUse};
use super::judgement::{Assumption, Derivation, Judgement, OpenVariable};
use super::rule::Rule;
use super::solution::{SCHEME_LEVEL, Solution};
use crate::base::arena::Id;
use crate::base::limits::{Fuel, Limit, deep};
use crate::base::sorting::StableSort;
use crate::infer::instantiate::Instance;
use crate::infer::typer::{Context, Typer};
use crate::infer::{Solved, Solver};
use crate::syntax::constructor::Head;
use crate::syntax::literal::Literal;
use crate::syntax::names::{Label, Names};
use crate::syntax::pattern::PatternId;
use crate::syntax::print_term::TermPrinter;
use crate::syntax::print_type::print_type;
use crate::syntax::term::{Arm, Form, Group, Statement, Term, TermId, Tree};
use crate::syntax::written::Shape;
use crate::types::Polarity;
use crate::types::any::Any;
use crate::types::store::{Field, Row, Store, Type, TypeTerm};
use crate::types::variable::Sort;

pub fn derive(
    mut solver: Solver<'_, Facts>,
    statement: &Statement,
    context: Context<'_>,
) -> Solved<Derivation> {
    let defined = Typer::new(&mut solver, &statement.tree, context).statement(&statement.form)?;
    let mut facts = std::mem::take(&mut solver.observer);
    facts.results.extend(defined.iter().map(|entry| entry.ty));
    // Instantiate each scheme once, at a level of its own, and print that instance. Its outer parts are then
    // in the store, where they are solved along with everything else.
    let schemes = facts
        .schemes
        .iter()
        .map(|scheme| solver.instantiate(scheme, SCHEME_LEVEL))
        .collect::<Solved<Vec<_>>>()?;
    facts.results.extend(schemes.iter().map(|copy| copy.ty));
    solver.line_up_rows(None)?;

    let (store, names, tree) = (&*solver.store, solver.names, &statement.tree);
    let mut parameters: Vec<Type> = facts.assumed.values().copied().collect();
    parameters.sort_unstable();
    let quantified: Vec<Any> =
        schemes.iter().flat_map(|copy| copy.variables.iter().flatten().copied()).collect();
    let solution = Solution::new(store, names, &facts.results, &parameters, &quantified, &mut solver.fuel)?;

    let mut builder = Builder {
        tree,
        store,
        names,
        facts: &facts,
        solution,
        schemes,
        nodes: Vec::new(),
        fuel: &mut solver.fuel,
    };
    match &statement.form {
        Form::Term(term) => builder.premise(*term, None, Vec::new(), 0)?,
        Form::Let(group) => builder.definitions(group, 0)?,
        Form::Assume(..) | Form::Declare(_) => {}
    }
    Ok(Derivation { open: builder.open_variables()?, nodes: builder.nodes })
}

/// The type that a term's rule concludes.
struct Conclusion {
    ty: Type,
    /// The type to use for the argument of an application, or for the record of a selection, in place of the type
    /// that the typer asked for.
    sharpened: Option<Type>,
}

struct Builder<'a> {
    tree: &'a Tree,
    store: &'a Store,
    names: &'a Names,
    facts: &'a Facts,
    solution: Solution<'a>,
    /// The instance through which each scheme is printed.
    schemes: Vec<Instance>,
    nodes: Vec<Judgement>,
    fuel: &'a mut Fuel,
}

impl Builder<'_> {
    fn type_of(&self, term: TermId) -> Type {
        self.facts.terms.get(&term).map_or(Type::BOTTOM, |known| known.0)
    }

    fn wanted(&self, term: TermId) -> Option<Type> {
        self.facts.wanted.get(&term).copied()
    }

    fn show(&mut self, any: Any) -> Result<String, Limit> {
        let text = self.solution.show(any);
        self.fuel.burn(text.len() / 8).map(|()| text)
    }

    /// Derives `term : wanted`, or the term's own type if nothing is wanted.
    fn premise(
        &mut self,
        term: TermId,
        wanted: Option<Type>,
        mut binds: Vec<Assumption>,
        mut depth: usize,
    ) -> Result<(), Limit> {
        let Conclusion { ty: own, sharpened } = self.conclusion(term);
        let wanted = wanted.unwrap_or(self.type_of(term)).any();
        let differs = self.solution.resolve(wanted) != self.solution.resolve(own.any());
        let (ty, wanted) = (self.show(own.any())?, differs.then(|| self.show(wanted)).transpose()?);
        let (text, level) = (
            TermPrinter::new(self.tree, self.names, 200).term(term),
            self.facts.terms.get(&term).map_or(0, |known| known.1.0),
        );
        let mut node = |rule, ty, depth| {
            let binds = std::mem::take(&mut binds);
            Judgement {
                depth,
                rule,
                level,
                binds,
                term: text.clone(),
                ty,
                scheme: None,
                instance: Vec::new(),
            }
        };
        if let Some(wanted) = wanted.filter(|wanted| *wanted != ty || ty.contains('…')) {
            self.nodes.push(node("T-Sub", wanted, depth));
            depth += 1;
        }
        let mut node = node(rule_name(self.tree.term(term)), ty, depth);
        if let Some(SchemeUse { scheme, copies }) =
            self.facts.instances.get(&term).filter(|_| matches!(self.tree.term(term), Term::Name(..)))
        {
            (node.scheme, node.instance) = (Some(self.scheme(*scheme)), self.instance(*scheme, copies));
        }
        self.nodes.push(node);
        deep(|| self.premises(term, sharpened, depth + 1))
    }

    /// If the callee of an application is solved to a function type, the rule uses that type directly, which
    /// saves a T-Sub step. Likewise for a selection from a record that is solved to have the field.
    fn conclusion(&self, term: TermId) -> Conclusion {
        let solved =
            |term| self.solution.resolve(self.type_of(term).any()).as_type().map(|ty| self.store[ty]);
        match *self.tree.term(term) {
            Term::App(callee, _)
                if let Some(TypeTerm::Con(Head::Function, children)) = solved(callee)
                    && let [parameter, result] = self.store.parts[children] =>
            {
                Conclusion { ty: result, sharpened: Some(parameter) }
            }
            Term::Select(record, label)
                if let Some(TypeTerm::Row(Shape::Record, row)) = solved(record)
                    && let Ok(field) = self.store.field(row, label, self.names)
                    && let Any::Field(Field::Pre(content)) = self.solution.resolve(field.any()) =>
            {
                Conclusion { ty: content, sharpened: Some(self.type_of(record)) }
            }
            _ => Conclusion { ty: self.type_of(term), sharpened: None },
        }
    }

    fn premises(&mut self, term: TermId, sharpened: Option<Type>, depth: usize) -> Result<(), Limit> {
        let plain = |builder: &mut Self, terms: &[TermId]| {
            terms.iter().try_for_each(|&term| builder.premise(term, builder.wanted(term), Vec::new(), depth))
        };
        match self.tree.term(term) {
            Term::Literal(_) | Term::Name(..) | Term::Tag(_, None) => Ok(()),
            Term::Fun(parameter, body) => {
                self.defaults(*parameter, depth)?;
                self.premise(*body, None, self.assumptions(*parameter), depth)
            }
            Term::App(callee, argument) => {
                self.premise(
                    *callee,
                    self.wanted(*callee).filter(|_| sharpened.is_none()),
                    Vec::new(),
                    depth,
                )?;
                self.premise(*argument, sharpened, Vec::new(), depth)
            }
            Term::Select(record, _) => {
                self.premise(*record, sharpened.or(self.wanted(*record)), Vec::new(), depth)
            }
            Term::Let(group, body) => {
                self.definitions(group, depth)?;
                let assumption = |(binder, name)| {
                    let ty = self
                        .facts
                        .defined
                        .get(&binder)?
                        .map_or_else(|scheme| self.scheme(scheme), |ty| self.solution.show(ty.any()));
                    Some(Assumption { name: self.names.of_name(name).into(), ty })
                };
                self.premise(*body, None, self.tree.defined(group).filter_map(assumption).collect(), depth)
            }
            Term::Match(matched, arms) => plain(self, &[*matched]).and_then(|()| self.arms(arms, depth)),
            Term::Cases(arms) => self.arms(arms, depth),
            Term::Tuple(parts) | Term::List(parts) => plain(self, parts),
            Term::If(test, yes, no) | Term::Infix(test, yes, no) => plain(self, &[*test, *yes, *no]),
            Term::Record(entries, _) => entries.iter().try_for_each(|entry| plain(self, &[entry.value])),
            Term::Optional(record, entry) => {
                plain(self, &[*record]).and_then(|()| plain(self, entry.value.as_slice()))
            }
            Term::Extend(record, entry, _) => plain(self, &[*record, entry.value]),
            Term::Binary(_, lhs, rhs) | Term::Cons(lhs, rhs) | Term::ExtendInside(lhs, _, rhs) => {
                plain(self, &[*lhs, *rhs])
            }
            Term::Restrict(inner, _)
            | Term::Tag(_, Some(inner))
            | Term::Negate(_, inner)
            | Term::Assert(inner)
            | Term::Annotate(inner, ..) => plain(self, &[*inner]),
        }
    }

    /// Each default in a pattern is a premise, and must have the type of its name.
    fn defaults(&mut self, pattern: PatternId, depth: usize) -> Result<(), Limit> {
        self.tree
            .defaults(pattern)
            .try_for_each(|default| self.premise(default, self.wanted(default), Vec::new(), depth))
    }

    /// Each guard and each body is a premise, under the names of its pattern.
    fn arms(&mut self, arms: &[Arm], depth: usize) -> Result<(), Limit> {
        arms.iter().try_for_each(|arm| self.defaults(arm.pattern, depth))?;
        let mut premises = arms
            .iter()
            .flat_map(|arm| arm.guard.into_iter().chain([arm.body]).map(|term| (arm.pattern, term)));
        premises.try_for_each(|(pattern, term)| {
            self.premise(term, self.wanted(term), self.assumptions(pattern), depth)
        })
    }

    fn definitions(&mut self, group: &Group, depth: usize) -> Result<(), Limit> {
        let recursive = group.definitions.iter().filter(|_| group.recursive).take(100);
        let binds = recursive.flat_map(|&(binder, term)| match self.tree.term(term) {
            Term::Annotate(_, written, _) if !self.facts.assumed.contains_key(&binder) => {
                let ty = print_type(&self.tree.types, *written, self.names);
                self.tree
                    .binders(binder)
                    .map(|(_, name)| Assumption { name: self.names.of_name(name).into(), ty: ty.clone() })
                    .collect()
            }
            _ => self.assumptions(binder),
        });
        let binds: Vec<Assumption> = binds.collect();
        group.definitions.iter().try_for_each(|&(pattern, term)| {
            self.premise(term, self.wanted(term), binds.clone(), depth)?;
            self.defaults(pattern, depth)
        })
    }

    fn assumptions(&self, pattern: PatternId) -> Vec<Assumption> {
        let assumption = |(binder, name)| {
            Some(Assumption {
                name: self.names.of_name(name).into(),
                ty: self.solution.show(self.facts.assumed.get(&binder)?.any()),
            })
        };
        self.tree.binders(pattern).filter_map(assumption).collect()
    }

    /// `∀α ρ. type`
    fn scheme(&self, index: usize) -> String {
        let Instance { ty, variables: own } = &self.schemes[index];
        let bound: Vec<String> =
            self.instance(index, own).into_iter().map(|(name, _)| name).take(100).collect();
        let body = self.solution.show(ty.any());
        if bound.is_empty() { body } else { format!("∀{}. {body}", bound.join(" ")) }
    }

    /// Pairs each variable of a scheme with what it stands for at one use. If a row variable of the scheme
    /// has been expanded, each field of the expansion and its tail get a pair.
    fn instance(&self, scheme: usize, copies: &[Option<Any>]) -> Vec<(String, String)> {
        let show = |any| self.solution.show(any);
        let pairs = self.schemes[scheme]
            .variables
            .iter()
            .zip(copies)
            .filter_map(|(own, copy)| own.zip(*copy))
            .take(100);
        let pairs = pairs.flat_map(|pair| {
            let (Any::Row(own), Any::Row(copy)) = pair else { return vec![(show(pair.0), show(pair.1))] };
            let mut fields = Vec::new();
            let tail = self.store.gather(own, &mut fields);
            let labels: Vec<_> = fields.iter().map(|field| field.0).collect();
            let field = |&(label, own): &(_, Field)| {
                Some((show(own.any()), show(self.store.field(copy, label, self.names).ok()?.any())))
            };
            fields
                .iter()
                .filter_map(field)
                .chain([(show(tail.any()), self.row_text(copy, &labels))])
                .collect()
        });
        pairs.collect()
    }

    /// A row without its braces: `x: int; ρ`, or a bare tail.
    fn row_text(&self, row: Row, except: &[Label]) -> String {
        let text = self.solution.show_row(Shape::Record, row, except);
        let (text, tail) = text.strip_prefix('#').map_or((&text[..], ""), |exact| (exact, "; none"));
        let inner = [text.get(1..text.len() - 1).unwrap_or_default(), tail].concat();
        if inner.is_empty() { "abs".into() } else { inner.trim_start_matches("; ").into() }
    }

    /// The unsolved variables that the derivation mentions, and those that their bounds mention.
    fn open_variables(&mut self) -> Result<Vec<OpenVariable>, Limit> {
        let is_own = |var: &Any| var.level(self.store) != SCHEME_LEVEL;
        let candidates: Vec<Any> = self.solution.open_variables().filter(is_own).collect();
        let by_name: FxHashMap<String, Any> =
            candidates.iter().map(|&var| (self.solution.show(var), var)).collect();
        let named = |text: &str| -> Vec<Any> {
            mentions(text).filter_map(|range| by_name.get(&text[range]).copied()).collect()
        };
        let texts = self.nodes.iter().flat_map(|node| {
            let instances = node.instance.iter().map(|pair| &pair.1);
            node.binds.iter().map(|bind| &bind.ty).chain([&node.ty]).chain(instances)
        });
        let mut pending: Vec<Any> = texts.flat_map(|text| named(text)).collect();
        let shapes = shapes(self.store);
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(var) = pending.pop() {
            let Some((kind, _)) = var.variable(self.store).filter(|_| seen.insert(var)) else { continue };
            let mut side = |polarity| {
                let bounds: Vec<Any> = self.solution.bounds(var, polarity).collect();
                let mut texts =
                    bounds.into_iter().map(|bound| self.show(bound)).collect::<Result<Vec<_>, Limit>>()?;
                let mut said = FxHashSet::from_iter([self.solution.show(var)]);
                texts.retain(|text| said.insert(text.clone()));
                Ok::<_, Limit>(texts)
            };
            let (lower, upper) = (side(Polarity::Positive)?, side(Polarity::Negative)?);
            pending.extend(lower.iter().chain(&upper).flat_map(|text| named(text)));
            found.push((
                var,
                OpenVariable {
                    name: self.solution.show(var),
                    kind,
                    shape: shapes.get(&var).map(|shape| shape.noun()),
                    level: var.level(self.store).0,
                    lower,
                    upper,
                },
            ));
        }
        found.stable_sort_by_key(|entry| entry.0);
        Ok(found.into_iter().map(|entry| entry.1).collect())
    }
}

/// Whether each field and row belongs to a record or to a variant. A variable does not store that, so it is
/// found from the types that contain it.
fn shapes(store: &Store) -> FxHashMap<Any, Shape> {
    let rows = (0..store.types.len()).filter_map(|index| match store[Type(Id::new(index))] {
        TypeTerm::Row(shape, row) => Some((row.any(), shape)),
        _ => None,
    });
    let (mut pending, mut shapes) = (rows.collect::<Vec<_>>(), FxHashMap::default());
    while let Some((any, shape)) = pending.pop() {
        if !matches!(any, Any::Type(_)) && shapes.insert(any, shape).is_none() {
            let bounds = Polarity::BOTH.into_iter().flat_map(|polarity| any.bounds(polarity, store));
            let parts = any.parts(Polarity::Positive, store).into_iter().map(|part| part.0);
            pending.extend(bounds.chain(parts).map(|inner| (inner, shape)));
        }
    }
    shapes
}

fn rule_name(term: &Term) -> &'static str {
    match term {
        Term::Literal(Literal::Int(_)) => "T-Int",
        Term::Literal(Literal::Bool(_)) => "T-Bool",
        Term::Literal(Literal::Str(_)) => "T-Str",
        Term::Literal(Literal::Float(_)) => "T-Float",
        Term::Literal(Literal::Char(_)) => "T-Char",
        _ => Rule::of_term(term).name(),
    }
}
