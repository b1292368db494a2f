//! The typing rules for optional fields, which the paper does not have.
//!
//! | term      | constraint                   | type       |
//! | --------- | ---------------------------- | ---------- |
//! | `t.l ? u` | `τ ≤ {l: maybe β}`, `τᵤ ≤ β` | `β`        |
//! | `t.?l`    | `τ ≤ {l: maybe β}`           | `β option` |

use smallvec::smallvec;

use super::Solved;
use super::observer::{Observer, Role};
use super::typer::Typer;
use crate::syntax::names::Label;
use crate::syntax::term::TermId;
use crate::syntax::written::Shape;
use crate::types::store::{Field, Row, Type};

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

    /// `{label: maybe content}`
    fn with_optional(&mut self, label: Label, content: Type) -> Type {
        self.labelled(Shape::Record, smallvec![(label, Field::Maybe(content))], Row::Closed(Shape::Record))
    }

    fn default(&mut self, default: TermId, content: Type) -> Solved {
        let ty = self.term(default)?;
        self.require(ty, content, Role::Default, default)
    }
}
