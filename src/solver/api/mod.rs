//! The interface for Rust programs.

mod convert;
mod elimination;
mod enclosure;
mod functions;
mod number;
mod operator;
mod solver;
mod terms;

pub use convert::{Constants, export};
pub use elimination::{Case, Generic};
pub use enclosure::Enclosure;
pub use functions::{Function, Sort, Term};
pub use number::{Algebraic, Number};
pub use operator::Operator;
pub use solver::{Error, InterruptHandle, Model, Solver, UnsatCore};
pub use terms::{BoolTerm, Expression, Head, RealTerm};
