//! Calls each function of the prelude in both systems, on edge cases that are chosen by its type in OCaml.

use rowsub::Session;

use super::{Answer, ask_ocaml, difference};
use crate::oracle::differences::assert_none;
use crate::support::piped;

/// The names that OCaml 4.13 lacks, or that take or give a labelled argument or a `Seq.t` there. Each stands
/// beside an OCaml expression for what it should do.
const STAND_INS: &[(&str, &str)] = &[
    ("add", "(+)"),
    ("choose", "fun (a : int) (_ : int) -> a"),
    ("extend", "Fun.id"),
    ("(%)", "(mod)"),
    ("(++)", "(^)"),
    ("(≤)", "(<=)"),
    ("(≥)", "(>=)"),
    ("(≠)", "(!=)"),
    ("(≡)", "(==)"),
    ("string_of_char", "String.make 1"),
    ("List.is_empty", "(=) []"),
    ("List.take", "fun n -> List.filteri (fun i _ -> i < n)"),
    ("List.drop", "fun n -> List.filteri (fun i _ -> i >= n)"),
    ("List.take_while", "let rec go p = function x :: t when p x -> x :: go p t | _ -> [] in go"),
    ("List.drop_while", "let rec go p = function x :: t when p x -> go p t | l -> l in go"),
    ("List.find_index", "fun p l -> List.assoc_opt true (List.mapi (fun i x -> (p x, i)) l)"),
    ("List.to_seq", "fun l -> List.of_seq (List.to_seq l)"),
    ("List.of_seq", "fun l -> List.of_seq (List.to_seq l)"),
    ("String.to_seq", "fun s -> List.of_seq (String.to_seq s)"),
    ("String.of_seq", "fun l -> String.of_seq (List.to_seq l)"),
    ("String.take", "fun s n -> String.sub s 0 n"),
    ("String.drop", "fun s n -> String.sub s n (String.length s - n)"),
    ("Option.value", "fun o default -> Option.value o ~default"),
];
/// These differ on purpose: an `int` has 64 bits here and 63 there.
const WIDER: [&str; 2] = ["max_int", "min_int"];
/// These are on `int` when they stand alone. The other polymorphic functions are also tried on floats.
const ON_INTEGERS: [&str; 10] = ["(<)", "(<=)", "(>)", "(>=)", "(==)", "(!=)", "(≤)", "(≥)", "(≠)", "(≡)"];

#[rustfmt::skip]
const STRINGS: &[&str] = &[
    "", "a", "a,b,,c,", " \\t\\012x y\\r\\n", "Hello", "\\\"'\\\\\\b\\000\\127\\200", "true", "12", "-12", "+7", "1_000",
    "_1", "0x1F", "-0b11", "0o17", "0u12", "0x", "--1", "0x-1", " 1", "1.5", "1e3", ".5", "5.", "1e", "-0x1.8p1", "nan",
    "-inf", "Infinity", "99999999999999999999",
];

/// Splits a type at the separators that no parenthesis encloses.
fn split<'a>(ty: &'a str, separator: &str) -> Vec<&'a str> {
    let is_outside = |at: usize| ty[..at].matches('(').count() == ty[..at].matches(')').count();
    let ends = ty.match_indices(separator).map(|found| found.0).filter(|&at| is_outside(at));
    let mut start = 0;
    ends.chain([ty.len()]).map(|end| &ty[std::mem::replace(&mut start, end + separator.len())..end]).collect()
}

/// Values of a type, with `variable` in place of each type variable.
fn samples(ty: &str, variable: &str) -> Vec<String> {
    let (of, all) =
        (|ty| samples(ty, variable), |texts: &[&str]| texts.iter().map(|&text| text.into()).collect());
    let each = |ty, form: &str| of(ty).iter().map(|value| form.replace('#', value)).collect::<Vec<_>>();
    match (&split(ty, " -> ")[..], &split(ty, " * ")[..], ty.rsplit_once(' ')) {
        (["'a", "'a", "int"], ..) if variable == "int" => all(&["compare", "(fun a b -> a / 2 - b / 2)"]),
        (["'a", "'a", "int"], ..) => all(&["compare"]),
        ([parameters @ .., result], ..) if !parameters.is_empty() => {
            // Each function picks one of two results by comparing an argument, or hands an argument on.
            let (head, results) =
                (["fun p0 ->", "fun p0 p1 ->", "fun p0 p1 p2 ->"][parameters.len() - 1], of(result));
            let choices = parameters.iter().enumerate().map(|(index, own)| {
                let (yes, no) = (if own == result { &format!("p{index}") } else { &results[1] }, &results[0]);
                format!("({head} if compare p{index} {} >= 0 then {yes} else {no})", of(own)[1])
            });
            choices.chain([format!("({head} {})", results[1])]).collect()
        }
        (_, [left, right], _) => {
            of(left).iter().zip(of(right).iter().rev().cycle()).map(|(a, b)| format!("({a}, {b})")).collect()
        }
        (.., Some((item, "list"))) => {
            let items = of(item);
            let lists = [&[][..], &[1], &[0, 1, 2], &[2, 1, 1], &[3, 2, 0, 4, 1, 2, 5], &[1, 0, 3, 2]];
            let list = |own: &[usize]| own.iter().map(|at| &items[at % items.len()][..]).collect::<Vec<_>>();
            lists.map(|own| format!("[{}]", list(own).join("; "))).into()
        }
        (.., Some((item, "option"))) => [vec!["None".into()], each(item, "(Some #)")].concat(),
        (.., Some((_, "result"))) => [each("'a", "(Ok #)"), each("'a", "(Error #)")].concat(),
        _ if let Some(inner) = ty.strip_prefix('(').and_then(|ty| ty.strip_suffix(')')) => of(inner),
        _ => match if ty.starts_with('\'') { variable } else { ty } {
            "int" => all(&["0", "1", "2", "3", "(-1)", "(-7)", "5", "48"]),
            "float" => all(&[
                "0.",
                "1.",
                "(float_of_string \"nan\")",
                "(-0.)",
                "2.5",
                "(-0.5)",
                "0.1",
                "1e15",
                "infinity",
                "neg_infinity",
            ]),
            "char" => all(&[
                "'a'", "','", "'Z'", r"'\r'", r"'\''", "'\"'", r"'\b'", r"'\000'", r"'\127'", r"'\233'",
            ]),
            "string" => STRINGS.iter().map(|text| format!("\"{text}\"")).collect(),
            "bool" => all(&["false", "true"]),
            "exn" => all(&["Not_found"]),
            _ => panic!("no samples of {ty}"),
        },
    }
}

/// OCaml's type of an expression, with the abbreviations of its modules written out.
fn ocaml_types(expressions: &[String]) -> Vec<String> {
    let script: String = expressions.iter().map(|own| format!("fun () -> ({own});;\n")).collect();
    let mut ocaml = std::process::Command::new("ocaml");
    ocaml.args(["-noprompt", "-noinit", "-short-paths"]);
    let output = crate::support::interleaved(ocaml, &script).split_whitespace().collect::<Vec<_>>().join(" ");
    let types =
        output.split("- : unit -> ").skip(1).map(|rest| rest.split(" = <fun>").next().unwrap().into());
    let types: Vec<String> = types.collect();
    assert_eq!(types.len(), expressions.len(), "{output}");
    types
}

/// OCaml leaves these results unspecified, or they show the width of an integer.
fn is_unspecified(name: &str, arguments: &str) -> bool {
    let is_shift = ["(lsl)", "(lsr)", "(asr)"].contains(&name) || name.starts_with("Int.shift");
    let truncates = ["int_of_float", "truncate", "Float.to_int"].contains(&name);
    // Which of two equal items `sort_uniq` keeps is not specified either.
    (name == "List.sort_uniq" && arguments.contains("fun"))
        || (is_shift && arguments.ends_with(')'))
        || (truncates && (arguments.contains("nan") || arguments.contains("inf")))
}

#[test]
#[ignore = "needs OCaml"]
fn every_function_of_the_prelude_agrees_on_edge_cases() {
    let listing = piped(":help prelude");
    let names = listing.lines().filter(|line| line.starts_with("  ")).flat_map(str::split_whitespace);
    let names: Vec<&str> = names.filter(|name| !WIDER.contains(name)).collect();
    let spaced = |name: &str| name.replace('(', "( ").replace(')', " )");
    let stand_in =
        |name: &&str| STAND_INS.iter().find(|own| own.0 == *name).map(|own| format!("({})", own.1));
    let callees: Vec<String> = names.iter().map(|name| stand_in(name).unwrap_or(spaced(name))).collect();
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for ((name, callee), ty) in names.iter().zip(&callees).zip(ocaml_types(&callees)) {
        let has_floats = ty.contains('\'') && !ON_INTEGERS.contains(name) && *name != "choose";
        for variable in ["int", "float"].into_iter().take(1 + usize::from(has_floats)) {
            let calls =
                split(&ty, " -> ").split_last().unwrap().1.iter().fold(vec![String::new()], |calls, own| {
                    let values = samples(own, variable);
                    calls
                        .iter()
                        .flat_map(|call| values.iter().map(move |value| format!("{call} {value}")))
                        .collect()
                });
            for arguments in calls.iter().filter(|arguments| !is_unspecified(name, arguments)) {
                ours.push(format!("{}{arguments}", spaced(name)));
                theirs.push(format!("{callee}{arguments}"));
            }
        }
    }
    let (answers, mut session) = (ask_ocaml("()", &theirs), Session::new());
    println!("{} calls of {} names", ours.len(), names.len());
    assert!(answers.iter().filter(|answer| **answer == Answer::Raises).count() > 100);
    let mut faults: Vec<String> = ours
        .iter()
        .zip(&answers)
        .filter_map(|(call, answer)| difference(&mut session, call, answer))
        .collect();
    faults.dedup_by(|a, b| a.split(' ').next() == b.split(' ').next());
    assert_none(faults);
}
