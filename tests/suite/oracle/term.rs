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
    Annotate(Box<Term>, &'static str),
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Name(Name),
    Record(Vec<(Label, Pattern)>),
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

    fn pattern(self, pattern: &Pattern) -> String {
        match pattern {
            Pattern::Name(name) => self.name(*name),
            Pattern::Record(entries) => {
                self.braces(entries.iter().map(|(l, p)| format!("{l} = {}", self.pattern(p))).collect())
            }
        }
    }

    /// Every compound term is in parentheses, so the text does not lean on the grammar's precedences.
    pub fn term(self, term: &Term) -> String {
        let t = |term: &Term| self.term(term);
        let text = match term {
            Term::Constant(text, _) => return (*text).to_owned(),
            Term::Name(name) => return self.name(*name),
            Term::Record(entries) => {
                return self.braces(entries.iter().map(|(l, value)| format!("{l} = {}", t(value))).collect());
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
