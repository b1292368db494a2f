//! Cheaper constraints for records. By the paper's rules, each selection and each extension costs as much as the
//! record is wide, so using every field of a record once is quadratic.

use smallvec::{SmallVec, smallvec};

use crate::base::shortcuts::Shortcut;
use crate::infer::Solved;
use crate::infer::bindings::Local;
use crate::infer::observer::{Observer, Role};
use crate::infer::typer::{Context, Fields, Typer};
use crate::syntax::names::Label;
use crate::syntax::term::{Term, TermId, Update};
use crate::syntax::written::Shape;
use crate::types::environment::Health;
use crate::types::store::{Field, Row, Type};

impl<O: Observer> Typer<'_, '_, O> {
    /// The type of a term, if a shortcut gives it.
    #[inline]
    pub(in crate::infer) fn fast_path(&mut self, id: TermId) -> Solved<Option<Type>> {
        match *self.tree.term(id) {
            Term::Select(record, label) if let Some(field) = self.member(record, label)? => Ok(Some(field)),
            Term::Select(record, label) if self.solver.shortcuts.has(Shortcut::Selection) => {
                self.selection(record, label).map(Some)
            }
            Term::Extend(..) | Term::Restrict(..) if self.solver.shortcuts.has(Shortcut::Updates) => {
                self.updates(id).map(Some)
            }
            Term::Let(..) => {
                self.solver.begin_let();
                Ok(None)
            }
            _ => Ok(None),
        }
    }

    /// `t.l` asks for `{l: δ}`, and not `{l: δ; ρ}`. Nothing reads that ρ, and a closed row is never expanded.
    fn selection(&mut self, record: TermId, label: Label) -> Solved<Type> {
        let (ty, content) = (self.term(record)?, self.fresh());
        let wanted =
            self.labelled(Shape::Record, smallvec![(label, Field::Pre(content))], Row::Closed(Shape::Record));
        self.require(ty, wanted, Role::Selected, record).map(|()| content)
    }

    /// A whole chain of `with` and `without` is one constraint. Each link would otherwise copy every field before it.
    fn updates(&mut self, id: TermId) -> Solved<Type> {
        let outermost_first: SmallVec<[Update; 4]> = self.tree.updates(id).collect();
        let record = outermost_first.last().map_or(id, |innermost| innermost.record);
        let (ty, mut given) = (self.term(record)?, Fields::new());
        for update in outermost_first.iter().rev() {
            given.push((update.label, self.field(update.value)?));
        }
        // The last update of a label wins: the sort is stable, and `dedup` keeps the first.
        given.reverse();
        given.sort_by(|a, b| self.solver.names.compare(a.0, b.0));
        given.dedup_by_key(|field| field.0);
        let (replaced, tail) = (given.iter().map(|field| (field.0, self.fresh())).collect(), self.fresh());
        let wanted = self.labelled(Shape::Record, replaced, tail);
        self.require(ty, wanted, Role::Updated, record)?;
        Ok(self.labelled(Shape::Record, given, tail))
    }

    /// `name.label` copies only that field of the name's scheme. Using a record as a module then costs nothing for its
    /// other fields.
    fn member(&mut self, record: TermId, label: Label) -> Solved<Option<Type>> {
        let Context { environment, moment, .. } = self.context;
        let scheme = match *self.tree.term(record) {
            _ if !self.solver.shortcuts.has(Shortcut::Member) => None,
            Term::Name(_, Some(binder)) if let Local::Poly(scheme) = &self.locals[binder.index()] => {
                Some(&**scheme)
            }
            Term::Name(name, None) => {
                let binding = environment.find(name, moment).map(|id| &environment[id]);
                binding.filter(|binding| binding.health == Health::Sound).map(|binding| &*binding.scheme)
            }
            _ => None,
        };
        let field = scheme.and_then(|scheme| Some((scheme, scheme.field(label, self.solver.names)?)));
        field.map(|(scheme, node)| self.solver.instantiate_part(scheme, node, self.level)).transpose()
    }
}
