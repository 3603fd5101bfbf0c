//! An exact solver and quantifier eliminator for nonlinear real arithmetic.

// Each module uses only those before it.
mod budget;

mod algebra;

mod formula;

mod simplify;

mod cell;

mod calc;
mod nucad;

mod theory;

mod smt;

mod qe;

mod solver;

mod smtlib;

mod cli;

#[doc(hidden)]
pub use cli::main as run_program;
