//! The forms of ordinary ML, for the generator.

use super::generate::{Generator, Wish};
use super::term::{Arm, FIELDS, Label, Pattern, TAGS, Term};

pub const ML_FORMS: usize = 10;

/// What the arms of one match agree on.
pub enum Outline {
    Opaque,
    Literal(&'static str),
    Tuple(Vec<Outline>),
    List(Box<Outline>),
    Record(Vec<(Label, Outline)>),
    Variant(Vec<(Label, Outline)>),
}

impl Generator {
    pub fn ml_fits(form: usize, wish: Wish) -> bool {
        match form {
            0 => matches!(wish, Wish::Any | Wish::Pair),
            1 | 2 => matches!(wish, Wish::Any | Wish::List),
            3 => matches!(wish, Wish::Any | Wish::Prim("bool")),
            4..=6 => matches!(wish, Wish::Any | Wish::Function),
            _ => true,
        }
    }

    pub fn ml_leaf(&mut self, wish: Wish) -> Option<Term> {
        let (text, ty) = match wish {
            Wish::List => return Some(Term::List(Vec::new())),
            Wish::Pair => return Some(Term::Tuple(vec![self.term(0, Wish::Any), self.term(0, Wish::Any)])),
            Wish::Prim("float") => ("1.5", "float"),
            Wish::Any if self.chance(3) => self.pick(&[("2.5", "float"), ("'c'", "char"), ("()", "{}")]),
            Wish::Function if self.chance(3) => self.pick(&[
                ("fst", "'a * ⊤ -> 'a"),
                ("List.map", "('a -> 'b) -> 'a list -> 'b list"),
                ("(+)", "int -> int -> int"),
                ("ignore", "⊤ -> {}"),
            ]),
            _ => return None,
        };
        Some(Term::Constant(text, ty))
    }

    pub fn ml_compound(&mut self, form: usize, left: usize, right: usize, wish: Wish) -> Term {
        let size = left + right;
        match form {
            0 => {
                let count = if wish == Wish::Any && self.chance(4) { 3 } else { 2 };
                Term::Tuple((0..count).map(|_| self.term(size / count, Wish::Any)).collect())
            }
            1 => Term::List((0..self.rng.usize(1..4)).map(|_| self.term(size / 2, Wish::Any)).collect()),
            2 if self.chance(3) => Term::Infix(
                "@",
                "'a list -> 'a list -> 'a list",
                Box::new([left, right].map(|size| self.term(size, Wish::List))),
            ),
            2 => Term::Cons(self.part(left, Wish::Any), self.part(right, Wish::List)),
            3 => Term::Operator(
                self.pick(&["=", "<>"]),
                "⊤",
                "bool",
                [left, right].map(|size| self.term(size, Wish::Any)).into(),
            ),
            4 => self.cases(None, size, Wish::Any),
            5 => self.annotated_parameter(size),
            6 => {
                // The term is closed, so that no rigid variable can escape.
                let ty = self.pick(&[
                    "'r -> 'r",
                    "'r -> 's -> 'r",
                    "'r list -> 'r list",
                    "{x: 'r} -> 'r",
                    "'r -> 'r * ⊤",
                    "'r -> ⊤",
                ]);
                let outside = (std::mem::take(&mut self.scope), std::mem::take(&mut self.shared));
                let inner = Term::Fun(Pattern::Name(self.bind(Wish::Any)), self.part(size.min(3), Wish::Any));
                (self.scope, self.shared) = outside;
                Term::App(
                    Box::new(Term::Constant("extend", "'a -> 'a")),
                    Box::new(Term::Annotate(Box::new(inner), ty.into())),
                )
            }
            7 => self.cases(Some(left.min(right)), left.max(right), wish),
            8 if wish == Wish::Any && self.chance(3) => Term::Assert(self.part(size, Wish::Prim("bool"))),
            8 => Term::Infix(
                "|>",
                "'a -> ('a -> 'b) -> 'b",
                Box::new([self.term(left, Wish::Any), self.term(right, Wish::Function)]),
            ),
            _ if let Some(variable) = self.rng.choice(self.shared.clone()) => {
                let annotated = Term::Annotate(self.part(size, wish), variable);
                Term::App(Box::new(Term::Constant("extend", "'a -> 'a")), Box::new(annotated))
            }
            _ => {
                let value = self.part(left, Wish::Pair);
                let names = [0, 1].map(|_| Pattern::Name(self.bind(Wish::Any)));
                Term::Let(Pattern::Tuple(names.into()), value, self.part(right, wish))
            }
        }
    }

    fn annotated_parameter(&mut self, size: usize) -> Term {
        let variable = self
            .rng
            .choice(self.shared.clone())
            .filter(|_| self.rng.bool())
            .unwrap_or(format!("'p{}", self.names));
        let (ty, wish) = self.pick(&[
            ("@", Wish::Any),
            ("@ list", Wish::List),
            ("@ -> @", Wish::Function),
            ("{x: @}", Wish::Record(Some("x"))),
            ("@ * _", Wish::Pair),
            ("int -> @", Wish::Function),
        ]);
        let parameter = Pattern::Annotate(self.bind(wish), ty.replace('@', &variable));
        self.shared.push(variable);
        let body = self.part(size, Wish::Any);
        self.shared.pop();
        Term::Fun(parameter, body)
    }

    pub fn outline(&mut self, depth: usize) -> Outline {
        let members = |generator: &mut Self, labels: &[Label]| {
            let labels =
                Some(generator.some(labels)).filter(|some| !some.is_empty()).unwrap_or(vec![labels[0]]);
            labels.into_iter().map(|label| (label, generator.outline(depth - 1))).collect()
        };
        match if depth == 0 { self.rng.usize(..3) } else { self.rng.usize(2..10) } {
            0 | 1 => Outline::Opaque,
            2 => Outline::Literal(self.pick(&["int", "bool"])),
            3 | 4 => Outline::Tuple(vec![self.outline(depth - 1), self.outline(depth - 1)]),
            5 | 6 => Outline::List(Box::new(self.outline(depth.min(2) - 1))),
            7 => Outline::Record(members(self, &FIELDS[..2])),
            _ => Outline::Variant(members(self, &TAGS)),
        }
    }

    /// `names` is how many it may still bind.
    pub fn fitting(&mut self, outline: &Outline, names: &mut usize) -> Pattern {
        let name = |generator: &mut Self, names: &mut usize| {
            *names = names.checked_sub(1)?;
            Some(generator.bind(Wish::Any))
        };
        match outline {
            _ if matches!(outline, Outline::Opaque) || self.chance(4) => {
                name(self, names).map_or(Pattern::Any, Pattern::Name)
            }
            _ if self.chance(10) => Pattern::Or(Box::new([0, 1].map(|_| self.fitting(outline, &mut 0)))),
            _ if self.chance(10)
                && let Some(name) = name(self, names) =>
            {
                Pattern::As(Box::new(self.fitting(outline, names)), name)
            }
            Outline::Literal("int") => Pattern::Literal(self.pick(&["0", "1"]), "int"),
            Outline::Literal(_) | Outline::Opaque => Pattern::Literal(self.pick(&["true", "false"]), "bool"),
            Outline::Tuple(parts) => {
                Pattern::Tuple(parts.iter().map(|part| self.fitting(part, names)).collect())
            }
            Outline::List(item) => {
                let items: Vec<_> =
                    (0..self.pick(&[0, 0, 1, 1, 2])).map(|_| self.fitting(item, names)).collect();
                let has_rest = !items.is_empty() && !self.chance(3);
                Pattern::List(
                    items,
                    has_rest.then(|| Box::new(name(self, names).map_or(Pattern::Any, Pattern::Name))),
                )
            }
            Outline::Record(fields) => {
                let first = self.rng.usize(..fields.len());
                Pattern::Record(
                    fields[first..]
                        .iter()
                        .map(|(label, field)| (*label, self.fitting(field, names)))
                        .collect(),
                )
            }
            Outline::Variant(tags) => {
                let (tag, payload) = &tags[self.rng.usize(..tags.len())];
                Pattern::Tag(tag, Box::new(self.fitting(payload, names)))
            }
        }
    }

    fn cases(&mut self, matched: Option<usize>, size: usize, wish: Wish) -> Term {
        let depth = self.rng.usize(1..3);
        let (outline, count) = (self.outline(depth), self.rng.usize(1..5));
        let shape = match outline {
            Outline::Literal(ty) => Wish::Prim(ty),
            Outline::Tuple(_) => Wish::Pair,
            Outline::List(_) => Wish::List,
            Outline::Record(_) => Wish::Record(Some("x")),
            _ => Wish::Variant,
        };
        let matched = matched.map(|size| self.part(size, shape));
        let arms = (0..count).map(|_| {
            let outside = self.scope.len();
            let pattern = self.fitting(&outline, &mut 4);
            let guard = self.chance(6).then(|| self.term(0, Wish::Prim("bool")));
            let body = self.term(size / count, wish);
            self.scope.truncate(outside);
            Arm { pattern, guard, body }
        });
        Term::Cases(matched, arms.collect())
    }
}
