//! Scripts as text. Names, printers and the session serve two languages, which do not know each other.

// Each module uses only those before it.
mod sought;
pub mod span;
pub(crate) mod tuning;

pub mod names;

mod numbers;

pub mod print;

pub mod session;

pub mod notation;
pub mod smtlib;

mod workspace;

mod problem;

pub use problem::Problem;
pub use workspace::run_infix;
