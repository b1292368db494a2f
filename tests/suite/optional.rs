//! Exact records, optional fields, defaults and `..rest` in patterns, and nested update. Random terms are in `properties`.

use rowsub::{ErrorKind, Node, Session, Term};

use crate::oracle::generate::seeds;
use crate::oracle::subsumes;
use crate::support::{fails, piped, prints, warnings};

const CONNECT: &str = "let connect o = (o.host ? \"localhost\") ^ \":\" ^ string_of_int (o.port ? 80)\n";
const STRICT: &str = "let strict (o : #{host: maybe string, port: maybe int}) = o.port ? 80\n";

#[test]
fn values() {
    for (term, value) in [
        ("#{x = 1}.x ? (1 / 0)", "1"),
        ("#{}.x ? #{}.y ? 3", "3"),
        ("#{x = 1}.x ? 2 + 10", "11"),
        ("- #{x = 1}.x ? 2", "-1"),
        ("#{}.x ? succ 1 * 3", "6"),
        ("#{}.x ? -1 + 3", "2"),
        ("#{}.x ? if false then 1 else 2", "2"),
        ("#{}.x ? {a = 1} with {b = 2}", "{a = 1; b = 2}"),
        ("(#{x = 1} without x).x ? 2", "2"),
        ("(#{x = 1}.?x, #{}.?x, #{type = {y = 2}}.?type)", "(`Some 1, `None, `Some {y = 2})"),
        (
            "let d = 5 in (fun {a ? d + 1; b = c ? 0; ..rest} -> (a, c, rest)) #{b = 2; z = 3}",
            "(6, 2, {z = 3})",
        ),
        ("(fun {a ? 1 / 0; ..rest} -> 7) (failwith \"never needed\")", "7"),
        ("let {a ? 1; ..r} = #{b = 2} and {c ? 3} = #{} in (a, r, c)", "(1, {b = 2}, 3)"),
        (
            "List.map (function A {n ? 1} | B {n ? 2} when n > 0 -> n | _ -> 0) [A #{}; B #{}; B #{n = -1}]",
            "[1; 2; 0]",
        ),
        ("(function {k = A; n ? (function B -> 1 | C -> 2) C} -> n | {k = D} -> 0) #{k = A}", "2"),
        (
            "{a = {b = {c = 1; d = 2}}; e = 3} with {a.b.c = 4; a.f = 5}",
            "{a = {b = {c = 4; d = 2}; f = 5}; e = 3}",
        ),
        ("let y = 3 in let {x ? y} = #{} and y = 4 in (x, y)", "(3, 4)"),
        ("let a = 10 in let {a ? 1} = #{} and {b ? a} = #{} in a + b", "11"),
        ("(fun {a ? (fun a -> a + 1) 1} -> a) #{}", "2"),
        ("let r = {a = {b = 1}} in {r with a.b = 2, a.c = r.a.b}", "{a = {b = 2; c = 1}}"),
    ] {
        assert_eq!(Session::new().eval(term, 100_000).as_deref(), Ok(value), "{term}");
    }
}

#[test]
fn nested_update_evaluates_its_record_once() {
    let term = "let rec bump n r = if n == 0 then r else bump (n - 1) r with {a.n = 1} in (bump 60 {a = {n = 0}}).a.n";
    assert_eq!(Session::new().eval(term, 10_000).as_deref(), Ok("1"));
}

/// The collector keeps only the names that code can still use, and a default is such code.
#[test]
fn a_default_keeps_its_names_through_a_collection() {
    let term = "let rec count n = if n == 0 then A else count (n - 1 + List.length [n; n] - 2) in \
                let items = [1; 2; 3] in match #{k = count 300000} with {k = A; n ? List.length items} -> n";
    assert_eq!(Session::new().eval(term, 100_000_000).as_deref(), Ok("3"));
}

#[test]
fn records_are_ordered_by_a_declaration_with_optional_fields() {
    for (term, value) in [
        ("(min #{year = 1; day = 2} #{year = 2; day = 1}).year", "1"),
        ("(max #{year = 1} #{year = 2; day = 7}).year", "2"),
        (
            "(compare #{year = 1} #{year = 1; day = 0}, compare #{year = 1; day = 0} #{year = 1; note = 0})",
            "(-1, 1)",
        ),
        ("#{year = 1} = #{year = 1; day = 0}", "false"),
        // These lack the required field, so the declaration does not fit.
        ("(min #{note = 1; day = 2} #{note = 2; day = 1}).note", "2"),
    ] {
        let mut session = Session::new();
        session.run("type date = #{year: int; day: maybe int; note: maybe int}");
        assert_eq!(session.eval(term, 10_000).as_deref(), Ok(value), "{term}");
    }
}

#[test]
fn types() {
    prints(&[
        ("fun r -> r.?x", "- : {x: maybe 'a} -> 'a option"),
        ("fun r -> r.x ? []", "- : {x: maybe 'a} -> 'a ∨ ⊥ list"),
        ("fun r -> List.map succ (r.x ? [])", "- : {x: maybe (int list)} -> int list"),
        ("fun {x; y ? 0; ..r} -> (x + y, r)", "- : {x: int, y: maybe int; 'a} -> int * {x: abs, y: abs; 'a}"),
        ("fun r -> r with {a.b = 1}", "- : {a: {b: abs; 'a}; 'b} -> {a: {b: int; 'a}; 'b}"),
        ("(#{} : {x: none})", "- : {x: none}"),
        ("(#{x = 1} : {x: int; none})", "- : #{x: int}"),
        ("(#{} : {x: maybe top})", "- : {}"),
        ("fun (r : {; 'r}) -> (r : #{x: maybe int}).x ? 0", "- : #{x: maybe int} -> int"),
        (":assume f : {x: ?a} -> {y: ?a | none}", "f : {x: maybe 'a} -> {y: maybe 'a}"),
        (":assume f : {x: ?a & maybe 'b} -> {y: ?a | 'b}", "f : {x: ?a} -> {y: ?a}"),
        (":assume f : {x: ?a; 'r} -> {x: ?a | none; 'r | none}", "f : {; 'a} -> {; 'a ∨ none}"),
    ]);
}

#[test]
fn declarations() {
    let last = |program: &str| piped(program).lines().last().unwrap().to_owned();
    for (program, expected) in [
        (
            "type 'a chain = #{item: 'a; next: maybe ('a chain)}\n(#{item = 1; next = #{item = 2}} : int chain)",
            "- : int chain",
        ),
        ("type o = {port: maybe int}\nfun r -> succ (r.port ? 0)", "- : o -> int"),
        ("type o = {port: int}\nfun r -> succ (r.port ? 0)", "- : {port: maybe int} -> int"),
        ("type 'a t = {x: maybe 'a}\n:sub {} <= top t", "yes"),
        // The two words are special only where they name no type.
        ("type maybe = Yes | No\n([Yes] : maybe list)", "- : maybe list"),
        ("type t = {x: maybe list} and maybe = Yes\n({x = [Yes]} : t).x", "- : maybe list"),
        (
            "type 'a maybe = Just of 'a\n(#{y = Just 1} : {x: maybe int, y: int maybe})",
            "- : {x: maybe int, y: int maybe}",
        ),
        ("fun (r : {x: maybe list} where maybe = int) -> r.x", "- : {x: int list} -> int list"),
        ("type none = int\n(#{x = 1} : #{x: none})", "- : #{x: int}"),
        ("let maybe none = none in maybe 1", "- : int"),
    ] {
        assert_eq!(last(program), expected, "{program}");
    }
    assert!(
        warnings("type t = Open of {path: string; mode: maybe int}\nlet a = Open #{path = \"a\"}").is_empty()
    );
}

#[test]
fn a_short_form_does_not_change_which_fields_are_optional() {
    for program in [
        "type server = {host: string; port: int; workers: int}\nfun o -> (o.host ? \"\") ^ string_of_int (o.port ? 0 + o.workers ? 1)",
        "type layer = #{host: maybe string; port: maybe int; workers: maybe int}\n#{host = \"\"; port = 1; workers = 2} with {port = 1}",
    ] {
        assert!(!piped(program).contains("instance"), "{}", piped(program));
    }
}

/// Inference rarely gives such types, so they are put together from fields and tails.
#[test]
fn subsumption_agrees_with_the_reference_on_written_types() {
    const INPUTS: [&str; 10] =
        ["abs", "none", "int", "'b", "maybe int", "maybe 'b", "?a", "?a ∧ none", "?a ∧ maybe 'b", "?a ∧ int"];
    const OUTPUTS: [&str; 11] = [
        "abs",
        "none",
        "int",
        "'b",
        "⊤",
        "maybe int",
        "maybe 'b",
        "?a",
        "?a ∨ none",
        "?a ∨ 'b",
        "?a ∨ maybe int",
    ];
    const TAILS: [[&str; 5]; 2] =
        [["abs", "none", "'r", "'r ∧ none", "⊥"], ["abs", "none", "'r", "'r ∨ none", "⊥"]];
    let (mut session, mut answers) = (Session::new(), [0, 0]);
    for seed in seeds(20_000) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let [general, specific] = [0, 1].map(|_| {
            let labels = rng.choice([&[][..], &["x"], &["y"], &["x", "y"]]).unwrap();
            let [input, output] =
                [(&INPUTS[..], TAILS[0]), (&OUTPUTS[..], TAILS[1])].map(|(fields, tails)| {
                    let fields: Vec<_> = labels
                        .iter()
                        .map(|label| format!("{label}: {}", rng.choice(fields).unwrap()))
                        .collect();
                    format!("{{{}; {}}}", fields.join(", "), rng.choice(tails).unwrap())
                });
            format!("{input} -> {output}")
        });
        let answer = session.subsumes(&general, &specific).unwrap();
        assert_eq!(answer, subsumes(&general, &specific), "{general} <= {specific}");
        answers[usize::from(answer)] += 1;
        let simplified = session.type_of(&format!("(failwith \"\" : {general})")).unwrap().to_string();
        assert!(
            subsumes(&general, &simplified) && subsumes(&simplified, &general),
            "{general} became {simplified}"
        );
    }
    assert!(answers[1] * 20 > answers[0], "{answers:?}");
}

#[test]
fn mistakes_are_named() {
    for (definitions, term, words) in [
        (CONNECT, "connect {port = 1}", "this record may hide a field `host`"),
        (CONNECT, "let o = {host = \"a\"}\nlet p = o.port ? 1\np + 1", "may hide a field `port`"),
        (CONNECT, "connect (#{port = 1} without host)", "makes its type unknown"),
        (CONNECT, "(fun {host; ..rest} -> connect rest) #{host = 1}", "makes its type unknown"),
        (CONNECT, "fun (o : {host: string}) -> connect o", "list `port: maybe …` in that type"),
        (CONNECT, "connect #{port = \"80\"}", "expected `int`, found `string`"),
        (STRICT, "strict {host = \"a\"; port = 1}", "may hide other fields"),
        (STRICT, "strict #{colour = 1}", "unknown field `colour`; only `host` and `port` are allowed"),
        ("", "({} : #{})", "may hide other fields"),
        ("", "({a = ()} : {a: #{}})", "may hide other fields"),
        ("", "(#{x = 1} : {x: int; ⊥})", "made without a field of some other name"),
        ("", "fun {d ? 0; e; ..rest} -> rest.e", "`e` is removed here"),
        ("", "fun {d ? 0; ..rest} -> (rest : #{})", "from the fields that you keep"),
        ("", "fun r -> (r.x ? 0) ? 1", "has a default already"),
        ("", "fun {a; ...rest} -> a", "`..rest` has two dots"),
        ("", "fun {..rest; a} -> a", "comes last"),
        ("", "fun r -> {..r; a = 1}", "write `r with {x = 1}`"),
        ("", "(#{x = 1} : {x: none})", "the field `x` must be missing"),
        ("", "fun (r : {x: maybe int}) -> r.x", "the field `x` may be missing"),
        ("", "(if true then #{x = 1} else #{}).x", "with a default, `r.x ? …`"),
        ("", "fun {x; ..rest} -> rest.x", "`x` is removed here"),
        ("", "{a = 1} with {a.b = 2}", "cannot extend a value of type `int`"),
        ("", "fun r -> succ r.x ? 0", "needs parentheses: `f (r.x ? 0)`"),
        ("", "fun r d -> r.x ?d", "a default needs a space"),
        ("", "fun f x -> f ?x", "left out"),
        ("", "fun {w; h ? w} -> h", "a default cannot use `w`"),
        ("", "fun {a = (b, c) ? 1} -> b", "takes a name, not a pattern"),
        ("", "fun #{x} -> x", "remove the `#`"),
        ("", "{a.b = 1}", "goes only after `with`"),
        ("", "{port ? 80}", "A default belongs in a pattern"),
        ("", "(#{} : {port?: int})", "`port: maybe int`"),
        ("", "(#{} : {x: maybe int list})", "`maybe (int list)`"),
        ("", "(#{} : #{x: int; 'r})", "an exact record has no other fields"),
        ("", "(`A : [`A: maybe int])", "for the fields of records"),
        ("", ":assume x : none", "`none` is a field, not a type"),
    ] {
        fails(&[(&format!("{definitions}{term}"), words)]);
    }
}

#[test]
fn the_proposed_edits_mend_the_program() {
    for (definitions, wrong, right) in [
        (CONNECT, "connect {port = 1}", "connect #{port = 1}"),
        (CONNECT, "connect ()", "connect #{}"),
        (
            CONNECT,
            "let o = {port = 1}\nconnect (o with {tls = true})",
            "let o = #{port = 1}\nconnect (o with {tls = true})",
        ),
        (STRICT, "strict #{prot = 1}", "strict #{port = 1}"),
        ("", "fun r -> r?.x", "fun r -> r.?x"),
        ("", "fun r -> r.? x", "fun r -> r.?x"),
        ("", "fun r -> r.x ?-1", "fun r -> r.x ? -1"),
    ] {
        let mut text = format!("{definitions}{wrong}");
        let error = Session::new().run(&text).pop().unwrap().unwrap_err();
        text.replace_range(error.edits()[0].span.clone(), &error.edits()[0].replacement);
        assert_eq!(text, format!("{definitions}{right}"));
        assert!(Session::new().run(&text).iter().all(Result::is_ok));
    }
}

#[test]
fn a_field_that_is_given_already_is_not_proposed() {
    let error =
        Session::new().run(&format!("{STRICT}strict #{{port = 1; prot = 2}}")).pop().unwrap().unwrap_err();
    assert!(error.message.starts_with("unknown field `prot`") && error.edits().is_empty(), "{error:?}");
}

#[test]
fn an_unknown_field_that_holds_a_parameter_gets_a_warning() {
    let found = warnings(&format!("{STRICT}let start p = strict #{{prot = p}}"));
    assert_eq!(
        (found[0].kind, found[0].help.as_deref()),
        (ErrorKind::Unsatisfiable, Some("did you mean `port`?"))
    );
    assert!(warnings(&format!("{STRICT}let start p (never : bot) = strict #{{port = p}}")).is_empty());
}

#[test]
fn why_tells_where_an_optional_field_is_read() {
    let ran = crate::support::run(&[], format!("{CONNECT}:why port in connect"));
    assert!((ran.out + &ran.err).contains("this reads the optional field `port`"));
}

#[test]
fn the_library_builds_and_walks_them() {
    let mut session = Session::new();
    let exact = Term::exact_record([
        ("x", Term::name("r").select_or("x", Term::int(0))),
        ("y", Term::name("r").select_option("y")),
    ]);
    let ty = session.infer(&Term::function("r", exact)).unwrap();
    assert_eq!(ty.display(), "{x: maybe 'a, y: maybe 'b} -> #{x: 'a ∨ int, y: 'b option}");
    let ty: rowsub::Type = serde_json::from_str(&serde_json::to_string(&ty).unwrap()).unwrap();
    let Some(&Node::Function(input, output)) = ty.node(ty.root()) else { panic!() };
    let (Some(Node::Record(input)), Some(Node::Record(output))) = (ty.node(input), ty.node(output)) else {
        panic!()
    };
    let inside = |slot: &rowsub::Slot| {
        if let Some(&Node::Maybe(id)) = ty.node(slot.content?) { ty.node(id) } else { None }
    };
    assert!(matches!(inside(&input.entries[0].1), Some(Node::Variable(_))));
    assert_eq!((inside(&output.entries[0].1), inside(&output.rest)), (None, Some(&Node::Bottom)));
}
