//! Cheaper typing rules for records.
//!
//! By the paper's rules, each selection and each extension takes time in proportion to the record's width. So
//! `r.a + r.b + r.c + …`, which reads every field once, is quadratic. With the rules here it is linear.

use smallvec::{SmallVec, smallvec};

use crate::base::shortcuts::Shortcut;
use crate::base::sorting::StableSort;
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

    /// Types `t.l` with the constraint `τ ≤ {l: δ}`, in place of `τ ≤ {l: δ; ρ}`. Nothing else mentions that
    /// ρ, so it can be a closed tail, which never needs expanding.
    fn selection(&mut self, record: TermId, label: Label) -> Solved<Type> {
        let (ty, content) = (self.term(record)?, self.fresh());
        let wanted =
            self.labelled(Shape::Record, smallvec![(label, Field::Pre(content))], Row::Closed(Shape::Record));
        self.require(ty, wanted, Role::Selected, record).map(|()| content)
    }

    /// Types a whole chain of `with` and `without` by one constraint. Typed one at a time, each update would
    /// copy the fields of all those before it.
    fn updates(&mut self, id: TermId) -> Solved<Type> {
        let outermost_first: SmallVec<[Update; 4]> = self.tree.updates(id).collect();
        let record = outermost_first.last().map_or(id, |innermost| innermost.record);
        let (ty, mut given) = (self.term(record)?, Fields::new());
        for update in outermost_first.iter().rev() {
            given.push((update.label, self.field(update.value)?));
        }
        // The last update of a label wins: the sort is stable, and `dedup` keeps the first.
        given.reverse();
        given.stable_sort_by(|a, b| self.solver.names.compare(a.0, b.0));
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
