//! What reading a statement needs to know of the statements before it.
//!
//! The same text can be read in two ways. `Box 1` is a call if `Box` is bound, and a tag otherwise. `let Box n = …`
//! takes a value apart if the constructor `Box` is declared, and defines a function otherwise.

use super::names::{Label, Name};

pub type Globals<'a> = &'a dyn TopLevel;

pub trait TopLevel {
    /// Whether the user has bound a name. The names of the prelude do not count.
    fn binds(&self, name: Name) -> bool;

    /// Who made the latest declaration that has a tag, if any has it.
    fn declarer(&self, tag: Label) -> Option<Declarer>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declarer {
    User,
    Prelude,
}

/// A top level with no declarations, in which either every name is bound or none is.
pub struct Uniform {
    pub binds: bool,
}

pub const EMPTY: Uniform = Uniform { binds: false };

impl TopLevel for Uniform {
    fn binds(&self, _: Name) -> bool {
        self.binds
    }

    fn declarer(&self, _: Label) -> Option<Declarer> {
        None
    }
}
