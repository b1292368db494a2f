//! Questions about a part of a statement: the type of a subterm or a local, and where a part of its type came from.
//!
//! A part's type is simplified together with the whole's, as a pair, so the two name their variables alike.

use std::borrow::Cow;

use super::{Engine, Query};
use crate::base::limits::{Fuel, SOLVER_STEPS};
use crate::base::shortcuts::Shortcuts;
use crate::explain::constructors;
use crate::infer::typer::Typer;
use crate::infer::{Solved, Stop};
use crate::present::display::Writer;
use crate::present::short::{self, TypeForm};
use crate::simplify::write_out;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{Fallible, Mark};
use crate::syntax::names::Names;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::print_type::print_together;
use crate::syntax::source::Span;
use crate::syntax::term::{Form, Statement, TermId, Tree};
use crate::trace::facts::Facts;
use crate::types::Polarity;
use crate::types::scheme::{NodeId, Polar, Scheme};
use crate::types::store::Type;
use crate::types::variable::Sort;

/// How many nodes the whole and the part may each be written with.
const ROOM: usize = 400;

#[derive(Clone, Copy, Debug)]
pub enum Part {
    Term(TermId),
    Binder(PatternId),
}

pub struct PartType {
    pub ty: String,
    /// The whole's type, if the part has variables that the whole's own type does without.
    pub within: Option<String>,
    /// The fields that it is known to have.
    pub fields: Vec<String>,
}

impl Part {
    /// The smallest subterm or bound name at an offset.
    pub fn at(tree: &Tree, offset: u32) -> Option<Self> {
        let binders =
            tree.patterns.ids().filter(|&id| matches!(tree.pattern(id), Pattern::Name(_))).map(Self::Binder);
        let around = binders
            .chain(tree.terms.ids().map(Self::Term))
            .filter(|part| part.span(tree).range().contains(&(offset as usize)));
        around.min_by_key(|part| part.span(tree).range().len())
    }

    /// The first binder of a name.
    pub fn named(tree: &Tree, name: &str, names: &Names) -> Option<Self> {
        let binds = |&id: &PatternId| matches!(tree.pattern(id), Pattern::Name(binder) if names.of_name(binder.name) == name);
        tree.patterns.ids().filter(binds).min_by_key(|&id| tree.patterns[id].span.start).map(Self::Binder)
    }

    pub fn span(self, tree: &Tree) -> Span {
        match self {
            Self::Term(id) => tree.terms[id].span,
            Self::Binder(id) => tree.patterns[id].span,
        }
    }

    fn ty(self, tree: &Tree, facts: &Facts) -> Option<Type> {
        match self {
            Self::Term(id) => facts.terms.get(&id).map(|known| known.0),
            Self::Binder(id) => {
                let first = if let Pattern::Name(binder) = tree.pattern(id) {
                    binder.first.unwrap_or(id)
                } else {
                    id
                };
                facts.generalised_from.get(&first).or(facts.assumed.get(&first)).copied()
            }
        }
    }
}

impl Engine {
    /// A part's type. There is none if the statement is ill-typed, or too large to tell.
    pub fn type_of_part(
        &mut self,
        query: Query,
        statement: &Statement,
        part: Part,
        form: TypeForm,
    ) -> Option<PartType> {
        let readings = match self.readings(query, statement, part, self.shortcuts.for_parts()) {
            Err(Stop::Limit(_)) => self.readings(query, statement, part, self.shortcuts),
            other => other,
        };
        let (whole, readings) = readings.ok()??;
        let whole = self.texts(&whole, |_| Some([Scheme::ROOT; 2]))?;
        let child = |scheme: &Scheme, node: NodeId, index: usize| match scheme.nodes[node].term {
            Polar::Con(Head::Function, children) => Some(scheme.parts[children][index]),
            _ => None,
        };
        let nodes = |scheme: &Scheme, polarity| {
            let (whole, part) = (child(scheme, Scheme::ROOT, 0)?, child(scheme, Scheme::ROOT, 1)?);
            Some([
                child(scheme, whole, 0)?,
                if polarity == Polarity::Positive { part } else { child(scheme, part, 0)? },
            ])
        };
        let mut fields = Vec::new();
        for (pair, polarity) in &readings {
            let pair = write_out(pair, &self.environment);
            let Some([_, part]) = nodes(&pair, *polarity) else { continue };
            let operands =
                if let Polar::Several(parts) = pair.nodes[part].term { &pair.parts[parts] } else { &[part] };
            fields.extend(
                operands
                    .iter()
                    .flat_map(|&node| pair.readable(node))
                    .map(|label| self.reader.names.of_label(label).to_owned()),
            );
        }
        let texts = readings.iter().filter_map(|(pair, polarity)| {
            Some((self.texts(pair, |scheme| nodes(scheme, *polarity))?, pair, *polarity))
        });
        let ([within, ty], pair, polarity) =
            texts.min_by_key(|([within, ty], ..)| (ty == "⊤" || ty == "⊥", *within != whole[0]))?;
        // A variable of the part is named as in the whole, so a reader needs both.
        let needs_whole = |ty: &String, within: &String| ty.contains('\'') && ty != within;
        let principal = if needs_whole(&ty, &within) { format!("{ty}{within}") } else { ty.clone() };
        if form == TypeForm::Short && short::is_long(pair, &principal, &self.environment, &self.reader.names)
        {
            let (abbreviations, mut solver) = self.presenter();
            let names = solver.names;
            let texts = abbreviations.instance(pair, &mut solver, |instance| {
                let [within, ty] = together(instance, nodes(instance, polarity)?, names);
                let within = Some(within).filter(|within| needs_whole(&ty, within));
                let shown = format!("{ty}{}", within.as_deref().unwrap_or_default());
                short::is_much_shorter(shown.chars().count(), principal.chars().count())
                    .then_some((ty, within))
            });
            if let Some((ty, within)) = texts {
                return Some(PartType { ty: short::marked(ty), within: within.map(short::marked), fields });
            }
        }
        Some(PartType { ty, within: (within != whole[0]).then_some(within), fields })
    }

    /// The whole's scheme; and those of `(whole -> ⊤) -> part` and `(whole -> ⊤) -> part -> ⊤`, the likelier first.
    #[allow(clippy::type_complexity)]
    fn readings(
        &mut self,
        query: Query,
        statement: &Statement,
        part: Part,
        shortcuts: Shortcuts,
    ) -> Solved<Option<(Scheme, Vec<(Scheme, Polarity)>)>> {
        self.prepare(statement, query.moment);
        let (tree, fuel) = (&statement.tree, Fuel::new(SOLVER_STEPS / 8, &self.interrupt));
        let (mut solver, context) = self.solver(shortcuts, query.moment, Facts::default());
        solver.fuel = fuel;
        let defined = Typer::new(&mut solver, tree, context).statement(&statement.form)?;
        let binders: Vec<PatternId> = if let Form::Let(group) = &statement.form {
            tree.defined(group).map(|own| own.0).collect()
        } else {
            Vec::new()
        };
        let owner = binders
            .iter()
            .rposition(|&binder| tree.patterns[binder].span.start <= part.span(tree).start)
            .unwrap_or(0);
        let Some(whole) = defined.get(owner).map(|own| own.ty) else { return Ok(None) };
        let is_whole = matches!(part, Part::Binder(id) if binders.get(owner) == Some(&id));
        let Some(ty) = Some(whole).filter(|_| is_whole).or(part.ty(tree, &solver.observer)) else {
            return Ok(None);
        };
        // What nothing inside has made, such as a parameter, is known by what is asked of it.
        let is_made = !constructors(vec![ty.any()], None, Polarity::Positive, solver.store).is_empty();
        let polarities = if is_made || is_whole {
            &[Polarity::Positive][..]
        } else {
            &[Polarity::Negative, Polarity::Positive]
        };
        let mut readings = Vec::new();
        for &polarity in polarities {
            let [taken, asked] =
                [whole, ty].map(|ty| solver.store.construct(Head::Function, &[ty, Type::TOP]));
            let pair = solver
                .store
                .construct(Head::Function, &[taken, if polarity == Polarity::Positive { ty } else { asked }]);
            readings.push((solver.generalise(None, pair, None)?, polarity));
        }
        Ok(Some((solver.generalise(None, whole, None)?, readings)))
    }

    /// Two nodes of a scheme as text, with declared names if those leave both to be found.
    fn texts(
        &mut self,
        scheme: &Scheme,
        find: impl Fn(&Scheme) -> Option<[NodeId; 2]>,
    ) -> Option<[String; 2]> {
        let folded = self.abbreviations.fold(scheme, &self.environment, &self.reader.names);
        let scheme = &*folded
            .filter(|folded| find(folded).is_some())
            .map_or_else(|| write_out(scheme, &self.environment), Cow::Owned);
        Some(together(scheme, find(scheme)?, &self.reader.names))
    }

    /// The places that put a label or a constructor, as it is printed, into a statement's type.
    pub fn origins(&mut self, query: Query, word: &str) -> Fallible<Vec<Mark>> {
        let statement = self.reread(query)?;
        let typed = self.infer_at(&statement, query.moment)?;
        let schemes: Vec<Scheme> = typed
            .bindings
            .iter()
            .map(|binding| write_out(&binding.scheme, &self.environment).into_owned())
            .collect();
        Ok(self.retyper().origins(&statement, query.moment, &schemes, word))
    }
}

/// Two nodes of a scheme as text, with their variables named alike.
fn together(scheme: &Scheme, nodes: [NodeId; 2], names: &Names) -> [String; 2] {
    let mut writer = Writer::new(None, 0);
    let roots = nodes.map(|node| {
        writer.make_room(ROOM);
        writer.scheme(scheme, node)
    });
    print_together(&writer.types, roots, names)
}
