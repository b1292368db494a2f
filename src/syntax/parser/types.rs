//! The grammar of types. From loosest to tightest: `->`, `∨`, `∧`, `as`.

use chumsky::prelude::*;

use super::{Builder, Matched, Rule, among, built, label, required, tag};
use crate::syntax::diagnostic::quote;
use crate::syntax::names::{Label, nearest};
use crate::syntax::source::Span;
use crate::syntax::term::{Entry, Spanned};
use crate::syntax::token::{Token, TokenSet};
use crate::syntax::written::{Shape, Variable, Written, WrittenId};

const WORDS: [&str; 6] = ["int", "bool", "string", "top", "bot", "abs"];

pub fn written<'a>() -> impl Rule<'a, WrittenId> {
    use Token::*;
    recursive(|written| {
        let simple = among(const { TokenSet::of(&[Name, TypeVar, FieldVar, Top, Bottom]) }).map_with(
            |token, matched| {
                let (builder, span) = built(matched);
                let simple = builder.simple_type(token, span);
                node(simple, matched)
            },
        );
        let atom = choice((
            simple,
            written.clone().delimited_by(just(LParen), just(RParen)),
            row(Shape::Record, label(), written.clone())
                .delimited_by(just(LBrace), just(RBrace))
                .map_with(node),
            row(Shape::Variant, tag(), written.clone())
                .delimited_by(just(LBracket), just(RBracket))
                .map_with(node),
        ));

        let variable = just(TypeVar).map_with(|_, matched| {
            let (builder, span) = built(matched);
            Variable::Named(builder.names.name(builder.text(span)))
        });
        let recursive = atom
            .foldl_with(keyword_as().ignore_then(variable).repeated(), |body, variable, matched| {
                node(Written::Rec(body, variable), matched)
            });
        let meet = several(recursive, const { TokenSet::of(&[Wedge]) }, Written::Meet);
        let join = several(meet, const { TokenSet::of(&[Vee, Bar]) }, Written::Join);
        required(join.then(just(Arrow).ignore_then(written).or_not()).map_with(
            |(argument, result), matched| {
                result.map_or(argument, |result| {
                    node(
                        Written::Con(crate::syntax::constructor::Head::Function, [argument, result].into()),
                        matched,
                    )
                })
            },
        ))
    })
}

/// `as` is a word of types only, so terms may use it as a name.
fn keyword_as<'a>() -> impl Rule<'a, ()> {
    just(Token::Name).try_map_with(|_, matched| {
        let at = matched.span();
        let (builder, span) = built(matched);
        let other = super::Unexpected { at: SimpleSpan::start(&at), expected: TokenSet::default() };
        if builder.text(span) == "as" { Ok(()) } else { Err(other) }
    })
}

fn several<'a>(
    part: impl Rule<'a, WrittenId>,
    separators: TokenSet,
    combine: fn(Vec<WrittenId>) -> Written,
) -> impl Rule<'a, WrittenId> {
    part.separated_by(among(separators)).at_least(1).collect::<Vec<_>>().map_with(move |parts, matched| {
        if let [only] = parts[..] { only } else { node(combine(parts), matched) }
    })
}

/// `l: field, …; tail`. Entries may also be parted by `;`, as in terms.
fn row<'a>(
    shape: Shape,
    label: impl Rule<'a, (Label, Span)>,
    written: impl Rule<'a, WrittenId>,
) -> impl Rule<'a, Written> {
    let entry = label.then(just(Token::Colon).ignore_then(written.clone()));
    let closer = among(const { TokenSet::of(&[Token::RBrace, Token::RBracket]) }).rewind();
    let tail = just(Token::Semi).ignore_then(closer.to(None).or(written.map(Some)));
    entry
        .map(|((label, span), value)| Entry { label, span, value })
        .separated_by(among(const { TokenSet::of(&[Token::Comma, Token::Semi]) }))
        .collect()
        .then(tail.or(just(Token::Comma).to(None)).or_not())
        .map(move |(entries, tail)| Written::Row(shape, entries, tail.flatten()))
}

fn node(node: Written, matched: &mut Matched<'_, '_>) -> WrittenId {
    let (builder, span) = built(matched);
    builder.tree.types.push(Spanned { node, span })
}

impl Builder<'_> {
    fn simple_type(&mut self, token: Token, span: Span) -> Written {
        let text = self.text(span);
        match (token, text) {
            (Token::Top, _) | (_, "top") => Written::Top,
            (Token::Bottom, _) | (_, "bot") => Written::Bottom,
            (_, "abs") => Written::Abs,
            (Token::Name, _) => match crate::syntax::constructor::Head::PRIMITIVES
                .into_iter()
                .find(|prim| prim.name(self.names) == text)
            {
                Some(prim) => Written::Con(prim, Default::default()),
                None => {
                    let help = match nearest(text, WORDS)
                        .or(WORDS.into_iter().find(|word| text.starts_with(word)))
                    {
                        Some(near) => format!("did you mean `{near}`?"),
                        None => {
                            format!("a type variable starts with a quote: {}", quote(&format!("'{text}")))
                        }
                    };
                    let problem = self.problem(span, format!("unknown type {}", quote(text)));
                    self.reject(problem.fault("the named types are `int`, `bool` and `string`").help(help));
                    Written::Top
                }
            },
            _ => Written::Var(Variable::Named(self.names.name(text))),
        }
    }
}
