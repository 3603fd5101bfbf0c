//! The interface for Rust programs.

mod any_term;
mod convert;
mod elimination;
mod enclosure;
mod expression;
mod number;
mod operator;
mod signature;
mod solver;
mod terms;

pub use any_term::Term;
pub use convert::{Constants, export};
pub use elimination::{Case, Generic};
pub use enclosure::Enclosure;
pub use expression::{Expression, Head};
pub use number::{Algebraic, Number};
pub use operator::Operator;
pub use signature::{Function, Sort};
pub use solver::{Error, InterruptHandle, Model, Solver, UnsatCore};
pub use terms::{BoolTerm, RealTerm};
