//! Tries [repairs](super::repairs) on the text of a program, and ranks those that satisfy ML.
//!
//! A trial makes the edit, parses the statement again, and types the program as ML would. For
//! `List.map [1] succ`, swapping the arguments passes, and `List.map ([1], succ)` fails. The repair that
//! leaves the fewest statements rejected comes first. Among equals, the one with the strongest [`Evidence`]
//! does.

use super::causes::Search;
use super::program::{Member, Program};
use super::repairs::{Evidence, Repair, Repairer};
use crate::base::sorting::StableSort;
use crate::syntax::diagnostic::Edit;
use crate::syntax::reader::{Grammar, Reader};
use crate::syntax::source::Span;
use crate::syntax::term::Statement;
use crate::types::environment::{Environment, Past};

/// Each trial reads a statement again, and all the trials for one problem may read this much. That is 200 trials on a
/// definition of ten lines, which is more than it has repairs.
const TRIAL_BYTES: usize = 100_000;
/// A longer statement gets no repairs, since only a few could be tried.
const LONGEST_STATEMENT: usize = 10_000;

pub struct Candidate {
    /// The member of the program that the repair edits.
    pub member: usize,
    pub repair: Repair,
    /// How many statements ML still rejects after it. Fewer is likelier.
    objections: usize,
    /// This decides between repairs with as many objections. Less is likelier.
    rank: u8,
}

impl Candidate {
    /// Whether this repair should be offered beside another: it is as likely, and it changes a different
    /// term.
    pub fn rivals(&self, other: &Self) -> bool {
        let (own, theirs) = (self.repair.shown, other.repair.shown);
        (self.objections, self.rank) == (other.objections, other.rank)
            && !own.contains(theirs)
            && !theirs.contains(own)
    }
}

/// The repairs that satisfy ML, likeliest first. `hint` is tried with those that the sites suggest.
pub fn candidates(
    hint: Option<Repair>,
    search: &mut Search<'_>,
    program: &Program,
    environment: &Environment,
    reader: &mut Reader,
) -> Vec<Candidate> {
    let all = proposals(hint, search, program, environment, reader);
    let (mut tried, mut room) = (Vec::new(), TRIAL_BYTES);
    let mut trial = |own: Candidate| {
        let (member, edit) = (&program.members[own.member], &own.repair.trial);
        room = room.checked_sub(member.statement.span.range().len()).filter(|_| !tried.contains(edit))?;
        tried.push(edit.clone());
        let repaired = edited(member, edit, environment, reader)?;
        let objections = search.objections_to(own.member, &repaired, &reader.names)?;
        // A statement that is still rejected may have a separate mistake. The weaker the evidence for the
        // repair, the fewer such statements are tolerated.
        let sites = search.sites.iter().filter(|site| site.member == own.member);
        let is_believed = match own.repair.evidence {
            Evidence::Strong => true,
            Evidence::Fair => Some(objections) <= sites.map(|site| site.objections).min(),
            Evidence::Weak => objections == search.unrelated_objections(own.member),
        };
        // Changing `f g x` to `f (g x)` often gives a type only because `f` now waits for another argument.
        // Reject such an edit.
        let start = (edit.place.span.start - member.statement.span.start) as usize;
        let repairer = Repairer::new(&repaired, own.member, program, environment, reader);
        let is_short = repairer.is_in_short_call(Span::new(start..start + edit.replacement.len()));
        (is_believed && !is_short).then_some(Candidate { objections, ..own })
    };
    let mut found: Vec<Candidate> = all.into_iter().filter_map(&mut trial).collect();
    found.stable_sort_by_key(|own| own.objections);
    found
}

/// The repairs that are worth a trial, in the order of their rank.
fn proposals(
    hint: Option<Repair>,
    search: &Search<'_>,
    program: &Program,
    environment: &Environment,
    reader: &Reader,
) -> Vec<Candidate> {
    // If ML rejects a function, the mistake is more likely in it than in an earlier statement. If it rejects
    // some other value, that is just as often the first use of a faulty function.
    let likeliest = search.rejected().map(|own| own.member).filter(|&own| program.members[own].is_function());
    let candidate = |member, repair: Repair| {
        let weakness = match repair.evidence {
            Evidence::Strong => 0,
            Evidence::Fair => 1,
            Evidence::Weak => 2,
        };
        Candidate {
            member,
            repair,
            objections: 0,
            rank: weakness + u8::from(likeliest.is_some_and(|own| own != member)),
        }
    };
    let owner =
        |own: &Repair| program.members.iter().position(|member| member.statement.place().contains(own.shown));
    let mut all = Vec::from_iter(hint.and_then(|hint| Some(candidate(owner(&hint)?, hint))));
    for sites in search.sites.chunk_by(|a, b| a.member == b.member) {
        let (member, statement) = (sites[0].member, &program.members[sites[0].member].statement);
        if statement.span.range().len() <= LONGEST_STATEMENT {
            let repairer = Repairer::new(statement, member, program, environment, reader);
            // The innermost sites come first, as the smaller edit is the likelier.
            let repairs = sites.iter().rev().flat_map(|site| repairer.repairs(site, &search.classes));
            all.extend(repairs.map(|repair| candidate(member, repair)));
        }
    }
    all.stable_sort_by_key(|own| (own.rank, own.repair.evidence, !own.repair.has_retelling()));
    all
}

/// A statement after an edit, if it can still be read.
pub fn edited(
    member: &Member,
    edit: &Edit,
    environment: &Environment,
    reader: &mut Reader,
) -> Option<Statement> {
    let (whole, Edit { place, replacement }) = (member.statement.span, edit);
    let around = [Span { end: place.span.start, ..whole }, Span { start: place.span.end, ..whole }];
    let [before, after] = around.map(|span| reader.text(span.of(place.source)));
    let mut cursor = reader.draft(&[before, replacement, after].concat());
    let read = reader.read(&mut cursor, Grammar::Program, &Past(environment, member.moment));
    read.ok().filter(|_| reader.ran_to_end())
}
