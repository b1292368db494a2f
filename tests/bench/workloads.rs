//! The benchmark's programs. Those that use no extension have an OCaml twin.

use super::{declared, groups};

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Rowsub,
    /// Records become objects.
    OCaml,
}

pub struct Workload {
    pub name: &'static str,
    pub size: usize,
    /// By how much the size is multiplied, to see how the cost grows.
    pub growth: usize,
    /// If there is a twin: its size, and how many times as fast as `ocamlc -i` rowsub should be.
    pub twin: Option<(usize, f64)>,
    pub write: fn(usize, Language) -> String,
}

const fn workload(
    name: &'static str,
    (size, growth): (usize, usize),
    twin: Option<(usize, f64)>,
    write: fn(usize, Language) -> String,
) -> Workload {
    Workload { name, size, growth, twin, write }
}

pub const WORKLOADS: [Workload; 24] = [
    workload("combinators", (20_000, 10), Some((20_000, 20.0)), combinators),
    workload("records", (20_000, 10), Some((20_000, 20.0)), records),
    workload("doubling", (1_000, 10), Some((1_000, 3.0)), doubling),
    workload("wide", (1_000, 10), None, wide),
    workload("extension", (1_000, 10), None, extension),
    workload("middleware", (20_000, 10), None, middleware),
    workload("open joins", (1_000, 10), None, open_joins),
    workload("deep extrusion", (1_000, 10), None, deep_extrusion),
    workload("wide matches", (1_000, 10), None, wide_matches),
    workload("list", (10_000, 10), None, |count, _| {
        format!("let items = [{}]", each(count, |i| format!("({i}, Some {i}); ")))
    }),
    workload("mixed list", (1_000, 10), None, |count, _| {
        format!(
            "let f use = let items = use [{}] in (List.map (fun r -> r.id) items, use items)",
            each(count, |i| format!("{{id = 1; l{i} = 1}}; "))
        )
    }),
    workload("arms", (2_000, 10), None, |count, _| {
        format!(
            "let f = function{}",
            each(count, |i| format!("\n | T{i} (x, _ :: _) -> x | T{i} (_, []) -> 0"))
        )
    }),
    workload("constant", (2_000, 10), None, |count, _| {
        let uses = each(count, |i| format!("m{i} = big.l{i} + (fun r -> r.l{i}) big; "));
        format!("let big = {{{}}}\nlet result = {{{uses}}}.m0\n", each(count, |i| format!("l{i} = {i}; ")))
    }),
    workload("machine", (1_000, 2), Some((120, 100.0)), groups::machine),
    workload("parser", (150, 2), Some((80, 10.0)), groups::parser),
    workload("module", (1_000, 2), None, groups::module),
    workload("interpreter", (250, 2), None, groups::interpreter),
    workload("setters", (500, 2), None, groups::setters),
    workload("options", (500, 2), None, groups::options),
    workload("checker", (250, 2), Some((500, 1.0)), declared::checker),
    workload("mapper", (250, 2), Some((500, 1.0)), declared::mapper),
    workload("schema", (1_000, 2), Some((2_000, 1.0)), declared::schema),
    workload("validator", (100, 2), Some((200, 1.0)), declared::validator),
    workload("priority", (32, 2), Some((64, 1.0)), declared::priority),
];

pub fn each(count: usize, piece: impl FnMut(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// Small polymorphic definitions, each built from two earlier ones.
fn combinators(count: usize, _: Language) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let prelude = "let compose = fun f -> fun g -> fun x -> f (g x)\nlet twice = fun f -> fun x -> f (f x)\nlet f0 = fun x -> x\n";
    let definition = |last: usize| {
        let (i, a, b) = (last + 1, rng.usize(..=last), rng.usize(..=last));
        match rng.usize(..4) {
            0 => format!("let f{i} = fun x -> compose f{a} f{b} x\n"),
            1 => format!("let f{i} = fun x -> if f{a} true then f{b} x else twice f{a} x\n"),
            2 => format!("let rec f{i} = fun x -> if not (f{a} false) then f{i} (f{b} x) else x\n"),
            _ => format!("let f{i} = fun x -> let g = fun y -> f{a} y in if g true then g x else f{b} x\n"),
        }
    };
    prelude.to_owned() + &each(count - 1, definition)
}

/// Groups of four definitions: make a record, read it, join it, use it.
fn records(count: usize, language: Language) -> String {
    let (record, dot) = match language {
        Language::Rowsub => ("{key = succ k; item = v; meta = {live = true; age = k}}", '.'),
        Language::OCaml => (
            "(object method key = succ k method item = v method meta = (object method live = true method age = k end) end)",
            '#',
        ),
    };
    each(count / 4, |i| {
        format!(
            "let make{i} = fun k -> fun v -> {record}\n\
             let read{i} = fun r -> if r{dot}meta{dot}live then succ r{dot}key else r{dot}meta{dot}age\n\
             let pick{i} = fun b -> fun v -> if b then make{i} 1 v else make{} 2 v\n\
             let use{i} = fun v -> succ (read{} (pick{i} true v))\n",
            i / 2,
            i / 3
        )
    })
}

/// Nested lets that each use the one before twice.
fn doubling(count: usize, _: Language) -> String {
    let lets = each(count, |i| format!("  let f{} = fun x -> f{i} (f{i} x) in\n", i + 1));
    format!("let result =\n  let f0 = fun x -> x in\n{lets}  f{count} 1\n")
}

/// One wide record, each field of which is selected through a parameter.
fn wide(count: usize, _: Language) -> String {
    let (fields, copies) =
        (each(count, |i| format!("l{i} = {i}; ")), each(count, |i| format!("m{i} = succ r.l{i}; ")));
    format!("let big = {{{fields}}}\nlet copy = fun r -> {{{copies}}}\nlet result = (copy big).m0\n")
}

/// A chain of extensions of an unknown record.
fn extension(count: usize, _: Language) -> String {
    let chain = each(count, |i| format!("\n  with {{l{i} = {i}}}"));
    format!("let grow = fun r -> r{chain}\nlet result = (grow {{first = true}}).first\n")
}

/// Stacks of ten layers; each reads the last one's field and adds its own.
fn middleware(count: usize, _: Language) -> String {
    each(count, |i| match i % 10 {
        0 => format!("let layer{i} = fun r -> r with {{l0 = succ r.seed}}\n"),
        9 => format!("let run{i} = (layer{} {{seed = 0; user = true}}).user\n", i - 1),
        k => format!(
            "let layer{i} = fun r -> let s = layer{} r in s with {{l{k} = succ s.l{}}}\n",
            i - 1,
            k - 1
        ),
    })
}

/// Joins of many different extensions of one open record, at the top and under a `let`; and of many selections.
fn open_joins(count: usize, _: Language) -> String {
    let join = each(count, |i| format!("if true then r with {{l{i} = {i}}} else ")) + "r with {last = 0}";
    let selections = each(count, |i| format!("if true then r.l{i} else ")) + "r.last";
    format!(
        "let any = fun r -> {join}\nlet inner = fun r -> let s = {join} in s.kept\nlet some = fun r -> {selections}\nlet result = (any {{kept = 1}}).kept\n"
    )
}

/// Lets nested in one another's right sides, each of which leaks its parameter to the outermost function.
fn deep_extrusion(count: usize, _: Language) -> String {
    let open = each(count, |i| format!("let f{i} = fun x{i} -> let u = k (x{i} with {{a = 1}}) in "));
    format!(
        "let result = fun k -> {open}1{}\n",
        each(count, |i| format!(" in f{} {{b = true}}", count - 1 - i))
    )
}

/// A match with many arms and a catch-all, composed with itself; and one that joins all its payloads.
fn wide_matches(count: usize, _: Language) -> String {
    let (renaming, joining) = (
        each(count, |i| format!("\n  | `T{i} x -> `U{i} x")),
        each(count, |i| format!("\n  | `U{i} x -> x")),
    );
    format!(
        "let rename v = match v with{renaming}\n  | other -> other\nlet payload v = match v with{joining}\nlet result = succ (payload (rename (rename (`T0 1))))\n"
    )
}
