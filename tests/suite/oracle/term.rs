//! The generator's own terms, and their text.

pub const FIELDS: [&str; 3] = ["x", "y", "z"];
pub const TAGS: [&str; 3] = ["`A", "`B", "`C"];

/// A name is its number; names are reused, so they shadow one another.
pub type Name = usize;
pub type Label = &'static str;

#[derive(Clone, Debug)]
pub enum Term {
    /// A literal or a built-in, with its type.
    Constant(&'static str, &'static str),
    Name(Name),
    Fun(Pattern, Box<Term>),
    App(Box<Term>, Box<Term>),
    Let(Pattern, Box<Term>, Box<Term>),
    LetRec(Vec<(Name, Term)>, Box<Term>),
    If(Box<[Term; 3]>),
    Record(Vec<(Label, Term)>),
    Select(Box<Term>, Label),
    /// `with` if there is a value, else `without`.
    Update(Box<Term>, Label, Option<Box<Term>>),
    Tag(Label, Option<Box<Term>>),
    Match(Box<Term>, Vec<(Option<Label>, Option<Pattern>, Term)>),
    /// The operator, its operands' type, its result's type, and one operand or two.
    Operator(&'static str, &'static str, &'static str, Vec<Term>),
    Annotate(Box<Term>, String),
    Tuple(Vec<Term>),
    List(Vec<Term>),
    Cons(Box<Term>, Box<Term>),
    /// A function of the prelude, with its type, between two arguments.
    Infix(&'static str, &'static str, Box<[Term; 2]>),
    Assert(Box<Term>),
    /// A `match` with any patterns, or without the term a `function`.
    Cases(Option<Box<Term>>, Vec<Arm>),
    Exact(Vec<(Label, Term)>),
    /// `t.l ? default`, or with no default `t.?l`.
    Optional(Box<Term>, Label, Option<Box<Term>>),
    /// `t with {l.m = u}`
    UpdateInside(Box<Term>, [Label; 2], Box<Term>),
    /// `fun {l = name; m = name ? default; ..rest} -> body`
    Options(Vec<(Label, Name, Option<Term>)>, Option<Name>, Box<Term>),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Term>,
    pub body: Term,
}

/// The forms that a term may use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Calculus,
    Ml,
    /// The calculus with optional fields, and in one term of three the ML forms too.
    Optional,
}

impl Dialect {
    pub const ALL: [Self; 3] = [Self::Calculus, Self::Ml, Self::Optional];
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Name(Name),
    Record(Vec<(Label, Pattern)>),
    Any,
    /// With its type.
    Literal(&'static str, &'static str),
    Tag(Label, Box<Pattern>),
    Tuple(Vec<Pattern>),
    /// The first items, and the rest if there may be more.
    List(Vec<Pattern>, Option<Box<Pattern>>),
    Or(Box<[Pattern; 2]>),
    As(Box<Pattern>, Name),
    Annotate(Name, String),
}

/// How to spell a term. The other spelling renames every name and reverses every record.
#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    Plain,
    Other,
}

impl Spelling {
    pub fn name(self, name: Name) -> String {
        if self == Self::Plain { format!("v{name}") } else { format!("é{}'", 99 - name) }
    }

    fn braces(self, mut entries: Vec<String>) -> String {
        if self == Self::Other {
            entries.reverse();
        }
        format!("{{{}}}", entries.join(if self == Self::Plain { "; " } else { ", " }))
    }

    pub fn pattern(self, pattern: &Pattern) -> String {
        let all = |parts: &[Pattern], between| {
            parts.iter().map(|part| self.pattern(part)).collect::<Vec<_>>().join(between)
        };
        match pattern {
            Pattern::Any => "_".into(),
            Pattern::Literal(text, _) => (*text).into(),
            Pattern::Tag(tag, payload) => format!("({tag} {})", self.pattern(payload)),
            Pattern::Tuple(parts) => format!("({})", all(parts, ", ")),
            Pattern::List(items, None) => format!("[{}]", all(items, "; ")),
            Pattern::List(items, Some(rest)) => format!("({} :: {})", all(items, " :: "), self.pattern(rest)),
            Pattern::Or(sides) => format!("({})", all(&sides[..], " | ")),
            Pattern::As(inner, name) => format!("({} as {})", self.pattern(inner), self.name(*name)),
            Pattern::Annotate(name, ty) => format!("({} : {ty})", self.name(*name)),
            Pattern::Name(name) => self.name(*name),
            Pattern::Record(entries) => {
                self.braces(entries.iter().map(|(l, p)| format!("{l} = {}", self.pattern(p))).collect())
            }
        }
    }

    /// Every compound term is in parentheses, so the text does not lean on the grammar's precedences.
    pub fn term(self, term: &Term) -> String {
        let t = |term: &Term| self.term(term);
        let all = |parts: &[Term], between| parts.iter().map(t).collect::<Vec<_>>().join(between);
        let text = match term {
            Term::Tuple(parts) => all(parts, ", "),
            Term::List(items) => format!("[{}]", all(items, "; ")),
            Term::Cons(head, tail) => format!("{} :: {}", t(head), t(tail)),
            Term::Infix(operator, _, sides) => format!("{} {operator} {}", t(&sides[0]), t(&sides[1])),
            Term::Assert(claim) => format!("assert {}", t(claim)),
            Term::Cases(matched, arms) => {
                let arms = arms.iter().map(|Arm { pattern, guard, body }| {
                    let guard = guard.as_ref().map(|guard| format!(" when {}", t(guard))).unwrap_or_default();
                    format!(" | {}{guard} -> {}", self.pattern(pattern), t(body))
                });
                matched.as_ref().map_or("function".into(), |matched| format!("match {} with", t(matched)))
                    + &arms.collect::<String>()
            }
            Term::Constant(text, _) => return (*text).to_owned(),
            Term::Name(name) => return self.name(*name),
            Term::Record(entries) => {
                return self.braces(entries.iter().map(|(l, value)| format!("{l} = {}", t(value))).collect());
            }
            Term::Exact(entries) => return format!("#{}", t(&Term::Record(entries.clone()))),
            Term::Optional(record, label, Some(default)) => format!("{}.{label} ? {}", t(record), t(default)),
            Term::Optional(record, label, None) => format!("{}.?{label}", t(record)),
            Term::UpdateInside(record, path, value) => {
                format!("{} with {{{} = {}}}", t(record), path.join("."), t(value))
            }
            Term::Options(fields, rest, body) => {
                let fields = fields.iter().map(|(label, name, default)| {
                    let default =
                        default.as_ref().map(|default| format!(" ? {}", t(default))).unwrap_or_default();
                    format!("{label} = {}{default}", self.name(*name))
                });
                let entries: Vec<String> =
                    fields.chain(rest.map(|rest| format!("..{}", self.name(rest)))).collect();
                format!(
                    "fun {{{}}} -> {}",
                    entries.join(if self == Self::Plain { "; " } else { ", " }),
                    t(body)
                )
            }
            Term::Select(record, label) => return format!("{}.{label}", t(record)),
            Term::Fun(parameter, body) if self == Self::Plain => {
                format!("fun {} -> {}", self.pattern(parameter), t(body))
            }
            Term::Fun(parameter, body) => format!("λ{}. {}", self.pattern(parameter), t(body)),
            Term::App(function, argument) => format!("{} {}", t(function), t(argument)),
            Term::Let(pattern, value, body) => {
                format!("let {} = {} in {}", self.pattern(pattern), t(value), t(body))
            }
            Term::LetRec(group, body) => {
                let group: Vec<_> = group
                    .iter()
                    .map(|(name, value)| format!("{} = {}", self.name(*name), t(value)))
                    .collect();
                format!("let rec {} in {}", group.join(" and "), t(body))
            }
            Term::If(parts) => format!("if {} then {} else {}", t(&parts[0]), t(&parts[1]), t(&parts[2])),
            Term::Update(record, label, Some(value)) => {
                format!("{} with {{{label} = {}}}", t(record), t(value))
            }
            Term::Update(record, label, None) => format!("{} without {label}", t(record)),
            Term::Tag(tag, payload) => format!("{tag} {}", payload.as_deref().map(t).unwrap_or_default()),
            Term::Match(scrutinee, arms) => {
                let arms = arms.iter().map(|(tag, pattern, body)| {
                    let pattern = pattern.as_ref().map(|pattern| self.pattern(pattern)).unwrap_or_default();
                    format!(" | {} {pattern} -> {}", tag.unwrap_or_default(), t(body))
                });
                format!("match {} with{}", t(scrutinee), arms.collect::<String>())
            }
            Term::Operator(operator, .., operands) => match &operands[..] {
                [lhs, rhs] => format!("{} {operator} {}", t(lhs), t(rhs)),
                _ => format!("{operator} {}", t(&operands[0])),
            },
            Term::Annotate(inner, ty) => format!("{} : {ty}", t(inner)),
        };
        format!("({text})")
    }
}
