//! Cheney's copying collector. A pointer knows the size of its block, so blocks need no headers.

use super::heap::{Address, Env, Heap, Text, Value};
use crate::base::arena::{Arena, Id};

/// How much may be allocated between collections when little is live. It fits the processor's cache.
const LEAST_ROOM: usize = 512 << 10;

/// Copies what is live. Each pointer that it is handed comes back pointing at the copy.
pub struct Collector {
    from: Vec<Value>,
    to: Vec<Value>,
    old_texts: Arena<Text>,
    moved_texts: Vec<Option<Id<Text>>>,
    texts: Arena<Text>,
}

impl Heap {
    /// `others` must pass every pointer that is held outside the heap, which takes `outside` bytes, to the collector.
    pub fn collect(&mut self, outside: usize, others: impl FnOnce(&mut Collector)) {
        let (mut from, mut to, old_texts) = (
            std::mem::take(&mut self.words),
            std::mem::take(&mut self.spare),
            std::mem::take(&mut self.texts),
        );
        to.clear();
        to.extend(Env::EMPTY_BLOCK);
        from[0] = Value::Moved(Env::EMPTY.0);
        let mut collector = Collector {
            from,
            to,
            moved_texts: vec![None; old_texts.len()],
            old_texts,
            texts: Arena::default(),
        };
        self.roots.iter_mut().for_each(|root| collector.value(root));
        others(&mut collector);
        let mut scanned = Env::EMPTY_BLOCK.len();
        while let Some(mut word) = collector.to.get(scanned).copied() {
            collector.value(&mut word);
            collector.to[scanned] = word;
            scanned += 1;
        }
        (self.words, self.texts) = (collector.to, collector.texts);
        self.text_bytes = self.texts.iter().map(|text| text.string.len() + 2 * size_of::<Text>()).sum();
        let live = self.bytes() + outside + self.roots.len() * size_of::<Value>();
        self.threshold = self.bytes() + live.max(LEAST_ROOM);
        if live < 16 * LEAST_ROOM {
            self.spare = collector.from;
        }
    }
}

impl Collector {
    #[inline]
    pub fn block(&mut self, address: &mut Address, length: u32) {
        let start = address.0 as usize;
        *address = match self.from.get(start) {
            _ if length == 0 => Address(0),
            Some(&Value::Moved(copy)) => copy,
            _ => {
                let copy = Address(self.to.len() as u32);
                self.to.extend_from_slice(&self.from[start..start + length as usize]);
                self.from[start] = Value::Moved(copy);
                copy
            }
        }
    }

    #[inline]
    pub fn env(&mut self, env: &mut Env) {
        self.block(&mut env.0, 2);
    }

    #[inline]
    pub fn value(&mut self, value: &mut Value) {
        // A thunk that has been run is replaced by its value.
        if let Value::Thunk(cell) = *value
            && let word = self.from[cell.0 as usize]
            && !matches!(
                word,
                Value::Delayed(..) | Value::Part(..) | Value::Field(..) | Value::Running | Value::Moved(_)
            )
        {
            *value = word;
        }
        match value {
            Value::Closure(_, env) | Value::Delayed(_, env) => self.env(env),
            Value::Link { parent, skip, .. } => [parent, skip].into_iter().for_each(|env| self.env(env)),
            Value::Record(start, length) => self.block(start, 2 * *length),
            Value::Tuple(start, length) => self.block(start, *length),
            Value::Cons(start) => self.block(start, 2),
            Value::Tagged(_, cell) | Value::Thunk(cell) | Value::Part(_, cell) | Value::Field(_, cell) => {
                self.block(cell, 1)
            }
            Value::Str(text) => {
                *text = *self.moved_texts[text.index()]
                    .get_or_insert_with(|| self.texts.push(self.old_texts[*text].clone()))
            }
            Value::Int(_)
            | Value::Float(_)
            | Value::Bool(_)
            | Value::Char(_)
            | Value::Nil
            | Value::Running
            | Value::Label(_)
            | Value::Moved(_) => {}
        }
    }
}
