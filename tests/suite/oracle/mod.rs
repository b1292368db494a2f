//! A second opinion that shares no code with rowsub: random terms, a reference inference, a reader of
//! printed types and a subsumption check.

pub mod differences;
pub mod generate;
pub mod generate_ml;
pub mod generate_optional;
pub mod lattice;
pub mod matches;
pub mod notation;
pub mod reference;
pub mod rules;
pub mod term;

use self::lattice::Graph;
use self::notation::{Reader, parse, parse_value};

/// Whether one printed type is at least as general as another.
pub fn subsumes(general: &str, specific: &str) -> bool {
    let (general, specific) = (parse(general), parse(specific));
    let mut graph = Graph::new([general.labels(), specific.labels()].concat());
    let specific = Reader::default().ty(&mut graph, &specific);
    let first_flexible = graph.len();
    let general = Reader::default().ty(&mut graph, &general);
    graph.subsumes(general, specific, &|var| var >= first_flexible)
}

/// Whether a printed value has a printed type.
pub fn has_type(value: &str, ty: &str) -> bool {
    let mut graph = reference::graph();
    let [least, stated] =
        [parse_value(value), parse(ty)].map(|written| Reader::default().ty(&mut graph, &written));
    graph.below(least, stated)
}

pub fn equivalent(a: &str, b: &str) -> bool {
    subsumes(a, b) && subsumes(b, a)
}

#[test]
fn the_oracle_tells_types_apart() {
    assert!(equivalent("'a -> 'b -> 'a ∨ 'b", "'a -> 'a -> 'a"));
    assert!(equivalent("{n: {n: 'a}} as 'a", "{n: 'a} as 'a"));
    assert!(equivalent("{x: ?a ∧ ⊤} -> {x: ?a}", "{x: 'a} -> {x: 'a}"));
    for (general, specific) in [
        ("'a -> 'a", "int -> int"),
        ("{x: int, y: int}", "{x: int}"),
        ("{x: abs; 'a} -> {x: int; 'a}", "{} -> {x: int}"),
        ("#{x: int}", "{x: int, y: maybe bool}"),
        ("{x: none}", "{x: maybe int}"),
        ("{x: maybe int}", "{}"),
        ("[`A: int]", "[`A: int, `B: int]"),
        ("{x: ?a} -> {x: ?a}", "{x: 'a} -> {x: 'a}"),
    ] {
        assert!(subsumes(general, specific) && !subsumes(specific, general), "{general} <= {specific}");
    }
}
