//! The benchmark's programs with declared types. Each is OCaml as it stands.

use super::groups::group;
use super::workloads::{Language, each};

/// Functions that call one another, and thread a record of 30 fields through a result monad.
pub fn checker(count: usize, _: Language) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let member = |i| {
        let ([test, given, set, read], far) = ([(); 4].map(|()| rng.usize(..30)), rng.usize(..count));
        format!(
            "g{i} s = function\n  | [] -> if s.f{test} > 0 then Ok s else Error (`E{i} s.f0)\n  \
             | x :: t -> g{far} {{s with f{given} = x}} t >>= fun s -> let s = {{s with f{set} = s.f{read} + 1}} in g{} s t",
            (i + 1) % count
        )
    };
    format!(
        "type state = {{{}}}\nlet (>>=) m f = match m with Ok x -> f x | Error e -> Error e\n{}",
        each(30, |i| format!("f{i}: int; ")),
        group(count, member)
    )
}

/// Sorts of tree that all contain one another, and an annotated pass that copies them.
pub fn mapper(count: usize, _: Language) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let children: Vec<[[usize; 2]; 5]> =
        (0..count).map(|_| [(); 5].map(|()| [(); 2].map(|()| rng.usize(..count)))).collect();
    let sorts = each(count, |i| {
        let constructors =
            each(5, |j| format!(" | C{i}_{j} of t{} * t{} list", children[i][j][0], children[i][j][1]));
        format!("{} t{i} = L{i}{constructors}\n", if i == 0 { "type" } else { "and" })
    });
    sorts
        + &group(count, |i| {
            let arms = each(5, |j| {
                let [a, b] = children[i][j];
                format!(" | C{i}_{j} (a, b) -> C{i}_{j} (m{a} a, List.map m{b} b)")
            });
            format!("m{i} (x : t{i}) : t{i} = match x with L{i} -> L{i}{arms}")
        })
}

/// Declarations that each name two earlier ones, and an annotated function on each.
pub fn schema(count: usize, _: Language) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    each(count, |i| {
        let (near, far) = (rng.usize(i.saturating_sub(10)..i.max(1)), rng.usize(..i.max(1)));
        match i {
            0 => "type t0 = {id0: int}\n".into(),
            _ if i % 2 == 1 => {
                format!(
                    "type t{i} = {{id{i}: int; a{i}: t{near}; b{i}: t{far} list}}\nlet get{i} (x : t{i}) = x.a{i}\n"
                )
            }
            _ => format!(
                "type t{i} = A{i} of t{near} | B{i} of t{far} option | N{i}\n\
                 let is{i} (x : t{i}) = match x with A{i} _ -> true | _ -> false\n"
            ),
        }
    })
}

/// One match whose arms have guards, and each test a field of their own.
pub fn validator(count: usize, _: Language) -> String {
    format!(
        "type form = {{{}}}\nlet validate = function\n{}  | form -> Ok form\n",
        each(count, |i| format!("f{i}: int option; ")),
        each(count, |i| format!("  | {{f{i} = Some n; _}} when n < 0 -> Error \"f{i}\"\n"))
    )
}

/// A priority encoder: one match on a tuple of switches.
pub fn priority(count: usize, _: Language) -> String {
    let arm = |i| format!("  | {}On{} -> {i}\n", "_, ".repeat(i), ", Off".repeat(count - i - 1));
    format!("type switch = On | Off\nlet highest = function\n{}  | _ -> -1\n", each(count, arm))
}
