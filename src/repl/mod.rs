//! The driver's host on a real machine: the disk, the terminal, pipes and the line editor.

mod completion;
pub mod disk;
pub mod editor;
mod helper;
mod history;
pub mod pipe;
pub mod terminal;
