//! Random well-typed programs, run in both systems.
//!
//! Each type has a list of forms, in which `<t>` stands for a term of type `t`. `<t+x:u>` is such a term with
//! a new name `x` of type `u` in scope. Half of all parts go without parentheses. That may change what the
//! text means, which is the point; if OCaml then refuses it, it is passed over.

use fastrand::Rng;
use rowsub::Session;

use super::{Answer, ask_ocaml, difference};
use crate::oracle::differences::assert_none;
use crate::oracle::generate::seeds;

/// The last two share a label with the others, which must change no order.
const DECLARATIONS: &str = "type shape = Square of int | Dot | Pair of shape * shape | Blank
type date = {year: int; month: float; day: string}
type box = Box of int
let ( let* ) = Option.bind
let ( and* ) a b = match a, b with Some a, Some b -> Some (a, b) | _ -> None
let ( ^^ ) a b = a - b
let blank = Blank
type other = Blank | Spare
type note = {text: string; day: string}";

/// For each type its leaves, and then its other forms.
#[rustfmt::skip]
const FORMS: &[(&str, &[&str], &[&str])] = &[
    ("int", &["0", "1", "7", "0x1F", "-3"], &[
        "<int> + <int>", "<int> - <int>", "<int> * <int> mod 97", "<int> / 3", "- <int>", "~- <int>", "<int> ^^ <int>",
        "<int> land <int>", "<int> lor <int> lsl 2", "compare <any> <any>", "compare <any> <any>", "fst <pair>",
        "String.length <string>", "Char.code <char>", "<date>.year", "List.fold_left (fun a b -> <int+a:int+b:int>) 0 <list>",
    ]),
    ("bool", &["true", "false"], &[
        "<bool> && <bool>", "<bool> || <bool>", "not <bool>", "<any> = <any>", "<any> <> <any>", "<int> <= <int>",
        "<float> >= 0.5", "'a' <= <char>", "\"b\" > <string>", "List.mem <int> <list>",
    ]),
    ("float", &["0.5", "2.", "-1e2", "0x1p-2", "nan"], &[
        "<float> +. <float>", "<float> *. <float>", "<float> /. <float>", "-. <float>", "float <int>", "<date>.month",
    ]),
    ("char", &["'a'", "'\\n'", "'\\065'"], &["Char.uppercase_ascii <char>", "(<string> ^ \"z\").[0]"]),
    ("string", &["\"\"", "\"ab\"", "\"\\027[\\x41\"", "{|\\n\"|}", "\"a\\\n  b\""], &[
        "<string> ^ <string>", "string_of_int <int>", "String.make 2 <char>", "String.escaped <string>",
    ]),
    ("list", &["[]", "[2; 1]"], &[
        "<int> :: <list>", "<list> @ <list>", "[(<int>); 3]", "List.map (fun a -> <int+a:int>) <list>", "<list> |> List.rev",
        "List.sort compare <list>", "List.filter (fun a -> <bool+a:int>) @@ <list>",
    ]),
    ("pair", &["(1, blank)"], &["<int>, <shape>"]),
    ("option", &["None", "Some 2"], &[
        "Some <int>", "let* a = <option> in <option+a:int>", "let* a = <option> and* b = <option> in Some <int+a:int+b:int>",
    ]),
    ("shape", &["Dot", "blank", "Square 1"], &["Square <int>", "Pair (<shape>, <shape>)", "snd <pair>"]),
    ("date", &["{year = 1; month = 2.; day = \"c\"}"], &[
        "{day = (<string>); month = (<float>); year = (<int>)}", "{<date> with month = (<float>)}",
    ]),
];
/// Forms of any type `t`.
#[rustfmt::skip]
const OF_EVERY_TYPE: &[&str] = &[
    "if <bool> then <t> else <t>", "let a = <any> in <t+a:any>", "let a, b = <pair> in <t+a:int+b:shape>",
    "let Box a = Box <int> in <t+a:int>", "(fun a -> <t+a:any>) <any>", "min <t> <t>", "Stdlib.max <t> <t>",
    "let rec go n a = if n = 0 then a else go (n - 1) <t+a:t> in go 2 <t>",
    "match <list> with [] -> <t> | [a] | _ :: a :: _ when <bool+a:int> -> <t+a:int> | a :: b -> <t+a:int+b:list>",
    "match <option> with None | Some 0 -> <t> | Some a as b -> <t+a:int+b:option>",
    "match <shape> with Square a | Pair (Square a, _ | _, Square a) -> <t+a:int> | Dot | Pair _ as b -> <t+b:shape> | _ -> <t>",
    "match <pair> with b, Pair (a, (Dot | Square _)) | (_, Pair (Square b, a) | b, a) -> <t+a:shape+b:int>",
    "match <char> with 'a' .. 'z' | '\\n' -> <t> | a -> <t+a:char>",
    "match <date> with {year = 0 | 1 as a; _} -> <t+a:int> | {month = b; _} -> <t+b:float>",
];

struct Writer {
    rng: Rng,
    /// Each name with its type, innermost last.
    scope: Vec<(&'static str, &'static str)>,
}

impl Writer {
    fn any_type(&mut self) -> &'static str {
        FORMS[self.rng.usize(..FORMS.len())].0
    }

    fn term(&mut self, ty: &'static str, depth: usize) -> String {
        let (_, leaves, forms) = FORMS.iter().find(|own| own.0 == ty).unwrap();
        let has_type =
            |name: &&str| self.scope.iter().rfind(|own| own.0 == *name).is_some_and(|own| own.1 == ty);
        let names: Vec<&str> = ["a", "b"].into_iter().filter(has_type).collect();
        let forms = match depth {
            0 if !names.is_empty() && self.rng.usize(..4) > 0 => {
                return self.rng.choice(names).unwrap().into();
            }
            0 => leaves,
            _ if self.rng.bool() => OF_EVERY_TYPE,
            _ => forms,
        };
        let (mut rest, mut text, any) =
            (forms[self.rng.usize(..forms.len())], String::new(), self.any_type());
        let meant =
            |word| [("t", ty), ("any", any)].into_iter().find(|own| own.0 == word).map_or(word, |own| own.1);
        while let Some(at) =
            rest.as_bytes().windows(2).position(|two| two[0] == b'<' && two[1].is_ascii_lowercase())
        {
            let (hole, after) = rest[at + 1..].split_once('>').unwrap();
            let (mut words, outside) = (hole.split('+'), self.scope.len());
            let own = meant(words.next().unwrap());
            self.scope
                .extend(words.map(|word| word.split_once(':').unwrap()).map(|(name, ty)| (name, meant(ty))));
            let shallower = depth.saturating_sub(self.rng.usize(1..3));
            let part = self.term(own, shallower);
            self.scope.truncate(outside);
            text += &rest[..at];
            // An argument keeps its parentheses, as OCaml would nearly always refuse it without them.
            let is_argument =
                ["then ", "else ", "in ", "if ", "match ", "when "].iter().all(|word| !text.ends_with(word))
                    && text.trim_end().ends_with(|c: char| c.is_alphanumeric() || c == ')');
            text += &if is_argument || self.rng.bool() { format!("({part})") } else { part };
            rest = after;
        }
        text + rest
    }
}

#[test]
#[ignore = "needs OCaml"]
fn random_programs_give_ocamls_values() {
    let programs = seeds(6_000).map(|seed| {
        let mut writer = Writer { rng: Rng::with_seed(seed), scope: Vec::new() };
        let ty = writer.any_type();
        writer.term(ty, 1 + seed as usize % 4)
    });
    let programs: Vec<String> = programs.collect();
    let (answers, mut session) = (ask_ocaml(DECLARATIONS, &programs), Session::new());
    session.run(DECLARATIONS);
    // Where OCaml raises an exception, rowsub may not need the term that raised it.
    let with_values = programs.iter().zip(&answers).filter(|pair| matches!(pair.1, Answer::Value(_)));
    let compared = with_values.clone().count();
    println!("{compared} of {} programs have a value in OCaml", programs.len());
    assert!(compared * 2 >= programs.len());
    assert_none(
        with_values.filter_map(|(program, answer)| difference(&mut session, program, answer)).collect(),
    );
}
