//! Arbitrary and mutated text never makes the parser, the command reader or `replay` panic.

use fastrand::Rng;

use crate::oracle::generate::{generate, seeds};
use crate::oracle::term::{Dialect, Spelling};
use crate::support::{run, run_in};

const PIECES: &str = "let rec and in fun if then else match with without true λ \\ -> . , ; ;; : = | ( ) { } [ ] + - * / < <= == && ∨ ∧ ⊤ ⊥ \
                      as abs maybe none #{ ? .?x ..r int 'a 'b ?a `A `B ` ' \" \"s\" \\u{ x y v1 it _ 0 99999999999999999999 (* *) /* // \n \n\n \r \t \0 \x1b \u{a0} \u{301} 名 😀 “ …";

/// No command here writes a file, or ends the input early.
const COMMANDS: &str = ":type :eval :raw :sub :equiv :assume :why :trace :step :bounds :derive :env :set :help :reset :reload : :tr \
                        step next finish continue back goto where search break watch failure bounds statement q --full --dot on α rho1 3";

fn words(text: &str) -> Vec<&str> {
    text.split(' ').filter(|word| !word.is_empty()).collect()
}

fn soup(rng: &mut Rng, pieces: &[&str], most: usize) -> String {
    (0..rng.usize(..most))
        .flat_map(|_| [pieces[rng.usize(..pieces.len())], if rng.usize(..4) == 0 { "" } else { " " }])
        .collect()
}

fn mutated(rng: &mut Rng, text: &str, pieces: &[&str]) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=characters.len());
        let end = characters.len().min(start + rng.usize(..6));
        characters.splice(start..end, soup(rng, pieces, 3).chars());
    }
    characters.into_iter().collect()
}

fn text(seed: u64) -> String {
    let (mut rng, pieces) = (Rng::with_seed(seed), words(PIECES));
    match seed % 4 {
        0 => soup(&mut rng, &pieces, 25),
        1 => (0..rng.usize(..30))
            .map(|_| if rng.bool() { rng.char(..) } else { rng.char('\0'..='~') })
            .collect(),
        2 => mutated(
            &mut rng,
            ":assume f : ({x: ?a & int, y: abs; 'r} -> [`A: 'b | {x: ?a, y: int; 'r}; top]) as 'b\nf f",
            &pieces,
        ),
        _ => mutated(
            &mut rng,
            &Spelling::Plain
                .term(&generate(seed, if seed.is_multiple_of(3) { Dialect::Optional } else { Dialect::Ml })),
            &pieces,
        ),
    }
}

#[test]
fn the_parser_answers_any_text() {
    let mut session = rowsub::Session::new();
    for seed in seeds(20_000) {
        if seed % 500 == 0 {
            session = rowsub::Session::new();
        }
        let text = text(seed);
        for error in session.run(&text).into_iter().filter_map(Result::err) {
            assert!(
                error.line >= 1 && error.column >= 1 && error.report().starts_with("Error: "),
                "seed {seed}: {text:?}"
            );
            assert!(!error.report().contains(|c: char| c.is_control() && c != '\n'), "seed {seed}: {text:?}");
        }
    }
}

#[test]
fn the_command_reader_answers_any_text() {
    let (folder, commands) = (tempfile::tempdir().unwrap(), words(COMMANDS));
    for batch in seeds(6_000).step_by(200) {
        let line = |seed| {
            let mut rng = Rng::with_seed(seed);
            let argument =
                if rng.bool() { text(seed) } else { Spelling::Plain.term(&generate(seed, Dialect::Ml)) };
            // An open comment would hide all the lines after it.
            let argument = if rng.usize(..3) == 0 {
                soup(&mut rng, &commands, 3)
            } else {
                argument.replace(['*', '\0'], "")
            };
            format!("{} {argument}\n", commands[rng.usize(..commands.len())])
        };
        let input = format!(
            ":set steps 5000\n{}:type 12345 == 0\n",
            (batch..batch + 200).map(line).collect::<String>()
        );
        let ran =
            run_in(folder.path(), if batch % 400 == 0 { &["--color=always"] } else { &["--ascii"] }, &input);
        assert!(crate::support::strip_escapes(&ran.out).ends_with("- : bool\n"), "batch {batch}");
    }
}

#[test]
fn replay_answers_any_damage() {
    let (folder, json) = (
        tempfile::tempdir().unwrap(),
        run(&["trace", "--format", "json", "-e", "({é = 1} with {y = 2}).z"], "").out,
    );
    let numbers: Vec<usize> = json.match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at).collect();
    let codes = (0..60).map(|seed| {
        let (mut rng, mut damaged) = (Rng::with_seed(seed), json.clone());
        let at = numbers[rng.usize(..numbers.len())];
        damaged.replace_range(at..=at, ["0", "7", "18446744073709551615"][rng.usize(..3)]);
        std::fs::write(folder.path().join("t.json"), damaged).unwrap();
        run_in(
            folder.path(),
            &["replay", "t.json", "--format", ["text", "latex", "html", "dot"][seed as usize % 4]],
            "",
        );
        run_in(
            folder.path(),
            &["replay", "t.json", "--step"],
            format!("{}where\nbounds\nbounds rho\nfailure\n", "\n".repeat(40)),
        )
        .code
    });
    let codes: Vec<i32> = codes.collect();
    assert!(codes.contains(&0) && codes.contains(&2));
}
