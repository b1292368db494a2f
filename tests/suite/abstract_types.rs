//! Abstract types, and the variances of their parameters.

use rowsub::{ErrorKind, Node, Session, Variance};

use crate::support::{fails, piped, warnings};

const CELLS: &str = "type (-'w, +'r) cell\n\
    :assume cell : 'a -> ('a, 'a) cell\n\
    :assume get : (⊥, 'r) cell -> 'r\n\
    :assume set : ('w, ⊤) cell -> 'w -> unit\n";

#[test]
fn subtyping_follows_the_variances() {
    let mut session = Session::new();
    session.run(&format!("{CELLS}type +'a seq and -'a sink\ntype 'a both = {{i: 'a sink; o: 'a seq}}"));
    for (general, specific) in [
        ("int seq", "⊤ seq"),
        ("⊤ sink", "int sink"),
        ("int sink sink", "⊤ sink sink"),
        ("(⊤, int) cell", "(int, ⊤) cell"),
        ("('a, 'a) cell", "(int, int) cell"),
        ("int both", "{i: ⊥ sink, o: ⊤ seq}"),
    ] {
        assert!(session.subsumes(general, specific).unwrap(), "{general} <= {specific}");
        assert!(!session.subsumes(specific, general).unwrap(), "{specific} <= {general}");
    }
    for (one, other) in [("int seq", "int list"), ("int seq", "int sink"), ("int both", "⊤ both")] {
        assert!(!session.subsumes(one, other).unwrap() && !session.subsumes(other, one).unwrap(), "{one}");
    }
    let ty = session.type_of("fun c -> set c (get c + 1)").unwrap();
    let Some(&Node::Function(cell, _)) = ty.node(ty.root()) else { panic!("{ty}") };
    let Some(Node::Abstract(name, arguments)) = ty.node(cell) else { panic!("{ty}") };
    let variances: Vec<_> = arguments.iter().map(|own| own.0).collect();
    assert_eq!((&**name, variances), ("cell", vec![Variance::Contravariant, Variance::Covariant]));
}

/// `('w, 'r) cell` has the variances of `'w -> 'r`, so a term has the same type with either.
#[test]
fn a_cell_is_typed_as_a_function_would_be() {
    let (mut cells, mut functions) = (Session::new(), Session::new());
    cells.run(CELLS);
    functions.run(&CELLS.replace("type (-'w, +'r) cell", "type ('w, 'r) cell = {cell: 'w -> 'r}"));
    let (mut rng, mut typed) = (fastrand::Rng::with_seed(1), 0);
    fn term(rng: &mut fastrand::Rng, size: usize) -> String {
        let (form, mut part) = (rng.usize(..7), || term(rng, size.saturating_sub(1)));
        match form {
            _ if size == 0 => ["a", "a", "b", "1", "true"][form % 5].into(),
            0 => format!("(cell {})", part()),
            1 => format!("(get {})", part()),
            2 => format!("(set {} {})", part(), part()),
            3 => format!("(if true then {} else {})", part(), part()),
            4 => format!("((fun a -> {}) (cell {}))", part(), part()),
            5 => format!("(let b = {} in {})", part(), part()),
            _ => format!("(fst (succ (get a), {}))", part()),
        }
    }
    for _ in 0..2_000 {
        let text = format!("fun a b -> {}", term(&mut rng, 3));
        let (ours, theirs) = (cells.type_of(&text), functions.type_of(&text));
        assert_eq!(ours.is_ok(), theirs.is_ok(), "{text}");
        if let (Ok(ours), Ok(theirs)) = (ours, theirs) {
            let (ours, theirs) = (ours.to_string(), theirs.to_string());
            assert!(functions.subsumes(&ours, &theirs).unwrap(), "{text}");
            assert!(functions.subsumes(&theirs, &ours).unwrap(), "{text}");
            typed += 1;
        }
    }
    assert!(typed > 300, "{typed}");
}

#[test]
fn a_cell_is_safe_only_where_it_is_not_generalised() {
    let mut session = Session::new();
    session.run(CELLS);
    assert!(session.type_of("let c = cell 0 in (set c true, get c + 1)").is_ok());
    let error = session.type_of("(fun c -> (set c true, get c + 1)) (cell 0)").unwrap_err();
    assert_eq!(error.message, "expected `int`, found `bool`");
}

#[test]
fn a_parameter_needs_a_variance() {
    let error = Session::new().run("type (+'a, 'b) box").remove(0).unwrap_err();
    let edits: Vec<_> = error.edits().iter().map(|own| (own.span.clone(), &*own.replacement)).collect();
    assert_eq!((error.kind, edits), (ErrorKind::Type, vec![(11..11, "+"), (11..11, "-")]));
    assert!(error.help.unwrap().contains("`type (-'w, +'r) box`"));
    let many: Vec<_> = (0..17).map(|index| format!("+'a{index}")).collect();
    fails(&[
        ("type int\n(1 : int)", "two different types are called `int`"),
        ("type +-'a t", "needs a variance"),
        (&format!("type ({}) t", many.join(", ")), "at most 16 parameters"),
        ("type +'a t\n(1 : t)", "takes 1 argument"),
        ("type +'a t\n(1 : int t)", "expected `_ t`, found `int`"),
        ("type +'a t\n:assume x : int t\ntype -'a t\n(x : int t)", "two different types are called `t`"),
        ("type t\n:assume x : t\ntype +'a t\n(x : int t)", "two different types are called `t`"),
    ]);
    assert_eq!(piped("type (+_, -_) t\n:sub (int, ⊤) t <= (⊤, int) t"), "type (+_, -_) t\nyes\n");
    assert_eq!(piped("type +!'a t and +'a u = 'a t"), "type +'a t\nand 'a u = 'a t\n");
}

#[test]
fn no_warning_looks_inside_an_abstract_type() {
    let program = "type +'a seq\n:assume one : 'a -> 'a seq\none 1 = one \"a\"";
    assert_eq!(warnings(program), []);
}

#[test]
fn types_that_only_print_alike_are_not_equal() {
    let mut session = Session::new();
    session.run("type int\n:assume i : int\ntype +'a s\n:assume p : bool s\ntype -'a s\n:assume q : bool s");
    for pair in [["i", "1"], ["p", "q"]] {
        let [one, other] = pair.map(|text| session.type_of(text).unwrap());
        assert!(
            one.to_string() == other.to_string() && one != other && one.subsumes(&other) == Ok(false),
            "{one}"
        );
    }
}
