//! A shared declaration is one constructor to the solver. It must behave just like the type that it abbreviates.

use rowsub::Session;

use crate::oracle::equivalent;
use crate::oracle::generate::seeds;
use crate::support::piped;

const DECLARATIONS: &str = "\
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type nat = Zero | Succ of nat
type even = Zero | Succ of odd and odd = Succ of even
type 'a step = 'a -> 'a
type ('a, 'b) sink = {put: 'a -> ('a, 'b) sink; last: 'b}
type 'a phantom = {n: int}
type 'a rose = {top: 'a; rest: 'a forest} and 'a forest = 'a rose list
type ints = int tree
";

/// A random type: with declared names, and with each of them written out.
fn written(rng: &mut fastrand::Rng, depth: usize, variables: &mut usize) -> [String; 2] {
    let mut part = || written(rng, depth.saturating_sub(1), variables);
    let [[a, x], [b, y]] = if depth == 0 { Default::default() } else { [part(), part()] };
    *variables += 1;
    let own = format!("'r{variables}");
    let tree = |item: &str| format!("([`Leaf, `Node: {own} * {item} * {own}] as {own})");
    match rng.usize(..if depth == 0 { 7 } else { 14 }) {
        leaf @ 0..4 => [(); 2].map(|()| ["int", "'a", "'b", "{}"][leaf].into()),
        4 => ["nat".into(), format!("([`Zero, `Succ: {own}] as {own})")],
        5 => ["even".into(), format!("([`Zero, `Succ: [`Succ: {own}]] as {own})")],
        6 => ["ints".into(), tree("int")],
        7 => [format!("({a} tree)"), tree(&x)],
        8 => [format!("({a} step)"), format!("({x} -> {x})")],
        9 => [format!("(({a}, {b}) sink)"), format!("({{put: {x} -> {own}, last: {y}}} as {own})")],
        10 => [format!("({a} phantom)"), "{n: int}".into()],
        11 => [format!("({a} rose)"), format!("({{top: {x}, rest: {own} list}} as {own})")],
        12 => [format!("({a} option)"), format!("[`None, `Some: {x}]")],
        _ => [format!("({a} -> {b})"), format!("({x} -> {y})")],
    }
}

#[test]
fn a_declared_type_is_its_structure() {
    const TERMS: [&str; 8] = [
        "fun (x : S) -> (x : T)",
        "(fun x -> x : S -> T)",
        "fun (x : S) (y : T) -> if true then x else y",
        "fun x -> ((fun (y : S) -> y) x, (fun (y : T) -> 1) x, x)",
        "fun (x : S) y -> if true then Node (x, y, Leaf) else (Leaf : T tree)",
        "fun (x : S) -> match x with Succ n -> n | Node (l, _, _) -> l | _ -> x",
        "fun (y : T) x -> let keep z = ((fun (w : S) -> w) z, z, y) in keep x",
        "fun x -> if true then x else (fun (y : S) -> (y : T)) x",
    ];
    let (mut session, mut typed, mut refused) = (Session::new(), 0, 0);
    assert!(
        session.check("input", DECLARATIONS, |_| Err("no files".into())).iter().all(|own| own.result.is_ok())
    );
    for seed in seeds(1_500) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (mut variables, depth) = (0, seed as usize % 3);
        let first = written(rng, depth, &mut variables);
        let second = if rng.bool() { first.clone() } else { written(rng, depth, &mut variables) };
        // One side is sometimes written out in both, so that a name meets its own structure.
        let mixed = rng.usize(..2);
        for term in TERMS {
            let text =
                |s: &str, t: &str| term.replace(": S", &format!(": {s}")).replace(" T", &format!(" {t}"));
            let texts = [text(&first[0], &second[mixed]), text(&first[1], &second[1])];
            match texts
                .each_ref()
                .map(|text| session.type_of(text).map(|ty| ty.to_string()).map_err(|error| error.kind))
            {
                [Ok(named), Ok(plain)] => {
                    assert!(
                        named == plain || equivalent(&named, &plain),
                        "seed {seed}: {} has {named}, not {plain}",
                        texts[0]
                    );
                    typed += 1;
                }
                [named, plain] => {
                    assert!(
                        named == plain && named == Err(rowsub::ErrorKind::Type),
                        "seed {seed}: {texts:?}: {named:?}, {plain:?}"
                    );
                    refused += 1;
                }
            }
        }
    }
    assert!(5 * typed > refused && 20 * refused > typed, "{typed} typed, {refused} refused");
}

#[test]
fn a_name_is_printed_as_it_was_written_while_it_is_in_scope() {
    let out = piped(
        "type point = float * float\ntype span = float * float\nlet shift (p : point) (d : span) : point = d\n\
         type t = {next: t}\nlet f (x : t) = x\ntype t = int\nf",
    );
    assert!(out.contains("shift : point -> span -> point\n"), "{out}");
    assert!(out.ends_with("- : {next: 'a} as 'a -> {next: 'b} as 'b\n"), "{out}");
}

#[test]
fn an_argument_may_still_be_a_field() {
    assert!(piped("type 'a box = {x: 'a; y: int}\n({y = 1} : abs box)").ends_with("- : {y: int}\n"));
}
