//! What `:help` says of anything other than a command.
//!
//! `:help syntax` shows the language in a few lines, `:help glossary` lists the words, and `:help row` shows that
//! word's entry in the [`glossary`].

use super::glossary::{self, Entry};
use crate::render::prose;
use crate::render::style::{Style, Tone};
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
             type +'a seq
";

/// The topics other than symbols, for completion and for "did you mean".
pub fn names() -> impl Iterator<Item = &'static str> {
    let words = glossary::entries().flat_map(|entry| entry.words());
    ["syntax", "glossary"]
        .into_iter()
        .chain(words.filter(|word| word.starts_with(|c: char| c.is_ascii_alphabetic())))
}

pub fn explain(topic: &str, style: Style) -> Option<String> {
    Some(match topic.to_ascii_lowercase().as_str() {
        "syntax" => SYNTAX.into(),
        "glossary" => list_of_words(style),
        _ => {
            let Entry { title, text, .. } = glossary::find(topic)?;
            let names = if title == "prelude" { list_of_prelude(style) } else { String::new() };
            format!("{}\n{}{names}", style.paint(Tone::Strong, title), prose::paragraphs(text, style))
        }
    })
}

fn indented(text: &str, style: Style) -> String {
    wrap_words(text, prose::width(style) - 2).iter().map(|line| format!("  {line}\n")).collect()
}

fn list_of_words(style: Style) -> String {
    let groups = glossary::groups().map(|group| {
        let titles: Vec<&str> = group.entries.iter().map(|entry| entry.title).collect();
        format!("\n{}\n{}", style.paint(Tone::Strong, group.title), indented(&titles.join(", "), style))
    });
    prose::paragraphs("`:help WORD` explains each of these, and symbols such as `∨` too.", style)
        + &groups.collect::<String>()
}

/// The prelude's names, with a paragraph for each module.
fn list_of_prelude(style: Style) -> String {
    fn module(name: &str) -> Option<&str> {
        name.split_once('.').filter(|_| name.starts_with(char::is_uppercase)).map(|split| split.0)
    }
    // ASCII output leaves out a name such as `(≥)`, which is only another spelling of `(>=)`.
    let names = prelude::names().filter(|name| !style.ascii || name.is_ascii());
    let names: Vec<String> = names.map(|name| name.replace(' ', "")).collect();
    let modules = names.chunk_by(|a, b| module(a) == module(b));
    modules.map(|names| format!("\n{}", indented(&names.join(" "), style))).collect()
}
