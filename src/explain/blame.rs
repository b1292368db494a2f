//! Marks the part of a program that ML rejects, for a problem that no [repair](super::repairs) fixes.
//!
//! After `type shape = Circle of float | Rect of float * float`, in `function Rect w -> w | Circle r -> r`
//! the first branch is marked: "this is `float * float`, where `float` is expected".

use super::causes::{Rejection, Search, Site};
use super::diagnosis::PROBABLY;
use super::focus::compact;
use super::program::{Member, Program};
use crate::present::display::brief;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{Mark, MarkRole, Problem, clip, quote};
use crate::syntax::labels::{LabelUse, Spelling, word};
use crate::syntax::part::Part;
use crate::syntax::pattern::Pattern;
use crate::syntax::reader::Reader;
use crate::syntax::source::{Place, Sources};
use crate::syntax::term::{Braces, Others, Term};
use crate::syntax::written::{Shape, Written};
use crate::types::environment::Environment;
use crate::types::scheme::{Polar, Scheme};
use crate::unify::terms::Typing;
use crate::unify::{Classes, Fit};

/// The most characters of a type in a mark, so that two types and their sentence fit two lines.
const LONGEST_TYPE: usize = 50;

/// A part whose type is not the one that the rest of the program expects of it.
pub struct Blame {
    place: Place,
    message: String,
    source: Option<TypeSource>,
}

/// For a blamed name or call: the earlier definition that gives it its type.
struct TypeSource {
    definition: Place,
    /// The place in it where a change would satisfy ML too.
    mark: Mark,
}

impl Blame {
    /// Chooses one of the sites in the first statement that ML rejects. It prefers the site that leaves the
    /// fewest other statements rejected, then the site at which ML stops, and then the shortest.
    pub fn of(
        search: &mut Search<'_>,
        program: &Program,
        environment: &Environment,
        reader: &Reader,
    ) -> Option<Self> {
        let Rejection { member, clash } =
            search.rejected().filter(|own| is_plain_ml(&program.members[own.member], environment, reader))?;
        let (sites, classes) = (&search.sites, &mut search.classes);
        let (site, types) = sites
            .iter()
            .filter(|site| site.member == member)
            .filter_map(|site| Some((site, disagreement(site.typing, classes)?)))
            .min_by_key(|(site, _)| (site.objections, site.typing.part != clash, length(site, program)))?;
        let [found, expected] =
            types.map(|own| quote(&clip(&brief(&own, None, &reader.names), LONGEST_TYPE)));
        let message = match site.typing.part {
            Part::Term(_) => format!("this is {found}, where {expected} is expected"),
            Part::Pattern(_) => format!("this pattern takes {found}, where the value is {expected}"),
        };
        Some(Self {
            place: place(site, program, reader),
            message,
            source: TypeSource::of(site, sites, program, reader),
        })
    }

    /// Adds the marks to the problem of a statement. The *ends* of a problem are its marks for where the
    /// value is made and where it is needed. The other marks are stops between the two.
    pub fn add_to(self, problem: &mut Problem, statement: Place, sources: &Sources) {
        let Self { place, message, source } = self;
        let is_here = statement.contains(place);
        let message = if is_here || source.is_some() { message } else { format!("{PROBABLY}: {message}") };
        // A hint is about the two ends. If the mistake is at neither, it would mislead.
        let is_end = problem.marks.iter().any(|mark| mark.place == place && mark.role != MarkRole::Flow);
        if !is_end && problem.edits.is_empty() {
            problem.help = None;
        }
        let line = |own: Place| sources[own.source].line_of(own.span.start);
        let is_plain_already = is_end && is_here && line(place) == line(problem.place);
        match problem.marks.iter_mut().find(|mark| mark.place == place) {
            Some(_) if is_plain_already => {}
            Some(mark) if mark.role == MarkRole::Fault => mark.message += &format!("; {PROBABLY}"),
            Some(mark) => mark.message = message,
            None => problem.marks.push(Mark { place, message, role: MarkRole::Flow }),
        }
        // The mark in the earlier definition replaces any stops there. If one of the ends is there, the mark
        // is left out.
        if let Some(TypeSource { definition, mark }) = source
            && problem.marks.iter().all(|own| own.role == MarkRole::Flow || !definition.contains(own.place))
        {
            problem.marks.retain(|own| !definition.contains(own.place));
            problem.marks.push(mark);
        }
    }
}

impl TypeSource {
    fn of(site: &Site, sites: &[Site], program: &Program, reader: &Reader) -> Option<Self> {
        let (Part::Term(id), member) = (site.typing.part, &program.members[site.member]) else { return None };
        let tree = &member.statement.tree;
        let Term::Name(name, None) = *tree.term(tree.spine(id).0) else { return None };
        let owner = member.imports.get(&name)?.member;
        let inner = sites.iter().filter(|own| own.member == owner && own.objections <= site.objections);
        let place = place(inner.min_by_key(|own| length(own, program))?, program, reader);
        let message = format!("{} gets that type here", quote(reader.names.of_name(name)));
        let definition = program.members[owner].statement.place();
        Some(Self { definition, mark: Mark { place, message, role: MarkRole::Flow } })
    }
}

/// The type that a part has and the type that is expected of it, by ML's rules. Returns `None` if the two
/// unify, or if they differ only in a way that rowsub allows on purpose.
fn disagreement(Typing { found, expected, .. }: Typing, classes: &mut Classes<'_>) -> Option<[Scheme; 2]> {
    let fit = Some(classes.fit(found, expected)).filter(|&fit| fit != Fit::Finite)?;
    let types = [found, expected].map(|own| classes.written(own));
    let has =
        |test: fn(Polar) -> bool| types.iter().flat_map(|own| own.nodes.iter()).any(|node| test(node.term));
    // Skip types that ML does not have: an undeclared record, and the payload `⊤` of a constant constructor.
    let is_ml = !has(|term| match term {
        Polar::Row(Shape::Record, fields, _) => !fields.is_empty(),
        _ => term == Polar::Top,
    });
    // ML rejects infinite types, but rowsub allows them on purpose. So one counts as a mistake only if it
    // involves a declared type, as `'a tree as 'a` does.
    let is_mistake = fit == Fit::Clash || has(|term| matches!(term, Polar::Con(Head::Base(_), _)));
    let are_known = types.iter().all(|own| !matches!(own.nodes[Scheme::ROOT].term, Polar::Var(_)));
    (is_ml && is_mistake && are_known).then_some(types)
}

/// Whether a statement looks like plain ML, so that ML's opinion of it counts. The program must declare some
/// type. The statement must use only declared labels, and no form that needs structural types, such as
/// `without`.
fn is_plain_ml(member: &Member, environment: &Environment, reader: &Reader) -> bool {
    let (tree, mut is_plain) = (&member.statement.tree, environment.has_declarations());
    tree.label_uses(|LabelUse { label, spelling, .. }| {
        is_plain &= spelling != Spelling::QuotedTag
            && (environment.declares(label, member.moment)
                || environment.known_words.has(word(label, &reader.names)));
    });
    let is_structural = |term: &Term| {
        matches!(
            term,
            Term::Extend(.., Braces::Fields)
                | Term::ExtendInside(..)
                | Term::Restrict(..)
                | Term::Record(_, Others::Missing)
                | Term::Optional(..)
        )
    };
    let is_ml_type = |written: &Written| {
        matches!(written, Written::Con(..) | Written::Named(..) | Written::Var(_) | Written::Hole)
    };
    is_plain
        && !tree.terms.iter().any(|own| is_structural(&own.node))
        && !tree
            .patterns
            .iter()
            .any(|own| matches!(own.node, Pattern::Default(..) | Pattern::Record(_, Some(_))))
        && tree.types.iter().all(|own| is_ml_type(&own.node))
}

fn length(site: &Site, program: &Program) -> usize {
    site.typing.part.span(&program.members[site.member].statement.tree).range().len()
}

fn place(site: &Site, program: &Program, reader: &Reader) -> Place {
    let tree = &program.members[site.member].statement.tree;
    match site.typing.part {
        Part::Term(id) => compact(tree, id, &reader.sources, &reader.names),
        Part::Pattern(id) => tree.pattern_place(id),
    }
}
