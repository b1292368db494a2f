//! Tests of the fast path. They are here, and not under `tests`, because the switch is no part of the library's interface.

use super::{Engine, solve};
use crate::base::limits::SOLVER_STEPS;
use crate::base::shortcuts::{Shortcut, Shortcuts};
use crate::bench::workloads::{Language, WORKLOADS};
use crate::generator::generate::{generate, seeds};
use crate::generator::term::{Dialect, Spelling};
use crate::infer::observer::Silent;
use crate::syntax::diagnostic::{ErrorKind, MarkRole, Problem};
use crate::syntax::reader::{Grammar, Layout, Next};
use crate::syntax::term::Statement;
use crate::syntax::token::Token;

fn engine(shortcuts: Shortcuts) -> Engine {
    Engine { shortcuts, ..Engine::default() }
}

/// The solver steps that a statement takes, whether or not it has a type.
fn steps(engine: &mut Engine, statement: &Statement) -> u64 {
    let moment = engine.environment.now();
    engine.prepare(statement, moment);
    let (mut solver, context) = engine.solver(engine.shortcuts, moment, Silent);
    drop(solve(&mut solver, statement, context));
    SOLVER_STEPS - solver.fuel.left()
}

/// The steps that a workload takes, and its types.
fn check(name: &str, size: usize, shortcuts: Shortcuts) -> (u64, Vec<String>) {
    let workload = WORKLOADS.iter().find(|workload| workload.name == name).unwrap();
    let (mut engine, mut total, mut types) = (engine(shortcuts), 0, Vec::new());
    let mut cursor = engine.open("input", (workload.write)(size, Language::Rowsub), Layout::File).unwrap();
    while engine.reader.advance(&mut cursor) == Next::Statement {
        let statement = engine.read(&mut cursor, Grammar::Program).map_err(|error| error.problem).unwrap();
        total += steps(&mut engine, &statement);
        let typed = engine.infer(&statement).unwrap();
        engine.commit(&statement, &typed);
        types.extend(typed.bindings.iter().map(|binding| engine.display(&binding.scheme, false)));
    }
    (total, types)
}

/// Steps are counted, not timed, so this also shows that the shortcut was really taken.
#[test]
fn each_shortcut_saves_a_fifth_of_the_work_of_some_benchmark() {
    let needless = Shortcut::ALL.into_iter().filter_map(|shortcut| {
        let (name, size) = match shortcut {
            Shortcut::SharedConstant => ("machine", 30),
            Shortcut::ConstantGlobal => ("constant", 300),
            Shortcut::Declared => ("mapper", 10),
            Shortcut::Selection => ("constant", 100),
            Shortcut::Member => ("module", 200),
            Shortcut::Updates => ("extension", 300),
            // It saves few steps, but the story of an error needs each record to stay the node that its term made.
            Shortcut::Unexpanded => return None,
            // These two are how the rules are written. Only the types of subterms need the longer way.
            Shortcut::Meet | Shortcut::Rigid => return None,
            Shortcut::Rounds => ("checker", 30),
            Shortcut::SharedRow => ("options", 60),
            Shortcut::Reduce => ("module", 200),
            Shortcut::Group => ("machine", 100),
            // These two do not save work, but give a larger type where the usual way cannot give one. The next tests force them.
            Shortcut::QuickCover | Shortcut::GiveUp => return None,
        };
        let [with, without] =
            [&[][..], &[shortcut]].map(|off| check(name, size, Shortcuts::default().without(off)).0);
        (5 * with > 4 * without).then_some((shortcut, with, without))
    });
    assert_eq!(needless.collect::<Vec<_>>(), []);
}

#[test]
fn the_benchmarks_get_the_types_that_the_papers_rules_give() {
    let usual = Shortcuts::default();
    for workload in &WORKLOADS {
        let expected = check(workload.name, 12, usual.for_paper()).1;
        for shortcuts in [usual, usual.starting_at(Shortcut::Rounds, 0)] {
            assert_eq!(check(workload.name, 12, shortcuts).1, expected, "{}", workload.name);
        }
    }
}

/// A term's type or error, and the steps that it took.
fn outcome(engine: &mut Engine, text: &str) -> (Result<String, Box<Problem>>, u64) {
    let mut cursor = engine.reader.draft(text);
    let statement = match engine.read(&mut cursor, Grammar::Program) {
        Ok(statement) => statement,
        Err(error) => return (Err(error.problem), 0),
    };
    let typed = engine.infer(&statement);
    (typed.map(|typed| engine.outcomes(&typed).remove(0).ty), steps(engine, &statement))
}

fn are_equivalent(engine: &mut Engine, a: &str, b: &str) -> bool {
    let mut cursor = engine.reader.draft(&format!("{a} == {b}"));
    let comparison =
        engine.reader.comparison(&mut cursor, Token::EqEq).map_err(|error| error.problem).unwrap();
    engine.compare(&comparison, true).unwrap().is_ok()
}

#[test]
fn shortcuts_for_large_programs_change_no_type_when_forced_on_small_ones() {
    let usual = Shortcuts::default();
    let forced = |shortcuts: &[Shortcut]| shortcuts.iter().fold(usual, |all, &one| all.starting_at(one, 0));
    // Each with whether the type must also be spelt alike.
    let ways = [
        (forced(&[Shortcut::Rounds]), true),
        (forced(&[Shortcut::SharedRow]), true),
        (forced(&[Shortcut::Reduce]), true),
        (forced(&[Shortcut::Group]), true),
        (forced(&[Shortcut::Rounds, Shortcut::SharedRow, Shortcut::Reduce, Shortcut::Group]), true),
        (forced(&[Shortcut::QuickCover]), false),
        (forced(&[Shortcut::GiveUp]), false),
    ];
    let (mut plain, mut other, mut taken) = (engine(usual), engine(usual), [0; 7]);
    for (seed, dialect) in seeds(4_000).flat_map(|seed| Dialect::ALL.map(|dialect| (seed, dialect))) {
        let text = Spelling::Plain.term(&generate(seed, dialect));
        let (expected, usual_steps) = outcome(&mut plain, &text);
        let expected = expected.map_err(|error| error.kind);
        for (way, (shortcuts, is_exact)) in ways.into_iter().enumerate() {
            other.shortcuts = shortcuts;
            let (found, steps) = outcome(&mut other, &text);
            let found = found.map_err(|error| error.kind);
            taken[way] += usize::from(steps != usual_steps || found != expected);
            match (&found, &expected) {
                _ if found == expected => {}
                // An annotation's check cannot give up.
                (Err(ErrorKind::Limit), _) if shortcuts.size(Shortcut::GiveUp) == Some(0) => {}
                (Ok(a), Ok(b)) if !is_exact => {
                    assert!(
                        a.contains('…') || are_equivalent(&mut plain, a, b),
                        "seed {seed}, way {way}: {text} has {a}, not {b}"
                    )
                }
                _ => assert_eq!(found, expected, "seed {seed}, way {way}: {text}"),
            }
        }
    }
    assert!(!taken.contains(&0), "some way was never taken: {taken:?}");
}

/// Rounds may find another clash than the paper's order does, and a random term often has several. 77% agree.
#[test]
fn a_story_in_rounds_has_two_ends_and_mostly_the_usual_ones() {
    let (mut engine, mut errors, mut alike) = (engine(Shortcuts::default()), 0, 0);
    for (seed, dialect) in seeds(4_000).flat_map(|seed| Dialect::ALL.map(|dialect| (seed, dialect))) {
        let text = Spelling::Plain.term(&generate(seed, dialect));
        let mut cursor = engine.reader.draft(&text);
        let Ok(statement) = engine.read(&mut cursor, Grammar::Program) else { continue };
        let moment = engine.environment.now();
        let Err(crate::infer::Stop::Clash) = engine.try_infer(&statement, moment) else { continue };
        let [plain, in_rounds] =
            [engine.shortcuts, engine.shortcuts.starting_at(Shortcut::Rounds, 0)].map(|shortcuts| {
                let story = engine.retyper().explain_with(shortcuts, SOLVER_STEPS, &statement, moment);
                let marks = story.map(|story| story.problem.marks).unwrap_or_default();
                marks.into_iter().filter(|mark| mark.role != MarkRole::Flow).collect::<Vec<_>>()
            });
        assert_eq!(in_rounds.len(), 2, "seed {seed}: {text}");
        (errors, alike) = (errors + 1, alike + usize::from(plain == in_rounds));
    }
    assert!(errors > 0 && 3 * alike > 2 * errors, "{alike} of {errors}");
}
