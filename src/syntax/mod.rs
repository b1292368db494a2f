//! From bytes to trees: source text, tokens, statements, terms and written types.

pub mod constructor;
pub mod decode;
mod delimited;
pub mod diagnostic;
mod given;
pub mod globals;
mod hints;
pub mod labels;
pub mod left_out;
pub mod lexer;
pub mod literal;
pub mod names;
pub mod number;
pub mod operator;
mod parser;
pub mod part;
pub mod pattern;
pub mod print_term;
pub mod print_type;
pub mod qualified;
pub mod reader;
mod recovery;
#[cfg(test)]
mod round_trip;
pub mod scope;
mod signs;
pub mod source;
pub mod term;
pub mod token;
mod window;
pub mod written;
