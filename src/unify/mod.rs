//! Types as ML sees them: every flow is an equation, and every record or variant has a declaration.
//!
//! No verdict and no principal type depends on this. It serves two guesses at what the user meant: the
//! [short form](crate::present::short) of a type, and the [cause](crate::explain::causes) of an error.

mod classes;
mod naming;
mod schemes;
pub mod terms;

pub use self::classes::{Class, ClassId, Classes, Fit, Row};
pub use self::schemes::unshare;
