//! The report for a name that nothing binds.

use crate::syntax::diagnostic::{ErrorKind, Problem, quote};
use crate::syntax::names::{Name, Names, nearest};
use crate::syntax::source::Place;
use crate::syntax::term::{Form, Group, Pattern, Statement, Term};
use crate::types::environment::Environment;

/// Only this many of the latest bindings are searched for a likely spelling, so that an error costs
/// no more in a long session.
const CANDIDATES: usize = 2_000;

pub fn unbound(
    name: Name,
    place: Place,
    statement: &Statement,
    environment: &Environment,
    names: &Names,
) -> Box<Problem> {
    let (tree, word) = (&statement.tree, names.of_name(name));
    let encloses = |group: &Group| {
        group.definitions.iter().any(|&(_, term)| tree.terms[term].span.contains(place.span))
            && tree.defined(group).any(|(_, defined)| defined == name)
    };
    let is_own_name = matches!(&statement.form, Form::Let(group) if encloses(group))
        || tree.terms.iter().any(|term| matches!(&term.node, Term::Let(group, _) if encloses(group)));

    let locals = tree.patterns.iter().filter(|pattern| pattern.span.start < place.span.start);
    let locals = locals
        .filter_map(|pattern| if let Pattern::Name { name, .. } = pattern.node { Some(name) } else { None });
    let globals = environment.visible().rev().take(CANDIDATES).map(|binding| binding.name);
    let candidates = locals.chain(globals).map(|name| names.of_name(name));
    let help = match nearest(word, candidates.chain(["true", "false", "not", "succ", "add", "choose"])) {
        _ if is_own_name => Some(format!("to use {} in its own definition, write `let rec`", quote(word))),
        Some(near) => Some(format!("did you mean {}?", quote(near))),
        None if word == "it" => Some("`it` is the last bare term, and there has been none yet".into()),
        None if matches!(word, "quit" | "exit" | "help") => {
            Some("commands start with a colon: `:help`, `:quit`".into())
        }
        None if word.starts_with(char::is_uppercase) => {
            Some(format!("a tag starts with a backquote: {}", quote(&format!("`{word}"))))
        }
        None => None,
    };
    Problem::new(ErrorKind::Type, place, format!("unbound name {}", quote(word)))
        .fault("nothing in scope has this name")
        .help(help)
}
