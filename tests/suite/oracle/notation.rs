//! Reads printed types and values, and turns them into the row-free types of [`super::lattice`].

use std::collections::HashMap;

use super::lattice::{BOTTOM, Field, Graph, INPUT, Id, Node, OUTPUT, TOP, absent, optional, present};

#[derive(Clone, Debug)]
pub enum Written {
    Word(String),
    Fun(Box<Written>, Box<Written>),
    Tuple(Vec<Written>),
    List(Box<Written>),
    Maybe(Box<Written>),
    Several(usize, Vec<Written>),
    Rec(Box<Written>, String),
    Row(&'static str, Vec<(String, Written)>, Option<Box<Written>>),
}

struct Tokens(Vec<String>);

pub fn parse(text: &str) -> Written {
    let mut tokens = Tokens::new(text);
    let ty = tokens.ty();
    assert!(tokens.0.is_empty(), "left over in {text}: {:?}", tokens.0);
    ty
}

/// The least type of a printed value.
pub fn parse_value(text: &str) -> Written {
    Tokens::new(text).value()
}

fn none() -> Written {
    Written::Maybe(Box::new(Written::Word("⊥".into())))
}

impl Tokens {
    fn new(text: &str) -> Self {
        let spaced: String = text
            .chars()
            .flat_map(|c| if "(){}[],;:".contains(c) { vec![' ', c, ' '] } else { vec![c] })
            .collect();
        Self(spaced.split_whitespace().rev().map(str::to_owned).collect())
    }

    fn eat(&mut self, token: &str) -> bool {
        self.0.pop_if(|next| next == token).is_some()
    }

    fn next(&mut self) -> String {
        self.0.pop().expect("more text")
    }

    fn ty(&mut self) -> Written {
        let argument = self.several(OUTPUT);
        if self.eat("->") { Written::Fun(Box::new(argument), Box::new(self.ty())) } else { argument }
    }

    fn several(&mut self, side: usize) -> Written {
        let mut parts = Vec::new();
        while parts.is_empty() || self.eat(["∨", "∧"][side]) {
            parts.push(if side == OUTPUT { self.several(INPUT) } else { self.tuple("*", Self::atom) });
        }
        if parts.len() == 1 { parts.remove(0) } else { Written::Several(side, parts) }
    }

    fn tuple(&mut self, between: &str, part: fn(&mut Self) -> Written) -> Written {
        let mut parts = vec![part(self)];
        while self.eat(between) {
            parts.push(part(self));
        }
        if parts.len() == 1 { parts.remove(0) } else { Written::Tuple(parts) }
    }

    fn bare_atom(&mut self) -> Written {
        match self.next().as_str() {
            "(" => (self.ty(), self.next()).0,
            "maybe" => Written::Maybe(Box::new(self.bare_atom())),
            "none" => none(),
            open @ ("{" | "[" | "#") => {
                let (mut entries, mut tail) =
                    (Vec::new(), (open == "#" && self.eat("{")).then(|| Box::new(none())));
                while !self.eat("}") && !self.eat("]") {
                    if self.eat(";") {
                        tail = Some(Box::new(self.ty()));
                    } else if !self.eat(",") {
                        entries.push(((self.next(), self.next()).0, self.ty()));
                    }
                }
                Written::Row(if open == "[" { "variant" } else { "record" }, entries, tail)
            }
            word => Written::Word(word.into()),
        }
    }

    fn atom(&mut self) -> Written {
        let mut atom = self.bare_atom();
        loop {
            atom = match () {
                () if self.eat("as") => Written::Rec(Box::new(atom), self.next()),
                () if self.eat("list") => Written::List(Box::new(atom)),
                () => return atom,
            };
        }
    }

    fn value(&mut self) -> Written {
        let word = |word: &str| Written::Word(word.into());
        match self.next().as_str() {
            "(" => (self.tuple(",", Self::value), self.next()).0,
            "[" => {
                let mut items = Vec::new();
                while !self.eat("]") {
                    self.eat(";");
                    items.push(self.value());
                }
                Written::List(Box::new(Written::Several(OUTPUT, items)))
            }
            "{" => {
                let mut entries = Vec::new();
                while !self.eat("}") {
                    self.eat(";");
                    entries.push(((self.next(), self.next()).0, self.value()));
                }
                Written::Row("record", entries, Some(Box::new(none())))
            }
            tag if tag.starts_with('`') => {
                let is_bare = self.0.last().is_none_or(|next| ");},]".contains(next.as_str()));
                Written::Row(
                    "variant",
                    vec![(tag.into(), if is_bare { parse("#{}") } else { self.value() })],
                    None,
                )
            }
            "<fun>" => parse("⊤ -> ⊥"),
            "…" => word("⊥"),
            "true" | "false" => word("bool"),
            text if text.starts_with('"') => word("string"),
            text if text.starts_with('\'') => word("char"),
            text if text.contains('.') || text.starts_with(['i', 'n']) => word("float"),
            digits => word(digits.parse::<i64>().map(|_| "int").expect("a value")),
        }
    }
}

impl Written {
    fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Word(_) => vec![],
            Self::Fun(argument, result) => vec![argument, result],
            Self::Several(_, parts) | Self::Tuple(parts) => parts.iter().collect(),
            Self::Rec(body, _) | Self::List(body) | Self::Maybe(body) => vec![body],
            Self::Row(_, entries, tail) => {
                entries.iter().map(|entry| &entry.1).chain(tail.as_deref()).collect()
            }
        }
    }

    pub fn labels(&self) -> Vec<String> {
        let own = if let Self::Row(_, entries, _) = self { &entries[..] } else { &[] };
        own.iter()
            .map(|entry| entry.0.clone())
            .chain(self.parts().into_iter().flat_map(Self::labels))
            .collect()
    }

    /// Its constructors, variables and operators.
    pub fn size(&self) -> usize {
        let own = match self {
            Self::Several(_, parts) => parts.len() - 1,
            Self::Rec(..) => 2,
            _ => 1,
        };
        own + self.parts().into_iter().map(Self::size).sum::<usize>()
    }
}

/// Gives each variable's name its nodes: one for a type, two for a field, and two a label for a row.
#[derive(Default)]
pub struct Reader {
    variables: HashMap<(String, String), Field>,
    /// The names that stand for given nodes, innermost last.
    pub recursive: Vec<(String, Id)>,
    /// What to read in place of some variables.
    pub substitution: HashMap<String, Written>,
}

impl Reader {
    /// The nodes of a variable; a row variable's at `label`. A type variable is the second.
    pub fn variable(&mut self, graph: &mut Graph, name: &str, label: &str) -> Field {
        *self.variables.entry((name.into(), label.into())).or_insert_with(|| [graph.var(), graph.var()])
    }

    pub fn nodes_of(&self, name: &str) -> Vec<Id> {
        self.variables.iter().filter(|(key, _)| key.0 == name).flat_map(|(_, nodes)| *nodes).collect()
    }

    pub fn ty(&mut self, graph: &mut Graph, written: &Written) -> Id {
        match written {
            Written::Word(word) => {
                match ["int", "bool", "string", "float", "char"].into_iter().find(|prim| prim == word) {
                    Some(prim) => graph.push(Node::Constructor(prim, vec![])),
                    None if word == "⊤" => TOP,
                    None if word == "_" => graph.var(),
                    None if word == "⊥" => BOTTOM,
                    None if let Some(bound) = self.recursive.iter().rfind(|bound| bound.0 == *word) => {
                        bound.1
                    }
                    None if let Some(other) = self.substitution.get(word).cloned() => self.ty(graph, &other),
                    None => {
                        assert!(
                            word.starts_with(|c: char| c == '\''
                                || (c.is_alphabetic() && !c.is_ascii() && !"θρ".contains(c))),
                            "{word} is no type"
                        );
                        self.variable(graph, word, "")[1]
                    }
                }
            }
            Written::Fun(argument, result) => {
                let (argument, result) = (self.ty(graph, argument), self.ty(graph, result));
                graph.function(argument, result)
            }
            Written::Several(side, parts) => {
                let parts = parts.iter().map(|part| self.ty(graph, part)).collect();
                graph.push(Node::Several(*side, parts))
            }
            Written::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.ty(graph, part)).collect();
                graph.tuple(parts)
            }
            Written::List(item) => {
                let item = self.ty(graph, item);
                graph.list(item)
            }
            Written::Rec(body, name) => {
                let knot = graph.var();
                self.recursive.push((name.clone(), knot));
                graph.nodes[knot] = Node::Several(OUTPUT, vec![self.ty(graph, body)]);
                self.recursive.pop();
                knot
            }
            Written::Maybe(_) => panic!("`maybe` makes a field, not a type"),
            Written::Row(shape, ..) => {
                graph.labelled(shape, |graph, label| self.member(graph, written, shape, label))
            }
        }
    }

    /// What a row, or a tail, has at a label.
    pub fn member(&mut self, graph: &mut Graph, row: &Written, shape: &str, label: &str) -> Field {
        match row {
            Written::Row(_, entries, tail) => match (entries.iter().find(|entry| entry.0 == label), tail) {
                (Some((_, field)), _) => self.field(graph, field, shape),
                (None, Some(tail)) => self.member(graph, tail, shape, label),
                (None, None) => absent(shape),
            },
            Written::Several(side, parts) => {
                let parts: Vec<Field> =
                    parts.iter().map(|part| self.member(graph, part, shape, label)).collect();
                combine(graph, *side, &parts)
            }
            Written::Word(word) if let Some(other) = self.substitution.get(word).cloned() => {
                self.member(graph, &other, shape, label)
            }
            Written::Word(word) if word.starts_with(['\'', 'ρ']) => self.variable(graph, word, label),
            _ => self.field(graph, row, shape),
        }
    }

    pub fn field(&mut self, graph: &mut Graph, field: &Written, shape: &str) -> Field {
        match field {
            Written::Word(word) if word == "abs" => absent(shape),
            Written::Word(word) if let Some(other) = self.substitution.get(word).cloned() => {
                self.field(graph, &other, shape)
            }
            Written::Word(word) if word.starts_with(['?', 'θ']) => self.variable(graph, word, ""),
            Written::Several(side, parts) => {
                let parts: Vec<Field> = parts.iter().map(|part| self.field(graph, part, shape)).collect();
                combine(graph, *side, &parts)
            }
            Written::Maybe(content) => optional(self.ty(graph, content)),
            _ => present(shape, self.ty(graph, field)),
        }
    }
}

fn combine(graph: &mut Graph, side: usize, fields: &[Field]) -> Field {
    [0, 1].map(|half| graph.push(Node::Several(side, fields.iter().map(|field| field[half]).collect())))
}
