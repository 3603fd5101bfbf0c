//! The one way from assertions to an answer, whatever they hold beyond polynomials.
//!
//! A [`Checker`] prepares the assertions, divides them into parts that share no name, runs the refinement loop on
//! each, and checks the model against the assertions as they were written. In the loop the polynomial solver
//! takes all else for free variables, and an extension tells it what it has got wrong about them.

mod abstraction;
pub mod analysis;
mod arrays;
mod axioms;
mod checker;
mod distinct;
mod extension;
mod functions;
mod integers;
mod interpretation;
mod last_check;
mod live;
mod macros;
mod parts;
mod polynomial;
mod preparation;
mod reduction;
mod refinement;
mod scoped;
mod side_conditions;
#[cfg(test)]
mod tests;
mod transcendental;
mod tuning;

pub use checker::Checker;
pub use functions::functional_consistency;
pub use integers::{eliminate_integers, with_remainders};
pub use polynomial::lower_all;
pub use preparation::{Prepared, prepare};
pub use reduction::{Reduction, facts};
pub use side_conditions::side_conditions;
pub use transcendental::{BoxSolutions, Listed, TranscendentalCheck};
