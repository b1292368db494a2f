//! Values, thunks and environments, all as blocks of words in one vector.

use std::sync::Arc;

use super::code::NodeId;
use crate::base::arena::{Arena, Id};
use crate::syntax::names::Label;

/// The most memory that one evaluation may hold.
pub const MOST_BYTES: usize = 640 << 20;

/// Every so many names, an environment is one that those inside it can skip to.
const STRIDE: u32 = 64;

/// A value that outlives collections: a top-level name's, or a string literal.
pub type Root = Id<Value>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    Str(Id<Text>),
    /// The body of a function, and what it sees.
    Closure(NodeId, Env),
    /// So many labels, sorted by their numbers, and then as many values.
    Record(Address, u32),
    Tuple(Address, u32),
    Cons(Address),
    Tagged(Label, Address),
    /// One word: the value, or one of the next four while that is not known.
    Thunk(Address),
    Delayed(NodeId, Env),
    /// A part of the tuple, or a field of the record, that another thunk gives.
    Part(u32, Address),
    Field(Label, Address),
    /// Being evaluated; to need it now is to loop.
    Running,
    Label(Label),
    Link {
        parent: Env,
        skip: Env,
        depth: u32,
    },
    /// The first word of a block that the collector has copied.
    Moved(Address),
}

#[derive(Clone, Debug)]
pub struct Text {
    pub string: Arc<str>,
    /// In characters. If that is its length in bytes too, any of them is found at once.
    pub length: usize,
}

#[derive(Debug)]
pub struct Heap {
    pub words: Vec<Value>,
    pub texts: Arena<Text>,
    pub text_bytes: usize,
    pub roots: Arena<Value>,
    /// The words' other half, kept between collections while it is small.
    pub spare: Vec<Value>,
    /// The size at which the next collection is due.
    pub threshold: usize,
}

impl Env {
    pub const EMPTY: Self = Self(Address(0));
    pub const EMPTY_BLOCK: [Value; 2] =
        [Value::Nil, Value::Link { parent: Self::EMPTY, skip: Self::EMPTY, depth: 0 }];
}

impl Value {
    pub const UNIT: Self = Self::Record(Address(0), 0);
}

impl Address {
    #[inline]
    pub fn plus(self, words: u32) -> Self {
        Self(self.0 + words)
    }
}

impl Default for Heap {
    fn default() -> Self {
        let (texts, roots, spare) = Default::default();
        Self { words: Env::EMPTY_BLOCK.into(), texts, text_bytes: 0, roots, spare, threshold: 0 }
    }
}

impl Heap {
    #[inline]
    pub fn bytes(&self) -> usize {
        self.words.len() * size_of::<Value>() + self.text_bytes
    }

    #[inline]
    pub fn block(&mut self, words: &[Value]) -> Address {
        let start = Address(self.words.len() as u32);
        self.words.extend_from_slice(words);
        start
    }

    #[inline]
    pub fn thunk(&mut self, word: Value) -> Value {
        Value::Thunk(self.block(&[word]))
    }

    pub fn string(&mut self, string: &str) -> Value {
        self.text_bytes += string.len() + 2 * size_of::<Text>();
        Value::Str(self.texts.push(Text { string: string.into(), length: string.chars().count() }))
    }

    /// The value itself, or else the thunk that must be run to know it.
    #[inline]
    pub fn known(&self, value: Value) -> Result<Value, Address> {
        let Value::Thunk(cell) = value else { return Ok(value) };
        match self[cell] {
            Value::Delayed(..) | Value::Part(..) | Value::Field(..) | Value::Running => Err(cell),
            value => Ok(value),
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
        let ((_, skip, depth), start) = (self.link(parent), Address(self.words.len() as u32));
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
    pub fn record(&mut self, fields: &[(Label, Value)]) -> Value {
        let start = Address(self.words.len() as u32);
        self.words.extend(
            fields.iter().map(|field| Value::Label(field.0)).chain(fields.iter().map(|field| field.1)),
        );
        Value::Record(start, fields.len() as u32)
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
        let Value::Record(start, length) = record else { return None };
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
