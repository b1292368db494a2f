//! The persistent environment, and everything that can be asked about a statement in it.
//!
//! Nothing here touches a terminal or a file.

mod checkpoint;
pub mod completion;
mod diagnose;
mod inquiries;
pub mod parts;
pub mod prelude;
mod saving;
#[cfg(test)]
mod shortcut_tests;
mod warnings;

use std::sync::Arc;

use smallvec::SmallVec;

pub use self::checkpoint::Checkpoint;
pub use self::saving::is_as_saved;
use crate::base::limits::{Fuel, Interrupt, Limit, SOLVER_STEPS, SOURCE_BYTES};
use crate::base::shortcuts::Shortcuts;
use crate::eval::Runtime;
use crate::explain::{Explanation, Retyper, unbound};
use crate::infer::generalise::{NamedScheme, Schemes};
use crate::infer::observer::{Observer, Silent};
use crate::infer::typer::{Context, TermTypes, Typer};
use crate::infer::{Solved, Solver, Stop, Workspace};
use crate::present::{Abbreviations, in_message};
use crate::simplify::write_out;
use crate::syntax::constructor::Head;
use crate::syntax::diagnostic::{Fallible, Mark, MarkRole, Problem};
use crate::syntax::labels::word;
use crate::syntax::names::{Name, Names};
use crate::syntax::print_type::print_declaration;
use crate::syntax::reader::{Cursor, Grammar, Layout, Reader, Unreadable};
use crate::syntax::source::{Place, Source, Span};
use crate::syntax::term::{Form, Statement};
use crate::syntax::written::Written;
use crate::types::environment::{Binding, BindingId, Environment, Family, Health, Moment, Origin, Past};
use crate::types::family::family;
use crate::types::resolve::Setting;
use crate::types::scheme::{Polar, Scheme};
use crate::types::store::Type;

#[derive(Debug)]
pub struct Engine {
    pub reader: Reader,
    pub environment: Environment,
    pub interrupt: Interrupt,
    /// The solver steps that one statement may take.
    steps: u64,
    /// Where the user's bindings begin.
    start: Moment,
    it: Name,
    pub shortcuts: Shortcuts,
    // These are caches.
    workspace: Workspace,
    runtime: Runtime,
    abbreviations: Abbreviations,
}

/// A statement as it was asked: enough to type, trace or run it again at any later time.
#[derive(Clone, Copy, Debug)]
pub struct Query {
    pub place: Place,
    pub moment: Moment,
    pub grammar: Grammar,
}

/// What a well-typed statement defines. A bare term has no name.
#[derive(Clone, Debug, Default)]
pub struct Typed {
    pub bindings: Schemes,
    pub declared: Option<Arc<Family>>,
    /// Whether it rests on a definition that failed.
    pub tainted: bool,
    pub warnings: Vec<Problem>,
}

/// A well-typed statement, with its types in the store. Those last until the next solver is made.
struct Solution {
    typed: Typed,
    /// The types of what it defines, before they were generalised.
    defined: SmallVec<[Type; 1]>,
    terms: TermTypes,
}

impl Typed {
    /// The text of each type that it declares.
    pub fn declarations(&self, names: &Names) -> impl Iterator<Item = String> {
        self.declared.iter().flat_map(move |family| {
            let declarations = family.declarations.iter().enumerate();
            declarations.map(move |(index, own)| print_declaration(&family.types, own, index == 0, names))
        })
    }

    fn health(&self) -> Health {
        if self.tainted { Health::Tainted } else { Health::Sound }
    }
}

impl Query {
    pub fn of(binding: &Binding) -> Self {
        Self { place: binding.statement, moment: binding.moment, grammar: binding.grammar() }
    }
}

impl Default for Engine {
    fn default() -> Self {
        let mut reader = Reader::new(prelude::TEXT);
        let it = reader.names.name("it");
        let mut engine = Self::with(reader, Environment::default(), Moment::START, it);
        engine.declare_prelude();
        engine.start = engine.environment.now();
        engine
    }
}

/// A clone shares the texts and the schemes, and has an interrupt of its own.
impl Clone for Engine {
    fn clone(&self) -> Self {
        Self::with(self.reader.clone(), self.environment.clone(), self.start, self.it)
    }
}

impl Engine {
    fn with(reader: Reader, environment: Environment, start: Moment, it: Name) -> Self {
        let (interrupt, workspace, runtime, abbreviations) = Default::default();
        Self {
            reader,
            environment,
            interrupt,
            steps: SOLVER_STEPS,
            start,
            it,
            shortcuts: Shortcuts::default(),
            workspace,
            runtime,
            abbreviations,
        }
    }

    /// Adds a text to the sources, to be read from the returned cursor.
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

    /// Reads the next statement. How a word is read can depend on whether the user has bound it.
    pub fn read(&mut self, cursor: &mut Cursor, grammar: Grammar) -> Result<Statement, Unreadable> {
        self.reader.read(cursor, grammar, &Past(&self.environment, self.environment.now()))
    }

    /// A query's statement, ready to be typed.
    pub fn reread(&mut self, query: Query) -> Fallible<Statement> {
        let statement =
            self.environment.reread(&mut self.reader, query.place, query.grammar, query.moment)?;
        self.prepare(&statement, query.moment);
        Ok(statement)
    }

    pub fn query(&self, statement: &Statement) -> Query {
        let grammar =
            if matches!(statement.form, Form::Assume(..)) { Grammar::Assumption } else { Grammar::Program };
        Query { place: statement.place(), moment: self.environment.now(), grammar }
    }

    /// Types a statement. It changes nothing until it is committed.
    pub fn infer(&mut self, statement: &Statement) -> Fallible<Typed> {
        self.infer_at(statement, self.environment.now())
    }

    /// As [`Self::infer`], but it neither explains errors nor looks for mistakes.
    pub fn try_infer(&mut self, statement: &Statement, moment: Moment) -> Solved<Typed> {
        self.solve(statement, moment).map(|solution| solution.typed)
    }

    fn solve(&mut self, statement: &Statement, moment: Moment) -> Solved<Solution> {
        self.prepare(statement, moment);
        let (mut solver, context) = self.solver(self.shortcuts, moment, Silent);
        solve(&mut solver, statement, context)
    }

    fn infer_at(&mut self, statement: &Statement, moment: Moment) -> Fallible<Typed> {
        let Solution { mut typed, terms, .. } =
            self.solve(statement, moment).map_err(|stop| self.explain(stop, statement, moment).problem)?;
        self.warn(statement, moment, &mut typed, &terms);
        Ok(typed)
    }

    /// Binds what a statement defines. A bare term becomes `it`, unless the user has defined that name.
    pub fn commit(&mut self, statement: &Statement, typed: &Typed) {
        if !matches!(statement.form, Form::Declare(_)) {
            statement
                .tree
                .stated_labels()
                .for_each(|label| self.environment.known_words.add(word(label, &self.reader.names)));
        }
        let is_free = |engine: &Self| {
            engine.find_name(engine.it).is_none_or(|id| engine.environment[id].origin == Origin::Term)
        };
        match statement.form {
            Form::Let(_) => self.bind(statement, typed, Origin::Let),
            Form::Assume(..) => self.bind(statement, typed, Origin::Assumed),
            Form::Term(_) if is_free(self) => self.bind(statement, typed, Origin::Term),
            Form::Term(_) => {}
            Form::Declare(ref types) if types.is_empty() => self.note_words(statement.place()),
            Form::Declare(_) => typed
                .declared
                .iter()
                .for_each(|family| self.environment.declare(family, statement.place(), typed.health())),
        }
    }

    /// Binds the names of a failed definition to `⊥`, so that the rest of its file can be checked. With the origin
    /// `Declared` they are the names of types, which then stand for a part to infer.
    pub fn commit_failure(&mut self, names: &[Name], origin: Origin, place: Place) {
        let (scheme, moment) = (Arc::new(Scheme::bottom()), self.environment.now());
        for &name in names {
            self.environment
                .bind(Binding::new(name, Arc::clone(&scheme), origin, place, moment), Health::Failed);
        }
    }

    /// Withdraws the bindings made since `moment` that pass a test, and gives them.
    pub fn withdraw(&mut self, moment: Moment, wanted: impl Fn(&Binding) -> bool) -> Vec<BindingId> {
        let chosen: Vec<BindingId> =
            self.environment.since(moment).filter(|&id| wanted(&self.environment[id])).collect();
        chosen.iter().for_each(|&id| self.environment.withdraw(id));
        chosen
    }

    /// Withdraws the failed definitions made since `moment` and those that rest on them, and names the latter.
    pub fn withdraw_failures(&mut self, moment: Moment) -> Vec<Name> {
        let withdrawn = self.withdraw(moment, |binding| binding.health != Health::Sound);
        let withdrawn = withdrawn.into_iter().map(|id| &self.environment[id]);
        withdrawn
            .filter(|own| own.health == Health::Tainted && own.origin != Origin::Term)
            .map(|own| own.name)
            .collect()
    }

    /// Forgets every binding of the user's.
    pub fn reset(&mut self) {
        self.withdraw(self.start, |_| true);
        self.environment.known_words.forget_all();
        (self.start, self.runtime) = (self.environment.now(), Runtime::default());
    }

    /// Discards the caches and buffers that a panic may have left half changed. The bindings stay: each is added in
    /// one step, once its statement has been typed.
    pub fn recover(&mut self) {
        (self.workspace, self.runtime, self.abbreviations) = Default::default();
        (self.steps, self.environment.printed_at) = (SOLVER_STEPS, None);
        self.reader.clear_buffers();
    }

    /// What a name means now, be it the user's or the prelude's.
    pub fn find(&mut self, name: &str) -> Option<BindingId> {
        self.find_at(name, self.environment.now())
    }

    pub fn find_at(&mut self, name: &str, moment: Moment) -> Option<BindingId> {
        let name = self.reader.names.name(name);
        self.require(name, moment);
        self.environment.find(name, moment)
    }

    /// Does some work in which types are printed with the declarations that had been made at `moment`.
    pub fn as_of<T>(&mut self, moment: Moment, work: impl FnOnce(&mut Self) -> T) -> T {
        let outside = self.environment.printed_at.replace(moment);
        let result = work(self);
        self.environment.printed_at = outside;
        result
    }

    fn find_name(&self, name: Name) -> Option<BindingId> {
        self.environment.find(name, self.environment.now())
    }

    fn bind(&mut self, statement: &Statement, typed: &Typed, origin: Origin) {
        let (moment, health) = (self.environment.now(), typed.health());
        for NamedScheme { name, scheme } in &typed.bindings {
            let binding =
                Binding::new(name.unwrap_or(self.it), Arc::clone(scheme), origin, statement.place(), moment);
            self.environment.bind(binding, health);
        }
    }

    fn solver<O>(
        &mut self,
        shortcuts: Shortcuts,
        moment: Moment,
        observer: O,
    ) -> (Solver<'_, O>, Context<'_>) {
        let solver = self.workspace.solver(
            (&self.reader.names, &self.environment),
            shortcuts,
            Fuel::new(self.steps, &self.interrupt),
            observer,
        );
        (solver, Context { environment: &self.environment, moment, inlined: None })
    }

    fn retyper(&mut self) -> Retyper<'_> {
        let Self { reader, environment, workspace, interrupt, abbreviations, .. } = self;
        Retyper { shortcuts: self.shortcuts, reader, environment, workspace, interrupt, abbreviations }
    }

    fn explain(&mut self, stop: Stop, statement: &Statement, moment: Moment) -> Explanation {
        let problem = match stop {
            Stop::Clash => {
                let explanation = self.retyper().explain(statement, moment);
                return self.with_cause(explanation, statement, moment);
            }
            Stop::Unbound(name, place) => {
                unbound(name, place, statement, &self.environment, &self.reader, prelude::names())
            }
            Stop::Problem(problem) => problem,
            Stop::Unstated(mut problem, scheme) => {
                let (abbreviations, mut solver) = self.presenter();
                let message = format!("this has type {}", in_message(&scheme, abbreviations, &mut solver));
                // The term comes before its annotation.
                problem.marks.insert(0, Mark { place: problem.place, message, role: MarkRole::Fault });
                problem
            }
            Stop::Limit(limit) => {
                // What a runaway statement has grown is given back.
                self.workspace = Workspace::default();
                Problem::limit(limit, statement.place())
            }
        };
        problem.into()
    }
}

/// Types a statement and generalises what it defines.
fn solve<O: Observer>(
    solver: &mut Solver<'_, O>,
    statement: &Statement,
    context: Context<'_>,
) -> Solved<Solution> {
    let mut typer = Typer::new(solver, &statement.tree, context);
    let defined = typer.statement(&statement.form)?;
    let mut typed =
        Typed { tainted: typer.tainted, warnings: std::mem::take(&mut typer.warnings), ..Typed::default() };
    let terms = std::mem::take(&mut typer.types);
    drop(typer);
    let is_unsound = |name| context.environment.type_health(name, context.moment) != Health::Sound;
    typed.tainted |= statement
        .tree
        .types
        .iter()
        .any(|own| matches!(own.node, Written::Named(name, _) if is_unsound(name)));
    typed.warnings.extend_from_slice(&statement.warnings);
    typed.bindings = solver.generalise_all(&defined)?;
    let is_function = |scheme| {
        matches!(
            write_out(scheme, context.environment).nodes[Scheme::ROOT].term,
            Polar::Con(Head::Function, _)
        )
    };
    typed.warnings.extend(
        statement
            .if_function
            .clone()
            .filter(|_| typed.bindings.last().is_some_and(|last| is_function(&last.scheme))),
    );
    if let Form::Declare(declarations) = &statement.form {
        let (Context { environment, moment, .. }, tree) = (context, &statement.tree);
        let setting = Setting { environment, moment, names: solver.names, source: tree.source, shares: true };
        typed.declared = Some(Arc::new(family(setting, declarations, &tree.types, &mut solver.fuel)?));
    }
    Ok(Solution { typed, defined: defined.iter().map(|entry| entry.ty).collect(), terms })
}
