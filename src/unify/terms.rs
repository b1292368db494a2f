//! ML's type inference for one statement, as OCaml does it: each term is checked against the type that is expected of it.
//!
//! It is lenient where rowsub has more than ML. A label that no declaration has makes a structural row, and nothing is
//! known of an exact record, of an optional field, or of a record after `without`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::classes::{Class, ClassId, Classes, Row};
use super::schemes::unshare;
use crate::base::arena::List;
use crate::base::limits::deep;
use crate::syntax::constructor::Head;
use crate::syntax::names::{Label, Name};
use crate::syntax::part::Part;
use crate::syntax::pattern::{Pattern, PatternId, Tag};
use crate::syntax::term::{Arm, Form, Group, Others, Term, TermId, Tree};
use crate::syntax::written::{Entry, Shape, WrittenId};
use crate::types::Polarity;
use crate::types::environment::BindingId;
use crate::types::resolve::Setting;
use crate::types::scheme::Scheme;
use crate::types::stated::stated;
use crate::types::unfold::Graph;

/// What a part of a statement is, and what is expected of it.
#[derive(Clone, Copy)]
pub struct Typing {
    pub part: Part,
    pub found: ClassId,
    pub expected: ClassId,
}

/// The principal types of top-level names, as ML reads them.
pub type Globals = FxHashMap<BindingId, ClassId>;

pub struct Inference<'s, 'a> {
    classes: &'s mut Classes<'a>,
    globals: &'s mut Globals,
    /// The type of a top-level name whose definition ML has typed too.
    imported: &'s dyn Fn(Name) -> Option<ClassId>,
    tree: &'s Tree,
    setting: Setting<'s>,
    locals: Vec<Option<ClassId>>,
    /// The local functions that are polymorphic, each with the classes that its type shares with the names around it.
    polymorphic: FxHashMap<PatternId, Vec<ClassId>>,
    depth: usize,
    /// A part that is skipped, so that it fits anything.
    pub hole: Option<Part>,
    /// What is expected of the hole, once it has been met.
    in_hole: Option<ClassId>,
    /// The first part that does not fit. Inference goes on as if it did.
    pub clash: Option<Part>,
    /// Each part that has been met, outermost first, with its depth.
    pub parts: Vec<(Part, usize)>,
}

impl<'s, 'a> Inference<'s, 'a> {
    pub fn new(
        classes: &'s mut Classes<'a>,
        globals: &'s mut Globals,
        imported: &'s dyn Fn(Name) -> Option<ClassId>,
        tree: &'s Tree,
        setting: Setting<'s>,
    ) -> Self {
        let (locals, parts) = (vec![None; tree.patterns.len()], Vec::new());
        Self {
            classes,
            globals,
            imported,
            tree,
            setting,
            locals,
            polymorphic: FxHashMap::default(),
            depth: 0,
            hole: None,
            in_hole: None,
            clash: None,
            parts,
        }
    }

    /// The type of each name that a statement defines.
    pub fn statement(&mut self, form: &Form) -> Vec<ClassId> {
        match form {
            Form::Term(term) => {
                self.infer(*term);
                Vec::new()
            }
            Form::Let(group) => {
                self.group(group);
                self.tree.defined(group).map(|(binder, _)| self.local(binder)).collect()
            }
            Form::Assume(..) | Form::Declare(_) => Vec::new(),
        }
    }

    /// After [`Self::statement`]: the type that the hole's own text has, and the one that the rest expects of it.
    pub fn open_hole(&mut self) -> Option<Typing> {
        let (part, expected, found) = (self.hole.take()?, self.in_hole?, self.fresh());
        self.check(part, found);
        Some(Typing { part, found, expected })
    }

    fn check(&mut self, part: Part, expected: ClassId) {
        self.classes.spend(1);
        self.parts.push((part, self.depth));
        if self.hole == Some(part) {
            self.in_hole = Some(expected);
        } else if self.classes.room > 0 {
            self.depth += 1;
            deep(|| match part {
                Part::Term(id) => self.term_rule(id, expected),
                Part::Pattern(id) => self.pattern_rule(id, expected),
            });
            self.depth -= 1;
        }
    }

    fn term(&mut self, id: TermId, expected: ClassId) {
        self.check(Part::Term(id), expected);
    }

    fn pattern(&mut self, id: PatternId, expected: ClassId) {
        self.check(Part::Pattern(id), expected);
    }

    fn infer(&mut self, id: TermId) -> ClassId {
        let own = self.fresh();
        self.term(id, own);
        own
    }

    fn term_rule(&mut self, id: TermId, expected: ClassId) {
        let (tree, part) = (self.tree, Part::Term(id));
        match *tree.term(id) {
            Term::Literal(ref literal) => drop(self.construct::<0>(part, literal.head(), expected)),
            Term::Name(_, Some(binder)) => {
                let own = self.local(binder);
                let found =
                    self.polymorphic.get(&binder).map_or(own, |shared| self.classes.copy(own, shared));
                self.expect(part, found, expected);
            }
            Term::Name(name, None) if let Some(found) = self.global(name) => {
                self.expect(part, found, expected)
            }
            Term::Name(..) => {}
            Term::Fun(parameter, body) => {
                self.function(part, &[Arm { pattern: parameter, guard: None, body }], expected)
            }
            Term::Cases(ref arms) => self.function(part, arms, expected),
            Term::App(..) | Term::Infix(..) => self.call(id, expected),
            Term::Let(ref group, body) => {
                self.nested_group(group);
                self.term(body, expected);
            }
            Term::If(test, yes, no) => {
                self.operand(test, Head::Bool);
                self.term(yes, expected);
                self.term(no, expected);
            }
            Term::Match(matched, ref arms) => {
                let matched = self.infer(matched);
                self.arms(arms, matched, expected);
            }
            Term::Record(ref entries, Others::Missing) => {
                for entry in entries {
                    self.infer(entry.value);
                }
            }
            Term::Optional(record, entry) => {
                self.infer(record);
                entry.value.into_iter().for_each(|default| self.term(default, expected));
            }
            Term::Record(ref entries, Others::Unknown) => {
                self.record(part, entries, entries.len(), Part::Term, expected)
            }
            Term::Select(record, label) => {
                let (found, content) = (self.infer(record), self.fresh());
                let row = self.row(Shape::Record, vec![(label, content)], usize::MAX);
                self.name_if_unique(row);
                self.expect(Part::Term(record), found, row);
                self.expect(part, content, expected);
            }
            Term::Extend(record, entry, _) if self.is_declared(entry.label) => {
                self.term(record, expected);
                self.record(part, &[entry], usize::MAX, Part::Term, expected);
            }
            Term::Extend(record, entry, _) => drop([record, entry.value].map(|own| self.infer(own))),
            Term::ExtendInside(record, _, value) => drop([record, value].map(|own| self.infer(own))),
            Term::Restrict(record, _) => drop(self.infer(record)),
            Term::Tag(tag, payload) => self.tag(part, tag, payload.map(Part::Term), expected),
            Term::Tuple(ref parts) => self.tuple(part, parts.iter().copied().map(Part::Term), expected),
            Term::List(ref items) => self.list(part, items.iter().copied().map(Part::Term), None, expected),
            Term::Cons(head, tail) => self.list(part, [Part::Term(head)], Some(Part::Term(tail)), expected),
            Term::Binary(operator, left, right) => {
                let (operands, result) = operator.signature();
                let operands = match operands.filter(|_| !operator.is_order()) {
                    Some(head) => self.classes.all.push(Class::Con(head, List::EMPTY)),
                    None => self.fresh(),
                };
                self.term(left, operands);
                self.term(right, operands);
                self.construct::<0>(part, result, expected);
            }
            Term::Negate(head, operand) => {
                self.operand(operand, head);
                self.construct::<0>(part, head, expected);
            }
            Term::Assert(claim) => self.operand(claim, Head::Bool),
            Term::Annotate(inner, written, _) => self.annotated(part, Part::Term(inner), written, expected),
        }
    }

    fn pattern_rule(&mut self, id: PatternId, expected: ClassId) {
        let (tree, part) = (self.tree, Part::Pattern(id));
        match *tree.pattern(id) {
            Pattern::Name(binder) => {
                let found = self.local(binder.first.unwrap_or(id));
                self.expect(part, found, expected);
            }
            Pattern::Any => {}
            Pattern::Literal(ref literal) => drop(self.construct::<0>(part, literal.head(), expected)),
            Pattern::Range(..) => drop(self.construct::<0>(part, Head::Char, expected)),
            Pattern::Tag(tag, payload) => self.tag(part, tag, payload.map(Part::Pattern), expected),
            Pattern::Tuple(ref parts) => self.tuple(part, parts.iter().copied().map(Part::Pattern), expected),
            Pattern::List(ref items) => {
                self.list(part, items.iter().copied().map(Part::Pattern), None, expected)
            }
            Pattern::Cons(head, tail) => {
                self.list(part, [Part::Pattern(head)], Some(Part::Pattern(tail)), expected)
            }
            Pattern::Record(ref entries, _) => {
                let required: Vec<_> = tree.required(entries).copied().collect();
                self.record(part, &required, usize::MAX, Part::Pattern, expected);
                entries
                    .iter()
                    .filter(|entry| matches!(tree.pattern(entry.value), Pattern::Default(..)))
                    .for_each(|entry| self.pattern(entry.value, expected));
            }
            // What is expected here is the whole record, which has no say in an optional field.
            Pattern::Default(name, default) => {
                let own = self.infer(default);
                self.pattern(name, own);
            }
            ref either @ (Pattern::Or(_) | Pattern::As(..)) => {
                either.parts().into_iter().for_each(|own| self.pattern(own, expected))
            }
            Pattern::Annotate(inner, written) => {
                self.annotated(part, Part::Pattern(inner), written, expected)
            }
        }
    }

    fn group(&mut self, group: &Group) {
        let types: SmallVec<[ClassId; 1]> = group.definitions.iter().map(|_| self.fresh()).collect();
        group.definitions.iter().zip(&types).for_each(|(own, &ty)| self.pattern(own.0, ty));
        group.definitions.iter().zip(&types).for_each(|(own, &ty)| self.term(own.1, ty));
    }

    /// Only the functions of a nested `let` are generalised.
    fn nested_group(&mut self, group: &Group) {
        let functions = group.definitions.iter().filter(|own| self.tree.is_function(own.1));
        let functions: Vec<PatternId> = functions.map(|own| own.0).collect();
        if functions.is_empty() {
            return self.group(group);
        }
        let around: Vec<ClassId> = self.locals.iter().flatten().copied().collect();
        self.group(group);
        let around = self.classes.reachable(around);
        for binder in functions {
            let own = self.local(binder);
            self.polymorphic
                .insert(binder, self.classes.reachable(vec![own]).intersection(&around).copied().collect());
        }
    }

    fn function(&mut self, part: Part, arms: &[Arm], expected: ClassId) {
        let [parameter, result] = self.construct(part, Head::Function, expected);
        self.arms(arms, parameter, result);
    }

    fn arms(&mut self, arms: &[Arm], matched: ClassId, expected: ClassId) {
        arms.iter().for_each(|arm| self.pattern(arm.pattern, matched));
        for arm in arms {
            arm.guard.into_iter().for_each(|guard| self.operand(guard, Head::Bool));
            self.term(arm.body, expected);
        }
    }

    fn call(&mut self, id: TermId, expected: ClassId) {
        let (callee, arguments) = self.tree.spine(id);
        let mut found = self.fresh();
        // A function's name is no part of its own here: it is clearer to speak of the whole call.
        if let Term::Name(..) = self.tree.term(callee) {
            self.term_rule(callee, found);
        } else {
            self.term(callee, found);
        }
        for argument in arguments {
            let [parameter, result] = [self.fresh(), self.fresh()];
            let function = self.classes.constructor(Polarity::Positive, Head::Function, &[parameter, result]);
            self.expect(Part::Term(id), found, function);
            self.term(argument, parameter);
            found = result;
        }
        self.expect(Part::Term(id), found, expected);
    }

    fn operand(&mut self, id: TermId, head: Head) {
        let expected = self.classes.all.push(Class::Con(head, List::EMPTY));
        self.term(id, expected);
    }

    fn tuple(&mut self, part: Part, parts: impl ExactSizeIterator<Item = Part>, expected: ClassId) {
        let children: Vec<ClassId> = (0..parts.len()).map(|_| self.fresh()).collect();
        let found = match children.len() {
            0 => self.row(Shape::Record, Vec::new(), 0),
            length => self.classes.constructor(Polarity::Positive, Head::Tuple(length as u32), &children),
        };
        self.expect(part, found, expected);
        parts.zip(children).for_each(|(own, child)| self.check(own, child));
    }

    fn list(
        &mut self,
        part: Part,
        items: impl IntoIterator<Item = Part>,
        tail: Option<Part>,
        expected: ClassId,
    ) {
        let [item] = self.construct(part, Head::List, expected);
        items.into_iter().for_each(|own| self.check(own, item));
        tail.into_iter().for_each(|tail| self.check(tail, expected));
    }

    /// A record that has these entries, and at most `most` fields.
    fn record<T: Copy>(
        &mut self,
        part: Part,
        entries: &[Entry<T>],
        most: usize,
        to_part: fn(T) -> Part,
        expected: ClassId,
    ) {
        let fields: Vec<_> = entries.iter().map(|entry| (entry.label, self.fresh())).collect();
        let found = self.row(Shape::Record, fields.clone(), most);
        // A record that has some of a declaration's fields, and no others, is meant to have them all.
        let meant = if self.classes.candidates(found).is_empty() {
            self.row(Shape::Record, fields.clone(), usize::MAX)
        } else {
            found
        };
        self.name_if_unique(meant);
        self.expect(part, found, meant);
        self.expect(part, meant, expected);
        entries.iter().zip(fields).for_each(|(entry, field)| self.check(to_part(entry.value), field.1));
    }

    fn tag(&mut self, part: Part, tag: Tag, payload: Option<Part>, expected: ClassId) {
        let content = self.classes.all.push(if payload.is_some() { Class::Unknown } else { Class::Top });
        let found = self.row(Shape::Variant, vec![(tag.label, content)], usize::MAX);
        if tag.is_bare {
            self.name_if_unique(found);
        }
        self.expect(part, found, expected);
        payload.into_iter().for_each(|payload| self.check(payload, content));
    }

    fn annotated(&mut self, part: Part, inner: Part, written: WrittenId, expected: ClassId) {
        let found = match stated(self.setting, &self.tree.types, written) {
            Ok(scheme) => self.read(&scheme),
            Err(_) => self.fresh(),
        };
        self.expect(part, found, expected);
        self.check(inner, found);
    }

    /// A copy of the type of a top-level name.
    fn global(&mut self, name: Name) -> Option<ClassId> {
        let original = (self.imported)(name).or_else(|| {
            let (environment, moment) = (self.setting.environment, self.setting.moment);
            let id = environment.find(name, moment)?;
            let own = self.globals.get(&id).copied().unwrap_or_else(|| self.read(&environment[id].scheme));
            self.globals.insert(id, own);
            Some(own)
        })?;
        Some(self.classes.copy(original, &[]))
    }

    /// A polar type, with declared names for its rows.
    fn read(&mut self, scheme: &Scheme) -> ClassId {
        let apart = unshare(scheme);
        let root = self.classes.read(&apart);
        (0..apart.nodes.len()).for_each(|index| self.name_if_unique(ClassId::new(root.index() + index)));
        root
    }

    fn local(&mut self, binder: PatternId) -> ClassId {
        *self.locals[binder.index()].get_or_insert_with(|| self.classes.all.push(Class::Unknown))
    }

    fn is_declared(&self, label: Label) -> bool {
        self.setting.environment.declares(label, self.setting.moment)
    }

    /// Where several declarations have a row's labels, it is left to the rest of the statement to choose.
    fn name_if_unique(&mut self, row: ClassId) {
        if let [only] = self.classes.candidates(row)[..] {
            self.classes.name(row, &[only]);
        }
    }

    fn fresh(&mut self) -> ClassId {
        self.classes.all.push(Class::Unknown)
    }

    fn row(&mut self, shape: Shape, fields: Vec<(Label, ClassId)>, most: usize) -> ClassId {
        let fields = self.classes.sorted(fields);
        self.classes.all.push(Class::Row(Row { shape, fields, most, tails: List::EMPTY, is_declared: false }))
    }

    /// Notes that a part has a type with this head, and gives the children of that type.
    fn construct<const N: usize>(&mut self, part: Part, head: Head, expected: ClassId) -> [ClassId; N] {
        let children = std::array::from_fn(|_| self.fresh());
        let found = self.classes.constructor(Polarity::Positive, head, &children);
        self.expect(part, found, expected);
        children
    }

    fn expect(&mut self, part: Part, found: ClassId, expected: ClassId) {
        if !self.classes.attempt_as_ml(found, expected) {
            self.clash.get_or_insert(part);
        }
    }
}
