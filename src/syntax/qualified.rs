//! Qualified names such as `List.map`. rowsub has no modules: such a name is one name of the prelude, dot included.

/// The modules of OCaml's library that the prelude has some of.
const MODULES: [&str; 10] =
    ["Stdlib", "List", "String", "Option", "Result", "Either", "Char", "Int", "Float", "Fun"];

pub fn is_prelude_module(word: &str) -> bool {
    MODULES.contains(&word)
}

/// Whether a module's name may stand before a constructor, and is then ignored, as in `Either.Left`.
pub fn has_constructors(module: &str) -> bool {
    matches!(module, "Stdlib" | "Option" | "Result" | "Either")
}

/// The prelude's name for `Stdlib.max` is `max`. The two stay different names in a program, so that `Stdlib.max`
/// is the prelude's even where the user has defined `max`.
pub fn without_stdlib(name: &str) -> &str {
    name.strip_prefix("Stdlib.").unwrap_or(name)
}

/// The constructor that a name stands for: `Left` for `Left`, `Either.Left` or `Stdlib.Either.Left`.
pub fn constructor(name: &str) -> Option<&str> {
    let last = name.rsplit('.').next().filter(|last| last.starts_with(char::is_uppercase))?;
    name.split('.').rev().skip(1).all(has_constructors).then_some(last)
}

/// The plain name of a type: `string` for `String.t`, and `list` for `Stdlib.List.t`.
pub fn type_name(name: &str) -> &str {
    match without_stdlib(name) {
        "Bool.t" => "bool",
        "Char.t" => "char",
        "Float.t" => "float",
        "Int.t" => "int",
        "List.t" => "list",
        "Option.t" => "option",
        "Result.t" => "result",
        "String.t" => "string",
        "Unit.t" => "unit",
        other => other,
    }
}
