//! What a match takes, by brute force: every value that its patterns can tell apart is tried on every arm.

use std::collections::BTreeMap;

use super::term::{Name, Pattern};

/// All that the arms have at one path into the value.
#[derive(Default)]
pub struct Position {
    pub path: String,
    /// `*`, `list`, `record`, `variant`, a literal's type, or nothing.
    pub kind: &'static str,
    pub children: BTreeMap<String, Position>,
    pub names: Vec<Named>,
    longest: usize,
}

/// One place where a name is bound.
pub struct Named {
    pub arm: usize,
    pub name: Name,
    /// The way to it, in which the items of a list are told apart.
    pub way: Vec<String>,
    /// For `p as name`, the pattern `p`.
    pub pattern: Pattern,
}

/// Whether a value with this tag could fit a pattern.
pub fn may_take(pattern: &Pattern, tag: &str) -> bool {
    match pattern {
        Pattern::Tag(own, _) => *own == tag,
        Pattern::Or(sides) => sides.iter().any(|side| may_take(side, tag)),
        Pattern::As(inner, _) => may_take(inner, tag),
        _ => true,
    }
}

#[derive(Clone, Debug)]
pub struct Value {
    /// A literal, a tag, or else the position's kind.
    head: String,
    path: String,
    parts: Vec<(String, Value)>,
}

const UNLISTED: &str = "`Z";

impl Position {
    fn add(&mut self, arm: usize, way: &[String], pattern: &Pattern) {
        let (kind, parts): (_, Vec<(String, &Pattern)>) = match pattern {
            Pattern::Any => return,
            Pattern::Name(name) | Pattern::Annotate(name, _) => {
                return self.names.push(Named { arm, name: *name, way: way.into(), pattern: Pattern::Any });
            }
            Pattern::As(inner, name) => {
                self.names.push(Named { arm, name: *name, way: way.into(), pattern: (**inner).clone() });
                return self.add(arm, way, inner);
            }
            Pattern::Or(sides) => return sides.iter().for_each(|side| self.add(arm, way, side)),
            Pattern::Literal(_, ty) => (*ty, vec![]),
            Pattern::Tag(tag, payload) => ("variant", vec![(tag.to_string(), payload)]),
            Pattern::Tuple(parts) => {
                ("*", parts.iter().enumerate().map(|(index, part)| (index.to_string(), part)).collect())
            }
            Pattern::Record(fields) => {
                ("record", fields.iter().map(|(label, field)| (label.to_string(), field)).collect())
            }
            Pattern::List(items, rest) => {
                self.longest = self.longest.max(items.len());
                rest.iter().for_each(|rest| self.add(arm, way, rest));
                ("list", items.iter().chain([&Pattern::Any]).map(|item| ("item".into(), item)).collect())
            }
        };
        self.kind = kind;
        for (index, (key, part)) in parts.into_iter().enumerate() {
            let way = [way, &[if kind == "list" { index.to_string() } else { key.clone() }]].concat();
            let path = format!("{}/{key}", self.path);
            self.children.entry(key).or_insert(Self { path, ..Self::default() }).add(arm, &way, part);
        }
    }

    fn variants(&self) -> Vec<&str> {
        let own = (self.kind == "variant").then_some(self.path.as_str());
        self.children.values().flat_map(Self::variants).chain(own).collect()
    }

    /// The values that have unlisted tags only at the `open` paths.
    fn values(&self, open: &[&str]) -> Vec<Value> {
        let value = |head: &str, parts| Value { head: head.into(), path: self.path.clone(), parts };
        let product = |parts: Vec<(&String, &Self)>| {
            let extend = |all: Vec<Vec<_>>, (key, part): (&String, &Self)| {
                let values = part.values(open);
                all.iter()
                    .flat_map(|before| {
                        values.iter().map(|own| [&before[..], &[(key.clone(), own.clone())]].concat())
                    })
                    .collect()
            };
            parts.into_iter().fold(vec![vec![]], extend)
        };
        let children = || self.children.iter();
        match self.kind {
            "int" => ["0", "1", "2"].map(|text| value(text, vec![])).into(),
            "bool" => ["true", "false"].map(|text| value(text, vec![])).into(),
            "variant" => {
                let listed = children()
                    .flat_map(|tag| product(vec![tag]).into_iter().map(move |parts| value(tag.0, parts)));
                listed.chain(open.contains(&self.path.as_str()).then(|| value(UNLISTED, vec![]))).collect()
            }
            "list" => (0..=self.longest + 1)
                .flat_map(|length| product(children().cycle().take(length).collect()))
                .map(|items| value("list", items))
                .collect(),
            kind => product(children().collect()).into_iter().map(|parts| value(kind, parts)).collect(),
        }
    }

    /// More than there are values.
    fn size(&self) -> f64 {
        let sizes = self.children.values().map(Self::size);
        match self.kind {
            "variant" => sizes.sum::<f64>() + 1.0,
            "list" => (sizes.sum::<f64>() + 1.0).powi(self.longest as i32 + 1),
            "int" | "bool" => 3.0,
            _ => sizes.product(),
        }
    }
}

impl Value {
    /// Adds the alternatives that this value takes in a pattern that it fits.
    fn note_alternatives(&self, pattern: &Pattern, taken: &mut Vec<*const Pattern>) {
        match pattern {
            Pattern::Or(sides) => {
                let side = sides.iter().find(|side| self.fits(side)).unwrap();
                taken.push(side);
                self.note_alternatives(side, taken);
            }
            Pattern::As(inner, _) => self.note_alternatives(inner, taken),
            Pattern::Tag(_, payload) => self.parts[0].1.note_alternatives(payload, taken),
            Pattern::Tuple(parts) | Pattern::List(parts, _) => parts
                .iter()
                .zip(&self.parts)
                .for_each(|(pattern, part)| part.1.note_alternatives(pattern, taken)),
            Pattern::Record(fields) => fields.iter().for_each(|(label, field)| {
                self.parts
                    .iter()
                    .filter(|part| part.0 == *label)
                    .for_each(|part| part.1.note_alternatives(field, taken))
            }),
            _ => {}
        }
    }

    fn fits(&self, pattern: &Pattern) -> bool {
        let all = |patterns: &[Pattern]| {
            patterns.iter().zip(&self.parts).all(|(pattern, part)| part.1.fits(pattern))
        };
        match pattern {
            Pattern::Any | Pattern::Name(_) | Pattern::Annotate(..) => true,
            Pattern::As(inner, _) => self.fits(inner),
            Pattern::Or(sides) => sides.iter().any(|side| self.fits(side)),
            Pattern::Literal(text, _) => self.head == *text,
            Pattern::Tag(tag, payload) => self.head == *tag && self.parts[0].1.fits(payload),
            Pattern::Tuple(parts) => all(parts),
            Pattern::List(items, rest) => {
                (self.parts.len() == items.len() || (rest.is_some() && self.parts.len() > items.len()))
                    && all(items)
            }
            Pattern::Record(fields) => fields
                .iter()
                .all(|(label, field)| self.parts.iter().any(|part| part.0 == *label && part.1.fits(field))),
        }
    }

    /// The text of the part that each name of a fitting pattern stands for.
    pub fn bound(&self, pattern: &Pattern) -> BTreeMap<Name, String> {
        let all = |patterns: &[Pattern]| {
            patterns.iter().zip(&self.parts).flat_map(|(pattern, part)| part.1.bound(pattern)).collect()
        };
        match pattern {
            Pattern::Any | Pattern::Literal(..) => BTreeMap::new(),
            Pattern::Name(name) | Pattern::Annotate(name, _) => [(*name, self.text())].into(),
            Pattern::As(inner, name) => self.bound(inner).into_iter().chain([(*name, self.text())]).collect(),
            Pattern::Or(sides) => self.bound(&sides[usize::from(!self.fits(&sides[0]))]),
            Pattern::Tag(_, payload) => self.parts[0].1.bound(payload),
            Pattern::Tuple(parts) => all(parts),
            Pattern::List(items, rest) => {
                let tail = Self { parts: self.parts[items.len()..].into(), ..self.clone() };
                rest.iter().flat_map(|rest| tail.bound(rest)).chain(all(items)).collect()
            }
            Pattern::Record(fields) => {
                let field = |label: &str| &self.parts.iter().find(|part| part.0 == label).unwrap().1;
                fields.iter().flat_map(|(label, pattern)| field(label).bound(pattern)).collect()
            }
        }
    }

    fn has(&self, path: &str, head: &str) -> bool {
        (self.path == path && self.head == head) || self.parts.iter().any(|part| part.1.has(path, head))
    }

    fn at(&self, way: &[String]) -> Option<&Self> {
        way.iter().try_fold(self, |value, key| {
            let part = if value.head == "list" {
                value.parts.get(key.parse::<usize>().ok()?)
            } else {
                value.parts.iter().find(|part| part.0 == *key)
            };
            part.map(|part| &part.1)
        })
    }

    pub fn text(&self) -> String {
        let all = |between| self.parts.iter().map(|part| part.1.text()).collect::<Vec<_>>().join(between);
        match self.head.as_str() {
            "" => "()".into(),
            "*" => format!("({})", all(", ")),
            "list" => format!("[{}]", all("; ")),
            "record" => format!(
                "{{{}}}",
                self.parts
                    .iter()
                    .map(|(label, field)| format!("{label} = {}; ", field.text()))
                    .collect::<String>()
            ),
            head => format!("({head} {})", all("")),
        }
    }
}

pub struct Match<'a> {
    /// Each pattern, and whether it has a guard.
    arms: Vec<(&'a Pattern, bool)>,
    pub root: Position,
    pub open: Vec<String>,
    pub well_typed: Vec<Value>,
}

impl<'a> Match<'a> {
    /// None if there are too many values to try.
    pub fn new(arms: Vec<(&'a Pattern, bool)>) -> Option<Self> {
        let mut root = Position::default();
        arms.iter().enumerate().for_each(|(index, arm)| root.add(index, &[], arm.0));
        let mut all = Self { arms, root, open: Vec::new(), well_typed: Vec::new() };
        if all.root.size() > 5_000.0 {
            return None;
        }
        let is_open = |path: &&str| {
            all.root
                .values(&[path])
                .iter()
                .all(|value| !value.has(path, UNLISTED) || all.taker(value).is_some())
        };
        let open: Vec<&str> = all.root.variants().into_iter().filter(is_open).collect();
        (all.well_typed, all.open) = (all.root.values(&open), open.into_iter().map(String::from).collect());
        Some(all)
    }

    /// The first unguarded arm that a value fits.
    pub fn taker(&self, value: &Value) -> Option<usize> {
        self.arms.iter().position(|&(pattern, is_guarded)| !is_guarded && value.fits(pattern))
    }

    pub fn is_reached(&self, arm: usize) -> bool {
        self.well_typed
            .iter()
            .any(|value| value.fits(self.arms[arm].0) && self.taker(value).is_none_or(|taker| taker >= arm))
    }

    /// How many alternatives of an arm no value takes. Those inside such an alternative are not counted.
    pub fn unused_alternatives(&self, arm: usize) -> usize {
        fn count(pattern: &Pattern, taken: &[*const Pattern]) -> usize {
            let all = |parts: &mut dyn Iterator<Item = &Pattern>| parts.map(|part| count(part, taken)).sum();
            match pattern {
                Pattern::Or(sides) => sides
                    .iter()
                    .map(|side| if taken.contains(&&raw const *side) { count(side, taken) } else { 1 })
                    .sum(),
                Pattern::As(inner, _) | Pattern::Tag(_, inner) => count(inner, taken),
                Pattern::Tuple(parts) | Pattern::List(parts, _) => all(&mut parts.iter()),
                Pattern::Record(fields) => all(&mut fields.iter().map(|field| &field.1)),
                _ => 0,
            }
        }
        let (pattern, mut taken) = (self.arms[arm].0, Vec::new());
        let arrives =
            |value: &&Value| value.fits(pattern) && self.taker(value).is_none_or(|taker| taker >= arm);
        self.well_typed.iter().filter(arrives).for_each(|value| value.note_alternatives(pattern, &mut taken));
        count(pattern, &taken)
    }

    /// Whether the arms before `arm` take every value that has `tag` at the end of `way`.
    pub fn is_taken(&self, arm: usize, way: &[String], tag: &str) -> bool {
        self.well_typed.iter().all(|value| {
            value.at(way).is_none_or(|part| part.head != tag)
                || self.taker(value).is_some_and(|taker| taker < arm)
        })
    }

    /// Values with an unlisted tag at a closed position.
    pub fn ill_typed(&self) -> Vec<Value> {
        let closed =
            self.root.variants().into_iter().filter(|path| !self.open.iter().any(|open| open == path));
        closed
            .filter_map(|path| self.root.values(&[path]).into_iter().find(|value| value.has(path, UNLISTED)))
            .collect()
    }
}
