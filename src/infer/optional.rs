//! The typing rules for optional fields, which the paper does not have.
//!
//! | term      | constraint                   | type       |
//! | --------- | ---------------------------- | ---------- |
//! | `t.l ? u` | `τ ≤ {l: maybe β}`, `τᵤ ≤ β` | `β`        |
//! | `t.?l`    | `τ ≤ {l: maybe β}`           | `β option` |
//!
//! | pattern       | demand                   | the name gets  |
//! | ------------- | ------------------------ | -------------- |
//! | `{l ? u}`     | `{l: maybe β}`, `τᵤ ≤ β` | `β`            |
//! | `{l; ..rest}` | `{l: θ; ρ}`              | `{l: abs; ρ}`  |

use smallvec::smallvec;

use super::Solved;
use super::observer::{Event, Observer, Role};
use super::typer::Typer;
use crate::syntax::names::Label;
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::term::TermId;
use crate::syntax::written::{Entry, Shape};
use crate::types::store::{Field, Row, Type};

/// A name with a default, or a `..rest`. It always matches, so it has no position among the patterns of a match.
pub(super) struct Untested {
    pub name: PatternId,
    /// The name's type.
    pub supply: Type,
    /// What the record must be for that.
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

    /// Types the part of a record pattern that has this index, if it is a field with a default or the `..rest`.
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
