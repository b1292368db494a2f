//! The report for an unbound name, with a guess at what was meant.
//!
//! For `lenght`, the help suggests a name with a similar spelling. For `let f x = f x`, it suggests
//! `let rec`. For `print_endline`, the message says that input and output are left out.

use crate::syntax::diagnostic::{Advice, ErrorKind, Problem, quote};
use crate::syntax::labels::Spelling;
use crate::syntax::left_out::LeftOut;
use crate::syntax::lexer::continues_name;
use crate::syntax::names::{Label, Name, nearest};
use crate::syntax::operator::Operator;
use crate::syntax::pattern::Pattern;
use crate::syntax::reader::Reader;
use crate::syntax::source::{Place, Span};
use crate::syntax::term::{Group, Statement, Term, TermId, Tree};
use crate::types::environment::Environment;

/// Only this many of the latest bindings are searched for a likely spelling, so that an error costs
/// no more in a long session.
const CANDIDATES: usize = 2_000;
/// How many of the following lines are searched for a later definition of the name, for the same reason.
const LINES_BELOW: usize = 200;

pub fn unbound(
    name: Name,
    place: Place,
    statement: &Statement,
    environment: &Environment,
    reader: &Reader,
    prelude: impl Iterator<Item = &'static str> + Clone,
) -> Box<Problem> {
    let (tree, names) = (&statement.tree, &reader.names);
    let word = names.of_name(name);
    let encloses = |group: &&Group| {
        group.definitions.iter().any(|&(_, term)| tree.terms[term].span.contains(place.span))
            && tree.defined(group).any(|(_, defined)| defined == name)
    };
    let own_group = statement.groups().find(encloses);
    if let Some(what) = LeftOut::of_name(word).filter(|_| own_group.is_none()) {
        // `Lsit.map` is a slip, not a module.
        if what != LeftOut::Modules || nearest(word, prelude.clone()).is_none() {
            return what.problem_with(word, ErrorKind::Type, place);
        }
    }

    let locals = tree.patterns.iter().filter(|pattern| pattern.span.start < place.span.start);
    let locals =
        locals.filter_map(
            |pattern| if let Pattern::Name(binder) = pattern.node { Some(binder.name) } else { None },
        );
    let globals = environment.visible().rev().take(CANDIDATES).map(|binding| binding.name);
    let (own, prelude) = (locals.chain(globals).map(|name| names.of_name(name)), prelude.collect::<Vec<_>>());
    let member = prelude.iter().find(|own| own.split_once('.').is_some_and(|(_, member)| member == word));
    let mut tags = environment
        .declared_labels()
        .take(CANDIDATES)
        .filter_map(|label| names.of_label(label).strip_prefix('`'));
    let is_written_as_field = |own: &Label| names.of_label(*own) == word;
    let field = environment.declared_labels().take(CANDIDATES).find(is_written_as_field);
    let field = field.and_then(|label| environment.rows_with(label, environment.now()).next());
    let advice = match tags
        .find(|tag| tag.eq_ignore_ascii_case(word))
        .or_else(|| nearest(word, own))
        .or(member.copied())
        .or(nearest(word, prelude.iter().copied().chain(["true", "false"])))
    {
        _ if let Some(group) = own_group => {
            // `let rec` defines only names.
            let are_names =
                group.definitions.iter().all(|own| matches!(tree.pattern(own.0), Pattern::Name(_)));
            let start = are_names.then(|| tree.pattern_place(group.definitions[0].0).start());
            let help = format!("to use {} in its own definition, write `let rec`", quote(word));
            Some(Advice::new(help).edit(start, "rec "))
        }
        _ if word == "(?.)" => {
            Some(Advice::new("a field that may be missing is read with `.?`, as in `r.?x`").edit(place, ".?"))
        }
        _ if matches!(word, "(?-)" | "(?-.)") => Some(
            Advice::new("a default needs a space after the `?`")
                .edit(place, format!("? {}", &word[2..word.len() - 1])),
        ),
        _ if let Some(advice) = slip(tree, place, word, reader) => Some(advice),
        _ if is_defined_below(word, statement, reader) => Some(Advice::new(format!(
            "{} is defined further down; move it up, or define both in one `let rec … and …`",
            quote(word)
        ))),
        _ if let Some(field) = field => Some(Advice::new(format!(
            "{} is a field of {}; select it from a record, as in `r.{word}`",
            quote(word),
            quote(names.of_name(field.0.name))
        ))),
        Some(near) => {
            // In the pun `{x}` the word is also a label, which the edit must keep.
            let mut is_pun = false;
            tree.label_uses(|own| {
                is_pun |= own.spelling == Spelling::Pun
                    && own.span(&reader.sources[place.source], names) == place.span
            });
            let replacement = if is_pun { format!("{word} = {near}") } else { near.into() };
            Some(Advice::new(format!("did you mean {}?", quote(near))).edit(place, replacement))
        }
        None if name.is_capitalised() => Some(Advice::new("`:help prelude` lists what there is")),
        None if word == "it" => Some(Advice::new("`it` is the last bare term, and there has been none yet")),
        None if matches!(word, "quit" | "exit" | "help") => {
            Some(Advice::new("commands start with a colon: `:help`, `:quit`"))
        }
        None => None,
    };
    Problem::new(ErrorKind::Type, place, format!("unbound name {}", quote(word)))
        .fault("nothing in scope has this name")
        .advise(advice)
}

/// Whether a top-level `let` soon after a statement defines a word.
fn is_defined_below(word: &str, statement: &Statement, reader: &Reader) -> bool {
    let below =
        reader.sources[statement.tree.source].text().get(statement.span.end as usize..).unwrap_or_default();
    below.lines().take(LINES_BELOW).filter_map(|line| line.strip_prefix("let ")).any(|rest| {
        rest.strip_prefix("rec ")
            .unwrap_or(rest)
            .strip_prefix(word)
            .is_some_and(|after| !after.starts_with(continues_name))
    })
}

/// The help for a name that was most likely meant as a label, or as a new definition.
fn slip(tree: &Tree, place: Place, word: &str, reader: &Reader) -> Option<Advice> {
    let (span, names) = (|id: TermId| tree.terms[id].span, &reader.names);
    tree.terms.iter().find_map(|term| match &term.node {
        Term::Tuple(parts) => parts.windows(2).find_map(|pair| match tree.term(pair[0]) {
            Term::Restrict(_, label) if span(pair[1]) == place.span => {
                let help = format!(
                    "`without` takes one label: `r without {} without {word}`",
                    names.of_label(*label)
                );
                Some(Advice::new(help).edit(
                    Span { start: span(pair[0]).end, end: place.span.start }.of(place.source),
                    " without ",
                ))
            }
            _ => None,
        }),
        Term::Binary(Operator::Equal, lhs, _)
            if span(*lhs).start == place.span.start
                && tree.terms.iter().all(|own| term.span.contains(own.span)) =>
        {
            Some(Advice::new("a definition starts with `let`").edit(place.start(), "let "))
        }
        Term::Record(entries, _) => entries.iter().find_map(|entry| match *tree.term(entry.value) {
            Term::Binary(Operator::Equal, lhs, _)
                if span(lhs).end == place.span.end && span(lhs) != place.span =>
            {
                let before = reader.sources[place.source]
                    .slice(Span { start: 0, end: place.span.start })
                    .trim_end()
                    .len();
                Some(
                    Advice::new(format!("is a `;` missing before `{word}`?"))
                        .edit(Span::new(before..before).of(place.source), ";"),
                )
            }
            _ => None,
        }),
        _ => None,
    })
}
