//! Random terms. Each is grown towards a wished-for shape of type, so that many are well-typed.

use fastrand::Rng;

use super::generate_ml::ML_FORMS;
use super::generate_optional::OPTIONAL_FORMS;
use super::term::{Dialect, FIELDS, Label, Name, Pattern, TAGS, Term};

/// The seeds to try: `quick` of them, or `ROWSUB_CASES`, from `ROWSUB_SEED` on.
pub fn seeds(quick: u64) -> std::ops::Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().expect("a number"));
    let first = setting("ROWSUB_SEED").unwrap_or(0);
    first..first + setting("ROWSUB_CASES").unwrap_or(quick)
}

/// A term under up to two parameters.
pub fn generate(seed: u64, dialect: Dialect) -> Term {
    generate_under(seed, (seed % 3) as usize, dialect)
}

pub fn generate_under(seed: u64, parameters: usize, dialect: Dialect) -> Term {
    let mut generator = Generator::new(seed, dialect);
    let size = generator.rng.usize(3..36);
    let patterns: Vec<Pattern> = (0..parameters).map(|_| Pattern::Name(generator.bind(Wish::Any))).collect();
    let body = generator.term(size, Wish::Any);
    patterns.into_iter().rev().fold(body, |body, pattern| Term::Fun(pattern, Box::new(body)))
}

/// The forms are numbered: first those of the calculus, then those of ML, and then those of optional fields.
const FORMS: usize = 15;
const FIRST_OPTIONAL: usize = FORMS + ML_FORMS;

#[derive(Clone, Copy, PartialEq)]
pub enum Wish {
    List,
    Pair,
    Any,
    Prim(&'static str),
    Function,
    Record(Option<Label>),
    Variant,
}

pub struct Generator {
    pub rng: Rng,
    has_ml: bool,
    weights: Vec<usize>,
    /// Each name with what its definition was grown towards.
    pub scope: Vec<(Name, Wish)>,
    /// The type variables that enclosing patterns name.
    pub shared: Vec<String>,
    pub names: usize,
}

impl Generator {
    pub fn new(seed: u64, dialect: Dialect) -> Self {
        let mut rng = Rng::with_seed(seed);
        // Each term favours a random few forms, which reaches corners that one even mix would not.
        let has_ml = dialect == Dialect::Ml || (dialect == Dialect::Optional && rng.usize(..3) == 0);
        let mut weights: Vec<usize> = (0..if has_ml { FIRST_OPTIONAL } else { FORMS })
            .map(|_| [0, 1, 1, 2, 6][rng.usize(..5)])
            .collect();
        if dialect == Dialect::Optional {
            weights.resize(FIRST_OPTIONAL, 0);
            weights.extend((0..OPTIONAL_FORMS).map(|_| [1, 2, 4, 8][rng.usize(..4)]));
        }
        Self { rng, has_ml, weights, scope: Vec::new(), shared: Vec::new(), names: 0 }
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    pub fn chance(&mut self, one_in: usize) -> bool {
        self.rng.usize(..one_in) == 0
    }

    fn wish(&mut self) -> Wish {
        self.pick(&[Wish::Any, Wish::Any, Wish::Function, Wish::Function, Wish::Record(None), Wish::Variant])
    }

    pub fn bind(&mut self, wish: Wish) -> Name {
        self.names += 1;
        self.scope.push((self.names % 8, wish));
        self.names % 8
    }

    fn pattern(&mut self, wish: Wish) -> Pattern {
        if !self.chance(12) {
            return Pattern::Name(self.bind(wish));
        }
        let labels = self.some(&FIELDS);
        Pattern::Record(
            labels.into_iter().map(|label| (label, Pattern::Name(self.bind(Wish::Any)))).collect(),
        )
    }

    pub fn some(&mut self, labels: &[Label]) -> Vec<Label> {
        let mut chosen: Vec<Label> = labels.iter().copied().filter(|_| self.rng.bool()).collect();
        self.rng.shuffle(&mut chosen);
        chosen
    }

    pub fn part(&mut self, size: usize, wish: Wish) -> Box<Term> {
        Box::new(self.term(size, wish))
    }

    pub fn term(&mut self, size: usize, wish: Wish) -> Term {
        let (outside, wish) = (self.scope.len(), if self.chance(25) { Wish::Any } else { wish });
        let fits = |form: usize| match form {
            0 | 1 => matches!(wish, Wish::Any | Wish::Function),
            2..=4 | 13 => matches!(wish, Wish::Any | Wish::Record(_)),
            5 => matches!(wish, Wish::Any | Wish::Variant),
            6 => matches!(wish, Wish::Any | Wish::Prim(_)),
            FIRST_OPTIONAL.. => Self::optional_fits(form - FIRST_OPTIONAL, wish),
            FORMS.. => Self::ml_fits(form - FORMS, wish),
            _ => true,
        };
        let forms: Vec<usize> = (0..self.weights.len())
            .filter(|&form| fits(form))
            .flat_map(|form| vec![form; self.weights[form]])
            .collect();
        let form = self.rng.choice(forms).filter(|_| size > 1);
        let term = if let Some(form) = form { self.compound(form, size - 1, wish) } else { self.leaf(wish) };
        self.scope.truncate(outside);
        term
    }

    pub fn leaf(&mut self, wish: Wish) -> Term {
        let fits = |&&(_, known): &&(Name, Wish)| {
            known == Wish::Any
                || wish == Wish::Any
                || std::mem::discriminant(&known) == std::mem::discriminant(&wish)
        };
        let names: Vec<Name> = self.scope.iter().filter(fits).map(|entry| entry.0).collect();
        if !names.is_empty() && !self.chance(if matches!(wish, Wish::Prim(_)) { 2 } else { 8 }) {
            let recent = if self.rng.bool() { names.len().saturating_sub(2) } else { 0 };
            return Term::Name(self.pick(&names[recent..]));
        }
        if self.has_ml
            && let Some(constant) = self.ml_leaf(wish)
        {
            return constant;
        }
        let (text, ty) = match wish {
            Wish::Prim("bool") => (self.pick(&["true", "false"]), "bool"),
            Wish::Prim("string") => (r#""s\n""#, "string"),
            Wish::Prim(_) => (self.pick(&["0", "1", "7"]), "int"),
            Wish::Function => self.pick(&[
                ("succ", "int -> int"),
                ("not", "bool -> bool"),
                ("choose", "'a -> 'a -> 'a"),
                ("extend", "'a -> 'a"),
            ]),
            Wish::Record(label) => {
                return Term::Record(label.map(|label| (label, self.leaf(Wish::Any))).into_iter().collect());
            }
            Wish::Variant => return Term::Tag(self.pick(&TAGS), None),
            Wish::Any | Wish::List | Wish::Pair => {
                self.pick(&[("1", "int"), ("true", "bool"), ("succ", "int -> int")])
            }
        };
        Term::Constant(text, ty)
    }

    fn compound(&mut self, form: usize, size: usize, wish: Wish) -> Term {
        let (left, field) = (self.rng.usize(..=size), self.pick(&FIELDS));
        let right = size - left;
        match form {
            0 | 1 => Term::Fun(self.pattern(Wish::Any), self.part(size, Wish::Any)),
            2 => {
                let mut labels = self.some(&FIELDS);
                labels.extend(if let Wish::Record(Some(label)) = wish {
                    Some(label).filter(|l| !labels.contains(l))
                } else {
                    None
                });
                Term::Record(
                    labels.iter().map(|&label| (label, self.term(size / labels.len(), Wish::Any))).collect(),
                )
            }
            3 | 4 => {
                let record =
                    self.part(left.max(right), if wish == Wish::Any { Wish::Record(None) } else { wish });
                Term::Update(
                    record,
                    field,
                    (form == 3 || self.rng.bool()).then(|| self.part(left.min(right), Wish::Any)),
                )
            }
            5 => Term::Tag(self.pick(&TAGS), Some(self.part(size, Wish::Any))),
            6 => self.operator(left, right, wish),
            7 | 8 => Term::App(self.part(left, Wish::Function), self.part(right, Wish::Any)),
            9 => Term::Select(self.part(size, Wish::Record(Some(field))), field),
            10 => Term::If(Box::new([
                self.term(size / 8, Wish::Prim("bool")),
                self.term(left, wish),
                self.term(right, wish),
            ])),
            11 => {
                let own = self.wish();
                let value = self.part(left.max(2), own);
                Term::Let(
                    if matches!(own, Wish::Record(_)) {
                        self.pattern(own)
                    } else {
                        Pattern::Name(self.bind(own))
                    },
                    value,
                    self.part(right, wish),
                )
            }
            12 => {
                let wishes: Vec<Wish> =
                    (0..if self.chance(4) { 2 } else { 1 }).map(|_| self.wish()).collect();
                let names: Vec<Name> = wishes.iter().map(|&own| self.bind(own)).collect();
                let group = names
                    .into_iter()
                    .zip(&wishes)
                    .map(|(name, &own)| (name, self.term(left / wishes.len(), own)));
                let group: Vec<_> = group.collect();
                let body = if wish == Wish::Any && self.chance(3) {
                    Term::Name(group[0].0)
                } else {
                    self.term(right, wish)
                };
                Term::LetRec(group, Box::new(body))
            }
            13 => {
                let branches = [left, right].map(|size| {
                    let record = Box::new(self.leaf(Wish::Record(None)));
                    Term::Update(
                        record,
                        self.pick(&FIELDS),
                        (!self.chance(4)).then(|| self.part(size / 2, Wish::Any)),
                    )
                });
                let [yes, no] = branches;
                Term::If(Box::new([Term::Constant("true", "bool"), yes, no]))
            }
            14 => self.matching(left.min(right), left.max(right), wish),
            FIRST_OPTIONAL.. => self.optional_compound(form - FIRST_OPTIONAL, left, right, wish),
            _ => self.ml_compound(form - FORMS, left, right, wish),
        }
    }

    fn operator(&mut self, left: usize, right: usize, wish: Wish) -> Term {
        const OPERATORS: [(&str, &str, &str); 9] = [
            ("+", "int", "int"),
            ("-", "int", "int"),
            ("*", "int", "int"),
            ("%", "int", "int"),
            ("<", "int", "bool"),
            ("==", "int", "bool"),
            ("&&", "bool", "bool"),
            ("||", "bool", "bool"),
            ("^", "string", "string"),
        ];
        const STATED: [(&str, Wish); 4] = [
            ("int", Wish::Prim("int")),
            ("{x: ⊤}", Wish::Record(Some("x"))),
            ("int -> ⊤", Wish::Function),
            ("[`A: ⊤, `B: {}]", Wish::Variant),
        ];
        if wish == Wish::Any && self.chance(3) {
            let (ty, own) = self.pick(&STATED);
            // An annotation right under `let rec` would make the recursion polymorphic.
            let annotated = Term::Annotate(self.part(left + right, own), ty.into());
            return Term::App(Box::new(Term::Constant("extend", "'a -> 'a")), Box::new(annotated));
        }
        let fitting: Vec<_> = OPERATORS
            .into_iter()
            .filter(|operator| wish == Wish::Any || wish == Wish::Prim(operator.2))
            .collect();
        let (operator, operand, result) = self.rng.choice(fitting).unwrap_or(("*.", "float", "float"));
        // The literal tells `<` the type of its operands, whichever order an inference types them in.
        if operator == "<" {
            let literals = [("0", "int"), (r#""s""#, "string"), ("0.5", "float"), ("'c'", "char")];
            let (literal, ty) = self.pick(&literals[..if self.has_ml { 4 } else { 1 }]);
            return Term::Operator(
                operator,
                ty,
                result,
                vec![Term::Constant(literal, ty), self.term(right, Wish::Prim(ty))],
            );
        }
        let sizes = if operator == "-" && self.rng.bool() { vec![left] } else { vec![left, right] };
        Term::Operator(
            operator,
            operand,
            result,
            sizes.into_iter().map(|size| self.term(size, Wish::Prim(operand))).collect(),
        )
    }

    fn matching(&mut self, left: usize, right: usize, wish: Wish) -> Term {
        let scrutinee = self.part(left, Wish::Variant);
        let mut tags: Vec<Option<Label>> = self.some(&TAGS).into_iter().map(Some).collect();
        tags.extend((tags.is_empty() || !self.chance(3)).then_some(None));
        let arms = tags.iter().map(|&tag| {
            let outside = self.scope.len();
            let pattern = match tag {
                Some(_) => (!self.chance(6)).then(|| self.pattern(Wish::Any)),
                None => Some(Pattern::Name(self.bind(Wish::Variant))),
            };
            let body = self.term(right / tags.len(), wish);
            self.scope.truncate(outside);
            (tag, pattern, body)
        });
        Term::Match(scrutinee, arms.collect())
    }
}
