//! OCaml text is read as OCaml reads it, or gets a warning, or is refused with one error that names the cause.

use rowsub::ErrorKind;

use crate::support::{checked, fails, json_lines, prints, run, warnings};

/// The value of a program's last statement.
fn value(program: &str) -> String {
    let lines = json_lines(&run(&["run", "--format", "json", "-"], program).out);
    assert!(lines.iter().all(|line| line["error"].is_null()), "{program}: {lines:?}");
    lines.last().unwrap()["value"].as_str().unwrap().into()
}

#[test]
fn ocamls_forms_have_ocamls_values() {
    for (program, expected) in [
        ("(0x1p3, 0X1.8P-1, - - 1.5, +. 2., ~-. 1.)", "(8., 0.75, 1.5, 2., -1.)"),
        (r#"(Float.max nan 1., Char.escaped '\r', "\o101\x42\067")"#, r#"(nan, "\\r", "ABC")"#),
        ("type void = |\nlet n = 1\ntype a = | and b = A\nn", "1"),
        ("let compare a b = Stdlib.compare b a\nlet max = 0\n(compare 1 2, Stdlib.max 1 2)", "(1, 2)"),
        ("Stdlib.List.map (fun (s : String.t) -> Option.Some s) [\"a\"]", "[`Some \"a\"]"),
        (
            "let ( mod ) a b = a + b\nlet ( ~- ) n = n + 1\nlet ( !! ) n = n * 2\nlet a = 5\n(1 mod 2, -a, -5, !! a)",
            "(3, 6, -5, 10)",
        ),
        ("type t = A of int\nlet A a, A b = A 1, A 2\nlet Some c, d = Some 3, 4\na + b + c + d", "10"),
        (
            "let ( let* ) = Option.bind\nlet x = Some 1\nlet* x in\nlet* y = Some 2 in\nSome (x + y)",
            "`Some 3",
        ),
        ("exception E of int\nexception F = E\nlet exception G in ((`A : [`A]) :> [`A | `B])", "`A"),
        ("let rec (f : int -> 'a) = fun n -> if n = 0 then 0 else f (n - 1) in f 2", "0"),
        ("(* 5\" long *) 1 (* it's *)", "1"),
        ("let a = 2 in (a*-1, a=-2, a<-1, {let = a}.let*3)", "(-2, false, false, 6)"),
    ] {
        assert_eq!(value(program), expected, "{program}");
    }
    prints(&[("let s = \"one\nlet two\n\nthree\"\n:eval String.length s", "s : string\n- : int = 18")]);
    fails(&[
        (":eval max_int + 1 > max_int", "overflow"),
        (":eval min_int - 1", "overflow"),
        ("1 >>= 2", "unbound name `(>>=)`"),
    ]);
}

#[test]
fn another_reading_than_ocamls_gets_a_warning() {
    use ErrorKind::{Layout, Name};
    for (program, kind, words) in [
        ("let Some x = Some 1 in 2", Name, "write `let (Some x) = …`"),
        ("let x as y = 1", Name, "defines a function named `x`"),
        ("let f None = 0", Name, "`None` is a name here"),
        ("type t = Leaf\nlet (Leaf, n) = (1, 2)", Name, "`Leaf` is a name here"),
        ("fun p -> p.Lexing.line", Name, "`Lexing` is a field"),
        ("let total =\nList.length\n[1; 2]", Layout, "the definition ends before this line"),
        ("let total = List.fold_left (+) 0\n[1; 2]", Layout, "the definition ends before this line"),
        ("let l = [1]\nlet total =\n  List.length\nl", Layout, "the definition ends before this line"),
        ("let n = 5\n-2", Layout, "the definition ends before this line"),
        ("fun r -> r.n<-1", Layout, "an assignment"),
        ("[fun x -> x; succ]", Layout, "ends an item"),
        ("fun y -> {x = 1, y}", Layout, "a comma separates fields"),
        ("(* 5\" *) let a = 1 (* 6\" *)", Layout, "ends at its first `*)`"),
    ] {
        let found = warnings(program);
        assert!(
            found.len() == 1 && found[0].kind == kind && found[0].report().contains(words),
            "{program}: {found:?}"
        );
    }
    for program in [
        "let K x y = x\nlet Y = 1\nlet rec F x = F x",
        "let f = fun x -> x\n1 + 1\nlet n = succ 5\n[1]\nlet g = add 1\n(g 1, 2)\nlet h = g\nList.map g []",
        "let f x =\nsucc x\nf 1\nlet g =\nsucc\n\n(g 1)",
        "fun x -> x<-1",
        "[(fun x -> x); fun x -> x;]",
        "fun y -> {x = 1, y, z = 2}",
    ] {
        assert_eq!(warnings(program), [], "{program}");
    }
}

#[test]
fn an_item_that_is_left_out_gets_one_error_that_names_the_feature() {
    for (item, words) in [
        ("let reset c = c.n <- 5", "mutation"),
        ("let r = ref 0", "no `ref`"),
        ("let get r = !r", "mutation"),
        ("let f r =\n  r := 1;\nlet g = 2 in\ng", "mutation"),
        ("type t = {mutable x: int}", "mutation"),
        ("module M = struct\nlet a = 1;;\ntype t = int\nmodule N = struct\nlet b = 2\nend\nend", "modules"),
        ("module type S = sig\nval a : int\nend", "modules"),
        ("open List", "modules"),
        ("let f l = let open List in\nlength l", "modules"),
        ("let f l = List.(length l)", "modules"),
        ("let f = function Unix.ENOENT -> 1", "modules"),
        ("let e = Map.empty", "no `Map.empty`"),
        ("external f : int -> int = \"f\"", "`external`"),
        ("lazy 1", "`lazy`"),
        ("let f g = match g () with x -> x | exception Not_found -> 0", "`exception`"),
        ("let f g =\ntry\nlet a = 1 in\ng a\nwith _ -> 2", "`try`"),
        ("let f a b = if a then b", "without `else`"),
        ("let f g =\ng 1;\ng 2", "sequencing"),
        ("for i = 1 to 2 do\nlet j = i in\nignore j\ndone", "loops"),
        ("while true do () done", "loops"),
        ("[| 1 |]", "arrays"),
        ("let f a = a.(0)", "arrays"),
        ("1l", "`int32`"),
        ("List.iter succ []", "no `List.iter`"),
        ("Printf.sprintf \"%d\" 3", "format strings"),
        ("print_endline \"a\"", "input and output"),
        ("let f ~x ?(y = 1) () = x", "labelled arguments"),
        ("type f = x:int -> int", "labelled arguments"),
        ("class c = object\nval x = 1\nmethod m = x\nend", "objects"),
        ("let f o = o#m", "objects"),
        ("type _ t = I : int -> int t", "GADTs"),
        ("type 'a t = I : int -> int t | B : bool t", "GADTs"),
        ("let f (type a) (x : a) = x", "locally abstract"),
        ("fun (f : 'a. 'a -> 'a) -> (f 1, f true)", "polymorphic parameters"),
        ("type r = {id: 'a. 'a -> 'a}", "polymorphic parameters and fields"),
        ("let f (x : [> `A]) = x", "`[>`"),
        ("type t += A", "extensible"),
        ("let x = [%name let y = 1]", "extension nodes"),
        ("  open List", "modules"),
        ("  module M = struct let b = 2 end", "modules"),
        ("let%lwt x = 1 in x", "extension nodes"),
        ("let (//) a b = a", "`//`"),
        ("#use \"a.rsub\";;", "directives"),
    ] {
        let lines = checked(format!("let before = 1\n{item}\nlet after = before\nafter"));
        let message = lines[1]["error"]["message"].as_str().unwrap_or_default();
        assert!(message.contains(words) && message.contains("left out"), "{item}: {message}");
        assert!(lines.len() == 4 && lines[2..].iter().all(|line| line["type"] == "int"), "{item}: {lines:?}");
    }
    fails(&[
        ("#quit;;", "`:quit`"),
        ("List.iter succ []", "`List.fold_left`"),
        ("module M = struct\nlet a = 1\nend\na", "unbound name `a`"),
    ]);
}

#[test]
fn what_a_broken_item_defines_causes_no_more_errors() {
    for program in [
        "external f : int -> int = \"f\"\nf 1",
        "let () = print_string \"a\";\ntype u = A\nlet f (x : u) = x",
        "let f x = x +\ntype u = A\nlet g (x : u) = f x",
        "let f x =\n  let y = 1\n  let z = 2 in\n  y + z",
        "  type t = A\n  external f : t = \"f\"\n  let a : t = f",
        "let rec f x = x; 1\nand g x = 2\ng (f 1)",
        "type t = {mutable x: int}\ntype u = A of t list\nlet f (A l : u) (r : t) = r.x",
    ] {
        let errors = checked(program).iter().filter(|line| !line["error"].is_null()).count();
        assert_eq!(errors, 1, "{program}");
    }
}

#[test]
fn ocamls_keywords_are_names_where_they_are_bound() {
    assert_eq!(
        value("let lazy x = x\nlet Stdlib = {max = 1}\nlet f open x = add open x\nlazy (f Stdlib.max 1)"),
        "2"
    );
}

/// The sources of the standard library come with OCaml, and use nearly all that rowsub leaves out.
#[test]
#[ignore = "needs OCaml"]
fn few_real_files_get_a_general_syntax_error() {
    let folder = std::process::Command::new("ocamlc").arg("-where").output().unwrap().stdout;
    let (files, mut general) =
        (crate::support::files(String::from_utf8(folder).unwrap().trim(), "ml"), Vec::new());
    for file in &files {
        let lines = checked(std::fs::read(file).unwrap());
        let mut errors = lines.iter().map(|line| &line["error"]);
        let is_general = |error: &&serde_json::Value| {
            error["kind"] == "syntax" && !error["message"].to_string().contains("left out")
        };
        general.extend(
            errors
                .find(is_general)
                .map(|error| format!("{}:{}: {}", file.display(), error["line"], error["message"])),
        );
    }
    println!("{} of {} files", general.len(), files.len());
    assert!(general.len() * 20 < files.len(), "{general:#?}");
}
