//! The parts of OCaml that rowsub leaves out on purpose, and what is said of each.

use super::diagnostic::{ErrorKind, Problem, quote};
use super::qualified::{is_prelude_module, without_stdlib};
use super::source::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LeftOut {
    Mutation,
    InputOutput,
    Formats,
    Iterators,
    Handlers,
    Sequences,
    MissingElse,
    Loops,
    Arrays,
    Lazy,
    Modules,
    Objects,
    Labels,
    Externals,
    Gadts,
    PolymorphicParameters,
    VariantBounds,
    ExtensibleVariants,
    TypeModifiers,
    BuiltInConstructors,
    Widths,
    Extensions,
    Directives,
    CommentOperators,
}

impl LeftOut {
    /// The feature that a keyword of OCaml starts. In rowsub it is an ordinary name wherever the user has bound it.
    #[inline]
    pub fn of_keyword(word: &str) -> Option<Self> {
        Some(match word {
            "try" => Self::Handlers,
            "while" | "for" => Self::Loops,
            "lazy" => Self::Lazy,
            "module" | "open" | "include" | "struct" | "sig" | "functor" | "val" => Self::Modules,
            "object" | "class" | "new" => Self::Objects,
            "external" => Self::Externals,
            _ => return None,
        })
    }

    /// Whether such a keyword starts a top-level item.
    #[inline]
    pub fn starts_item(word: &str) -> bool {
        matches!(word, "module" | "open" | "include" | "external" | "class" | "val")
    }

    /// The feature that an unbound name of a value or a type belongs to.
    pub fn of_name(name: &str) -> Option<Self> {
        let name = without_stdlib(name);
        let (module, member) = name.split_once('.').unwrap_or(("", name));
        Some(match (module, member) {
            ("", "ref" | "mutable" | "incr" | "decr" | "(!)" | "bytes")
            | ("Hashtbl" | "Buffer" | "Queue" | "Stack" | "Bytes" | "Random", _) => Self::Mutation,
            ("Printf" | "Format", "sprintf" | "asprintf" | "ksprintf") | ("", "sprintf") => Self::Formats,
            ("Printf" | "Format" | "Scanf", _)
            | ("", "printf" | "stdin" | "stdout" | "stderr" | "flush" | "at_exit") => Self::InputOutput,
            ("", _) if is_channel_function(member) => Self::InputOutput,
            ("Array", _) | ("", "array") => Self::Arrays,
            ("Lazy", _) | ("", "lazy_t") => Self::Lazy,
            ("Int32" | "Int64" | "Nativeint", _) | ("", "int32" | "int64" | "nativeint") => Self::Widths,
            ("", "private" | "nonrec" | "constraint") => Self::TypeModifiers,
            ("", _) => return Self::of_keyword(member),
            _ if !is_prelude_module(module) => Self::Modules,
            (_, "iter" | "iteri" | "iter2") => Self::Iterators,
            _ => return None,
        })
    }

    pub fn message(self) -> String {
        format!("{} left out of rowsub on purpose", self.words().0)
    }

    pub fn instead(self) -> &'static str {
        self.words().1
    }

    /// The start of the message, and what to write instead.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Mutation => {
                ("mutation is", "pass the new value on: as an argument, or as `r with {x = …}`")
            }
            Self::InputOutput => {
                ("input and output are", "`rowsub run` and `:eval` print values; build a string with `^`")
            }
            Self::Formats => (
                "format strings are",
                "join strings with `^`, and convert with `string_of_int` or `string_of_float`",
            ),
            Self::Iterators => {
                ("functions that run only for their effects are", "use `List.map` or `List.fold_left`")
            }
            Self::Handlers => {
                ("`try` and `exception` handlers are", "return `None` or `Error e`, and `match` on that")
            }
            Self::Sequences => (
                "sequencing with `;` is",
                "terms have no effects to put in order; a statement ends with `;;` or with its line",
            ),
            Self::MissingElse => {
                ("`if` without `else` is", "every `if` needs an `else`, as it must give a value")
            }
            Self::Loops => ("loops are", "use `let rec`, or `List.fold_left`"),
            Self::Arrays => ("arrays are", "use a list or a record"),
            Self::Lazy => {
                ("`lazy` is", "every term is lazy already: it is evaluated when it is first needed, and once")
            }
            Self::Modules => (
                "modules are",
                "a record of functions serves as one; `List`, `String` and `Option` need no opening",
            ),
            Self::Objects => ("objects are", "a record of functions serves as one"),
            Self::Labels => ("labelled arguments are", "pass a record: `f {x = 1; y = 2}`"),
            Self::Externals => {
                ("`external` is", "`:assume name : type` adds a name with a type and no value")
            }
            Self::Gadts => (
                "GADTs and locally abstract types are",
                "write `A of int` for a constructor, and `'a` for any type",
            ),
            Self::PolymorphicParameters => (
                "polymorphic parameters and fields are",
                "only `let` makes a name polymorphic; pass the function once for each type",
            ),
            Self::VariantBounds => (
                "`[>`, `[<` and the inclusion of one variant type in another are",
                "list the tags: [`A | `B] accepts fewer tags too, and [`A; ⊤] any others",
            ),
            Self::ExtensibleVariants => {
                ("extensible variant types are", "a constructor can be used without being declared")
            }
            Self::TypeModifiers => (
                "`private`, `nonrec` and `constraint` are",
                "a declaration is a plain abbreviation, and may refer to itself",
            ),
            Self::BuiltInConstructors => (
                "`[]`, `(::)`, `()`, `true` and `false` as ordinary constructors are",
                "use the built-in lists, `()` and `bool`",
            ),
            Self::Widths => {
                ("the integer types `int32`, `int64` and `nativeint` are", "use `int`, which has 64 bits")
            }
            Self::Extensions => {
                ("extension nodes such as `[%name]` are", "write the code that the preprocessor would make")
            }
            Self::Directives => (
                "OCaml's `#` directives are",
                "use `:load FILE` for `#use`, and `:quit` for `#quit`; `:help` lists the rest",
            ),
            Self::CommentOperators => {
                ("operators that contain `//` or `/*` are", "those start a comment; choose other symbols")
            }
        }
    }

    pub fn problem(self, kind: ErrorKind, place: Place) -> Box<Problem> {
        Problem::new(kind, place, self.message()).fault("not supported").help(self.instead().to_owned())
    }

    /// The problem with a name that belongs to this feature.
    pub fn problem_with(self, name: &str, kind: ErrorKind, place: Place) -> Box<Problem> {
        let mut problem = self.problem(kind, place);
        if !problem.message.contains(&quote(name)) && Self::of_keyword(name).is_none() {
            problem.message += &format!(", so there is no {}", quote(name));
        }
        if name == "(!)" {
            problem.help =
                problem.help.map(|instead| format!("to negate a test, write `not`. Or else {instead}"));
        }
        problem
    }
}

/// Whether a name is one such as `print_int`, `read_line` or `open_out`.
fn is_channel_function(name: &str) -> bool {
    let (verb, object) = name.split_once('_').unwrap_or_default();
    match verb {
        "print" | "prerr" | "read" | "input" | "output" => {
            matches!(object, "string" | "endline" | "int" | "float" | "char" | "newline" | "line")
        }
        _ => matches!(verb, "open" | "close") && matches!(object, "in" | "out"),
    }
}
