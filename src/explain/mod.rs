//! Explains type errors, and finds the mistakes that subtyping lets through.
//!
//! An error is told as the *story* of one value: where it was made, where it went, and where something else
//! was needed.
//!
//! ```repl
//! > let twice f x = f (f x)
//! twice : ('a ∨ 'b -> 'a) -> 'b -> 'a
//! > twice not 1
//! Error: expected `bool`, found `int`
//!    ╭─[ <input 1>:1:22 ]
//!    │
//!  1 │ let twice f x = f (f x)
//!    │                      ┬
//!    │                      ╰── 2. the `int` is passed to `f`
//!    │
//!    ├─[ <input 2>:1:7 ]
//!    │
//!  1 │ twice not 1
//!    │       ─┬─ ┬
//!    │        │  ╰── 1. this has type `int`
//!    │        │
//!    │        ╰───── 3. but `not` needs `bool`
//! ───╯
//! ```
//!
//! Ordinary inference records nothing about where a type came from, and a simplified scheme has lost even the
//! path. So after a clash, the statement is typed again while a [`Witness`] takes notes. If the story runs
//! into a name's scheme, as it does at `twice`, that definition is *inlined*: its source is typed in place
//! of its scheme. The statement is then typed once more, until the story is complete or the budget is spent.
//!
//! | Job | Modules |
//! | --- | --- |
//! | Follow the value | [`witness`], then [`story`] |
//! | Choose the marks and the words | [`report`], [`stops`], [`wording`], [`hints`], [`misspelling`], [`optional`] |
//! | Guess the real mistake, by asking ML | [`program`], [`causes`], [`repairs`], [`trials`], [`blame`], [`diagnosis`] |
//! | Other reports | [`mod@suspects`] (warnings), [`origins`] (`:why`), [`mod@unbound`] |

pub mod blame;
pub mod causes;
pub mod diagnosis;
mod focus;
mod hints;
mod misspelling;
mod optional;
mod origins;
pub mod program;
pub mod repairs;
mod report;
mod stops;
mod story;
mod suspects;
pub mod trials;
mod unbound;
mod witness;
mod wording;

use self::report::Report;
pub use self::suspects::{Suspect, constructors, has_empty_input, has_mixed_output, suspects};
pub use self::unbound::unbound;
use self::witness::{Inlinable, Witness};
use crate::base::limits::{Fuel, Interrupt, SOLVER_STEPS};
use crate::base::shortcuts::{Shortcut, Shortcuts};
use crate::infer::typer::{Context, Defined, Inlined, Typer};
use crate::infer::{Solved, Solver, Stop, Workspace};
use crate::present::Abbreviations;
use crate::syntax::diagnostic::{Edit, ErrorKind, Mark, Problem};
use crate::syntax::reader::{Grammar, Reader};
use crate::syntax::source::Sources;
use crate::syntax::term::Statement;
use crate::types::environment::{Environment, Moment};

/// The steps that the plain solver gets to find the clash again, before the solver with rounds is tried. They
/// take about a tenth of a second.
const PLAIN_STEPS: u64 = 1_000_000;
/// The steps that all further typings of a statement may take together, on top of four times the cost of the
/// first. More would follow a value through more definitions, and make each error slower. Writing a report
/// gets this many steps too.
const EXTRA_STEPS: u64 = 400_000;
/// The steps that one further typing may take, on top of twice the cost of the first.
const ATTEMPT_STEPS: u64 = 20_000;

pub struct Explanation {
    pub problem: Box<Problem>,
    /// Every place on the value's way, in order.
    pub path: Vec<Mark>,
    pub lead: Lead,
}

/// What a story has found out about the mistake behind its clash.
#[derive(Default)]
pub enum Lead {
    #[default]
    None,
    /// The story needs no search for a cause. For example, a label is misspelt, and the problem already has
    /// the edit.
    Complete,
    /// The edit of a [hint](hints), which has yet to be tried.
    Hint(Edit),
}

impl From<Box<Problem>> for Explanation {
    fn from(problem: Box<Problem>) -> Self {
        Self { problem, path: Vec::new(), lead: Lead::None }
    }
}

/// What it takes to type a statement again.
pub struct Retyper<'a> {
    pub shortcuts: Shortcuts,
    pub reader: &'a mut Reader,
    pub environment: &'a Environment,
    pub workspace: &'a mut Workspace,
    pub interrupt: &'a Interrupt,
    pub abbreviations: &'a mut Abbreviations,
}

/// A statement that has been typed again. It keeps the solver, since a report needs the store and the
/// witness.
struct Retyped<'a> {
    solver: Solver<'a, Witness>,
    defined: Solved<Defined>,
    sources: &'a Sources,
    abbreviations: &'a mut Abbreviations,
}

/// One typing of the statement, and the definitions to inline for the next.
struct Attempt {
    explanation: Explanation,
    /// The definitions in whose schemes the story starts or ends.
    at_ends: Vec<Inlinable>,
    /// Those that the value only passes through.
    on_the_way: Vec<Inlinable>,
    cost: u64,
}

impl Retyper<'_> {
    /// Explains a statement whose inference ended in a clash.
    pub fn explain(&mut self, statement: &Statement, moment: Moment) -> Explanation {
        // A solver that adds bounds in rounds may find a later clash first, and it loses the path through a
        // collapsed cycle. So the plain solver is tried first.
        let (all, plain) = (self.shortcuts, self.shortcuts.without(&[Shortcut::Rounds]));
        let explanation = self.explain_with(plain, PLAIN_STEPS, statement, moment);
        explanation.or_else(|| self.explain_with(all, 2 * SOLVER_STEPS, statement, moment)).unwrap_or_else(
            || {
                let problem = Problem::new(ErrorKind::Type, statement.place(), "this statement has no type");
                problem.fault("it is too large to trace the cause").into()
            },
        )
    }

    /// The warning for a statement that has a type only because a parameter goes into a field that must be missing, as
    /// `p` does in `fun p -> connect #{prot = p}`. That makes the parameter's type `⊥`.
    pub fn unknown_field(&mut self, statement: &Statement, moment: Moment) -> Option<Problem> {
        let plain = self.shortcuts.without(&[Shortcut::Rounds]);
        let problem = self.explain_with(plain, PLAIN_STEPS, statement, moment)?.problem;
        Some(Problem { kind: ErrorKind::Unsatisfiable, ..*problem })
    }

    /// Returns `None` if the clash is not found again within `steps`. If the statement has a type, this looks
    /// for an [unknown field](Self::unknown_field) in place of a clash.
    pub fn explain_with(
        &mut self,
        shortcuts: Shortcuts,
        steps: u64,
        statement: &Statement,
        moment: Moment,
    ) -> Option<Explanation> {
        self.shortcuts = shortcuts;
        let mut inlined = Inlined::default();
        let mut best = self.attempt(statement, moment, &inlined, steps)?;
        let (allowance, mut left) = (ATTEMPT_STEPS + 2 * best.cost, EXTRA_STEPS + 4 * best.cost);
        // Inline the two ends first. The definitions that a value only passes through can be exponentially
        // large when inlined.
        while left >= allowance
            && (self.inline_all(&best.at_ends, &mut inlined)
                || self.inline_all(&best.on_the_way, &mut inlined))
            && let Some(attempt) = self.attempt(statement, moment, &inlined, allowance)
        {
            (left, best) = (left - attempt.cost, attempt);
        }
        Some(best.explanation)
    }

    /// Marks definitions to be inlined, and returns whether any of them is new.
    fn inline_all(&mut self, definitions: &[Inlinable], inlined: &mut Inlined) -> bool {
        definitions.iter().filter(|&&definition| self.inline(definition, inlined)).count() > 0
    }

    /// Marks a definition to be inlined. Returns `false` if it has no source, or was marked already.
    fn inline(&mut self, definition: Inlinable, inlined: &mut Inlined) -> bool {
        let id = match definition {
            Inlinable::Local(place) => return inlined.locals.insert(place),
            Inlinable::Global(id) => id,
        };
        let binding = &self.environment[id];
        binding.has_definition()
            && !inlined.globals.contains_key(&id)
            && self
                .environment
                .reread(self.reader, binding.statement, Grammar::Program, binding.moment)
                .is_ok_and(|source| inlined.globals.insert(id, source).is_none())
    }

    /// Types a statement again under a witness, within so many steps.
    fn retype(
        &mut self,
        statement: &Statement,
        moment: Moment,
        inlined: &Inlined,
        steps: u64,
    ) -> Retyped<'_> {
        let (witness, fuel) = (Witness::new(statement.place()), Fuel::new(steps, self.interrupt));
        let tables = (&self.reader.names, self.environment);
        let mut solver = self.workspace.solver(tables, self.shortcuts.for_story(), fuel, witness);
        let context = Context { environment: self.environment, moment, inlined: Some(inlined) };
        let defined = Typer::new(&mut solver, &statement.tree, context).statement(&statement.form);
        Retyped { solver, defined, sources: &self.reader.sources, abbreviations: self.abbreviations }
    }

    fn attempt(
        &mut self,
        statement: &Statement,
        moment: Moment,
        inlined: &Inlined,
        steps: u64,
    ) -> Option<Attempt> {
        let (environment, interrupt) = (self.environment, self.interrupt);
        let Retyped { mut solver, defined, sources, abbreviations } =
            self.retype(statement, moment, inlined, steps);
        match defined {
            Err(Stop::Clash) => {}
            Err(_) => return None,
            Ok(_) => solver.observer.clash = solver.observer.unknown_field(solver.store),
        }
        let cost = steps - solver.fuel.left();
        solver.drop_waiting();
        solver.fuel = Fuel::new(EXTRA_STEPS, interrupt);
        let witness = std::mem::replace(&mut solver.observer, Witness::new(statement.place()));
        let story = story::tell(&witness, solver.store)?;
        let story::Definitions { at_ends, on_the_way } = story.definitions(&witness);
        let statements = inlined.globals.values().chain([statement]).collect();
        let report = Report {
            witness: &witness,
            story: &story,
            statements,
            sources,
            environment,
            abbreviations,
            solver,
        };
        Some(Attempt { explanation: report.write(statement.place()), at_ends, on_the_way, cost })
    }
}
