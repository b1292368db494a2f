//! The statements that are searched for the [cause](super::causes) of one error or warning. They are called
//! *members*.
//!
//! They are the statement with the problem, the definitions that it depends on, and its neighbours in the
//! text. The neighbours are never edited, and serve only as evidence. If `f 1 "a"` fails, the slip may be in
//! that call or in `f`. A later call `f "b" 2` that works shows that `f` is right.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::names::Name;
use crate::syntax::reader::{Cursor, Grammar, Next, Reader};
use crate::syntax::term::{Form, Statement};
use crate::types::environment::{BindingId, Environment, Moment, Past};

/// The most statements in each of three groups: those that the problem depends on, those just before it, and
/// those just after. A student's whole program seldom has more, and each one adds to the cost of every trial.
const MOST_STATEMENTS: usize = 24;
/// The most text that is read again for one search, before the statement and after it. It is some 250 lines.
pub const MOST_BYTES: usize = 10_000;

pub struct Program {
    /// In the order of the text.
    pub members: Vec<Member>,
    /// The member that has the problem.
    pub troubled: usize,
}

pub struct Member {
    pub statement: Statement,
    pub moment: Moment,
    /// Whether it is the member with the problem, or a definition which that member depends on.
    pub is_needed: bool,
    /// The names that it defines, in order.
    defined: Vec<Name>,
    /// Where each name that it takes from another member is defined.
    pub imports: FxHashMap<Name, Import>,
}

/// Where a name is defined: in which member, and as which of that member's names.
#[derive(Clone, Copy)]
pub struct Import {
    pub member: usize,
    pub position: usize,
}

/// A statement before the one with the problem.
struct Earlier {
    statement: Statement,
    is_needed: bool,
}

impl Program {
    /// Just one statement.
    pub fn alone(statement: &Statement, moment: Moment, environment: &Environment) -> Self {
        let mut program = Self { members: Vec::new(), troubled: 0 };
        program.add(statement.clone(), moment, true, environment);
        program
    }

    /// A statement, with the definitions that it depends on and its neighbours.
    pub fn around(
        statement: &Statement,
        moment: Moment,
        environment: &Environment,
        reader: &mut Reader,
    ) -> Self {
        let earlier = earlier(statement, moment, environment, reader);
        let mut program = Self { members: Vec::new(), troubled: earlier.len() };
        for (moment, Earlier { statement: own, is_needed }) in earlier {
            program.add(own, moment, is_needed, environment);
        }
        program.add(statement.clone(), moment, true, environment);
        for own in later(statement, Past(environment, moment), reader) {
            program.add(own, moment, false, environment);
        }
        program
    }

    fn add(&mut self, statement: Statement, moment: Moment, is_needed: bool, environment: &Environment) {
        let import = |name| {
            let (index, position) = self.members.iter().enumerate().rev().find_map(|(index, member)| {
                Some((index, member.defined.iter().rposition(|&own| own == name)?))
            })?;
            // A definition that is not a member may shadow one that is, so check that the name means this
            // member. From the member with the problem onwards, every statement is a member.
            let meant = environment.find(name, moment).map(|id| environment[id].statement);
            let is_meant = index >= self.troubled || meant == Some(self.members[index].statement.place());
            is_meant.then_some((name, Import { member: index, position }))
        };
        let names: FxHashSet<Name> = statement.tree.free_names().collect();
        let imports = names.into_iter().filter_map(import).collect();
        let defined = match &statement.form {
            Form::Let(group) => statement.tree.defined(group).map(|own| own.1).collect(),
            _ => Vec::new(),
        };
        self.members.push(Member { statement, moment, is_needed, defined, imports });
    }

    /// A member, and the later members that depend on it.
    pub fn reached_from(&self, index: usize) -> Vec<usize> {
        let mut reached = vec![index];
        for (later, member) in self.members.iter().enumerate().skip(index + 1) {
            reached.extend(member.imports.values().any(|own| reached.contains(&own.member)).then_some(later));
        }
        reached
    }
}

impl Member {
    /// Whether it defines a function.
    pub fn is_function(&self) -> bool {
        let Statement { form: Form::Let(group), tree, .. } = &self.statement else { return false };
        group.definitions.iter().any(|own| tree.is_function(own.1))
    }
}

/// The definitions before a statement: the nearest that it depends on, and then the latest others.
fn earlier(
    statement: &Statement,
    moment: Moment,
    environment: &Environment,
    reader: &mut Reader,
) -> BTreeMap<Moment, Earlier> {
    let uses = |own: &Statement, moment| -> Vec<BindingId> {
        own.tree.free_names().filter_map(|name| environment.find(name, moment)).collect()
    };
    let (mut found, mut room) = (BTreeMap::new(), MOST_BYTES);
    let mut needed = VecDeque::from(uses(statement, moment));
    let mut latest = environment.before(moment).rev().take(MOST_STATEMENTS);
    loop {
        let next = needed.pop_front().filter(|_| found.len() < MOST_STATEMENTS);
        let Some(binding) = next.or_else(|| latest.next()).map(|id| &environment[id]) else { return found };
        if binding.has_definition()
            && !found.contains_key(&binding.moment)
            && let Some(left) = room.checked_sub(binding.statement.span.range().len())
            && let Ok(own) = environment.reread(reader, binding.statement, Grammar::Program, binding.moment)
        {
            if next.is_some() {
                needed.extend(uses(&own, binding.moment));
            }
            found.insert(binding.moment, Earlier { statement: own, is_needed: next.is_some() });
            room = left;
        }
    }
}

/// The definitions and terms that follow a statement in its text, up to the first item of another kind.
fn later(statement: &Statement, past: Past<'_>, reader: &mut Reader) -> Vec<Statement> {
    let (source, start) = (statement.tree.source, statement.span.end as usize);
    let end = reader.sources[source].text().floor_char_boundary(start + MOST_BYTES);
    // A statement that reaches the limit may be only the first half of one.
    let is_cut = end < reader.sources[source].text().len();
    let (mut cursor, mut found) = (Cursor::within(source, start..end), Vec::new());
    while found.len() < MOST_STATEMENTS
        && reader.advance(&mut cursor) == Next::Statement
        && cursor.at < end
        && let Ok(own @ Statement { form: Form::Let(_) | Form::Term(_), .. }) =
            reader.read(&mut cursor, Grammar::Program, &past)
        && !(is_cut && reader.ran_to_end())
    {
        found.push(own);
    }
    found
}
