//! Mistakes that a student makes: that each is reported at its cause, that correct code gets no warning, and that an edit
//! which a help proposes does mend the program.

use regex::Regex;
use rowsub::{Diagnostic, ErrorKind, Session};

use crate::support::{checked, files, read, run, warnings};

const DECLARED: &str = "type colour = Red | Green | Blue\n\
    type shape = Circle of float | Rect of float * float\n\
    type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree\n\
    type person = {name: string; age: int}\n\
    type item = Box of int option | Owner of person | Items of item list\n";

/// The warnings and errors of a program, in order.
fn diagnostics(program: &str) -> Vec<Diagnostic> {
    let checked = Session::new().check("input", program, |_| Err("no files".into()));
    checked.into_iter().flat_map(|own| own.warnings.into_iter().chain(own.result.err())).collect()
}

/// Each line is a program; a pattern that some diagnostic must match, or `silent`; and perhaps one that none may match.
#[test]
fn the_conformance_cases() {
    for line in read("tests/conformance/mistakes.tsv").lines() {
        let cells: Vec<&str> = line.split('\t').collect();
        let said = diagnostics(&cells[0].replace('⏎', "\n"));
        let said: Vec<String> = said
            .iter()
            .map(|own| format!("{}: {own} {}", own.kind.as_str(), own.help.as_deref().unwrap_or("")))
            .collect();
        let is_said = |pattern: &str| said.iter().any(|own| Regex::new(pattern).unwrap().is_match(own));
        assert!(if cells[1] == "silent" { said.is_empty() } else { is_said(cells[1]) }, "{line}: {said:?}");
        assert!(!cells.get(2).is_some_and(|forbidden| is_said(forbidden)), "{line}: {said:?}");
    }
}

#[test]
fn a_mistake_gets_one_report_at_its_cause() {
    use ErrorKind::*;
    for (mistake, kind, place, words) in [
        ("let f {nmae} = nmae", Spelling, "nmae", "no declared type has the field `nmae`"),
        ("let f = function Soem x -> x | None -> 0", Spelling, "Soem", "constructor `Soem`"),
        ("let t = Node (Leaf, 1)", Declared, "Leaf, 1", "declared with `'a tree * 'a * 'a tree`"),
        ("let t = Node (1, Leaf, Leaf)", Declared, "1", "does not fit `Node`"),
        ("let t = Node (Empty, 1, Leaf)", Declared, "Empty", "does not fit `Node`"),
        ("let t = Node (Node (Leaf, 1, 2), 3, Leaf)", Declared, "2", "does not fit `Node`"),
        ("let c = Red 1", Declared, "Red 1", "declared with no payload"),
        ("let b = Box (Some \"a\")", Declared, "\"a\"", "does not fit `Box`"),
        ("let o = Owner {name = \"Ada\"}", Declared, "{name = \"Ada\"}", "does not fit `Owner`"),
        ("let f n = Circle (n + 1)", Declared, "n + 1", "does not fit `Circle`"),
        ("let f n = (succ n, Circle n)", Declared, "n", "does not fit `Circle`"),
        ("let f = function Circle r -> r * r | Rect _ -> 0", Declared, "r", "does not fit `Circle`"),
        ("let f = function Rect (a, _, _) -> a | Circle r -> r", Declared, "a, _, _", "does not fit `Rect`"),
        ("let f (p : person) = p.age = \"9\"", Disjoint, "p.age = \"9\"", "`int` with `string`"),
        ("let f p = p.age = \"9\"", Disjoint, "p.age = \"9\"", "`int` with `string`"),
        ("let f l = List.length l <> []", Disjoint, "List.length l <> []", "`int` with a list"),
        (
            "let f x = compare (x + 1, 'a') (0, \"a\")",
            Disjoint,
            "compare (x + 1, 'a') (0, \"a\")",
            "`char` with `string`",
        ),
        ("let f (c : colour) = c = 0", Disjoint, "c = 0", "`colour` with `int`"),
        ("let f = function (Red | Green | Red), _ -> 1 | _ -> 0", Unused, "Red", "this alternative"),
        (
            "let rec f n = function [] -> n | _ :: t -> f t",
            Unusable,
            "f t",
            "`f` takes 2 arguments, and this call gives 1",
        ),
        (
            "let rec map f = function Leaf -> Leaf | Node (l, x, r) -> Node (map l, f x, map f r)",
            Unusable,
            "map l",
            "takes 2",
        ),
        (
            "let len l = let rec go n = function [] -> n | _ :: t -> go (n + 1) in go 0 l",
            Unusable,
            "go (n + 1)",
            "takes 2",
        ),
        (
            "let rec sum = function [] -> 0 | h :: t -> h + sum t 0",
            Type,
            "sum t 0",
            "takes 1 argument, and this call gives 2",
        ),
        (
            "let rec all = function Leaf -> [] | Node (l, x, r) -> all l :: x :: all r",
            Unusable,
            "::",
            "whole list",
        ),
        (
            "let rec rev : int list -> int list = function [] -> [] | h :: t -> rev t :: [h]",
            Type,
            "::",
            "whole list",
        ),
    ] {
        let program = format!("{DECLARED}{mistake}");
        let found = diagnostics(&program);
        assert!(found.len() == 1 && found[0].message.contains(words), "{mistake}: {found:#?}");
        assert_eq!((found[0].kind, &program[found[0].span()]), (kind, place), "{mistake}");
    }
}

#[test]
fn correct_code_gets_no_warning() {
    for code in [
        // Labels that nobody has declared, and that are no near miss.
        "type p = {x: int; arg1: int}\nlet f r = r.z + r.arg2",
        "type op = Add | Sub\nlet f = function And -> 1 | Add -> 2",
        "let f = function Glue -> 1 | Tape -> 2",
        "let f (r : {names: int}) = r.names\nlet n = f {names = 1}",
        "let p = {name = \"a\"; names = [\"b\"]}",
        "let f = function Nod -> Some 1 | Done -> Some 2 | Busy -> None",
        // Backquotes are structural on purpose.
        "let s = (`Gren, `Rect 1, `Circle)",
        // Any declaration may be the one that is meant.
        "type event = {age: string}\nlet f p = p.age = \"old\"",
        "let f = {age = \"old\"}.age = \"new\"",
        "type other = Circle of int\nlet both = (Circle 1, Circle 1.)",
        "exception Circle of string\nexception Gren\nlet f b = raise (if b then Circle \"a\" else Gren)",
        "type u = Done of unit\nlet d = (Done, Leaf (), function Leaf _ -> 1 | Node _ -> 2)",
        // A record may have more fields than it needs, and a payload may be of a type that is not known.
        "let o x = (Owner {name = \"Ada\"; age = 36; extra = 1}, Circle x, Node (Leaf, {}, Leaf))",
        // Values of one shape can be compared, and so can one that may have either shape.
        "let f x y = (Some 1 = None, Red = Leaf, x = y, x = 1, [] = [1], {a = 1} = {b = 2})",
        "let f b = (if b then Some 1 else None) = Some 2",
        "let f b = ([1; \"a\"] = [1; \"a\"], `A 1 = `B)",
        "let compare a b = a + String.length b\nlet c = compare 1 \"a\"",
        // Partial application and recursive types that are meant.
        "let rec eval env = function `Sum all -> List.fold_left (+) 0 (List.map (eval env) all) | `Var -> env",
        "let rec add total n = add (total + n)\nlet rec from n () = `Cons (n, from (n + 1))",
        "let rec nest n = if n = 0 then [] else [nest (n - 1)]",
    ] {
        let found = warnings(&format!("{DECLARED}{code}"));
        assert!(found.iter().all(|own| own.kind == ErrorKind::Partial), "{code}: {found:#?}");
    }
    // With no declaration in the program, the prelude's do not count either.
    assert_eq!(warnings("let f b = ((if b then Ok else Error), Soem 1, None 2)"), []);
    // An item that could not be read may have declared anything that it names.
    let after_failure = diagnostics(&format!("{DECLARED}type t = {{mutable names: int}}\nlet f r = r.names"));
    assert!(after_failure.iter().all(|own| own.kind == ErrorKind::Syntax), "{after_failure:#?}");
    let after_failure = diagnostics(&format!("{DECLARED}opened +* ;;\nlet c = Gren"));
    assert_eq!(after_failure.last().unwrap().kind, ErrorKind::Spelling);
    for path in [files("tests/ocaml", "ml"), files("traces/programs", "rsub")].concat() {
        let found = diagnostics(&std::fs::read_to_string(&path).unwrap());
        let is_new = |own: &&Diagnostic| {
            matches!(own.kind, ErrorKind::Spelling | ErrorKind::Declared | ErrorKind::Disjoint)
        };
        assert_eq!(found.iter().find(is_new), None, "{}", path.display());
    }
}

#[test]
fn did_you_mean_blames_the_side_that_is_wrong() {
    let (right, wrong) = ("let greet p = \"hi \" ^ p.name\n", "let greet p = \"hi \" ^ p.nmae\n");
    for (program, line) in [
        (format!("type t = {{name: string}}\n{right}greet {{nmae = \"x\"}}"), 3),
        (format!("type t = {{name: string}}\n{wrong}greet {{name = \"x\"}}"), 2),
        ("let greet (p : {name: string}) = 1\ngreet {nmae = \"x\"}".into(), 2),
        (format!("{wrong}greet ({{name = \"x\"}} : {{name: string}})"), 1),
        (
            format!(
                "let ada = {{name = \"Ada\"}}\n{right}let f nmae = greet {{nmae = (* nmae *) nmae ^ \"nmae\"}}"
            ),
            3,
        ),
        (":assume greet : {name: string} -> int\ngreet {nmae = \"x\"}".into(), 2),
        (format!("let ada = {{name = \"Ada\"}}\n{right}greet {{nmae = \"x\"}}"), 3),
        (format!("let ada = {{name = \"Ada\"}}\n{wrong}greet {{name = \"x\"}}"), 2),
    ] {
        let error = diagnostics(&program).pop().unwrap();
        assert_eq!(error.help.as_deref(), Some("did you mean `name`?"), "{program}");
        let marked = error.labels.iter().find(|label| label.message.contains("misspelt")).unwrap();
        assert!(
            marked.line == line && program[marked.span.clone()].contains("nmae"),
            "{program}: {marked:?}"
        );
    }
    // Typing a slip again at the prompt does not make it the usual spelling.
    let ran = run(&[], format!("{right}{}", "greet {nmae = \"x\"}\n".repeat(3)));
    assert!(ran.err.matches("the same label by `name` and `nmae`").count() == 3, "{}", ran.err);
}

#[test]
fn each_edit_mends_its_program() {
    // `«old⇒new»` stands where the first edit must be made.
    for case in [
        "type c = Red | Green\nlet c = «Gren⇒Green»",
        "type p = {name: int}\nlet f {«nmae⇒name = nmae»} = nmae",
        "let greet (p : {name: int}) = 1\ngreet {«nmae⇒name» = 1}",
        "type s = Circle of float\nlet s = Circle «1⇒1.»",
        "let f s = s.[0] = «\"a\"⇒'a'»",
        "let rec count p = function [] -> 0 | h :: t -> (if p h then 1 else 0) + count«⇒ p» t",
        "let rec rev = function [] -> [] | h :: t -> rev t «::⇒@» [h]",
        "let rec rev = function [] -> [] | h :: t -> rev t «:: h⇒@ [h]»",
        "let l = 1 «@⇒::» [2]",
        "let s = Rect «1.0 (2. +. 1.)⇒(1.0, 2. +. 1.)»",
        "let n = add «(1, succ 2)⇒1 (succ 2)»",
        "let n = fst «1 2⇒(1, 2)»",
        "let n = List.map «[1] succ⇒succ [1]»",
        "let n = succ «succ 1⇒(succ 1)»",
        "let n = succ «-1⇒(-1)»",
        "let n = Option.get «Some 1⇒(Some 1)»",
        "let n = List.map «Some⇒(fun x -> Some x)» [1]",
        "let n = List.length «1 :: []⇒(1 :: [])»",
        "let n = List.fold_left (+) 0 [«1, 2, 3⇒1; 2; 3»]",
        "let rec sum = function [] -> 0 | «[h :: t]⇒(h :: t)» -> h + sum t\nlet n = sum [1]",
        "let rec go l acc = match l with [] -> acc | h :: t -> go t «h :: acc⇒(h :: acc)»",
        "let rec first = function [] -> None | 0 :: t -> first t | n :: _ -> «n + 1⇒Some (n + 1)»",
        "let rec upto n = if n = 0 then «0⇒[0]» else n :: upto (n - 1)",
        "let rec copy n x = if n = 0 then [] else x :: copy «n - 1⇒(n - 1)» x",
        "let rec size = function [] -> 0 | [_] -> 1 | _ :: b :: t -> 1 + size «b :: t⇒(b :: t)»",
        "type e = Rest of int\nlet slow = function Rest d -> Rest «2 * d⇒(2 * d)»",
        "type r = Done of int\nlet f x = Done «succ x⇒(succ x)»",
        "type t = Trap of int | Key\nlet l = [Trap 3«⇒;» Key]",
        "type p = {age: int}\nlet older (p : p) = «p⇒p.age» + 1",
        "type r = Many of int * char\nlet r = Many («'a', 2⇒2, 'a'»)",
        "let keys l = List.map (fun «k v⇒(k, v)» -> k) l\nlet n = List.hd (keys [(1, 2)]) + 1",
        "let top = function [] -> «[]⇒None» | x :: _ -> Some x",
        "let pop = function [] -> None | x :: t -> Some (x, t)\nlet f l = match pop l with None -> 0 | «(x, _)⇒Some (x, _)» -> x\nlet n = f [1]",
        "let rec sum = function «[h :: t]⇒(h :: t)» -> h + sum t | [] -> 0",
        // A statement that needs subtyping still uses the function as it is.
        "let f r n = r.x + n\nlet u = List.map (fun r -> f r 1) [{x = 1}; {x = 2; y = 3}]\nlet b = f «3 {x = 1}⇒{x = 1} 3»",
        "let rec add x = function [] -> [x + 1] | h :: t -> h :: add x t\nlet l = List.fold_left «add⇒(fun a b -> add b a)» [] [1]",
        "let m = 2 * «Some (1 + 2)⇒(1 + 2)»",
        "let f n = «(n - 1)⇒float_of_int (n - 1)» *. 2. +. float_of_int n",
        "let f l = match «List.assoc⇒List.assoc_opt» 1 [(1, 2)] with None -> l | Some n -> n",
        "type s = {size: int}\nlet make n = {size = n + 1}\nlet n = 3\nlet m = «make n⇒(make n)».size",
        "let sign n = «function⇒match n with» 0 -> 0 | _ -> 1\nlet next m = sign m + 1",
        "let self x = x x\nlet n = List.length «1⇒[1]»",
        "let f a b = if a «and⇒&&» b then 1 else 2",
        "let f r =\n  let n = r.n«⇒ in»\n  if n then 1 else 2",
        // Only the declaration says that the two `x` have one type.
        "type 'a run = One of 'a | Two of 'a\nlet two x = [x; x]\n\
         let rec all = function [] -> [] | One x :: t -> x :: all t | Two x :: t -> two x «::⇒@» all t",
        // The mistake is in an earlier definition.
        "let rec find k = function [] -> None | (key, v) :: t -> if k = key then «v⇒Some v» else find k t\nlet n = find 0 [(0, 1)]",
        "let l = [«1, 2, 3⇒1; 2; 3»]\nlet n = List.fold_left (+) 0 l",
        "let push x q = {q with all = x :: q.all}\nlet two q x = push «q x⇒x q»\nlet q = two (two {all = []} 1) 2\nlet r = two q 3",
        "let top = function [] -> None | x :: _ -> «x⇒Some x»\nlet n = Option.get (top [1]) + 1",
        "let rec last = function [] -> None | [x] -> Some x | _ :: t -> «Some (last t)⇒last t»\nlet n = Option.get (last [1]) + 1",
        "let rec twice = function [] -> [] | (x, true) :: t -> x :: twice t | (x, _) :: t -> [x; x] «::⇒@» twice t",
        "let f r =\n  let n = r.n«⇒ in»\n  succ n",
        "let b = not «True⇒true»",
        "let x = 1.5 «+⇒+.» 2.5",
        "let x = 1.5 +. «2⇒2.»",
        "let x = 1.5 (* a + b *) «+⇒+.» 2.5",
        "let rec rev = function [] -> [] | h :: t -> rev t (* not :: *) «::⇒@» [h]",
        "type c = Red | Green\nlet c = «red⇒Red»",
        "let s = \"a\" «+⇒^» \"b\"",
        "let s = \"a\" «==⇒=» \"b\"",
        "let «⇒rec »f n = if n = 0 then 0 else f (n - 1)",
        "let total = 1\nlet n = «totl⇒total»",
        "let total = 1\nlet n = {«totl⇒totl = total»}",
        "«⇒let »x = 1",
        "let r = {a = 1«⇒;» b = 2}",
        "let r = {a = 1; b = 2} without a«, ⇒ without »b",
        "let l : int «lsit⇒list» = []",
        "type «⇒'a »box = Box of 'a",
        "let r = {x «:⇒=» 1}",
        "let f = fun x «=>⇒->» x",
        "let «Some x⇒(Some x)» = Some 1",
        "let f = function `A -> 1 | «B⇒`B» -> 2",
        "let l = [«fun x -> x⇒(fun x -> x)»; succ]",
        "let f a b =\n  match a with\n  | Z -> 0\n  | A ->\n    «match b with\n    | C _ -> 1⇒(match b with\n    | C _ -> 1)»\n  | B -> 2",
        "let total =\nList.length\n«⇒  »[1; 2]",
        ":«asume⇒assume» x : int",
        // Places are in the text as it was given.
        "let é = 1\r\nlet total = é\r\nlet n = «totl⇒total»",
    ] {
        let (before, rest) = case.split_once('«').unwrap();
        let (change, after) = rest.split_once('»').unwrap();
        let (old, new) = change.split_once('⇒').unwrap();
        let program = format!("{before}{old}{after}");
        let found = diagnostics(&program);
        let edit = found
            .iter()
            .find(|own| own.kind != ErrorKind::Partial)
            .and_then(|own| own.edits().first())
            .unwrap_or_else(|| panic!("{program}: {found:#?}"));
        let mut mended = program.clone();
        mended.replace_range(edit.span.clone(), &edit.replacement);
        assert_eq!(mended, format!("{before}{new}{after}"));
        assert_eq!(diagnostics(&mended).iter().find(|own| own.kind != ErrorKind::Partial), None, "{mended}");
    }
}

#[test]
fn an_edit_that_would_not_mend_the_statement_is_not_offered() {
    for program in [
        "let n = [1] + 1",
        "let add a b = a + b\nlet k = add 1 2\nlet s = add 1.5 2.5",
        "let rec len l = match l with [] -> 0 | h :: t -> 1 + len h t",
        "let (a, b) = (a, 1)",
        "let n = 1 + List.nth_opt [1] 0",
        "type p = {size: int}\nlet f p = size + 1",
        "let even n = n = 0 || odd (n - 1)\nlet odd n = not (even n)",
    ] {
        let error = diagnostics(program).remove(0);
        assert!(error.help.is_some() && error.edits().is_empty(), "{error:#?}");
    }
}

#[test]
fn a_report_marks_the_branch_or_the_pattern_that_is_at_fault() {
    for (program, place) in [
        (
            "let rec run total = function [] -> total | n :: t -> if n > 0 then run (total + n) t else Refused",
            "total",
        ),
        ("let pop l = (1, l)\nlet f l =\n  match pop [l] with\n  | (rest, n) ->\n    n + 1", "rest, n"),
    ] {
        let found = diagnostics(program).remove(0);
        assert!(found.labels.iter().any(|label| &program[label.span.clone()] == place), "{}", found.report());
    }
}

#[test]
fn later_statements_choose_between_two_repairs() {
    let help = |later: &str| {
        let program = format!("let get l = match l with [] -> 0 | x :: _ -> Some x\nlet use = {later}");
        diagnostics(&program).remove(0).help.unwrap()
    };
    assert!(
        help("get [1] + 1").ends_with("`Some` one too many? This would type-check: `x`"),
        "{}",
        help("get [1] + 1")
    );
    assert!(help("Option.get (get [1])").ends_with("`Some 0`"), "{}", help("Option.get (get [1])"));
}

#[test]
fn two_repairs_that_are_as_likely_are_both_given() {
    let program = "let push x l = (x + 1) :: l\nlet l = push [2] 1";
    let error = diagnostics(program).remove(0);
    let edits = error.edits().iter().map(|edit| (&program[edit.span.clone()], &*edit.replacement));
    assert_eq!(edits.collect::<Vec<_>>(), [("[2] 1", "1 [2]"), ("x l", "l x")], "{}", error.report());
}

#[test]
fn with_no_repair_the_part_that_ml_rejects_is_marked() {
    for (program, place, words) in [
        (
            "let side = function Rect d -> d | Circle r -> r\nlet n = side (Rect (1., 2.)) +. 1.",
            "d",
            "the mistake is probably here: this is `float * float`, where `float` is expected",
        ),
        (
            "let hurt p = p.age - 1\nlet hit b p = if b then Red else hurt p",
            "p.age - 1",
            "`hurt` gets that type here",
        ),
    ] {
        let program = format!("{DECLARED}{program}");
        let found = diagnostics(&program).remove(0);
        let is_it = |label: &rowsub::Label| (&program[label.span.clone()], &*label.message) == (place, words);
        assert!(found.labels.iter().any(is_it), "{}", found.report());
    }
}

#[test]
fn a_definition_that_needs_subtyping_is_not_blamed_for_a_later_mistake() {
    let program = format!(
        "{DECLARED}let pick b = if b then {{a = 1}} else {{a = 2; c = 3}}\nlet n = (pick true).a + succ succ 1"
    );
    let error = diagnostics(&program).remove(0);
    assert!(error.help.as_ref().is_some_and(|help| help.ends_with("`succ (succ 1)`")), "{}", error.report());
    assert!(error.labels.iter().all(|label| label.line == error.line), "{}", error.report());
}

#[test]
fn a_definition_that_is_not_meant_as_ml_is_not_blamed() {
    for program in [
        "let rec machine total input = (total + input, machine (total + input))\nmachine 0 'a'",
        "let apply (f : ⊤ -> int) = f 1 + f 'a'\napply succ",
        "let show p = p with {age = string_of_int p.age}\n(show {age = 1}).age + 1",
        "let order = {age = 'a'; count = 2}\norder.age + 1",
        "let find = function [] -> Missing | x :: _ -> Some x\nOption.get (find [1])",
        "let f x = let id y = y in (id 1, id 'a', x)\nlet g = match f 1 with (a, _, _) -> not a",
        "let k = 2\nlet n = List.length [{a = k + 1}; {a = 2; b = 3}]\nk +. 1.",
    ] {
        let report = diagnostics(&format!("{DECLARED}{program}")).remove(0).report().to_owned();
        assert!(!report.contains("mistake") && !report.contains("`person` is expected"), "{report}");
    }
    assert_eq!(warnings("let rec page n back = if n = 0 then {next = back} else {next = page (n - 1)}"), []);
}

#[test]
fn correct_code_is_not_bent_to_fit_a_declaration() {
    let found =
        warnings("type t = Dot | Group of t\nlet size = function Dot -> 1 | Group all -> List.length all");
    assert!(
        found.len() == 1 && found[0].kind == ErrorKind::Declared && found[0].edits().is_empty(),
        "{found:#?}"
    );
}

#[test]
fn a_later_mistake_does_not_cost_a_statement_its_help() {
    let error = diagnostics("let f r n = r.x + n\nlet b = f 3 {x = 1}\nlet c = f 1 2").remove(0);
    assert_eq!(error.edits()[0].replacement, "{x = 1} 3");
}

#[test]
fn a_reset_forgets_what_the_warnings_go_by() {
    let said = |input: &str| run(&[], input).err;
    assert!(said("exception Gren\n:reset\ntype c = Red | Green\nGren\n").contains("did you mean `Green`?"));
    let slip = "function Soem x -> x | None -> 0\n";
    assert!(said(&format!("type c = Red\n{slip}")).contains("did you mean `Some`?"));
    assert!(!said(&format!("type c = Red\n:reset\n{slip}")).contains("Warning"));
}

/// The table in the manual has a program with a slip, and the program after the edit that is proposed.
#[test]
fn the_manuals_repairs() {
    let page = read("docs/mistakes.md");
    let rows =
        page.split_once("| Slip |").unwrap().1.lines().skip(2).take_while(|line| line.starts_with('|'));
    let cases: Vec<Vec<&str>> =
        rows.map(|row| row.rsplit(" | ").map(|cell| cell.trim_matches(['`', '|', ' '])).collect()).collect();
    assert!(cases.len() > 5);
    for case in cases {
        let (mut program, found) = (case[1].to_owned(), diagnostics(case[1]).remove(0));
        let edit = found.edits().first().unwrap_or_else(|| panic!("{}", found.report()));
        program.replace_range(edit.span.clone(), &edit.replacement);
        assert_eq!(program, case[0]);
    }
}

#[test]
fn json_has_the_edits() {
    let line = checked("type c = Red | Green\nlet é = Gren").remove(1);
    let expected = serde_json::json!([{"replacement": "Green", "file": "<stdin>", "line": 2, "column": 9, "end_line": 2, "end_column": 13}]);
    assert_eq!(line["warnings"][0]["edits"], expected);
    // When either side may be wrong, there is an edit for each.
    let error = checked("{name = 1}.nmae").remove(0)["error"].take();
    assert_eq!([&error["edits"][0]["replacement"], &error["edits"][1]["replacement"]], ["name", "nmae"]);
}

#[test]
fn a_report_numbers_its_marks_in_the_order_of_the_flow() {
    let error = diagnostics("let rec rev = function [] -> [] | h :: t -> rev t @ h\nrev [1; 2]").remove(0);
    let at = |words: &str| error.labels.iter().position(|label| label.message.contains(words)).unwrap();
    assert!(at("passed to `rev`") < at("passed to `@`"), "{}", error.report());
}

#[test]
fn a_missing_tag_that_an_annotation_would_rule_out_says_so() {
    let arms = "match a, b with Leaf, t | t, Leaf -> t | Node _, _ -> a";
    let found = warnings(&format!("{DECLARED}let merge a b = {arms}"));
    assert!(found[0].help.as_ref().unwrap().contains("an annotation"), "{found:#?}");
    assert_eq!(warnings(&format!("{DECLARED}let merge (a : 'a tree) (b : 'a tree) = {arms}")), []);
}
