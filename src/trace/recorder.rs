//! The observer that turns the solver's events into a [`Recording`].
//!
//! Most events become one step. The others add to a nearby step. For example, an `Event::Bound` becomes a
//! change of the `constrain` step that caused it, and a new variable becomes the note "α fresh".

use super::recording::{Binder, Change, Detail, EventKind, Recording, Relation, Step, Variable};
use super::rule::Rule;
use super::table::Builder;
use super::wording::{self, LINE_LENGTH, LISTED, change, expanded_tails, pair, some};
use crate::base::limits::TRACE_STEPS;
use crate::infer::observer::{Event, Observer, Reason};
use crate::present::display::{brief, brief_any, store_type};
use crate::simplify::Stage;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::clip;
use crate::syntax::names::{Label, Name, Names};
use crate::syntax::pattern::{Pattern, PatternId};
use crate::syntax::print_term::TermPrinter;
use crate::syntax::print_type::solver_name;
use crate::syntax::source::{Source, Span};
use crate::syntax::term::{TermId, Tree};
use crate::types::any::Any;
use crate::types::any::reachable;
use crate::types::store::{Field, Row, Store, Type, TypeTerm};
use crate::types::variable::{Sort, Var};
use crate::types::{Level, Polarity};

/// The most characters of a term on one line.
const TERM_LENGTH: usize = 100;
/// The most nodes in the text of a name's type.
const BINDER_ROOM: usize = 400;

pub struct Recorder {
    recording: Recording,
    types: Builder,
    /// The byte offset of each character of the statement.
    characters: Vec<u32>,
    /// The step of each open call.
    open: Vec<usize>,
    /// The span and level of each open term.
    terms: Vec<((usize, usize), Level)>,
    /// The sides of the latest constraint.
    latest: [Any; 2],
    /// The label that each open call of the solver is about.
    labels: Vec<Option<Label>>,
    /// How many variables of each kind have been seen.
    counted: [usize; 3],
    /// The variables and the bounds that have been made since the last step. They belong to the next step.
    fresh: Vec<String>,
    changes: Vec<Change>,
    /// How many variables, bounds and names have been recorded. They count towards the limit too, as one step
    /// can make many.
    weight: usize,
}

impl Recorder {
    pub fn new(source: &Source, span: Span) -> Self {
        let (text, start) = (source.slice(span), source.position(span.start));
        let (file, line, column) = (source.name.clone(), start.line, start.column);
        let characters: Vec<u32> = text.char_indices().map(|(at, _)| span.start + at as u32).collect();
        let terms = vec![((0, characters.len()), Level::default())];
        let (open, counted, fresh, changes, weight) = Default::default();
        let recording = Recording { source: text.into(), file, line, column, ..Recording::default() };
        Self {
            recording,
            types: Builder::default(),
            characters,
            open,
            terms,
            latest: [Type::TOP.any(); 2],
            labels: Vec::new(),
            counted,
            fresh,
            changes,
            weight,
        }
    }

    /// The recording, with the bounds that `results` depend on.
    pub fn finish(mut self, results: &[Type], store: &Store, names: &Names) -> Recording {
        self.recording.truncated = self.is_full();
        let steps = self.recording.steps.len();
        self.recording.variables.retain(|variable| variable.step < steps);
        let mut bounds = reachable(results, None, store).into_iter().flat_map(|(var, polarity)| {
            var.bounds(polarity, store)
                .into_iter()
                .map(move |bound| change(var, polarity, bound, store, names).text())
        });
        self.recording.bounds = bounds.by_ref().take(2 * LISTED).collect();
        self.recording.bounds.extend(bounds.next().map(|_| "…".into()));
        Recording { types: self.types.table, ..self.recording }
    }

    fn step(&mut self, event: EventKind, rule: Rule, detail: Detail, text: &str) -> usize {
        let (depth, span) = (self.open.len(), self.terms.last().map_or((0, 0), |term| term.0));
        let (text, changes) = (clip(text, LINE_LENGTH), std::mem::take(&mut self.changes));
        self.recording.steps.push(Step {
            depth,
            event,
            rule,
            detail,
            text,
            note: String::new(),
            span,
            changes,
            types: Vec::new(),
            binds: Vec::new(),
            label: None,
        });
        self.recording.steps.len() - 1
    }

    /// A step that opens a call.
    fn call(&mut self, event: EventKind, rule: Rule, detail: Detail, text: &str) {
        let step = self.step(event, rule, detail, text);
        self.open.push(step);
    }

    /// The step that closes a call, shown at the call's own level of detail.
    fn result(&mut self, text: &str) {
        let detail = self.open.pop().map_or(Detail::Figure, |call| self.recording.steps[call].detail);
        self.step(EventKind::Result, Rule::Result, detail, text);
    }

    fn note(&mut self, note: &str) {
        if let Some(step) =
            self.recording.steps.last_mut().filter(|step| step.note.len() < TERM_LENGTH && !note.is_empty())
        {
            step.note += if step.note.is_empty() { "" } else { ", " };
            step.note += &clip(note, LINE_LENGTH);
        }
    }

    /// Tells the latest step which types it is about.
    fn about(&mut self, types: &[Any], store: &Store, names: &Names) {
        if let Some(step) = self.recording.steps.last_mut() {
            step.types = types.iter().map(|&any| self.types.id(any, store, names)).collect();
        }
    }

    fn bind(&mut self, name: Name, span: Option<Span>, ty: Type, store: &Store, names: &Names) {
        let (name, text) = (names.of_name(name).into(), store_type(ty, BINDER_ROOM, store, names));
        let binder = Binder {
            name,
            span: span.map(|span| self.span(span)),
            text,
            ty: self.types.id(ty.any(), store, names),
        };
        self.weight += 1;
        self.recording
            .steps
            .last_mut()
            .into_iter()
            .zip([binder])
            .for_each(|(step, binder)| step.binds.push(binder));
    }

    fn bind_pattern(&mut self, tree: &Tree, pattern: PatternId, ty: Type, store: &Store, names: &Names) {
        if let Pattern::Name(binder) = tree.pattern(pattern) {
            self.bind(binder.name, Some(tree.patterns[pattern].span), ty, store, names);
        }
    }

    /// A span of the source, in characters from the start of the statement.
    fn span(&self, span: Span) -> (usize, usize) {
        [span.start, span.end].map(|offset| self.characters.partition_point(|&at| at < offset)).into()
    }

    /// Attributes the new variables to the latest step. Unless `quiet` is set, it also adds the note "α
    /// fresh".
    fn claim_fresh(&mut self, quiet: bool) {
        let (fresh, step) = (std::mem::take(&mut self.fresh), self.recording.steps.len().saturating_sub(1));
        self.recording.variables.iter_mut().rev().take(fresh.len()).for_each(|variable| variable.step = step);
        if !fresh.is_empty() && !quiet {
            self.note(&format!("{} fresh", some(&fresh)));
        }
    }

    fn count_variables(&mut self, store: &Store) {
        for var in store.variables_since(std::mem::replace(&mut self.counted, store.variable_counts())) {
            let Some((kind, index)) = var.variable(store) else { continue };
            let (name, step) = (solver_name(kind, index), self.recording.steps.len());
            self.fresh.push(name.clone());
            self.recording.variables.push(Variable { name, kind, level: var.level(store).0, step });
            self.weight += 1;
        }
    }

    fn term(&mut self, tree: &Tree, id: TermId, level: Level, names: &Names) {
        let (span, outer) = (tree.terms[id].span, self.terms.last().map_or(level, |term| term.1));
        self.terms.push((self.span(span), level));
        let rule = Rule::of_term(tree.term(id));
        let is_leaf = matches!(rule, Rule::Literal | Rule::Name) && !self.open.is_empty();
        let detail = if is_leaf { Detail::Full } else { Detail::Figure };
        self.call(EventKind::Term, rule, detail, &TermPrinter::new(tree, names, TERM_LENGTH).term(id));
        if level != outer {
            self.note(&format!("level {}", level.0));
        }
    }

    fn constrain(&mut self, lhs: Any, rhs: Any, reason: Reason, store: &Store, names: &Names) {
        // Some rules are known from the two sides. The others become clear only as the call goes on, and
        // `revise` sets them then.
        let rule = match (lhs.as_type().map(|ty| store[ty]), rhs.as_type().map(|ty| store[ty]), lhs, rhs) {
            _ if lhs == rhs => Rule::Trivial,
            (Some(TypeTerm::Con(Head::Function, _)), Some(TypeTerm::Con(Head::Function, _)), ..) => {
                Rule::Functions
            }
            (Some(TypeTerm::Con(_, children)), Some(TypeTerm::Con(..)), ..) if !children.is_empty() => {
                Rule::Parts
            }
            (Some(TypeTerm::Row(..)), Some(TypeTerm::Row(..)), ..) => Rule::Rows,
            (.., Any::Row(lhs), Any::Row(rhs)) if !store.is_tail(lhs) || !store.is_tail(rhs) => Rule::Rows,
            _ => Rule::Trivial,
        };
        // If the step before this one is the expansion itself, the reader needs no note that a row "was
        // expanded".
        let is_first_inside = self.open.last().is_some_and(|&call| call + 1 == self.recording.steps.len());
        let is_reread = matches!(reason, Reason::Reread) && is_first_inside;
        let enclosing = std::mem::replace(&mut self.latest, [lhs, rhs]);
        match reason {
            Reason::Reread if is_reread => self.revise(Rule::Reread),
            Reason::Content => self.revise(Rule::Contents),
            Reason::Operand => self.revise(Rule::Operands),
            _ => {}
        }
        self.call(EventKind::Constrain, rule, Detail::Figure, &pair(lhs, rhs, store, names));
        self.claim_fresh(false);
        match reason {
            Reason::Replay(var, Polarity::Positive) => {
                self.note(&format!("{}'s lower bounds", brief_any(var, store, names)))
            }
            Reason::Replay(var, Polarity::Negative) => {
                self.note(&format!("{}'s upper bounds", brief_any(var, store, names)))
            }
            Reason::Extruded => self.note("extruded"),
            Reason::Reread if is_reread => self.note(&expanded_tails(enclosing, store, names)),
            _ => {}
        }
    }

    /// Sets the rule of the innermost open call, if it is a constraint.
    fn revise(&mut self, rule: Rule) {
        let open = self.open.last().map(|&step| &mut self.recording.steps[step]);
        open.into_iter().filter(|step| step.event == EventKind::Constrain).for_each(|step| step.rule = rule);
    }

    fn bound(&mut self, change: Change) {
        self.weight += 1;
        self.revise(if change.relation == Relation::Lower { Rule::LowerBound } else { Rule::UpperBound });
        let is_solving =
            self.open.last().is_some_and(|&step| self.recording.steps[step].event != EventKind::Term);
        match self.recording.steps.last_mut() {
            Some(step) if is_solving => step.changes.push(change),
            _ => self.changes.push(change),
        }
    }

    fn expand(&mut self, var: Var<Row>, store: &Store, names: &Names) {
        let expansion = store.expansion(var).unwrap_or(Row::Var(var));
        let (variable, row) =
            (brief_any(Row::Var(var).any(), store, names), brief_any(expansion.any(), store, names));
        let change = Change {
            variable,
            relation: Relation::Expansion,
            to: row.get(1..row.len() - 1).unwrap_or_default().into(),
            ty: Some(self.types.id(expansion.any(), store, names)),
        };
        let text = change.text();
        self.changes.push(change);
        self.call(EventKind::Expand, Rule::Expand, Detail::Figure, &text);
        self.claim_fresh(true);
        let labels = store.fields[store.parts_of(expansion).0].iter().take(LISTED + 1);
        self.note(&format!(
            "{} missing",
            some(&labels.map(|field| names.of_label(field.0).to_owned()).collect::<Vec<_>>())
        ));
    }

    /// Attaches an event's types, and the name that it binds, to the latest step.
    fn add_data(&mut self, event: Event<'_>, store: &Store, names: &Names) {
        match event {
            Event::Constrain { lhs, rhs, .. } | Event::Cached { lhs, rhs, .. } | Event::Clash(lhs, rhs) => {
                self.about(&[lhs, rhs], store, names);
                let label = self.labels.last().copied().flatten().map(|label| names.of_label(label).into());
                self.recording
                    .steps
                    .last_mut()
                    .into_iter()
                    .zip([label])
                    .for_each(|(step, label)| step.label = label);
            }
            Event::Typed(ty) | Event::Annotate { inferred: ty, .. } => self.about(&[ty.any()], store, names),
            Event::Extrude { subject, .. } => self.about(&[subject], store, names),
            Event::Generalise { name, ty, above } => {
                self.about(&[ty.any()], store, names);
                name.filter(|_| above.is_none()).inspect(|&name| self.bind(name, None, ty, store, names));
            }
            Event::Assume(tree, binder, ty) | Event::Define { tree, binder, ty, .. } => {
                self.bind_pattern(tree, binder, ty, store, names)
            }
            _ => {}
        }
    }

    fn stage(&mut self, stage: &Stage, store: &Store, names: &Names) {
        let wording::StageLine { rule, text, note } = wording::stage(stage, store, names);
        self.step(EventKind::Simplify, rule, Detail::Full, &text);
        self.note(&note);
    }
}

impl Observer for Recorder {
    const STAGES: bool = true;

    fn is_full(&self) -> bool {
        self.recording.steps.len() >= TRACE_STEPS || self.weight >= 4 * TRACE_STEPS
    }

    fn observe(&mut self, event: Event<'_>, store: &Store, names: &Names) {
        if self.is_full() {
            return;
        }
        self.count_variables(store);
        let show = |any| brief_any(any, store, names);
        match event {
            Event::Constrain { reason: Reason::Member(label), .. } => self.labels.push(label),
            Event::Constrain { .. } | Event::Expand(_) | Event::Extrude { .. } => {
                self.labels.push(self.labels.last().copied().flatten())
            }
            Event::Done => self.labels.truncate(self.labels.len().saturating_sub(1)),
            _ => {}
        }
        match event {
            Event::Term(tree, id, level) => {
                self.term(tree, id, level, names);
                self.claim_fresh(false);
            }
            Event::Typed(ty) => {
                self.result(&show(ty.any()));
                self.terms.pop();
            }
            Event::Assume(tree, pattern, ty) => {
                let Pattern::Name(binder) = tree.pattern(pattern) else { return };
                let assumption = format!("{} : {}", names.of_name(binder.name), show(ty.any()));
                // A parameter is noted on its function; any other binder on a line of its own.
                if self.recording.steps.last().is_none_or(|step| step.event != EventKind::Term) {
                    self.step(EventKind::Bind, Rule::Bind, Detail::Figure, &assumption);
                } else {
                    self.note(&assumption);
                }
                self.claim_fresh(false);
            }
            Event::Define { .. } => self.claim_fresh(true),
            Event::Constrain { lhs, rhs, reason } => self.constrain(lhs, rhs, reason, store, names),
            Event::Done => {
                self.open.pop();
            }
            Event::Cached { lhs, rhs, .. } => {
                self.step(EventKind::Cached, Rule::Cached, Detail::Normal, &pair(lhs, rhs, store, names));
                self.note("seen before");
            }
            Event::Clash(lhs, rhs) => {
                self.revise(Rule::Clash);
                self.step(
                    EventKind::Clash,
                    Rule::Clash,
                    Detail::Figure,
                    &format!("{} ≰ {}", show(lhs), show(rhs)),
                );
                let label =
                    self.labels.last().copied().flatten().map_or("such label", |label| names.of_label(label));
                self.note(&match (lhs, rhs) {
                    (Any::Field(Field::Abs(_)), _) => {
                        format!("the record has no {label}, and {} stands for a present field", show(rhs))
                    }
                    (Any::Field(field), _) if field == Field::MISSING => {
                        format!("{label} is needed, and is missing")
                    }
                    (Any::Field(Field::Maybe(_)), _) => format!("{label} is needed, and may be missing"),
                    (_, Any::Row(Row::Exact)) => {
                        "an exact record is needed, and this one may hide fields".into()
                    }
                    (_, Any::Field(Field::Abs(_))) => format!("{label} occurs, and no arm takes it"),
                    _ => String::new(),
                });
            }
            Event::Bound { var, polarity, bound } => {
                let ty = Some(self.types.id(bound, store, names));
                self.bound(Change { ty, ..change(var, polarity, bound, store, names) })
            }
            Event::Expand(var) => self.expand(var, store, names),
            Event::Extrude { subject, polarity, level } => {
                self.revise(Rule::TooDeep);
                self.call(EventKind::Extrude, Rule::Extrude, Detail::Normal, &show(subject));
                let side = if polarity == Polarity::Positive { "a lower" } else { "an upper" };
                self.note(&format!("{side} bound, to level {}", level.0));
            }
            Event::Copy { original, copy } if copy.variable(store).is_some() && !self.fresh.is_empty() => {
                self.step(
                    EventKind::Copy,
                    Rule::Copy,
                    Detail::Normal,
                    &format!("{} as {}", show(original), show(copy)),
                );
                self.note(&format!("level {} to {}", original.level(store).0, copy.level(store).0));
                self.claim_fresh(true);
            }
            // A trace is made by the paper's rules, under which nothing waits.
            Event::Copy { .. } | Event::Wait(..) | Event::Resume(..) => {}
            Event::Generalise { name, ty, above } => {
                let text = format!("{} : {}", name.map_or("-", |name| names.of_name(name)), show(ty.any()));
                self.call(
                    EventKind::Generalise,
                    Rule::Generalise,
                    if name.is_some() { Detail::Normal } else { Detail::Full },
                    &text,
                );
                self.claim_fresh(false);
                self.note(&above.map(|level| format!("above level {}", level.0)).unwrap_or_default());
            }
            Event::Stage(stage) => self.stage(stage, store, names),
            Event::Generalised(scheme) => self.result(&brief(scheme, Some(store), names)),
            Event::Instantiate { scheme, .. } => {
                // The name's own line is worth showing only if something is copied.
                let detail = if self.fresh.is_empty() { Detail::Full } else { Detail::Normal };
                let name = self.recording.steps.last_mut().map(|term| {
                    term.detail = term.detail.min(detail);
                    term.text.clone()
                });
                let text = format!("{} : {}", name.unwrap_or_default(), brief(scheme, Some(store), names));
                self.step(EventKind::Instantiate, Rule::Instantiate, detail, &text);
                self.claim_fresh(false);
            }
            Event::Annotate { inferred, stated, .. } => {
                let text = format!("{} ≤ {}", show(inferred.any()), brief(stated, None, names));
                self.step(EventKind::Subsume, Rule::Subsume, Detail::Figure, &text);
                self.claim_fresh(false);
            }
        }
        self.add_data(event, store, names);
    }
}
