//! The one switch between the paper's algorithm and the fast path.
//!
//! Each shortcut gives an equivalent type with less work, and the code that takes one asks [`Shortcuts`] first.
//! `docs/shortcuts.md` lists them. In `session/shortcut_tests.rs`, those that are there for speed are turned off one by
//! one on the benchmark's programs, and those for large programs are forced on small ones.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcut {
    /// All uses of `int` are one node of the store, and so are those of any other constant.
    SharedConstant,
    /// A top-level type with no variables is copied once for a statement. Its size is that of the scheme.
    ConstantGlobal,
    /// A declared type is one constructor until it has to be unfolded.
    Declared,
    /// A meet is one node of the store, and not a variable with the operands as its upper bounds.
    Meet,
    /// An annotation with only rigid variables is checked by subsumption, and makes no constraint on its term.
    Rigid,
    /// A selection asks for a closed row.
    Selection,
    /// `name.label` copies only that field of the name's scheme.
    Member,
    /// A chain of `with` and `without` is one constraint.
    Updates,
    /// A record becomes a bound as it was made, and is not read through its expansions first.
    Unexpanded,
    /// Bounds are added in rounds. Its size is the number of terms of a statement with a `let rec`, and grows as bounds pile up.
    Rounds,
    /// The `let`s that extend one outer record share a row for it. Its size is the statement's number of terms.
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
    pub const ALL: [Self; 15] = [
        Self::SharedConstant,
        Self::ConstantGlobal,
        Self::Declared,
        Self::Meet,
        Self::Rigid,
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
            // A smaller type is copied about as fast as it is looked up.
            Self::ConstantGlobal => 33,
            // Up to here the plain solver takes milliseconds at worst, and its bounds are easier to simplify.
            Self::Rounds => 1_000,
            // A shorter statement has too few `let`s for their rows to add up.
            Self::SharedRow => 100,
            // These two each add a pass over the bounds, which a definition of usual size would not win back.
            Self::Reduce => 49,
            Self::Group => 8,
            // The search cannot take more than `SmallGraph::MOST` ports on a side, which is 24.
            Self::QuickCover => 25,
            // Simplifying usually takes a few steps for each part. This many is the sign of an exponential case.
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
    pub fn starting_at(mut self, shortcut: Shortcut, size: u32) -> Self {
        self.0[shortcut as usize] = Some(size);
        self
    }

    /// For traces and derivations, which show the paper's constraints and the paper's bounds.
    pub fn for_paper(self) -> Self {
        use Shortcut::*;
        self.without(&[Declared, Selection, Member, Updates, Unexpanded, Rounds, SharedRow, Group])
    }

    /// For the types of subterms. Each subterm must be typed, and whatever flows into it must leave a lower bound.
    pub fn for_parts(self) -> Self {
        use Shortcut::*;
        self.without(&[Meet, Rigid, Member, Updates])
    }

    /// For the story of an error, where each type must be traced to the one term that made it.
    pub fn for_story(self) -> Self {
        use Shortcut::*;
        self.without(&[SharedConstant, Member])
    }
}
