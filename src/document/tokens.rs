//! The colour of each token, for editors.

use crate::syntax::lexer::Lexer;
use crate::syntax::source::Span;
use crate::syntax::token::Token;

/// The names of the language server protocol.
pub const CLASSES: [&str; 7] =
    ["keyword", "comment", "string", "number", "enumMember", "property", "typeParameter"];

/// Each coloured token, with an index into [`CLASSES`].
pub fn tokens(text: &str) -> impl Iterator<Item = (Span, usize)> {
    let mut last = Token::End;
    Lexer::new(text, 0).filter_map(move |lexeme| {
        let (word, before) = (&text[lexeme.span.range()], std::mem::replace(&mut last, lexeme.token));
        let class = match lexeme.token {
            Token::Name if before == Token::Dot => "property",
            token if token.is_keyword() => "keyword",
            // A word such as `type` or `end` can also be a name, and is surely one where it is defined or selected.
            token if token.is_soft() && before == Token::Dot => "property",
            token if token.is_soft() && !text[lexeme.span.end as usize..].trim_start().starts_with('=') => {
                "keyword"
            }
            Token::Comment | Token::OpenComment => "comment",
            Token::Str | Token::Char => "string",
            Token::Int | Token::Float => "number",
            Token::Tag => "enumMember",
            Token::Name if word.starts_with(char::is_uppercase) => "enumMember",
            _ if word.len() > 1 && word.starts_with(['\'', '?']) => "typeParameter",
            _ => return None,
        };
        Some((lexeme.span, CLASSES.iter().position(|own| *own == class)?))
    })
}
