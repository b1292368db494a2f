//! The library's interface, as an embedder uses it.

use rowsub::{ErrorKind, Node, Pattern, Role, Session, Term, Type};

use crate::oracle::generate::{generate, seeds};
use crate::oracle::term::{Dialect, Spelling};

#[test]
fn run_gives_one_result_a_statement_and_a_failure_binds_nothing() {
    let mut session = Session::new();
    let results =
        session.run("let a = 1\nlet a = not a\n:assume s : string\n:env\nlet {x; y} = {x = a; y = s}\na");
    let summary = results.iter().map(|result| match result {
        Ok(bindings) => {
            bindings.iter().map(|b| format!("{} : {};", b.name.as_deref().unwrap_or("-"), b.ty)).collect()
        }
        Err(error) => format!("{:?} at {}:{}", error.kind, error.line, error.column),
    });
    assert_eq!(
        summary.collect::<Vec<String>>(),
        ["a : int;", "Type at 2:9", "s : string;", "Syntax at 4:2", "x : int;y : string;", "- : int;"]
    );
}

#[test]
fn labels_point_into_earlier_texts() {
    let mut session = Session::new();
    session.run("\nlet user = {name = 1}");
    let error = session.type_of("user.nmae").unwrap_err();
    let places: Vec<_> =
        error.labels.iter().map(|label| (label.source.as_str(), label.line, label.column)).collect();
    assert_eq!(places, [("<input 1>", 2, 12), ("<input 2>", 1, 1)]);
    assert_eq!(
        error.help.as_deref(),
        Some("did you mean the same label by `nmae` and `name`? One of them may be misspelt")
    );
}

#[test]
fn a_question_takes_just_one_term() {
    let mut session = Session::new();
    for text in ["", "1\n2", "let x = 1", ":env"] {
        assert_eq!(session.type_of(text).unwrap_err().kind, ErrorKind::Syntax, "{text}");
    }
    assert_eq!(session.subsumes("int", "int ;; bool").unwrap_err().kind, ErrorKind::Syntax);
    assert_eq!(session.eval("1 / 0", 100).unwrap_err().kind, ErrorKind::Runtime);
    assert_eq!(session.eval("let rec f x = f x in f 0", 100).unwrap_err().kind, ErrorKind::Limit);
}

#[test]
fn a_session_can_move_to_another_thread() {
    let mut session = Session::new();
    session.run("let n = 41");
    assert_eq!(std::thread::spawn(move || session.eval("succ n", 100)).join().unwrap().unwrap(), "42");
}

#[test]
fn clones_and_rollbacks_are_independent() {
    let mut session = Session::new();
    session.run("let a = 1");
    let (early, mut twin) = (session.checkpoint(), session.clone());
    session.run("type t = int list\nlet a = [1]\nlet b = List.length a");
    let late = session.checkpoint();
    assert_eq!(
        [&mut session, &mut twin].map(|own| own.type_of("a").unwrap().display().to_owned()),
        ["t", "int"]
    );
    session.roll_back(early).unwrap();
    assert_eq!(session.type_of("b").unwrap_err().kind, ErrorKind::Type);
    assert_eq!(session.type_of("[a]").unwrap().display(), "int list");
    assert_eq!(session.eval("List.length [a]", 1_000).unwrap(), "1");
    session.run("let c = 2\nlet d = 3\nlet e = 4\nlet f = 5");
    assert!(session.roll_back(late).is_err() && twin.roll_back(late).is_err());
}

#[test]
fn another_thread_can_cancel() {
    let mut session = Session::new();
    let canceller = session.canceller();
    let worker = std::thread::spawn(move || (session.eval("let rec f x = f x in f 0", u64::MAX), session));
    canceller.cancel();
    let (stopped, mut session) = worker.join().unwrap();
    assert_eq!(stopped.unwrap_err().kind, ErrorKind::Limit);
    assert_eq!(session.eval("1 + 1", 100).unwrap(), "2");
}

#[test]
fn spans_refer_to_the_text_as_given() {
    let text = "\u{feff}let e\u{301} = 1\r\nlet s = \"e\u{301}e\u{301}\" ^ e\u{301}\r\n";
    let error = Session::new().run(text).pop().unwrap().unwrap_err();
    let marked: Vec<_> = error
        .labels
        .iter()
        .map(|label| (label.role, &text[label.span.clone()], label.column, label.end_column))
        .collect();
    assert_eq!((marked[0].0, marked[0].1, marked[1]), (Role::Origin, "1", (Role::Fault, "e\u{301}", 18, 20)));
}

#[test]
fn check_recovers_and_loads_as_the_command_does() {
    let load = |path: &std::path::Path| {
        if path.ends_with("dir/lib") { Ok("let n = 1".into()) } else { Err("not there".into()) }
    };
    let checked =
        Session::new().check("dir/main", ":load lib\nlet bad = not n\nbad.x\nfunction [] -> n", load);
    let summary: Vec<_> = checked.iter().map(|one| (one.result.is_ok(), one.warnings.len())).collect();
    assert_eq!(summary, [(true, 0), (false, 0), (true, 0), (true, 1)]);
}

#[test]
fn a_type_is_a_whole_graph_even_when_its_text_is_not() {
    let mut session = Session::new();
    session.run("let d0 x = (x, x)");
    (0..5).for_each(|i| drop(session.run(&format!("let d{} x = d{i} (d{i} x)", i + 1))));
    let ty = session.type_of("d5 1").unwrap();
    let half = |&id: &_| match ty.node(id) {
        Some(Node::Tuple(parts)) if parts[0] == parts[1] => Some(parts[0]),
        _ => None,
    };
    let path: Vec<_> = std::iter::successors(Some(ty.root()), half).collect();
    assert!(ty.is_shortened() && !ty.display().contains('…'));
    assert_eq!((path.len(), ty.node(path[32])), (33, Some(&Node::Base("int".into()))));
    let copy: Type = serde_json::from_str(&serde_json::to_string(&ty).unwrap()).unwrap();
    assert_eq!((copy.node(path[7]), &copy), (ty.node(path[7]), &ty));

    let stream = session.type_of("let rec s = {next = s} in s").unwrap();
    let Some(Node::Record(row)) = stream.node(stream.root()) else { panic!("{stream:?}") };
    assert_eq!((row.entries[0].0.as_str(), row.entries[0].1.content), ("next", Some(stream.root())));
}

#[test]
fn built_terms_have_the_types_of_their_texts() {
    let (name, mut session) = (Term::name, Session::new());
    let body = Term::if_else(
        Term::bool(true),
        name("r").with("a", Term::int(1)).without("b"),
        name("f").call(name("r")),
    );
    let arms = [(Some("A"), "p", Term::list([name("p").select("x")])), (None, "o", Term::list([name("o")]))];
    let pair = Term::tuple([Term::string("s"), Term::record([("k", Term::tag("B", name("i")))])]);
    for (term, text) in [
        (
            Term::let_rec("f", Term::function("r", body), name("f")),
            "let rec f r = if true then r with {a = 1} without b else f r in f",
        ),
        (Term::function("v", name("v").matching(arms)), "function `A p -> [p.x] | o -> [o]"),
        (Term::let_in("i", name("List.rev"), pair), "let i = List.rev in (\"s\", {k = `B i})"),
    ] {
        assert_eq!(session.infer(&term), session.type_of(text), "{text}");
    }
    assert_eq!(session.infer(&name("nowhere").at(7..14)).unwrap_err().span(), 7..14);
    let deep = (0..200_000).fold(Term::int(0), |inner, _| name("succ").call(inner));
    assert!(
        session.infer(&deep).is_ok_and(|ty| ty.to_string() == "int")
            || session.infer(&deep).unwrap_err().kind == ErrorKind::Limit
    );
}

#[test]
fn every_literal_annotation_and_record_form_can_be_built() {
    let (name, binder, mut session) = (Term::name, Pattern::name, Session::new());
    let options = Pattern::record(
        [("port", binder("p").or_default(Term::int(80))), ("host", binder("h"))],
        Some(binder("o")),
    );
    let pair = Pattern::tag("P", Pattern::tuple([binder("a"), binder("b").annotated("'b list")]));
    let identity = Term::function("x", name("x"));
    for (term, text) in [
        (Term::tuple([Term::float(1.5), Term::char('c'), Term::unit()]), "(1.5, 'c', ())"),
        (identity.clone().annotated("int\n-> int"), "(fun x -> x : int -> int)"),
        (
            Term::tuple([
                identity.clone().annotated("{a: t; 'r} -> {a: t; 'r} where t = int list"),
                identity.annotated("'a option -> _"),
            ]),
            "((fun x -> x : {a: int list; 'r} -> {a: int list; 'r}), (fun x -> x : 'a option -> _))",
        ),
        (Term::function("r", name("r").with_path(["a", "b"], Term::int(1))), "fun r -> r with {a.b = 1}"),
        (
            Term::function_pattern(options, Term::tuple([name("p"), name("h"), name("o")])),
            "fun {port = p ? 80; host = h; ..o} -> (p, h, o)",
        ),
        (
            Term::function("v", name("v").match_patterns([(pair, name("b"))])),
            "function `P (a, (b : 'b list)) -> b",
        ),
        (
            Term::let_pattern(
                Pattern::tuple([binder("a"), binder("_")]),
                Term::tuple([Term::int(1), Term::unit()]),
                name("a"),
            ),
            "let (a, _) = (1, ()) in a",
        ),
    ] {
        assert_eq!(session.infer(&term).unwrap(), session.type_of(text).unwrap(), "{text}");
    }
}

#[test]
fn a_malformed_term_is_an_error_at_its_span() {
    let (one, binder, mut session) = (|| Term::int(1), Pattern::name, Session::new());
    let function = |pattern: Pattern| Term::function_pattern(pattern.at(3..9), one());
    for (term, message) in [
        (one().annotated("int ->").at(3..9), "in this annotation"),
        (one().annotated("int ;; bool").at(3..9), "in this annotation"),
        (one().annotated("").at(3..9), "in this annotation"),
        (one().annotated("itn").at(3..9), "unknown type `itn`"),
        (one().annotated("bool").at(3..9), "expected `bool`"),
        (Term::name("succ").annotated("'a -> 'a").at(3..9), "expected `int`"),
        (one().with_path([], one()).at(3..9), "at least one label"),
        (function(binder("x").or_default(one())), "only a name for a field"),
        (function(Pattern::record([], Some(binder("x").or_default(one())))), "takes a name"),
        (function(binder("x").annotated("int ∨ bool")), "not polar"),
        (Term::let_rec_pattern(Pattern::tuple([]).at(3..9), one(), one()), "defines names"),
    ] {
        let error = session.infer(&term.at(3..9)).unwrap_err();
        assert!(error.message.contains(message) && error.span() == (3..9), "{message}: {error:?}");
    }
}

#[test]
fn a_deep_term_can_be_cloned() {
    let deep = (0..50_000).fold(Term::int(0), |inner, _| Term::name("succ").call(inner));
    assert_eq!(Session::new().infer(&deep.clone()).unwrap().to_string(), "int");
    assert!(format!("{deep:?}").len() > 50_000);
}

#[test]
fn the_bindings_are_those_in_scope() {
    let mut session = Session::new();
    session.run("let a = 1\ntype t = A\n:assume b : t\nlet c = List.rev\nlet a = true\nlet bad = not 1");
    let listed =
        session.bindings().into_iter().map(|own| format!("{} : {}", own.name.unwrap(), own.ty.display()));
    assert_eq!(listed.collect::<Vec<_>>(), ["b : t", "c : 'a list -> 'a list", "a : bool"]);
}

#[test]
fn types_are_compared_as_their_texts_are() {
    let mut session = Session::new();
    let types = seeds(300)
        .flat_map(|seed| Dialect::ALL.map(|dialect| Spelling::Plain.term(&generate(seed, dialect))));
    let types: Vec<_> = types.filter_map(|text| session.type_of(&text).ok()).collect();
    let mut found = 0;
    for pair in types.windows(12) {
        for specific in pair {
            let expected = session.subsumes(&pair[0].to_string(), &specific.to_string()).unwrap();
            assert_eq!(pair[0].subsumes(specific), Ok(expected), "{} <= {specific}", pair[0]);
            found += usize::from(expected && pair[0] != *specific);
        }
    }
    assert!(found > 20, "{found}");
}

#[test]
fn shortened_types_are_compared_by_their_graphs() {
    let mut session = Session::new();
    session.run("let d0 x = (x, x)");
    (0..5).for_each(|i| drop(session.run(&format!("let d{} x = d{i} (d{i} x)", i + 1))));
    let [ints, again, bools, wide, narrow] = ["1", "2", "true", "{a = 1; b = 1}", "{a = 1}"]
        .map(|leaf| session.type_of(&format!("d5 {leaf}")).unwrap());
    assert_eq!(ints.to_string(), bools.to_string());
    assert!(ints == again && ints != bools);
    assert_eq!([wide.subsumes(&narrow), narrow.subsumes(&wide)], [Ok(true), Ok(false)]);
}

#[test]
fn a_type_that_is_not_polar_or_not_a_graph_is_refused() {
    let typing = Session::new().parts_of("fun x -> (x + 1, x)").unwrap();
    assert!(typing.binder(4..5).unwrap().subsumes(typing.ty()).unwrap_err().message.contains("not polar"));
    for nodes in ["[]", r#"[{"list":7}]"#, r#"[{"join":[0]}]"#, r#"[{"maybe":0}]"#] {
        let json = format!(r#"{{"text":"","shortened":false,"display":"","nodes":{nodes}}}"#);
        let ty: Type = serde_json::from_str(&json).unwrap();
        assert!(ty.subsumes(&ty).is_err(), "{nodes}");
    }
}
