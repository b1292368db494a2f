//! The words of a report, for the three faults that only optional fields and exact records have.
//!
//! | Example | Message |
//! | --- | --- |
//! | `succ ({}.x ? 0)` | `` this record may hide a field `x` `` |
//! | `(#{prot = 1} : #{port: maybe int})` | `` unknown field `prot` `` |
//! | `fun (r : {x: maybe int}) -> r.x` | `` the field `x` may be missing `` |

use super::focus::called;
use super::report::Report;
use super::wording::Wording;
use crate::syntax::diagnostic::{Advice, listed};
use crate::syntax::names::Label;
use crate::syntax::term::Term;
use crate::types::store::{Row, Type, TypeTerm};

impl Report<'_, '_> {
    pub fn hidden(&self, label: Option<Label>) -> Wording {
        let is_forbidden = label.is_none_or(|label| !self.listed(self.story.wanted).contains(&label));
        let what = label.map_or("other fields".into(), |label| format!("a field {}", self.label(label)));
        let maker = self.term(self.witness.origin(self.story.made));
        let (origin, advice) = match maker.map(|(tree, id)| (tree.place(id), tree.term(id))) {
            _ if self.is_removed(label) => (
                "removing a field makes its type unknown, and not `none`".into(),
                Advice::new(if is_forbidden {
                    "build an exact record from the fields that you keep, with `#{…}`"
                } else {
                    "give the field a value with `with`, or build an exact record with `#{…}`"
                }),
            ),
            Some((place, Term::Record(..))) => (
                "the type of a plain record says only that it has at least these fields".into(),
                Advice::new("write `#{…}` for an exact record, which is known to have no other field")
                    .edit(place.start(), "#"),
            ),
            Some((place, Term::Tuple(_))) => (
                "`()` is the plain record `{}`, whose type allows any fields".into(),
                Advice::new("write `#{}` for the exact record with no fields").edit(place, "#{}"),
            ),
            _ => (
                format!("the type given here allows {what} of any type"),
                Advice::new(match label {
                    Some(label) if !is_forbidden => format!(
                        "list `{}: maybe …` in that type, or make it exact with `#{{…}}`",
                        self.solver.names.of_label(label)
                    ),
                    _ => "make that type exact with `#{…}`".into(),
                }),
            ),
        };
        let fault = match label.map(|label| self.label(label)) {
            None => format!("but {} needs an exact record", self.asker()),
            Some(label) if is_forbidden => format!("but {} needs {label} to be missing", self.asker()),
            Some(label) => {
                format!("but {} needs {label} to be missing, or else of the right type", self.asker())
            }
        };
        Wording {
            message: format!("this record may hide {what}"),
            origin,
            fault,
            advice: Some(advice),
            misspelt: None,
        }
    }

    pub fn unknown(&self, label: Option<Label>) -> Wording {
        let (allowed, spelled) = (self.listed(self.story.wanted), self.spelled(label));
        // Do not suggest a field that the record already has.
        let (given, mut unused) = (self.listed(self.story.made), allowed.clone());
        unused.retain(|own| !given.contains(own));
        let near = label.and_then(|label| self.misspelling(label, &unused));
        let names: Vec<String> = allowed.into_iter().map(|label| self.label(label)).collect();
        let message = match (self.is_exact(self.story.wanted), &names[..]) {
            (false, _) => format!("the field {spelled} must be missing"),
            (true, []) => format!("unknown field {spelled}; no field is allowed"),
            (true, [only]) => format!("unknown field {spelled}; only {only} is allowed"),
            (true, _) => format!("unknown field {spelled}; only {} are allowed", listed(&names, "and")),
        };
        Wording {
            message,
            origin: format!("this record has {spelled}"),
            fault: format!("but {} does not allow {spelled}", self.asker()),
            misspelt: near.as_ref().and_then(|near| near.wrong),
            advice: near.map(|near| near.advice),
        }
    }

    pub fn optional(&self, label: Option<Label>) -> Wording {
        let spelled = self.spelled(label);
        Wording {
            message: format!("the field {spelled} may be missing"),
            origin: format!("{spelled} is optional here"),
            fault: format!("but {spelled} is needed here"),
            advice: Some(self.read_with_default(label)),
            misspelt: None,
        }
    }

    pub fn read_with_default(&self, label: Option<Label>) -> Advice {
        let label = label.map_or("l", |label| self.solver.names.of_label(label));
        Advice::new(format!(
            "read an optional field with a default, `r.{label} ? …`, or as an option, `r.?{label}`"
        ))
    }

    /// What a message calls the term that asks for the record.
    fn asker(&self) -> String {
        match self.term(self.witness.origin(self.story.wanted)) {
            Some((tree, id)) if matches!(tree.term(id), Term::Annotate(..)) => "the annotation".into(),
            Some((tree, id)) => called(tree, id, self.solver.names).unwrap_or("this".into()),
            None => "this pattern".into(),
        }
    }

    fn is_exact(&self, ty: Type) -> bool {
        let store = &*self.solver.store;
        matches!(store[ty], TypeTerm::Row(_, row) if store.parts_of(row).1 == Row::Exact)
    }

    /// The fields that a record type lists, other than as `none`.
    fn listed(&self, ty: Type) -> Vec<Label> {
        let store = &*self.solver.store;
        let TypeTerm::Row(_, row) = store[ty] else { return Vec::new() };
        let fields = store.fields[store.parts_of(row).0].iter();
        fields.filter(|field| !field.1.is_missing(store)).map(|field| field.0).collect()
    }
}
