//! The typing rules for patterns.
//!
//! All the arms of a match are typed together, one *position* at a time. A position is a path into the
//! matched value, such as "the payload of `Some`". For each position there are two types. The *demand* is
//! what the matched value must have there, and the *supply* is what a name at that position gets.
//!
//! In the table, δ and σ are the demand and the supply of a position one step further in.
//!
//! | At this position the arms have | Demand | Supply |
//! | --- | --- | --- |
//! | only names | `α` | `α` |
//! | tuples | `δ₁ * δ₂` | `σ₁ * σ₂` |
//! | lists | `δ list` | `σ list` |
//! | records | `α ∧ {l: δ, …}` | `α`, so a name keeps the fields that no pattern lists |
//! | tags | `[A: δ, …; ρ]` | `[A: σ, …; ρ]`, without the tags that earlier arms always take |
//!
//! The row variable ρ is there only if the position is *open*, which means that some arm takes the tags that
//! no arm names. [`crate::coverage`] decides that. In this example `other` cannot be an `A`, so its supply
//! has `abs` there:
//!
//! ```repl
//! > function A -> [] | other -> [other]
//! - : [`A: ⊤; 'a] -> [`A: abs; 'a] list
//! ```
//!
//! Defaults and `..rest` add to the demand of their record's position, by the rules of [`super::optional`].

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Solved;
use super::instantiate::Interface;
use super::observer::{Event, Observer, Role};
use super::optional::Untested;
use super::typer::{Fields, Typer};
use crate::base::limits::deep;
use crate::coverage::positions::{Form, Kind, PositionId, Positions};
use crate::coverage::{self, Case, Coverage, Missing, analyse};
use crate::syntax::diagnostic::{ErrorKind, Problem, quote};
use crate::syntax::names::Label;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::source::Span;
use crate::syntax::term::{Arm, Term, TermId};
use crate::syntax::written::Shape;
use crate::types::Level;
use crate::types::store::{Field, Row, Type};

/// The patterns that one value is matched against.
struct Patterns {
    coverage: Coverage,
    /// The `match`, `fun` or `let` that they belong to.
    term: TermId,
    /// The level of the variables that their annotations name.
    level: Level,
}

/// For each name that several alternatives of an or-pattern bind: the variable that joins their types.
type Joined = FxHashMap<PatternId, Type>;

impl<O: Observer> Typer<'_, '_, O> {
    /// Binds the names in the pattern of a parameter or a `let`, and returns the type that the pattern
    /// accepts. Type variables that are named in the pattern's annotations are made at `level`.
    #[inline]
    pub(super) fn pattern(&mut self, id: PatternId, term: TermId, level: Level) -> Solved<Type> {
        if matches!(self.tree.pattern(id), Pattern::Name(_)) {
            let ty = self.fresh();
            self.assume(id, ty);
            return Ok(ty);
        }
        self.patterns(
            &[Case { pattern: id, is_guarded: false }],
            term,
            level,
            self.tree.patterns[id].span,
            "pattern",
        )
    }

    /// Binds the names in the patterns of some arms, and returns the type that the arms accept.
    pub(super) fn cases(&mut self, arms: &[Arm], term: TermId) -> Solved<Type> {
        let whole = self.tree.terms[term].span;
        let head = match self.tree.term(term) {
            Term::Match(matched, _) => whole.to(self.tree.terms[*matched].span),
            _ => Span { end: whole.end.min(whole.start + "function".len() as u32), ..whole },
        };
        let cases: SmallVec<[_; 8]> =
            arms.iter().map(|arm| Case { pattern: arm.pattern, is_guarded: arm.guard.is_some() }).collect();
        self.patterns(&cases, term, self.level, head, "match")
    }

    /// The join of the arms' bodies.
    pub(super) fn bodies(&mut self, arms: &[Arm]) -> Solved<Type> {
        let mut branches = Vec::with_capacity(arms.len());
        for arm in arms {
            arm.guard.map_or(Ok(()), |guard| self.condition(guard))?;
            branches.push((self.term(arm.body)?, arm.body));
        }
        self.join(&branches, Role::Branch)
    }

    /// Warns of missing and unused arms, and then types the patterns. A `partial` warning points at `head`,
    /// and calls it `noun`.
    fn patterns(
        &mut self,
        arms: &[Case],
        term: TermId,
        level: Level,
        head: Span,
        noun: &str,
    ) -> Solved<Type> {
        let coverage = analyse(arms, self.tree, self.solver.names, &mut self.solver.fuel)?;
        if let Some(Missing { example, has_unlisted_tag }) = &self.missing(arms, &coverage)? {
            let problem = Problem::new(
                ErrorKind::Partial,
                head.of(self.tree.source),
                format!("this {noun} does not take {}", quote(example)),
            );
            let helps = [
                (
                    *has_unlisted_tag,
                    "`Other stands for any tag that no arm names; an annotation with a declared type would rule it out",
                ),
                (
                    arms.iter().any(|arm| arm.is_guarded),
                    "an arm with `when` is not counted, as its guard may fail",
                ),
            ];
            let help = helps.into_iter().find(|help| help.0).map(|help| help.1.to_owned());
            self.warnings.push(*problem.fault("evaluation stops here on such a value").help(help));
        }
        for &arm in &coverage.unused {
            let problem = Problem::new(
                ErrorKind::Unused,
                self.tree.pattern_place(arms[arm].pattern),
                "this arm is never taken",
            );
            self.warnings.push(*problem.fault("the arms before it take all that it fits"));
        }
        for &alternative in &coverage.unused_alternatives {
            let place = self.tree.pattern_place(alternative);
            let problem = Problem::new(ErrorKind::Unused, place, "this alternative is never taken");
            self.warnings.push(*problem.fault("the arms and alternatives before it take all that it fits"));
        }
        Ok(self
            .position(Positions::ROOT, false, &Patterns { coverage, term, level }, &mut Joined::default())?
            .demand)
    }

    /// A value that no arm takes, and that no annotation rules out.
    fn missing(&mut self, arms: &[Case], coverage: &Coverage) -> Solved<Option<Missing>> {
        let Coverage { positions, is_partial: true, .. } = coverage else { return Ok(None) };
        let promises = (positions.variants > 0).then(|| self.promises()).flatten();
        let possible =
            promises.map(|promises| promises.possible_tags(arms[0].pattern, positions)).unwrap_or_default();
        Ok(coverage::missing(
            arms,
            positions,
            &possible,
            self.tree,
            self.solver.names,
            &mut self.solver.fuel,
        )?)
    }

    /// Types one position and all those inside it. The supply is built only if a name needs it: one at this
    /// position, or, if `is_wanted`, one further out. Otherwise the supply is `⊤`.
    fn position(
        &mut self,
        id: PositionId,
        is_named_outside: bool,
        all: &Patterns,
        joined: &mut Joined,
    ) -> Solved<Interface> {
        let position = &all.coverage.positions.all[id];
        let needs_supply = is_named_outside || !position.names.is_empty();
        let mut demands: SmallVec<[Type; 2]> = SmallVec::new();
        let mut stated = None;
        for &(pattern, written) in &position.annotations {
            let Interface { demand, supply } = self.flexible(written, all.level)?;
            self.solver.report(Event::Assume(self.tree, pattern, demand));
            demands.push(demand);
            stated.get_or_insert(supply);
        }
        // With only names and record patterns here, a name gets the matched value's own type. With any other
        // pattern, its type is rebuilt from the supplies of the parts.
        let keeps_type = position.forms.iter().all(|form| form.kind == Kind::Row(Shape::Record));
        let mut supply = stated.filter(|_| keeps_type);
        if supply.is_none() && keeps_type && needs_supply {
            demands.push(*supply.insert(self.fresh()));
        }
        for form in &position.forms {
            let Interface { demand, supply: rebuilt } = match form.kind {
                Kind::Row(Shape::Variant) => deep(|| self.variant(id, form, is_named_outside, all, joined))?,
                _ => deep(|| self.constructor(form, needs_supply && !keeps_type, all, joined))?,
            };
            // Tell the observer which pattern made this demand, so that an error can point at it. For the
            // outermost tags of a match, an error points at the whole match.
            if id != Positions::ROOT || form.kind != Kind::Row(Shape::Variant) {
                self.solver.report(Event::Assume(self.tree, form.pattern, demand));
            }
            supply.get_or_insert(rebuilt);
            match stated {
                // An empty record pattern asks only for a record, which its defaults or its `..rest` will ask
                // for below.
                _ if keeps_type && form.children.is_empty() && !position.untested.is_empty() => {}
                Some(stated) => self.require(stated, demand, Role::InPattern, all.term)?,
                None => demands.push(demand),
            }
        }
        for &record in &position.untested {
            for index in 0..self.tree.pattern(record).parts().len() {
                let Some(Untested { name, supply, demand }) = self.untested(record, index)? else { continue };
                self.give(name, supply, all, joined)?;
                match stated {
                    Some(stated) => self.require(stated, demand, Role::InPattern, all.term)?,
                    None => demands.push(demand),
                }
            }
        }
        let supply = supply.unwrap_or(Type::TOP);
        if !position.is_variant() {
            position.names.iter().try_for_each(|&name| self.give(name, supply, all, joined))?;
        }
        let demand = match demands[..] {
            [] => Type::TOP,
            [only] => only,
            _ => self.solver.meet(&demands, self.level),
        };
        Ok(Interface { demand, supply })
    }

    /// Types the literals, tuples, lists or records at a position.
    fn constructor(
        &mut self,
        form: &Form,
        is_named_outside: bool,
        all: &Patterns,
        joined: &mut Joined,
    ) -> Solved<Interface> {
        let children =
            form.children.iter().map(|&(_, child)| self.position(child, is_named_outside, all, joined));
        let (demands, supplies): (SmallVec<[Type; 4]>, SmallVec<[Type; 4]>) =
            children.map(|child| child.map(|child| (child.demand, child.supply))).collect::<Solved<_>>()?;
        Ok(match form.kind {
            Kind::Head(head) if demands.is_empty() => {
                let constant = self.solver.store.constant(head);
                Interface { demand: constant, supply: constant }
            }
            Kind::Head(head) => {
                let demand = self.solver.store.construct(head, &demands);
                let supply =
                    if is_named_outside { self.solver.store.construct(head, &supplies) } else { Type::TOP };
                Interface { demand, supply }
            }
            Kind::Row(shape) => {
                let fields =
                    form.members().zip(demands).map(|((label, _), demand)| (label, Field::Pre(demand)));
                Interface {
                    demand: self.labelled(shape, fields.collect(), Row::Closed(shape)),
                    supply: Type::TOP,
                }
            }
        })
    }

    /// Types the tags at a position, and binds the names there.
    fn variant(
        &mut self,
        id: PositionId,
        form: &Form,
        is_named_outside: bool,
        all: &Patterns,
        joined: &mut Joined,
    ) -> Solved<Interface> {
        let position = &all.coverage.positions.all[id];
        // Find the tags that each name cannot hold: those that earlier arms always take, and in `p as x`,
        // those that `p` does not match.
        let (mut taken, mut is_closed) = (Vec::<FxHashSet<Label>>::new(), Vec::new());
        for name in &position.names {
            let own = all
                .coverage
                .positions
                .aliased
                .get(name)
                .map(|&inner| self.tags_of(inner))
                .transpose()?
                .flatten();
            let others =
                own.iter().flat_map(|own| form.members().map(|tag| tag.0).filter(|tag| !own.contains(tag)));
            taken.push(all.coverage.taken.get(name).into_iter().flatten().copied().chain(others).collect());
            is_closed.push(own.is_some());
        }
        self.solver.fuel.burn(form.children.len() * (1 + taken.len()))?;
        let (mut demands, mut supplies) = (Fields::new(), Fields::new());
        for (label, payload) in form.members() {
            let is_named_outside = is_named_outside || taken.iter().any(|taken| !taken.contains(&label));
            let Interface { demand, supply } = self.position(payload, is_named_outside, all, joined)?;
            demands.push((label, Field::Pre(demand)));
            supplies.push((label, Field::Pre(supply)));
        }
        let tail = if position.is_open { self.fresh() } else { Row::Closed(Shape::Variant) };
        for ((&name, taken), is_closed) in position.names.iter().zip(&taken).zip(is_closed) {
            let tail = if is_closed { Row::Closed(Shape::Variant) } else { tail };
            let left = supplies.iter().map(|&(label, field)| {
                (label, if taken.contains(&label) { Field::Abs(Shape::Variant) } else { field })
            });
            let ty = self.labelled(Shape::Variant, left.collect(), tail);
            self.give(name, ty, all, joined)?;
        }
        let supply = if is_named_outside { self.labelled(Shape::Variant, supplies, tail) } else { Type::TOP };
        Ok(Interface { demand: self.labelled(Shape::Variant, demands, tail), supply })
    }

    /// The tags that a pattern can take; `None` if it can take any.
    fn tags_of(&mut self, pattern: PatternId) -> Solved<Option<FxHashSet<Label>>> {
        let (mut tags, mut pending) = (FxHashSet::default(), vec![pattern]);
        while let Some(id) = pending.pop() {
            self.solver.fuel.burn(1)?;
            match self.tree.pattern(id) {
                Pattern::Tag(tag, _) => tags.extend([tag.label]),
                Pattern::Or(alternatives) => pending.extend(alternatives),
                Pattern::As(inner, _) | Pattern::Annotate(inner, _) => pending.push(*inner),
                _ => return Ok(None),
            }
        }
        Ok(Some(tags))
    }

    /// Binds a name to `ty`. A name that several alternatives bind, as in `A x | B x`, gets the join of their
    /// types.
    fn give(&mut self, name: PatternId, ty: Type, all: &Patterns, joined: &mut Joined) -> Solved {
        let first = if let Pattern::Name(binder) = self.tree.pattern(name) {
            binder.first.unwrap_or(name)
        } else {
            name
        };
        if !all.coverage.positions.repeated.contains(&first) {
            self.assume(name, ty);
            return Ok(());
        }
        let join = *joined.entry(first).or_insert_with(|| {
            let join = self.fresh();
            self.assume(first, join);
            join
        });
        self.require(ty, join, Role::InPattern, all.term)
    }
}
