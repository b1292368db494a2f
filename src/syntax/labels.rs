//! Where the terms and patterns of a statement write a field's label or a tag, and how to spell one differently.

use super::lexer::Lexer;
use super::names::{Label, Names};
use super::pattern::{Pattern, Tag};
use super::source::{Source, Span};
use super::term::{Term, Tree};
use super::token::Token;
use super::written::{Entry, Shape, Written};

/// One place where a label is written.
#[derive(Clone, Copy)]
pub struct LabelUse {
    pub label: Label,
    /// A span that starts with the label, or in [`Spelling::Selected`] ends with it.
    within: Span,
    pub spelling: Spelling,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// `{x = 1}`
    Field,
    /// `{x}`, where the word is a name too.
    Pun,
    /// `r.x`, or `r without x`
    Selected,
    /// `Leaf`
    BareTag,
    /// `` `Leaf ``
    QuotedTag,
}

impl Tree {
    /// The labels that its annotations have.
    pub fn stated_labels(&self) -> impl Iterator<Item = Label> {
        let rows = self
            .types
            .iter()
            .filter_map(|own| if let Written::Row(_, entries, _) = &own.node { Some(entries) } else { None });
        rows.flatten().map(|entry| entry.label)
    }

    /// Calls `visit` on each label of the terms, and then on each of the patterns.
    pub fn label_uses(&self, mut visit: impl FnMut(LabelUse)) {
        fn field<T>(entry: &Entry<T>, value: Span) -> LabelUse {
            let spelling = if value == entry.span { Spelling::Pun } else { Spelling::Field };
            LabelUse { label: entry.label, within: entry.span, spelling }
        }
        let tag = |Tag { label, is_bare }, within| LabelUse {
            label,
            within,
            spelling: if is_bare { Spelling::BareTag } else { Spelling::QuotedTag },
        };
        for term in self.terms.iter() {
            match &term.node {
                Term::Tag(own, _) => visit(tag(*own, term.span)),
                Term::Record(entries, _) => {
                    entries.iter().for_each(|own| visit(field(own, self.terms[own.value].span)))
                }
                Term::Extend(_, entry, _) => visit(field(entry, self.terms[entry.value].span)),
                Term::ExtendInside(_, path, _) => path.iter().for_each(|step| visit(field(step, term.span))),
                Term::Optional(_, entry) => {
                    visit(LabelUse { label: entry.label, within: entry.span, spelling: Spelling::Selected })
                }
                &Term::Select(_, label) | &Term::Restrict(_, label) => {
                    visit(LabelUse { label, within: term.span, spelling: Spelling::Selected })
                }
                _ => {}
            }
        }
        for pattern in self.patterns.iter() {
            match &pattern.node {
                Pattern::Tag(own, _) => visit(tag(*own, pattern.span)),
                Pattern::Record(entries, _) => {
                    let name = |id| if let Pattern::Default(name, _) = *self.pattern(id) { name } else { id };
                    entries.iter().for_each(|own| visit(field(own, self.patterns[name(own.value)].span)))
                }
                _ => {}
            }
        }
    }
}

impl LabelUse {
    pub fn shape(self) -> Shape {
        if matches!(self.spelling, Spelling::BareTag | Spelling::QuotedTag) {
            Shape::Variant
        } else {
            Shape::Record
        }
    }

    /// The label alone, without any backquote. A term that was built in Rust has no text, and gives its whole span.
    pub fn span(self, source: &Source, names: &Names) -> Span {
        let (text, word) = (source.slice(self.within), word(self.label, names));
        let found = if self.spelling == Spelling::Selected { text.rfind(word) } else { text.find(word) };
        let start = found.map(|at| self.within.start as usize + at);
        start.map_or(self.within, |start| Span::new(start..start + word.len()))
    }

    /// What to write at this use's [span](Self::span) to give it another label.
    pub fn respelt(self, label: Label, names: &Names) -> String {
        match self.spelling {
            Spelling::Pun => format!("{} = {}", word(label, names), word(self.label, names)),
            _ => word(label, names).into(),
        }
    }
}

/// A label as a declaration spells it: a tag has no backquote.
pub fn word(label: Label, names: &Names) -> &str {
    names.of_label(label).trim_start_matches('`')
}

/// How often a text uses a label. This goes by the tokens around each word, so it needs no parsing: a field follows `.` or
/// `without`, or starts an entry between braces. A variable, a string or a comment with the same word does not count.
pub fn count_uses(label: Label, text: &str, names: &Names) -> usize {
    use Token::*;
    let (word, is_tag) = (word(label, names), names.of_label(label).starts_with('`'));
    if !text.contains(word) {
        return 0;
    }
    let (mut count, mut previous, mut open) = (0, End, Vec::new());
    for lexeme in Lexer::new(text, 0).filter(|own| own.token != Comment) {
        let starts_entry = matches!(previous, LBrace | Semi | Comma | With) && open.last() == Some(&LBrace);
        let is_label = is_tag || starts_entry || matches!(previous, Dot | Without);
        count += usize::from(is_label && text[lexeme.span.range()].trim_start_matches(['`', '?']) == word);
        open.pop_if(|_| lexeme.token.is_closer());
        open.extend(lexeme.token.closer().map(|_| lexeme.token));
        previous = lexeme.token;
    }
    count
}
