//! Exact records, optional fields and nested update, for the generator.

use super::generate::{Generator, Wish};
use super::term::{FIELDS, Term};

pub const OPTIONAL_FORMS: usize = 7;

impl Generator {
    pub fn optional_fits(form: usize, wish: Wish) -> bool {
        match form {
            0..=3 => matches!(wish, Wish::Any | Wish::Record(_)),
            4 => matches!(wish, Wish::Any | Wish::Function),
            _ => true,
        }
    }

    pub fn optional_compound(&mut self, form: usize, left: usize, right: usize, wish: Wish) -> Term {
        let (size, field) = (left + right, self.pick(&FIELDS));
        match form {
            0 => self.exact(size, wish),
            // An exact record beside an open one gives a tail such as `'a ∨ none`.
            1 => {
                let record = Box::new(self.leaf(Wish::Record(None)));
                let open = Term::Update(record, field, self.rng.bool().then(|| self.part(left, Wish::Any)));
                Term::If(Box::new([Term::Constant("true", "bool"), open, self.exact(right, wish)]))
            }
            2 if self.chance(2) => {
                let path = [field, self.pick(&FIELDS)];
                Term::UpdateInside(
                    self.part(left / 4, Wish::Record(Some(field))),
                    path,
                    self.part(right, Wish::Any),
                )
            }
            2 | 3 if self.chance(3) => {
                let ty = self.pick(&[
                    "{x: maybe int}",
                    "{y: none}",
                    "#{x: maybe ⊤, y: maybe {}}",
                    "#{}",
                    "#{z: ⊤}",
                ]);
                let annotated = Term::Annotate(self.part(size / 2, Wish::Record(None)), ty.into());
                Term::App(Box::new(Term::Constant("extend", "'a -> 'a")), Box::new(annotated))
            }
            2 | 3 => {
                let record = self.leaf(Wish::Record(None));
                let value = Term::Optional(
                    Box::new(record.clone()),
                    self.pick(&FIELDS),
                    Some(self.part(size, Wish::Any)),
                );
                Term::Update(Box::new(record), field, Some(Box::new(value)))
            }
            4 => self.options(left, right),
            _ => {
                let has_default = !matches!(wish, Wish::Any | Wish::Variant) || !self.chance(4);
                Term::Optional(
                    self.part(left, Wish::Record(None)),
                    field,
                    has_default.then(|| self.part(right, wish)),
                )
            }
        }
    }

    fn exact(&mut self, size: usize, wish: Wish) -> Term {
        let mut labels = self.some(&FIELDS);
        labels.extend(if let Wish::Record(label) = wish {
            label.filter(|own| !labels.contains(own))
        } else {
            None
        });
        Term::Exact(labels.iter().map(|&label| (label, self.term(size / labels.len(), Wish::Any))).collect())
    }

    fn options(&mut self, defaults: usize, body: usize) -> Term {
        let labels = self.some(&FIELDS);
        let (outside, names): (_, Vec<_>) =
            (self.scope.len(), labels.iter().map(|_| self.bind(Wish::Any)).collect());
        let rest = self.rng.bool().then(|| self.bind(Wish::Record(None)));
        // A default may not use a name that its own pattern binds.
        let inside = self.scope.clone();
        self.scope.retain(|name| inside[outside..].iter().all(|own| own.0 != name.0));
        let field =
            |(label, name)| (label, name, (!self.chance(4)).then(|| self.term(defaults / 3, Wish::Any)));
        let fields = labels.into_iter().zip(names).map(field).collect();
        self.scope = inside;
        Term::Options(fields, rest, self.part(body, Wish::Any))
    }
}
