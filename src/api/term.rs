//! Terms that are built in Rust, and how they become statements with no text in between.

use std::ops::Range;
use std::sync::Arc;

use crate::base::limits::{Limit, NESTING, deep};
use crate::session::Engine;
use crate::syntax::diagnostic::{Fallible, Problem};
use crate::syntax::globals::Uniform;
use crate::syntax::literal::Literal;
use crate::syntax::names::Names;
use crate::syntax::pattern::{Pattern, PatternId, Tag};
use crate::syntax::source::{Source, SourceId, Span, Spanned};
use crate::syntax::term::{self as tree, Arm, Braces, Form, Group, Others, Statement, TermId, Tree};
use crate::syntax::written::{Entry, Written};

/// A term for [`Session::infer`](crate::Session::infer). Any string will do as a name, a label or a tag.
#[derive(Debug)]
pub struct Term {
    kind: Kind,
    parts: Vec<Term>,
    span: Option<Range<usize>>,
}

#[derive(Debug)]
enum Kind {
    Literal(Literal),
    Name(String),
    Function(String),
    Call,
    Let {
        name: String,
        recursive: bool,
    },
    If,
    Record(Vec<String>, Others),
    Select(String),
    Optional(String),
    Extend(String),
    Restrict(String),
    Tag(String),
    /// Each arm's tag, if it has one, and the name that it binds.
    Match(Vec<(Option<String>, String)>),
    Tuple,
    List,
}

impl Term {
    fn new(kind: Kind, parts: impl IntoIterator<Item = Self>) -> Self {
        Self { kind, parts: parts.into_iter().collect(), span: None }
    }

    /// Gives the term a span, which diagnostics hand back. A term with none has that of the term around it.
    #[must_use]
    pub fn at(mut self, span: Range<usize>) -> Self {
        self.span = Some(span);
        self
    }

    /// An `int`.
    pub fn int(value: i64) -> Self {
        Self::new(Kind::Literal(Literal::Int(value)), [])
    }

    /// A `bool`.
    pub fn bool(value: bool) -> Self {
        Self::new(Kind::Literal(Literal::Bool(value)), [])
    }

    /// A `string`.
    pub fn string(value: &str) -> Self {
        Self::new(Kind::Literal(Literal::Str(value.into())), [])
    }

    /// A name of the term itself, of the session or of the prelude, such as `(+)` or `List.map`.
    pub fn name(name: &str) -> Self {
        Self::new(Kind::Name(name.into()), [])
    }

    /// `fun parameter -> body`
    pub fn function(parameter: &str, body: Self) -> Self {
        Self::new(Kind::Function(parameter.into()), [body])
    }

    /// `self argument`
    pub fn call(self, argument: Self) -> Self {
        Self::new(Kind::Call, [self, argument])
    }

    /// `let name = value in body`
    pub fn let_in(name: &str, value: Self, body: Self) -> Self {
        Self::new(Kind::Let { name: name.into(), recursive: false }, [value, body])
    }

    /// `let rec name = value in body`
    pub fn let_rec(name: &str, value: Self, body: Self) -> Self {
        Self::new(Kind::Let { name: name.into(), recursive: true }, [value, body])
    }

    /// `if test then yes else no`
    pub fn if_else(test: Self, yes: Self, no: Self) -> Self {
        Self::new(Kind::If, [test, yes, no])
    }

    /// `{label = value; …}`
    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::literal(fields, Others::Unknown)
    }

    /// `#{label = value; …}`, which is known to have no other field.
    pub fn exact_record<'a>(fields: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::literal(fields, Others::Missing)
    }

    fn literal<'a>(fields: impl IntoIterator<Item = (&'a str, Self)>, others: Others) -> Self {
        let (labels, values): (_, Vec<_>) =
            fields.into_iter().map(|(label, value)| (label.to_owned(), value)).unzip();
        Self::new(Kind::Record(labels, others), values)
    }

    /// `self.label`
    pub fn select(self, label: &str) -> Self {
        Self::new(Kind::Select(label.into()), [self])
    }

    /// `self.label ? default`
    pub fn select_or(self, label: &str, default: Self) -> Self {
        Self::new(Kind::Optional(label.into()), [self, default])
    }

    /// `self.?label`
    pub fn select_option(self, label: &str) -> Self {
        Self::new(Kind::Optional(label.into()), [self])
    }

    /// `self with {label = value}`
    pub fn with(self, label: &str, value: Self) -> Self {
        Self::new(Kind::Extend(label.into()), [self, value])
    }

    /// `self without label`
    pub fn without(self, label: &str) -> Self {
        Self::new(Kind::Restrict(label.into()), [self])
    }

    /// `Tag payload`. The tag has no backquote.
    pub fn tag(tag: &str, payload: Self) -> Self {
        Self::new(Kind::Tag(tag.into()), [payload])
    }

    /// `match self with Tag name -> body | …`. An arm with no tag is a catch-all.
    pub fn matching<'a>(self, arms: impl IntoIterator<Item = (Option<&'a str>, &'a str, Self)>) -> Self {
        let (heads, bodies): (_, Vec<_>) = arms
            .into_iter()
            .map(|(tag, name, body)| ((tag.map(str::to_owned), name.to_owned()), body))
            .unzip();
        Self::new(Kind::Match(heads), [self].into_iter().chain(bodies))
    }

    /// `(a, b, …)`. With no parts it is `()`, and with one it is that part.
    pub fn tuple(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut tuple = Self::new(Kind::Tuple, parts);
        let is_single = tuple.parts.len() == 1;
        tuple.parts.pop_if(|_| is_single).unwrap_or(tuple)
    }

    /// `[a; b; …]`
    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Kind::List, items)
    }
}

/// A deep term is dropped without recursion.
impl Drop for Term {
    fn drop(&mut self) {
        while let Some(mut part) = self.parts.pop() {
            self.parts.append(&mut part.parts);
        }
    }
}

/// The term as a statement, or its definition if there is a name.
pub fn statement(
    name: Option<&str>,
    term: &Term,
    source: String,
    engine: &mut Engine,
) -> Fallible<Statement> {
    let reader = &mut engine.reader;
    let id = SourceId::new(reader.sources.len());
    let mut builder = Builder { tree: Tree::new(id), names: &mut reader.names, spans: Vec::new() };
    let root = builder.term(term, &(0..0), 0);
    let span = Span::new(0..builder.spans.len());
    let form = root.map(|root| match name {
        Some(name) => {
            Form::Let(Group { recursive: false, definitions: [(builder.binder(name, span), root)].into() })
        }
        None => Form::Term(root),
    });
    reader.sources.push(Arc::new(Source::built(source, builder.spans)));
    let mut statement = Statement {
        form: form.map_err(|limit| Problem::limit(limit, span.of(id)))?,
        span,
        tree: builder.tree,
        warnings: Vec::new(),
        if_function: None,
    };
    // Every name counts as bound, so that none is taken for a tag.
    reader.resolve(&mut statement, &Uniform { binds: true })?;
    reader.built.insert(id, Arc::new(statement.clone()));
    Ok(statement)
}

/// The tree's own spans nest as its terms do, and each starts at the index of the caller's span in `spans`.
struct Builder<'a> {
    tree: Tree,
    names: &'a mut Names,
    spans: Vec<Range<usize>>,
}

impl Builder<'_> {
    fn term(&mut self, term: &Term, around: &Range<usize>, depth: usize) -> Result<TermId, Limit> {
        if depth > NESTING {
            return Err(Limit::Nesting);
        }
        let (start, given) = (self.spans.len(), term.span.as_ref().unwrap_or(around));
        self.spans.push(given.clone());
        let parts = deep(|| {
            term.parts.iter().map(|part| self.term(part, given, depth + 1)).collect::<Result<Vec<_>, _>>()
        })?;
        let span = Span::new(start..self.spans.len());
        let node = match &term.kind {
            Kind::Literal(literal) => tree::Term::Literal(literal.clone()),
            Kind::Name(name) => tree::Term::Name(self.names.name(name), None),
            Kind::Function(parameter) => tree::Term::Fun(self.binder(parameter, span), parts[0]),
            Kind::Call => tree::Term::App(parts[0], parts[1]),
            Kind::Let { name, recursive } => tree::Term::Let(
                Box::new(Group {
                    recursive: *recursive,
                    definitions: [(self.binder(name, span), parts[0])].into(),
                }),
                parts[1],
            ),
            Kind::If => tree::Term::If(parts[0], parts[1], parts[2]),
            Kind::Record(labels, others) => tree::Term::Record(
                labels.iter().zip(parts).map(|(label, value)| self.entry(label, value)).collect(),
                *others,
            ),
            Kind::Select(label) => tree::Term::Select(parts[0], self.names.label(label)),
            Kind::Optional(label) => tree::Term::Optional(
                parts[0],
                Entry { label: self.names.label(label), span, value: parts.get(1).copied() },
            ),
            Kind::Extend(label) => tree::Term::Extend(parts[0], self.entry(label, parts[1]), Braces::Fields),
            Kind::Restrict(label) => tree::Term::Restrict(parts[0], self.names.label(label)),
            Kind::Tag(tag) => tree::Term::Tag(self.tag(tag), Some(parts[0])),
            Kind::Match(heads) if heads.is_empty() => {
                let bottom = self.tree.types.push(Spanned { node: Written::Bottom, span });
                tree::Term::Annotate(parts[0], bottom, tree::Variables::Rigid)
            }
            Kind::Match(heads) => {
                let arm = |((tag, name), &body): (&(Option<String>, String), &TermId)| {
                    let span = self.tree.terms[body].span;
                    let name = self.binder(name, span);
                    let tagged = tag.as_ref().map(|tag| Pattern::Tag(self.tag(tag), Some(name)));
                    Arm {
                        pattern: tagged.map_or(name, |node| self.tree.patterns.push(Spanned { node, span })),
                        guard: None,
                        body,
                    }
                };
                tree::Term::Match(parts[0], heads.iter().zip(&parts[1..]).map(arm).collect())
            }
            Kind::Tuple => tree::Term::Tuple(parts),
            Kind::List => tree::Term::List(parts),
        };
        Ok(self.tree.terms.push(Spanned { node, span }))
    }

    fn binder(&mut self, name: &str, span: Span) -> PatternId {
        self.tree.patterns.push(Spanned { node: Pattern::name(self.names.name(name)), span })
    }

    fn entry(&mut self, label: &str, value: TermId) -> Entry<TermId> {
        Entry { label: self.names.label(label), span: self.tree.terms[value].span, value }
    }

    fn tag(&mut self, tag: &str) -> Tag {
        Tag { label: self.names.label(&format!("`{tag}")), is_bare: false }
    }
}
