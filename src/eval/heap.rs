//! Values, thunks and environments, all as blocks of words in one vector. The characters of strings are in another.

use super::code::ExprId;
use super::faults::{Fault, Faults};
use crate::base::arena::{Arena, Id};
use crate::syntax::names::Label;
use crate::types::environment::Moment;

/// Every so many names, an environment is one that those inside it can skip to.
const STRIDE: u32 = 64;

/// A value that outlives collections: a top-level name's, or a string literal.
pub type Root = Id<Value>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address(pub u32);

/// The innermost name in scope: a block of its value and a `Link`.
#[derive(Clone, Copy, Debug)]
pub struct Env(pub Address);

#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub enum Value {
    Int(i64),
    Float(f64),
    Bool(bool),
    Char(char),
    Nil,
    Str(Text),
    /// The body of a function, and what it sees.
    Closure(ExprId, Env),
    /// So many labels, sorted by their numbers, and then as many values. A record and a tag have the moment
    /// of the statement that made them, which [`super::compare`] needs.
    Record(Address, u32, Moment),
    Tuple(Address, u32),
    Cons(Address),
    Tagged(Label, Address, Moment),
    /// One word. It holds the value once that is known. Until then it holds `Delayed`, `Part`, `Field`, `Running`
    /// or `Failed`, or another `Thunk` with the same value.
    Thunk(Address),
    Delayed(ExprId, Env),
    /// A part of the tuple, or a field of the record, that another thunk gives.
    Part(u32, Address),
    Field(Label, Address),
    /// Being evaluated; to need it now is to loop.
    Running,
    /// A trial has found that evaluating it is an error. The word has the value that the error names, if any.
    Failed(Id<Fault>, Address),
    Label(Label),
    Link {
        parent: Env,
        skip: Env,
        depth: u32,
    },
}

/// A string, as a range of the heap's characters. Strings may overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Text {
    pub start: u32,
    pub length: u32,
}

#[derive(Debug)]
pub struct Heap {
    pub words: Vec<Value>,
    pub characters: Vec<char>,
    pub roots: Arena<Value>,
    pub faults: Faults,
    /// The first word and the first character that are young.
    pub young: (Address, u32),
    /// The older thunks that have been written to since they became old.
    pub updated: Vec<Address>,
    /// The heap's size at which the next collection is due.
    pub threshold: usize,
    /// The whole evaluation's size at which the old words are to be collected too.
    pub full_threshold: usize,
}

impl Env {
    pub const EMPTY: Self = Self(Address(0));
    pub const EMPTY_BLOCK: [Value; 2] =
        [Value::Nil, Value::Link { parent: Self::EMPTY, skip: Self::EMPTY, depth: 0 }];
}

impl Value {
    pub const UNIT: Self = Self::Record(Address(0), 0, Moment::START);
}

impl Text {
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }

    /// The characters before an index, and those from it on. `None` if the index is outside the string.
    pub fn split(self, index: i64) -> Option<(Self, Self)> {
        let index = u32::try_from(index).ok().filter(|&index| index <= self.length)?;
        Some((
            Self { length: index, ..self },
            Self { start: self.start + index, length: self.length - index },
        ))
    }
}

impl Address {
    #[inline]
    pub fn plus(self, words: u32) -> Self {
        Self(self.0 + words)
    }
}

impl Default for Heap {
    fn default() -> Self {
        let (characters, roots, faults, updated, threshold, full_threshold) = Default::default();
        Self {
            words: Env::EMPTY_BLOCK.into(),
            characters,
            roots,
            faults,
            young: (Address(0), 0),
            updated,
            threshold,
            full_threshold,
        }
    }
}

impl Heap {
    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.characters[..])
    }

    /// The size of the young words.
    pub fn young_bytes(&self) -> usize {
        size_of_val(&self.words[self.young.0.0 as usize..])
    }

    /// The address that the next block will have.
    #[inline]
    pub fn end(&self) -> Address {
        Address(self.words.len() as u32)
    }

    #[inline]
    pub fn block(&mut self, words: &[Value]) -> Address {
        let start = self.end();
        self.words.extend_from_slice(words);
        start
    }

    #[inline]
    pub fn thunk(&mut self, word: Value) -> Value {
        Value::Thunk(self.block(&[word]))
    }

    /// Gives a thunk another content.
    #[inline]
    pub fn update(&mut self, thunk: Address, word: Value) {
        if thunk < self.young.0 {
            match self.updated.try_reserve(1) {
                Ok(()) => self.updated.push(thunk),
                Err(_) => self.demand_full_collection(),
            }
        }
        self[thunk] = word;
    }

    /// Makes the machine's next step a full collection, which needs no list of updated thunks.
    pub fn demand_full_collection(&mut self) {
        (self.threshold, self.full_threshold) = (0, 0);
    }

    pub fn string(&mut self, string: &str) -> Value {
        self.text(|characters| characters.extend(string.chars()))
    }

    pub fn copy(&mut self, text: Text) -> Value {
        self.text(|characters| characters.extend_from_within(text.range()))
    }

    /// How many characters `join` will add. It reuses those that are in place already, so a loop that keeps
    /// appending to its newest string takes linear time.
    pub fn cost_of_joining(&self, first: Text, second: Text) -> usize {
        match first.range().end {
            end if end == second.range().start => 0,
            end if end == self.characters.len() => second.range().len(),
            _ => first.range().len() + second.range().len(),
        }
    }

    pub fn join(&mut self, first: Text, second: Text) -> Value {
        let mut start = first.start;
        if first.range().end != second.range().start {
            if first.range().end != self.characters.len() {
                start = self.characters.len() as u32;
                self.characters.extend_from_within(first.range());
            }
            self.characters.extend_from_within(second.range());
        }
        Value::Str(Text { start, length: first.length + second.length })
    }

    fn text(&mut self, write: impl FnOnce(&mut Vec<char>)) -> Value {
        let start = self.characters.len() as u32;
        write(&mut self.characters);
        Value::Str(Text { start, length: self.characters.len() as u32 - start })
    }

    /// The value itself, or else the thunk that must be run to know it.
    #[inline]
    pub fn known(&self, value: Value) -> Result<Value, Address> {
        let Value::Thunk(cell) = value else { return Ok(value) };
        match self[cell] {
            Value::Delayed(..)
            | Value::Part(..)
            | Value::Field(..)
            | Value::Running
            | Value::Failed(..)
            | Value::Thunk(_) => Err(cell),
            value => Ok(value),
        }
    }

    /// The same value, without the detour through a thunk that has no more work of its own to do.
    #[inline]
    pub fn direct(&self, value: Value) -> Value {
        match self.known(value) {
            Ok(known) => known,
            Err(cell) if let other @ Value::Thunk(_) = self[cell] => other,
            Err(_) => value,
        }
    }

    /// What a `Part` or a `Field` stands for, if the value that it is taken from is known.
    pub fn selected(&self, word: Value) -> Option<Value> {
        match word {
            Value::Part(index, whole) => self.part(self[whole], index),
            Value::Field(label, whole) => self.field(self[whole], label),
            _ => None,
        }
    }

    #[inline]
    fn link(&self, env: Env) -> (Env, Env, u32) {
        if let Value::Link { parent, skip, depth } = self[env.0.plus(1)] {
            (parent, skip, depth)
        } else {
            (env, env, 0)
        }
    }

    #[inline(always)]
    pub fn bind(&mut self, parent: Env, value: Value) -> Env {
        let ((_, skip, depth), start) = (self.link(parent), self.end());
        self.words.push(value);
        self.words.push(Value::Link {
            parent,
            skip: if depth % STRIDE == 0 { parent } else { skip },
            depth: depth + 1,
        });
        Env(start)
    }

    #[inline(always)]
    pub fn lookup(&self, env: Env, distance: u32) -> Value {
        self[self.outer(env, distance).0]
    }

    #[inline(always)]
    pub fn outer(&self, mut env: Env, mut distance: u32) -> Env {
        while distance > STRIDE {
            let (_, skip, depth) = self.link(env);
            (env, distance) = (skip, distance - (depth - self.link(skip).2));
        }
        for _ in 0..distance {
            env = self.link(env).0;
        }
        env
    }

    /// A record of fields that are sorted by their labels' numbers.
    pub fn record(&mut self, fields: &[(Label, Value)], moment: Moment) -> Value {
        let start = self.end();
        self.words.extend(
            fields.iter().map(|field| Value::Label(field.0)).chain(fields.iter().map(|field| field.1)),
        );
        Value::Record(start, fields.len() as u32, moment)
    }

    pub fn fields(&self, start: Address, length: u32) -> impl Iterator<Item = (Label, Value)> {
        (0..length).filter_map(move |index| {
            if let Value::Label(label) = self[start.plus(index)] {
                Some((label, self[start.plus(length + index)]))
            } else {
                None
            }
        })
    }

    #[inline]
    pub fn field(&self, record: Value, label: Label) -> Option<Value> {
        let Value::Record(start, length, _) = record else { return None };
        let labels = self.words.get(start.0 as usize..(start.0 + length) as usize)?;
        let index = labels.binary_search_by_key(&Some(label), |word| {
            if let Value::Label(own) = word { Some(*own) } else { None }
        });
        Some(self[start.plus(length + index.ok()? as u32)])
    }

    pub fn part(&self, tuple: Value, index: u32) -> Option<Value> {
        if let Value::Tuple(start, length) = tuple
            && index < length
        {
            Some(self[start.plus(index)])
        } else {
            None
        }
    }
}

impl std::ops::Index<Address> for Heap {
    type Output = Value;
    #[inline]
    fn index(&self, address: Address) -> &Value {
        &self.words[address.0 as usize]
    }
}

impl std::ops::IndexMut<Address> for Heap {
    #[inline]
    fn index_mut(&mut self, address: Address) -> &mut Value {
        &mut self.words[address.0 as usize]
    }
}

impl std::ops::Index<Text> for Heap {
    type Output = [char];
    fn index(&self, text: Text) -> &[char] {
        &self.characters[text.range()]
    }
}
