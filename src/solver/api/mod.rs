//! The interface for Rust programs.

mod any_term;
mod cases;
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
pub use cases::{Case, Component, OptimalCase};
pub use cells::{Cell, Decomposition, Node};
pub use convert::{Constants, export, export_unambiguous};
pub use elimination::Generic;
pub use enclosure::{ClosedOptimum, Enclosure, Root};
pub use expression::{Expression, Head};
pub use number::{Algebraic, Number, export_rational};
pub use operator::Operator;
pub use signature::{Function, Sort};
pub use solver::{Error, InterruptHandle, Model, Solver, UnsatCore};
pub use statement::Statement;
pub use terms::{BoolTerm, RealTerm};
pub use theory::{Conflict, Theory, Verdict};
