//! The typing rules for optional fields, which the paper does not have. The notation is that of
//! [`super::typer`].
//!
//! | Term | Constraints | Type |
//! | --- | --- | --- |
//! | `t.l ? u` | `τ ≤ {l: maybe β}`, `τᵤ ≤ β` | `β` |
//! | `t.?l` | `τ ≤ {l: maybe β}` | `β option` |
//!
//! | Pattern | The matched value must be | The name's type |
//! | --- | --- | --- |
//! | `{l ? u}` | `{l: maybe β}`, with `τᵤ ≤ β` | `β` |
//! | `{l; ..rest}` | `{l: θ; ρ}` | `{l: abs; ρ}`, for `rest` |
//!
//! Both the field and the default flow into β. So `fun r -> r.x ? 0` has the type
//! `{x: maybe 'a} -> 'a ∨ int`.

use smallvec::smallvec;

use super::Solved;
use super::observer::{Event, Observer, Role};
use super::typer::Typer;
use crate::syntax::names::Label;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::term::TermId;
use crate::syntax::written::{Entry, Shape};
use crate::types::store::{Field, Row, Type};

/// A name with a default, or a `..rest`. Such a pattern always matches, so [`crate::coverage`] gives it no
/// position.
pub(super) struct Untested {
    pub name: PatternId,
    /// The name's type.
    pub supply: Type,
    /// The type that the matched record must have.
    pub demand: Type,
}

impl<O: Observer> Typer<'_, '_, O> {
    /// `record.label ? default`, or `record.?label` if there is no default.
    pub(super) fn optional(&mut self, record: TermId, label: Label, default: Option<TermId>) -> Solved<Type> {
        let (ty, content) = (self.term(record)?, self.fresh());
        let wanted = self.with_optional(label, content);
        self.require(ty, wanted, Role::Selected, record)?;
        match default {
            Some(default) => self.default(default, content).map(|()| content),
            None => {
                let tags =
                    smallvec![(Label::NONE, Field::Pre(Type::TOP)), (Label::SOME, Field::Pre(content))];
                Ok(self.labelled(Shape::Variant, tags, Row::Closed(Shape::Variant)))
            }
        }
    }

    /// Types part number `index` of a record pattern, if that part is a field with a default or the `..rest`.
    pub(super) fn untested(&mut self, record: PatternId, index: usize) -> Solved<Option<Untested>> {
        let tree = self.tree;
        let Pattern::Record(entries, rest) = tree.pattern(record) else { return Ok(None) };
        let Some(entry) = entries.get(index) else { return Ok(rest.map(|name| self.rest(name, entries))) };
        let Pattern::Default(name, default) = *tree.pattern(entry.value) else { return Ok(None) };
        let supply = self.fresh();
        let demand = self.with_optional(entry.label, supply);
        self.solver.report(Event::Assume(tree, entry.value, demand));
        self.default(default, supply)?;
        Ok(Some(Untested { name, supply, demand }))
    }

    fn rest(&mut self, name: PatternId, entries: &[Entry<PatternId>]) -> Untested {
        let (named, tail) = (entries.iter().map(|entry| (entry.label, self.fresh())).collect(), self.fresh());
        let removed = entries.iter().map(|entry| (entry.label, Field::Abs(Shape::Record))).collect();
        let [demand, supply] = [named, removed].map(|fields| self.labelled(Shape::Record, fields, tail));
        Untested { name, supply, demand }
    }

    /// `{label: maybe content}`
    fn with_optional(&mut self, label: Label, content: Type) -> Type {
        self.labelled(Shape::Record, smallvec![(label, Field::Maybe(content))], Row::Closed(Shape::Record))
    }

    fn default(&mut self, default: TermId, content: Type) -> Solved {
        let ty = self.term(default)?;
        self.require(ty, content, Role::Default, default)
    }
}
