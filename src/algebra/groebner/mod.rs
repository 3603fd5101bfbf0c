//! Gröbner bases and the solutions of equations. F4 modulo one prime shows which reductions matter, other primes repeat
//! them, and bounds on the lifted numbers prove the result.

mod f4;
mod horner;
mod ideal;
mod krylov;
mod macaulay;
mod membership;
mod order;
mod pairs;
mod quotient;
mod reduction;
mod replay;
mod substitution;
mod system;
mod trace;
mod univariate;

pub use ideal::{Ideal, Variety};
pub use quotient::Quotient;
pub use system::System;
