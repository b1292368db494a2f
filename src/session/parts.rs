//! Asks [`crate::parts`] for the types of subterms and bound names, and prints them.
//!
//! A part is printed beside its *whole*, the top-level definition that it is in, so that both have the same letters. In
//! `let swap (a, b) = (b, a)`, the whole is `'a * 'b -> 'b * 'a`, so `b` is shown as `'b`.

use std::borrow::Cow;
use std::rc::Rc;

use super::Engine;
use crate::base::limits::{Fuel, SOLVER_STEPS};
use crate::explain::constructors;
use crate::infer::Solved;
use crate::parts::Parts;
use crate::present::display::{Printed, print_among};
use crate::present::short::{self, TypeForm};
use crate::simplify::write_out;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::Fallible;
use crate::syntax::part::Part;
use crate::syntax::pattern::PatternId;
use crate::syntax::print_type::Letters;
use crate::syntax::term::{Form, Statement, TermId};
use crate::trace::facts::Facts;
use crate::types::Polarity;
use crate::types::environment::Moment;
use crate::types::scheme::{NodeId, Polar, Scheme};
use crate::types::store::Type;
use crate::types::variable::Sort;

/// The solver steps that a question from an editor or the prompt may take. An eighth of a statement's limit is
/// ample for a definition of thousands of lines, and keeps the wait short where it is not.
const STEPS: u64 = SOLVER_STEPS / 8;

pub type TypedPart = (Part, Rc<Scheme>);

pub struct PartType {
    pub ty: String,
    /// The type of the whole, if the part's variables cannot be understood from the whole's usual type. For example,
    /// the whole may have to list one more field.
    pub within: Option<String>,
}

impl Engine {
    fn solve_parts<'a>(
        &'a mut self,
        statement: &'a Statement,
        moment: Moment,
        steps: u64,
        wholes: &[Part],
    ) -> Solved<Parts<'a>> {
        self.prepare(statement, moment);
        let fuel = Fuel::new(steps, &self.interrupt);
        let (mut solver, context) = self.solver(self.shortcuts.for_parts(), moment, Facts::default());
        solver.fuel = fuel;
        Parts::new(solver, statement, context, wholes)
    }

    /// The type of a well-typed bare term, and then each of its subterms and bound names with its type.
    pub fn all_parts(&mut self, statement: &Statement) -> Fallible<(Rc<Scheme>, Vec<TypedPart>)> {
        let (moment, wholes) = (self.environment.now(), statement.defined_parts());
        let typed = self.solve_parts(statement, moment, SOLVER_STEPS, &wholes).and_then(|mut solved| {
            let parts: Vec<Part> =
                statement.tree.parts().filter(|&part| solved.raw(part).is_some()).collect();
            let mut schemes = solved.types(&[&parts[..], &wholes].concat())?;
            Ok((schemes.pop().unwrap_or_default(), parts.into_iter().zip(schemes).collect()))
        });
        typed.map_err(|stop| self.explain(stop, statement, moment).problem)
    }

    /// The types of some parts of one definition, with the letters that the variables have in that definition. There
    /// are none if the statement is ill-typed, or too large to tell. The last part decides which definition that is.
    pub fn types_of_parts(
        &mut self,
        moment: Moment,
        statement: &Statement,
        parts: &[Part],
    ) -> Option<(Vec<Rc<Scheme>>, Whole)> {
        let (wholes, last) = (wholes(statement, *parts.last()?), parts.last()?.span(&statement.tree));
        // The variables of the nested `let`s around the part get the next letters, so that all their parts agree.
        let definitions = statement.groups().flat_map(|group| &group.definitions);
        let enclosing = definitions.filter(|own| statement.tree.terms[own.1].span.contains(last));
        let mut enclosing: Vec<Part> =
            enclosing.flat_map(|own| statement.tree.binders(own.0)).map(|own| own.0.into()).collect();
        enclosing.reverse();
        enclosing.retain(|part| !statement.defined_parts().contains(part));

        let mut solved = self.solve_parts(statement, moment, STEPS, &wholes).ok()?;
        parts.iter().try_for_each(|&part| solved.raw(part).map(drop))?;
        // In `let (f, g) = …`, a part belongs to no one name, so it is shown beside the whole right side.
        let named = wholes.iter().find(|whole| wholes.len() == 1 || Some(*whole) == parts.last()).copied();
        let whole = named.or_else(|| Some(owner(statement, *parts.last()?)?.1.into()))?;
        let raw = solved.raw(whole)?;
        let principal = solved.solver().generalise(None, raw, None).ok()?;
        let mut schemes = solved.types(&[&[whole], &enclosing[..], parts].concat()).ok()?;
        let (own, mut letters) = (schemes.split_off(1 + enclosing.len()), Letters::default());
        let texts: Vec<_> = schemes.iter().map(|scheme| self.part_text(scheme, &mut letters).text).collect();
        let principal_text = self.part_text(&principal, &mut Letters::default()).text;
        Some((
            own,
            Whole {
                letters,
                principal,
                respelt: texts.into_iter().next().filter(|text| named.is_none() || *text != principal_text),
            },
        ))
    }

    /// The type of a part as text, with declared names.
    pub fn part_text(&mut self, scheme: &Scheme, letters: &mut Letters) -> Printed {
        let folded = self.abbreviations.fold(scheme, &self.environment, &self.reader.names);
        let scheme = folded.map_or_else(|| write_out(scheme, &self.environment), Cow::Owned);
        print_among(&scheme, Scheme::ROOT, &self.reader.names, letters)
    }

    /// A part's type, as a hover or `:type x in f` shows it.
    pub fn type_of_part(
        &mut self,
        moment: Moment,
        statement: &Statement,
        part: Part,
        form: TypeForm,
    ) -> Option<PartType> {
        let (schemes, mut whole) = self.types_of_parts(moment, statement, &[part])?;
        let ty = self.part_text(&schemes[0], &mut whole.letters).text;
        let (environment, names) = (&self.environment, &self.reader.names);
        let may_be_short = form == TypeForm::Short && short::may_have_names(&schemes[0], environment);
        let is_long = may_be_short && short::is_long(&schemes[0], &ty, environment, names);
        // If the whole is shown by its short form, the variables of a part must be those of that form.
        let must_be_short =
            may_be_short && has_variable(&schemes[0]) && short::is_marked(&self.listed(&whole.principal));
        let short = (is_long || must_be_short).then(|| self.short_part(moment, statement, part)).flatten();
        let short = short.filter(|own| {
            must_be_short || short::is_much_shorter(own.ty.chars().count(), ty.chars().count())
        });
        Some(match short {
            Some(PartType { ty, within }) => {
                PartType { ty: short::marked(ty), within: within.map(short::marked) }
            }
            None => PartType { within: whole.respelt.filter(|_| has_variable(&schemes[0])), ty },
        })
    }

    /// A part's short form. Only a polar type has one, so the part and its whole are put into one polar type. A
    /// parameter is known by its upper bounds, so it goes in as an input: `(whole -> ⊤) -> part -> ⊤`. A part that has a
    /// lower bound, such as `Leaf`, or of which nothing is asked, goes in as an output: `(whole -> ⊤) -> part`.
    fn short_part(&mut self, moment: Moment, statement: &Statement, part: Part) -> Option<PartType> {
        let as_input =
            self.short_part_as(Polarity::Negative, moment, statement, part).filter(|found| found.ty != "⊤");
        as_input.or_else(|| {
            self.short_part_as(Polarity::Positive, moment, statement, part).filter(|found| found.ty != "⊥")
        })
    }

    fn short_part_as(
        &mut self,
        polarity: Polarity,
        moment: Moment,
        statement: &Statement,
        part: Part,
    ) -> Option<PartType> {
        let (wholes, is_output) = (wholes(statement, part), polarity == Polarity::Positive);
        let mut solved = self.solve_parts(statement, moment, STEPS, &wholes).ok()?;
        let (whole, own) = (solved.raw(*wholes.last()?)?, solved.raw(part)?);
        let store = &mut *solved.solver().store;
        if !is_output
            && (whole == own || !constructors(vec![own.any()], None, Polarity::Positive, store).is_empty())
        {
            return None;
        }
        let [taken, asked] = [whole, own].map(|ty| store.construct(Head::Function, &[ty, Type::TOP]));
        let pair = store.construct(Head::Function, &[taken, if is_output { own } else { asked }]);
        let pair = solved.solver().generalise(None, pair, None).ok()?;

        let (abbreviations, mut solver) = self.presenter();
        let names = solver.names;
        abbreviations.instance(&pair, &mut solver, |instance| {
            let child = |node: NodeId, index: usize| match instance.nodes[node].term {
                Polar::Con(Head::Function, children) => Some(instance.parts[children][index]),
                _ => None,
            };
            let (whole, own) = (child(child(Scheme::ROOT, 0)?, 0)?, child(Scheme::ROOT, 1)?);
            let (own, letters) = (if is_output { own } else { child(own, 0)? }, &mut Letters::default());
            let [within, ty] = [whole, own].map(|node| print_among(instance, node, names, letters).text);
            Some(PartType { within: Some(within).filter(|within| ty.contains('\'') && *within != ty), ty })
        })
    }
}

/// What the parts of one definition are printed against.
#[derive(Default)]
pub struct Whole {
    pub letters: Letters,
    principal: Scheme,
    /// The definition's type, if its parts made it differ from its principal type.
    respelt: Option<String>,
}

/// In `let f x = … and g y = …`, the definition of `f` owns `x`, and that of `g` owns `y`. A bare term has no owner.
fn owner(statement: &Statement, part: Part) -> Option<(PatternId, TermId)> {
    let (Form::Let(group), tree) = (&statement.form, &statement.tree) else { return None };
    group.definitions.iter().rfind(|own| tree.patterns[own.0].span.start <= part.span(tree).start).copied()
}

/// The names that a part's [`owner`] defines, or the term if the statement is a bare one.
fn wholes(statement: &Statement, part: Part) -> Vec<Part> {
    let names = |(pattern, _)| statement.tree.binders(pattern).map(|own| own.0.into()).collect();
    owner(statement, part).map_or_else(|| statement.defined_parts(), names)
}

fn has_variable(scheme: &Scheme) -> bool {
    scheme.atoms.len() > 0 || scheme.nodes.iter().any(|node| matches!(node.term, Polar::Var(_)))
}
