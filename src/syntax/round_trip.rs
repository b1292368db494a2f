//! Printing a term and parsing it again gives the same tree. The test is here, not under `tests`,
//! because trees are no part of the library's interface.

#[allow(dead_code)]
#[path = "../../tests/suite/oracle/generate.rs"]
mod generate;
#[allow(dead_code)]
#[path = "../../tests/suite/oracle/term.rs"]
mod term;

use super::print_term::TermPrinter;
use super::print_type::print_type;
use super::reader::Reader;
use super::term::{Form, Pattern, PatternId, Term, TermId, Tree};

/// A term's tree without its spans and ids, and its printed text.
fn read(reader: &mut Reader, text: &str) -> (String, String) {
    let mut cursor = reader.draft(text);
    let statement = reader.statement(&mut cursor).unwrap_or_else(|error| panic!("{text}: {error:?}"));
    let Form::Term(root) = statement.form else { panic!("{text} is no term") };
    assert!(reader.ran_to_end(), "{text} is several statements");
    (
        shape(&statement.tree, root, reader),
        TermPrinter::new(&statement.tree, &reader.names, 100_000).term(root),
    )
}

fn shape(tree: &Tree, id: TermId, reader: &Reader) -> String {
    let of = |term: &TermId| shape(tree, *term, reader);
    let pattern = |pattern: &PatternId| pattern_shape(tree, *pattern);
    let parts: Vec<String> = match tree.term(id) {
        leaf @ (Term::Int(_) | Term::Bool(_) | Term::Str(_)) => vec![format!("{leaf:?}")],
        Term::Name(name, binder) => vec![format!("{name:?}"), binder.iter().map(pattern).collect()],
        Term::Fun(parameter, body) => vec![pattern(parameter), of(body)],
        Term::App(function, argument) => vec![of(function), of(argument)],
        Term::Let(group, body) => group
            .definitions
            .iter()
            .map(|(p, term)| pattern(p) + &of(term))
            .chain([group.recursive.to_string(), of(body)])
            .collect(),
        Term::If(test, yes, no) => vec![of(test), of(yes), of(no)],
        Term::Record(entries) => {
            entries.iter().map(|entry| format!("{:?}{}", entry.label, of(&entry.value))).collect()
        }
        Term::Select(record, label) | Term::Restrict(record, label) => vec![of(record), format!("{label:?}")],
        Term::Extend(record, entry) => vec![of(record), format!("{:?}", entry.label), of(&entry.value)],
        Term::Tag(tag, payload) => vec![format!("{tag:?}"), payload.iter().map(of).collect()],
        Term::Match(scrutinee, arms) => {
            let arms = arms
                .iter()
                .map(|arm| format!("{:?}{:?}{}", arm.tag, arm.pattern.as_ref().map(pattern), of(&arm.body)));
            arms.chain([of(scrutinee)]).collect()
        }
        Term::Binary(operator, lhs, rhs) => vec![operator.spelling().into(), of(lhs), of(rhs)],
        Term::Negate(operand) => vec![of(operand)],
        Term::Annotate(inner, written) => vec![of(inner), print_type(&tree.types, *written, &reader.names)],
    };
    format!("({:?} {})", std::mem::discriminant(tree.term(id)), parts.join(" "))
}

fn pattern_shape(tree: &Tree, id: PatternId) -> String {
    match tree.pattern(id) {
        name @ Pattern::Name { .. } => format!("{name:?}"),
        Pattern::Record(entries) => entries
            .iter()
            .map(|entry| format!("({:?} {})", entry.label, pattern_shape(tree, entry.value)))
            .collect(),
    }
}

#[test]
fn print_then_parse_is_the_identity() {
    let mut reader = Reader::default();
    for seed in generate::seeds(10_000) {
        let (tree, printed) = read(&mut reader, &term::Spelling::Plain.term(&generate::generate(seed)));
        assert_eq!(read(&mut reader, &printed), (tree, printed.clone()), "seed {seed}");
    }
}
