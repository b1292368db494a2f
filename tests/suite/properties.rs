//! The evidence for soundness and principality. `docs/testing.md` tells of the long mode.

use std::collections::BTreeMap;

use rowsub::{ErrorKind, Session};

use crate::oracle::generate::{generate, generate_under, seeds};
use crate::oracle::lattice::attempt;
use crate::oracle::notation::{Reader, parse};
use crate::oracle::reference::{self, Failure};
use crate::oracle::term::{Dialect, Pattern, Spelling, Term};
use crate::oracle::{equivalent, has_type, subsumes};

/// How often each thing of interest happened.
type Tally = BTreeMap<&'static str, u64>;

type Check = fn(&mut Session, (u64, Dialect), &Term, &mut dyn FnMut(&'static str));

/// The tallies for the paper's calculus, for ML, and for optional fields.
pub fn for_all(quick: u64, check: Check) -> [Tally; 3] {
    Dialect::ALL.map(|dialect| for_dialect(quick, dialect, check))
}

/// Runs `check` on each seed's term, on all cores. A session serves for a few hundred.
fn for_dialect(quick: u64, dialect: Dialect, check: Check) -> Tally {
    let (seeds, threads) = (seeds(quick), std::thread::available_parallelism().map_or(1, usize::from));
    let work = |thread: usize| {
        let (mut tally, mut session) = (Tally::new(), Session::new());
        for (index, seed) in seeds.clone().skip(thread).step_by(threads).enumerate() {
            if index % 300 == 0 {
                session = Session::new();
            }
            let term = generate(seed, dialect);
            let mut count = |what| *tally.entry(what).or_default() += 1;
            count("terms");
            match attempt(|| check(&mut session, (seed, dialect), &term, &mut count)) {
                Some(passed) => assert!(passed, "seed {seed}: {}", Spelling::Plain.term(&term)),
                None => count("given up"),
            }
        }
        tally
    };
    let mut total = Tally::new();
    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads)
            .map(|thread| {
                std::thread::Builder::new()
                    .stack_size(256 << 20)
                    .spawn_scoped(scope, move || work(thread))
                    .unwrap()
            })
            .collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap())
            .for_each(|(what, count)| *total.entry(what).or_default() += count);
    });
    println!("{total:?}");
    assert!(total.get("given up").is_none_or(|count| count * 1000 <= total["terms"]));
    total
}

pub fn assert_share(tally: &Tally, what: &str, least_percent: f64) {
    let percent = 100.0 * tally.get(what).copied().unwrap_or(0) as f64 / tally["terms"] as f64;
    assert!(percent >= least_percent || tally["terms"] < 1000, "only {percent:.2}% of the terms are: {what}");
}

/// The printed type of a term, or none if it has a type error.
fn type_of(session: &mut Session, text: &str) -> Option<String> {
    match session.type_of(text) {
        Ok(ty) => Some(ty.to_string()),
        Err(error) => {
            assert!(error.kind == ErrorKind::Type && !error.labels.is_empty(), "{}", error.report());
            assert!(
                !error.report().contains(['α', 'θ', 'ρ']) && !error.message.contains("has no type"),
                "{}",
                error.report()
            );
            None
        }
    }
}

/// Names the hard things that a term has.
fn features(term: &Term, under_lambda: bool, found: &mut Vec<&'static str>) {
    let is_open = |term: &Term| matches!(term, Term::Update(record, ..) if matches!(**record, Term::Name(_) | Term::Update(..)));
    let (feature, parts): (_, Vec<&Term>) = match term {
        Term::Constant(..) | Term::Name(_) => (None, vec![]),
        Term::Tuple(parts) => (Some("tuple"), parts.iter().collect()),
        Term::List(parts) => (Some("list"), parts.iter().collect()),
        Term::Cons(head, tail) => (Some("list"), vec![head, tail]),
        Term::Infix(.., sides) => (Some("infix"), sides.iter().collect()),
        Term::Assert(claim) => (None, vec![claim]),
        Term::Cases(matched, arms) => {
            (Some("nested patterns"), arms.iter().map(|arm| &arm.body).chain(matched.as_deref()).collect())
        }
        Term::Fun(Pattern::Annotate(..), body) => (Some("flexible variable"), vec![body]),
        Term::Annotate(inner, ty) if ty.contains("'r") => (Some("rigid variable"), vec![inner]),
        Term::Fun(_, body) => return features(body, true, found),
        Term::App(f, a) => (
            matches!((&**f, &**a), (Term::Name(f), Term::Name(a)) if f == a).then_some("self-application"),
            vec![f, a],
        ),
        Term::Let(_, value, body) => (under_lambda.then_some("let under a lambda"), vec![value, body]),
        Term::LetRec(group, body) => (
            under_lambda.then_some("let rec under a lambda"),
            group.iter().map(|d| &d.1).chain([&**body]).collect(),
        ),
        Term::If(parts) => (
            (is_open(&parts[1]) && is_open(&parts[2])).then_some("join of open records"),
            parts.iter().collect(),
        ),
        Term::Exact(entries) => (Some("exact record"), entries.iter().map(|entry| &entry.1).collect()),
        Term::Optional(record, _, default) => (
            Some(if default.is_some() { "default" } else { "option" }),
            default.as_deref().into_iter().chain([&**record]).collect(),
        ),
        Term::UpdateInside(record, _, value) => (Some("nested update"), vec![record, value]),
        Term::Options(_, _, body) => (Some("pattern with defaults"), vec![body]),
        Term::Record(entries) => (None, entries.iter().map(|entry| &entry.1).collect()),
        Term::Select(inner, _) | Term::Annotate(inner, _) => (None, vec![inner]),
        Term::Update(record, _, value) => (
            matches!(**record, Term::Update(..)).then_some("chain of extensions"),
            value.as_deref().into_iter().chain([&**record]).collect(),
        ),
        Term::Tag(_, payload) => (None, payload.as_deref().into_iter().collect()),
        Term::Match(scrutinee, arms) => {
            (Some("match"), arms.iter().map(|arm| &arm.2).chain([&**scrutinee]).collect())
        }
        Term::Operator(.., operands) => (None, operands.iter().collect()),
    };
    found.extend(feature.filter(|feature| !found.contains(feature)));
    parts.into_iter().for_each(|part| features(part, under_lambda, found));
}

#[test]
fn verdict_and_type_agree_with_the_reference() {
    let [tally, ml, optional] = for_all(20_000, |session, _, term, count| {
        let (ours, mut graph) = (type_of(session, &Spelling::Plain.term(term)), reference::graph());
        let (ours, theirs) = match (ours, reference::infer(&mut graph, term)) {
            (_, Err(Failure::TooLarge)) => return,
            (None, Err(Failure::IllTyped)) => return count("compared"),
            (Some(ours), Ok(theirs)) => (ours, theirs),
            (ours, theirs) => panic!("rowsub says {ours:?}, the reference {theirs:?}"),
        };
        let boundary = graph.len();
        let parsed = Reader::default().ty(&mut graph, &parse(&ours));
        assert!(graph.subsumes(theirs, parsed, &|var| var < boundary), "{ours} is too general");
        assert!(graph.subsumes(parsed, theirs, &|var| var >= boundary), "{ours} is not principal");
        let mut found = vec!["compared", "well-typed"];
        found.extend(
            [
                (" as ", "recursive type"),
                ("; '", "row variable"),
                ("?", "field variable"),
                ("maybe", "optional field"),
                ("∨ none", "tail joined with none"),
            ]
            .into_iter()
            .filter(|sign| ours.contains(sign.0))
            .map(|sign| sign.1),
        );
        features(term, false, &mut found);
        found.into_iter().for_each(count);
    });
    assert_share(&optional, "compared", 99.0);
    assert_share(&optional, "well-typed", 35.0);
    for common in ["exact record", "default", "option", "pattern with defaults", "optional field"] {
        assert_share(&optional, common, 3.0);
    }
    for rare in ["nested update", "tail joined with none"] {
        assert_share(&optional, rare, 0.3);
    }
    assert_share(&ml, "compared", 99.0);
    assert_share(&ml, "well-typed", 35.0);
    for common in ["tuple", "list", "infix", "nested patterns", "flexible variable"] {
        assert_share(&ml, common, 3.0);
    }
    assert_share(&ml, "rigid variable", 0.3);
    assert_share(&tally, "compared", 99.5);
    assert_share(&tally, "well-typed", 45.0);
    for common in [
        "let under a lambda",
        "let rec under a lambda",
        "chain of extensions",
        "match",
        "row variable",
        "self-application",
    ] {
        assert_share(&tally, common, 3.0);
    }
    for rare in ["join of open records", "recursive type", "field variable"] {
        assert_share(&tally, rare, 0.3);
    }
}

#[test]
fn a_well_typed_term_never_gets_stuck_and_its_value_fits_its_type() {
    let [tally, ml, optional] = for_all(8_000, |session, (seed, dialect), _, count| {
        // Functions are called, as a value of `<fun>` alone shows little.
        let mut text = Spelling::Plain.term(&generate_under(seed, usize::from(seed % 4 == 0), dialect));
        let arguments = [
            "{x = 1; y = true; z = {x = 2}}",
            "(fun a -> a)",
            "(`A {x = 3})",
            "4",
            "#{x = 1; z = #{y = 2}}",
            "[(1, true); (0, false)]",
            "(`B 0, [])",
            "true",
            "(let rec r = {x = r; y = r; z = r} in r)",
        ];
        let Some(mut ty) = type_of(session, &text) else { return };
        for argument in arguments.iter().cycle().skip(seed as usize % arguments.len()).take(4) {
            let call = format!("{text} {argument}");
            if let Some(result) = ty.contains("->").then(|| session.type_of(&call).ok()).flatten() {
                (text, ty) = (call, result.to_string());
            }
        }
        match session.eval(&text, 5_000) {
            Ok(value) => {
                assert!(has_type(&value, &ty), "{text} gives {value}, which is no {ty}");
                count(if value == "<fun>" { "function" } else { "data" });
            }
            Err(error) => assert_ne!(error.kind, ErrorKind::Stuck, "{text}"),
        }
    });
    assert_share(&tally, "data", 20.0);
    assert_share(&ml, "data", 12.0);
    assert_share(&optional, "data", 12.0);
}

#[test]
fn the_simplified_type_is_the_raw_one_and_reads_back_as_itself() {
    let [tally, ml, optional] = for_all(6_000, |session, _, term, count| {
        let text = Spelling::Plain.term(term);
        let Some(ty) = type_of(session, &text) else { return };
        assert_eq!(type_of(session, &format!("({text} : {ty})")).as_ref(), Some(&ty), "as an annotation");
        let raw = session.raw_type_of(&text).unwrap();
        if raw.to_string().len() < 20_000 && !raw.is_shortened() {
            assert!(equivalent(&raw.to_string(), &ty), "{raw} became {ty}");
            count("compared");
        }
    });
    assert_share(&tally, "compared", 45.0);
    assert_share(&ml, "compared", 35.0);
    assert_share(&optional, "compared", 35.0);
}

#[test]
fn names_and_the_order_of_fields_change_nothing() {
    for_all(6_000, |session, _, term, _| {
        assert_eq!(
            type_of(session, &Spelling::Plain.term(term)),
            type_of(session, &Spelling::Other.term(term))
        );
    });
}

/// A trace runs the paper's rules, and a plain query the shortcuts.
#[test]
fn tracing_changes_no_result() {
    for_all(4_000, |session, _, term, _| {
        let text = Spelling::Plain.term(term);
        let results = type_of(session, &text).map(|ty| format!(r#"{{"name":null,"type":"{ty}"}}"#));
        let trace = session.trace_json(&text).unwrap();
        assert!(trace.contains(&format!(r#""results":[{}]"#, results.unwrap_or_default())), "{trace}");
    });
}

#[test]
fn subsumption_agrees_with_the_reference() {
    let [tally, _, optional] = for_all(6_000, |session, (seed, dialect), term, count| {
        // Related terms give related types, so that both answers are common.
        let (text, other) = (Spelling::Plain.term(term), Spelling::Plain.term(&generate(!seed, dialect)));
        let labels = ["x", "y", "z"];
        let changed = match seed % 5 {
            0 => format!("choose {text} {other}"),
            1 => text.replacen(labels[seed as usize % 3], labels[(seed as usize + 1) % 3], 1),
            2 => text.replacen("v1", "v2", 2).replacen("`A", "`B", 1),
            3 => format!("fun a -> {text} (a with {{y = a.x}})"),
            _ => format!("fun a -> choose a ({text} a)"),
        };
        let (Ok(a), Ok(b)) = (session.type_of(&text), session.type_of(&changed)) else { return };
        let (a, b) = (a.to_string(), b.to_string());
        for (general, specific) in [(&a, &b), (&b, &a)].into_iter().filter(|_| a != b) {
            let answer = session.subsumes(general, specific).unwrap();
            assert_eq!(answer, subsumes(general, specific), "{general} <= {specific}");
            count(if answer { "yes" } else { "no" });
        }
    });
    for tally in [tally, optional] {
        assert_share(&tally, "yes", 5.0);
        assert_share(&tally, "no", 5.0);
    }
}
