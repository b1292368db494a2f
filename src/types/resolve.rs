//! Replaces the names in a written type by what they stand for. This is the first step in reading an
//! annotation, and [`super::stated`] is the second.
//!
//! After `type 'a pair = 'a * 'a`, the annotation `t list where t = int pair` resolves to `(int * int) list`.
//! Three kinds of name are replaced: declared types, the names of `where` equations, and `as` variables.
//!
//! Each name becomes a `Rec` node that points at its meaning, so a recursive type becomes a cycle. Such a
//! node is called a *knot*: it is made before its meaning is known, and tied afterwards. A [shared
//! declaration](super::declared) is not written out, and stays one constructor.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declared::Shared;
use super::environment::{Environment, Family, Health, Moment};
use crate::base::limits::{Limit, TYPE_NODES, deep};
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{Advice, ErrorKind, Fallible, Problem, quote};
use crate::syntax::left_out::LeftOut;
use crate::syntax::names::{Name, Names, nearest};
use crate::syntax::scope::distinct_labels;
use crate::syntax::source::{SourceId, Span, Spanned};
use crate::syntax::written::{Children, Entry, Parameter, Shape, Variable, Written, WrittenId, WrittenTypes};

/// All that is needed to look up the names in a written type.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub environment: &'a Environment,
    pub moment: Moment,
    pub names: &'a Names,
    pub source: SourceId,
    /// Whether a shared declaration stays one constructor. If not, it is written out like any other.
    pub shares: bool,
}

pub struct Resolved {
    pub types: WrittenTypes,
    pub root: WrittenId,
}

/// A use of a shared declaration inside a body of the same family.
pub struct Mention {
    pub declaration: usize,
    /// Whether its arguments are exactly the parameters of the declaration that it is used in, in order.
    pub passes_parameters: bool,
}

impl Setting<'_> {
    pub fn resolve(self, types: &WrittenTypes, root: WrittenId) -> Fallible<Resolved> {
        let mut resolver = Resolver::new(self, None);
        let root = resolver.whole(Frame::new(types, None, self.moment, None), root)?;
        resolver.finish(root)
    }

    /// A declared type, with its own parameters as its arguments.
    pub fn resolve_declared(self, family: &Family, index: usize) -> Fallible<Resolved> {
        let mut resolver = Resolver::new(self, Some(family));
        let arguments = resolver.parameters(family, index);
        let root = resolver.instance(family, index, arguments, family.declarations[index].span)?;
        resolver.finish(root)
    }

    /// The body of a declaration whose family is being shared, given `drafts` of the shared forms.
    pub fn resolve_body(
        self,
        family: &Family,
        index: usize,
        drafts: &[Option<Shared>],
    ) -> Fallible<(Resolved, Vec<Mention>)> {
        let mut resolver = Resolver { drafts, ..Resolver::new(self, Some(family)) };
        let parameters = resolver.parameters(family, index);
        let root =
            resolver.written_out(family, index, parameters.clone(), family.declarations[index].span)?;
        let mention =
            |(declaration, arguments)| Mention { declaration, passes_parameters: arguments == parameters };
        let mentions = std::mem::take(&mut resolver.mentions).into_iter().map(mention).collect();
        Ok((resolver.finish(root)?, mentions))
    }
}

/// The names of types that need no declaration.
pub fn built_in_types(names: &Names) -> impl Iterator<Item = &str> {
    Head::PRIMITIVES.into_iter().map(|head| head.name(names)).chain(["list", "unit", "top", "bot", "abs"])
}

struct Resolver<'a> {
    setting: Setting<'a>,
    /// The family that the current statement declares, if any. Only its spans point into the current text.
    checked: Option<&'a Family>,
    /// While that family's shared forms are being worked out: the forms so far.
    drafts: &'a [Option<Shared>],
    /// Each use of one of those drafts, with its arguments.
    mentions: Vec<(usize, Children)>,
    out: WrittenTypes,
    /// The knot of each instance of a declaration that has been written out.
    instances: FxHashMap<(*const Family, usize, Children), WrittenId>,
    /// The declarations that are being expanded.
    open: FxHashSet<(*const Family, usize)>,
}

/// The scope in which names are resolved: that of an annotation, or of one instance of a declaration's body.
struct Frame<'a> {
    types: &'a WrittenTypes,
    family: Option<&'a Family>,
    moment: Moment,
    /// For a declaration from an earlier statement: the span of its use. Errors point there, and not into the
    /// old text.
    used_at: Option<Span>,
    arguments: Vec<(Name, WrittenId)>,
    /// For each use of an `as` variable or an equation's name, the type that it stands for.
    links: FxHashMap<WrittenId, WrittenId>,
    /// The types that `links` points at, each with its knot once that has been made.
    targets: FxHashMap<WrittenId, Option<WrittenId>>,
}

impl<'a> Frame<'a> {
    fn new(
        types: &'a WrittenTypes,
        family: Option<&'a Family>,
        moment: Moment,
        used_at: Option<Span>,
    ) -> Self {
        let (arguments, links, targets) = Default::default();
        Self { types, family, moment, used_at, arguments, links, targets }
    }

    /// Links each use of an `as` variable or an equation's name to the nearest binder around it. A variable
    /// may also be used outside its `as`, as the result is in `{n: 'a} as 'a -> 'a`. It then refers to the
    /// first `as` of that name.
    fn link(&mut self, root: WrittenId) {
        let (mut bound, mut first, mut free) = Default::default();
        self.link_part(root, &mut bound, &mut first, &mut free);
        self.links.extend(free.into_iter().filter_map(|(id, name)| Some((id, *first.get(&name)?))));
        self.targets.extend(self.links.values().map(|&target| (target, None)));
    }

    fn link_part(
        &mut self,
        id: WrittenId,
        bound: &mut FxHashMap<Name, Vec<WrittenId>>,
        first: &mut FxHashMap<Name, WrittenId>,
        free: &mut Vec<(WrittenId, Name)>,
    ) {
        let (written, mut binders) = (&self.types[id].node, Vec::new());
        match written {
            Written::Var(Variable::Named(name)) | Written::Named(name, _) if written.parts().is_empty() => {
                match bound.get(name).and_then(|binders| binders.last()) {
                    Some(&target) => self.links.extend([(id, target)]),
                    None => free.push((id, *name)),
                }
            }
            Written::Rec(_, Variable::Named(name)) => binders.push((*name, id)),
            Written::Where(_, equations) => binders.clone_from(equations),
            _ => {}
        }
        binders.iter().for_each(|&(name, target)| bound.entry(name).or_default().push(target));
        if let Written::Rec(_, Variable::Named(name)) = written {
            first.entry(*name).or_insert(id);
        }
        deep(|| written.parts().into_iter().for_each(|part| self.link_part(part, bound, first, free)));
        for (name, _) in binders {
            bound.entry(name).or_default().pop();
        }
    }
}

impl<'a> Resolver<'a> {
    fn new(setting: Setting<'a>, checked: Option<&'a Family>) -> Self {
        let (out, instances, open) = Default::default();
        Self { setting, checked, drafts: &[], mentions: Vec::new(), out, instances, open }
    }

    fn parameters(&mut self, family: &Family, index: usize) -> Children {
        let declaration = &family.declarations[index];
        let parameter =
            |own: &Parameter| self.push(Written::Var(Variable::Named(own.name)), declaration.span);
        declaration.parameters.iter().map(parameter).collect()
    }

    fn is_checked(&self, family: &Family) -> bool {
        self.checked.is_some_and(|checked| std::ptr::eq(checked, family))
    }

    fn push(&mut self, node: Written, span: Span) -> WrittenId {
        self.out.push(Spanned { node, span })
    }

    fn problem(&self, span: Span, message: String) -> Box<Problem> {
        Problem::new(ErrorKind::Type, span.of(self.setting.source), message)
    }

    fn whole(&mut self, mut frame: Frame<'a>, root: WrittenId) -> Fallible<WrittenId> {
        frame.link(root);
        self.part(&mut frame, root)
    }

    fn part(&mut self, frame: &mut Frame<'a>, id: WrittenId) -> Fallible<WrittenId> {
        let id = frame.links.get(&id).copied().filter(|&target| target != id).unwrap_or(id);
        let span = frame.used_at.unwrap_or(frame.types[id].span);
        if self.out.len() > TYPE_NODES {
            return Err(Problem::limit(Limit::TypeSize, span.of(self.setting.source)));
        }
        match frame.targets.get(&id) {
            None => deep(|| self.copy(frame, id, span)),
            Some(&Some(knot)) => Ok(knot),
            Some(None) => {
                let knot = self.push(Written::Top, span);
                frame.targets.insert(id, Some(knot));
                let body = match frame.links.get(&id) {
                    Some(&target) if target == id => knot,
                    Some(_) => deep(|| self.part(frame, id))?,
                    None => deep(|| self.copy(frame, id, span))?,
                };
                Ok(self.tie(knot, body))
            }
        }
    }

    fn tie(&mut self, knot: WrittenId, body: WrittenId) -> WrittenId {
        self.out[knot].node = Written::Rec(body, Variable::Quoted(0));
        knot
    }

    fn copy(&mut self, frame: &mut Frame<'a>, id: WrittenId, span: Span) -> Fallible<WrittenId> {
        let (written, names) = (&frame.types[id].node, self.setting.names);
        if let Written::Maybe(content) = *written
            && let Written::Named(applied, ref arguments) = frame.types[content].node
            && arguments.is_empty()
            && let Some(maybe) = names.find("maybe").filter(|&maybe| self.arity(frame, maybe) == Some(0))
            && self.arity(frame, applied) == Some(1)
        {
            // After `type maybe = …`, the text `maybe list` is a list of that type.
            let argument = self.named(frame, maybe, Children::new(), span)?;
            return self.named(frame, applied, smallvec::smallvec![argument], span);
        }
        let parts =
            written.parts().into_iter().map(|part| self.part(frame, part)).collect::<Fallible<Children>>()?;
        let node = match written {
            Written::Var(Variable::Named(name)) if frame.family.is_some() => {
                return frame.arguments.iter().find(|own| own.0 == *name).map(|own| own.1).ok_or_else(|| {
                    let name = names.of_name(*name);
                    let declaration = frame
                        .family
                        .and_then(|family| family.declarations.iter().find(|own| own.body >= Some(id)));
                    let bare = declaration
                        .filter(|own| own.parameters.is_empty())
                        .map(|own| own.span.of(self.setting.source).start());
                    self.problem(span, format!("unbound type variable {}", quote(name)))
                        .fault("a declaration may use only its parameters")
                        .advise(
                            Advice::new(format!("put it before the name: `type {name} t = …`"))
                                .edit(bare, format!("{name} ")),
                        )
                });
            }
            Written::Hole if frame.family.is_some() => {
                return Err(self
                    .problem(span, "a declaration has no parts to infer".into())
                    .fault("write a type or a parameter"));
            }
            Written::Rec(..) | Written::Where(..) => return Ok(parts[0]),
            Written::Named(name, _) => return self.named(frame, *name, parts, span),
            Written::Con(head, _) => Written::Con(*head, parts),
            Written::Maybe(_) => Written::Maybe(parts[0]),
            Written::Join(_) => Written::Join(parts.into_vec()),
            Written::Meet(_) => Written::Meet(parts.into_vec()),
            Written::Row(shape, entries, tail) => {
                if frame.used_at.is_none() {
                    distinct_labels(entries, self.setting.source, names)?;
                }
                let entries = entries.iter().zip(&parts).map(|(entry, &value)| Entry { value, ..*entry });
                Written::Row(*shape, entries.collect(), tail.and(parts.last().copied()))
            }
            Written::Var(_)
            | Written::Hole
            | Written::Top
            | Written::Bottom
            | Written::Abs
            | Written::Equation(_)
            | Written::Elided => written.clone(),
        };
        Ok(self.push(node, span))
    }

    /// The declaration that a name refers to, in the frame's own family or before it.
    fn declaration(&self, frame: &Frame<'a>, name: Name) -> Option<(&'a Family, usize)> {
        let own = frame.family.and_then(|family| Some((family, family.find(name)?)));
        own.or_else(|| {
            self.setting.environment.find_type(name, frame.moment).map(|found| (&*found.family, found.index))
        })
    }

    /// How many arguments a declared type or `list` takes. Returns `None` for any other name.
    fn arity(&self, frame: &Frame<'a>, name: Name) -> Option<usize> {
        let declared =
            self.declaration(frame, name).map(|(family, index)| family.declarations[index].parameters.len());
        declared.or((self.setting.names.of_name(name) == "list").then_some(1))
    }

    fn named(
        &mut self,
        frame: &Frame<'a>,
        name: Name,
        arguments: Children,
        span: Span,
    ) -> Fallible<WrittenId> {
        let Setting { environment, names, .. } = self.setting;
        let is_own = frame.family.is_some_and(|family| family.find(name).is_some());
        if !is_own && environment.type_health(name, frame.moment) == Health::Failed {
            return Ok(self.push(Written::Hole, span));
        }
        let (declared, word) = (self.declaration(frame, name), names.of_name(name));
        let builtin = match (declared, word) {
            (Some(_), _) | (_, "exn") => Written::Top,
            (_, "unit") => Written::Row(Shape::Record, Vec::new(), None),
            (_, "none") => Written::Maybe(self.push(Written::Bottom, span)),
            (_, "list") => Written::Con(Head::List, arguments.clone()),
            _ => {
                let head = Head::PRIMITIVES.into_iter().find(|head| head.name(names) == word);
                Written::Con(head.ok_or_else(|| self.unknown(word, frame.moment, span))?, Children::new())
            }
        };
        let wanted = self.arity(frame, name).unwrap_or(0);
        if arguments.len() != wanted {
            let example = ["", "int ", "(int, bool) ", "(int, bool, …) "][wanted.min(3)];
            let plural = if wanted == 1 { "" } else { "s" };
            let message =
                format!("the type {} takes {wanted} argument{plural}, not {}", quote(word), arguments.len());
            return Err(self.problem(span, message).fault(format!("it is written as in `{example}{word}`")));
        }
        match declared {
            Some((family, index)) => self.instance(family, index, arguments, span),
            None => Ok(self.push(builtin, span)),
        }
    }

    fn instance(
        &mut self,
        family: &'a Family,
        index: usize,
        arguments: Children,
        span: Span,
    ) -> Fallible<WrittenId> {
        let draft = self.drafts.get(index).and_then(Option::as_ref).filter(|_| self.is_checked(family));
        self.mentions.extend(draft.map(|_| (index, arguments.clone())));
        match draft.or(family.shared(index).filter(|_| self.setting.shares)) {
            Some(shared) if !arguments.iter().any(|&argument| self.is_field(argument)) => {
                let children = shared.uses.iter().map(|used| arguments[used.parameter]).collect();
                Ok(self.push(Written::Con(shared.head, children), span))
            }
            _ => self.written_out(family, index, arguments, span),
        }
    }

    /// Whether an argument is a field and not a type, as in `abs t` after `type 'a t = {x: 'a}`.
    fn is_field(&self, argument: WrittenId) -> bool {
        match &self.out[argument].node {
            Written::Abs | Written::Maybe(_) => true,
            Written::Var(Variable::Named(name)) => self.setting.names.of_name(*name).starts_with('?'),
            Written::Join(parts) | Written::Meet(parts) => {
                deep(|| parts.iter().any(|&part| self.is_field(part)))
            }
            _ => false,
        }
    }

    fn written_out(
        &mut self,
        family: &'a Family,
        index: usize,
        arguments: Children,
        span: Span,
    ) -> Fallible<WrittenId> {
        let (declaration, identity) = (&family.declarations[index], std::ptr::from_ref(family));
        let Some(body) = declaration.body else {
            // A declaration with no head is refused before its family is read.
            let node =
                declaration.abstract_head().map_or(Written::Hole, |head| Written::Con(head, arguments));
            return Ok(self.push(node, span));
        };
        if let Some(&knot) = self.instances.get(&(identity, index, arguments.clone())) {
            return Ok(knot);
        } else if !self.open.insert((identity, index)) {
            let name = quote(self.setting.names.of_name(declaration.name));
            return Err(self
                .problem(span, format!("the recursion of {name} changes its arguments"))
                .fault("here they must be just its parameters")
                .help("a declaration is an abbreviation, and this one would never end".to_owned()));
        }
        let knot = self.push(Written::Top, span);
        self.instances.insert((identity, index, arguments.clone()), knot);
        let used_at = (!self.is_checked(family)).then_some(span);
        let mut frame = Frame::new(&family.types, Some(family), family.moment, used_at);
        frame.arguments = declaration.parameters.iter().map(|own| own.name).zip(arguments).collect();
        let body = self.whole(frame, body)?;
        self.open.remove(&(identity, index));
        Ok(self.tie(knot, body))
    }

    fn unknown(&self, word: &str, moment: Moment, span: Span) -> Box<Problem> {
        let Setting { environment, names, source, .. } = self.setting;
        if let Some(what) = LeftOut::of_name(word).or(word.contains('.').then_some(LeftOut::Modules)) {
            return what.problem_with(word, ErrorKind::Type, span.of(source));
        }
        if word == "maybe" {
            return self
                .problem(span, "`maybe` goes before the type of a field".into())
                .fault("write it as in `{port: maybe int}`");
        }
        let builtin = || built_in_types(names);
        let declared = environment.declared(moment).map(|own| names.of_name(environment[own.binding].name));
        let advice = match nearest(word, builtin().chain(declared))
            .or(builtin().find(|own| word.starts_with(own)))
        {
            // The arguments of a type come before its name.
            Some(near) => Advice::new(format!("did you mean `{near}`?"))
                .edit(Span { start: span.end.saturating_sub(word.len() as u32), ..span }.of(source), near),
            None => Advice::new(format!(
                "declare it with `type`; a type variable starts with a quote: {}",
                quote(&format!("'{word}"))
            )),
        };
        self.problem(span, format!("unknown type {}", quote(word)))
            .fault("no type has this name")
            .advise(advice)
    }

    fn finish(self, root: WrittenId) -> Fallible<Resolved> {
        Resolved::guarded(self.out, root, self.setting.source)
    }
}

impl Resolved {
    /// Checks that every cycle passes through a constructor. `('a ∨ int) as 'a` is rejected, for example.
    pub fn guarded(types: WrittenTypes, root: WrittenId, source: SourceId) -> Fallible<Self> {
        let mut is_done: Vec<Option<bool>> = vec![None; types.len()];
        let mut pending: Vec<(WrittenId, bool)> = types.ids().map(|id| (id, false)).collect();
        while let Some((id, is_leaving)) = pending.pop() {
            let written = &types[id].node;
            match is_done[id.index()] {
                _ if is_leaving => is_done[id.index()] = Some(true),
                Some(false) => {
                    return Err(Problem::new(
                        ErrorKind::Type,
                        types[id].span.of(source),
                        "this recursive type is not guarded",
                    )
                    .fault("it must recur inside `->`, `*`, `list`, `{…}` or `[…]`"));
                }
                None if matches!(written, Written::Rec(..) | Written::Join(_) | Written::Meet(_)) => {
                    is_done[id.index()] = Some(false);
                    pending.push((id, true));
                    pending.extend(written.parts().into_iter().map(|part| (part, false)));
                }
                _ => {}
            }
        }
        Ok(Self { types, root })
    }
}
