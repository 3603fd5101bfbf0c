//! The interface for Rust programs.

mod convert;
mod elimination;
mod functions;
mod number;
mod solver;
mod terms;

pub use convert::Constants;
pub use elimination::{Case, Generic};
pub use functions::{Function, Sort, Term};
pub use number::{Algebraic, Number};
pub use solver::{Error, InterruptHandle, Model, Solver, UnsatCore};
pub use terms::{BoolTerm, Expression, RealTerm};
