//! Turns a term that was built in Rust into a statement, with no text in between.

use std::ops::Range;
use std::sync::Arc;

use super::pattern::{Pattern, PatternKind};
use super::term::{Kind, Term};
use crate::base::limits::{Limit, NESTING, deep};
use crate::session::Engine;
use crate::syntax::diagnostic::{ErrorKind, Fallible, Problem};
use crate::syntax::globals::Uniform;
use crate::syntax::names::{Label, Name};
use crate::syntax::pattern::{self, PatternId, Tag};
use crate::syntax::reader::{Grammar, Next};
use crate::syntax::source::{Source, SourceId, Span, Spanned};
use crate::syntax::term::{self as tree, Arm, Braces, Form, Group, Statement, TermId, Tree, Variables};
use crate::syntax::written::{Entry, Written, WrittenId};

/// The term as a statement, or its definition if there is a name.
pub fn statement(
    name: Option<&str>,
    term: &Term,
    source: String,
    engine: &mut Engine,
) -> Fallible<Statement> {
    let id = SourceId::new(engine.reader.sources.len());
    let mut builder = Builder { tree: Tree::new(id), engine, spans: Vec::new() };
    let root = builder.term(term, &(0..0), 0);
    let span = Span::new(0..builder.spans.len());
    let form = root.map(|root| match name {
        Some(name) => {
            let node = pattern::Pattern::name(builder.name(name));
            let binder = builder.tree.patterns.push(Spanned { node, span });
            Form::Let(Group { recursive: false, definitions: [(binder, root)].into() })
        }
        None => Form::Term(root),
    });
    let Builder { tree, spans, engine: Engine { reader, .. } } = builder;
    reader.sources.push(Arc::new(Source::built(source, spans)));
    let mut statement = Statement { form: form?, span, tree, warnings: Vec::new(), if_function: None };
    // Every name counts as bound, so that none is taken for a tag.
    reader.resolve(&mut statement, &Uniform { binds: true })?;
    reader.built.insert(id, Arc::new(statement.clone()));
    Ok(statement)
}

/// The tree's own spans nest as its terms do, and each starts at the index of the caller's span in `spans`.
struct Builder<'a> {
    tree: Tree,
    engine: &'a mut Engine,
    spans: Vec<Range<usize>>,
}

impl Builder<'_> {
    /// Notes the caller's span for a term or a pattern, and returns where its own span starts.
    fn enter(&mut self, given: &Range<usize>, depth: usize) -> Fallible<usize> {
        if depth > NESTING {
            return Err(Problem::limit(Limit::Nesting, Span::new(0..self.spans.len()).of(self.tree.source)));
        }
        self.spans.push(given.clone());
        Ok(self.spans.len() - 1)
    }

    fn term(&mut self, term: &Term, around: &Range<usize>, depth: usize) -> Fallible<TermId> {
        let given = term.span.as_ref().unwrap_or(around);
        let start = self.enter(given, depth)?;
        let patterns = term.patterns.iter().map(|pattern| self.pattern(pattern, false, given, depth + 1));
        let patterns = patterns.collect::<Fallible<Vec<_>>>()?;
        let parts = deep(|| {
            term.parts.iter().map(|part| self.term(part, given, depth + 1)).collect::<Fallible<Vec<_>>>()
        })?;
        let span = Span::new(start..self.spans.len());
        let node = match &term.kind {
            Kind::Literal(literal) => tree::Term::Literal(literal.clone()),
            Kind::Name(name) => tree::Term::Name(self.name(name), None),
            Kind::Function => tree::Term::Fun(patterns[0], parts[0]),
            Kind::Call => tree::Term::App(parts[0], parts[1]),
            &Kind::Let { recursive } => tree::Term::Let(
                Group { recursive, definitions: [(patterns[0], parts[0])].into() }.into(),
                parts[1],
            ),
            Kind::If => tree::Term::If(parts[0], parts[1], parts[2]),
            Kind::Record(labels, others) => tree::Term::Record(
                labels.iter().zip(parts).map(|(label, value)| self.entry(label, value)).collect(),
                *others,
            ),
            Kind::Select(label) => tree::Term::Select(parts[0], self.label(label)),
            Kind::Optional(label) => tree::Term::Optional(
                parts[0],
                Entry { label: self.label(label), span, value: parts.get(1).copied() },
            ),
            Kind::Extend(path) => match &path[..] {
                [] => return Err(self.refuse(span, "an update needs at least one label")),
                [label] => tree::Term::Extend(parts[0], self.entry(label, parts[1]), Braces::Fields),
                _ if path.len() > NESTING => {
                    return Err(Problem::limit(Limit::Nesting, span.of(self.tree.source)));
                }
                _ => {
                    let path = path.iter().map(|label| Entry { label: self.label(label), span, value: () });
                    tree::Term::ExtendInside(parts[0], path.collect(), parts[1])
                }
            },
            Kind::Restrict(label) => tree::Term::Restrict(parts[0], self.label(label)),
            Kind::Tag(tag) => tree::Term::Tag(self.tag(tag), Some(parts[0])),
            Kind::Match if patterns.is_empty() => {
                let bottom = self.tree.types.push(Spanned { node: Written::Bottom, span });
                tree::Term::Annotate(parts[0], bottom, Variables::Rigid)
            }
            Kind::Match => {
                let arms = patterns.into_iter().zip(&parts[1..]).map(|(pattern, &body)| Arm {
                    pattern,
                    guard: None,
                    body,
                });
                tree::Term::Match(parts[0], arms.collect())
            }
            Kind::Tuple => tree::Term::Tuple(parts),
            Kind::List => tree::Term::List(parts),
            Kind::Annotated(ty) => tree::Term::Annotate(parts[0], self.written(ty, span)?, Variables::Rigid),
        };
        Ok(self.tree.terms.push(Spanned { node, span }))
    }

    fn pattern(
        &mut self,
        pattern: &Pattern,
        is_field: bool,
        around: &Range<usize>,
        depth: usize,
    ) -> Fallible<PatternId> {
        let given = pattern.span.as_ref().unwrap_or(around);
        let start = self.enter(given, depth)?;
        let has_fields = matches!(pattern.kind, PatternKind::Record(_));
        let part = |part| self.pattern(part, has_fields, given, depth + 1);
        let parts = deep(|| pattern.parts.iter().map(part).collect::<Fallible<Vec<_>>>())?;
        let default =
            pattern.default.first().map(|term| deep(|| self.term(term, given, depth + 1))).transpose()?;
        let span = Span::new(start..self.spans.len());
        let is_name = |id: &PatternId| matches!(self.tree.pattern(*id), pattern::Pattern::Name(_));
        let node = match &pattern.kind {
            PatternKind::Name(name) => pattern::Pattern::name(self.name(name)),
            PatternKind::Tag(tag) => pattern::Pattern::Tag(self.tag(tag), Some(parts[0])),
            PatternKind::Tuple => pattern::Pattern::Tuple(parts),
            PatternKind::Record(labels) if parts.get(labels.len()).is_none_or(is_name) => {
                let entry = |(label, &value): (&String, &PatternId)| Entry {
                    label: self.label(label),
                    span: self.tree.patterns[value].span,
                    value,
                };
                pattern::Pattern::Record(
                    labels.iter().zip(&parts).map(entry).collect(),
                    parts.get(labels.len()).copied(),
                )
            }
            PatternKind::Record(_) => {
                return Err(self.refuse(span, "the rest of a record takes a name, not a pattern"));
            }
            PatternKind::Default => match default.filter(|_| is_field && is_name(&parts[0])) {
                Some(default) => pattern::Pattern::Default(parts[0], default),
                None => {
                    return Err(self.refuse(span, "only a name for a field of a record can have a default"));
                }
            },
            PatternKind::Annotated(ty) => pattern::Pattern::Annotate(parts[0], self.written(ty, span)?),
        };
        Ok(self.tree.patterns.push(Spanned { node, span }))
    }

    /// Parses an annotation into the tree. Each of its parts gets the span of what it annotates.
    fn written(&mut self, text: &str, span: Span) -> Fallible<WrittenId> {
        // The indentation keeps a new line from ending the statement.
        let mut cursor = self.engine.reader.draft(&format!("it : {}", text.replace('\n', "\n ")));
        let read = self.engine.read(&mut cursor, Grammar::Assumption).map_err(|error| error.problem.message);
        let is_whole = self.engine.reader.advance(&mut cursor) == Next::End;
        let (root, types) = match read {
            Ok(Statement { form: Form::Assume(_, root), tree, .. }) if is_whole => (root, tree.types),
            Ok(_) => return Err(self.refuse(span, "in this annotation: expected the end of the type")),
            Err(message) => return Err(self.refuse(span, &format!("in this annotation: {message}"))),
        };
        let first = self.tree.types.len();
        let moved = |id: WrittenId| WrittenId::new(first + id.index());
        self.tree
            .types
            .extend(types.iter().map(|own| Spanned { node: relocated(&own.node, moved, span), span }));
        Ok(moved(root))
    }

    fn refuse(&self, span: Span, message: &str) -> Box<Problem> {
        Problem::new(ErrorKind::Syntax, span.of(self.tree.source), message).fault("here")
    }

    fn name(&mut self, name: &str) -> Name {
        self.engine.reader.names.name(name)
    }

    fn label(&mut self, label: &str) -> Label {
        self.engine.reader.names.label(label)
    }

    fn entry(&mut self, label: &str, value: TermId) -> Entry<TermId> {
        Entry { label: self.label(label), span: self.tree.terms[value].span, value }
    }

    fn tag(&mut self, tag: &str) -> Tag {
        Tag { label: self.label(&format!("`{tag}")), is_bare: false }
    }
}

/// A written type's node for another arena, in which its parts are at `moved`.
fn relocated(written: &Written, moved: impl Fn(WrittenId) -> WrittenId, span: Span) -> Written {
    let mut written = written.clone();
    let shift = |id: &mut WrittenId| *id = moved(*id);
    match &mut written {
        Written::Con(_, parts) | Written::Named(_, parts) => parts.iter_mut().for_each(shift),
        Written::Join(parts) | Written::Meet(parts) => parts.iter_mut().for_each(shift),
        Written::Rec(body, _) | Written::Maybe(body) => shift(body),
        Written::Where(body, equations) => {
            equations.iter_mut().map(|own| &mut own.1).chain([body]).for_each(shift)
        }
        Written::Row(_, entries, tail) => {
            entries.iter_mut().for_each(|entry| *entry = Entry { span, value: moved(entry.value), ..*entry });
            tail.iter_mut().for_each(shift);
        }
        Written::Hole
        | Written::Equation(_)
        | Written::Top
        | Written::Bottom
        | Written::Abs
        | Written::Var(_)
        | Written::Elided => {}
    }
    written
}
