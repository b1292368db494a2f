//! What `:help` says of the language, the prelude and the notation of types.

use crate::render::style::Style;
use crate::render::wrap::wrap_words;
use crate::session::prelude;

const SYNTAX: &str = "\
functions    fun x y -> x        function [] -> 0 | _ :: t -> 1
definitions  let n = 1           let rec f x = g x and g x = f x
             let n = 1 in n + 1  let (a, b) = (1, true)
records      {x = 1; y = 2}.x    {x = 1} with {y = 2} without x
             {a = {b = 1}} with {a.b = 2}
optional     #{x = 1}.y ? 0      #{x = 1}.?x
             fun {port ? 80; host; ..rest} -> (host, port, rest)
tags         Some 1              match `A 1 with `A n -> n | _ -> 0
data         (1, 2.5, 'c', \"s\")  1 :: [2; 3] @ []
patterns     function (0 | 1) as n, {x; _} when x -> n | _ -> 2
annotations  (succ : int -> int) let f (x : int) : int = x
types        type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
";

/// The ways to ask, and the answer.
const NOTATION: [(&[&str], &str); 18] = [
    (
        &["abs"],
        "`{x: abs}` promises nothing of the field x: it may be missing, or hold anything. In an input it marks a field that is ignored or overwritten. In a variant, `abs` says that the tag cannot occur.",
    ),
    (
        &["maybe", "optional"],
        "`{x: maybe int}` is a record in which x is an `int`, or is missing. Read such a field with `r.x ? 0` or `r.?x`.",
    ),
    (
        &["none"],
        "`{x: none}` is a record that is known to have no field x. That is more than `abs`, which allows a hidden one.",
    ),
    (
        &["#", "#{}", "exact"],
        "`#{x: int}` is an exact record: it has x and no other field. The term `#{x = 1}` makes one. It is what to pass where a field is optional.",
    ),
    (
        &["?", ".?", "default"],
        "`r.x ? 0` is the field x of r, or 0 if r has none. `r.?x` gives the field as an option.",
    ),
    (&["..", "..rest", "rest"], "The pattern `{x; ..rest}` binds x, and binds rest to the record without x."),
    (
        &["⊤", "top"],
        "`⊤` is the type of every value. As an argument it says that anything will do; as a result, that nothing is known.",
    ),
    (
        &["⊥", "bot", "bottom"],
        "`⊥` is the type of no value: of a term that never returns, or of the items of `[]`. It fits wherever it is put.",
    ),
    (&["∨", "|", "join"], "`a ∨ b` is a result that may be either. Whatever uses it must accept both."),
    (&["∧", "&", "meet"], "`a ∧ b` is an input that must be both, because it is used in both ways."),
    (&["->", "→"], "`a -> b` is a function. It is a subtype of one that takes less and gives more."),
    (
        &["as", "μ"],
        "`{next: 'a} as 'a` is a recursive type: `'a` stands for the whole of what is before `as`.",
    ),
    (
        &["where"],
        "`t1 -> t1 where t1 = …` names a part that would be printed several times. The names mean nothing outside this type.",
    ),
    (
        &["'a", "variable"],
        "`'a` stands for any type, the same wherever it appears. After the `;` of a record or a variant it stands for a row.",
    ),
    (&["?a"], "`?a` stands for one field, present or not. `{x: ?a} -> {x: ?a}` passes on whatever is there."),
    (
        &[";", "row", "{}", "record"],
        "`{x: int; 'a}` is a record with x, and the row `'a` for all its other fields. Without a row, other fields are allowed but forgotten.",
    ),
    (
        &["[]", "`", "variant", "tag"],
        "``[`A: int, `B: {}]`` is a value with one of these tags. With `; 'a` or `; ⊤` other tags may occur too.",
    ),
    (
        &["α", "θ", "ρ", "alpha", "theta", "rho"],
        "In traces α, β, … are the solver's type variables, θ its field variables and ρ its row variables. `:bounds α` shows what is known of one.",
    ),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    let words = NOTATION
        .iter()
        .flat_map(|entry| entry.0)
        .filter(|word| word.chars().all(|c| c.is_ascii_alphabetic()));
    ["syntax", "prelude"].into_iter().chain(words.copied())
}

pub fn explain(topic: &str, style: Style) -> Option<String> {
    let width = style.width.unwrap_or(80).clamp(30, 80);
    let paragraph = |text: &str, indent: &str| -> String {
        wrap_words(&style.spell(text), width - indent.len())
            .iter()
            .map(|line| format!("{indent}{line}\n"))
            .collect()
    };
    Some(match topic {
        "syntax" => SYNTAX.into(),
        "prelude" => {
            let names: Vec<String> = prelude::names().map(|name| name.replace(' ', "")).collect();
            let groups = names.chunk_by(|a, b| {
                [a, b]
                    .map(|name| {
                        name.split_once('.')
                            .filter(|_| name.starts_with(char::is_uppercase))
                            .map(|split| split.0)
                    })
                    .windows(2)
                    .all(|pair| pair[0] == pair[1])
            });
            let groups: Vec<String> = groups.map(|group| paragraph(&group.join(" "), "  ")).collect();
            paragraph(
                "These are always there, unless you define the same name. `:type` gives their types.",
                "",
            ) + "\n"
                + &groups.join("\n")
        }
        _ => paragraph(NOTATION.iter().find(|entry| entry.0.contains(&topic))?.1, ""),
    })
}
