//! The interface for Rust programs.

mod any_term;
mod cells;
mod certificates;
mod convert;
mod elimination;
mod enclosure;
mod expression;
mod number;
mod operator;
mod signature;
mod solver;
mod statement;
mod tables;
mod terms;
mod theory;

pub use any_term::Term;
pub use cells::{Cell, Decomposition, Node};
pub use convert::{Constants, export, export_unambiguous};
pub use elimination::{Case, Generic};
pub use enclosure::Enclosure;
pub use expression::{Expression, Head};
pub use number::{Algebraic, Number, export_rational};
pub use operator::Operator;
pub use signature::{Function, Sort};
pub use solver::{Error, InterruptHandle, Model, Solver, UnsatCore};
pub use statement::Statement;
pub use terms::{BoolTerm, RealTerm};
pub use theory::{Conflict, Theory, Verdict};
