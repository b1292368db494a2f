//! What every layer shares: typed arenas and the resource limits.

pub mod arena;
pub mod bugs;
pub mod components;
pub mod limits;
pub mod partition;
pub mod shortcuts;
pub mod sorting;
pub mod unicode;
pub mod union_find;
