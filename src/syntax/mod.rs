//! From bytes to trees: source text, tokens, statements, terms and written types.

pub mod constructor;
pub mod decode;
mod delimited;
pub mod diagnostic;
mod given;
mod hints;
pub mod left_out;
pub mod lexer;
pub mod literal;
pub mod names;
pub mod number;
pub mod operator;
mod parser;
pub mod pattern;
pub mod print_term;
pub mod print_type;
pub mod reader;
#[cfg(test)]
mod round_trip;
pub mod scope;
pub mod source;
pub mod term;
pub mod token;
mod window;
pub mod written;
