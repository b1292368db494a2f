//! The persistent environment, and everything that can be asked about a statement in it.
//!
//! Nothing here touches a terminal or a file.

mod inquiries;
mod saving;

use std::sync::Arc;

use smallvec::SmallVec;

pub use self::saving::is_as_saved;
use crate::base::limits::{Fuel, Interrupt, Limit, SOLVER_STEPS, SOURCE_BYTES};
use crate::eval::Heap;
use crate::explain::{Explanation, Retyper, unbound};
use crate::infer::observer::{Observer, Silent};
use crate::infer::typer::{Context, Typer};
use crate::infer::{Rules, Solved, Solver, Stop, Workspace};
use crate::syntax::diagnostic::{Fallible, Problem};
use crate::syntax::names::Name;
use crate::syntax::reader::{Cursor, Grammar, Layout, Reader};
use crate::syntax::source::{Place, Source, Span};
use crate::syntax::term::{Form, Statement};
use crate::types::environment::{Binding, BindingId, Builtin, Environment, Health, Moment, Origin};
use crate::types::scheme::Scheme;
use crate::types::store::Type;

const BUILTINS: [(Builtin, &str); 5] = [
    (Builtin::Not, "not : bool -> bool"),
    (Builtin::Succ, "succ : int -> int"),
    (Builtin::Add, "add : int -> int -> int"),
    (Builtin::Choose, "choose : 'a -> 'a -> 'a"),
    (Builtin::Extend, "extend : 'a -> 'a"),
];

#[derive(Debug)]
pub struct Engine {
    pub reader: Reader,
    pub environment: Environment,
    pub interrupt: Interrupt,
    /// The solver steps that one statement may take.
    steps: u64,
    workspace: Workspace,
    heap: Heap,
    /// Where the user's bindings begin.
    start: Moment,
    it: Name,
}

/// A statement as it was asked: enough to type, trace or run it again at any later time.
#[derive(Clone, Copy, Debug)]
pub struct Query {
    pub place: Place,
    pub moment: Moment,
    pub grammar: Grammar,
}

/// What a well-typed statement defines. A bare term has no name.
#[derive(Clone, Debug)]
pub struct Typed {
    pub bindings: SmallVec<[(Option<Name>, Arc<Scheme>); 1]>,
    /// Whether it rests on a definition that failed.
    pub tainted: bool,
}

impl Query {
    pub fn of(binding: &Binding) -> Self {
        let grammar = match binding.origin {
            Origin::Let | Origin::Term => Grammar::Program,
            Origin::Assumed | Origin::Builtin(_) => Grammar::Assumption,
        };
        Self { place: binding.statement, moment: binding.moment, grammar }
    }
}

impl Default for Engine {
    fn default() -> Self {
        let (mut reader, environment) = (Reader::default(), Environment::default());
        let (it, start) = (reader.names.name("it"), environment.now());
        let (interrupt, workspace, heap) = Default::default();
        let mut engine =
            Self { reader, environment, interrupt, steps: SOLVER_STEPS, workspace, heap, start, it };
        for (builtin, text) in BUILTINS {
            let mut cursor =
                Cursor::new(engine.reader.sources.push(Source::new("built-in", text.into())), Layout::File);
            let Ok(statement) = engine.reader.assumption(&mut cursor) else { continue };
            let Ok(typed) = engine.infer(&statement) else { continue };
            engine.bind(&statement, &typed, Origin::Builtin(builtin));
        }
        engine.start = engine.environment.now();
        engine
    }
}

impl Engine {
    /// Adds a normalised text to the sources, to be read from the returned cursor.
    pub fn open(&mut self, name: impl Into<String>, text: String, layout: Layout) -> Fallible<Cursor> {
        let too_large = text.len() > SOURCE_BYTES;
        let source =
            self.reader.sources.push(Source::new(name, if too_large { String::new() } else { text }));
        if too_large {
            Err(Problem::limit(Limit::SourceSize, Span::default().of(source)))
        } else {
            Ok(Cursor::new(source, layout))
        }
    }

    pub fn read(
        &mut self,
        cursor: &mut Cursor,
        grammar: Grammar,
    ) -> Result<Statement, crate::syntax::reader::Unreadable> {
        if grammar == Grammar::Program {
            self.reader.statement(cursor)
        } else {
            self.reader.assumption(cursor)
        }
    }

    pub fn query(&self, statement: &Statement) -> Query {
        Query {
            place: statement.place(),
            moment: self.environment.now(),
            grammar: if matches!(statement.form, Form::Assume(..)) {
                Grammar::Assumption
            } else {
                Grammar::Program
            },
        }
    }

    /// Types a statement. It changes nothing until it is committed.
    pub fn infer(&mut self, statement: &Statement) -> Fallible<Typed> {
        self.infer_at(statement, self.environment.now())
    }

    /// As [`Self::infer`], but gives up on errors without explaining them.
    pub fn try_infer(&mut self, statement: &Statement, moment: Moment) -> Solved<Typed> {
        let (mut solver, context) = self.solver(Rules::Shortcuts, moment, Silent);
        solve(&mut solver, statement, context).map(|(typed, _)| typed)
    }

    fn infer_at(&mut self, statement: &Statement, moment: Moment) -> Fallible<Typed> {
        self.try_infer(statement, moment).map_err(|stop| self.explain(stop, statement, moment).problem)
    }

    /// Binds what a statement defines. A bare term becomes `it`, unless the user has defined that name.
    pub fn commit(&mut self, statement: &Statement, typed: &Typed) {
        let is_free = |engine: &Self| {
            engine.find_name(engine.it).is_none_or(|id| engine.environment[id].origin == Origin::Term)
        };
        match statement.form {
            Form::Let(_) => self.bind(statement, typed, Origin::Let),
            Form::Assume(..) => self.bind(statement, typed, Origin::Assumed),
            Form::Term(_) if is_free(self) => self.bind(statement, typed, Origin::Term),
            Form::Term(_) => {}
        }
    }

    /// Binds the names of a failed definition to `⊥`, so that the rest of its file can be checked.
    pub fn commit_failure(&mut self, names: impl IntoIterator<Item = Name>, place: Place) {
        let (scheme, moment) = (Arc::new(Scheme::bottom()), self.environment.now());
        for name in names {
            self.environment
                .bind(Binding::new(name, Arc::clone(&scheme), Origin::Let, place, moment), Health::Failed);
        }
    }

    /// Withdraws the failed definitions made since `moment` and those that rest on them, and names the latter.
    pub fn withdraw_failures(&mut self, moment: Moment) -> Vec<Name> {
        let mut dependents = Vec::new();
        for id in self.environment.since(moment) {
            let Binding { name, health, origin, .. } = self.environment[id];
            dependents.extend((health == Health::Tainted && origin != Origin::Term).then_some(name));
            if health != Health::Sound {
                self.environment.withdraw(id);
            }
        }
        dependents
    }

    /// Forgets every binding of the user's.
    pub fn reset(&mut self) {
        self.environment.since(self.start).for_each(|id| self.environment.withdraw(id));
        (self.start, self.heap) = (self.environment.now(), Heap::default());
    }

    pub fn find(&self, name: &str) -> Option<BindingId> {
        self.find_name(self.reader.names.find(name)?)
    }

    fn find_name(&self, name: Name) -> Option<BindingId> {
        self.environment.find(name, self.environment.now())
    }

    fn bind(&mut self, statement: &Statement, typed: &Typed, origin: Origin) {
        let (moment, health) =
            (self.environment.now(), if typed.tainted { Health::Tainted } else { Health::Sound });
        for (name, scheme) in &typed.bindings {
            self.environment.bind(
                Binding::new(name.unwrap_or(self.it), Arc::clone(scheme), origin, statement.place(), moment),
                health,
            );
        }
    }

    fn solver<O>(&mut self, rules: Rules, moment: Moment, observer: O) -> (Solver<'_, O>, Context<'_>) {
        let solver = self.workspace.solver(
            &self.reader.names,
            rules,
            Fuel::new(self.steps, &self.interrupt),
            observer,
        );
        (solver, Context { environment: &self.environment, moment, unfolded: None })
    }

    fn explain(&mut self, stop: Stop, statement: &Statement, moment: Moment) -> Explanation {
        let Self { reader, environment, workspace, interrupt, .. } = self;
        let problem = match stop {
            Stop::Clash => {
                return Retyper { reader, environment, workspace, interrupt }.explain(statement, moment);
            }
            Stop::Unbound(name, place) => unbound(name, place, statement, environment, &reader.names),
            Stop::Problem(problem) => problem,
            Stop::Limit(limit) => {
                // What a runaway statement has grown is given back.
                *workspace = Workspace::default();
                Problem::limit(limit, statement.place())
            }
        };
        Explanation { path: Vec::new(), problem }
    }
}

/// Types a statement and generalises what it defines. The types from before that come along.
fn solve<O: Observer>(
    solver: &mut Solver<'_, O>,
    statement: &Statement,
    context: Context<'_>,
) -> Solved<(Typed, SmallVec<[Type; 1]>)> {
    let mut typer = Typer::new(solver, &statement.tree, context);
    let (defined, tainted) = (typer.statement(&statement.form)?, typer.tainted);
    drop(typer);
    let mut bindings = SmallVec::new();
    for &(name, ty) in &defined {
        bindings.push((name, Arc::new(solver.generalise(name, ty, None)?)));
    }
    Ok((Typed { bindings, tainted }, defined.iter().map(|entry| entry.1).collect()))
}
