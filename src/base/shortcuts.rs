//! The one switch between the paper's algorithm and the fast path.
//!
//! Each shortcut gives the same type as the plain rules, with less work. The code that takes one asks
//! [`Shortcuts::take`] first. `docs/algorithm.md` explains them all, and a test shows that each is needed by some
//! program of the benchmark.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcut {
    /// All uses of `int` are one node of the store, and so are those of any other constant.
    SharedConstant,
    /// A nested `let` whose scheme binds no variable is copied once, and not at each use.
    ConstantLet,
    /// So is a top-level type with no variables. Its size is that of the scheme.
    ConstantGlobal,
    /// A declared type is one constructor until it has to be unfolded.
    Declared,
    /// A selection asks for a closed row.
    Selection,
    /// `name.label` copies only that field of the name's scheme.
    Member,
    /// A chain of `with` and `without` is one constraint.
    Updates,
    /// A record becomes a bound as it was made, and is not read through its expansions first.
    Unexpanded,
    /// Bounds are added in rounds. Its size is the statement's number of terms.
    Rounds,
    /// The `let`s that extend one outer record share a row for it. Its size is the same.
    SharedRow,
    /// A type is made smaller before it is determinised. Its size is the number of variables in one state.
    Reduce,
    /// The members of a group are made smaller together. Its size is their number.
    Group,
    /// Variables are named without a search for the fewest. Its size is the number of different ports on one side.
    QuickCover,
    /// A type is left unsimplified. Its size is the work that has been spent on it, for each part of the store.
    GiveUp,
}

/// For each shortcut, the size from which it is taken, or nothing if it never is.
#[derive(Clone, Copy, Debug)]
pub struct Shortcuts([Option<u32>; Shortcut::ALL.len()]);

impl Shortcut {
    pub const ALL: [Self; 14] = [
        Self::SharedConstant,
        Self::ConstantLet,
        Self::ConstantGlobal,
        Self::Declared,
        Self::Selection,
        Self::Member,
        Self::Updates,
        Self::Unexpanded,
        Self::Rounds,
        Self::SharedRow,
        Self::Reduce,
        Self::Group,
        Self::QuickCover,
        Self::GiveUp,
    ];

    /// Below this size the shortcut costs more than it saves, or its result is less pleasant.
    fn usual_size(self) -> u32 {
        match self {
            Self::ConstantGlobal => 33,
            Self::Rounds => 1_000,
            Self::SharedRow => 100,
            Self::Reduce => 49,
            Self::Group => 8,
            // The search keeps a set of ports in 32 bits.
            Self::QuickCover => 33,
            Self::GiveUp => 64,
            _ => 0,
        }
    }
}

impl Default for Shortcuts {
    fn default() -> Self {
        Self(Shortcut::ALL.map(|shortcut| Some(shortcut.usual_size())))
    }
}

impl Shortcuts {
    /// Whether to take a shortcut on something of this size.
    #[inline]
    pub fn take(&self, shortcut: Shortcut, size: usize) -> bool {
        self.size(shortcut).is_some_and(|least| size >= least)
    }

    /// Whether a shortcut is taken at all.
    #[inline]
    pub fn has(&self, shortcut: Shortcut) -> bool {
        self.size(shortcut).is_some()
    }

    #[inline]
    pub fn size(&self, shortcut: Shortcut) -> Option<usize> {
        self.0[shortcut as usize].map(|least| least as usize)
    }

    pub fn without(mut self, shortcuts: &[Shortcut]) -> Self {
        shortcuts.iter().for_each(|&shortcut| self.0[shortcut as usize] = None);
        self
    }

    #[cfg(test)]
    pub fn from_size(mut self, shortcut: Shortcut, size: u32) -> Self {
        self.0[shortcut as usize] = Some(size);
        self
    }

    /// For traces and derivations, which show the paper's constraints and the paper's bounds.
    pub fn for_paper(self) -> Self {
        use Shortcut::*;
        self.without(&[Declared, Selection, Member, Updates, Unexpanded, Rounds, SharedRow, Group])
    }

    /// For the story of an error, where each type must be traced to the one term that made it.
    pub fn for_story(self) -> Self {
        use Shortcut::*;
        self.without(&[SharedConstant, ConstantLet, Member])
    }
}
