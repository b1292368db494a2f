//! From bytes to trees: source text, tokens, statements, terms and written types.

pub mod constructor;
pub mod decode;
pub mod diagnostic;
mod given;
mod hints;
pub mod lexer;
pub mod names;
mod parser;
pub mod print_term;
pub mod print_type;
pub mod reader;
#[cfg(test)]
mod round_trip;
pub mod scope;
pub mod source;
mod split;
pub mod term;
pub mod token;
pub mod written;
