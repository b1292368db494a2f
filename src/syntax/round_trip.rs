//! Printing a term and parsing it again gives the same tree. The test is here, not under `tests`,
//! because trees are no part of the library's interface.

use std::mem::discriminant;

use super::globals::EMPTY;
use super::pattern::{Pattern, PatternId};
use super::print_term::TermPrinter;
use super::print_type::print_type;
use super::reader::{Grammar, Reader};
use super::term::{Arm, Form, Term, TermId, Tree};
use super::written::Entry;
use crate::generator::{generate, term};

/// A term's tree without its spans and ids, and its printed text.
fn read(reader: &mut Reader, text: &str) -> (String, String) {
    let mut cursor = reader.draft(text);
    let statement = reader
        .read(&mut cursor, Grammar::Program, &EMPTY)
        .unwrap_or_else(|error| panic!("{text}: {error:?}"));
    let Form::Term(root) = statement.form else { panic!("{text} is no term") };
    assert!(reader.ran_to_end(), "{text} is several statements");
    (
        shape(&statement.tree, root, reader),
        TermPrinter::new(&statement.tree, &reader.names, 100_000).term(root),
    )
}

fn shape(tree: &Tree, id: TermId, reader: &Reader) -> String {
    let of = |term: &TermId| shape(tree, *term, reader);
    let pattern = |pattern: &PatternId| pattern_shape(tree, *pattern, reader);
    let arm =
        |arm: &Arm| format!("{}{:?}{}", pattern(&arm.pattern), arm.guard.as_ref().map(of), of(&arm.body));
    let entry = |entry: &Entry<TermId>| format!("{:?}{}", entry.label, of(&entry.value));
    let parts: Vec<String> = match tree.term(id) {
        Term::Literal(literal) => vec![format!("{literal:?}")],
        Term::Name(name, binder) => vec![format!("{name:?}"), binder.iter().map(pattern).collect()],
        Term::Fun(parameter, body) => vec![pattern(parameter), of(body)],
        Term::App(first, second) | Term::Cons(first, second) => vec![of(first), of(second)],
        Term::Let(group, body) => {
            let definitions = group.definitions.iter().map(|(p, term)| pattern(p) + &of(term));
            definitions.chain([group.recursive.to_string(), of(body)]).collect()
        }
        Term::If(first, second, third) | Term::Infix(first, second, third) => {
            vec![of(first), of(second), of(third)]
        }
        Term::Record(entries, others) => entries.iter().map(entry).chain([format!("{others:?}")]).collect(),
        Term::Optional(record, own) => {
            vec![of(record), format!("{:?}", own.label), own.value.iter().map(of).collect()]
        }
        Term::Select(record, label) | Term::Restrict(record, label) => vec![of(record), format!("{label:?}")],
        Term::Extend(record, added, _) => vec![of(record), entry(added)],
        Term::ExtendInside(record, path, value) => {
            path.iter().map(|step| format!("{:?}", step.label)).chain([of(record), of(value)]).collect()
        }
        Term::Tag(tag, payload) => vec![format!("{tag:?}"), payload.iter().map(of).collect()],
        Term::Match(scrutinee, arms) => arms.iter().map(arm).chain([of(scrutinee)]).collect(),
        Term::Cases(arms) => arms.iter().map(arm).collect(),
        Term::Tuple(parts) | Term::List(parts) => parts.iter().map(of).collect(),
        Term::Binary(operator, lhs, rhs) => vec![operator.spelling().into(), of(lhs), of(rhs)],
        Term::Negate(head, operand) => vec![format!("{head:?}"), of(operand)],
        Term::Assert(test) => vec![of(test)],
        Term::Annotate(inner, written, _) => {
            vec![of(inner), print_type(&tree.types, *written, &reader.names)]
        }
    };
    format!("({:?} {})", discriminant(tree.term(id)), parts.join(" "))
}

fn pattern_shape(tree: &Tree, id: PatternId, reader: &Reader) -> String {
    let own = match tree.pattern(id) {
        Pattern::Name(binder) => format!("{:?}", binder.name),
        Pattern::Tag(tag, _) => format!("{tag:?}"),
        Pattern::Record(entries, _) => entries.iter().map(|entry| format!("{:?}", entry.label)).collect(),
        Pattern::Default(_, default) => shape(tree, *default, reader),
        Pattern::Annotate(_, written) => print_type(&tree.types, *written, &reader.names),
        leaf @ (Pattern::Literal(_) | Pattern::Range(..)) => format!("{leaf:?}"),
        other => format!("{:?}", discriminant(other)),
    };
    let parts: String =
        tree.pattern(id).parts().iter().map(|&part| pattern_shape(tree, part, reader)).collect();
    format!("({own} {parts})")
}

#[test]
fn print_then_parse_is_the_identity() {
    let mut reader = Reader::new("");
    for (seed, dialect) in
        generate::seeds(10_000).flat_map(|seed| term::Dialect::ALL.map(|dialect| (seed, dialect)))
    {
        let (tree, printed) =
            read(&mut reader, &term::Spelling::Plain.term(&generate::generate(seed, dialect)));
        assert_eq!(read(&mut reader, &printed), (tree, printed.clone()), "seed {seed}");
    }
}
