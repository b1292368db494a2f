//! Prints the value that a search has found, for the warning about a match that is not exhaustive.
//!
//! The value is written as a pattern, with `_` for any part that does not matter.
//!
//! | Example | Message |
//! | --- | --- |
//! | `function [] -> 0 \| [_] -> 1` | `` does not take `_ :: _ :: _` `` |

use super::positions::{Accessor, Kind};
use super::values::{Key, PartId, Values};
use crate::syntax::names::{Label, Names};
use crate::syntax::pattern::Pattern;
use crate::syntax::term::Tree;
use crate::syntax::written::Shape;

/// The most parts that an example shows. That is a line or two, and the rest is cut to `…`.
const ROOM: usize = 60;

pub fn example(values: &mut Values<'_>, tree: &Tree, names: &Names) -> String {
    Writer { values, tree, names, room: ROOM }.part(Values::WHOLE).text
}

/// A printed pattern.
struct Text {
    text: String,
    /// Whether it can be a tag's payload without parentheses.
    is_atom: bool,
}

fn atom(text: impl Into<String>) -> Text {
    Text { text: text.into(), is_atom: true }
}

fn compound(text: String) -> Text {
    Text { text, is_atom: false }
}

struct Writer<'a, 'v> {
    values: &'a mut Values<'v>,
    tree: &'a Tree,
    names: &'a Names,
    room: usize,
}

impl Writer<'_, '_> {
    /// The example for one part of the value.
    fn part(&mut self, part: PartId) -> Text {
        let (position, key) = (self.values.position(part), self.values.parts[part].key.clone());
        let Some(form) = position.forms.first() else { return atom("_") };
        let Some(room) = self.room.checked_sub(1) else { return atom("…") };
        self.room = room;
        let key = match key {
            Some(key) => key,
            None if form.is_product() => {
                let is_record = form.kind == Kind::Row(Shape::Record);
                let parts = form.children.iter().take(ROOM).map(|&(step, _)| {
                    match (step, self.child(part, step).text) {
                        (Accessor::Member(label), text) => format!("{} = {text}", self.names.of_label(label)),
                        (_, text) => text,
                    }
                });
                let parts: Vec<String> = parts.collect();
                return atom(if is_record {
                    format!("{{{}}}", parts.join("; "))
                } else {
                    format!("({})", parts.join(", "))
                });
            }
            None => return atom("_"),
        };
        match key {
            Key::Literal(literal) => {
                Text { text: literal.text(40), is_atom: !literal.text(0).starts_with('-') }
            }
            Key::Nil => atom("[]"),
            Key::Cons => {
                let Text { text: head, is_atom } = self.child(part, Accessor::ITEM);
                let tail = self.child(part, Accessor::Rest).text;
                match tail.strip_prefix('[').filter(|items| items.ends_with(']')) {
                    Some("]") => atom(format!("[{head}]")),
                    Some(items) => atom(format!("[{head}; {items}")),
                    None if is_atom || !head.contains("::") => compound(format!("{head} :: {tail}")),
                    None => compound(format!("({head}) :: {tail}")),
                }
            }
            Key::Tag(label) if position.tags().any(|tag| tag.0 == label) => self.tag(part, label),
            Key::Tag(label) => atom(self.names.of_label(label)),
            Key::Unlisted => {
                let is_listed = |name: &String| position.tags().any(|tag| self.names.of_label(tag.0) == name);
                let mut others =
                    (0..=form.children.len()).map(|primes| format!("`Other{}", "'".repeat(primes)));
                atom(others.find(|name| !is_listed(name)).unwrap_or_default())
            }
        }
    }

    fn child(&mut self, part: PartId, step: Accessor) -> Text {
        let child = self.values.child(part, step);
        self.part(child)
    }

    /// Prints a tag with or without a backquote, as the arms do.
    fn tag(&mut self, part: PartId, label: Label) -> Text {
        let spelled = self.tree.patterns.iter().find_map(|pattern| match pattern.node {
            Pattern::Tag(tag, payload) if tag.label == label => Some((tag.is_bare, payload.is_some())),
            _ => None,
        });
        let (is_bare, has_payload) = spelled.unwrap_or_default();
        let name = &self.names.of_label(label)[usize::from(is_bare)..];
        match self.child(part, Accessor::Member(label)) {
            payload if payload.text == "_" && !has_payload => atom(name),
            Text { text: payload, is_atom: true } => compound(format!("{name} {payload}")),
            Text { text: payload, is_atom: false } => compound(format!("{name} ({payload})")),
        }
    }
}
