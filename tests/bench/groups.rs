//! The benchmark's programs with one large recursive definition, and those for the evaluator.

use super::workloads::{Language, each};

pub fn group(count: usize, member: impl FnMut(usize) -> String) -> String {
    format!("let rec {}\n", (0..count).map(member).collect::<Vec<_>>().join("\n  and "))
}

/// The way to select, and a record of two fields.
fn records(language: Language) -> (char, fn([&str; 4]) -> String) {
    match language {
        Language::Rowsub => ('.', |[a, x, b, y]| format!("{{{a} = {x}; {b} = {y}}}")),
        Language::OCaml => ('#', |[a, x, b, y]| format!("(object method {a} = {x} method {b} = {y} end)")),
    }
}

/// States that call one another down a stream of events.
pub fn machine(count: usize, language: Language) -> String {
    let (mut rng, (dot, _)) = (fastrand::Rng::with_seed(1), records(language));
    group(count, |i| {
        let (next, far) = ((i + 1) % count, rng.usize(..count));
        format!(
            "s{i} l = match l with `Nil -> {i} | `Cons c -> \
             (match c{dot}head with `A -> s{next} c{dot}tail | `B -> s{far} c{dot}tail | `Reset -> s0 c{dot}tail)"
        )
    })
}

/// Recursive descent: tokens in, a tree and the other tokens out.
pub fn parser(count: usize, language: Language) -> String {
    let (mut rng, (dot, record)) = (fastrand::Rng::with_seed(1), records(language));
    group(count, |i| {
        let (next, far) = ((i + 1) % count, rng.usize(..count));
        let node = format!("`N{i} {}", record(["l", &format!("a{dot}ast"), "r", &format!("b{dot}ast")]));
        format!(
            "p{i} ts = match ts with `Nil -> {} | `Cons c -> (match c{dot}head with `T{} -> \
             let a = p{next} c{dot}tail in let b = p{far} a{dot}rest in {} | _ -> p{next} ts)",
            record(["ast", "`Eof", "rest", "ts"]),
            i % 20,
            record(["ast", &node, "rest", &format!("b{dot}rest")]),
        )
    })
}

/// An evaluator whose helpers thread a record of counters.
pub fn interpreter(count: usize, _: Language) -> String {
    let arms = each(count, |i| format!(" | `Op{i} x -> op{i} st x"));
    let helper = |i: usize| {
        format!(
            "\n  and op{i} st x = let a = eval st x.l in let b = eval a.st x.r in {{v = a.v + b.v; st = b.st with {{c{0} = b.st.c{0} + 1}}}}",
            i % 8
        )
    };
    format!("let rec eval st e = match e with `Lit k -> {{v = k + 0; st}}{arms}{}\n", each(count, helper))
}

/// An object whose setters each give a new object.
pub fn setters(count: usize, _: Language) -> String {
    let (methods, fields) = (
        each(count, |i| format!("; set{i} = fun v -> make (st with {{f{i} = v + 0}})")),
        each(count, |i| format!("f{i} = 0; ")),
    );
    format!("let rec make st = {{get = st{methods}}}\nlet result = ((make {{{fields}}}).set0 1).get.f0\n")
}

/// A record of functions that call each other through it, and a use of each.
pub fn module(count: usize, _: Language) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let member = |i| {
        let (next, far) = ((i + 1) % count, rng.usize(..count));
        format!(
            "  f{i} = fun x -> if x.n > 9 then x else if x.n > 5 then m.f{next} (x with {{n = 10}}) else m.f{far} (x with {{n = x.n + 1}});\n"
        )
    };
    format!(
        "let rec m = {{\n{}}}\n{}",
        each(count, member),
        each(count, |i| format!("let u{i} = m.f{i} {{n = 1}}\n"))
    )
}

/// Nested lets that may each add a field.
pub fn options(count: usize, _: Language) -> String {
    format!(
        "let configure o cfg =\n{}  cfg\n",
        each(count, |i| format!("  let cfg = if o.f{i} then cfg with {{f{i} = {i}}} else cfg in\n"))
    )
}

/// Each with its value. They are OCaml too.
pub const RUNS: [(&str, &str, &str); 4] = [
    ("fib 32", "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2);;\nfib 32;;\n", "2178309"),
    (
        "sum to 10⁷",
        "let rec sum i total = if i == 0 then total else sum (i - 1) (total + i);;\nsum 10000000 0;;\n",
        "50000005000000",
    ),
    (
        "3 × 10⁶ updates of a record",
        "type r = {n: int; m: int};;\nlet rec loop i r = if i = 0 then r.n else loop (i - 1) {r with n = r.n + 1};;\n\
         loop 3000000 {n = 0; m = 0};;\n",
        "3000000",
    ),
    ("fold over 3 × 10⁶ items", "List.fold_left (+) 0 (List.init 3000000 (fun i -> i));;\n", "4499998500000"),
];
