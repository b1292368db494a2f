//! Going back to an earlier state, and freeing all that came after it.

use super::Engine;
use crate::syntax::source::SourceId;
use crate::types::environment::{Mark, Moment};

#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    environment: Mark,
    start: Moment,
    names: usize,
    /// The last source, with its serial number.
    source: (SourceId, u64),
}

impl Checkpoint {
    pub fn moment(&self) -> Moment {
        self.environment.moment
    }
}

impl Engine {
    pub fn checkpoint(&self) -> Checkpoint {
        let last = SourceId::new(self.reader.sources.len() - 1);
        let (environment, names) = (self.environment.mark(), self.reader.names.len());
        Checkpoint { environment, start: self.start, names, source: (last, self.reader.sources[last].serial) }
    }

    /// Tells whether the checkpoint lies in this engine's past. If not, nothing changes.
    pub fn roll_back(&mut self, checkpoint: Checkpoint) -> bool {
        let (last, serial) = checkpoint.source;
        if self.reader.sources.iter().nth(last.index()).is_none_or(|source| source.serial != serial) {
            return false;
        }
        self.environment.roll_back(checkpoint.environment);
        self.reader.keep_sources(last.index() + 1);
        self.reader.names.truncate(checkpoint.names);
        self.abbreviations.keep(&self.environment);
        (self.start, self.runtime) = (checkpoint.start, Default::default());
        true
    }
}
