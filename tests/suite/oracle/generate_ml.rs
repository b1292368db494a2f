//! The forms of ordinary ML, for the generator.

use super::generate::{Generator, Wish};
use super::term::{Arm, FIELDS, Label, Name, Pattern, TAGS, Term};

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
            Wish::Prim("char") => ("'d'", "char"),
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

    /// A pattern of an outline, with up to `most` new names.
    pub fn fitting(&mut self, outline: &Outline, most: usize) -> Pattern {
        let names = (0..self.rng.usize(..=most)).map(|_| self.bind(Wish::Any)).collect();
        self.binding(outline, names)
    }

    /// A pattern that binds just the given names, each at a random place. So the two sides of an or-pattern bind
    /// them in different orders and at different types.
    fn binding(&mut self, outline: &Outline, mut names: Vec<Name>) -> Pattern {
        self.rng.shuffle(&mut names);
        let is_leaf = matches!(outline, Outline::Opaque | Outline::Literal(_));
        match outline {
            _ if self.chance(7) => {
                Pattern::Or(Box::new([0, 1].map(|_| self.binding(outline, names.clone()))))
            }
            _ if names.len() < 2 && (matches!(outline, Outline::Opaque) || self.chance(4)) => {
                names.pop().map_or(Pattern::Any, Pattern::Name)
            }
            _ if (is_leaf || self.chance(6))
                && let Some(name) = names.pop() =>
            {
                Pattern::As(Box::new(self.binding(outline, names)), name)
            }
            Outline::Literal("int") => Pattern::Literal(self.pick(&["0", "1"]), "int"),
            Outline::Literal(_) | Outline::Opaque => Pattern::Literal(self.pick(&["true", "false"]), "bool"),
            Outline::Tuple(parts) => Pattern::Tuple(self.sharing(parts.iter().collect(), names)),
            Outline::List(item) => {
                let length = self.pick(&[0, 0, 1, 1, 2]).max(names.len().min(1));
                let rest = (length > 0 && !self.chance(3)).then(|| {
                    let name = self.rng.bool().then(|| names.pop()).flatten();
                    Box::new(name.map_or(Pattern::Any, Pattern::Name))
                });
                Pattern::List(self.sharing(vec![item; length], names), rest)
            }
            Outline::Record(fields) => {
                let fields = &fields[self.rng.usize(..fields.len())..];
                let patterns = self.sharing(fields.iter().map(|field| &field.1).collect(), names);
                Pattern::Record(fields.iter().map(|field| field.0).zip(patterns).collect())
            }
            Outline::Variant(tags) => {
                let (tag, payload) = &tags[self.rng.usize(..tags.len())];
                Pattern::Tag(tag, Box::new(self.binding(payload, names)))
            }
        }
    }

    /// A pattern for each outline, with the names shared out among them.
    fn sharing(&mut self, outlines: Vec<&Outline>, names: Vec<Name>) -> Vec<Pattern> {
        let mut shares = vec![Vec::new(); outlines.len()];
        names.into_iter().for_each(|name| shares[self.rng.usize(..outlines.len())].push(name));
        outlines.into_iter().zip(shares).map(|(outline, share)| self.binding(outline, share)).collect()
    }

    fn cases(&mut self, matched: Option<usize>, size: usize, wish: Wish) -> Term {
        let depth = self.pick(&[1, 1, 2, 2, 3]);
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
            let pattern = self.fitting(&outline, 3);
            let guard = self.chance(6).then(|| self.term(0, Wish::Prim("bool")));
            let body = self.term(size / count, wish);
            self.scope.truncate(outside);
            Arm { pattern, guard, body }
        });
        Term::Cases(matched, arms.collect())
    }
}
