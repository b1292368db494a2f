//! The parts of OCaml that rowsub leaves out on purpose, and what is said of each.

use super::diagnostic::{ErrorKind, Problem};
use super::source::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LeftOut {
    Mutation,
    Handlers,
    Sequences,
    Loops,
    Arrays,
    Modules,
    Labels,
    Printing,
    Objects,
}

impl LeftOut {
    /// What a word is a sign of, if nothing binds it.
    pub fn of_word(word: &str) -> Option<Self> {
        Some(match word.split_once('.').map_or(word, |(module, _)| module) {
            "ref" | "mutable" | "incr" | "decr" | "Hashtbl" | "Buffer" | "Queue" | "Stack" | "Bytes"
            | "Random" => Self::Mutation,
            "try" => Self::Handlers,
            "while" | "for" => Self::Loops,
            "array" | "Array" => Self::Arrays,
            "module" | "open" | "struct" | "sig" | "functor" | "include" | "Map" | "Set" => Self::Modules,
            "object" | "class" => Self::Objects,
            "Printf" | "Format" | "print_string" | "print_endline" | "print_int" | "print_float"
            | "print_char" | "print_newline" | "prerr_endline" | "read_line" | "read_int" => Self::Printing,
            _ => return None,
        })
    }

    pub fn problem(self, kind: ErrorKind, place: Place) -> Box<Problem> {
        let (what, instead) = match self {
            Self::Mutation => {
                ("mutation is", "pass the new value on: as an argument, or as `r with {x = …}`")
            }
            Self::Handlers => ("`try` is", "return `None` or `Error e`, and `match` on that"),
            Self::Sequences => (
                "sequencing with `;` is",
                "terms have no effects to put in order; a statement ends with `;;` or with its line",
            ),
            Self::Loops => ("loops are", "use `let rec`, or `List.fold_left`"),
            Self::Arrays => ("arrays are", "use a list or a record"),
            Self::Modules => (
                "modules are",
                "a record of functions serves as one; `List`, `String` and `Option` need no opening",
            ),
            Self::Labels => ("labelled arguments are", "pass a record: `f {x = 1; y = 2}`"),
            Self::Printing => {
                ("input and output are", "`rowsub run` and `:eval` print values; build a string with `^`")
            }
            Self::Objects => ("objects are", "a record of functions serves as one"),
        };
        Problem::new(kind, place, format!("{what} left out of rowsub on purpose"))
            .fault("not supported")
            .help(instead.to_owned())
    }
}
