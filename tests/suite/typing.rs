//! The type of every subterm and bound name.

use std::ops::Range;

use rowsub::{ErrorKind, Node, Part, Pattern, Session, Term, Typing};

use crate::oracle::generate::{generate, seeds};
use crate::oracle::lattice::attempt;
use crate::oracle::term::{Dialect, Spelling};
use crate::oracle::{equivalent, subsumes};

/// Checks the types of the parts that are marked `«so»`, in order.
fn check(session: &mut Session, marked: &str, expected: &[&str]) {
    let (mut text, mut open, mut spans) = (String::new(), Vec::new(), Vec::new());
    for character in marked.chars() {
        match character {
            '«' => {
                open.push(spans.len());
                spans.push(text.len()..0);
            }
            '»' => spans[open.pop().unwrap()].end = text.len(),
            other => text.push(other),
        }
    }
    let typing = session.parts_of(&text).unwrap();
    let ty = |span: Range<usize>| typing.binder(span.clone()).or(typing.term(span)).unwrap().display();
    assert_eq!(spans.into_iter().map(ty).collect::<Vec<_>>(), expected, "{marked}");
}

#[test]
fn a_part_has_the_type_of_what_flows_there() {
    let mut session = Session::new();
    session.run("type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree\ntype -'a sink\n:assume drain : 'a -> 'a sink -> unit");
    for (marked, expected) in [
        ("«fun «x» -> «x + 1»»", &["int -> int", "int", "int"][..]),
        ("«fun «x» -> (x + 1, x)»", &["'a ∧ int -> int * 'a", "'a ∧ int"]),
        ("«fun «x» «y» -> «y»»", &["⊤ -> 'a -> 'a", "⊤", "'a", "'a"]),
        ("«fun «f» «x» -> f («f x»)»", &["('a ∨ 'b -> 'a) -> 'b -> 'a", "'a ∨ 'b -> 'a", "'b", "'a"]),
        ("(«fun «x» -> x») 1", &["int -> int", "int"]),
        ("fun «r» -> «r with {y = 2}»", &["{y: abs; 'a}", "{y: int; 'a}"]),
        ("fun r -> «(«r with {y = 2}»).x»", &["'a", "{x: 'a, y: int}"]),
        (
            "fun l -> «List.map» (fun «p» -> p.age + 1) l",
            &["({age: int} -> int) -> {age: int} list -> int list", "{age: int}"],
        ),
        ("let «id» = fun «x» -> x in («id» 1, «id» true)", &["'a -> 'a", "'a", "int -> int", "bool -> bool"]),
        (
            "«fun f l -> let rec «go» = function [] -> [] | «x» :: r -> «f x» :: go r in go l»",
            &["('a -> 'b) -> 'a list -> 'b list", "'a list -> 'b list", "'a", "'b"],
        ),
        (
            "fun k -> let «add» r = k («r with {y = 1}») in add {x = true}",
            &["{x: bool} -> 'a", "{x: bool, y: int}"],
        ),
        ("(fun «f» «l» -> List.map f l : ('a -> 'b) -> 'a list -> 'b list)", &["'a -> 'b", "'a list"]),
        ("fun (t : int tree) -> «if true then «t» else Leaf»", &["int tree", "int tree"]),
        (
            "(«if true then (fun «a» -> a.x) else (fun b -> 0)») {x = 1; y = 2}",
            &["{x: int, y: int} -> int", "{x: int, y: int}"],
        ),
        ("List.map (fun «x» -> x + 1) []", &["⊥"]),
        ("fun x -> (succ x, («fun y -> y») x)", &["'a ∧ int -> 'a ∧ int"]),
        ("fun «s» -> «drain» 1 s", &["int sink", "int -> int sink -> {}"]),
        ("fun {«port» ? 80; ..«rest»} -> (port + 1, rest)", &["int", "{port: abs; 'a}"]),
    ] {
        check(&mut session, marked, expected);
    }
}

/// The parts directly inside the one at `index`: its subterms, and the names that it binds.
fn inside(typing: &Typing, index: usize) -> Vec<&Part> {
    let (whole, mut found) = (&typing.parts()[index].span, Vec::<&Part>::new());
    for part in typing.parts()[index + 1..].iter().take_while(|part| part.span.start < whole.end) {
        found.extend(found.last().is_none_or(|last| last.span.end <= part.span.start).then_some(part));
    }
    found
}

/// A term's own typing rule, as a function of its subterms, and the type that its parts give that function. For
/// `fun x -> succ x` they are `fun c0 -> fun x -> (c0 x)` and `(int -> int) -> int -> int`.
fn rule(text: &str, typing: &Typing, index: usize) -> (String, String) {
    let (whole, mut scope) = (&typing.parts()[index], Vec::<&Part>::new());
    let (mut parameters, mut body, mut ty, mut at) =
        (String::new(), String::new(), String::new(), whole.span.start);
    for (number, part) in inside(typing, index).into_iter().enumerate() {
        if part.binds.is_some() {
            scope.retain(|earlier| earlier.binds != part.binds);
            scope.push(part);
            continue;
        } else if text[part.span.clone()].chars().all(|c| "|>@^+-*/.".contains(c)) {
            // An infix operator stays in its place.
            continue;
        }
        let words: Vec<_> = text[part.span.clone()].split(|c: char| !c.is_alphanumeric()).collect();
        let used = || scope.iter().filter(|own| words.contains(&own.binds.as_deref().unwrap()));
        let arguments: String = used().map(|own| format!(" {}", own.binds.as_ref().unwrap())).collect();
        parameters += &format!("fun c{number} -> ");
        body += &format!("{}(c{number}{arguments})", &text[at..part.span.start]);
        ty += &format!(
            "({}{}) -> ",
            used().map(|own| format!("({}) -> ", own.ty)).collect::<String>(),
            part.ty
        );
        at = part.span.end;
    }
    (format!("{parameters}{body}{}", &text[at..whole.span.end]), format!("{ty}{}", whole.ty))
}

/// The independent oracle checks that the types of each term and of its parts are an instance of the term's rule.
#[test]
fn the_types_of_all_parts_fit_together() {
    let (mut session, mut wholes, mut alike, mut rules) = (Session::new(), 0, 0, 0);
    for (seed, dialect) in seeds(1_500).flat_map(|seed| Dialect::ALL.map(|dialect| (seed, dialect))) {
        let text = Spelling::Plain.term(&generate(seed, dialect));
        let Ok(principal) = session.type_of(&text) else { continue };
        let typing = session.parts_of(&text).unwrap_or_else(|error| panic!("seed {seed}: {text}: {error}"));
        let (whole, principal) = (typing.ty().to_string(), principal.to_string());
        assert_ne!(
            attempt(|| assert!(equivalent(&whole, &principal))),
            Some(false),
            "{text}: {whole}, {principal}"
        );
        // It lists more fields if a part needs them. Otherwise it should be spelt as the principal type is.
        let has_more_fields = whole.matches(':').count() > principal.matches(':').count();
        (wholes, alike) = (wholes + usize::from(!has_more_fields), alike + usize::from(whole == principal));

        for (index, _) in typing.parts().iter().enumerate().filter(|own| own.1.binds.is_none()) {
            let (rule, instance) = rule(&text, &typing, index);
            // These forms look at their subterms, and not only at the types of those.
            let is_special = ["assert", " < ", " > ", " <= ", " >= "].iter().any(|word| rule.contains(word))
                || rule.split_once(") : ").is_some_and(|annotation| annotation.1.contains(['\'', '?']));
            // No type says "what the field `?a ∧ maybe τ` holds". A part that reads it gets the larger type τ.
            let is_inexact = instance.contains('?') && text.contains('?');
            if let Ok(general) = session.type_of(&rule)
                && !is_special
                && !is_inexact
                && !instance.contains('…')
            {
                let outcome = attempt(|| assert!(subsumes(&general.to_string(), &instance)));
                assert_ne!(outcome, Some(false), "seed {seed}: {text}\n{rule}\n{general}\n{instance}");
                rules += usize::from(outcome.is_some());
            }
        }
    }
    println!("{rules} rules checked; {alike} of {wholes} whole types are spelt as the principal type");
    assert!(rules > 5 * wholes && alike * 100 >= wholes * 95);
}

#[test]
fn built_terms_and_binders_keep_the_callers_spans() {
    let body = Term::name("r").at(20..21).select("x").at(20..23);
    let term =
        Term::function_pattern(Pattern::name("r").at(4..5), Term::tuple([body, Term::float(1.5)])).at(0..30);
    let typing = Session::new().infer_parts(&term).unwrap();
    let parts: Vec<_> =
        typing.parts().iter().map(|own| (own.span.clone(), own.binds.as_deref(), own.ty.display())).collect();
    assert_eq!(
        parts,
        [
            (0..30, None, "{x: 'a} -> 'a * float"),
            (0..30, None, "'a * float"),
            (0..30, None, "float"),
            (4..5, Some("r"), "{x: 'a}"),
            (20..23, None, "'a"),
            (20..21, None, "{x: 'a}"),
        ]
    );
    assert_eq!(
        (typing.term(0..30), typing.term(4..5), typing.binder(20..21)),
        (Some(typing.ty()), None, None)
    );

    // A variable has one number in all the graphs.
    let (field, record) = (typing.term(20..23).unwrap(), typing.binder(4..5).unwrap());
    let Some(Node::Record(row)) = record.node(record.root()) else { panic!("{record}") };
    assert_eq!(record.node(row.entries[0].1.content.unwrap()), field.node(field.root()));
}

#[test]
fn a_slot_with_several_operands_says_how_to_read_them() {
    let text = "fun r -> [if true then r with {a = 1} else r with {b = 1}]";
    let typing = Session::new().parts_of(text).unwrap();
    let ty = typing.term(10..text.len() - 1).unwrap();
    assert_eq!(ty.to_string(), "{a: ?a ∨ int, b: ?b ∨ int; 'c}");
    assert!(matches!(ty.node(ty.root()), Some(Node::Join(only)) if only.len() == 1), "{ty:?}");
}

#[test]
fn a_large_term_gets_its_types_or_a_limit() {
    let mut session = Session::new();
    let chain = (0..20_000).fold(Term::name("x"), |inner, at| Term::name("succ").call(inner).at(at..at + 1));
    let typing = session.infer_parts(&Term::function("x", chain)).unwrap();
    assert_eq!((typing.parts().len(), typing.term(7..8).unwrap().display()), (40_003, "int"));
    // The uses of `r` share one type. A copy for each would take gigabytes.
    let fields = Term::list((0..6_000).map(|at| Term::name("r").select(&format!("f{at}"))));
    assert_eq!(session.infer_parts(&Term::function("r", fields)).unwrap().parts().len(), 12_003);
    let nest = (0..20_000).fold(Term::int(0), |inner, _| Term::list([inner]));
    assert_eq!(session.infer_parts(&nest).unwrap_err().kind, ErrorKind::Limit);
    assert_eq!(session.parts_of("not 1").unwrap_err().kind, ErrorKind::Type);
}

#[test]
fn every_definition_of_the_example_programs_has_its_parts() {
    for path in crate::support::files("traces/programs", "rsub") {
        let (mut session, text) = (Session::new(), std::fs::read_to_string(&path).unwrap());
        let starts: Vec<_> = text.match_indices("\nlet ").map(|own| own.0).collect();
        session.run(&text[..starts[0]]);
        for (&start, end) in starts.iter().zip(starts[1..].iter().copied().chain([text.len()])) {
            let term = format!("{}\n in ()", &text[start..end]);
            if session.type_of(&term).is_ok() {
                assert!(session.parts_of(&term).is_ok_and(|typing| typing.parts().len() > 2), "{term}");
            }
            session.run(&text[start..end]);
        }
    }
}
