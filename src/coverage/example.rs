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
    Writer { values, tree, names, room: ROOM }.part(Values::WHOLE).0
}

struct Writer<'a, 'v> {
    values: &'a mut Values<'v>,
    tree: &'a Tree,
    names: &'a Names,
    room: usize,
}

impl Writer<'_, '_> {
    /// The example for one part of the value.
    fn part(&mut self, part: PartId) -> (String, bool) {
        let (position, key) = (self.values.position(part), self.values.parts[part].key.clone());
        let Some(form) = position.forms.first() else { return ("_".into(), true) };
        let Some(room) = self.room.checked_sub(1) else { return ("…".into(), true) };
        self.room = room;
        let key = match key {
            Some(key) => key,
            None if form.is_product() => {
                let is_record = form.kind == Kind::Row(Shape::Record);
                let parts = form.children.iter().take(ROOM).map(|&(step, _)| {
                    match (step, self.child(part, step).0) {
                        (Accessor::Member(label), text) => format!("{} = {text}", self.names.of_label(label)),
                        (_, text) => text,
                    }
                });
                let parts: Vec<String> = parts.collect();
                return (
                    if is_record {
                        format!("{{{}}}", parts.join("; "))
                    } else {
                        format!("({})", parts.join(", "))
                    },
                    true,
                );
            }
            None => return ("_".into(), true),
        };
        match key {
            Key::Literal(literal) => (literal.text(40), !literal.text(0).starts_with('-')),
            Key::Nil => ("[]".into(), true),
            Key::Cons => {
                let ((head, is_atom), (tail, _)) =
                    (self.child(part, Accessor::ITEM), self.child(part, Accessor::Rest));
                match tail.strip_prefix('[').filter(|items| items.ends_with(']')) {
                    Some("]") => (format!("[{head}]"), true),
                    Some(items) => (format!("[{head}; {items}"), true),
                    None if is_atom || !head.contains("::") => (format!("{head} :: {tail}"), false),
                    None => (format!("({head}) :: {tail}"), false),
                }
            }
            Key::Tag(label) if position.tags().any(|tag| tag.0 == label) => self.tag(part, label),
            Key::Tag(label) => (self.names.of_label(label).into(), true),
            Key::Unlisted => {
                let is_listed = |name: &String| position.tags().any(|tag| self.names.of_label(tag.0) == name);
                let mut others =
                    (0..=form.children.len()).map(|primes| format!("`Other{}", "'".repeat(primes)));
                (others.find(|name| !is_listed(name)).unwrap_or_default(), true)
            }
        }
    }

    fn child(&mut self, part: PartId, step: Accessor) -> (String, bool) {
        let child = self.values.child(part, step);
        self.part(child)
    }

    /// Prints a tag with or without a backquote, as the arms do.
    fn tag(&mut self, part: PartId, label: Label) -> (String, bool) {
        let spelled = self.tree.patterns.iter().find_map(|pattern| match pattern.node {
            Pattern::Tag(tag, payload) if tag.label == label => Some((tag.is_bare, payload.is_some())),
            _ => None,
        });
        let (is_bare, has_payload) = spelled.unwrap_or_default();
        let name = &self.names.of_label(label)[usize::from(is_bare)..];
        match self.child(part, Accessor::Member(label)) {
            (payload, _) if payload == "_" && !has_payload => (name.into(), true),
            (payload, true) => (format!("{name} {payload}"), false),
            (payload, false) => (format!("{name} ({payload})"), false),
        }
    }
}
