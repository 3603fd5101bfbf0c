//! An exact solver and quantifier eliminator for nonlinear real arithmetic.
//!
//! Build formulas from [`RealTerm`] and [`BoolTerm`], and hand them to a [`Solver`]. Or run a
//! whole SMT-LIB script with [`run_script`].
//!
//! ```
//! use nucad::{Answer, Number, RealTerm, Solver};
//!
//! let [x, y] = ["x", "y"].map(RealTerm::constant);
//! let mut solver = Solver::new();
//! solver.assert(&(x.pow(2) + y.pow(2)).equals(1))?;
//! solver.assert(&(x.equals(&y) & x.gt(0)))?;
//! assert_eq!(solver.check(), Answer::Sat);
//!
//! let Number::Irrational(root) = solver.value(&x)? else { panic!("x is the root of 1/2") };
//! assert_eq!(root.coefficients(), [-1, 0, 2].map(nucad::BigInt::from));
//! # Ok::<(), nucad::Error>(())
//! ```
#![warn(missing_docs)]
// Partitions and the prompt's needs are reached only from the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Each module uses only those before it.
mod budget;

mod algebra;

mod numeric;

mod formula;

mod term;

mod schedule;

mod rewrite;

mod cad;

mod theory;

mod smt;

mod quantifiers;

mod optimise;

mod extensions;

mod proof;

mod solver;

mod frontend;

#[cfg(feature = "cli")]
mod cli;

#[cfg(test)]
mod testing;

pub use cad::decompose::QeForm;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{main as run_program, main_with as run_program_with, set_launcher};
pub use frontend::run_infix;
pub use frontend::smtlib::run_script;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use proof::Refusal;
pub use quantifiers::cases::Count;
pub use schedule::{Engine, SatCore, Splitting};
pub use solver::api::{
    Algebraic, BoolTerm, Case, Cell, ClosedOptimum, Component, Conflict, Decomposition, Enclosure,
    Error, Function, Generic, InterruptHandle, Model, Node, Number, Operator, OptimalCase,
    RealTerm, Root, Solver, Sort, Statement, Term, Theory, UnsatCore, Verdict,
};
pub use solver::picture::{Figure, Layer, Outline, Plotter, save_picture};
pub use solver::{Answer, Optimum, Options, Order, Priority};
pub use term::Reason;

/// Makes tests of the manual's examples.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
