//! Pattern matching: the conformance cases, and random matches against brute force.

use rowsub::{ErrorKind, Session};

use crate::oracle::generate::{Generator, seeds};
use crate::oracle::has_type;
use crate::oracle::matches::Match;
use crate::oracle::term::{Dialect, Spelling};
use crate::support::{fails, read, warnings};

/// The number of the arm that is taken, `type` or `fails`.
fn outcome(session: &mut Session, function: &str, argument: &str) -> String {
    session.eval(&format!("({function}) ({argument})"), 10_000).unwrap_or_else(|error| match error.kind {
        ErrorKind::Type => "type".into(),
        ErrorKind::Runtime => "fails".into(),
        _ => error.report().into(),
    })
}

fn count(function: &str, kind: ErrorKind) -> usize {
    warnings(function).iter().filter(|warning| warning.kind == kind).count()
}

#[test]
fn the_conformance_cases() {
    let mut session = Session::new();
    for line in read("tests/conformance/matches.tsv").lines() {
        let cells: Vec<&str> = line.split('\t').collect();
        assert_eq!(count(cells[0], ErrorKind::Partial), usize::from(cells[1] == "partial"), "{line}");
        for (argument, expected) in cells[2..].iter().map(|cell| cell.split_once(" => ").unwrap()) {
            assert_eq!(outcome(&mut session, cells[0], argument), expected, "{line}");
        }
    }
}

#[test]
fn random_matches_agree_with_brute_force() {
    let (mut session, mut seen) = (Session::new(), [0; 5]);
    for seed in seeds(3_000) {
        let mut generator = Generator::new(seed, Dialect::Ml);
        let (outline, length) = (generator.outline(1 + seed as usize % 3), generator.rng.usize(1..7));
        let arms: Vec<_> =
            (0..length).map(|_| (generator.fitting(&outline, 2), generator.chance(8))).collect();
        let Some(all) = Match::new(arms.iter().map(|arm| (&arm.0, arm.1)).collect()) else { continue };
        let arms = arms.iter().enumerate().map(|(index, (pattern, is_guarded))| {
            format!(
                " | {}{} -> {index}",
                Spelling::Plain.pattern(pattern),
                if *is_guarded { " when false" } else { "" }
            )
        });
        let function = format!("function{}", arms.collect::<String>());
        let is_partial = all.well_typed.iter().any(|value| all.taker(value).is_none());
        let unused = (0..length).filter(|&arm| !all.is_reached(arm)).count();
        assert_eq!(count(&function, ErrorKind::Partial), usize::from(is_partial), "seed {seed}: {function}");
        let told = |what: &str| {
            warnings(&function)
                .iter()
                .filter(|own| own.message == format!("this {what} is never taken"))
                .count()
        };
        assert_eq!(told("arm"), unused, "seed {seed}: {function}");
        let alternatives = (0..length)
            .filter(|&arm| all.is_reached(arm))
            .map(|arm| all.unused_alternatives(arm))
            .sum::<usize>();
        assert_eq!(told("alternative"), alternatives, "seed {seed}: {function}");
        for value in all.well_typed.iter().step_by(1 + all.well_typed.len() / 8) {
            let expected = all.taker(value).map_or("fails".into(), |arm| arm.to_string());
            assert_eq!(
                outcome(&mut session, &function, &value.text()),
                expected,
                "seed {seed}: {function} on {}",
                value.text()
            );
        }
        for value in all.ill_typed() {
            assert_eq!(
                outcome(&mut session, &function, &value.text()),
                "type",
                "seed {seed}: {function} on {}",
                value.text()
            );
        }
        let found =
            [is_partial, unused > 0, alternatives > 0, !all.open.is_empty(), !all.ill_typed().is_empty()];
        seen.iter_mut().zip(found).for_each(|(count, found)| *count += u64::from(found));
    }
    assert!(
        seen.iter().all(|count| count * 10 > seeds(3_000).count() as u64),
        "partial, unused arm, unused alternative, open, closed: {seen:?}"
    );
}

/// A random term seldom calls a function on a value that reaches an inner alternative. This tries the values one by one.
#[test]
fn a_name_gets_its_part_of_the_value_and_a_type_that_fits_it() {
    let (mut session, mut nested) = (Session::new(), 0);
    for seed in seeds(2_500) {
        let mut generator = Generator::new(seed, Dialect::Ml);
        let outline = generator.outline(1 + seed as usize % 4);
        let pattern = generator.fitting(&outline, 3);
        let Some(all) = Match::new(vec![(&pattern, false)]) else { continue };
        let (text, taken) = (
            Spelling::Plain.pattern(&pattern),
            all.well_typed.iter().filter(|value| all.taker(value).is_some()),
        );
        for value in taken.clone().step_by(1 + taken.count() / 6) {
            let (names, parts): (String, String) = value
                .bound(&pattern)
                .into_iter()
                .map(|(name, part)| (format!("v{name}, "), format!("{part}, ")))
                .unzip();
            let call = format!("(function {text} -> {names}0) {}", value.text());
            let (ty, result) =
                (session.type_of(&call).unwrap().to_string(), session.eval(&call, 10_000).unwrap());
            assert_eq!(
                Ok(&result),
                session.eval(&format!("{parts}0"), 10_000).as_ref(),
                "seed {seed}: {call}"
            );
            assert!(has_type(&result, &ty), "seed {seed}: {call} gives {result}, which is no {ty}");
        }
        nested += usize::from(text.matches('|').count() > 1 && text.contains(" as "));
    }
    assert!(nested * 20 > seeds(2_500).count(), "only {nested} patterns have several `|` and an `as`");
}

#[test]
fn coverage_that_explodes_is_a_limit_error() {
    // Each arm is a clause of a formula over 120 booleans, at the ratio where those are hardest.
    let mut rng = fastrand::Rng::with_seed(1);
    let arms = (0..510).map(|_| {
        let mut parts = ["_"; 120];
        (0..3).for_each(|_| parts[rng.usize(..120)] = if rng.bool() { "true" } else { "false" });
        format!(" | ({}) -> 0", parts.join(", "))
    });
    fails(&[(&format!("function{}", arms.collect::<String>()), "limit")]);
}

/// Each of these has 2ⁿ cases or more if its arms are multiplied out. Work is counted, so that would be a `limit` error.
#[test]
fn arms_with_guards_or_on_different_fields_do_not_multiply() {
    const WIDTH: usize = 100;
    let arms = |arm: &dyn Fn(usize) -> String| {
        (0..WIDTH).map(|i| format!(" | {} -> {i}", arm(i))).collect::<String>()
    };
    let tuple = |part: &dyn Fn(usize) -> &'static str| (0..WIDTH).map(part).collect::<Vec<_>>().join(", ");
    let encoder =
        |before, at, after| arms(&|i| tuple(&|j| [before, at, after][(j.cmp(&i) as i8 + 1) as usize]));
    let all_none = (0..WIDTH).map(|i| format!("f{i} = None; ")).collect::<String>();
    for (arms, partial, unused) in [
        (arms(&|i| format!("{{f{i} = Some n}} when n < 0")) + " | _ -> 0", 0, 0),
        (arms(&|i| format!("{{f{i} = Some n}} when n < 0")), 1, 0),
        (arms(&|i| format!("{{f{i} = Some 0; g{i} = true}}")) + " | _ -> 0 | {f7 = Some 1} -> 0", 0, 1),
        (arms(&|i| format!("{{f{i} = Some _}}")) + &format!(" | {{{all_none}}} -> 0"), 0, 0),
        (arms(&|i| format!("{{f{i} = A; rest = other}}")) + " | {rest = B} -> 0 | _ -> 0", 0, 0),
        (encoder("_", "On", "Off") + " | _ -> 0", 0, 0),
        (encoder("Off", "On", "_") + &format!(" | {} -> 0", tuple(&|_| "Off")), 0, 0),
        (encoder("_", "true", "false"), 1, 0),
        (encoder("_", "true", "false") + &format!(" | {} -> 0 | _ -> 0", tuple(&|_| "false")), 0, 1),
        (format!("{} -> 0", tuple(&|_| "(A | B)")), 0, 0),
        (
            format!(
                "{} -> 0 | {} -> 1",
                tuple(&|_| "('a'..'z' | '0'..'9' | '_')"),
                tuple(&|_| "('a'..'f' | '0'..'9')")
            ),
            1,
            1,
        ),
        ((0..1_000).map(|i| format!(" | {{f{i} = Some _}} -> 0")).collect(), 1, 0),
    ] {
        let function = format!("function {arms}");
        let counts = [ErrorKind::Partial, ErrorKind::Unused].map(|kind| count(&function, kind));
        assert_eq!(counts, [partial, unused], "{function}");
    }
}

#[test]
fn a_range_of_characters_is_two_numbers() {
    let many = (1..=40)
        .map(|i| format!(" | '\\u{{{:x}}}'..'\\u{{10FFFF}}' when true -> 0", i * 0x80))
        .collect::<String>();
    for (arms, missing, unused) in [
        (r"'\u{80}'..'\u{10FFFF}' -> 0", Some("'a'"), 0),
        (r"'\000'..'m' -> 0 | 'o'..'\u{10FFFF}' -> 1", Some("'n'"), 0),
        (r"'\000'..'\u{D7FF}' -> 0 | '\u{E000}'..'\u{10FFFF}' -> 1", None, 0),
        ("'a'..'m' -> 0 | 'k'..'z' -> 1 | 'c'..'x' -> 2 | 'q' -> 3 | _ -> 4", None, 2),
        (&format!("{many} | _ -> 1"), None, 0),
    ] {
        let function = format!("function {arms}");
        let partial = warnings(&function).into_iter().find(|warning| warning.kind == ErrorKind::Partial);
        let expected = missing.map(|value| format!("this match does not take `{value}`"));
        assert_eq!(partial.map(|warning| warning.message), expected, "{function}");
        assert_eq!(count(&function, ErrorKind::Unused), unused, "{function}");
    }
}

#[test]
fn a_name_in_a_list_loses_the_tags_that_are_taken_at_its_own_item() {
    let function = "function B _ :: _ -> Other | [first; A _] -> first | _ -> Other";
    assert!(Session::new().type_of(&format!("match ({function}) [B 1] with Other -> 0 | A _ -> 1")).is_ok());
}

#[test]
fn a_value_that_an_annotation_rules_out_is_not_missing() {
    let arms = "None, _ -> 0 | _, None -> 1 | Some x, _ -> x";
    for (program, missing) in [
        (format!("function {arms}"), Some("(`Other, `Other)")),
        (format!("let f : int option * 'a option -> int = function {arms}"), None),
        (format!("let f (a : int option) b = match a, b with {arms}"), None),
        (format!("let f : int option -> _ -> int = fun a b -> match a, b with {arms}"), None),
        (
            format!(
                "let f (r : {{o: int option}}) = let a = r.o in match a, 1 with {}",
                arms.replace("_, None", "_, 0")
            ),
            None,
        ),
        (format!("let f l = match List.nth_opt l 0, List.nth_opt l 1 with {arms}"), None),
        (format!("let f a (b : int option) = match a, b with {arms}"), Some("(`Other, `Some)")),
        (format!("let f (a : [`None, `Some: int; ⊤]) b = match a, b with {arms}"), Some("(`Other, `Other)")),
        (
            format!("let f (((a : int option), _) | (_, a)) b = match a, b with {arms}"),
            Some("(`Other, `Other)"),
        ),
        ("let f (a : int option) = match a with None -> 0 | Some 1 -> 1".into(), Some("Some 0")),
    ] {
        let partial = warnings(&program).into_iter().find(|warning| warning.kind == ErrorKind::Partial);
        assert_eq!(
            partial.map(|warning| warning.message),
            missing.map(|value| format!("this match does not take `{value}`")),
            "{program}"
        );
    }
}
