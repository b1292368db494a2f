//! Repairs for missing parentheses: `f n - 1 m` becomes `f (n - 1) m`, and `Done f x` becomes `Done (f x)`.
//!
//! The syntax tree of such a term is no guide to what was meant. So the term is flattened into a sequence of
//! *words*, which are its names, literals and parenthesised parts. Parentheses are then tried around each run
//! of words that starts with an argument.

use super::{Repair, Repairer};
use crate::syntax::part::Part;
use crate::syntax::pattern::Pattern;
use crate::syntax::source::Span;
use crate::syntax::term::Term;

/// A longer sequence has too many runs to try.
const MOST_WORDS: usize = 16;

#[derive(Clone, Copy)]
struct Word {
    part: Part,
    /// Whether it stands after a function or a constructor, and not after an operator or a comma.
    is_argument: bool,
}

impl Repairer<'_> {
    pub(super) fn add_parentheses(&self, part: Part, repairs: &mut Vec<Repair>) {
        let (words, whole) = (self.words(part), self.span(part));
        let mut enclose = |lead: &str, span: Span| {
            let replacement = format!("({})", self.source.slice(span));
            repairs.push(self.repair(lead, whole, span, replacement));
        };
        let text_between = |a: Word, b: Word| {
            self.source.slice(Span { start: self.word_span(a).end, end: self.word_span(b).start })
        };
        for pair in words.windows(2).filter(|pair| text_between(pair[0], pair[1]).ends_with(" -")) {
            let span = self.word_span(pair[1]);
            enclose("a negative argument needs parentheses", Span { start: span.start - 1, ..span });
        }
        for length in 2..words.len() {
            for (start, run) in words.windows(length).enumerate() {
                let has_comma_after = |index: usize| {
                    words.get(index + 1).map(|&next| text_between(words[index], next).trim() == ",")
                };
                let span = self.word_span(run[0]).to(self.word_span(run[length - 1]));
                let lead = match run[0] {
                    // As in `f a, b` and in `a, b :: rest`. In `a, b, c`, parentheses would only be a guess.
                    _ if has_comma_after(start) == Some(true)
                        && (run[0].is_argument || has_comma_after(start + length - 1) == Some(false)) =>
                    {
                        "this tuple needs parentheses"
                    }
                    Word { is_argument: false, .. } => continue,
                    _ if run[1..].iter().any(|own| !own.is_argument) => {
                        "a call binds tighter than an operator, so this argument needs parentheses"
                    }
                    Word { part, .. } if self.is_tag(part) => "a tag with a payload needs parentheses",
                    _ => "as an argument, a call needs parentheses",
                };
                enclose(lead, span);
            }
        }
    }

    /// Flattens a part into words. The result is empty if there are more than [`MOST_WORDS`].
    fn words(&self, whole: Part) -> Vec<Word> {
        let (mut words, mut pending) = (Vec::new(), vec![Word { part: whole, is_argument: false }]);
        while let Some(word @ Word { part, is_argument }) = pending.pop() {
            let (first, later) =
                (|part| Word { part, is_argument }, |part| Word { part, is_argument: false });
            let argument = |part| Word { part, is_argument: true };
            let inner: Vec<Word> = match part {
                _ if part != whole && self.outer(part) != self.span(part) => Vec::new(),
                Part::Term(id) => match *self.tree.term(id) {
                    Term::App(callee, own) => vec![first(callee.into()), argument(own.into())],
                    Term::Binary(_, left, right) | Term::Cons(left, right) | Term::Infix(_, left, right) => {
                        vec![first(left.into()), later(right.into())]
                    }
                    Term::Tuple(ref parts) => parts.iter().map(|&own| later(own.into())).collect(),
                    Term::Tag(_, Some(payload)) => {
                        words.push(word);
                        pending.push(argument(payload.into()));
                        continue;
                    }
                    _ => Vec::new(),
                },
                Part::Pattern(id) => match *self.tree.pattern(id) {
                    ref own @ (Pattern::Cons(..) | Pattern::Tuple(_)) => {
                        own.parts().into_iter().map(|own| later(own.into())).collect()
                    }
                    Pattern::Tag(_, Some(payload)) => {
                        words.push(word);
                        pending.push(argument(payload.into()));
                        continue;
                    }
                    _ => Vec::new(),
                },
            };
            words.extend(inner.is_empty().then_some(word));
            pending.extend(inner.into_iter().rev());
            if words.len() + pending.len() > MOST_WORDS {
                return Vec::new();
            }
        }
        words
    }

    /// The span of a word. For `Some x` it is that of `Some` alone, since the payload is a separate word.
    fn word_span(&self, Word { part, .. }: Word) -> Span {
        let span = self.outer(part);
        let payload: Option<Part> = match part {
            Part::Term(id) if let Term::Tag(_, payload) = *self.tree.term(id) => payload.map(Part::from),
            Part::Pattern(id) if let Pattern::Tag(_, payload) = *self.tree.pattern(id) => {
                payload.map(Part::from)
            }
            _ => None,
        };
        match payload.filter(|_| span == self.span(part)) {
            Some(payload) => {
                let name = self.source.slice(Span { end: self.outer(payload).start, ..span }).trim_end();
                Span { end: span.start + name.len() as u32, ..span }
            }
            None => span,
        }
    }

    fn is_tag(&self, part: Part) -> bool {
        match part {
            Part::Term(id) => matches!(self.tree.term(id), Term::Tag(..)),
            Part::Pattern(id) => matches!(self.tree.pattern(id), Pattern::Tag(..)),
        }
    }
}
